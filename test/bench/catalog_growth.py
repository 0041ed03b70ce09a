"""The graph, the families and a path on SOURCES tables or files, and on ten times as many."""

from functools import partial
from itertools import product
from statistics import median

from database import fresh_database
from lake import fill_catalog, source_name
from options import numbers
from report import Cell, Targets, print_table
from timing import in_turns, median_ratio

FACTOR = 10
TIME_TARGET = 12

# For each function: the sources whose planted join it finds. Time saved by
# leaving those out would be no gain.
FOUND = {
    "join_graph()": """
        SELECT count(DISTINCT from_table) FROM join_graph()
        WHERE from_column ~ '_ref$' AND to_column = left(from_column, -3) || 'code'""",
    "join_families()": """
        SELECT coalesce(max(count), 0)
        FROM (SELECT count(*) FROM join_families() WHERE column_name = 'area_code'
              GROUP BY family) families""",
}
FOUND_TARGET = 0.95


def measure(kind: str, labels: str, sources: int, targets: Targets) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    with fresh_database("few") as few, fresh_database("many") as many:
        for db, count in ((few, sources), (many, FACTOR * sources)):
            files = count if kind == "files" else 0
            fill_catalog(db, files, count - files, same_labels=labels == "the same")
        path = "SELECT join_path('{}{ending}', '{}{ending}')".format(
            source_name(40), source_name(41), ending=".csv" if kind == "files" else "")
        for function, sql in [*FOUND.items(), ("join_path()", path)]:
            few.run(sql)
            answer = many.value(sql)
            found = answer / (FACTOR * sources) if function in FOUND else float("JOIN" in answer)
            times = in_turns({db.name: partial(db.seconds, sql) for db in (few, many)},
                             numbers("ROUNDS", "3")[0])
            growth = median_ratio(times["many"], times["few"])
            rows.append([function, kind, labels, median(times["few"]), median(times["many"]),
                         growth, found])
            what = f"{function}, {kind} whose labels are {labels}"
            targets.at_most(f"{what}: time for {FACTOR} times as many", growth, TIME_TARGET)
            targets.at_least(f"{what}: share found", found, FOUND_TARGET)
    return rows


def run(targets: Targets) -> None:
    sources = numbers("SOURCES", "300")[0]
    print_table("Seconds, by the number of tables or files",
                ["", "of", "labels", f"{sources:,}", f"{FACTOR * sources:,}", "ratio", "found"],
                [row for kind, labels in product(["tables", "files"], ["the same", "subsets"])
                 for row in measure(kind, labels, sources, targets)])
