import numpy as np
import pvlib_lite as pv


def hill_climb(cost, lower, upper, rng, step=0.01):
    x = rng.uniform(lower, upper)
    least = cost(x)
    while True:
        trial = np.clip(x + step * (upper - lower) * rng.normal(size=len(x)), lower, upper)
        if (rmse := cost(trial)) < least:
            x, least = trial, rmse


problem = pv.Problem(pv.load_curve("rtc_france"))
print(pv.repeat(problem, hill_climb, runs=10, max_evaluations=2000, step=0.02).best)
