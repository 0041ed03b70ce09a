"""The same searches, and the whole graph, in catalogs of each of SIZES columns."""

from contextlib import ExitStack, closing
from functools import partial
from statistics import median

from database import Database, check, fresh_database
from lake import COLUMNS, fill_catalog
from options import numbers
from report import Cell, Targets, print_table
from scale_usage import watch
from timing import in_turns, median_ratio

# One source in so many is a table, and the others are files.
TABLE_SHARE = 10
REPEATS = 20

# What is searched for and found: alike in every catalog, and unlike the rest of it.
PLANTED = """
    CREATE TABLE customer AS SELECT 'C-' || n AS code FROM generate_series(1, 500) n;
    ALTER TABLE customer ADD PRIMARY KEY (code);
    CREATE TABLE invoice AS
    SELECT 'C-' || 1 + n % 400 AS customer_code, -7 * (n % 50) - 5 AS adjustment
    FROM generate_series(1, 2000) n;
    SELECT sketch_csv(format('/exports/%s/visits.csv', year),
                      convert_to(E'customer_code\\n' || string_agg('C-' || n, E'\\n'), 'UTF8'))
    FROM generate_series(2011, 2020) year, generate_series(1, year - 1600) n GROUP BY year"""

SEARCHES = {
    "by a table's name": "'invoice', 'customer_code'",
    "by a file's name": "'/exports/2015/visits.csv', 'customer_code'",
    "by the end of a path": "'2015/visits.csv', 'customer_code'",
    "by signature": "minhash_of(ARRAY(SELECT 'C-' || generate_series(1, 100)))",
    "with verify": "'invoice', 'customer_code', verify => true",
    "with verify, and no answer": "'invoice', 'adjustment', verify => true",
}


def repeated(db: Database, sql: str) -> float:
    start = db.clock()
    for _ in range(REPEATS):
        db.run(sql)
    return (db.clock() - start) / REPEATS


def measure_searches(catalogs: dict[str, Database], targets: Targets) -> None:
    least, *_, most = catalogs
    rows: list[list[Cell]] = []
    for search, arguments in SEARCHES.items():
        sql = f"SELECT table_name, column_name FROM joinable_columns({arguments})"
        answers = [sorted(db.rows(sql)) for db in catalogs.values()]
        check(all(answer == answers[0] for answer in answers)
              and bool(answers[0]) != search.endswith("no answer"),
              f"a search {search} gives {answers}")
        times = in_turns({size: partial(repeated, db, sql) for size, db in catalogs.items()},
                         numbers("ROUNDS", "7")[0])
        growth = median_ratio(times[most], times[least])
        rows.append([search, len(answers[0]),
                     *(median(times[size]) * 1000 for size in catalogs), growth])
        targets.at_most(f"search {search}: {most} / {least} columns", growth, 2)
    print_table("joinable_columns: milliseconds, by columns in the catalog",
                ["", "rows", *catalogs, "ratio"], rows)


def measure_whole(size: str, database: str, function: str) -> list[Cell]:
    """In a new session, so that the memory is the function's own."""
    db = Database(database)
    with closing(db.connection), watch(db) as usage:
        count = db.value(f"SELECT count(*) FROM {function}")
    return [function, size, count, usage.processor_seconds,
            usage.peak_memory / 1e6, usage.peak_temporary_files / 1e6]


def run(targets: Targets) -> None:
    sizes = sorted(set(numbers("SIZES", "10000 1000000")))
    check(len(sizes) > 1 and sizes[0] >= COLUMNS * TABLE_SHARE,
          f"SIZES takes two or more numbers of columns, from {COLUMNS * TABLE_SHARE} up")
    with ExitStack() as cleanup:
        catalogs = {}
        rows: list[list[Cell]] = []
        for size in sizes:
            db = catalogs[f"{size:,}"] = cleanup.enter_context(fresh_database(f"scale_{size}"))
            tables = size // COLUMNS // TABLE_SHARE
            files = size // COLUMNS - tables
            seconds = fill_catalog(db, files, tables, same_labels=False)
            db.run(PLANTED)
            db.run("CALL sketch_tables()")
            db.run("VACUUM ANALYZE")
            rows.append([size, files, tables, seconds,
                         db.value("SELECT pg_total_relation_size('column_catalog')") / 1e6])
        print_table("Generated catalogs",
                    ["columns", "files", "tables", "sketching, seconds", "catalog, MB"], rows)

        measure_searches(catalogs, targets)
        print_table("The whole catalog, with work_mem {} and maintenance_work_mem {}".format(
                        db.value("SHOW work_mem"), db.value("SHOW maintenance_work_mem")),
                    ["", "columns", "rows", "processor seconds", "private memory, MB",
                     "temporary files, MB"],
                    [measure_whole(size, db.name, function)
                     for function in ("join_graph()", "join_families()")
                     for size, db in catalogs.items()])
