"""papermill in a process of its own, with a kernel of this very Python. Both end with ours."""

import gc
import json
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil

from pvlib_lite.folders import INSTALLED, ROOT

KERNEL = "pvlib-lite"
# Python would spend seconds sweeping all that the compiler made: again and again, and on exit.
RARE_SWEEPS = "exec('import atexit, gc; gc.set_threshold(50_000); atexit.register(gc.freeze)', {})"


def start_papermill(notebook: Path, result: Path, parameters: Path) -> subprocess.Popen[str]:
    """Start it. Its log is the process's stdout, and its scratch files lie beside `parameters`."""
    # papermill fills in {names} in these two paths, so their own braces are doubled.
    paths = [str(path).replace("{", "{{").replace("}", "}}") for path in (notebook, result)]
    command = [sys.executable, "-m", __name__, str(os.getpid()), *paths, "-f", str(parameters)]
    command += ["-k", KERNEL, "--log-output", "--no-progress-bar"]
    command += ["--no-request-save-on-cell-execute"]
    return subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        env=os.environ | kernel_environment(parameters.parent) | {"TQDM_DISABLE": "1"},
        encoding="utf-8",
        errors="replace",
        start_new_session=True,  # so that it survives a kill of our group, and ends its kernel
    )


def kernel_environment(scratch: Path, name: str = KERNEL) -> dict[str, str]:
    """Variables under which the kernel `name` is this Python with this package, and no other.

    The usual kernel, `python3`, is whichever environment registered itself last.
    """
    kernel = scratch / "kernels" / name
    kernel.mkdir(parents=True, exist_ok=True)
    # Not ipykernel_launcher, which would drop the checkout from the path when run from its root.
    launch = [sys.executable, "-m", "ipykernel", "-f", "{connection_file}"]
    launch += [f"--IPKernelApp.code_to_run={RARE_SWEEPS}"]
    spec = {"argv": launch, "display_name": "Python 3", "language": "python"}
    (kernel / "kernel.json").write_text(json.dumps(spec), "utf-8")
    environment = {
        "JUPYTER_PATH": str(scratch),
        "IPYTHONDIR": str(scratch),  # so that no start-up file of the user's runs first
        "PYTHONSAFEPATH": "1",  # nor a module that lies in the working folder
        "PYTHONUTF8": "1",
    }
    if not INSTALLED:
        paths = str(ROOT), os.environ.get("PYTHONPATH")
        environment["PYTHONPATH"] = os.pathsep.join(filter(None, paths))
    return environment


def end(process: subprocess.Popen[str]) -> None:
    """End a process and all that it started. A kernel that is busy would outlive its parent."""
    if process.poll() is not None:
        return
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(process.pid)
        parent.suspend()  # so that it starts no kernel after we have looked
        kill([*parent.children(recursive=True), parent])


def kill(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.Error):
            process.kill()


def _end_with(batch: int) -> None:
    """In papermill's process: a batch that is killed outright cannot end us, so watch for that."""
    with suppress(psutil.NoSuchProcess):
        parent = psutil.Process(batch)
        while parent.is_running() and parent.status() != psutil.STATUS_ZOMBIE:
            time.sleep(0.5)
    kill(psutil.Process().children(recursive=True))
    os._exit(1)


if __name__ == "__main__":
    from papermill.cli import papermill

    threading.Thread(target=_end_with, args=[int(sys.argv.pop(1))], daemon=True).start()
    gc.freeze()  # what is imported stays, and need not be swept
    papermill()
