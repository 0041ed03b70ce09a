"""make fit-keys: fits the weights of src/rank/weights.h, and writes them there.

First it reports how each database fares under weights fitted without it.
"""

from key_model import MIN_SCORE, Contests, Model, contests_of, fit, graph_under
from key_report import Result, report
from key_truth import GROUPS, names, sketched, variants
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

    results = []
    for name, group in groups.items():
        weights = fitted_without(name).weights
        for unique_keys in variants(name):
            with sketched(name, unique_keys) as (db, truth):
                results.append(Result(name, group, unique_keys, truth,
                                      graph_under(db, weights, MIN_SCORE),
                                      graph_under(db, weights, 0)))
    targets = Targets()
    print("Each database is judged under weights that were fitted to the others.")
    report(results, targets)
    fitted_without(None).write()
    targets.print()


if __name__ == "__main__":
    main()
