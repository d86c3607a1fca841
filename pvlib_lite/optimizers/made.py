"""Memetic adaptive DE: SHADE, with a simplex search once the best cost is below a threshold.

S. Li, W. Gong, X. Yan, C. Hu, D. Bai and L. Wang, Solar Energy 190 (2019) 465-474.
The paper could not be read; this follows the behaviour of the program that its authors publish,
but for two things. The archive drops its worst entries, as the paper is reported to, where the
program drops random ones. The simplex is mirrored at the bounds, where the program lets it
leave them and then discards each run that ends outside. On the STM6, in a port that is not part of
this project, that discarded 47 of 60 runs; clipping solved 18, and mirroring all. Mirroring gives
the means that Abdel-Basset et al. 2021 print, but it also rescues the discarded runs.
"""

import numpy as np
from numpy.random import Generator

from pvlib_lite.engine.jit import compiled
from pvlib_lite.optimizers.adaptation import (
    current_to_pbest,
    draw_crossover_rate,
    draw_scale,
    select_and_archive,
    weighted_mean,
)
from pvlib_lite.optimizers.differential import binomial_crossover
from pvlib_lite.optimizers.operators import (
    any_index,
    first_generation,
    mean,
    redraw_out_of_bounds,
    sort_by_cost,
)
from pvlib_lite.optimizers.simplex import nelder_mead
from pvlib_lite.search import Search, budget_left

MEMORY = 100


@compiled
def made(search: Search, rng: Generator, size: int = 20, threshold: float = 0.05) -> None:
    """Memetic adaptive differential evolution.

    Parameters
    ----------
    size : int, default 20
        The number of members in the population.
    threshold : float, default 0.05
        The RMSE in A below which a simplex search polishes the best member of each generation.
    """
    population, cost = first_generation(size, search, rng)
    trials, archive = population.copy(), np.empty((2 * size, len(search.lower)))
    archive_cost, stored = np.empty(len(archive)), 0
    scales, rates, gain = np.empty(size), np.empty(size), np.empty(size)
    past_scales, past_rates, slot = np.full(MEMORY, 0.5), np.full(MEMORY, 0.5), 0
    sort_by_cost(population, cost)
    while budget_left(search):
        for i in range(size):
            k, top = any_index(MEMORY, rng), max(1, int(2 + rng.random() * (0.2 * size - 2)))
            scales[i] = draw_scale(past_scales[k], rng)
            rates[i] = draw_crossover_rate(past_rates[k], rng)
            current_to_pbest(trials[i], population, archive[:stored], i, top, scales[i], rng)
            binomial_crossover(trials[i], population[i], rates[i], rng)
            redraw_out_of_bounds(trials[i], search, rng)
        stored = select_and_archive(
            population, cost, trials, gain, archive, archive_cost, stored, search
        )
        sort_by_cost(archive[:stored], archive_cost[:stored])
        stored = min(stored, size)
        if mean(gain) > 0:
            past_scales[slot] = weighted_mean(scales, gain, True)
            past_rates[slot] = weighted_mean(rates, gain, False)
            slot = (slot + 1) % MEMORY
        sort_by_cost(population, cost)
        if cost[0] < threshold:
            cost[0] = nelder_mead(population[0], cost[0], search)
