"""The improved marine predators algorithm: MPA with a population improvement strategy.

M. Abdel-Basset, D. El-Shahat, R. K. Chakrabortty and M. Ryan, Energy Conversion and Management
227 (2021) 113491, Algorithm 2.
Lines 24 to 30 are read as one trial for each coordinate, each starting afresh from the member.
Assumed: the vector that line 22 creates is a copy of the member. `reset_trial`, `levy_factor` and
`most_leap` can follow the print instead, and `whole_vector` is another reading of it.
An iteration's cost in evaluations varies, so the phases follow `iterations` if it is set, and the
budget otherwise. The run ends with whichever is used up first.
"""

from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.mpa import iterate
from pvlib_lite.optimizers.operators import (
    any_index,
    anywhere,
    challenge,
    first_generation,
    mean,
    sort_by_cost,
)
from pvlib_lite.search import Search, budget_left, copy, progress


def most_evaluations(size: int, iterations: int, dimensions: int) -> int:
    """A budget that so many iterations cannot exceed."""
    return size * (1 + (dimensions + 2) * iterations)


@step
def improve(
    prey: Array,
    cost: Array,
    trial: Array,
    mutation_rate: float,
    whole_vector: bool,
    search: Search,
    rng: Generator,
    reset_trial: bool = True,
) -> None:
    """Good members try one random coordinate; the rest try midpoints of the best and a good one."""
    sort_by_cost(prey, cost)
    average = mean(cost)  # Eq. 29
    for i in range(len(prey)):
        if cost[i] < average:
            if rng.random() < mutation_rate:
                j = any_index(len(trial), rng)
                copy(trial, prey[i])
                trial[j] = anywhere(j, search, rng)
                challenge(prey, cost, i, trial, search)
            continue
        good = any_index(len(prey) // 2, rng)
        for j in range(len(trial)):
            if j == 0 or (reset_trial and not whole_vector):
                copy(trial, prey[i])
            trial[j] = (prey[0, j] + prey[good, j]) / 2  # Eq. 30
            if not whole_vector or j == len(trial) - 1:
                challenge(prey, cost, i, trial, search)
        sort_by_cost(prey, cost)
        average = mean(cost)


@compiled
def impa(
    search: Search,
    rng: Generator,
    size: int = 20,
    fads: float = 0.2,
    stride: float = 0.5,
    mutation_rate: float = 0.5,
    iterations: int = 0,
    whole_vector: bool = False,
    reset_trial: bool = True,
    levy_factor: bool = False,
    most_leap: bool = False,
) -> None:
    """The improved marine predators algorithm.

    Parameters
    ----------
    size : int, default 20
        The number of prey.
    fads : float, default 0.2
        FADs, the chance of a random leap in Eq. 25.
    stride : float, default 0.5
        P, the constant that multiplies each Brownian or Lévy step.
    mutation_rate : float, default 0.5
        The chance that a member which is better than the mean tries one random coordinate.
    iterations : int, default 0
        Stop after so many iterations, which the three phases then divide. With 0 they divide the
        budget.
    whole_vector : bool, default False
        Move all coordinates at once, as Eq. 30 alone suggests, and make one trial.
    reset_trial : bool, default True
        Start each coordinate's trial afresh from the member. False follows the print, which never
        undoes a coordinate that failed.
    levy_factor : bool, default False
        As Eq. 15 is printed, multiply its step by the Lévy draw again, and not by a uniform draw.
    most_leap : bool, default False
        As the text under Eq. 25 has it, let a coordinate leap with the chance 1 - FADs.
    """
    prey, cost = first_generation(size, search, rng)
    trial, done = search.lower.copy(), 0
    while budget_left(search) and not 0 < iterations <= done:
        time = done / iterations if iterations else progress(search)
        improve(prey, cost, trial, mutation_rate, whole_vector, search, rng, reset_trial)
        iterate(prey, cost, time, fads, stride, search, rng, levy_factor, most_leap)
        done += 1
