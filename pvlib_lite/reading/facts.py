"""What a file states beside its curves: area, temperature, cell count and units."""

import re
from collections import defaultdict
from itertools import takewhile
from typing import NamedTuple

import numpy as np

from pvlib_lite.curve import ZERO_CELSIUS, Array
from pvlib_lite.reading.blocks import ELECTRICAL, Block, holds_names
from pvlib_lite.reading.labels import FACTOR, SQUARE_CM, UNIT, Unit, parse_label, parse_unit
from pvlib_lite.reading.numerals import is_number
from pvlib_lite.reading.sheets import Sheet, cell_at

KEYS = {
    "area": r"area|\w*fl[aä]e?che|surface",
    "temperature": r"\w*temp[eé]ratur[ea]?|temp\.?|t[ _]?(?:cell|mod|module)",
    "cells": r"cells[ _]in[ _]series|series[ _]cells|n_?s|zellen in (?:reihe|serie)"
    r"|cellules en s[eé]rie",
    "voltage": r"[vu]_?oc",
    "current": r"i_?sc",
    "density": r"j_?sc",
}
ANY_KEY = "|".join(f"(?P<{key}>{names})" for key, names in KEYS.items())
KEY = re.compile(rf"(?<![^\W_])(?:{ANY_KEY})(?![^\W_])", re.I)
VALUE = r"[-+]?\d*[.,]?\d+(?:e[-+]?\d+)?"
# After the key: its unit, the value (or one for each pixel), and again perhaps the unit.
AFTER_KEY = re.compile(
    rf"((?: ?[(\[][^\t]{{0,50}}[)\]]|[ _/]{{1,3}}(?:in )?(?:(?:°|deg)?[CKF]|\S*m\^?2|m[AV]))?)"
    rf"[\s:=;]+\[?({VALUE}(?:,?\s{VALUE})*)(?![\d:/.-])\s?([^\s;,]*(?: [CFK]\b)?)",
    re.I,
)
NOT_THE_DEVICE = re.compile(r"ambi|air|room|umgeb|ref|stc|nominal|noct|coef|target|spot|beam", re.I)
OF_REFERENCE = re.compile(r"[ _(]*(of )?(the )?ref", re.I)
MEANT_AS_UNIT = re.compile(
    r"[(\[][^)\]]*(?:[AV]|[Aa]mp|[Vv]olt|cm|a\.u)[^)\]]*[)\]]|\S*[mμun?][AV]\S*"
)
LISTS_UNITS = re.compile(r"(?<![a-z])(units?|einheit(en)?|unités?)(?![a-z])", re.I)
MAY_GIVE_UNITS = re.compile(r"[mμun][AV]|A/|[Uu]nit|[Ee]inheit")
STATES_UNIT = re.compile(r"(voltage|current)[ _]units?[:=\t][:=\s]*(\S[^\t]*)", re.I)
NOT_PLAIN = r"[mμun][AV]|.?A\W.*"


class Fact(NamedTuple):
    value: float  # in cm², °C, V, A or A/cm²; as written if it has no unit that we know
    source: str  # such as "line 3"
    unit: Unit | None = None
    strange_unit: str = ""
    of_one_curve: bool = False  # from a summary that has a value for each curve


# By a key of KEYS. "current?" is an Isc in no known unit, and "current unit" an unknown unit.
Facts = dict[str, Fact]


def find_facts(sheet: Sheet, blocks: list[Block]) -> list[Facts]:
    """For each curve, the facts on which the sheet agrees, or gives by block or by curve."""
    facts: list[Facts] = [{} for block in blocks for _ in block.pairs]
    for key, stated in _stated(sheet, blocks).items():
        if len({fact.value for fact in stated}) == 1:
            stated = stated[:1] * len(facts)
        elif len({fact.source for fact in stated}) == len(stated) == len(blocks):
            stated = [fact for fact, b in zip(stated, blocks, strict=True) for _ in b.pairs]
        elif len(stated) == len(facts):
            stated = [fact._replace(of_one_curve=True) for fact in stated]
        else:
            continue
        for known, fact in zip(facts, stated, strict=True):
            known[key] = fact
    return facts


def _stated(sheet: Sheet, blocks: list[Block]) -> dict[str, list[Fact]]:
    skipped = {block.first_line for block in blocks if block.first_line < block.lines[0]}
    data_columns: dict[int, set[int]] = {}
    for block in blocks:
        if block.lies_in != "columns":
            skipped |= set(block.lines)
            continue
        full = {k for k in block.numeric if all(map(is_number, block.columns[k]))}
        # A sample called "Temp 50" says nothing of the others.
        names = {k for k, cells in enumerate(block.columns) if k not in full and holds_names(cells)}
        data_columns |= dict.fromkeys(block.lines, full | names | set(block.having(*ELECTRICAL)))
    starts = {block.first_line for block in blocks if block.lies_in == "columns"}
    found: dict[str, list[Fact]] = defaultdict(list)
    for k, row in enumerate(sheet.rows):
        if k in skipped or all(map(is_number, row)):
            continue
        if k in data_columns:  # settings may stand beside the points, which are not their values
            row = ["" if n in data_columns[k] else cell for n, cell in enumerate(row)]
        between = " " if sheet.delimiter == " " else "\t"
        text = between.join(row)[:2000]
        if (said := STATES_UNIT.search(text)) and not _units_in(said[2]):
            found[f"{said[1].lower()} unit"].append(Fact(0, sheet.cite(k), None, said[2]))
        for match in KEY.finditer(text):
            before = re.split(r"[\t;,]", text[: match.end()])[-1]
            if NOT_THE_DEVICE.search(before) or OF_REFERENCE.match(text, match.end()):
                continue
            values, unit = _values(sheet, k, text, match, starts)
            for value in values:
                if keyed := _fact(str(match.lastgroup), value, unit, sheet.cite(k)):
                    found[keyed[0]].append(keyed[1])
    return found


def _values(
    sheet: Sheet, k: int, text: str, key: re.Match[str], starts: set[int]
) -> tuple[list[str], str]:
    """The numbers that go with a key, and the text that may hold their unit."""
    if after := AFTER_KEY.match(text, key.end()):
        return re.split(r",?\s", after[2]), f"{after[1]} {after[3]}"
    if sheet.delimiter == " ":
        return [], ""
    row, column = text.split("\t"), text.count("\t", 0, key.start())
    unit = text[key.end() :].split("\t")[0]
    if column and is_number(row[column - 1]) and not any(map(is_number, row[column:])):
        return [row[column - 1]], unit
    lines = takewhile(lambda n: n not in starts, range(k + 1, min(k + 1000, len(sheet.rows))))
    below = (cell_at(sheet.rows[n], column) for n in lines)
    return list(takewhile(is_number, below)), unit


def _fact(key: str, written: str, unit_text: str, source: str) -> tuple[str, Fact] | None:
    if not re.fullmatch(VALUE, written, re.I):
        return None
    value = float(written.replace(",", "."))
    if key == "area":
        length = re.search(r"(?<![a-z])([cm]?m)\^?2", unit_text.lower())
        return (key, Fact(value * SQUARE_CM[length[1]], source)) if length and value > 0 else None
    if key == "temperature":
        degrees = float(to_celsius(np.array(value), unit_text))
        return None if np.isnan(degrees) else (key, Fact(degrees, source))
    if key == "cells":
        return (key, Fact(value, source)) if value.is_integer() and value >= 1 else None
    # The unit is believed before the name: an "Isc" in mA/cm² is a density.
    units = [] if FACTOR.search(unit_text) else _units_in(unit_text)
    for unit in units:
        if (unit.quantity == "voltage") == (key == "voltage"):
            return unit.quantity, Fact(abs(value) * unit.scale, source, unit)
    strange = MEANT_AS_UNIT.search(unit_text)
    return f"{key}?", Fact(abs(value), source, None, strange[0] if strange else "")


def to_celsius(values: Array, label: str) -> Array:
    """NaN for what cannot be a cell's temperature, such as the air's, or 150 with no unit."""
    if NOT_THE_DEVICE.search(label) or re.search(r"%|[AVW]/°?[CK]|[(\[]m?V", label):
        return values * np.nan
    if re.search(r"(?<![a-z])(k|kelvin)\b", label, re.I):
        values = values - ZERO_CELSIUS
    elif re.search(r"(?<![a-z])(deg)?f\b", label, re.I):
        values = (values - 32) / 1.8
    elif not re.search(r"(?<![a-z])(deg)?c\b|celsius", label, re.I):
        values = np.where(values < 100, values, np.nan)  # more may as well be kelvins
    return np.where((values > -ZERO_CELSIUS) & (values < 1000), values, np.nan)


def _units_in(text: str) -> list[Unit]:
    matches = re.finditer(rf"(?<![^\W_]){UNIT}(?![^\W_]|[/*·^])", text, re.I)
    return [unit for match in matches if (unit := parse_unit(match[0].rstrip(")")))]


def units_in_remarks(sheet: Sheet, blocks: list[Block]) -> list[Unit]:
    """Units in a remark such as "currents in mA", but not in a setting such as "step 10 mV"."""
    headers = {k for block in blocks for k in range(block.first_line, block.lines[0])}
    units = []
    for k, line in enumerate(sheet.lines):
        if not MAY_GIVE_UNITS.search(line) or k in headers or any(map(is_number, sheet.rows[k])):
            continue
        lists_units = LISTS_UNITS.search(line)
        for clause in re.split(r"[\t;,]| and |(?<=[)\]]) ", line[:2000]):
            has_value = re.search(r"(?<![\w^-])\d", clause)
            if not has_value and (lists_units or parse_label(clause).rank):
                # A lone A or V is as often a name or a symbol.
                is_plain = lists_units and re.search(r"(^|[:=(\[]| in) ?[AV]\W*$", clause)
                found = _units_in(clause)
                units += [u for u in found if is_plain or re.fullmatch(NOT_PLAIN, u.name)]
    return units
