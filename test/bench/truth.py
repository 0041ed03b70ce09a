"""Exact containment, from the values themselves, and accuracy against it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ids = NDArray[np.int32]


class Scores(NamedTuple):
    """One query's containment in some columns. In the rest it is 0."""

    ids: Ids
    containment: NDArray[np.float64]

    def reaching(self, threshold: float) -> Ids:
        return self.ids[self.containment >= threshold]


class Accuracy(NamedTuple):
    precision: float
    recall: float

    def f_score(self, beta: float) -> float:
        weighted = beta**2 * self.precision + self.recall
        if weighted == 0:
            return 0.0
        return (1 + beta**2) * self.precision * self.recall / weighted


class Outcome(NamedTuple):
    """How many columns one query found, should find, and rightly found."""

    found: int
    true: int
    right: int


def exact_scores(columns: Sequence[Sequence[str]],
                 query_ids: Sequence[int]) -> dict[int, Scores]:
    holders: dict[str, list[int]] = {
        value: [] for query in query_ids for value in columns[query]}
    for column, values in enumerate(columns):
        for value in holders.keys() & values:
            holders[value].append(column)
    arrays = {value: np.array(ids, np.int32) for value, ids in holders.items()}
    scores = {}
    for query in query_ids:
        postings = [arrays[value] for value in set(columns[query])]
        shared = np.bincount(np.concatenate([np.empty(0, np.int32), *postings]))
        ids = np.flatnonzero(shared).astype(np.int32)
        scores[query] = Scores(ids, shared[ids] / len(postings))
    return scores


def judge(query: int, found: Ids, true: Ids) -> Outcome:
    """Compare two sets of ids, leaving the query's own column out of both."""
    found, true = found[found != query], true[true != query]
    return Outcome(len(found), len(true), int(np.isin(found, true).sum()))


def accuracy(outcomes: Iterable[Outcome]) -> Accuracy:
    """Means over the queries whose answer, or truth, is not empty."""
    precisions, recalls = [], []
    for outcome in outcomes:
        if outcome.found:
            precisions.append(outcome.right / outcome.found)
        if outcome.true:
            recalls.append(outcome.right / outcome.true)
    return Accuracy(sum(precisions) / max(len(precisions), 1),
                    sum(recalls) / max(len(recalls), 1))


def accuracy_at(threshold: float, answers: dict[int, Ids],
                truth: dict[int, Scores]) -> Accuracy:
    return accuracy(judge(query, found, truth[query].reaching(threshold))
                    for query, found in answers.items())
