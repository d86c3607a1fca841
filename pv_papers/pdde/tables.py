"""The paper's six tables, and ours."""

from collections.abc import Mapping

import pandas as pd

from pv_papers.pdde.paper import BOUNDS_TABLE, CURVES, FITS_TABLE, PRINTED, UNITS, Results
from pvlib_lite.curve import Curve
from pvlib_lite.literature.published import as_printed, to_terminals
from pvlib_lite.problem import Problem
from pvlib_lite.report import Study, tables
from pvlib_lite.report.show import as_frame
from pvlib_lite.report.statistics import score, successes, summary
from pvlib_lite.runs import Runs


def points(study: Study, curves: Mapping[str, Curve]) -> None:
    columns = {}
    for module, curve in curves.items():
        columns[f"{module} V (V)"] = pd.Series(curve.voltage)
        columns[f"{module} I (A)"] = pd.Series(curve.current)
    table = pd.DataFrame(columns).rename(index=lambda k: k + 1)
    study.table(1, "The measured points.", table, "point")


def bounds(study: Study, problems: Mapping[str, Problem]) -> None:
    for module, problem in problems.items():
        caption = f"The bounds of the search on the {module}, per {UNITS[module]}."
        study.table(BOUNDS_TABLE[module], caption, tables.bounds(problem, UNITS[module]))


def errors(runs: Runs) -> pd.DataFrame:
    """The best run's error at each voltage."""
    return tables.points(runs.problem, runs.best.parameters).set_index("V (V)")


def best_fits(study: Study, results: Results) -> None:
    rows = {}
    for module in CURVES:
        rows[module, "published"] = PRINTED.row(FITS_TABLE[module], method="PDDE")
        rows[module, "here"] = tables.best_fit(results[module, "PDDE"], UNITS[module])
    caption = "PDDE's best fit of each module, with its implicit RMSE."
    study.table("best_fits", caption, rows, ["module", "origin"], digits=5)


def literature(study: Study, results: Results, module: str) -> None:
    """Table 3 or 5: our best fit, the paper's, and those that it quotes."""
    runs, number, units = results[module, "PDDE"], FITS_TABLE[module], UNITS[module]
    rows: dict[tuple[str, str], dict[str, object]] = {}
    rows["PDDE", "reproduced"] = {**tables.best_fit(runs, units), "objective": "implicit"}
    for method in PRINTED.methods(number):
        row = PRINTED.row(number, method=method)
        rescored = runs.problem.rmse(to_terminals(row, runs.problem.curve, units))
        origin = "published" if method == "PDDE" else "quoted"
        rows[method, origin] = row | {"objective": "implicit", "rescored": rescored}
    frame = as_frame(rows, ["method", "origin"])
    ratio = frame.rescored / frame["RMSE (A)"]
    view = frame.drop(columns=["objective", "rescored"])
    view["rescored / printed"] = [round(r, 3) if not r > 1000 else "over 1,000" for r in ratio]
    caption = f"The best fits of the {module}, per {units}, with their implicit RMSE."
    study.table(number, caption, frame, digits=5, view=view)


def against_de(study: Study, results: Results) -> None:
    columns, view = {}, {}
    for (module, method), runs in results.items():
        printed = PRINTED.row(6, CURVES[module], method)
        best = as_printed(runs.best.parameters, runs.problem.curve, UNITS[module])
        columns[f"{module} {method}, published"] = printed
        columns[f"{module} {method}, here"] = best | summary(runs)
        view[module, method, "published"] = {name: printed[name] for name in summary(runs)}
        view[module, method, "here"] = score(runs)  # type: ignore[assignment]
    caption = "The implicit RMSE (A) at the end of each run. The CSV adds the best parameters."
    shown = as_frame(view, ["module", "method", "origin"])
    study.table(6, caption, pd.DataFrame(columns), "quantity", digits=5, view=shown)


def by_reading(study: Study, readings: Mapping[str, Results]) -> None:
    rows = {
        (method, results["STM6", method].trial.settings["scale"], reading): {
            module: successes(results[module, method]) for module in CURVES
        }
        for reading, results in readings.items()
        for method in ("PDDE", "DE")
    }
    view = {
        reading: {f"{method}, {module}": successes(runs) for (module, method), runs in each.items()}
        for reading, each in readings.items()
    }
    caption = "The number of runs that reach the optimum with each kept choice of settings."
    index = ["method", "F", "reading"]
    study.table("readings", caption, rows, index, view=as_frame(view, "reading"))
