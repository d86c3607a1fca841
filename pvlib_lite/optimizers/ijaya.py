"""Improved JAYA: a self-adaptive weight, learning from experience, and a chaotic elite.

K. Yu, J. J. Liang, B. Y. Qu, X. Chen and H. Wang, Energy Conversion and Management 150 (2017)
742-753.
This follows the behaviour of the program that its authors publish, which clips a trial to the
bounds. That program is set to 30 members; the 20 here are those of Abdel-Basset et al. 2021.
About one run in a hundred is caught at a bound, with an implicit RMSE of 1.44e-3 A.
"""

from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.operators import (
    best_of,
    challenge,
    chaotic_step,
    clip,
    first_generation,
    pick,
    worst_of,
)
from pvlib_lite.search import Search, budget_left


@step
def approach_and_avoid(
    trial: Array, x: Array, best: Array, worst: Array, ratio: float, rng: Generator
) -> None:
    """JAYA's move, fleeing the worst with the squared ratio of the best cost to the worst."""
    for j in range(len(x)):
        towards, away = rng.random() * (best[j] - x[j]), rng.random() * (worst[j] - x[j])
        trial[j] = x[j] + towards - ratio**2 * away


@step
def learn_from_pair(trial: Array, population: Array, cost: Array, i: int, rng: Generator) -> None:
    a = pick(len(population), rng, i)
    b = pick(len(population), rng, i, a)
    better, worse = (a, b) if cost[a] < cost[b] else (b, a)
    for j in range(len(trial)):
        trial[j] = population[i, j] + rng.random() * (population[better, j] - population[worse, j])


@compiled
def ijaya(search: Search, rng: Generator, size: int = 20) -> None:
    """The improved JAYA algorithm.

    Parameters
    ----------
    size : int, default 20
        The number of members in the population.
    """
    population, cost = first_generation(size, search, rng)
    trial, chaos = search.lower.copy(), rng.random()
    while budget_left(search):
        first, last = best_of(cost), worst_of(cost)
        best, worst = population[first].copy(), population[last].copy()
        ratio = cost[first] / cost[last] if cost[first] < cost[last] else 1.0
        for i in range(size):
            if i == first:
                chaos = chaotic_step(trial, best, chaos, 1.0, rng)
            elif rng.random() < 0.5:
                approach_and_avoid(trial, population[i], best, worst, ratio, rng)
            else:
                learn_from_pair(trial, population, cost, i, rng)
            clip(trial, search)
            challenge(population, cost, i, trial, search)
