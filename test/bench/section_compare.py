"""Comparing two signatures in memory, against scalar merges."""

import math
from functools import partial

from database import Database, check
from report import Cell, Targets, print_table
from support import install_support
from timing import best_of

# So many operands a side that no branch predictor learns the pairs by heart.
OPERANDS = 16
HASHES_PER_RUN = 100_000_000

# Sizes of the query and the other, and about what share of the query is in it.
EQUAL = [(128, 128, 0.5), (1024, 1024, 0.1), (1024, 1024, 0.5),
         (1024, 1024, 0.9), (16384, 16384, 0.5)]
UNEQUAL = [(64, 1024, 0.5), (64, 8192, 0.5), (64, 65536, 0.5)]

FUNCTIONS = {
    "ours": ("minhash_containment(minhash, minhash)", "sig"),
    "branching": ("bench_merge_branching(int8[], int8[])", "hashes"),
    "branchless": ("bench_merge_branchless(int8[], int8[])", "hashes"),
}


def make_operands(db: Database, table: str, size: int, universe: int) -> None:
    """Exact signatures of random subsets of 1 to `universe`."""
    db.run(f"""
        DROP TABLE IF EXISTS {table};
        CREATE TABLE {table} AS
        SELECT sig, minhash_hashes(sig)::hash_list AS hashes
        FROM generate_series(1, {OPERANDS}) seed,
             LATERAL (SELECT minhash_agg(i, 65536, 65536) AS sig
                      FROM (SELECT i FROM generate_series(1, {universe}) i
                            ORDER BY hashtextextended('{table}' || i, seed)
                            LIMIT {size}) chosen) made""")


def nanoseconds(db: Database, query: int, other: int,
                share: float) -> dict[str, float]:
    """Each function's time for one comparison."""
    make_operands(db, "lefts", query, round(other / share))
    make_operands(db, "rights", other, round(other / share))
    rounds = max(1, HASHES_PER_RUN // ((query + other) * OPERANDS**2))
    sums: set[float] = set()

    def seconds(function: str, column: str, times: int) -> float:
        taken = db.seconds(f"""
            SELECT bench_all_pairs('{function}',
                                   ARRAY(SELECT {column} FROM lefts),
                                   ARRAY(SELECT {column} FROM rights), {times})
            """)
        if times:
            sums.add(db.cursor.fetchall()[0][0])
        return taken

    # A run of no rounds gives the time for loading the operands.
    best = best_of({f"{name} {times}": partial(seconds, *function, times)
                    for name, function in FUNCTIONS.items()
                    for times in (0, rounds)})
    check(len(sums) == 1, f"the comparisons disagree: {sums}")
    return {name: (best[f"{name} {rounds}"] - best[f"{name} 0"])
            * 1e9 / (rounds * OPERANDS**2) for name in FUNCTIONS}


def run(db: Database, targets: Targets) -> None:
    install_support(db)
    # Arrays of different lengths can be elements only as a domain.
    db.run("CREATE DOMAIN hash_list AS int8[]")
    times = {case: nanoseconds(db, *case) for case in EQUAL + UNEQUAL}
    rows: list[list[Cell]] = [[query, other, f"{share:.0%}", *each.values()]
                              for (query, other, share), each in times.items()]
    print_table("Comparing two signatures, in ns",
                ["query hashes", "other hashes", "shared", "lshensemble",
                 "branching merge", "branchless merge"], rows)
    for case in EQUAL:
        merge = min(times[case]["branching"], times[case]["branchless"])
        targets.at_least(f"better scalar merge / comparison, {case[0]} hashes,"
                         f" {case[2]:.0%} shared",
                         merge / times[case]["ours"], 3)
    first, last = UNEQUAL[0], UNEQUAL[-1]
    targets.at_most("comparison time as a power of the larger size",
                    math.log(times[last]["ours"] / times[first]["ours"],
                             last[1] / first[1]), 0.9)
