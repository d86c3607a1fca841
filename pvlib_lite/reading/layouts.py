"""The ways in which points may lie in a sheet, other than in plain columns or in lists.

Each layout proposes the blocks that the sheet would hold if it were laid out that way. None has to
be sure: `tables` weighs the proposals against each other.
"""

from dataclasses import replace
from itertools import chain, groupby, product

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.reading.blocks import CURRENTS, ELECTRICAL, Block, set_units
from pvlib_lite.reading.labels import Label, parse_label, parse_labels, split_reading
from pvlib_lite.reading.numerals import is_number, is_word, to_numbers
from pvlib_lite.reading.rows import numeric_cells
from pvlib_lite.reading.shapes import generates, likeness
from pvlib_lite.reading.sheets import MAX_CELLS, Sheet, cell_at, check_size, thinned
from pvlib_lite.reading.sweeps import MIN_POINTS
from pvlib_lite.reading.upright import find_blocks

Keyed = list[tuple[str, str]]
MIN_SWEEP = 8  # fewer numbers in a row rise or fall together by chance


def with_units_in_cells(sheet: Sheet) -> list[Block]:
    """Columns of cells such as "0.5 V" or "I=20mA"."""
    if sum(any(map(split_reading, row[:50])) for row in thinned(sheet.rows, 200)) < 3:
        return []
    readings = [[split_reading(cell) for cell in row] for row in sheet.rows]
    bare = [
        [reading.number if reading else cell for cell, reading in zip(row, parts, strict=True)]
        for row, parts in zip(sheet.rows, readings, strict=True)
    ]
    blocks = find_blocks(replace(sheet, rows=bare))
    for block in blocks:
        _restore_names(block, sheet)
        for k in block.numeric:
            parts = [readings[n][k] if k < len(readings[n]) else None for n in block.lines]
            names = {part.name for part in parts if part}
            if len(names) > 1:  # settings, such as "Voc=0.6 V" above "Step=10 mV"
                block.numeric = []
            elif any(names):
                block.labels[k] = parse_label(names.pop())
            if any(units := [part.unit if part else "" for part in parts]):
                set_units(block, k, units)
    return [block for block in blocks if block.numeric]


def _restore_names(block: Block, sheet: Sheet) -> None:
    """Beside a labelled voltage and current, "20 mA" is what a sample is called."""
    if not (block.having("voltage") and block.having(*CURRENTS)):
        return
    for k, label in enumerate(block.labels):
        if label.quantity in ELECTRICAL:
            continue
        written = [cell_at(sheet.rows[n], k) for n in block.lines]
        if written != block.columns[k]:
            block.columns[k] = written
            block.numeric = [n for n in block.numeric if n != k]


def in_rows(sheet: Sheet) -> list[Block]:
    """The tables that lie on their side, with a row of voltages and rows of currents."""
    blocks: list[Block] = []
    counts = [len(numeric_cells(row)) if len(row) >= MIN_POINTS else 0 for row in sheet.rows]
    named = {k for k, n in enumerate(counts) if n >= MIN_POINTS and is_word(sheet.rows[k][0])}
    filled = (k for k, row in enumerate(sheet.rows) if any(row))
    # Rows belong together if each has a name, or else if they hold equally many numbers.
    for _, group in groupby(filled, lambda k: "named" if k in named else counts[k]):
        lines = list(group)
        rows, length = [sheet.rows[k] for k in lines], counts[lines[0]]
        if len(lines) < 2 or length < MIN_POINTS:
            continue
        # Under a header that is one number shorter, a row's first number is its name.
        skip, above = min(numeric_cells(rows[0])), lines[0] - 1
        if above >= 0 and counts[above] == length - 1 and not sheet.rows[above][0]:
            skip, length = skip + 1, length - 1
        labels = parse_labels([(" ".join(row[:skip]).strip(), "") for row in rows])
        has_voltage = any(label.quantity == "voltage" and label.rank for label in labels)
        is_sweep = length >= 2 * len(lines) or _is_ramp(rows[0][skip : skip + length])
        if not has_voltage and (lines[0] in named or length < 10 or not is_sweep):
            continue
        width = max(map(len, rows))
        check_size(len(rows) * width, MAX_CELLS, "cells")
        columns = [(row + [""] * width)[skip:width] for row in rows]
        places = [lines[0]] * (width - skip - 1) + [lines[-1]]
        number, numeric = len(blocks) + 1, [*range(len(rows))]
        blocks.append(Block(number, labels, columns, numeric, places, lines[0], "rows"))
    return blocks


def _is_ramp(cells: list[str]) -> bool:
    steps = np.diff(to_numbers(cells, grouped=False))
    return bool((steps > 0).all() or (steps < 0).all())


def under_voltages(sheet: Sheet) -> list[Block]:
    """A curve to a row, each perhaps with gaps, under a header that lists the voltages."""
    wide = [k for k, row in enumerate(sheet.rows) if len(row) >= MIN_POINTS]
    for top in wide[:50]:
        if header := _voltage_header(sheet.rows[top]):
            return _rows_under(sheet, top, *header)
    return []


def _voltage_header(row: list[str]) -> tuple[int, list[str], Label] | None:
    """Where the voltages start, their cells and their label, if the row ends in a sweep."""
    parts = [split_reading(cell) for cell in row]
    cells = [part.number if part else cell for cell, part in zip(row, parts, strict=True)]
    places = numeric_cells(cells)
    first, last = min(places, default=0), max(places, default=0)
    if len(places) < MIN_POINTS or not _is_ramp(cells[first : last + 1]):
        return None
    named = [label for label in map(parse_label, row[:first]) if label.quantity == "voltage"]
    if reading := parts[last]:
        named.append(parse_label(reading.name, reading.unit))
    is_setting = any("=" in cell or cell.endswith(":") for cell in row[:first])
    if not named and (is_setting or len(places) < MIN_SWEEP):
        return None
    return first, cells[first : last + 1], named[-1] if named else Label()


def _rows_under(sheet: Sheet, top: int, first: int, volts: list[str], label: Label) -> list[Block]:
    header = sheet.rows[top][:first]
    blocks: list[Block] = []
    passed_over: list[int] = []
    for k in range(top + 1, len(sheet.rows)):
        lead, amps = sheet.rows[k][:first], sheet.rows[k][first : first + len(volts)]
        if amps == volts or not any(sheet.rows[k]):
            continue
        if len(numeric_cells(amps)) < MIN_POINTS:  # as at night
            passed_over.append(k)
            continue
        labels = [parse_label(cell) for cell in [*lead, *header]]
        is_voltage = any(one.quantity == "voltage" and one.rank for one in labels[: len(lead)])
        may_be_sample = label.name.isalpha()  # "V2" under "Voltage", but not under "V1"
        if is_voltage and not (may_be_sample and _is_lit(volts, amps)):
            return []  # the rows bring their own voltages
        current = next((one for one in labels if one.quantity in CURRENTS), Label())
        beside = list(zip(header, lead, strict=True))
        block = record(len(blocks) + 1, k, [label, current], [volts, amps], beside)
        blocks.append(replace(block, lies_in="rows", pairs=[(0, 1)]))
    # Rows from dawn and dusk are noise, so only the stronger half has a vote.
    sample = [block.sample(0, 1) for block in thinned(blocks, 100)]
    sample.sort(key=lambda curve: -np.nansum(abs(curve[1])))
    votes = [likeness(*curve) > 0 for curve in sample[: len(sample) // 2 + 1]]
    if sum(votes) <= len(votes) / 2:
        return []
    note_passed_over(blocks, passed_over)
    may_count = any(volts == [str(n + start) for n in range(len(volts))] for start in (0, 1))
    # In a map with numbers down its side too, nothing says which of the two is the voltage.
    is_map = header == [""] and all(is_number(block.name) for block in blocks)
    if label.text or not (may_count or is_map):
        return blocks
    doubt = "only number the points" if may_count else "be something else"
    for block in blocks:
        block.warning = (
            f"The header on line {top + 1} is taken for voltages, but it may {doubt}. If it does "
            "hold voltages, write V in its first cell."
        )
    return blocks


def _is_lit(volts: list[str], amps: list[str]) -> bool:
    voltage, current = (to_numbers(cells, grouped=False) for cells in (volts, amps))
    return len(voltage) == len(current) and generates(voltage, current)


def note_passed_over(blocks: list[Block], lines: list[int]) -> None:
    if not lines:
        return
    for block in blocks:
        block.note = f"rows passed over for want of points: {len(lines)}, from line {lines[0] + 1}"


def under_numbered_labels(sheet: Sheet) -> list[Block]:
    """A curve to a row, under a header such as V1, V2, ..., I1, I2, ..."""
    wide = [k for k, row in enumerate(sheet.rows) if len(row) >= 2 * MIN_SWEEP]
    header = sheet.rows[wide[0]] if wide and not is_number(sheet.rows[wide[0]][-1]) else []
    labels = [parse_label(cell) for cell in header]
    volts = [k for k, label in enumerate(labels) if label.quantity == "voltage"]
    amps = [k for k, label in enumerate(labels) if label.quantity in CURRENTS]
    if not MIN_SWEEP <= len(volts) == len(amps):
        return []
    others = sorted(set(range(len(header))) - {*volts, *amps})
    own = [labels[volts[0]], labels[amps[0]]]
    blocks: list[Block] = []
    for line in wide[1:]:
        row = sheet.rows[line] + [""] * len(header)
        columns = [[row[k] for k in volts], [row[k] for k in amps]]
        if len(numeric_cells(columns[1])) >= MIN_POINTS:
            beside = [(header[k], row[k]) for k in others]
            blocks.append(record(len(blocks) + 1, line, own, columns, beside))
    return blocks


def record(n: int, line: int, labels: list[Label], columns: list[list[str]], rest: Keyed) -> Block:
    """A curve on one line. The line's other cells, each with its header, name it and date it."""
    length = max(map(len, columns))
    check_size(length * max(n, len(columns)), MAX_CELLS, "cells")
    columns = [column + [""] * (length - len(column)) for column in columns]
    others = [(parse_label(key), cell) for key, cell in rest if cell]
    texts = [cell for label, cell in others if is_word(cell) or label.quantity == "id"]
    name = " ".join(texts[:3] or [f"{label.text} {cell}".strip() for label, cell in others[:3]])
    numeric, lines = [*range(len(columns))], [line] * length
    return Block(n, labels, columns, numeric, lines, line, "lists", name[:100], beside=others)


def after_sweep_settings(sheet: Sheet) -> list[Block]:
    """A measurement to a line: a start, a stop and a step, other results, and then the sweeps."""
    blocks: list[Block] = []
    long_lines = [k for k, row in enumerate(sheet.rows) if len(row) >= MIN_SWEEP + 3]
    for k in long_lines:
        if k > 200 and not blocks:
            break
        cells = sheet.rows[k][: max(numeric_cells(sheet.rows[k]), default=0) + 1]
        found = _sweeps_on_line(to_numbers(cells, grouped=False))
        if not found:
            continue
        place, runs, stored = found
        columns = [[f"{value:.14e}" for value in run] for run in runs]
        lead = [("", cell) for cell in cells[:place]]
        block = record(len(blocks) + 1, k, [Label()] * len(runs), columns, lead)
        block.pairs = [(n, n + 1) for n in range(0, len(runs), 2)]
        blocks.append(block)
        if not stored:
            block.warning = (
                f"Line {k + 1} holds no voltages. They are taken to run from {runs[0][0]:g} to "
                f"{runs[0][-1]:g}, as three of its numbers suggest, and its last numbers to be the "
                "currents."
            )
    return blocks if len(blocks) >= len(long_lines) / 2 else []  # one in many is a coincidence


def _sweeps_on_line(values: Array) -> tuple[int, list[Array], bool] | None:
    """Where three numbers describe the diode's curves with which the line ends; their voltages and
    currents in turn; and whether the line stores those voltages."""
    places = range(min(20, len(values) - MIN_SWEEP - 2))
    for place, step_is_last in product(places, (True, False)):
        start, second, third = values[place : place + 3].tolist()
        stop, step = (second, third) if step_is_last else (third, second)
        steps = abs((stop - start) / step) if step else 0
        rest = values[place + 3 :]
        if not MIN_SWEEP <= steps + 1 <= len(rest) or abs(steps - round(steps)) > 1e-6:
            continue
        ramp = np.linspace(start, stop, round(steps) + 1)
        runs = rest[len(rest) % len(ramp) :].reshape(-1, len(ramp))
        off_forward = abs(runs - ramp).max(axis=1)
        off_backward = abs(runs - ramp[::-1]).max(axis=1)
        is_voltage = np.minimum(off_forward, off_backward) < abs(step)
        volts, amps = list(runs[is_voltage]), list(runs[~is_voltage])
        stored = bool(volts)
        if stored:
            amps = amps[-len(volts) :]
        else:  # a sweep whose current runs against the first one's is the way back
            trends = [np.nansum(np.diff(run)) > 0 for run in amps]
            volts = [ramp if trend == trends[0] else ramp[::-1] for trend in trends]
        if len(amps) != len(volts):
            continue
        shaped = map(likeness, volts, amps)
        is_borne_out = any(shaped) if stored else all(shaped)  # a guess needs more evidence
        if is_borne_out:
            return place, list(chain(*zip(volts, amps, strict=True))), stored
    return None
