"""make bench-keys: how well join_graph() finds foreign keys that were dropped.

ONLY picks groups (larger, spider, samples), databases, "scripts" or "sampling".
"""

from collections.abc import Iterator

import key_sampling
import key_scripts
from key_report import Result, report
from key_truth import GROUPS, graph, names, sketched, variants
from options import chosen
from report import Targets


def measure(name: str, group: str) -> Iterator[Result]:
    for unique_keys in variants(name):
        with sketched(name, unique_keys) as (db, truth):
            yield Result(name, group, unique_keys, truth, graph(db), graph(db, "min_score => 0"))


def run(groups: list[str], picked: list[str], targets: Targets) -> None:
    report([result for group in groups for name in names(group) if {group, name} & set(picked)
            for result in measure(name, group)], targets)


def main() -> None:
    targets = Targets()
    accuracy = [*GROUPS, *(name for group in GROUPS for name in names(group))]
    picked = chosen([*accuracy, "scripts", "sampling"])
    if set(picked) & set(accuracy):
        run(GROUPS, picked, targets)
    if "scripts" in picked:
        key_scripts.run([*names("larger"), *names("spider")], targets)
    if "sampling" in picked:
        key_sampling.run(targets)
    targets.print()


if __name__ == "__main__":
    main()
