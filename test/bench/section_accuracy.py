"""Precision and recall against exact containment, by size, beside datasketch's."""

from answers import fetch_answers
from fixtures import CREATE_INDEX, THRESHOLDS, Fixtures, containing
from peer_datasketch import PERMUTATIONS, SKETCH_BYTES
from report import Cell, Targets, print_table
from truth import Accuracy, accuracy_at

SIZES = (128, 1024, 4096, 16384)
DEFAULT_SIZE = 1024


def show(accuracy: Accuracy) -> str:
    return f"{accuracy.precision:.3f} / {accuracy.recall:.3f}"


def datasketch_row(fixtures: Fixtures) -> list[Cell]:
    row: list[Cell] = [f"datasketch, {PERMUTATIONS} hashes", SKETCH_BYTES, ""]
    for threshold in THRESHOLDS:
        if fixtures.datasketch is None:
            row.append(None)
            continue
        fixtures.datasketch_index(threshold)
        _, found = fixtures.datasketch.search(fixtures.corpus.query_ids, threshold)
        row.append(show(accuracy_at(threshold, found, fixtures.truth)))
    return row


def our_row(fixtures: Fixtures, size: int, targets: Targets) -> list[Cell]:
    db = fixtures.db
    db.run(f"CREATE TABLE sized AS SELECT id, minhash_of(items, {size}) AS sig FROM corpus")
    db.run(CREATE_INDEX.format("sized"))
    db.run("""CREATE TABLE sized_queries AS
              SELECT * FROM sized WHERE id IN (SELECT id FROM queries);
              ANALYZE sized, sized_queries""")
    row: list[Cell] = [f"size {size:,}", db.value("SELECT avg(length(sig::bytea))::int FROM sized"),
                       db.size("sized_lsh") / 2**20]
    for threshold in THRESHOLDS:
        answers = fetch_answers(db, containing(threshold), "sized_lsh", "sized", "sized_queries")
        ours = accuracy_at(threshold, answers, fixtures.truth)
        row.append(show(ours))
        if size == DEFAULT_SIZE:
            what = f"{fixtures.name}: {{}} at {threshold}"
            targets.at_least(what.format("precision"), ours.precision, 0.9)
            targets.at_least(what.format("recall"), ours.recall, 0.95)
    db.run("DROP TABLE sized, sized_queries")
    return row


def run(fixtures: Fixtures, targets: Targets) -> None:
    print_table(f"{fixtures.name}: precision / recall",
                ["", "mean bytes", "index, MB", *(f"at {threshold}" for threshold in THRESHOLDS)],
                [*(our_row(fixtures, size, targets) for size in SIZES), datasketch_row(fixtures)])
