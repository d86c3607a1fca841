"""Change several files all together, or not at all, and one run at a time."""

import uuid
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from filelock import FileLock

from pvlib_lite.commands.batch.signals import uninterrupted


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Wait until no other run is changing this folder. A run that dies lets go of its lock."""
    with ExitStack() as stack:
        with suppress(NotImplementedError):  # some clusters' file systems have no locks
            stack.enter_context(FileLock(folder / ".pvlib-lite.lock", mode=0o666))
        yield


def check_writable(folder: Path, advice: str) -> None:
    """Raise an OSError, with the advice, unless files can be made in a folder, or it can be made.

    Ask before `tempfile` does: on Windows that tries again almost for ever where it is denied.
    """
    existing = next(path for path in [folder, *folder.absolute().parents] if path.exists())
    probe = existing / f".probe-{uuid.uuid4().hex[:8]}"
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
