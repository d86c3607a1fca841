"""The generator that is written into compiled code draws just what NumPy's does."""

import numpy as np
import pytest

import pvlib_lite as pv
from pvlib_lite.engine.jit import compiled
from pvlib_lite.engine.tuned.stream import Stream
from pvlib_lite.search import start_search


def draws(rng):
    found = np.empty((5000, 3))
    for row in found:
        row[0], row[1], row[2] = rng.random(), rng.integers(0, 9), rng.normal()
    return found, rng.random(3), rng.permutation(9)


compiled_draws = compiled(draws)


@pytest.mark.parametrize("seed", [0, 1, 2**63])
def test_the_draws_and_the_state_are_numpys(seed):
    ours, theirs = Stream(np.random.SFC64([seed])), np.random.Generator(np.random.SFC64([seed]))
    found, expected = compiled_draws(ours), draws(theirs)
    for a, b in zip(found, expected, strict=True):
        np.testing.assert_allclose(a, b, rtol=1e-14)  # a normal's tail uses the system's log
    assert (found[0][:, 0] == expected[0][:, 0]).all()
    np.testing.assert_equal(ours.bit_generator.state, theirs.bit_generator.state)


def test_a_search_is_the_same_with_numpys_own_generator():
    problem = pv.Problem(pv.load_curve("rtc_france"))
    ours, theirs = (start_search(problem, 3000, trail=3000) for _ in range(2))
    pv.OPTIMIZERS["mpa"](ours, Stream(np.random.SFC64([7])))
    pv.OPTIMIZERS["mpa"](theirs, np.random.Generator(np.random.SFC64([7])))
    assert (ours.trail == theirs.trail).all()
