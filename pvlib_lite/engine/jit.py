"""The ways to mark a function for compiling. `ways.py` chooses how it is then run.

Without fastmath every operation rounds as IEEE 754 says, so a seed gives the same search on any
CPU. Without the GIL, threads run on all cores and share one compiled copy.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from pvlib_lite.engine import cache
from pvlib_lite.engine.edited import Edited
from pvlib_lite.engine.marked import Role
from pvlib_lite.engine.ways import Compiled

F = TypeVar("F", bound=Callable[..., Any])


def compiled(function: F, role: Role = "compiled", **options: Any) -> F:
    """Compile on first use. Our functions are kept on disk, and a reader's own are guarded."""
    ours = cache.is_ours(Path(function.__code__.co_filename))
    made: Any = (Kept if ours else Edited)(function, role, **options)
    return made


def step(function: F) -> F:
    """Compile a small step of a hot loop into its callers. It cannot create or return arrays.

    In return it skips numba's reference counting, which would cost more than the step itself.
    """
    return compiled(function, "step")


def sure_step(function: F) -> F:
    """A step whose indices are right whatever its caller does, so that they are never checked."""
    return compiled(function, "sure_step")


def shared(function: F) -> F:
    """Compile once for all callers. No index is checked, so it must refuse arrays that misfit."""
    return compiled(function, "shared")


def kernel(function: F) -> F:
    """A shared calculation that creates no arrays and never raises, and so is quicker to call."""
    return compiled(function, "kernel")


def primitive(function: F) -> F:
    """An operation that a compiling way may replace by instructions of its own, under its name."""
    return compiled(function, "primitive")


class Kept(Compiled):
    """One of our functions, whose machine code is kept on disk."""

    def __init__(self, function: Any, role: Role, **options: Any) -> None:
        super().__init__(function, role, **options)
        self.fingerprint = cache.fingerprint(Path(function.__code__.co_filename))
        self.identity = f"{function.__module__}.{function.__qualname__} {self.fingerprint}"

    def __reduce__(self) -> Any:
        return self.py_func.__qualname__  # another process imports its own
