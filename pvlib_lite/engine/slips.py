"""Say in a line or two what is wrong with an edited method, where numba would print pages."""

import inspect
import linecache
import re
import sys
import textwrap
from bdb import BdbQuit
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from pathlib import PurePath
from typing import Any

from pvlib_lite.engine.interrupts import shortened
from pvlib_lite.engine.marked import Marked

MISFIT = "the shapes of these arrays do not match"
# What numba says, and what a reader is told. The first that is found counts.
PLAINLY = {
    r"NRT required|Only accept returning of array": (
        "a @step cannot create or return an array; mark the function @compiled"
    ),
    r"attribute 'choice' of type rng": "compiled code has no rng.choice; use rng.permutation",
    r"use of a (\w+) type, assigned to variable '(\w+)' in globals": (
        r"compiled code cannot use the \1 \2 from outside the function"
    ),
    r"imprecise type: list|Cannot type empty list": (
        "compiled code cannot tell what an empty list holds"
    ),
    r"BoundFunction\(list\.\w+ for": "in compiled code, a list holds only one kind of value",
    r"Cannot unify (.*) and (.*) for '(\w+)": r"\3 is given two kinds of value: \1, and \2",
    r">>> (?:static_)?[gs]etitem\((.*)\)": r"this indexing does not work for (\1)",
    r">>> (.*)": r"compiled code cannot do \1",
    r"unsupported (?:op|byte)code": "compiled code cannot have this kind of statement",
    r"Untyped global name '(\w+)'": r"compiled code can use numbers and arrays, but not \1",
    r"^(?!Failed in |During: |- Resolution)(\w.*)": r"\1",
}
KINDS = {
    r"\x1b\[[\d;]*m": "",  # colours
    r"Search\(.*Scale\(.*? x 2\)\)": "search",
    r"(?:readonly )?array\(\w+, (\d)d, \w\)": r"\1-D array",
    r"Literal\[(\w+)\]\([^)]*\)|\b(float|int)64\b": r"\1\2",
    r"(?:reflected )?\b(list|set)\([^<]*\)(?:<iv=[^>]*>)+": r"\1",
    r"NumPyRandomGeneratorType|\bStream\b": "rng",
    r"unicode_type": "str",
    r"Module\(<module '([\w.]+)'.*?>\)": r"\1",
}


class Slip(ValueError):
    def _render_traceback_(self) -> list[str]:
        """IPython shows this in place of a traceback, which would be all our own code."""
        return [f"Slip: {self}"]


class TunedWayFailed(Exception):
    """Its cause may be a change in numba, and not a fault in the function."""


def at(file: str, line: int, reason: str) -> Slip:
    text = linecache.getline(file, line).strip()
    name = PurePath(file).name  # a cell's is a number
    where = f" of {name}" if re.fullmatch(r"(?!\d+\.).*\.py", name) else ""
    quoted = f"\n    {text}" if text else ""
    return Slip(f"line {line}{where}: {reason}{quoted}")


def undefined(name: str) -> str:
    """What to do about a name that is not defined."""
    homes = _our_functions()
    if name in homes:
        return f"{name} is not defined; add `from {homes[name].__module__} import {name}`"
    if close := get_close_matches(name, homes, n=1, cutoff=0.8):
        return f"{name} is not defined; did you mean {close[0]}?"
    return f"{name} is not defined"


def _our_functions() -> dict[str, Any]:
    modules = [m for name, m in list(sys.modules.items()) if name.startswith("pvlib_lite.optim")]
    return {name: f for m in modules for name, f in vars(m).items() if isinstance(f, Marked)}


@contextmanager
def while_compiling(function: Marked) -> Iterator[None]:
    try:
        yield
    except TunedWayFailed:
        raise
    except Exception as error:  # numba raises many kinds
        text, code = str(error), function.py_func.__code__
        for pattern, plain in KINDS.items():
            text = re.sub(pattern, plain, text)
        files = {PurePath(file).name: file for file in edited_files(function)}
        names = "|".join(map(re.escape, files))
        file, line = code.co_filename, code.co_firstlineno
        # numba tells of the innermost call first.
        if found := re.search(rf'(?<![\w.])({names})(?:", line | \()(\d+)', text):
            file, line, text = files[found[1]], int(found[2]), text[: found.start()]
        reason = _reason(text, function)
        raise at(file, line, reason + _advice(reason, function, file, line)) from None


def edited_files(function: Marked) -> set[str]:
    return {each.py_func.__code__.co_filename for each in function.reached() if each.edited}


def _reason(text: str, function: Marked) -> str:
    if step := _miscalled(text, function):
        return f"these arguments do not suit {_heading(step)}"
    for pattern, plain in PLAINLY.items():
        if found := re.search(pattern, text, re.M):
            return textwrap.shorten(
                found.expand(plain), 200, placeholder=" …", break_on_hyphens=False
            )
    return "this cannot be compiled"


def _miscalled(text: str, function: Marked) -> Marked | None:
    """The outermost step that numba could not call. It names each with its address."""
    steps = {repr(copy): step for step in function.reached() for copy in step.copies}
    dispatched = re.findall(r"callee type: type\(\w+\((<function .*?>)\)", text)
    extended = re.findall(r"No implementation of function Function\((<function .*?>)\)", text)
    return next((steps[name] for name in dispatched[-1:] + extended[:1] if name in steps), None)


def _advice(reason: str, function: Marked, file: str, line: int) -> str:
    if re.search(r"\blist\b(?! index)", reason):
        return "; use a NumPy array"
    # A step that is given its arguments in the wrong order fails only where it uses them.
    if reason.startswith(("Unknown attribute", "this indexing")):
        for step in function.reached()[1:]:
            code = step.py_func.__code__
            if code.co_filename == file and line in (number for *_, number in code.co_lines()):
                return f"; check the call of {_heading(step)}"
    return ""


def _heading(function: Marked) -> str:
    arguments = ", ".join(inspect.signature(function.py_func).parameters)
    return f"{function.py_func.__name__}({arguments})"


@contextmanager
def while_running(
    function: Marked, place_of: Callable[[Exception], tuple[str, int] | None]
) -> Iterator[None]:
    """Turn an error in an edit into a slip. `place_of` gives its file and line, if it can."""
    try:
        yield
    except (Slip, TunedWayFailed):
        raise
    except BdbQuit:  # the reader has left the debugger
        raise shortened(KeyboardInterrupt()) from None
    except Exception as error:
        reason = str(error).partition("\n")[0] or type(error).__name__
        if isinstance(error, IndexError):
            reason = "an index is out of range"
        if "broadcast" in reason:
            reason = MISFIT
        if place := place_of(error):
            slip = at(*place, reason)
        elif isinstance(error, TypeError):  # it never began to run
            raise
        else:
            name = function.py_func.__name__
            slip = Slip(f"in {name}: {reason}; Trial(...).in_python().run() shows the line")
        raise slip.with_traceback(error.__traceback__) from None  # which %debug can walk
