"""Differential evolution, DE/rand/1/bin, or DE/best/1/bin with `from_best`.

R. Storn and K. Price, Journal of Global Optimization 11 (1997) 341-359.
Assumed: a coordinate that leaves its bounds is redrawn within them.
"""

from numpy.random import Generator

from pvlib_lite.engine.jit import compiled
from pvlib_lite.optimizers.differential import best_1, binomial_crossover, rand_1
from pvlib_lite.optimizers.operators import (
    best_of,
    first_generation,
    keep_better,
    redraw_out_of_bounds,
)
from pvlib_lite.search import Search, budget_left


@compiled
def de(
    search: Search,
    rng: Generator,
    size: int = 100,
    scale: float = 0.7,
    crossover_rate: float = 0.9,
    from_best: bool = False,
) -> None:
    """Differential evolution, which resamples a value that is out of bounds.

    Parameters
    ----------
    size : int, default 100
        The number of members in the population.
    scale : float, default 0.7
        The scale factor F, which multiplies each difference of two members.
    crossover_rate : float, default 0.9
        CR, the chance that a trial takes each coordinate from the mutant.
    from_best : bool, default False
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
            redraw_out_of_bounds(trials[i], search, rng)
        keep_better(population, cost, trials, search)
