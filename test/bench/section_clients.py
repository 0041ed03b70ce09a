"""Inserts from several clients at once, with synchronous commit."""

import re
import subprocess
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from statistics import median

from database import Database, check
from fixtures import CREATE_INDEX, RELEASE, Fixtures
from report import Targets, print_table
from timing import in_turns, median_ratio

CLIENTS = (1, 8, 32)
SECONDS = 2
ROUNDS = 5
OURS = "lshensemble"


@contextmanager
def fsync(db: Database, value: str) -> Iterator[None]:
    db.run(f"ALTER SYSTEM SET fsync = {value}")
    db.run("SELECT pg_reload_conf()")
    yield
    db.run("ALTER SYSTEM RESET fsync")
    db.run("SELECT pg_reload_conf()")


def rows_a_second(fixtures: Fixtures, indexed: bool, clients: int) -> float:
    """pgbench copies random rows of the corpus, each in a transaction."""
    db = fixtures.db
    db.run("DROP TABLE IF EXISTS busy; CREATE TABLE busy (LIKE cols)")
    if indexed:
        db.run(CREATE_INDEX.format("busy"))
    report = subprocess.run(
        ["pgbench", "--no-vacuum", "--protocol=prepared", "--random-seed=1", "--file=-",
         f"--client={clients}", f"--time={SECONDS}", db.connection.dsn],
        input=f"\\set id random(0, {fixtures.corpus.count - 1})\n"
              "INSERT INTO busy SELECT * FROM sources WHERE id = :id;\n",
        capture_output=True, text=True)
    rate = re.search(r"^tps = ([\d.]+)", report.stdout, re.MULTILINE)
    check(report.returncode == 0, f"pgbench failed:\n{report.stderr}")
    assert rate is not None
    if indexed:
        db.run("SELECT lshensemble_verify('busy_lsh')")
    return float(rate[1])


def run(fixtures: Fixtures, targets: Targets) -> None:
    ways = {"no index": (fixtures, False), OURS: (fixtures, True)}
    if fixtures.released:
        ways[f"release {RELEASE}"] = (fixtures.released, True)
    servers = {each.db for each, _ in ways.values()}
    for db in servers:
        db.run("CREATE TABLE sources AS TABLE cols; ALTER TABLE sources ADD PRIMARY KEY (id)")

    for value in ("on", "off"):
        with ExitStack() as settings:
            for db in servers:
                settings.enter_context(fsync(db, value))
            rates = in_turns({f"{name}, {clients}": partial(rows_a_second, *way, clients)
                              for name, way in ways.items() for clients in CLIENTS}, ROUNDS)
        gains = {name: median_ratio(rates[f"{name}, 8"], rates[f"{name}, 1"]) for name in ways}
        print_table(f"{fixtures.name}: rows inserted a second, with fsync {value}",
                    ["clients", *map(str, CLIENTS), "8 / 1"],
                    [[name, *(median(rates[f"{name}, {clients}"]) for clients in CLIENTS),
                      gains[name]] for name in ways])
        targets.at_least(f"{fixtures.name}: eight clients / one, fsync {value}", gains[OURS], 1.4)

    for db in servers:
        db.run("DROP TABLE busy, sources")
