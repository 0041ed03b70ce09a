"""Timing contenders against one another on a machine that may be noisy."""

from collections.abc import Callable, Mapping, Sequence
from statistics import median

# Does the work once and returns the seconds it took, so that it can set up
# and check outside the clock.
Contender = Callable[[], float]


def best_of(contenders: Mapping[str, Contender], rounds: int = 5,
            patience: float = 15.0) -> dict[str, float]:
    """Each contender's least time, over rounds in which they take turns.

    One that has used `patience` seconds sits out the remaining rounds: so
    long a run has already averaged the noise.
    """
    times: dict[str, list[float]] = {name: [] for name in contenders}
    for _ in range(rounds):
        for name, contender in contenders.items():
            if sum(times[name]) < patience:
                times[name].append(contender())
    return {name: min(seconds) for name, seconds in times.items()}


def in_turns(contenders: Mapping[str, Contender], rounds: int) -> dict[str, list[float]]:
    """Each contender's time in each round. The order reverses from round to round."""
    times: dict[str, list[float]] = {name: [] for name in contenders}
    for number in range(rounds):
        for name in list(contenders)[::-1 if number % 2 else 1]:
            times[name].append(contenders[name]())
    return times


def median_ratio(numerators: Sequence[float], denominators: Sequence[float]) -> float:
    """Of times from the same rounds, which met about the same noise."""
    return median(a / b for a, b in zip(numerators, denominators, strict=True))


def in_double_turns(contenders: Mapping[str, Contender], rounds: int) -> dict[str, list[float]]:
    """As in_turns, but a round is there and back, and a time the mean of both.

    For work of milliseconds, where following oneself means warm caches.
    """
    return {name: [(there + back) / 2 for there, back in zip(times[::2], times[1::2])]
            for name, times in in_turns(contenders, 2 * rounds).items()}
