"""The tables and the plot of make bench-scale."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from statistics import mean, median

from plots import panels, save_figures, save_plot
from report import print_table

MEGABYTE = 2**20


@dataclass
class Measurement:
    columns: int
    hashes: int
    load_seconds: float
    build_seconds: float
    build_processor_seconds: float
    table_bytes: int
    index_bytes: int
    peak_memory: int
    temporary_bytes: int
    # For each query: rows, then milliseconds the first time and repeated.
    searches: list[tuple[int, float, float]]
    best_ten_ms: float

    def mean_search(self) -> list[float]:
        return [mean(column) for column in zip(*self.searches)]


def print_measurements(runs: Sequence[Measurement]) -> None:
    print_table(
        "Building", ["columns", "stored hashes", "generate and sketch, s",
                     "build, s", "processor time, s", "table, MB", "index, MB",
                     "peak memory, MB", "temporary files, MB"],
        [[run.columns, run.hashes, run.load_seconds, run.build_seconds,
          run.build_processor_seconds,
          *(size / MEGABYTE for size in (run.table_bytes, run.index_bytes,
                                         run.peak_memory, run.temporary_bytes))]
         for run in runs])
    print_table(
        "Searching at threshold 0.5",
        ["columns", "mean rows", "mean ms, first time", "mean ms, repeated",
         "median ms, repeated", "best 10, mean ms"],
        [[run.columns, *run.mean_search(),
          median(search[-1] for search in run.searches), run.best_ten_ms]
         for run in runs])


def plot(runs: Sequence[Measurement], memory_setting: int) -> None:
    save_figures([asdict(run) for run in runs], "scale")
    figure, grid = panels(2, 3, subplot_kw={"xscale": "log", "yscale": "log"})
    build, size, memory, search, by_rows, legend = grid.flat
    columns = [run.columns for run in runs]
    for axes, title, values in (
            (build, "build, seconds", [run.build_seconds for run in runs]),
            (size, "index, MB", [run.index_bytes / MEGABYTE for run in runs]),
            (memory, "peak memory of the build, MB",
             [run.peak_memory / MEGABYTE for run in runs]),
            (search, "mean repeated search, ms",
             [run.mean_search()[-1] for run in runs])):
        axes.plot(columns, values, "o-", color="#08306b", markersize=4)
        axes.set(title=title, xlabel="columns")
        if axes is not memory:
            axes.plot(columns, [values[0] * n / columns[0] for n in columns],
                      ":", color="grey", label="in proportion")
    memory.axhline(memory_setting / MEGABYTE, linestyle="--", color="#d55e00",
                   label="maintenance_work_mem")
    memory.set(yscale="linear")
    memory.set_ylim(bottom=0)
    for run in runs:
        rows, _, repeated = zip(*run.searches)
        by_rows.plot(rows, repeated, ".", markersize=3,
                     label=f"{run.columns:,} columns")
    by_rows.set(title="each repeated search, ms", xlabel="rows returned")
    legend.axis("off")
    legend.legend(handles=[handle for axes in (build, memory, by_rows)
                           for handle in axes.get_legend_handles_labels()[0]],
                  loc="center", frameon=False)
    save_plot(figure, "scale")
