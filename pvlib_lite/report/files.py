"""The files of one notebook's run. Without a folder, nothing is written."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from pvlib_lite.model import NAMES
from pvlib_lite.report.latex import as_latex
from pvlib_lite.report.plots import mark
from pvlib_lite.report.saving import write_all
from pvlib_lite.report.show import as_vector
from pvlib_lite.report.times import describe
from pvlib_lite.runs import Runs

RUNS = ["curve", "diodes", "objective", "method", "settings", "budget", "stops_at", "run"]
RUNS += ["rmse", "evaluations", *NAMES[3]]


class Files:
    def __init__(self, folder: Path | None, export: str = "") -> None:
        if export and not folder:
            raise ValueError("export needs an output_dir to write to")
        self.folder, self.export = folder, export
        self._runs_written: dict[str, int] = {}  # for each trial

    def write(self, name: str, content: bytes) -> None:
        if self.folder:
            self.folder.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_bytes(content)

    def remove(self, name: str) -> None:
        """Clear away what an earlier run wrote and this one does not."""
        if self.folder:
            (self.folder / name).unlink(missing_ok=True)

    def export_table(self, stem: str, table: pd.DataFrame, caption: str, digits: int) -> None:
        if self.export:
            self._export(f"{stem}.tex", as_latex(table, caption, digits).encode())

    def export_figure(self, stem: str, figure: Figure) -> None:
        if self.export:
            self._export(f"{stem}.{self.export}", as_vector(figure, self.export))

    def _export(self, name: str, content: bytes) -> None:
        """An earlier export that has been touched up for a paper is not replaced."""
        if self.folder:
            write_all(self.folder, {name: content})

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
