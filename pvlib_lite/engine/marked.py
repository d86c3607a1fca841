"""A function that is marked for compiling, and the copies of it that each way runs.

The source is never changed. A way copies a function, and gives the copy its own versions of the
marked functions that it names, so that all three ways can run side by side in one process.
"""

import threading
from collections.abc import Callable, Hashable, Iterator
from functools import cached_property, update_wrapper
from types import CellType, CodeType, FunctionType, MethodType, ModuleType
from typing import Any, Literal

from pvlib_lite.engine import printing

Role = Literal["compiled", "step", "sure_step", "shared", "kernel", "primitive"]  # see jit.py
OURS = ("pvlib_lite", "pv_papers")
FROZEN = ".frozen"  # ends the name of a copy of a reader's module
_copying = threading.RLock()


class Marked:
    """Stands for a function in the source, whichever way it comes to run."""

    edited = False  # whether it is a reader's own
    identity = ""  # a digest of what it does

    def __init__(self, function: Any, role: Role = "compiled", **options: Any) -> None:
        update_wrapper(self, function, updated=())  # type: ignore[arg-type]
        self.py_func, self.role, self.options = function, role, options
        self.versions: dict[Hashable, Any] = {}
        self.copies: list[Any] = []  # the functions from which those were built

    def __get__(self, owner: Any, kind: Any = None) -> Any:
        """Bind as a function does, which also makes `help` show the signature."""
        return self if owner is None else MethodType(self, owner)  # type: ignore[arg-type]

    def __repr__(self) -> str:
        return f"<compiled function {self.py_func.__name__}>"

    @property
    def inlined(self) -> bool:
        return self.role in ("step", "sure_step", "primitive")

    @property
    def shared(self) -> bool:
        """Whether all callers use one version of it, which checks no index."""
        return self.role in ("shared", "kernel") and not self.edited

    @cached_property
    def prints(self) -> bool:
        """Whether it, or anything that it calls, has a print, a breakpoint or an f-string."""
        return any(printing.prints(each.py_func.__code__) for each in self.reached())

    def reached(self) -> list["Marked"]:
        """Itself and all that it calls, directly or not, the nearest first."""
        found = [self]
        for each in found:
            function = each.py_func
            cells = [cell.cell_contents for cell in function.__closure__ or ()]
            names = names_in(function.__code__)
            values = [function.__globals__.get(name) for name in names]
            for callee in _marked_among([*values, *cells], names):
                if callee not in found:
                    found.append(callee)
        return found

    def version(
        self, key: Hashable, build: Callable[[Any], Any], convert: Callable[["Marked"], Any]
    ) -> Any:
        """What `build` makes of a copy that does not print. It is made once for each key."""
        with _copying:
            if key not in self.versions:
                copy = copy_of(self.py_func, printing.silenced(self.py_func.__code__))
                self.copies.append(copy)
                self.versions[key] = build(copy)  # noted first, in case it comes to name itself
                try:
                    redirect(copy, convert)
                except BaseException:
                    del self.versions[key]
                    raise
            return self.versions[key]


def copy_of(function: Any, code: CodeType) -> Any:
    """The function with this code, and with globals and closure of its own."""
    cells = tuple(CellType(cell.cell_contents) for cell in function.__closure__ or ())
    known = {"__builtins__": function.__builtins__} | function.__globals__
    copy = FunctionType(code, known, None, function.__defaults__, cells)
    copy.__kwdefaults__ = function.__kwdefaults__
    return update_wrapper(copy, function, updated=())


def redirect(copy: Any, convert: Callable[[Marked], Any]) -> None:
    """Have a copy call `convert` of each marked function that it names."""
    names, known = names_in(copy.__code__), copy.__globals__
    for name in names:
        if name in known:
            known[name] = _converted(known[name], names, convert)
    for cell in copy.__closure__ or ():
        cell.cell_contents = _converted(cell.cell_contents, names, convert)


def names_in(code: CodeType) -> list[str]:
    """The globals and attributes that some code names, in its inner functions too."""
    return [name for each in printing.with_inner(code) for name in each.co_names]


def _converted(value: Any, names: list[str], convert: Callable[[Marked], Any]) -> Any:
    if isinstance(value, Marked):
        return convert(value)
    if not (members := _members(value, names)):
        return value
    module = ModuleType(value.__name__)
    vars(module).update(vars(value))
    vars(module).update({name: _converted(each, names, convert) for name, each in members.items()})
    return module


def _marked_among(values: Any, names: list[str]) -> Iterator[Marked]:
    for value in values:
        if isinstance(value, Marked):
            yield value
        yield from _marked_among(_members(value, names).values(), names)


def _members(value: Any, names: list[str]) -> dict[str, Any]:
    """The named steps and inner modules of a module, for a call such as `impa.improve(...)`."""
    if not isinstance(value, ModuleType):
        return {}
    members = {}
    for name in vars(value).keys() & names:
        member = vars(value)[name]
        path = member.__name__ if isinstance(member, ModuleType) else ""
        ours = path.startswith(OURS) and path.startswith(f"{value.__name__}.")
        if isinstance(member, Marked) or ours or path.endswith(FROZEN):
            members[name] = member
    return members
