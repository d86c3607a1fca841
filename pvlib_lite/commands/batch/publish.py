"""Put a finished notebook's files in place of its last run's, and touch nobody else's."""

from pathlib import Path

from pvlib_lite.commands.batch import earlier, edits
from pvlib_lite.commands.batch.compare import same, staged_files
from pvlib_lite.commands.batch.files import check_writable, replace_together
from pvlib_lite.commands.batch.gather import gathered, holds_claims
from pvlib_lite.commands.batch.notebook import Notebook
from pvlib_lite.folders import FIGURES, ROOT
from pvlib_lite.report.files import record_of
from pvlib_lite.report.saving import was_edited
from pvlib_lite.report.times import TIMES


def publish(staged: Path, destination: Path) -> None:
    """All of a notebook's files change together, or after an OSError none has."""
    new = {
        destination / path.relative_to(staged): path.read_bytes() for path in staged_files(staged)
    }
    overview = gathered(destination / "figures", staged / "figures")
    new |= {destination / "figures" / name: content for name, content in overview.items()}
    _refuse_to_replace_others(list(new), destination)
    folders = [destination / "figures" / folder.name for folder in staged.glob("figures/*")]
    outdated = [path for folder in folders for path in _last_run(folder) if path not in new]
    if destination.resolve() == ROOT.resolve():
        new = _changed(new)
    else:
        new |= {path: edits.sealed(new[path]) for path in new if _is_notebook(path, destination)}
    replace_together({**new, **dict.fromkeys(outdated)})


def check_room(books: list[Notebook], destination: Path) -> None:
    """Refuse before the wait, not after it, if a file of the user's is sure to be in the way, or
    if a folder cannot be written to."""
    figures = destination / "figures"
    paths = [destination / "notebooks" / book.path.name for book in books]
    paths += [figures / book.name / "run.json" for book in books]
    others = any(path.is_file() and not _is_ours(path, destination) for path in figures.glob("*"))
    if others and any((FIGURES / book.name / "claims.csv").exists() for book in books):
        paths += [figures / name for name in gathered(FIGURES)]
    _refuse_to_replace_others(paths, destination)
    for folder in [destination, figures, *(path.parent for path in paths)]:
        check_writable(folder, "use --output DIR to write somewhere else")


def _refuse_to_replace_others(paths: list[Path], destination: Path) -> None:
    for path in paths:
        if path.exists() and not _is_ours(path, destination):
            why = "no run wrote it"
            if _is_notebook(path, destination) or was_edited(path):
                why = "it has been edited, or no run wrote it"
            raise FileExistsError(
                f"{path} is in the way: {why}. Rename or move it, or choose another --output"
            )


def _changed(new: dict[Path, bytes]) -> dict[Path, bytes]:
    """Leave out the files that are stored already, so that a faithful rerun changes none."""
    changed = {path: content for path, content in new.items() if not same(content, path)}
    if any(path.name not in TIMES for path in changed):  # then say which versions made them
        changed |= {path: content for path, content in new.items() if path.name == "run.json"}
    return changed


def _last_run(folder: Path) -> list[Path]:
    """The results that the last run left in a notebook's folder. An edited export is not one."""
    record = record_of(folder)
    names = record["files"] if "files" in record else earlier.files_of_run(folder)
    found = [path for path in folder.rglob("*") if path.is_file()] if "versions" in record else []
    written = [path for path in found if path.relative_to(folder).as_posix() in names]
    return [path for path in written if not was_edited(path)]


def _is_ours(path: Path, destination: Path) -> bool:
    if not path.is_file():
        return False
    figures = destination / "figures"
    if destination.resolve() == ROOT.resolve():  # the project's own, which a default run refreshes
        return True
    if path.parent == figures:  # what is gathered from all the papers, in whichever release
        claims = figures / "claims.csv"
        return holds_claims(claims) if claims.exists() else any(figures.glob("*/run.json"))
    if _is_notebook(path, destination):
        return _is_unedited(path, figures)
    folder = figures / path.relative_to(figures).parts[0]
    record = record_of(folder)
    return "versions" in record and (
        "files" not in record or path.name in (*TIMES, "run.json") or path in _last_run(folder)
    )


def _is_notebook(path: Path, destination: Path) -> bool:
    return path.parent == destination / "notebooks"


def _is_unedited(notebook: Path, figures: Path) -> bool:
    book = edits.read_if_notebook(notebook)
    if book is None:
        return False
    if edits.SEAL in book.metadata:
        return edits.is_intact(book)
    name = notebook.stem.partition("_")[2]
    return earlier.is_unedited(name, book, record_of(figures / name))
