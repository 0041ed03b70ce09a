"""make fit-search: fits the weights of src/rank/signs.h, and writes them there.

A contest is a column and some rivals, of which one or none means the same. Each
is chosen in proportion to exp(weights . signs), and none in proportion to 1.
For a join, each column that shares a value is a contest of its own. For a
union, the rivals are the columns of another table.
"""

import random
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from database import Database
from search_truth import (SEED, Column, Piece, dumps, folders, is_doubtful, joins, lake, restored,
                          sketched, tables_of)

SIGNS_FILE = Path(__file__).parents[2] / "src/rank/signs.h"
SIGN = re.compile(r"^(SIGN\(\w+,) +-?[\d.]+, (\w+), +-?[\d.]+, (\w+)\)", re.MULTILINE)
BOUNDS = {"ANY": (None, None), "UP": (0, None), "DOWN": (None, 0), "OFF": (0, 0)}

# Before any data, a weight is zero, give or take this.
PRIOR_DEVIATION = 2.0

LAKES = 3
COLUMNS_OF_LAKE, COLUMNS_OF_DATABASE = 900, 120
PIECES_OF_LAKE = 150

# Of the columns that share a value with one, so many right and wrong ones stand for all.
SAMPLED = 12

Vector = NDArray[np.float64]


@dataclass
class Contest:
    signs: list[list[float]]
    winner: int | None
    weight: float


def signs(db: Database, pairs: Sequence[tuple[int, int]]) -> list[list[float]]:
    db.run("""CREATE OR REPLACE FUNCTION pg_temp.signs(int8, int8, text = 'column_catalog')
              RETURNS float4[] AS '$libdir/lshensemble', 'lshensemble_trace_signs'
              LANGUAGE c STABLE STRICT""")
    return [row for row, in db.rows("""SELECT pg_temp.signs(a, b)
                                       FROM unnest(%s::int8[], %s::int8[]) pair (a, b)""",
                                    [[a for a, _ in pairs], [b for _, b in pairs]])]


def entries(db: Database) -> list[tuple[Any, ...]]:
    """The id, the source's last name and the column's name of each that has values."""
    return db.rows("""SELECT entry_id, regexp_replace(table_name, '.*/', ''), column_name
                      FROM column_catalog WHERE signature IS NOT NULL ORDER BY 2, 3""")


def sharing(db: Database, entry: int) -> list[int]:
    return [other for other, in db.rows("""
        SELECT entry_id FROM column_catalog WHERE entry_id <> %s AND signature @> minhash_query(
            (SELECT signature FROM column_catalog WHERE entry_id = %s), 1e-9)
        ORDER BY table_name, column_name""", [entry, entry])]


def join_contests(db: Database, columns: dict[int, Column], count: int) -> Iterator[Contest]:
    """The pairs of one column weigh as much as SAMPLED of them at most."""
    rng = random.Random(SEED)
    for entry in rng.sample(list(columns), min(count, len(columns))):
        own = columns[entry]
        others = [other for other in sharing(db, entry) if other in columns]
        doubtful = {column for column in {columns[other] for other in others}
                    if is_doubtful(own, column)}
        others = [other for other in others if columns[other] not in doubtful]
        for is_right in True, False:
            group = [other for other in others if joins(own, columns[other]) == is_right]
            sample = rng.sample(group, min(len(group), SAMPLED))
            for row in signs(db, [(entry, other) for other in sample]):
                yield Contest([row], 0 if is_right else None,
                              len(group) / len(sample) * SAMPLED / max(len(others), SAMPLED))


def union_contests(db: Database, pieces: list[Piece],
                   ids: dict[str, dict[int, Column]]) -> Iterator[Contest]:
    """Each sampled piece meets two of its own table, and two others that share a value.

    Of its own it meets those with the fewest of its rows, as one month meets the next.
    """
    rng = random.Random(SEED)
    piece_of = {entry: piece for piece in pieces for entry in ids[piece.name]}
    for piece in rng.sample(pieces, min(PIECES_OF_LAKE, len(pieces))):
        own = ids[piece.name]
        near = [piece_of[other] for entry in rng.sample(list(own), min(len(own), 3))
                for other in sharing(db, entry)
                if piece_of.get(other, piece).table is not piece.table]
        kin = [other for other in pieces if other.table is piece.table and other is not piece]
        rows = set(piece.rows)
        kin.sort(key=lambda other: len(rows.intersection(other.rows)))
        for other in kin[:2] + rng.sample(near, min(len(near), 2)):
            rivals = list(ids[other.name].values())
            for entry, column in own.items():
                if other in kin or not any(column.kind == rival.kind for rival in rivals):
                    yield Contest(signs(db, [(entry, rival) for rival in ids[other.name]]),
                                  rivals.index(column) if column in rivals else None,
                                  SAMPLED / 2 / len(own))


def contests_of_lake(names: list[str]) -> tuple[list[Contest], list[Contest]]:
    pieces = lake(names, "mixed")
    by_name = {piece.name: piece for piece in pieces}
    ids: dict[str, dict[int, Column]] = defaultdict(dict)
    with sketched(pieces) as (db, _):
        for entry, file, name in entries(db):
            if name in by_name[file].columns:
                ids[file][entry] = by_name[file].columns[name]
        columns = {entry: column for own in ids.values() for entry, column in own.items()}
        return (list(join_contests(db, columns, COLUMNS_OF_LAKE)),
                list(union_contests(db, pieces, ids)))


def contests_of_database(name: str) -> list[Contest]:
    tables = {table.name: table.columns for table in tables_of(name)}
    with restored(name) as db:
        return list(join_contests(db, {
            entry: tables[table][column] for entry, table, column in entries(db)
            if column in tables.get(table, {}) and tables[table][column].is_real
        }, COLUMNS_OF_DATABASE))


def fit(contests: list[Contest], bounds: Sequence[str]) -> Vector:
    rows = np.array([row for contest in contests for row in contest.signs])
    group = np.repeat(np.arange(len(contests)), [len(contest.signs) for contest in contests])
    weight = np.array([contest.weight for contest in contests])
    won = sum(contest.weight * np.array(contest.signs[contest.winner])
              for contest in contests if contest.winner is not None)

    def loss(weights: Vector) -> tuple[float, Vector]:
        odds = np.exp(np.minimum(rows @ weights, 200))
        total = 1 + np.bincount(group, odds)
        prior = weights / PRIOR_DEVIATION ** 2
        return (float(weight @ np.log(total) - won @ weights + prior @ weights / 2),
                (odds * (weight / total)[group]) @ rows - won + prior)

    return np.array(minimize(loss, np.zeros(len(bounds)), jac=True, method="L-BFGS-B",
                             bounds=[BOUNDS[bound] for bound in bounds]).x)


def write(for_joins: list[Contest], for_unions: list[Contest]) -> None:
    text = SIGNS_FILE.read_text()
    _, join_bounds, union_bounds = zip(*SIGN.findall(text))
    weights = zip(fit(for_joins, join_bounds), fit(for_unions, union_bounds))

    def line(found: re.Match[str]) -> str:
        join, union = (round(weight, 2) + 0 for weight in next(weights))
        return f"{found[1]:23}{join:5.2f}, {found[2] + ',':6}{union:6.2f}, {found[3]})"

    SIGNS_FILE.write_text(SIGN.sub(line, text))


def main() -> None:
    names = folders(held_out=False)
    if not dumps():
        raise SystemExit("the weights stay as they are: fitting needs the archives in DATA")
    for_joins = [contest for name in names if name in dumps()
                 for contest in contests_of_database(name)]
    for_unions = []
    for number in range(LAKES):
        of_joins, of_unions = contests_of_lake(names[number::LAKES])
        for_joins += of_joins
        for_unions += of_unions
    write(for_joins, for_unions)
    print(f"Fitted to {len(for_joins)} pairs and {len(for_unions)} alignments from {len(names)}"
          " folders. make bench-search judges the weights on the others.")


if __name__ == "__main__":
    main()
