"""Tell someone who is kept waiting why, and leave no trace in a log or a stored notebook."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TextIO

from pvlib_lite.engine import slips
from pvlib_lite.engine.marked import Marked


def someone_is_watching() -> bool:
    """True in a terminal or a live notebook; False in a log, a pipe, papermill or nbval."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if kernel := getattr(shell, "kernel", None):
        # A program that runs a notebook tells the kernel that nobody is there to answer input().
        return bool(getattr(kernel, "_allow_stdin", False))
    return hasattr(sys.stderr, "isatty") and sys.stderr.isatty()


def screen() -> TextIO:
    """Where a passing line goes. JupyterLab would leave a red stripe where stderr had been used."""
    return sys.stdout if "ipykernel" in type(sys.stderr).__module__ else sys.stderr


@contextmanager
def notice(text: str) -> Iterator[None]:
    """Show a line while the work lasts, and then wipe it."""
    if _shown or not someone_is_watching():
        yield
        return
    _shown.append(text)
    print(f"\r{text}", end="", file=screen(), flush=True)
    try:
        yield
    finally:
        print(f"\r{' ' * len(_shown.pop())}\r", end="", file=screen(), flush=True)


@contextmanager
def compiling(function: Marked) -> Iterator[None]:
    """Say what is being compiled, and put any fault in a reader's own function plainly."""
    name = function.py_func.__name__
    if function.edited:
        with notice(f"Compiling your {name}"), slips.while_compiling(function):
            yield
    else:
        with notice(f"Compiling {name}, which happens only once"):
            yield


_shown: list[str] = []  # work within work keeps the outer line
