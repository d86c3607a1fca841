"""One notebook's run: its curves, trials, numbered tables and figures, and a record of it all."""

import hashlib
import json
import platform
from collections.abc import Iterable, Mapping, Sequence
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from pvlib_lite import __version__
from pvlib_lite.curve import Curve
from pvlib_lite.datasets import load_curve
from pvlib_lite.folders import FIGURES
from pvlib_lite.literature.published import place
from pvlib_lite.report import times, wording
from pvlib_lite.report.claims import Claims
from pvlib_lite.report.parameters import changed_settings
from pvlib_lite.report.plots import mark
from pvlib_lite.report.show import Table, as_frame, as_png, say, show
from pvlib_lite.runs import Key, Runs, Trial, run_trials

KINDS = {"main": "Main claims", "detail": "Details", "rival": "Rivals' figures"}
# Added to the seed, so that no run which chose a setting also vouches for it.
PURPOSES = {"scoring": 0, "tuning": 1_000_000, "searching": 2_000_000}
PACKAGES = ("numpy", "scipy", "numba", "llvmlite", "pandas", "matplotlib", "papermill")


class Erratum(NamedTuple):
    """A suspected misprint, what the printed numbers give, and whether that bears it out."""

    location: int | str
    lead: str
    computed: str
    confirmed: bool


class Study:
    """With an `output_dir`, all that is shown is also written to `output_dir/name`.

    With `shortcuts` the runs finish sooner, with identical results. Their `seconds` then say
    nothing about a method, so ask `times`.
    """

    def __init__(
        self,
        name: str,
        seed: int = 0,
        jobs: int = 0,
        scheduler: str = "",
        data_dir: str = "",
        output_dir: str = "",
        shortcuts: bool = False,
    ) -> None:
        self.seed, self.jobs, self.scheduler, self.data_dir = seed, jobs, scheduler, data_dir
        self.name, self.shortcuts = name, shortcuts
        self.folder = Path(output_dir, name) if output_dir else None
        self.claims = Claims(name)
        self.errata: dict[tuple[str, str], dict[str, Any]] = {}
        self.curves: dict[str, Curve] = {}
        self.trials: list[dict[str, Any]] = []
        self.tables: dict[int | str, pd.DataFrame] = {}
        self._stored_times = times.read_times(FIGURES / name / "times.csv")
        self._times_shown: dict[str, float] = {}
        self._times_here: dict[str, float] = {}
        self._timed_runs: dict[str, int] = {}
        self._record()

    def curve(self, name: str) -> Curve:
        curve = self.curves[name] = load_curve(name, self.data_dir)
        self._record()
        return curve

    def label(self, name: str) -> str:
        """A curve's name, marked if it is a stand-in."""
        return mark(name, self.curves[name])

    def run(self, trials: Mapping[Key, Trial], runs: int) -> dict[Key, Runs]:
        """`runs` runs of each trial. One that has been run before is not run again."""
        for trial in trials.values():
            self.curves[trial.problem.curve.name] = trial.problem.curve
            if (entry := _entry(trial, runs)) not in self.trials:
                self.trials.append(entry)
        self._record()
        return self.run_unrecorded(trials, runs)

    def run_unrecorded(
        self, trials: Mapping[Key, Trial], runs: int, purpose: str = "scoring"
    ) -> dict[Key, Runs]:
        """As `run`, but run.json gets no entry for each trial. Each purpose has its own seeds."""
        if self.shortcuts:
            trials = {key: trial.with_shortcuts() for key, trial in trials.items()}
        seed = self.seed + PURPOSES[purpose]
        return run_trials(trials, runs, seed, self.jobs or None, self.scheduler or None)

    def times(self, results: Mapping[Key, Runs]) -> dict[Key, float]:
        """The seconds that a run of each trial takes, all from one computer: the stored
        measurement if it covers them all, and this run's otherwise."""
        names = {key: times.describe(runs.trial) for key, runs in results.items()}
        stored = set(names.values()) <= self._stored_times.keys()
        most = 1 if stored else times.TIMED_RUNS  # a time that no table shows may be rough
        self._measure({names[key]: runs for key, runs in results.items()}, most)
        shown = self._stored_times if stored else self._times_here
        self._times_shown |= {name: shown[name] for name in names.values()}
        self.write("times.csv", times.as_csv(self._times_shown))
        self.write("times_here.csv", times.as_csv(self._times_here))
        return {key: shown[name] for key, name in names.items()}

    def _measure(self, results: Mapping[str, Runs], most: int) -> None:
        """Time each trial, unless that means making again runs that were timed before."""
        counts = {name: min(most, len(runs)) for name, runs in results.items()}
        new = {
            name: runs
            for name, runs in results.items()
            if not runs.trial.shortcuts or self._timed_runs.get(name, 0) < counts[name]
        }
        jobs, scheduler = self.jobs or None, self.scheduler or None
        tries = 1 if self._stored_times else times.TRIES
        self._times_here |= times.measure(new, most, self.seed, jobs, scheduler, tries)
        self._timed_runs |= {name: counts[name] for name in new}

    def table(
        self,
        number: int | str,
        caption: str,
        table: Table,
        index: str | Sequence[str] | None = None,
        digits: int = 7,
        view: Table | None = None,
    ) -> None:
        """Show and save a table under the paper's number, or under a name if it is our own.

        The CSV holds all of `table`. If there is a `view`, the page shows that in its place.
        """
        frame = self.tables[number] = as_frame(table, index)
        self.save(number, frame)
        say(_titled("Table", number, caption))
        show((frame if view is None else as_frame(view)).dropna(how="all"), digits=digits)

    def save(self, number: int | str, frame: pd.DataFrame) -> None:
        self.write(f"{_stem('table', number)}.csv", frame.to_csv(lineterminator="\n").encode())

    def figure(self, number: int | str, caption: str, figure: Figure) -> None:
        """Show and save a figure. Its caption is also its alternative text."""
        png = as_png(figure)
        self.write(f"{_stem('figure', number)}.png", png)
        say(_titled("Figure", number, caption))
        show(png, alt=caption)

    def erratum(self, location: int | str, lead: str, computed: str, confirmed: bool) -> None:
        self.errata[place(location), lead] = {"computed": computed, "confirmed": bool(confirmed)}

    def show_errata(self, errata: Iterable[Erratum] = ()) -> None:
        for erratum in errata:
            self.erratum(*erratum)
        caption = (
            "Errata. We read machine-recognized text, so an odd digit may not be the authors'."
        )
        self.table("errata", caption, self.errata, ["where", "what seems wrong"])

    def conclude(self, answer: str) -> str:
        """Show the answer to the notebook's question, and save it. It is returned for the first
        screen, headed by any settings that were changed."""
        self.write("answer.md", f"{answer}\n".encode())
        say(answer)
        if changes := changed_settings(self.name):
            words = ", ".join(f"{name} = {value!r}" for name, value in changes.items())
            warning = "Results follow them, but the prose describes the default ones."
            return f"*This run has changed settings:* `` {words} ``. *{warning}*<br>{answer}"
        return answer

    def show_verdicts(self) -> None:
        claims = self.claims.frame()
        self.write("claims.csv", claims.to_csv(index=False, lineterminator="\n").encode())
        by_reading = {
            (text, reading): judgement._asdict()
            for text, claim in self.claims.leading().items()
            for reading, judgement in claim.readings.items()
        }
        if by_reading:
            self.save("across_readings", as_frame(by_reading, ["claim", "reading"]))
        claims.loc[claims.depends_on_seed == "yes", "verdict"] += " (depends on the seed)"
        claims.loc[claims.data == "stand-in", "claim"] += " (stand-in)"
        for kind, title in KINDS.items():
            if len(rows := claims[claims.kind == kind]):
                say(f"**{title}:** {wording.counted(self.claims.frame().loc[rows.index])}.")
                rows = rows.rename(columns={"reproduced": "ours"}).set_index(["location", "claim"])
                show(rows[["published", "ours", "verdict", "outcome"]])

    def _record(self) -> None:
        versions = {"python": platform.python_version(), "pvlib_lite": __version__}
        record = {
            "seed": self.seed,
            "versions": versions | {package: version(package) for package in PACKAGES},
            "curves": {name: _checksum(curve) for name, curve in self.curves.items()},
            "trials": self.trials,
        }
        self.write("run.json", json.dumps(record, indent=1, default=str).encode())

    def write(self, name: str, content: bytes) -> None:
        if self.folder:
            self.folder.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(content)


def _checksum(curve: Curve) -> dict[str, Any]:
    digest = hashlib.sha256(curve.voltage.tobytes() + curve.current.tobytes()).hexdigest()
    return {"sha256": digest, "stand_in": curve.stand_in}


def _entry(trial: Trial, runs: int) -> dict[str, Any]:
    problem = trial.problem
    what = {"curve": problem.curve.name, "diodes": problem.diodes, "objective": problem.objective}
    how = {"method": trial.name, "runs": runs, "max_evaluations": trial.max_evaluations}
    return what | how | trial.settings


def _stem(kind: str, number: int | str) -> str:
    return f"{kind}_{number:02}" if isinstance(number, int) else number


def _titled(kind: str, number: int | str, caption: str) -> str:
    return f"**{kind} {number}.** {caption}" if isinstance(number, int) else caption
