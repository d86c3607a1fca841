"""The experiment on a paper's idea, the search for its readings, and the words for both."""

import math
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import pvlib_lite as pv
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.report import Study, answers, ideas, readings, rules
from pvlib_lite.report.ideas import Experiment, Side
from pvlib_lite.report.statistics import expected_evaluations, target
from pvlib_lite.runs import Run, Runs, Trial

RTC = benchmark("rtc_france")


class Dice(Study):
    """Its runs are drawn, not made: one succeeds with the chance `crossover_rate`, and then costs
    about `size` evaluations. So the true speed-up is known."""

    def run_unrecorded(self, trials, runs, purpose="scoring"):
        self.asked = [*getattr(self, "asked", []), (purpose, *trials.values())]
        rng = np.random.default_rng([self.seed, len(self.asked)])
        blank = Run({}, 1.0, "implicit", 100, 1, 0.0, np.ones(1), np.ones(1))

        def draw(trial):
            if rng.random() >= trial.settings["crossover_rate"]:
                return blank
            return replace(
                blank, rmse=0, evaluations=trial.settings["size"] * rng.uniform(0.5, 1.5)
            )

        return {key: Runs(t, [draw(t) for _ in range(runs)]) for key, t in trials.items()}


def side(chance, cost=20, **grid):
    return Side("de", {"crossover_rate": chance, "size": cost}, grid)


def rolled(first, second, seed=0, runs=100, tuning_runs=0):
    experiment = Experiment(Dice("toy", seed), {"a": RTC}, 100, runs)
    return experiment.compare({"x": first, "y": second}, tuning_runs).iloc[-1]


def test_the_speed_up_is_the_ratio_of_evaluations_for_each_success():
    sides = {"few": Side("de", {"size": 20}), "many": Side("de", {"size": 40})}
    row = Experiment(Study("toy"), {"RTC": RTC}, 20_000, 8).compare(sides).iloc[0]
    costs = [
        expected_evaluations(pv.repeat(RTC, "de", 8, max_evaluations=20_000, size=size))
        for size in (20, 40)
    ]
    assert row.speed_up == pytest.approx(costs[1] / costs[0], rel=0.03)
    assert row.low < row.speed_up < row.high


def test_the_interval_covers_the_truth_about_as_often_as_it_says():
    truth = (20 + 100 * 0.5 / 0.5) / (20 + 100 * 0.2 / 0.8)
    rows = [rolled(side(0.8), side(0.5), seed) for seed in range(60)]
    assert 53 <= sum(row.low <= truth <= row.high for row in rows) < 60


def test_the_luck_of_a_short_tuning_widens_the_interval():
    grid = {"crossover_rate": [0.3, 0.5, 0.7, 0.9]}

    def width(tuning_runs):
        rows = [rolled(side(1, **grid), side(1, **grid), k, 300, tuning_runs) for k in range(8)]
        return np.median([row.high / row.low for row in rows])

    assert width(4) > 1.5 * width(200)


def test_tuning_and_scoring_use_other_seeds_and_equal_effort():
    study, trial = Study("toy"), {"a": Trial(RTC, "de", 300)}
    ends = [
        study.run_unrecorded(trial, 1, why)["a"].rmse[0]
        for why in ("scoring", "tuning", "searching")
    ]
    assert len(set(ends)) == 3
    with pytest.raises(ValueError, match="same number of settings"):
        rolled(side(1, size=[10, 20]), side(1, size=[10]), tuning_runs=2)


@pytest.mark.parametrize(
    ("first", "second", "answer"),
    [
        (side(1, 10), side(1, 20), "helps"),
        (side(1, 20), side(1, 10), "hurts"),
        (side(1, 20), side(1, 21), "no difference that matters"),
        (side(0.2), side(0.2), "undecided"),
        (side(0.9), side(0), "helps"),
        (side(0.02), side(0), "undecided"),  # a success or two against none shows nothing
        (side(0), side(0), "undecided"),
    ],
)
def test_the_four_answers(first, second, answer):
    assert rolled(first, second).answer == answer


def test_sides_that_share_a_label_are_refused():
    with pytest.raises(ValueError, match="two sides or more"):
        Experiment(Dice("toy"), {"a": RTC}, 100, 10).compare({"x": side(1)})


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("runs", [1, 4, 5])
@pytest.mark.parametrize("chances", [(1, 1), (1, 0), (0, 1), (0, 0)])
def test_too_few_runs_give_no_interval_and_nothing_gives_a_warning(runs, chances):
    first, second = side(chances[0], 10, scale=[0.5, 1]), side(chances[1], 60, scale=[0.5, 1])
    row = rolled(first, second, runs=runs, tuning_runs=1)
    no_interval = runs < 5 or not any(chances)
    assert ((row.low, row.high) == (0, math.inf)) == no_interval and row.low < row.high
    assert row.answer == "undecided" or not no_interval
    assert math.isnan(row.speed_up) == (not any(chances))  # which reads "no run arrived"


def test_a_problem_that_goes_the_other_way_is_named():
    class Contrary(Dice):
        def run_unrecorded(self, trials, runs, purpose="scoring"):
            odd = readings.changed(trials["odd"], size=40 - trials["odd"].settings["size"] // 2)
            return super().run_unrecorded({**trials, "odd": odd}, runs, purpose)

    experiment = Experiment(Contrary("toy"), {"usual": RTC, "odd": RTC}, 100, 50)
    row = experiment.compare({"x": side(1, 10), "y": side(1, 60)}).iloc[0]
    assert row.speed_up > 1 and row.other_way == "odd"


def test_the_common_problems_are_measured_and_physical():
    problems = ideas.common_problems().values()
    assert len(problems) == 10 and not any(problem.curve.stand_in for problem in problems)
    assert {p.bounds[name] for p in problems for name in p.names if name[0] == "n"} == {(1, 2)}
    assert all(0 < target(problem) < 0.1 for problem in problems)


def on_idea(at_first, own, common):
    cases = {("paper", "paper"): at_first, ("paper", "tuned"): own, ("common", "tuned"): common}
    cases["common", "paper"] = at_first
    effects = pd.DataFrame(
        {"idea": "it", "without": "none", "problems": problems, "settings": settings}
        | {"speed_up": math.sqrt(low * high), "low": low, "high": high}
        | {"solved_with": 1, "solved_without": 1}
        for (problems, settings), (low, high) in cases.items()
    )
    return answers.on_idea(effects)


GAIN, NONE, WIDE = (2, 3), (0.7, 1.1), (0.7, 2)


@pytest.mark.parametrize(
    ("intervals", "brief"),
    [
        ((GAIN, WIDE, GAIN), "Yes"),
        ((GAIN, GAIN, NONE), "Only on the paper's problems"),
        ((GAIN, NONE, WIDE), "Undecided"),
        ((GAIN, NONE, NONE), "Only if the baseline is badly tuned"),
        ((NONE, NONE, NONE), "No"),
    ],
)
def test_the_headline_follows_the_tuned_sides(intervals, brief):
    assert on_idea(*intervals).brief == brief


def test_the_first_answer_names_what_fails_and_what_cannot_be_tested():
    yes, no = rules.fact(1, 1, True), rules.fact(1, 2, False)
    unknown, unsure = rules.untestable(rules.UNPUBLISHED), rules.untestable(rules.STRAYS)
    answer = answers.on_numbers({"fits": yes, "times": no, "sheets": unknown, "the SD": unsure})
    but = ", except times. We cannot confirm the SD, since a few of our runs fail"
    assert answer.lead == f"The published results are reproduced{but}."
    assert "cannot test sheets" in answer.detail and answer.brief == f"Yes{but}"
    briefs = [answers.on_numbers({"fits": each}).brief for each in (yes, no, unknown)]
    assert briefs == ["Yes", "No", "Cannot be tested"]


def searched(*misses):
    """A search over sizes and scales, in which each stage's misses are a function of the two."""

    def stage(k, miss):
        def trials(reading):
            return {"a": Trial(RTC, "de", 50, **reading)}

        def misses(ran):
            return [miss(ran["a"].trial.settings["size"], ran["a"].trial.settings["scale"])]

        return readings.Stage(f"stage {k}", trials, misses, 1)

    stages = [stage(*each) for each in enumerate(misses)]
    return readings.search(Study("toy"), {"size": [10, 20], "scale": [0.5, 1.0]}, stages)


def test_the_search_sees_settings_that_work_only_together():
    grid = searched(lambda size, scale: 1 if size * scale == 10 else 50)
    assert grid.kept == [{"size": 10, "scale": 1.0}, {"size": 20, "scale": 0.5}]
    assert not grid.missed() and grid.window("scale") == "1 or 0.5"


def test_if_no_reading_gives_a_figure_the_nearest_is_kept_and_that_is_said():
    grid = searched(
        lambda size, scale: 1 if size == 10 else 50, lambda size, scale: 8 / size + 9 * scale
    )
    assert grid.kept == [{"size": 10, "scale": 0.5}] and grid.missed() == ["stage 1"]
    assert answers.on_settings(grid, "", "").detail.endswith(
        "none gives all the results for stage 1."
    )


def test_with_nothing_to_test_nothing_is_ruled_out():
    assert len(searched().kept) == 4


def test_the_stored_search_is_not_passed_off_as_one_of_other_settings():
    with pytest.raises(ValueError, match="search_again = True"):
        readings.search(Study("pdde"), {"F": [0.1]}, [], again=False)
