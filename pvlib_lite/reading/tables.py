"""Try each plausible reading of a file, and keep the one that its own evidence supports.

A reading is a layout (how the points lie) and a way to choose columns in it. Labels are better
evidence than shape, so shape alone counts only in a file without them. Among readings with the
same kind of evidence, the one that puts the most points on a diode's curves wins.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from pvlib_lite.reading import layouts
from pvlib_lite.reading.blocks import Block, Pair
from pvlib_lite.reading.columns import pairs_by_label, pairs_by_shape
from pvlib_lite.reading.lists import in_lists
from pvlib_lite.reading.numerals import to_numbers
from pvlib_lite.reading.options import Options
from pvlib_lite.reading.refusals import why_no_curve
from pvlib_lite.reading.shapes import likeness
from pvlib_lite.reading.sheets import NoData, Sheet, thinned
from pvlib_lite.reading.sweeps import MIN_POINTS
from pvlib_lite.reading.upright import find_blocks

Layout = Callable[[Sheet], list[Block]]
# Of two readings with equal evidence, the earlier is kept.
LAYOUTS: list[Layout] = [
    layouts.with_units_in_cells,
    find_blocks,
    layouts.in_rows,
    layouts.under_voltages,
    layouts.under_numbered_labels,
    in_lists,
    layouts.after_sweep_settings,
]


@dataclass
class Reading:
    """What a sheet holds in one layout: curves, other numbers, and blocks that are at fault."""

    tables: list[Block] = field(default_factory=list)
    spare: list[Block] = field(default_factory=list)
    doubtful: list[Block] = field(default_factory=list)

    def lines(self) -> set[int]:
        return {k for table in self.tables for k in table.span}

    def evidence(self) -> tuple[float, int]:
        """The points that lie on a diode's curves, judged from a sample, and all the points."""
        pairs = [(table, pair) for table in self.tables for pair in table.pairs]
        sample = thinned(pairs, 20)
        points = sum(len(block.lines) for block, _ in pairs)
        shaped = sum(likeness(*block.sample(*pair)) for block, pair in sample)
        return points * shaped / max(len(sample), 1), points


def find_tables(sheets: list[Sheet], options: Options) -> list[Reading]:
    """The best reading of each sheet. Raises ValueError if none has a curve or a doubtful block."""
    proposals: list[dict[Layout, list[Block]]] = [{} for _ in sheets]
    asked = options.voltage_column is not None or options.current_columns
    too_short = None
    ways = ["as asked"] if asked else ["by label", "by shape"]
    for how in ways:
        best = [_best_reading(*both, how, options) for both in zip(sheets, proposals, strict=True)]
        tables = [table for reading in best for table in reading.tables]
        lengths = [len(t.lines) for t in tables if options.block in (None, t.number)]
        currents = [table.labels[i] for table in tables for _, i in table.pairs]
        if how == "by label" and any(c.kind == "density" and not c.unit for c in currents):
            for table in tables:  # the other tables' densities may have the unit that it lacks
                table.pairs = pairs_by_label(table, options, as_density=True) or table.pairs
        if max(lengths, default=0) >= MIN_POINTS or any(reading.doubtful for reading in best):
            return best
        if lengths and not too_short:
            too_short = best
    if too_short:
        return too_short
    found = [block for layouts in proposals for blocks in layouts.values() for block in blocks]
    has_data = any(len(block.lines) >= MIN_POINTS for block in found)
    cause = why_no_curve(sheets, found, options)
    raise ValueError(cause) if has_data else NoData(cause)


def _best_reading(
    sheet: Sheet, proposals: dict[Layout, list[Block]], how: str, options: Options
) -> Reading:
    readings, filled = [], sum(map(any, sheet.rows))
    for layout in LAYOUTS:
        if layout not in proposals:
            proposals[layout] = layout(sheet)
        reading = _read(proposals[layout], how, options)
        readings.append(reading)
        if layout is find_blocks and how == "by label":
            shaped, points = reading.evidence()
            if shaped > 0.8 * points and len(reading.lines()) > 0.8 * filled:
                break  # labels and shape agree on nearly every line: no other can do better
    found = [r for r in readings if r.tables] or [readings[LAYOUTS.index(find_blocks)]]
    best = max(found, key=Reading.evidence) if len(found) > 1 else found[0]
    # A large block that another layout cannot decide outweighs what was made of a part of it.
    explained = best.lines()
    for block in sorted((b for r in readings for b in r.doubtful), key=lambda b: -len(b.span)):
        lines = set(block.span)
        if len(lines - explained) > max(len(lines) / 2, len(explained) / 4):
            best.tables = [table for table in best.tables if table.first_line not in lines]
            best.doubtful = [block, *(b for b in best.doubtful if b.first_line not in lines)]
            break
    return best


def _read(blocks: list[Block], how: str, options: Options) -> Reading:
    longest = max((len(block.lines) for block in blocks), default=0)
    tables, doubtful = [], []
    for block in blocks:
        if block.is_summary and how == "by label":
            continue  # its cells may have units, but it has no points
        is_list = block.lies_in == "lists"
        is_minor = len(block.lines) < (layouts.MIN_SWEEP if is_list else longest / 4)
        are_settings = is_list and block.lines[-1] > block.first_line
        if how == "by shape" and (is_minor or are_settings) and not options.block:
            continue  # a summary, a calibration or named settings, more likely than a curve
        try:
            if pairs := _pairs(block, how, options):
                tables.append(replace(block, pairs=pairs, chosen=how))
        except ValueError as error:
            if options.block in (None, block.number):
                doubtful.append(replace(block, fault=block.fault or f"{block.place}: {error}"))
    if options.block or not blocks:
        return Reading(tables, [], doubtful)
    if blocks[0].lies_in == "columns":
        tables = _rejoin(tables)
        tables = [table for table in tables if len(table.lines) >= MIN_POINTS] or tables
    used = {k for table in tables for k in table.lines}
    start = min(used, default=np.inf)  # a line or two of numbers before that is a setting
    unused = [block for block in blocks if block.lines[0] not in used]
    spare = [block for block in unused if len(block.lines) > 2 or block.lines[0] > start]
    return Reading(tables, spare, doubtful)


def _pairs(block: Block, how: str, options: Options) -> list[Pair]:
    if how == "by shape":
        return block.pairs or pairs_by_shape(block, options)
    if how == "by label" and block.pairs:
        return block.pairs if block.labels[0].quantity == "voltage" else []
    return pairs_by_label(block, options)


def _rejoin(tables: list[Block]) -> list[Block]:
    """Mend sweeps that a remark or a repeated header cut in two."""
    joined: list[Block] = []
    first = last = np.nan
    for table in tables:
        volts = table.columns[table.pairs[0][0]]
        start, end = to_numbers([volts[0], volts[-1]], grouped=False)
        step = start - last  # across the cut, which must go the way of the sweep on both sides
        goes_on = step != 0 and step * (last - first) >= 0 and step * (end - start) >= 0
        if goes_on and joined[-1].labels == table.labels:
            joined[-1].lines += table.lines
            joined[-1].fault = joined[-1].fault or table.fault
            for column, more in zip(joined[-1].columns, table.columns, strict=True):
                column += more
        else:  # a copy, as other readings share the cells
            joined.append(replace(table, lines=[*table.lines], columns=[*map(list, table.columns)]))
            first = start
        last = end
    return joined
