"""The peak memory and temporary disk of a statement, sampled from outside."""

import re
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from database import Database

SAMPLE_SECONDS = 0.05


@dataclass
class Peak:
    memory: int = 0
    temporary_files: int = 0


def private_bytes(pid: int) -> int:
    """Resident memory less shared buffers and code; 0 once it has ended."""
    try:
        status = Path(f"/proc/{pid}/status").read_text()
    except OSError:
        return 0
    found = re.search(r"RssAnon:\s*(\d+) kB", status)
    return int(found[1]) * 1024 if found else 0


def temporary_bytes(directory: Path) -> int:
    """A parallel sort keeps its files a level down, and any may vanish."""
    try:
        return sum(file.stat().st_size for file in directory.rglob("*"))
    except OSError:
        return 0


@contextmanager
def watch(db: Database) -> Iterator[Peak]:
    """Samples the session and its parallel workers during a with block."""
    peak, done = Peak(), threading.Event()
    observer = Database(db.name)
    temporary = Path(observer.value("SHOW data_directory"), "base/pgsql_tmp")

    def sample() -> None:
        while not done.wait(SAMPLE_SECONDS):
            pids = observer.rows("SELECT pid FROM pg_stat_activity"
                                 " WHERE %s IN (pid, leader_pid)", [db.pid])
            peak.memory = max(peak.memory,
                              sum(private_bytes(pid) for pid, in pids))
            peak.temporary_files = max(peak.temporary_files,
                                       temporary_bytes(temporary))

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield peak
    finally:
        done.set()
        sampler.join()
        observer.connection.close()
