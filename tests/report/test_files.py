"""Outside the batch too, a notebook's run replaces only what an earlier run wrote."""

import json

import pandas as pd
import pytest

from pvlib_lite.report import Study

TABLE = pd.DataFrame({"a": [1.5]})


@pytest.fixture
def start(tmp_path):
    (tmp_path / "pdde").mkdir()
    return lambda **options: Study("pdde", output_dir=str(tmp_path), **options)


@pytest.mark.parametrize("name", ["run.json", "runs.csv", "answer.md", "table_03.tex"])
def test_a_file_that_is_sure_to_be_in_the_way_is_refused_at_the_start(start, tmp_path, name):
    (theirs := tmp_path / "pdde" / name).write_text("theirs")
    with pytest.raises(FileExistsError, match=name):
        start(export="pdf")
    assert list(theirs.parent.iterdir()) == [theirs] and theirs.read_text() == "theirs"


def test_any_other_file_is_neither_replaced_nor_removed(start, tmp_path):
    (theirs := tmp_path / "pdde/notes.csv").write_text("theirs")
    for study in start(), start():
        with pytest.raises(FileExistsError, match="notes.csv is in the way"):
            study.save("notes", TABLE)
        study.files.remove("notes.csv")
    assert theirs.read_text() == "theirs"


def test_a_run_replaces_what_one_before_the_last_wrote(start, tmp_path):
    start(export="svg").table(3, "A table.", TABLE)
    start()  # which was interrupted before it wrote any result
    start(export="svg").table(3, "A table.", 2 * TABLE)
    assert pd.read_csv(tmp_path / "pdde/table_03.csv").a[0] == 3


def test_an_edited_export_is_refused_at_the_start(start, tmp_path):
    start(export="svg").table(3, "A table.", TABLE)
    (tmp_path / "pdde/table_03.tex").write_text("touched up")
    with pytest.raises(FileExistsError, match="table_03.tex"):
        start(export="svg")


def test_an_earlier_release_s_folder_which_lists_no_files_can_be_run_into(start, tmp_path):
    (tmp_path / "pdde/run.json").write_text(json.dumps({"versions": {}}))
    (tmp_path / "pdde/table_03.csv").write_text("old")
    start()
    start().save(3, TABLE)
    assert pd.read_csv(tmp_path / "pdde/table_03.csv").a[0] == 1.5
