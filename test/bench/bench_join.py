"""make bench-join: the join's accuracy, and its speed beside pg_trgm and DuckDB.

ONLY picks "accuracy", "fuzzy" or "large". Times are processor seconds.
"""

import csv
import io
import json
import os
import random
import shutil
import string
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from pathlib import Path
from statistics import mean, median

from bench_cli import SCRATCH, lshensemble, new_store, rows, run, work_seconds
from csv_corpora import unpack
from database import Database, check, fresh_database
from options import chosen, numbers
from report import Cell, Targets, print_table
from timing import in_turns, median_ratio

SOURCE_KEYS = 100_000
TARGET_KEYS = 1_000_000
SAMPLED_KEYS = 100
ROUNDS = 3


def read(file: Path, delimiter: str = ",") -> list[list[str]]:
    with file.open(newline="", encoding="utf-8") as lines:
        return list(csv.reader(lines, delimiter=delimiter))


def joined_ids(db: Database, pair: Path, keys: list[str],
               options: dict[str, object]) -> set[tuple[str, str]]:
    """Both files have their ids first."""
    query = db.value("SELECT query FROM plan_join(%s::text, %s, %s::text, %s)",
                     [str(pair / "source.csv"), keys[:1], str(pair / "target.csv"),
                      json.dumps({"on": keys[1:], "columns": read(pair / "target.csv")[0][:1],
                                  "inner": True, **options})])
    return {(row[0], row[-1]) for row in db.rows(query)}


def score_pair(db: Database, pair: Path, keys: list[str], match: str) -> list[float]:
    """Precision, recall, and how many rows still match once their true matches are gone."""
    truth = {(source, target) for source, target in read(pair / "truth.csv")[1:]}
    found = joined_ids(db, pair, keys, {"match": match})
    right = len(found & truth)

    gone = {target for _, target in truth}
    heading, *body = read(pair / "target.csv")
    others = pair / match
    others.mkdir()
    shutil.copy(pair / "source.csv", others)
    with (others / "target.csv").open("w", newline="", encoding="utf-8") as out:
        csv.writer(out).writerows([heading, *(row for row in body if row[0] not in gone)])
    db.run("CALL sketch_directory(%s)", [str(others)])
    wrong = {source for source, _ in joined_ids(db, others, keys, {"match": match})}
    return [right / len(found) if found else 1, right / len(truth),
            len(wrong) / (len(read(pair / "source.csv")) - 1)]


def accuracy(targets: Targets) -> None:
    if unpack("lakes") is None:
        return
    folder = SCRATCH / "fuzzy"
    pairs = read(folder / "keys.tsv", "\t")[1:]
    means: dict[tuple[str, str], list[float]] = {}
    with fresh_database("accuracy") as db:
        db.set("client_min_messages", "error")
        db.run("CALL sketch_directory(%s)", [str(folder)])
        for family in "autofj", "autojoin":
            for match in "exact", "loose", "fuzzy":
                scores = [score_pair(db, folder / name, keys, match)
                          for name, *keys in pairs if name.startswith(family)]
                means[family, match] = [mean(column) for column in zip(*scores)]
    print_table("Means over the pairs of tables",
                ["pairs", "match", "precision", "recall", "matched in vain"],
                [[*names, *figures] for names, figures in means.items()])
    targets.at_least("autofj, fuzzy: precision", means["autofj", "fuzzy"][0], 0.88)
    targets.at_least("autofj, fuzzy: recall", means["autofj", "fuzzy"][1], 0.55)
    targets.at_least("autofj, loose: precision", means["autofj", "loose"][0], 0.98)


def made_up_names(chance: random.Random) -> list[str]:
    """Two to four words each, of which a few are common and most are rare."""
    syllables = [start + vowel + end for start in [*"bcdfghjklmnprstvwz", "ch", "st", "br", "tr"]
                 for vowel in "aeiou" for end in ["", "", *"nrls"]]
    words = ["".join(chance.choices(syllables, k=chance.randint(2, 3))).title()
             for _ in range(50_000)]
    weights = list(accumulate(1 / (rank + 20) for rank in range(len(words))))
    names: dict[frozenset[str], str] = {}
    while len(names) < TARGET_KEYS:
        parts = chance.choices(words, cum_weights=weights, k=chance.randint(2, 4))
        names[frozenset(parts)] = " ".join(parts)
    return list(names.values())


def misspelt(name: str, chance: random.Random) -> str:
    place = chance.randrange(1, len(name) - 1)
    letter = chance.choice(string.ascii_lowercase)
    return name[:place] + chance.choice([name[place + 1:], letter + name[place:],
                                         letter + name[place + 1:],
                                         name[place + 1] + name[place] + name[place + 2:]])


def fuzzy(targets: Targets) -> None:
    chance = random.Random(1)
    names = made_up_names(chance)
    picked = chance.sample(range(TARGET_KEYS), SOURCE_KEYS)
    tables = {"target": list(enumerate(names)),
              "source": [(id, misspelt(names[id], chance)) for id in picked]}
    nearest = f"""CREATE TABLE theirs AS SELECT s.id, t.id AS found
                  FROM (TABLE source LIMIT {SAMPLED_KEYS}) s,
                  LATERAL (SELECT id FROM target t ORDER BY t.name <-> s.name LIMIT 1) t"""
    with fresh_database("fuzzy") as db:
        for table, content in tables.items():
            db.run(f"CREATE TABLE {table} (id int, name text)")
            lines = "".join(f"{id}\t{name}\n" for id, name in content)
            db.cursor.copy_from(io.StringIO(lines), table)
        db.run("CALL sketch_tables()")
        ours = db.seconds("""CREATE TABLE ours AS SELECT id, id_2 AS found
                             FROM join_rows('source', '{name}', 'target', '{"match": "fuzzy"}')
                                  AS j (id int, id_2 int)""")
        db.run("CREATE EXTENSION pg_trgm")
        building = db.seconds("CREATE INDEX ON target "
                              "USING gist (name gist_trgm_ops(siglen = 256))")
        db.run("ANALYZE target")
        db.require_plan(nearest, "Index Scan")
        theirs = db.seconds(nearest) * SOURCE_KEYS / SAMPLED_KEYS
        shares = """SELECT avg((id = found IS TRUE)::int)::float8,
                           avg((id <> found IS TRUE)::int)::float8 FROM """
        print_table(f"{SOURCE_KEYS:,} misspelt keys among {TARGET_KEYS:,}",
                    ["", "seconds", "right", "wrong"],
                    [["the fuzzy join, with its index", ours, *db.rows(shares + "ours")[0]],
                     [f"pg_trgm, from {SAMPLED_KEYS} keys", theirs, *db.rows(shares + "theirs")[0]],
                     ["building its index", building, "", ""]])
    targets.at_least("pg_trgm's time over the fuzzy join's", theirs / ours, 5)


def backend_megabytes(source: Path, target: Path) -> float:
    """The most that a session has held by the end of the join."""
    sql = f"""SELECT count(*), pg_read_file('/proc/' || pg_backend_pid() || '/status') AS status
              FROM (SELECT join_cells('{source}', '{{id}}', '{{{target}}}')) records"""
    status = rows("sql", sql)[0]["status"]
    return int(status.partition("VmHWM:")[2].split()[0]) / 1024


def write_items(file: Path, count: int) -> None:
    with file.open("w") as out:
        out.write("id,town,amount,note\n")
        out.writelines(f"K{i},Town {i % 900},{i % 9973}.5,a note of some length about item {i} "
                       "which fills the row out a little\n" for i in range(1, count + 1))


def time_join(source: Path, target: Path) -> dict[str, list[float]]:
    theirs = (f"SET threads = 1; COPY (FROM read_csv('{source}', all_varchar = true) s "
              f"LEFT JOIN read_csv('{target}', all_varchar = true) t USING (id)) TO 'theirs.csv'")
    ours = lshensemble("join", str(source), "id", "--with", str(target), "-o", "ours.csv")
    times = in_turns({"ours": partial(work_seconds, *ours),
                      "theirs": partial(work_seconds, "duckdb", "-c", theirs)}, ROUNDS)
    check((SCRATCH / "ours.csv").stat().st_size == (SCRATCH / "theirs.csv").stat().st_size,
          "the joins differ")
    return times


def large(targets: Targets) -> None:
    if shutil.which("duckdb") is None:
        print("\nskipped large: there is no duckdb")
        return
    count = numbers("ROWS", "10000000")[0]
    big, tenth, mine = (SCRATCH / f"{name}.csv" for name in ("big", "tenth", "mine"))
    write_items(big, count)
    write_items(tenth, count // 10)
    mine.write_text("id,x\n" + "".join(f"K{i},1\n" for i in range(1, count, max(count // 100, 1))))
    lines: list[list[Cell]] = []
    with new_store():
        rows("add", str(big), str(tenth), str(mine))
        run(*lshensemble("sql", "ALTER ROLE CURRENT_USER SET temp_file_limit = 0"))
        for role, source, target, limit in ("target", mine, big, 1.5), ("source", big, mine, 2):
            times = time_join(source, target)
            ratio = median_ratio(times["ours"], times["theirs"])
            lines.append([role, median(times["ours"]), median(times["theirs"]), ratio])
            targets.at_most(f"the large file as the {role}: time over DuckDB's", ratio, limit)
        targets.at_most("as the source: memory over that for a tenth of it",
                        backend_megabytes(big, mine) / backend_megabytes(tenth, mine), 1.1)
    print_table(f"100 rows and {big.stat().st_size / 1e6:,.0f} MB of CSV, with no temporary file",
                ["the large file is the", "seconds", "DuckDB, one thread", "ratio"], lines)


def main() -> None:
    sections: dict[str, Callable[[Targets], None]] = {
        "accuracy": accuracy, "fuzzy": fuzzy, "large": large}
    targets = Targets()
    os.umask(0o022)
    for name in chosen(list(sections)):
        sections[name](targets)
    targets.print()


if __name__ == "__main__":
    main()
