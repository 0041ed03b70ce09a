"""A benchmark's connection to the throwaway server of test/server."""

import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import psycopg2

Parameters = Sequence[Any] | None

# Every contender runs in one process and is interpreted, so that a ratio
# compares the work done and not the number of cores.
SETTINGS = {
    "jit": "off",
    "max_parallel_workers_per_gather": "0",
    "max_parallel_maintenance_workers": "0",
    "client_min_messages": "warning",
}


def check(condition: bool, complaint: str) -> None:
    """Stop the run: the time of a wrong answer or plan means nothing."""
    if not condition:
        raise SystemExit(f"benchmark invalid: {complaint}")


def processor_seconds(pid: int) -> float:
    return int(Path(f"/proc/{pid}/schedstat").read_text().split()[0]) / 1e9


class Database:
    """One session in autocommit mode."""

    def __init__(self, name: str, host: str | None = None) -> None:
        self.name = name
        self.connection = psycopg2.connect(dbname=name, host=host, client_encoding="UTF8")
        self.connection.autocommit = True
        self.cursor = self.connection.cursor()
        self.pid: int = self.connection.get_backend_pid()
        for setting, value in SETTINGS.items():
            self.set(setting, value)

    def run(self, sql: str, parameters: Parameters = None) -> None:
        self.cursor.execute(sql, parameters)

    def rows(self, sql: str,
             parameters: Parameters = None) -> list[tuple[Any, ...]]:
        self.run(sql, parameters)
        return list(self.cursor.fetchall())

    def value(self, sql: str, parameters: Parameters = None) -> Any:
        return self.rows(sql, parameters)[0][0]

    def set(self, setting: str, value: str) -> None:
        self.run("SELECT set_config(%s, %s, false)", [setting, value])

    @contextmanager
    def settings(self, values: dict[str, str]) -> Iterator[None]:
        """Change some settings for the length of a with block."""
        before = {name: self.value("SELECT current_setting(%s)", [name])
                  for name in values}
        for name, value in values.items():
            self.set(name, value)
        yield
        for name, value in before.items():
            self.set(name, value)

    def clock(self) -> float:
        """Wall time, or under CLOCK=cpu the backend's processor time.

        The latter is for a busy machine. It is as fine as the kernel's tick,
        and leaves out parallel workers and waits for the disk.
        """
        if os.environ.get("CLOCK") != "cpu":
            return time.perf_counter()
        return processor_seconds(self.pid)

    def seconds(self, sql: str, parameters: Parameters = None) -> float:
        """Run a statement and return how long it took."""
        start = self.clock()
        self.run(sql, parameters)
        return self.clock() - start

    def require_plan(self, sql: str, *fragments: str) -> None:
        """Stop unless the statement's plan holds each of the fragments."""
        plan = "\n".join(line for line, in self.rows("EXPLAIN " + sql))
        for fragment in fragments:
            check(fragment in plan,
                  f"no {fragment!r} in the plan of\n{sql}\n{plan}")

    def size(self, relation: str) -> int:
        """Bytes on disk, with the TOAST table and without indexes."""
        return int(self.value("SELECT pg_table_size(%s)", [relation]))


@contextmanager
def fresh_database(name: str, host: str | None = None) -> Iterator[Database]:
    """Create a database that has the extension, and drop it afterwards."""
    admin = Database("postgres", host)
    admin.run(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING 'UTF8'")
    database = Database(name, host)
    database.run("CREATE EXTENSION lshensemble")
    # Loading the library defines its settings.
    database.run("SELECT minhash_of(ARRAY[1])")
    yield database
    database.connection.close()
    admin.run(f"DROP DATABASE {name} WITH (FORCE)")
    admin.connection.close()
