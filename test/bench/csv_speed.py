"""Sketching a large CSV file: beside COPY, and at ten times the size."""

import os
import shutil
import subprocess
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from database import Database, check
from report import Targets, print_table
from scale_usage import watch
from timing import best_of

# Enough for the key's signature to reach max_size, and for ten times as many
# to pass 1 GB.
ROWS = int(os.environ.get("ROWS", 1_500_000))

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


def sketch(db: Database, file: Path, rows: int) -> float:
    db.run("DROP TABLE IF EXISTS column_catalog")
    seconds = db.seconds("CALL sketch_csv_directory(%s)", [str(file.parent)])
    check(db.rows("SELECT row_count, warnings FROM csv_report()") == [(rows, [])],
          "the file was not read whole and without a warning")
    return seconds


def copy(db: Database, shape: Shape, file: Path, as_text: bool) -> float:
    columns = ", ".join(f"c{n} {'text' if as_text else type_name}"
                        for n, (_, type_name) in enumerate(shape.columns))
    db.run(f"CREATE UNLOGGED TABLE loaded ({columns})")
    seconds = db.seconds(f"COPY loaded FROM {shape.copy_arguments(file)}")
    db.run("DROP TABLE loaded")
    return seconds


def against_copy(db: Database, targets: Targets) -> None:
    table = []
    for name, shape in SHAPES.items():
        file = shape.write(db, ROWS)
        best = best_of({"sketch": partial(sketch, db, file, ROWS),
                        "typed": partial(copy, db, shape, file, False),
                        "text": partial(copy, db, shape, file, True)}, rounds=3)
        ratio = best["sketch"] / min(best["typed"], best["text"])
        table.append((name, file.stat().st_size / 1e6, best["sketch"], best["typed"],
                      best["text"], ratio))
        targets.at_most(f"{name}: sketching / the faster COPY", ratio, 1.5)
        shutil.rmtree(file.parent)
    print_table("Seconds for one file",
                ["file", "MB", "sketching", "COPY, typed", "COPY, all text", "ratio"], table)


def scale(db: Database, targets: Targets) -> None:
    table = []
    for rows in ROWS, 10 * ROWS:
        file = SHAPES["database export"].write(db, rows)
        session = Database(db.name)
        with watch(session) as usage:
            seconds = min(sketch(session, file, rows) for _ in range(2))
        session.connection.close()
        table.append((rows, file.stat().st_size / 1e6, seconds, usage.peak_memory / 1e6))
        shutil.rmtree(file.parent)
    print_table("Ten times the file", ["rows", "MB", "seconds", "peak memory, MB"], table)
    small, large = table
    targets.at_most("ten times the file: time", large[2] / small[2], 12)
    targets.at_most("ten times the file: memory", large[3] / small[3], 1.5)
