"""Generated tables and files that are named, and refer to one another, as real ones do."""

import io
import os
import random
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from database import Database

ROWS = 30
AREAS = 33
DEPARTMENTS = ["sales", "billing", "stock", "staff", "claims", "survey", "fleet"]
SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprtv" for vowel in "aeiou"]
ENDINGS = ["er", "ment", "al", "ion", "ant"]

COLUMNS = 20
STATES = ["open", "closed", "pending", "void", "held", "sent", "paid", "late"]

# The SQL type and the values, by name.
Columns = dict[str, tuple[str, Sequence[object]]]


def source_name(number: int) -> str:
    """A department that many share, and a word of its own, such as stock_rudovament."""
    words = len(SYLLABLES) ** 3
    word = number * 104729 % words
    stem = "".join(SYLLABLES[word // len(SYLLABLES) ** place % len(SYLLABLES)]
                   for place in range(3 + number // words))
    return f"{DEPARTMENTS[number % len(DEPARTMENTS)]}_{stem}{ENDINGS[number % len(ENDINGS)]}"


def source_columns(number: int, same_labels: bool) -> Columns:
    """Each source but the first refers by id and by code to an earlier one.

    All have the labels area_code, area_name and status: the same sets, or else
    subsets that differ.
    """
    rng = random.Random(number)
    name, parent = source_name(number), source_name(max(number - 1, 0) // 3)
    ids = range(1, ROWS + 1)
    parents = rng.choices(ids, k=ROWS)
    areas = range(ROWS) if same_labels else rng.sample(range(AREAS), ROWS)
    states = STATES if same_labels else rng.sample(STATES, len(STATES) - 1)

    def below(limit: int) -> list[int]:
        return rng.choices(range(1, limit), k=ROWS)

    return {
        "id": ("int PRIMARY KEY", ids),
        f"{name}_code": ("text UNIQUE", [f"{name}-{i}" for i in ids]),
        f"{parent}_id": ("int", parents),
        f"{parent}_ref": ("text", [f"{parent}-{i}" for i in parents]),
        "area_code": ("text", [f"E090000{area:02}" for area in areas]),
        "area_name": ("text", [f"Borough of {SYLLABLES[area]}ton" for area in areas]),
        "status": ("text", [states[i % len(states)] for i in ids]),
        "title": ("text", [f"{name} no. {i}" for i in ids]),
        "contact": ("text", [f"user{n}@{name}.example" for n in below(50)]),
        "token": ("text", [f"x{n:x}" for n in below(2**60)]),
        "quantity": ("int", below(100)),
        "views": ("int", below(5000)),
        "size": ("int", below(10**6)),
        "year": ("int", [2000 + n for n in below(25)]),
        "price": ("numeric", [n / 100 for n in below(50_000)]),
        "weight": ("float8", [n / 1000 for n in below(10**6)]),
        "share": ("float8", [n / 10_000 for n in below(10_000)]),
        "active": ("bool", [n == 1 for n in below(3)]),
        "day": ("date", [f"202{n % 5}-{1 + n % 12:02}-{1 + n % 28:02}" for n in below(420)]),
        "note": ("text", [f"checked for {name}" for _ in ids]),
    }


def as_csv(columns: Columns) -> str:
    rows = zip(*(map(str, values) for _, values in columns.values()))
    return "".join(",".join(row) + "\n" for row in [list(columns), *rows])


def create_table(db: Database, name: str, columns: Columns) -> None:
    definitions = ", ".join(f"{column} {kind}" for column, (kind, _) in columns.items())
    db.run(f"CREATE TABLE {name} ({definitions})")
    db.cursor.copy_expert(f"COPY {name} FROM STDIN (FORMAT csv, HEADER)",
                          io.StringIO(as_csv(columns)))


@contextmanager
def directory_of(name: str, files: Iterable[tuple[str, str]]) -> Iterator[Path]:
    """A directory that the server can read, with these paths and contents."""
    directory = Path(os.environ["SERVER_DIR"], name)
    mask = os.umask(0o022)
    for path, content in files:
        (directory / path).parent.mkdir(parents=True, exist_ok=True)
        (directory / path).write_text(content)
    os.umask(mask)
    yield directory
    shutil.rmtree(directory)


def fill_catalog(db: Database, files: int, tables: int, same_labels: bool) -> float:
    """Generates and sketches the sources, and returns the seconds of sketching.

    The tables are the first sources, and the files the rest.
    """
    seconds = 0.0
    if files:
        contents = ((f"{DEPARTMENTS[n % len(DEPARTMENTS)]}/{source_name(n)}.csv",
                     as_csv(source_columns(n, same_labels)))
                    for n in range(tables, tables + files))
        with directory_of(db.name, contents) as directory:
            seconds += db.seconds("CALL sketch_csv_directory(%s)", [str(directory)])
    for n in range(tables):
        create_table(db, source_name(n), source_columns(n, same_labels))
    seconds += db.seconds("CALL sketch_tables()")
    db.run("VACUUM ANALYZE")
    return seconds
