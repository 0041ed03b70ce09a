"""make bench-csv: docs/benchmarks.md has the results."""

import csv_corpora
import csv_formats
import csv_speed
from database import fresh_database
from options import chosen
from report import Targets

SECTIONS = {
    "dialects": csv_corpora.dialects,
    "trafford": csv_corpora.trafford,
    "loading": csv_corpora.loading,
    "speed": csv_speed.against_release,
    "reading": csv_speed.against_copy,
    "gzip": csv_formats.gzipped,
    "workbook": csv_formats.workbook,
    "scale": csv_formats.scale,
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
