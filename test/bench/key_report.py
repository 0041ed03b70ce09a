"""Precision, recall and calibration of the edges found in some databases."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

from key_truth import Edge, Truth
from report import Cell, Targets, print_table

# The least precision and recall: with unique keys, and without.
POOLED_TARGETS = {True: 0.93, False: 0.88}
SEVERAL_COLUMNS_TARGET = 0.8
SAMPLE_TARGETS = {"Sakila": (0.85, 0.85), "Chinook": (0.8, 0.8), "pg_catalog": (0.9, 0.7)}

# A band of scores with so many edges is to be right as often as it says.
BAND_EDGES = 30
BAND_ERROR = 0.15

POOLS = {"larger": "the larger databases", "spider": "spider_*"}
SEVERAL_COLUMNS = "their keys of several columns"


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

    def precision(self) -> float:
        return self.right / max(self.right + self.wrong, 1)

    def recall(self) -> float:
        return self.right / max(self.wanted, 1)


def tally(results: Sequence[Result], least_columns: int = 1) -> Tally:
    verdicts = [result.truth.judge(edge) for result in results for edge in result.found
                if len(edge.from_columns) >= least_columns]
    wanted = sum(len(key.from_columns) >= least_columns
                 for result in results for key in result.truth.wanted)
    return Tally(wanted, verdicts.count("right"), verdicts.count("wrong"))


def tallies(results: Sequence[Result]) -> dict[str, Tally]:
    """The report's lines: each pool, and each database but the small spider_*."""
    lines = {}
    for group, title in POOLS.items():
        if members := [result for result in results if result.group == group]:
            lines[title] = tally(members)
            lines |= {result.name: tally([result]) for result in members if group == "larger"}
    if pooled := [result for result in results if result.group in POOLS]:
        lines[SEVERAL_COLUMNS] = tally(pooled, least_columns=2)
    return lines | {result.name: tally([result]) for result in results if result.group not in POOLS}


def report_accuracy(results: Sequence[Result], unique_keys: bool, targets: Targets) -> None:
    variant = "with unique keys" if unique_keys else "without unique keys"
    lines = tallies([result for result in results if result.unique_keys == unique_keys])
    print_table(f"join_graph() against the declared foreign keys, {variant}",
                ["", "wanted", "right", "wrong", "precision", "recall"],
                [[name, *line, line.precision(), line.recall()] for name, line in lines.items()])

    limits = {title: (POOLED_TARGETS[unique_keys],) * 2 for title in POOLS.values()}
    limits[SEVERAL_COLUMNS] = (SEVERAL_COLUMNS_TARGET,) * 2
    for name, (precision, recall) in (limits | (SAMPLE_TARGETS if unique_keys else {})).items():
        if name in lines and lines[name].wanted:
            targets.at_least(f"{name}, {variant}: precision", lines[name].precision(), precision)
            targets.at_least(f"{name}, {variant}: recall", lines[name].recall(), recall)


def report_calibration(results: Sequence[Result], unique_keys: bool, targets: Targets) -> None:
    variant = "with unique keys" if unique_keys else "without unique keys"
    bands: dict[int, list[tuple[float, bool]]] = {}
    for result in results:
        if result.group in POOLS and result.unique_keys == unique_keys:
            for edge, score in result.scored.items():
                if (verdict := result.truth.judge(edge)) != "neither":
                    bands.setdefault(min(int(score * 10), 9), []).append(
                        (score, verdict == "right"))

    rows: list[list[Cell]] = []
    errors = []
    for band, edges in sorted(bands.items()):
        score, share = map(fmean, zip(*edges))
        rows.append([f"{band / 10:.1f} to {(band + 1) / 10:.1f}", len(edges), score, share])
        if len(edges) >= BAND_EDGES:
            errors.append(abs(share - score))
    if rows:
        print_table(f"Scores with min_score => 0, {variant}",
                    ["band", "edges", "mean score", "share right"], rows)
        targets.at_most(f"scores, {variant}: worst band of {BAND_EDGES} edges or more",
                        max(errors, default=None), BAND_ERROR)


def print_mistakes(result: Result) -> None:
    lines = [f"missed {key}" for key in sorted(result.truth.wanted - result.found.keys())]
    lines += [f"wrong  {edge}, at {score:.2f}" for edge, score in sorted(result.found.items())
              if result.truth.judge(edge) == "wrong"]
    if lines:
        print(f"\n{result.name}{'' if result.unique_keys else ', without unique keys'}",
              *lines, sep="\n    ")


def report(results: Sequence[Result], targets: Targets) -> None:
    if os.environ.get("VERBOSE"):
        for result in results:
            print_mistakes(result)
    for unique_keys in sorted({result.unique_keys for result in results}, reverse=True):
        report_accuracy(results, unique_keys, targets)
        report_calibration(results, unique_keys, targets)
