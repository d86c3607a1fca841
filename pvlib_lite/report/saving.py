"""Write a set of files into a folder, and replace none that we did not write."""

import hashlib
import json
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

RECORD = ".pvlib-lite-saved.json"  # the checksums of what was saved in its folder


def write_all(folder: Path, contents: Mapping[str, bytes]) -> list[Path]:
    """Write every file or, if one is in the way, none. A file is ours only as we left it."""
    refuse_others(folder, contents)
    record = _read_record(folder / RECORD)
    folder.mkdir(parents=True, exist_ok=True)
    new = {name: [_checksum(content)] for name, content in contents.items()}
    # While the files are being replaced either version counts as ours, in case we are interrupted.
    either = {name: sums + record.get(name, []) for name, sums in new.items()}
    write_whole(folder / RECORD, json.dumps(record | either).encode())
    for name, content in contents.items():
        write_whole(folder / name, content)
    write_whole(folder / RECORD, json.dumps(record | new).encode())
    return [folder / name for name in contents]


def refuse_others(folder: Path, names: Iterable[str]) -> None:
    record = _read_record(folder / RECORD)
    theirs = [name for name in names if _is_theirs(folder / name, record.get(name, []))]
    if theirs:
        raise FileExistsError(
            f"{folder} holds {', '.join(theirs)}, which we did not write, or which changed "
            "since. Nothing was saved: move what is in the way, or choose another folder"
        )


def remove_ours(folder: Path, names: Iterable[str]) -> None:
    """Remove those of the files that we saved, and that have not changed since."""
    record = _read_record(folder / RECORD)
    for name in names:
        if not _is_theirs(folder / name, record.get(name, [])):
            (folder / name).unlink(missing_ok=True)


def was_edited(path: Path) -> bool:
    """Whether we saved this file, and it has changed since."""
    ours = _read_record(path.with_name(RECORD)).get(path.name)
    return ours is not None and _is_theirs(path, ours)


def _read_record(file: Path) -> dict[str, list[str]]:
    if not os.path.lexists(file):
        return {}
    try:
        return {name: list(sums) for name, sums in json.loads(file.read_bytes()).items()}
    except (ValueError, TypeError, AttributeError):
        raise FileExistsError(f"{file} is damaged; remove it, or choose another folder") from None


def _is_theirs(path: Path, ours: list[str]) -> bool:
    if not os.path.lexists(path):
        return False
    return path.is_symlink() or not path.is_file() or _checksum(path.read_bytes()) not in ours


def _checksum(content: bytes) -> str:
    """The same after Git has changed the line endings."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def write_whole(path: Path, content: bytes) -> None:
    draft = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
