"""minhash_agg over a large table, against count() and postgresql-hll."""

from functools import partial

from database import Database, check
from options import wanted
from report import Cell, Targets, print_table, ratio
from timing import best_of

ROWS = 5_000_000

# The value in row i, how many are distinct, and hll's hash function for them.
CASES = {
    "text": ("'customer-' || i", ROWS, "hll_hash_text"),
    "int8": ("i * 7919", ROWS, "hll_hash_bigint"),
    "500 repeating texts":
        ("'customer-' || i * 7919 % 500", 500, "hll_hash_text"),
    "500 repeating int8": ("i * 7919 % 500", 500, "hll_hash_bigint"),
}


def estimate_seconds(db: Database, expression: str, expected: int) -> float:
    seconds = db.seconds(f"SELECT {expression} FROM big")
    (value,), = db.cursor.fetchall()
    check(abs(value / expected - 1) < 0.1,
          f"{expression} is {value}, far from {expected}")
    return seconds


def run(db: Database, targets: Targets) -> None:
    has_hll = wanted("hll") and db.value(
        "SELECT count(*) FROM pg_available_extensions WHERE name = 'hll'")
    if has_hll:
        db.run("CREATE EXTENSION hll")
    rows: list[list[Cell]] = []
    for case, (value, distinct, hll_hash) in CASES.items():
        db.run(f"""CREATE UNLOGGED TABLE big (col) AS
                   SELECT {value} FROM (SELECT generate_series(1::int8, {ROWS}))
                                       AS series (i)""")
        db.run("VACUUM big")
        aggregates = {
            "count": ("count(col)", ROWS),
            "ours": ("minhash_cardinality(minhash_agg(col))", distinct)}
        if has_hll:
            aggregates["hll"] = (
                f"hll_cardinality(hll_add_agg({hll_hash}(col)))", distinct)
        best = best_of({name: partial(estimate_seconds, db, *aggregate)
                        for name, aggregate in aggregates.items()}, rounds=9)
        db.run("DROP TABLE big")
        rows.append([case, *(ratio(best.get(name), 1e-3)
                             for name in ("ours", "count", "hll"))])
        targets.at_most(f"minhash_agg / count, {case}",
                        best["ours"] / best["count"], 1.25)
        targets.at_most(f"minhash_agg / hll, {case}",
                        ratio(best["ours"], best.get("hll")), 1)
    print_table(f"Aggregating {ROWS:,} rows, in ms",
                ["", "minhash_agg", "count", "postgresql-hll"], rows)
