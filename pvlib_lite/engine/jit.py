"""The ways to mark a function for numba, and the cache of their machine code.

Without fastmath every operation rounds as IEEE 754 says, so a seed gives the same search on any
CPU. Without the GIL, threads run on all cores and share one compiled copy.
"""

import hashlib
import os
import re
import sys
import tempfile
import uuid
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from platformdirs import user_cache_path

from pvlib_lite.engine.backend import Function, Kinds
from pvlib_lite.engine.edited import Edited
from pvlib_lite.engine.watching import notice

F = TypeVar("F", bound=Callable[..., Any])
PACKAGE = Path(__file__).parents[1]
OURS = ("pvlib_lite", "pv_papers")
PATIENCE = 15  # seconds to wait for another process, which may have been suspended
IMPORT = re.compile(r"^[ \t]*(?:from +(\.*)([\w.]*) +)?import\b *(\([^)]*|.*)", re.M)
config: Any = numba.config  # numba's annotations leave out what is used here


def compiled(function: F, **options: Any) -> F:
    """Compile on first use. Our functions are kept on disk, and a reader's own are guarded."""
    if config.DISABLE_JIT:
        return function
    source = Path(function.__code__.co_filename)
    ours = any(source.is_relative_to(PACKAGE.parent / package) for package in OURS)
    made: Any = (Kept if ours else Edited)(function, **options)
    return made


def step(function: F) -> F:
    """Compile a small step of a hot loop into its callers. It cannot create or return arrays.

    In return it skips numba's reference counting, which would cost more than the step itself.
    """
    return compiled(function, forceinline=True, _nrt=False)


def sure_step(function: F) -> F:
    """A step whose indices are right whatever its caller does, so that they are never checked."""
    return compiled(function, forceinline=True, _nrt=False, boundscheck=False)


def shared(function: F) -> F:
    """Compile once for all callers. No index is checked, so it must refuse arrays that misfit."""
    return compiled(function, kernel=True)


def kernel(function: F) -> F:
    """A shared calculation that creates no arrays and never raises, and so is quicker to call."""
    return compiled(function, kernel=True, _nrt=False)


class Kept(Function):
    """One of our functions. Its machine code is kept in a file that is headed by its checksum.

    numba's own cache fails on a damaged file or a full disk, and its index can mix up two
    signatures that two processes compile at once. Here any such trouble only means compiling.
    """

    def __init__(self, function: Any, **options: Any) -> None:
        super().__init__(function, **options)
        self.fingerprint = _fingerprint(Path(function.__code__.co_filename))
        self.identity = f"{function.__module__}.{function.__qualname__} {self.fingerprint}"

    def __reduce__(self) -> Any:
        return self.py_func.__qualname__  # another process imports its own

    def stored(
        self, kinds: Kinds, make: Callable[[], bytes], load: Callable[[bytes], None]
    ) -> None:
        file = self._file(kinds)
        if file and _loaded(file, load):
            return
        with notice(f"Compiling {self.py_func.__name__}, which happens only once"):
            if not file:
                make()
                return
            with _in_turn(file.with_suffix(".lock")):
                if not _loaded(file, load) and (content := make()):
                    _save(file, content)

    def _file(self, kinds: Kinds) -> Path | None:
        """A name that differs with the source, the arguments, the processor and the compiler."""
        function = self.py_func
        if function.__closure__ or not _cache_folder():
            return None
        place = function.__module__, function.__code__.co_firstlineno, self.targetoptions
        compiler = self.processor(), sys.version, numba.__version__, np.__version__
        key = _checksum(repr((place, str(kinds), compiler, config.BOUNDSCHECK)).encode())
        name = f"{function.__name__.strip('<>')}-{key.hex()[:16]}.nbc"
        return Path(_cache_folder(), self.fingerprint, name)


def _loaded(file: Path, load: Callable[[bytes], None]) -> bool:
    with suppress(Exception):  # unpickling can raise anything
        if (stored := file.read_bytes())[:32] == _checksum(stored[32:]):
            load(stored[32:])
            return True
    return False


def _save(file: Path, content: bytes) -> None:
    partial = file.with_name(f"{uuid.uuid4().hex}.partial")
    try:
        file.parent.mkdir(exist_ok=True)
        partial.write_bytes(_checksum(content) + content)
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


@cache
def _fingerprint(source: Path) -> str:
    """A digest of a file and all it imports from this project, so that no stale code is loaded."""
    files, unread = {source}, [source]
    while unread:
        found = _imported_by(unread.pop()) - files
        files |= found
        unread += found
    return _checksum(b"".join(path.read_bytes() for path in sorted(files))).hex()[:16]


@cache
def _imported_by(source: Path) -> set[Path]:
    text = re.sub(r"#.*|\\\n", "", source.read_text("utf-8"))
    paths = []
    for dots, module, names in IMPORT.findall(text):
        start = source.parents[len(dots) - 1] if dots else PACKAGE.parent
        for name in ("", *re.findall(r"[\w.]+", names)):
            parts = f"{module}.{name}".strip(".").split(".")
            if dots or parts[0] in OURS:
                path = start.joinpath(*parts)
                paths += [path.with_suffix(".py"), path / "__init__.py"]
    return {path for path in paths if path.is_file()}


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


@cache
def _cache_folder() -> str:
    """The first folder that can be written to, or "" to compile afresh every time."""
    choices = config.CACHE_DIR, PACKAGE / "__pycache__", user_cache_path("pvlib-lite")
    for folder in filter(None, choices):
        try:
            os.makedirs(folder, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        return str(folder)
    return ""
