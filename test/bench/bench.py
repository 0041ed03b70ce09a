"""make bench: speed, size and accuracy beside the peers, in one run."""

from contextlib import ExitStack

import section_accuracy
import section_aggregate
import section_answers
import section_build
import section_clients
import section_compare
import section_insert
import section_release
import section_replace
import section_search
import section_sketch
from corpus import Corpus, find_corpora
from database import fresh_database
from fixtures import Fixtures
from options import chosen
from report import Targets

GENERAL = {"aggregate": section_aggregate.run, "compare": section_compare.run}
PER_CORPUS = {
    "sketch": section_sketch.run,
    "build": section_build.run,
    "search": section_search.run,
    "release": section_release.run,
    "answers": section_answers.run,
    "accuracy": section_accuracy.run,
    "insert": section_insert.run,
    "clients": section_clients.run,
    "replace": section_replace.run,
}


def main() -> None:
    sections = chosen([*GENERAL, *PER_CORPUS])
    targets = Targets()
    for section in filter(GENERAL.__contains__, sections):
        with fresh_database("bench") as db:
            GENERAL[section](db, targets)
    per_corpus = [PER_CORPUS[name] for name in sections if name in PER_CORPUS]
    for path in find_corpora("stats web spend") if per_corpus else []:
        with fresh_database("bench") as db, ExitStack() as cleanup:
            fixtures = Fixtures(Corpus(db, path), cleanup)
            for run in per_corpus:
                run(fixtures, targets)
    targets.print()


if __name__ == "__main__":
    main()
