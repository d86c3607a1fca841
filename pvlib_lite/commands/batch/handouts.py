"""Write the students' copies of the notebooks: no solutions, no findings and no outputs."""

import os
import re
import sys
from pathlib import Path

import nbformat

from pvlib_lite.commands.batch import edits
from pvlib_lite.commands.batch.files import check_writable, replace_together
from pvlib_lite.commands.batch.findings import TAG
from pvlib_lite.commands.batch.notebook import all_notebooks
from pvlib_lite.commands.exits import exit_code
from pvlib_lite.folders import ROOT

SOLUTION = re.compile(r"\s*<details>\s*<summary>Solution.*?</details>", re.S)
# A paragraph that opens like this says what came out.
RESULT = re.compile(r"^(\*In the default run,\*|The solutions are for).*\n*", re.M)


def write_handouts(folder: Path) -> int:
    """Write each copy whose place is free or holds an untouched one. Returns an exit code."""
    check_writable(folder, "name another folder")
    copies = {
        folder / book.path.name: for_students(book.as_read, folder)
        for book in all_notebooks().values()
    }
    kept = [path for path in copies if path.exists() and not _is_untouched_copy(path)]
    replace_together({path: copy for path, copy in copies.items() if path not in kept})
    print(f"Wrote {len(copies) - len(kept)} of {len(copies)} notebooks to {folder}")
    for path in kept:
        print(f"Kept {path}, which has been edited or run. Move it to renew it", file=sys.stderr)
    return 1 if kept else 0


def for_students(notebook: bytes, folder: Path) -> bytes:
    book = edits.read(notebook)
    book.cells = [cell for cell in book.cells if TAG not in cell.metadata.get("tags", [])]
    for cell in book.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
        else:
            text = RESULT.sub("", SOLUTION.sub("", cell.source))
            cell.source = text.replace("](../", f"]({_way_up(folder)}/")
    book.cells = [cell for cell in book.cells if cell.source.strip()]
    return edits.sealed(nbformat.writes(book).encode())


def _way_up(folder: Path) -> str:
    """From a folder in the project to its top, where the notebooks' links to the manual start."""
    if folder.resolve().is_relative_to(ROOT.resolve()):
        return Path(os.path.relpath(ROOT.resolve(), folder.resolve())).as_posix()
    return ".."


def _is_untouched_copy(path: Path) -> bool:
    """A run's notebook is sealed too, but it holds results."""
    book = edits.read_if_notebook(path)
    if book is None:
        return False
    return edits.is_intact(book) and not any(cell.get("outputs") for cell in book.cells)


if __name__ == "__main__":
    sys.exit(exit_code("students", lambda: write_handouts(Path(sys.argv[1])), str))
