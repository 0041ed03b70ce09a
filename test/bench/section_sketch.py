"""Sketching every column of a corpus, against datasketch."""

from fixtures import Fixtures
from report import Targets, print_table, ratio
from timing import best_of

SKETCH = "SELECT sum(minhash_cardinality(minhash_of(items))) FROM corpus"


def run(fixtures: Fixtures, targets: Targets) -> None:
    db = fixtures.db
    values = db.value("SELECT sum(cardinality(items)) FROM corpus")
    stored = db.value("SELECT sum(minhash_cardinality(sig)) FROM cols")
    theirs = fixtures.datasketch_sketching
    ours = best_of({"ours": fixtures.contender(SKETCH, stored)})["ours"]
    print_table(
        f"{fixtures.name}: sketching {fixtures.corpus.count:,} columns"
        f" of {values:,} values",
        ["", "seconds", "million values a second"],
        [[name, seconds, ratio(values / 1e6, seconds)]
         for name, seconds in (("lshensemble", ours), ("datasketch", theirs))])
    targets.at_least(f"{fixtures.name}: datasketch / sketching",
                     ratio(theirs, ours), 25)
