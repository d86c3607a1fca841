"""The students' copies give nothing away, and replace nobody's work."""

import shutil

import nbformat

from pvlib_lite.commands.batch import edits, handouts
from pvlib_lite.folders import NOTEBOOKS, ROOT

NAMES = sorted(path.name for path in NOTEBOOKS.glob("[0-9]*.ipynb"))


def code_of(book):
    return [cell.source for cell in book.cells if cell.cell_type == "code"]


def test_a_copy_has_the_code_and_the_exercises_but_no_answer(tmp_path):
    assert handouts.write_handouts(tmp_path) == 0
    for name in NAMES:
        whole, copy = (nbformat.read(folder / name, 4) for folder in (NOTEBOOKS, tmp_path))
        nbformat.validate(copy)
        assert code_of(copy) == code_of(whole)
        assert not any(cell.get("outputs") or cell.get("attachments") for cell in copy.cells)
        words = "\n".join(cell.source for cell in copy.cells)
        assert "<summary>" not in words and "**1.**" in words and "**3.**" in words
        assert "*In the default run,*" not in words
        findings = [cell for cell in whole.cells if "findings" in cell.metadata.get("tags", [])]
        assert not any(cell.source[:80] in words for cell in findings)


def test_links_to_the_manual_work_from_a_folder_in_the_project():
    notebook = (NOTEBOOKS / "05_pdde.ipynb").read_bytes()
    copy = handouts.for_students(notebook, ROOT / "output/students")
    assert b"](../../docs/verdicts.md" in copy and b"](../docs" not in copy


def test_only_untouched_copies_are_replaced(tmp_path, capsys):
    handouts.write_handouts(tmp_path)
    edited, of_a_run, original, other = (tmp_path / name for name in NAMES[:4])
    edited.write_bytes(edited.read_bytes().replace(b"seed = 0", b"seed = 7"))
    of_a_run.write_bytes(edits.sealed((NOTEBOOKS / of_a_run.name).read_bytes()))
    shutil.copy(NOTEBOOKS / original.name, original)
    other.write_text("my notes")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert handouts.write_handouts(tmp_path) == 1
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
    printed = capsys.readouterr()
    assert f"Wrote {len(NAMES) - 4} of" in printed.out and printed.err.count("Kept ") == 4
