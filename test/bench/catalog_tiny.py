"""A search for four values of a large key, with a decoy that covers their range."""

import math

from database import fresh_database
from report import Targets, print_table


def run(targets: Targets) -> None:
    with fresh_database("tiny_column") as db:
        db.run("""
            CREATE TABLE huge AS SELECT generate_series(1, 2000000) * 3 AS id;
            CREATE TABLE decoy AS SELECT generate_series(1, 200000) * 30 + 1 AS id;
            CREATE TABLE tiny AS SELECT unnest('{51, 1500000, 3703701, 5999997}'::int[]) AS pointer;
            ALTER TABLE huge ADD PRIMARY KEY (id);
            ALTER TABLE decoy ADD PRIMARY KEY (id);
            ANALYZE""")
        db.run("CALL sketch_tables()")
        search = "SELECT table_name FROM joinable_columns('tiny', 'pointer', verify => %s)"
        answers = {verify: [name for name, in db.rows(search, [verify])]
                   for verify in (False, True)}
        print_table("Four values inside a key of two million", ["verify", "answers", "seconds"],
                    [[str(verify).lower(), ", ".join(names) or "none", db.seconds(search, [verify])]
                     for verify, names in answers.items()])
    targets.at_most("place of the key of two million",
                    answers[True].index("huge") + 1 if "huge" in answers[True] else math.inf, 1)
