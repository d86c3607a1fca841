"""A block: a table of cells under its labels, however it lay in the file."""

import re
from collections import Counter
from dataclasses import dataclass, field

from pvlib_lite.curve import Array
from pvlib_lite.reading.labels import (
    Label,
    parse_label,
    parse_unit,
)
from pvlib_lite.reading.numerals import is_word, to_numbers
from pvlib_lite.reading.sheets import thinned
from pvlib_lite.reading.sweeps import MIN_POINTS

Pair = tuple[int, int]  # the indices of a voltage and a current
CURRENTS = ("current", "density")
ELECTRICAL = ("voltage", *CURRENTS)


@dataclass
class Block:
    """A table. Each column has a label, an empty one if the file gives none."""

    number: int  # within its sheet, from 1
    labels: list[Label]
    columns: list[list[str]]
    numeric: list[int]  # the columns that hold mostly numbers
    lines: list[int]  # each row's index in the sheet
    first_line: int  # where its header starts
    lies_in: str = "columns"  # what its columns are in the file: columns, rows or lists
    name: str = ""
    titles: list[list[str]] = field(default_factory=list)  # the rows of text over its labels
    subtitles: list[list[str]] = field(default_factory=list)  # and those under them
    spaced: bool = False  # whether spaces part its cells, so that none can be empty
    is_summary: bool = False  # of results, such as Voc and FF
    pairs: list[Pair] = field(default_factory=list)  # its curves, once known
    chosen: str = ""  # how they were found
    beside: list[tuple[Label, str]] = field(default_factory=list)  # one value for all its rows
    fault: str = ""  # why its columns cannot be trusted
    mixed: list[int] = field(default_factory=list)  # the columns that mix volts and amperes
    warning: str = ""
    note: str = ""

    @property
    def place(self) -> str:
        return f"block {self.number} (lines {self.lines[0] + 1}-{self.lines[-1] + 1})"

    @property
    def span(self) -> range:
        return range(self.first_line, self.lines[-1] + 1)

    def having(self, *quantities: str) -> list[int]:
        return [k for k in self.numeric if self.labels[k].quantity in quantities]

    def sample(self, *columns: int) -> list[Array]:
        """Enough of these columns' numbers to judge their shape."""
        return [to_numbers(thinned(self.columns[k], 20_000), grouped=False) for k in columns]


def set_units(block: Block, k: int, written: list[str]) -> None:
    """Give a column the unit that most of its rows have, and convert the other rows to it."""
    units = {text: unit for text in dict.fromkeys(written) if (unit := parse_unit(text))}
    usual = max(units, key=written.count)
    block.labels[k] = parse_label(block.labels[k].text, usual)
    if len({unit.quantity for unit in units.values()}) > 1:
        block.mixed.append(k)
    elif len(units) > 1:
        values = to_numbers(block.columns[k], grouped=False).tolist()
        block.columns[k] = [
            f"{value * units[text].scale / units[usual].scale:.14e}" if text in units else cell
            for value, text, cell in zip(values, written, block.columns[k], strict=True)
        ]


def holds_names(column: list[str]) -> bool:
    """Whether a column holds a few names, each on many rows. Some of them may be numbers."""
    counts = Counter(filter(None, column))
    if not 2 <= len(counts) <= len(column) / 3:
        return False
    return any(count >= MIN_POINTS and is_word(cell) for cell, count in counts.items())


def are_settings(block: Block) -> bool:
    """Whether the rows read like "Level 2 = 50" or "Delay, 5, 100", and not like points."""
    texts = [k for k, cells in enumerate(block.columns) if all(map(is_word, cells))]
    signs = [k for k in texts if all(cell.endswith(("=", ":")) for cell in block.columns[k])]
    if len(signs) == 1 and sum(k > signs[0] for k in block.numeric) < 2:
        return True
    if texts[:1] != [0]:
        return False
    keys = {re.sub(r"[\W\d]", "", cell) for cell in block.columns[0]}
    return len(keys) > len(block.lines) / 2 or len(block.lines) < MIN_POINTS
