"""Every kind of search, against the postings table, GIN and datasketch."""

from functools import partial

import numpy as np

from answers import fetch_answers
from database import Database, check
from fixtures import Fixtures, containing, count_rows
from options import wanted
from report import Targets, print_table, ratio
from timing import Contender, best_of

OURS = "@> at 0.5"
BEST = "best 10"
SEARCHES = {OURS: containing(0.5),
            "@> at 0.8": containing(0.8),
            "@> at 0.9": containing(0.9),
            "<@ at 0.5": "c.sig <@ minhash_query(q.sig, 0.5)",
            "<@ at 0.9": "c.sig <@ minhash_query(q.sig, 0.9)",
            "% at 0.5": "c.sig % minhash_query(q.sig, 0.5)",
            "% at 0.9": "c.sig % minhash_query(q.sig, 0.9)"}
BEST_TEN = "FROM cols c ORDER BY c.sig <->> q.sig LIMIT 10"
POSTINGS = """
    SELECT sum((SELECT count(*)
                FROM (SELECT id FROM posting WHERE hash = ANY (q.hashes)
                      GROUP BY id
                      HAVING 2 * count(*) >= cardinality(q.hashes)) x))
    FROM posting_queries q"""
# The postings table gets the better of its two plans: the node, and what to turn off for it.
GROUPINGS = {"postings table, hashing": ("HashAggregate", "enable_sort"),
             "postings table, sorting": ("GroupAggregate", "enable_hashagg")}
FLOOR = """SELECT sum((SELECT count(c.id) FROM cols c
                       WHERE c.ctid = ANY (a.ctids))) FROM answers a"""
GIN = f"minhash_hashes(c.sig) && minhash_hashes(q.sig) AND {containing(0.5)}"

# A sequential scan is too slow to be the oracle for every query.
SAMPLE = "(SELECT * FROM queries ORDER BY hashint4(id) LIMIT 20)"
NO_INDEX = {"enable_indexscan": "off", "enable_bitmapscan": "off"}

# Against whom, and how many times faster, on the corpora that have targets.
SPEEDUPS = {"stats": {"postings table": 20, "datasketch": 10},
            "web": {"postings table": 4}}


def checked_total(db: Database, condition: str) -> int:
    """The rows that the index finds, once a sample has proved right."""
    found = fetch_answers(db, condition, "cols_lsh")
    with db.settings(NO_INDEX):
        oracle = fetch_answers(db, condition, "Seq Scan on cols",
                               queries=SAMPLE)
    for query, ids in oracle.items():
        check(np.array_equal(np.sort(found[query]), np.sort(ids)),
              f"index and scan differ on {condition} for query {query}")
    return sum(map(len, found.values()))


def check_best_ten(db: Database) -> None:
    sql = f"""SELECT ARRAY(SELECT c.sig <->> q.sig {BEST_TEN})
              FROM {SAMPLE} q"""
    db.require_plan(sql, "cols_lsh")
    found = db.rows(sql)
    with db.settings(NO_INDEX):
        check(found == db.rows(sql), "index and scan differ on the best 10")


def our_searches(fixtures: Fixtures) -> dict[str, tuple[Contender, int]]:
    """Each search with its number of rows. The planner has a free hand."""
    db = fixtures.db
    fixtures.need_index()
    searches = {}
    for name, condition in SEARCHES.items():
        total = checked_total(db, condition)
        searches[name] = fixtures.contender(count_rows(condition), total,
                                            "cols_lsh"), total
    check_best_ten(db)
    total = min(10, fixtures.corpus.count) * len(fixtures.corpus.query_ids)
    searches[BEST] = fixtures.contender(
        f"""SELECT sum((SELECT count(id) FROM (SELECT c.id {BEST_TEN}) x))
            FROM queries q""", total, "cols_lsh"), total
    return searches


def peer_searches(fixtures: Fixtures,
                  total: int) -> dict[str, tuple[Contender, int]]:
    """The peers at threshold 0.5, each steered to its own index."""
    fixtures.db.run(f"""
        CREATE TABLE answers AS
        SELECT ARRAY(SELECT c.ctid FROM cols c WHERE {containing(0.5)}
                     ORDER BY 1) AS ctids FROM queries q;
        ANALYZE answers""")
    searches = {"floor": (fixtures.contender(FLOOR, total, "Tid Scan"), total)}
    if fixtures.postings_seconds:
        exact = sum(len(scores.reaching(0.5))
                    for scores in fixtures.truth.values())
        for name, (node, rival) in GROUPINGS.items():
            searches[name] = fixtures.contender(
                POSTINGS, exact, "Index Only Scan using posting_btree", node,
                **{rival: "off"}), exact
    if wanted("gin"):
        fixtures.need_gin()
        # IS TRUE keeps the recheck away from our own index.
        searches["GIN and recheck"] = fixtures.contender(
            count_rows(GIN + " IS TRUE"), total, "Index Scan on cols_gin",
            enable_seqscan="off"), total
    if fixtures.datasketch:
        fixtures.datasketch_index(0.5)
        search = partial(fixtures.datasketch.search, fixtures.corpus.query_ids, 0.5)
        searches["datasketch"] = lambda: search()[0], sum(map(len, search()[1].values()))
    return searches


def run(fixtures: Fixtures, targets: Targets) -> None:
    name, queries = fixtures.name, len(fixtures.corpus.query_ids)
    searches = our_searches(fixtures)
    searches |= peer_searches(fixtures, searches[OURS][1])
    best = best_of({search: contender
                    for search, (contender, _) in searches.items()}, rounds=7)
    print_table(f"{name}: searching, for one query (the peers: {OURS})",
                ["", "ms", "rows"],
                [[search, best[search] * 1000 / queries, total / queries]
                 for search, (_, total) in searches.items()])
    if fixtures.postings_seconds:
        best["postings table"] = min(best[grouping] for grouping in GROUPINGS)
    for peer, speedup in SPEEDUPS.get(name, {"postings table": 1}).items():
        targets.at_least(f"{name}: {peer} / search",
                         ratio(best.get(peer), best[OURS]), speedup)
    if name == "web":
        targets.at_most(f"{name}: search / floor",
                        best[OURS] / best["floor"], 1.5)
    targets.at_most(f"{name}: {BEST} / search", best[BEST] / best[OURS], 2)
