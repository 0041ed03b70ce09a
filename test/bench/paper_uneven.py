"""Accuracy as partitions drift from equi-depth to equi-width.

The index would choose its own bounds, so each partition here is one of a
range-partitioned table, with an index of a single partition.
"""

import numpy as np

from paper_curves import Curves
from paper_methods import BUDGETS, FOREST, PARTITIONS, Laboratory

METHOD = "32 partitions"
STEPS = 9
THRESHOLD = 0.5


def bounds_at(lab: Laboratory, drift: float) -> list[int]:
    """Equi-depth at drift 0, equi-width at 1, a geometric mean between."""
    shares = np.linspace(0, 1, PARTITIONS[METHOD] + 1)[1:-1]
    depth = np.quantile(lab.sizes, shares)
    width = lab.sizes.min() + shares * np.ptp(lab.sizes)
    return sorted({round(bound) for bound in depth**(1 - drift) * width**drift})


def deviation(lab: Laboratory, bounds: list[int]) -> float:
    """Of the partitions' row counts, as a multiple of the equi-depth count."""
    rows = np.bincount(np.searchsorted(bounds, lab.sizes, side="right"),
                       minlength=PARTITIONS[METHOD])
    return float(rows.std() / rows.mean())


def make_table(lab: Laboratory, bounds: list[int]) -> None:
    lab.db.run("""CREATE TABLE uneven (id int, sig minhash, size int)
                  PARTITION BY RANGE (size)""")
    edges = ["MINVALUE", *map(str, bounds), "MAXVALUE"]
    for number, (lower, upper) in enumerate(zip(edges, edges[1:])):
        lab.db.run(f"""CREATE UNLOGGED TABLE uneven_{number} PARTITION OF uneven
                       FOR VALUES FROM ({lower}) TO ({upper})""")
    lab.db.run("""INSERT INTO uneven SELECT * FROM cols JOIN sizes USING (id);
                  ANALYZE uneven""")


def run(lab: Laboratory) -> None:
    curves = Curves("uneven", "deviation of the row counts / mean")
    steps = [bounds_at(lab, drift) for drift in np.linspace(0, 1, STEPS)]
    xs = [deviation(lab, bounds) for bounds in steps]
    for budget in BUDGETS:
        lab.use_budget(budget)
        for bounds, x in zip(steps, xs):
            make_table(lab, bounds)
            with lab.index("uneven", FOREST.format(1)):
                found = lab.candidates("uneven", THRESHOLD)
            curves.add(budget, METHOD, x, lab.stages(found, THRESHOLD))
            lab.db.run("DROP TABLE uneven")
    curves.report(xs[::2])
