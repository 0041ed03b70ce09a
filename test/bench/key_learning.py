"""Whether suggest_foreign_keys() learns from the keys that are declared."""

from collections.abc import Sequence

from psycopg2.extensions import quote_ident

from database import Database
from key_truth import Edge, known_half, sketched
from report import Cell, Targets, print_table

MOST_MISSES_LEFT = 2 / 3


def suggested(db: Database) -> set[Edge]:
    return set(map(Edge.of, db.rows("""
        SELECT from_schema, from_table, from_columns, to_schema, to_table, to_columns
        FROM suggest_foreign_keys()""")))


def declare(db: Database, key: Edge) -> None:
    def sql(separator: str, names: Sequence[str]) -> str:
        return separator.join(quote_ident(name, db.cursor) for name in names)

    db.run(f"ALTER TABLE {sql('.', key[:2])} ADD FOREIGN KEY ({sql(', ', key.from_columns)}) "
           f"REFERENCES {sql('.', key[3:5])} ({sql(', ', key.to_columns)}) NOT VALID")


def misses(name: str) -> list[int]:
    """Of the other half's keys, all and with values: how many, and those missed in each case."""
    with sketched(name, True) as (db, truth):
        half = known_half(name, truth)
        found: list[set[Edge]] = [set(), suggested(db)]
        db.run("BEGIN")
        for key in half:
            declare(db, key)
        found.append(suggested(db))
        db.run("ROLLBACK")
    return [len(keys.difference(half) - edges)
            for keys in (truth.wanted | truth.wanted_empty, truth.wanted)
            for edges in found]


def run(groups: dict[str, list[str]], targets: Targets) -> None:
    rows: list[list[Cell]] = []
    for group, databases in groups.items():
        if databases:
            totals = [sum(counts) for counts in zip(*map(misses, databases))]
            rows += [[group, *totals[:3]], [f"{group}, with values", *totals[3:]]]
            targets.at_most(f"{group}: misses with half of the keys declared, to those with none",
                            totals[2] / max(totals[1], 1), round(MOST_MISSES_LEFT, 3))
    print_table("Misses of suggest_foreign_keys() among the other half of the declared keys",
                ["", "keys", "with none declared", "with half"], rows)
