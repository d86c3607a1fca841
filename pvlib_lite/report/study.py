"""One notebook's run: its curves, trials, numbered tables and figures, and a record of it all."""

from collections.abc import Iterable, Mapping, MutableMapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from IPython.core.getipython import get_ipython
from matplotlib.figure import Figure
from matplotlib.text import Text

from pvlib_lite.curve import Curve
from pvlib_lite.datasets import originals_in
from pvlib_lite.folders import FIGURES
from pvlib_lite.literature.published import PAPERS, place
from pvlib_lite.report import contents, notices, times, wording
from pvlib_lite.report.claims import Claims
from pvlib_lite.report.files import Files
from pvlib_lite.report.ideas import Experiment, Side
from pvlib_lite.report.latex import as_caption
from pvlib_lite.report.plots import mark, use_theme
from pvlib_lite.report.record import Record
from pvlib_lite.report.show import Table, as_frame, as_png, say, show
from pvlib_lite.runs import Key, Runs, Trial, run_trials

KINDS = {"main": "Main claims", "detail": "Details", "rival": "Other methods' results"}
# Added to the seed, so that no run which chose a setting also vouches for it.
PURPOSES = {"scoring": 0, "tuning": 1_000_000, "searching": 2_000_000}


class Erratum(NamedTuple):
    """A suspected misprint, what the printed numbers give, and whether that bears it out."""

    location: int | str
    lead: str
    computed: str
    confirmed: bool


class Study:
    """With an `output_dir`, all that is shown is also written to `output_dir/name`. With `export`
    as "pdf" or "svg", so is each figure in that format, and each table in LaTeX.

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
        export: str = "",
        record: Record | None = None,
    ) -> None:
        self.seed, self.jobs, self.scheduler, self.data_dir = seed, jobs, scheduler, data_dir
        self.name, self.shortcuts = name, shortcuts
        self.folder = Path(output_dir, name) if output_dir else None
        shell = get_ipython()
        self.record = record or Record(name, shell.user_ns if shell else {}, of_notebook=False)
        self.files = Files(self.folder, export, self.record.stored.get("files", ()))
        self.curves, self.trials = self.record.curves, self.record.trials
        self.claims, self.conclusion = Claims(name), ""
        self.errata: dict[tuple[str, str], dict[str, Any]] = {}
        self.tables: dict[int | str, pd.DataFrame] = {}
        self._stored_times = times.read_times(FIGURES / name / "times.csv")
        self._times_shown: dict[str, float] = {}
        self._times_here: dict[str, float] = {}
        self._timed_runs: dict[str, int] = {}
        use_theme()
        self._write_record()

    @classmethod
    def of_notebook(
        cls, name: str, variables: MutableMapping[str, Any], shortcuts: bool = False
    ) -> "Study":
        """The study of one of the project's notebooks, whose `globals()` hold its parameters.

        It checks them, and says how this run differs from the default one.
        """
        record = Record(name, variables, of_notebook=True)
        record.check(variables)
        taken = "seed", "jobs", "scheduler", "data_dir", "output_dir", "export"
        given = {key: variables[key] for key in taken if key in variables}
        study = cls(name, **given, shortcuts=shortcuts, record=record)
        for curve in originals_in(study.data_dir) if study.data_dir else ():
            if curve in record.stored.get("curves", ()):
                study.curve(curve)
        if not record.is_default:
            say(notices.on_the_run(record))
        return study

    @property
    def replicates(self) -> bool:
        """True for a replication of the paper, and False for the reader's own experiment."""
        return self.record.replicates

    def curve(self, name: str) -> Curve:
        curve = self.record.load(name, self.data_dir)
        self._write_record()
        return curve

    def label(self, name: str) -> str:
        """A curve's name, marked if it is a stand-in."""
        return mark(name, self.curves[name])

    def run(self, trials: Mapping[Key, Trial], runs: int) -> dict[Key, Runs]:
        """`runs` runs of each trial. One that has been run before is not run again."""
        self.record.add(trials.values(), runs)
        self._write_record()
        return self.run_unrecorded(trials, runs)

    def run_unrecorded(
        self, trials: Mapping[Key, Trial], runs: int, purpose: str = "scoring"
    ) -> dict[Key, Runs]:
        """As `run`, but run.json gets no entry for each trial. Each purpose has its own seeds."""
        if self.shortcuts:
            trials = {key: trial.with_shortcuts() for key, trial in trials.items()}
        seed = self.seed + PURPOSES[purpose]
        results = run_trials(trials, runs, seed, self.jobs or None, self.scheduler or None)
        if purpose == "scoring" and self.name in PAPERS:
            self.files.add_runs(results.values())
        return results

    def record_tuning(self, experiment: Experiment, sides: Mapping[str, Side], runs: int) -> None:
        self.record.add_tuning(experiment, sides, runs)
        self._write_record()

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
        shown = (frame if view is None else as_frame(view)).dropna(how="all")
        shown = wording.relabelled(shown, self.replicates)
        self.files.export_table(_stem("table", number), shown, caption, digits)
        in_print = contents.titled_in_print("Table", number, caption)
        caption = self._with_its_file(caption, f"{_stem('table', number)}.csv")
        say(contents.titled("Table", number, caption), in_print)
        show(shown, digits=digits)

    def _with_its_file(self, caption: str, file: str) -> str:
        """A link would open the default run's file, so only that run has one."""
        named = "The CSV" in caption
        if self.record.of_notebook and self.record.is_default:
            link = f"(../figures/{self.name}/{file})"
            if named:
                return caption.replace("The CSV", f"[The CSV]{link}")
            return f"{caption} [CSV]{link}"
        if self.folder:
            return f"{caption} Saved as `{self.name}/{file}`."
        return f"{caption} Set `output_dir` to save it." if named else caption

    def save(self, number: int | str, frame: pd.DataFrame) -> None:
        self.write(f"{_stem('table', number)}.csv", frame.to_csv(lineterminator="\n").encode())

    def figure(self, number: int | str, caption: str, figure: Figure) -> None:
        """Show and save a figure. Its caption is also its alternative text."""
        png = self.save_figure(number, figure)
        in_print = contents.titled_in_print("Figure", number, caption)
        say(contents.titled("Figure", number, caption), in_print)
        show(png, alt=caption)

    def save_figure(self, number: int | str, figure: Figure) -> bytes:
        for text in figure.findobj(Text):
            text.set_text(wording.label(text.get_text(), self.replicates))
        png = as_png(figure)
        self.write(f"{_stem('figure', number)}.png", png)
        self.files.export_figure(_stem("figure", number), figure)
        return png

    def show_contents(self) -> None:
        """A link to each of the paper's tables and figures, by its number."""
        say(contents.by_number(self.name), contents.by_number_in_print(self.name))

    def erratum(self, location: int | str, lead: str, computed: str, confirmed: bool) -> None:
        self.errata[place(location), lead] = {"computed": computed, "confirmed": bool(confirmed)}

    def show_errata(self, errata: Iterable[Erratum] = ()) -> None:
        for erratum in errata:
            self.erratum(*erratum)
        caption = (
            "Errata. We read machine-recognized text, so an odd digit may not be the authors'."
        )
        self.table("errata", caption, self.errata, ["where", "what seems wrong"])

    def conclude(
        self,
        answer: str,
        headlines: Mapping[str, str] | None = None,
        picture: tuple[str, str] | None = None,
    ) -> str:
        """End the notebook's argument: show, save and return its last words.

        A replication ends with `answer`. An experiment ends with its `headlines`, which are the
        numbers that the answer rests on, beside the default run's. `picture` is the name and the
        caption of a saved figure, for the findings at the top of the notebook.
        """
        self.record.picture = picture
        numbers = pd.Series(headlines, name="value", dtype=str).rename_axis("number")
        if headlines:
            self.save("headlines", numbers.to_frame())
        if not self.replicates:
            answer = notices.beside_the_default(self.record, numbers)
        self.conclusion = answer
        self.write("answer.md", f"{answer}\n".encode())
        self._write_record()
        say(answer)
        return answer

    def show_verdicts(self) -> None:
        """Only a replication shows verdicts. claims.csv has them in either kind of run."""
        if any(self.record.supplied.values()):
            self.claims.leave_untested("stand-in", "a supplied curve is not the paper's")
        claims = self.claims.frame()
        if not self.replicates:
            claims["depends_on_seed"] = ""  # the sweep over seeds was of other settings
        self.write("claims.csv", claims.to_csv(index=False, lineterminator="\n").encode())
        by_reading = {
            (text, reading): judgement._asdict()
            for text, claim in self.claims.leading().items()
            for reading, judgement in claim.readings.items()
        }
        if by_reading:
            self.save("across_readings", as_frame(by_reading, ["claim", "reading"]))
        if not self.replicates:
            say(notices.NO_VERDICTS)
            return
        for kind, title in KINDS.items():
            if len(rows := claims[claims.kind == kind]):
                count = f"{wording.counted(rows)}."
                say(f"**{title}:** {count}", as_caption(f"{title}:", count))
                verdicts = [wording.in_brief(row) for row in rows.itertuples()]
                view = rows.assign(verdict=verdicts, ours=rows.reproduced)
                show(view.set_index(["location", "claim"])[["verdict", "published", "ours"]])

    def _write_record(self) -> None:
        if self.folder:
            self.files.write_record(self.record.as_dict(self.seed))

    def write(self, name: str, content: bytes) -> None:
        self.files.write(name, content)


def _stem(kind: str, number: int | str) -> str:
    return f"{kind}_{number:02}" if isinstance(number, int) else number
