"""Run independent tasks on this machine's cores, or on a Dask cluster."""

import os
import sys
import threading
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor, wait
from contextlib import closing, suppress
from importlib import import_module
from typing import Any, TypeVar

from tqdm import tqdm

from pvlib_lite.engine import interrupts
from pvlib_lite.engine.watching import screen, someone_is_watching

Item = TypeVar("Item")
Result = TypeVar("Result")
Results = Generator[Any, None, None]
PATIENCE = 5  # seconds to wait for a scheduler


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def map_tasks(
    function: Callable[[Item], Result],
    items: Iterable[Item],
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    description: str = "",
    plain: list[Any] | None = None,
) -> list[Result]:
    """`function` of each item, in order, with a progress bar if it takes long.

    Threads are enough for compiled code, which releases the GIL. If the items run a user's plain
    Python, `plain` lists that function and its arguments, and processes are used where they can be.
    """
    if jobs is not None and jobs < 1:
        raise ValueError(f"jobs must be at least 1, not {jobs}")
    tasks, jobs = list(items), jobs or cores()
    if scheduler:
        results = _on_cluster(function, tasks, scheduler)
    elif plain and jobs > 1:
        results = _on_processes(function, tasks, jobs, plain)
    else:
        results = _on_threads(function, tasks, jobs)
    with interrupts.briefly(), closing(results):
        if not someone_is_watching():
            return list(results)
        bar = tqdm(
            results,
            desc=description,
            total=len(tasks),
            leave=False,
            file=screen(),
            delay=2,
            miniters=1,
        )
        return list(bar)


def aside(work: Callable[[], Result]) -> Result:
    """Do some work on another thread, so that this one can heed Ctrl-C."""
    (result,) = _on_threads(lambda _: work(), [None], 1)
    return result


def connect(scheduler: str) -> Any:
    """A Dask client, or a ConnectionError that says why there is none."""
    try:
        from distributed import Client
    except ImportError:
        raise ConnectionError("a scheduler needs Dask: pip install distributed") from None
    try:
        client = Client(scheduler, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError) as error:
        raise ConnectionError(f"no Dask scheduler answers at {scheduler}: {error}") from None
    try:
        _require_package(client, scheduler)
    except BaseException:
        client.close()
        raise
    if not client.nthreads():
        tqdm.write(f"Waiting for a worker to join {scheduler}", file=sys.stderr)
    return client


def _require_package(client: Any, scheduler: str) -> None:
    """The scheduler unpacks each task and a worker runs it, so both must import this package."""

    def trouble() -> str:  # defined here, so that it is sent whole and not by name
        try:
            import_module("pvlib_lite.runs")
        except ImportError as error:
            return f"{sys.executable}: {error}"
        return ""

    found = {f"scheduler at {scheduler}": client.run_on_scheduler(trouble)}
    answers = client.run(trouble, on_error="ignore")  # a worker may be leaving
    found |= {f"worker at {address}": answer for address, answer in answers.items()}
    if lacking := [f"the Dask {who} ({why})" for who, why in found.items() if why]:
        more = f" and {len(lacking) - 2} more" if len(lacking) > 2 else ""
        raise ConnectionError(
            f"pvlib_lite cannot be imported by {' or '.join(lacking[:2])}{more}. Install it for "
            "the scheduler and every worker, with `python -m pip install .` in a copy of this "
            "project and with the Python that runs them, and then start them again"
        ) from None


def _on_threads(function: Callable[[Any], Any], tasks: list[Any], jobs: int) -> Results:
    threads: list[int] = []
    pool = ThreadPoolExecutor(jobs, initializer=lambda: threads.append(threading.get_ident()))
    futures = []
    try:
        for task in tasks:
            futures.append(pool.submit(function, task))
        for future in futures:
            yield future.result()
    finally:  # after an error or Ctrl-C, drop what has not begun and end what has
        running = {future for future in futures if not future.cancel() and not future.done()}
        while running:
            interrupts.end_work_of(threads)
            running = wait(running, timeout=0.05).not_done
        pool.shutdown(cancel_futures=True)


def _on_processes(
    function: Callable[[Any], Any], tasks: list[Any], jobs: int, plain: list[Any]
) -> Results:
    from pvlib_lite.engine.processes import CannotSend, on_processes

    done = 0
    with suppress(CannotSend), closing(on_processes(function, tasks, jobs, plain)) as results:
        for result in results:
            done += 1
            yield result
    yield from _on_threads(function, tasks[done:], jobs)


def _on_cluster(function: Callable[[Any], Any], tasks: list[Any], scheduler: str) -> Results:
    with connect(scheduler) as client:
        from distributed import KilledWorker

        try:
            # A lost worker's tasks go to another. They are seeded, so nothing changes.
            for future in client.map(function, tasks, pure=False):
                yield future.result()
        except Exception as error:
            if client.status == "running" and isinstance(error, KilledWorker | ImportError):
                _require_package(client, scheduler)  # of the workers that joined late
            if isinstance(error, KilledWorker):
                raise ConnectionError(
                    f"every worker at {scheduler} that took one of the tasks died; see their logs"
                ) from error
            if client.status == "running" and not isinstance(error, CancelledError):
                raise  # the task's own error
            raise ConnectionError(
                f"the Dask scheduler at {scheduler} was lost before the work was done; "
                "start it again and rerun"
            ) from None
