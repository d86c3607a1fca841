"""The paper's eighteen tables. Each CSV holds a whole table, and the page shows its main part."""

from typing import Any

import numpy as np

from pv_papers.dediwpso.paper import (
    BENCHMARKS,
    CONDITIONS,
    JKM,
    MODELS,
    OUTDOORS,
    PRINTED,
    PWP,
    RTC,
    Case,
    Results,
    stated,
    title,
)
from pvlib_lite.datasets import load_curve
from pvlib_lite.report import Study, number, tables
from pvlib_lite.report.show import as_frame
from pvlib_lite.report.statistics import summary
from pvlib_lite.report.tables import in_order
from pvlib_lite.runs import Runs

ITERATIONS = {f"iteration_{name}": f"iteration, {name}" for name in ("min", "mean", "max")}


def iterations(runs: Runs) -> dict[str, int]:
    """Over the runs, the last iteration that improved the fit."""
    last = [run.found_at // runs.trial.settings["size"] for run in runs]
    counts = min(last), round(np.mean(last)), max(last)
    return dict(zip(ITERATIONS, counts, strict=True))


def bounds(study: Study, results: Results) -> None:
    rows = {
        (device, end): row
        for device, curve in {"RTC France": RTC, "PWP201": PWP, "JKM330P": JKM}.items()
        for end, row in tables.bounds(results[curve, 1].problem).items()
    }
    caption = "The bounds of the search, from the paper's §2. A second diode has the first one's."
    study.table("bounds", caption, rows, ["device", "bound"])


def best_fit(study: Study, results: Results, case: Case) -> None:
    """Table 1, 4, 7 or 10."""
    runs, theirs = results[case], stated(case)
    fit = in_order(runs.best.parameters, theirs)
    ours = fit | summary(runs) | iterations(runs)
    rows = {
        ITERATIONS.get(name, name): {"published": theirs[name], "reproduced": ours[name]}
        for name in ours
    }
    seconds = study.times(results)[case]
    rows["a run, mean"] = {"published time (s)": theirs["seconds_mean"], "time here (s)": seconds}
    view = {
        origin: {name: row[name] for name in fit} | {"rmse": row["min"]}
        for origin, row in {"published": theirs, "here": ours}.items()
    }
    caption = (
        f"{title(case)}: the best fit and its exact RMSE. The CSV adds the statistics and the "
        "cost of the runs."
    )
    study.table(BENCHMARKS[case], caption, rows, "quantity", digits=5, view=view)


def comparison(study: Study, results: Results, plain: Results, case: Case) -> None:
    """Table 2, 5, 8 or 11."""
    table = BENCHMARKS[case] + 1
    here = {"objective": "exact", "points": len(results[case].problem.curve)}
    rows: dict[tuple[str, str], dict[str, Any]] = {
        ("PSO", "run here"): here | summary(plain[case]),
        ("DEDIWPSO", "reproduced"): here | summary(results[case]),
    }
    for row in PRINTED.select(table, quantity="min").itertuples():
        origin, method = "published" if row.origin == "own" else "quoted", str(row.method)
        terms = {"objective": row.objective, "points": len(load_curve(str(row.curve)))}
        rows[method, origin] = terms | PRINTED.row(table, method=method)
    frame = as_frame(rows, ["method", "origin"])
    caption = (
        f"{title(case)}: the RMSE (A) of each method. Rows can be compared only if they have the "
        "same objective and points. The CSV adds the standard deviations."
    )
    study.table(table, caption, frame, view=frame.drop(columns="SD"))


def points(study: Study, results: Results, case: Case) -> None:
    """Table 3, 6, 9, 12, 15 or 18."""
    runs, table = results[case], BENCHMARKS.get(case, OUTDOORS[case[1]]) + 2
    frame = tables.points(runs.problem, runs.best.parameters, PRINTED.currents(table))

    def apart(table: int) -> str:
        return number(abs(PRINTED.currents(table) - frame["reproduced I (A)"]).max(), 2)

    caption = f"{title(case)}: our currents are within {apart(table)} A of the paper's."
    if case[0] == JKM:
        other = OUTDOORS[3 - case[1]] + 2
        caption += (
            f" Its Tables 15 and 18 seem to be exchanged, and ours are within {apart(other)} A "
            f"of its Table {other}."
        )
    study.table(table, caption, frame, digits=6, view=frame.drop(columns="power error (W)"))


def outdoor_fits(study: Study, results: Results, diodes: int) -> None:
    """Table 13 or 16."""
    table, rows = OUTDOORS[diodes], {}
    for curve, level in CONDITIONS.items():
        runs, theirs = results[curve, diodes], PRINTED.row(table, curve)
        rows[level, "published"] = theirs
        ours = in_order(tables.best_fit(runs), theirs)
        rows[level, tables.origin(runs)] = ours | {"sd": summary(runs)["sd"]}
    frame = as_frame(rows, ["irradiance", "origin"])
    caption = f"The JKM330P's best fits with {MODELS[diodes]}, and their exact RMSE."
    study.table(table, caption, frame, digits=4, view=frame.drop(columns="SD"))


def outdoor_runs(study: Study, results: Results, diodes: int) -> None:
    """Table 14 or 17."""
    seconds, rows = study.times(results), {}
    for curve, level in CONDITIONS.items():
        runs, theirs = results[curve, diodes], stated((curve, diodes))
        ours = summary(runs) | iterations(runs) | {"seconds_mean": seconds[curve, diodes]}
        for origin, row in {"published": theirs, tables.origin(runs): ours}.items():
            rows[level, origin] = {name: row[name] for name in ours if name != "sd"}
    headings = ITERATIONS | {"seconds_mean": "time (s)"}
    frame = as_frame(rows, ["irradiance", "origin"]).rename(columns=headings)
    view = frame[["best", "mean", "worst"]]
    caption = (
        f"The JKM330P with {MODELS[diodes]}: the exact RMSE (A) at the end of each run. The CSV "
        "adds the cost of the runs."
    )
    study.table(OUTDOORS[diodes] + 1, caption, frame, digits=5, view=view)
