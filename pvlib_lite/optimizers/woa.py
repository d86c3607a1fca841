"""The whale optimization algorithm: encircle the leader, follow a stranger, or spiral in.

S. Mirjalili and A. Lewis, Advances in Engineering Software 95 (2016) 51-67; applied to diode
models by Elazab et al., IET Renewable Power Generation 12 (2018) 1755-1761.
Neither paper could be read; this follows the behaviour of Mirjalili's widely copied program: A, C
and l are drawn once for each whale, a stranger for each coordinate, and the bounds clip.
In that program a whale keeps every move (`greedy` = False).
Its mean implicit RMSE on RTC France, over 30 runs at the budget of Abdel-Basset et al. 2021, is
then 1.1e-2 A, ten times theirs. With `greedy` it is about 1.3e-3 A, so they may have run that form.
"""

from numpy.random import Generator

from pvlib_lite.curve import Array
from pvlib_lite.engine.elementary import cos_of_turns, exp
from pvlib_lite.engine.jit import compiled, step
from pvlib_lite.optimizers.operators import any_index, challenge, clip, first_generation
from pvlib_lite.search import Search, budget_left, copy, evaluate_all, progress


@step
def encircle(whale: Array, pod: Array, leader: Array, a: float, c: float, rng: Generator) -> None:
    """Close in on the leader, or, when |A| ≥ 1, move about strangers."""
    for j in range(len(whale)):
        target = leader[j] if abs(a) < 1 else pod[any_index(len(pod), rng), j]
        whale[j] = target - a * abs(c * target - whale[j])


@step
def spiral(whale: Array, leader: Array, turn: float, tightness: float) -> None:
    radius = exp(tightness * turn) * cos_of_turns(turn)
    for j in range(len(whale)):
        whale[j] = leader[j] + radius * abs(leader[j] - whale[j])


@compiled
def woa(
    search: Search, rng: Generator, size: int = 50, tightness: float = 1.0, greedy: bool = False
) -> None:
    """The whale optimization algorithm.

    Parameters
    ----------
    size : int, default 50
        The number of whales.
    tightness : float, default 1.0
        b, the constant that shapes the logarithmic spiral.
    greedy : bool, default False
        Evaluate each move at once, and keep it only if it is better.
    """
    whales, cost = first_generation(size, search, rng)
    trial = search.lower.copy()
    while budget_left(search):
        spent = progress(search)
        for i in range(size):
            copy(trial, whales[i])
            if rng.random() < 0.5:
                a = 2 * (1 - spent) * (2 * rng.random() - 1)
                encircle(trial, whales, search.best, a, 2 * rng.random(), rng)
            else:
                spiral(trial, search.best, 1 - (2 + spent) * rng.random(), tightness)
            clip(trial, search)
            if greedy:
                challenge(whales, cost, i, trial, search)
            else:
                copy(whales[i], trial)
        if not greedy:
            evaluate_all(search, whales, cost)
