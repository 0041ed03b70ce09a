"""What the index's options cost and bring, at the default signatures."""

from functools import partial

from database import Database, check
from fixtures import containing, count_rows
from paper_methods import CANDIDATES, DEFAULT_BUDGET, Laboratory
from report import Cell, print_table
from timing import best_of
from truth import accuracy

# Partitioning, partitions and depth.
CHOICES = [("equi_depth", 1, 1), ("equi_depth", 8, 1), ("equi_depth", 32, 1),
           ("equi_depth", 32, 2), ("equi_depth", 32, 4),
           ("equal_bounds", 8, 1), ("equal_bounds", 32, 1),
           ("equal_bounds", 32, 2), ("equal_bounds", 32, 4)]
SEARCHES = [(tuning, threshold) for tuning in ("exact", "balanced")
            for threshold in (0.5, 0.9)]


def search(db: Database, table: str, tuning: str, threshold: float,
           totals: dict[tuple[str, str, float], int]) -> float:
    sql = count_rows(containing(threshold), table)
    with db.settings({"lshensemble.tuning": tuning, "enable_seqscan": "off"}):
        db.require_plan(sql, f"{table}_lsh")
        seconds = db.seconds(sql)
        totals[table, tuning, threshold] = int(db.cursor.fetchall()[0][0])
    return seconds


def run(lab: Laboratory) -> None:
    db = lab.db
    lab.use_budget(DEFAULT_BUDGET)
    rows: dict[str, list[Cell]] = {}
    # A table for each choice, so that their searches can take turns.
    for partitioning, partitions, depth in CHOICES:
        table = f"{partitioning}_{partitions}_{depth}"
        options = (f"partitioning = {partitioning},"
                   f" partitions = {partitions}, depth = {depth}")
        db.run(f"CREATE UNLOGGED TABLE {table} AS SELECT * FROM cols")
        db.run(f"VACUUM ANALYZE {table}")
        with lab.index(table, options) as first_build:
            found = lab.stages(lab.candidates(table, 0.5), 0.5)[CANDIDATES]
        build = db.seconds(f"CREATE INDEX {table}_lsh ON {table}"
                           f" USING lshensemble (sig) WITH ({options})")
        rows[table] = [partitioning, partitions, depth,
                       min(first_build, build), db.size(f"{table}_lsh") / 2**20,
                       *accuracy(found.values())]

    totals: dict[tuple[str, str, float], int] = {}
    best = best_of({f"{table} {each}": partial(search, db, table, *each, totals)
                    for each in SEARCHES for table in rows},
                   rounds=3, patience=3)
    for (table, tuning, threshold), total in totals.items():
        exact = sum(len(scores.reaching(threshold))
                    for scores in lab.estimates.values())
        check(total == exact if tuning == "exact" else total <= exact,
              f"{total} rows against {exact} from {table}, {tuning}")
    for table, row in rows.items():
        row += [best[f"{table} {each}"] * 1000 / len(lab.estimates)
                for each in SEARCHES]
        row.append(totals[table, "balanced", 0.5] / totals[table, "exact", 0.5])
        db.run(f"DROP TABLE {table}")
    print_table(
        f"{lab.corpus.name}: index options (ms a query; balanced tuning's"
        " candidates and share of the rows at threshold 0.5)",
        ["partitioning", "partitions", "depth", "build, s", "MB", "precision",
         "recall", *(f"{tuning} {threshold}" for tuning, threshold in SEARCHES),
         "share"], rows.values())
