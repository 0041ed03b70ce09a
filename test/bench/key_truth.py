"""Databases whose foreign keys are known and dropped, and the judge of an edge.

    for name in names("larger"):
        with sketched(name, unique_keys=False) as (db, truth):
            verdicts = [truth.judge(edge) for edge in graph(db)]

A key is wanted if it was declared, its source has values, and 95% of the
distinct ones obey it. An edge is right if it is wanted. It is wrong unless it
was declared, is in the archive's undeclared.tsv (which is model-labelled), or
follows from those by a chain or as a part of a key of several columns.
"""

import csv
import functools
import json
import os
import re
import subprocess
import tarfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

from psycopg2.extensions import quote_ident

from database import Database

# The first two are schemas.tar.xz. The samples are Sakila, Chinook, pg_catalog
# and catalog_schemas/.
GROUPS = ["larger", "spider", "samples"]
OBEYING = 0.95

Verdict = Literal["right", "wrong", "neither"]


class Edge(NamedTuple):
    from_schema: str
    from_table: str
    from_columns: tuple[str, ...]
    to_schema: str
    to_table: str
    to_columns: tuple[str, ...]

    @staticmethod
    def of(row: Sequence[Any]) -> "Edge":
        """From the six fields, with the pairs of columns put in one order."""
        from_columns, to_columns = zip(*sorted(zip(row[2], row[5], strict=True)))
        return Edge(row[0], row[1], from_columns, row[3], row[4], to_columns)

    def __str__(self) -> str:
        return (f"{self.from_table} ({', '.join(self.from_columns)}) -> "
                f"{self.to_table} ({', '.join(self.to_columns)})")


@dataclass
class Truth:
    wanted: set[Edge]
    # Every true join that is known, wanted or not.
    known: set[Edge]

    def judge(self, fields: Sequence[Any]) -> Verdict:
        """Takes an Edge, or its six fields with the columns in any order."""
        edge = Edge.of(fields)
        if edge in self.wanted:
            return "right"
        return "neither" if edge[3:] in self._reached(edge[:3]) else "wrong"

    def _reached(self, start: tuple[Any, ...]) -> set[tuple[Any, ...]]:
        """The (schema, table, columns) to which known joins lead from there."""
        reached: set[tuple[Any, ...]] = set()
        due = [start]
        while due:
            schema, table, columns = due.pop()
            for key in self.known:
                if key[:2] == (schema, table) and set(columns) <= set(key.from_columns):
                    target = dict(zip(key.from_columns, key.to_columns))
                    step = key.to_schema, key.to_table, tuple(target[name] for name in columns)
                    if step not in reached:
                        reached.add(step)
                        due.append(step)
        return reached


def names(group: str) -> list[str]:
    """The databases of a group, less those whose archive is not in DATA."""
    if group == "samples":
        return [*_samples(), "pg_catalog"]
    return sorted(file.removesuffix(".sql") for file in _archive("schemas")
                  if file.endswith(".sql") and file.startswith("spider_") == (group == "spider"))


@contextmanager
def restored(name: str, unique_keys: bool = True) -> Iterator[tuple[Database, Truth]]:
    """A session in the database, which has the extension and no foreign key.

    The database stays on the server, and later calls find it as it was left.
    "pg_catalog" is an empty one, whose system catalogs keep their unique keys.
    """
    database = f"{'keys' if unique_keys else 'nokeys'}_{name.lower()}"
    admin = Database("postgres")
    with closing(admin.connection):
        # The truth is the database's comment: written last, and in no table.
        note = admin.value("""SELECT (SELECT shobj_description(oid, 'pg_database')
                                      FROM pg_database WHERE datname = %s)""", [database])
        if note is None:
            admin.run(f"DROP DATABASE IF EXISTS {database}")
            admin.run(f"CREATE DATABASE {database} TEMPLATE template0 ENCODING 'UTF8'")
            note = json.dumps(_restore(name, database, unique_keys))
            admin.run(f"COMMENT ON DATABASE {database} IS %s", [note])
    db = Database(database)
    with closing(db.connection):
        db.run("CREATE EXTENSION IF NOT EXISTS lshensemble")
        yield db, Truth(*(set(map(Edge.of, edges)) for edges in json.loads(note)))


def variants(name: str) -> list[bool]:
    """With its unique keys, and if they can be dropped, without."""
    return [True] if name == "pg_catalog" else [True, False]


@contextmanager
def sketched(name: str, unique_keys: bool) -> Iterator[tuple[Database, Truth]]:
    with restored(name, unique_keys) as (db, truth):
        db.run("CALL sketch_tables(%s)", [[name] if name == "pg_catalog" else None])
        yield db, truth


def graph(db: Database, arguments: str = "") -> dict[Edge, float]:
    """The edges of join_graph(arguments), with their scores."""
    return {Edge.of([*row[:2], _columns(row[2]), *row[3:5], _columns(row[5])]): row[6]
            for row in db.rows(f"""
                SELECT from_schema, from_table, from_column, to_schema, to_table, to_column, score
                FROM join_graph({arguments})""")}


def _columns(name: str) -> list[str]:
    """The columns in a name such as: id, or (order_no, "Line")."""
    if not re.fullmatch(r"\(.+, .+\)", name):
        return [name]
    return next(csv.reader([name[1:-1]], skipinitialspace=True))


@functools.cache
def _archive(name: str) -> dict[str, str]:
    path = Path(os.environ.get("DATA", "../shared/data"), f"{name}.tar.xz")
    if not path.exists():
        print(f"{name}: skipped, for there is no {path}")
        return {}
    with tarfile.open(path) as tar:
        return {Path(member.name).name: file.read().decode("utf-8-sig")
                for member in tar if (file := tar.extractfile(member))}


def _samples() -> dict[str, str]:
    scripts = {}
    if files := _archive("databases"):
        scripts["Sakila"] = (files["postgres-sakila-schema.sql"]
                             + files["postgres-sakila-insert-data-using-copy.sql"])
        # Its script begins by making a database and connecting to it.
        scripts["Chinook"] = re.split(r"\\c chinook;?", files["Chinook_PostgreSql.sql"])[1]
    for path in sorted(Path(__file__).with_name("catalog_schemas").glob("*.sql")):
        scripts[path.stem] = path.read_text()
    return scripts


def _undeclared(name: str) -> list[Edge]:
    lines = _archive("schemas")["undeclared.tsv"].splitlines()
    return [Edge.of(["public", row["from_table"], row["from_columns"].split(","),
                     "public", row["to_table"], row["to_columns"].split(",")])
            for row in csv.DictReader(lines, delimiter="\t") if row["database"] == name]


DECLARED_KEYS = """
    SELECT (source).object_names[1], (source).object_names[2],
           ARRAY(SELECT (SELECT attname::text FROM pg_attribute
                         WHERE (attrelid, attnum) = (conrelid, k)) FROM unnest(conkey) k),
           (target).object_names[1], (target).object_names[2],
           ARRAY(SELECT (SELECT attname::text FROM pg_attribute
                         WHERE (attrelid, attnum) = (confrelid, k)) FROM unnest(confkey) k)
    FROM pg_constraint,
         pg_identify_object_as_address('pg_class'::regclass, conrelid, 0) source,
         pg_identify_object_as_address('pg_class'::regclass, confrelid, 0) target
    WHERE contype = 'f'"""

SYSTEM_KEYS = """
    SELECT 'pg_catalog', fktable::text, fkcols, 'pg_catalog', pktable::text, pkcols
    FROM pg_get_catalog_foreign_keys() WHERE NOT is_array"""

DROP_FOREIGN_KEYS = """
    SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname)
    FROM pg_constraint WHERE contype = 'f'"""

DROP_UNIQUE_KEYS = """
    SELECT coalesce('ALTER TABLE ' || indrelid::regclass || ' DROP CONSTRAINT '
                    || quote_ident(conname), 'DROP INDEX ' || indexrelid::regclass)
    FROM pg_index JOIN pg_class c ON c.oid = indrelid
    LEFT JOIN pg_constraint ON conindid = indexrelid
    WHERE indisunique AND c.relnamespace::regnamespace::text !~ '^pg_'"""


def _restore(name: str, database: str, unique_keys: bool) -> tuple[list[Edge], list[Edge]]:
    """Fills an empty database, and returns its wanted and its known joins."""
    db = Database(database)
    with closing(db.connection):
        if name == "pg_catalog":
            # So that what the extension and its catalog add is there for every scan.
            db.run("CREATE EXTENSION lshensemble; SELECT sketch_table('pg_am')")
            declared = list(map(Edge.of, db.rows(SYSTEM_KEYS)))
            return [key for key in declared if _is_obeyed(db, key, none=["0", "-"])], declared

        samples = _samples()
        script = samples[name] if name in samples else _archive("schemas")[f"{name}.sql"]
        subprocess.run(["psql", "-qX", "-v", "ON_ERROR_STOP=1", database], input=script.encode(),
                       stdout=subprocess.DEVNULL, check=True)
        db.run("ANALYZE")
        declared = list(map(Edge.of, db.rows(DECLARED_KEYS)))
        wanted = [key for key in declared if _is_obeyed(db, key, none=[])]
        for query in [DROP_FOREIGN_KEYS] + ([] if unique_keys else [DROP_UNIQUE_KEYS]):
            for statement, in db.rows(query):
                db.run(statement)
        return wanted, declared + ([] if name in samples else _undeclared(name))


def _is_obeyed(db: Database, key: Edge, none: list[str]) -> bool:
    """`none` lists the values that, like NULL, refer to nothing."""
    def sql(separator: str, parts: Sequence[str], prefix: str = "") -> str:
        return separator.join(prefix + quote_ident(part, db.cursor).replace("%", "%%")
                              for part in parts)

    columns = sql(", ", key.from_columns, "s.")
    return bool(db.value(f"""
        SELECT avg(EXISTS (SELECT FROM {sql(".", key[3:5])} t
                           WHERE ({sql(", ", key.to_columns, "t.")}) = ({columns}))::int) >= %s
        FROM (SELECT DISTINCT {columns} FROM {sql(".", key[:2])} s
              WHERE ROW({columns}) IS NOT NULL
                AND NOT ARRAY[{sql("::text, ", key.from_columns)}::text] && %s::text[]) s""",
                         [OBEYING, none]))
