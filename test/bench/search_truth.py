"""Real tables, which of their columns mean the same, and lakes that are cut from them.

A folder is a database of schemas.tar.xz or applications.tar.xz, owid or
trafford. A seeded draw holds a third of them out of fitting, and trafford too.

Two columns mean the same if they were cut from one column, if declared or
listed foreign keys connect them, if they are text under one telling name, or if
KINDS gives them one kind. KINDS and the lists are model-labelled.
"""

import csv
import functools
import io
import os
import random
import re
import subprocess
import tarfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from database import Database, fresh_database
from lake import directory_of

SEED = 2025
HELD_OUT = 1 / 3

# A table is cut up if it has so many rows and columns, and only so many are used.
LEAST_ROWS, MOST_ROWS = 60, 3000
LEAST_COLUMNS, MOST_COLUMNS = 3, 24
TABLES_OF_DATABASE, TABLES_OF_FILES = 8, 30
PIECES = 14

# Patterns for "table.column", in lower case. The first that fits a text column is its kind.
KINDS = {
    "country": r"\.entity$|\..*(countr|nationality|pais)|"
               r"(^|_)(countr(y|ies)|pais)[a-z_]*\.(.*name|.*code|.*iso.*|id|nome)$",
    "region": r"\..*(province|state_?(name|code)|state$)|"
              r"(states?|provinces?|regions?)(_name)?\.(.*name|.*code|abbreviation)$",
    "city": r"\..*(city|capital|town|locality)$|(^|_)cit(y|ies)\.name$",
    "language": r"\..*(lang|locale)|(lang|locale)[a-z_]*\.(.*name|.*code|iso.*)$",
    "currency": r"\..*currency|currenc[a-z_]*\.(.*name|.*code|symbol)$",
    "given name": r"\.(first_?name|name_?first|fname|given_?name)$",
    "surname": r"\.(last_?name|name_?last|lname|surname)$",
    "postcode": r"\..*(post_?code|postal_?code|zip)",
    "area code": r"\.((area|ward|lsoa|msoa|oa|la|geography)\d*[_ ]?(code|cd))$",
    "area name": r"\.((area|ward|lsoa|msoa|la)\d*[_ ]?(name|nm)?|geography)$",
}
BARE_NAME = re.compile(r"(id|name|code|label|title|description|value|type|status|key|identifier)$")
KEY_NAME = re.compile(r"(id|code|key|_no|number|zip|urn|_by|uid)$")
NUMBER = re.compile(r"[-+]?[\d.]+(e[-+]?\d+)?$")
DATE = re.compile(r"\d{4}-\d\d-\d\d")
STAND_IN = re.compile(r"[a-z]+_\d+(@.*)?$")

Naming = Literal["kept", "hidden", "mixed"]
Nature = Literal["text", "number key", "date", "measure"]


@dataclass(eq=False)
class Column:
    name: str
    cells: list[str]
    is_key: bool = False  # on either side of a foreign key, or a primary key
    is_real: bool = True  # it has values, and they were not replaced as personal
    kind: object = None
    nature: Nature = "measure"
    values: set[str] = field(default_factory=set)


@dataclass(eq=False)
class Table:
    folder: str
    name: str
    columns: dict[str, Column]


@dataclass(eq=False)
class Piece:
    """Some rows and columns of a table, as a file."""
    name: str
    table: Table
    columns: dict[str, Column]  # by their names in the file
    rows: list[int]

    def text(self) -> str:
        out = io.StringIO()
        csv.writer(out).writerows([list(self.columns), *(
            [column.cells[row] for column in self.columns.values()] for row in self.rows)])
        return out.getvalue()

    def values(self, name: str) -> set[str]:
        return {self.columns[name].cells[row] for row in self.rows} - {""}


@functools.cache
def archive(name: str) -> dict[str, str]:
    """The text of each file, or nothing if the archive is not in DATA."""
    path = Path(os.environ["DATA"], f"{name}.tar.xz")
    if not path.exists():
        return {}
    with tarfile.open(path) as packed:
        return {member.name.removeprefix("./"): content.read().decode("utf-8-sig", "replace")
                for member in packed if (content := packed.extractfile(member))}


def dumps() -> dict[str, str]:
    return {file.removesuffix(".sql"): text for name in ("schemas", "applications")
            for file, text in sorted(archive(name).items()) if file.endswith(".sql")}


def folders(held_out: bool) -> list[str]:
    names = [*dumps(), *(name for name in ("owid", "trafford") if archive(name))]
    return [name for name in names if held_out == (
        name == "trafford" or random.Random(f"{SEED} {name}").random() < HELD_OUT)]


def _names(listed: str) -> list[str]:
    return [name.strip(' "') for name in listed.split(",")]


def _links(folder: str, dump: str) -> Iterator[tuple[str, str, str, str]]:
    """Each foreign key's tables and lists of columns. A primary key refers to itself."""
    name = r'[^\s.]+\."?([^\s"(]+)"?'
    for table, own, target, other in re.findall(
            rf"ALTER TABLE (?:ONLY )?{name}\s+ADD CONSTRAINT \S+ (?:FOREIGN|PRIMARY) KEY "
            rf"\(([^)]*)\)(?: REFERENCES {name}\(([^)]*)\))?", dump):
        yield table, own, target or table, other or own
    for listing in "schemas", "applications":
        for line in archive(listing).get("undeclared.tsv", "").splitlines():
            if (row := line.split("\t"))[0] == folder:
                yield row[1], row[2], row[3], row[4]


def _read_dump(folder: str) -> list[Table]:
    dump = dumps()[folder]
    tables = {}
    for name, heading, body in re.findall(
            r'^COPY [^\s.]+\."?([^\s"]+)"? \((.*?)\) FROM stdin;\n(.*?)^\\\.$', dump, re.M | re.S):
        rows = [line.split("\t") for line in body.split("\n")[:-1]]
        tables[name] = Table(folder, name, {
            column: Column(column, ["" if row[i] == r"\N" else row[i][:200] for row in rows])
            for i, column in enumerate(_names(heading))})
    groups: dict[tuple[str, str], set[tuple[str, str]]] = {}
    for table, own, target, other in _links(folder, dump):
        for first, second in zip(_names(own), _names(other)):
            ends = (table, first), (target, second)
            group = set(ends).union(*(groups.get(end, ()) for end in ends))
            groups.update(dict.fromkeys(group, group))
    for (table, name), group in groups.items():
        if table in tables and (column := tables[table].columns.get(name)):
            column.is_key, column.kind = True, (folder, min(group))
    return list(tables.values())


def _read_files(folder: str) -> list[Table]:
    tables = []
    for path, text in sorted(archive(folder).items()):
        rows = list(csv.reader(io.StringIO(text, newline=""))) if path.endswith(".csv") else []
        if len(rows) > 1:
            tables.append(Table(folder, path, {
                name: Column(name, ["" if i >= len(row) or row[i] == "NA" else row[i].strip()
                                    for row in rows[1:]])
                for i, name in enumerate(rows[0]) if name}))
    return tables


def _label(table: Table, column: Column) -> None:
    name = column.name.lower()
    column.values = set(column.cells) - {""}
    some = [cell for cell in column.cells if cell][:200]
    column.is_real = 10 * sum(bool(STAND_IN.match(cell)) for cell in some) < len(some)
    if 2 * sum(bool(DATE.match(cell)) for cell in some) > len(some):
        column.nature, column.kind = "date", "date"
    elif 2 * sum(bool(NUMBER.match(cell)) for cell in some) <= len(some):
        column.nature = "text" if column.values - {"t", "f"} else "measure"
        column.kind = next((kind for kind, pattern in KINDS.items()
                            if re.search(pattern, f"{table.name.lower()}.{name}")), column.kind)
        if column.kind is None and not BARE_NAME.match(name):
            column.kind = re.sub(r"[\W_]", "", name)
    elif re.search(r"(^|_)year(id|key)?$", name):
        column.nature, column.kind = "date", "year"
    elif column.is_key or KEY_NAME.search(name):
        column.nature = "number key"
        if column.kind is None and not BARE_NAME.match(name):
            column.kind = table.folder, name
    if column.kind is None:
        column.kind = column


@functools.cache
def tables_of(folder: str) -> list[Table]:
    tables = _read_dump(folder) if folder in dumps() else _read_files(folder)
    for table in tables:
        for column in table.columns.values():
            _label(table, column)
    return tables


def joins(a: Column, b: Column) -> bool:
    """Whether they mean the same, and that is something to join on."""
    return a.kind == b.kind and "measure" not in (a.nature, b.nature)


def is_doubtful(a: Column, b: Column) -> bool:
    """The labels part them, but may well be wrong: a fit leaves such a pair out."""
    if a.kind == b.kind or a.nature != b.nature:
        return False
    if a.nature == "text":
        return 2 * len(a.values & b.values) >= max(min(len(a.values), len(b.values)), 10)
    return a.name == b.name and not BARE_NAME.match(a.name.lower())


def _usable(table: Table) -> list[Column]:
    return [column for column in table.columns.values()
            if column.is_real and 2 * column.cells.count("") < len(column.cells)][:MOST_COLUMNS]


def _originals(folder: str, taken: list[set[str]]) -> Iterator[Table]:
    """A few tables, none of which has most of its headings in common with one in `taken`."""
    tables = tables_of(folder)
    room = TABLES_OF_DATABASE if folder in dumps() else TABLES_OF_FILES
    for table in random.Random(f"{SEED} {folder}").sample(tables, len(tables)):
        columns = _usable(table)
        names = {column.name.lower() for column in columns}
        if (room and len(columns) >= LEAST_COLUMNS and len(columns[0].cells) >= LEAST_ROWS
                and all(len(names & other) < 0.7 * min(len(names), len(other)) for other in taken)):
            taken.append(names)
            room -= 1
            yield table


def _heading(rng: random.Random, table: Table, name: str, style: str) -> str:
    """As someone else might have named the column."""
    words = re.findall(r"[^\W_]+", name) or [name]
    if style == "foreign" or (style == "reworded" and rng.random() < 0.3):
        return "".join(rng.choice("bdfgklmnprtv") + rng.choice("aiou") for _ in range(4))
    if style == "kept":
        return name
    subject = re.findall(r"[^\W\d_]+", Path(table.name).stem) or ["item"]
    return " ".join(rng.choice([words, words[-1:], [subject[0], *words], [*words, subject[-1]],
                                [word[:4] for word in words], words[::-1]])).title()


def _cut(rng: random.Random, table: Table, naming: Naming) -> tuple[dict[str, Column], list[int]]:
    """A run of rows or a sample of them, and most columns, in half the cases in a new order."""
    columns = _usable(table)
    count = len(columns[0].cells)
    pool = sorted(random.Random(SEED).sample(range(count), min(count, MOST_ROWS)))
    size = max(int(len(pool) * 0.03 ** rng.random() * 0.8), 12)
    start = rng.randrange(len(pool) - size)
    rows = pool[start:start + size] if rng.random() < 0.5 else sorted(rng.sample(pool, size))
    kept = rng.sample(columns, max(round(len(columns) * rng.uniform(0.6, 1)), LEAST_COLUMNS))
    if rng.random() < 0.5:
        kept.sort(key=columns.index)
    names = random.Random(rng.random())
    style = naming if naming != "mixed" else names.choices(
        ["kept", "reworded", "foreign", "hidden"], [5, 2, 1, 2])[0]
    return {f"column_{place}" if style == "hidden" else _heading(names, table, column.name, style):
            column for place, column in enumerate(kept, 1)}, rows


def lake(names: Sequence[str], naming: Naming) -> list[Piece]:
    """The same pieces under any naming. Their files' names say nothing."""
    taken: list[set[str]] = []
    pieces = []
    for folder in names:
        for table in _originals(folder, taken):
            rng = random.Random(f"{SEED} {folder} {table.name}")
            pieces += [Piece(f"{rng.getrandbits(48):015}.csv", table, *_cut(rng, table, naming))
                       for _ in range(PIECES)]
    return pieces


@contextmanager
def restored(name: str) -> Iterator[Database]:
    with fresh_database("restored") as db:
        subprocess.run(["psql", "-Xq", "-d", db.name, "-o", "/dev/null"], input=dumps()[name],
                       text=True, check=True)
        db.run("CALL sketch_tables()")
        yield db


@contextmanager
def sketched(pieces: Sequence[Piece]) -> Iterator[tuple[Database, Path]]:
    with (fresh_database("pieces") as db,
          directory_of("pieces", ((piece.name, piece.text()) for piece in pieces)) as folder):
        db.run("""CALL sketch_directory(%s, options => '{"header_line": 1}')""", [str(folder)])
        db.run("VACUUM ANALYZE")
        yield db, folder
