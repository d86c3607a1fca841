import pvlib_lite as pv
from pvlib_lite.runs import Trial, run_trials

problem = pv.Problem(pv.load_curve("rtc_france"), diodes=1, objective="implicit", bounds={"n": (1, 2)})
run = pv.minimize(problem, "pdde", seed=0, max_evaluations=50_000, scale=0.7)
runs = pv.repeat(problem, "pdde", runs=30)    # on all cores; runs.rmse, runs.best
trial = Trial(problem, "de").on_log_scale().until(9.87e-4)
results = run_trials({"DE": trial}, runs=30)
