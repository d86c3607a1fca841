"""Print each row of seeded_runs.csv that comes out otherwise here, and then how many were run.

The table was made at commit 5e196d9, with seed 0 on RTC France. Its checksum covers a run's
parameters and history. The arguments are the most evaluations of a row to run, and then
"in_python" if that is wanted.
"""

import csv
import sys
import zlib
from pathlib import Path

import numpy as np

from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.runs import Trial

with Path(__file__).with_suffix(".csv").open() as file:
    rows = [row for row in csv.DictReader(file) if int(row["evaluations"]) <= int(sys.argv[1])]

for row in rows:
    problem = benchmark("rtc_france", int(row["diodes"]), row["objective"])
    trial = Trial(problem, row["method"], int(row["evaluations"]))
    trial = trial.with_shortcuts(row["variant"] == "shortcuts")
    if row["variant"] == "log":
        trial = trial.on_log_scale()
    if "in_python" in sys.argv:
        trial = trial.in_python()
    run = trial.run(seed=0)
    numbers = np.r_[list(run.parameters.values()), run.history].astype("<f8")
    found = run.rmse, run.found_at, zlib.crc32(numbers.tobytes())
    if found != (float(row["rmse"]), int(row["found_at"]), int(row["checksum"])):
        print(*row.values(), "is now", *found)
print(len({row["method"] for row in rows}), "optimizers")
