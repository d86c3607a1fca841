"""The usual layout: blocks of numbers in upright columns, each under its header."""

import re
from collections import Counter
from itertools import zip_longest

from pvlib_lite.reading.blocks import ELECTRICAL, Block, set_units
from pvlib_lite.reading.headers import add_header
from pvlib_lite.reading.labels import (
    Label,
    parse_unit,
)
from pvlib_lite.reading.numerals import is_number, is_word
from pvlib_lite.reading.rows import COMMENT, points_among, runs_of_numbers
from pvlib_lite.reading.sheets import MAX_CELLS, Sheet, check_size
from pvlib_lite.reading.sweeps import MIN_POINTS

HEADER_LINES = 20


def find_blocks(sheet: Sheet) -> list[Block]:
    blocks: list[Block] = []
    for run in runs_of_numbers(sheet.rows):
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


def _block(sheet: Sheet, number: int, run: list[int], start: int) -> Block | None:
    check_size(len(run) * max(len(sheet.rows[k]) for k in run), MAX_CELLS, "cells")
    columns = [list(c) for c in zip_longest(*(sheet.rows[k] for k in run), fillvalue="")]
    numeric = [k for k, column in enumerate(columns) if _holds_numbers(column)]
    if len(numeric) < 2:
        return None
    fuller = max(numeric[:2], key=lambda k: sum(map(bool, columns[k])))
    keep = points_among([sheet.rows[k] for k in run], columns[fuller])
    run, columns = run[keep], [column[keep] for column in columns]
    above = [k for k in range(start, run[0]) if re.search(r"\w", sheet.lines[k])][-HEADER_LINES:]
    block = Block(number, [Label()] * len(columns), columns, numeric, run, run[0])
    add_header(block, sheet, above)
    usual = Counter(len(sheet.rows[k]) for k in run).most_common(1)[0][0]
    if len(sheet.rows[run[0]]) != usual and block.first_line == run[0]:  # a preamble of numbers
        first = next(n for n, k in enumerate(run) if len(sheet.rows[k]) == usual)
        return _block(sheet, number, run[first:], start)
    _add_unit_columns(block)
    block.fault = _ragged(block, sheet, usual) or block.fault
    return block


def _holds_numbers(column: list[str]) -> bool:
    """A few numbers beside a long table are notes, and no column of it."""
    least = max(sum(map(is_word, column)) + 1, min(MIN_POINTS, len(column) / 2))
    return sum(1 for cell in column if is_number(cell)) >= least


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
