"""Follow every member of a run, to see whether the population sticks to a bound."""

import numpy as np
from matplotlib.axes import Axes

from pv_papers.pde.figures import FLOOR, THRESHOLD, J, in_handy_units
from pv_papers.pde.paper import SOLVED, TRUTH, on_a_bound
from pvlib_lite.curve import Array
from pvlib_lite.optimizers import LABELS, OPTIMIZERS
from pvlib_lite.problem import Problem
from pvlib_lite.report import Study, plots
from pvlib_lite.runs import Trial
from pvlib_lite.search import start_search

RUNS, GENERATIONS = 20, 400  # in which to count the populations that stick
FOLLOWED = 10_000  # generations in the picture, since a population that is free may still be slow


def members(problem: Problem, method: str, seed: int, generations: int = GENERATIONS) -> Array:
    """The population after each generation, by generation, member and parameter.

    The search records the trials, and we repeat its selection on them.
    """
    settings = Trial(problem, method).settings
    budget = generations * settings["size"]
    search = start_search(problem, budget, trail=budget)
    OPTIMIZERS[method](search, np.random.default_rng(seed), **settings)
    population = search.trail.reshape(generations, settings["size"], -1)
    cost = problem.costs(search.trail).reshape(generations, -1)
    for now in range(1, generations):
        kept = cost[now] >= cost[now - 1]
        population[now, kept], cost[now, kept] = population[now - 1, kept], cost[now - 1, kept]
    return population


def locked(problem: Problem, population: Array) -> Array:
    """For each parameter, whether all the members are on the same bound."""
    return np.asarray(on_a_bound(problem, population[0]) & (np.ptp(population, axis=0) == 0))


def show(study: Study, problem: Problem) -> None:
    locks = np.array([locked(problem, members(problem, "bde", k)[-1]) for k in range(RUNS)])
    seed, j = np.unravel_index(locks.argmax(), locks.shape)
    figure, (*axes, errors) = plots.panels(3, height=3.4, sharex=True)
    shown = np.unique(np.geomspace(1, FOLLOWED, 400).round().astype(int))
    ends = []
    for ax, method in zip(axes, ("bde", "pde"), strict=True):
        populations = members(problem, method, int(seed), FOLLOWED)[shown - 1]
        _draw_parameter(ax, problem, int(j), shown, populations, method)
        best = np.maximum([problem.costs(each).min() for each in populations], FLOOR)
        errors.loglog(shown, best, **plots.style(method), lw=2, label=LABELS[method])
        ends.append(f"{LABELS[method]} has {'solved' if best[-1] <= SOLVED else 'not solved'}")
    errors.axhline(SOLVED, **THRESHOLD)
    errors.set(title="The best member of each", xlabel="Generation", ylabel=J)
    plots.legend_above(figure)
    stuck = locks.any(axis=1).sum()
    caption = (
        f"Our control, always at the default settings. Within {GENERATIONS} generations, "
        f"{stuck} of {RUNS} B-DE runs have every member on the same bound. This is the first "
        f"{'of them' if stuck else 'run'}, beside P-DE from the same first population. The line is "
        f"the median member, and the band spans them all. After {FOLLOWED:,} generations, "
        f"{ends[0]} the problem, and {ends[1]} it."
    )
    study.figure("sticking", caption, figure)


def _draw_parameter(
    ax: Axes, problem: Problem, j: int, generations: Array, populations: Array, method: str
) -> None:
    """The members' values of parameter j, between its bounds."""
    name, colour = problem.names[j], plots.style(method)["color"]
    label, factor = in_handy_units(name)
    values, (low, high) = factor * populations[:, :, j], factor * np.array(problem.bounds[name])
    ax.fill_between(generations, values.min(1), values.max(1), color=colour, alpha=0.3, lw=0)
    ax.plot(generations, np.median(values, axis=1), color=colour, lw=2, label=LABELS[method])
    ax.axhline(factor * TRUTH[name], color="black", ls="--", lw=1, label="true value")
    margin = (high - low) / 8
    for outside in ((low - margin, low), (high, high + margin)):
        ax.axhspan(*outside, color="0.88", zorder=0, label="out of bounds")
    ax.set(title=f"{LABELS[method]}'s members", xlabel="Generation", ylabel=label)
    ax.set_ylim(low - margin, high + margin)
    ax.grid(False)
