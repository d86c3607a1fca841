"""Our control for DEIM: the same switch to a random base member, but no forces."""

from numpy.random import Generator

from pvlib_lite.engine.jit import compiled
from pvlib_lite.optimizers.deim import deviations
from pvlib_lite.optimizers.differential import best_1, binomial_crossover, rand_1
from pvlib_lite.optimizers.operators import (
    any_index,
    best_of,
    first_generation,
    keep_better,
    redraw_out_of_bounds,
)
from pvlib_lite.search import Search, budget_left

RATE = 0.75  # both F and CR, as DEIM's sigmoid gives them nearly always


@compiled
def without_forces(search: Search, rng: Generator, size: int = 70, switch: float = 0.28) -> None:
    population, cost = first_generation(size, search, rng)
    trials, at_first, now = population.copy(), search.lower.copy(), search.lower.copy()
    deviations(at_first, population)
    while budget_left(search):
        best = best_of(cost)
        deviations(now, population)
        for i in range(size):
            j = any_index(len(now), rng)
            if now[j] < switch * at_first[j]:  # where DEIM attracts and repels
                rand_1(trials[i], population, i, RATE, rng)
            else:
                best_1(trials[i], population, i, best, RATE, rng)
            binomial_crossover(trials[i], population[i], RATE, rng)
            redraw_out_of_bounds(trials[i], search, rng)
        keep_better(population, cost, trials, search)
