"""Searches of an index that is in no cache, against the released version."""

import os
import time
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from statistics import mean, median

from database import Database, check
from report import Cell
from timing import in_turns, median_ratio


def evict(db: Database, index: str) -> None:
    """From shared buffers, and from the kernel's cache. The table stays in both."""
    db.run("SELECT bench_evict(%s)", [index])
    first = Path(db.value("SHOW data_directory"),
                 db.value("SELECT pg_relation_filepath(%s)", [index]))
    for path in [first, *first.parent.glob(f"{first.name}.*")]:
        with path.open("rb") as file:
            os.fdatasync(file.fileno())
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_DONTNEED)


def bytes_from_disk(db: Database) -> int:
    counts = dict(line.split(": ") for line in Path(f"/proc/{db.pid}/io").read_text().splitlines())
    return int(counts["read_bytes"])


def search_cold(db: Database, sql: str) -> float:
    """Milliseconds of wall time, whatever CLOCK says: they are spent waiting."""
    db.run(sql)
    evict(db, "cols_lsh")
    before, start = bytes_from_disk(db), time.perf_counter()
    db.run(sql)
    seconds = time.perf_counter() - start
    check(bytes_from_disk(db) > before, "the index was not read from a disk; is TMPDIR in memory?")
    return seconds * 1000


def measure_cold(servers: Mapping[str, Database],
                 searches: Sequence[str]) -> dict[str, list[float]]:
    """Each server's time for each search. They take turns."""
    pending = {name: iter(searches) for name in servers}

    def search_next(name: str) -> float:
        return search_cold(servers[name], next(pending[name]))

    return in_turns({name: partial(search_next, name) for name in servers}, len(searches))


def cold_cells(ours: Sequence[float], released: Sequence[float] | None) -> list[Cell]:
    """Our mean and median; then the release's, and the median of the ratios."""
    if released is None:
        return [mean(ours), median(ours), None, None, None]
    return [mean(ours), median(ours), mean(released), median(released),
            median_ratio(released, ours)]
