"""Say why a file holds no curve, and advise only what would help."""

import re
from collections import Counter

from pvlib_lite.reading.blocks import Block, are_settings
from pvlib_lite.reading.columns import CHOOSE, describe, find_column
from pvlib_lite.reading.decoding import EXPORT
from pvlib_lite.reading.labels import split_reading
from pvlib_lite.reading.numerals import count_numbers
from pvlib_lite.reading.options import Options
from pvlib_lite.reading.sheets import Sheet
from pvlib_lite.reading.sweeps import MIN_POINTS

NUMBER = r"[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?"
TWO_NUMBERS = re.compile(rf"\s*{NUMBER} *([^\w.+-]) *{NUMBER}(?: *\1 *{NUMBER})*\s*")
ONLY_SETTINGS = "it holds settings, but no two columns or lists of points"
SETTING = re.compile(r"[^\W\d][^=:]*[=:]")
WORDS = re.compile(r"[^\W\d][^\d\t,;|]*[\t,;| ]")
PACKED = re.compile(r"(?<![A-Za-z\d+/])[A-Za-z\d+/]{100}")  # in base 64, or in hexadecimal
TIME_STAMP = re.compile(r"\b\d{1,4}([-/.])\d\d?\1\d{1,4}\b|\b\d\d?:\d\d:\d\d\b")


def why_no_curve(sheets: list[Sheet], blocks: list[Block], options: Options) -> str:
    """`blocks` are all that any layout proposed."""
    if not blocks:
        return f"no curve: {_why_no_table(sheets)}"
    if not (blocks := [block for block in blocks if not are_settings(block)]):
        return f"no curve: {_unread_points(sheets) or ONLY_SETTINGS}"
    if not (asked := [block for block in blocks if options.block in (None, block.number)]):
        return f"block= must be at most {max(block.number for block in blocks)}"
    block = max(asked, key=lambda block: len(block.lines))
    if len(block.lines) < 3:
        too_short = f"the longest table, {block.place}, has fewer than 3 points"
        return f"no curve: {_unread_points(sheets) or too_short}"
    if block.fault:
        return block.fault
    columns = f"{block.lies_in} {describe(block, block.numeric)} of {block.place}"
    wanted = [("voltage_column", options.voltage_column)]
    wanted += [("current_column", column) for column in options.current_columns]
    for option, column in wanted:
        if column is not None and not any(find_column(one, column) for one in asked):
            return f"{option}= names {column!r}, which is none of {columns}"
    return f"no I-V curve found in {columns}. If two of them are one, {CHOOSE}"


def _why_no_table(sheets: list[Sheet]) -> str:
    lines = [line.strip()[:200] for sheet in sheets for line in sheet.lines[:2000] if line.strip()]
    if not lines:
        return "it is empty, with no two columns of numbers"
    if re.match(r"<[?!a-zA-Z]", lines[0]):
        return f"it is XML or HTML, which is not read: {EXPORT}"
    marks = Counter(match[1] for match in map(TWO_NUMBERS.fullmatch, lines) if match)
    if marks:
        mark, count = marks.most_common(1)[0]
        if count >= 3 and sheets[0].kind == "text" and mark != sheets[0].delimiter:
            return f"its numbers are parted by {mark!r}: set delimiter= to that"
    if sum(1 for line in lines if re.fullmatch(NUMBER, line)) > len(lines) / 2:
        return "it has one column of numbers, and a curve needs both voltages and currents"
    if sum(1 for line in lines if SETTING.match(line)) > len(lines) / 2:
        return _unread_points(sheets) or ONLY_SETTINGS
    cells = [cell for row in sheets[0].rows[:2000] for cell in row[:20]]
    strange = [
        c for c in cells if re.fullmatch(rf"{NUMBER} ?[^\d\s]+", c[:50]) and not split_reading(c)
    ]
    if len(strange) > len(lines) / 2:
        return f"the unit in cells such as {strange[0]!r} is not understood: remove it from them"
    return _unread_points(sheets) or "it has no two columns of numbers"


def _unread_points(sheets: list[Sheet]) -> str:
    """Where the file holds enough numbers for a curve, or a packed array; "" if it does nowhere."""
    for sheet in sheets:
        if place := _many_numbers(sheet.lines):
            return f"{sheet.name} {place}, in a layout that is not read: {EXPORT}".strip()
    return ""


def _many_numbers(lines: list[str]) -> str:
    """Numbers belong together under one key, or under keys such as "V1" and "V2", or under none."""
    counts: Counter[str] = Counter()
    firsts: dict[str, int] = {}
    for k, line in enumerate(lines, 1):
        if PACKED.search(line):
            return f"line {k} may hold packed points"
        setting = SETTING.match(line.strip()[:200]) or WORDS.match(line.strip())
        key = setting[0] if setting else ""
        family = re.sub(r"\d", "", key)
        numbers = count_numbers(TIME_STAMP.sub("", line.strip().removeprefix(key)))
        if numbers:
            counts[family] += numbers
            firsts.setdefault(family, k)
    if max(counts.values(), default=0) < 2 * MIN_POINTS:
        return ""
    family, count = counts.most_common(1)[0]
    return f"the {count} numbers from line {firsts[family]} on may be points"
