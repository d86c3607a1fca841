"""The multiple learning backtracking search algorithm.

K. Yu, J. J. Liang, B. Y. Qu, Z. Cheng and H. Wang, Applied Energy 226 (2018) 408-422.
This follows the behaviour of the program that its authors publish, which applies no crossover
and clips a trial to the bounds. So a run can be caught at a bound: our worst on the PWP201 matches
that of Abdel-Basset et al. 2021 to 15 digits.
"""

from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.elementary import normal
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.differential import add_difference
from pvlib_lite.optimizers.operators import (
    best_of,
    challenge,
    chaotic_step,
    clip,
    first_generation,
    pick,
    scatter,
    shuffle,
    worst_of,
)
from pvlib_lite.search import Search, budget_left, progress


@step
def learn(
    trial: Array, population: Array, past: Array, i: int, best: int, scale: float, rng: Generator
) -> None:
    """Learn from a past generation and a present member together, or else from the best."""
    x = population[i]
    if rng.random() < 0.5:
        add_difference(trial, x, scale, past[i], x)
        add_difference(trial, trial, scale, population[pick(len(population), rng, i)], x)
    else:
        for j in range(len(x)):
            trial[j] = x[j] + rng.random() * (population[best, j] - x[j])


@compiled
def mlbsa(search: Search, rng: Generator, size: int = 50) -> None:
    """The multiple learning backtracking search algorithm.

    Parameters
    ----------
    size : int, default 50
        The number of members in the population.
    """
    population, cost = first_generation(size, search, rng)
    past, trial, chaos = scatter(size, search, rng), search.lower.copy(), rng.random()
    while budget_left(search):
        if rng.random() < 0.5:
            past = population.copy()
        shuffle(past, rng)
        scale = 3 * normal(rng)
        for i in range(size):
            learn(trial, population, past, i, best_of(cost), scale, rng)
            clip(trial, search)
            challenge(population, cost, i, trial, search)
        chaos = chaotic_step(trial, population[best_of(cost)], chaos, 1 - progress(search), rng)
        clip(trial, search)
        challenge(population, cost, worst_of(cost), trial, search)
