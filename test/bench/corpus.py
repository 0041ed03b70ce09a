"""Finding a corpus, or generating one, and loading it with its queries."""

import functools
import lzma
import os
from pathlib import Path

from database import Database, check
from support import install_support

QUERIES = 1000
GENERATED = "generated"
GENERATED_COLUMNS = 30_000


def find_corpora(default: str) -> list[Path | None]:
    """The files that CORPUS names. None stands for the generated corpus.

    A name is a path, or else stands for NAME.tsv.xz in the directory DATA.
    """
    data = Path(os.environ.get("DATA", "../shared/data"))
    given = os.environ.get("CORPUS", "").split()
    found: list[Path | None] = []
    for name in given or default.split():
        path = Path(name) if Path(name).is_file() else data / f"{name}.tsv.xz"
        if name == GENERATED:
            found.append(None)
        elif path.is_file():
            found.append(path)
        else:
            check(not given, f"neither {name} nor {path} is a file")
            print(f"{name}: skipped, for there is no {path}")
    return found or [None]


class Corpus:
    """The table corpus(id, items), numbered from 0, and what is made of it."""

    def __init__(self, db: Database, path: Path | None) -> None:
        self.db = db
        self.path = path
        self.name = path.name.split(".")[0] if path else GENERATED
        # Uncompressed, as the peers get their values.
        db.run("""CREATE UNLOGGED TABLE corpus (
                      id int GENERATED ALWAYS AS IDENTITY (MINVALUE 0),
                      given_id int, items text[] NOT NULL);
                  ALTER TABLE corpus ALTER items SET STORAGE EXTERNAL""")
        if path:
            self._read(path)
        else:
            self._generate()
        db.run("VACUUM ANALYZE corpus (id)")
        self.count: int = db.value("SELECT count(*) FROM corpus")
        check(self.count > 0, f"{self.name} has no columns")
        self.query_ids = sorted({i * self.count // QUERIES
                                 for i in range(QUERIES)})

    def _read(self, path: Path) -> None:
        with lzma.open(path) if path.suffix == ".xz" else path.open("rb") as f:
            self.db.cursor.copy_expert(
                "COPY corpus (given_id, items) FROM STDIN", f, 1 << 20)

    def _generate(self) -> None:
        install_support(self.db)
        self.db.run("""INSERT INTO corpus (items)
                       SELECT bench_column(seed => 1, id => id, tail => 1,
                                           topics => 1000)::text[]
                       FROM generate_series(1, %s) id""", [GENERATED_COLUMNS])

    @functools.cached_property
    def columns(self) -> list[list[str]]:
        """Each column's values, by id."""
        return [items for items, in
                self.db.rows("SELECT items FROM corpus ORDER BY id")]

    def sketch(self, parameters: str = "") -> None:
        """Make cols(id, sig) and queries(id, sig), replacing any before.

        `parameters` follow the array in the call of minhash_of.
        """
        self.db.run(f"""
            DROP TABLE IF EXISTS cols, queries;
            CREATE TABLE cols AS
            SELECT id, minhash_of(items{parameters}) AS sig
            FROM corpus ORDER BY id;
            CREATE TABLE queries AS
            SELECT * FROM cols WHERE id = ANY (%s) ORDER BY id""",
                    [self.query_ids])
        self.db.run("VACUUM ANALYZE cols, queries")
