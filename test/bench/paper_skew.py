"""Accuracy on subsets of the corpus whose sizes are ever more skewed."""

import numpy as np

from paper_curves import Curves
from paper_methods import (ASYMMETRIC, BUDGETS, EXACT, FOREST, PAPER_BUDGET,
                           PARTITIONS, Laboratory)

SUBSETS = 20
THRESHOLD = 0.5


def subsets(lab: Laboratory) -> dict[int, float]:
    """The largest size in each subset, and the skewness of its sizes."""
    skewness = {}
    start = 2 * lab.sizes[lab.corpus.query_ids].min()
    for bound in np.geomspace(max(start, 2), lab.sizes.max(), SUBSETS):
        sizes = lab.sizes[lab.sizes <= round(bound)]
        deviations = (sizes - sizes.mean()) / (sizes.std() or 1)
        skewness[int(sizes.max())] = float((deviations**3).mean())
    return skewness


def measure(lab: Laboratory, curves: Curves, largest: int,
            skewness: float) -> None:
    lab.db.run(f"""
        CREATE UNLOGGED TABLE subset AS
        SELECT cols.* FROM cols JOIN sizes USING (id)
        WHERE size <= {largest} ORDER BY id;
        CREATE UNLOGGED TABLE subset_queries AS
        SELECT * FROM subset WHERE id IN (SELECT id FROM queries);
        ANALYZE subset, subset_queries""")

    def add(method: str, table: str) -> None:
        found = lab.candidates(table, THRESHOLD, "subset_queries")
        curves.add(lab.budget, method, skewness,
                   lab.stages(found, THRESHOLD, largest))

    for method, partitions in PARTITIONS.items():
        with lab.index("subset", FOREST.format(partitions)):
            add(method, "subset")
    if lab.budget == PAPER_BUDGET:
        with lab.padded(largest):
            add(ASYMMETRIC, "padded")
    queries = [query for query in lab.corpus.query_ids
               if lab.sizes[query] <= largest]
    curves.add(lab.budget, EXACT, skewness,
               lab.exact_stages(queries, THRESHOLD, largest))
    lab.db.run("DROP TABLE subset, subset_queries")


def run(lab: Laboratory) -> None:
    curves = Curves("skew", "skewness of the sizes")
    skewness = subsets(lab)
    for budget in BUDGETS:
        lab.use_budget(budget)
        for largest, x in skewness.items():
            measure(lab, curves, largest, x)
    xs = list(skewness.values())
    curves.report([xs[0], xs[len(xs) // 2], xs[-1]])
