"""What a notebook shows and saves: tables, times, readings and the scoreboard."""

import re
from types import SimpleNamespace

import nbformat
import pandas as pd
import pytest

from pvlib_lite.commands.batch import overview
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.report import Study, about, contents, listed, rules, show, study, times, wording
from pvlib_lite.report.claims import COLUMNS, Claims
from pvlib_lite.report.markup import as_html
from pvlib_lite.report.notation import column
from pvlib_lite.report.readings import OWN, changed, run_readings
from pvlib_lite.report.scoreboard import scoreboard
from pvlib_lite.report.show import as_frame, as_png
from pvlib_lite.runs import Trial


def trial(**settings):
    return Trial(benchmark("rtc_france"), "de", 300, **settings)


def texts(figure):
    return [text.get_text() for text in figure.findobj(lambda thing: hasattr(thing, "get_text"))]


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        ([0.0646, 5.7e-3], ["6.46e-2", "5.7e-3"]),
        ([48.6428, 1.52031], ["48.64", "1.52"]),
        ([30, 0, 50_000], ["30", "0", "50,000"]),
        ([1.5, float("nan"), "x", float("inf")], ["1.5", "–", "x", "∞"]),
    ],
)
def test_a_column_has_one_notation_and_its_points_in_line(values, expected):
    shown = column(values, 3)
    assert [text.strip() for text in shown] == expected
    assert len({len(text.partition(".")[2]) for text in shown if "." in text}) <= 1


def test_only_values_that_differ_from_the_published_ones_are_marked():
    rows = {"published": {"a": 2.4251e-3, "b": 1.25}, "here": {"a": 2.425075e-3, "b": 1.5}}
    for frame in (as_frame(rows), as_frame(rows).T):
        marked = as_html(frame, 5).split("</table>")[0].split("<mark")[1:]
        assert len(marked) == 1 and "1.5" in marked[0].partition("</mark>")[0]


def test_a_long_table_folds():
    assert "<details>" in as_html(pd.DataFrame({"a": range(40)}), 3)
    assert "<details>" not in as_html(pd.DataFrame({"a": range(10)}), 3)


def test_counts_and_lists_in_a_sentence():
    assert (about(12_896), about(float("inf"))) == ("13,000", "∞")
    assert [listed(words) for words in ([], [1], [1, 2, 3])] == ["none", "1", "1, 2 and 3"]


def test_a_reading_that_changes_nothing_is_not_counted():
    notebook = Study("toy")
    results = notebook.run({"a": trial(), "b": trial(size=20)}, 2)
    readings = {name: {"a": changed(trial(), scale=f)} for name, f in (("same", 0.7), ("F", 0.5))}
    found = run_readings(notebook, results, readings)
    assert list(found) == [OWN, "F"] and found["F"]["b"] is results["b"]
    assert found["F"]["a"].trial.settings["scale"] == 0.5
    assert notebook.run({"again": trial()}, 2)["again"][0].seconds == results["a"][0].seconds
    assert changed(trial(size=20), method="variable_projection").settings == {}
    with pytest.raises(ValueError, match="scael"):
        changed(trial(), scael=0.5)


def test_a_time_to_be_stored_ignores_the_tries_that_a_busy_machine_slowed(tmp_path, monkeypatch):
    delays = iter([9] * 6 + [0] * 3 + [9] * 6)  # only the third try of each run is undisturbed
    monkeypatch.setattr(study, "FIGURES", tmp_path)
    monkeypatch.setattr(
        times, "run_task", lambda task: SimpleNamespace(seconds=1 + task[2] + next(delays))
    )
    notebook = Study("toy", jobs=1, shortcuts=True)
    assert notebook.times(notebook.run({"de": trial()}, 3)) == {"de": 2}


def test_times_in_one_table_come_from_one_computer(tmp_path, monkeypatch):
    (tmp_path / "toy").mkdir()
    (tmp_path / "toy" / "times.csv").write_bytes(times.as_csv({times.describe(trial()): 123.0}))
    monkeypatch.setattr(study, "FIGURES", tmp_path)
    notebook = Study("toy", seed=3, output_dir=str(tmp_path / "out"))
    results = notebook.run({"stored": trial(), "new": trial(size=20)}, 2)
    assert notebook.times({"stored": results["stored"]}) == {"stored": 123}
    assert 123 not in times.read_times(tmp_path / "out" / "toy" / "times_here.csv").values()
    assert 123 not in notebook.times(results).values()


def toy_claims():
    claims, (win, loss) = Claims("pdde"), (rules.quicker(seconds, 2) for seconds in (1, 4))
    claims.main("Abstract", "It is $quick$", {OWN: win, "F = 0.5": loss}, "measured", "")
    claims.rival(3, "A rival's figure", loss, "measured")
    return claims


def test_pictures_of_verdicts():
    claims = toy_claims()
    shown = texts(scoreboard(claims.frame()))
    assert "Depends on omitted settings (holds in 1 of 2, ours included)" in shown
    assert "Other methods: 1 not reproduced." in shown
    claims.main(1, "It wins", {OWN: rules.quicker(1, 1, published=(1, 1))}, "measured")
    assert "A tie (as in the paper's numbers)" in texts(scoreboard(claims.frame()))


def test_a_claim_that_turns_on_the_seed_is_marked(tmp_path, monkeypatch):
    (tmp_path / "seeds.csv").write_text(
        "paper,location,claim,seed=0,seed=1,seed=2,flips\n"
        "pdde,Abstract,It is $quick$,reproduced,reproduced,reproduced,no\n"
        "pdde,Table 3,A rival's figure,reproduced,not reproduced,reproduced,yes\n"
    )
    monkeypatch.setattr("pvlib_lite.report.claims.FIGURES", tmp_path)
    assert toy_claims().frame().depends_on_seed.tolist() == ["no", "yes"]


def test_claims_of_format_version_1_still_make_a_scoreboard():
    figure = scoreboard(toy_claims().frame()[[*COLUMNS, "depends_on_seed"]])
    assert as_png(figure) and "Details: 1 reproduced and 1 not reproduced." in texts(figure)


def test_the_readme_changes_only_between_its_marks(tmp_path):
    (tmp_path / "figures" / "pdde").mkdir(parents=True)
    (tmp_path / "figures" / "pdde" / "answers.csv").write_text(
        "question,brief\nnumbers,Yes\nsettings,An F\nidea,No\n"
    )
    (tmp_path / "notebooks").mkdir()
    book = nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell("# Does it?\n\nText")])
    nbformat.write(book, tmp_path / "notebooks" / "05_pdde.ipynb")
    (tmp_path / "figures" / "ideas.csv").write_text(
        "paper,problems,settings,low\n"
        "pde,common,tuned,2\npde,common,tuned,0.9\npdde,common,tuned,0.7\npdde,common,paper,30\n"
    )
    readme = tmp_path / "README.md"
    readme.write_text(f"before\n{overview.START}\nstale\n{overview.END}\nafter")
    overview.write_findings(tmp_path)
    text = readme.read_text()
    assert text.startswith("before") and text.endswith("after") and "stale" not in text
    assert "| [PDDE](notebooks/05_pdde.ipynb), Hiendro et al. 2022 | Yes | An F | Shrinking" in text
    assert "**No** |" in text and "but it gains nothing over a simpler rule" in text
    assert "in 1 of the 1 papers" in text and "No paper's new idea beats the best simple" in text
    assert "One paper's idea (P-DE) beats the method that" in text


def test_a_tie_is_not_counted_or_shown_as_reproduced():
    claims = Claims("pdde")
    claims.main(1, "It wins", {OWN: rules.quicker(1, 1, published=(1, 1))}, "measured")
    claims.main(2, "It wins", {OWN: rules.quicker(1, 1, published=(1, 9))}, "measured")
    assert wording.counted(claims.frame()) == "1 not reproduced and 1 tied"


def test_the_count_of_verdicts_names_what_the_rows_show():
    outcomes = {"not testable": "undecided by chance", "not reproduced": rules.DEPENDS}
    claims = pd.DataFrame({"verdict": list(outcomes), "outcome": list(outcomes.values())})
    assert wording.counted(claims) == "1 undecided and 1 depending on omitted settings"


def test_a_table_has_a_form_for_a_terminal(capsys):
    show({"a_b": {"rmse": 9.86e-4}}, "method", digits=3)
    assert capsys.readouterr().out == "method  RMSE (A)\na_b      9.86e-4\n"


def test_the_list_by_number_links_to_each_caption():
    anchor = re.search('id="(.*?)"', contents.titled("Table", 8, "A caption."))[1]
    assert f'<a href="#{anchor}">Table 8</a>: ' in contents.by_number("impa")
    label = re.search(r"\\label(\{.*?\})", contents.titled_in_print("Table", 8, "A caption."))[1]
    assert rf"page~\pageref{label}" in contents.by_number_in_print("impa")
    assert len(contents.by_number("pdde").splitlines()) == 6 + 7
