"""make bench-cli: what the command adds to its SQL, and whether a connection changes a map.

ONLY picks "find", "start", "edges" or "growth". Every program is timed from its
start to its end, as the server's user, and "growth" in processor time.
"""

import json
import os
import resource
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any

from csv_corpora import unpack
from database import Database, check, fresh_database
from key_truth import names, restored
from lake import as_csv, create_table, directory_of, source_columns, source_name
from options import chosen, numbers
from report import Cell, Targets, print_table
from timing import in_turns, median_ratio

SCRATCH = Path(os.environ["SERVER_DIR"])
STORE = SCRATCH / "store"
PSQL = ["psql", "-X", "-h", f"{STORE}/data", "-U", "lshensemble"]

FIND_ROUNDS = 30
START_ROUNDS = 10
DATABASES = ["mondial", "netbox"]
EDGE = ["from_schema", "from_table", "from_columns", "to_schema", "to_table", "to_columns",
        "status", "score", "cardinality", "source_rows", "orphan_rows", "add_constraint"]


def run(*command: str) -> str:
    owner = SCRATCH.stat()
    done = subprocess.run(command, user=owner.st_uid, cwd=SCRATCH, encoding="utf-8",
                          capture_output=True, check=False)
    check(done.returncode == 0, f"{command} failed: {done.stderr}")
    return done.stdout


def seconds(*command: str) -> float:
    start = time.perf_counter()
    run(*command)
    return time.perf_counter() - start


def lshensemble(*arguments: str) -> list[str]:
    return ["lshensemble", f"--store={STORE}", *arguments]


def rows(*arguments: str) -> list[dict[str, Any]]:
    return list(json.loads(run(*lshensemble(*arguments, "--format=json"))))


def backend_seconds(data: Path) -> float:
    """Of a server's sessions that have ended."""
    pid = (data / "postmaster.pid").read_text().split()[0]
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[13]) + int(fields[14])) / os.sysconf("SC_CLK_TCK")


def work_seconds(*command: str) -> float:
    """The processor time of a command, of its store, and of the server that it reads."""
    def clock() -> float:
        rows("sql", "SELECT pg_sleep(0.3)")
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime + sum(
            map(backend_seconds, [STORE / "data", Path(os.environ["PGDATA"])]))

    start = clock()
    run(*command)
    return clock() - start


@contextmanager
def new_store() -> Iterator[None]:
    yield
    run(*lshensemble("stop"))
    run("rm", "-r", str(STORE))


def time_find(corpus: str, folder: Path, file: str, key: list[str], targets: Targets) -> list[Cell]:
    find = ["find", str(folder / file), *key]
    answers = f"FROM joinable_tables('{folder / file}', '{{{','.join(key)}}}', max_results => 10)"
    with new_store():
        files = rows("add", str(folder))[0]["tables"]
        found = [row["table_name"] for row in rows(*find)]
        check(found != [], f"nothing joins to {file}")
        check(found == run(*PSQL, "-Atc", f"SELECT table_name {answers}").splitlines(),
              "find and its SQL differ")
        times = in_turns({"find": partial(seconds, *lshensemble(*find)),
                          "psql": partial(seconds, *PSQL, "-c", f"SELECT * {answers}")},
                         FIND_ROUNDS)
    more = 1000 * median(ours - its for ours, its in zip(times["find"], times["psql"]))
    targets.at_most(f"{corpus}: milliseconds that find takes more than psql", more, 30)
    return [corpus, files, 1000 * median(times["find"]), 1000 * median(times["psql"]), more]


def finding(targets: Targets) -> None:
    files = ((f"{source_name(number)}.csv", as_csv(source_columns(number, same_labels=False)))
             for number in range(numbers("FILES", "300")[0]))
    with directory_of("lake", files) as folder:
        lines = [time_find("generated", folder, f"{source_name(1)}.csv",
                           [f"{source_name(0)}_ref"], targets)]
    if owid := unpack("owid"):
        lines.append(time_find("owid", owid, "Adult obesity by region - FAO (2017).csv",
                               ["Entity"], targets))
    print_table(f"A repeated find: medians of {FIND_ROUNDS} rounds",
                ["folder", "files", "find, ms", "psql, ms", "difference, ms"], lines)


def starting(targets: Targets) -> None:
    """pg_ctl only starts the same cluster. The command also connects, and answers."""
    pg_ctl = ["pg_ctl", f"--pgdata={STORE}/data", f"--log={STORE}/pg_ctl.log",
              "--options=-c listen_addresses= -k ."]

    def cycle(start: list[str], stop: list[str]) -> float:
        taken = seconds(*start)
        run(*stop)
        return taken

    with new_store():
        run(*lshensemble("sql", "SELECT"))
        run(*lshensemble("stop"))
        times = in_turns({"status": partial(cycle, lshensemble("status"), lshensemble("stop")),
                          "pg_ctl": partial(cycle, [*pg_ctl, "start"], [*pg_ctl, "stop"])},
                         START_ROUNDS)
    ratio = median_ratio(times["status"], times["pg_ctl"])
    print_table(f"Starting a stopped store: medians of {START_ROUNDS} rounds",
                ["lshensemble status, ms", "pg_ctl start, ms", "ratio"],
                [(1000 * median(times["status"]), 1000 * median(times["pg_ctl"]), ratio)])
    targets.at_most("starting a store, over pg_ctl start", ratio, 2)


def compare_maps(label: str, db: Database, targets: Targets) -> list[Cell]:
    """Leaves the database sketched. While the command reads it, it has no extension."""
    db.run("DROP TABLE IF EXISTS column_catalog CASCADE; DROP EXTENSION lshensemble CASCADE")
    with new_store():
        run(*lshensemble("sql", "SELECT"))
        start = time.perf_counter()
        remote = {repr([row[field] for field in EDGE]) for row in rows("map", f"dbname={db.name}")}
        remote_seconds = time.perf_counter() - start

    db.run("CREATE EXTENSION lshensemble")
    start = time.perf_counter()
    db.run("CALL sketch_tables()")
    local = {repr([row[field] for field in EDGE])
             for row, in db.rows("SELECT to_json(k) FROM suggest_foreign_keys() k")}
    local_seconds = time.perf_counter() - start

    check(len(local) > 0, f"{label} has no edges")
    for edge in sorted(local ^ remote):
        print(f"{label}, only {'locally' if edge in local else 'through a connection'}: {edge}")
    targets.at_most(f"{label}: edges that differ", len(local ^ remote), 0)
    return [label, len(local), len(remote), len(local & remote), local_seconds, remote_seconds]


def mapping(targets: Targets) -> None:
    lines = []
    for name in (name for name in names("larger") if name in DATABASES):
        with restored(name, unique_keys=False) as (db, _):
            lines.append(compare_maps(f"{name}, no keys", db, targets))
        with restored(name) as (db, _):
            lines.append(compare_maps(f"{name}, unique keys", db, targets))
            for statement, in db.rows("""SELECT add_constraint FROM suggest_foreign_keys()
                                         WHERE add_constraint IS NOT NULL"""):
                db.run(statement)
            lines.append(compare_maps(f"{name}, suggestions declared", db, targets))
    print_table("Edges, with their status, score, counts and SQL",
                ["database", "locally", "through a connection", "the same", "locally, s",
                 "through a connection, s"], lines)


def add_and_map(*sources: str) -> list[float]:
    with new_store():
        run(*lshensemble("sql", "SELECT"))
        return [work_seconds(*lshensemble("add", *sources)),
                *(work_seconds(*lshensemble("map", "--keys")) for _ in range(2))]


def growing(targets: Targets) -> None:
    few = numbers("FILES", "300")[0]
    times: dict[str, list[list[float]]] = {"tables": [], "a folder": [], "named files": []}
    for count in (few, 10 * few):
        with fresh_database("growth") as db:
            for n in range(count):
                create_table(db, source_name(n), source_columns(n, same_labels=False))
            times["tables"].append(add_and_map(f"dbname={db.name}"))
        files = ((f"{source_name(n)}.csv", as_csv(source_columns(n, same_labels=False)))
                 for n in range(count))
        with directory_of("growth", files) as folder:
            times["a folder"].append(add_and_map(str(folder)))
            times["named files"].append(add_and_map(*map(str, folder.iterdir())))
    lines: list[list[Cell]] = []
    for what, (small, large) in times.items():
        for step, before, after in zip(["add", "map", "map again"], small, large):
            lines.append([step, what, before, after, after / before])
            targets.at_most(f"{step}, {what}: time for 10 times as many", after / before, 12)
    print_table("Processor seconds, by the number of tables or files",
                ["", "of", f"{few:,}", f"{10 * few:,}", "ratio"], lines)


def main() -> None:
    targets = Targets()
    sections = {"find": finding, "start": starting, "edges": mapping, "growth": growing}
    for name in chosen(list(sections)):
        sections[name](targets)
    targets.print()


if __name__ == "__main__":
    main()
