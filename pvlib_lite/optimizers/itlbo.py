"""Improved teaching-learning-based optimization: good and poor learners are taught differently.

S. Li, W. Gong, X. Yan, C. Hu, D. Bai, L. Wang and L. Gao, Energy Conversion and Management 186
(2019) 293-305.
The paper could not be read; this follows the behaviour of the program that its authors publish.
"""

from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.differential import add_difference
from pvlib_lite.optimizers.operators import (
    any_index,
    challenge,
    clip,
    first_generation,
    mean,
    pick,
    redraw_out_of_bounds,
    sort_by_cost,
)
from pvlib_lite.search import Search, budget_left, copy, evaluate


@step
def class_average(average: Array, learners: Array, search: Search) -> float:
    """The mean learner, and its cost, which divides the good from the poor."""
    for j in range(len(average)):
        average[j] = mean(learners[:, j])
    clip(average, search)  # rounding can carry a mean past a bound
    return evaluate(search, average)


@step
def teach(
    trial: Array,
    learners: Array,
    i: int,
    good: bool,
    teacher: Array,
    average: Array,
    rng: Generator,
) -> None:
    if good:
        a = pick(len(learners), rng, i)
        b = pick(len(learners), rng, i, a)
        add_difference(trial, learners[i], rng.random(), teacher, learners[i])
        add_difference(trial, trial, rng.random(), learners[a], learners[b])
    else:
        share, factor = rng.random(), 1 + any_index(2, rng)
        for j in range(len(trial)):
            trial[j] = learners[i, j] + share * (teacher[j] - factor * average[j])


@step
def learn(trial: Array, ranked: Array, i: int, good: bool, rng: Generator) -> None:
    """A good learner follows a better one; a poor one explores along two random differences."""
    size = len(ranked)
    a = any_index(i, rng) if good else pick(size, rng, i)
    b = pick(size, rng, i, a)
    add_difference(trial, ranked[i], rng.random(), ranked[a], ranked[b])
    if not good:
        c = pick(size, rng, i, a, b)
        d = pick(size, rng, i, a, b, c)
        add_difference(trial, trial, rng.random(), ranked[c], ranked[d])


@compiled
def itlbo(search: Search, rng: Generator, size: int = 50) -> None:
    """Improved teaching-learning-based optimization.

    Parameters
    ----------
    size : int, default 50
        The number of learners.
    """
    learners, cost = first_generation(size, search, rng)
    trial, teacher, average = search.lower.copy(), search.lower.copy(), search.lower.copy()
    while budget_left(search):
        for teaching in (True, False):
            sort_by_cost(learners, cost)
            copy(teacher, learners[0])
            average_cost = class_average(average, learners, search)
            for i in range(size):
                if teaching:
                    teach(trial, learners, i, cost[i] <= average_cost, teacher, average, rng)
                else:
                    learn(trial, learners, i, cost[i] <= average_cost, rng)
                redraw_out_of_bounds(trial, search, rng)
                challenge(learners, cost, i, trial, search)
