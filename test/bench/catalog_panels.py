"""joinable_tables among thousands of generated files, against reading them all."""

import random
from collections.abc import Iterator
from functools import partial
from statistics import median

from catalog_enrich import loose_growth
from database import Database, check, fresh_database
from lake import SYLLABLES, directory_of, source_name
from options import numbers
from report import Targets, print_table
from timing import in_turns, median_ratio

# The share of the files that are about countries.  The rest are about other things.
OF_COUNTRIES = 0.1
SUBJECTS = 200
KEYS = 10

READ_ALL = """
    SELECT sum(n) FROM column_catalog, LATERAL (
        SELECT count(*) AS n FROM read_file(table_name) AS t (name text, year bigint)) file
    WHERE column_number = 1 AND source_kind = 'file'"""


def names_of(subject: int) -> list[str]:
    rng = random.Random(subject)
    return [" ".join("".join(rng.choices(SYLLABLES, k=3)).title() for _ in range(rng.randint(1, 2)))
            for _ in range(200)]


def panel(number: int, subjects: list[list[str]]) -> str:
    """Some of a subject's names over some years, with gaps, and a few measures.

    As in published data, most files have the first names and the last years.  One in
    five has several rows for each, and one in ten is in capitals.
    """
    rng = random.Random(number)
    names = subjects[0] if rng.random() < OF_COUNTRIES else rng.choice(subjects[1:])
    names = [name for name in names[:rng.choice([10, 30, 60, 200])] if rng.random() < 0.97]
    if rng.random() < 0.1:
        names = [name.upper() for name in names]
    last = 2024 - int(rng.expovariate(0.3))
    years = range(last - rng.choice([1, 3, 10, 10, 20, 30]) + 1, last + 1)
    filled = rng.choice([1, 1, 0.95, 0.7, 0.4])
    repeats = rng.choice([1, 1, 1, 1, 3])
    measures = list(map(source_name, rng.sample(range(10**4), 1 + int(rng.expovariate(0.4)))))
    rows = (",".join([name, str(year), *(f"{rng.random() * 1000:.2f}" for _ in measures)])
            for name in names for year in years if rng.random() < filled for _ in range(repeats))
    return "\n".join([",".join(["name", "year", *measures]), *rows, ""])


def files_of(count: int) -> Iterator[tuple[str, str]]:
    subjects = [names_of(subject) for subject in range(SUBJECTS)]
    return ((f"{n % 100}/{source_name(n)}.csv", panel(n, subjects)) for n in range(count))


def best_ten(db: Database) -> float:
    """The mean over the keys."""
    start = db.clock()
    for number in range(KEYS):
        check(db.value("""SELECT count(*) FILTER (WHERE verified)
                          FROM joinable_tables(%s, '{country, year}', max_results => 10)""",
                       [f"mine{number}"]) == 10, "a key has fewer than ten verified answers")
    return (db.clock() - start) / KEYS


def run(targets: Targets) -> None:
    count = numbers("FILES", "10000")[0]
    with fresh_database("panels") as db, directory_of("panels", files_of(count)) as folder:
        megabytes = sum(file.stat().st_size for file in folder.rglob("*.csv")) / 1e6
        sketching = db.seconds("CALL sketch_directory(%s)", [str(folder)])
        growth = loose_growth(db)
        rng = random.Random(1)
        for number in range(KEYS):
            db.run(f"""CREATE TABLE mine{number} AS SELECT country, year, random() AS score
                       FROM unnest(%s) country, generate_series(%s, 2020) year""",
                   [rng.sample(names_of(0)[:60], rng.choice([5, 20, 50])), rng.randint(2010, 2019)])
        db.run("CALL sketch_tables()")
        db.run("VACUUM ANALYZE")
        times = in_turns({"best": partial(best_ten, db),
                          "all": partial(db.seconds, READ_ALL)}, rounds=3)
        holding = db.value("SELECT count(*) FROM joinable_tables('mine0', '{country, year}',"
                           " 0.8, max_results => NULL)")
    print_table(f"{count:,} files of (name, year), in seconds",
                ["MB", "that hold the first key", "sketching", "reading every file", "the best 10"],
                [(megabytes, holding, sketching, median(times["all"]), median(times["best"]))])
    targets.at_least("reading every file / the best 10 tables, verified",
                     median_ratio(times["all"], times["best"]), 50)
    targets.at_most("generated files: catalog with loose signatures / without", growth, 1.6)
