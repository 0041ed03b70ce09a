"""What the benchmarks' plots have in common, and where results are kept."""

import json
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

RESULTS = Path(__file__).parent / "results"
PANEL_INCHES = (2.6, 2.2)

matplotlib.rcParams.update({
    "font.size": 9, "axes.titlesize": 9, "axes.grid": True, "grid.alpha": 0.3,
    "axes.spines.top": False, "axes.spines.right": False,
    # Text stays text, and the same figures give the same file.
    "svg.fonttype": "none", "svg.hashsalt": "lshensemble"})


def panels(rows: int, columns: int, **options: Any) -> tuple[Figure, Any]:
    """A figure and its two-dimensional array of axes."""
    width, height = PANEL_INCHES
    figure = Figure(figsize=(width * columns, height * rows + 0.4),
                    layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def save_plot(figure: Figure, name: str) -> None:
    RESULTS.mkdir(exist_ok=True)
    path = RESULTS / f"{name}.svg"
    figure.savefig(path, metadata={"Date": None, "Creator": None},
                   bbox_inches="tight")
    print(f"\nplot: {path}", flush=True)


def save_figures(figures: object, name: str) -> None:
    """Keep the numbers behind a plot."""
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"{name}.json").write_text(json.dumps(figures))
