"""Steps that many optimizers share: starting, choosing, staying in bounds and selecting."""

import numpy as np
from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, shared, step
from pvlib_lite.search import Search, copy, evaluate, evaluate_all, evaluate_in_turn


@step
def anywhere(j: int, search: Search, rng: Generator) -> float:
    """A uniform draw within the bounds of parameter j."""
    return search.lower[j] + rng.random() * (search.upper[j] - search.lower[j])


@compiled
def scatter(size: int, search: Search, rng: Generator) -> Array:
    points = np.empty((size, len(search.lower)))
    for x in points:
        for j in range(len(x)):
            x[j] = anywhere(j, search, rng)
    return points


@shared
def first_generation(size: int, search: Search, rng: Generator) -> tuple[Array, Array]:
    """A uniformly random population, and each member's cost."""
    population, cost = scatter(size, search, rng), np.empty(size)
    evaluate_all(search, population, cost)
    return population, cost


@step
def pick(size: int, rng: Generator, *taken: int) -> int:
    """A random index below `size` that is not already taken."""
    while True:
        i = int(rng.random() * size)
        free = True
        for other in taken:
            free &= i != other
        if free:
            return i


@step
def any_index(size: int, rng: Generator) -> int:
    return int(rng.random() * size)


@step
def shuffle(rows: Array, rng: Generator) -> None:
    for i in range(len(rows) - 1, 0, -1):
        swap(rows, i, any_index(i + 1, rng))


@step
def swap(rows: Array, a: int, b: int) -> None:
    for j in range(rows.shape[1]):
        rows[a, j], rows[b, j] = rows[b, j], rows[a, j]


@step
def best_of(cost: Array) -> int:
    best, least = 0, cost[0]
    for i in range(len(cost)):
        if cost[i] < least:
            best, least = i, cost[i]
    return best


@step
def worst_of(cost: Array) -> int:
    worst = 0
    for i in range(len(cost)):
        if cost[i] > cost[worst]:
            worst = i
    return worst


@step
def mean(values: Array) -> float:
    total = 0.0
    for i in range(len(values)):
        total += values[i]
    return total / len(values)


@step
def sort_by_cost(population: Array, cost: Array) -> None:
    """Best first. An insertion sort, since a population is nearly in order from last time."""
    for start in range(1, len(cost)):
        i = start
        while i > 0 and cost[i] < cost[i - 1]:
            swap(population, i, i - 1)
            cost[i], cost[i - 1] = cost[i - 1], cost[i]
            i -= 1


@step
def clip(x: Array, search: Search) -> None:
    for j in range(len(x)):
        x[j] = min(max(search.lower[j], x[j]), search.upper[j])


@step
def redraw_out_of_bounds(x: Array, search: Search, rng: Generator) -> None:
    for j in range(len(x)):
        if not search.lower[j] <= x[j] <= search.upper[j]:
            x[j] = anywhere(j, search, rng)


@step
def replace_if_better(
    population: Array, cost: Array, i: int, trial: Array, trial_cost: float
) -> bool:
    if trial_cost < cost[i]:
        copy(population[i], trial)
        cost[i] = trial_cost
        return True
    return False


@step
def challenge(population: Array, cost: Array, i: int, trial: Array, search: Search) -> bool:
    """Evaluate the trial, and let it replace member i if it is better."""
    return replace_if_better(population, cost, i, trial, evaluate(search, trial))


@step
def keep_better(population: Array, cost: Array, trials: Array, search: Search) -> None:
    """One-to-one selection at the end of a generation."""
    trials = trials[: len(population)]  # the population may have shrunk
    for i in range(len(population)):
        trial_cost = evaluate_in_turn(search, trials, i, cost)
        replace_if_better(population, cost, i, trials[i], trial_cost)


@step
def chaotic_step(trial: Array, best: Array, chaos: float, rate: float, rng: Generator) -> float:
    """Shake a share of the coordinates by a logistic map. Returns the next value of the map."""
    for j in range(len(trial)):
        trial[j] = best[j] + (rng.random() * (2 * chaos - 1) if rng.random() < rate else 0.0)
    return 4 * chaos * (1 - chaos)
