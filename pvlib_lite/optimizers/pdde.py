"""Population dynamic differential evolution: DE/rand/2/bin that sheds its worst members.

A. Hiendro, I. Yusuf, F. Husin and K. H. Khwee, International Journal of Electrical and Computer
Engineering 12 (2022) 4538-4548.
Assumed, as the paper is silent: F, CR, and that a coordinate out of bounds is redrawn.
Eq. 7 can be read in two ways (`recursive`).
"""

from numpy.random import Generator

from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.differential import binomial_crossover, rand_2
from pvlib_lite.optimizers.operators import (
    first_generation,
    keep_better,
    redraw_out_of_bounds,
    sort_by_cost,
)
from pvlib_lite.search import Search, budget_left, progress

SMALLEST = 5  # rand/2 draws five members


@step
def next_size(size: int, spent: float) -> int:
    """Eq. 7. It stays at the smallest size once the whole budget is spent."""
    return int(size + (SMALLEST - size) * min(spent, 1.0) + 0.5)


@compiled
def pdde(
    search: Search,
    rng: Generator,
    size: int = 100,
    scale: float = 0.8,
    crossover_rate: float = 0.9,
    recursive: bool = True,
    shrink: bool = True,
) -> None:
    """Population dynamic differential evolution.

    Parameters
    ----------
    size : int, default 100
        The number of members at first.
    scale : float, default 0.8
        The scale factor F, which multiplies each difference of two members.
    crossover_rate : float, default 0.9
        CR, the chance that a trial takes each coordinate from the mutant.
    recursive : bool, default True
        Apply Eq. 7 to the present size, as it is printed. Applied to the first size, it gives a
        straight line.
    shrink : bool, default True
        Drop the worst members as the budget is spent. False keeps the first size throughout.
    """
    population, cost = first_generation(size, search, rng)
    trials = population.copy()
    while budget_left(search):
        for i in range(len(population)):
            rand_2(trials[i], population, i, scale, rng)
            binomial_crossover(trials[i], population[i], crossover_rate, rng)
            redraw_out_of_bounds(trials[i], search, rng)
        keep_better(population, cost, trials, search)
        survivors = next_size(len(population) if recursive else size, progress(search))
        if shrink and survivors < len(population):
            sort_by_cost(population, cost)
            population, cost = population[:survivors], cost[:survivors]
