"""The paper's tables. Those that rank its ten methods are in contest.py."""

from collections.abc import Mapping
from typing import Any

from pv_papers.impa.paper import (
    BENCHMARKS,
    POINTS_TABLE,
    PRINTED,
    RTC,
    SEVEN,
    SHEETS,
    TEN,
    Results,
    spent,
    stated,
    title,
)
from pv_papers.impa.timing import Times
from pvlib_lite.optimizers import LABELS
from pvlib_lite.problem import Problem
from pvlib_lite.report import Study, number, tables
from pvlib_lite.report.readings import OWN
from pvlib_lite.report.show import as_frame
from pvlib_lite.report.statistics import score
from pvlib_lite.report.tables import in_order
from pvlib_lite.runs import Runs

Rows = dict[Any, Mapping[str, Any]]
WORDS = {"min": "best", "mean": "mean", "max": "worst", "sd": "SD"}


def side_by_side(printed: Mapping[str, Any], runs: Runs, *names: str) -> dict[str, Any]:
    """Some statistics, each beside its printed twin. A stand-in's have no twin."""
    row, ours = {}, score(runs)
    for name in names:
        row[f"{WORDS[name]}, published"] = None if runs.problem.curve.stand_in else printed[name]
        row[f"{WORDS[name]}, here"] = ours[name]
    return row | {"at optimum": ours["at optimum"]}


def bounds(study: Study, problems: Mapping[str, Problem]) -> None:
    units = {RTC: "cell", "PWP201": "module", "STM6": "cell", "STP6": "cell"}
    rows = {
        (f"{case}, per {unit}", end): row
        for case, unit in units.items()
        for end, row in tables.bounds(problems[case], unit).items()
    }
    caption = "The benchmarks' bounds, as we read them. A second diode has those of the first."
    study.table(2, caption, rows, ["curve", "bound"])
    ends = {
        (case, end): row for case in SEVEN[5:] for end, row in tables.bounds(problems[case]).items()
    }
    rows = {(study.label(case), end): row for (case, end), row in ends.items()}
    view = {(title(case, problems[case].curve), end): row for (case, end), row in ends.items()}
    caption = "The datasheet curves' bounds. Iph may reach twice each curve's largest current."
    study.table(3, caption, rows, ["curve", "bound"], 3, as_frame(view, ["curve", "bound"]))


def tuning(study: Study, results: Mapping[str, Runs]) -> None:
    rows: Rows = {}
    view = {}
    for setting, runs in results.items():
        printed = PRINTED.row(4, method=f"MPA {setting}")
        rows[setting, "published"], rows[setting, "reproduced"] = printed, score(runs)
        view[setting.replace("=", " = ")] = side_by_side(printed, runs, "mean", "max")
    caption = (
        "MPA's implicit RMSE (A) on RTC France with two diodes. Whichever setting is not named has "
        "the paper's value, FADs = 0.2 or P = 0.5, whatever this notebook's parameters say."
    )
    study.table(4, caption, rows, ["setting", "origin"], 5, as_frame(view, "setting"))


def settings(study: Study, results: Results) -> None:
    rows, view = {}, {}
    for method in TEN:
        given = results[method, RTC].trial.settings
        budgets = [number(results[method, case].trial.max_evaluations) for case in BENCHMARKS]
        budget = "; ".join(budgets) if len(set(budgets)) > 1 else budgets[0]
        if method == "impa":
            budget = f"as many as {given['iterations']:,} iterations take"
        rows[LABELS[method]] = {
            "settings": ", ".join(f"{name} = {number(value)}" for name, value in given.items()),
            "evaluations, at most": budget,
        }
        view[LABELS[method]] = {"members": given["size"]} | {
            case: int(float(f"{spent(results, method, [case]):.3g}")) for case in BENCHMARKS
        }
    caption = (
        "Each method's members at the start, and the evaluations that a run spends on each "
        "benchmark. IMPA's are our count of what its iterations take, where the paper's table "
        "says 20,000. The CSV has the other settings."
    )
    study.table(5, caption, rows, "method", view=as_frame(view, "method"))


def against_mpa(study: Study, results: Results) -> None:
    rows: Rows = {}
    view = {}
    for case in SEVEN:
        for method in ("mpa", "impa"):
            runs, printed, label = results[method, case], stated(6, case, method), LABELS[method]
            rows[case, label, "published"] = printed
            cost = {"evaluations": spent(results, method, [case])}
            rows[case, label, tables.origin(runs)] = score(runs) | cost
            view[title(case, runs.problem.curve), label] = side_by_side(
                printed, runs, "mean", "max"
            )
    caption = "The implicit RMSE (A) of MPA and IMPA after the same number of iterations."
    shown = as_frame(view, ["curve", "method"])
    study.table(6, caption, rows, ["curve", "method", "origin"], 5, shown)


def best_fits(study: Study, results: Results, times: Times) -> None:
    rows: Rows = {}
    for case in SEVEN:
        printed, runs = stated(7, case), results["impa", case]
        fit = {name: printed[name] for name in (*runs.problem.names, "rmse")}
        ours = in_published_order(
            tables.best_fit(runs, "cell" if case in BENCHMARKS else "terminals")
        )
        rows[case, "published"] = fit | {"time (s)": printed["seconds"]}
        rows[case, tables.origin(runs)] = ours | {"time (s)": times[OWN, "impa", case]}
    frame = as_frame(rows, ["curve", "origin"])
    view = frame[[*frame.columns[:5], "I02 (A)", "n2", "RMSE (A)"]]
    caption = (
        "IMPA's best fits, with their implicit RMSE. The resistances are one cell's on the five "
        "benchmarks, and the whole module's on the last two curves."
    )
    study.table(7, caption, frame, digits=5, view=view.rename(index=_for_a_reader))


def points(study: Study, results: Results, case: str) -> None:
    runs, table = results["impa", case], POINTS_TABLE[case]
    frame = tables.points(runs.problem, runs.best.parameters, PRINTED.currents(table))
    current, power = frame["current error (A)"].sum(), frame["power error (W)"].sum()
    caption = f"{case}, point by point. The errors add up to {current:.4f} A and {power:.4f} W."
    view = frame.round({"published I (A)": 4, "reproduced I (A)": 4})
    study.table(table, caption, frame, digits=5, view=view)


def datasheet_fits(study: Study, results: Results) -> None:
    rows: Rows = {}
    for case in SHEETS:
        printed, runs = stated(16, case), results["impa", case]
        gap = {"RMSE gap, relative": runs.best.rmse / printed["rmse"] - 1}
        rows[case, "published"], rows[case, tables.origin(runs)] = (
            printed,
            tables.best_fit(runs) | gap,
        )
    frame = as_frame(rows, ["curve", "origin"])
    view = frame.drop(columns="RMSE gap, relative").rename(index=_for_a_reader)
    caption = (
        "IMPA's best fits of the datasheet curves, with their implicit RMSE. Our n of the SM55 is "
        "for its 36 cells, and a stand-in cannot give the published numbers."
    )
    study.table(16, caption, frame, digits=5, view=view)


def _for_a_reader(label: str) -> str:
    return "here" if label == "reproduced" else title(label)


def in_published_order(fit: dict[str, float]) -> dict[str, float]:
    """Two diodes can swap places. The paper lists the one with the lower n first."""
    return in_order(fit, like={"n": 1, "n_2": 2})
