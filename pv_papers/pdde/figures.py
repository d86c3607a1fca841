"""The paper's figures, and pictures of its idea."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from pv_papers.pdde.experiments import FIXED, BySize
from pv_papers.pdde.paper import CURVES, Results
from pv_papers.pdde.tables import errors
from pvlib_lite.optimizers.pdde import next_size
from pvlib_lite.report import Study, diagrams, plots
from pvlib_lite.report.show import as_frame
from pvlib_lite.report.statistics import evaluations_to, successes

PDDE = plots.style("pdde")["color"]
PLAIN = "0.55"  # the paper's baseline runs as PDDE without shrinking, so it needs its own colour
LOOKS: dict[str, dict[str, Any]] = {
    "PDDE": {"color": PDDE, "marker": "o", "label": "PDDE"},
    FIXED: {"color": PLAIN, "marker": "^", "label": "plain DE (rand/2)"},
    "DE": {"color": plots.style("de")["color"], "marker": "s", "label": "textbook DE (rand/1)"},
}


def sizes(first: int, budget: int, recursive: bool) -> pd.Series:
    """The population's size by the evaluations used, as PDDE's own schedule sets it."""
    used, size, schedule = first, first, {0: first}
    while used < budget:
        used += size
        size = min(size, next_size(size if recursive else first, min(used / budget, 1)))
        schedule[used] = size
    return pd.Series(schedule)


def schedule(first: int, budget: int) -> Figure:
    figure, (ax,) = plots.panels()
    for recursive, label, dashes in (
        (True, "as printed", "-"),
        (False, "as a straight line", "--"),
    ):
        line = sizes(first, budget, recursive)
        ax.plot(line, dashes, color=PDDE, label=f"PDDE, Eq. 7 {label}")
    ax.plot([0, budget], [first, first], color=PLAIN, label="plain DE")
    ax.set(xlabel="Model evaluations used", ylabel="Population size", ylim=(0, None))
    ax.xaxis.set_major_formatter("{x:,.0f}")
    figure.set_figwidth(7)
    plots.legend_above(figure)
    return figure


def flow_chart() -> Figure:
    steps = [
        "Build a rand/2 trial for each member",
        "Keep the better of member and trial",
        "Drop the worst members (Eq. 7)",
    ]
    start, end = "Scatter the population within the bounds", "Return the best member"
    return diagrams.flow_chart(start, steps, "Budget spent?", end)


def fit(study: Study, number: int, results: Results, module: str) -> None:
    caption = f"The best fit of the {module}, with its residuals underneath."
    study.figure(number, caption, plots.fits({module: results[module, "PDDE"]}))


def error_sizes(study: Study, number: int, results: Results, module: str) -> None:
    table = errors(results[module, "PDDE"])
    figure, axes = plots.panels(2, height=2.8)
    for ax, column in zip(axes, ["current error (A)", "power error (W)"], strict=True):
        ax.stem(table.index, table[column], basefmt=" ")
        ax.set(xlabel="Voltage (V)", ylabel=f"Absolute {column}")
    figure.suptitle(f"{module}: the error of the best fit at each point", fontsize="medium")
    current = table["current error (A)"]
    caption = (
        f"The errors of the best {module} fit. The current is off by at most "
        f"{current.max():.4f} A, at {current.idxmax():.2f} V."
    )
    study.figure(number, caption, figure)


def convergence(study: Study, results: Results) -> None:
    names = {"DE": "Plain DE", "PDDE": "PDDE"}
    cases = {f"{names[method]} on the {module}": runs for (module, method), runs in results.items()}
    figure = plots.every_run(cases, across=2)
    for ax, (_, method) in zip(figure.axes, results, strict=True):
        for line in ax.lines:
            if method == "DE" and line.get_linestyle() == "-":
                line.set_color(PLAIN)
    caption = (
        "How far each run still is from the optimum, with the median in bold. A run has reached "
        "the optimum once it is below the dotted line."
    )
    study.figure(7, caption, figure)


def by_size(study: Study, results: BySize) -> None:
    rows = {
        key: {"at optimum": successes(runs), "median evaluations": np.median(evaluations_to(runs))}
        for key, runs in results.items()
    }
    table = as_frame(rows, ["module", "method", "size"]).sort_index()
    study.save("sizes", table)
    figure, axes = plots.panels(4, across=2, height=2.6, sharex=True, sharey="row")
    for module, top, bottom in zip(CURVES, axes[:2], axes[2:], strict=True):
        for shift, (method, look) in zip((-0.25, 0, 0.25), LOOKS.items(), strict=True):
            line = table.loc[module, method]
            places = np.arange(len(line))
            bars = top.bar(places + shift, line["at optimum"], 0.25, color=look["color"])
            top.bar_label(bars, fontsize=7)
            bottom.plot(places, line["median evaluations"], **look, ms=5)
        top.set(title=module, ymargin=0.1)
        top.grid(False)
        bottom.set_xticks(places, map(str, line.index))
        bottom.set_xlabel("Population size (PDDE's at the start)")
    axes[0].set_ylabel("Runs that reach\nthe optimum")
    axes[0].locator_params("y", integer=True)
    axes[2].set(ylabel="Model evaluations\nto reach it", ylim=(0, None))
    axes[2].yaxis.set_major_formatter("{x:,.0f}")
    plots.legend_above(figure)
    caption = (
        "Our experiment: how many runs reach the optimum with each size of population, and the "
        "model evaluations that the median run needs. The lower panels have no point where half of "
        "the runs or more never reach it."
    )
    study.figure("sizes", caption, figure)
