"""The tables, indexes and peers that the sections share.

Each is made when a section first asks for it, so that a run of one section
pays only for what that section uses.
"""

from collections.abc import Callable
from contextlib import ExitStack
from functools import cached_property
from typing import Any

from corpus import Corpus
from database import check, fresh_database
from options import wanted
from peer_datasketch import Datasketch, start_datasketch
from release import release_server
from timing import Contender
from truth import Scores, exact_scores

THRESHOLDS = (0.5, 0.8, 0.9)
RELEASE = "1.1"
CREATE_INDEX = "CREATE INDEX {0}_lsh ON {0} USING lshensemble (sig)"
CREATE_GIN = "CREATE INDEX {0}_gin ON {0} USING gin (minhash_hashes(sig))"


def containing(threshold: float) -> str:
    return f"c.sig @> minhash_query(q.sig, {threshold})"


def count_rows(condition: str, table: str = "cols") -> str:
    """All queries in one statement, which fetches each row found."""
    return f"""SELECT sum((SELECT count(c.id) FROM {table} c
                           WHERE {condition})) FROM queries q"""


class Fixtures:
    def __init__(self, corpus: Corpus, cleanup: ExitStack) -> None:
        self.corpus = corpus
        self.db = corpus.db
        self.name = corpus.name
        self.cleanup = cleanup
        self.datasketch_built: dict[float, tuple[float, int]] = {}
        corpus.sketch()

    def contender(self, sql: str, expected: int, *plan: str,
                  **settings: str) -> Contender:
        """Times a statement, insisting on its plan and its one value."""
        def run() -> float:
            with self.db.settings(settings):
                self.db.require_plan(sql, *plan)
                seconds = self.db.seconds(sql)
                (value,), = self.db.cursor.fetchall()
            check(value == expected, f"{value}, not {expected}, from\n{sql}")
            return seconds
        return run

    def builder(self, create: str, index: str, **settings: str) -> Contender:
        """Times building an index on cols, and leaves it there."""
        def run() -> float:
            self.db.run(f"DROP INDEX IF EXISTS {index}")
            with self.db.settings(settings):
                return self.db.seconds(create.format("cols"))
        return run

    def _need(self, relation: str, make: Callable[[], Any]) -> None:
        if self.db.value("SELECT to_regclass(%s)", [relation]) is None:
            make()

    def need_index(self) -> None:
        self._need("cols_lsh", self.builder(CREATE_INDEX, "cols_lsh"))

    def need_gin(self) -> None:
        self._need("cols_gin", self.builder(CREATE_GIN, "cols_gin"))

    @cached_property
    def released(self) -> "Fixtures | None":
        """The same corpus, in a server that has the released version."""
        host = self.cleanup.enter_context(release_server(RELEASE)) if wanted("release") else None
        if host is None:
            return None
        db = self.cleanup.enter_context(fresh_database("bench", host))
        return Fixtures(Corpus(db, self.corpus.path), self.cleanup)

    @cached_property
    def stored_hashes(self) -> int:
        return int(self.db.value(
            "SELECT sum(cardinality(minhash_hashes(sig))) FROM cols"))

    @cached_property
    def truth(self) -> dict[int, Scores]:
        return exact_scores(self.corpus.columns, self.corpus.query_ids)

    @cached_property
    def postings_seconds(self) -> float | None:
        """Makes the postings table, and the queries' hashes for it."""
        if not wanted("postings"):
            return None
        seconds = self.db.seconds("""
            CREATE TABLE posting AS
            SELECT hashtextextended(item, 0) AS hash, id
            FROM corpus, unnest(items) item ORDER BY 1, 2;
            CREATE INDEX posting_btree ON posting (hash, id)""")
        self.db.run("""
            CREATE TABLE posting_queries AS
            SELECT id, ARRAY(SELECT hashtextextended(item, 0)
                             FROM unnest(items) item ORDER BY 1) AS hashes
            FROM corpus WHERE id IN (SELECT id FROM queries) ORDER BY id""")
        self.db.run("VACUUM ANALYZE posting, posting_queries")
        return seconds

    @cached_property
    def datasketch(self) -> Datasketch | None:
        if not wanted("datasketch"):
            return None
        peer = self.cleanup.enter_context(start_datasketch())
        if peer:
            peer.call("load", self.corpus.columns)
        return peer

    @cached_property
    def datasketch_sketching(self) -> float | None:
        """Has datasketch sketch the corpus. Returns the seconds."""
        return self.datasketch.call("sketch") if self.datasketch else None

    def datasketch_index(
            self, threshold: float) -> tuple[float, int] | tuple[None, None]:
        """Has it index them for a threshold. Returns seconds and bytes."""
        if self.datasketch is None or self.datasketch_sketching is None:
            return None, None
        if threshold not in self.datasketch_built:
            self.datasketch_built = {
                threshold: self.datasketch.call("build", [threshold])}
        return self.datasketch_built[threshold]
