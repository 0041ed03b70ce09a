"""datasketch's MinHashLSHEnsemble, in a process of its own.

It is in neither Debian nor PostgreSQL, so it runs under the interpreter that
DATASKETCH names. Run as a program, this file is that process: it answers
pickled calls of Ensemble's methods.
"""

import gc
import importlib
import os
import pickle
import resource
import subprocess
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from truth import Ids

PERMUTATIONS = 256
PARTITIONS = 32

# Its hashes have 32 bits, and a LeanMinHash is serialized with four bytes each.
SKETCH_BYTES = 4 * PERMUTATIONS


def clock() -> float:
    """As Database.clock."""
    return time.process_time() if os.environ.get("CLOCK") == "cpu" else time.perf_counter()


class Ensemble:
    """The peer's side. Only datasketch's own calls are inside the clock."""

    def __init__(self) -> None:
        self.library = importlib.import_module("datasketch")
        self.columns: list[list[bytes]] = []
        self.sketches: list[Any] = []
        self.tunings: dict[float, Any] = {}
        self.index: Any = None

    def load(self, columns: Sequence[Sequence[str]]) -> None:
        self.columns = [[value.encode() for value in column]
                        for column in columns]

    def sketch(self) -> float:
        start = clock()
        self.sketches = self.library.MinHash.bulk(self.columns,
                                                  num_perm=PERMUTATIONS)
        return clock() - start

    def build(self, thresholds: Sequence[float]) -> tuple[float, int]:
        """Index the sketches. Returns the seconds and the bytes it took.

        An ensemble is tuned for one threshold, but its hash tables depend
        only on which band widths the tuning uses. So the tables of the
        ensembles are shared, and filled once.
        """
        ensembles = [self.library.MinHashLSHEnsemble(
            threshold, PERMUTATIONS, PARTITIONS) for threshold in thresholds]
        self.tunings = {each.threshold: each.params for each in ensembles}
        self.index = ensembles[0]
        for other in ensembles[1:]:
            for tables, more in zip(self.index.indexes, other.indexes):
                tables.update(more)
        entries = [(key, sketch, len(column)) for key, (sketch, column)
                   in enumerate(zip(self.sketches, self.columns)) if column]
        memory, start = resident_bytes(), clock()
        self.index.index(entries)
        return clock() - start, resident_bytes() - memory

    def search(self, queries: Sequence[int],
               threshold: float) -> tuple[float, dict[int, bytes]]:
        """The seconds for all queries, and the ids, as bytes: the two NumPys may differ."""
        self.index.params = self.tunings[threshold]
        start = clock()
        found = [list(self.index.query(self.sketches[query],
                                       len(self.columns[query]) or 1))
                 for query in queries]
        seconds = clock() - start
        return seconds, {query: np.array(ids, np.int32).tobytes()
                         for query, ids in zip(queries, found)}


def resident_bytes() -> int:
    with open("/proc/self/statm") as statm:
        return int(statm.read().split()[1]) * resource.getpagesize()


def serve() -> None:
    # Collecting cycles among its millions of sets would slow the peer.
    gc.disable()
    ensemble = Ensemble()
    while sys.stdin.buffer.peek(1):  # type: ignore[attr-defined]
        method, arguments = pickle.load(sys.stdin.buffer)
        pickle.dump(getattr(ensemble, method)(*arguments), sys.stdout.buffer)
        sys.stdout.buffer.flush()


class Datasketch:
    """The benchmark's side."""

    def __init__(self, process: "subprocess.Popen[bytes]") -> None:
        self.process = process

    def call(self, method: str, *arguments: object) -> Any:
        assert self.process.stdin and self.process.stdout
        pickle.dump((method, arguments), self.process.stdin)
        self.process.stdin.flush()
        return pickle.load(self.process.stdout)

    def search(self, queries: Sequence[int], threshold: float) -> tuple[float, dict[int, Ids]]:
        seconds, found = self.call("search", queries, threshold)
        return seconds, {query: np.frombuffer(ids, np.int32) for query, ids in found.items()}


@contextmanager
def start_datasketch() -> Iterator[Datasketch | None]:
    """Yields None, and says so, unless DATASKETCH is set."""
    python = os.environ.get("DATASKETCH")
    if not python:
        print("datasketch: skipped; DATASKETCH names no Python that has it")
        yield None
        return
    with subprocess.Popen([python, __file__], stdin=subprocess.PIPE,
                          stdout=subprocess.PIPE) as process:
        try:
            yield Datasketch(process)
        finally:
            process.kill()


if __name__ == "__main__":
    serve()
