"""Run notebooks side by side, each into a staging folder, and hand over those that finish."""

from collections.abc import Callable, Generator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path
from tempfile import mkdtemp
from typing import Any

from pvlib_lite.commands.batch.notebook import Notebook
from pvlib_lite.commands.batch.signals import uninterrupted

# Those that work longest on one core come first, so that no core idles at the end.
ORDER = ("comparison", "impa", "deim", "dediwpso", "pde", "pdde")


def side_by_side(
    parameters: dict[Notebook, dict[str, Any]],
    staging: Path,
    at_once: int,
    on_cell: Callable[[], Any],
) -> Generator[tuple[Notebook, Path, Future[None]], None, None]:
    """Each notebook as it ends, with its folder. Closing this ends those that still run."""
    place = {name: number for number, name in enumerate(ORDER)}
    pool, running = ThreadPoolExecutor(at_once), {}
    try:
        for book in sorted(parameters, key=lambda book: place.get(book.name, len(ORDER))):
            staged = Path(mkdtemp(dir=staging))
            running[pool.submit(book.execute, parameters[book], staged, on_cell)] = book, staged
        while running:
            # Windows sees Ctrl-C only between waits.
            for future in wait(running, 0.5, FIRST_COMPLETED).done:
                yield *running.pop(future), future
    finally:
        with uninterrupted():
            for book in parameters:
                book.stop()
            pool.shutdown(cancel_futures=True)
