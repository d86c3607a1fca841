"""The proved optima of the measured curves."""

from functools import cache, partial
from typing import Any

from pvlib_lite.contests.synthetic import OBJECTIVES
from pvlib_lite.fitting import FitResult, fit
from pvlib_lite.literature.benchmarks import BENCHMARKS, benchmark
from pvlib_lite.literature.published import Published
from pvlib_lite.problem import Problem
from pvlib_lite.proof import Certificate
from pvlib_lite.report import Study, statistics, tables
from pvlib_lite.report.show import as_frame

proof_of = partial(statistics.proof_of, most_boxes=50_000)


def best_fit(problem: Problem) -> FitResult:
    """What `pv.fit` finds within the problem's bounds, in about a millisecond."""
    model = problem.diodes, problem.objective
    return fit(problem.curve, None, *model, bounds=problem.bounds, keep_clipped=True)


@cache
def measured() -> dict[str, Problem]:
    """Each curve within its usual bounds, and RTC France within DEDIWPSO's wider ones too."""
    problems = {label: benchmark(name) for name, label in BENCHMARKS.items()}
    wide = Published("dediwpso").bounds("§2", "rtc_france")
    rtc = Problem(benchmark("rtc_france").curve, bounds=wide)  # type: ignore[arg-type]
    return problems | {"RTC France, DEDIWPSO's bounds": rtc}


def proofs(most_diodes: int = 2) -> dict[tuple[str, str, int], Certificate]:
    """By curve, objective and number of diodes. No paper uses three within DEDIWPSO's bounds."""
    return {
        (label, objective, diodes): proof_of(Problem(usual.curve, diodes, objective, usual.bounds))
        for label, usual in measured().items()
        for objective in OBJECTIVES
        for diodes in range(1, most_diodes + 1)
        if diodes < 3 or label in BENCHMARKS.values()
    }


def show_optima(study: Study, most_diodes: int = 2) -> None:
    rows: dict[tuple[str, str, int], dict[str, Any]] = {
        key: {
            "rmse": proof.upper,
            "proved floor (A)": proof.lower,
            "status": "proved" if proof.proved else "best known",
            "n of the first diode": round(proof.parameters["n"], 2),
        }
        for key, proof in proofs(most_diodes).items()
    }
    view: dict[str, dict[str, float]] = {label: {} for label in measured()}
    for (label, objective, diodes), row in rows.items():
        view[label][f"{objective}, {diodes}"] = 1000 * row["rmse"]
    unproved = sum(row["status"] != "proved" for row in rows.values())
    caption = (
        "The least RMSE of each measured curve in mA, by objective and number of diodes. "
        f"All{f' but {unproved}' * bool(unproved)} are proved to one part in a million."
    )
    index = ["curve", "objective", "diodes"]
    study.table("optima", caption, rows, index, view=as_frame(view, "curve"))


def show_bounds(study: Study) -> None:
    rows = {
        (label, end): row
        for label, problem in measured().items()
        for end, row in tables.bounds(problem).items()
    }
    caption = "The bounds, at the terminals and with n for a cell. All diodes have the same."
    study.table("bounds", caption, rows, ["curve", "bound"], digits=4)
