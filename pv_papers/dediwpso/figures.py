"""The paper's figures, and pictures of its idea."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from pv_papers.dediwpso.experiments import inertia_of
from pv_papers.dediwpso.paper import CONDITIONS, MODELS, NAMES, PWP, RTC, Case, Results, title
from pvlib_lite.curve import Array, Curve
from pvlib_lite.optimizers import OPTIMIZERS
from pvlib_lite.optimizers.dediwpso import double_exponential
from pvlib_lite.optimizers.pso import linear_inertia
from pvlib_lite.report import Study, diagrams, plots
from pvlib_lite.report.readings import changed
from pvlib_lite.runs import Runs, Trial
from pvlib_lite.search import start_search

NEW: dict[str, Any] = plots.style("dediwpso") | {"label": "DEDIWPSO"}
CONSTANT: dict[str, Any] = plots.style("pso") | {"label": "PSO, constant ω"}
FALLING: dict[str, Any] = {"color": "0.45", "linestyle": ":", "label": "PSO, ω from 0.9 to 0.4"}
SHOWN = 10_000  # iterations at most in the picture of a swarm, since every position is kept


def widths(trial: Trial, seed: int) -> Array:
    """At each iteration of one run, how far the median particle's n is from the swarm's median."""
    size = trial.settings["size"]
    kept = size * min(trial.max_evaluations // size, SHOWN)
    search = start_search(trial.problem, trial.max_evaluations, trail=kept)
    OPTIMIZERS[trial.name](search, np.random.default_rng(seed), **trial.settings)
    n = search.trail[:, trial.problem.names.index("n")].reshape(-1, size)
    return np.median(abs(n - np.median(n, axis=1, keepdims=True)), axis=1)


def inertia(trial: Trial, constant: float, seed: int) -> Figure:
    figure, (left, right) = plots.panels(2)
    spent = np.linspace(0, 1, 101)
    left.plot(spent, [double_exponential(share, 1.0) for share in spent], **NEW)
    swarms = [(trial, NEW)]
    for first, last, look in ((constant, constant, CONSTANT), (0.9, 0.4, FALLING)):
        left.plot(spent, [linear_inertia(share, first, last) for share in spent], **look)
        swarms.append((changed(trial, method="pso", first_inertia=first, last_inertia=last), look))
    for each, look in swarms:
        width = widths(each, seed)
        right.plot(np.arange(len(width)) + 1, np.maximum(width, 1e-7), **look, lw=1)
    left.set(xlabel="Share of the run that is spent", ylabel="Inertia weight ω", ylim=(0, None))
    right.set(xlabel="Iteration", ylabel="Width of the swarm in n", xscale="log", yscale="log")
    plots.legend_above(figure)
    return figure


def convergence(study: Study, figure: int, results: Results, plain: Results, case: Case) -> None:
    caption = (
        f"{title(case)}: the median run's gap to the optimum, for DEDIWPSO and for our PSO with a "
        f"constant ω = {inertia_of(plain):g}."
    )
    study.figure(figure, caption, plots.convergence({title(case): [plain[case], results[case]]}))


def fit(study: Study, first: int, results: Results, case: Case) -> None:
    """Two figures: the best fit as a current and as a power."""
    _pair(study, first, {title(case): results[case]}, title(case))


def outdoor_fits(study: Study, first: int, results: Results, diodes: int) -> None:
    cases = {level: results[curve, diodes] for curve, level in CONDITIONS.items()}
    _pair(study, first, cases, f"JKM330P, {MODELS[diodes]}")


def _pair(study: Study, first: int, cases: Mapping[str, Runs], subject: str) -> None:
    for figure, quantity in enumerate(("current", "power"), first):
        picture = plots.fits(cases, [quantity])
        if len(cases) > 1:
            picture.axes[0].set_title(subject)
        study.figure(figure, f"{subject}: the fitted {quantity}, and its residuals.", picture)


def newton_chart(diodes: int) -> Figure:
    terms = "one exponential" if diodes == 1 else "two exponentials"
    steps = [f"Work out f(I) and f′(I), with {terms}", "Replace I by I − f(I) / f′(I)"]
    return diagrams.flow_chart(
        "Start from the measured current", steps, "Step negligible?", "Return I"
    )


def flow_chart() -> Figure:
    steps = [
        "Update each velocity and position (Eqs. 10, 11)",
        "Solve for the currents; keep each particle's best",
        "Lower the inertia (Eqs. 12, 13)",
    ]
    start, end = "Scatter the swarm; set the inertia to 0.8", "Return the swarm's best"
    return diagrams.flow_chart(start, steps, "Last iteration?", end)


def data(curves: Mapping[str, Curve]) -> Figure:
    groups = {
        f"{NAMES[name]}, {curves[name].temp_cell:g} °C": {"": curves[name]} for name in (RTC, PWP)
    }
    groups["JKM330P"] = {
        f"{level}, {curves[name].temp_cell:g} °C": curves[name]
        for name, level in CONDITIONS.items()
    }
    figure = plots.curves(groups)
    figure.axes[2].legend().remove()
    figure.set_figheight(3.8)
    figure.legend(
        loc="outside lower right", ncols=3, frameon=False, title="The JKM330P's conditions"
    )
    return figure
