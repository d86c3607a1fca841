"""The stored notebooks and figures are complete, checked by nbval, and their exercises run."""

import base64
import json
import re
import subprocess
import sys
from copy import deepcopy

import nbformat
import pandas as pd
import papermill
import pytest

from pvlib_lite.commands.batch.compare import same_picture
from pvlib_lite.commands.batch.findings import write_findings_cell
from pvlib_lite.commands.batch.notebook import all_notebooks
from pvlib_lite.commands.batch.overview import findings
from pvlib_lite.folders import DATA, FIGURES, ROOT
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.literature.published import PAPERS
from pvlib_lite.report.answers import question_of
from pvlib_lite.report.claims import ADDED, COLUMNS, KEY, VERDICTS
from pvlib_lite.report.readings import stored_grid
from pvlib_lite.runs import Trial

BOOKS = all_notebooks()
INVENTORY = pd.read_csv(DATA / "inventory.csv")
IN_THE_NOTEBOOK_ONLY = {("impa", "table", 1), ("pde", "figure", 7)}  # a survey, and source code
each = pytest.mark.parametrize("name", BOOKS)


def cells_of(name):
    return nbformat.read(BOOKS[name].path, as_version=4).cells


@pytest.mark.parametrize("paper", PAPERS)
def test_every_table_and_figure_is_accounted_for(paper):
    assert len(INVENTORY) == 115 and (INVENTORY.data != "none").sum() == 87
    page = BOOKS[paper].path.read_text("utf-8")
    for item in INVENTORY[INVENTORY.paper == paper].itertuples():
        assert f"**{item.kind.capitalize()} {item.number}" in page, item
        if (paper, item.kind, item.number) not in IN_THE_NOTEBOOK_ONLY:
            file = FIGURES / paper / f"{item.kind}_{item.number:02}"
            if item.kind == "table":
                assert not pd.read_csv(file.with_suffix(".csv")).empty
            else:
                assert file.with_suffix(".png").read_bytes().startswith(b"\x89PNG")


def test_claims_are_complete_and_swept_over_seeds():
    claims = pd.read_csv(FIGURES / "claims.csv")
    assert list(claims)[:8] == COLUMNS and set(claims.paper) == set(PAPERS)
    assert set(claims.verdict) == set(VERDICTS) and not claims.duplicated(KEY).any()
    assert set(claims.data) == {"measured", "synthetic", "stand-in"}
    swept = claims.merge(pd.read_csv(FIGURES / "seeds.csv"), on=KEY)
    assert len(swept) == len(claims)
    assert (swept.verdict == swept["seed=0"]).all() and (swept.flips == swept.depends_on_seed).all()


@each
def test_stored_outputs_are_of_a_whole_default_run(name):
    code = [cell for cell in cells_of(name) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(
        range(1, len(code) + 1)
    )  # nbval passes unrun cells
    assert not any(output.get("name") == "stderr" for cell in code for output in cell.outputs)
    settings = json.loads((FIGURES / name / "run.json").read_text("utf-8"))["settings"]
    assert settings.items() <= BOOKS[name].defaults.items()
    assert BOOKS[name].quick.keys() <= BOOKS[name].defaults.keys()
    assert not re.search(
        r'"papermill": \{|/(home|root|tmp|Users)/\w+/', BOOKS[name].path.read_text("utf-8")
    )


@each
def test_cells_that_nbval_skips_show_no_result(name):
    for cell in cells_of(name):
        assert not ("nbval-ignore-output" in cell.metadata.get("tags", []) and cell.outputs)


@each
def test_every_picture_has_alternative_text(name):
    outputs = [output for cell in cells_of(name) for output in cell.get("outputs", [])]
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    assert pictures and all(output.metadata["image/png"]["alt"] for output in pictures)


@pytest.mark.parametrize("paper", PAPERS)
def test_the_first_screen_answers_the_title_with_a_picture_and_three_answers(paper):
    title, screen = cells_of(paper)[:2]
    answers = pd.read_csv(FIGURES / paper / "answers.csv", index_col="question")
    assert title.source.endswith("?") and "\n" not in title.source and screen.attachments
    assert screen.source.startswith(f"**{answers.brief['idea']}.**")
    assert re.findall(r"^- \*\*(.*?)\*\*", screen.source, re.M) == list(answers.lead)
    assert len((FIGURES / paper / "answer.md").read_text("utf-8").split()) < 230


@pytest.mark.parametrize("name", [*PAPERS, "comparison"])
def test_the_findings_cell_says_what_the_run_ends_with(name):
    """nbval holds that ending to a fresh run, and this holds the Markdown cell to the ending."""
    book = nbformat.read(BOOKS[name].path, as_version=4)
    stored = deepcopy(book.cells[1])
    outputs = [output for cell in book.cells for output in cell.get("outputs", [])]
    said = [output.get("data", {}).get("text/markdown") for output in outputs]
    assert (FIGURES / name / "answer.md").read_text("utf-8").strip() in said
    book.cells[1].source = ""
    write_findings_cell(book, FIGURES / name)
    assert book.cells[1].source == stored.source and "default run" in stored.source
    pictures = (cell.attachments.values() for cell in (book.cells[1], stored))
    for fresh, old in zip(*pictures, strict=True):
        assert same_picture(*(base64.b64decode(each["image/png"]) for each in (fresh, old)))


@each
def test_papermill_sees_every_parameter(name):
    assert list(papermill.inspect_notebook(BOOKS[name].path)) == list(BOOKS[name].defaults)


@pytest.mark.parametrize("paper", PAPERS)
def test_every_link_in_the_list_by_number_has_its_anchor(paper):
    page = BOOKS[paper].path.read_text("utf-8").replace("\\", "")
    links = re.findall('href="#(.*?)"', page)
    assert len(links) > sum(INVENTORY.paper == paper)
    assert all(page.count(f'id="{link}"') == 1 for link in links)


@pytest.mark.parametrize("paper", PAPERS)
def test_every_recorded_trial_has_its_runs_in_runs_csv(paper):
    runs = pd.read_csv(FIGURES / paper / "runs.csv")
    counts = runs.groupby([runs.curve.str.split().str[0], "diodes", "method", "budget"]).run.max()
    for trial in json.loads((FIGURES / paper / "run.json").read_bytes())["trials"]:
        key = (trial[name] for name in ("curve", "diodes", "method", "max_evaluations"))
        assert counts[tuple(key)] + 1 >= trial["runs"]
    assert (runs.evaluations <= runs.budget).all() and runs[["rmse", "n"]].notna().all(axis=None)


@pytest.mark.parametrize("paper", PAPERS)
def test_the_source_on_the_page_can_be_pasted_and_each_of_its_steps_changed(paper):
    outputs = [output for cell in cells_of(paper) for output in cell.get("outputs", [])]
    texts = [output.get("data", {}).get("text/markdown", "") for output in outputs]
    (shown,) = (text for text in texts if f"def {paper}(" in text)
    code, problem, names = shown.removeprefix("```python").strip("`"), benchmark("rtc_france"), {}
    exec(code, names)
    cells = [cell.source for cell in cells_of(paper) if cell.cell_type == "code"]
    imported = {}
    exec(cells[1].partition("\nstudy =")[0], imported)
    assert all(imported[name] is names[name] for name in imported.keys() & names.keys())
    copy, original = (Trial(problem, method, 2000) for method in (names[paper], paper))
    assert copy.run().parameters == original.run().parameters
    for step in set(re.findall(r"^def (\w+)", code, re.M)) - {paper, "clip"}:  # P-DE's rival
        kept, names[step] = names[step], lambda: None
        assert Trial(problem, names[paper], 2000).identity != copy.identity, step
        names[step] = kept


def test_every_idea_is_tried_on_both_sets_of_problems_and_with_both_kinds_of_settings():
    ideas = pd.read_csv(FIGURES / "ideas.csv")
    assert list(ideas.paper.unique()) == list(PAPERS) and ideas.without.nunique() == 6
    assert (ideas.groupby("without")[["problems", "settings"]].value_counts() == 1).sum() == 24
    assert ((ideas.low <= ideas.speed_up) & (ideas.speed_up <= ideas.high)).all()


def test_no_answer_and_no_main_verdict_changes_over_five_seeds():
    claims = pd.read_csv(FIGURES / "claims.csv")
    assert set(claims[claims.kind == "main"].depends_on_seed) == {"no"}
    swept = pd.read_csv(FIGURES / "steadiness.csv", index_col=["paper", "question"]).sort_index()
    for paper in PAPERS:
        answers = pd.read_csv(FIGURES / paper / "answers.csv", index_col="question")
        for question, words in {**answers.lead, "headline": answers.brief["idea"]}.items():
            assert list(swept.loc[paper, question]) == [words] * 5 + ["no"]
    for row in pd.read_csv(FIGURES / "ideas.csv").itertuples():
        *found, _ = swept.loc[row.paper, question_of(row)]
        assert found[0] == row.answer_this_seed
        assert row.answer == (found[0] if len(set(found)) == 1 else "undecided")


@pytest.mark.parametrize("paper", sorted(PAPERS.keys() - {"deim"}))
def test_a_notebook_s_own_reading_is_one_that_the_search_kept(paper):
    """A kept reading that comes to the notebook's own settings is not listed beside them."""
    judged = pd.read_csv(FIGURES / paper / "across_readings.csv")
    assert judged.reading.nunique() == len(stored_grid(paper).kept)


@pytest.mark.parametrize("paper", PAPERS)
def test_main_claims_depend_on_the_reading_only_where_kept_readings_disagree(paper):
    claims = pd.read_csv(FIGURES / "claims.csv").query("paper == @paper")
    assert set(ADDED) <= set(claims) and set(claims.kind) <= {"main", "detail", "rival"}
    main = claims[claims.kind == "main"]
    assert 3 <= len(main) <= 8
    tested = main[main.verdict != "not testable"]
    mixed = (tested.readings_held > 0) & (tested.readings_held < tested.readings_tried)
    assert (tested.readings_tried >= 1).all()
    assert (mixed == (tested.outcome == "depends on the reading")).all()


def test_the_readme_s_findings_are_the_stored_run_s():
    assert findings(ROOT) in (ROOT / "README.md").read_text("utf-8")


@each
def test_exercise_solutions_run(name, tmp_path):
    book = nbformat.read(BOOKS[name].path, as_version=4)
    text = "\n".join(cell.source for cell in book.cells if cell.cell_type == "markdown")
    solutions = re.findall(r"<summary>Solution</summary>.*?```python\n(.*?)```", text, re.S)
    assert len(solutions) >= 3 and "**You will learn**" in text
    assert max(map(len, "\n".join(solutions).splitlines())) <= 88  # or a PDF cuts the line off
    book.cells += [nbformat.v4.new_code_cell(solution) for solution in solutions]
    nbformat.write(book, tmp_path / "in.ipynb")
    papermill.execute_notebook(tmp_path / "in.ipynb", None, BOOKS[name].quick, progress_bar=False)


def test_nbval_notices_a_changed_result(tmp_path):
    text = BOOKS["primer"].path.read_text("utf-8")
    changed = text.replace(">9.8602e-4</td>", ">9.8601e-4</td>", 1)
    changed = changed.replace("against P-DE: a tie", "against P-DE: a win", 1)
    (tmp_path / "changed.ipynb").write_text(changed, "utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval", "changed.ipynb"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1 and "2 failed" in done.stdout.splitlines()[-1]
