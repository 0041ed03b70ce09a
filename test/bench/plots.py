"""What the benchmarks' plots have in common, and where results are kept."""

import io
import json
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure
from PIL import Image

RESULTS = Path(__file__).parent / "results"
PANEL_INCHES = (2.6, 2.2)
PALETTE_COLOURS = 128

matplotlib.rcParams.update({
    "font.size": 9, "axes.titlesize": 9, "axes.grid": True, "grid.alpha": 0.3,
    "axes.spines.top": False, "axes.spines.right": False})


def panels(rows: int, columns: int, **options: Any) -> tuple[Figure, Any]:
    """A figure and its two-dimensional array of axes."""
    width, height = PANEL_INCHES
    figure = Figure(figsize=(width * columns, height * rows + 0.4),
                    layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options)


def save_plot(figure: Figure, name: str) -> None:
    """With a palette, a PNG is a quarter the size of the SVG."""
    RESULTS.mkdir(exist_ok=True)
    path = RESULTS / f"{name}.png"
    drawn = io.BytesIO()
    figure.savefig(drawn, format="png", dpi=96, bbox_inches="tight")
    Image.open(drawn).convert("RGB").quantize(
        PALETTE_COLOURS, Image.Quantize.FASTOCTREE).save(path, optimize=True)
    print(f"\nplot: {path}", flush=True)


def save_figures(figures: object, name: str) -> None:
    """Keep the numbers behind a plot."""
    RESULTS.mkdir(exist_ok=True)
    (RESULTS / f"{name}.json").write_text(json.dumps(figures))
