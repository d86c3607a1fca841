"""Gather each chosen pair of columns with its name and with what the file says of it."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain, islice

import numpy as np

from pvlib_lite.curve import Array, Mask
from pvlib_lite.reading.blocks import ELECTRICAL, Block, Pair
from pvlib_lite.reading.columns import CHOOSE, curve_columns, describe
from pvlib_lite.reading.derived import derived_curves
from pvlib_lite.reading.facts import Facts, find_facts, to_celsius, units_in_remarks
from pvlib_lite.reading.labels import Unit
from pvlib_lite.reading.names import curve_names
from pvlib_lite.reading.numerals import to_numbers
from pvlib_lite.reading.options import Options
from pvlib_lite.reading.shapes import EXCHANGED, generates, likeness
from pvlib_lite.reading.sheets import Sheet
from pvlib_lite.reading.sweeps import Rows, group_rows
from pvlib_lite.reading.tables import Reading
from pvlib_lite.reading.units import Axis
from pvlib_lite.reading.unread import unread_columns, unread_lines

DARK = re.compile(r"dark|dunkel|o[bs]*cur|暗", re.I)


@dataclass
class Rest:
    """The parts of a file that gave no curve."""

    left_out: list[str] = field(default_factory=list)  # as they hold none
    failed: list[str] = field(default_factory=list)  # each with its cause
    unread: list[str] = field(default_factory=list)  # though they look like a curve
    derived: list[str] = field(default_factory=list)  # rows that average or add up the others

    @contextmanager
    def trying(self, part: str) -> Iterator[None]:
        """A fault in one part costs only that part."""
        try:
            yield
        except ValueError as error:
            self.failed.append(f"{part}: {error}" if part else str(error))


@dataclass
class Trace:
    """A pair of columns as the file has them, before units, signs and cutting into sweeps."""

    block: Block
    pair: Pair
    voltage: Array  # NaN where there is no reading
    current: Array
    groups: dict[tuple[str, ...], Rows]  # the rows under each name in the block
    degrees: Array
    facts: Facts
    remarked: list[Unit]
    name: str
    notes: list[str]
    warnings: list[str]

    @property
    def good(self) -> Mask:
        return np.isfinite(self.voltage + self.current)

    def axes(self) -> tuple[Axis, Axis]:
        x, y = self.voltage[self.good], self.current[self.good]
        x_label, y_label = (self.block.labels[k] for k in self.pair)
        return (
            Axis("voltage", x_label, x, y, self.facts, self.remarked),
            Axis("current", y_label, y, x, self.facts, self.remarked),
        )

    def agrees(self) -> bool:
        return all(any(axis.agreeing(0.05)) for axis in self.axes())


def find_traces(sheet: Sheet, reading: Reading, options: Options, rest: Rest) -> list[Trace]:
    """A sheet's pairs of columns, without those that hold no sweep of their own."""
    rest.left_out += [f"{sheet.name} {block.place}".strip() for block in reading.spare]
    rest.failed += [f"{sheet.name}: {b.fault}".removeprefix(": ") for b in reading.doubtful]
    traces = _all_traces(sheet, reading, options, rest) if reading.tables else []
    if not options.block:
        rest.unread += _unread(sheet, reading, traces, options)
    if not (options.current_columns or options.block):
        traces = _without_derived(traces, rest)
    kept = []
    for trace in traces:
        if len(set(trace.voltage[trace.good])) < 2:
            rest.left_out.append(_chosen(trace.block, trace.pair))
        else:
            kept.append(_in_stated_order(trace))
    return kept


def _all_traces(sheet: Sheet, reading: Reading, options: Options, rest: Rest) -> list[Trace]:
    blocks = reading.tables
    remarked = units_in_remarks(sheet, blocks)
    traces: list[Trace] = []
    described = zip(find_facts(sheet, blocks), curve_names(reading), strict=True)
    for block in blocks:
        own = [next(described) for _ in block.pairs]
        if options.block in (None, block.number):  # only now, so that each got its own facts
            with rest.trying(sheet.name):
                found = list(_traces(sheet, block, own, remarked, options))
                traces += found if options.current_columns else _without_parts(found, rest)
    return traces


def _unread(sheet: Sheet, reading: Reading, traces: list[Trace], options: Options) -> list[str]:
    """The places that look like a curve, but are neither read nor named as at fault."""
    traced = {trace.block.number for trace in traces if trace.block.lies_in == "columns"}
    whole = [block for block in reading.tables if block.number not in traced] + reading.doubtful
    read = {k for block in whole for k in block.span}
    for trace in traces:
        read.update(np.array(trace.block.lines)[trace.good].tolist())
    places = list(unread_lines(sheet, read))
    for block in reading.tables:
        if not options.current_columns and (columns := unread_columns(block)):
            places.append(f"{block.lies_in} {describe(block, columns)} of {block.place}")
    return [f"{sheet.name} {place}".strip() for place in places]


def _without_derived(traces: list[Trace], rest: Rest) -> list[Trace]:
    names = [trace.name for trace in traces]
    derived = derived_curves(names, [(trace.voltage, trace.current) for trace in traces])
    for n in sorted(derived):
        rest.left_out.append(f"{names[n]!r} (worked out from the others)")
        if len(traces[n].block.pairs) == 1:  # it has rows of its own, as a sample would
            rest.derived.append(names[n])
    return [trace for n, trace in enumerate(traces) if n not in derived]


def _chosen(block: Block, pair: Pair) -> str:
    return f"voltage {describe(block, pair[:1])}, current {describe(block, pair[1:])}"


def _traces(
    sheet: Sheet, block: Block, own: list[tuple[Facts, str]], remarked: list[Unit], options: Options
) -> Iterator[Trace]:
    used = set(chain(*block.pairs))
    if mixed := used.intersection(block.mixed):
        raise ValueError(f"column {min(mixed) + 1} of {block.place} mixes units: convert it to one")
    if block.fault:
        raise ValueError(block.fault)
    values = {k: to_numbers(block.columns[k], options.decimal) for k in used}
    ids = curve_columns(block, values, block.pairs[0][0], options.curve_column)
    groups = group_rows([block.columns[k] for k in ids], len(block.lines))
    spare = [k for k in block.numeric if block.labels[k].unit and k not in values]
    degrees = _temperatures(block)
    for (v, i), (facts, name) in zip(block.pairs, own, strict=True):
        chosen = f"{block.lies_in} {block.chosen}: {_chosen(block, (v, i))}"
        notes = [sheet.note, block.place, chosen]
        if block.note:
            notes.append(block.note)
        if ids:
            notes.append(f"curves told apart by column {describe(block, ids)}")
        if spare:
            notes.append(f"not used: {describe(block, spare)}")
        x, y = values[v], values[i]
        doubts = [block.warning]
        if block.chosen == "by label" and not ids and likeness(x, y) == EXCHANGED:
            doubts.append(f"Voltage and current look exchanged ({chosen}). If they are, {CHOOSE}.")
        yield Trace(block, (v, i), x, y, groups, degrees, facts, remarked, name, notes, doubts)


def _without_parts(traces: list[Trace], rest: Rest) -> list[Trace]:
    """Leave out the parts of a cell's current, which a simulator lists beside their total."""
    first, *others = traces
    stated = filter(None, map(first.facts.get, ELECTRICAL))
    gaps = (np.ptp(first.current + sign * t.current) for t in others for sign in (1, -1))
    parts = []
    if others and any(fact.value and not fact.of_one_curve for fact in stated):
        # The table is of one lit cell, so what generates nothing is a part, unless called dark.
        lit = {trace.pair for trace in traces if generates(trace.voltage, trace.current)}
        shared = [t for t in traces if t.pair not in lit and any(t.pair[0] == v for v, _ in lit)]
        parts = [trace for trace in shared if not DARK.search(trace.name)]
    elif any(np.ptp(t.current) == 0 for t in others) and min(gaps) < 1e-5 * np.ptp(first.current):
        parts = others  # the first is a constant generation less the recombination
    rest.left_out += [f"{part.name!r} (a part of the cell's current)" for part in parts]
    return [trace for trace in traces if all(trace is not part for part in parts)]


def _in_stated_order(trace: Trace) -> Trace:
    """Some programs list a reverse scan in the order of time, beside the forward scan's voltages.
    Its own Voc and Isc in the file's summary give that away."""
    if not any(fact.of_one_curve for fact in trace.facts.values()) or len(trace.groups) > 1:
        return trace
    turned = replace(trace, voltage=trace.voltage[::-1])
    if not turned.good.any() or trace.agrees() or not turned.agrees():
        return trace
    note = "currents matched to the voltages in reverse order, to agree with the file's Voc and Isc"
    return replace(turned, notes=[*trace.notes, note])


def _temperatures(block: Block) -> Array:
    """Each row's cell temperature in °C, if one column gives it; otherwise NaN."""
    read = [(block.labels[k], block.columns[k]) for k in block.having("temperature")]
    read += [(label, [cell]) for label, cell in block.beside if label.quantity == "temperature"]
    columns = (to_celsius(to_numbers(cells, grouped=False), label.text) for label, cells in read)
    found = list(islice((column for column in columns if np.isfinite(column).any()), 2))
    return np.broadcast_to(found[0] if len(found) == 1 else np.nan, len(block.lines))
