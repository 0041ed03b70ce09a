"""make bench-csv: docs/benchmarks.md has the results."""

import csv_cells
import csv_corpora
import csv_duckdb
import csv_encodings
import csv_formats
import csv_speed
from database import fresh_database
from options import chosen
from report import Targets

SECTIONS = {
    "dialects": csv_corpora.dialects,
    "encodings": csv_encodings.encodings,
    "trafford": csv_corpora.trafford,
    "loading": csv_corpora.loading,
    "cells": csv_cells.cells,
    "unchanged": csv_corpora.unchanged,
    "duckdb": csv_duckdb.against_duckdb,
    "speed": csv_speed.against_release,
    "reading": csv_speed.against_copy,
    "gzip": csv_formats.gzipped,
    "workbook": csv_formats.workbook,
    "scale": csv_formats.scale,
    "sparse": csv_formats.sparse,
    "refusal": csv_formats.refusal,
}


def main() -> None:
    targets = Targets()
    for name in chosen(list(SECTIONS)):
        with fresh_database(name) as db:
            db.set("client_min_messages", "error")
            SECTIONS[name](db, targets)
    targets.print()


if __name__ == "__main__":
    main()
