"""Our own tables: each puts DEDIWPSO beside something on equal terms."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from pv_papers.dediwpso.experiments import COMPARED, Reading, schedule_of
from pv_papers.dediwpso.paper import NAMES, PWP, PWP_25, RTC, Results, stated, title
from pv_papers.dediwpso.tables import iterations
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.report import Study, rules
from pvlib_lite.report.show import as_frame
from pvlib_lite.report.statistics import (
    REACHED,
    VISIBLE,
    evaluations_to,
    optimum,
    p_smaller,
    proof_of,
    score,
    successes,
)
from pvlib_lite.runs import Runs

IMPLICIT, EXACT = "scored as they do (implicit)", "scored as this paper does (exact)"
THEIRS, OURS = "the best implicit fit", "DEDIWPSO's best"


def against_printed(study: Study, results: Results) -> None:
    rows: dict[tuple[str, str], Mapping[str, Any]] = {}
    for case, runs in results.items():
        rows[title(case), "published"] = {
            name: stated(case)[name] for name in ("min", "mean", "max")
        }
        rows[title(case), "here"] = score(runs)
    frame = as_frame(rows, ["problem", "origin"])
    caption = "DEDIWPSO's exact RMSE (A) at the end of each run, on the measured curves."
    study.table("against_printed", caption, frame, view=frame.drop(columns="SD"))


def ending(runs: Runs, rival: Runs) -> str:
    """Whether `runs` end lower than the rival's, or higher, by the rule for a comparison."""
    return _word(rules.lower(runs, rival), "lower", "higher")


def arrival(runs: Runs, rival: Runs) -> str:
    return _word(rules.sooner(runs, rival, VISIBLE), "sooner", "later")


def _word(judgement: rules.Judgement, ahead: str, behind: str) -> str:
    return {rules.SAME: ahead, rules.WORSE: behind}.get(judgement.outcome, judgement.outcome)


def to_visible(runs: Runs) -> float:
    """The evaluations that the median run takes to come within 1% of the optimum."""
    return float(np.median(evaluations_to(runs, VISIBLE)))


def against_pso(study: Study, name: str, results: Results, plain: Results) -> None:
    rows = {}
    for case, theirs in plain.items():
        ours, noise = results[case], REACHED * optimum(theirs.problem).rmse
        rows[title(case)] = {
            "DEDIWPSO at optimum": successes(ours),
            "PSO at optimum": successes(theirs),
            "DEDIWPSO mean": ours.rmse.mean(),
            "PSO mean": theirs.rmse.mean(),
            "p-value": p_smaller(ours.rmse, theirs.rmse, noise),
            "DEDIWPSO ends": ending(ours, theirs),
            "DEDIWPSO to 1%": np.round(to_visible(ours) / 1000),
            "PSO to 1%": np.round(to_visible(theirs) / 1000),
            "DEDIWPSO arrives": arrival(ours, theirs),
        }
    frame = as_frame(rows, "case")
    caption = (
        f"DEDIWPSO against a PSO with {schedule_of(plain)}, over "
        f"{len(ours)} runs each. “To 1%” is the thousands of evaluations that the median run takes "
        "to come within 1% of the optimum."
    )
    view = frame.drop(columns=["DEDIWPSO mean", "PSO mean", "p-value"])
    study.table(name, caption, frame, view=view)


def rescored(results: Results) -> pd.DataFrame:
    """Two one-diode fits of each benchmark, each scored in both ways on this paper's points."""
    rows = {}
    for curve in (RTC, PWP):
        runs, implicit = results[curve, 1], proof_of(benchmark(curve))
        for label, fit in {THEIRS: implicit.parameters, OURS: runs.best.parameters}.items():
            scores = {IMPLICIT: benchmark(curve).rmse(fit), EXACT: runs.problem.rmse(fit)}
            rows[NAMES[curve], label] = scores
    return as_frame(rows, ["curve", "fit"])


def gains(results: Results, curve: str) -> tuple[float, float]:
    """DEDIWPSO's gain over the best implicit fit: as the paper counts it, and like for like."""
    table = rescored(results).loc[NAMES[curve]]
    ours, as_quoted = table[EXACT][OURS], optimum(benchmark(PWP_25 if curve == PWP else curve)).rmse
    return 1 - ours / as_quoted, 1 - ours / table[EXACT][THEIRS]


def like_for_like(study: Study, results: Results) -> None:
    caption = (
        "Our control: the RMSE (A) of two one-diode fits, scored as the quoted implicit papers do "
        "and as this one does. Both are fitted to this paper's points."
    )
    study.table("like_for_like", caption, rescored(results), digits=4)


def cost(study: Study, results: Results, measured: Results) -> None:
    seconds, rows = study.times(results), {}
    for case, runs in measured.items():
        theirs, single = stated(case), (case[0], 1)
        rows[title(case)] = {
            "last gain, published": int(theirs["iteration_mean"]),
            "last gain, ours": iterations(runs)["iteration_mean"],
            "time (s), published": theirs["seconds_mean"],
            "time (s), ours": seconds[case],
            "time ratio, published": theirs["seconds_mean"] / stated(single)["seconds_mean"],
            "time ratio, ours": seconds[case] / seconds[single],
        }
    caption = (
        "The cost of a run, from Tables 1, 4, 7, 10, 14 and 17. “Last gain” is the mean iteration "
        "at which the fit last improved, and each time ratio is to the same curve with one diode."
    )
    study.table("cost", caption, rows, "problem")


def by_reading(study: Study, readings: Mapping[str, Reading]) -> None:
    rows, view = {}, {}
    for name, (results, plain) in readings.items():
        counts = {}
        for case, model in zip(COMPARED, ("one diode", "two diodes"), strict=True):
            rows[case[1], name] = score(results[case])
            counts[f"DEDIWPSO, {model}"] = successes(results[case])
            counts[f"PSO, {model}"] = rows[case[1], name]["PSO at optimum"] = successes(plain[case])
            rows[case[1], name]["PSO mean"] = plain[case].rmse.mean()
        view[name] = counts
    caption = "The runs that reach the optimum of RTC France with each kept choice of settings."
    study.table("readings", caption, rows, ["diodes", "reading"], view=as_frame(view, "reading"))
