"""Answers from the index: included columns, filters and counted containments."""

from fixtures import CREATE_INDEX, RELEASE, Fixtures, containing, count_rows
from report import Targets, print_table
from timing import Contender, in_double_turns, median_ratio

ROUNDS = 7
LAKES = 100
RELEASED = f"release {RELEASE}"
INCLUDED = "INCLUDE (id)"
SCORED = "INCLUDE (id), with the containment"

# How many times faster than the release, by corpus and threshold.
SPEEDUPS = {("stats", 0.5): 1.6, ("web", 0.5): 1.6, ("stats", 0.9): 1.2, ("web", 0.9): 1.3}
CONTAINMENT_COST = 1.3
FILTERED_SPEEDUP = 3


def copy_table(fixtures: Fixtures, name: str, include: str) -> None:
    """A copy of cols, in which each value of "lake" has a hundredth of the rows."""
    fixtures.db.run(f"""
        CREATE TABLE {name} AS SELECT id, abs(hashint4(id)) % {LAKES} AS lake, sig FROM cols;
        {CREATE_INDEX.format(name)} {include}""")
    fixtures.db.run(f"VACUUM ANALYZE {name}")


def scored_rows(threshold: float, table: str) -> str:
    return f"""SELECT sum((SELECT count(c.id + minhash_containment(q.sig, c.sig))
                           FROM {table} c WHERE {containing(threshold)})) FROM queries q"""


def report(fixtures: Fixtures, title: str,
           contenders: dict[str, Contender]) -> dict[str, list[float]]:
    times = in_double_turns(contenders, ROUNDS)
    print_table(f"{fixtures.name}: {title}", ["", "ms", f"times faster than {RELEASED}"],
                [[name, min(seconds) * 1000 / len(fixtures.corpus.query_ids),
                  median_ratio(times[RELEASED], seconds) if RELEASED in times else None]
                 for name, seconds in times.items()])
    return times


def speedup(times: dict[str, list[float]], name: str) -> float | None:
    return median_ratio(times[RELEASED], times[name]) if RELEASED in times else None


def search(fixtures: Fixtures, threshold: float, targets: Targets) -> None:
    bare = count_rows(containing(threshold))
    total = fixtures.db.value(bare)
    contenders = {
        INCLUDED: fixtures.contender(count_rows(containing(threshold), "included"), total,
                                     "Custom Scan"),
        SCORED: fixtures.contender(scored_rows(threshold, "included"), total, "Estimates From"),
        "no INCLUDE": fixtures.contender(bare, total, "cols_lsh"),
        "no INCLUDE, with the containment": fixtures.contender(
            scored_rows(threshold, "cols"), total, "Estimates From")}
    if released := fixtures.released:
        contenders[RELEASED] = released.contender(bare, total, "cols_lsh")
        contenders[f"{RELEASED}, with the containment"] = released.contender(
            scored_rows(threshold, "cols"), total, "cols_lsh")
    times = report(fixtures, f"the ids of @> at {threshold}", contenders)
    what = f"{fixtures.name}: at {threshold},"
    targets.at_least(f"{what} {RELEASED} / {INCLUDED}", speedup(times, INCLUDED),
                     SPEEDUPS.get((fixtures.name, threshold), 1))
    targets.at_most(f"{what} with the containment / without",
                    median_ratio(times[SCORED], times[INCLUDED]), CONTAINMENT_COST)


def best_in_lake(fixtures: Fixtures, targets: Targets) -> None:
    """Rows may tie, so the answers are compared by their distances."""
    sql = f"""SELECT sum((SELECT sum((1e6 * distance)::int + 0 * id) FROM (
                  SELECT c.id, c.sig <->> q.sig AS distance FROM lakes c
                  WHERE c.lake = q.id % {LAKES} ORDER BY distance LIMIT 10) best))
              FROM queries q"""
    with fixtures.db.settings({"enable_indexscan": "off"}):
        total = fixtures.db.value(sql)
    ours = "INCLUDE (id, lake)"
    contenders = {ours: fixtures.contender(sql, total)}
    if fixtures.released:
        contenders[RELEASED] = fixtures.released.contender(sql, total)
    times = report(fixtures, "the best 10 among the 1% that pass a filter", contenders)
    targets.at_least(f"{fixtures.name}: best 10 under a filter, {RELEASED} / {ours}",
                     speedup(times, ours), FILTERED_SPEEDUP)


def run(fixtures: Fixtures, targets: Targets) -> None:
    fixtures.need_index()
    copy_table(fixtures, "included", INCLUDED)
    copy_table(fixtures, "lakes", "INCLUDE (id, lake)")
    if fixtures.released:
        fixtures.released.need_index()
        copy_table(fixtures.released, "lakes", "")
    for threshold in (0.5, 0.9):
        search(fixtures, threshold, targets)
    best_in_lake(fixtures, targets)
