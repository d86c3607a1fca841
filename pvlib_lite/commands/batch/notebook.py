"""One notebook: its parameters, a run through papermill, and a clean copy of the result."""

import json
import subprocess
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import nbformat
import yaml

from pvlib_lite.commands.batch.findings import write_findings_cell
from pvlib_lite.commands.batch.process import end, kill, start_papermill
from pvlib_lite.commands.batch.watch import TICK, Watch
from pvlib_lite.folders import NOTEBOOKS
from pvlib_lite.report.parameters import PLUMBING, defaults_in, described
from pvlib_lite.report.show import WIDGET
from pvlib_lite.report.times import TIMES

LANGUAGE = {"name": "python", "pygments_lexer": "ipython3"}


class NotebookFailed(Exception):
    pass


class Notebook:
    def __init__(self, path: Path) -> None:
        self.path, self.name = path, path.stem.partition("_")[2]
        content = nbformat.read(path, as_version=4)
        self.as_read = path.read_bytes()
        self.cells, self.metadata = len(content.cells), content.metadata
        self.labels = _labels(content.cells)
        self.quick = dict(content.metadata.get("quick", {}))
        self.defaults = defaults_in(self.as_read)
        self.record: dict[str, Any] = {}  # the run.json of its latest run
        self.timeout: float | None = None  # seconds for each cell
        self.process: subprocess.Popen[str] | None = None
        self.stopped, self.starting = False, threading.Lock()

    def execute(self, parameters: dict[str, Any], folder: Path, on_cell: Callable[[], Any]) -> None:
        """Run into `folder`, as folder/notebooks/NAME.ipynb and folder/figures/NAME."""
        folder = folder.absolute()
        result = folder / "notebooks" / self.path.name
        result.parent.mkdir(parents=True)
        given = {**parameters, "output_dir": str(folder / "figures")}
        given = {name: value for name, value in given.items() if name in self.defaults}
        # Through a file of YAML, and not -p, so that text stays text and 1e-6 a number.
        (folder / "parameters.yaml").write_text(yaml.safe_dump(given), "utf-8")
        with self.starting:
            if self.stopped:
                raise NotebookFailed("it was stopped")
            self.process = start_papermill(self.path, result, folder / "parameters.yaml")
        watch = Watch(self.process.pid, self.timeout, on_cluster=bool(given.get("scheduler")))
        hung = _follow(self.process, watch, on_cell)
        if self.process.returncode:
            place = self.labels.get(watch.cell, "starting")
            raise NotebookFailed(f"{place}: {hung or _cause(result, watch)}")
        used = self.defaults | given
        settings = {name: value for name, value in used.items() if name not in PLUMBING}
        kind, figures = self.describe(settings), folder / "figures" / self.name
        self.record = _complete_record(figures, {"settings": settings} | kind)
        content = _cleaned(result, kind["changed_settings"], self.metadata)
        if self.record.get("run") == "full":
            write_findings_cell(content, figures)
        result.write_bytes(nbformat.writes(content).encode() + b"\n")

    def describe(self, settings: dict[str, Any]) -> dict[str, Any]:
        return described(settings, self.defaults, self.quick)

    def stop(self) -> None:
        with self.starting:
            self.stopped = True
            if self.process:
                end(self.process)


def all_notebooks() -> dict[str, Notebook]:
    return {book.name: book for book in map(Notebook, sorted(NOTEBOOKS.glob("[0-9]*_*.ipynb")))}


def _tags(cell: Any) -> list[str]:
    return list(cell.metadata.get("tags", []))


def _labels(cells: list[Any]) -> dict[int, str]:
    """How to name each cell, by the count of papermill, which adds one after the parameters."""
    labels = []
    for number, cell in enumerate((c for c in cells if "injected-parameters" not in _tags(c)), 1):
        first_line = cell.source.partition("\n")[0]
        labels += [f"cell {number} ({first_line})"] * (2 if "parameters" in _tags(cell) else 1)
    return dict(enumerate(labels, 1))


def _follow(process: subprocess.Popen[str], watch: Watch, on_cell: Callable[[], Any]) -> str:
    """Wait for papermill to end. If it has to be ended, say why."""

    def read() -> None:
        with process:
            for line in process.stdout or ():
                if watch.hear(line):
                    on_cell()

    reader, hung = threading.Thread(target=read, daemon=True), ""
    reader.start()
    while process.poll() is None and not hung:
        hung = watch.look()
        reader.join(TICK)
    end(process)
    kill(watch.seen)  # if papermill itself was killed, its kernel is still there
    process.wait()
    reader.join(5)
    return hung


def _cause(result: Path, watch: Watch) -> str:
    """A cell's error; or, if papermill could not save one, what became of papermill."""
    with suppress(OSError, ValueError):
        for cell in nbformat.read(result, as_version=4).cells:
            for output in cell.get("outputs", []):
                if output.output_type == "error":
                    return f"{output.ename}: {output.evalue}"
    if watch.running:
        return "papermill was killed"
    return "the kernel died" if "DeadKernelError" in watch.last_words else watch.last_words


def _complete_record(folder: Path, facts: dict[str, Any]) -> dict[str, Any]:
    """Add to run.json what only the batch knows, and the files that a later run may replace."""
    path = folder / "run.json"
    if not folder.exists():
        return facts
    record = json.loads(path.read_bytes()) if path.exists() else {"versions": {}}
    files = [file for file in folder.rglob("*") if file.is_file() and file != path]
    names = sorted(file.relative_to(folder).as_posix() for file in files if file.name not in TIMES)
    record = facts | record | {"files": names}
    path.write_bytes(json.dumps(record, indent=1).encode() + b"\n")
    return dict(record)


def _cleaned(result: Path, changed: dict[str, Any], metadata: dict[str, Any]) -> Any:
    """Strip times, paths and live widgets, so that equal results give equal files."""
    content = nbformat.read(result, as_version=4)
    content.metadata = {key: metadata[key] for key in ("kernelspec", "quick") if key in metadata}
    content.metadata["language_info"] = LANGUAGE
    cells, count = [], 0
    for cell in content.cells:
        tags = _tags(cell)
        if "injected-parameters" in tags:
            if not changed:
                continue
            if "id" in cell:
                cell.id = "injected-parameters"  # papermill's is random
            cell.source = "\n".join(f"{name} = {value!r}" for name, value in changed.items())
        cell.metadata = {"tags": tags} if tags else {}
        if cell.cell_type == "code":
            cell.execution_count = count = count + 1
            cell.outputs = _steady(cell.outputs)
            for output in cell.outputs:
                if "execution_count" in output:
                    output.execution_count = count
        cells.append(cell)
    content.cells = cells
    return content


def _steady(outputs: list[Any]) -> list[Any]:
    """Without widgets, and with printed text joined, which arrives in pieces that vary."""
    kept: list[Any] = []
    for output in outputs:
        if output.output_type == "stream" and kept and kept[-1].get("name") == output.name:
            kept[-1].text += output.text
        elif WIDGET not in output.get("data", {}):
            kept.append(output)
    return kept
