"""Gather the papers' claims and ideas, into tables and pictures that name the kind of run."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from pvlib_lite.commands.batch import earlier
from pvlib_lite.literature.published import PAPERS
from pvlib_lite.report.claims import KEY
from pvlib_lite.report.files import record_of
from pvlib_lite.report.plots import themed
from pvlib_lite.report.scoreboard import scoreboard, speed_ups
from pvlib_lite.report.show import as_png

NOT_FULL = {
    "quick": "a quick run, which says nothing about the paper",
    "custom": "a run with changed settings",
    "unknown": "a run whose settings are not recorded",
}
_drawn: dict[tuple[Any, bytes], bytes] = {}  # most notebooks leave the overview as it was


def gathered(*folders: Path) -> dict[str, bytes]:
    """The overview of these `figures` folders, by file name. A later folder's paper wins."""
    papers = {
        path.parent.name: path
        for folder in folders
        for path in folder.glob("*/claims.csv")
        if holds_claims(path) and set(read_claims(path).paper) == {path.parent.name}  # not a copy
    }
    if not papers:
        return {}
    names = sorted(papers)
    labels = pd.DataFrame([_labels(papers[paper].parent) for paper in names], names)
    tables = [read_claims(papers[paper]) for paper in names]
    claims = pd.concat(tables, ignore_index=True).fillna("").join(labels, on="paper")
    files = {"claims.csv": _as_csv(claims), "scoreboard.png": _picture(claims, scoreboard)}
    paths = [papers[paper].with_name("ideas.csv") for paper in PAPERS if paper in papers]
    if effects := [pd.read_csv(path) for path in paths if path.exists()]:
        ideas = pd.concat(effects, ignore_index=True).join(labels, on="paper")
        files |= {"ideas.csv": _as_csv(ideas), "ideas.png": _picture(ideas, _tuned)}
    return files


def _tuned(ideas: pd.DataFrame) -> Figure:
    return speed_ups(ideas, untuned=False)


def holds_claims(path: Path) -> bool:
    """Whether a file is one of our tables of claims, of any release."""
    return path.is_file() and path.read_bytes().startswith(",".join(KEY).encode())


def read_claims(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def _labels(folder: Path) -> dict[str, str]:
    record = record_of(folder)
    record |= earlier.kind_of_run(folder.name, record)
    changed = record.get("changed_settings", {})
    return {
        "run": record.get("run", "unknown"),
        "changed_settings": ", ".join(f"{name}={value!r}" for name, value in changed.items()),
    }


def _as_csv(table: pd.DataFrame) -> bytes:
    return table.to_csv(index=False, lineterminator="\n").encode()


def _picture(table: pd.DataFrame, draw: Callable[[pd.DataFrame], Figure]) -> bytes:
    """A paper's heading says so if its run was not a full one."""
    headings = [
        paper if run == "full" else f"{PAPERS.get(paper, paper)} ({NOT_FULL[run]})"
        for paper, run in zip(table.paper, table.run, strict=True)
    ]
    key = draw, _as_csv(table)
    if key not in _drawn:
        _drawn[key] = as_png(themed(draw, table.assign(paper=headings)))
    return _drawn[key]
