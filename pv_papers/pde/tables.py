"""The paper's five tables, and ours."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pv_papers.pde.experiments import ByRule, mutation
from pv_papers.pde.paper import (
    CONTROLS,
    PRINTED,
    TRUTH,
    Results,
    failures_on_a_bound,
    generations_to,
    in_order,
    solved,
    spread,
    typical_generations,
)
from pvlib_lite.model import NAMES
from pvlib_lite.report import Study, about, number, plots, tables
from pvlib_lite.report.show import as_frame
from pvlib_lite.report.statistics import VISIBLE, evaluations_to, successes
from pvlib_lite.runs import Runs

COLUMNS = [*NAMES[2], "rmse"]


def tally(runs: Runs) -> str:
    return f"{solved(runs)} of {len(runs)}"


def best_runs(study: Study, results: Results) -> None:
    rows, view = {("true", "published"): TRUTH}, {("True values", ""): TRUTH}
    for method, runs in results.items():
        printed = rows[method, "published"] = PRINTED.row(1, method=method)
        ours = in_order(runs.best.parameters, printed) | {"rmse": runs.best.rmse}
        view[method, "published"] = printed
        view[method, "here"] = rows[method, "reproduced"] = ours
    caption = "Each method's best run, with our two diodes in the order of the published row."
    shown = _in_columns(view, "method").rename(columns={"RMSE (A)": "J (A)"})
    study.table(1, caption, _in_columns(rows, "method"), digits=4, view=shown)


def spreads(study: Study, results: Results) -> None:
    rows, view = {}, {}
    for method, runs in results.items():
        rows[method, "published"] = view[method, "published"] = PRINTED.row(2, method=method)
        rows[method, "reproduced"] = view[method, "ours"] = spread(runs).to_dict()
        rows[method, "diodes sorted"] = spread(runs, ordered=True).to_dict()
    caption = "Each parameter's standard deviation (SD) over the runs, with the diodes unsorted."
    study.table(2, caption, _in_columns(rows, "method"), digits=3, view=_in_columns(view, "method"))


def times(study: Study, results: Results) -> None:
    seconds = study.times(results)
    printed = {method: PRINTED.row(3, method=method)["seconds"] for method in results}
    table = pd.DataFrame({"published time (s)": printed, "time here (s)": seconds})
    ratios = (table / table.loc["P-DE"]).round(2)
    table[["published, P-DE = 1", "ours, P-DE = 1"]] = ratios.to_numpy()
    study.table(3, "The time of one run, and its ratio to P-DE's.", table, "method")


def ratings(study: Study, results: Results) -> None:
    """The paper gives no scale for its words, so we set a measurement beside each."""
    seconds, rows, view = study.times(results), {}, {}
    criteria = {  # the CSV's column, the printed quantity, and what we measure
        "accuracy": ("accuracy", "median J (A)"),
        "consistency": ("consistency", "SD of Rsh (Ω)"),
        "convergence": ("convergence", "median generations of the runs that solve"),
        "control parameters": ("control_parameters", "our count"),
        "efficiency in time": ("efficiency", "time, with P-DE's as 1"),
    }
    for method, runs in results.items():
        printed = PRINTED.row(4, method=method)
        ours = [np.median(runs.rmse), spread(runs)["resistance_shunt"], typical_generations(runs)]
        ours += [len(CONTROLS[method]), seconds[method] / seconds["P-DE"]]
        rows[method, "published"] = {name: printed[key] for name, (key, _) in criteria.items()}
        rows[method, "reproduced"] = dict(zip(criteria, ours, strict=True))
    for name, (_, measure) in criteria.items():
        for origin, label in (("published", "published"), ("reproduced", measure)):
            view[name.capitalize(), label] = {m: _roughly(rows[m, origin][name]) for m in results}
    caption = "The paper's ratings, each above a measurement of ours."
    study.table(4, caption, rows, ["method", "origin"], view=as_frame(view, ["criterion", ""]))


def overview(study: Study, results: Results, by_rule: ByRule) -> None:
    """Save the J and the speed of each method, and of P-DE with the other mutation."""
    other = {"P-DE, other mutation": by_rule[mutation(results, other=True), "penalty"]}
    rows = {
        method: {
            "min": runs.rmse.min(),
            "median": np.median(runs.rmse),
            "max": runs.rmse.max(),
            "runs solved": solved(runs),
            "generations, quickest run": generations_to(runs).min().round(),
            "generations, median run": np.median(generations_to(runs)).round(),
            "failed, on a bound": failures_on_a_bound(runs),
        }
        for method, runs in {**results, **other}.items()
    }
    caption = "The J (A) with which the runs end, and the generations that they take to solve."
    study.table("overview", caption, rows, "method", digits=2)


def bound_rules(study: Study, by_rule: ByRule) -> None:
    rows = {
        key: {
            "runs": len(runs),
            "solved": solved(runs),
            "failed, on a bound": failures_on_a_bound(runs),
            "failed elsewhere": len(runs) - solved(runs) - failures_on_a_bound(runs),
            "generations to solve": np.round(typical_generations(runs)),
        }
        for key, runs in by_rule.items()
    }
    caption = (
        "Our control: the same DE with three rules at a bound. The last column is the median of "
        "the runs that solve the problem. Progress is recorded in steps of up to 3%, so two "
        "medians can be equal."
    )
    study.table("bound_rules", caption, rows, ["mutation", "at a bound"])


def by_reading(study: Study, readings: Mapping[str, Results]) -> None:
    rows = {
        reading: {method: tally(runs) for method, runs in results.items()}
        for reading, results in readings.items()
    }
    caption = "The runs that solve the synthetic problem with each kept choice of settings."
    study.table("readings", caption, rows, "reading")


def modules(study: Study, fitted: Results) -> None:
    rows = {
        plots.mark(module, runs.problem.curve): {
            "best J (A)": runs.best.rmse,
            "worst J (A)": runs.rmse.max(),
            "at the optimum": f"{successes(runs)} of {len(runs)}",
            f"generations to within {VISIBLE:.0%}": np.round(
                np.median(evaluations_to(runs, VISIBLE)) / runs.trial.settings["size"]
            ),
        }
        for module, runs in fitted.items()
    }
    caption = "P-DE's runs on the six modules. The last column is the median run's."
    study.table("modules", caption, rows, "module", digits=4)


def module_fits(study: Study, fitted: Results) -> None:
    seconds, rows = study.times(fitted), {}
    for module, runs in fitted.items():
        curve = runs.problem.curve
        printed = PRINTED.row(5, curve.name)
        ours = in_order(runs.best.parameters, printed) | {"rmse": runs.best.rmse}
        rows[module, "published"] = printed | {"time (s)": printed["seconds"]}
        rows[module, tables.origin(runs)] = ours | {"time (s)": seconds[module]}
    table = as_frame(pd.DataFrame(rows).T[[*COLUMNS, "time (s)"]], ["module", "origin"])
    view = table.drop(columns="time (s)").rename(columns={"RMSE (A)": "J (A)"})
    caption = "P-DE's best fit of each module. The CSV adds the times."
    study.table(5, caption, table, digits=3, view=view)


def _in_columns(rows: Mapping[Any, Mapping[str, Any]], label: str) -> pd.DataFrame:
    frame = pd.DataFrame(rows).T
    return as_frame(frame[[name for name in COLUMNS if name in frame]], [label, "origin"])


def _roughly(value: Any) -> str:
    if isinstance(value, str):
        return value
    return "none solves" if value == np.inf else about(value) if value > 1 else number(value, 2)
