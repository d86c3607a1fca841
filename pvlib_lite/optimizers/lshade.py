"""Success-history based adaptive DE with linear population size reduction.

R. Tanabe and A. S. Fukunaga, Proceedings of CEC (2014) 1658-1665.
That paper could not be read. Assumed: the usual description and its usual constants, with the
first population size of Abdel-Basset et al. 2021.
"""

import numpy as np
from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.adaptation import (
    current_to_pbest,
    draw_crossover_rate,
    draw_scale,
    linear_size,
    select_and_archive,
    trim_archive,
    weighted_mean,
)
from pvlib_lite.optimizers.differential import binomial_crossover
from pvlib_lite.optimizers.operators import any_index, first_generation, mean, sort_by_cost
from pvlib_lite.search import Search, budget_left, progress

MEMORY, TOP_SHARE, ARCHIVE_SHARE = 6, 0.11, 2.6


@step
def halfway_to_bounds(x: Array, parent: Array, search: Search) -> None:
    for j in range(len(x)):
        wall = min(max(search.lower[j], x[j]), search.upper[j])
        if wall != x[j]:
            x[j] = (wall + parent[j]) / 2


@compiled
def lshade(search: Search, rng: Generator, size: int = 50) -> None:
    """L-SHADE, which adapts its own F and CR.

    Parameters
    ----------
    size : int, default 50
        The number of members at first. It falls in a straight line as the budget is spent.
    """
    population, cost = first_generation(size, search, rng)
    trials, archive = population.copy(), np.empty((4 * size, len(search.lower)))
    archive_cost, stored = np.empty(len(archive)), 0
    past_scales, past_rates, slot = np.full(MEMORY, 0.5), np.full(MEMORY, 0.5), 0
    sort_by_cost(population, cost)
    while budget_left(search):
        alive = len(population)
        scales, rates, gain = np.empty(alive), np.empty(alive), np.empty(alive)
        for i in range(alive):
            k, top = any_index(MEMORY, rng), max(2, int(TOP_SHARE * alive + 0.5))
            scales[i] = draw_scale(past_scales[k], rng)
            rates[i] = draw_crossover_rate(past_rates[k], rng) if past_rates[k] > 0 else 0.0
            current_to_pbest(trials[i], population, archive[:stored], i, top, scales[i], rng)
            binomial_crossover(trials[i], population[i], rates[i], rng)
            halfway_to_bounds(trials[i], population[i], search)
        stored = select_and_archive(
            population, cost, trials, gain, archive, archive_cost, stored, search
        )
        if mean(gain) > 0:
            past_scales[slot] = weighted_mean(scales, gain, True)
            if past_rates[slot] > 0:  # a rate that has reached zero stays there
                past_rates[slot] = weighted_mean(rates, gain, True)
            slot = (slot + 1) % MEMORY
        sort_by_cost(population, cost)
        alive = int(linear_size(size, progress(search)) + 0.5)
        population, cost = population[:alive], cost[:alive]
        stored = trim_archive(archive, stored, int(ARCHIVE_SHARE * alive + 0.5), rng)
