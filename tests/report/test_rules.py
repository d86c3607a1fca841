"""Each rule on made-up runs, for each of its outcomes."""

import numpy as np
import pytest

import pvlib_lite as pv
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.literature.published import Printed
from pvlib_lite.report import rules, wording
from pvlib_lite.report.claims import Claims
from pvlib_lite.report.rules import BETTER, DEPENDS, DIFFERENT, SAME, TIE, WORSE
from pvlib_lite.runs import Run, Runs, Trial

OPTIMUM = 9.860218778916e-4  # of RTC France
WOBBLE = np.linspace(0, 1, 30)


def made_up(rmses, problem=None, arrivals=None):
    """Runs that end at these RMSEs, and get there after `arrivals` evaluations."""
    arrivals = np.full(len(rmses), 100) if arrivals is None else arrivals
    runs = [
        Run({}, rmse, "implicit", 10**6, 1, 1.0, np.array([1.0, rmse]), np.array([1, arrival]))
        for rmse, arrival in zip(rmses, arrivals, strict=True)
    ]
    return Runs(Trial(problem or benchmark("rtc_france"), "de"), runs)


def near(share, spread=1e-9, runs=30):
    return made_up(OPTIMUM * (1 + share + spread * WOBBLE[:runs]))


def row(**texts):
    return {name: Printed(text) for name, text in texts.items()}


@pytest.mark.parametrize(
    ("printed", "ours", "expected"),
    [
        ("2.4251e-3", 2.42507e-3, (True, SAME)),
        ("2.4251e-3", 2.4253e-3, (False, DIFFERENT)),
        ("2.4251e-3", 2.4249e-3, (False, DIFFERENT)),
        ("1.823260065985660e-3", 1.8232600663e-3, (True, SAME)),  # not refuted by its tenth digit
        ("1.823260065985660e-3", 1.8233e-3, (False, DIFFERENT)),
    ],
)
def test_a_value(printed, ours, expected):
    assert rules.value(Printed(printed), ours)[:2] == expected


@pytest.mark.parametrize(
    ("printed", "runs", "expected"),
    [
        ("9.860219e-4", near(0), (True, SAME)),
        ("1.2e-3", near(0), (True, BETTER)),
        ("9.85e-4", near(-0.0, 0.5), (False, WORSE)),
        ("9.860219e-4", near(0.01, 0.5), (False, WORSE)),  # no spread excuses a missed optimum
        ("1.000e-3", near(0.02, 0.5), (True, SAME)),  # a best above the optimum was luck
        ("1.000e-3", near(0.5, 0.5), (False, WORSE)),
        ("9.860219e-4", near(0, runs=3), (None, rules.TOO_FEW)),
    ],
)
def test_a_best_rmse(printed, runs, expected):
    assert rules.best(Printed(printed), runs)[:2] == expected


def test_a_stand_in_tests_no_printed_number():
    runs = made_up([0.04] * 30, pv.Problem(pv.load_curve("jkm330p_800")))
    printed = Printed("0.04")
    for judgement in (
        rules.best(printed, runs),
        rules.mean({"mean": printed}, runs),
        rules.worst(printed, runs),
    ):
        assert judgement[:2] == (None, rules.UNPUBLISHED)


@pytest.mark.parametrize(
    ("printed", "expected"),
    [
        (row(mean="1.040e-3", sd="3e-5"), (True, SAME)),
        (row(mean="1.100e-3", sd="3e-5"), (True, BETTER)),
        (row(mean="1.000e-3", sd="3e-5"), (False, WORSE)),
        (row(min="9.9e-4", mean="1.500e-3", max="1.1e-3"), (None, rules.IMPOSSIBLE)),
        (row(min="9.900e-4", mean="9.900e-4", max="2.0e-3"), (None, rules.IMPOSSIBLE)),
        # An SD that its range rules out widens nothing.
        (row(min="9.9e-4", mean="1.000e-3", max="1.010e-3", sd="1e-2"), (False, WORSE)),
    ],
)
def test_a_mean(printed, expected):
    assert rules.mean(printed, near(0, 0.1))[:2] == expected


STEADY = row(min="9.8602e-4", mean="9.8602e-4", max="9.8603e-4", sd="1e-9")


def with_strays(count, rmse, runs=30):
    return made_up([rmse] * count + [OPTIMUM] * (runs - count))


@pytest.mark.parametrize("count", [1, 2, 3, 10])
@pytest.mark.parametrize("printed", [STEADY, row(mean="9.8602e-4"), row(mean="1e-3", sd="1e-5")])
def test_our_own_scatter_never_excuses_our_mean(printed, count):
    assert rules.mean(printed, with_strays(count, 1.0))[:2] == (False, WORSE)


@pytest.mark.parametrize(("factor", "expected"), [(0.1, True), (2, True), (4, False), (260, False)])
def test_a_printed_sd_is_tested(factor, expected):
    runs = made_up(2e-3 + factor * 1e-6 * (WOBBLE - 0.5) / WOBBLE.std(ddof=1))
    assert rules.scatter(row(mean="2e-3", sd="1.0e-6"), runs).holds is expected


@pytest.mark.parametrize(
    ("count", "rmse", "expected"),
    [(0, 1, True), (2, 1.1e-3, True), (3, 1.1e-3, None), (7, 1.1e-3, False), (1, 1.0, False)],
)
def test_only_a_few_mild_strays_are_put_down_to_luck(count, rmse, expected):
    judgement = rules.as_steady(STEADY, with_strays(count, rmse))
    assert judgement.holds is expected
    assert rules.every([rules.fact(1, 1, True), judgement]).holds is expected


@pytest.mark.parametrize(("above", "expected"), [(0, True), (4, True), (5, False), (30, False)])
def test_a_worst_rmse_allows_what_chance_does(above, expected):
    runs = made_up([2e-3] * above + [1e-3] * (30 - above))
    assert rules.worst(Printed("1.000e-3"), runs).holds is expected


def test_a_faithful_rerun_nearly_always_passes():
    rng, held = np.random.default_rng(0), []
    for _ in range(100):
        theirs, ours = OPTIMUM * (1.1 + 0.1 * rng.random((2, 30)))
        printed = {"mean": theirs.mean(), "sd": theirs.std(ddof=1), "max": theirs.max()}
        printed = {name: Printed(f"{value:.6e}") for name, value in printed.items()}
        runs = made_up(ours)
        held.append([rules.mean(printed, runs).holds, rules.worst(printed["max"], runs).holds])
    assert (np.mean(held, axis=0) >= 0.92).all()


@pytest.mark.parametrize(
    ("theirs", "ours", "expected"),
    [
        ((30, 30), (28, 30), (True, SAME)),
        ((30, 30), (20, 30), (False, WORSE)),
        ((15, 30), (30, 30), (True, BETTER)),
        ((30, 30), (0, 3), (None, rules.TOO_FEW)),
    ],
)
def test_a_rate(theirs, ours, expected):
    assert rules.rate(theirs, ours)[:2] == expected


@pytest.mark.parametrize(
    ("printed", "expected"), [("6000", SAME), ("3000", WORSE), ("30000", BETTER)]
)
def test_one_unnamed_run(printed, expected):
    assert rules.one_run(Printed(printed), [5000, 7000, 8000, np.float64(9000)]).outcome == expected


@pytest.mark.parametrize(
    ("ours", "rival", "printed", "expected"),
    [
        (near(0), near(0.01), None, (True, SAME)),
        (near(0.01), near(0), None, (False, WORSE)),
        (near(0), near(1e-10), None, (False, TIE)),  # 1e-13 A
        (near(0), near(5e-4), None, (False, TIE)),  # a tiny p, but too small to matter
        (near(0, 1), near(0.01, 1), None, (False, TIE)),  # large enough, but may be chance
        (near(0), near(0), (1e-3, 1.0000001e-3), (True, TIE)),  # the paper's numbers tie too
        (near(0), near(0), (1e-3, 1.1e-3), (False, TIE)),
        (near(0.01), near(0), (1e-3, 1e-3), (False, WORSE)),
        (near(0), near(0.01), (1e-3, 1e-3), (True, BETTER)),
        (near(0, runs=3), near(1, runs=3), None, (None, rules.TOO_FEW)),
        (near(0, runs=4), near(1, runs=4), None, (True, SAME)),
    ],
)
def test_ending_lower(ours, rival, printed, expected):
    assert rules.lower(ours, rival, printed)[:2] == expected


def test_failing_often_is_a_loss_though_the_medians_agree():
    rival = made_up([OPTIMUM] * 20 + [2 * OPTIMUM] * 10)
    assert rules.lower(near(0), rival).holds
    assert rules.no_higher(rival, near(0))[:2] == (False, WORSE)
    assert rules.no_higher(near(0), near(0))[:2] == (True, TIE)


def test_a_lower_worst_run():
    one_stray = made_up([OPTIMUM] * 29 + [2 * OPTIMUM])
    assert rules.lower_worst(near(0), near(0, 0.5))[:2] == (True, SAME)
    assert rules.lower_worst(near(0, 0.5), near(0))[:2] == (False, WORSE)
    assert rules.lower_worst(near(0), one_stray)[:2] == (False, TIE)
    assert rules.lower_worst(near(0, runs=3), near(1, runs=3)).holds is None


def test_a_lower_best_run():
    one_lucky = made_up([OPTIMUM] + [3 * OPTIMUM] * 29)
    assert rules.lower_best(near(0, 5), near(1))[:2] == (True, SAME)
    assert rules.lower_best(near(1), near(0, 5))[:2] == (False, WORSE)
    assert rules.lower_best(one_lucky, near(1))[:2] == (False, TIE)
    assert rules.lower_best(near(0, runs=3), near(1, runs=3)).holds is None


def test_converging_sooner():
    def arriving(first, rmse=OPTIMUM):
        return made_up([rmse] * 30, arrivals=first + np.arange(30))

    never = arriving(10, 2 * OPTIMUM)
    assert rules.sooner(arriving(1000), arriving(2000), 0.01)[:2] == (True, SAME)
    assert rules.sooner(arriving(1000), arriving(1050), 0.01)[:2] == (False, TIE)
    assert rules.sooner(never, arriving(9000), 0.01)[:2] == (False, WORSE)
    assert rules.sooner(never, never, 0.01)[:2] == (None, rules.NEITHER)


def test_being_steadier():
    assert rules.steadier(near(0), near(0, 0.1))[:2] == (True, SAME)
    assert rules.steadier(near(0, 0.1), near(0))[:2] == (False, WORSE)
    assert rules.steadier(near(0, 1e-14), near(0, 1e-10))[:2] == (False, TIE)
    assert rules.steadier(near(0), near(0), (5.2e-7, 6.6e-7))[:2] == (True, TIE)


def test_times_are_judged_as_ratios():
    assert rules.quicker(1, 2, (100, 300))[:4] == (True, SAME, "time ratio 0.33", "time ratio 0.5")
    assert rules.quicker(2, 1, (100, 300))[:2] == (False, WORSE)
    assert rules.quicker(1, 1.1, (100, 300))[:2] == (False, TIE)
    assert rules.quicker(1.1, 1, (100, 110))[:2] == (True, TIE)


def test_nan_is_never_judged():
    for judge in (
        lambda: rules.value(Printed("1"), np.nan),
        lambda: rules.error(Printed("1"), np.nan),
        lambda: rules.quicker(np.nan, 1),
        lambda: rules.lower(made_up([np.nan] * 30), near(0)),
    ):
        with pytest.raises(ValueError, match="NaN"):
            judge()


WIN, DRAW, LOSS = (rules.quicker(seconds, 2) for seconds in (1, 2, 4))
UNKNOWN = rules.untestable(rules.TOO_FEW)


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ([WIN, WIN, UNKNOWN], (True, SAME)),
        ([WIN, DRAW], (False, TIE)),
        ([DRAW, LOSS, WIN], (False, WORSE)),
        ([UNKNOWN], (None, rules.TOO_FEW)),
    ],
)
def test_a_claim_about_several_cases(parts, expected):
    assert rules.every(parts)[:2] == expected


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ([WIN, WIN, UNKNOWN], ["reproduced", SAME, "2", "2", wording.HOLDS]),
        ([WIN, DRAW, WIN], ["reproduced", DEPENDS, "3", "2", wording.DEPENDS]),
        ([LOSS, WIN], ["not reproduced", DEPENDS, "2", "1", wording.DEPENDS]),
        ([DRAW, DRAW], ["not reproduced", TIE, "2", "0", wording.FAILS]),
        ([LOSS, DRAW], ["not reproduced", WORSE, "2", "0", wording.FAILS]),
        ([UNKNOWN, WIN], ["not testable", rules.TOO_FEW, "", "", wording.UNTESTED]),
    ],
)
def test_a_main_claim_across_readings(readings, expected):
    claims = Claims("toy")
    claims.detail(1, "A detail", WIN, "measured")
    claims.main("Abstract", "A claim", dict(zip("abc", readings, strict=False)), "measured", "")
    first = next(claims.frame().itertuples())
    found = [first.verdict, first.outcome, first.readings_tried, first.readings_held]
    assert first.kind == "main" and [*found, wording.standing(first)] == expected


def test_a_gap_that_matters_is_less_than_the_data_s_own_rounding():
    """docs/verdicts.md gives this as the reason for 0.1%."""
    problem, rng = benchmark("rtc_france"), np.random.default_rng(0)
    residuals = problem.residuals(pv.certify(problem).parameters)
    unrounded = residuals + rng.uniform(-5e-5, 5e-5, (200, len(residuals)))
    assert np.sqrt((unrounded**2).mean(axis=1)).std() > rules.LOWER_BY * OPTIMUM


@pytest.mark.parametrize(
    ("quoted", "share", "expected"),
    [
        ("9.9e-4", 0, (True, TIE)),  # too few digits to tell
        ("9.900e-4", 0, (True, SAME)),
        ("9.900e-4", 0.004, (False, TIE)),
        ("9.900e-4", 0.1, (False, WORSE)),
        ("9.861e-4", 0, (True, TIE)),  # the paper's own pair is a tie
    ],
)
def test_a_best_run_against_a_quoted_one(quoted, share, expected):
    assert rules.best_below(Printed(quoted), near(share), Printed("9.8602e-4"))[:2] == expected


@pytest.mark.parametrize(
    ("sd", "share", "expected"),
    [
        ("1e-5", 0, (True, SAME)),
        ("1e-5", 0.013, (False, TIE)),
        ("1e-5", 0.1, (False, WORSE)),
        ("1e-4", 0, (True, TIE)),  # the quoted runs scatter too much for anything to beat them
        ("1e-2", 0, (None, rules.IMPOSSIBLE)),
    ],
)
def test_a_mean_against_a_quoted_one(sd, share, expected):
    quoted = row(min="9.861e-4", mean="1.0000e-3", max="1.3e-3", sd=sd)
    published = row(mean="9.8602e-4", sd="1e-15")
    assert rules.mean_below(quoted, near(share), published)[:2] == expected
    assert rules.mean_below(quoted, near(share, runs=3), published).outcome == rules.TOO_FEW
