"""The make variables that choose what a benchmark runs."""

import os
from collections.abc import Sequence

PEERS = ["postings", "gin", "hll", "datasketch", "release"]


def listed(variable: str, known: Sequence[str]) -> list[str]:
    """Those of the known names that the variable lists, in their order."""
    names = os.environ.get(variable, "").split()
    for name in names:
        if name not in known:
            raise SystemExit(f"{variable} names {name}, which is none of: "
                             + " ".join(known))
    return [name for name in known if name in names]


def chosen(sections: Sequence[str]) -> list[str]:
    return listed("ONLY", sections) or list(sections)


def wanted(peer: str) -> bool:
    return peer not in listed("SKIP", PEERS)


def numbers(variable: str, default: str) -> list[int]:
    """The positive integers that the variable lists."""
    words = (os.environ.get(variable) or default).split()
    if not words or not all(word.isdecimal() and int(word) > 0 for word in words):
        raise SystemExit(f"{variable} takes positive integers, such as '{default}'")
    return [int(word) for word in words]
