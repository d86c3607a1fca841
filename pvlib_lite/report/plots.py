"""The plots, in one style. Each returns a Figure for `show` or `Study.figure`."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pvlib_lite.curve import Array, Curve
from pvlib_lite.optimizers import LABELS
from pvlib_lite.report.statistics import REACHED, Optimum, negligible, optimum
from pvlib_lite.runs import Runs

# Paul Tol's "muted" colours, which colour-blind readers can tell apart.
PALETTE = [
    "#332288",
    "#44AA99",
    "#CC6677",
    "#117733",
    "#882255",
    "#999933",
    "#88CCEE",
    "#AA4499",
    "#DDCC77",
]
sns.set_theme("notebook", "whitegrid", PALETTE, font="DejaVu Sans", font_scale=0.85)
UNITS = {"current": "A", "power": "W"}


def style(method: str) -> dict[str, Any]:
    """An optimizer's colour and dashes, the same everywhere, by key or label. Others are black."""
    for place, names in enumerate(LABELS.items()):
        if method in names:
            lap, colour = divmod(place, len(PALETTE))
            return {"color": PALETTE[colour], "linestyle": ("-", "--", "-.")[lap]}
    return {"color": "black", "linestyle": "-"}


def panels(
    count: int = 1, across: int = 3, height: float = 3.2, **options: Any
) -> tuple[Figure, list[Axes]]:
    across = min(count, across)
    down = math.ceil(count / across)
    figure = Figure((6 if count == 1 else 9, height * down), layout="constrained")
    axes = list(figure.subplots(down, across, squeeze=False, **options).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def mark(label: str, curve: Curve) -> str:
    return f"{label} (stand-in)" if curve.stand_in else label


def legend_below(ax: Axes, across: int = 2) -> None:
    """A legend under a panel, where it neither hides the data nor narrows the panel."""
    tight: dict[str, Any] = {"fontsize": "x-small", "columnspacing": 0.6, "handletextpad": 0.2}
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.25), ncols=across, frameon=False, **tight)


def legend_above(figure: Figure, across: int = 6) -> None:
    """One legend for all of a figure's panels."""
    found = {
        label: handle
        for ax in figure.axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(found.values(), found, loc="outside upper center", ncols=across, frameon=False)


def curves(groups: Mapping[str, Mapping[str, Curve]]) -> Figure:
    """The points of some curves, with a panel for each group."""
    figure, axes = panels(len(groups), across=3 if len(groups) == 3 else 2, height=3.2)
    for ax, (title, group) in zip(axes, groups.items(), strict=True):
        for label, curve in group.items():
            ax.plot(curve.voltage, curve.current, "o", ms=3, label=mark(label, curve))
        ax.set(title=title, xlabel="Voltage (V)", ylabel="Current (A)")
        if any(group):
            legend_below(ax, 4 if len(groups) == 1 else 2)
    return figure


def fits(cases: Mapping[str, Runs], quantities: Sequence[str] = ("current", "power")) -> Figure:
    """Each case's points and its best run's curve, with the residuals underneath."""
    figure = Figure((3 + 3 * len(quantities), 4.2 + 0.4 * (len(cases) > 1)), layout="constrained")
    axes = figure.subplots(2, len(quantities), sharex=True, squeeze=False, height_ratios=[3, 1])
    for quantity, (top, bottom) in zip(quantities, axes.T, strict=True):
        for colour, (label, runs) in zip(PALETTE, cases.items(), strict=False):
            problem, parameters, curve = runs.problem, runs.best.parameters, runs.problem.curve
            volts, name = curve.voltage, mark(label, curve)
            smooth = np.linspace(volts.min(), volts.max(), 200)
            at_points, along = (volts, smooth) if quantity == "power" else (1, 1)
            top.plot(volts, curve.current * at_points, "o", ms=3, color=colour, label=name)
            top.plot(smooth, problem.current(parameters, smooth) * along, lw=1.2, color=colour)
            bottom.plot(volts, problem.residuals(parameters) * at_points, "o", ms=2.5, color=colour)
        unit, kind = UNITS[quantity], problem.objective.capitalize()
        top.set_ylabel(f"{quantity.capitalize()} ({unit})")
        bottom.axhline(0, color="black", lw=0.6)
        bottom.set(xlabel="Voltage (V)", ylabel=f"{kind}\nresidual ({unit})")
    if len(cases) > 1:
        legend_above(figure, 1 + len(quantities))
    else:
        figure.suptitle(f"{name}: points and fitted model", fontsize="medium")
    return figure


def convergence(
    cases: Mapping[str, Sequence[Runs]],
    floor: Optimum | None = None,
    best: bool = False,
    line: float = REACHED,
) -> Figure:
    """How far the median run (or the best one) still is from the optimum; a panel for each case."""
    across = {4: 2, 7: 4, 8: 4}.get(len(cases), 3)
    figure, axes = panels(len(cases), across, 3.4 if len(cases) < 4 else 2.7, sharey=True)
    for ax, (title, group) in zip(axes, cases.items(), strict=True):
        for runs in group:
            counts, gaps = _gaps(runs, floor)
            shown = gaps[runs.rmse.argmin()] if best else np.sort(gaps, axis=0)[len(runs) // 2]
            name = runs.trial.name
            ax.plot(counts, shown, **style(name), label=LABELS.get(name, name))
        _gap_axes(ax, title, group[0], floor, line)
    legend_above(figure)
    return figure


def every_run(cases: Mapping[str, Runs], floor: Optimum | None = None, across: int = 3) -> Figure:
    """How far each run still is from the optimum, with the median in bold; a panel for each."""
    figure, axes = panels(len(cases), across, 2.7, sharex=True, sharey=True)
    for ax, (title, runs) in zip(axes, cases.items(), strict=True):
        (counts, gaps), colour = _gaps(runs, floor), style(runs.trial.name)["color"]
        ax.plot(counts, gaps.T, color=colour, lw=0.5, alpha=0.35)
        ax.plot(counts, np.sort(gaps, axis=0)[len(runs) // 2], color=colour, lw=2)
        _gap_axes(ax, title, runs, floor)
    return figure


def _least(runs: Runs, floor: Optimum | None) -> float:
    """The optimum, or 0 for a curve that the model fits perfectly."""
    least = (floor or optimum(runs.problem)).rmse
    return least if least > negligible(runs.problem) else 0.0


def _gaps(runs: Runs, floor: Optimum | None) -> tuple[Array, Array]:
    """Counts of evaluations, and each run's gap at each: as a share of the optimum, if above 0."""
    last, least = max(run.evaluations for run in runs), _least(runs, floor)
    counts = np.geomspace(min(100, last), last, 200)
    rmse = np.array([run.rmse_after(counts) for run in runs])
    return counts, np.maximum(rmse / least - 1, 1e-8) if least else rmse


def _gap_axes(
    ax: Axes, title: str, runs: Runs, floor: Optimum | None, line: float = REACHED
) -> None:
    rmse = f"{runs.problem.objective.capitalize()} RMSE"
    ax.set(xscale="log", yscale="log", xlabel="Evaluations")
    ax.set_title(mark(title, runs.problem.curve), fontsize="medium")
    if _least(runs, floor):
        label = "counts as the optimum" if line == REACHED else f"within {line:.0%} of the optimum"
        ax.axhline(line, color="black", lw=1, ls=":", label=label)
    if ax.get_subplotspec().is_first_col():  # type: ignore[union-attr]
        ax.set_ylabel(f"{rmse} / optimum − 1" if _least(runs, floor) else f"{rmse} (A)")


def bars(table: pd.DataFrame, ylabel: str, log: bool = False) -> Figure:
    """A group of bars for each row. A column of published values is grey."""
    figure = Figure((9, 3.2), layout="constrained")
    ax, colours = figure.subplots(), ["#BBBBBB"] * ("published" in table) + PALETTE
    table.plot.bar(ax=ax, rot=0, logy=log, width=0.8, legend=False, color=colours)
    ax.set(xlabel="", ylabel=ylabel)
    ax.grid(False, axis="x")
    if table.shape[1] > 1:
        legend_above(figure, 4)
    return figure
