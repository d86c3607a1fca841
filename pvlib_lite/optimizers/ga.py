"""A real-coded genetic algorithm with the rates of Ishaque et al. 2011, who ran MATLAB's `ga`.

J. Holland, Adaptation in Natural and Artificial Systems (1975).
Assumed, since the paper gives only the two rates: MATLAB's usual rank scaling, stochastic uniform
selection, two elites and scattered crossover, and a uniform mutation at the stated rate.
It is only checked to beat blind search.
"""

import numpy as np
from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled
from pvlib_lite.optimizers.operators import anywhere, first_generation, mean, shuffle
from pvlib_lite.search import Search, budget_left, copy, evaluate_all

ELITES = 2


@compiled
def select(parents: Array, ranked: Array, weights: Array, rng: Generator) -> None:
    """Stochastic uniform selection: evenly spaced pointers along a line of weights."""
    spacing = mean(weights) * len(weights) / len(parents)
    start, rank, reached = rng.random() * spacing, 0, weights[0]
    for i in range(len(parents)):
        while start + i * spacing > reached and rank < len(weights) - 1:
            rank += 1
            reached += weights[rank]
        copy(parents[i], ranked[rank])
    shuffle(parents, rng)


@compiled
def ga(
    search: Search,
    rng: Generator,
    size: int = 70,
    crossover_rate: float = 0.8,
    mutation_rate: float = 0.2,
) -> None:
    """A real-coded genetic algorithm.

    Parameters
    ----------
    size : int, default 70
        The number of members in the population.
    crossover_rate : float, default 0.8
        The share of the children that come from crossover. The others come from mutation.
    mutation_rate : float, default 0.2
        The chance that mutation draws each coordinate afresh.
    """
    population, cost = first_generation(size, search, rng)
    crossed = int(crossover_rate * (size - ELITES) + 0.5)
    parents = np.empty((size - ELITES + crossed, len(search.lower)))
    weights = 1 / np.sqrt(np.arange(1.0, size + 1))
    while budget_left(search):
        order = np.argsort(cost, kind="mergesort")
        population, cost = population[order], cost[order]
        select(parents, population, weights, rng)
        for i in range(size - ELITES):
            child = population[ELITES + i]
            copy(child, parents[i])
            if i < crossed:
                mate = parents[size - ELITES + i]
                for j in range(len(child)):
                    own, other = child[j], mate[j]  # read both, so that choosing needs no branch
                    child[j] = other if rng.random() < 0.5 else own
            else:
                for j in range(len(child)):
                    if rng.random() < mutation_rate:
                        child[j] = anywhere(j, search, rng)
        evaluate_all(search, population[ELITES:], cost[ELITES:])
