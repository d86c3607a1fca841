"""Where machine code is kept, and a name for it that changes whenever its source does."""

import hashlib
import os
import re
import uuid
from functools import cache
from pathlib import Path

import numba
from platformdirs import user_cache_path

from pvlib_lite.engine.marked import OURS

PACKAGE = Path(__file__).parents[1]
IMPORT = re.compile(r"^[ \t]*(?:from +(\.*)([\w.]*) +)?import\b *(\([^)]*|.*)", re.M)


def is_ours(source: Path) -> bool:
    return any(source.is_relative_to(PACKAGE.parent / package) for package in OURS)


@cache
def fingerprint(source: Path) -> str:
    """A digest of a file and all it imports from this project, so that no stale code is loaded."""
    files, unread = {source}, [source]
    while unread:
        found = _imported_by(unread.pop()) - files
        files |= found
        unread += found
    return checksum(b"".join(path.read_bytes() for path in sorted(files))).hex()[:16]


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


def checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).digest()


def asked_for() -> str:
    """NUMBA_CACHE_DIR, or "" if it is not set."""
    return str(numba.config.CACHE_DIR)  # type: ignore[attr-defined]


@cache
def folder() -> str:
    """The first folder that can be written to, or "" to compile afresh every time."""
    choices = asked_for(), PACKAGE / "__pycache__", user_cache_path("pvlib-lite")
    return next((str(choice) for choice in choices if choice and writable(Path(choice))), "")


def writable(place: Path) -> bool:
    """Try once. On Windows, `tempfile` goes on trying other names where writing is denied."""
    probe = place / f"{uuid.uuid4().hex}.probe"
    try:
        os.makedirs(place, exist_ok=True)
        probe.touch(exist_ok=False)
        probe.unlink()
    except OSError:
        return False
    return True
