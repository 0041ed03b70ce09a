"""The index's size as every row is replaced again and again."""

from database import check
from fixtures import CREATE_INDEX, Fixtures, containing, count_rows
from report import Targets, print_table

ROUNDS = 20


def run(fixtures: Fixtures, targets: Targets) -> None:
    db, name = fixtures.db, fixtures.name
    db.run("CREATE UNLOGGED TABLE replaced AS SELECT * FROM cols")
    db.run(CREATE_INDEX.format("replaced"))
    sizes = [db.size("replaced_lsh")]
    for _ in range(ROUNDS):
        # An UPDATE to the same signature could be HOT, and spare the index.
        db.run("DELETE FROM replaced; INSERT INTO replaced SELECT * FROM cols")
        db.run("VACUUM replaced")
        sizes.append(db.size("replaced_lsh"))

    db.run("SELECT lshensemble_verify('replaced_lsh'); ANALYZE replaced")
    fixtures.need_index()
    search = count_rows(containing(0.5), "replaced")
    db.require_plan(search, "replaced_lsh")
    check(db.value(search) == db.value(count_rows(containing(0.5))),
          "the index answers differently after its rows were replaced")
    db.run("DROP TABLE replaced")

    shown = [0, 1, 2, 3, 5, 10, 15, ROUNDS]
    print_table(f"{name}: index size as every row is replaced",
                ["times replaced", *map(str, shown)],
                [["MB", *(sizes[times] / 2**20 for times in shown)]])
    targets.at_most(f"{name}: size after {ROUNDS} replacements / fresh",
                    sizes[-1] / sizes[0], 4)
    targets.at_most(f"{name}: size after {ROUNDS} / greatest up to 15",
                    sizes[-1] / max(sizes[:16]), 1)
