"""Particle swarm optimization with a double-exponential inertia weight.

A. T. Kiani, M. F. Nadeem, A. Ahmed, I. Khan, R. M. Elavarasan and N. Das, Energies 13 (2020) 4037.
The paper leaves open c1 and c2, how r1 and r2 are drawn, the velocity limit and what happens at a
bound, so each is a setting. Eq. 12 is read as exp(-exp(-R)). Eq. 13 gives all particles one R, yet
the text computes it for each (`by_distance`).
"""

import math

import numpy as np
from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.elementary import exp
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.operators import best_of, first_generation, keep_better
from pvlib_lite.optimizers.swarm import accelerate, fly
from pvlib_lite.search import Search, budget_left, progress


@step
def double_exponential(spent: float, distance: float = 1.0) -> float:
    """Eqs. 12 and 13: from 0.69 down to 0.37 at a distance of 1."""
    return exp(-exp(-distance * (1 - spent)))


@step
def distance_between(a: Array, b: Array) -> float:
    squares = 0.0
    for j in range(len(a)):
        squares += (a[j] - b[j]) ** 2
    return math.sqrt(squares)


@compiled
def dediwpso(
    search: Search,
    rng: Generator,
    size: int = 100,
    pull: float = 2.0,
    speed_limit: float = 0.2,
    per_coordinate: bool = False,
    bounce: bool = True,
    own_weight: float = 1.0,
    by_distance: bool = False,
) -> None:
    """Particle swarm optimization with a double-exponential inertia weight.

    Parameters
    ----------
    size : int, default 100
        The number of particles.
    pull : float, default 2.0
        The acceleration coefficient c2, which draws a particle towards the swarm's best position.
    speed_limit : float, default 0.2
        The velocity limit, as a share of each parameter's range.
    per_coordinate : bool, default False
        Draw r1 and r2 for each coordinate, and not once for each particle.
    bounce : bool, default True
        Reverse a particle's velocity when it stops at a bound.
    own_weight : float, default 1.0
        c1 / c2, where c1 draws a particle towards its own best position.
    by_distance : bool, default False
        Give each particle its own R: that of Eq. 13, times the distance from its best position to
        the swarm's.
    """
    own_best, cost = first_generation(size, search, rng)
    position, velocity, inertia = own_best.copy(), np.zeros_like(own_best), np.full(size, 0.8)
    while budget_left(search):
        leader = own_best[best_of(cost)]
        for i in range(size):
            x, v, own, w = position[i], velocity[i], own_best[i], inertia[i]
            accelerate(v, x, own, leader, w, pull, per_coordinate, rng, own_weight)  # Eq. 10
            fly(x, v, speed_limit, -1.0 if bounce else 1.0, search)  # Eq. 11
        keep_better(own_best, cost, position, search)
        inertia[:] = double_exponential(progress(search), 1.0)
        if by_distance:
            for i in range(size):
                distance = distance_between(own_best[i], search.best)
                inertia[i] = double_exponential(progress(search), distance)
