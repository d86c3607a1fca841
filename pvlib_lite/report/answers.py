"""The three answers that open each paper's notebook, in words that the results choose."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from pvlib_lite.report.claims import flips
from pvlib_lite.report.ideas import UNDECIDED
from pvlib_lite.report.readings import Grid
from pvlib_lite.report.rules import UNPUBLISHED, Judgement
from pvlib_lite.report.scoreboard import speed_ups
from pvlib_lite.report.show import Findings, as_png
from pvlib_lite.report.statistics import MATTERS
from pvlib_lite.report.study import Study
from pvlib_lite.text.notation import about, listed

PROBLEMS = {"paper": "the paper's own", "common": "ten measured"}
SETTINGS = {"paper": "the paper's", "tuned": "tuned alike"}


class Answer(NamedTuple):
    brief: str  # a few words, for the README's table
    lead: str
    detail: str


def on_numbers(figures: Mapping[str, Judgement], detail: str = "") -> Answer:
    """From a judgement on each kind of figure that the paper prints."""
    held, missed = ([n for n, j in figures.items() if j.holds is holds] for holds in (True, False))
    unpublished = [name for name, each in figures.items() if each.outcome == UNPUBLISHED]
    undecided = [name for name, each in figures.items() if each.undecided]
    if not (held or missed):
        return Answer("Cannot be tested", "The printed numbers cannot be tested.", detail)
    but = f", except {listed(missed)}" if missed else ""
    unsure = f"; {listed(undecided)} is undecided" if undecided else ""
    if but and unsure:
        detail += f" That leaves {listed(undecided)} undecided."
    if unpublished:
        detail += f" We cannot test {listed(unpublished)}, whose curves are unpublished."
    if not held:
        return Answer("No", "The printed numbers do not come out.", detail)
    return Answer(f"Yes{but or unsure}", f"The printed numbers come out{but or unsure}.", detail)


def on_settings(grid: Grid, brief: str, lead: str, detail: str = "", share: float = 0) -> Answer:
    """What a reader must know. `share` is the part of the grid that gives the method's numbers."""
    window = f", and {share:.0%} give the method's own numbers" if share else ""
    searched = f"We searched {len(grid.table):,} combinations of settings{window}."
    count = len(grid.kept)
    found = f"We keep the {count} that match every number."
    if grid.missed():
        nearest = f"the nearest {count}" if count > 1 else "the nearest"
        found = f"None matches every number for {listed(grid.missed())}, so we keep {nearest}."
    return Answer(brief, lead, f"{detail} {searched} {found}".strip())


def on_idea(effects: pd.DataFrame) -> Answer:
    """Tuned sides decide it, and the ten measured problems before the paper's own."""
    idea, (without, *others) = effects.idea.iloc[0], effects.without.unique()
    row = {(r.without, r.problems, r.settings): r for r in effects.itertuples()}
    own, common = row[without, "paper", "tuned"], row[without, "common", "tuned"]
    at_first = row[without, "common", "paper"]
    name = idea[0].upper() + idea[1:]
    if common.low > MATTERS:
        brief, lead = "Yes, on measured curves", f"{name} helps on measured curves."
    elif own.low > MATTERS:
        brief, lead = "Only on the paper's problems", f"{name} helps on the paper's problems alone."
    elif common.high > MATTERS:
        brief, lead = "Undecided", f"Whether {idea} helps is undecided."
    elif max(at_first.low, row[without, "paper", "paper"].low) > MATTERS:
        brief = "Not against a well-tuned rival"
        lead = f"We find no gain once {without} is tuned too."
    else:
        brief, lead = "No", f"{name} does not help."
    speed = f"{_times(at_first.speed_up)} as quickly as"
    if at_first.solved_without < 0.1 < at_first.solved_with:
        speed = "far more quickly than"  # a ratio would rest on one or two runs
    detail = (
        f"At the paper's settings as we read them, it solves ten measured problems {speed} "
        f"{without}. Tune both alike, and that becomes {_in_words(common)}."
    )
    if (own.low > MATTERS, own.high > MATTERS) != (common.low > MATTERS, common.high > MATTERS):
        detail += f" On the paper's own problems it is {_in_words(own)}."
    for other in others:
        rival = row[other, "common", "tuned"]
        if brief.startswith("Yes") and rival.low <= MATTERS:
            brief = f"Yes, but plain {other} helps too"
        detail += f" Against {other}, on the ten, it is {_in_words(rival)}."
    return Answer(brief, lead, detail)


def on_race(effects: pd.DataFrame) -> str:
    """One comparison, in a sentence."""
    row = next(effects.itertuples())
    return (
        f"With {row.idea}, the speed against {row.without} is **{_range(row)}**. They "
        f"solve {row.solved_with:.0%} and {row.solved_without:.0%} of their runs."
    )


def show_effects(study: Study, **experiments: pd.DataFrame) -> pd.DataFrame:
    """Show and save the comparisons on the `paper`'s problems and on the `common` ones."""
    effects = pd.concat(experiments, names=["problems"]).reset_index("problems")
    effects.insert(2, "problems", effects.pop("problems"))
    effects.insert(0, "paper", study.name)
    effects["answer_this_seed"] = effects.answer
    swept = flips("steadiness.csv", study.name, "question")
    unsteady = [swept.get(question_of(row)) == "yes" for row in effects.itertuples()]
    effects["answer"] = effects.answer.mask(unsteady, UNDECIDED)
    view = {
        (row.without, PROBLEMS[row.problems], SETTINGS[row.settings]): {
            "solved with": f"{row.solved_with:.0%}",
            "solved without": f"{row.solved_without:.0%}",
            "speed-up": _range(row),
            "answer": _answer(row),
            "goes the other way on": row.other_way,
        }
        for row in effects.sort_values("without", kind="stable").itertuples()
    }
    caption = (
        f"Our experiment: the speed-up from {effects.idea.iloc[0]}, with its 95% interval. "
        f"[The CSV](../figures/{study.name}/ideas.csv) adds the settings that won the tuning."
    )
    shown = pd.DataFrame(view).T.rename_axis(["against", "problems", "settings"])
    shown = shown.loc[:, shown.ne("").any()]
    study.table("ideas", caption, effects.set_index("paper"), view=shown)
    return effects.reset_index(drop=True)


def conclude(
    study: Study,
    findings: Findings,
    method: str,
    numbers: Answer,
    settings: Answer,
    effects: pd.DataFrame,
    limit: str = "",
) -> None:
    """Fill the first screen. `method` says what the paper proposes, and `limit` what the third
    answer must not be read without."""
    idea = on_idea(effects)
    idea = idea._replace(detail=f"{idea.detail} {limit}".strip())
    answers = {"numbers": numbers, "settings": settings, "idea": idea}
    study.save("answers", pd.DataFrame(answers.values(), pd.Index(answers, name="question")))
    picture = speed_ups(effects)
    study.write("ideas.png", as_png(picture))
    bullets = "\n".join(f"- **{each.lead}** {each.detail}" for each in answers.values())
    text = study.conclude(f"**{idea.brief}.** {method}\n\n{bullets}")
    findings.open_with(text, picture, f"The speed-up and its interval. {idea.detail}")


def question_of(row: Any) -> str:
    """What steadiness.csv calls a row of ideas.csv."""
    return f"against {row.without}, {row.problems} problems, {row.settings} settings"


def _answer(row: Any) -> str:
    if row.answer == UNDECIDED and row.high <= MATTERS:
        return "no gain; undecided whether it hurts"
    return str(row.answer)


def _range(row: Any) -> str:
    return f"{about(row.speed_up)}× {_interval(row)}"


def _in_words(row: Any) -> str:
    return f"{_times(row.speed_up)} {_interval(row)}"


def _interval(row: Any) -> str:
    return f"({about(row.low)} to {about(row.high)})"


def _times(factor: float) -> str:
    return "1.0 times" if about(factor) == "1" else f"{about(factor)} times"
