"""The files of one notebook's run. Without a folder, nothing is written."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from pvlib_lite.model import NAMES
from pvlib_lite.report import saving
from pvlib_lite.report.latex import as_latex
from pvlib_lite.report.plots import mark
from pvlib_lite.report.show import as_vector
from pvlib_lite.report.times import TIMES, describe
from pvlib_lite.runs import Runs

RUNS = ["curve", "diodes", "objective", "method", "settings", "budget", "stops_at", "run"]
RUNS += ["rmse", "evaluations", *NAMES[3]]


class Files:
    """A run replaces only what an earlier one wrote, which run.json lists. It refuses at once if
    someone else's file is in the way of one of the `expected` ones, or of its export."""

    def __init__(self, folder: Path | None, export: str = "", expected: Iterable[str] = ()) -> None:
        if export and not folder:
            raise ValueError("export needs an output_dir to write to")
        self.folder, self.export = folder, export
        self._runs_written: dict[str, int] = {}  # for each trial
        self._record: dict[str, Any] = {}
        self._ours = _written_in(folder) if folder else set()
        names = ["run.json", *expected]
        for name in names:
            self._refuse_if_theirs(name)
        if folder and export:
            forms = {".csv": ".tex", ".png": f".{export}"}
            paths = [path for path in map(Path, names) if path.suffix in forms]
            saving.refuse_others(folder, [path.stem + forms[path.suffix] for path in paths])

    def write_record(self, record: dict[str, Any]) -> None:
        self._record = record
        if self.folder:
            self.folder.mkdir(parents=True, exist_ok=True)
            listed = {} if self._ours is None else {"files": sorted(self._ours - {"run.json"})}
            text = json.dumps(record | listed, indent=1, default=str)
            saving.write_whole(self.folder / "run.json", text.encode())

    def write(self, name: str, content: bytes) -> None:
        if self.folder:
            self._refuse_if_theirs(name)
            self._list(name)
            self.folder.mkdir(parents=True, exist_ok=True)  # a reader may have cleared it away
            saving.write_whole(self.folder / name, content)

    def remove(self, name: str) -> None:
        """Clear away what an earlier run wrote and this one does not, unless it has been edited."""
        if self.folder and self._is_ours(name) and not saving.was_edited(self.folder / name):
            (self.folder / name).unlink(missing_ok=True)

    def _is_ours(self, name: str) -> bool:
        return self._ours is None or name in self._ours

    def _refuse_if_theirs(self, name: str) -> None:
        if self.folder and os.path.lexists(self.folder / name) and not self._is_ours(name):
            raise FileExistsError(
                f"{self.folder / name} is in the way: no run wrote it. Rename or move it, or "
                "choose another output_dir"
            )

    def _list(self, *names: str) -> None:
        """A file is listed before it is written, so an interrupted run can be made again."""
        if self._ours is not None and not self._ours.issuperset(names):
            self._ours.update(names)
            self.write_record(self._record)

    def export_table(self, stem: str, table: pd.DataFrame, caption: str, digits: int) -> None:
        if self.export:
            self._export(f"{stem}.tex", as_latex(table, caption, digits).encode())

    def export_figure(self, stem: str, figure: Figure) -> None:
        if self.export:
            self._export(f"{stem}.{self.export}", as_vector(figure, self.export))

    def _export(self, name: str, content: bytes) -> None:
        """An earlier export that has been touched up for a paper is not replaced."""
        if self.folder:
            saving.write_all(self.folder, {name: content})
            self._list(name, saving.RECORD)

    def add_runs(self, results: Iterable[Runs]) -> None:
        """Add to runs.csv each run that it does not have yet."""
        if not self.folder:
            return
        if not self._runs_written:
            self.write("runs.csv", f"{','.join(RUNS)}\n".encode())
        for runs in results:
            trial = describe(runs.trial)
            written = self._runs_written.get(trial, 0)
            if len(runs) <= written:
                continue
            self._runs_written[trial] = len(runs)
            rows = _rows(runs)[written:]
            path = self.folder / "runs.csv"
            rows.to_csv(path, mode="a", header=False, index=False, lineterminator="\n")


def record_of(folder: Path) -> dict[str, Any]:
    """The run.json of a notebook's folder, or nothing if it is missing or damaged."""
    try:
        return dict(json.loads((folder / "run.json").read_bytes()))
    except (OSError, ValueError, TypeError):
        return {}


def _written_in(folder: Path) -> set[str] | None:
    """What earlier runs left there. None if an earlier release wrote there, and kept no list."""
    record = record_of(folder)
    if "versions" not in record:
        return set()
    if "files" not in record:
        return None
    return {name for name in [*record["files"], *TIMES, "run.json"] if (folder / name).exists()}


def _rows(runs: Runs) -> pd.DataFrame:
    trial, problem = runs.trial, runs.problem
    table = runs.to_frame().reset_index()
    return table.assign(
        curve=mark(problem.curve.name, problem.curve),
        diodes=problem.diodes,
        objective=problem.objective,
        method=trial.name,
        settings=" ".join(f"{name}={value}" for name, value in trial.settings.items()),
        budget=trial.max_evaluations,
        stops_at=trial.goal if trial.goal > 0 else None,
    ).reindex(columns=RUNS)
