"""Find the upright blocks of numbers in a sheet, and the labels that belong to them."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import zip_longest

from pvlib_lite.curve import Array
from pvlib_lite.reading.labels import (
    Label,
    is_derived,
    is_unit_line,
    parse_label,
    parse_labels,
    parse_unit,
)
from pvlib_lite.reading.numerals import is_number, is_word, to_numbers
from pvlib_lite.reading.shapes import likeness
from pvlib_lite.reading.sheets import MAX_CELLS, Sheet, cell_at, check_size, split, thinned
from pvlib_lite.reading.sweeps import MIN_POINTS

Pair = tuple[int, int]  # the indices of a voltage and a current
HEADER_LINES = 20
CURRENTS = ("current", "density")
ELECTRICAL = ("voltage", *CURRENTS)
COMMENT = re.compile(r"^ *(?:#+|%+|//|!)(?:\s*columns?\s*:)? *", re.I)
DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+|\d+:\d\d")
# Ways to cut a header whose labels hold spaces, or that is not delimited like its data.
LABEL_PATTERNS = [
    r"[^\t;,|]+",
    r"\S+(?: \S+)*",
    r'"[^"]*"|\S+(?: [Dd]ensity)?(?: +[(\[][^)\]]{0,50}[)\]]| / \S+| in \S+)?',
    r"[^)\]]+[)\]]*",
]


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


def find_blocks(sheet: Sheet) -> list[Block]:
    blocks: list[Block] = []
    for run in _runs_of_numbers(sheet.rows):
        start = blocks[-1].lines[-1] + 1 if blocks else 0
        if not (block := _block(sheet, len(blocks) + 1, run, start)):
            continue
        # Numbers that go on after a remark or a title keep the header that they had.
        goes_on = blocks and blocks[-1].numeric == block.numeric
        if goes_on and len(run) < 3:  # unless they are too few to tell from a footer
            goes_on = all(COMMENT.match(line) or not line for line in sheet.lines[start : run[0]])
        if goes_on and not block.having(*ELECTRICAL, "other", "temperature"):
            block.labels = (blocks[-1].labels + block.labels)[: len(block.labels)]
        blocks.append(block)
    return blocks


def numeric_cells(row: list[str]) -> set[int]:
    return {k for k, cell in enumerate(row) if is_number(cell)}


def _runs_of_numbers(rows: list[list[str]]) -> Iterator[list[int]]:
    """Runs of rows with numbers in the same places. Blank rows and failed readings end none."""
    run: list[int] = []
    places: set[int] = set()
    for k, row in enumerate(rows):
        numeric = numeric_cells(row)
        if not numeric and not any(map(is_word, row)):
            continue
        remark = _is_remark(row)
        if not remark and _goes_on(rows, k, numeric, places):
            run.append(k)
            places = numeric if len(numeric) >= 2 else places
            continue
        if run:
            yield run
        texts = [cell for cell in row if is_word(cell) and not cell.lstrip("-")[:1].isdigit()]
        fewest = 2 if texts else 1  # one number beside a word is a setting
        if not remark and len(numeric) >= fewest:
            run, places = [k], numeric
        else:
            run, places = [], set()
    if run:
        yield run


def _is_remark(row: list[str]) -> bool:
    return row[0] == "#" or bool(COMMENT.match(row[0]) and is_word(row[0]))


def _goes_on(rows: list[list[str]], k: int, numeric: set[int], places: set[int]) -> bool:
    """Whether row `k`, with numbers in `numeric`, continues a run that has them in `places`."""
    shared = numeric & places
    if not shared or (numeric != places and _starts_a_table(rows, k, places)):
        return False
    return len(shared) >= 2 or min(places) in shared or not is_word(rows[k][0])


def _starts_a_table(rows: list[list[str]], k: int, places: set[int]) -> bool:
    """Whether row `k` begins the points, where a summary with numbers in `places` stands above."""
    row, numeric = rows[k], numeric_cells(rows[k])
    if any(n < len(row) and parse_label(row[n]).rank for n in places - numeric):
        return True  # a label where numbers stood, as in "U (V), 200, 400"
    after_gap = k > 1 and not any(rows[k - 1]) and len(rows[k - 2]) != len(row)
    return after_gap and len(numeric) > 1 and all(len(one) == len(row) for one in rows[k : k + 5])


def _block(sheet: Sheet, number: int, run: list[int], start: int) -> Block | None:
    check_size(len(run) * max(len(sheet.rows[k]) for k in run), MAX_CELLS, "cells")
    columns = [list(c) for c in zip_longest(*(sheet.rows[k] for k in run), fillvalue="")]
    numeric = [k for k, column in enumerate(columns) if _holds_numbers(column)]
    if len(numeric) < 2:
        return None
    fuller = max(numeric[:2], key=lambda k: sum(map(bool, columns[k])))
    keep = _points_among([sheet.rows[k] for k in run], columns[fuller])
    run, columns = run[keep], [column[keep] for column in columns]
    above = [k for k in range(start, run[0]) if re.search(r"\w", sheet.lines[k])][-HEADER_LINES:]
    block = Block(number, [Label()] * len(columns), columns, numeric, run, run[0])
    _add_header(block, sheet, above)
    usual = Counter(len(sheet.rows[k]) for k in run).most_common(1)[0][0]
    if len(sheet.rows[run[0]]) != usual and block.first_line == run[0]:  # a preamble of numbers
        first = next(n for n, k in enumerate(run) if len(sheet.rows[k]) == usual)
        return _block(sheet, number, run[first:], start)
    _add_unit_columns(block)
    block.fault = _ragged(block, sheet, usual) or block.fault
    return block


def _points_among(rows: list[list[str]], lead: list[str]) -> slice:
    """The rows without "Voltage, 200, 400" above them and "Mean, 0.3, 0.7" below them.

    `lead` is one of their first columns of numbers.
    """
    words = {n for n, cell in enumerate(lead) if cell[:1].isalpha() and is_word(cell)}
    first = next(n for n, cell in enumerate(lead) if is_number(cell))
    top = max((n for n in words if n < first), default=0)
    points = [n for n in range(top, len(lead)) if n not in words]
    last = [n for n in points[-4:] if not any(map(is_derived, filter(is_word, rows[n])))]
    return slice(points[0], (last or points)[-1] + 1)  # on all rows, "Mean" is a curve's name


def _holds_numbers(column: list[str]) -> bool:
    """A few numbers beside a long table are notes, and no column of it."""
    least = max(sum(map(is_word, column)) + 1, min(MIN_POINTS, len(column) / 2))
    return sum(1 for cell in column if is_number(cell)) >= least


def _add_header(block: Block, sheet: Sheet, above: list[int]) -> None:
    """Label the columns from the nearest line that names them, and from a line of units."""
    titles = [sheet.rows[k] for k in above]
    block.titles, above = titles, above[-8:]
    header = [_header_cells(block, sheet, k) for k in above]
    if not header:
        return
    units = _line_of_units(block, header)
    top = _line_of_names(block, header, units)
    if top is None:
        return
    cells = list(zip_longest(header[top], _units_for(header, top, units), fillvalue=""))
    in_place, *moved = _alignments(block, cells)
    block.labels = max([in_place, *moved], key=partial(_sense, block)) if moved else in_place
    block.first_line, block.titles = above[top], titles[: top - len(above)]
    middle = sheet.rows[block.lines[len(block.lines) // 2]]
    if block.labels is not in_place:
        block.note = f"labels on line {above[top] + 1} moved to where they make a diode's curve"
        first_column_counts = block.columns[0][:2] in (["0", "1"], ["1", "2"])
        if all(map(any, cells)) and not first_column_counts:
            block.warning = f"Line {above[top] + 1} lacks a label: check which columns were read."
    elif numeric_cells(middle[len(header[top]) :][:1]) and sheet.delimiter in ", ":
        block.fault = (
            f"line {above[top] + 1} names {len(header[top])} columns, but there are more below "
            "it: name each one, and use no comma as both delimiter and decimal mark"
        )


def _line_of_units(block: Block, header: list[list[str]]) -> int | None:
    """The last of these lines that holds units, if any does."""
    # Past a gap in both the numbers and the line above them, that line may hold notes.
    gaps = set(range(block.numeric[1], len(block.columns))) - set(block.numeric)
    for n, row in reversed(list(enumerate(header))):
        end = min((k for k in gaps if not cell_at(row, k)), default=None)
        if is_unit_line(row[:end]):
            return n
    return None


def _line_of_names(block: Block, header: list[list[str]], units: int | None) -> int | None:
    """Which of these lines labels the columns, if any does."""
    if named := [n for n, row in enumerate(header) if n != units and _names_columns(row)]:
        return named[-1]
    # Take the line over the units, or else the last one, if it has a label for every column.
    likeliest = len(header) - 1 if units is None else max(units - 1, 0)
    return likeliest if _could_be_labels(header[likeliest], block.numeric) else units


def _units_for(header: list[list[str]], names: int, units: int | None) -> list[str]:
    """The line of units, provided that it stands below the names or straight above them."""
    if units is None or units == names or units < names - 1:
        return []
    if units < names and any(parse_label(cell).unit for cell in header[names]):
        return []  # over labels that have their own units, "A" is a sample
    return header[units]


def _alignments(block: Block, cells: list[tuple[str, str]]) -> list[list[Label]]:
    """The labels as delimited; then, as padding may mislead, closed up to the left or the right."""
    filled = [k for k, column in enumerate(block.columns) if any(column)]
    named = list(filter(any, cells))
    as_delimited = dict(enumerate(cells))
    to_the_left = dict(zip(filled, named, strict=False))
    to_the_right = dict(zip(filled[-len(named) :], named, strict=False))
    found = []
    for over in as_delimited, to_the_left, to_the_right:
        labels = parse_labels([over.get(k, ("", "")) for k in range(len(block.columns))])
        if labels not in found:
            found.append(labels)
    return found


def _sense(block: Block, labels: list[Label]) -> tuple[float, int]:
    """How like a diode's these labels make the curve, and then how many columns they name."""
    labelled = replace(block, labels=labels)
    pair = labelled.having("voltage")[:1] + labelled.having(*CURRENTS)[:1]
    shape = likeness(*block.sample(*pair)) if len(pair) == 2 else -1
    named = sum(bool(labels[k].text) for k in block.numeric)
    return shape, named if shape > 0 else 0


def _could_be_labels(row: list[str], columns: list[int]) -> bool:
    """A line of the preamble, such as "Date:, 2024-05-01", is no header."""
    if any(cell.endswith((":", "=")) or DATE.match(cell) for cell in row):
        return False
    return all(k < len(row) and is_word(row[k]) for k in columns)


def _add_unit_columns(block: Block) -> None:
    """A meter's buffer follows each reading with its unit: 0.5, Volt DC, 0.02, Amp DC."""
    for k in block.numeric:
        after = {cell for column in block.columns[k + 1 : k + 2] for cell in column if cell}
        has_units = after and all(map(parse_unit, after)) and not block.labels[k].unit
        if has_units and block.labels[k + 1].text.lower() in ("", "unit", "units"):
            set_units(block, k, block.columns[k + 1])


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


def _header_cells(block: Block, sheet: Sheet, k: int) -> list[str]:
    line = COMMENT.sub("", sheet.lines[k])
    width = block.numeric[-1] + 1
    cells = split(line, sheet.delimiter)
    if sheet.delimiter == " " or len(cells) == 1:
        cuts = [re.findall(pattern, line.strip()) for pattern in LABEL_PATTERNS]
        fitting = [cut for cut in cuts if width <= len(cut) <= len(block.columns)]
        short = cuts[2] if sheet.delimiter == " " and len(cuts[2]) == width - 1 else []
        cells = [cell.strip('" ') for cell in (fitting[0] if fitting else short)]
    return cells


def _names_columns(row: list[str]) -> bool:
    """Whether this is a header, rather than a setting such as "Voltage: 4-wire"."""
    named = [cell for cell in row if parse_label(cell).quantity in ELECTRICAL]
    is_setting = len(named) == 1 and (named[0].endswith(":") or len(numeric_cells(row)) == 1)
    return bool(named) and sum(map(bool, row)) >= 2 and not is_setting


def _ragged(block: Block, sheet: Sheet, usual: int) -> str:
    """A stray comma, or a gap among spaces, moves a row's numbers into the wrong columns."""
    if sheet.delimiter not in ", ":
        return ""
    for k in block.lines:
        row = sheet.rows[k]
        extra = len(row) > usual and is_number(row[usual]) and not block.labels[usual].text
        gap = sheet.delimiter == " " and 1 < len(row) < usual and usual - 1 in block.numeric
        if extra or gap:
            return f"line {k + 1} has {len(row)} cells and most have {usual}: mend or delete it"
    return ""
