"""The rules behind verdicts, statistics and displayed numbers."""

import numpy as np
import pytest

import pvlib_lite as pv
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.literature.published import Printed
from pvlib_lite.report import number, plots, tables
from pvlib_lite.report.claims import Claims
from pvlib_lite.report.show import as_frame, as_html
from pvlib_lite.report.statistics import (
    expected_evaluations,
    holm,
    merge_ties,
    p_lower,
    successes,
    target,
)


@pytest.fixture(scope="module")
def runs():
    return {
        method: pv.repeat(benchmark("rtc_france"), method, 10) for method in ("pde", "ejade", "ga")
    }


def verdict(method, *arguments):
    claims = Claims("toy")
    getattr(claims, method)(1, "A claim", *arguments)
    return claims.frame().verdict.item()


def test_a_value_must_match_its_last_digit_on_real_data():
    printed = Printed("2.4251e-3")
    assert verdict("value", printed, 2.42507e-3, "measured") == "reproduced"
    assert verdict("value", printed, 2.4253e-3, "measured") == "not reproduced"
    assert verdict("value", printed, 2.4251e-3, "stand-in") == "not testable"
    with pytest.raises(ValueError, match="NaN"):
        verdict("value", printed, np.nan, "measured")


def test_spread_never_excuses_a_best_below_the_optimum(runs):
    assert verdict("best", Printed("9.860219e-4"), runs["pde"]) == "reproduced"
    assert verdict("best", Printed("9.860e-4"), runs["ga"]) == "not reproduced"
    assert verdict("best", Printed("9.85e-4"), runs["pde"]) == "not reproduced"


def test_rounding_noise_is_no_win(runs):
    assert not np.array_equal(runs["pde"].rmse, runs["ejade"].rmse)
    assert p_lower(runs["pde"], runs["ejade"]) == p_lower(runs["ejade"], runs["pde"]) == 1
    assert verdict("beats", runs["pde"], runs["ga"]) == "reproduced"
    assert verdict("beats", runs["ga"], runs["pde"]) == "not reproduced"
    assert merge_ties(np.array([5.0, 1.4, 1, 1.8]), 0.5).tolist() == [5, 1, 1, 1.8]


def test_expected_evaluations_charge_for_failures(runs):
    good, goal = runs["pde"], target(runs["pde"].problem)
    assert (successes(good), successes(runs["ga"])) == (10, 0)
    mixed = type(good)(good.trial, [good[0], runs["ga"][0]])
    assert expected_evaluations(mixed) == 50_000 + good[0].evaluations_to(goal)
    assert expected_evaluations(runs["ga"]) == np.inf


def test_holm():
    np.testing.assert_allclose(holm([0.01, 0.04, 0.03, 0.005]), [0.03, 0.06, 0.06, 0.02])


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("1.0 2.0 3.0 0.5", ""),
        ("3.0 2.0 1.0 0.5", "best above worst"),
        ("1.0 4.0 3.0 0.5", "mean outside the range"),
        ("1.0 2.0 3.0 9.0", "SD above the range"),
    ],
)
def test_impossible_statistics(row, fault):
    assert (
        tables.impossible(
            dict(zip(("min", "mean", "max", "sd"), map(Printed, row.split()), strict=True))
        )
        == fault
    )


def test_numbers_and_text_on_the_page():
    values = [2.42507487e-3, 981.98228, 50_000, 0.0, -0.0, 1e-6, np.inf, np.nan, True, "x"]
    assert [number(value) for value in values] == [
        "2.425075e-3",
        "981.9823",
        "50,000",
        "0",
        "0",
        "1e-6",
        "∞",
        "–",
        "yes",
        "x",
    ]
    assert "<b>" not in as_html(as_frame({"<b>": {"name": "<b>"}}, "row"), 7)


def test_figures_of_a_stand_in_say_so():
    curve = pv.load_curve("jkm330p_800")
    runs = pv.repeat(pv.Problem(curve), "de", 2, max_evaluations=500)
    for figure in (
        plots.curves({"a": {"b": curve}}),
        plots.curves({"a": {"": curve}}),
        plots.fits({"a": runs}),
        plots.convergence({"a": [runs]}),
    ):
        assert any(
            "stand-in" in text.get_text()
            for text in figure.findobj(lambda thing: hasattr(thing, "get_text"))
        )
