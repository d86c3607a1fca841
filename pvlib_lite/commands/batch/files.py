"""Change several files all together, or not at all, and one run at a time."""

import errno
import sys
import time
import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from pvlib_lite.commands.batch.signals import uninterrupted

LOCK, MARKER = ".pvlib-lite.lock", ".pvlib-lite.busy"
NO_LOCKS = (errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOTSUP, errno.ENOSYS)
QUIET_WAIT = 5.0  # seconds, after which a run says what it is waiting for
ABANDONED = 60.0  # seconds: a run needs only a few to publish, so an older marker is a dead run's


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait until no other run is changing this folder. A run that dies lets go of its lock.

    Some clusters' file systems have no locks. There a marker file stands in for one.
    """
    lock: BaseFileLock = FileLock(folder / LOCK, mode=0o666)
    try:
        _try_locking(folder)
        _wait_for(lock)
    except (OSError, NotImplementedError) as error:
        if isinstance(error, OSError) and error.errno not in NO_LOCKS:
            raise
        lock = SoftFileLock(folder / MARKER)
        _wait_for(lock)
    try:
        yield
    finally:
        lock.release()


def _try_locking(folder: Path) -> None:
    """Raise an OSError where there are no locks. Some versions of filelock would hide that, and
    then wait for ever at a dead run's marker."""
    with suppress(ImportError):  # Windows locks its files in another way
        import fcntl

        probe = _probe_in(folder)
        try:
            with probe.open("wb") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        finally:
            _discard(probe)


def _wait_for(lock: BaseFileLock) -> None:
    path, announced = Path(lock.lock_file), False
    while True:
        if isinstance(lock, SoftFileLock):
            _remove_if_abandoned(path)
        with suppress(Timeout):
            lock.acquire(timeout=QUIET_WAIT)
            return
        if not announced:
            print(f"Waiting for another run, which holds {path}", file=sys.stderr, flush=True)
            announced = True


def _remove_if_abandoned(marker: Path) -> None:
    with suppress(FileNotFoundError):
        if time.time() - marker.stat().st_mtime > ABANDONED:
            marker.unlink()
            print(f"Removed {marker}, which a run left when it died", file=sys.stderr)


def _probe_in(folder: Path) -> Path:
    return folder / f".probe-{uuid.uuid4().hex[:8]}"


def check_writable(folder: Path, advice: str) -> None:
    """Raise an OSError, with the advice, unless files can be made in a folder, or it can be made.

    Ask before `tempfile` does: on Windows that tries again almost for ever where it is denied.
    """
    existing = next(path for path in [folder, *folder.absolute().parents] if path.exists())
    probe = _probe_in(existing)
    try:
        probe.mkdir()
    except OSError as error:
        raise OSError(f"cannot write to {existing} ({error.strerror}); {advice}") from None
    probe.rmdir()


def replace_together(contents: Mapping[Path, bytes | None]) -> None:
    """Give each path its content, or remove it for None. After an error, all is as it was.

    Everything is first written beside its place, where a full disk or a read-only folder shows.
    Then each old file steps aside and the new one steps in, by renames that can be taken back.
    """
    tag = uuid.uuid4().hex[:8]
    new = {path: path.with_name(f".{path.name}.{tag}.new") for path in contents}
    old = {path: path.with_name(f".{path.name}.{tag}.old") for path in contents}
    with uninterrupted():
        with ExitStack() as undo:
            for path, content in contents.items():
                if content is not None:
                    _make_folder(path.parent, undo)
                    undo.callback(_discard, new[path])
                    _write(new[path], content, path)
            for path, content in contents.items():
                if path.exists():
                    path.replace(old[path])
                    undo.callback(old[path].replace, path)
                if content is not None:
                    new[path].replace(path)
                    undo.callback(_discard, path)
            undo.pop_all()
        for path in old.values():
            _discard(path)


def _write(path: Path, content: bytes, meant_for: Path) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:  # a full disk names no file, and ours has a strange name
        raise OSError(error.errno, error.strerror, str(meant_for)) from None


def _make_folder(folder: Path, undo: ExitStack) -> None:
    if not folder.is_dir():
        _make_folder(folder.parent, undo)
        folder.mkdir()
        undo.callback(folder.rmdir)


def _discard(path: Path) -> None:
    with suppress(OSError):
        path.unlink()
