"""Run a method in Python, where its prints and breakpoints work, without flooding the page."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from numpy.random import Generator

from pvlib_lite.engine import python
from pvlib_lite.engine.marked import Marked, names_in
from pvlib_lite.engine.printing import Page
from pvlib_lite.search import USED, Search, budget_left

LINES_OF_MANY = 20  # that are shown of a method that is given to many runs
EVALUATIONS_OF_MANY = 50_000  # for which such a method is watched, in a few seconds

Caller = Callable[[Any, tuple[Search, Generator], dict[str, Any]], Any]


class SeenEnough(BaseException):
    """Ends a run in Python, since compiled code can make the rest much sooner."""


def silently() -> Caller:
    return python.Interpreter(python.SILENCE, _kernel).call


def showing(lines: int, to_the_end: bool) -> Caller:
    """Shows the first lines. It then runs on in silence, or raises SeenEnough."""
    page = Page(lines)
    note = f"Only the first {lines} printed lines are shown. "
    note += "Trial(...).in_python(lines=...).run() shows more."

    def show(*values: Any, **layout: Any) -> None:
        page.print(*values, **layout)
        if page.overflowed:
            page.note(note)
            if not to_the_end:
                raise SeenEnough

    return python.Interpreter(python.talking(show), _kernel).call


def one_run(method: Marked) -> Caller:
    """Watches until the page is full, or to the end if there may be a breakpoint to come."""
    stops = any("breakpoint" in names_in(each.py_func.__code__) for each in method.reached())
    return showing(python.LINES, to_the_end=stops)


def one_of_many(method: Marked, arguments: tuple[Search, Generator], settings: Any) -> None:
    """Show how one run starts, and say that the others print nothing."""
    page = Page(LINES_OF_MANY)
    note = (
        f"Prints are shown from one run only, for at most {LINES_OF_MANY} lines and "
        f"{EVALUATIONS_OF_MANY:,} evaluations. Trial(...).in_python().run() shows more."
    )
    if page.has_noted(note):
        return

    def show(*values: Any, **layout: Any) -> None:
        page.print(*values, **layout)
        if page.overflowed:
            raise SeenEnough

    def still_early(search: Search) -> bool:
        if search.tally[USED] > EVALUATIONS_OF_MANY:
            raise SeenEnough
        return bool(budget_left.py_func(search))  # type: ignore[attr-defined]

    def instead(function: Any) -> Any:
        return still_early if function is budget_left else _kernel(function)

    with suppress(SeenEnough):
        python.Interpreter(python.talking(show), instead).call(method, arguments, settings)
    page.note(note)


def _kernel(function: Marked) -> Marked | None:
    """The kernels stay compiled. The objective is among them, and would take most of the time."""
    is_our_kernel = function.role == "kernel" and not function.edited
    return function if is_our_kernel and not function.prints else None
