"""From a solved task to its result: the estimates, the key points, the warnings and the status."""

import math
from dataclasses import replace

import numpy as np

from pvlib_lite.curve import Curve
from pvlib_lite.fitting import clipping, diagnosis, misfit
from pvlib_lite.fitting.circuit import key_points
from pvlib_lite.fitting.result import FitResult
from pvlib_lite.fitting.task import Indices, Solution
from pvlib_lite.fitting.uncertainty import covariance_at, estimates_of


def summarise(
    curve: Curve, solution: Solution, clipped: list[Indices], dropped: Indices, kept: bool
) -> FitResult:
    """`clipped` holds the indices of each run of clipped points, and `kept` says their fate."""
    task, best, count = solution.task, solution.best, len(solution.task.place)
    covariance = covariance_at(solution)
    estimates = estimates_of(solution, covariance.diagonal())
    i_sc, v_oc, i_mp, v_mp = key_points(best.x)

    verdict = misfit.judge(task, best, kept and bool(clipped))
    warnings = [
        *curve.warnings,
        *([clipping.about_dropouts(curve.voltage[dropped])] if len(dropped) else []),
        *(clipping.about_limit(_part(curve, run), kept) for run in clipped),
        *([verdict.sentence] if verdict else []),
        *diagnosis.about_search(solution, v_mp),
        *diagnosis.about_parameters(estimates, v_oc),
    ]
    residuals, deviation = task.residuals(best.x), task.deviation
    at_limit = np.concatenate(clipped) if clipped else None
    sweep = curve if at_limit is None else _part(curve, np.setdiff1d(range(len(curve)), at_limit))
    return FitResult(
        curve=curve if count == len(curve) else _part(curve, task.place),
        diodes=task.diodes,
        objective="exact" if task.exact else "implicit",
        light=task.light,
        status="poor fit" if verdict and verdict.poor else "warning" if warnings else "ok",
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
        clipped=None if at_limit is None or kept else _part(curve, at_limit),
        _sweep=(sweep.voltage, sweep.current),
        _covariance=covariance,
    )


def _part(curve: Curve, place: Indices) -> Curve:
    """Some of a curve's points, in the order that they have there."""
    place = np.sort(place)
    return replace(curve, voltage=curve.voltage[place], current=curve.current[place])
