"""Tell this command's outputs from other files, so that it replaces nothing but its own."""

import os
import struct
from collections.abc import Callable
from pathlib import Path

# Every release's table starts with these columns, and is known by them.
FIRST_COLUMNS = ["file", "name", "status", "points", "rmse", "v_oc", "i_sc"]
PLOT_MARK = "pvlib-lite fit"  # a plot's Software field
UNMARKED_PLOT_SIZE = 960, 780  # of version 1.0.0's plots, which name only Matplotlib there


def identity(path: Path) -> object:
    """The same for every name and link of one file."""
    try:
        status = path.stat()
    except OSError:
        return os.path.abspath(path)
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)


def is_our_table(file: Path) -> bool:
    return _head(file).startswith(",".join(FIRST_COLUMNS).encode())


def is_our_json(file: Path) -> bool:
    # Between the quotation marks stand a key, a colon, its text and a comma, in turn.
    keys = _head(file).split(b'"')[1:10:4]
    return keys == [name.encode() for name in FIRST_COLUMNS[:3]] or _is_standard_output(file)


def is_our_plot(file: Path) -> bool:
    head = _head(file)
    unmarked = head[16:24] == struct.pack(">II", *UNMARKED_PLOT_SIZE) and b"\0Matplotlib" in head
    return head.startswith(b"\x89PNG") and (b"\0" + PLOT_MARK.encode() in head or unmarked)


def check_output(path: Path, is_ours: Callable[[Path], bool]) -> None:
    """Raise unless the path is free, an empty file, or an earlier output of the same kind."""
    target = Path(os.path.realpath(path))
    if (target.exists() and not target.is_file()) or not os.access(target.parent, os.W_OK):
        raise ValueError(f"cannot write {path}: name a file in a folder that you can write to")
    if target.exists() and target.stat().st_size and not is_ours(target):
        raise ValueError(
            f"{path} was not written by this command, and will not be overwritten: give the "
            "output another name"
        )


def write(path: Path, content: bytes, is_ours: Callable[[Path], bool]) -> None:
    """The file appears whole or not at all."""
    check_output(path, is_ours)
    path = Path(os.path.realpath(path))  # a link stays a link
    draft = path.with_name(f".{os.urandom(8).hex()}.part")
    try:
        draft.write_bytes(content)
        draft.replace(path)
    except OSError as error:  # a full disk names no file, and other errors only the draft
        raise OSError(error.errno, error.strerror or str(error), str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def _head(file: Path) -> bytes:
    try:
        if file.is_file():  # reading a pipe would use it up
            with file.open("rb") as opened:
                return opened.read(1024)
    except OSError:
        pass  # reading it in earnest will say why
    return b""


def _is_standard_output(file: Path) -> bool:
    """True for the file, still empty, that the shell has made for `> results.json`."""
    try:
        return os.path.samestat(file.stat(), os.fstat(1)) and file.stat().st_size == 0
    except OSError:
        return False
