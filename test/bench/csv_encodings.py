"""Real CSV files, saved again in Windows-1252: is that detected?"""

import os
import re
import tarfile
from collections.abc import Iterator
from pathlib import Path

from database import Database
from report import Targets, print_table

FEW_POUNDS = 3
NUMBER = re.compile(r",(?=\d)")


def texts() -> Iterator[str]:
    for corpus in "trafford", "owid", "lakes":
        path = Path(os.environ["DATA"], f"{corpus}.tar.xz")
        if not path.exists():
            print(f"\nskipped {corpus}: there is no {path}")
            continue
        with tarfile.open(path) as archive:
            for member in archive:
                if member.name.endswith(".csv") and (file := archive.extractfile(member)):
                    yield file.read().decode("utf-8-sig")


def saved_again() -> Iterator[tuple[str, bytes]]:
    """Text that has only ASCII gets a few pound signs."""
    for text in texts():
        kind = "with pound signs added" if text.isascii() else "with their own characters"
        if text.isascii():
            text = NUMBER.sub(",£", text, FEW_POUNDS)
        try:
            content = text.encode("cp1252")
        except UnicodeEncodeError:
            continue

        # Text that was garbled before it was published becomes UTF-8 again.
        if "\ufffd" in content.decode(errors="replace"):
            yield kind, content


def encodings(db: Database, targets: Targets) -> None:
    found: dict[str, list[tuple[bool, bool]]] = {}
    for kind, content in saved_again():
        encoding, warnings = db.rows("SELECT encoding, warnings FROM minhash_csv_dialect(%s)",
                                     [content])[0]
        found.setdefault(kind, []).append(
            (encoding == "WIN1252", any("set encoding" in warning for warning in warnings)))
    print_table("Files in Windows-1252", ["", "files", "right", "with a warning"],
                [(kind, len(files), *map(sum, zip(*files))) for kind, files in found.items()])
    targets.at_most("encodings: wrong without a warning",
                    sum(files.count((False, False)) for files in found.values()) if found else None,
                    0)
