"""From the paths on the command line to an entry for each curve."""

from __future__ import annotations

import glob
import os
import re
import sys
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pvlib_lite.commands.fit.flags import explain
from pvlib_lite.commands.fit.ownership import identity, is_our_json, is_our_table
from pvlib_lite.text.layout import printable

if TYPE_CHECKING:
    from pvlib_lite.curve import Curve
    from pvlib_lite.fitting.result import FitResult
    from pvlib_lite.reading.options import Options

NOT_DATA = re.compile(r"\.(png|jpe?g|gif|svg|tiff?|pdf|docx?|pptx?|html?|md|py|ipynb|zip|db)")


@dataclass
class Entry:
    """What became of one curve, or of a file that gave none."""

    file: Path
    curve: Curve | None = None
    result: FitResult | None = None
    error: str | None = None
    carried: dict[str, Any] = field(default_factory=dict)  # the fit at other conditions
    in_folder: bool = False  # found by searching a folder, and not named

    @property
    def status(self) -> str:
        return self.result.status if self.result and not self.error else "failed"


def find_files(paths: list[Path]) -> list[Entry]:
    """Each file once. A wildcard may take in the results of an earlier run, which are dropped."""
    entries = []
    for path in (match for pattern in paths for match in _expanded(pattern)):
        found = _walk(path) if os.path.isdir(path) else [Entry(path)]
        entries += found or [Entry(path, error=f"{path}: the folder holds no data files")]
    if measurements := [entry for entry in entries if not _is_our_output(entry.file)]:
        entries = measurements
    return list({identity(entry.file): entry for entry in entries}.values())


def _expanded(path: Path) -> list[Path]:
    """What a wildcard stands for, since a Windows shell passes it on as it is."""
    if os.path.lexists(path):
        return [path]
    pattern = str(path).replace("[", "[[]")  # a bracket is part of a name there
    matches = sorted(map(Path, glob.glob(pattern)))
    return matches or [path]


def _walk(folder: Path) -> list[Entry]:
    entries = []

    def unreadable(error: OSError) -> None:
        entries.append(Entry(Path(error.filename), error=explain(error)))

    for parent, folders, names in os.walk(folder, onerror=unreadable):
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        for file in (Path(parent, name) for name in sorted(names)):
            skip = file.name.startswith((".", "~$")) or NOT_DATA.fullmatch(file.suffix.lower())
            if not skip and not file.is_fifo() and not _is_our_output(file):
                entries.append(Entry(file, in_folder=True))
    return entries


def _is_our_output(file: Path) -> bool:
    return is_our_table(file) or is_our_json(file)


def read(entry: Entry, options: Options) -> list[Entry]:
    """An entry for each curve, and for each part of the file that cannot be read."""
    from pvlib_lite.reading.curves import read_parts
    from pvlib_lite.reading.sheets import NoData

    file = entry.file
    if entry.error:
        return [entry]
    try:
        curves, failed = read_parts(file, options)
    except (OSError, ValueError) as error:
        if entry.in_folder and file.suffix.lower() == ".json" and isinstance(error, NoData):
            print(printable(f"Passed over: {explain(error)}"), file=sys.stderr)  # as settings
            return []
        return [Entry(file, error=explain(error))]
    failures = [Entry(file, error=explain(f"{file}: {cause}")) for cause in failed]
    return [Entry(file, curve) for curve in curves] + failures
