"""Whether the SQL of suggest_foreign_keys() and export_joins() does what it says."""

from collections import Counter
from collections.abc import Sequence

import psycopg2

from database import Database
from key_truth import sketched, variants
from report import Targets, print_table

COLUMNS = ["databases", "edges", "with orphans", "NOT VALID", "unique keys", "no constraint",
           "failed scripts", "wrong counts"]


def script_runs(db: Database, script: str) -> bool:
    """Twice, and the second time adds nothing. What it adds is undone."""
    made = "SELECT (SELECT count(*) FROM pg_constraint) + (SELECT count(*) FROM pg_index)"
    try:
        db.run(f"BEGIN; {script}")
        once = db.value(made)
        db.run(f"{script}; SELECT")
        return bool(db.value(made) == once)
    except psycopg2.Error as error:
        print(f"{db.name}: {error}")
        return False
    finally:
        db.run("ROLLBACK")


def examine(db: Database) -> Counter[str]:
    script = db.value("SELECT export_joins('sql')")
    lines = script.splitlines()
    counts = Counter({
        "databases": 1,
        "failed scripts": int(not script_runs(db, script)),
        "NOT VALID": sum(line.endswith("NOT VALID;") for line in lines),
        "unique keys": sum(line.startswith("CREATE UNIQUE") for line in lines),
        "no constraint": sum(line.startswith("-- No constraint") for line in lines)})
    for orphans, query in db.rows("SELECT orphan_rows, orphan_query FROM suggest_foreign_keys()"):
        counts["edges"] += 1
        counts["with orphans"] += bool(orphans)
        if (rows := db.value(f"SELECT count(*) FROM ({query}) q")) != orphans:
            counts["wrong counts"] += 1
            print(f"{db.name}: {rows} rows, not {orphans}: {query}")
    return counts


def run(databases: Sequence[str], targets: Targets) -> None:
    totals: dict[bool, Counter[str]] = {True: Counter(), False: Counter()}
    for name in databases:
        for unique_keys in variants(name):
            with sketched(name, unique_keys) as (db, _):
                totals[unique_keys].update(examine(db))
    print_table("The SQL for the suggested keys", ["unique keys are", *COLUMNS],
                [["kept" if kept else "dropped", *(counts[column] for column in COLUMNS)]
                 for kept, counts in totals.items()])
    for what, column in [("scripts of export_joins('sql') that fail", "failed scripts"),
                         ("orphan queries that differ from orphan_rows", "wrong counts")]:
        targets.at_most(what, sum(counts[column] for counts in totals.values())
                        if databases else None, 0)
