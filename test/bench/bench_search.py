"""make bench-search: how well and how fast tables to join and to stack are found."""

from collections.abc import Callable

import search_lakes
import search_speed
import search_split
from options import chosen
from report import Targets

SECTIONS: dict[str, Callable[[Targets], None]] = {
    "freyja": search_lakes.freyja,
    "autofj": search_lakes.autofj,
    "ugen": search_lakes.ugen,
    "wards": search_lakes.wards,
    "keys": search_split.declared_keys,
    "split": search_split.run,
    "speed": search_speed.run,
}

if __name__ == "__main__":
    targets = Targets()
    for section in chosen(list(SECTIONS)):
        SECTIONS[section](targets)
    targets.print()
