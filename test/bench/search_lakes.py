"""Searches in lakes that others have labelled, and families in a council's files."""

import csv
import functools
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from statistics import mean

from catalog_enrich import read_folder
from csv_corpora import unpack
from database import Database, fresh_database
from report import Cell, Targets, print_table
from search_split import PLACES, average_precision

FREYJA_PLACES = 7
WARD_CODE = re.compile(r"E05\d{6}$")


@functools.cache
def lakes() -> Path | None:
    """The archive has no folder of its own."""
    folder = unpack("lakes")
    return folder.parent if folder else None


def labels(path: Path) -> list[list[str]]:
    with path.open(encoding="utf-8", newline="") as text:
        return list(csv.reader(text, delimiter="\t"))[1:]


@contextmanager
def catalog_of(*paths: Path) -> Iterator[Database]:
    with fresh_database("lake") as db:
        db.run("CALL sketch_files(%s)", [list(map(str, paths))])
        db.run("VACUUM ANALYZE")
        yield db


def freyja(targets: Targets) -> None:
    """A copy is listed in its original's row, and takes a place here."""
    share = None
    if folder := lakes():
        wanted = defaultdict(set)
        for table, column, answer, _ in labels(folder / "freyja/joins.tsv"):
            wanted[table, column].add(answer)
        with catalog_of(folder / "freyja/tables") as db:
            found = {query: [Path(name).name for names, in db.rows(
                "SELECT table_name || copies FROM joinable_tables(%s, ARRAY[%s])", query)
                for name in names][:FREYJA_PLACES] for query in wanted}
        rows = [(table, len(names), len(wanted[table, column].intersection(names)))
                for (table, column), names in found.items()]
        print_table("freyja: the first seven answers", ["query", "shown", "right"], rows)
        share = mean(right / FREYJA_PLACES for _, _, right in rows)
    targets.at_least("freyja: right of seven joins", share, 0.9)


def autofj(targets: Targets) -> None:
    share = None
    if folder := lakes():
        keys = {folder / "fuzzy" / name: column for name, column, _
                in labels(folder / "fuzzy/keys.tsv") if name.startswith("autofj-")}
        missed = []
        with catalog_of(*(pair / "target.csv" for pair in keys)) as db:
            for pair, column in keys.items():
                source = str(pair / "source.csv")
                db.run("CALL sketch_directory(%s)", [source])
                first = db.value("SELECT (SELECT table_name FROM joinable_tables(%s, ARRAY[%s]) "
                                 "LIMIT 1)", [source, column])
                db.run("DELETE FROM column_catalog WHERE table_name = %s", [source])
                if first != str(pair / "target.csv"):
                    missed.append((pair.name, Path(first).parent.name if first else "nothing"))
        print_table(f"autofj: of {len(keys)} sources, those whose target is not first",
                    ["source", "first"], missed)
        share = 1 - len(missed) / len(keys)
    targets.at_least("autofj: a source's own target is first", share, 0.85)


def ugen(targets: Targets) -> None:
    rows: list[list[Cell]] = []
    for version, least in ("ugen-v1", 0.71), ("ugen-v2", 0.83):
        figures: list[float | None] = [None]
        if folder := lakes():
            truths = [{(query, answer) for query, answer in labels(folder / version / file)}
                      for file in ("unions-as-generated.tsv", "unions.tsv")]
            with catalog_of(folder / version / "tables") as db:
                found = {query: [Path(name).name for name, in db.rows(
                    """SELECT u.table_name
                       FROM (SELECT DISTINCT table_name FROM column_catalog
                             WHERE table_name = %s AND column_name IS NOT NULL) source,
                            unionable_tables(source.table_name, max_results => %s) u""",
                    [str(folder / version / "tables" / query), PLACES])]
                    for query in {query for query, _ in truths[0]}}
            figures = [mean(average_precision([(query, name) in truth for name in names])
                            for query, names in found.items()) for truth in truths]
            rows.append([version, len(found), *figures])
        targets.at_least(f"{version}: unions' mean average precision", figures[0], least)
    print_table("unionable_tables: mean average precision at 10",
                ["lake", "queries", "labels as generated", "as checked by the authors"], rows)


def wards(targets: Targets) -> None:
    """A column of ward codes is one in which most values have their form."""
    precision = recall = None
    if folder := unpack("trafford"):
        wanted = {(file, name) for file, columns in read_folder(folder).items()
                  for name, cells in columns.items() if (values := set(cells) - {"", "NA"})
                  and 2 * sum(bool(WARD_CODE.match(value)) for value in values) > len(values)}
        with catalog_of(folder) as db:
            family = {(file, name): number for number, file, name in db.rows(
                "SELECT family, table_name, column_name FROM join_families()")}
        counts = Counter(family.get(column) for column in wanted)
        number, right = counts.most_common(1)[0]
        precision, recall = right / list(family.values()).count(number), right / len(wanted)
        print_table("trafford: columns of ward codes", ["family", "of its columns", "ward codes"],
                    [(number or "none", list(family.values()).count(number), count)
                     for number, count in counts.most_common()])
    targets.at_least("trafford: the ward codes' family, precision", precision, 0.97)
    targets.at_least("trafford: the ward codes' family, recall", recall, 0.97)
