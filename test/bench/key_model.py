"""The model of src/rank, and fitting its weights to known foreign keys.

It is a conditional logit: of a source's targets and "none", each is chosen in
proportion to exp(weights . features), and "none" in proportion to 1. There is a
set of weights for the first guess and for the final choice, each for sources
with values and without.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.optimize import minimize
from scipy.special import expit, logit

from database import Database
from key_truth import Edge, Truth

WEIGHTS_FILE = Path(__file__).parents[2] / "src/rank/weights.h"
FEATURE = re.compile(r"^(FEATURE\((\w+), *?)((?: *-?[0-9]+\.[0-9]+,){4}) +([-+]?[01]),", re.M)

# As Judge in features.h. The one after each is for sources without values.
GUESS, CHOICE = 0, 2

# Before any data, a feature is worth its sign, give or take the first. With and
# without values it is worth the same, give or take the second.
PRIOR_DEVIATION = 2.5
PRIOR_DIFFERENCE = 0.6

# A database whose keys have more names than this counts as one with so many. The
# columns of one name are nearly one question: n count as the square root of n.
FULL_KEYS = 100
NAMESAKE_POWER = 0.5

# Keys of several columns are few, and have features of their own to teach.
LIST_WEIGHT = 3

# Some answers are beyond any rule, such as which of two equal tables is meant. One
# that is less likely than this pulls at the weights ever less.
ODDITY = 0.02

# A declared key has no orphans because it is declared. So each is also seen with some,
# at this weight, as it might be in a database that does not declare it.
DIRTY_SHARE = 0.01

# A wrong target with a log of its odds below this teaches nothing.
NEGLIGIBLE_ODDS = -8

# Those of join_graph().
THRESHOLD = 0.95
MIN_SCORE = 0.5

Vector = NDArray[np.float64]
Flags = NDArray[np.bool_]


@dataclass
class Model:
    names: list[str]
    weights: Vector  # a row for each feature, and a column for each judge
    signs: Vector

    @staticmethod
    def read() -> "Model":
        _, names, weights, signs = zip(*FEATURE.findall(WEIGHTS_FILE.read_text()))
        return Model(list(names), np.array([row.split(",")[:-1] for row in weights], float),
                     np.array(signs, float))

    def calibrated(self, lift: float, stretch: float) -> "Model":
        weights = self.weights.copy()
        weights[[self.names.index("LIFT"), self.names.index("STRETCH")], CHOICE] = lift, stretch
        return replace(self, weights=weights.round(2))

    def write(self) -> None:
        rows = {name: "".join(f"{weight + 0:6.2f}," for weight in row)
                for name, row in zip(self.names, self.weights)}
        WEIGHTS_FILE.write_text(FEATURE.sub(
            lambda m: f"FEATURE({m[2] + ',':20}{rows[m[2]]} {m[4]:>2},", WEIGHTS_FILE.read_text()))


@dataclass
class Contests:
    """The targets of one database's sources, as one pass of the graph sees them."""

    # A row for each target. A source without values has the second half of the columns.
    features: sparse.csr_matrix
    contest: NDArray[np.int64]
    is_good: Flags

    # For each contest: whether "none" would be no mistake, whether its column never had
    # values that could show an undeclared key, and whether nothing is declared either.
    none_is_good: Flags
    is_unlabelled: Flags
    is_open: Flags
    weight: Vector


def trace(db: Database, model: Model, min_score: float, every: bool) -> list[tuple[Any, ...]]:
    db.run("""
        CREATE OR REPLACE FUNCTION pg_temp.trace_graph(
            float8, float8, float4[], bool, text = 'column_catalog')
        RETURNS TABLE (from_schema text, from_table text, from_columns text[], to_schema text,
                       to_table text, to_columns text[], judge int, score float8, features bytea)
        AS '$libdir/lshensemble', 'lshensemble_trace_graph' LANGUAGE c STABLE STRICT""")
    return db.rows("SELECT * FROM pg_temp.trace_graph(%s, %s, %s::float4[], %s)",
                   [THRESHOLD, min_score, model.weights.ravel().tolist(), every])


def graph_under(db: Database, model: Model, min_score: float) -> dict[Edge, float]:
    """What join_graph() would give with these weights."""
    return {Edge.of(row): row[7] for row in trace(db, model, min_score, False)}


def with_one_at(vector: bytes, feature: int) -> bytes:
    features = np.frombuffer(vector, np.float32).copy()
    features[feature] = 1
    return features.tobytes()


def contests_of(traced: Sequence[tuple[Any, ...]], truth: Truth, model: Model, stage: int,
                share: float) -> Contests:
    """A true join that was not declared is good only where no declared one is at hand."""
    rivals = defaultdict(list)
    for row in traced:
        if row[8] is None or row[6] - stage not in (0, 1):
            continue
        verdict = truth.judge(row)
        odds = np.frombuffer(row[8], np.float32) @ model.weights[:, row[6]]
        if verdict != "wrong" or odds > NEGLIGIBLE_ODDS:
            rivals[Edge.of(row)[:3], row[6] - stage].append((row[8], verdict))

    declared = {key[:3] for key in truth.known}
    namesakes = Counter((source[2], is_empty) for source, is_empty in rivals)
    weights = [share * min(1, FULL_KEYS / max(len({key.from_columns for key in keys}), 1))
               for keys in (truth.wanted, truth.wanted_empty)]
    rows: list[tuple[bytes, int, bool, bool]] = []
    contests: list[tuple[bool, bool, bool, float]] = []
    shortfall = model.names.index("SHORTFALL")
    for (source, is_empty), targets in rivals.items():
        verdicts = [verdict for _, verdict in targets]
        good = "right" if "right" in verdicts else "neither"
        is_unlabelled = any((*source[:2], column) in truth.empty for column in source[2])
        weight = weights[is_unlabelled] / namesakes[source[2], is_empty] ** NAMESAKE_POWER
        weight *= LIST_WEIGHT if len(source[2]) > 1 else 1
        none_is_good = good == "neither" and not (source in declared and good in verdicts)
        for is_dirty in [False] if none_is_good or is_empty else [False, True]:
            rows += [(with_one_at(vector, shortfall) if is_dirty else vector, len(contests),
                      verdict == good, is_empty) for vector, verdict in targets]
            contests.append((none_is_good, is_unlabelled, is_unlabelled and source not in declared,
                             weight * (DIRTY_SHARE if is_dirty else 1)))

    vectors, contest, is_good, is_empty = zip(*rows) if rows else [()] * 4
    features = np.frombuffer(b"".join(vectors), np.float32).reshape(-1, len(model.names))
    empty = np.array(is_empty, bool)[:, None]
    facts = np.array(contests, float).reshape(-1, 4)
    halves = np.hstack([features * ~empty, features * empty])
    return Contests(sparse.csr_matrix(halves, dtype=float),
                    np.array(contest, np.int64), np.array(is_good, bool),
                    facts[:, 0] > 0, facts[:, 1] > 0, facts[:, 2] > 0, facts[:, 3])


def fit(model: Model, parts: Sequence[Contests], stage: int) -> Model:
    """The likeliest weights for one pass, starting from the model's.

    Most schemas declare only some of their keys. So each has a share that it
    declares, which is fitted too, and an open contest may hide a true key.
    """
    sizes = [len(part.weight) for part in parts]
    database = np.repeat(np.arange(len(parts)), sizes)
    features = sparse.vstack([part.features for part in parts], format="csr")
    contest = np.concatenate([part.contest + n for part, n in zip(parts, np.cumsum([0, *sizes]))])
    is_good, none_is_good, is_unlabelled, is_open, weight = (
        np.concatenate([getattr(part, name) for part in parts])
        for name in ["is_good", "none_is_good", "is_unlabelled", "is_open", "weight"])
    count = len(model.names)
    is_declared = is_unlabelled & ~none_is_good
    use = np.asarray(features.power(2).T @ weight[contest])
    in_both = (use[:count] > 0) & (use[count:] > 0)
    signs = np.tile(model.signs, 2)

    # Steps of these sizes change the loss about alike, which speeds the search.
    scale = np.concatenate([1 / np.sqrt(1 + 0.02 * use), np.full(len(parts), 0.5)])

    def loss(point: Vector) -> tuple[float, Vector]:
        weights, share_odds = np.split(point * scale, [2 * count])
        shares = expit(share_odds)
        hidden = np.where(is_open, 1 - shares[database], 0)
        odds = np.exp(np.clip(features @ weights, -60, 60))
        good_odds = odds * np.where(is_good, 1, hidden[contest])
        total = 1 + np.bincount(contest, odds)
        good = none_is_good + np.bincount(contest, good_odds)
        likelihood = good / total * np.where(is_declared, shares[database], 1)
        trust = weight * likelihood / (likelihood + ODDITY)
        pull = trust[contest] * (odds / total[contest] - good_odds / good[contest])
        share_pull = np.bincount(database, trust * (
            is_open * np.bincount(contest, odds * ~is_good) / good
            - is_declared / shares[database]), len(parts)) * shares * (1 - shares)
        distance = (weights - signs) / PRIOR_DEVIATION
        apart = in_both * (weights[:count] - weights[count:]) / PRIOR_DIFFERENCE
        value = -weight @ np.log((likelihood + ODDITY) / (1 + ODDITY))
        return (float(value + (distance @ distance + apart @ apart
                               + (share_odds - 2) @ (share_odds - 2)) / 2),
                scale * np.concatenate([
                    features.T @ pull + distance / PRIOR_DEVIATION
                    + np.concatenate([apart, -apart]) / PRIOR_DIFFERENCE,
                    share_pull + share_odds - 2]))

    bounds = [(0 if sign > 0 else None, 0 if sign < 0 else None) for sign in signs]
    start = np.concatenate([model.weights[:, stage:stage + 2].T.ravel(), np.full(len(parts), 2)])
    found = minimize(loss, start / scale, jac=True, method="L-BFGS-B",
                     bounds=bounds + [(None, None)] * len(parts),
                     options={"ftol": 1e-6}).x * scale

    # A feature that no data shows keeps its sign, if this judge can have it at all.
    fitted = found[:2 * count].reshape(2, count).T
    is_shown = (use > 0).reshape(2, count).T
    weights = model.weights.copy()
    weights[:, stage:stage + 2] = np.where(is_shown, fitted, fitted * is_unseen(model)[:, None])
    return replace(model, weights=weights.round(2))


def is_unseen(model: Model) -> Flags:
    """The databases have one schema each."""
    return np.array([name == "OTHER_SCHEMA" for name in model.names])


def calibrated_score(score: float, lift: float, stretch: float) -> float:
    """As model_score() in src/rank."""
    return float(expit(lift + (1 + stretch) * logit(score)))


def fit_calibration(outcomes: Sequence[tuple[float, bool, float]]) -> tuple[float, float]:
    """LIFT and STRETCH of model_score(), from each edge's score, verdict and weight.

    By least squares, so that a few sure mistakes do not flatten all the other scores.
    """
    scores, is_right, weight = np.array(outcomes, float).T
    odds = logit(np.clip(scores, 1e-6, 1 - 1e-6))

    def loss(point: Vector) -> float:
        return float(weight @ (expit(point[0] + (1 + point[1]) * odds) - is_right) ** 2)

    lift, stretch = minimize(loss, np.zeros(2)).x
    return lift, stretch
