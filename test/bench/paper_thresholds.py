"""Accuracy by threshold: of all queries, the smallest and the largest."""

import pickle

from paper_curves import Curves
from paper_methods import (ANSWERS, ASYMMETRIC, BUDGETS, CANDIDATES,
                           DATASKETCH, DEFAULT_BUDGET, EXACT, FOREST, PAPER_BUDGET,
                           PARTITIONS, Laboratory, Outcomes)
from peer_datasketch import start_datasketch
from plots import RESULTS
from report import Targets, print_table

THRESHOLDS = [step / 20 for step in range(1, 21)]
TABULATED = [0.1, 0.5, 0.9]


def datasketch_outcomes(lab: Laboratory) -> dict[float, Outcomes]:
    """They take minutes and depend on the corpus alone, so they are kept between runs."""
    digest = lab.db.value("SELECT md5(string_agg(md5(items::text), '' ORDER BY id)) FROM corpus")
    kept = RESULTS / f"datasketch-{digest}.pickle"
    if kept.exists():
        print(f"datasketch: its accuracy is read from {kept}")
        return dict(pickle.loads(kept.read_bytes()))
    with start_datasketch() as peer:
        if peer is None:
            return {}
        peer.call("load", lab.corpus.columns)
        peer.call("sketch")
        peer.call("build", THRESHOLDS)
        outcomes = {t: lab.judge(peer.search(lab.corpus.query_ids, t)[1], t) for t in THRESHOLDS}
    RESULTS.mkdir(exist_ok=True)
    kept.write_bytes(pickle.dumps(outcomes))
    return outcomes


def report_lead(curves: Curves, targets: Targets) -> None:
    """Our F1 at the defaults against datasketch's."""
    methods = curves.points[DEFAULT_BUDGET, ANSWERS]
    lead = None
    if DATASKETCH in methods:
        ours, theirs = ([methods[method][threshold].f_score(1)
                         for threshold in THRESHOLDS]
                        for method in (EXACT, DATASKETCH))
        print_table("F1 at the defaults", ["threshold", "ours", DATASKETCH],
                    zip(map(str, THRESHOLDS), ours, theirs))
        lead = min(a / b for a, b in zip(ours, theirs) if b)
    targets.at_least("F1 / datasketch's, at the worst threshold", lead, 1)


def run(lab: Laboratory, targets: Targets) -> None:
    queries = sorted(lab.corpus.query_ids, key=lambda query: lab.sizes[query])
    tenth = max(1, len(queries) // 10)
    plots = [Curves("thresholds", "threshold"),
             Curves("smallest-queries", "threshold", queries[:tenth]),
             Curves("largest-queries", "threshold", queries[-tenth:])]

    def add(method: str, threshold: float, stages: dict[str, Outcomes]) -> None:
        for curves in plots:
            curves.add(lab.budget, method, threshold, stages)

    def sweep(method: str, table: str) -> None:
        for t in THRESHOLDS:
            add(method, t, lab.stages(lab.candidates(table, t), t))

    peer = datasketch_outcomes(lab)
    for budget in BUDGETS:
        lab.use_budget(budget)
        for method, partitions in PARTITIONS.items():
            with lab.index("cols", FOREST.format(partitions)):
                sweep(method, "cols")
        if budget == PAPER_BUDGET:
            with lab.padded(lab.sizes.max()):
                sweep(ASYMMETRIC, "padded")
        for threshold in THRESHOLDS:
            add(EXACT, threshold, lab.exact_stages(queries, threshold))
        # It checks no candidate, so they are its answers.
        for threshold, outcomes in peer.items():
            add(DATASKETCH, threshold,
                {CANDIDATES: outcomes, ANSWERS: outcomes})
    for curves in plots:
        curves.report(TABULATED)
    report_lead(plots[0], targets)
