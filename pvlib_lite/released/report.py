"""What released notebooks call in `pvlib_lite.report`, and today's do not."""

import sys
from collections.abc import Callable
from types import ModuleType
from typing import Any

import pandas as pd
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

from pvlib_lite.literature.published import Printed
from pvlib_lite.report import Study, answers, rules, say, show, wording
from pvlib_lite.report.claims import Claims, Location, kind_of
from pvlib_lite.report.scoreboard import CAPTION, speed_ups
from pvlib_lite.report.show import as_png
from pvlib_lite.runs import Runs
from pvlib_lite.text import notation


def statement(
    self: Claims,
    location: Location,
    claim: str,
    published: object,
    ours: object,
    holds: bool | None,
    data: str,
    tolerance: object = "none",
) -> None:
    judgement = rules.fact(published, ours, bool(holds))
    if holds is None:
        judgement = rules.untestable("cannot be tested", published, ours)
    self.detail(location, claim, judgement._replace(tolerance=notation.number(tolerance, 2)), data)


def value(
    self: Claims,
    location: Location,
    claim: str,
    published: Printed,
    ours: float,
    data: str,
    spread: float = 0.0,
) -> None:
    judgement = rules.value(published, ours, spread)
    if data == "stand-in":
        judgement = rules.untestable(rules.UNPUBLISHED, published, ours)
    self.detail(location, claim, judgement, data)


def statistic(rule: Callable[[Any, Runs], rules.Judgement], words: str) -> Callable[..., None]:
    def judge(self: Claims, location: Location, label: str, published: Any, runs: Runs) -> None:
        claim = f"{label}: {words.format(runs.problem.objective)}"
        self.detail(location, claim, rule(published, runs), kind_of(runs.problem.curve))

    judge.__name__ = rule.__name__  # which `restore` gives to the method
    return judge


def beats(self: Claims, location: Location, claim: str, runs: Runs, rival: Runs) -> None:
    self.detail(location, claim, rules.lower(runs, rival), kind_of(runs.problem.curve))


def timings(self: Study, number: int | str) -> None:
    frame = self.tables[number]
    show(frame[[name for name in frame if "time" in str(name).split()]].dropna(how="all"))


def tally(self: Study) -> str:
    claims = self.claims.frame()
    return f"Of {len(claims)} claims: {wording.counted(claims)}."


def show_readings(self: Study) -> None:
    outcomes = {
        text: {reading: judgement.outcome for reading, judgement in claim.readings.items()}
        for text, claim in self.claims.leading().items()
    }
    say("Each main claim under each reading that bears on it.")
    show(pd.DataFrame(outcomes).T, "claim")


class Findings:
    """A place on a notebook's first screen, filled in once its results are known."""

    def __init__(self) -> None:
        texts = "*Run all cells to see the answer here.*", "", ""
        self.places = [display(Markdown(text), display_id=True) for text in texts]

    def open_with(self, text: str, picture: Figure | None = None, alt: str = "") -> None:
        """Show the text's first paragraph, then the picture, then the rest."""
        if None in self.places:  # outside a notebook
            return
        first, _, rest = text.partition("\n\n")
        self.places[0].update(Markdown(first))
        if picture:
            self.places[1].update(Image(as_png(picture)), metadata={"image/png": {"alt": alt}})
        self.places[2].update(Markdown(rest))

    def fill(self, *sentences: str) -> None:
        text = "**What came out here**\n\n" + "\n".join(f"- {line}" for line in sentences)
        self.open_with(text)
        say(text)


def conclude(
    study: Study,
    findings: Findings,
    method: str,
    numbers: answers.Answer,
    settings: answers.Answer,
    effects: pd.DataFrame,
    limit: str = "",
) -> None:
    answers.sum_up(study, method, numbers, settings, effects, {}, limit)
    findings.open_with(study.conclusion, speed_ups(effects), CAPTION)


def holm(p_values: Any) -> Any:
    from pvlib_lite.contests import scoring  # which takes a while to import

    return scoring.holm(p_values)


def restore(report: ModuleType) -> None:
    def module(name: str) -> ModuleType:
        return sys.modules[f"{report.__name__}.{name}"]

    best, mean = statistic(rules.best, "best {} RMSE"), statistic(rules.mean, "mean {} RMSE")
    worst = statistic(rules.worst, "no run ends above this")
    retired: dict[Any, list[Any]] = {
        Claims: [statement, value, best, mean, worst, beats],
        Study: [timings, tally, show_readings],
        report: [Findings],
        answers: [conclude],
        module("statistics"): [holm],
        module("show"): [notation.number, Findings],
        module("notation"): [notation.about, notation.listed],
    }
    for home, functions in retired.items():
        for function in functions:
            setattr(home, function.__name__, function)
