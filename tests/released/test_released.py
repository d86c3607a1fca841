"""Programs that people may have copied still run: each release's, and the manual's examples."""

import json
import re
import shutil
from importlib import import_module
from pathlib import Path

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from PIL import Image

from pvlib_lite.folders import DATA, FIGURES, ROOT
from pvlib_lite.proof import certify
from pvlib_lite.released.paths import MOVED
from pvlib_lite.report import statistics

RELEASED = Path(__file__).parent
EXAMPLE = re.compile(r"^```python\n(.*?)^```", re.S | re.M)
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
SMALLEST = {
    "00_primer": {"runs": 3},
    "01_pde": {"runs": 2, "generations": 100, "module_runs": 1},
    "02_dediwpso": {"runs": 2, "iterations": 100},
    "03_impa": {"runs": 2, "iterations": 100, "equal_budget": 2000},
    "04_deim": {"runs": 2, "generations": 30},
    "05_pdde": {"runs": 2},
    "06_comparison": {"runs": 2, "evaluations": 2000, "curves": 12, "most_diodes": 2},
    "07_fit_your_curve": {"runs": 2, "evaluations": 2000},
}
# What each release wrote for each paper: so many tables, and so many figures.
NUMBERED = {"pde": (5, 11), "dediwpso": (18, 20), "impa": (16, 21), "deim": (5, 4), "pdde": (6, 7)}
PROOFS = {}  # shared by these notebooks, and kept from the other tests

# The tables of controls that today's notebooks no longer run.
DROPPED = {
    "dediwpso/against_best_constant.csv",
    "dediwpso/against_falling.csv",
    "dediwpso/inertias.csv",
    "impa/against_mpa.csv",
    "impa/readings_of_mpa.csv",
}


@pytest.fixture(autouse=True)
def as_a_reader(tmp_path, monkeypatch):
    """A working folder with the project's data, and no window."""
    shutil.copytree(DATA, tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    with plt.rc_context():
        yield
    plt.close("all")


def run_example(code, name):
    """Run it with a module's curve standing for each file of the reader's own that it reads."""
    for file in re.findall(r'read_(?:curves|csv)\("([\w-]+\.(?:csv|txt))"', code):
        shutil.copy(DATA / "curves/stm6_40_36.csv", file)
    exec(compile(code, name, "exec"), {"__name__": "__main__"})


def released(pattern):
    """Each release's files, but for those that another release has word for word."""
    files = {file.read_bytes(): file for file in sorted(RELEASED.glob(f"*/{pattern}"))}.values()
    return pytest.mark.parametrize("file", files, ids=lambda f: f"{f.parent.name}-{f.stem}")


@pytest.fixture
def sparingly(monkeypatch):
    """Skip two slow steps that today's notebooks test: turning each figure into pixels, and
    proving a stand-in curve's optimum once it has been found."""

    def save_a_dot(figure, file, **options):
        Image.new("RGB", (1, 1)).save(file, "png")

    def certify_briefly(problem, **options):
        return certify(problem, **options | ({"max_boxes": 8} if problem.curve.stand_in else {}))

    monkeypatch.setattr(Figure, "savefig", save_a_dot)
    monkeypatch.setattr(statistics, "certify", certify_briefly)
    monkeypatch.setattr(statistics, "_proofs", PROOFS)


def changed_numbers(release, folder):
    """The columns of a notebook's tables that no longer have the release's numbers, to 5 digits."""
    tables = json.loads((release / "numbers.json").read_text("utf-8"))
    changed = {}
    for name in (name for name in tables if name.startswith(f"{folder.name}/")):
        table = pd.read_csv(folder.parent / name)
        for column, values in tables[name].items():
            then = pd.Series(values, dtype=float).dropna()
            now = pd.to_numeric(table[column], errors="coerce").reindex(then.index)
            if not np.allclose(now, then, rtol=1e-5, atol=1e-14):
                changed[name, column] = f"{then.tolist()} became {now.tolist()}"
    return changed


@released("*.ipynb")
def test_a_released_notebook_runs_and_gives_its_numbers(file, tmp_path, sparingly):
    names, stem = {"__name__": "__main__"}, file.stem
    for cell in nbformat.read(file, as_version=4).cells:
        exec(compile(cell.source, f"{stem}, {cell.id}", "exec"), names)
        if "parameters" in cell.metadata.get("tags", []):
            names |= SMALLEST[stem] | {"output_dir": "figures"}
    folder = tmp_path / "figures" / stem[3:]
    assert (folder / "run.json").exists() and list(folder.glob("*.png"))
    if folder.name in NUMBERED:
        written = tuple(len(list(folder.glob(f"{kind}_[0-9]*"))) for kind in ("table", "figure"))
        assert written == NUMBERED[folder.name] and len(pd.read_csv(folder / "claims.csv")) > 5
    assert changed_numbers(file.parent, folder) == {}


@released("*.py")
def test_a_released_example_runs(file):
    run_example(file.read_text("utf-8"), file.name)


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if EXAMPLE.search(page.read_text("utf-8"))],
    ids=lambda p: p.stem,
)
def test_the_manuals_examples_run(page):
    """A page's examples are one program, from top to bottom."""
    run_example("\n".join(EXAMPLE.findall(page.read_text("utf-8"))), page.name)


@pytest.mark.parametrize("old", [*MOVED, "pvlib_lite.batch.notebook"])
def test_an_old_path_gives_the_module_itself(old):
    module = import_module(old)
    assert module.__name__ != old and import_module(module.__name__) is module
    assert module.__spec__.name == module.__name__


@released("columns.json")
def test_every_released_table_keeps_its_columns(file):
    for name, columns in json.loads(file.read_text("utf-8")).items():
        if name in DROPPED:
            continue
        header = pd.read_csv(FIGURES / name, header=None, nrows=1, keep_default_na=False).iloc[0]
        assert set(columns) <= set(header), name
