"""`fit` and `fit_many`: check the points, search, then say how far to trust the answer."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from pvlib_lite.curve import Curve
from pvlib_lite.fitting import clipping, misfit, points
from pvlib_lite.fitting.light import LIT, lighting
from pvlib_lite.fitting.limits import Limits, check_diodes, checked_limits, names_of
from pvlib_lite.fitting.result import FitResult
from pvlib_lite.fitting.summary import summarise
from pvlib_lite.fitting.task import Indices, Solution, Task
from pvlib_lite.model import thermal_voltage


def fit(
    voltage: Any,
    current: Any = None,
    diodes: int = 1,
    objective: str = "exact",
    cells_in_series: int | None = None,
    temp_cell: float | None = None,
    *,
    bounds: Mapping[str, tuple[float | None, float | None]] | None = None,
    fixed: Mapping[str, float] | None = None,
    sigma: Any = None,
    window: tuple[float | None, float | None] | None = None,
    dark: bool | None = None,
    keep_clipped: bool = False,
) -> FitResult:
    """The least-squares diode model of an I-V curve, with no starting guess.

    Parameters
    ----------
    voltage : array, Curve or pandas DataFrame
        The voltages, in any order; or a whole curve, without `current`. Repeated sweeps are fitted
        together: give a list of arrays, of Curves or of (voltage, current) pairs. [V]
    current : array, optional
        The current at each voltage, positive where it is generated. A point that a NumPy mask
        hides in either array is left out. [A]
    diodes : int, default 1
        1 or 2.
    objective : str, default "exact"
        "exact" solves for the current; "implicit" puts the measured current inside the exponent.
    cells_in_series : int, optional
        The number of cells in series, in place of the curve's own. Only the ideality `n` needs it.
    temp_cell : float, optional
        The cells' temperature, in place of the curve's own. Only `n` and `as_model` need it. [°C]
    bounds : dict, optional
        (low, high) by a parameter's name, such as {"n": (1, 2)}. None is an open end. [A, Ω or V]
    fixed : dict, optional
        The value at which to hold a parameter, by its name. [A, Ω or V]
    sigma : float or array, optional
        Each current's standard deviation. Only the ratios matter. [A]
    window : (float, float), optional
        Fit only the points between these voltages. None is an open end. [V]
    dark : bool, optional
        True holds the photocurrent at 0 and fits the relative residual. By default, a curve that
        generates no current is dark.
    keep_clipped : bool, default False
        True fits even the points that are clipped at an instrument's limit, or that dropped out.

    Returns
    -------
    FitResult
        The `parameters` with their errors, the key points, and a `status` with its `warnings`.

    Raises
    ------
    ValueError
        If the points or the options are unusable. The message names the cause.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> curve = pv.load_curve("rtc_france")
    >>> result = pv.fit(curve.voltage, curve.current, cells_in_series=1, temp_cell=33)
    >>> result.status, round(result.parameters["n"], 3), f"{result.rmse:.4e}"
    ('ok', 1.477, '7.7301e-04')
    """
    check_diodes(diodes)
    if objective not in ("exact", "implicit"):
        raise ValueError(f"objective must be 'implicit' or 'exact', not {objective!r}")
    diodes, exact = int(diodes), objective == "exact"
    curve = points.gather(voltage, current, cells_in_series, temp_cell)
    if sigma is not None:
        sigma = points.checked_sigma(sigma, len(curve), points.hidden_points(voltage, current))
    cells, temp = curve.cells_in_series, curve.temp_cell
    thermal = None if cells is None or temp is None else thermal_voltage(cells, float(temp))
    limits = {}
    if bounds is not None or fixed is not None:
        limits = checked_limits(bounds, fixed, names_of(diodes, thermal))

    place, clipped, dropped = _choose_points(curve, window, keep_clipped)
    volts, amps = curve.voltage[place], curve.current[place]
    left_out = 0 if keep_clipped else sum(map(len, clipped))
    points.check_shape(volts, amps, _points_needed(diodes, limits), left_out)
    if sigma is not None:
        sigma = sigma[place]
    light = lighting(volts, amps, dark)
    solution = _solved(Task(volts, amps, place, sigma, limits, thermal, light, diodes, exact))
    if refit := _without_clipped_top(curve, solution) or _without_idle_end(solution):
        clipped.append(np.setdiff1d(place, refit.task.place))
        if not keep_clipped:
            solution = refit
    return summarise(curve, solution, clipped, dropped, keep_clipped)


def fit_many(curves: Any, **options: Any) -> list[FitResult | ValueError]:
    """Fit each of many curves on its own. One bad curve does not stop the rest.

    Parameters
    ----------
    curves : iterable or pandas DataFrame
        Curves or (voltage, current) pairs, or a DataFrame that holds curves. One curve alone is
        taken as a list of one. [V and A]
    **options
        The keywords of `fit`, which apply to every curve.

    Returns
    -------
    list of FitResult or ValueError
        One for each curve, in order. A curve that cannot be fitted has its error in its place.

    Raises
    ------
    ValueError
        If `curves` is no collection of curves at all.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> good, bad = pv.fit_many([pv.load_curve("rtc_france"), ([0, 1], [1, 0])])
    >>> good.status
    'ok'
    >>> print(bad)
    too few points: 2 distinct voltages, and 6 are needed
    """
    results: list[FitResult | ValueError] = []
    for curve in points.each_curve(curves):
        arguments = curve if points.is_pair(curve) else [curve]
        try:
            results.append(fit(*arguments, **options))
        except ValueError as error:
            results.append(error.with_traceback(None))
    return results


def _points_needed(diodes: int, limits: Limits) -> int:
    """One more than the parameters that are free."""
    fixed = sum(low == high for low, high in limits.values())
    return max(4 + 2 * diodes - fixed, 2)


def _choose_points(curve: Curve, window: Any, keep: bool) -> tuple[Indices, list[Indices], Indices]:
    """The indices of the points to fit, in order of voltage; of any clipped; and of dropouts."""
    place = curve.voltage.argsort(kind="stable")
    dropped = place[:0]
    if not keep and (found := clipping.dropouts(curve.current[place])) is not None:
        place, dropped = place[~found], place[found]
    at_limit = clipping.forward_limit(curve.voltage[place], curve.current[place])
    if window is not None:
        wanted = points.within(curve.voltage, window)
        inside, dropped = wanted[place], dropped[wanted[dropped]]
        place = place[inside]
        if at_limit is not None:
            at_limit = at_limit[inside]
        if not len(place) or (at_limit is not None and at_limit.all()):
            raise ValueError("every point in the window is clipped at an instrument's limit")
    if at_limit is None or not at_limit.any():
        return place, [], dropped
    fitted = place if keep else place[~at_limit]
    return fitted, [place[at_limit]], dropped


def _solved(task: Task) -> Solution:
    solution = task.solve()
    solvable = task.exact or task.model(solution.best.x)[0] < math.inf
    if solution.best.cost == math.inf or not solvable:
        raise ValueError("the diode equation overflows: check the bounds and the fixed values")
    return solution


def _without_clipped_top(curve: Curve, solution: Solution) -> Solution | None:
    """The fit without a flat top, if that is a limit on the generated current; or None.

    It is a limit if the other points fit far better alone, with a model that passes well above it.
    """
    task = solution.task
    top = clipping.flat_top(task.voltage, task.current) if task.light == LIT else None
    if top is None or np.count_nonzero(~top) < 2 * _points_needed(task.diodes, task.limits):
        return None
    if curve.current.max() > task.current[top].max():  # a window has cut off what lies above
        return None
    before, limit = misfit.rms(task.model(solution.best.x) - task.current), task.current[0]
    rest = task.only(~top)
    if before < 1e-3 * limit or np.ptp(rest.current) == 0 or np.ptp(rest.voltage) == 0:
        return None
    refit = rest.solve()
    excess = task.model(refit.best.x) - task.current
    after = misfit.rms(excess[~top])
    return refit if after < before / 5 and excess[0] > 3 * before else None


def _without_idle_end(solution: Solution) -> Solution | None:
    """The fit without the points at open circuit, if they alone make it miss the curve; or None."""
    task = solution.task
    if task.light != LIT or misfit.plainly_small(task, solution.best):
        return None
    if (idle := clipping.idle_end(task.voltage, task.current)) is None:
        return None
    volts, amps = task.voltage[~idle], task.current[~idle]
    if len(np.unique(volts)) < 2 * _points_needed(task.diodes, task.limits):
        return None
    before = misfit.Misfit(task, solution.best.x).size
    if before < misfit.IN_LIGHT.pattern or volts[-1] <= 0 or np.ptp(amps) == 0:
        return None
    refit = task.only(~idle).solve()
    after = misfit.Misfit(refit.task, refit.best.x).size
    return refit if after < before / 5 else None
