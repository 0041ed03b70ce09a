"""The methods that the paper's experiments compare, each run through SQL."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from answers import fetch_answers, unpack_ids
from corpus import Corpus
from database import check
from fixtures import containing
from support import install_support
from truth import Ids, Outcome, Scores, exact_scores, judge

# What follows the array in a call of minhash_of.
PAPER_BUDGET = "256 hashes"
DEFAULT_BUDGET = "default signatures"
BUDGETS = {PAPER_BUDGET: ", 256, 256", DEFAULT_BUDGET: ""}

PARTITIONS = {"MinHash LSH (1 partition)": 1, "8 partitions": 8,
              "16 partitions": 16, "32 partitions": 32}
ASYMMETRIC = "Asymmetric Minwise Hashing"
EXACT = "exact tuning (the default)"
DATASKETCH = "datasketch"

# Whatever the defaults are, the paper's method is a forest over equi-depth partitions.
FOREST = "partitioning = equi_depth, depth = 4, partitions = {}"

# What the index hands to the recheck, and what passes it.
CANDIDATES = "candidates"
ANSWERS = "answers"

Outcomes = dict[int, Outcome]

# The index searches as for @>, and the recheck rejects nothing.
CANDIDATE_OPERATOR = """
    CREATE OPERATOR @>? (LEFTARG = minhash, RIGHTARG = minhash_query,
                         FUNCTION = bench_accept);
    CREATE OPERATOR CLASS candidate_ops FOR TYPE minhash USING lshensemble
        AS OPERATOR 1 @>? (minhash, minhash_query)"""
BALANCED = {"lshensemble.tuning": "balanced", "enable_seqscan": "off"}

# Each column is filled up to the largest size from one list of values that
# occur nowhere else: rows of two fields, which no text equals.
PADDED = """
    CREATE UNLOGGED TABLE padded AS
    WITH members AS (SELECT * FROM cols JOIN sizes USING (id)
                     WHERE size <= {largest}),
    padding AS (SELECT {largest} - n AS size,
                       minhash_agg(ROW('pad', n), 256, 256)
                           OVER (ORDER BY n) AS sig
                FROM generate_series(1, {largest}) n)
    SELECT id, minhash_union(members.sig, padding.sig) AS sig
    FROM members LEFT JOIN padding USING (size) ORDER BY id"""


class Laboratory:
    """A corpus with its truth, sketched at one budget at a time."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus = corpus
        self.db = corpus.db
        self.truth = exact_scores(corpus.columns, corpus.query_ids)
        self.sizes = np.array([len(column) for column in corpus.columns])
        self.budget = ""
        self.estimates: dict[int, Scores] = {}
        install_support(self.db)
        self.db.run(CANDIDATE_OPERATOR)
        self.db.run("""CREATE TABLE sizes AS
                       SELECT id, cardinality(items) AS size FROM corpus;
                       ANALYZE sizes""")

    def use_budget(self, budget: str) -> None:
        """Sketch, and fetch every estimate above 0 through the index.

        A candidate passes the recheck exactly if its estimate reaches the
        threshold, so these give the answers of every run that follows.
        """
        self.budget = budget
        self.corpus.sketch(BUDGETS[budget])
        with self.index("cols", operator_class=""), \
                self.db.settings({"enable_seqscan": "off"}):
            rows = self.db.rows(f"""
                SELECT q.id, found.* FROM queries q, LATERAL (
                    SELECT string_agg(int4send(c.id), ''), string_agg(
                        float8send(minhash_containment(q.sig, c.sig)), '')
                    FROM cols c WHERE {containing(1e-9)}) found""")
            self.estimates = {
                query: Scores(unpack_ids(ids), np.frombuffer(
                    estimates or b"", ">f8").astype(np.float64))
                for query, ids, estimates in rows}
            with self.db.settings(BALANCED):
                rechecked = fetch_answers(self.db, containing(0.5), "_lsh")
        with self.index("cols"):
            for query, ids in self.candidates("cols", 0.5).items():
                check(set(self._recheck(query, ids, 0.5))
                      == set(rechecked[query]),
                      f"query {query}: @>? does not give the candidates of @>")

    @contextmanager
    def index(self, table: str, options: str = "",
              operator_class: str = "candidate_ops") -> Iterator[float]:
        """An index for the length of a with block. Yields its build time."""
        yield self.db.seconds(
            f"CREATE INDEX {table}_lsh ON {table} USING lshensemble"
            f" (sig {operator_class}) {options and f'WITH ({options})'}")
        self.db.run(f"DROP INDEX {table}_lsh")

    @contextmanager
    def padded(self, largest: int) -> Iterator[None]:
        """The indexed table `padded`: the columns up to a size, filled up."""
        self.db.run(PADDED.format(largest=largest))
        self.db.run("VACUUM ANALYZE padded")
        with self.index("padded", FOREST.format(1)):
            yield
        self.db.run("DROP TABLE padded")

    def candidates(self, table: str, threshold: float,
                   queries: str = "queries") -> dict[int, Ids]:
        with self.db.settings(BALANCED):
            return fetch_answers(
                self.db, f"c.sig @>? minhash_query(q.sig, {threshold})",
                "Index Cond", table, queries)

    def _recheck(self, query: int, ids: Ids, threshold: float) -> Ids:
        return ids[np.isin(ids, self.estimates[query].reaching(threshold))]

    def judge(self, found: dict[int, Ids], threshold: float,
              largest: int | None = None) -> Outcomes:
        """Hold what was found against the truth among columns up to a size."""
        def within(ids: Ids) -> Ids:
            return ids if largest is None else ids[self.sizes[ids] <= largest]
        return {query: judge(query, within(ids),
                             within(self.truth[query].reaching(threshold)))
                for query, ids in found.items()}

    def stages(self, candidates: dict[int, Ids], threshold: float,
               largest: int | None = None) -> dict[str, Outcomes]:
        """Judge candidates as they are, and after the recheck."""
        answers = {query: self._recheck(query, ids, threshold)
                   for query, ids in candidates.items()}
        return {CANDIDATES: self.judge(candidates, threshold, largest),
                ANSWERS: self.judge(answers, threshold, largest)}

    def exact_stages(self, queries: Sequence[int], threshold: float,
                     largest: int | None = None) -> dict[str, Outcomes]:
        """Exact tuning has no recheck: its candidates are its answers."""
        outcomes = self.judge({query: self.estimates[query].reaching(threshold)
                               for query in queries}, threshold, largest)
        return {CANDIDATES: outcomes, ANSWERS: outcomes}
