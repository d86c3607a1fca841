"""`read_curves`: run the reader's steps, and say what each chose."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from pvlib_lite.curve import Curve
from pvlib_lite.reading.blocks import Block, Pair
from pvlib_lite.reading.derived import derived_curves
from pvlib_lite.reading.facts import Fact
from pvlib_lite.reading.labels import is_only_derived
from pvlib_lite.reading.names import short_name
from pvlib_lite.reading.numerals import is_word
from pvlib_lite.reading.options import Options
from pvlib_lite.reading.sheets import NoData, Sheet, frame_sheets, read_sheets
from pvlib_lite.reading.sweeps import (
    MIN_POINTS,
    Rows,
    find_signs,
    idle_points,
    split_sweeps,
    total_row,
)
from pvlib_lite.reading.tables import find_tables
from pvlib_lite.reading.traces import Rest, Trace, find_traces
from pvlib_lite.reading.units import Choice, find_units

if TYPE_CHECKING:
    from pandas import DataFrame


def read_curves(path: "str | os.PathLike[str] | DataFrame", **overrides: Any) -> list[Curve]:
    """Read the I-V curves in a file, as an instrument or a spreadsheet saved it.

    The reader finds the layout, columns, units and signs by itself. Every argument after `path` is
    a keyword that overrides one of its choices.

    Parameters
    ----------
    path : str, path-like or pandas.DataFrame
        A text, JSON or Parquet file, a workbook, or a table that is read like one.
    cells_in_series : int, optional
        The number of cells in series, in place of the file's own. [unitless]
    temp_cell : float, optional
        The cell temperature, in place of the file's own. [°C]
    area : float, optional
        The area that turns a current density into a current, in place of the file's own. [cm²]
    encoding : str, optional
        The text's encoding, such as "cp1250".
    delimiter : str, optional
        The character between cells, such as ";". A space stands for any run of spaces.
    decimal : {".", ","}, optional
        The decimal mark.
    sheet : str or int, optional
        The one worksheet to read, by its name or its number from 1.
    block : int, optional
        The one table to read within a sheet, by its number from 1.
    voltage_column : str or int, optional
        The column of voltages, by its label or its number from 1.
    current_column : str, int or a list of them, optional
        The column of currents, by its label or its number from 1. A list gives a curve for each.
    curve_column : str or int, optional
        The column that says which curve a row belongs to, by its label or its number from 1.
    voltage_unit : str, optional
        The unit of the file's voltages, such as "mV".
    current_unit : str, optional
        The unit of the file's currents, such as "µA" or "mA/cm2".
    voltage_sign : {1, -1}, optional
        1 keeps the sign of the file's voltages, and -1 reverses it.
    current_sign : {1, -1}, optional
        1 keeps the sign of the file's currents, and -1 reverses it.
    split : bool, default True
        Whether to start a new curve where the voltage turns back or starts over.

    Returns
    -------
    list of Curve
        The curves in V and A, with generated current positive. A current density stays in A/cm²,
        with `per_area` set, unless the area is known. Each curve's `notes` say what the reader
        chose, and `assumed` lists the units that the file did not give. Its `warnings` name the
        choices in doubt, and any part of the file that may be a curve but was not read.

    Raises
    ------
    ValueError
        If the file has no clear curve, or an override is wrong. The message names the cause.
    OSError
        If the file cannot be opened.

    Examples
    --------
    >>> import tempfile
    >>> from pathlib import Path
    >>> import pvlib_lite as pv
    >>> lines = ["U (mV);I (mA)", "0;-30", "200;-29,8", "400;-29", "500;-25", "600;0"]
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = Path(folder, "cell.csv")
    ...     _ = file.write_text("\\n".join(lines))
    ...     (curve,) = pv.read_curves(file, temp_cell=25)
    >>> curve.name, len(curve), curve.temp_cell
    ('cell', 5, 25)
    >>> print(f"{curve.current[0]:.3f} A at 0 V, and none at {curve.voltage[-1]:.1f} V")
    0.030 A at 0 V, and none at 0.6 V
    >>> curve.notes[-1]
    'sign of current reversed'
    """
    curves, failed = read_parts(path, Options(**overrides))
    warning = (f"Part of the file was not read: {_some(failed, '; ')}.",) if failed else ()
    return [replace(curve, warnings=curve.warnings + warning) for curve in curves]


def read_parts(path: Any, options: Options) -> tuple[list[Curve], list[str]]:
    """The clear curves, and the cause for each part of the file that could not be read."""
    file = Path(path) if isinstance(path, str | os.PathLike) else None
    if not file and not hasattr(path, "iloc"):
        raise TypeError(f"give a file's path or a pandas DataFrame, not a {type(path).__name__}")
    try:
        if file:
            sheets = read_sheets(file, options.encoding, options.delimiter)
        else:
            sheets = frame_sheets(path)
        curves, failed = _read(_chosen_sheets(sheets, options), options)
    except ValueError as error:
        kind = NoData if isinstance(error, NoData) else ValueError
        raise kind(f"{file or 'the DataFrame'}: {error}") from None
    return _named_after(file, curves), failed


def _named_after(file: Path | None, curves: list[Curve]) -> list[Curve]:
    """Each curve under the file's name, then its own, then a number if another has that too."""
    stem, source = (file.stem, str(file)) if file else ("", "")
    totals = Counter(curve.name for curve in curves)
    seen: Counter[str] = Counter()
    named = []
    for curve in curves:
        seen[curve.name] += 1
        count = f"#{seen[curve.name]}" if totals[curve.name] > 1 else ""
        parts = [stem, curve.name, count] if len(curves) > 1 else [stem]
        named.append(replace(curve, name=" ".join(filter(None, parts)), source=source))
    return named


def _chosen_sheets(sheets: list[Sheet], options: Options) -> list[Sheet]:
    if options.sheet is None:
        return sheets
    names, wanted = [sheet.name for sheet in sheets], str(options.sheet)
    by_number = [sheet for n, sheet in enumerate(sheets, 1) if str(n) == wanted]
    if chosen := [sheet for sheet in sheets if sheet.name == wanted] or by_number:
        return chosen
    raise ValueError(f"sheet= must be one of {names} or its number, not {wanted!r}")


def _read(sheets: list[Sheet], options: Options) -> tuple[list[Curve], list[str]]:
    readings = find_tables(sheets, options)
    several = sum(bool(reading.tables) for reading in readings) > 1
    rest = Rest()
    traces = []
    for sheet, reading in zip(sheets, readings, strict=True):
        prefix = sheet.name if several else ""
        for trace in find_traces(sheet, reading, options, rest):
            traces.append(replace(trace, name=f"{prefix} {trace.name}".strip()))
    axes = [trace.axes() for trace in traces]
    volts = find_units([voltage for voltage, _ in axes], options.voltage_unit)
    amps = find_units([current for _, current in axes], options.current_unit)
    curves: list[Curve] = []
    for trace, volt, amp in zip(traces, volts, amps, strict=True):
        with rest.trying(trace.name):
            if refusal := volt.refusal or amp.refusal:
                raise ValueError(refusal)
            curves += _curves(trace, volt, amp, options, rest)
    if max(map(len, curves), default=0) < 3:
        too_few = "no curve: there are fewer than 3 points, or the voltage never changes"
        raise ValueError(rest.failed[0] if rest.failed else too_few)
    note = (f"not read as curves: {_some(rest.left_out)}",) if rest.left_out else ()
    doubts = tuple(_doubts(rest))
    noted = [replace(c, notes=c.notes + note, warnings=c.warnings + doubts) for c in curves]
    return noted, rest.failed


def _doubts(rest: Rest) -> Iterator[str]:
    """A warning for whatever looks like a curve, and is not among those returned."""
    if rest.unread:
        yield (
            f"Part of the file looks like a curve but was not read: {_some(rest.unread, '; ')}. "
            "If it is one, label it and lay it out like the others, with no comment marks."
        )
    if rest.derived:
        names = _some([repr(name) for name in rest.derived])
        yield (
            f"Part of the file was not read, as it is an average or a total of the other curves: "
            f"{names}. If it is a sample, give it another name."
        )


def _some(things: Sequence[object], between: str = ", ") -> str:
    more = f" and {len(things) - 5} more" if len(things) > 5 else ""
    return between.join(map(str, things[:5])) + more


def _curves(
    trace: Trace, volt: Choice, amp: Choice, options: Options, rest: Rest
) -> Iterator[Curve]:
    """A curve for each group of rows, and each sweep in it."""
    block, good, lines = trace.block, trace.good, np.array(trace.block.lines)
    derived = _derived_groups(trace)
    for key, members in trace.groups.items():
        name = " ".join(filter(None, [*map(short_name, key), trace.name]))
        rows, gaps = members[:0], []
        with rest.trying(name):
            gaps = _gaps(block, trace.pair, members[~good[members]], len(members))
            rows = members[good[members]]
        if key in derived and rows.size >= MIN_POINTS:
            rest.derived.append(name)
        if key in derived or not rows.size:
            rest.left_out.append(name)
            continue
        for why, find in ("a run of zeros", idle_points), ("the total of the rest", total_row):
            if (found := find(trace.voltage[rows], trace.current[rows])).any():
                gaps.append(f"dropped as {why}: line {_some((lines[rows[found]] + 1).tolist())}")
                rows = rows[~found]
        sweeps = split_sweeps(rows, trace.voltage[rows], lines[rows]) if options.split else [rows]
        for n, sweep in enumerate(sweeps, 1):
            count = [f"sweep {n} of {len(sweeps)}"] if len(sweeps) > 1 else []
            curve = _curve(trace, sweep, volt, amp, options)
            yield replace(curve, name=name, notes=(*trace.notes, *count, *gaps, *curve.notes))


def _derived_groups(trace: Trace) -> set[tuple[str, ...]]:
    """The groups of rows that are called no more than "Mean" or "Total", and are no sample."""
    keys = list(trace.groups)
    names = [" ".join(key) for key in keys]
    names = [name if is_only_derived(name) else "" for name in names]
    if len(keys) < 2 or not any(names):
        return set()
    curves = [(trace.voltage[rows], trace.current[rows]) for rows in trace.groups.values()]
    derived = {keys[n] for n in derived_curves(names, curves)}
    for key, name, (voltage, _) in zip(keys, names, curves, strict=True):
        if name and len(set(voltage)) < 3:  # a row that sums up each sample
            derived.add(key)
    return derived


def _gaps(block: Block, pair: Pair, rows: Rows, total: int) -> list[str]:
    """A note on the rows without a reading. Much unreadable text is no gap but a misreading."""
    cells = [(block.lines[row] + 1, block.columns[k][row]) for row in rows for k in pair]
    words = [(line, cell) for line, cell in cells if is_word(cell)]
    if len(words) > max(1, total / 10):
        raise ValueError(f"line {words[0][0]}: {words[0][1][:40]!r} is not a number")
    lines = [block.lines[row] + 1 for row in rows if any(block.columns[k][row] for k in pair)]
    return [f"dropped for want of a number: line {_some(lines)}"] if lines else []


def _curve(trace: Trace, rows: Rows, volt: Choice, amp: Choice, options: Options) -> Curve:
    voltage, current, facts = trace.voltage[rows], trace.current[rows], trace.facts
    degrees = trace.degrees[rows]
    degrees = degrees[np.isfinite(degrees)]
    if degrees.size:
        facts = facts | {"temperature": Fact(degrees.mean(), f"line {trace.block.first_line + 1}")}
    units = {f"voltage in {volt.unit.name}": volt, f"current in {amp.unit.name}": amp}
    notes = [", ".join(f"{phrase} ({choice.reason})" for phrase, choice in units.items())]

    def known(given: float | None, key: str, wording: str) -> Any:
        if given is None and key in facts:
            notes.append(f"{wording.format(facts[key].value)}, from {facts[key].source}")
            return float(facts[key].value)
        return given

    voltage_sign, current_sign = find_signs(voltage, current)
    voltage_sign = options.voltage_sign or voltage_sign
    current_sign = options.current_sign or current_sign
    notes.append(f"sign of current {'kept' if current_sign > 0 else 'reversed'}")
    if voltage_sign < 0:
        notes.append("sign of voltage reversed")
    area: float | None = 1.0
    if amp.unit.quantity == "density":
        area = known(options.area, "area", "area {:g} cm²")
        if area and not options.area and _known_only_by_summary(trace):
            notes.append("kept as a density, to compare with the summary: area= gives amperes")
            area = None
        elif area:
            notes.append(f"density times {area:g} cm²")
        else:
            notes.append("area unknown: kept as a density")
    return Curve(
        voltage * (voltage_sign * volt.unit.scale),
        current * (current_sign * amp.unit.scale * (area or 1.0)),
        cells_in_series=known(options.cells_in_series, "cells", "{:g} cells in series"),
        temp_cell=known(options.temp_cell, "temperature", "temperature {:g} °C"),
        per_area=area is None,
        notes=tuple(notes),
        assumed=tuple(phrase for phrase, choice in units.items() if choice.assumed),
        warnings=tuple(filter(None, [*trace.warnings, volt.warning, amp.warning])),
    )


def _known_only_by_summary(trace: Trace) -> bool:
    """Whether nothing but its own Jsc in a table of results says what a column holds."""
    jsc = trace.facts.get("density")
    return bool(jsc and jsc.of_one_curve and not is_word(trace.block.labels[trace.pair[1]].text))
