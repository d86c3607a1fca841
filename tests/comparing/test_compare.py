"""`pv.compare`, against `pv.repeat`, SciPy and the notebooks' experiment."""

import shutil
import subprocess
import sys
from dataclasses import replace
from functools import partial
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pvlib_lite as pv
from pvlib_lite.comparing import display, running
from pvlib_lite.report import Study, saving
from pvlib_lite.report.ideas import Experiment
from pvlib_lite.report.latex import as_latex

RTC, STM6 = pv.benchmark("rtc_france"), pv.benchmark("stm6_40_36")
PROBLEMS = {"RTC": RTC, "STM6": STM6}
HOSTILE = r"_a_b & 50% #1 $x$ Ω \foo <b>"


def guess(cost, lower, upper, rng, size=50):
    while True:
        cost(rng.uniform(lower, upper, (size, len(lower))))


def broken(cost, lower, upper, rng):
    raise KeyError("oops")


@pytest.fixture(scope="module")
def short():
    """No run gets near the optimum, so none ties."""
    methods = {"P-DE": "pde", HOSTILE: pv.Side("de", {"size": 20}), "=1+1": guess}
    return pv.compare(methods, {"RTC": RTC, "$my$ curve": STM6}, 8, 1500, seed=3)


def test_the_runs_are_those_of_repeat_and_the_summary_is_theirs(short):
    runs = pv.repeat(STM6, "de", 8, 3, 1500, size=20)
    own = short.runs[(short.runs.problem == "$my$ curve") & (short.runs.method == HOSTILE)]
    assert own[list(runs.to_frame())].to_numpy().tolist() == runs.to_frame().to_numpy().tolist()
    expected = short.runs.groupby(["problem", "method"], sort=False).rmse.agg(
        ["min", "mean", "max", "std"]
    )
    np.testing.assert_allclose(short.summary[["best", "mean", "worst", "sd"]], expected)
    assert short.summary.optimum[0] == pytest.approx(9.860219e-4) and short.summary.proved.all()
    assert RTC.rmse(short.parameters.iloc[0]) == short.summary.best[0]


def test_the_tests_are_scipy_s_with_holm_s_correction(short):
    for name, rows in short.tests.groupby("problem"):
        first, *others = (runs.rmse for runs in short.results[name].values())
        alone = [stats.mannwhitneyu(first, other).pvalue for other in others]
        np.testing.assert_allclose(rows.p_uncorrected, alone)
        low, high = sorted(alone)
        np.testing.assert_allclose(sorted(rows.p), np.minimum([2 * low, max(2 * low, high)], 1))
    assert set(short.tests[short.tests.method == "=1+1"].outcome) == {"win"}
    means = short.summary.pivot(index="problem", columns="method", values="mean")
    assert short.friedman_p == pytest.approx(stats.friedmanchisquare(*means.T.values).pvalue)
    assert dict(short.ranks.values) == means.rank(axis=1).mean().to_dict()


def test_runs_that_all_reach_the_optimum_tie():
    result = pv.compare(["pde", "ejade", "least_squares", "variable_projection"], RTC, runs=6)
    assert result.runs.rmse.nunique() > 4 and result.runs.solved.all()
    assert set(result.tests.outcome) == {"tie"} and set(result.ranks.mean_rank) == {2.5}
    assert result.runs.query("method == 'Least squares'").evaluations.max() < 50_000


def test_a_worse_first_method_loses_and_too_few_runs_decide_nothing():
    assert pv.compare([guess, "pde"], RTC, 5, 3000).tests.outcome[0] == "loss"
    few = pv.compare(["pde", "made"], RTC, 1, 3000)
    assert few.tests.outcome[0] == few.speed_ups.answer[0] == "undecided"


@pytest.mark.parametrize("tuning_runs", [0, 6])
def test_the_speed_up_is_that_of_the_notebooks_experiment(tuning_runs):
    sides = {
        "a": pv.Side("pde", grid={"size": [30, 300]}),
        "b": pv.Side("de", {"size": 30}, {"scale": [1.5, 0.7]}),
    }
    result = pv.compare(sides, PROBLEMS, 8, 30_000, tuning_runs=tuning_runs)
    theirs = Experiment(Study("toy"), PROBLEMS, 30_000, 8).compare(sides, tuning_runs).iloc[-1]
    (_, ours), exact = (
        next(result.speed_ups.iterrows()),
        ["solved_with", "tuned_with", "tuned_without"],
    )
    assert list(ours.index) == list(theirs.index) and ours[exact].equals(theirs[exact])
    assert ours.speed_up == pytest.approx(theirs.speed_up, rel=0.03)
    assert result.results["RTC"]["a"].trial.settings["size"] == (30 if tuning_runs else 70)


@pytest.mark.parametrize("sizes", [[500, 20], [20, 500]])
def test_a_tuning_in_which_no_run_arrives_takes_the_setting_that_ends_lowest(sizes):
    result = pv.compare(pv.Side("de", grid={"size": sizes}), RTC, 2, 2000, tuning_runs=4)
    small, large = (pv.repeat(RTC, "de", 4, 0, 2000, size=size).rmse for size in (20, 500))
    assert not result.runs.solved.any() and small.max() < large.min()
    assert result.results["RTC France"]["DE"].trial.settings["size"] == 20


def test_runs_too_few_for_any_corrected_win_are_no_tie():
    assert pv.compare(["pde", guess], RTC, 4, 3000).tests.outcome[0] == "win"
    several = pv.compare(["pde", guess, guess, guess], RTC, 4, 3000)
    assert set(several.tests.outcome) == {"undecided"}


def test_a_readers_function_is_named_for_what_it_is():
    def de(cost, lower, upper, rng):
        guess(cost, lower, upper, rng)

    result = pv.compare([de, "de", guess, partial(guess, size=20)], RTC, 1, 200)
    assert list(result.ranks.method) == ["your DE", "DE", "guess (size=50)", "guess (size=20)"]
    settings = display.sheets(result)["settings"].frame[2:]
    assert list(settings.function + ": " + settings.settings) == [
        "guess: size=50",
        "guess: size=20",
    ]


def test_a_label_that_latex_cannot_set_is_named(tmp_path):
    result = pv.compare({"Волк": "de", "Müller Ω": "pde"}, RTC, 1, 200)
    with pytest.warns(UserWarning, match=r"cannot set \['Волк'\]"):
        result.save(tmp_path)


def test_an_edited_export_of_a_notebook_is_not_replaced(tmp_path):
    study, table = Study("toy", output_dir=str(tmp_path), export="pdf"), {"a": {"x": 1.0}}
    for caption in "First.", "Second.":
        study.table("fits", caption, table)
    (tmp_path / "toy/fits.tex").write_text("edited")
    with pytest.raises(FileExistsError, match="holds fits.tex"):
        study.table("fits", "Third.", table)
    assert (tmp_path / "toy/fits.tex").read_text() == "edited"


def test_lists_get_labels_that_tell_their_entries_apart():
    methods = [
        "de",
        pv.Side("de", {"size": 20}),
        pv.Side("pde", {"on_log_scale": True}),
        guess,
        guess,
    ]
    result = pv.compare(methods, ["rtc_france", pv.benchmark("rtc_france", 2)], 2, 200)
    assert list(result.results) == ["RTC France, one diode", "RTC France, two diodes"]
    labels = ["DE (size=100)", "DE (size=20)", "P-DE", "guess", "guess (2)"]
    assert list(result.ranks.method) == labels
    assert result.results["RTC France, one diode"]["P-DE"].trial.log_floor


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"methods": []}, "methods is empty"),
        ({"methods": {"de", "pde"}}, "no order"),
        ({"methods": {1: "de", "1": "pde"}}, "label of its own"),
        ({"methods": {"a": "de", "b": "dee"}}, "method 'b': no optimizer is called"),
        ({"methods": ["de", 3]}, "method 2: .* name or a function"),
        ({"methods": [pv.Side("de", {"sise": 3})]}, "no setting 'sise'"),
        ({"methods": [pv.Side(guess, {"sise": 3})]}, "cannot be called"),
        ({"methods": [pv.Side("least_squares", {"x": 1})]}, "cannot be called"),
        ({"methods": [pv.Side("least_squares", {"loss": "no"})]}, "method 1: `loss` must"),
        ({"methods": [pv.Side("least_squares", {"method": "lm"})]}, "called 'method'"),
        ({"methods": [pv.Side("variable_projection", {"starts": 0})]}, "starts must"),
        ({"methods": [lambda x: x]}, "cannot be called"),
        ({"methods": [pv.Side("de", {"max_evaluations": 9})]}, "same budget"),
        ({"methods": [pv.Side("de", grid={"size": 9})]}, "list of values"),
        ({"methods": [pv.Side("de", grid={"size": [9, 1]})], "tuning_runs": 1}, "size must"),
        ({"methods": ["de", pv.Side("de", grid={"size": [9, 8]})], "tuning_runs": 1}, "same num"),
        ({"tuning_runs": 1}, "needs a grid"),
        ({"problems": []}, "problems is empty"),
        ({"problems": [RTC.curve]}, "must be a Problem"),
        ({"problems": ["rtc"]}, "no benchmark is called"),
        ({"problems": pv.Problem(pv.Curve([0, 1], [1, 0], 1, 25))}, "too few for 5"),
        ({"runs": 0}, "runs must"),
        ({"max_evaluations": 1.5}, "max_evaluations must"),
        ({"seed": -1}, "seed must"),
        ({"jobs": 0}, "jobs must"),
    ],
)
def test_bad_input_is_refused_before_any_proof_or_run(given, message, monkeypatch):
    monkeypatch.delattr(running, "least_rmse")
    with pytest.raises(ValueError, match=message):
        pv.compare(**{"methods": ["de", "pde"], "problems": RTC} | given)


@pytest.mark.parametrize("methods", [["de", broken, "pde"], [broken, "de"], ["de", broken]])
def test_a_method_that_raises_is_named_and_the_others_are_kept(methods):
    with pytest.warns(UserWarning, match="'broken' raised KeyError") as warned:
        result = pv.compare(methods, RTC, 2, 200)
    assert warned[0].filename == __file__
    assert list(result.failures) == ["broken"] and len(result.summary) == len(methods) - 1
    assert len(result.tests) == len(result.speed_ups) == len(methods) - 2
    assert "broken raised KeyError('oops')" in repr(result)
    assert all("broken raised" in display.sheets(result)[k].caption for k in ("summary", "tests"))
    assert all(as_latex(sheet.view, sheet.caption) for sheet in display.sheets(result).values())


def test_if_every_method_raises_so_does_the_comparison():
    with pytest.raises(ValueError, match="no method finished.*oops"):
        pv.compare([broken], RTC, 2, 200)


def test_without_a_proof_the_best_known_fit_is_used_and_that_is_said(monkeypatch):
    monkeypatch.setattr(running, "MOST_BOXES", 2)
    result = pv.compare(["pde", "de"], RTC, 2)
    assert not result.summary.proved.any() and "best known fit" in repr(result)
    assert result.summary.optimum[0] <= result.runs.rmse.min()
    assert "not proved" in result.plot_boxes().axes[0].get_title()


def test_a_curve_without_noise_can_be_solved():
    current = RTC.current(pv.best_known(RTC).parameters)
    problem = pv.Problem(replace(RTC.curve, current=current), bounds=RTC.bounds)
    result = pv.compare(["pde", "variable_projection"], problem, 2)
    assert result.runs.solved.all() and "a billionth" in display.sheets(result)["success"].caption


def test_bounds_that_are_not_the_literature_s_are_pointed_out(short):
    wide = pv.compare("de", pv.Problem(pv.load_curve("rtc_france")), 1, 100)
    assert "pv.benchmark('rtc_france')" in repr(wide) and "pv.benchmark" not in repr(short)


def test_labels_stay_text_on_the_screen(short):
    assert HOSTILE in repr(short)
    page = short._repr_html_()
    assert "<b>" not in page and "&lt;b&gt;" in page and page.count("<img") == 2


@pytest.fixture(scope="module")
def saved(short, tmp_path_factory):
    short.save(folder := tmp_path_factory.mktemp("saved") / "new", figures="svg")
    return folder


def test_labels_stay_text_in_every_file(short, saved):
    runs = pd.read_csv(saved / "runs.csv")
    assert list(runs.method.unique()) == ["P-DE", HOSTILE, "'=1+1"]
    np.testing.assert_allclose(runs.rmse, short.runs.rmse, rtol=1e-12)
    assert r"\_a\_b \& 50\% \#1 \$x\$" in (saved / "summary.tex").read_text()
    for name in "convergence", "boxes", "fits_2_my_curve":
        drawing = (saved / f"{name}.svg").read_text("utf-8")
        assert "50% #1 " in drawing and "<image" not in drawing
        assert any("50% #1 " in text for text in ElementTree.fromstring(drawing).itertext())
        assert "oblique" not in drawing.lower()  # the font in which $x$ would be set as a formula


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_saved_tables_compile(saved, tmp_path):
    body = "".join(file.read_text() for file in saved.glob("*.tex"))
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}"
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True).returncode == 0


def test_only_our_own_unchanged_files_are_replaced(tmp_path):
    saving.write_all(tmp_path, {"a": b"1", "b": b"1"})
    saving.write_all(tmp_path, {"a": b"2", "b": b"2"})
    (tmp_path / "b").write_bytes(b"edited")
    (tmp_path / "c").write_bytes(b"theirs")
    for name in "bc":
        with pytest.raises(FileExistsError, match=f"holds {name},"):
            saving.write_all(tmp_path, {"a": b"3", name: b"3"})
    assert [(tmp_path / name).read_bytes() for name in "abc"] == [b"2", b"edited", b"theirs"]


def test_an_interrupted_save_can_be_made_again(tmp_path, monkeypatch):
    saving.write_all(tmp_path, {"a": b"1", "b": b"1"})
    write = saving.write_whole
    with monkeypatch.context() as patch, pytest.raises(ZeroDivisionError):
        patch.setattr(
            saving, "write_whole", lambda to, data: 1 / 0 if to.name == "b" else write(to, data)
        )
        saving.write_all(tmp_path, {"a": b"2", "b": b"2"})
    saving.write_all(tmp_path, {"a": b"3", "b": b"3"})
    assert (tmp_path / "b").read_bytes() == b"3"


def test_a_save_leaves_no_earlier_plot_that_could_pass_for_its_own(tmp_path):
    pv.compare("de", {"A": RTC, "B": STM6, "C": RTC}, 1, 100).save(tmp_path)
    (tmp_path / "fits_3_c.pdf").write_bytes(b"edited")
    (tmp_path / "fits_mine.pdf").write_bytes(b"theirs")
    pv.compare("de", {"B": STM6}, 1, 100).save(tmp_path)
    left = {path.name for path in tmp_path.glob("fits_*")}
    assert left == {"fits_1_b.pdf", "fits_3_c.pdf", "fits_mine.pdf"}


def test_a_comparison_has_our_look_and_leaves_the_user_s_alone():
    """In a process of its own, since any notebook's study sets the look for all figures."""
    script = """
import matplotlib
before = matplotlib.rcParams.copy()
import pvlib_lite as pv
from pvlib_lite.report import plots
result = pv.compare(pv.Side("de"), "rtc_france", 1, 100)
alone = result.plot_convergence()._repr_png_()
assert all(matplotlib.rcParams[key] == before[key] for key in before if key != "backend")
plots.use_theme()
assert alone == result.plot_convergence()._repr_png_()
"""
    subprocess.run([sys.executable, "-c", script], check=True)
