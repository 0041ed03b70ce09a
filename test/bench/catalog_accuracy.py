"""Precision and recall of join_graph() against a database's declared foreign keys."""

import os
import re
import subprocess
import tarfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from database import Database, fresh_database

# The table and column that refer, and those referred to.
Edge = tuple[str, ...]

DECLARED_KEYS = """
    SELECT conrelid::regclass::text, conname, confrelid::regclass::text,
           ARRAY(SELECT attname::text FROM unnest(conkey) k
                 JOIN pg_attribute ON attrelid = conrelid AND attnum = k),
           ARRAY(SELECT attname::text FROM unnest(confkey) k
                 JOIN pg_attribute ON attrelid = confrelid AND attnum = k)
    FROM pg_constraint WHERE contype = 'f'"""

CATALOG_KEYS = """
    SELECT fktable::text, fkcols, pktable::text, pkcols
    FROM pg_get_catalog_foreign_keys() WHERE NOT is_array"""

GRAPH = """
    SELECT format('%I.%I', from_schema, from_table)::regclass::text, from_column,
           format('%I.%I', to_schema, to_table)::regclass::text, to_column
    FROM join_graph()"""


@dataclass
class Accuracy:
    truth: set[Edge]
    found: set[Edge]

    def precision(self) -> float:
        return len(self.truth & self.found) / max(len(self.found), 1)

    def recall(self) -> float:
        return len(self.truth & self.found) / len(self.truth)

    def mistakes(self) -> Iterator[str]:
        for label, edges in (("missed", self.truth - self.found),
                             ("extra", self.found - self.truth)):
            for edge in sorted(edges):
                yield "{} {}.{} -> {}.{}".format(label, *edge)


def edge_with_values(db: Database, table: str, columns: list[str],
                     target: str, target_columns: list[str]) -> set[Edge]:
    """The edge, unless its columns hold only NULL and 0, which refer to nothing."""
    quoted = [db.value("SELECT quote_ident(%s)", [column]) for column in columns]
    used = " AND ".join(f"{column}::text NOT IN ('0', '-')" for column in quoted)
    if not db.value(f"SELECT EXISTS (SELECT FROM {table} WHERE {used})"):
        return set()
    names = db.rows("SELECT lshensemble_key_name(%s), lshensemble_key_name(%s)",
                    [columns, target_columns])[0]
    return {(table, names[0], target, names[1])}


def of_script(script: str, keep_unique_keys: bool = True) -> Accuracy:
    """Load a database, drop its foreign keys, and look for them."""
    with fresh_database("sample") as db:
        subprocess.run(["psql", "-qX", "-v", "ON_ERROR_STOP=1", db.name], input=script.encode(),
                       stdout=subprocess.DEVNULL, check=True)
        truth: set[Edge] = set()
        for table, name, target, columns, target_columns in db.rows(DECLARED_KEYS):
            truth |= edge_with_values(db, table, columns, target, target_columns)
            db.run(f'ALTER TABLE {table} DROP CONSTRAINT "{name}"')
        if not keep_unique_keys:
            db.run(DROP_UNIQUE_KEYS)
        db.run("CALL sketch_tables()")
        return Accuracy(truth, set(db.rows(GRAPH)))


DROP_UNIQUE_KEYS = """
    DO $$DECLARE statement text; BEGIN
    FOR statement IN
        SELECT coalesce('ALTER TABLE ' || indrelid::regclass || ' DROP CONSTRAINT '
                        || quote_ident(conname), 'DROP INDEX ' || indexrelid::regclass)
        FROM pg_index JOIN pg_class c ON c.oid = indrelid
        LEFT JOIN pg_constraint ON conindid = indexrelid
        WHERE indisunique AND c.relnamespace::regnamespace::text !~ '^pg_'
    LOOP EXECUTE statement; END LOOP; END$$"""


def of_pg_catalog() -> Accuracy:
    with fresh_database("sample") as db:
        # So that what the catalog table adds to pg_catalog is there for every scan.
        db.run("SELECT sketch_table('pg_am')")
        db.run("CALL sketch_tables('{pg_catalog}')")
        truth: set[Edge] = set()
        for key in db.rows(CATALOG_KEYS):
            truth |= edge_with_values(db, *key)
        return Accuracy(truth, set(db.rows(GRAPH)))


def sample_scripts() -> dict[str, str]:
    """The scripts that load Sakila and Chinook; none if they are not in DATA."""
    archive = Path(os.environ.get("DATA", ""), "databases.tar.xz")
    if not archive.exists():
        print(f"skipped Sakila and Chinook: there is no {archive}")
        return {}
    with tarfile.open(archive) as tar:
        def read(name: str) -> str:
            member = next(m for m in tar.getmembers() if m.name.endswith(name))
            file = tar.extractfile(member)
            assert file is not None
            return file.read().decode("utf-8-sig")

        return {
            "Sakila": read("sakila-schema.sql") + read("sakila-insert-data-using-copy.sql"),
            # Its script begins by making a database and connecting to it.
            "Chinook": re.split(r"\\c chinook;?", read("Chinook_PostgreSql.sql"))[1],
        }
