"""Sketching a large CSV file: beside release 1.0 and COPY, and reading it back."""

import os
import shutil
import subprocess
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from statistics import median

from database import Database, check, fresh_database
from release import release_server
from report import Targets, print_table
from timing import in_turns, median_ratio

# Enough for the key's signature to reach max_size.
ROWS = int(os.environ.get("ROWS", 600_000))
ROUNDS = 5

DAY = "date '2015-01-01' + i % 3650"
AMOUNT = "(i::int8 * 7919 % 10000000 / 100.0)::numeric(12, 2)"
NAME = "(ARRAY['Müller', 'Smith, J', 'Renée', 'Okafor'])[i % 4 + 1] || ' ' || i % 50021"
POSTCODE = "'M' || i % 99 || ' ' || i % 7 || 'AB'"


@dataclass
class Shape:
    """A kind of file: each column's expression, and the type COPY loads it as."""

    columns: list[tuple[str, str]]
    encoding: str = "UTF8"

    def write(self, db: Database, rows: int) -> Path:
        """Write the file, alone in a new folder."""
        folder = Path(os.environ["SERVER_DIR"], f"rows_{rows}")
        subprocess.run(["as-server", "mkdir", folder], check=True)
        select = ", ".join(f"{sql} AS c{n}" for n, (sql, _) in enumerate(self.columns))
        db.run(f"COPY (SELECT {select} FROM (SELECT generate_series(1, {rows})) s (i))"
               f" TO {self.copy_arguments(folder / 'file.csv')}")
        return folder / "file.csv"

    def definitions(self, as_text: bool) -> str:
        return ", ".join(f"c{n} {'text' if as_text else type_name}"
                         for n, (_, type_name) in enumerate(self.columns))

    def copy_arguments(self, file: Path) -> str:
        return f"'{file}' (FORMAT csv, HEADER, ENCODING '{self.encoding}')"


SHAPES = {
    "database export": Shape([
        ("i", "int"), (NAME, "text"), (DAY, "date"), (AMOUNT, "numeric"),
        ("lpad((i % 99991)::text, 6, '0')", "text"), (POSTCODE, "text"),
        ("md5(i::text)", "text")]),
    "British spreadsheet": Shape([
        ("i", "int"), (NAME, "text"), (f"to_char({DAY}, 'DD/MM/YYYY')", "text"),
        (f"'£' || to_char({AMOUNT}, 'FM999,990.00')", "text"), (POSTCODE, "text")], "WIN1252"),
    # The order of its dates, and the kind of its last column, show only far down.
    "American ledger": Shape([
        ("i", "int"), ("to_char(date '2015-01-01' + i / 1000, 'FMMM/FMDD/YYYY')", "date"),
        (NAME, "text"), (f"'$' || to_char({AMOUNT}, 'FM999,990.00')", "text"),
        ("CASE WHEN i > 100000 THEN i % 977 END", "int")]),
    "small integers": Shape([("i", "int")] + [(f"i % {n * n + 7}", "int") for n in range(15)]),
    "long text": Shape([("i", "int"), ("repeat(left(md5(i::text), 7) || ' ', 20)", "text")]),
}


def sketch(db: Database, file: Path, rows: int, procedure: str = "sketch_directory") -> float:
    db.run("DROP TABLE IF EXISTS column_catalog")
    seconds = db.seconds(f"CALL {procedure}(%s)", [str(file.parent)])
    (count, warnings), = db.rows("SELECT row_count, warnings FROM csv_report()")
    check(count == rows and all("read as WIN1252;" in warning for warning in warnings),
          f"{file.name} was not read whole and rightly")
    return seconds


def copy(db: Database, shape: Shape, file: Path, as_text: bool) -> float:
    db.run(f"CREATE UNLOGGED TABLE loaded ({shape.definitions(as_text)})")
    seconds = db.seconds(f"COPY loaded FROM {shape.copy_arguments(file)}")
    db.run("DROP TABLE loaded")
    return seconds


def read(db: Database, shape: Shape, file: Path, as_text: bool) -> float:
    seconds = db.seconds(f"SELECT count(*) FROM read_file(%s) AS t ({shape.definitions(as_text)})",
                         [str(file)])
    check(db.cursor.fetchall() == [(ROWS,)], "read_file lost rows")
    return seconds


def against_release(db: Database, targets: Targets) -> None:
    table = []
    with release_server("1.0") as host, ExitStack() as stack:
        if host is None:
            targets.at_most("sketching / release 1.0's", None, 1)
            return
        old = stack.enter_context(fresh_database("old", host))
        for name, shape in SHAPES.items():
            file = shape.write(db, ROWS)
            times = in_turns({"now": partial(sketch, db, file, ROWS),
                              "1.0": partial(sketch, old, file, ROWS, "sketch_csv_directory")},
                             ROUNDS)
            ratio = median_ratio(times["now"], times["1.0"])
            table.append((name, file.stat().st_size / 1e6, median(times["now"]),
                          median(times["1.0"]), ratio))
            targets.at_most(f"{name}: sketching / release 1.0's", ratio, 1)
            shutil.rmtree(file.parent)
    print_table("Seconds to sketch one file", ["file", "MB", "now", "release 1.0", "ratio"], table)


def against_copy(db: Database, targets: Targets) -> None:
    table = []
    for name, shape in SHAPES.items():
        file = shape.write(db, ROWS)
        sketch(db, file, ROWS)
        for columns, as_text in ("typed", False), ("text", True):
            times = in_turns({"read": partial(read, db, shape, file, as_text),
                              "copy": partial(copy, db, shape, file, as_text)}, ROUNDS)
            ratio = median_ratio(times["read"], times["copy"])
            table.append((name, columns, median(times["read"]), median(times["copy"]), ratio))
            targets.at_most(f"{name}, {columns}: read_file / COPY", ratio, 1.5)
        shutil.rmtree(file.parent)
    print_table("Seconds to read one file", ["file", "columns", "read_file", "COPY", "ratio"],
                table)
