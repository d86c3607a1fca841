"""JADE with a repaired crossover rate and ranking-based mutation.

W. Gong and Z. Cai, Solar Energy 94 (2013) 209-220, Algorithms 1 and 2.
It gives the two-diode mean of Abdel-Basset et al. 2021 with its own authors' 50 members, and not
with the 20 that their Table 5 seems to give.
"""

import math

import numpy as np
from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.adaptation import draw_crossover_rate, draw_scale, follow_successes
from pvlib_lite.optimizers.differential import add_difference, binomial_crossover
from pvlib_lite.optimizers.operators import (
    any_index,
    first_generation,
    pick,
    redraw_out_of_bounds,
    replace_if_better,
    sort_by_cost,
)
from pvlib_lite.search import Search, budget_left, evaluate_in_turn


@step
def pick_by_rank(size: int, rng: Generator, *taken: int) -> int:
    """Eqs. 26 and 27: in a sorted population, accept an index with its squared share of rank."""
    while True:
        i = pick(size, rng, *taken)
        if rng.random() < ((size - 1 - i) / size) ** 2:
            return i


@step
def ranked_rand_to_pbest(donor: Array, ranked: Array, i: int, scale: float, rng: Generator) -> None:
    """Eq. 25."""
    size = len(ranked)
    a = pick_by_rank(size, rng, i)
    b = pick_by_rank(size, rng, i, a)
    c = pick(size, rng, i, a, b)
    good = any_index(math.ceil(0.05 * size), rng)
    add_difference(donor, ranked[a], scale, ranked[good], ranked[a])
    add_difference(donor, donor, scale, ranked[b], ranked[c])


@compiled
def rcr_ijade(search: Search, rng: Generator, size: int = 50) -> None:
    """Rcr-IJADE, which adapts its own F and CR.

    Parameters
    ----------
    size : int, default 50
        The number of members in the population.
    """
    population, cost = first_generation(size, search, rng)
    trials, scales, rates, won = population.copy(), np.empty(size), np.empty(size), np.empty(size)
    mean_scale = mean_rate = 0.5
    while budget_left(search):
        sort_by_cost(population, cost)
        for i in range(size):
            scales[i], drawn = draw_scale(mean_scale, rng), draw_crossover_rate(mean_rate, rng)
            ranked_rand_to_pbest(trials[i], population, i, scales[i], rng)
            rates[i] = binomial_crossover(trials[i], population[i], drawn, rng)  # repaired, Eq. 24
            redraw_out_of_bounds(trials[i], search, rng)
        for i in range(size):
            trial_cost = evaluate_in_turn(search, trials, i, cost)
            won[i] = replace_if_better(population, cost, i, trials[i], trial_cost)
        mean_scale = follow_successes(mean_scale, scales, won, True)
        mean_rate = follow_successes(mean_rate, rates, won, False)
