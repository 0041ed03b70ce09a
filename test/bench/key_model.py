"""The model of src/rank, and fitting its weights to known foreign keys.

It is a conditional logit: of a source's targets and "none", each is chosen in
proportion to exp(weights . features), and "none" in proportion to 1.
"""

import math
import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize

from database import Database
from key_truth import Edge, Truth

WEIGHTS_FILE = Path(__file__).parents[2] / "src/rank/weights.h"
FEATURE = re.compile(r"^(FEATURE\((\w+),)( +-?[0-9.]+), +([-+]?[01]),", re.MULTILINE)

# Before any data, a feature is worth its sign, give or take this.
PRIOR_DEVIATION = 3.0

# Those of join_graph().
THRESHOLD = 0.95
MIN_SCORE = 0.5

Vector = NDArray[np.float64]


@dataclass
class Model:
    names: list[str]
    weights: Vector
    signs: Vector

    @staticmethod
    def read() -> "Model":
        _, names, weights, signs = zip(*FEATURE.findall(WEIGHTS_FILE.read_text()))
        return Model(list(names), np.array(weights, float), np.array(signs, float))

    def with_lift(self, lift: float) -> "Model":
        weights = self.weights.copy()
        weights[self.names.index("LIFT")] = round(lift, 2)
        return Model(self.names, weights, self.signs)

    def write(self) -> None:
        weight_of = dict(zip(self.names, self.weights))
        WEIGHTS_FILE.write_text(FEATURE.sub(
            lambda m: f"{m[1]}{weight_of[m[2]] + 0:{len(m[3])}.2f}, {m[4]:>2},",
            WEIGHTS_FILE.read_text()))


@dataclass
class Contests:
    """A row for each target that holds a source's values."""

    features: Vector
    contest: NDArray[np.int64]
    is_good: NDArray[np.bool_]
    # For each contest, whether choosing no target would be no mistake.
    none_is_good: NDArray[np.bool_]

    @staticmethod
    def joined(parts: Sequence["Contests"]) -> "Contests":
        starts = np.cumsum([0, *(len(part.none_is_good) for part in parts)])
        return Contests(np.concatenate([part.features for part in parts]),
                        np.concatenate([part.contest + n for part, n in zip(parts, starts)]),
                        np.concatenate([part.is_good for part in parts]),
                        np.concatenate([part.none_is_good for part in parts]))


def trace(db: Database, weights: Vector, min_score: float, every: bool) -> list[tuple[Any, ...]]:
    db.run("""
        CREATE OR REPLACE FUNCTION pg_temp.trace_graph(
            float8, float8, float4[], bool, text = 'column_catalog')
        RETURNS TABLE (from_schema text, from_table text, from_columns text[], to_schema text,
                       to_table text, to_columns text[], score float8, features float4[])
        AS '$libdir/lshensemble', 'lshensemble_trace_graph' LANGUAGE c STABLE STRICT""")
    return db.rows("SELECT * FROM pg_temp.trace_graph(%s, %s, %s::float4[], %s)",
                   [THRESHOLD, min_score, weights.tolist(), every])


def graph_under(db: Database, weights: Vector, min_score: float) -> dict[Edge, float]:
    """What join_graph() would give with these weights."""
    return {Edge.of(row): row[6] for row in trace(db, weights, min_score, False)}


def contests_of(db: Database, truth: Truth, model: Model) -> Contests:
    """A true join that was not declared is good only where no declared one is at hand."""
    rivals = defaultdict(list)
    for row in trace(db, model.weights, MIN_SCORE, True):
        rivals[Edge.of(row)[:3]].append((row[7], truth.judge(row)))

    features, contest, is_good, none_is_good = [], [], [], []
    for number, targets in enumerate(rivals.values()):
        has_right = any(verdict == "right" for _, verdict in targets)
        none_is_good.append(not has_right)
        for vector, verdict in targets:
            features.append(vector)
            contest.append(number)
            is_good.append(verdict == ("right" if has_right else "neither"))
    return Contests(np.array(features, float).reshape(-1, len(model.names)),
                    np.array(contest, np.int64), np.array(is_good, bool),
                    np.array(none_is_good, bool))


def fit(model: Model, contests: Contests) -> Model:
    """The likeliest weights. Those of features that never occur stay as they are."""
    def loss(weights: Vector) -> tuple[float, Vector]:
        odds = np.exp(np.clip(contests.features @ weights, -60, 60))
        good_odds = odds * contests.is_good
        total = 1 + np.bincount(contests.contest, odds)
        good = contests.none_is_good + np.bincount(contests.contest, good_odds)
        pull = odds / total[contests.contest] - good_odds / good[contests.contest]
        distance = (weights - model.signs) / PRIOR_DEVIATION
        return (float(np.log(total / good).sum() + distance @ distance / 2),
                contests.features.T @ pull + distance / PRIOR_DEVIATION)

    occurs = contests.features.any(axis=0)
    bounds = [(weight, weight) if not seen else (0 if sign > 0 else None, 0 if sign < 0 else None)
              for weight, sign, seen in zip(model.weights, model.signs, occurs)]
    result = minimize(loss, np.where(occurs, model.signs, model.weights), jac=True,
                      method="L-BFGS-B", bounds=bounds)
    return Model(model.names, np.round(result.x, 2), model.signs)


def lifted(score: float, lift: float) -> float:
    """As model_score() in src/rank."""
    raised = score * math.exp(lift)
    return raised / (raised + 1 - score)


def fit_lift(outcomes: Sequence[tuple[float, bool]]) -> float:
    """The lift under which edges with these scores would be right as often as they were."""
    right = sum(is_right for _, is_right in outcomes)
    return float(brentq(lambda lift: sum(lifted(score, lift) for score, _ in outcomes) - right,
                        -5, 5))
