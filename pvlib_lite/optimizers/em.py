"""The electromagnetism-like algorithm: points carry charge, and move along the total force.

S. I. Birbil and S.-C. Fang, Journal of Global Optimization 25 (2003) 263-282.
That paper could not be read, nor the settings that Abbas and Muhsen used. Assumed: the usual
description, with the line search on the best point only, and with lengths measured as shares of
each parameter's range (in amps and ohms the shunt resistance would take the whole force).
It is only checked to beat blind search, and trails DE by more than Abbas and Muhsen report.
"""

import math

import numpy as np
from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.elementary import exp
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.operators import best_of, challenge, clip, first_generation, mean
from pvlib_lite.search import Search, budget_left, copy, evaluate_all


@step
def line_search(
    population: Array,
    cost: Array,
    best: int,
    trial: Array,
    reach: float,
    tries: int,
    search: Search,
    rng: Generator,
) -> None:
    """Along each coordinate in turn, try random short steps one way until one is better."""
    for j in range(len(trial)):
        length = reach * (search.upper[j] - search.lower[j]) * (1 if rng.random() > 0.5 else -1)
        for _ in range(tries):
            copy(trial, population[best])
            trial[j] += rng.random() * length
            clip(trial, search)
            if challenge(population, cost, best, trial, search):
                break


@compiled
def charges(cost: Array, dimensions: int) -> Array:
    """1 for the best point, and less the more a point's cost exceeds the best."""
    excess = np.minimum(cost, 1e300) - cost[best_of(cost)]
    total, charge = mean(excess) * len(cost), np.ones(len(cost))
    if total > 0:
        for i in range(len(cost)):
            charge[i] = exp(-dimensions * excess[i] / total)
    return charge


@compiled
def forces(points: Array, cost: Array) -> Array:
    """Of any two points, the better attracts the worse and the worse repels the better."""
    size, dimensions = points.shape
    # With a row for each coordinate, the inner loops can treat several points at once.
    x, force = points.T.copy(), np.zeros((dimensions, size))
    charge, squares, strength = charges(cost, dimensions), np.zeros(size), np.empty(size)
    for b in range(size):  # add the force of b on every point a
        for j in range(dimensions):
            source = x[j, b]
            for a in range(size):
                squares[a] += (source - x[j, a]) ** 2
        for a in range(size):
            attracts = (cost[b] < cost[a]) | ((cost[b] == cost[a]) & (b < a))
            magnitude = charge[a] * charge[b] / squares[a] if squares[a] > 0 else 0.0
            strength[a], squares[a] = magnitude if attracts else -magnitude, 0.0
        for j in range(dimensions):
            source = x[j, b]
            for a in range(size):
                force[j, a] += strength[a] * (source - x[j, a])
    return force.T.copy()


@step
def move(x: Array, force: Array, search: Search, rng: Generator) -> None:
    """Go a random share of the way to the walls, along the force."""
    share, squares = rng.random(), 0.0
    for j in range(len(x)):
        squares += force[j] ** 2
    if 0 < squares < math.inf:
        for j in range(len(x)):
            room = search.upper[j] - x[j] if force[j] > 0 else x[j] - search.lower[j]
            x[j] += share * force[j] / math.sqrt(squares) * room
        clip(x, search)


@compiled
def em(
    search: Search,
    rng: Generator,
    size: int = 70,
    reach: float = 1e-3,
    tries: int = 10,
    iterations: int = 0,
) -> None:
    """The electromagnetism-like algorithm.

    Parameters
    ----------
    size : int, default 70
        The number of charged points.
    reach : float, default 0.001
        The longest step of the line search, as a share of each parameter's range.
    tries : int, default 10
        The most steps that the line search tries along each coordinate.
    iterations : int, default 0
        Stop after so many iterations. 0 runs until the budget is spent.
    """
    population, cost = first_generation(size, search, rng)
    trial, ranges = search.lower.copy(), np.maximum(search.upper - search.lower, 1e-300)
    done = 0
    while budget_left(search) and not 0 < iterations <= done:
        best = best_of(cost)
        line_search(population, cost, best, trial, reach, tries, search, rng)
        force = forces((population - search.lower) / ranges, cost)
        for i in range(size):
            if i != best:
                move(population[i], force[i], search, rng)
        evaluate_all(search, population[:best], cost[:best])
        evaluate_all(search, population[best + 1 :], cost[best + 1 :])
        done += 1
