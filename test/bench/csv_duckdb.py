"""Sketching a gigabyte of CSV, beside DuckDB's approximate counts of its distinct values."""

import os
import shutil
import subprocess
from functools import partial
from pathlib import Path
from statistics import median

from csv_formats import own_clock
from csv_speed import ROUNDS, SHAPES, sketch
from database import Database
from report import Targets, print_table
from scale_usage import watch
from timing import in_turns, median_ratio

MEGABYTES = int(os.environ.get("MEGABYTES", 1000))
TRIAL_ROWS = 1_000_000


def count_with_duckdb(file: Path) -> float:
    start = own_clock()
    subprocess.run(["duckdb", "-init", os.devnull, "-c", "SET threads = 1;"
                    f" SELECT approx_count_distinct(COLUMNS(*)) FROM read_csv('{file}')"],
                   check=True, capture_output=True)
    return own_clock() - start


def peak_megabytes(db: Database, file: Path, rows: int) -> float:
    session = Database(db.name)
    with watch(session) as usage:
        sketch(session, file, rows)
    session.connection.close()
    return usage.peak_memory / 1e6


def against_duckdb(db: Database, targets: Targets) -> None:
    if shutil.which("duckdb") is None:
        targets.at_most("sketching / DuckDB, which is not on PATH", None, 1)
        return
    table = []
    for name, shape in SHAPES.items():
        if shape.encoding != "UTF8":
            continue
        file = shape.write(db, TRIAL_ROWS)
        rows = MEGABYTES * 10**6 * TRIAL_ROWS // file.stat().st_size
        small = peak_megabytes(db, file, TRIAL_ROWS)
        shutil.rmtree(file.parent)

        file = shape.write(db, rows)
        large = peak_megabytes(db, file, rows)
        times = in_turns({"now": partial(sketch, db, file, rows),
                          "DuckDB": partial(count_with_duckdb, file)}, min(ROUNDS, 3))
        ratio = median_ratio(times["now"], times["DuckDB"])
        table.append((name, file.stat().st_size / 1e6, median(times["now"]),
                      median(times["DuckDB"]), ratio, small, large))
        targets.at_most(f"{name}: sketching / DuckDB", ratio, 1)
        targets.at_most(f"{name}: memory / that for a million rows", large / small, 1.5)
        shutil.rmtree(file.parent)
    print_table("Seconds to sketch one file", ["file", "MB", "now", "DuckDB", "ratio",
                                               "peak MB, a million rows", "peak MB"], table)
