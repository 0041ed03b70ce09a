"""make fit-keys: fits the weights of src/rank/weights.h, and writes them there.

First it reports how each database fares under weights fitted without it.
"""

from key_model import MIN_SCORE, Contests, Model, contests_of, fit, fit_lift, graph_under, lifted
from key_report import Result, report
from key_truth import GROUPS, names, restored, sketched, variants
from report import Targets


def main() -> None:
    if not all(map(names, GROUPS)):
        raise SystemExit("the weights stay as they are: fitting needs schemas.tar.xz in DATA")
    model = Model.read()
    groups = {name: group for group in GROUPS for name in names(group)}
    contests: dict[str, list[Contests]] = {name: [] for name in groups}
    for name in groups:
        for unique_keys in variants(name):
            with sketched(name, unique_keys) as (db, truth):
                contests[name].append(contests_of(db, truth, model))

    def fitted_without(left_out: str | None) -> Model:
        return fit(model, Contests.joined(
            [part for name, parts in contests.items() if name != left_out for part in parts]))

    # The lift is fitted to what the whole graph makes of databases that it has not seen.
    models = {name: fitted_without(name).with_lift(0) for name in groups}
    scored = {}
    outcomes = []
    for name in groups:
        for unique_keys in variants(name):
            with restored(name, unique_keys) as (db, truth):
                scored[name, unique_keys] = edges = graph_under(db, models[name].weights, 0)
                outcomes += [(name, score, verdict == "right") for edge, score in edges.items()
                             if (verdict := truth.judge(edge)) != "neither"]

    def lift_without(left_out: str | None) -> float:
        return round(fit_lift([(score, is_right) for name, score, is_right in outcomes
                               if name != left_out]), 2)

    results = []
    for name, group in groups.items():
        lift = lift_without(name)
        for unique_keys in variants(name):
            with restored(name, unique_keys) as (db, truth):
                results.append(Result(
                    name, group, unique_keys, truth,
                    graph_under(db, models[name].with_lift(lift).weights, MIN_SCORE),
                    {edge: lifted(score, lift)
                     for edge, score in scored[name, unique_keys].items()}))
    targets = Targets()
    print("Each database is judged under weights that were fitted to the others.")
    report(results, targets)
    fitted_without(None).with_lift(lift_without(None)).write()
    targets.print()


if __name__ == "__main__":
    main()
