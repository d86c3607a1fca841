"""The Python way: the source as it stands, so that `print` and a debugger work.

Python's arithmetic differs from compiled code's in three places, and each is put right here. It
raises on a division by zero, and on a root or logarithm of a negative number. And it takes x**2
from the maths library, whose last bit may differ from that of x * x.
"""

import ast
import dis
import linecache
import math
import sys
import threading
import traceback
from collections.abc import Callable
from functools import lru_cache, partial
from types import CodeType, ModuleType
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from pvlib_lite.engine import printing, slips
from pvlib_lite.engine.marked import Marked, copy_of, names_in, redirect
from pvlib_lite.engine.watching import someone_is_watching

LINES = 200  # that a function may print, unless more are asked for


class Interpreter:
    """Runs marked functions in Python.

    `builtins` take the place of Python's own, such as print, and `instead` gives a function to
    call in place of a marked one, or None.
    """

    def __init__(
        self, builtins: dict[str, Any], instead: Callable[[Marked], Any] = lambda _: None
    ) -> None:
        self.builtins, self.instead = builtins, instead
        self._copies: WeakKeyDictionary[Marked, Any] = WeakKeyDictionary()
        self._copying = threading.RLock()

    def call(self, function: Marked, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        copy = self.version(function)
        keywords = {k: self.version(v) if isinstance(v, Marked) else v for k, v in keywords.items()}
        with np.errstate(all="ignore"):  # compiled code goes on in silence with ∞ or NaN
            if not function.edited:
                return _as_numba_returns(copy(*arguments, **keywords))
            with slips.while_running(function, partial(_place_of, function)):
                return _as_numba_returns(copy(*arguments, **keywords))

    def version(self, function: Marked) -> Any:
        if other := self.instead(function):
            return other
        with self._copying:
            if function not in self._copies:
                source = function.py_func
                copy = self._copies[function] = copy_of(source, _recompiled(source.__code__))
                _supply(copy, self.builtins | OPERATIONS)
                redirect(copy, self.version)
            return self._copies[function]


def _nothing(*values: Any, **layout: Any) -> None:
    pass


SILENCE = dict.fromkeys(printing.TALKING, _nothing)
_silent = Interpreter(SILENCE)
call, version = _silent.call, _silent.version


def prepare(function: Marked, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> None:
    version(function)


def talking(show: Callable[..., None]) -> dict[str, Any]:
    """The builtins for a run that is watched, with `show` in place of print."""
    if "ipykernel" not in sys.modules or not someone_is_watching():
        return {"print": show}
    import pdb

    # In a notebook, Python's own breakpoint goes to a debugger that is seldom switched on.
    return {"print": show, "breakpoint": pdb.set_trace}


def watch(function: Marked, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """Call a function that prints."""
    page = printing.Page(LINES)
    result = Interpreter(talking(page.print)).call(function, arguments, keywords)
    if page.overflowed:
        page.note(f"Only the first {LINES} printed lines are shown.")
    return result


def _place_of(function: Marked, error: Exception) -> tuple[str, int] | None:
    """The last line of the reader's own that an error passed through."""
    files = slips.edited_files(function)
    places = [(f.f_code.co_filename, line) for f, line in traceback.walk_tb(error.__traceback__)]
    return next((place for place in reversed(places) if place[0] in files), None)


def _as_numba_returns(value: Any) -> Any:
    if type(value) is tuple:
        return tuple(map(_as_numba_returns, value))
    return value.item() if isinstance(value, np.generic) else value


def _never_raising(name: str) -> Callable[..., Any]:
    def calculate(*numbers: Any) -> Any:
        try:
            return getattr(math, name)(*numbers)
        except (ValueError, OverflowError):
            return getattr(np, name)(*numbers)  # NaN or ∞

    return calculate


FORGIVING = {
    name: _never_raising(name)
    for name in ("sqrt", "exp", "expm1", "log", "log2", "log10", "log1p", "sin", "cos", "tan")
}
MATH = ModuleType("math")
vars(MATH).update(vars(math) | FORGIVING)


def _supply(copy: Any, builtins: dict[str, Any]) -> None:
    """Give a copy these builtins, and maths functions that never raise."""
    known = copy.__globals__
    for name in names_in(copy.__code__):
        if known.get(name) is math:
            known[name] = MATH
        elif name in FORGIVING and known.get(name) is getattr(math, name):
            known[name] = FORGIVING[name]
    for name, builtin in builtins.items():
        known.setdefault(name, builtin)


def _divisor(x: Any) -> Any:
    """Python raises for a zero of its own, but not for one of NumPy's."""
    return np.array(x)[()] if type(x) in (bool, int, float) and x == 0 else x


def _power(x: Any, exponent: Any) -> Any:
    """A whole power by repeated squaring, in numba's order."""
    if not isinstance(exponent, int | np.integer):
        return (np.float64(x) if isinstance(x, int | float) else x) ** exponent
    result, left = x**0, abs(int(exponent))
    while left:
        if left % 2:
            result = result * x
        x, left = x * x, left // 2
    return result if exponent >= 0 else 1 / _divisor(result)


OPERATIONS = {"__divisor__": _divisor, "__power__": _power}


class _Arithmetic(ast.NodeTransformer):
    """Turns a / b into a / __divisor__(b), and a**b into __power__(a, b)."""

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        if isinstance(node.op, ast.Pow):
            return _call("__power__", node, node.left, node.right)
        node.right = _right_side(node.op, node.right)
        return node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        self.generic_visit(node)
        node.value = _right_side(node.op, node.value)
        return node


def _right_side(operation: ast.operator, side: ast.expr) -> ast.expr:
    divides = isinstance(operation, ast.Div | ast.FloorDiv | ast.Mod)
    never_zero = isinstance(side, ast.Constant) and side.value != 0
    return _call("__divisor__", side, side) if divides and not never_zero else side


def _call(name: str, place: ast.expr, *arguments: ast.expr) -> ast.expr:
    return ast.copy_location(ast.Call(ast.Name(name, ast.Load()), list(arguments), []), place)


@lru_cache(1024)
def _recompiled(code: CodeType) -> CodeType:
    """The code with that arithmetic. It stays as it is if its source is gone or has changed."""
    source = "".join(linecache.getlines(code.co_filename))
    for written, rewritten in _functions_in(source, code.co_filename):
        same_place = (written.co_name, written.co_firstlineno) == (
            code.co_name,
            code.co_firstlineno,
        )
        if same_place and _operands(written) == _operands(code):
            return rewritten
    return code


@lru_cache
def _functions_in(source: str, file: str) -> list[tuple[CodeType, CodeType]]:
    """The code of each function in a file: as it is written, and with that arithmetic."""
    try:
        written = compile(source, file, "exec")
    except SyntaxError:
        return []
    tree = ast.fix_missing_locations(_Arithmetic().visit(ast.parse(source)))
    rewritten = compile(tree, file, "exec")
    return list(zip(printing.with_inner(written), printing.with_inner(rewritten), strict=False))


def _operands(code: CodeType) -> list[Any]:
    """The names, constants and operators, which do not depend on what else was in the file."""
    steps = [step for each in printing.with_inner(code) for step in dis.get_instructions(each)]
    return [
        repr(step.argval)
        for step in steps
        if not (step.opcode in dis.hasjrel or step.opname in ("PUSH_NULL", "EXTENDED_ARG"))
        and not isinstance(step.argval, CodeType)
    ]
