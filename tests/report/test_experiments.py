"""A run is a replication or its reader's experiment, and its page stays true either way."""

import itertools
import json
import math
import re
import shutil
import warnings
from dataclasses import replace

import numpy as np
import pandas as pd
import papermill
import pytest
from matplotlib.text import Text

import pvlib_lite as pv
from pvlib_lite.commands.cli import main
from pvlib_lite.datasets import catalogue
from pvlib_lite.folders import DATA, NOTEBOOKS
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.literature.originals import doubt_about
from pvlib_lite.report import Study, answers, notices, record, rules
from pvlib_lite.report.ideas import Experiment, Side
from pvlib_lite.report.scoreboard import speed_ups
from pvlib_lite.runs import Trial
from pvlib_lite.text.speed import in_words

RTC = benchmark("rtc_france")
DEFAULTS = {"seed": 0, "runs": 5, "scale": 0.7, "from_best": True, "data_dir": ""}
JUDGEMENT = re.compile(r"reproduced|verdict +published|gains nothing|beats|paper's settings")
ODD = [0, 1e-9, 0.5, 0.996, 1, 1.004, 1.25, 3, 1e9, math.inf]


@pytest.fixture
def project(tmp_path, monkeypatch):
    """A project whose PDDE notebook is `page`, with its default run stored."""
    for module in record, notices:
        monkeypatch.setattr(module, "FIGURES", tmp_path / "figures")
    source = "\n".join(f"{name} = {value!r}" for name, value in DEFAULTS.items())
    book = {"cells": [{"source": source, "metadata": {"tags": ["parameters"]}}], "metadata": {}}
    (tmp_path / "05_pdde.ipynb").write_text(json.dumps(book))
    monkeypatch.setattr(record, "NOTEBOOKS", tmp_path)
    page(tmp_path / "figures")
    return tmp_path


def effects_of(ratio, low, high):
    row = {"idea": "it", "without": "a rival", "speed_up": ratio, "low": low, "high": high}
    row |= {"solved_with": 0.5, "solved_without": 0.5, "answer": "undecided", "other_way": ""}
    return pd.DataFrame([row | {"settings": settings} for settings in ("paper", "tuned")])


def try_the_idea(study, problem=RTC, budget=60, runs=2, tuning_runs=1, sizes=(10, 20)):
    sides = {name: Side(name, grid={"size": sizes}) for name in ("pde", "bde")}
    Experiment(study, {"a": problem}, budget, runs).compare(sides, tuning_runs)


def page(output, problem=RTC, size=10, effect=(2, 1.5, 3), idea=(), **changes):
    """All that a paper's notebook does, in small."""
    variables = DEFAULTS | {"output_dir": str(output)} | changes
    study = Study.of_notebook("pdde", variables)
    curve = study.curve("deim_g7")
    trial = Trial(problem, "de", 60, size=size, scale=variables["scale"])
    results = study.run({"DE": trial}, variables["runs"])
    rows = {"published": {"rmse": 1.0}, "here": {"rmse": results["DE"].best.rmse}}
    study.table(1, "A fit. The CSV has more.", rows, "origin")
    try_the_idea(study, **dict(idea))
    try_the_idea(study, pv.Problem(curve))
    effects = answers.show_effects(study, paper=effects_of(*effect), common=effects_of(*effect))
    numbers = answers.on_numbers({"the fit": rules.fact(1, 1, True)})
    answers.sum_up(study, "", numbers, numbers, effects, answers.headlines(results))
    data = "stand-in" if curve.stand_in else "measured"
    study.claims.detail(1, "It fits", rules.fact(1, 1, True), data)
    study.show_verdicts()
    return study


def stored(folder):
    return json.loads((folder / "pdde" / "run.json").read_text())


def supply(folder, name, like):
    folder.mkdir()
    shutil.copy(DATA / like, folder / f"{name}.csv")
    return str(folder)


def test_only_the_default_run_links_to_the_stored_csv(project, capsys):
    page(project / "a", jobs=1)
    assert "[The CSV](../figures/pdde/table_01.csv)" in capsys.readouterr().out
    assert page(project / "b", seed=3).replicates
    said = capsys.readouterr().out
    assert "../figures" not in said and "a replication" in said and "are reproduced" in said


def test_an_experiment_records_its_settings_and_ends_beside_the_default(project):
    default = pd.read_csv(project / "figures/pdde/headlines.csv", index_col=0).value
    shutil.copytree(project / "figures", project / "out")
    page(project / "out", scale=0.5, effect=(0.5, 0.4, 0.6))
    kept, ending = stored(project / "out"), (project / "out/pdde/answer.md").read_text("utf-8")
    assert (kept["kind"], kept["run"]) == ("experiment", "custom")
    assert kept["changed_settings"] == {"scale": 0.5} and "`scale = 0.5`" in ending
    assert f"| {default['DE: mean RMSE (A)']} |" in ending
    assert "| 2 times slower (95% interval 1.7 to 2.5) | 2 times quicker (95%" in ending
    assert not (project / "out/pdde/answers.csv").exists()
    for name in "claims.csv", "ideas.csv":
        headers = (list(pd.read_csv(project / run / "pdde" / name)) for run in ("out", "figures"))
        assert next(headers) == next(headers)


@pytest.mark.parametrize(
    "edit",
    [
        {"size": 11},
        {"problem": benchmark("stm6_40_36")},
        {"problem": pv.Problem(RTC.curve, bounds={**RTC.bounds, "n": (1, 3)})},
        {"idea": {"problem": benchmark("stm6_40_36")}},
        {"idea": {"budget": 61}},
        {"idea": {"runs": 3}},
        {"idea": {"tuning_runs": 2}},
        {"idea": {"sizes": (10,)}},
    ],
)
def test_an_edited_cell_makes_an_experiment(project, edit):
    assert not page(project / "out", **edit).replicates
    assert stored(project / "out")["run"] == "custom"


def test_a_supplied_curve_is_an_original_only_if_the_papers_parameters_fit_it(project, capsys):
    right = supply(project / "right", "deim_g7", "stand_ins/deim_g7.csv")
    assert page(project / "a", data_dir=right).replicates
    assert "came from `data_dir`: `deim_g7`" in capsys.readouterr().out

    wrong = supply(project / "wrong", "deim_g7", "curves/stp6_120_36.csv")
    study = page(project / "b", data_dir=wrong)
    assert not study.replicates and "is not the paper's curve" in study.conclusion
    assert set(pd.read_csv(project / "b/pdde/claims.csv").verdict) == {"not testable"}


def test_a_notebook_says_so_if_it_takes_no_curve_from_data_dir(project, capsys):
    page(project / "out", data_dir=supply(project / "data", "deim_g1", "stand_ins/deim_g1.csv"))
    assert "No curve came from `data_dir`" in capsys.readouterr().out


def test_no_other_module_passes_for_a_papers_original():
    others = [pv.load_curve(name) for name in catalogue("curves")]
    for curve in map(pv.load_curve, catalogue("stand_ins")):
        assert not doubt_about(curve)
        for other in others:
            assert doubt_about(replace(curve, voltage=other.voltage, current=other.current))


def test_odd_settings_and_results_never_make_an_experiment_judge(project, capsys):
    rng = np.random.default_rng(27)
    choices = {"runs": [1, 2, 7], "scale": [0, 0.5, "2"], "from_best": [False, "false"]}
    capsys.readouterr()
    for _ in range(12):
        name = rng.choice(list(choices))
        low, ratio, high = np.sort(rng.choice(ODD, 3))
        effect = (math.nan, 0, math.inf) if rng.random() < 0.2 else (ratio, low, high)
        value = choices[name][rng.integers(len(choices[name]))]
        with warnings.catch_warnings(action="error"):
            page(project / "out", effect=effect, seed=int(rng.integers(9)), **{name: value})
        said = capsys.readouterr().out
        assert "your settings" in said and not JUDGEMENT.search(said), said
        assert not re.search(r"∞|\binf\b|\bnan\b|– times|\b0 times|\.\./figures", said), said


def test_the_words_for_a_ratio_never_say_more_than_its_interval():
    for low, ratio, high in itertools.combinations_with_replacement(ODD, 3):
        words = in_words(ratio, low, high)
        assert ("quicker" in words) == (1 < low < high), words
        assert ("slower" in words) == (low < high < 1), words
        assert not re.search(r"∞|\binf\b|nan|–", words), words
        if "quicker" in words or "slower" in words:  # and then no factor is below 1
            assert not re.search(r"\b0\.\d|e-", words), words
    assert in_words(0.68, 0.68, 0.68) == in_words(2, 0, math.inf) == "too few runs to say"
    assert in_words(math.nan, 0, math.inf) == "no run arrived"
    assert in_words(0, 0, 0.2) == "at least 5 times slower"


def test_an_experiments_picture_speaks_of_your_settings(project):
    study = Study.of_notebook("pdde", DEFAULTS | {"runs": 2})
    figure = speed_ups(effects_of(2, 1, 3).assign(paper="pdde", problems="common"))
    study.save_figure("ideas", figure)
    labels = {text.get_text() for text in figure.findobj(Text)}
    assert "your settings" in labels and "untuned" not in labels


def test_a_race_names_the_settings_that_ran(capsys):
    def walk(cost, lower, upper, rng, floor=10):
        cost(rng.uniform(lower, upper, (floor, len(lower))))

    experiment = Experiment(Study("toy"), {"RTC": RTC}, 100, 2)
    answers.race(experiment, Side(walk), Side("de", {"size": 20}))
    answers.race(experiment, Side(walk, {"floor": 50}), Side("de"))
    first, second = capsys.readouterr().out.splitlines()
    assert "your walk (`floor=10`), against DE (`size=20`): **no run arrived**" in first
    assert "your walk (`floor=50`), against DE:" in second


def test_text_from_a_shell_counts_as_what_it_spells(project):
    variables = DEFAULTS | {"from_best": "false", "scale": 1, "runs": 4.0}
    Study.of_notebook("pdde", variables)
    assert repr([variables[name] for name in ("from_best", "scale", "runs")]) == "[False, 1.0, 4]"


@pytest.mark.parametrize(
    ("name", "value", "message"),
    [
        ("population", 5, "population must be from 6 to 100,000, not 5"),
        ("seed", -1, "seed must be at least 0, not -1"),
        ("recursive", "maybe", "recursive takes a value like True, not 'maybe'"),
        ("data_dir", "nowhere", "the data folder nowhere does not exist"),
        ("export", "png", "export must be one of ('', 'pdf', 'svg'), not 'png'"),
    ],
)
def test_a_notebook_refuses_what_the_batch_does_in_the_same_words(name, value, message, capsys):
    assert main(["reproduce", "pdde", "-p", name, str(value)]) == 2
    assert capsys.readouterr().err == f"error: {message}\n"
    with pytest.raises(ValueError, match=re.escape(message)):
        Study.of_notebook("pdde", {name: value})


def test_plain_papermill_records_an_experiment_and_exports_it(tmp_path):
    given = {"runs": 1, "evaluations": 500, "recursive": "false", "export": "svg"}
    book = papermill.execute_notebook(
        NOTEBOOKS / "05_pdde.ipynb", None, given | {"output_dir": str(tmp_path)}, progress_bar=False
    )
    changed = {"runs": 1, "evaluations": 500, "recursive": False}
    assert stored(tmp_path)["changed_settings"] == changed
    assert "`recursive = False`" in (tmp_path / "pdde/answer.md").read_text("utf-8")
    shown = [output.get("data", {}) for cell in book.cells for output in cell.get("outputs", [])]
    said = " ".join(each.get("text/markdown", each.get("text/plain", "")) for each in shown)
    assert "too few runs to say" in said and not JUDGEMENT.search(said)
    for kind, suffix, count in ("table", "tex", 6), ("figure", "svg", 7):
        assert len(list(tmp_path.glob(f"pdde/{kind}_*.{suffix}"))) == count


def test_bounds_that_cannot_hold_a_curve_give_a_warning():
    bounds = benchmark("photowatt_pwp201").bounds
    with pytest.warns(UserWarning, match="reaches 9.* A, but photocurrent must be 0 to 2 A"):
        pv.Problem(pv.load_curve("jkm330p_1000"), bounds=bounds)
    floor = {"photocurrent": (5, 8), "resistance_shunt": (100, 5000), "n": (1.5, 2)}
    with pytest.warns(UserWarning, match="photocurrent must be 5 to 8 A"):
        pv.Problem(pv.load_curve("stm6_40_36"), bounds=floor | {"saturation_current": (0, 1e-7)})


def test_bounds_around_a_good_fit_never_give_that_warning():
    rng = np.random.default_rng(0)
    for name in catalogue("curves"):
        problem = benchmark(name)
        best = pv.best_known(problem, starts=4).parameters
        for _ in range(30):
            bounds = {k: (x * rng.uniform(0, 1), x * rng.uniform(1, 3)) for k, x in best.items()}
            assert not pv.Problem(problem.curve, bounds=bounds).warnings
