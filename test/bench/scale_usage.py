"""A statement's processor time, memory and temporary disk, sampled from outside."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from database import Database, processor_seconds

SAMPLE_SECONDS = 0.05


@dataclass
class Usage:
    processor_seconds: float = 0
    peak_memory: int = 0
    peak_temporary_files: int = 0


def private_bytes(pid: int) -> int:
    """Resident memory less shared buffers and code."""
    found = re.search(r"RssAnon:\s*(\d+) kB", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) * 1024 if found else 0


@contextmanager
def watch(db: Database) -> Iterator[Usage]:
    """Samples the session and its parallel workers during a with block."""
    usage, done = Usage(), threading.Event()
    observer = Database(db.name)
    temporary = Path(observer.value("SHOW data_directory"), "base/pgsql_tmp")
    before = processor_seconds(db.pid)
    seconds: dict[int, float] = {}

    def sample() -> None:
        pids = [pid for pid, in observer.rows(
            "SELECT pid FROM pg_stat_activity WHERE %s IN (pid, leader_pid)", [db.pid])]
        seconds.update((pid, processor_seconds(pid)) for pid in pids)
        usage.peak_memory = max(usage.peak_memory, sum(map(private_bytes, pids)))
        usage.peak_temporary_files = max(
            usage.peak_temporary_files, sum(file.stat().st_size for file in temporary.rglob("*")))

    def keep_sampling() -> None:
        while not done.wait(SAMPLE_SECONDS):
            # A worker or a file may vanish while it is being looked at.
            with suppress(OSError):
                sample()

    sampler = threading.Thread(target=keep_sampling)
    sampler.start()
    try:
        yield usage
    finally:
        done.set()
        sampler.join()
        observer.connection.close()
    seconds[db.pid] = processor_seconds(db.pid)
    usage.processor_seconds = sum(seconds.values()) - before
