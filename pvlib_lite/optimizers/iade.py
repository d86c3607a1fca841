"""Improved adaptive differential evolution: F and CR follow the last generation's progress.

L. L. Jiang, D. L. Maskell and J. C. Patra, Applied Energy 112 (2013) 185-193.
That paper could not be read. Abbas and Muhsen 2022 give its outline: best/1/bin, and F and CR
set each generation within [0.5, 1] by an exponential of the fitness. Assumed: the exponential is
0.5 * 2**(A * rand), where A is the best cost over the previous generation's, and a coordinate
out of bounds is redrawn.
"""

from numpy.random import Generator

from pvlib_lite.engine.elementary import power
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.differential import best_1, binomial_crossover
from pvlib_lite.optimizers.operators import (
    best_of,
    first_generation,
    keep_better,
    redraw_out_of_bounds,
)
from pvlib_lite.search import Search, budget_left


@step
def adapted(best_cost: float, previous_cost: float, rng: Generator) -> float:
    ratio = best_cost / previous_cost if best_cost < previous_cost else 1.0
    return 0.5 * power(2.0, ratio * rng.random())


@compiled
def iade(search: Search, rng: Generator, size: int = 70) -> None:
    """Improved adaptive differential evolution, which sets its own F and CR.

    Parameters
    ----------
    size : int, default 70
        The number of members in the population.
    """
    population, cost = first_generation(size, search, rng)
    trials, previous = population.copy(), cost[best_of(cost)]
    while budget_left(search):
        best = best_of(cost)
        scale = adapted(cost[best], previous, rng)
        crossover_rate = adapted(cost[best], previous, rng)
        previous = cost[best]
        for i in range(size):
            best_1(trials[i], population, i, best, scale, rng)
            binomial_crossover(trials[i], population[i], crossover_rate, rng)
            redraw_out_of_bounds(trials[i], search, rng)
        keep_better(population, cost, trials, search)
