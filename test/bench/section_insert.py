"""Growing the index row by row, against GIN, and searching what grew."""

from functools import partial

from database import Database
from fixtures import CREATE_GIN, CREATE_INDEX, Fixtures, containing, count_rows
from options import wanted
from report import Targets, print_table, ratio
from timing import best_of

# A transaction for each row, without a client's round trips to blur the ratio.
GROW = """
    CREATE PROCEDURE grow(INOUT slowest float8 = 0) LANGUAGE plpgsql AS $$
    DECLARE
        source record;
        started timestamptz;
    BEGIN
        FOR source IN SELECT * FROM cols LOOP
            started := clock_timestamp();
            INSERT INTO grown VALUES (source.id, source.sig);
            COMMIT;
            slowest := greatest(
                slowest, extract(epoch FROM clock_timestamp() - started));
        END LOOP;
    END $$"""


def grow(db: Database, create_index: str | None, slowest: list[float]) -> float:
    db.run("DROP TABLE IF EXISTS grown; CREATE TABLE grown (LIKE cols)")
    if create_index:
        db.run(create_index.format("grown"))
    with db.settings({"synchronous_commit": "off"}):
        seconds = db.seconds("CALL grow()")
        slowest.append(db.cursor.fetchall()[0][0])
    return seconds


def run(fixtures: Fixtures, targets: Targets) -> None:
    db, name = fixtures.db, fixtures.name
    db.run(GROW)
    indexes = {"no index": None, "GIN": CREATE_GIN, "lshensemble": CREATE_INDEX}
    if not wanted("gin"):
        del indexes["GIN"]
    slowest: dict[str, list[float]] = {index: [] for index in indexes}
    best = best_of({index: partial(grow, db, create, slowest[index])
                    for index, create in indexes.items()}, rounds=3)
    print_table(f"{name}: inserting row by row",
                ["", "seconds", "slowest insert, ms"],
                [[index, best[index], min(slowest[index]) * 1000]
                 for index in indexes])
    targets.at_most(f"{name}: inserts / GIN's",
                    ratio(best["lshensemble"], best.get("GIN")), 1)

    # No VACUUM: the index is searched as the inserts left it.
    grow(db, CREATE_INDEX, [])
    db.run("SELECT lshensemble_verify('grown_lsh'); ANALYZE grown")
    fixtures.need_index()
    total = db.value(count_rows(containing(0.5)))
    best = best_of({table: fixtures.contender(
        count_rows(containing(0.5), table), total, f"{table}_lsh")
        for table in ("grown", "cols")})
    print_table(f"{name}: searching the grown index",
                ["", "ms a query", "MB"],
                [[label, best[table] * 1000 / len(fixtures.corpus.query_ids),
                  db.size(f"{table}_lsh") / 2**20]
                 for label, table in (("grown", "grown"), ("fresh", "cols"))])
    targets.at_most(f"{name}: search, grown / fresh",
                    best["grown"] / best["cols"], 3)
    db.run("DROP TABLE grown")
