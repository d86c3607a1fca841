"""The paper's five tables, and ours."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd

from pv_papers.deim.experiments import exact
from pv_papers.deim.paper import CURVES, METHODS, PRINTED, Results, data_of, typical
from pvlib_lite.curve import Array
from pvlib_lite.report import Study, listed, rules
from pvlib_lite.report.show import as_frame
from pvlib_lite.report.tables import in_order

COLUMNS = CURVES | {"average": "average"}


def criteria(results: Results, method: str) -> pd.DataFrame:
    """The paper's error measures for a method's median run on each curve."""
    columns = {}
    for g in CURVES:
        run, problem = typical(results[method, g]), results[method, g].problem
        errors, current = problem.residuals(run.parameters), problem.curve.current
        columns[g] = {
            "ae": abs(errors).mean(),
            "rmse": run.rmse,
            "mbe": run.rmse * run.rmse,
            "bias": errors.mean(),
            "r2": 1 - (errors**2).mean() / current.var(),
        }
    frame = pd.DataFrame(columns)
    return frame.assign(average=frame.mean(axis=1))


def course(results: Results, method: str) -> Array:
    """The median run's RMSE after each generation, averaged over the curves."""
    trial = results["DEIM", "G1"].trial
    counts = np.arange(2, trial.max_evaluations // trial.settings["size"] + 1)
    after = [
        typical(results[method, g]).rmse_after(counts * trial.settings["size"]) for g in CURVES
    ]
    return np.asarray(np.mean(after, axis=0))


def record(judgements: Iterable[rules.Judgement]) -> str:
    """For example, "wins 4, ties 2 and loses 1"."""
    verbs = {rules.SAME: "wins", rules.BETTER: "wins", rules.TIE: "ties", rules.WORSE: "loses"}
    found = [verbs.get(each.outcome, "cannot be judged in") for each in judgements]
    order = dict.fromkeys([*verbs.values(), *found])
    return listed([f"{verb} {found.count(verb)}" for verb in order if verb in found])


def mean_seconds(study: Study, results: Results) -> dict[str, float]:
    """Each method's time on the average curve."""
    seconds = study.times({(m, g): results[m, g] for m in METHODS for g in CURVES})
    return {m: float(np.mean([seconds[m, g] for g in CURVES])) for m in METHODS}


def errors_and_times(study: Study, results: Results) -> None:
    """Table 3. The page shows its RMSEs, and `averages` the rest."""
    labels = {"rmse": "RMSE (A)", "mbe": "printed 'MBE' (A²)", "bias": "true MBE (A)", "r2": "R²"}
    rows = {
        (label, *key): row
        for quantity, label in labels.items()
        for key, row in _side_by_side(results, 3, quantity).items()
    }
    seconds = study.times({(m, g): results[m, g] for m in METHODS for g in CURVES})
    for m in METHODS:
        printed = {g: PRINTED.row(3, name, m)["seconds"] for g, name in COLUMNS.items()}
        ours = {g: seconds[m, g] for g in CURVES}
        ours["average"] = float(np.mean(list(ours.values())))
        for origin, row in (("published", printed), (_origin(results), ours)):
            rows["seconds", m, origin] = {f"{g} time": value for g, value in row.items()}
    frame = as_frame(rows, ["criterion", "method", "origin"])
    view = as_frame(_side_by_side(results, 3, "rmse"), ["method", "origin"])
    caption = "The RMSE (A) at each condition. The CSV adds the other measures and the times."
    study.table(3, caption, frame, digits=3, view=view)


def times(study: Study) -> None:
    average = study.tables[3]["average time"].dropna().droplevel("criterion").unstack(sort=False)
    average.columns = pd.Index(["published", "here"])
    ratios = (average / average.loc["DEIM"]).round(2).add_prefix("as a multiple of DEIM's, ")
    table = pd.concat([average.set_axis(["theirs (s)", "ours (s)"], axis=1), ratios], axis=1)
    caption = "The time of a run, from Table 3."
    study.table("run_times", caption, table, digits=3)


def parameters(study: Study, results: Results) -> None:
    rows = {}
    for g, name in CURVES.items():
        for m in METHODS:
            printed = PRINTED.row(1, name, m)
            rows[g, m, _origin(results)] = in_order(typical(results[m, g]).parameters, printed)
            rows[g, m, "published"] = printed
    frame = as_frame(rows, ["curve", "method", "origin"])
    caption = "DEIM's parameters. The CSV adds the other methods'."
    study.table(1, caption, frame, digits=3, view=frame.xs("DEIM", level="method"))


def absolute_errors(study: Study, results: Results) -> None:
    caption = "The mean absolute error of the current (A)."
    study.table(2, caption, _side_by_side(results, 2, "ae"), ["method", "origin"], digits=2)


def deviations(study: Study, results: Results) -> None:
    rows = {}
    for m in METHODS:
        rmse = criteria(results, m).loc["rmse", list(CURVES)]
        printed = {g: PRINTED.row(4, name, m)["deviation"] for g, name in CURVES.items()}
        rows[m, "published"] = printed | PRINTED.row(4, "average", m)
        rows[m, _origin(results)] = (rmse - rmse.mean()).to_dict() | {"sd": rmse.std()}
    caption = "Each RMSE less its method's average (A), and their standard deviation."
    study.table(4, caption, rows, ["method", "origin"], digits=3)


def over_generations(study: Study, results: Results) -> None:
    rows = {}
    for m in METHODS:
        line, last = course(results, m), criteria(results, m).at["rmse", "average"]
        rows[m, "published"] = PRINTED.row(5, method=m)
        rows[m, _origin(results)] = {"max": line.max(), "min": last, "mean": line.mean()}
    study.table(5, "The RMSE (A) over the generations.", rows, ["method", "origin"], digits=3)


def two_objectives(study: Study, results: Results) -> None:
    rows = {}
    for g, name in CURVES.items():
        problem = results["DEIM", g].problem
        fit = {m: PRINTED.row(1, name, m) | PRINTED.row(3, name, m) for m in ("PDE", "DEIM")}
        rows[g] = {
            "PDE / DEIM, as printed": fit["PDE"]["rmse"] / fit["DEIM"]["rmse"],
            "PDE / DEIM, rescored": problem.rmse(fit["PDE"]) / problem.rmse(fit["DEIM"]),
            "implicit / exact": problem.rmse(fit["DEIM"]) / exact(problem).rmse(fit["DEIM"]),
        }
    where = "the stand-ins" if data_of(results) == "stand-in" else "your curves"
    caption = f"Ratios of RMSEs. The last two columns score the printed parameters on {where}."
    study.table("objectives", caption, rows, "curve", digits=3)


def _origin(results: Results) -> str:
    return "stand-in" if data_of(results) == "stand-in" else "reproduced"


def _side_by_side(results: Results, table: int, quantity: str) -> dict[tuple[str, str], Any]:
    rows: dict[tuple[str, str], Any] = {}
    for m in METHODS:
        if quantity != "bias":
            rows[m, "published"] = {
                g: PRINTED.row(table, c, m)[quantity] for g, c in COLUMNS.items()
            }
        rows[m, _origin(results)] = criteria(results, m).loc[quantity].to_dict()
    return rows
