"""The usual layout: blocks of numbers in upright columns, each under its header."""

from collections import Counter
from itertools import zip_longest

from pvlib_lite.reading.blocks import ELECTRICAL, Block, are_settings, holds_names, set_units
from pvlib_lite.reading.headers import with_header
from pvlib_lite.reading.labels import Label, parse_unit
from pvlib_lite.reading.numerals import is_number, is_word
from pvlib_lite.reading.rows import (
    COMMENT,
    is_summary,
    is_under_results,
    points_among,
    runs_of_numbers,
    summary_above,
)
from pvlib_lite.reading.sheets import MAX_CELLS, Sheet, check_size
from pvlib_lite.reading.sweeps import MIN_POINTS


def find_blocks(sheet: Sheet) -> list[Block]:
    blocks: list[Block] = []
    start = 0  # the line after the last block
    reach = 0  # the line after the last block of points, as a summary hides no header
    for run in runs_of_numbers(sheet.rows):
        if not (block := _block(sheet, len(blocks) + 1, run, start, reach)):
            continue
        # Numbers that go on after a remark or a title keep the header that they had.
        goes_on = blocks and blocks[-1].numeric == block.numeric
        if goes_on and len(run) < 3:  # unless they are too few to tell from a footer
            goes_on = all(COMMENT.match(line) or not line for line in sheet.lines[start : run[0]])
        is_labelled = block.having(*ELECTRICAL, "other", "temperature")
        if goes_on and not block.is_summary and not is_labelled:
            block.labels = (blocks[-1].labels + block.labels)[: len(block.labels)]
        blocks.append(block)
        start = block.lines[-1] + 1
        if len(block.lines) >= MIN_POINTS and not block.is_summary and not are_settings(block):
            reach = start
    return blocks


def _block(sheet: Sheet, number: int, run: list[int], start: int, reach: int) -> Block | None:
    rows = [sheet.rows[k] for k in run]
    check_size(len(run) * max(map(len, rows)), MAX_CELLS, "cells")
    summary = summary_above(rows, is_under_results(sheet.rows, run[0]))
    if len(run) - summary >= MIN_POINTS:
        run, rows = run[summary:], rows[summary:]
    columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
    numeric = [k for k, column in enumerate(columns) if _holds_numbers(column)]
    if len(numeric) < 2:
        return None
    fuller = max(numeric[:2], key=lambda k: sum(map(bool, columns[k])))
    keep = points_among(rows, columns[fuller])
    run, columns = run[keep], [column[keep] for column in columns]
    block = Block(number, [Label()] * len(columns), columns, numeric, run, run[0])
    under_results = is_under_results(sheet.rows, run[0])
    block.is_summary = is_summary(rows[keep], under_results)
    if block.is_summary:  # a header further up is not its own, but that of the points
        start = reach = run[0] - 1 if under_results else run[0]
    block = with_header(block, sheet, start, reach)
    usual = Counter(len(sheet.rows[k]) for k in run).most_common(1)[0][0]
    if len(sheet.rows[run[0]]) != usual and block.first_line == run[0]:  # a preamble of numbers
        first = next(n for n, k in enumerate(run) if len(sheet.rows[k]) == usual)
        return _block(sheet, number, run[first:], start, reach)
    _add_unit_columns(block)
    block.fault = _ragged(block, sheet, usual) or block.fault
    return block


def _holds_numbers(column: list[str]) -> bool:
    """A few numbers beside a long table are notes, and no column of it."""
    words = sum(map(is_word, column))
    least = max(words + 1, min(MIN_POINTS, len(column) / 2))
    if sum(1 for cell in column if is_number(cell)) < least:
        return False
    return not (words and holds_names(column))


def _add_unit_columns(block: Block) -> None:
    """A meter's buffer follows each reading with its unit: 0.5, Volt DC, 0.02, Amp DC."""
    for k in block.numeric:
        after = {cell for column in block.columns[k + 1 : k + 2] for cell in column if cell}
        has_units = after and all(map(parse_unit, after)) and not block.labels[k].unit
        if has_units and block.labels[k + 1].text.lower() in ("", "unit", "units"):
            set_units(block, k, block.columns[k + 1])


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
