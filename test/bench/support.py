"""Builds support.c as the extension is built, and declares its functions."""

import atexit
import functools
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from database import Database

DECLARATIONS = [
    "bench_column(seed int, id int, tail float8, topics int) RETURNS int8[]",
    "bench_evict(regclass) RETURNS void",
    "bench_accept(minhash, minhash_query) RETURNS bool",
    "bench_merge_branching(int8[], int8[]) RETURNS float8",
    "bench_merge_branchless(int8[], int8[]) RETURNS float8",
    "bench_all_pairs(regprocedure, anyarray, anyarray, int) RETURNS float8",
]


def pg_config(option: str) -> str:
    program = os.environ.get("PG_CONFIG", "pg_config")
    return subprocess.check_output([program, option], text=True).strip()


@functools.cache
def build_library() -> Path:
    """Compile into a directory that the server's user can read."""
    directory = Path(tempfile.mkdtemp(prefix="lshensemble-bench-"))
    atexit.register(shutil.rmtree, directory)
    library = directory / "support.so"
    subprocess.run(
        ["cc", *shlex.split(pg_config("--cflags")), "-D_GNU_SOURCE",
         "-I", pg_config("--includedir-server"), "-shared", "-fPIC",
         Path(__file__).with_suffix(".c"), "-lm", "-o", library], check=True)
    directory.chmod(0o755)
    library.chmod(0o755)
    return library


def install_support(db: Database) -> None:
    for declaration in DECLARATIONS:
        db.run(f"CREATE OR REPLACE FUNCTION {declaration} LANGUAGE c"
               " IMMUTABLE STRICT PARALLEL SAFE AS %s", [str(build_library())])
