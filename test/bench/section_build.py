"""Building the index and its size, against GIN, postings and datasketch."""

from fixtures import CREATE_GIN, CREATE_INDEX, Fixtures
from options import wanted
from report import Targets, print_table, ratio
from timing import best_of

MEGABYTE = 2**20


def run(fixtures: Fixtures, targets: Targets) -> None:
    db, hashes = fixtures.db, fixtures.stored_hashes
    builders = {
        "parallel": fixtures.builder(CREATE_INDEX, "cols_lsh",
                                     max_parallel_maintenance_workers="1",
                                     min_parallel_table_scan_size="0"),
        "ours": fixtures.builder(CREATE_INDEX, "cols_lsh")}
    if wanted("gin"):
        builders["gin"] = fixtures.builder(CREATE_GIN, "cols_gin")
    best = best_of(builders)
    db.run("SELECT lshensemble_verify('cols_lsh')")

    size = db.size("cols_lsh")
    builders["parallel"]()
    parallel_size = db.size("cols_lsh")
    builders["ours"]()
    postings = fixtures.postings_seconds
    measured: dict[str, tuple[float | None, int | None]] = {
        "lshensemble": (best["ours"], size),
        "lshensemble, one worker allowed": (best["parallel"], parallel_size),
        "GIN": (best.get("gin"),
                db.size("cols_gin") if "gin" in best else None),
        "postings table and its btree": (
            postings, db.size("posting") + db.size("posting_btree")
            if postings else None),
        "datasketch, in memory": fixtures.datasketch_index(0.5)}
    print_table(
        f"{fixtures.name}: indexing {hashes:,} stored hashes, from a table"
        f" of {db.size('cols') / MEGABYTE:.1f} MB",
        ["", "seconds", "MB"],
        [[name, seconds, ratio(size, MEGABYTE)]
         for name, (seconds, size) in measured.items()])
    targets.at_least(f"{fixtures.name}: GIN / index build",
                     ratio(best.get("gin"), best["ours"]), 5)
    targets.at_most(f"{fixtures.name}: index bytes per stored hash",
                    size / hashes, 10)
