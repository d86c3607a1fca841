"""Find the lines that label a block's columns, and put each label on its column."""

import re
from dataclasses import replace
from functools import partial
from itertools import zip_longest

from pvlib_lite.reading.blocks import CURRENTS, ELECTRICAL, Block
from pvlib_lite.reading.labels import (
    Label,
    is_unit_line,
    parse_label,
    parse_labels,
    parse_unit,
)
from pvlib_lite.reading.numerals import is_word
from pvlib_lite.reading.rows import (
    COMMENT,
    MAX_SUMMARY,
    is_summary_line,
    names_results,
    numeric_cells,
)
from pvlib_lite.reading.shapes import likeness
from pvlib_lite.reading.sheets import Sheet, cell_at, split

DATE = re.compile(r"\d+[-/.]\d+[-/.]\d+|\d+:\d\d")
NEAR = 8  # lines above the points, in which anything like a header is taken for one
TITLE_LINES = 20
# Ways to cut a header whose labels hold spaces, or that is not delimited like its data.
LABEL_PATTERNS = [
    r"[^\t;,|]+",
    r"\S+(?: \S+)*",
    r'"[^"]*"|\S+(?: [Dd]ensity)?(?: +[(\[][^)\]]{0,50}[)\]]| / \S+| in \S+)?',
    r"[^)\]]+[)\]]*",
]


def with_header(block: Block, sheet: Sheet, start: int, reach: int) -> Block:
    """The block under its labels and titles.

    Its header is sought in the last few lines from `start` on. Failing that, one that names a
    voltage may stand above a summary, as far up as line `reach`.
    """
    written = _written_lines(sheet, range(reach, block.lines[0]))
    labelled = replace(block)
    _add_header(labelled, sheet, [k for k in written if k >= start][-NEAR:])
    is_unclear = labelled.fault or not labelled.having("voltage")
    if is_unclear and (far := _under_far_header(block, sheet, written)):
        # Nearer labels, such as "Wavelength", give way only to those that make a diode's curve.
        shape, _ = _sense(far, far.labels)
        if shape > 0 or not labelled.having("other", "temperature"):
            labelled = far
    over = _titles(sheet, [k for k in written if k < labelled.first_line][-TITLE_LINES:])
    under = [sheet.rows[k] for k in written if k > labelled.first_line][:NEAR]
    if COMMENT.match(sheet.lines[labelled.first_line]):  # then the marks belong to no name
        over = [_without_mark(row, sheet.delimiter) for row in over]
    labelled.titles, labelled.spaced = over, sheet.delimiter == " "
    labelled.subtitles = [row for row in under if not numeric_cells(row) and not is_unit_line(row)]
    return labelled


def _written_lines(sheet: Sheet, lines: range) -> list[int]:
    return [k for k in lines[-MAX_SUMMARY:] if re.search(r"\w", sheet.lines[k])]


def _titles(sheet: Sheet, lines: list[int]) -> list[list[str]]:
    """These rows, without any table of results, whose columns are not those of the curves."""
    titles: list[list[str]] = []
    in_results = False
    for k in lines:
        row = sheet.rows[k]
        heads_results = names_results(row) and len(numeric_cells(sheet.rows[k + 1])) > 1
        in_results = heads_results or (in_results and len(numeric_cells(row)) > 1)
        if not in_results:
            titles.append(row)
    return titles


def _without_mark(row: list[str], delimiter: str) -> list[str]:
    first = COMMENT.sub("", row[0]) if row else ""
    return [first, *row[1:]] if first or delimiter != " " else row[1:]


def _under_far_header(block: Block, sheet: Sheet, above: list[int]) -> Block | None:
    """The block under the last line that names columns, if that has a label for each of its own."""
    for n in reversed(range(len(above))):
        if not _names_columns(_header_cells(block, sheet, above[n])):
            continue
        labelled = replace(block)
        with_units = [k for k in above[n + 1 : n + 2] if not numeric_cells(sheet.rows[k])]
        _add_header(labelled, sheet, above[max(n - 1, 0) : n + 1] + with_units)
        if labelled.fault and numeric_cells(sheet.rows[above[n]]):
            continue  # a result, such as "Voltage, 0.50, 0.51"
        is_complete = all(labelled.labels[k].text for k in block.numeric[1:])
        # So far off, a line of units alone may be anything's, such as that of Voc and Jsc.
        names_voltage = any(labelled.labels[k].rank for k in labelled.having("voltage"))
        if names_voltage and (is_complete or labelled.having(*CURRENTS)):
            return None if labelled.fault else labelled
    return None


def _add_header(block: Block, sheet: Sheet, above: list[int]) -> None:
    """Label the columns from the nearest line that names them, and from a line of units."""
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
    block.first_line = above[top]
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
    cells = zip_longest(header[units], header[names], fillvalue="")
    if units < names and not all(_may_be_unit_of(above, name) for above, name in cells):
        return []
    return header[units]


def _may_be_unit_of(above: str, name: str) -> bool:
    """Over a label that has its own unit, or over a voltage, "A" is a sample."""
    label, unit = parse_label(name), parse_unit(above)
    if label.unit:
        return False
    if unit and label.rank:
        return (unit.quantity == "voltage") == (label.quantity == "voltage")
    return True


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
    return bool(named) and sum(map(bool, row)) >= 2 and not is_setting and not is_summary_line(row)
