"""Penalty-based differential evolution: DE/best/1/bin that throws strays back inside (Eq. 16).

K. Ishaque, Z. Salam, H. Taheri and A. Shamsudin, Solar Energy 85 (2011) 1768-1779.
Section 5 names best/1 and Eq. 11 shows rand/1 (`from_best` = False).
Assumed: Eq. 16 is repeated if one throw falls short of the bounds.
"""

from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.differential import best_1, binomial_crossover, rand_1
from pvlib_lite.optimizers.operators import best_of, first_generation, keep_better
from pvlib_lite.search import Search, budget_left


@step
def penalize(x: Array, search: Search, rng: Generator) -> None:
    """Eq. 16: move a stray coordinate back by a random share of its range."""
    for j in range(len(x)):
        low, high = search.lower[j], search.upper[j]
        while x[j] > high:
            x[j] -= rng.random() * (high - low)
        while x[j] < low:
            x[j] += rng.random() * (high - low)


@compiled
def pde(
    search: Search,
    rng: Generator,
    size: int = 70,
    scale: float = 0.8,
    crossover_rate: float = 1.0,
    from_best: bool = True,
) -> None:
    """Penalty-based differential evolution.

    Parameters
    ----------
    size : int, default 70
        The number of members in the population.
    scale : float, default 0.8
        The scale factor F, which multiplies each difference of two members.
    crossover_rate : float, default 1.0
        CR, the chance that a trial takes each coordinate from the mutant.
    from_best : bool, default True
        Mutate the best member (best/1), and not a random one (rand/1).
    """
    population, cost = first_generation(size, search, rng)
    trials = population.copy()
    while budget_left(search):
        best = best_of(cost)
        for i in range(size):
            if from_best:
                best_1(trials[i], population, i, best, scale, rng)
            else:
                rand_1(trials[i], population, i, scale, rng)
            binomial_crossover(trials[i], population[i], crossover_rate, rng)
            penalize(trials[i], search, rng)
        keep_better(population, cost, trials, search)
