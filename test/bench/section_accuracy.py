"""Precision and recall against exact containment, beside datasketch's."""

from answers import fetch_answers
from fixtures import THRESHOLDS, Fixtures, containing
from report import Cell, Targets, print_table
from truth import Accuracy, accuracy_at


def datasketch_accuracy(fixtures: Fixtures,
                        threshold: float) -> Accuracy | None:
    if fixtures.datasketch is None:
        return None
    fixtures.datasketch_index(threshold)
    _, found = fixtures.datasketch.search(fixtures.corpus.query_ids, threshold)
    return accuracy_at(threshold, found, fixtures.truth)


def run(fixtures: Fixtures, targets: Targets) -> None:
    fixtures.need_index()
    rows: list[list[Cell]] = []
    for threshold in THRESHOLDS:
        answers = fetch_answers(fixtures.db, containing(threshold), "cols_lsh")
        ours = accuracy_at(threshold, answers, fixtures.truth)
        theirs = datasketch_accuracy(fixtures, threshold)
        rows.append([f"{threshold}", *ours, *(theirs or (None, None))])
        what = f"{fixtures.name}: {{}} at {threshold}"
        targets.at_least(what.format("precision"), ours.precision, 0.9)
        targets.at_least(what.format("recall"), ours.recall, 0.95)
    print_table(f"{fixtures.name}: accuracy",
                ["threshold", "precision", "recall", "datasketch's precision",
                 "datasketch's recall"], rows)
