"""The column catalog: how well it finds foreign keys, and what it costs.

TABLES in the environment scales the timed database; it defaults to 1,000.
"""

import math
import os

import bench_keys
from database import Database, check, fresh_database
from report import Cell, Targets, print_table

ROWS = 10_000


def measure_tiny_column(targets: Targets) -> None:
    """Four values of a large key, with a decoy that covers their range."""
    with fresh_database("tiny_column") as db:
        db.run("""
            CREATE TABLE huge AS SELECT generate_series(1, 2000000) * 3 AS id;
            CREATE TABLE decoy AS SELECT generate_series(1, 200000) * 30 + 1 AS id;
            CREATE TABLE tiny AS SELECT unnest('{51, 1500000, 3703701, 5999997}'::int[]) AS pointer;
            ALTER TABLE huge ADD PRIMARY KEY (id);
            ALTER TABLE decoy ADD PRIMARY KEY (id);
            ANALYZE""")
        db.run("CALL sketch_tables()")
        search = "SELECT table_name FROM joinable_columns('tiny', 'pointer', verify => %s)"
        answers = {verify: [name for name, in db.rows(search, [verify])]
                   for verify in (False, True)}
        print_table("Four values inside a key of two million", ["verify", "answers", "seconds"],
                    [[str(verify).lower(), ", ".join(names) or "none", db.seconds(search, [verify])]
                     for verify, names in answers.items()])
    targets.at_most("place of the key of two million",
                    answers[True].index("huge") + 1 if "huge" in answers[True] else math.inf, 1)


def columns_of(table: int, tables: int) -> dict[str, str]:
    """Twenty columns, of which three refer to the serial keys of other tables."""
    def below(limit: int) -> str:
        return f"(1 + floor(random() * {limit}))::int"

    return {
        "id": "i",
        **{f"t{(table + step) % tables}_id": below(ROWS) for step in (1, 2, 3)},
        "position": "i",
        "quantity": below(100),
        "status": below(5),
        "year": f"2000 + {below(25)}",
        "views": below(5000),
        "size": below(1_000_000),
        "checksum": "(random() * 1e15)::bigint",
        "price": "(random() * 500)::numeric(7, 2)",
        "weight": "random()",
        "active": "random() < 0.5",
        "day": f"date '2020-01-01' + {below(1500)}",
        "created_at": f"timestamp '2020-01-01' + {below(10**8)} * interval '1 second'",
        "token": f"md5('{table} ' || i)::uuid",
        "name": f"'name {table} ' || i",
        "city": f"'city ' || {below(300)}",
        "kind": f"'kind ' || {below(8)}",
    }


def count_distinct(db: Database, tables: int) -> float:
    return sum(db.seconds("SELECT {} FROM t{}".format(
        ", ".join(f"count(DISTINCT {name})" for name in columns_of(table, tables)), table))
        for table in range(tables))


def measure_speed(targets: Targets, tables: int) -> None:
    with fresh_database("many_tables") as db:
        db.run("SELECT setseed(0.5)")
        for table in range(tables):
            columns = ", ".join(f"{value} AS {name}"
                                for name, value in columns_of(table, tables).items())
            db.run(f"CREATE UNLOGGED TABLE t{table} AS "
                   f"SELECT {columns} FROM generate_series(1, {ROWS}) i")
            db.run(f"ALTER TABLE t{table} ADD PRIMARY KEY (id)")
        db.run("VACUUM ANALYZE")

        counting = count_distinct(db, tables)
        sketching = db.seconds("CALL sketch_tables()")
        rerun = min(db.seconds("CALL sketch_tables()") for _ in range(3))
        graph = db.seconds("CREATE TEMP TABLE graph AS SELECT * FROM join_graph()")
        search = "SELECT count(*) FROM joinable_columns('t0', %s)"
        rows: list[list[Cell]] = [
            ["count(DISTINCT) of every column", counting],
            ["sketch_tables()", sketching],
            ["sketch_tables() again", rerun],
            ["join_graph()", graph],
            ["join_families()", db.seconds("SELECT count(*) FROM join_families()")]]
        for column in ("token", "t1_id"):
            rows.append([f"joinable_columns, {db.value(search, [column]):,} answers",
                         db.seconds(search, [column])])

        right, found = db.rows("SELECT count(*) FILTER (WHERE from_column = to_table || '_id' "
                               "AND to_column = 'id' AND verified), count(*) FROM graph")[0]
        check(right == 3 * tables, f"join_graph() found {right} of {3 * tables} references")
        print_table(f"{tables:,} tables of 20 columns and {ROWS:,} rows", ["", "seconds"], rows)
        megabytes = db.value("SELECT pg_total_relation_size('column_catalog') / 1000000")
        print(f"\nThe graph has the {right:,} references and {found - right:,} other edges. "
              f"The catalog takes {megabytes:,} MB.")

    targets.at_most("sketching / count(DISTINCT)", sketching / counting, 1)
    targets.at_most("rerun / sketching", rerun / sketching, 0.05)
    targets.at_most("join_graph() / sketching", graph / sketching, 1)


def main() -> None:
    targets = Targets()
    bench_keys.run(["samples"], ["samples"], targets)
    measure_tiny_column(targets)
    measure_speed(targets, int(os.environ.get("TABLES", 1000)))
    targets.print()


if __name__ == "__main__":
    main()
