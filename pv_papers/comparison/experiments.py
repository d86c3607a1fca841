"""The two contests, and the controls that could overturn the ranking."""

from collections.abc import Iterable, Mapping
from functools import cached_property
from itertools import combinations, product
from typing import Any

import numpy as np
import pandas as pd

from pv_papers.comparison.optima import proof_of
from pvlib_lite.contests import scoring
from pvlib_lite.contests.scoring import LEVEL, Event
from pvlib_lite.contests.synthetic import problem_of
from pvlib_lite.problem import Problem
from pvlib_lite.report import Study
from pvlib_lite.runs import Method, Runs

CONTROL_CURVES, CONTROL_RUNS = 24, 3  # the controls are smaller than the contests
SAME_BOUNDS = "The same, with bounds by our rule"
LONGER = "Synthetic, with four times the budget"


class Contest:
    """The runs of each (method, event), and what the rules make of them."""

    def __init__(self, events: Mapping[str, Event], results: Mapping[tuple[str, str], Runs]):
        self.events, self.results = events, results
        self.scores = scoring.score_runs(results, events)
        self.ranks = scoring.ranks_by_curve(self.scores)
        self.standings = scoring.standings(self.scores)

    def part(self, methods: Iterable[str], events: Mapping[str, Event] | None = None) -> "Contest":
        """The contest as it would have been with only these methods, and these events."""
        events = events or self.events
        return Contest(events, {key: self.results[key] for key in product(methods, events)})

    @cached_property
    def duels(self) -> pd.DataFrame:
        """A test of each pair, with the one that won more curves first."""
        pairs = [
            (a, b)
            if (self.ranks[a] < self.ranks[b]).sum() >= (self.ranks[a] > self.ranks[b]).sum()
            else (b, a)
            for a, b in combinations(self.standings.index, 2)
        ]
        return scoring.duels(self.ranks, pairs).rename_axis(["better", "worse"])

    @property
    def settled(self) -> list[tuple[str, str]]:
        """The pairs that the test tells apart, with the better one first."""
        return list(self.duels.index[self.duels["corrected p"] < LEVEL])


def as_events(problems: Mapping[str, Problem]) -> dict[str, Event]:
    """A label's first part names its curve, so "RTC" and "RTC, exact" count as one."""
    return {
        label: Event(problem, proof_of(problem).upper, label.partition(",")[0])
        for label, problem in problems.items()
    }


def hold(
    study: Study,
    entrants: Mapping[str, Method],
    events: Mapping[str, Event],
    runs: int,
    evaluations: int,
    **settings: Any,
) -> Contest:
    """Run every entrant on every event."""
    trials = {
        (label, name): event.trial(method, evaluations, **settings)
        for label, method in entrants.items()
        for name, event in events.items()
    }
    measured = not any(event.problem.curve.stand_in for event in events.values())
    results = study.run(trials, runs) if measured else study.run_unrecorded(trials, runs)
    return Contest(events, results)


def controls(study: Study, famous: Contest, synthetic: Contest) -> dict[str, Contest]:
    """The built-in methods in both contests, and again with one thing changed at a time."""
    trials = {label: runs.trial for (label, _), runs in synthetic.results.items()}
    built_in = {label: t.method for label, t in trials.items() if isinstance(t.method, str)}
    budget = next(iter(trials.values())).max_evaluations

    def on(objective: str) -> dict[str, Event]:
        return {k: e for k, e in synthetic.events.items() if e.problem.objective == objective}

    single = {label: event for label, event in famous.events.items() if event.problem.diodes == 1}
    rebounded = {
        label: problem_of(event.problem.curve, event.problem.objective)
        for label, event in single.items()
    }
    few = dict(list(synthetic.events.items())[:CONTROL_CURVES])
    found = {
        "Famous, with one diode": famous.part(built_in, single),
        SAME_BOUNDS: hold(study, built_in, as_events(rebounded), CONTROL_RUNS, budget),
    }
    for objective in filter(on, ("implicit", "exact")):
        found[f"Synthetic, {objective} objective"] = synthetic.part(built_in, on(objective))
    for size in (20, 50):
        label = f"Synthetic, with {size} members for all"
        found[label] = hold(study, built_in, few, 1, budget, size=size)
    return found | {LONGER: hold(study, built_in, few, 1, 4 * budget)}


def agreement(one: Contest, other: Contest) -> float:
    """Spearman's correlation between two contests' orders, over the methods that are in both."""
    ranks = pd.concat([one.standings["mean rank"], other.standings["mean rank"]], axis=1)
    # Spearman's correlation, in plain sums, since the BLAS's depend on the processor.
    places = ranks.dropna().rank()
    a, b = (places - places.mean()).to_numpy().T
    return round(float((a * b).sum() / np.sqrt((a * a).sum() * (b * b).sum())), 2)
