"""Particle swarm optimization with an inertia weight that falls in a straight line.

J. Kennedy and R. Eberhart, Proceedings of ICNN (1995); Y. Shi and R. Eberhart, Evolutionary
Programming VII (1998) 591-600. The defaults are those of Ishaque et al. 2011.
Assumed: the velocity limit is a share of each range, and particles start at rest and stop at
a wall.
"""

import numpy as np
from numpy.random import Generator

from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.operators import best_of, first_generation, keep_better
from pvlib_lite.optimizers.swarm import accelerate, fly
from pvlib_lite.search import Search, budget_left, progress


@step
def linear_inertia(spent: float, first: float = 0.9, last: float = 0.4) -> float:
    return first - (first - last) * spent


@compiled
def pso(
    search: Search,
    rng: Generator,
    size: int = 70,
    pull: float = 2.0,
    speed_limit: float = 0.5,
    per_coordinate: bool = True,
    bounce: bool = False,
    first_inertia: float = 0.9,
    last_inertia: float = 0.4,
    own_weight: float = 1.0,
) -> None:
    """Particle swarm optimization.

    Parameters
    ----------
    size : int, default 70
        The number of particles.
    pull : float, default 2.0
        The acceleration coefficient c2, which draws a particle towards the swarm's best position.
    speed_limit : float, default 0.5
        The velocity limit, as a share of each parameter's range.
    per_coordinate : bool, default True
        Draw r1 and r2 for each coordinate, and not once for each particle.
    bounce : bool, default False
        Reverse a particle's velocity when it stops at a bound.
    first_inertia : float, default 0.9
        The inertia weight at the start.
    last_inertia : float, default 0.4
        The inertia weight when the budget is spent. Make the two equal for a constant one.
    own_weight : float, default 1.0
        c1 / c2, where c1 draws a particle towards its own best position.
    """
    own_best, cost = first_generation(size, search, rng)
    position, velocity = own_best.copy(), np.zeros_like(own_best)
    while budget_left(search):
        leader = own_best[best_of(cost)]
        inertia = linear_inertia(progress(search), first_inertia, last_inertia)
        for i in range(size):
            x, v = position[i], velocity[i]
            accelerate(v, x, own_best[i], leader, inertia, pull, per_coordinate, rng, own_weight)
            fly(x, v, speed_limit, -1.0 if bounce else 1.0, search)
        keep_better(own_best, cost, position, search)
