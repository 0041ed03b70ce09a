"""Sketching and searching TABLES large tables."""

from statistics import median

from database import Database, check, fresh_database
from lake import source_name
from options import numbers
from report import Cell, Targets, print_table

ROWS = 10_000


def columns_of(table: int, tables: int) -> dict[str, str]:
    """Twenty columns, of which three refer to the serial keys of other tables."""
    def below(limit: int) -> str:
        return f"(1 + floor(random() * {limit}))::int"

    return {
        "id": "i",
        **{f"{source_name((table + step) % tables)}_id": below(ROWS) for step in (1, 2, 3)},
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


def create_tables(db: Database, tables: int) -> None:
    db.run("SELECT setseed(0.5)")
    for table in range(tables):
        columns = ", ".join(f"{value} AS {name}"
                            for name, value in columns_of(table, tables).items())
        db.run(f"CREATE UNLOGGED TABLE {source_name(table)} AS "
               f"SELECT {columns} FROM generate_series(1, {ROWS}) i")
        db.run(f"ALTER TABLE {source_name(table)} ADD PRIMARY KEY (id)")
    db.run("VACUUM ANALYZE")


def count_distinct(db: Database, tables: int) -> float:
    return sum(db.seconds("SELECT {} FROM {}".format(
        ", ".join(f"count(DISTINCT {name})" for name in columns_of(table, tables)),
        source_name(table))) for table in range(tables))


def sketch_anew(db: Database) -> float:
    db.run("DROP TABLE IF EXISTS column_catalog")
    return db.seconds("CALL sketch_tables()")


def measure_use(db: Database, tables: int, sketching: float, targets: Targets) -> None:
    counting = count_distinct(db, tables)
    rerun = min(db.seconds("CALL sketch_tables()") for _ in range(3))
    graph = db.seconds("CREATE TEMP TABLE graph AS SELECT * FROM join_graph()")
    rows: list[list[Cell]] = [
        ["count(DISTINCT) of every column", counting],
        ["sketch_tables() again", rerun],
        ["join_graph()", graph],
        ["join_families()", db.seconds("SELECT count(*) FROM join_families()")]]
    search = f"SELECT count(*) FROM joinable_columns('{source_name(0)}', %s)"
    for column in ("token", f"{source_name(1)}_id"):
        rows.append([f"joinable_columns, {db.value(search, [column]):,} answers",
                     db.seconds(search, [column])])
    print_table("On the same tables", ["", "seconds"], rows)

    right, found = db.rows("SELECT count(*) FILTER (WHERE from_column = to_table || '_id' "
                           "AND to_column = 'id' AND verified), count(*) FROM graph")[0]
    print(f"\nThe graph has {right:,} references and {found - right:,} other edges.")
    targets.at_least("share of the references in the graph", right / (3 * tables), 1)
    targets.at_most("sketching / count(DISTINCT)", sketching / counting, 1)
    targets.at_most("rerun / sketching", rerun / sketching, 0.05)
    targets.at_most("join_graph() / sketching", graph / sketching, 1)


def run(targets: Targets) -> None:
    tables = numbers("TABLES", "1000")[0]
    check(tables > 3, "each of the TABLES refers to three others")
    print(f"\n{tables:,} tables of 20 columns and {ROWS:,} rows")
    with fresh_database("many_tables") as db:
        create_tables(db, tables)
        sketching = median(sketch_anew(db) for _ in range(numbers("ROUNDS", "3")[0]))
        size = db.value("SELECT pg_total_relation_size('column_catalog')") / 1e6
        print_table("sketch_tables(), with building the index", ["seconds", "catalog, MB"],
                    [[sketching, size]])
        measure_use(db, tables, sketching, targets)
