"""What a run of a notebook used, and so whether it is a replication or its reader's experiment.

The stored run.json describes the default run. A replication differs from that only in its seed, in
where it runs and writes, or in having a paper's original curves. Anything else is an experiment.
"""

import hashlib
import json
import platform
from collections.abc import Iterable, Mapping, MutableMapping
from dataclasses import replace
from importlib.metadata import version
from typing import Any

from pvlib_lite import __version__
from pvlib_lite.curve import Curve
from pvlib_lite.datasets import load_curve, originals_in
from pvlib_lite.folders import FIGURES, NOTEBOOKS
from pvlib_lite.literature.originals import doubt_about
from pvlib_lite.problem import Problem
from pvlib_lite.report.ideas import Experiment, Side
from pvlib_lite.report.parameters import PLUMBING, checked, defaults_in, described
from pvlib_lite.report.statistics import fingerprint
from pvlib_lite.report.times import plan_of
from pvlib_lite.runs import Trial

PACKAGES = ("numpy", "scipy", "numba", "llvmlite", "pandas", "matplotlib", "papermill")


class Record:
    """`variables` are the running notebook's own, so a parameter that is set again is seen.

    Only today's notebooks, for which `of_notebook` is true, are held to the stored trials.
    """

    def __init__(self, name: str, variables: Mapping[str, Any], of_notebook: bool) -> None:
        self.name, self.variables, self.of_notebook = name, variables, of_notebook
        book = next(NOTEBOOKS.glob(f"[0-9][0-9]_{name}.ipynb"), None)
        content = book.read_bytes() if book else b'{"cells": [], "metadata": {}}'
        stored = FIGURES / name / "run.json"
        self.stored = json.loads(stored.read_bytes()) if stored.exists() else {}
        # Jupyter saves a reader's changes into the notebook, so the stored run has the last word.
        self.defaults = defaults_in(content) | self.stored.get("settings", {})
        self.quick = json.loads(content)["metadata"].get("quick", {})
        self.curves: dict[str, Curve] = {}
        self.supplied: dict[str, str] = {}  # by name: why it is no original, or "" if it is one
        self.trials: list[dict[str, Any]] = []
        self.plans: dict[str, str] = {}  # all that decides each trial, with its name for a reader
        self.warnings: dict[str, None] = {}  # about the problems, each once
        self.picture: tuple[str, str] | None = None  # for the findings: a name and a caption

    def check(self, variables: MutableMapping[str, Any]) -> None:
        """Refuse a bad parameter, and give the others the types of their defaults."""
        for name in filter(variables.__contains__, self.defaults):
            variables[name] = checked(name, variables[name], self.defaults[name])

    def load(self, name: str, data_dir: str) -> Curve:
        """A supplied curve that is not the paper's is fitted, but only as a stand-in."""
        curve = load_curve(name, data_dir)
        if data_dir and name in originals_in(data_dir):
            self.supplied[name] = doubt_about(curve)
            curve = replace(curve, stand_in=bool(self.supplied[name]))
        self.curves[name] = curve
        return curve

    def add(self, trials: Iterable[Trial], runs: int) -> None:
        for trial in trials:
            curve = self.curves[trial.problem.curve.name] = trial.problem.curve
            if (entry := _entry(trial, runs)) not in self.trials:
                self.trials.append(entry)
            self.warnings |= dict.fromkeys(trial.problem.warnings)
            if curve.name not in self.supplied:
                self.plans[f"{plan_of(trial)}, {runs} runs"] = f"{trial.name} on {curve.name}"

    def add_tuning(self, experiment: Experiment, sides: Mapping[str, Side], runs: int) -> None:
        """The seed decides which settings win and are scored, so the plan is what was asked for."""
        problems = map(self._known_by, experiment.problems.values())
        methods = [
            f"{getattr(side.method, '__name__', side.method)} {side.settings} over {side.grid}"
            for side in sides.values()
        ]
        effort = f"{experiment.budget} evaluations, {runs} and then {experiment.runs} runs"
        plan = f"tuning {', '.join(methods)} on {' '.join(problems)}, {effort}"
        self.plans[plan] = f"the test of {next(iter(sides))}"

    def _known_by(self, problem: Problem) -> str:
        """A stand-in goes by its name, so that the original may take its place."""
        curve = problem.curve
        return curve.name if curve.stand_in or curve.name in self.supplied else fingerprint(problem)

    @property
    def settings(self) -> dict[str, Any]:
        names = [name for name in self.defaults if name not in PLUMBING]
        return {name: self.variables.get(name, self.defaults[name]) for name in names}

    @property
    def changed_settings(self) -> dict[str, Any]:
        return dict(described(self.settings, self.defaults, self.quick)["changed_settings"])

    @property
    def changed_trials(self) -> list[str]:
        """What an edited cell has run that the default run does not. Changed settings would
        explain any difference, so then none is listed."""
        if not self.of_notebook or "plans" not in self.stored or self._has_own_settings():
            return []
        usual = set(self.stored["plans"])
        changed = [name for plan, name in self.plans.items() if plan not in usual]
        return list(dict.fromkeys(changed))

    @property
    def replicates(self) -> bool:
        return not (self._has_own_settings() or self.changed_trials or any(self.supplied.values()))

    @property
    def is_default(self) -> bool:
        return self.replicates and not self.changed_settings

    def _has_own_settings(self) -> bool:
        return bool(self.changed_settings.keys() - {"seed", "data_dir"})

    def as_dict(self, seed: int) -> dict[str, Any]:
        versions = {"python": platform.python_version(), "pvlib_lite": __version__}
        record: dict[str, Any] = {}
        if self.defaults:  # or else the notebook is not one of ours, and only the batch knows them
            record["settings"] = self.settings
            record |= described(self.settings, self.defaults, self.quick)
        if self.changed_trials:
            record |= {"run": "custom", "changed_trials": self.changed_trials}
        return record | {
            "kind": "replication" if self.replicates else "experiment",
            "seed": seed,
            "versions": versions | {package: version(package) for package in PACKAGES},
            "curves": {name: _checksum(curve) for name, curve in self.curves.items()},
            "supplied": {name: doubt or "an original" for name, doubt in self.supplied.items()},
            "picture": self.picture,
            "trials": self.trials,
            "plans": list(self.plans),
        }


def _checksum(curve: Curve) -> dict[str, Any]:
    digest = hashlib.sha256(curve.voltage.tobytes() + curve.current.tobytes()).hexdigest()
    return {"sha256": digest, "stand_in": curve.stand_in}


def _entry(trial: Trial, runs: int) -> dict[str, Any]:
    problem = trial.problem
    what = {"curve": problem.curve.name, "diodes": problem.diodes, "objective": problem.objective}
    how = {"method": trial.name, "runs": runs, "max_evaluations": trial.max_evaluations}
    return what | how | trial.settings
