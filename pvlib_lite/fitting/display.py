"""A fit as text, as HTML and as a figure."""

from __future__ import annotations

import io
import textwrap
from functools import cache, partial
from typing import TYPE_CHECKING

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.fitting.clipping import rests_at_open_circuit
from pvlib_lite.fitting.light import LIT, relative_sigma
from pvlib_lite.fitting.misfit import rms
from pvlib_lite.fitting.values import FitValues
from pvlib_lite.text.layout import Rows, unit_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

STAND_IN = "Stand-in curve: generated from printed parameters, not measured"
BLUE, ORANGE = "#0072B2", "#D55E00"


def parts(result: FitValues) -> tuple[str, tuple[str, ...], list[Rows], tuple[str, ...]]:
    """The title, facts, tables and warnings, for `text.layout` to lay out."""
    tables = [_key_points(result)] if result.p_mp or result.measured_p_mp else []
    return _title(result), _facts(result), [*tables, _parameters(result)], result.warnings


def figure(result: FitValues) -> Figure:
    from matplotlib.figure import Figure  # slow to import, and most fits are never plotted

    curve, amps = result.curve, _unit(result)
    fig = Figure(figsize=(6.4, 5.2), layout="constrained")
    top, bottom = fig.subplots(2, sharex=True, height_ratios=(3, 1))
    voltage = np.linspace(curve.voltage.min(), curve.voltage.max(), 400)
    measured, model, residuals = curve.current, result.current(voltage), result.residuals
    quantity = "Current density" if curve.per_area else "Current"
    relative = result.light != LIT
    if relative:
        residuals = 100 * residuals / _scale(result)
        measured, model, quantity = np.abs(measured), np.abs(model), f"|{quantity}|"
        top.set(yscale="log", ylim=(_scale(result).min() / 30, 3 * measured.max()))
    dots = {"marker": "o", "markersize": 3.5, "linestyle": "", "color": BLUE}
    top.plot(curve.voltage, measured, label="Stand-in" if curve.stand_in else "Measured", **dots)
    top.plot(voltage, model, color=ORANGE, label=f"{result.diodes}-diode model")
    if clipped := result.clipped:
        resting = rests_at_open_circuit(clipped, result.i_sc)
        label = "At rest, left out" if resting else "Clipped, left out"
        limit = np.abs(clipped.current) if relative else clipped.current
        top.plot(clipped.voltage, limit, label=label, markerfacecolor="none", **dots)
    if result.p_mp > 0 and voltage[0] <= result.v_mp <= voltage[-1]:
        top.plot(result.v_mp, result.i_mp, "kx", label="Maximum power")
    top.set_ylabel(f"{quantity} ({amps})")
    top.legend(loc="upper left" if relative else "lower left")
    lines = [textwrap.fill(_title(result), 70), *_facts(result)]
    title, fonts = _drawable("\n".join(lines))
    top.set_title(title, family=fonts, fontsize="medium", parse_math=False, usetex=False)
    bottom.axhline(0, color=ORANGE, linewidth=1)
    bottom.plot(curve.voltage, residuals, **dots)
    bottom.set(xlabel="Voltage (V)", ylabel=f"Model − data\n({'%' if relative else amps})")
    # Without this a notebook shows the figure only once pyplot has been imported.
    fig._repr_png_ = partial(_png, fig)  # type: ignore[attr-defined]
    return fig


def _drawable(text: str) -> tuple[str, list[str]]:
    """The text, with a box for each character that no installed font has, and the fonts for it."""
    from matplotlib.font_manager import FontProperties, findfont, fontManager

    usual = FontProperties()
    families = list(usual.get_family())
    lacking = {ord(char) for char in text if char != "\n"} - _characters(findfont(usual))
    for font in fontManager.ttflist:
        if not lacking:
            break
        plain = font.weight == 400 and font.style == font.stretch == "normal"
        if plain and "Last Resort" not in font.name and lacking & _characters(font.fname):
            families.append(font.name)
            lacking -= _characters(font.fname)
    return text.translate(dict.fromkeys(lacking, "□")), families


@cache
def _characters(font_file: str) -> set[int]:
    from matplotlib.font_manager import get_font

    try:
        return set(get_font(font_file).get_charmap())
    except (OSError, RuntimeError):  # a font that has gone, or that FreeType cannot scale
        return set()


def _png(fig: Figure) -> bytes:
    picture = io.BytesIO()
    fig.savefig(picture, format="png")
    return picture.getvalue()


def _unit(result: FitValues, name: str = "current") -> str:
    return unit_of(name, result.curve.per_area)


def _title(result: FitValues) -> str:
    name = f"{result.curve.name}: " if result.curve.name else ""
    model = "one diode" if result.diodes == 1 else "two diodes"
    points = "points" if result.light == LIT else f"{result.light} points"
    return f"{name}{model}, {result.points} {points}, {result.status}"


def _scale(result: FitValues) -> Array:
    return relative_sigma(result.curve.voltage, result.curve.current, result.light)


def _facts(result: FitValues) -> tuple[str, ...]:
    curve = result.curve
    error = f"RMSE ({result.objective}) {result.rmse:.6g} {_unit(result)}"
    if result.light != LIT:
        error += f", relative {rms(result.residuals / _scale(result)):.2%}"
    elif result.weighted_rmse is not None:
        error += f", weighted {result.weighted_rmse:.4g}"
    facts = [STAND_IN] if curve.stand_in else []
    if curve.assumed:
        facts.append(f"Assumed: {', '.join(curve.assumed)}")
    return (*facts, error)


def _key_points(result: FitValues) -> Rows:
    def shown(value: float | None) -> str:
        return "not reached" if value is None else f"{value:.5g}"

    amps, watts = _unit(result), _unit(result, "power")
    return [
        ("key point", "measured", "model", "unit"),
        ("Isc", shown(result.measured_i_sc), shown(result.i_sc), amps),
        ("Voc", shown(result.measured_v_oc), shown(result.v_oc), "V"),
        ("Pmp", shown(result.measured_p_mp), shown(result.p_mp), watts),
        ("fill factor", shown(result.measured_fill_factor), shown(result.fill_factor), ""),
        ("Vmp", "", shown(result.v_mp), "V"),
        ("Imp", "", shown(result.i_mp), amps),
    ]


def _parameters(result: FitValues) -> Rows:
    rows: Rows = [("parameter", "value", "std. error", "95% interval", "unit")]
    for name, value in result.parameters.items():
        low, high = result.intervals[name]
        spread = f"{result.stderr[name]:.2g}", f"{low:.5g} to {high:.5g}"
        if name in result.fixed:
            spread = "fixed", ""
        rows.append((name, f"{value:.6g}", *spread, _unit(result, name)))
    return rows
