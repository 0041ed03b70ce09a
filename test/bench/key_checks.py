"""Whether "lshensemble check" is quiet on a mapped database, and names a key with a new orphan."""

import os
import subprocess
from collections.abc import Sequence
from pathlib import Path

from psycopg2.extensions import quote_ident

from database import Database
from key_truth import Edge, Truth, restored
from report import Targets

SCRATCH = Path(os.environ["SERVER_DIR"])
STORE = SCRATCH / "check_store"
WORSE = 3


def command(*arguments: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["lshensemble", f"--store={STORE}", *arguments], cwd=SCRATCH,
                          user=SCRATCH.stat().st_uid, encoding="utf-8", capture_output=True,
                          check=False)


def key_to_spoil(db: Database, truth: Truth) -> Edge:
    """The first of whole numbers that no check constraint guards."""
    return next(key for key in sorted(truth.wanted) if len(key.from_columns) == 1 and db.value("""
        SELECT atttypid IN ('int4'::regtype, 'int8'::regtype, 'numeric'::regtype)
               AND NOT EXISTS (SELECT FROM pg_constraint WHERE conrelid = attrelid
                                                           AND attnum = ANY (conkey))
        FROM pg_attribute WHERE attrelid = format('%%I.%%I', %s::text, %s::text)::regclass
                            AND attname = %s""", [*key[:2], *key.from_columns]))


def faults(name: str) -> list[str]:
    with restored(name) as (db, truth):
        key = key_to_spoil(db, truth)
        table, column = (quote_ident(part, db.cursor) for part in (key[1], *key.from_columns))
        where = [f"dbname={db.name}", "--exclude=^column_catalog"]
        runs = [command("map", *where, "--format=sql"),
                command("confirm", f"{key[1]}.{key.from_columns[0]}", f"{key[4]}.{key[5][0]}"),
                # The decision may have brought new suggestions.
                command("map", *where, "--format=sql"),
                command("check", where[0])]

        row, value = db.rows(f"SELECT ctid, {column} FROM {table} ORDER BY 2 NULLS LAST")[0]
        change = f"UPDATE {table} SET {column} = %s WHERE ctid = %s::tid RETURNING ctid"
        row = db.value(change, [987654321, row])
        spoilt = command("check", where[0])
        db.value(change, [value, row])
    command("stop")
    subprocess.run(["rm", "-r", STORE], check=True)

    found = [f"{done.args[2]}: {done.stdout}{done.stderr}" for done in runs if done.returncode]
    if spoilt.returncode != WORSE or key.from_columns[0] not in spoilt.stdout:
        found.append(f"an orphan in {key} gave {spoilt.returncode}: {spoilt.stdout}")
    return [f"{name}: {fault}" for fault in found]


def run(databases: Sequence[str], targets: Targets) -> None:
    found = [fault for name in databases for fault in faults(name)]
    print(*found, sep="\n")
    targets.at_most(f"wrong answers of check, in {len(databases)} databases",
                    len(found) if databases else None, 0)
