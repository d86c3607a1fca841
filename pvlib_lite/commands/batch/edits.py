"""Tell whether someone has edited a notebook, by a digest of it that is kept in its metadata."""

import hashlib
import json
from pathlib import Path
from typing import Any

import nbformat

SEAL = "sha256_as_written"
# What Jupyter notes of its own accord, in a notebook's metadata or in a cell's.
INCIDENTAL = {"kernelspec", "language_info", "widgets", "collapsed", "scrolled", "jupyter"}


def sealed(content: bytes) -> bytes:
    """The notebook, with its digest."""
    book = read(content)
    book.metadata[SEAL] = digest(book)
    return str(nbformat.v4.writes(book)).encode() + b"\n"


def read(content: bytes) -> Any:
    return nbformat.v4.reads(content.decode("utf-8"))


def read_if_notebook(path: Path) -> Any:
    """The notebook in a file, or None if it holds none."""
    try:
        book = read(path.read_bytes())
        digest(book)  # which needs every part of a notebook
    except (IsADirectoryError, ValueError, LookupError, TypeError, AttributeError):
        return None
    return book


def is_intact(book: Any) -> bool:
    """Whether a notebook is sealed, and still says what it did then."""
    return bool(book.metadata.get(SEAL) == digest(book))


def digest(book: Any, outputs: bool = True) -> str:
    """The same for a notebook that was only opened and saved, and different after any edit."""
    cells = [
        {
            "type": cell.cell_type,
            "source": cell.source,
            "metadata": _deliberate(cell.metadata),
            "attachments": cell.get("attachments", {}),
            "outputs": cell.get("outputs", []) if outputs else [],
        }
        for cell in book.cells
    ]
    text = json.dumps([_deliberate(book.metadata), cells], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _deliberate(metadata: dict[str, Any]) -> dict[str, Any]:
    ignored = {*INCIDENTAL, SEAL}
    return {key: value for key, value in metadata.items() if key not in ignored and value != []}
