"""The marine predators algorithm: Brownian and Lévy moves in three phases, and random jumps.

A. Faramarzi, M. Heidarinejad, S. Mirjalili and A. H. Gandomi, Expert Systems with Applications
152 (2020) 113377, checked against the authors' program. Equation numbers are Abdel-Basset et
al.'s (2021); where their print differs from the original, this follows the original.
Two settings, `levy_factor` and `most_leap`, follow their print instead.
"""

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from pvlib_lite.curve import Array
from pvlib_lite.engine.elementary import exp, log, normal, power
from pvlib_lite.engine.jit import compiled, kernel, shared, step
from pvlib_lite.optimizers.differential import add_difference
from pvlib_lite.optimizers.operators import (
    any_index,
    anywhere,
    best_of,
    clip,
    first_generation,
    keep_better,
)
from pvlib_lite.search import Search, budget_left, copy, progress

LEVY_SCALE = 0.696574502558  # Mantegna's σ for a Lévy index of 1.5 (Eq. 18)


@kernel
def brownian_steps(steps: Array, rng: Generator) -> None:
    """Eq. 14."""
    for k in range(len(steps)):
        steps[k] = normal(rng)


@kernel
def levy_steps(steps: Array, rng: Generator) -> None:
    """Eq. 17: mostly tiny, now and then huge."""
    brownian_steps(steps, rng)
    # |step| ** (-2/3) is quickest in two short loops without draws, which treat several at once.
    for k in range(len(steps)):
        steps[k] = log(abs(steps[k]))
    for k in range(len(steps)):
        steps[k] = 0.05 * LEVY_SCALE * exp(-2 / 3 * steps[k])
    for k in range(len(steps)):
        steps[k] *= normal(rng)


@compiled
def levy(rng: Generator) -> float:
    """One Lévy step."""
    steps = np.empty(1)
    levy_steps(steps, rng)
    return steps[0]


@step
def phase(time: float) -> int:
    """1, 2 or 3: which third of the run it is, as time goes from 0 to 1."""
    return 1 if time < 1 / 3 else 2 if time < 2 / 3 else 3


@kernel
def fading(time: float) -> float:
    """CF, Eq. 22: from 1 down to 0."""
    return power(1 - time, 2 * time)


@compiled
def hunt(
    moved: Array,
    prey: Array,
    elite: Array,
    time: float,
    stride: float,
    rng: Generator,
    levy_factor: bool = False,
) -> None:
    """Prey roam in the first third of the run, predators close in in the last, and both between."""
    size, dimensions = prey.shape
    roaming = (size, size // 2, 0)[phase(time) - 1]  # how many, counted from the first
    flying = (0, size // 2, size)[phase(time) - 1]  # how many take Lévy steps
    steps, reach = np.empty(size * dimensions), stride * fading(time)
    levy_steps(steps[: flying * dimensions], rng)
    brownian_steps(steps[flying * dimensions :], rng)
    for i in range(size):
        for j in range(dimensions):
            r = steps[i * dimensions + j]
            if i < roaming:  # Eqs. 12 and 15
                factor = r if levy_factor and i < flying else rng.random()
                moved[i, j] = prey[i, j] + stride * factor * r * (elite[j] - r * prey[i, j])
            else:  # Eqs. 20 and 23
                moved[i, j] = elite[j] + reach * r * (r * elite[j] - prey[i, j])


@compiled
def random_order(size: int, rng: Generator) -> NDArray[np.int64]:
    order = np.arange(size)
    for i in range(size - 1, 0, -1):
        other = any_index(i + 1, rng)
        order[i], order[other] = order[other], order[i]
    return order


@shared
def jump(
    moved: Array,
    prey: Array,
    time: float,
    fads: float,
    most_leap: bool,
    search: Search,
    rng: Generator,
) -> None:
    """Eq. 25: now and then some coordinates leap; otherwise each prey adds a random difference."""
    if moved.shape != prey.shape or prey.shape[1] != len(search.lower):
        raise ValueError("jump needs a row for each prey, and a column for each parameter")
    if rng.random() < fads:
        reach = fading(time)
        for i in range(len(prey)):
            copy(moved[i], prey[i])
            for j in range(prey.shape[1]):
                if (rng.random() < fads) != most_leap:
                    moved[i, j] += reach * anywhere(j, search, rng)
    else:
        r, a, b = rng.random(), random_order(len(prey), rng), random_order(len(prey), rng)
        for i in range(len(prey)):
            add_difference(moved[i], prey[i], fads * (1 - r) + r, prey[a[i]], prey[b[i]])


@step
def remember(prey: Array, cost: Array, moved: Array, search: Search) -> None:
    """The marine memory: a prey returns to its old place unless the new one is better."""
    for i in range(len(prey)):
        clip(moved[i], search)
    keep_better(prey, cost, moved, search)


@compiled
def iterate(
    prey: Array,
    cost: Array,
    time: float,
    fads: float,
    stride: float,
    search: Search,
    rng: Generator,
    levy_factor: bool = False,
    most_leap: bool = False,
) -> None:
    moved = np.empty_like(prey)
    hunt(moved, prey, prey[best_of(cost)], time, stride, rng, levy_factor)
    remember(prey, cost, moved, search)
    jump(moved, prey, time, fads, most_leap, search, rng)
    remember(prey, cost, moved, search)


@compiled
def mpa(
    search: Search,
    rng: Generator,
    size: int = 20,
    fads: float = 0.2,
    stride: float = 0.5,
    levy_factor: bool = False,
    most_leap: bool = False,
) -> None:
    """The marine predators algorithm.

    Parameters
    ----------
    size : int, default 20
        The number of prey.
    fads : float, default 0.2
        FADs, the chance of a random leap in Eq. 25.
    stride : float, default 0.5
        P, the constant that multiplies each Brownian or Lévy step.
    levy_factor : bool, default False
        As Eq. 15 is printed, multiply its step by the Lévy draw again, and not by a uniform draw.
    most_leap : bool, default False
        As the text under Eq. 25 has it, let a coordinate leap with the chance 1 - FADs.
    """
    prey, cost = first_generation(size, search, rng)
    while budget_left(search):
        iterate(prey, cost, progress(search), fads, stride, search, rng, levy_factor, most_leap)
