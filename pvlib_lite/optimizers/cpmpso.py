"""Particle swarm optimization with classified perturbation mutation.

J. Liang, S. Ge, B. Qu, K. Yu, F. Liu, H. Yang and others, Energy Conversion and Management 203
(2020) 112138.
Neither that paper nor its code could be read. Its outline: after each swarm move, personal bests
of high quality get a small perturbation and the others a large one, and walls damp the velocity.
Assumed: high quality is below the mean cost; a good one adds one random difference of personal
bests to itself, a poor one adds two to the leader; a mutant is kept only if better. Of the four
ways to choose those two bases, this comes nearest the published results on RTC France.
"""

import numpy as np
from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.differential import add_difference
from pvlib_lite.optimizers.operators import (
    best_of,
    challenge,
    first_generation,
    keep_better,
    mean,
    pick,
    redraw_out_of_bounds,
)
from pvlib_lite.optimizers.swarm import accelerate, fly
from pvlib_lite.search import Search, budget_left, copy


@step
def perturb(
    mutant: Array, own_best: Array, i: int, good: bool, leader: Array, rng: Generator
) -> None:
    copy(mutant, own_best[i] if good else leader)
    for _ in range(1 if good else 2):
        a = pick(len(own_best), rng, i)
        b = pick(len(own_best), rng, i, a)
        add_difference(mutant, mutant, rng.random(), own_best[a], own_best[b])


@compiled
def cpmpso(
    search: Search, rng: Generator, size: int = 50, pull: float = 1.49445, inertia: float = 0.7298
) -> None:
    """Particle swarm optimization with classified perturbation mutation.

    Parameters
    ----------
    size : int, default 50
        The number of particles.
    pull : float, default 1.49445
        The acceleration coefficients c1 and c2, which are equal.
    inertia : float, default 0.7298
        The inertia weight, which is constant.
    """
    own_best, cost = first_generation(size, search, rng)
    position, velocity, mutant = own_best.copy(), np.zeros_like(own_best), search.lower.copy()
    while budget_left(search):
        leader = own_best[best_of(cost)]
        for i in range(size):
            accelerate(velocity[i], position[i], own_best[i], leader, inertia, pull, True, rng)
            fly(position[i], velocity[i], 1.0, -rng.random(), search)  # a damping wall
        keep_better(own_best, cost, position, search)
        average = mean(cost)
        for i in range(size):
            perturb(mutant, own_best, i, cost[i] < average, search.best, rng)
            redraw_out_of_bounds(mutant, search, rng)
            challenge(own_best, cost, i, mutant, search)
