"""How long the notebooks take with nothing compiled, and how busy they keep the cores.

Name the folder of another checkout to time that one too; its dependencies must be installed. A
shared machine's speed drifts, so the two take turns: each has all the cores while the other waits.
"""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from pvlib_lite.folders import ROOT

TURN = 5  # seconds


class Batch:
    def __init__(self, root: Path, scratch: Path) -> None:
        settings = {"PYTHONPATH": str(root.resolve()), "NUMBA_CACHE_DIR": str(scratch / "cache")}
        command = [sys.executable, "run_all.py", "--output", scratch / "output"]
        self.root, self.seconds, self.held = root, 0.0, []
        self.process = subprocess.Popen(
            command, stdout=subprocess.DEVNULL, cwd=root, env=os.environ | settings
        )
        self.hold(psutil.Process(self.process.pid))

    def hold(self, process: psutil.Process) -> None:
        with suppress(psutil.NoSuchProcess):
            process.suspend()  # first, so that it starts no other after we have looked
            self.held.append(process)
            for child in process.children():
                self.hold(child)

    def release(self) -> None:
        while self.held:
            with suppress(psutil.NoSuchProcess):
                self.held.pop().resume()

    def take_turn(self) -> bool:
        """Run for a turn. False once it has finished."""
        started, before = time.monotonic(), os.times()
        self.release()
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(TURN)
        self.seconds += time.monotonic() - started
        if self.process.returncode is None:
            self.hold(psutil.Process(self.process.pid))
            return True
        if self.process.returncode:
            raise subprocess.CalledProcessError(self.process.returncode, self.process.args)
        busy = (os.times().children_user - before.children_user) / self.seconds
        print(f"| {self.root.name} | {self.seconds:.0f} | {busy:.2f} |", flush=True)
        return False


if __name__ == "__main__":
    print("| All the notebooks of | Time (s) | Cores busy |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        roots = [ROOT, *map(Path, sys.argv[1:])]
        batches = [Batch(root, Path(folder, str(k))) for k, root in enumerate(roots)]
        try:
            while batches:
                batches = [batch for batch in batches if batch.take_turn()]
        finally:
            for batch in batches:
                batch.process.terminate()
                batch.release()
