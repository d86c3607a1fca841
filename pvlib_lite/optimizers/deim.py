"""Differential evolution with integrated mutation: DE, then attraction and repulsion as it settles.

M. M. Abbas and D. H. Muhsen, Journal of Engineering and Sustainable Development 26 (2022).
The results section names best/1 and Eq. 10 shows rand/1 (`from_best` = False).
Assumed: the sigmoid's K (`steepness`), and that Eq. 9 draws its coordinate for each member.
Eqs. 21 and 22 can be read in several ways. By default each member draws its own F and CR, apart.
Each of the two ideas can be turned off alone, with `switch` = 0 or `sigmoid` = False.
"""

import math

from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.elementary import exp
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.differential import add_difference, best_1, binomial_crossover, rand_1
from pvlib_lite.optimizers.operators import (
    any_index,
    best_of,
    first_generation,
    keep_better,
    mean,
    pick,
    redraw_out_of_bounds,
    worst_of,
)
from pvlib_lite.search import Search, budget_left, copy


@step
def add_force(
    donor: Array, population: Array, cost: Array, a: int, other: int, spread: float
) -> None:
    """Eqs. 11 to 14: member a is drawn to a better member, and pushed from a worse one."""
    charge = (cost[a] - cost[other]) / spread
    add_difference(donor, donor, charge, population[other], population[a])


@step
def attract_and_repel(
    donor: Array, population: Array, cost: Array, i: int, spread: float, rng: Generator
) -> None:
    """Eqs. 15 and 16: a random member moves under the forces of two others."""
    a = pick(len(population), rng, i)
    b = pick(len(population), rng, i, a)
    c = pick(len(population), rng, i, a, b)
    copy(donor, population[a])
    if 0 < spread < math.inf:
        add_force(donor, population, cost, a, b, spread)
        add_force(donor, population, cost, a, c, spread)


@step
def rate_at(omega: float, steepness: float) -> float:
    """Eq. 22: a sigmoid that rises from 0.5 to 1."""
    return 0.5 * (1 / (1 + exp(-steepness * omega)) + 1)


@step
def sigmoid_rate(change: float, steepness: float, rng: Generator) -> float:
    """Eqs. 21 and 22. The best cost never rises, so as printed this never exceeds 0.75."""
    omega = change * rng.random()
    return rate_at(omega, steepness) if omega else 0.75  # most generations change nothing


@step
def deviations(out: Array, population: Array) -> None:
    """Each parameter's standard deviation over the population."""
    for j in range(len(out)):
        centre, squares = mean(population[:, j]), 0.0
        for i in range(len(population)):
            squares += (population[i, j] - centre) ** 2
        out[j] = math.sqrt(squares / len(population))


@compiled
def deim(
    search: Search,
    rng: Generator,
    size: int = 70,
    switch: float = 0.28,
    steepness: float = 12.0,
    from_best: bool = True,
    per_generation: bool = False,
    one_draw: bool = False,
    unsigned: bool = False,
    sigmoid: bool = True,
    scale: float = 0.75,
    crossover_rate: float = 0.75,
) -> None:
    """Differential evolution with integrated mutation.

    Parameters
    ----------
    size : int, default 70
        The number of members in the population.
    switch : float, default 0.28
        Attraction and repulsion take over once a parameter's standard deviation is below this share
        of its first value (Eq. 9). 0 turns them off.
    steepness : float, default 12.0
        K, the steepness of the sigmoid that gives F and CR (Eq. 22).
    from_best : bool, default True
        Mutate the best member (best/1), and not a random one (rand/1).
    per_generation : bool, default False
        Draw F and CR once for the whole generation, and not for each member.
    one_draw : bool, default False
        Use one random number for both, so that F = CR.
    unsigned : bool, default False
        Take the size of the change in Eq. 21. F and CR then lie above 0.75, and not below.
    sigmoid : bool, default True
        Take F and CR from the sigmoid. False holds them at `scale` and `crossover_rate`.
    scale : float, default 0.75
        The scale factor F, used only without `sigmoid`.
    crossover_rate : float, default 0.75
        The crossover rate CR, used only without `sigmoid`.
    """
    population, cost = first_generation(size, search, rng)
    trials, previous = population.copy(), cost[best_of(cost)]
    at_first, now = search.lower.copy(), search.lower.copy()
    deviations(at_first, population)
    while budget_left(search):
        best = best_of(cost)
        change = cost[best] - previous if cost[best] < previous < math.inf else 0.0
        change = abs(change) if unsigned else change
        previous, spread = cost[best], cost[worst_of(cost)] - cost[best]
        deviations(now, population)
        for i in range(size):
            if sigmoid and (i == 0 or not per_generation):
                scale = sigmoid_rate(change, steepness, rng)
                crossover_rate = scale if one_draw else sigmoid_rate(change, steepness, rng)
            j = any_index(len(now), rng)
            if now[j] < switch * at_first[j]:  # Eq. 9
                attract_and_repel(trials[i], population, cost, i, spread, rng)
            elif from_best:
                best_1(trials[i], population, i, best, scale, rng)
            else:
                rand_1(trials[i], population, i, scale, rng)
            binomial_crossover(trials[i], population[i], crossover_rate, rng)
            redraw_out_of_bounds(trials[i], search, rng)  # Eq. 18
        keep_better(population, cost, trials, search)
