"""Precision, recall and calibration of the edges found in some databases."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from key_truth import Edge, Truth
from report import Cell, Targets, print_table

# The least precision and recall of keys with values: with unique keys, and without.
POOLED_TARGETS = {("larger", True): (0.94, 0.95), ("larger", False): (0.94, 0.94),
                  ("spider", True): (0.94, 0.93), ("spider", False): (0.94, 0.91),
                  ("applications", True): (0.92, 0.9), ("applications_aside", True): (0.9, 0.88)}
SAMPLE_TARGETS = {"Sakila": (0.85, 0.85), "Chinook": (0.8, 0.8), "pg_catalog": (0.9, 0.7)}
SEVERAL_COLUMNS = "keys of several columns"
SEVERAL_COLUMNS_TARGET = 0.8
EACH_APPLICATION_TARGET = 0.75
EMPTY_TARGET = (0.92, 0.7)
NAMES_RECALL_TARGET = 0.75

# A band of scores with so many edges is to be right as often as it says.
BANDS = 5
BAND_EDGES = 100
BAND_ERROR = 0.1


@dataclass
class Result:
    name: str
    group: str
    unique_keys: bool
    truth: Truth
    # With their scores: the answer at the defaults, and with no least score.
    found: dict[Edge, float]
    scored: dict[Edge, float]


class Tally(NamedTuple):
    wanted: int
    right: int
    wrong: int

    @staticmethod
    def total(parts: Iterable["Tally"]) -> "Tally":
        return Tally(*map(sum, zip(Tally(0, 0, 0), *parts)))

    def precision(self) -> float:
        return self.right / max(self.right + self.wrong, 1)

    def recall(self) -> float:
        return self.right / max(self.wanted, 1)

    def aim(self, targets: Targets, what: str, least: tuple[float, float]) -> None:
        targets.at_least(f"{what}: precision", self.precision(), least[0])
        targets.at_least(f"{what}: recall", self.recall(), least[1])


def with_values(result: Result, least_columns: int = 1) -> Tally:
    verdicts = [result.truth.judge(edge) for edge in result.found
                if len(edge.from_columns) >= least_columns and not result.truth.is_empty(edge)]
    return Tally(sum(len(key.from_columns) >= least_columns for key in result.truth.wanted),
                 verdicts.count("right"), verdicts.count("wrong"))


def without_values(truth: Truth, found: Iterable[Edge], strictly: bool) -> Tally:
    """Strictly, an edge is also wrong if nothing is declared for its columns."""
    edges = list(filter(truth.is_empty, found))
    return Tally(len(truth.wanted_empty), len(truth.wanted_empty.intersection(edges)),
                 sum(truth.judge(edge) == "wrong" if strictly else truth.is_contradicted(edge)
                     for edge in edges))


def print_tallies(title: str, lines: dict[str, Tally]) -> None:
    rows: list[list[Cell]] = [[name, *line, line.precision(), line.recall()]
                              for name, line in lines.items() if line.wanted]
    if rows:
        print_table(title, ["", "wanted", "right", "wrong", "precision", "recall"], rows)


def by_group(results: Iterable[Result]) -> dict[str, list[Result]]:
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.group, []).append(result)
    return groups


def report_values(results: Sequence[Result], unique_keys: bool, targets: Targets) -> None:
    variant = "with unique keys" if unique_keys else "without unique keys"
    lines = {}
    for group, members in by_group(r for r in results if r.unique_keys == unique_keys).items():
        each = {result.name: with_values(result) for result in members}
        lines[group] = Tally.total(each.values())
        lines |= each if group != "spider" else {}
        if (group, unique_keys) in POOLED_TARGETS:
            lines[group].aim(targets, f"{group}, {variant}", POOLED_TARGETS[group, unique_keys])
        if group.startswith("applications"):
            targets.at_least(f"{group}: the least precision or recall",
                             min(min(line.precision(), line.recall()) for line in each.values()),
                             EACH_APPLICATION_TARGET)
    lines[SEVERAL_COLUMNS] = Tally.total(
        with_values(result, least_columns=2) for result in results
        if result.unique_keys == unique_keys and result.group in ("larger", "spider"))
    print_tallies(f"join_graph() against the declared keys with values, {variant}", lines)

    limits = {SEVERAL_COLUMNS: (SEVERAL_COLUMNS_TARGET, SEVERAL_COLUMNS_TARGET)}
    for name, least in (limits | (SAMPLE_TARGETS if unique_keys else {})).items():
        if name in lines and lines[name].wanted:
            lines[name].aim(targets, f"{name}, {variant}", least)


def report_empty(results: Sequence[Result], targets: Targets) -> None:
    lines = {}
    for group, members in by_group(results).items():
        def total(strictly: bool) -> Tally:
            return Tally.total(without_values(r.truth, r.found, strictly) for r in members)

        if group.startswith("applications"):
            lines[f"{group}, where it contradicts one"] = total(False)
            lines[f"{group}, where it is not declared"] = total(True)
            total(False).aim(targets, f"{group}, empty columns", EMPTY_TARGET)
        elif group.startswith("names"):
            lines[group] = total(True)
            lines[f"{group}, by the plain rule"] = plain = Tally.total(
                without_values(r.truth, r.truth.by_plain_rule, True) for r in members)
            lines[group].aim(targets, group, (round(plain.precision(), 3), NAMES_RECALL_TARGET))
    print_tallies("Against the declared keys of empty columns", lines)


def report_calibration(group: str, results: Sequence[Result], targets: Targets) -> None:
    bands: dict[int, list[tuple[float, bool]]] = {}
    for result in results:
        for edge, score in result.scored.items():
            verdict = result.truth.judge(edge)
            if verdict != "neither" and not result.truth.is_empty(edge):
                bands.setdefault(min(int(score * BANDS), BANDS - 1), []).append(
                    (score, verdict == "right"))

    rows: list[list[Cell]] = []
    errors = []
    for band, edges in sorted(bands.items()):
        score, share = map(fmean, zip(*edges))
        rows.append([f"{band / BANDS:.1f} to {(band + 1) / BANDS:.1f}", len(edges), score, share])
        if len(edges) >= BAND_EDGES:
            errors.append(abs(share - score))
    if errors:
        print_table(f"Scores of columns with values, with min_score => 0: {group}",
                    ["band", "edges", "mean score", "share right"], rows)
        targets.at_most(f"scores, {group}: worst band of {BAND_EDGES} edges or more",
                        max(errors), BAND_ERROR)


def print_mistakes(result: Result) -> None:
    truth = result.truth
    lines = [f"missed {key}"
             for key in sorted((truth.wanted | truth.wanted_empty) - result.found.keys())]
    lines += [f"wrong  {edge}, at {score:.2f}" for edge, score in sorted(result.found.items())
              if truth.judge(edge) == "wrong"]
    if lines:
        print(f"\n{result.name}{'' if result.unique_keys else ', without unique keys'}",
              *lines, sep="\n    ")


def report(results: Sequence[Result], targets: Targets) -> None:
    if os.environ.get("VERBOSE"):
        for result in results:
            print_mistakes(result)
    for unique_keys in sorted({result.unique_keys for result in results}, reverse=True):
        report_values(results, unique_keys, targets)
    report_empty(results, targets)
    for group, members in by_group(r for r in results if r.unique_keys).items():
        report_calibration(group, members, targets)
