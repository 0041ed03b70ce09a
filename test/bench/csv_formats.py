"""Archives, JSON and workbooks: their speed, their growth, and a refusal."""

import csv
import datetime
import gzip
import json
import os
import shutil
import subprocess
import time
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

import openpyxl

from csv_speed import ROUNDS, ROWS, SHAPES, sketch
from database import Database, check
from report import Targets, print_table
from scale_usage import watch
from timing import in_turns, median_ratio

NAMES = ["id", "name", "paid", "amount", "code"]
BOMB_BYTES = 1 << 30
MEMORY_CAP = 500_000_000


def records(count: int) -> Iterator[list[Any]]:
    for i in range(1, count + 1):
        yield [i, f"{['Müller', 'Smith, J', 'Renée', 'Okafor'][i % 4]} {i}",
               datetime.date(2015, 1, 1) + datetime.timedelta(i % 3650),
               i * 7919 % 10_000_000 / 100, f"{i % 99991:06}"]


def write_csv(file: Path, count: int) -> None:
    opener: Any = partial(gzip.open, compresslevel=1) if file.suffix == ".gz" else open
    with opener(file, "wt", encoding="utf-8", newline="") as out:
        writer = csv.writer(out)
        writer.writerow(NAMES)
        writer.writerows(records(count))


def write_json(file: Path, count: int) -> None:
    start, between, end = ("", "\n", "") if file.suffix == ".jsonl" else ("[", ",", "]")
    with file.open("w", encoding="utf-8") as out:
        for record in records(count):
            out.write((start if record[0] == 1 else between)
                      + json.dumps(dict(zip(NAMES, record)), default=str))
        out.write(end)


def write_workbook(file: Path, count: int) -> None:
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet()
    sheet.append(NAMES)
    for record in records(count):
        sheet.append(record)
    workbook.save(file)


WRITERS: dict[str, Callable[[Path, int], None]] = {
    "csv": write_csv, "csv.gz": write_csv, "jsonl": write_json, "json": write_json,
    "xlsx": write_workbook}


def new_file(extension: str, folder_name: str = "formats") -> Path:
    """A path alone in a new folder, which the server can read."""
    folder = Path(os.environ["SERVER_DIR"], folder_name)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(mode=0o755)
    return folder / f"file.{extension}"


def own_clock() -> float:
    """As Database.clock, for this process and its children."""
    if os.environ.get("CLOCK") != "cpu":
        return time.perf_counter()
    return sum(os.times()[:4])


def gunzip(file: Path) -> float:
    start = own_clock()
    subprocess.run(["gzip", "-dc", file], stdout=subprocess.DEVNULL, check=True)
    return own_clock() - start


def gzipped(db: Database, targets: Targets) -> None:
    plain = SHAPES["database export"].write(db, ROWS)
    packed = new_file("csv.gz")
    with packed.open("wb") as out:
        subprocess.run(["gzip", "-c", plain], stdout=out, check=True)
    times = in_turns({"gzip": partial(sketch, db, packed, ROWS),
                      "plain": partial(sketch, db, plain, ROWS),
                      "gzip -d": partial(gunzip, packed)}, ROUNDS)
    ratio = median_ratio(times["gzip"], [a + b for a, b in zip(times["plain"], times["gzip -d"])])
    print_table("Seconds for the database export", [*times, "ratio"],
                [[median(seconds) for seconds in times.values()] + [ratio]])
    targets.at_most("gzip / (plain + gzip -d)", ratio, 1)
    shutil.rmtree(plain.parent)


def read_with_openpyxl(file: Path, count: int) -> float:
    start = own_clock()
    workbook = openpyxl.load_workbook(file, read_only=True)
    rows = sum(1 for _ in workbook.active.iter_rows(values_only=True))
    workbook.close()
    check(rows == count + 1, "openpyxl lost rows")
    return own_clock() - start


def workbook(db: Database, targets: Targets) -> None:
    file, count = new_file("xlsx"), ROWS // 15
    write_workbook(file, count)
    times = in_turns({"sketching": partial(sketch, db, file, count),
                      "openpyxl": partial(read_with_openpyxl, file, count)}, ROUNDS)
    ratio = median_ratio(times["openpyxl"], times["sketching"])
    print_table(f"Seconds for a workbook of {count:,} rows", [*times, "ratio"],
                [[median(seconds) for seconds in times.values()] + [ratio]])
    targets.at_least("openpyxl, read only / sketching a workbook", ratio, 5)


def measure(db: Database, extension: str, count: int) -> tuple[float, float, float]:
    """The file's megabytes, the seconds, and a new session's peak megabytes."""
    file = new_file(extension)
    WRITERS[extension](file, count)
    session = Database(db.name)
    with watch(session) as usage:
        seconds = min(sketch(session, file, count) for _ in range(3))
    session.connection.close()
    return file.stat().st_size / 1e6, seconds, usage.peak_memory / 1e6


def scale(db: Database, targets: Targets) -> None:
    table = []
    for extension in WRITERS:
        small, large = (measure(db, extension, count) for count in (ROWS // 10, ROWS))
        table.append((extension, *small, *large))
        targets.at_most(f"ten times the {extension}: time", large[1] / small[1], 12)
        targets.at_most(f"ten times the {extension}: memory", large[2] / small[2], 1.5)
    print_table("Ten times the file", ["format", *["MB", "seconds", "peak memory, MB"] * 2], table)


def write_sparse(file: Path, count: int, columns: int) -> None:
    """Each row has an id, and a value in one of so many other columns."""
    if file.suffix == ".jsonl":
        file.write_text("".join(f'{{"id": {i}, "k{i % columns}": 1}}\n' for i in range(count)))
        return
    workbook = openpyxl.Workbook()
    workbook.active.append(["id"] + [f"k{i}" for i in range(columns)])
    for i in range(count):
        workbook.active.append({1: i, 2 + i % columns: 1})
    workbook.save(file)


def sparse(db: Database, targets: Targets) -> None:
    """Each column costs a row of the catalog, so that is taken off: the time for few rows."""
    table, columns, count = [], 10_000, ROWS // 3
    for extension in "jsonl", "xlsx":
        files = {}
        for name, size in {"narrow": (count, 1), "wide": (count + columns, columns),
                           "columns alone": (columns, columns)}.items():
            file = new_file(extension, name)
            write_sparse(file, *size)
            files[name] = partial(sketch, db, file, size[0])
        times = in_turns(files, ROUNDS)
        ratio = median_ratio([a - b for a, b in zip(times["wide"], times["columns alone"])],
                             times["narrow"])
        narrow, wide, alone = (median(times[name]) for name in files)
        table.append((extension, narrow, wide, alone, ratio))
        targets.at_most(f"{extension}: rows among {columns:,} columns / among 2", ratio, 3)
    print_table(f"Seconds for {count:,} rows of two cells", ["format", *times, "ratio"], table)


def write_bomb(file: Path) -> None:
    rows = b"1,2\n" * (1 << 18)
    if file.suffix == ".zip":
        with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive, \
                archive.open("rows.csv", "w") as member:
            for _ in range(BOMB_BYTES // len(rows)):
                member.write(rows)
    else:
        program = {".gz": "gzip", ".bz2": "bzip2", ".xz": "xz", ".zst": "zstd"}[file.suffix]
        stream = subprocess.run([program], input=rows * 8, capture_output=True, check=True).stdout
        file.write_bytes(stream * (BOMB_BYTES // len(rows) // 8))


def refusal(db: Database, targets: Targets) -> None:
    table = []
    for extension in "csv.gz", "csv.bz2", "csv.xz", "csv.zst", "zip":
        file = new_file(extension)
        write_bomb(file)
        session = Database(db.name)
        subprocess.run(["as-server", "prlimit", f"--pid={session.pid}", f"--data={MEMORY_CAP}"],
                       check=True)
        seconds = session.seconds("CALL sketch_directory(%s)", [str(file.parent)])
        reason = session.value("SELECT skipped FROM file_report()")
        check("past the limit" in (reason or ""), f"{file.name} was not refused")
        session.connection.close()
        table.append((extension, file.stat().st_size / 1e3, seconds))
        targets.at_most(f"seconds to refuse a gigabyte of {extension}", seconds, 2)
    print_table("Refusing an archive, with 500 MB of memory", ["format", "kB", "seconds"], table)
