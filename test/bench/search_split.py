"""Searches among pieces of real tables that the weights were not fitted to."""

import os
import random
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from statistics import mean

from database import Database
from report import Cell, Targets, print_table
from search_truth import SEED, Naming, Piece, dumps, folders, joins, lake, restored, sketched

PLACES = 10
JOIN_QUERIES, UNION_QUERIES = 300, 200
LEAST_VALUES = 10


def average_precision(verdicts: Sequence[bool]) -> float:
    """The mean of the precisions at 1 to PLACES, as the union benchmarks define it."""
    return mean(sum(verdicts[:k]) / k for k in range(1, PLACES + 1))


def join_queries(pieces: list[Piece]) -> list[tuple[Piece, str]]:
    """Keys and labels of which enough other pieces hold a value to fill the places."""
    of_kind = defaultdict(list)
    for piece in pieces:
        for name, column in piece.columns.items():
            if column.nature in ("text", "number key"):
                of_kind[column.kind].append((piece, name, piece.values(name)))
    asked = [(piece, name) for columns in of_kind.values() for piece, name, values in columns
             if len(values) >= LEAST_VALUES
             and len({other for other, _, held in columns if not values.isdisjoint(held)}) > PLACES]
    asked.sort(key=lambda query: (query[0].name, list(query[0].columns).index(query[1])))
    return random.Random(SEED).sample(asked, min(JOIN_QUERIES, len(asked)))


def judge_joins(db: Database, folder: Path, pieces: list[Piece]) -> dict[str, list[list[bool]]]:
    """Whether each answer is right, for each query, by the nature of its key."""
    by_name = {str(folder / piece.name): piece for piece in pieces}
    verdicts: dict[str, list[list[bool]]] = defaultdict(list)
    for piece, name in join_queries(pieces):
        own = piece.columns[name]
        answers = db.rows(
            "SELECT table_name, key_columns[1] FROM joinable_tables(%s, %s, max_results => %s)",
            [piece.name, [name], PLACES])
        found = [(by_name[file].table, by_name[file].columns.get(key)) for file, key in answers]
        right = [bool(other and joins(own, other)) for _, other in found]
        verdicts["all"].append(right)
        verdicts[own.nature].append(right)
        if own.nature == "number key" and len(piece.values(name)) < len(piece.rows):
            verdicts["number key that repeats"].append(right)
        if os.environ.get("VERBOSE") and sum(right) < PLACES - 1:
            print(f"{piece.table.name}.{own.name}: {sum(right)} of {len(found)}",
                  *{f"{table.name}.{other.name}" for table, other in found
                    if other and not joins(own, other)})
    return verdicts


def judge_unions(db: Database, folder: Path, pieces: list[Piece]) -> tuple[float, float, float]:
    """The mean average precision, and the precision and recall of right answers' alignments."""
    by_name = {str(folder / piece.name): piece for piece in pieces}
    precisions = []
    aligned = right = wanted = 0
    for piece in random.Random(SEED).sample(pieces, min(UNION_QUERIES, len(pieces))):
        answers = [(by_name[file], list(zip(own, theirs))) for file, own, theirs in db.rows(
            """SELECT table_name, source_columns, columns
               FROM unionable_tables(%s, max_results => %s)""", [piece.name, PLACES])]
        precisions.append(average_precision([other.table is piece.table for other, _ in answers]))
        for other, pairs in answers:
            if other.table is piece.table:
                aligned += len(pairs)
                right += sum(piece.columns.get(own) is other.columns.get(theirs)
                             for own, theirs in pairs)
                wanted += len(set(piece.columns.values()) & set(other.columns.values()))
    return mean(precisions), right / aligned, right / wanted


def measure(names: list[str], targets: Targets) -> None:
    join_rows: list[list[Cell]] = []
    union_rows: list[list[Cell]] = []
    namings: list[Naming] = ["kept", "mixed", "hidden"]
    for naming in namings:
        pieces = lake(names, naming)
        with sketched(pieces) as (db, folder):
            verdicts = judge_joins(db, folder, pieces)
            union_rows.append([naming, *(unions := judge_unions(db, folder, pieces))])
        for nature, queries in sorted(verdicts.items(), reverse=True):
            right = sum(map(sum, queries))
            of_places = right / (PLACES * len(queries))
            join_rows.append([naming, nature, len(queries), of_places,
                              right / max(sum(map(len, queries)), 1)])
            if naming != "mixed":
                targets.at_least(f"split, names {naming}, {nature}: right of ten joins",
                                 of_places, 0.92)
        if naming == "hidden":
            targets.at_least("split, names hidden: unions' mean average precision", unions[0], 0.95)
    print_table(f"joinable_tables among {len(pieces)} pieces of real tables",
                ["names", "keys", "queries", "right, of ten places", "right, of those shown"],
                join_rows)
    print_table("unionable_tables among them",
                ["names", "mean average precision", "aligned columns: precision", "recall"],
                union_rows)


def declared_keys(_: Targets) -> None:
    """In whole databases, for each declared foreign key of one column that has values."""
    verdicts: list[bool] = []
    for name in (name for name in folders(held_out=True) if name in dumps()):
        with restored(name) as db:
            verdicts += [bool(is_first) for is_first, in db.rows("""
                SELECT (SELECT format('%I.%I', j.schema_name, j.table_name)::regclass
                        FROM joinable_columns(conrelid::regclass, attname, max_results => 1) j
                       ) = confrelid
                FROM pg_constraint JOIN pg_attribute ON (attrelid, attnum) = (conrelid, conkey[1])
                WHERE contype = 'f' AND cardinality(conkey) = 1 AND EXISTS (
                    SELECT FROM column_catalog WHERE signature IS NOT NULL AND column_name = attname
                    AND format('%I.%I', schema_name, table_name)::regclass = conrelid)""")]
    print_table("joinable_columns in whole databases", ["declared keys", "their table is first"],
                [(len(verdicts), sum(verdicts))])


def run(targets: Targets) -> None:
    if names := folders(held_out=True):
        measure(names, targets)
    else:
        targets.at_least("split: right of ten joins", None, 0.92)
