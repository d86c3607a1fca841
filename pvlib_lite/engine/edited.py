"""A reader's own compiled functions, such as a method that was pasted into a cell and changed.

numba reads a function's globals once, so it would miss a step that is defined anew. `freeze` makes
a copy that holds its steps and constants as they are now, and that is known by their content.
"""

import dis
import hashlib
import pickle
import sys
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from types import CellType, CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

from pvlib_lite.engine import printing, slips
from pvlib_lite.engine.marked import FROZEN, OURS, Marked, names_in
from pvlib_lite.engine.ways import Compiled

LIBRARIES = {*sys.stdlib_module_names, "numba", "numpy", "scipy", *OURS}
KEPT = 256  # frozen functions
_frozen: dict[str, "Edited"] = {}


class Edited(Compiled):
    """It and all that it calls check every index. Only a frozen one has an identity."""

    edited = True
    places: tuple[Any, ...] = ()  # once frozen: where it and its steps stand

    def __reduce__(self) -> Any:
        return _freeze, (self.py_func, self.options | {"role": self.role}, ())


def freeze(function: Any, callers: tuple[Any, ...] = ()) -> Edited:
    """A function as it is now, compiled. Freezing the same text again compiles nothing."""
    options: dict[str, Any] = {"role": "compiled"}
    if isinstance(function, Edited):
        options = function.options | {"role": function.role}
    return _freeze(getattr(function, "py_func", function), options, callers)


def _freeze(function: Any, options: dict[str, Any], callers: tuple[Any, ...]) -> Edited:
    code, callers = function.__code__, (*callers, function)
    if function in callers[:-1]:  # a stack that overflows would end the process
        raise slips.at(
            code.co_filename, code.co_firstlineno, f"{code.co_name} must not call itself"
        )
    named = {}
    for (name, attribute), line in _globals_of(code).items():
        if name not in function.__globals__:
            if name in function.__builtins__:
                continue
            raise slips.at(code.co_filename, line, slips.undefined(name))
        value = function.__globals__[name]
        if _is_other_randomness(value, attribute):
            raise slips.at(code.co_filename, line, "draw from rng alone, so that a seed repeats")
        named[name] = _held(value, callers)
    cells = [_held(cell.cell_contents, callers) for cell in function.__closure__ or ()]
    held = [*named.values(), *cells]
    defaults = function.__defaults__, function.__kwdefaults__, function.__annotations__
    identity = digest(_content(code), repr(defaults[2]), defaults[:2], options, *held)
    places = ((code.co_filename, tuple(code.co_lines())), *_places(held))
    key = digest(identity, repr(places))
    if not (frozen := _frozen.get(key)):
        copy = FunctionType(code, named, function.__name__, None, tuple(map(CellType, cells)))
        copy.__defaults__, copy.__kwdefaults__, copy.__annotations__ = defaults
        _check_prints(copy)
        frozen = _frozen[key] = Edited(copy, **options)
        frozen.identity, frozen.places = identity, places
        for old in list(_frozen)[:-KEPT]:
            _frozen.pop(old, None)
    return frozen


def _is_other_randomness(value: Any, attribute: str | None) -> bool:
    """True for the module `random`, and for `np.random` however it is imported."""
    if not isinstance(value, ModuleType):
        return False
    return attribute == "random" or value.__name__.split(".")[-1] == "random"


def _check_prints(function: Any) -> None:
    """Most runs leave the prints out, and must yet be the same as the one that is watched."""
    for code in printing.with_inner(function.__code__):
        for call in printing.calls(code):
            if any(_changes_the_run(step, function.__globals__) for step in call):
                reason = "a print must not draw, evaluate or change an array; do that before it"
                raise slips.at(code.co_filename, getattr(call[0].positions, "lineno", 0), reason)


def _changes_the_run(step: dis.Instruction, known: dict[str, Any]) -> bool:
    """Whether an instruction takes up rng, or a marked function that writes to an array."""
    if isinstance(step.argval, CodeType):  # a comprehension
        return any(_changes_the_run(inner, known) for inner in dis.get_instructions(step.argval))
    if step.opname == "LOAD_GLOBAL" and isinstance(known.get(step.argval), Marked):
        return any(_writes_to_an_array(each.py_func) for each in known[step.argval].reached())
    is_variable = step.opname.startswith(("LOAD_FAST", "LOAD_DEREF"))
    return is_variable and "rng" in step.argrepr.split(", ")


def _writes_to_an_array(function: Any) -> bool:
    operations = {step.opname for step in dis.get_instructions(function)}
    return bool(operations & {"STORE_SUBSCR", "STORE_SLICE"})


def _held(value: Any, callers: tuple[Any, ...]) -> Any:
    """What a frozen function keeps of a value that it names. A plain helper is compiled too."""
    if isinstance(value, np.ndarray):
        return value.copy()
    if isinstance(value, ModuleType) and not _from_library(value.__name__):
        module = ModuleType(value.__name__.removesuffix(FROZEN) + FROZEN)
        for name in sorted(vars(value).keys() & set(names_in(callers[-1].__code__))):
            setattr(module, name, _held(getattr(value, name), callers))
        return module
    function = getattr(value, "py_func", value)
    own = isinstance(function, FunctionType) and not _from_library(function.__module__)
    return freeze(value, callers) if own or isinstance(value, Edited) else value


def _from_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in LIBRARIES


def _places(held: Any) -> Iterator[Any]:
    for value in held:
        if isinstance(value, Edited):
            yield from value.places
        elif isinstance(value, ModuleType) and not _from_library(value.__name__):
            yield from _places(vars(value).values())


def digest(*values: Any) -> str:
    """Equal for values that are alike, and different for any others."""
    return hashlib.sha256(repr([_described(value) for value in values]).encode()).hexdigest()


def _described(value: Any) -> Any:
    if isinstance(value, Marked):
        return value.identity
    if isinstance(value, ModuleType) and not _from_library(value.__name__):
        return _described({k: v for k, v in vars(value).items() if not k.startswith("__")})
    if isinstance(value, tuple | list):
        return type(value), [_described(each) for each in value]
    if isinstance(value, dict):
        return [(name, _described(each)) for name, each in value.items()]
    return pickle.dumps(value) if isinstance(value, np.ndarray | np.generic) else repr(value)


def _content(code: CodeType) -> tuple[Any, ...]:
    constants = [_content(c) if isinstance(c, CodeType) else c for c in code.co_consts]
    names = code.co_names, code.co_varnames, code.co_freevars
    return code.co_code, code.co_argcount, code.co_flags, names, constants


@lru_cache
def _globals_of(code: CodeType) -> dict[tuple[str, Any], int]:
    """Each global name that some code reads, with its attribute if any, and the line."""
    found: dict[tuple[str, Any], int] = {}
    for each, following in pairwise(dis.get_instructions(code)):
        if each.opname == "LOAD_GLOBAL":
            has_attribute = following.opname in ("LOAD_ATTR", "LOAD_METHOD")
            attribute = following.argval if has_attribute else None
            found.setdefault((each.argval, attribute), getattr(each.positions, "lineno", 0))
        elif isinstance(each.argval, CodeType):
            found = _globals_of(each.argval) | found
    return found
