"""Choose the way in which marked functions run: tuned, plain, or in Python. See docs/compiler.md.

A way is a module with two functions of (function, arguments, keywords). `prepare` compiles what a
call will need, and `call` makes the call.
"""

import os
import platform
import sys
import threading
from collections.abc import Callable
from typing import Any, TypeVar

import numba
import numpy as np
from llvmlite import binding
from numba import extending

from pvlib_lite.engine import plain, python
from pvlib_lite.engine.interrupts import shortened
from pvlib_lite.engine.marked import Marked
from pvlib_lite.engine.slips import TunedWayFailed

T = TypeVar("T")
TESTED = ("0.60", "0.68")  # the releases of numba on which the tuned way has passed its tests
FUSED = """
declare double @llvm.fma.f64(double, double, double)
define double @fused(double %x, double %y, double %z) {
    %result = call double @llvm.fma.f64(double %x, double %y, double %z)
    ret double %result
}
"""
config: Any = numba.config  # numba's annotations leave out what is used here
typeof: Any = extending.typeof_impl
_changing = threading.Lock()


class Compiled(Marked):
    """A marked function as Python calls it."""

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        if self.prints:
            return python.watch(self, arguments, keywords)
        return call(self, arguments, keywords)


@typeof.register(Compiled)
def _as_numba_sees_it(function: Compiled, _: Any) -> Any:
    """For one that is given as an argument, or called by a function that numba.njit compiles."""
    return numba.typeof(way.version(function))


def prepare(function: Marked, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> None:
    """Compile a method for these arguments, so that the call can be timed without that."""
    _or_plainly(way.prepare, function, arguments, keywords)


def call(function: Marked, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """Call it, with nothing printed."""
    return _or_plainly(way.call, function, arguments, keywords)


def _or_plainly(action: Callable[..., Any], *request: Any) -> Any:
    """Do it, and change to the plain way for good if that compiles what the tuned way could not."""
    global way
    try:
        return action(*request)
    except KeyboardInterrupt as interrupt:
        raise shortened(interrupt) from None
    except TunedWayFailed as failure:
        cause = failure.__cause__
    plain.prepare(*request)  # which raises if the fault lies in the function
    with _changing:
        if way is not plain:
            way.stop()
            way = _plain_because(_cannot_start(cause))
    return getattr(plain, action.__name__)(*request)


def compiles() -> bool:
    """False if NUMBA_DISABLE_JIT has everything run in Python."""
    return way is not python


def generator(bits: np.random.SFC64) -> np.random.Generator:
    """A generator of these bits, in the form that compiled code draws from most quickly."""
    return getattr(way, "Stream", np.random.Generator)(bits)


def bundled(named_tuple: type[T]) -> type[T]:
    """Mark a long named tuple, which the tuned way then passes to functions in one piece."""
    if hasattr(way, "bundle"):
        way.bundle(named_tuple)
    return named_tuple


def _choose() -> Any:
    asked = os.environ.get("PVLIB_LITE_COMPILER", "")
    if asked not in ("", "tuned", "plain"):
        raise ValueError(f"PVLIB_LITE_COMPILER must be 'tuned' or 'plain', not {asked!r}")
    if config.DISABLE_JIT:
        return python
    if not _has_fused_multiply_add():
        _tell(
            "this processor offers no fused multiply-add (FMA), so a search may take hundreds of "
            "times as long, with the same results. On a virtual machine, use the host's CPU type."
        )
    if asked == "plain":
        return plain
    if not asked and ".".join(numba.__version__.split(".")[:2]) not in TESTED:
        return _plain_because(f"the tuned compiler is not tested with numba {numba.__version__}")
    try:
        from pvlib_lite.engine import tuned
    except Exception as error:  # a private part of numba may change in any manner
        return _plain_because(_cannot_start(error))
    return tuned


def _cannot_start(error: BaseException | None) -> str:
    first_line = str(error).partition("\n")[0]
    return f"the tuned compiler cannot start ({type(error).__name__}: {first_line})"


def _plain_because(reason: str) -> Any:
    _tell(f"{reason}, so the plain one is used. It is slower, and gives the same results.")
    return plain


def _tell(text: str) -> None:
    print(f"pvlib_lite: {text}", file=sys.stderr)


def _has_fused_multiply_add() -> bool:
    """Whether LLVM makes one instruction of it for the processor that numba compiles for."""
    if platform.machine().lower() not in ("x86_64", "amd64"):
        return True  # only x86 leaves it optional
    try:
        binding.initialize_native_target()
        binding.initialize_native_asmprinter()
        name, features = config.CPU_NAME or binding.get_host_cpu_name(), config.CPU_FEATURES
        if features is None:
            without_avx = "" if config.ENABLE_AVX else ",-avx"
            features = binding.get_host_cpu_features().flatten() + without_avx
        machine = binding.Target.from_default_triple().create_target_machine(name, features)
        return "vfmadd" in machine.emit_assembly(binding.parse_assembly(FUSED))
    except (AttributeError, RuntimeError):  # only a notice depends on it
        return True


way = _choose()
