"""make fit-keys: fits the weights of src/rank/weights.h, and writes them there.

First it reports how each database fares under weights fitted without it. The
candidates are those that the present weights lead to, so after a change to the
features it is run twice.
"""

from collections.abc import Iterator
from typing import NamedTuple

from key_model import (CHOICE, FULL_KEYS, GUESS, MIN_SCORE, Contests, Model, calibrated_score,
                       contests_of, fit, fit_calibration, graph_under, trace)
from key_report import Result, report
from key_truth import (GROUPS, Edge, application, decided, emptied, known_half, names, restored,
                       sketched, variants)
from report import Targets

# Each of these is left out alone. The many small ones are left out in so many folds.
ALONE = ["applications", "larger"]
FOLDS = 4

# The samples are small, and the only ones whose true joins are all known.
SAMPLE_WEIGHT = 3

# Suggestions down to this score are there for a person to reject.
LEAST_REVIEWED = 0.3


class Lesson(NamedTuple):
    application: str
    stage: int
    contests: Contests


def lessons_from(name: str, group: str, model: Model) -> Iterator[Lesson]:
    """An application is seen again with half its keys confirmed, and some mistakes rejected.

    A database with rows is also seen without them. Its undeclared joins are known, so
    it shows how often a name alone is right, which a schema's declarations do not.
    """
    again = group in ("applications", "names")
    share = (SAMPLE_WEIGHT if group == "samples" else 1) / len(variants(name))
    for unique_keys in variants(name):
        with sketched(name, unique_keys) as (db, truth):
            def lesson(stage: int, weight: float) -> Lesson:
                return Lesson(application(name), stage,
                              contests_of(traced, truth, model, stage, weight))

            traced = trace(db, model, LEAST_REVIEWED, True)
            yield lesson(GUESS, share)
            yield lesson(CHOICE, share / (1 + again))
            if unique_keys and group != "names" and name != "pg_catalog":
                with emptied(db):
                    unfilled = trace(db, model, LEAST_REVIEWED, True)
                for stage in (GUESS, CHOICE):
                    yield Lesson(application(name), stage, contests_of(
                        unfilled, truth, model, stage, share * len(variants(name))))
            if again:
                wrong = [edge for edge in sorted(Edge.of(row) for row in traced if row[8] is None)
                         if truth.judge(edge) == "wrong"
                         and (not truth.is_empty(edge) or truth.is_contradicted(edge))]
                with decided(db, known_half(name, truth), wrong[::2]):
                    traced = trace(db, model, LEAST_REVIEWED, True)
                yield lesson(CHOICE, share / 2)


def folds_of(groups: dict[str, str]) -> dict[str, str]:
    alone = {application(name) for name, group in groups.items() if group in ALONE}
    rest = sorted(set(map(application, groups)) - alone)
    return {name: name for name in alone} | {name: f"{i % FOLDS}" for i, name in enumerate(rest)}


def main() -> None:
    if not all(map(names, GROUPS)):
        raise SystemExit("the weights stay as they are: fitting needs schemas.tar.xz, "
                         "applications.tar.xz and names.tar.xz in DATA")
    groups = {name: group for group in GROUPS for name in names(group)}
    folds = folds_of(groups)
    shipped = Model.read()
    lessons = [lesson for name, group in groups.items()
               for lesson in lessons_from(name, group, shipped)]

    def fitted_without(fold: str | None, model: Model) -> Model:
        for stage in (GUESS, CHOICE):
            parts = [lesson.contests for lesson in lessons
                     if lesson.stage == stage and folds[lesson.application] != fold]
            model = fit(model, parts, stage)
        return model

    whole = fitted_without(None, shipped)
    models = {fold: fitted_without(fold, whole) for fold in sorted(set(folds.values()))}

    # Scores are calibrated on what the whole graph makes of databases that it has not seen.
    scored: dict[tuple[str, bool], dict[Edge, float]] = {}
    outcomes = []
    for name in (name for name, group in groups.items() if group != "names"):
        for unique_keys in variants(name):
            with restored(name, unique_keys) as (db, truth):
                fold = folds[application(name)]
                scored[name, unique_keys] = edges = graph_under(db, models[fold], 0)
                weight = min(1, FULL_KEYS / max(len(truth.wanted), 1)) / len(variants(name))
                outcomes += [(fold, (score, verdict == "right", weight))
                             for edge, score in edges.items() if not truth.is_empty(edge)
                             and (verdict := truth.judge(edge)) != "neither"]

    calibrations = {left_out: fit_calibration([outcome for fold, outcome in outcomes
                                               if fold != left_out])
                    for left_out in [*models, None]}
    results = []
    for name, group in groups.items():
        fold = folds[application(name)]
        for unique_keys in variants(name):
            with restored(name, unique_keys) as (db, truth):
                results.append(Result(
                    name, group, unique_keys, truth,
                    graph_under(db, models[fold].calibrated(*calibrations[fold]), MIN_SCORE),
                    {edge: calibrated_score(score, *calibrations[fold])
                     for edge, score in scored.get((name, unique_keys), {}).items()}))
    targets = Targets()
    print("Each database is judged under weights that were fitted to the others.")
    report(results, targets)
    whole.calibrated(*calibrations[None]).write()
    targets.print()


if __name__ == "__main__":
    main()
