"""Linear least squares in seven unknowns: within bounds, and with its covariance.

A system is eight rows: the residuals' derivative by each unknown, then the residuals. LAPACK
would cost more to call than these take to run, and its last digits vary with the CPU.
"""

import math

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import kernel, step
from pvlib_lite.engine.lanes import WIDTH, fma, load, scratch, spread, store, total

UNKNOWNS = 7


@step
def dot(a: Array, b: Array) -> float:
    products = spread(0.0)
    for j in range(0, len(a), WIDTH):
        products = fma(load(a, j), load(b, j), products)
    return total(products)


@step
def assign(target: Array, source: Array, factor: float) -> None:
    for j in range(0, len(target), WIDTH):
        store(target, j, load(source, j) * factor)


@step
def add(target: Array, source: Array, factor: float) -> None:
    for j in range(0, len(target), WIDTH):
        store(target, j, fma(load(source, j), factor, load(target, j)))


@step
def orthonormalise(system: Array, free: Array, triangle: Array) -> None:
    """Gram-Schmidt in place. triangle[j] gets the old row j in terms of the new rows.

    A row whose `free` is 0, or that adds nothing to those before it, gets 0 on the diagonal.
    """
    for j in range(UNKNOWNS + 1):
        store(triangle[j], 0, spread(0.0))
        if j == UNKNOWNS or free[j]:
            before = dot(system[j], system[j])
            for k in range(j):
                if triangle[k, k] > 0:
                    triangle[j, k] = dot(system[j], system[k])
                    add(system[j], system[k], -triangle[j, k])
            after = dot(system[j], system[j])
            if after > 1e-26 * before:
                triangle[j, j] = math.sqrt(after)
                assign(system[j], system[j], 1 / triangle[j, j])


@step
def back_substitute(triangle: Array, vector: Array) -> None:
    """Turn a vector in terms of the orthonormal rows into one in terms of the old rows."""
    for j in range(UNKNOWNS - 1, -1, -1):
        vector[j] = vector[j] / triangle[j, j] if triangle[j, j] > 0 else 0.0
        for k in range(j):
            vector[k] -= triangle[j, k] * vector[j]


@kernel
def least_squares(system: Array, x: Array, lower: Array, upper: Array) -> float:
    """Move x to the least sum of squares within bounds, and return how far that sum falls.

    This is the active-set method: walk towards the optimum of the free unknowns, hold one that
    meets a bound, and release one that pulls away from its bound. It overwrites the system.
    """
    small, work, triangle, free = scratch(), scratch(), scratch(), scratch()[0]
    for j in range(UNKNOWNS):
        free[j] = lower[j] < upper[j]
    orthonormalise(system, free, small)  # the same problem, with eight residuals
    residuals, excess = small[UNKNOWNS], triangle[UNKNOWNS]
    residuals[UNKNOWNS] = 0.0  # the part that no unknown can change
    before = dot(residuals, residuals)
    for _ in range(3 * UNKNOWNS):
        for j in range(WIDTH):
            assign(work[j], small[j], 1.0)
        orthonormalise(work, free, triangle)
        back_substitute(triangle, excess)
        share, blocked, wall = 1.0, -1, 0.0
        for j in range(UNKNOWNS):
            bound = lower[j] if excess[j] > 0 else upper[j]
            if excess[j] != 0 and (x[j] - bound) / excess[j] < share:
                share, blocked, wall = (x[j] - bound) / excess[j], j, bound
        for j in range(UNKNOWNS):
            x[j] = min(max(x[j] - share * excess[j], lower[j]), upper[j])
            add(residuals, small[j], -share * excess[j])
        if blocked >= 0:
            x[blocked], free[blocked] = wall, False
            continue
        for j in range(UNKNOWNS):
            uphill = dot(small[j], residuals)
            pulls_up = uphill < 0 and x[j] < upper[j]
            pulls_down = uphill > 0 and x[j] > lower[j]
            if not free[j] and (pulls_up or pulls_down):
                free[j] = True
                break
        else:
            break
    return before - dot(residuals, residuals)


@kernel
def covariance(system: Array, free: Array, noise: Array, result: Array) -> None:
    """The unknowns' covariance, given each residual's standard deviation. Overwrites the system."""
    triangle = scratch()
    orthonormalise(system, free, triangle)
    # Back-substitution turns row j into how far each point's noise moves unknown j.
    for j in range(UNKNOWNS - 1, -1, -1):
        row, diagonal = system[j], triangle[j, j]
        assign(row, row, 1 / diagonal if diagonal > 0 else 0.0)
        for k in range(j):
            add(system[k], row, -triangle[j, k])
        for point in range(0, len(row), WIDTH):
            store(row, point, load(row, point) * load(noise, point))
        for k in range(j, UNKNOWNS):
            result[j, k] = result[k, j] = dot(row, system[k])
        if free[j] and diagonal == 0:
            result[j, j] = math.inf
