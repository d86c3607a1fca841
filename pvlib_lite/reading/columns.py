"""Choose a block's voltage and current columns: by their labels, or else by their shape."""

import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import permutations

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.reading.blocks import CURRENTS, ELECTRICAL, Block, Pair, are_settings
from pvlib_lite.reading.labels import parse_unit
from pvlib_lite.reading.numerals import to_numbers
from pvlib_lite.reading.options import Column, Options
from pvlib_lite.reading.shapes import are_of_a_size, generates, likeness, voltage_odds
from pvlib_lite.reading.sweeps import MIN_POINTS, Rows, group_rows, overlap

CHOOSE = "set voltage_column= and current_column="


def describe(block: Block, columns: Sequence[int]) -> str:
    names = [f"{k + 1} {block.labels[k].text!r}".removesuffix(" ''") for k in columns[:12]]
    return ", ".join(names) + (", ..." if len(columns) > 12 else "")


def find_column(block: Block, wanted: Column) -> list[int]:
    """The columns with this label (with or without its unit), or the one with this number."""
    name = unicodedata.normalize("NFKC", str(wanted)).strip().casefold()
    if name.isdecimal() and 1 <= int(name) <= len(block.labels):
        return [int(name) - 1]
    exact = [k for k, label in enumerate(block.labels) if label.text.casefold() == name]
    return exact or [k for k, label in enumerate(block.labels) if label.name.casefold() == name]


def pairs_by_label(block: Block, options: Options, as_density: bool = False) -> list[Pair]:
    """The curves in the columns that the user asks for, or that the header names."""
    voltage = options.voltage_column
    asked = [find_column(block, wanted) for wanted in options.current_columns]
    volts = _best(block, "voltage") if voltage is None else find_column(block, voltage)
    amps, densities = _best(block, "current"), _best(block, "density")
    # A current is preferred, but beside a density one without a unit may well be in mA.
    with_a_unit = [k for k in amps if block.labels[k].unit]
    if densities and (as_density or len(with_a_unit) < len(densities)):
        amps = densities
    amps = [k for found in asked for k in found] or amps
    # Where names say nothing, a unit or a sample's name will do, if the shape bears it out.
    by_unit = [k for k in block.numeric if block.labels[k].kind in CURRENTS]
    if not volts and voltage is None:
        hinted = [k for k in block.numeric if block.labels[k].kind == "voltage"][:1]
        volts = [v for v in hinted if any(likeness(*block.sample(v, k)) for k in amps or by_unit)]
        if len(block.numeric) == 2 and amps:
            volts = volts or [k for k in block.having("") if k not in amps]
    if not volts or not all(asked):
        return []
    if not asked and (samples := _named_after_samples(block, volts[0])):
        volts = [k for k in volts if k not in samples]
        amps = samples
    elif not asked:
        amps = amps or _passing(likeness, block, volts[0], block.having("", "id"))
        amps = amps or _passing(likeness, block, volts[0], by_unit)
        # Better labels do not outweigh the only columns that look like a lit cell.
        kinds = {block.labels[k].kind for k in amps}
        rivals = [k for k in by_unit if block.labels[k].kind in kinds]
        if len(volts) == 1 and len(rivals) > len(amps):
            lit = _passing(generates, block, volts[0], rivals)
            amps = amps if set(amps) & set(lit) else sorted(amps + lit)
    amps = [k for k in amps if k not in volts]
    if asked and len(volts) > 1:
        return _with_own_voltages(block, volts, amps, options)
    return _pair_up(block, volts, amps, options.decimal) if amps else []


def _named_after_samples(block: Block, v: int) -> list[int]:
    """The curves in a table whose columns have samples' names, where a few, such as "I1", "V2" or
    "Reference", read like labels. Empty for any other table."""
    bare = [k for k in block.numeric if k != v and not block.labels[k].unit]
    unnamed = [k for k in bare if block.labels[k].quantity in ("", "id")]
    if not 0 < len(unnamed) < len(bare):
        return []
    curves = _passing(likeness, block, v, unnamed)
    if len(curves) <= len(block.having(*CURRENTS)):
        return []
    known = block.sample(*curves[:8])
    lit = _passing(generates, block, v, [k for k in bare if k not in unnamed])
    alike = [k for k in lit if any(are_of_a_size(block.sample(k)[0], one) for one in known)]
    if not alike or not set(block.having(*CURRENTS)) <= set(alike):
        return []
    return sorted(curves + alike)


def _with_own_voltages(
    block: Block, volts: list[int], amps: list[int], options: Options
) -> list[Pair]:
    """A current keeps the voltage that it has unasked, whatever is asked for with it."""
    own: dict[int, int] = {}
    unasked = replace(options, current_column=None)
    for as_density in False, True:
        with suppress(ValueError):
            own |= {i: v for v, i in pairs_by_label(block, unasked, as_density)}
    if not own.keys() >= set(amps):
        own = {i: v for v, i in _pair_up(block, volts, sorted(amps), options.decimal)} | own
    return [(own[i], i) for i in amps]


def _passing(test: Callable[..., float], block: Block, v: int, columns: list[int]) -> list[int]:
    return [k for k in columns if k != v and test(*block.sample(v, k))]


def _best(block: Block, quantity: str) -> list[int]:
    """Measured values before set ones, and named columns before those that only have a unit."""
    columns = block.having(quantity)
    top = max((block.labels[k].rank for k in columns), default=0)
    return [k for k in columns if block.labels[k].rank == top]


def _pair_up(block: Block, volts: list[int], amps: list[int], decimal: str | None) -> list[Pair]:
    if len(volts) > len(amps):
        # A constant is a setting, and "Voltage" is meant before "Diode voltage".
        volts = [k for k in volts if len(set(block.columns[k]) - {""}) > 1] or volts
        plain = [k for k in volts if block.labels[k].name.lower() in ("voltage", "voltages")]
        volts = plain if len(plain) == len(amps) == 1 else volts
    if len(volts) == len(amps):
        return list(zip(volts, amps, strict=True))
    if len(volts) > len(amps):
        first, *others = (_in_base_unit(block, k, decimal) for k in volts)
        if len(amps) > 1 or not all(_same(first, other, 0.01) for other in others):
            raise ValueError(f"columns {describe(block, volts)} all hold voltages: {CHOOSE}")
        return [(volts[0], amps[0])]
    if len(volts) == 1 and len(amps) == 2 and len({block.labels[k].unit for k in amps}) == 2:
        one, other = (_in_base_unit(block, k, decimal) for k in amps)
        amps = amps[:1] if _same(one, other, 1e-3) else amps  # one current in two units
    # Each voltage leads its currents, or else each follows them.
    following = np.searchsorted(volts, amps)
    owners = following - 1 if volts[0] < amps[0] else np.minimum(following, len(volts) - 1)
    return [(volts[n], k) for n, k in zip(owners, amps, strict=True)]


def _in_base_unit(block: Block, k: int, decimal: str | None) -> Array:
    unit = block.labels[k].unit
    return np.nan_to_num(to_numbers(block.columns[k], decimal)) * (unit.scale if unit else 1)


def _same(a: Array, b: Array, tolerance: float) -> bool:
    return bool(abs(a - b).max() <= tolerance * abs(a).max())


def curve_columns(block: Block, used: dict[int, Array], v: int, wanted: Column | None) -> list[int]:
    """The columns that say which curve a row belongs to. `used[v]` holds the voltages."""
    if wanted is not None:
        if found := find_column(block, wanted):
            return found
        raise ValueError(f"curve_column= is none of {describe(block, range(len(block.labels)))}")
    found, voltage = [], used[v]
    for k, label in enumerate(block.labels):
        if k in used or label.quantity in ELECTRICAL:
            continue
        is_id = label.quantity == "id"
        if not is_id and all(map(parse_unit, set(block.columns[k]))):
            continue
        groups = [*group_rows([block.columns[k]], len(voltage)).values()]
        short = sum(len(rows) < MIN_POINTS for rows in groups)
        long = len(groups) - short
        mostly_long = long >= short if is_id else long > short
        if len(groups) < 2 or not mostly_long:  # notes, or a count of the rows
            continue
        if is_id or _each_has_a_sweep(groups, voltage, k not in block.numeric):
            found.append(k)
    return found


def _each_has_a_sweep(groups: list[Rows], voltage: Array, is_text: bool) -> bool:
    """Unlike a meter's range or a drifting temperature, a name stays for a whole sweep."""
    in_turn = is_text and all((np.diff(rows) == len(groups)).all() for rows in groups)
    if not in_turn:
        runs = [run for g in groups for run in np.split(g, np.flatnonzero(np.diff(g) > 1) + 1)]
        measured_again = is_text and min(map(len, runs)) >= MIN_POINTS
        if len(runs) > len(groups) and not measured_again:
            return False
        groups = runs
    sweeps = [voltage[rows] for rows in groups]
    spans = np.nan_to_num([np.fmax.reduce(v) - np.fmin.reduce(v) for v in sweeps])
    live = [v for v, span in zip(sweeps, spans, strict=True) if span > 0.05 * spans.max()]
    # An input with nothing on it has no sweep, but it has a name.
    fewest = 1 if is_text else 2
    return len(live) >= fewest and overlap(live, 0.9)


def _unnamed_values(block: Block, options: Options) -> dict[int, Array]:
    """The columns that no label explains, leaving aside constants, counters and power."""
    table = np.array([to_numbers(block.columns[k], options.decimal) for k in block.numeric])
    read = np.isfinite(table).any(axis=1)
    table = table[:, np.isfinite(table[read]).all(axis=0)]
    if table.shape[1] < 3:
        return {}
    unnamed = set(block.having("", "id"))
    values = {k: x for k, x in zip(block.numeric, table, strict=True) if k in unnamed}
    values = {k: x for k, x in values.items() if np.ptp(x) > 0}
    if len(values) <= 4:
        for a, b, product in permutations(values, 3):
            if _same(abs(values[product]), abs(values[a] * values[b]), 0.005):
                del values[product]
                break
    counters = [k for k, x in values.items() if x[0] in (0, 1) and (np.diff(x) == 1).all()]
    if len(values) > 2 and counters:
        del values[counters[0]]
    return values


def pairs_by_shape(block: Block, options: Options) -> list[Pair]:
    """The curves in a block without labels."""
    if are_settings(block):
        return []
    values = _unnamed_values(block, options)
    if len(values) > 2:
        columns = list(values)
        pairs = list(zip(columns[::2], columns[1::2], strict=False))
        spans = [np.ptp(values[v]) for v, _ in pairs]
        alternate = len(values) % 2 == 0 and max(spans) < 1.5 * min(spans)  # V, I, V, I
        if alternate and all(voltage_odds(values[v], values[i]) > 1.5 for v, i in pairs):
            return pairs
        raise ValueError(f"no label says what columns {describe(block, columns)} hold: {CHOOSE}")
    if len(values) < 2:
        return []
    (first, x), (second, y) = values.items()
    odds = voltage_odds(x, y)
    if 2 / 3 < odds < 1.5:
        raise ValueError(f"either of columns {first + 1} and {second + 1} may be voltage: {CHOOSE}")
    if np.isnan(odds):
        return []
    return [(first, second)] if odds > 1 else [(second, first)]
