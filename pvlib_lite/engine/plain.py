"""The plain way: numba.njit, through nothing but numba's documented interface."""

import inspect
import threading
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numba import extending, types

from pvlib_lite.engine import cache, slips, vectors
from pvlib_lite.engine.marked import Marked, copy_of
from pvlib_lite.engine.vectors import FLOATS, INDEX, WIDTH
from pvlib_lite.engine.watching import compiling

OPTIONS = {"error_model": "numpy", "nogil": True}
njit: Any = numba.njit  # numba's annotations do not describe how these are called
intrinsic: Any = extending.intrinsic
_one_at_a_time = threading.RLock()  # or each thread would compile the same function


def prepare(function: Marked, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """The call, ready to be made."""
    if keywords or len(arguments) != function.py_func.__code__.co_argcount:
        bound = inspect.signature(function.py_func).bind(*arguments, **keywords)
        bound.apply_defaults()
        arguments, values = bound.args, tuple(bound.arguments.values())
    else:
        values = (*arguments, ()) if _takes_any_number(function) else arguments
    key = "entry", _kind(values)
    with _one_at_a_time:
        if key not in function.versions:
            with compiling(function):
                function.versions[key] = _entry(function, tuple(map(numba.typeof, values)))
    return partial(function.versions[key], *arguments)


def call(function: Marked, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    ready = prepare(function, arguments, keywords)
    if not function.edited:
        return ready()
    with slips.while_running(function, lambda _: None):  # numba does not tell the line
        return ready()


def version(function: Marked) -> Any:
    """The function as a value, which may be given to another as an argument."""

    def build(copy: Any) -> Any:
        if function.edited:
            names = ("checked_flat" if name == "flat" else name for name in copy.__code__.co_names)
            copy.__code__ = copy.__code__.replace(co_names=tuple(names))
        return njit(**_options(function, function.edited), forceinline=function.inlined)(copy)

    return function.version("plain", build, partial(_callee, checked=function.edited))


def _callee(function: Marked, checked: bool) -> Any:
    """The function as compiled code calls it. What an edit calls checks its indices too."""
    if function.role == "primitive" and function.py_func.__name__ in PRIMITIVES:
        return PRIMITIVES[function.py_func.__name__]
    if function.edited:
        return version(function)
    checked = checked and not (function.shared or function.role == "sure_step")
    # This makes no wrapper for Python to call, which would take longer to compile than the rest.
    build = extending.register_jitable(**_options(function, checked), forceinline=function.inlined)
    return function.version(("plain", checked), build, partial(_callee, checked=checked))


def _options(function: Marked, checked: bool) -> dict[str, Any]:
    return OPTIONS | {"boundscheck": checked} | function.options


def _entry(function: Marked, kinds: tuple[Any, ...]) -> Any:
    """The function as Python calls it, for arguments of just these types.

    numba's cache would miss a change in a callee's file, and can mix up two sets of types that two
    processes compile at once. So each source and each set of types gets a name of its own.
    """
    source, options = version(function).py_func, _options(function, function.edited)
    if not function.edited and not source.__closure__ and _can_keep(source, kinds):
        copy = copy_of(source, source.__code__)
        copy.__qualname__ += (
            "_" + cache.checksum(f"{function.identity} {kinds}".encode()).hex()[:16]
        )
        try:
            return njit(kinds, cache=True, **options)(copy)
        except numba.TypingError:
            raise
        except Exception:  # a damaged file or a full disk, which only means compiling
            with suppress(Exception):
                njit(cache=True, **options)(copy).recompile()  # forgets what was kept
    return njit(kinds, **options)(source)


def _can_keep(source: Any, kinds: tuple[Any, ...]) -> bool:
    """numba's own search for a folder may hang on Windows, so its first choice must do."""
    folder = cache.asked_for() or Path(source.__code__.co_filename).with_name("__pycache__")
    return " at 0x" not in str(kinds) and cache.writable(Path(folder))


def _takes_any_number(function: Marked) -> bool:
    return bool(function.py_func.__code__.co_flags & inspect.CO_VARARGS)


def _kind(value: Any) -> Any:
    """Equal only for values of one type to numba, and many times as quick as `numba.typeof`."""
    if isinstance(value, np.ndarray):
        flags = value.flags
        return value.dtype, value.ndim, flags.c_contiguous, flags.f_contiguous, flags.writeable
    if isinstance(value, tuple):
        return type(value), *map(_kind, value)
    if isinstance(value, int | float | np.generic | np.random.Generator):
        return type(value)
    try:
        return numba.typeof(value)
    except ValueError:  # which compiling will meet again, and explain
        return None


@extending.overload_attribute(types.Array, "checked_flat")
def _checked_flat(array: Any) -> Any:
    """Stands for `array.flat`, whose index numba never checks."""

    def flat(array: Any) -> Any:
        return array.reshape(-1)

    return flat


class LanesType(vectors.LanesType):
    """Held as a structure of eight floats, since numba documents no way to hold a vector."""

    def vector(self, builder: Any, value: Any) -> Any:
        vector = FLOATS(None)
        for k in range(WIDTH):
            vector = builder.insert_element(vector, builder.extract_value(value, k), INDEX(k))
        return vector

    def value(self, context: Any, builder: Any, vector: Any) -> Any:
        value = context.get_value_type(self)(None)
        for k in range(WIDTH):
            value = builder.insert_value(value, builder.extract_element(vector, INDEX(k)), k)
        return value


@extending.register_model(LanesType)
class LanesModel(extending.models.StructModel):
    def __init__(self, manager: Any, kind: LanesType) -> None:
        super().__init__(manager, kind, [(f"lane_{k}", types.float64) for k in range(WIDTH)])


lanes = LanesType("PlainLanes")
PRIMITIVES = vectors.operations(lanes)
_spread = PRIMITIVES["spread"]


@intrinsic
def _lane(_: Any, x: Any, k: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.extract_element(lanes.vector(builder, arguments[0]), arguments[1])

    return types.float64(lanes, types.intp), generate


@intrinsic
def _with_lane(_: Any, x: Any, k: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        x, k, number = arguments
        return lanes.value(
            context, builder, builder.insert_element(lanes.vector(builder, x), number, k)
        )

    return lanes(lanes, types.intp, types.float64), generate


# An unsigned index spares numba the test for a negative one.
@njit(forceinline=True)
def _load(array: Any, start: int) -> Any:
    x = _spread(0.0)
    for k in range(WIDTH):
        x = _with_lane(x, k, array[np.uint64(start + k)])
    return x


@njit(forceinline=True)
def _store(array: Any, start: int, x: Any) -> None:
    for k in range(WIDTH):
        array[np.uint64(start + k)] = _lane(x, k)


PRIMITIVES |= {"load": _load, "store": _store}
