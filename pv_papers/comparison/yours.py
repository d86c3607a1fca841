"""The bookkeeping of the notebook that compares methods on a reader's own files."""

import ast
import glob
import os
from pathlib import Path

from pvlib_lite.comparing import Comparison, display
from pvlib_lite.comparing.result import as_csv
from pvlib_lite.literature.benchmarks import BENCHMARKS, benchmark
from pvlib_lite.problem import Problem
from pvlib_lite.reading import read_curves
from pvlib_lite.report import Study, about, listed, say, show
from pvlib_lite.report.latex import as_caption
from pvlib_lite.report.looks import numbered
from pvlib_lite.report.notices import in_markdown
from pvlib_lite.report.show import as_frame
from pvlib_lite.text.speed import in_words


def names_in(text: str) -> list[str]:
    """The entries of a parameter that was given as a list, or as text with commas."""
    if os.path.isfile(text):  # whose name may have a comma
        return [text]
    entries = (
        ast.literal_eval(text) if text.startswith(("['", '["')) else text.strip("[]").split(",")
    )
    return [name for entry in entries if (name := str(entry).strip())]


def problems_in(
    files: str, cells_in_series: int | None, temp_cell: float | None, diodes: int, objective: str
) -> dict[str, Problem]:
    """A problem for each standard curve that is named, and for each curve in each file."""
    found = []
    for name in names_in(files):
        if name in BENCHMARKS:
            found.append((BENCHMARKS[name], benchmark(name, diodes, objective)))
            continue
        for path in _paths(name):
            for curve in read_curves(path, cells_in_series=cells_in_series, temp_cell=temp_cell):
                if curve.cells_in_series is None or curve.temp_cell is None:
                    raise ValueError(
                        f"set cells_in_series and temp_cell, which {path} does not give"
                    )
                found.append((curve.name, Problem(curve, diodes, objective)))
    if not 1 <= len(found) <= display.MOST_PANELS:
        raise ValueError(
            f"files must hold 1 to {display.MOST_PANELS} curves, not {len(found)}; see pv.compare"
        )
    labels, problems = zip(*found, strict=True)
    return dict(zip(numbered(labels), problems, strict=True))


def _paths(pattern: str) -> list[str]:
    path = Path(pattern).expanduser()
    if paths := [str(path)] if path.exists() else sorted(glob.glob(str(path))):
        return paths
    raise FileNotFoundError(f"there is no file {pattern}; a relative path starts from {Path.cwd()}")


def show_curves(study: Study, problems: dict[str, Problem]) -> None:
    """What was read, so that a wrong unit or column is seen before it is fitted."""
    rows = {
        label: {
            "points": len(problem.curve),
            "cells in series": problem.cells_in_series,
            "temperature (°C)": problem.temp_cell,
            "highest voltage (V)": problem.curve.voltage.max(),
            "highest current (A)": problem.curve.current.max(),
        }
        for label, problem in problems.items()
    }
    table = as_frame(rows, "curve")
    study.write("curves.csv", as_csv(table.reset_index()))
    study.files.export_table("curves", table, "The curves, as they were read.", digits=4)
    show(table, digits=4)
    notes = [
        f"- {in_markdown(label)}: {in_markdown(note)}"
        for label, problem in problems.items()
        for note in problem.curve.notes
    ]
    if notes:
        say("\n".join(notes))


def show_findings(study: Study, result: Comparison) -> None:
    """The result's sentences. Its trials go on the run's record."""
    for group in result.results.values():
        study.record.add((runs.trial for runs in group.values()), len(next(iter(group.values()))))
    lines = [f"- {in_markdown(sentence)}" for sentence in display.findings(result)]
    lines += [f"- **{in_markdown(note)}**" for note in display.notes(result)]
    say("\n".join(lines))


def show_tables(study: Study, result: Comparison, *names: str, prefix: str = "") -> None:
    """Show the tables so named, and save all of them."""
    sheets = display.sheets(result)
    for name, (caption, frame, view, digits) in sheets.items():
        study.write(f"{prefix}{name}.csv", as_csv(frame))
        study.files.export_table(prefix + name, view, caption, digits)
    for caption, _, view, digits in (sheets[name] for name in names):
        if len(view):
            say(in_markdown(caption), as_caption("", caption))
            show(view, digits=digits)


def show_fits(study: Study, result: Comparison) -> None:
    """A picture for each curve. Those of an earlier run's further curves are cleared away."""
    for place, name in enumerate(result.results, 1):
        caption = f"Each method's best fit of curve {place}, as current and as power."
        study.figure(f"fits_{place}", caption, result.plot_fits(name))
    for place in range(len(result.results) + 1, display.MOST_PANELS + 1):
        for suffix in "png", "pdf", "svg":
            study.files.remove(f"fits_{place}.{suffix}")


def conclude(study: Study, result: Comparison, idea: Comparison) -> None:
    """`result` has the page's own method first, and `idea` tests that method's idea."""
    solved = result.runs.groupby("method", sort=False).solved.agg(["sum", "size"])
    counts = {label: f"{row['sum']} of {row['size']}" for label, row in solved.iterrows()}
    spent = result.runs[["evaluations", "evaluations_to_optimum"]].min(axis=1)
    costs = spent.groupby(result.runs.method, sort=False).sum() / solved["sum"]
    headlines = {f"Runs of {label} that find the best fit": text for label, text in counts.items()}
    leader = costs.idxmin()
    curves = "the curves" if len(result.results) > 1 else "the curve"
    curves += f" {in_markdown(listed(list(result.results)))}"
    lead = f"**No run finds the best fit** of {curves}."
    if solved["sum"].any():
        lead = (
            f"**Of {len(counts)} search methods, {in_markdown(leader)} needs the fewest model "
            f"evaluations** (candidate fits tried) to find the best fit of {curves}: about "
            f"{about(costs[leader])} for each success."
        )
    each = [f"{text} for {in_markdown(label)}" for label, text in counts.items()]
    bullets = [f"**Runs that find the best fit:** {listed(each)}."]
    for row in idea.speed_ups.itertuples():
        speed = headlines["The idea, with equal tuning"] = in_words(row.speed_up, row.low, row.high)
        ends = headlines["The idea, on the final error"] = display.outcomes(idea, row.without)
        bullets.append(
            f"**The idea of {in_markdown(result.first)},** the method written on this page. "
            f"With it against without it, and with equal tuning: {speed}. On the final error: "
            f"{ends}."
        )
    trials = [runs.trial for runs in next(iter(result.results.values())).values()]
    if "variable_projection" not in {trial.name for trial in trials}:
        bullets.append(
            "**The method that we advise is not in this race.** Add `variable_projection` to "
            "`methods` to try it."
        )
    answer = "\n".join([lead, "", *(f"- {bullet}" for bullet in bullets)])
    study.conclude(answer, headlines, ("mine_convergence", display.CONVERGENCE))
