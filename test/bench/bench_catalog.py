"""make bench-catalog: what the column catalog finds, and what it costs."""

from collections.abc import Callable
from functools import partial

import bench_keys
import catalog_codes
import catalog_enrich
import catalog_growth
import catalog_panels
import catalog_release
import catalog_scale
import catalog_tables
import catalog_tiny
from options import chosen
from report import Targets

SECTIONS: dict[str, Callable[[Targets], None]] = {
    "keys": partial(bench_keys.run, ["samples"]),
    "tiny": catalog_tiny.run,
    "tables": catalog_tables.run,
    "search": catalog_codes.run_search,
    "recall": catalog_codes.run_recall,
    "enrich": catalog_enrich.run,
    "panels": catalog_panels.run,
    "release": catalog_release.run,
    "growth": catalog_growth.run,
    "scale": catalog_scale.run,
}


def main() -> None:
    targets = Targets()
    for section in chosen(list(SECTIONS)):
        SECTIONS[section](targets)
    targets.print()


if __name__ == "__main__":
    main()
