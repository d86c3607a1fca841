"""`check`: its arguments are read and checked here, and the report does the rest."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any

from pvlib_lite.checking.bounds import default_bounds
from pvlib_lite.checking.report import Report
from pvlib_lite.checking.standing import Setting
from pvlib_lite.curve import Curve
from pvlib_lite.datasets import load_curve
from pvlib_lite.literature.digits import Figure, read_figure
from pvlib_lite.model import NAMES
from pvlib_lite.problem import Bounds

NO_SHUNT = 1e15  # Ω, which stands for an infinite resistance
_shipped = cache(load_curve)


def check(
    curve: Curve | str,
    rmse: str | float,
    diodes: int = 1,
    objective: str | None = None,
    parameters: Mapping[str, Any] | None = None,
    bounds: Bounds | None = None,
) -> Report:
    """Say whether a published RMSE is possible, and whether its parameters give it.

    Parameters
    ----------
    curve : Curve or str
        A curve with its cell count and temperature, or a name that `load_curve` knows.
    rmse : str or float
        In A. Give it as text, such as "9.8602e-4", so that its digits count. A float is exact.
    diodes : {1, 2, 3}, default 1
        The number of diodes in the paper's model.
    objective : {"implicit", "exact"}, optional
        The paper's objective, if it says which; see `Problem`. Otherwise both are judged.
    parameters : dict, optional
        The printed values by pvlib's names, as text or numbers, in whatever units they were
        printed. Other keys are ignored, so a whole row of a table will do.
    bounds : dict, optional
        The paper's (low, high) by name, in A and Ω at the terminals with n per cell. The rest are
        the literature's for a standard curve, and take in any physical value on another.
        Each further diode takes the bounds of the one before it.

    Returns
    -------
    Report
        Its `standing` places the RMSE against the optimum, and its `summary` is the answer in one
        sentence. Print it to read all the findings.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> pv.check("rtc_france", "9.8602e-4", objective="implicit").standing
    {'implicit': 'at the optimum'}
    >>> pv.check("rtc_france", "9.5e-4", objective="implicit").standing
    {'implicit': 'below what is possible'}
    """
    curve = _shipped(curve) if isinstance(curve, str) else curve
    if not isinstance(curve, Curve):
        raise ValueError(f"curve must be a Curve or the name of one, not {type(curve).__name__}")
    if curve.cells_in_series is None or curve.temp_cell is None:
        raise ValueError("the curve needs cells_in_series and temp_cell, since n depends on them")
    if not curve.current.any() or not curve.voltage.any():
        raise ValueError("the curve's currents or voltages are all zero")
    if isinstance(diodes, bool) or diodes not in (1, 2, 3):
        raise ValueError(f"diodes must be 1, 2 or 3, not {diodes!r}")
    given = _by_name({} if bounds is None else bounds, "bounds")
    figures = None
    if parameters is not None:
        figures = _figures(_by_name(parameters, "parameters"), diodes)
    first = "implicit" if objective is None else objective
    third = {name[:-1] + "3": given[name] for name in NAMES[2][5:] if name in given}
    setting = Setting(curve, diodes, first, {**default_bounds(curve), **third, **given})
    return Report(setting, read_figure(rmse, "rmse"), objective, figures, given)


def _by_name(values: Any, what: str) -> dict[str, Any]:
    if not hasattr(values, "items"):
        raise ValueError(f"{what} must be given by name, as in a dict, not as {values!r}")
    return dict(values.items())


def _figures(parameters: dict[str, Any], diodes: int) -> dict[str, Figure]:
    printed = {name: parameters[name] for name in NAMES[3] if not _blank(parameters.get(name))}
    if missing := [name for name in NAMES[diodes] if name not in printed]:
        raise ValueError(f"the parameters lack {', '.join(missing)}")
    if extra := [name for name in printed if name not in NAMES[diodes]]:
        raise ValueError(f"the parameters include {extra[0]}, but diodes is {diodes}")
    if str(printed["resistance_shunt"]).strip().lower() in ("inf", "infinity", "∞"):
        printed["resistance_shunt"] = NO_SHUNT
    return {name: read_figure(value, name) for name, value in printed.items()}


def _blank(value: object) -> bool:
    """An empty cell of a table, as the csv module or pandas gives it."""
    if isinstance(value, float):
        return math.isnan(value)
    return value is None or not str(value).strip()
