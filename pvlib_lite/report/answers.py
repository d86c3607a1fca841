"""The three answers that end each paper's notebook, in words that the results choose."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from pvlib_lite.optimizers import LABELS
from pvlib_lite.report.claims import flips
from pvlib_lite.report.ideas import UNDECIDED, Experiment, Side
from pvlib_lite.report.looks import defaults_of
from pvlib_lite.report.readings import Grid
from pvlib_lite.report.rules import UNPUBLISHED, Judgement
from pvlib_lite.report.scoreboard import CAPTION, speed_ups
from pvlib_lite.report.show import say
from pvlib_lite.report.statistics import MATTERS, successes
from pvlib_lite.report.study import Study
from pvlib_lite.runs import Runs
from pvlib_lite.text.notation import listed, number
from pvlib_lite.text.speed import in_words

PROBLEMS = {"paper": "the paper's own", "common": "ten measured"}
SETTINGS = {"paper": "untuned", "tuned": "equal tuning"}


class Answer(NamedTuple):
    brief: str  # a few words, for the README's table
    lead: str
    detail: str


def on_numbers(figures: Mapping[str, Judgement], detail: str = "") -> Answer:
    """From a judgement on each kind of result that the paper prints."""
    missed = [name for name, each in figures.items() if each.holds is False]
    unpublished = [name for name, each in figures.items() if each.outcome == UNPUBLISHED]
    if not any(each.holds for each in figures.values()):
        if missed:
            return Answer("No", "The published results are not reproduced.", detail)
        return Answer("Cannot be tested", "The published results cannot be tested.", detail)
    but = f", except {listed(missed)}" if missed else ""
    for name, each in figures.items():
        if each.undecided:
            but += f". We cannot confirm {name}, since {each.outcome.partition(': ')[2]}"
    if unpublished:
        detail += f" We cannot test {listed(unpublished)}, whose curves are unpublished."
    return Answer(f"Yes{but}", f"The published results are reproduced{but}.", detail)


def on_settings(grid: Grid, brief: str, lead: str, detail: str = "") -> Answer:
    """What a reader must know, and that we found it by searching."""
    found = f"We searched {len(grid.table):,} choices of the omitted settings for a match"
    if grid.missed():
        found += f"; none gives all the results for {listed(grid.missed())}"
    return Answer(brief, lead, f"{detail} {found}.".strip())


def on_idea(effects: pd.DataFrame) -> Answer:
    """The ten measured problems decide it, with equal tuning. The first rival is the paper's."""
    idea, (baseline, *others) = effects.idea.iloc[0], effects.without.unique()
    rows = {(row.without, row.problems, row.settings): row for row in effects.itertuples()}
    gains = {case for case, row in rows.items() if row.low > MATTERS}
    tuned, untuned = (rows[baseline, "common", settings] for settings in ("tuned", "paper"))
    unbeaten = listed([other for other in others if (other, "common", "tuned") not in gains])
    if (baseline, "common", "tuned") in gains:
        finding = f"beats {baseline}" + (f", but not {unbeaten}" if unbeaten != "none" else "")
        brief = "Yes" if unbeaten == "none" else f"It {finding}"
        detail = " ".join(
            f"Against {rival}: {speed(rows[rival, 'common', 'tuned'])}."
            for rival in (baseline, *others)
        )
        return Answer(brief, f"With equal tuning, {idea} {finding}.", detail)
    # How much an idea loses depends on our grids, so that is left to the table.
    detail = (
        f"In our own test, {tuned.solved_with:.0%} of the runs find the best fit with it, and "
        f"{tuned.solved_without:.0%} with {baseline}."
    )
    if (baseline, "paper", "tuned") in gains:
        brief, finding = "Only on the paper's problems", "helps on the paper's problems alone"
    elif tuned.high > MATTERS:
        brief, finding = "Undecided", "may or may not help"
    elif (baseline, "common", "paper") in gains:
        brief, finding = "Only if the baseline is badly tuned", "gains nothing"
        detail += f" Untuned, at settings that we assumed, {idea} is {speed(untuned)}."
    else:
        brief, finding = "No", "gains nothing"
    return Answer(brief, f"With equal tuning, {idea} {finding}.", detail)


def speed(row: Any) -> str:
    """A row of an experiment's comparisons, in words."""
    return in_words(row.speed_up, row.low, row.high)


def on_race(effects: pd.DataFrame) -> str:
    """A sentence for each comparison."""
    return "\n\n".join(
        f"With {row.idea}, against {row.without}: **{speed(row)}**. They find the best fit in "
        f"{row.solved_with:.0%} and {row.solved_without:.0%} of their runs."
        for row in effects.itertuples()
    )


def race(experiment: Experiment, edited: Side, original: Side) -> pd.DataFrame:
    """Run two sides and say how they compare. Each is named by the settings that really ran."""
    names = []
    for side in edited, original:
        if isinstance(side.method, str):
            name, settings = LABELS.get(side.method, side.method), side.settings
        else:
            name = f"your {getattr(side.method, '__name__', 'method')}"
            settings = {**defaults_of(side.method), **side.settings}
        call = ", ".join(f"{key}={value!r}" for key, value in settings.items())
        names.append(f"{name} (`{call}`)" if call else name)
    effects = experiment.compare(dict(zip(names, (edited, original), strict=True)))
    say(on_race(effects))
    return effects


def show_effects(study: Study, **experiments: pd.DataFrame) -> pd.DataFrame:
    """Show and save the comparisons on the `paper`'s problems and on the `common` ones."""
    effects = pd.concat(experiments, names=["problems"]).reset_index("problems")
    effects.insert(2, "problems", effects.pop("problems"))
    effects.insert(0, "paper", study.name)
    effects["answer_this_seed"] = effects.answer
    swept = flips("steadiness.csv", study.name, "question") if study.replicates else {}
    unsteady = [swept.get(question_of(row)) == "yes" for row in effects.itertuples()]
    effects["answer"] = effects.answer.mask(unsteady, UNDECIDED)
    view = {
        (row.without, PROBLEMS[row.problems], SETTINGS[row.settings]): {
            f"with {row.idea}": speed(row),
            "success, with and without": f"{row.solved_with:.0%}, {row.solved_without:.0%}",
            "goes the other way on": row.other_way,
        }
        for row in effects.sort_values("without", kind="stable").itertuples()
    }
    caption = (
        f"The speed-up from {effects.idea.iloc[0]}, in model evaluations for each run that finds "
        "the best fit. The CSV adds the settings that won the tuning."
    )
    shown = pd.DataFrame(view).T.rename_axis(["against", "problems", "settings"])
    study.table("ideas", caption, effects.set_index("paper"), view=shown.loc[:, shown.ne("").any()])
    return effects.reset_index(drop=True)


def headlines(cases: Mapping[str, Runs]) -> dict[str, str]:
    """Each case's mean RMSE, and how many of its runs reach the optimum."""
    numbers = {}
    for name, runs in cases.items():
        numbers[f"{name}: mean RMSE (A)"] = number(runs.rmse.mean(), 5)
        numbers[f"{name}: runs at the optimum"] = f"{successes(runs)} of {len(runs)}"
    return numbers


def sum_up(
    study: Study,
    method: str,
    numbers: Answer,
    settings: Answer,
    effects: pd.DataFrame,
    headlines: Mapping[str, str],
    limit: str = "",
    scope: str = "",
) -> None:
    """End a paper's notebook. `method` says what the paper proposes, `limit` what the third answer
    must not be read without, and `scope` what its few words hold for."""
    idea = on_idea(effects)
    idea = Answer(f"{idea.brief}{scope}", idea.lead, f"{idea.detail} {limit}".strip())
    answers = {"numbers": numbers, "settings": settings, "idea": idea}
    bullets = "\n".join(f"- **{each.lead}** {each.detail}" for each in answers.values())
    speeds = {
        f"Against {row.without}, {SETTINGS[row.settings]}": speed(row)
        for row in effects[effects.problems == "common"].itertuples()
    }
    answer = f"**{idea.brief}.** {method}\n\n{bullets}"
    study.conclude(answer, {**headlines, **speeds}, ("ideas", CAPTION))
    study.save_figure("ideas", speed_ups(effects))
    if study.replicates:
        study.save("answers", pd.DataFrame(answers.values(), pd.Index(answers, name="question")))
    else:
        study.files.remove("answers.csv")


def question_of(row: Any) -> str:
    """What steadiness.csv calls a row of ideas.csv."""
    return f"against {row.without}, {row.problems} problems, {row.settings} settings"
