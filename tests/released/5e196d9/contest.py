import numpy as np
import pvlib_lite as pv


def hill_climb(cost, lower, upper, rng, step=0.01):
    x = rng.uniform(lower, upper)
    while True:
        near = np.clip(x + step * (upper - lower) * rng.normal(size=(100, len(x))), lower, upper)
        x = near[cost(near).argmin()]


ranking = pv.contest(hill_climb, curves=20, step=0.02)  # leave out `curves` to use all 120
print(ranking)  # also ranking.place, ranking.places, ranking.table and ranking.scores

from pvlib_lite.contests import synthetic_curves

case = synthetic_curves()[0]
print(case, case.truth, case.optimum("exact"), pv.certify(case.problem("exact")), sep="\n")
