"""Each way to sketch and to search, beside the last release, on the same tables and files."""

from contextlib import ExitStack
from functools import partial
from statistics import median

from catalog_tables import create_tables
from database import Database, check, fresh_database
from fixtures import RELEASE
from lake import as_csv, create_table, directory_of, source_columns, source_name
from options import numbers
from release import release_server
from report import Cell, Targets, print_table
from timing import in_double_turns, median_ratio

LARGE_TABLES = 12
SLOWEST = 1.1

# A short statement is repeated until it has taken so many seconds.
LEAST_SECONDS = 0.2


def statements(sources: int, folder: str) -> dict[str, str]:
    def key(number: int) -> str:
        return f"{source_name((number - 1) // 3)}_ref"

    small, file = LARGE_TABLES + sources - 1, LARGE_TABLES + 2 * sources - 1
    keys = {"a large table": (source_name(0), f"{source_name(1)}_id"),
            "a small table": (source_name(small), key(small)),
            "a file": (f"{folder}/{source_name(file)}.csv", key(file))}
    searches = {
        "joinable_columns": "joinable_columns('{}', '{}')",
        "joinable_columns with verify": "joinable_columns('{}', '{}', verify => true)",
        "joinable_tables": "joinable_tables('{}', '{{{}}}', 0.8)"}
    return {
        "sketch_tables": "CALL sketch_tables(force => true)",
        "sketch_tables, unchanged": "CALL sketch_tables()",
        "join_graph, tables": "SELECT count(*) FROM join_graph()",
        "sketch_directory": "DO $$ BEGIN DELETE FROM column_catalog WHERE relation IS NULL; "
                            f"CALL sketch_directory('{folder}'); END $$",
        "sketch_directory, unchanged": f"CALL sketch_directory('{folder}')",
        **{f"{search}, {what}": "SELECT count(*) FROM " + call.format(*names)
           for search, call in searches.items() for what, names in keys.items()},
        "explain_join": "SELECT * FROM explain_join('{}', '{}', '{}', 'id')".format(
            *keys["a large table"], source_name(1)),
        "join_families": "SELECT count(*) FROM join_families()"}


def repeated(db: Database, sql: str, repeats: int) -> float:
    start = db.clock()
    for _ in range(repeats):
        db.run(sql)
    return (db.clock() - start) / repeats


def compare(name: str, sql: str, databases: dict[str, Database], targets: Targets) -> list[Cell]:
    once = max(repeated(db, sql, 1) for db in databases.values())
    repeats = int(LEAST_SECONDS / max(once, 1e-3)) + 1
    times = in_double_turns({who: partial(repeated, db, sql, repeats)
                             for who, db in databases.items()}, numbers("ROUNDS", "3")[0])
    ratio = median_ratio(times["ours"], times[RELEASE])
    targets.at_most(f"{name} / release {RELEASE}", ratio, SLOWEST)
    for db in databases.values():
        if not sql.startswith("SELECT"):
            db.run("VACUUM ANALYZE column_catalog")
    return [name, 1000 * median(times["ours"]), 1000 * median(times[RELEASE]), ratio]


def run(targets: Targets) -> None:
    sources = numbers("SOURCES", "300")[0]
    check(sources > 3 * LARGE_TABLES, "there are too few SOURCES to refer to one another")
    tables = range(LARGE_TABLES, LARGE_TABLES + sources)
    files = ((f"{source_name(n + sources)}.csv", as_csv(source_columns(n + sources, False)))
             for n in tables)
    with ExitStack() as cleanup:
        host = cleanup.enter_context(release_server(RELEASE))
        if host is None:
            return
        folder = cleanup.enter_context(directory_of("release", files))
        databases = {"ours": cleanup.enter_context(fresh_database("release")),
                     RELEASE: cleanup.enter_context(fresh_database("release", host))}
        for db in databases.values():
            for n in tables:
                create_table(db, source_name(n), source_columns(n, False))
            create_tables(db, LARGE_TABLES)
        print_table(f"{LARGE_TABLES} large tables, {sources} small ones and {sources} files",
                    ["", "ms", f"{RELEASE}, ms", "ratio"],
                    [compare(name, sql, databases, targets)
                     for name, sql in statements(sources, str(folder)).items()])
