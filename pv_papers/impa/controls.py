"""The tables and figures of our own experiments, none of which is in the paper."""

from decimal import Decimal
from typing import Any

import numpy as np

from pv_papers.impa import ranking
from pv_papers.impa.experiments import at_each_budget
from pv_papers.impa.paper import BENCHMARKS, RANKS_TABLE, RTC, TEN, Readings, Results, spent, stated
from pv_papers.impa.precision import precise_rmse
from pv_papers.impa.timing import of_budget
from pvlib_lite.optimizers import LABELS
from pvlib_lite.report import Study, about, plots
from pvlib_lite.report.readings import OWN, changed
from pvlib_lite.report.show import as_frame
from pvlib_lite.report.statistics import rounding_noise, score, successes

# A gap between a rival's published result and ours may only mean that we run another version.
OTHER_FORMS: dict[str, tuple[str, dict[str, Any]]] = {
    "Rcr-IJADE with 50 members": ("rcr_ijade", {"size": 50}),
    "WOA keeps only better moves": ("woa", {"greedy": True}),
}


def three_budgets(study: Study, readings: Readings) -> None:
    readings = at_each_budget(study, readings[OWN])
    rows = {
        budget: {"evaluations spent": about(spent(readings[name], "impa"))}
        | _successes(readings[name], "impa")
        | {"place of ten": ranking.place(ranking.average(readings[name], ties=False))}
        for name, budget in of_budget(readings).items()
    }
    caption = (
        f"Our control: IMPA's runs, of {len(readings[OWN]['impa', RTC])}, that reach the optimum "
        "with each budget."
    )
    frame = as_frame(rows, "budget")
    study.table("budgets", caption, frame, view=frame.drop(columns="place of ten"))


def last_digits(study: Study, results: Results) -> None:
    """Each run on RTC France that only rounding noise tells from the best, scored in two ways."""
    problem, noise = results["impa", RTC].problem, rounding_noise(results["impa", RTC].problem)
    lowest = min(results[method, RTC].rmse.min() for method in TEN)
    near = {m: [run for run in results[m, RTC] if run.rmse < lowest + noise / 5] for m in TEN}
    precise = {
        m: [precise_rmse(problem, run.parameters) for run in near[m]] for m in TEN if near[m]
    }
    zero = min(min(values) for values in precise.values())
    figure, (ax,) = plots.panels(height=3.4)
    for row, method in enumerate(precise):
        rounded = [Decimal(run.rmse) for run in near[method]]
        for values, shift, colour, label in (
            (rounded, -0.15, plots.PALETTE[2], "as the run scored it"),
            (precise[method], 0.15, plots.PALETTE[0], "scored with 50 digits"),
        ):
            gaps = [float(value - zero) * 1e16 for value in values]
            ax.plot(gaps, np.full(len(gaps), row + shift), "|", ms=8, color=colour, label=label)
    ax.axvline(0, color="black", lw=0.8)
    ax.set_yticks(range(len(precise)), [LABELS[method] for method in precise])
    ax.set(
        xlabel="Implicit RMSE above the least true value (10⁻¹⁶ A)", ylim=(len(precise) - 0.5, -0.5)
    )
    plots.legend_above(figure)
    caption = (
        "Our control: the last digits of the final RMSE on RTC France, with a stroke for each run. "
        "Runs that end higher than the picture reaches are left out."
    )
    study.figure("last_digits", caption, figure)


def equal_budgets(study: Study, results: Results, equal: Readings) -> None:
    contest, budget = equal[OWN], equal[OWN]["impa", RTC].trial.max_evaluations
    sums = ranking.average(contest, ties=True)
    rows = {
        LABELS[method]: {"evaluations in the paper's protocol": spent(results, method)}
        | _successes(contest, method)
        | {"average rank sum, with ties": sums.get(LABELS[method])}
        for method in sorted([*TEN, "mpa"], key=lambda method: -ranking.solved(contest, method))
    }
    frame = as_frame(rows, "method")
    caption = (
        f"Our own contest: the runs, of {len(contest['impa', RTC])}, that reach the optimum when "
        f"every method has {budget:,} evaluations, with the most successful first."
    )
    study.table("equal_budgets", caption, frame, view=frame.iloc[:, 1:-1])


def by_reading(study: Study, readings: Readings) -> None:
    rows = {(c, name): score(readings[name]["impa", c]) for name in readings for c in BENCHMARKS}
    view = {name: _successes(results, "impa") for name, results in readings.items()}
    caption = "IMPA's runs that reach the optimum with each kept choice of settings."
    study.table("readings", caption, rows, ["benchmark", "reading"], view=as_frame(view, "reading"))


def rivals_forms(study: Study, readings: Readings) -> None:
    rows = {}
    for name, (method, change) in OTHER_FORMS.items():
        trials = {case: changed(readings[OWN][method, case].trial, **change) for case in BENCHMARKS}
        for case, runs in study.run(trials, len(readings[OWN]["impa", RTC])).items():
            rows[name, case] = {
                "published": stated(RANKS_TABLE[case], case, method)["mean"],
                "as in this notebook": readings[OWN][method, case].rmse.mean(),
                "under that reading": runs.rmse.mean(),
            }
    caption = "The mean implicit RMSE (A) of two rivals, each in two forms."
    study.table("rivals_forms", caption, rows, ["reading", "benchmark"], digits=5)


def _successes(results: Results, method: str) -> dict[str, int]:
    return {case: successes(results[method, case]) for case in BENCHMARKS}
