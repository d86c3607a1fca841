"""What the papers' figures show, and that they still draw from one short run that fails."""

import numpy as np
import pytest
from matplotlib.colors import to_hex
from matplotlib.text import Text

import pvlib_lite as pv
from pv_papers.dediwpso import figures as dediwpso
from pv_papers.deim import figures as deim
from pv_papers.deim import paper as deim_paper
from pv_papers.impa import contest, method
from pv_papers.impa import paper as impa_paper
from pv_papers.pdde import experiments as pdde_experiments
from pv_papers.pdde import figures as pdde
from pv_papers.pdde import paper as pdde_paper
from pv_papers.pde import figures as pde
from pv_papers.pde import paper as pde_paper
from pv_papers.pde import sticking
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.optimizers import operators
from pvlib_lite.report import Study, diagrams, multiples
from pvlib_lite.report.show import as_png
from pvlib_lite.runs import Trial
from pvlib_lite.search import start_search

pytestmark = pytest.mark.filterwarnings("error::UserWarning")  # as of an axis with nothing to show

RTC = benchmark("rtc_france")
SYNTHETIC = pv.Problem(
    pde_paper.synthetic(pde_paper.TRUTH, 36, 21, 50),
    2,
    "implicit",
    pde_paper.around(pde_paper.TRUTH),
)


class Gallery(Study):
    """Draws each figure, and keeps it with its caption."""

    def __init__(self):
        super().__init__("gallery", jobs=1)
        self.figures, self.captions = {}, {}

    def figure(self, number, caption, figure):
        as_png(figure)
        self.figures[number], self.captions[number] = figure, caption


@pytest.fixture
def study():
    return Gallery()


def words(figure):
    return [text.get_text() for text in figure.findobj(Text)]


def colours(ax):
    return {to_hex(line.get_color()) for line in ax.lines if line.get_linestyle() == "-"}


def test_pde_gives_each_method_a_row_even_if_none_solves_anything(study):
    keys = {"GA": "ga", "PSO": "pso", "B-DE": "bde", "P-DE": "pde"}
    results = study.run({m: Trial(SYNTHETIC, key, 40, size=20) for m, key in keys.items()}, 1)
    for draw in (pde.every_run, pde.convergence, pde.parameter_errors):
        draw(study, results)
    pde.run_by_run(study, results["P-DE"])
    rows = study.figures["every_run"].axes[::2]
    assert [ax.get_ylabel() for ax in rows] == list(keys)
    assert words(study.figures["every_run"]).count("0 of 1 by the end") == 4
    assert len(set.union(*map(colours, rows))) == 4
    (panel,) = (ax for ax in study.figures[10].axes if ax.get_title() == "I0 (nA)")
    found = results["P-DE"].best.parameters["saturation_current"]
    assert panel.lines[0].get_ydata()[0] == pytest.approx(found / 1e-9)


@pytest.mark.parametrize(("followed", "end"), [(400, "not solved"), (sticking.FOLLOWED, "solved")])
def test_the_caption_of_sticking_says_how_the_drawn_runs_end(study, monkeypatch, followed, end):
    monkeypatch.setattr(sticking, "RUNS", 1)
    monkeypatch.setattr(sticking, "FOLLOWED", followed)
    sticking.show(study, SYNTHETIC)
    assert f"B-DE has not solved the problem, and P-DE has {end} it" in study.captions["sticking"]
    clipped, penalized = (ax.lines[0].get_ydata()[-1] for ax in study.figures["sticking"].axes[:2])
    assert clipped == 0 and (penalized == pytest.approx(0.47, rel=1e-3)) == (end == "solved")


def test_each_inertia_weight_has_its_own_column_and_colour():
    figure = dediwpso.inertia(Trial(RTC, "dediwpso", 20, size=10), 0.4, 0)
    as_png(figure)
    top, *columns = figure.axes
    ends = [line.get_ydata()[[0, -1]] for line in top.lines]
    np.testing.assert_allclose(ends, [(0.4, 0.4), np.exp([-np.exp(-1), -1]), (0.9, 0.4)])
    in_order = [{to_hex(line.get_color())} for line in top.lines]
    assert [colours(ax) for ax in columns] == 2 * in_order and len(set.union(*in_order)) == 3
    assert words(figure).count("0 of 10 runs reach the optimum") == 3


def test_deim_marks_each_stand_in_and_spells_pde_as_its_tables_do(study):
    curves = {g: study.curve(name) for g, name in deim_paper.CURVES.items()}
    trials = {
        (name, g): Trial(pv.Problem(curve), name.lower(), 150)  # one diode is quicker to prove
        for g, curve in curves.items()
        for name in deim_paper.METHODS
    }
    results = study.run(trials, 1)
    deim.data(study, curves)
    deim.fits(study, results)
    deim.convergence(study, results)
    for figure in study.figures.values():
        assert sum("stand-in" in ax.get_title() for ax in figure.axes) == 7
    assert "G7, 978 W/m² (stand-in)" in words(study.figures[3])
    assert "PDE" in words(study.figures[4]) and "P-DE" not in words(study.figures[4])


def test_a_fit_among_several_shows_its_own_power_and_residuals():
    cases = {
        name: pv.repeat(benchmark(name), "de", 1, 0, 200) for name in pdde_paper.CURVES.values()
    }
    _, power, residuals = multiples.fits(cases, ["current", "power"], across=3).axes[3:]
    runs = cases["stm6_40_36"]
    curve = runs.problem.curve
    np.testing.assert_allclose(power.lines[0].get_ydata(), curve.voltage * curve.current)
    assert np.sqrt(np.mean(residuals.lines[0].get_ydata() ** 2)) == pytest.approx(runs.best.rmse)


@pytest.mark.parametrize(("size", "seed"), [(4, 0), (20, 0), (20, 1)])
def test_the_moves_are_those_of_one_improvement_step(size, seed):
    search, rng = start_search(RTC, 10 * size), np.random.default_rng(seed)
    members, cost = operators.first_generation(size, search, rng)
    first = members.copy()
    method._improve(members, cost, search, rng)
    before, after = method.moves(RTC, size, seed)
    assert (before == first).all() and sorted(map(tuple, after)) == sorted(map(tuple, members))
    assert (RTC.costs(after) <= RTC.costs(before)).all()
    # A member is known by the random values that it has kept.
    shares_a_value = (after[:, None] == before).any(axis=2)
    assert (shares_a_value.sum(axis=1) == shares_a_value.diagonal()).mean() > 0.7


def test_each_move_has_an_arrow():
    right = method.improvement(RTC, 20, 0).axes[1]
    starts = np.concatenate(
        [line.get_xydata() for line in right.lines if line.get_mfc() == "white"]
    )
    assert len(starts) > 5 and starts.tolist() == [list(arrow.xyann) for arrow in right.texts]


def test_a_chart_of_ranks_names_its_benchmark(study):
    results = study.run({(m, impa_paper.RTC): Trial(RTC, m, 200) for m in impa_paper.TEN}, 1)
    contest.rank_sums(study, 6, results, [impa_paper.RTC])
    (ax,) = study.figures[6].axes
    assert ax.get_title() == "Ranks on RTC France with one diode"
    assert [label.get_text() for label in ax.texts[:2]] == ["4", "10"]  # IMPA and ITLBO, as printed


def test_pdde_and_plain_de_keep_their_colours(study):
    trials = {
        (module, name): Trial(benchmark(curve), "pdde", 300, size=20, shrink=name == "PDDE")
        for module, curve in pdde_paper.CURVES.items()
        for name in ("DE", "PDDE")
    }
    results = study.run(trials, 1)
    pdde.convergence(study, results)
    pdde.by_size(study, pdde_experiments.at_each_size(study, results, [6, 10]))
    (plain,), (shrinking,) = map(colours, study.figures[7].axes[:2])
    schedule, sizes = pdde.schedule(20, 300).axes[0], study.figures["sizes"].axes[2]
    for ax in (schedule, sizes):
        by_name = {line.get_label()[:4]: to_hex(line.get_color()) for line in ax.lines}
        assert (by_name["plai"], by_name["PDDE"]) == (plain, shrinking)
    assert len(colours(sizes)) == 3


def test_yes_and_no_are_the_same_size():
    chart = diagrams.flow_chart("Start", ["Step"], "Done?", "End")
    sizes = {text.get_text(): text.get_fontsize() for text in chart.axes[0].texts}
    assert sizes["yes"] == sizes["no"]


def test_no_wire_touches_the_label_of_the_strings():
    figure = diagrams.circuit(module=True)
    (ax,) = figure.axes
    figure.draw_without_rendering()
    (label,) = (text.get_window_extent() for text in ax.texts if "strings" in text.get_text())
    wires = [ax.transData.transform_path(line.get_path()) for line in ax.lines]
    assert wires and not any(wire.intersects_bbox(label.padded(4), filled=False) for wire in wires)
