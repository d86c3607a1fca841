"""What must you know that a paper does not say? Search its open settings for its own numbers.

A reading is one value for each open setting. The search goes through the paper's printed figures
in stages, and each stage keeps the readings that give them or, if none does, the nearest.
"""

import inspect
import itertools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from pvlib_lite.folders import FIGURES
from pvlib_lite.optimizers import OPTIMIZERS
from pvlib_lite.optimizers.baselines import BASELINES
from pvlib_lite.report import rules
from pvlib_lite.report.rules import Judgement
from pvlib_lite.report.statistics import REACHED, optimum, summary
from pvlib_lite.report.study import Study
from pvlib_lite.report.times import describe, plan_of
from pvlib_lite.runs import Key, Runs, Trial
from pvlib_lite.text.notation import listed, number

OWN = "As in this notebook"
METHODS = OPTIMIZERS | BASELINES
NEAR = 1.25  # a reading counts among the nearest if it is within this factor of the best one

Reading = Mapping[str, Any]


class Stage(NamedTuple):
    """Some printed figures, the trials that test them, and by what factor each one is missed."""

    name: str
    trials: Callable[[Reading], Mapping[Any, Trial]]
    misses: Callable[[Mapping[Any, Runs]], Iterable[float]]
    runs: int


class Grid:
    """A row for each reading: its settings, how far off each stage found it, and if it is kept."""

    def __init__(self, table: pd.DataFrame, stored: bool) -> None:
        self.table, self.stored = table, stored
        self.stages = [name for name in table if name.startswith("off, ")]
        self.settings = [name for name in table if name not in (*self.stages, "kept")]
        self.kept: list[Reading] = table.loc[table.kept, self.settings].to_dict("records")

    def window(self, setting: str) -> str:
        """The values that a setting has among the kept readings."""
        return listed(list(dict.fromkeys(reading[setting] for reading in self.kept)), "or")

    def left_after(self, stage: int) -> pd.DataFrame:
        """The readings that passed the stages up to this one, counted from 0."""
        later = self.stages[stage + 1 :]
        return self.table[self.table[later[0]].notna() if later else self.table.kept]

    def missed(self) -> list[str]:
        """The stages whose figures no reading gave."""
        return [name.removeprefix("off, ") for name in self.stages if self.table[name].min() > 1]

    def show(self, study: Study) -> None:
        """Each setting's values: those tried, and those that each stage leaves."""
        study.save("grid", self.table.set_index(self.settings))
        left = {"tried": self.table}
        for k, stage in enumerate(name.removeprefix("off, ") for name in self.stages):
            verb = (
                "nearest for" if stage in self.missed() else "then right for" if k else "right for"
            )
            left[f"{verb} {stage}"] = self.left_after(k)
        window = {
            title: {
                name: ", ".join(map(number, self._values(rows, name))) for name in self.settings
            }
            | {"readings": number(len(rows))}
            for title, rows in left.items()
        }
        caption = "The values that we tried for each omitted setting, and those left by each test."
        if self.stored and self.stages:
            caption += " This is the default run's stored search; `search_again = True` repeats it."
        study.table("window", caption, pd.DataFrame(window), "left open")

    def _values(self, rows: pd.DataFrame, setting: str) -> list[Any]:
        return [value for value in self.table[setting].unique() if value in set(rows[setting])]

    def name(self, reading: Reading) -> str:
        """A kept reading, by the settings in which those differ."""
        differ = [name for name in self.settings if len({each[name] for each in self.kept}) > 1]
        return "; ".join(f"{name}: {number(reading[name])}" for name in differ or self.settings)


def stored_grid(paper: str) -> Grid:
    return Grid(pd.read_csv(FIGURES / paper / "grid.csv"), stored=True)


def search(
    study: Study, settings: Mapping[str, Sequence[Any]], stages: Sequence[Stage], again: bool = True
) -> Grid:
    """Try every combination of the settings, on seeds that nothing else uses. Unless it is to be
    made `again`, the stored search of the same settings is given."""
    table = pd.DataFrame(itertools.product(*settings.values()), columns=list(settings))
    if not again:
        stored = stored_grid(study.name)
        if not stored.table[stored.settings].astype(str).equals(table.astype(str)):
            raise ValueError("the stored search tried other settings; set search_again = True")
        return stored
    left = table.to_dict("index")
    for stage in stages:
        trials = {row: stage.trials(reading) for row, reading in left.items()}
        distinct = {describe(trial): trial for each in trials.values() for trial in each.values()}
        ran = study.run_unrecorded(distinct, stage.runs, "searching")
        off = {
            row: _typical(stage.misses({key: ran[describe(trial)] for key, trial in each.items()}))
            for row, each in trials.items()
        }
        table[f"off, {stage.name}"], least = pd.Series(off, dtype=float), min(off.values())
        left = {row: left[row] for row in left if off[row] <= (1 if least == 1 else NEAR * least)}
    return Grid(table.assign(kept=table.index.isin(left)), stored=False)


def of_method(printed: Mapping[str, Any], runs: Runs) -> list[float]:
    """By what factor each statistic's gap to the optimum is missed; 1 if its rule holds.

    Two stray runs in 30 do not rule a reading out.
    """
    usual, judged = rules.without_strays(printed, runs), rules.statistics(printed, runs)
    missed = {name for name in judged if judged[name].holds is False}
    if 15 * (len(runs) - len(usual)) <= len(runs):
        missed -= {name for name, each in rules.statistics(printed, usual).items() if each.holds}
    return [_off(name, printed, runs) if name in missed else 1 for name in judged]


def of_baseline(printed: Mapping[str, Any], runs: Runs, *names: str) -> list[float]:
    """The same for a baseline, which misses by being too good as well as too poor."""
    return [roughly(_off(name, printed, runs)) for name in names]


def alike(name: str, printed: Mapping[str, Any], runs: Runs) -> Judgement:
    """Whether one of a baseline's statistics comes out, by the same rule."""
    holds = of_baseline(printed, runs, name) == [1]
    return rules.fact(printed[name], summary(runs)[name], holds)


def roughly(factor: float) -> float:
    return factor if factor > rules.ROUGHLY else 1


def apart(ours: float, theirs: float, floor: float) -> float:
    """The factor between two amounts, either way round. All below `floor` are alike."""
    return max(ours, theirs, floor) / max(min(ours, theirs), floor)


def changed(trial: Trial, **changes: Any) -> Trial:
    """The trial with another `problem`, `method`, `max_evaluations` or setting.

    A built-in method takes the settings that it has, so one change can go to several methods.
    """
    given = {"problem": trial.problem, "method": trial.method, **trial.settings, **changes}
    problem, method = given.pop("problem"), given.pop("method")
    budget = given.pop("max_evaluations", trial.max_evaluations)
    if isinstance(method, str):
        if unknown := set(given).difference(*map(_settings, METHODS)):
            raise ValueError(f"no optimizer has a setting {min(unknown)!r}")
        given = {name: value for name, value in given.items() if name in _settings(method)}
    return Trial(problem, method, budget, **given)


def run_readings(
    study: Study,
    results: Mapping[Key, Runs],
    readings: Mapping[str, Mapping[Key, Trial]],
    runs: int | None = None,
) -> dict[str, dict[Key, Runs]]:
    """`results` under the name OWN, then under each reading, which replaces some of the trials.

    A reading that comes to the notebook's own settings is left out, so that none counts twice.
    """
    ran = {OWN: dict(results)}
    for name, trials in readings.items():
        new = {k: t for k, t in trials.items() if plan_of(t) != plan_of(results[k].trial)}
        if new:
            ran[name] = {**results, **study.run(new, runs or len(next(iter(results.values()))))}
    return ran


def across(readings: Mapping[str, Any], test: Callable[..., Judgement]) -> dict[str, Judgement]:
    return {name: test(results) for name, results in readings.items()}


def _off(name: str, printed: Mapping[str, Any], runs: Runs) -> float:
    least = optimum(runs.problem).rmse
    zero, floor = (0 if name == "sd" else least), max(REACHED * least, printed[name].last_digit)
    return apart(summary(runs)[name] - zero, printed[name] - zero, floor)


def _typical(factors: Iterable[float]) -> float:
    """Their geometric mean, to three digits. Any miss keeps it above 1."""
    logs = [math.log(factor) for factor in factors]
    return max(float(f"{math.exp(sum(logs) / len(logs)):.3g}"), 1.01 if any(logs) else 1)


@cache
def _settings(method: str) -> set[str]:
    return set(inspect.signature(METHODS[method]).parameters)
