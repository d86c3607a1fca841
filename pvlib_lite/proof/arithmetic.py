"""exp and a little linear algebra, with the same last digit on every CPU.

NumPy and SciPy choose their routines by CPU, and a search magnifies the difference.
"""

import math

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled, step

NEGLIGIBLE = 1e-14  # of a unit vector
FAINTEST_PULL = 1e-16  # that still frees a variable, relative to what is left of the target
# ln 2 in two parts. The head has so few bits that its multiples are exact.
LN2_HEAD, LN2_TAIL = 45426 / 2**16, 1.4286068203094173e-06
TAYLOR = tuple(1 / math.factorial(power) for power in range(13, -1, -1))


@compiled
def exp(x: float) -> float:
    """e**x as 2**k * e**r, to within four roundings. The kernels' exp gives up digits for speed."""
    if not -709 < x < 709:
        return 0.0 if x < 0 else x * math.inf
    k = math.floor(x / (LN2_HEAD + LN2_TAIL) + 0.5)
    r, series = x - k * LN2_HEAD - k * LN2_TAIL, 0.0
    for coefficient in TAYLOR:
        series = series * r + coefficient
    return math.ldexp(series, k)


@compiled
def exp_each(values: Array) -> Array:
    result = np.empty(len(values))
    for i in range(len(values)):
        result[i] = exp(values[i])
    return result


@step
def dot(a: Array, b: Array) -> float:
    result = 0.0
    for i in range(len(a)):
        result += a[i] * b[i]
    return result


@step
def subtract(vector: Array, amount: float, direction: Array) -> None:
    for i in range(len(vector)):
        vector[i] -= amount * direction[i]


@compiled
def product(left: Array, right: Array) -> Array:
    """The product of two matrices, always summed in the same order."""
    result = np.zeros((left.shape[0], right.shape[1]))
    for i in range(left.shape[0]):
        for k in range(left.shape[1]):
            subtract(result[i], -left[i, k], right[k])
    return result


@step
def project_out(vector: Array, basis: Array, count: int, amounts: Array) -> None:
    """Take the first `count` basis vectors out of `vector`, and note how much of each."""
    for k in range(count):
        amounts[k] = 0.0
    for _ in range(2):  # the second pass removes the first one's rounding error
        for k in range(count):
            amount = dot(basis[k], vector)
            subtract(vector, amount, basis[k])
            amounts[k] += amount


@compiled
def orthonormal_basis(rows: Array, shortest: float) -> Array:
    """Perpendicular unit vectors whose span leaves less than `shortest` of any row.

    This is Gram-Schmidt, taking the longest remainder first. It overwrites `rows`.
    """
    count, length = rows.shape
    basis, amounts = np.empty((min(count, length), length)), np.empty(count)
    for size in range(len(basis)):
        chosen, longest = -1, shortest * shortest
        for j in range(count):
            square = dot(rows[j], rows[j])
            if square > longest:
                chosen, longest = j, square
        if chosen < 0:
            return basis[:size]
        project_out(rows[chosen], basis, size, amounts)
        norm = math.sqrt(dot(rows[chosen], rows[chosen]))
        for i in range(length):
            basis[size, i] = rows[chosen, i] / norm
        for j in range(count):
            subtract(rows[j], dot(rows[j], basis[size]), basis[size])
    return basis


@compiled
def bounded_least_squares(
    columns: Array, target: Array, low: Array, high: Array
) -> tuple[Array, Array]:
    """The x in [low, high] that brings Σ x[j] columns[j] nearest to `target`, and what is left.

    An active-set method: free the variable that helps most, then move the free ones towards
    their least-squares values, and hold any that meets a bound on the way. It takes any number
    of columns, however dependent, which the quicker solver in fitting/ does not.
    """
    count, length = columns.shape
    x, scale, held = np.empty(count), np.empty(count), np.empty(count)
    left, trial, move = np.empty(length), np.empty(length), np.empty(length)
    for i in range(length):  # loops compile sooner than NumPy's `copy` and `ones`
        left[i] = target[i]
    rank = min(count, length)  # the most variables that can be free at once
    basis, triangle = np.empty((rank, length)), np.empty((rank, rank))
    free, size = np.empty(rank, np.int64), 0
    for j in range(count):
        x[j] = min(max(0.0, low[j]), high[j])
        subtract(left, x[j], columns[j])
        scale[j], held[j] = 1e-300, 1.0
        for i in range(length):
            scale[j] = max(scale[j], abs(columns[j, i]))

    for _ in range(100 + 3 * count):
        chosen, steepest = -1, FAINTEST_PULL * math.sqrt(dot(left, left))
        for j in range(count):
            pull = held[j] * dot(columns[j], left) / scale[j]
            can_move = x[j] < high[j] if pull > 0 else x[j] > low[j]
            if can_move and abs(pull) > steepest:
                chosen, steepest = j, abs(pull)
        if chosen < 0 or size == rank:
            break
        free[size] = chosen
        held[chosen] = 0.0
        factored = size
        size += 1

        while True:
            for k in range(factored, size):  # Gram-Schmidt, from the first column that changed
                for i in range(length):
                    basis[k, i] = columns[free[k], i] / scale[free[k]]
                project_out(basis[k], basis, k, triangle[k])
                triangle[k, k] = math.sqrt(dot(basis[k], basis[k]))
                for i in range(length):
                    basis[k, i] /= triangle[k, k]
            if size and not triangle[size - 1, size - 1] > NEGLIGIBLE:
                size -= 1  # the newcomer adds nothing, and is not asked again
            for i in range(length):
                trial[i] = left[i]
            project_out(trial, basis, size, move)

            share, blocked = 1.0, -1
            for k in range(size - 1, -1, -1):
                j = free[k]
                move[k] /= triangle[k, k]
                subtract(move[:k], move[k], triangle[k])
                move[k] /= scale[j]
                room = (high[j] if move[k] > 0 else low[j]) - x[j]
                if abs(room) < share * abs(move[k]):
                    share, blocked = abs(room / move[k]), k
            for k in range(size):
                j = free[k]
                x[j] = min(max(x[j] + share * move[k], low[j]), high[j])
            for i in range(length):
                left[i] = share * trial[i] + (1 - share) * left[i]
            if blocked < 0:
                break
            j = free[blocked]
            x[j] = high[j] if move[blocked] > 0 else low[j]
            held[j] = 0.0 if j == chosen and share == 0 else 1.0  # lest it come straight back
            size, factored = size - 1, blocked
            for k in range(blocked, size):
                free[k] = free[k + 1]
    return x, left
