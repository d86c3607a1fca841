"""The notebook that compares methods on a reader's own files."""

import ast
import re
import shutil

import nbformat
import pandas as pd
import papermill
import pytest

from pv_papers.comparison import yours
from pvlib_lite.commands.batch.notebook import all_notebooks
from pvlib_lite.folders import DATA
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.literature.published import PAPERS
from pvlib_lite.report import Study
from pvlib_lite.runs import Trial

BOOKS = all_notebooks()
BOOK = BOOKS["compare_methods"]
# What each paper's notebook calls its method's settings.
PARAMETERS = {
    "size": ("population", "particles"),
    "levy_factor": ("as_printed",),
    "most_leap": ("as_printed",),
}


@pytest.mark.parametrize("text", ["a, b c", "a,b c,", "['a', 'b c']", '["a", "b c"]', "[a, b c]"])
def test_a_list_may_be_given_in_any_usual_way(text):
    assert yours.names_in(text) == ["a", "b c"]


def test_files_patterns_and_standard_curves_become_problems(tmp_path):
    for name in "a, b.csv", "c.csv":
        shutil.copy(DATA / "curves/stm6_40_36.csv", tmp_path / name)
    problems = yours.problems_in(f"rtc_france, {tmp_path}/*.csv", 36, 51, 2, "exact")
    assert list(problems) == ["RTC France", "a, b", "c"] and problems["c"].diodes == 2
    assert problems["RTC France"].bounds == benchmark("rtc_france", 2).bounds
    assert list(yours.problems_in(str(tmp_path / "a, b.csv"), 36, 51, 1, "exact")) == ["a, b"]
    with pytest.raises(ValueError, match="set cells_in_series and temp_cell"):
        yours.problems_in(str(tmp_path / "c.csv"), None, 51, 1, "exact")
    with pytest.raises(FileNotFoundError, match="no file nowhere.csv"):
        yours.problems_in("nowhere.csv", 36, 51, 1, "exact")


@pytest.mark.parametrize("paper", PAPERS)
def test_each_method_has_the_settings_of_its_paper_s_notebook(paper):
    page = "".join(cell["source"] for cell in nbformat.read(BOOK.path, 4).cells)
    given = ast.literal_eval(re.search(r"as_in_the_papers = (\{.*?\n\})", page, re.S)[1])
    settings = Trial(benchmark("rtc_france"), paper, **given.get(paper, {})).settings
    theirs = BOOKS[paper].defaults
    pairs = [
        (value, theirs[parameter])
        for name, value in settings.items()
        for parameter in PARAMETERS.get(name, (name,))
        if parameter in theirs and name != "iterations"  # the budget here is in evaluations
    ]
    assert len(pairs) >= 2 and all(ours == stored for ours, stored in pairs)


def test_one_papermill_call_runs_a_reader_s_file(tmp_path):
    shutil.copy(DATA / "curves/stm6_40_36.csv", file := tmp_path / "=my $roof$.csv")
    given = {"files": [str(file)], "cells_in_series": 36, "temp_cell": 51, "runs": 2}
    given |= {"methods": ["pde", "variable_projection"], "evaluations": 500}
    given |= {"output_dir": str(tmp_path), "export": "pdf"}
    folder = tmp_path / "compare_methods"
    Study("compare_methods", output_dir=str(tmp_path)).write("fits_2.png", b"an earlier run's")
    papermill.execute_notebook(BOOK.path, None, given, progress_bar=False)
    assert [path.name for path in folder.glob("fits_*.png")] == ["fits_1.png"]
    assert pd.read_csv(folder / "curves.csv").curve.tolist() == ["'=my $roof$"]
    summary = pd.read_csv(folder / "summary.csv")
    assert summary[["method", "solved"]].values.tolist() == [
        ["P-DE", 0],
        ["Variable projection", 1],
    ]
    assert set(summary.problem) == {"'=my $roof$"}
    assert r"=my \$roof\$" in (folder / "summary.tex").read_text()
    assert (folder / "boxes.pdf").read_bytes().startswith(b"%PDF")
    answer = (folder / "answer.md").read_text("utf-8")
    assert "your own experiment" in answer and "Runs of my\\_method" in answer
