"""Databases whose foreign keys are known and dropped, and the judge of an edge.

    for name in names("larger"):
        with sketched(name, unique_keys=False) as (db, truth):
            verdicts = [truth.judge(edge) for edge in graph(db)]

A key is wanted if it was declared, its source has values, and 95% of the
distinct ones obey it. An edge is right if it is wanted. It is wrong unless it
was declared, is in the archive's undeclared.tsv (which is model-labelled), or
follows from those by a chain or as a part of a key of several columns.

Keys of empty columns are scored apart. All the declared ones are wanted, and an
edge is wrong if its columns are declared to refer elsewhere.
"""

import csv
import functools
import json
import os
import random
import re
import subprocess
import tarfile
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, NamedTuple

from psycopg2.extensions import quote_ident

from database import Database

# The first two are schemas.tar.xz. The samples are Sakila, Chinook, pg_catalog
# and catalog_schemas/.
GROUPS = ["larger", "spider", "samples", "applications", "names"]
OBEYING = 0.95

# Nothing is fitted to the databases of these groups, or designed on them.
ASIDE_GROUPS = ["applications_aside", "names_aside"]
ASIDE_SEED = 2
ASIDE_APPLICATIONS = 6
ASIDE_SHARE_OF_NAMES = 0.25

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
    declared: set[Edge]
    # The (schema, table, column) that have no value.
    empty: set[tuple[str, ...]]
    # For a schema without rows, what a rule of two lines finds.
    by_plain_rule: list[Edge] = field(default_factory=list)
    _ends: dict[Any, set[Any]] = field(default_factory=dict)

    def is_empty(self, edge: Edge) -> bool:
        return any((*edge[:2], column) in self.empty for column in edge.from_columns)

    @functools.cached_property
    def wanted_empty(self) -> set[Edge]:
        return set(filter(self.is_empty, self.declared))

    @functools.cached_property
    def _known_by_table(self) -> dict[tuple[str, str], list[Edge]]:
        keys: dict[tuple[str, str], list[Edge]] = {}
        for key in self.known:
            keys.setdefault(key[:2], []).append(key)
        return keys

    def is_contradicted(self, edge: Edge) -> bool:
        """Whether its columns are declared to refer, and not to its target."""
        return self.judge(edge) == "wrong" and any(
            key.from_columns == edge.from_columns and key in self.declared
            for key in self._known_by_table.get(edge[:2], []))

    def judge(self, fields: Sequence[Any]) -> Verdict:
        """Takes an Edge, or its six fields with the columns in any order."""
        edge = Edge.of(fields)
        if edge in self.wanted or edge in self.wanted_empty:
            return "right"
        if edge[:3] not in self._ends:
            self._ends[edge[:3]] = self._reached(edge[:3])
        return "neither" if edge[3:] in self._ends[edge[:3]] else "wrong"

    def _reached(self, start: tuple[Any, ...]) -> set[tuple[Any, ...]]:
        """The (schema, table, columns) to which known joins lead from there."""
        reached: set[tuple[Any, ...]] = set()
        due = [start]
        while due:
            schema, table, columns = due.pop()
            for key in self._known_by_table.get((schema, table), []):
                if set(columns) <= set(key.from_columns):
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
    if group.startswith(("applications", "names")):
        return [name for name in _applications(group.removesuffix("_aside"))
                if (application(name) in _set_aside()) == (group in ASIDE_GROUPS)]
    return sorted(file.removesuffix(".sql") for file in _archive("schemas")
                  if file.endswith(".sql") and file.startswith("spider_") == (group == "spider"))


def application(name: str) -> str:
    """One application may be in several archives, and is left out of all at once."""
    return name.removeprefix("names_").removesuffix("_cdm")


def _applications(archive: str) -> list[str]:
    return sorted(f"names_{row['database']}" if archive == "names" else row["name"]
                  for row in _table(archive, "SOURCES.tsv"))


@functools.cache
def _set_aside() -> set[str]:
    with_rows = _applications("applications")
    without = sorted({*map(application, _applications("names"))} - {*with_rows, *names("larger")})
    draw = random.Random(ASIDE_SEED)
    return {*draw.sample(with_rows, min(ASIDE_APPLICATIONS, len(with_rows))),
            *draw.sample(without, round(ASIDE_SHARE_OF_NAMES * len(_applications("names"))))}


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
        *keys, empty = json.loads(note)
        wanted, known, declared = (set(map(Edge.of, edges)) for edges in keys)
        yield db, Truth(wanted, known, declared, set(map(tuple, empty)), _by_plain_rule(name))


def variants(name: str) -> list[bool]:
    """With its unique keys, and for the tidy databases also without."""
    is_tidy = f"{name}.sql" in _archive("schemas") or name in _samples()
    return [True, False] if is_tidy else [True]


def known_half(name: str, truth: Truth) -> list[Edge]:
    """A seeded half of the declared keys."""
    return random.Random(name).sample(sorted(truth.declared), len(truth.declared) // 2)


@contextmanager
def decided(db: Database, confirmed: Sequence[Edge], rejected: Sequence[Edge]) -> Iterator[None]:
    """Decisions on those of one column hold until the end of the block."""
    def side(schema: str, table: str, columns: Sequence[str]) -> list[str]:
        return [f"{quote_ident(schema, db.cursor)}.{quote_ident(table, db.cursor)}", columns[0]]

    db.run("BEGIN")
    try:
        for function, edges in [("confirm_join", confirmed), ("reject_join", rejected)]:
            for edge in edges:
                if len(edge.from_columns) == 1 and edge[:3] != edge[3:]:
                    db.run(f"SELECT {function}(%s, %s, %s, %s)", side(*edge[:3]) + side(*edge[3:]))
        yield
    finally:
        db.run("ROLLBACK")


@contextmanager
def emptied(db: Database) -> Iterator[None]:
    """Until the end of the block, the tables have no rows and the catalog knows it."""
    db.run("BEGIN")
    try:
        tables = [name for name, in db.rows(SKETCHED_TABLES)]
        db.run(f"TRUNCATE {', '.join(tables)}")
        db.run("SELECT sketch_table(t) FROM unnest(%s::regclass[]) t", [tables])
        yield
    finally:
        db.run("ROLLBACK")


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


@functools.cache
def _table(archive: str, file: str) -> list[dict[str, str]]:
    return list(csv.DictReader(_archive(archive).get(file, "").splitlines(), delimiter="\t",
                               quoting=csv.QUOTE_NONE))


@functools.cache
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
    return [Edge.of(["public", row["from_table"], row["from_columns"].split(","),
                     "public", row["to_table"], row["to_columns"].split(",")])
            for archive in ["schemas", "applications"]
            for row in _table(archive, "undeclared.tsv") if row["database"] == name]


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

SKETCHED_TABLES = """
    SELECT DISTINCT format('%I.%I', schema_name, table_name) FROM column_catalog
    WHERE (SELECT relkind IN ('r', 'p') FROM pg_class
           WHERE oid = to_regclass(format('%I.%I', schema_name, table_name)))"""

DROP_FOREIGN_KEYS = """
    SELECT format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname)
    FROM pg_constraint WHERE contype = 'f'"""

DROP_UNIQUE_KEYS = """
    SELECT coalesce('ALTER TABLE ' || indrelid::regclass || ' DROP CONSTRAINT '
                    || quote_ident(conname), 'DROP INDEX ' || indexrelid::regclass)
    FROM pg_index JOIN pg_class c ON c.oid = indrelid
    LEFT JOIN pg_constraint ON conindid = indexrelid
    WHERE indisunique AND c.relnamespace::regnamespace::text !~ '^pg_'"""


COLUMNS = """
    SELECT table_schema::text, table_name::text, array_agg(column_name::text)
    FROM information_schema.columns JOIN information_schema.tables USING (table_schema, table_name)
    WHERE table_type = 'BASE TABLE' AND table_schema NOT IN ('pg_catalog', 'information_schema')
    GROUP BY 1, 2"""


def _empty_columns(db: Database) -> list[tuple[str, ...]]:
    empty: list[tuple[str, ...]] = []
    for schema, table, columns in db.rows(COLUMNS):
        counts = ", ".join(f"count({quote_ident(column, db.cursor)})" for column in columns)
        row, = db.rows(f"SELECT {counts} FROM {quote_ident(schema, db.cursor)}."
                       f"{quote_ident(table, db.cursor)}")
        empty += [(schema, table, column) for column, count in zip(columns, row) if count == 0]
    return empty


def _rows(name: str, file: str) -> list[dict[str, str]]:
    """Those of one schema in names.tar.xz, with names that PostgreSQL does not cut short."""
    return [{heading: re.sub("[^,]{64,}", lambda long: long[0][:40] + long[0][-23:], text)
             for heading, text in row.items()}
            for row in _table("names", file) if f"names_{row['database']}" == name]


def _by_plain_rule(name: str) -> list[Edge]:
    """A column is named after a table, or like the key of exactly one."""
    def stem(text: str) -> str:
        letters = re.sub(r"[\W_]", "", text.lower())
        return re.sub("(ies|y|s|es|e)$", "", re.sub("^id|id$", "", letters))

    if not name.startswith("names_"):
        return []
    keys = [row for row in _rows(name, "keys.tsv")
            if row["kind"] == "primary" and "," not in row["columns"]]
    by_table = {stem(key["table"]): key for key in keys}
    counts = Counter(key["columns"].lower() for key in keys)
    by_key = {key["columns"].lower(): key for key in keys if counts[key["columns"].lower()] == 1}
    return [Edge.of(["public", row["table"], [row["column"]],
                     "public", key["table"], [key["columns"]]])
            for row in _rows(name, "columns.tsv")
            if (key := by_table.get(stem(row["column"])) or by_key.get(row["column"].lower()))
            and key["table"] != row["table"]]


def _restore_names(db: Database, name: str) -> tuple[list[Any], ...]:
    """Makes the empty tables of a schema in names.tar.xz. A type that is unknown here is text."""
    def quoted(names: str) -> str:
        return ", ".join(quote_ident(part, db.cursor) for part in names.split(","))

    types = {name for name, in db.rows("SELECT format_type(oid, NULL) FROM pg_type")}
    tables: dict[str, list[str]] = {}
    for row in _rows(name, "columns.tsv"):
        tables.setdefault(row["table"], []).append(
            f"{quoted(row['column'])} {row['type'] if row['type'] in types else 'text'}"
            f"{' NOT NULL' if row['not_null'] == 't' else ''}")
    constraints = {"primary": "PRIMARY KEY", "unique": "UNIQUE"}
    for row in _rows(name, "keys.tsv"):
        # MySQL makes a plain index for each foreign key, which would give the answer away.
        if row["kind"] != "index":
            tables[row["table"]].append(f"{constraints[row['kind']]} ({quoted(row['columns'])})")
    for table, parts in tables.items():
        db.run(f"CREATE TABLE {quoted(table)} ({', '.join(parts)})")
    declared = [Edge.of(["public", row["table"], row["columns"].split(","),
                         "public", row["target_table"], row["target_columns"].split(",")])
                for row in _rows(name, "references.tsv")]
    return [], declared, declared, [("public", row["table"], row["column"])
                                    for row in _rows(name, "columns.tsv")]


def _restore(name: str, database: str, unique_keys: bool) -> tuple[list[Any], ...]:
    """Fills an empty database, and returns the fields of its Truth."""
    db = Database(database)
    with closing(db.connection):
        if name == "pg_catalog":
            # So that what the extension and its catalog add is there for every scan.
            db.run("CREATE EXTENSION lshensemble; SELECT sketch_table('pg_am')")
            declared = list(map(Edge.of, db.rows(SYSTEM_KEYS)))
            wanted = [key for key in declared if _is_obeyed(db, key, none=["0", "-"])]
            return wanted, declared, declared, []
        if name.startswith("names_"):
            return _restore_names(db, name)

        samples = _samples()
        script = (samples.get(name) or _archive("schemas").get(f"{name}.sql")
                  or _archive("applications")[f"{name}.sql"])
        subprocess.run(["psql", "-qX", "-v", "ON_ERROR_STOP=1", database], input=script.encode(),
                       stdout=subprocess.DEVNULL, check=True)
        db.run("ANALYZE")
        declared = list(map(Edge.of, db.rows(DECLARED_KEYS)))
        wanted = [key for key in declared if _is_obeyed(db, key, none=[])]
        for query in [DROP_FOREIGN_KEYS] + ([] if unique_keys else [DROP_UNIQUE_KEYS]):
            for statement, in db.rows(query):
                db.run(statement)
        return wanted, declared + _undeclared(name), declared, _empty_columns(db)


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
