"""Tables that several papers have in common."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from pvlib_lite.curve import Array
from pvlib_lite.literature.published import as_printed
from pvlib_lite.model import Parameters
from pvlib_lite.problem import Problem, require_problem
from pvlib_lite.runs import Runs

WILD_SD = "SD above the range"  # the one fault of `impossible` that casts no doubt on the mean


def bounds(problem: Problem, units: str = "terminals") -> dict[str, dict[str, float]]:
    """The bounds that the search really used, in a paper's units."""
    require_problem(problem)
    ends = {"low": problem.lower, "high": problem.upper}
    return {end: as_printed(problem.parameters(x), problem.curve, units) for end, x in ends.items()}


def best_fit(runs: Runs, units: str = "terminals") -> dict[str, float]:
    """The best run's parameters, in a paper's units, and its RMSE."""
    return {**as_printed(runs.best.parameters, runs.problem.curve, units), "rmse": runs.best.rmse}


def origin(runs: Runs) -> str:
    """What a table calls our row, where the paper's is "published"."""
    return "stand-in" if runs.problem.curve.stand_in else "reproduced"


def in_order(fit: Parameters, like: Parameters) -> dict[str, float]:
    """The same fit, with the diode of lower ideality in the place where `like` has it."""
    if "n_2" not in fit or (fit["n"] <= fit["n_2"]) == (like["n"] <= like["n_2"]):
        return dict(fit)
    twins = {"n": "n_2", "saturation_current": "saturation_current_2"}
    twins |= {second: first for first, second in twins.items()}
    return {name: fit[twins.get(name, name)] for name in fit}


def points(
    problem: Problem, parameters: Parameters, published: Array | None = None
) -> pd.DataFrame:
    """Each point's current and absolute errors, as the problem's objective counts them."""
    require_problem(problem)
    voltage, current = problem.curve.voltage, problem.curve.current
    residuals = problem.residuals(parameters)
    table = {"V (V)": voltage, "measured I (A)": current}
    if published is not None:
        table["published I (A)"] = published
    table |= {
        "reproduced I (A)": current + residuals,
        "current error (A)": abs(residuals),
        "power error (W)": abs(residuals * voltage),
    }
    return pd.DataFrame(table, pd.RangeIndex(1, len(voltage) + 1, name="point"))


def impossible(row: Mapping[str, Any], slack: float = 0.0, runs: int = 30) -> str:
    """Why no set of runs can have these printed statistics, or "" if some can.

    Each may be off by its last digit, or by a share `slack` of itself.
    """
    floor, ceiling = {}, {}
    for name in {"min", "mean", "max", "sd"} & set(row):
        doubt = max(row[name].last_digit, slack * row[name])
        floor[name], ceiling[name] = row[name] - doubt, row[name] + doubt
    low, high = floor.get("min", -math.inf), ceiling.get("max", math.inf)
    if low > high:
        return "best above worst"
    if "mean" in row and (low > ceiling["mean"] or floor["mean"] > high):
        return "mean outside the range"
    # One run ended at the worst value, and that alone lifts the mean above the best.
    if low + (floor.get("max", low) - low) / runs > ceiling.get("mean", math.inf):
        return "mean too near the best"
    if "sd" in row and row["sd"] > high - low:
        return WILD_SD
    return ""
