"""What a search without a threshold and a search for unions cost, beside the last release."""

import random
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from statistics import median

from catalog_release import repeated
from database import Database, check, fresh_database
from fixtures import RELEASE
from lake import as_csv, directory_of, source_columns, source_name
from options import numbers
from release import release_server
from report import Cell, Targets, print_table
from timing import in_double_turns, median_ratio

SITES = 200
RETURNS = 24
REPEATS = 10

SEARCHES = {
    "joins": "joinable_tables('return0.csv', '{{site}}', {}max_results => 10)",
    "unions": "unionable_tables('return0.csv', max_results => 10)",
    "joins on a key that every file has":
        f"joinable_tables('{source_name(0)}.csv', '{{{{area_code}}}}', {{}}max_results => 10)",
}


def returns() -> Iterator[tuple[str, str]]:
    """Files of one kind, which hold from all of the first one's sites down to half."""
    for number in range(RETURNS):
        rng = random.Random(number)
        sites = rng.sample(range(SITES), SITES - SITES * number ** 2 // (2 * RETURNS ** 2))
        yield f"return{number}.csv", "site,year,status,visitors,takings\n" + "".join(
            f"{f'Site {site}' if site else 'Total'},{2000 + number},"
            f"{rng.choice(['open', 'closed'])},{rng.randrange(5000)},"
            f"{rng.randrange(10 ** 6) / 100}\n" for site in sites)


def others(numbered: range) -> Iterator[tuple[str, str]]:
    """All have the returns' years and states, and every tenth has one of their sites."""
    for number in numbered:
        columns = source_columns(number, False)
        if number % 10 == 0:
            columns["title"] = "text", ["Total", *columns["title"][1][1:]]
        yield f"{source_name(number)}.csv", as_csv(columns)


def timed(db: Database, call: str, repeats: int) -> float:
    return repeated(db, f"SELECT count(*) FROM {call}", repeats)


def run(targets: Targets) -> None:
    files = numbers("FILES", "10000")[0]
    with ExitStack() as cleanup:
        host = cleanup.enter_context(release_server(RELEASE))
        if host is None:
            return
        few = cleanup.enter_context(directory_of("few", [*returns(), *others(range(files // 10))]))
        rest = cleanup.enter_context(directory_of("rest", others(range(files // 10, files))))
        small, large, release = (cleanup.enter_context(fresh_database(name, where)) for name, where
                                 in [("small", None), ("large", None), ("large", host)])
        for db in small, large, release:
            for folder in [few] if db is small else [few, rest]:
                db.run("CALL sketch_directory(%s)", [str(folder)])
            db.run("VACUUM ANALYZE")
        rows: list[list[Cell]] = []
        for name, call in SEARCHES.items():
            old = SEARCHES["joins" if name == "unions" else name].format("0.8, ")
            repeats = REPEATS if name in ("joins", "unions") else 1
            answers = [db.rows(f"SELECT table_name FROM {call.format('')}")
                       for db in (small, large)]
            check(len(answers[1]) == 10 and (repeats == 1 or answers[0] == answers[1]),
                  f"the answers for {name} differ")
            times = in_double_turns({"small": partial(timed, small, call.format(""), repeats),
                                     "large": partial(timed, large, call.format(""), repeats),
                                     RELEASE: partial(timed, release, old, repeats)}, 3)
            against = median_ratio(times["large"], times[RELEASE])
            growth = median_ratio(times["large"], times["small"])
            rows.append([name, *(1000 * median(seconds) for seconds in times.values()),
                         against, growth])
            targets.at_most(f"best ten {name} / release {RELEASE}'s joins at 0.8", against,
                            5 if name == "unions" else 2)
            if repeats > 1:
                targets.at_most(f"best ten {name}: ten times the files", growth, 2)
        print_table("Milliseconds for the best ten",
                    ["", f"{files // 10} files", f"{files} files", f"{RELEASE}'s joins at 0.8",
                     f"/ {RELEASE}", "growth"], rows)
