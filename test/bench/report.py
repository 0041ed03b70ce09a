"""A benchmark's output: Markdown tables, and targets met or missed."""

import math
from collections.abc import Iterable, Sequence

Cell = str | int | float | None


def show(cell: Cell) -> str:
    """Three significant digits of a float; None is a skipped measurement."""
    if cell is None:
        return "skipped"
    if isinstance(cell, str):
        return cell
    if isinstance(cell, int) or cell == 0 or not math.isfinite(cell):
        return f"{cell:,.0f}"
    return f"{cell:,.{max(0, 2 - math.floor(math.log10(abs(cell))))}f}"


def ratio(numerator: float | None, denominator: float | None) -> float | None:
    if numerator is None or denominator is None:
        return None
    return numerator / denominator


def print_table(title: str, header: Sequence[str],
                rows: Iterable[Sequence[Cell]]) -> None:
    lines = [list(header)] + [[show(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*lines)]
    lines.insert(1, ["-" * width for width in widths])
    print(f"\n{title}\n")
    for line in lines:
        print("|", " | ".join(map(str.ljust, line, widths)), "|", flush=True)


class Targets:
    """Collects figures with their limits, to print as the closing table."""

    def __init__(self) -> None:
        self.rows: list[tuple[str, Cell, str, str]] = []

    def at_least(self, what: str, figure: float | None, limit: float) -> None:
        self._add(what, figure, f"at least {limit:g}",
                  figure is not None and figure >= limit)

    def at_most(self, what: str, figure: float | None, limit: float) -> None:
        self._add(what, figure, f"at most {limit:g}",
                  figure is not None and figure <= limit)

    def _add(self, what: str, figure: float | None, target: str,
             met: bool) -> None:
        verdict = "skipped" if figure is None else "met" if met else "MISSED"
        self.rows.append((what, figure, target, verdict))

    def print(self) -> None:
        print_table("Targets", ["", "measured", "target", ""], self.rows)
        verdicts = [row[-1] for row in self.rows]
        print(f"\n{verdicts.count('met')} met, "
              f"{verdicts.count('MISSED')} missed, "
              f"{verdicts.count('skipped')} skipped")
