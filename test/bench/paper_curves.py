"""An experiment's results: accuracy along one axis, as a plot and tables."""

from collections import defaultdict
from collections.abc import Callable, Collection, Sequence

from paper_methods import (ANSWERS, ASYMMETRIC, BUDGETS, CANDIDATES,
                           DATASKETCH, EXACT, PARTITIONS, Outcomes)
from plots import panels, save_figures, save_plot
from report import print_table
from truth import Accuracy, accuracy

MEASURES: dict[str, Callable[[Accuracy], float]] = {
    "precision": lambda each: each.precision,
    "recall": lambda each: each.recall,
    "F1": lambda each: each.f_score(1),
    "F0.5": lambda each: each.f_score(0.5),
}

# Colour and dashes; more partitions are darker.
STYLES = {
    **{method: (colour, "-") for method, colour in
       zip(PARTITIONS, ["#bdd7e7", "#6baed6", "#2b7bba", "#08306b"])},
    EXACT: ("#009e73", "-"),
    ASYMMETRIC: ("#cc79a7", ":"),
    DATASKETCH: ("#d55e00", "--"),
}


class Curves:
    def __init__(self, name: str, axis: str,
                 queries: Collection[int] | None = None) -> None:
        """Counts only the given queries, if there are any."""
        self.name = name
        self.axis = axis
        self.queries = queries
        # By budget and stage, then by method, then by place on the axis.
        self.points: dict[tuple[str, str], dict[str, dict[float, Accuracy]]] = {
            (budget, stage): defaultdict(dict)
            for budget in BUDGETS for stage in (CANDIDATES, ANSWERS)}

    def add(self, budget: str, method: str, x: float,
            stages: dict[str, Outcomes]) -> None:
        for stage, outcomes in stages.items():
            self.points[budget, stage][method][x] = accuracy(
                outcomes[query] for query in self.queries or outcomes)

    def report(self, tabulated: Sequence[float]) -> None:
        print_table(
            f"{self.name}: " + " / ".join(MEASURES) + f" by {self.axis}",
            ["", "", "", *(f"{x:.3g}" for x in tabulated)],
            [[*panel, method, *(" / ".join(f"{measure(curve[x]):.2f}"
                                           for measure in MEASURES.values())
                                for x in tabulated)]
             for panel, curves in self.points.items()
             for method, curve in curves.items()])
        save_figures({", ".join(panel): curves
                      for panel, curves in self.points.items()}, self.name)
        self.plot()

    def plot(self) -> None:
        figure, grid = panels(len(self.points), len(MEASURES), sharex=True,
                              sharey=True)
        lines = {}
        for row, (panel, curves) in zip(grid, self.points.items()):
            row[0].set(ylabel=",\n".join(panel), ylim=(0, 1.02))
            for axes, measure in zip(row, MEASURES.values()):
                for method, curve in curves.items():
                    colour, dashes = STYLES[method]
                    lines[method], = axes.plot(
                        list(curve), list(map(measure, curve.values())),
                        color=colour, linestyle=dashes)
        for top, bottom, title in zip(grid[0], grid[-1], MEASURES):
            top.set_title(title)
            bottom.set_xlabel(self.axis)
        shown = [method for method in STYLES if method in lines]
        figure.legend([lines[method] for method in shown], shown, ncol=4,
                      loc="lower center", bbox_to_anchor=(0.5, 1),
                      frameon=False)
        save_plot(figure, f"paper-{self.name}")
