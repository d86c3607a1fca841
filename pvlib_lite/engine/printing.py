"""A method that prints: its code with the printing left out, and a page that it cannot flood.

Compiled code cannot format a number or stop at a breakpoint, and hundreds of runs would print
millions of lines. So one run is watched in Python, and the others are compiled without printing.
"""

import dis
import io
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from types import CodeType
from typing import Any

TALKING = ("print", "breakpoint")
# What formats a value in an f-string: the first up to Python 3.12, and the others since.
FORMATTING = ("FORMAT_VALUE", "FORMAT_SIMPLE", "FORMAT_WITH_SPEC")
Instructions = list[dis.Instruction]


def with_inner(code: CodeType) -> Iterator[CodeType]:
    """Some code, and that of each function or comprehension within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from with_inner(constant)


def prints(code: CodeType) -> bool:
    for each in with_inner(code):
        operations = each.co_code[::2]
        formats = any(dis.opmap[name] in operations for name in FORMATTING if name in dis.opmap)
        if formats or any(name in each.co_names for name in TALKING):
            return True
    return False


def calls(code: CodeType) -> Iterator[Instructions]:
    """The instructions of each call of print or breakpoint, with those of its arguments."""
    steps = list(dis.get_instructions(code))
    for first, name in enumerate(steps):
        if name.opname == "LOAD_GLOBAL" and name.argval in TALKING:
            # In the source, a call starts where the function's name does.
            ends = [
                last
                for last, step in enumerate(steps)
                if last > first and step.opname.startswith("CALL") and _start(step) == _start(name)
            ]
            if ends:
                yield steps[first : ends[0] + 1]


def _start(step: Any) -> tuple[int, int]:
    return step.positions.lineno, step.positions.col_offset


def silenced(code: CodeType) -> CodeType:
    """The code without its prints and breakpoints, and with no format in an f-string.

    It is for numba to read. The bytecode is changed, since a pasted function may have no source.
    """
    if not prints(code):
        return code
    content = bytearray(code.co_code)

    def put(offset: int, operation: str) -> None:
        content[offset : offset + 2] = dis.opmap[operation], 0

    steps = list(dis.get_instructions(code))
    for before, step in zip(steps, steps[1:], strict=False):
        with_format = step.opname == "FORMAT_VALUE" and step.argval[1]
        if (with_format or step.opname == "FORMAT_WITH_SPEC") and before.opname == "LOAD_CONST":
            put(before.offset, "NOP")
            put(step.offset, "FORMAT_VALUE" if with_format else "FORMAT_SIMPLE")
    cut: set[int] = set()
    for call in calls(code):
        end = next(step.offset for step in steps if step.offset > call[-1].offset)
        for offset in range(call[0].offset, end, 2):
            put(offset, "NOP")
            cut.add(offset)
        put(call[-1].offset, "LOAD_CONST")  # any value, in place of the call's
    constants = [silenced(c) if isinstance(c, CodeType) else c for c in code.co_consts]
    return code.replace(
        co_code=bytes(content),
        co_consts=tuple(constants or [None]),
        co_exceptiontable=_handlers_outside(cut, code),
    )


def _handlers_outside(cut: set[int], code: CodeType) -> bytes:
    """The table of exception handlers, where a comprehension has an entry since Python 3.12."""
    # Only the first byte of an entry has its top bit set.
    packed = re.findall(rb"[\x80-\xff][\x00-\x7f]*", code.co_exceptiontable)
    entries = zip(packed, dis.Bytecode(code).exception_entries, strict=True)  # type: ignore[attr-defined]
    return b"".join(content for content, entry in entries if entry.start not in cut)


class Page:
    """Takes the place of `print`, and shows only so many lines.

    In a notebook, all the runs of a cell share them, so a loop over runs cannot flood it either.
    """

    def __init__(self, most: int) -> None:
        self.most, self.overflowed = most, False
        self._cell = _current_cell()

    @property
    def full(self) -> bool:
        return self._cell.lines >= self.most

    def has_noted(self, text: str) -> bool:
        return text in self._cell.notes

    def note(self, text: str) -> None:
        """Say on a line of its own what was left out, but only once in a cell."""
        if not self.has_noted(text):
            self._cell.notes.add(text)
            print(f"\n[{text}]" if self._cell.in_mid_line else f"[{text}]")
            self._cell.in_mid_line = False

    def print(self, *values: Any, file: Any = None, flush: bool = False, **layout: Any) -> None:
        if file not in (None, sys.stdout, sys.stderr):  # the reader's own file takes everything
            print(*values, file=file, flush=flush, **layout)
            return
        if self.full:
            self.overflowed = True
            return
        print(*values, file=(text := io.StringIO()), **layout)
        lines = text.getvalue().splitlines(keepends=True)  # a piece of a line counts as one
        shown = lines[: self.most - self._cell.lines]
        print(*shown, sep="", end="", file=file, flush=flush)
        self._cell.lines += len(shown)
        self._cell.in_mid_line = bool(shown) and not shown[-1].endswith("\n")
        self.overflowed = len(shown) < len(lines)


@dataclass
class _Cell:
    """What has been printed so far."""

    lines: int = 0
    in_mid_line: bool = False
    notes: set[str] = field(default_factory=set)


def _current_cell() -> _Cell:
    """Outside a notebook, each call of ours counts as a new cell."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if not shell:
        return _Cell()
    request = getattr(shell, "parent_header", {}).get("msg_id")  # which a terminal lacks
    return _cell_known_by(shell.execution_count, request)


@lru_cache(1)
def _cell_known_by(number: int, request: str | None) -> _Cell:
    return _Cell()
