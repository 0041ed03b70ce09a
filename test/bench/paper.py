"""make bench-paper: the accuracy experiments of "LSH Ensemble:
Internet-Scale Domain Search" (Zhu, Nargesian, Pu and Miller, VLDB 2016)."""

from collections.abc import Callable
from functools import partial

import paper_options
import paper_skew
import paper_thresholds
import paper_uneven
from corpus import Corpus, find_corpora
from database import fresh_database
from options import chosen
from paper_methods import Laboratory
from report import Targets


def main() -> None:
    targets = Targets()
    experiments: dict[str, Callable[[Laboratory], None]] = {
        "options": paper_options.run,
        "thresholds": partial(paper_thresholds.run, targets=targets),
        "skew": paper_skew.run,
        "uneven": paper_uneven.run,
    }
    names = chosen(list(experiments))
    for path in find_corpora("stats"):
        with fresh_database("paper") as db:
            lab = Laboratory(Corpus(db, path))
            for name in names:
                experiments[name](lab)
    if targets.rows:
        targets.print()


if __name__ == "__main__":
    main()
