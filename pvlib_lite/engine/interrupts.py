"""End long searches at once on Ctrl-C, and say so in one line."""

import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

MESSAGE = "KeyboardInterrupt: stopped before the work was done. Earlier results are unchanged."
_stops: dict[int, Callable[[], None]] = {}  # what ends the work of each thread


def shortened(interrupt: KeyboardInterrupt) -> KeyboardInterrupt:
    """The same interrupt without our frames. IPython shows one line in place of any traceback."""
    interrupt._render_traceback_ = lambda: [MESSAGE]  # type: ignore[attr-defined]
    return interrupt.with_traceback(None)


@contextmanager
def briefly() -> Iterator[None]:
    """Shorten an interrupt of this block, or of the function that this decorates."""
    try:
        yield
    except KeyboardInterrupt as interrupt:
        raise shortened(interrupt) from None


@contextmanager
def ended_by(stop: Callable[[], None]) -> Iterator[None]:
    """Say how another thread can end this block early. Compiled code sees no interrupt itself."""
    _stops[threading.get_ident()] = stop
    try:
        yield
    finally:
        _stops.pop(threading.get_ident(), None)


def end_work_of(threads: Iterable[int]) -> None:
    for thread in threads:
        if stop := _stops.get(thread):
            stop()
