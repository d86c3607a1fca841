"""A run replaces a notebook that is as a run left it, and no other."""

import json
import subprocess

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell

from pvlib_lite.commands.batch import earlier, plan, publish
from pvlib_lite.commands.batch.compare import same
from pvlib_lite.folders import NOTEBOOKS, ROOT

NAME = "notebooks/05_pdde.ipynb"
RELEASES = ["4af8af3", "87d25be", "5e196d9"]
EDITS = {
    "a new cell": lambda book: book.cells.append(new_markdown_cell("My notes")),
    "a cell less": lambda book: book.cells.pop(),
    "another order": lambda book: book.cells.reverse(),
    "a comment": lambda book: book.cells[-1].update(source=book.cells[-1].source + "\n# mine"),
    "a tag": lambda book: book.cells[0].metadata.update(tags=["mine"]),
    "a slide": lambda book: book.cells[0].metadata.update(slideshow={"slide_type": "slide"}),
    "an author": lambda book: book.metadata.update(authors=[{"name": "A. Student"}]),
    "a setting": lambda book: tagged(book, "injected-parameters").update(source="runs = 7"),
}


def tagged(book, tag):
    return next(cell for cell in book.cells if tag in cell.metadata.get("tags", []))


def as_released(commit, name):
    shown = subprocess.run(["git", "show", f"{commit}:{name}"], cwd=ROOT, capture_output=True)
    if shown.returncode:
        pytest.skip("this copy of the project lacks its history")
    return nbformat.reads(shown.stdout.decode(), 4)


def write_run(folder, book):
    """As a run with `-p runs 2` leaves it."""
    added = new_code_cell("runs = 2", metadata={"tags": ["injected-parameters"]})
    book.cells.insert(book.cells.index(tagged(book, "parameters")) + 1, added)
    (folder / "figures/pdde").mkdir(parents=True)
    (folder / "figures/pdde/run.json").write_text('{"settings": {"runs": 2}, "versions": {}}')
    (folder / "notebooks").mkdir()
    nbformat.write(book, folder / NAME)


@pytest.fixture(scope="module")
def books():
    return plan.chosen_notebooks(["pdde"])


@pytest.fixture
def staged(tmp_path):
    book = nbformat.read(ROOT / NAME, 4)
    book.cells[0].source += " Neither a release nor the project has these words."
    write_run(tmp_path / "staged", book)
    return tmp_path / "staged"


@pytest.fixture(params=["today", *RELEASES])
def out(request, tmp_path, staged):
    if request.param == "today":
        publish.publish(staged, tmp_path / "out")
    else:
        write_run(tmp_path / "out", as_released(request.param, NAME))
    return tmp_path / "out"


def test_every_kind_of_edit_is_kept(out, staged, books):
    as_run = (out / NAME).read_text("utf-8")
    versions = ["no longer a notebook", "[]", as_run.replace("import ", "import  ", 1)]
    for edit in EDITS.values():
        book = nbformat.reads(as_run, 4)
        edit(book)
        versions.append(nbformat.writes(book))
    for text in versions:
        (out / NAME).write_text(text, "utf-8")
        with pytest.raises(FileExistsError, match="has been edited"):
            publish.check_room(books, out)
        with pytest.raises(FileExistsError, match="has been edited"):  # if made during the run
            publish.publish(staged, out)
        assert (out / NAME).read_text("utf-8") == text


def test_a_notebook_that_was_only_opened_and_saved_is_replaced(out, staged, books):
    book = nbformat.read(out / NAME, 4)
    book.metadata.language_info.version = "3.13.1"
    book.metadata.kernelspec.display_name = "Python 3 (ipykernel)"
    tagged(book, "parameters").metadata.update(scrolled=True, trusted=True)
    (out / NAME).write_text(json.dumps(book, indent=4), newline="\r\n")
    publish.check_room(books, out)
    publish.publish(staged, out)
    assert same((out / NAME).read_bytes(), staged / NAME)


def test_an_edited_output_is_kept(tmp_path, staged, books):
    publish.publish(staged, tmp_path / "out")
    book = nbformat.read(tmp_path / "out" / NAME, 4)
    next(cell for cell in book.cells if cell.get("outputs")).outputs.pop()
    nbformat.write(book, tmp_path / "out" / NAME)
    with pytest.raises(FileExistsError):
        publish.check_room(books, tmp_path / "out")


def test_a_plain_copy_of_the_projects_notebook_is_replaced():
    assert earlier.is_unedited("pdde", nbformat.read(NOTEBOOKS / "05_pdde.ipynb", 4), {})


@pytest.mark.parametrize("commit", RELEASES)
def test_every_released_notebook_is_known(commit, monkeypatch):
    monkeypatch.setattr(earlier, "all_notebooks", dict)
    for number, name in enumerate(earlier.RELEASED):
        book = as_released(commit, f"notebooks/{number:02}_{name}.ipynb")
        assert earlier.is_unedited(name, book, {})
