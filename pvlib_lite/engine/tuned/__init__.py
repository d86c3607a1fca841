"""The tuned way. Only the files in this folder use numba's private parts."""

from typing import Any

import numba
from numba import extending

from pvlib_lite.engine import slips
from pvlib_lite.engine.marked import Marked
from pvlib_lite.engine.tuned.backend import Bundle, failed_at
from pvlib_lite.engine.tuned.stored import blamed_on_numba, version
from pvlib_lite.engine.tuned.stream import STREAM, Stream

typeof: Any = extending.typeof_impl
_usual: dict[type, Any] = {}  # how numba types each class for which we have a type of our own


def prepare(function: Marked, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> None:
    """Compile a method, whose keywords are all its settings in their order."""
    method = version(function)
    with blamed_on_numba():
        if any(STREAM in kinds for kinds in method.overloads):
            return
    with slips.while_compiling(function):  # a setting may be of no type that numba knows
        kinds = tuple(map(numba.typeof, (*arguments, *keywords.values())))
    method.compile(kinds)


def call(function: Marked, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    if "called" not in function.versions:  # a key of its own spares later calls a lock
        function.versions["called"] = version(function)
    compiled = function.versions["called"]
    if not function.edited:
        return compiled(*arguments, **keywords)
    with slips.while_running(function, _place_of):
        return compiled(*arguments, **keywords)


def _place_of(error: Exception) -> tuple[str, int] | None:
    return None if isinstance(error, TypeError) else failed_at()


def bundle(named_tuple: type) -> None:
    """Pass this kind of named tuple as a Bundle, which compiles much sooner if it is long."""
    _retype(named_tuple, lambda value, c: Bundle([typeof(v, c) for v in value], named_tuple))


def stop() -> None:
    """Leave nothing of ours in the plain way's path."""
    for kind, usual in _usual.items():
        typeof.register(kind, usual)


def _retype(kind: type, type_of: Any) -> None:
    _usual[kind] = typeof.dispatch(kind)
    typeof.register(kind, type_of)


_retype(Stream, lambda *_: STREAM)
