"""A second throwaway server, which has a released version of the extension."""

import os
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from database import check

NO_HISTORY = 3


@contextmanager
def release_server(version: str) -> Iterator[str | None]:
    """The server's host, or None where git's history is not there to build from."""
    environment = os.environ | {"SERVER_RELEASE": version,
                                "PG_CONFIG": os.environ["SERVER_PG_CONFIG"]}
    # The server lasts until its standard input is closed.
    with subprocess.Popen([Path(__file__).parents[1] / "server", "sh", "-c", 'echo "$PGHOST"; cat'],
                          stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True,
                          env=environment) as server:
        assert server.stdout is not None
        host = server.stdout.readline().strip()
        if not host:
            check(server.wait() == NO_HISTORY, f"release {version} did not start")
            print(f"release {version}: skipped")
        yield host or None
