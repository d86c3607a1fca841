"""From a solved task to its result: the estimates, the key points, the warnings and the status."""

import math
from dataclasses import replace

import numpy as np

from pvlib_lite.curve import Curve
from pvlib_lite.fitting import clipping, diagnosis, misfit
from pvlib_lite.fitting.circuit import key_points
from pvlib_lite.fitting.light import DARK
from pvlib_lite.fitting.result import FitResult
from pvlib_lite.fitting.strays import about_strays, strays
from pvlib_lite.fitting.task import Indices, Solution, Task
from pvlib_lite.fitting.uncertainty import covariance_at, estimates_of
from pvlib_lite.text.plausible import about_kelvin


def summarise(
    curve: Curve, solution: Solution, clipped: list[Indices], dropped: Indices, kept: bool
) -> FitResult:
    """`clipped` holds the indices of each run of clipped points, and `kept` says their fate."""
    task, best, count = solution.task, solution.best, len(solution.task.place)
    covariance = covariance_at(solution)
    estimates = estimates_of(solution, covariance.diagonal())
    i_sc, v_oc, i_mp, v_mp = key_points(best.x)

    stray = _strays_that_count(task)
    verdict = misfit.judge(task, best, kept and bool(clipped), stray)
    warnings = [*curve.warnings, *about_kelvin("temp_cell", curve.temp_cell)]
    if len(dropped):
        warnings.append(clipping.about_dropouts(curve.voltage[dropped]))
    warnings += [clipping.about_limit(_part(curve, run), i_sc, kept) for run in clipped]
    if stray:
        warnings.append(about_strays(task.voltage[stray]))
    if verdict:
        warnings.append(verdict.sentence)
    warnings += diagnosis.about_search(solution, v_mp)
    warnings += diagnosis.about_parameters(estimates, v_oc, curve.cells_in_series)

    residuals, deviation = task.residuals(best.x), task.deviation
    sweep, left_out = curve, None
    if clipped:
        at_limit = np.concatenate(clipped)
        sweep = _part(curve, np.setdiff1d(range(len(curve)), at_limit))
        left_out = None if kept else _part(curve, at_limit)
    return FitResult(
        curve=curve if count == len(curve) else _part(curve, task.place),
        diodes=task.diodes,
        objective="exact" if task.exact else "implicit",
        light=task.light,
        status=_status(verdict, warnings),
        warnings=tuple(warnings),
        rmse=math.sqrt(best.cost / count) if deviation is None else misfit.rms(residuals),
        weighted_rmse=None if deviation is None else misfit.rms(residuals / deviation),
        residuals=residuals[task.place.argsort()],
        parameters={name: e.value for name, e in estimates.items()},
        stderr={name: e.stderr for name, e in estimates.items()},
        intervals={name: e.interval for name, e in estimates.items()},
        fixed=tuple(name for name, e in estimates.items() if e.fixed),
        i_sc=i_sc,
        v_oc=v_oc,
        i_mp=i_mp,
        v_mp=v_mp,
        clipped=left_out,
        _sweep=(sweep.voltage, sweep.current),
        _covariance=covariance,
    )


def _strays_that_count(task: Task) -> list[int]:
    """The caller knows of a stray reading already, if it has a large sigma."""
    found = [] if task.light == DARK else strays(task.voltage, task.current)
    if task.sigma is None:
        return found
    return [j for j in found if task.sigma[j] < 10 * np.median(task.sigma)]


def _status(verdict: misfit.Verdict | None, warnings: list[str]) -> str:
    if verdict and verdict.poor:
        return "poor fit"
    return "warning" if warnings else "ok"


def _part(curve: Curve, place: Indices) -> Curve:
    """Some of a curve's points, in the order that they have there."""
    place = np.sort(place)
    return replace(curve, voltage=curve.voltage[place], current=curve.current[place])
