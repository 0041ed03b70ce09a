"""Real CSV files: are their dialects found, which of them join, and do they load?"""

import os
import struct
import subprocess
from pathlib import Path

from database import Database, fresh_database
from release import release_server
from report import Targets, print_table

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", "pipe": "|", "space": " "}
QUOTES = {"doublequote": '"', "singlequote": "'"}


def unpack(name: str) -> Path | None:
    """Unpack a corpus where the server can read it."""
    archive = Path(os.environ["DATA"], f"{name}.tar.xz")
    if not archive.exists():
        print(f"\nskipped {name}: there is no {archive}")
        return None
    scratch = os.environ["SERVER_DIR"]
    with archive.open("rb") as packed:
        subprocess.run(["as-server", "tar", "-xJ", "-C", scratch], stdin=packed, check=True)
    return Path(scratch, name)


def dialects(db: Database, targets: Targets) -> None:
    folder = unpack("dialects")
    share = None
    if folder:
        answers = (folder / "answers.tsv").read_text(encoding="utf-8").splitlines()[1:]
        misses, quotes_right = [], 0
        for name, delimiter, quote in (line.split("\t") for line in answers):
            found = db.rows("SELECT delimiter, quote FROM minhash_csv_dialect(%s)",
                            [(folder / name).read_bytes()])[0]
            quotes_right += found[1] == QUOTES[quote]
            if found[0] != DELIMITERS[delimiter]:
                misses.append((name, delimiter, repr(found[0])))
        share = 1 - len(misses) / len(answers)
        print_table("dialects", ["files", "delimiter right", "quote right"],
                    [(len(answers), len(answers) - len(misses), quotes_right)])
        print_table("dialects: the misses", ["file", "delimiter", "found"], misses)
    targets.at_least("dialects: share of delimiters right", share, 0.97)


def trafford(db: Database, targets: Targets) -> None:
    folder = unpack("trafford")
    share = None
    if folder:
        first, again = (db.seconds("CALL sketch_csv_directory(%s)", [str(folder)])
                        for _ in range(2))
        files = list(folder.rglob("*.csv"))
        read, warned, columns = db.rows(
            "SELECT count(*), count(*) FILTER (WHERE warnings <> '{}'), sum(column_count)"
            " FROM csv_report() WHERE skipped IS NULL")[0]
        share = read / len(files)
        megabytes = sum(file.stat().st_size for file in files) / 1e6
        print_table("trafford", ["files", "MB", "read", "with warnings", "columns", "seconds",
                                 "seconds again"],
                    [(len(files), megabytes, read, warned, columns, first, again)])
        seconds = db.seconds("CREATE TABLE member AS SELECT * FROM join_families()")
        print_table(f"trafford: the leading families, found in {seconds:.1f} seconds",
                    ["family", "name", "files", "most values"],
                    db.rows("SELECT family, family_name, count(DISTINCT table_name),"
                            " max(distinct_values) FROM member"
                            " GROUP BY 1, 2 ORDER BY 1 LIMIT 15"))
    targets.at_least("trafford: share of files read", share, 1)


def differing_columns(db: Database, name: str) -> int:
    """Loads the file, and counts its columns whose signature is not the catalog's."""
    db.run("CALL load_file(%s, 'loaded')", [name])
    wrong = 0
    for column, stored in db.rows(
            """SELECT quote_ident(attname), signature::bytea FROM column_catalog
               LEFT JOIN pg_attribute ON (attrelid, attnum) = ('loaded'::regclass, column_number)
               WHERE table_name = %s""", [name]):
        # A signature starts with its version, its size and its max_size.
        size, max_size = struct.unpack_from("<xII", stored) if stored else (16, 16)
        found = db.value(f"SELECT minhash_agg({column}, {size}, {max_size})::bytea FROM loaded")
        wrong += (found and bytes(found)) != (stored and bytes(stored))
    db.run("DROP TABLE loaded")
    return wrong


def loading(db: Database, targets: Targets) -> None:
    table = []
    for corpus in "trafford", "owid":
        folder = unpack(corpus)
        wrong = None
        if folder:
            db.run("CALL sketch_directory(%s)", [str(folder)])
            files = db.rows("SELECT file_name, column_count FROM file_report()"
                            " WHERE row_count > 0 AND starts_with(file_name, %s)", [str(folder)])
            wrong = sum(differing_columns(db, name) for name, _ in files)
            table.append((corpus, len(files), sum(count for _, count in files), wrong))
        targets.at_most(f"{corpus}: loaded columns that differ from the catalog's", wrong, 0)
    print_table("load_file on each file that has rows", ["", "files", "columns", "differ"], table)


def signatures(db: Database, folder: Path) -> dict[str, list[tuple[str, str]]]:
    db.set("client_min_messages", "error")
    db.run("CALL sketch_directory(%s)", [str(folder)])
    return {name: columns for name, columns in db.rows(
        "SELECT table_name, array_agg(ARRAY[column_name, md5(signature::bytea)]"
        " ORDER BY column_number) FROM column_catalog WHERE column_name IS NOT NULL"
        " AND starts_with(table_name, %s) GROUP BY 1", [str(folder)])}


def unchanged(db: Database, targets: Targets) -> None:
    table = []
    with release_server("1.1") as host:
        for corpus in "trafford", "owid":
            folder = unpack(corpus) if host else None
            changed = None
            if folder:
                with fresh_database(corpus, host) as old:
                    before, now = signatures(old, folder), signatures(db, folder)
                changed = sum(now.get(name) != columns for name, columns in before.items())
                table.append((corpus, len(before), changed))
            targets.at_most(f"{corpus}: files with other signatures than in 1.1", changed, 0)
    print_table("Names and signatures beside release 1.1's", ["", "files", "differ"], table)
