"""make bench-scale: build and search ever larger generated tables."""

import os
from contextlib import ExitStack

from database import Database, check, fresh_database
from fixtures import CREATE_INDEX, RELEASE
from options import numbers, wanted
from release import release_server
from report import Cell, Targets, print_table
from scale_cold import cold_cells, measure_cold
from scale_usage import watch
from scale_report import Measurement, plot, print_measurements
from section_release import LEAST_SPEEDUP
from support import install_support

SIZES = "100000 1000000 10000000"
QUERIES = 200
CHECKED_QUERIES = 3

# The released version is built beside ours up to this size, which has a target.
COMPARED_COLUMNS = 10_000_000

# Twenty values a column on average, about as in tables on the web. A larger
# table begins with the smaller ones' columns.
COLUMN = "bench_column(seed => 1, id => id, tail => 2, topics => 1000000)"

SEARCH = "SELECT count(id) FROM cols WHERE sig @> minhash_query({}, 0.5)"
BEST_TEN = "SELECT id FROM cols ORDER BY sig <->> {} LIMIT 10"


def load(db: Database, columns: int) -> float:
    seconds = db.seconds(f"""
        CREATE UNLOGGED TABLE cols AS
        SELECT id, minhash_of({COLUMN}) AS sig
        FROM (SELECT generate_series(0, {columns - 1})) AS ids (id)""")
    db.run("VACUUM ANALYZE cols")
    return seconds


def make_queries(db: Database, columns: int) -> list[str]:
    """Signatures of evenly spaced columns, as SQL literals."""
    ids = [i * columns // QUERIES for i in range(QUERIES)]
    return [literal for literal, in db.rows(
        f"""SELECT format('%%L::minhash', minhash_of({COLUMN}))
            FROM unnest(%s) id""", [ids])]


def search(db: Database, query: str) -> tuple[int, float, float]:
    sql = SEARCH.format(query)
    db.require_plan(sql, "cols_lsh")
    first, *repeats = (db.seconds(sql) * 1000 for _ in range(3))
    return db.cursor.fetchall()[0][0], first, min(repeats)


def best_ten(db: Database, query: str) -> float:
    sql = BEST_TEN.format(query)
    db.require_plan(sql, "cols_lsh")
    return min(db.seconds(sql) for _ in range(2)) * 1000


def count_hashes_and_check(db: Database, found: dict[str, int]) -> int:
    """One sequential scan, which also repeats some searches."""
    counts = "".join(f", count(*) FILTER (WHERE sig @> minhash_query({query},"
                     " 0.5))" for query in found)
    with db.settings({"max_parallel_workers_per_gather": "2"}):
        (hashes, *scanned), = db.rows(
            f"SELECT sum(cardinality(minhash_hashes(sig))) {counts} FROM cols")
    check(scanned == list(found.values()), "index and scan differ")
    return int(hashes)


def measure(db: Database, columns: int) -> Measurement:
    install_support(db)
    load_seconds = load(db, columns)
    workers = str((os.cpu_count() or 1) - 1)
    with db.settings({"max_parallel_maintenance_workers": workers}), \
            watch(db) as usage:
        build_seconds = db.seconds(CREATE_INDEX.format("cols"))
    queries = make_queries(db, columns)
    searches = [search(db, query) for query in queries]
    best_ten_ms = sum(best_ten(db, query) for query in queries) / QUERIES
    # The check takes the queries with the most rows, which have most to lose.
    largest = sorted(zip(searches, queries))[-CHECKED_QUERIES:]
    hashes = count_hashes_and_check(
        db, {query: rows for (rows, _, _), query in largest})
    return Measurement(columns, hashes, load_seconds, build_seconds, usage.processor_seconds,
                       db.size("cols"), db.size("cols_lsh"), usage.peak_memory,
                       usage.peak_temporary_files, searches, best_ten_ms)


def cold_row(db: Database, columns: int, targets: Targets) -> list[Cell]:
    searches = [SEARCH.format(query) for query in make_queries(db, columns)]
    servers = {"ours": db}
    with ExitStack() as cleanup:
        compared = wanted("release") and columns <= COMPARED_COLUMNS
        host = cleanup.enter_context(release_server(RELEASE)) if compared else None
        if host:
            servers[RELEASE] = rival = cleanup.enter_context(fresh_database("scale", host))
            install_support(rival)
            load(rival, columns)
            rival.run(CREATE_INDEX.format("cols"))
            for sql in searches:
                rival.require_plan(sql, "cols_lsh")
                check(rival.value(sql) == db.value(sql), f"release {RELEASE} finds other rows")
        times = measure_cold(servers, searches)
    cells = cold_cells(times["ours"], times.get(RELEASE))
    if columns == COMPARED_COLUMNS:
        speedup = cells[-1]
        targets.at_least(f"{columns:,} columns from disk: release {RELEASE} / ours",
                         speedup if isinstance(speedup, float) else None, LEAST_SPEEDUP)
    return [columns, *cells]


def main() -> None:
    runs, cold_rows, targets = [], [], Targets()
    for columns in sorted(numbers("SIZES", SIZES)):
        with fresh_database("scale") as db:
            runs.append(measure(db, columns))
            targets.at_most(f"{columns:,} columns: temporary files / index",
                            runs[-1].temporary_bytes / runs[-1].index_bytes, 1.2)
            cold_rows.append(cold_row(db, columns, targets))
            setting = db.value("SELECT pg_size_bytes("
                               "current_setting('maintenance_work_mem'))")
        print(f"{columns:,} columns: built in {runs[-1].build_seconds:.1f} s",
              flush=True)
    print_measurements(runs)
    print_table("The same searches, with the index on disk only",
                ["columns", "mean ms", "median ms", f"{RELEASE}, mean ms", f"{RELEASE}, median ms",
                 "times faster"], cold_rows)
    plot(runs, setting)
    targets.print()


if __name__ == "__main__":
    main()
