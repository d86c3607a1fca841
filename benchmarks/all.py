"""Run every benchmark. With a folder of outside data (see docs/fitting.md), those on it as well."""

import os
import subprocess
import sys
from pathlib import Path

ONE_CORE = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1", "TQDM_DISABLE": "1"}
NAMES = (
    "optimizers",
    "starting",
    "contest",
    "comparing",
    "proof",
    "checking",
    "fitting",
    "datasheets",
    "reading",
    "notebooks",
)

if __name__ == "__main__":
    for name in NAMES:
        print(f"\n# {name}\n", flush=True)
        script = Path(__file__).with_name(f"{name}.py")
        outside = sys.argv[1:] if name in ("fitting", "datasheets") else []
        subprocess.run([sys.executable, script, *outside], env=os.environ | ONE_CORE, check=True)
