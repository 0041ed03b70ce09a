"""make bench-keys: how well join_graph() finds foreign keys that were dropped.

ONLY picks groups, databases, "learning", "scripts", "check" or "sampling".
"""

from collections.abc import Collection, Iterator

import key_checks
import key_learning
import key_sampling
import key_scripts
from key_report import Result, report
from key_truth import ASIDE_GROUPS, GROUPS, graph, names, sketched, variants
from options import chosen
from report import Targets


def measure(name: str, group: str) -> Iterator[Result]:
    for unique_keys in variants(name):
        with sketched(name, unique_keys) as (db, truth):
            yield Result(name, group, unique_keys, truth, graph(db),
                         graph(db, "min_score => 0") if truth.wanted else {})


def run(picked: Collection[str], targets: Targets) -> None:
    report([result for group in GROUPS + ASIDE_GROUPS for name in names(group)
            if group in picked or name in picked for result in measure(name, group)], targets)


def main() -> None:
    targets = Targets()
    groups = {group: names(group) for group in GROUPS + ASIDE_GROUPS}
    applications = {group: groups[group] for group in ["applications", "applications_aside"]}
    picked = set(chosen([*groups, *sum(groups.values(), []),
                         "learning", "scripts", "check", "sampling"]))
    run(picked, targets)
    if "learning" in picked:
        key_learning.run(applications, targets)
    if "scripts" in picked:
        key_scripts.run(sum(applications.values(), groups["larger"] + groups["spider"]), targets)
    if "check" in picked:
        key_checks.run(sum(applications.values(), []), targets)
    if "sampling" in picked:
        key_sampling.run(targets)
    targets.print()


if __name__ == "__main__":
    main()
