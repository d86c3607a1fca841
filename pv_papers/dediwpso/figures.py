"""The paper's figures, and pictures of its idea."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pv_papers.dediwpso.experiments import inertia_of
from pv_papers.dediwpso.paper import CONDITIONS, MODELS, NAMES, PWP, RTC, Case, Results, title
from pvlib_lite.curve import Array, Curve
from pvlib_lite.optimizers import OPTIMIZERS
from pvlib_lite.optimizers.dediwpso import double_exponential
from pvlib_lite.optimizers.pso import linear_inertia
from pvlib_lite.report import Study, diagrams, plots
from pvlib_lite.report.readings import changed
from pvlib_lite.report.statistics import REACHED, optimum, successes, until_solved
from pvlib_lite.runs import Runs, Trial
from pvlib_lite.search import start_search

NEW: dict[str, Any] = plots.style("dediwpso") | {"label": "DEDIWPSO"}
CONSTANT: dict[str, Any] = plots.style("pso") | {"label": "PSO, constant ω"}
FALLING: dict[str, Any] = {"color": "0.45", "linestyle": "-.", "label": "PSO, ω from 0.9 to 0.4"}
RUNS = 10  # with each inertia weight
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
    """Three inertia weights, and under them a column for what each does to the swarm."""
    figure = Figure((9, 6.6), layout="constrained")
    grid = figure.add_gridspec(2, 1, height_ratios=[1, 2.3], hspace=0.05)
    top = figure.add_subplot(grid[0])
    columns = grid[1].subgridspec(2, 3).subplots(sharex=True, sharey="row", squeeze=False).T

    def linear(first: float, last: float) -> tuple[Trial, list[float]]:
        swarm = changed(trial, method="pso", first_inertia=first, last_inertia=last)
        return swarm, [linear_inertia(share, first, last) for share in spent]

    spent, iterations = np.linspace(0, 1, 101), trial.max_evaluations / trial.settings["size"]
    swarms = [
        (CONSTANT, *linear(constant, constant)),
        (NEW, trial, [double_exponential(share, 1.0) for share in spent]),
        (FALLING, *linear(0.9, 0.4)),
    ]
    for (look, swarm, weights), (middle, bottom) in zip(swarms, columns, strict=True):
        top.plot(spent * iterations, weights, **look, lw=2)
        width = np.maximum(widths(swarm, seed), 1e-7)
        middle.loglog(np.arange(len(width)) + 1, width, color=look["color"], lw=0.8)
        middle.set_title(look["label"], fontsize="medium")
        _draw_runs(bottom, swarm, seed, look["color"])
    top.set(xlabel="Iteration", ylabel="Inertia weight ω")
    columns[0, 0].set_ylabel("Width of one swarm\nin the ideality factor n")
    columns[0, 1].set_ylabel("Gap to the optimum\n(RMSE / optimum − 1)")
    plots.legend_above(figure)
    return figure


def _draw_runs(ax: Axes, trial: Trial, seed: int, colour: str) -> None:
    """How far some runs still are from the optimum. Each ends when it gets there."""
    least, quick = optimum(trial.problem).rmse, until_solved(trial).with_shortcuts()
    runs = Runs(quick, [quick.run(seed, number) for number in range(RUNS)])
    for run in runs:
        iterations = run.history_evaluations / trial.settings["size"]
        gaps = np.maximum(run.history / least - 1, REACHED / 10)
        ax.loglog(iterations[iterations >= 1], gaps[iterations >= 1], color=colour, lw=0.8)
    ax.axhline(REACHED, color="black", lw=1, ls=":", label="counts as the optimum")
    ax.set_title(f"{successes(runs)} of {RUNS} runs reach the optimum", fontsize="medium")
    ax.set_xlabel("Iteration")


def convergence(study: Study, figure: int, results: Results, plain: Results, case: Case) -> None:
    caption = (
        f"{title(case)}: the median run's gap to the optimum, for DEDIWPSO and for our PSO with a "
        f"constant inertia weight ω = {inertia_of(plain):g}."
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
        "Lower the inertia weight (Eqs. 12, 13)",
    ]
    start, end = "Scatter the swarm; set the inertia weight to 0.8", "Return the swarm's best"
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
