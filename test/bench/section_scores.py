"""What it adds to a search to have each row's containment too."""

from fixtures import RELEASE, Fixtures, containing, count_rows
from report import Targets, print_table
from timing import in_double_turns, median_ratio

ROUNDS = 7
THRESHOLD = 0.5
BARE = "@> alone"
SCORED = "lshensemble_matches"
PLAIN = "minhash_containment in the select list"
MATCHES = f"lshensemble_matches('cols_lsh', minhash_query(q.sig, {THRESHOLD})) m"


def for_all_queries(select: str) -> str:
    return f"SELECT sum(({select})) FROM queries q"


def run(fixtures: Fixtures, targets: Targets) -> None:
    fixtures.need_index()
    bare = count_rows(containing(THRESHOLD))
    total = fixtures.db.value(bare)
    plain = for_all_queries(f"""SELECT count(minhash_containment(q.sig, c.sig))
                                FROM cols c WHERE {containing(THRESHOLD)}""")
    contenders = {
        BARE: fixtures.contender(bare, total, "cols_lsh"),
        SCORED: fixtures.contender(
            for_all_queries(f"SELECT count(containment) FROM {MATCHES}"), total),
        "the same, joined to the table": fixtures.contender(for_all_queries(
            f"SELECT count(c.id + containment) FROM {MATCHES} JOIN cols c ON c.ctid = m.ctid"),
            total, "Tid Scan"),
        "the same, with both bounds": fixtures.contender(
            for_all_queries(f"SELECT count(containment + lower + upper) FROM {MATCHES}"), total),
        PLAIN: fixtures.contender(plain, total, "cols_lsh")}
    if fixtures.released:
        fixtures.released.need_index()
        contenders[f"the same, release {RELEASE}"] = fixtures.released.contender(
            plain, total, "cols_lsh")
    times = in_double_turns(contenders, ROUNDS)
    print_table(f"{fixtures.name}: @> at {THRESHOLD}, with each row's containment",
                ["", "ms", "times the search alone"],
                [[name, min(seconds) * 1000 / len(fixtures.corpus.query_ids),
                  median_ratio(seconds, times[BARE])] for name, seconds in times.items()])
    if fixtures.name == "stats":
        targets.at_most(f"{fixtures.name}: {SCORED} / search",
                        median_ratio(times[SCORED], times[BARE]), 1.5)
