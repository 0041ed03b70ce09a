"""Real CSV files: does read_cells give what Python's csv does, and the report the rest?"""

import csv
import re
from collections.abc import Iterator
from dataclasses import astuple, dataclass
from pathlib import Path

from csv_corpora import unpack
from database import Database
from report import Targets, print_table

LEFT_OUT = re.compile(r"line \d+(?: and (\d+) more)?: .* was left out")


@dataclass
class Tally:
    files: int = 0
    rows: int = 0
    cells: int = 0
    left_out: int = 0
    unreported: int = 0
    different: int = 0


def python_rows(path: str, encoding: str, delimiter: str, first_line: int) -> Iterator[list[str]]:
    """Those from that line on. An empty line is no row."""
    codec = {"UTF8": "utf-8-sig", "WIN1252": "cp1252"}.get(encoding, encoding)
    with open(path, encoding=codec, newline="") as text:
        reader = csv.reader(text, delimiter=delimiter)
        yield from (row for row in reader if row and reader.line_num >= first_line)


def cells_of(db: Database, name: str) -> list[list[str]]:
    """A name that is too long for SQL ends in its column's number instead."""
    columns = []
    for column, number in db.rows("SELECT column_name, column_number FROM column_catalog"
                                  " WHERE table_name = %s ORDER BY 2", [name]):
        if len(column.encode()) > 63:
            column = column.encode()[:62 - len(str(number))].decode(errors="ignore") + f"_{number}"
        columns.append('"' + column.replace('"', '""').replace("%", "%%") + '" text')
    return [[cell or "" for cell in row]
            for row in db.rows(f"SELECT * FROM read_cells(%s) AS t ({', '.join(columns)})", [name])]


def compare(db: Database, name: str, tally: Tally) -> None:
    encoding, delimiter, header_line, notes = db.rows(
        "SELECT encoding, delimiter, header_line, warnings || notices FROM file_report()"
        " WHERE file_name = %s", [name])[0]
    ours = cells_of(db, name)
    matched = left_out = 0
    for row in python_rows(name, encoding, delimiter, header_line + 1):
        if matched < len(ours) and row + [""] * (len(ours[matched]) - len(row)) == ours[matched]:
            matched += 1
        else:
            left_out += 1
    reported = sum(1 + int(found[1] or 0) for note in notes if (found := LEFT_OUT.match(note)))
    has_title = header_line > 1 and any(f"above line {header_line}" in note for note in notes)
    above = sum(1 for _ in python_rows(name, encoding, delimiter, 1)) - matched - left_out
    tally.files += 1
    tally.rows += len(ours)
    tally.cells += sum(map(len, ours))
    tally.left_out += left_out + above - (header_line > 0)
    tally.unreported += abs(left_out - reported) + (above > 1 and not has_title)
    tally.different += len(ours) - matched


def cells(db: Database, targets: Targets) -> None:
    csv.field_size_limit(1 << 26)
    table = []
    for corpus in "trafford", "owid":
        folder: Path | None = unpack(corpus)
        tally = Tally()
        if folder:
            db.run("CALL sketch_directory(%s)", [str(folder)])
            for name, in db.rows("SELECT file_name FROM file_report() WHERE skipped IS NULL"
                                 " AND starts_with(file_name, %s)", [str(folder)]):
                compare(db, name, tally)
            table.append((corpus, *astuple(tally)))
        targets.at_most(f"{corpus}: rows with a cell that differs from Python's",
                        tally.different if folder else None, 0)
        targets.at_most(f"{corpus}: rows left out and not in the report",
                        tally.unreported if folder else None, 0)
    print_table("read_cells beside Python's csv",
                ["", "files", "rows", "cells", "rows left out", "unreported", "rows that differ"],
                table)
