"""Every kind of search, against the released version."""

from database import check
from fixtures import RELEASE, Fixtures
from report import Cell, Targets, print_table
from section_search import our_searches
from timing import in_double_turns, median_ratio

ROUNDS = 7

# No search may be slower, but for the noise.
LEAST_SPEEDUP = 0.91


def run(fixtures: Fixtures, targets: Targets) -> None:
    if fixtures.released is None:
        return
    name, queries = fixtures.name, len(fixtures.corpus.query_ids)
    released = our_searches(fixtures.released)
    rows: list[list[Cell]] = []
    for search, (contender, total) in our_searches(fixtures).items():
        rival, its_total = released[search]
        check(total == its_total, f"release {RELEASE} finds other rows for {search}")
        times = in_double_turns({"ours": contender, RELEASE: rival}, ROUNDS)
        speedup = median_ratio(times[RELEASE], times["ours"])
        rows.append([search, *(min(seconds) * 1000 / queries for seconds in times.values()),
                     speedup, total / queries])
        targets.at_least(f"{name}: {search}, release {RELEASE} / ours", speedup, LEAST_SPEEDUP)
    print_table(f"{name}: searching, beside release {RELEASE}",
                ["", "ms", f"{RELEASE}, ms", "times faster", "rows"], rows)
    targets.at_most(f"{name}: the index's size / that of release {RELEASE}",
                    fixtures.db.size("cols_lsh") / fixtures.released.db.size("cols_lsh"), 1)
