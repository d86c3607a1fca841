"""Each marked function as the tuned way compiles it, and the files that keep its machine code."""

import sys
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import numba
import numpy as np

from pvlib_lite.engine import cache
from pvlib_lite.engine.marked import Marked
from pvlib_lite.engine.slips import TunedWayFailed
from pvlib_lite.engine.tuned.backend import Function, Kinds
from pvlib_lite.engine.tuned.primitives import PRIMITIVES
from pvlib_lite.engine.watching import compiling

PATIENCE = 15  # seconds to wait for another process, which may have been suspended
OPTIONS: dict[str, dict[str, Any]] = {
    "compiled": {},
    "step": {"forceinline": True, "_nrt": False},
    "sure_step": {"forceinline": True, "_nrt": False, "boundscheck": False},
    "shared": {"kernel": True},
    "kernel": {"kernel": True, "_nrt": False},
}
# What a name that numba has dropped, or a signature that it has changed, would raise.
CHANGES = AttributeError, ImportError, NameError, TypeError
config: Any = numba.config  # numba's annotations leave out what is used here


def version(function: Marked) -> Any:
    if function.role == "primitive":
        return PRIMITIVES[function.py_func.__name__]
    try:
        return function.version("tuned", partial(Version, function), version)
    except CHANGES as error:
        raise TunedWayFailed from error


@contextmanager
def blamed_on_numba(errors: Any = CHANGES) -> Iterator[None]:
    try:
        yield
    except TunedWayFailed:
        raise
    except errors as error:
        raise TunedWayFailed from error


class Version(Function):
    """If it is one of ours, its machine code is kept in a file that is headed by its checksum.

    numba's own cache fails on a damaged file or a full disk, and its index can mix up two
    signatures that two processes compile at once. Here any such trouble only means compiling.
    """

    def __init__(self, marked: Any, copy: Any) -> None:
        super().__init__(copy, edited=marked.edited, **OPTIONS[marked.role] | marked.options)
        self.marked = marked

    def __reduce__(self) -> Any:
        return version, (self.marked,)

    def stored(
        self, kinds: Kinds, make: Callable[[], bytes], load: Callable[[bytes], None]
    ) -> None:
        with blamed_on_numba():
            file = self._file(kinds)
        if file and _loaded(file, load):
            return
        # Ours are known to compile. In an edit, most errors are the reader's.
        with compiling(self.marked), blamed_on_numba(CHANGES if self.marked.edited else Exception):
            if not file:
                make()
                return
            with _in_turn(file.with_suffix(".lock")):
                if not _loaded(file, load) and (content := make()):
                    _save(file, content)

    def _file(self, kinds: Kinds) -> Path | None:
        """A name that differs with the source, the arguments, the processor and the compiler."""
        function = self.py_func
        if self.marked.edited or function.__closure__ or not cache.folder():
            return None
        place = function.__module__, function.__code__.co_firstlineno, self.targetoptions
        compiler = self.processor(), sys.version, numba.__version__, np.__version__
        key = cache.checksum(repr((place, str(kinds), compiler, config.BOUNDSCHECK)).encode())
        name = f"{function.__name__.strip('<>')}-{key.hex()[:16]}.nbc"
        return Path(cache.folder(), self.marked.fingerprint, name)


def _loaded(file: Path, load: Callable[[bytes], None]) -> bool:
    with suppress(Exception):  # unpickling can raise anything
        if (stored := file.read_bytes())[:32] == cache.checksum(stored[32:]):
            load(stored[32:])
            return True
    return False


def _save(file: Path, content: bytes) -> None:
    partial = file.with_name(f"{uuid.uuid4().hex}.partial")
    try:
        file.parent.mkdir(exist_ok=True)
        partial.write_bytes(cache.checksum(content) + content)
        partial.replace(file)
    except OSError:
        with suppress(OSError):
            partial.unlink()


@contextmanager
def _in_turn(lock: Path) -> Iterator[None]:
    """Let another process finish compiling the same thing. This only saves work, so it may fail."""
    from filelock import FileLock

    with ExitStack() as held:
        with suppress(OSError, NotImplementedError):
            held.enter_context(FileLock(lock, timeout=PATIENCE))
        yield
    with suppress(OSError):
        lock.unlink()
