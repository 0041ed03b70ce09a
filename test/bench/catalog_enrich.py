"""joinable_tables and join_families on real folders, against counts made in Python."""

import csv
import random
import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from csv_corpora import unpack
from database import Database, fresh_database
from lake import directory_of
from report import Cell, Targets, print_table, ratio

QUERIES = 20
THRESHOLD = 0.8
KEY_WORDS = re.compile(r"year|date|period|\bid\b|_id|code|phone|urn", re.IGNORECASE)

Key = tuple[str, ...]
# A file's columns, each without its heading.
Columns = dict[str, list[str]]


def read_folder(folder: Path) -> dict[str, Columns]:
    files = {}
    for path in sorted(folder.rglob("*.csv")):
        with path.open(encoding="utf-8-sig", errors="replace", newline="") as text:
            rows = [[cell.strip() for cell in row] for row in csv.reader(text)]
        if len(rows) > 1:
            files[str(path)] = {name: [row[i] if i < len(row) else "" for row in rows[1:]]
                                for i, name in enumerate(rows[0])}
    return files


def holders(files: dict[str, Columns], keys: set[Key]) -> set[str]:
    """The files in which some two columns hold enough of the pairs."""
    firsts, seconds = ({key[part] for key in keys} for part in (0, 1))
    return {name for name, columns in files.items()
            for first in columns.values() if not firsts.isdisjoint(first)
            for second in columns.values() if not seconds.isdisjoint(second)
            and len(keys.intersection(zip(first, second))) / len(keys) >= THRESHOLD}


def country_years(files: dict[str, Columns]) -> Iterator[set[Key]]:
    """By turns some countries over some years, and scattered rows of one file."""
    rng = random.Random(1)
    panels = [sorted(set(zip(columns["Entity"], columns["Year"]))) for columns in files.values()
              if "France" in columns.get("Entity", []) and len(columns["Year"]) >= 500]
    for number in range(QUERIES):
        panel = rng.choice(panels)
        countries = sorted({country for country, _ in panel})
        chosen = set(rng.sample(countries, min(len(countries), rng.choice([5, 20, 100]))))
        years = sorted({year for _, year in panel}, key=int)[-rng.choice([1, 5, 30]):]
        yield (set(rng.sample(panel, min(len(panel), rng.choice([30, 300, 3000])))) if number % 2
               else {key for key in panel if key[0] in chosen and key[1] in years} or set(panel))


def search(db: Database, columns: Sequence[str], keys: set[Key],
           as_file: bool) -> tuple[dict[str, bool], int]:
    """Whether each file found is loose, and how many queries disagree with their answers."""
    with directory_of("mine", [("mine.csv", "")]) as folder:
        with (folder / "mine.csv").open("w", newline="") as out:
            csv.writer(out).writerows([columns, *sorted(keys)])
        db.run("CALL sketch_directory(%s)", [str(folder)])
        if not as_file:
            db.run("""CALL load_file('mine.csv', 'mine'); SELECT sketch_table('mine');
                      DELETE FROM column_catalog WHERE table_name LIKE '%/mine.csv'""")
        answers = db.rows("""SELECT table_name || copies, loose, containment, fan_out, query
                             FROM joinable_tables(%s, %s, %s, max_results => NULL)""",
                          ["mine.csv" if as_file else "mine", list(columns), THRESHOLD])
        wrong = 0
        for _, _, containment, fan_out, query in answers:
            inner = query.replace('{"on":', '{"inner": true, "on":')
            matched, joined = db.rows(f"""SELECT count(DISTINCT ({', '.join(columns)})), count(*)
                                          FROM ({inner}) q""")[0]
            wrong += (matched != round(containment * len(keys))
                      or joined != round(matched * fan_out)
                      or db.value(f"SELECT count(*) FROM ({query}) q")
                      != len(keys) - matched + joined)
    db.run("""DROP TABLE IF EXISTS mine;
              DELETE FROM column_catalog WHERE table_name ~ '(^mine|/mine[.]csv)$'""")
    return {name: loose for names, loose, *_ in answers for name in names}, wrong


def pairs(db: Database, files: dict[str, Columns], targets: Targets) -> None:
    queries = [(keys, holders(files, keys)) for keys in country_years(files)]
    table: list[list[Cell]] = []
    for variant in "as published", "in capitals", "in the other order":
        right = found = wrong = 0
        for number, (keys, wanted) in enumerate(queries):
            step = -1 if variant == "in the other order" else 1
            names, disagreeing = search(
                db, ["country", "year"][::step],
                {(country.upper() if variant == "in capitals" else country, year)[::step]
                 for country, year in keys}, as_file=number % 4 < 2)
            right += len(wanted.intersection(names))
            found += len(names)
            wrong += disagreeing
        precision, recall = right / found, right / sum(len(wanted) for _, wanted in queries)
        table.append([variant, found, precision, recall, wrong])
        targets.at_least(f"owid, {variant}: precision", precision, 0.95)
        targets.at_least(f"owid, {variant}: recall", recall, 0.95)
        targets.at_most(f"owid, {variant}: queries that disagree with their answer", wrong, 0)
    print_table(f"owid: {QUERIES} keys of (country, year)",
                ["", "files found", "precision", "recall", "queries that disagree"], table)


def postcodes(db: Database, files: dict[str, Columns], targets: Targets) -> None:
    rng = random.Random(1)
    lists = [codes for columns in files.values() for name, values in columns.items()
             if name.lower().endswith("postcode")
             and len(codes := sorted({code for code in values if " " in code})) >= 5]
    wanted = found = wrong = 0
    for number, codes in enumerate(lists):
        codes = rng.sample(codes, min(len(codes), rng.choice([5, 20, 200])))
        (published, first), (typed, second) = (
            search(db, ["postcode"], {(code,) for code in spelt}, as_file=number % 2 == 0)
            for spelt in (codes, [code.lower().replace(" ", "") for code in codes]))
        wanted += len(published)
        found += sum(typed.get(name, False) for name in published)
        wrong += first + second
    print_table("trafford: postcodes in lower case, without spaces",
                ["keys", "files that the published spelling finds", "found, and loose"],
                [(len(lists), wanted, found)])
    targets.at_least("trafford: share of those found, and marked loose", found / wanted, 1)
    targets.at_most("trafford: queries that disagree with their answer", wrong, 0)


def is_measure(name: str, values: list[str]) -> bool:
    """Mostly numbers, under a heading that does not say otherwise."""
    filled = [value for value in values if value not in ("", "NA")]
    numbers = sum(bool(re.fullmatch(r"[-+£$]?[\d,.]+(e[-+]?\d+)?%?", value)) for value in filled)
    return 2 * numbers > len(filled) and not KEY_WORDS.search(name)


def families(db: Database, corpus: str, files: dict[str, Columns], sketching: float,
             targets: Targets) -> None:
    seconds = db.seconds("CREATE TABLE member AS SELECT * FROM join_families()")
    members = db.rows("SELECT table_name, column_name FROM member")
    measures = sum(is_measure(column, files[name].get(column, [])) for name, column in members)
    print_table(f"{corpus}: families", ["members", "measures", "seconds", "seconds to sketch"],
                [(len(members), measures, seconds, sketching)])
    targets.at_most(f"{corpus}: share of measures in families", measures / len(members), 0.02)
    targets.at_most(f"{corpus}: join_families / sketching", seconds / sketching, 0.5)


def loose_growth(db: Database) -> float | None:
    """The catalog with its indexes, against a copy without the loose signatures."""
    db.run("""CREATE TABLE strict (LIKE column_catalog INCLUDING ALL);
              ALTER TABLE strict DROP loose_signature""")
    columns = db.value("""SELECT string_agg(quote_ident(attname), ', ') FROM pg_attribute
                          WHERE attrelid = 'strict'::regclass AND attnum > 0
                            AND NOT attisdropped""")
    db.run(f"INSERT INTO strict OVERRIDING SYSTEM VALUE SELECT {columns} FROM column_catalog")
    db.run("VACUUM FULL strict, column_catalog")
    sizes = db.rows("SELECT pg_total_relation_size('column_catalog'),"
                    " pg_total_relation_size('strict')")[0]
    db.run("DROP TABLE strict")
    return ratio(*sizes)


def run(targets: Targets) -> None:
    for corpus, measure in ("owid", pairs), ("trafford", postcodes):
        folder = unpack(corpus)
        if not folder:
            targets.at_least(f"{corpus}: joinable_tables", None, 0.95)
            continue
        with fresh_database("enrich") as db:
            files = read_folder(folder)
            sketching = db.seconds("CALL sketch_directory(%s)", [str(folder)])
            families(db, corpus, files, sketching, targets)
            targets.at_most(f"{corpus}: catalog with loose signatures / without",
                            loose_growth(db), 1.6)
            measure(db, files, targets)
