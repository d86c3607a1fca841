"""Enhanced JADE: the best members get the lowest crossover rates, and the population shrinks.

S. Li, Q. Gu, W. Gong and B. Ning, Energy Conversion and Management 205 (2020) 112443.
The paper could not be read; this follows the behaviour of the program that its authors publish.
"""

import math

import numpy as np
from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.adaptation import (
    current_to_pbest,
    draw_crossover_rate,
    draw_scale,
    follow_successes,
    linear_size,
    trim_archive,
)
from pvlib_lite.optimizers.differential import binomial_crossover
from pvlib_lite.optimizers.operators import (
    challenge,
    first_generation,
    redraw_out_of_bounds,
    sort_by_cost,
)
from pvlib_lite.search import Search, budget_left, copy, progress


@step
def sorted_crossover_rates(rates: Array, centre: float, rng: Generator) -> None:
    """Draw one rate for each member, in rising order."""
    for start in range(len(rates)):
        i, rate = start, draw_crossover_rate(centre, rng)
        while i > 0 and rates[i - 1] > rate:
            rates[i] = rates[i - 1]
            i -= 1
        rates[i] = rate


@compiled
def ejade(search: Search, rng: Generator, size: int = 50) -> None:
    """Enhanced JADE, which adapts its own F and CR.

    Parameters
    ----------
    size : int, default 50
        The number of members at first. It falls in a straight line as the budget is spent.
    """
    population, cost = first_generation(size, search, rng)
    trial, archive, stored = search.lower.copy(), np.empty((2 * size, len(search.lower))), 0
    mean_scale = mean_rate = 0.5
    while budget_left(search):
        alive = len(population)
        scales, rates, won = np.empty(alive), np.empty(alive), np.zeros(alive)
        sorted_crossover_rates(rates, mean_rate, rng)
        for i in range(alive):
            sort_by_cost(population, cost)
            scales[i], top = draw_scale(mean_scale, rng), math.ceil(0.05 * alive)
            current_to_pbest(trial, population, archive[:stored], i, top, scales[i], rng)
            binomial_crossover(trial, population[i], rates[i], rng)
            redraw_out_of_bounds(trial, search, rng)
            copy(archive[stored], population[i])
            if challenge(population, cost, i, trial, search):
                won[i], stored = 1, stored + 1
        stored = trim_archive(archive, stored, alive, rng)
        mean_scale = follow_successes(mean_scale, scales, won, True)
        mean_rate = follow_successes(mean_rate, rates, won, False)
        sort_by_cost(population, cost)
        alive = int(linear_size(size, progress(search)))
        population, cost = population[:alive], cost[:alive]
