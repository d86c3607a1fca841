"""The paper's curves and bounds, and where it prints each result."""

from collections.abc import Mapping
from typing import Any, TypeAlias

from pvlib_lite.literature.published import Published
from pvlib_lite.problem import Bounds
from pvlib_lite.runs import Runs

PRINTED = Published("dediwpso")
RTC, PWP, JKM = "rtc_france", "photowatt_pwp201_26", "jkm330p_1000"
PWP_25 = "photowatt_pwp201"  # the same curve without its first point, as other papers have it
CONDITIONS = {f"jkm330p_{level}": f"{level} W/m²" for level in (1000, 800, 600, 400, 200)}
NAMES = {RTC: "RTC France", PWP: "PWP201"} | {
    curve: f"JKM330P {level}" for curve, level in CONDITIONS.items()
}
MODELS = {1: "one diode", 2: "two diodes"}

Case: TypeAlias = tuple[str, int]  # a curve's name and the number of diodes
Results: TypeAlias = Mapping[Case, Runs]

# Each benchmark has three tables in a row: its best fit, a comparison, and its points.
BENCHMARKS: dict[Case, int] = {(RTC, 1): 1, (RTC, 2): 4, (PWP, 1): 7, (PWP, 2): 10}
# So has the JKM330P, by the number of diodes: its best fits, their statistics, and its points.
OUTDOORS = {1: 13, 2: 16}


def paper_bounds(curve: str) -> Bounds:
    printed = PRINTED.bounds("§2", JKM if curve in CONDITIONS else curve)
    return {name: (low, high) for name, (low, high) in printed.items()}


def title(case: Case) -> str:
    return f"{NAMES[case[0]]}, {MODELS[case[1]]}"


def statistics_table(case: Case) -> int:
    return BENCHMARKS.get(case, OUTDOORS[case[1]] + 1)


def stated(case: Case) -> dict[str, Any]:
    """What the paper prints of its 30 runs on one case."""
    return PRINTED.row(statistics_table(case), case[0])


def quoted(case: Case, like_for_like: bool = False) -> dict[str, dict[str, Any]]:
    """Other authors' results on a benchmark, by method.

    With `like_for_like`, only those that we take to have the paper's objective and points.
    """
    table = BENCHMARKS[case] + 1
    same = {"objective": "exact", "curve": case[0]} if like_for_like else {}
    methods = PRINTED.select(table, origin="quoted", **same).method.unique()
    return {method: PRINTED.row(table, method=method) for method in methods}


def gain(case: Case, rmse: float) -> float:
    """By what percentage an RMSE is below the best run of the weakest method quoted."""
    return 100 * (1 - rmse / max(row["min"] for row in quoted(case).values()))
