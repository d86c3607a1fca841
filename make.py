"""Install, run and test the project on any system, with nothing but Python 3.11 or newer.

Each task first installs what it needs into .venv, at the pinned versions. In a conda or other
environment that already has those, and with no .venv, it uses that environment.
"""

from __future__ import annotations  # so that an old Python gets as far as being told so

import argparse
import os
import re
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable
from importlib import metadata
from inspect import signature
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
PAPERS = ("pde", "dediwpso", "impa", "deim", "pdde")
# One worker for each core takes a file at a time, in the order that tests/conftest.py gives.
WORKERS = ("-n", "logical", "--maxprocesses", "8", "--dist", "loadfile", "--no-loadscope-reorder")
PYTEST = ("-m", "pytest", "-q", *WORKERS)
TESTS = ("cluster", "site", "test")  # the extras of pyproject.toml that the tests need


def install() -> None:
    """install the pinned packages for every task into .venv"""
    add_to_venv((*TESTS, "lab", "parquet"))


def run(*options: str) -> None:
    """regenerate every table and figure; options go to run_all.py"""
    python("run_all.py", *options, needs=for_runs(options))


def test(*options: str) -> None:
    """run the unit tests, and rerun the notebooks under nbval"""
    python(*PYTEST, "--nbval", "--nbval-current-env", "tests", "notebooks", *options, needs=TESTS)


def quick_test(*options: str) -> None:
    """run the tests that take under a minute together"""
    python(*PYTEST, "-m", "quick", *options, needs=TESTS)


def lint() -> None:
    """check the style, the types and the direction of imports"""
    imports = "from importlinter.cli import lint_imports_command as lint; lint(['--no-cache'])"
    for tool in ("ruff check .", "ruff format --check .", "mypy"):
        python("-m", *tool.split(), needs=TESTS)
    python("-c", imports, needs=TESTS)


def lab(*options: str) -> None:
    """open the primer in JupyterLab, with the manual and the source in reach"""
    primer = "--LabApp.default_url=/lab/tree/notebooks/00_primer.ipynb"
    python("-m", "jupyterlab", f"--ServerApp.root_dir={ROOT}", primer, *options, needs=("lab",))


def site(folder: str = "site") -> None:
    """build the static site from the stored outputs; nothing is rerun"""
    target, pages = ROOT / folder, ROOT / "build" / "site"
    if target.exists() and any(target.iterdir()) and not (target / ".buildinfo").exists():
        sys.exit(f"{target} holds files but no earlier site; empty it, or name another folder")
    for old in (pages, target):
        shutil.rmtree(old, ignore_errors=True)
    for name in ("docs", "notebooks", "figures"):
        shutil.copytree(ROOT / name, pages / name, ignore=shutil.ignore_patterns("times_here.csv"))
    parts = ROOT / "README.md", ROOT / "docs" / "site" / "contents.txt"
    (pages / "index.md").write_bytes(b"".join(part.read_bytes() for part in parts))
    sphinx = "-m", "sphinx", "--quiet", "--fail-on-warning", "--conf-dir", "docs/site"
    python(*sphinx, "--doctree-dir", pages / ".doctrees", pages, target, needs=("site",))
    print(f"Open {target / 'index.html'}")


def students(folder: str = "output/students") -> None:
    """write copies of the notebooks without solutions, findings or outputs"""
    python("-m", "pvlib_lite.commands.batch.handouts", folder, needs=())


def seeds(*options: str) -> None:
    """regenerate everything, and mark the verdicts that change over five seeds"""
    python("sweep.py", *PAPERS, "--mark-seeds", *options, needs=for_runs(options))


def benchmarks(*options: str) -> None:
    """take the measurements of docs/speed.md"""
    python("benchmarks/all.py", *options, needs=TESTS)


def pin(*options: str) -> None:
    """pin what pyproject.toml has gained, for all systems; options go to `uv pip compile`"""
    scope = "--all-extras", "--universal", "--python-version", "3.11.0"
    style = "--quiet", "--no-annotate", "--custom-compile-command", "python make.py pin"
    command = "-m", "uv", "pip", "compile", "pyproject.toml", "--output-file", "requirements.txt"
    python(*command, "--no-python-downloads", *scope, *style, *options, needs=TESTS)


def for_runs(options: tuple[str, ...]) -> tuple[str, ...]:
    """The extras that these options of run_all.py may need: Dask, or a reader for Parquet."""
    extras = {"--scheduler": "cluster", "--data-dir": "parquet", "-p": "parquet"}
    return tuple(extras[flag] for flag in extras if any(o.startswith(flag) for o in options))


def python(*arguments: str | Path, needs: tuple[str, ...]) -> None:
    """Run a Python that has the pinned packages and these extras."""
    if not VENV.exists() and has_packages(needs):
        return call(sys.executable, *arguments)
    changed = max((ROOT / name).stat().st_mtime for name in ("requirements.txt", "pyproject.toml"))
    marks = [VENV / f"has-{name}" for name in ("package", *needs)]
    if not (PYTHON.exists() and all(m.exists() and m.stat().st_mtime >= changed for m in marks)):
        add_to_venv(needs)
    call(PYTHON, *arguments)


def has_packages(extras: tuple[str, ...]) -> bool:
    """Whether this Python has the project, its dependencies as pinned, and these extras at all."""
    import tomllib

    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pins = (ROOT / "requirements.txt").read_text("utf-8").split()

    def installed(requirement: str) -> str:
        name = re.split(r"[^\w-]", requirement)[0]
        return f"{name}=={metadata.version(name)}"

    more = [line for extra in extras for line in project["optional-dependencies"][extra]]
    try:
        pinned = all(installed(line) in pins for line in project["dependencies"])
        return pinned and all(map(installed, [project["name"], *more]))
    except metadata.PackageNotFoundError:
        return False


def add_to_venv(extras: tuple[str, ...]) -> None:
    print("Installing the pinned packages into .venv, which can take a few minutes.", flush=True)
    if not (PYTHON.exists() and shutil.which("pip", path=PYTHON.parent)):
        call(sys.executable, "-m", "venv", VENV)
    project = f".[{','.join(extras)}]" if extras else "."
    call(PYTHON, "-m", "pip", "install", "--quiet", "-c", "requirements.txt", "-e", project)
    for name in ("package", *extras):
        (VENV / f"has-{name}").touch()


def call(*command: str | Path) -> None:
    """Run a command in the project's folder, and end with its status if it fails."""
    environment = os.environ | {"PYTHONUTF8": "1"}  # on Windows the default is a local code page
    with subprocess.Popen(command, cwd=ROOT, env=environment) as process:
        # The command tidies up when it is stopped. Ctrl-C reaches it by itself; SIGTERM may not.
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.signal(signal.SIGTERM, lambda *_: process.terminate())
        process.wait()
    if process.returncode:
        sys.exit(process.returncode)


def main() -> None:
    functions = install, run, test, quick_test, lint, lab, site, students, seeds, benchmarks, pin
    tasks: dict[str, Callable[..., None]] = {f.__name__.replace("_", "-"): f for f in functions}
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"  {name:<12}{task.__doc__}" for name, task in tasks.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("task", choices=tasks, metavar="TASK", help="one of those below")
    parser.add_argument("options", nargs=argparse.REMAINDER, help="passed on to the task")
    args = parser.parse_args()
    try:
        signature(tasks[args.task]).bind(*args.options)
    except TypeError:
        parser.error(f"{args.task} does not take {' '.join(args.options)}")
    tasks[args.task](*args.options)


if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit(f"Python 3.11 or newer is needed, and this is {sys.version.split()[0]}")
    main()
