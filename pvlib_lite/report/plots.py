"""The plots, in one style. Each returns a Figure for `show` or `Study.figure`."""

import math
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pvlib_lite.curve import Array, Curve
from pvlib_lite.report.looks import labels_of, styles
from pvlib_lite.report.looks import style as style
from pvlib_lite.report.statistics import BEST_KNOWN, REACHED, SOLVED, Optimum, negligible, optimum
from pvlib_lite.runs import Runs
from pvlib_lite.text.layout import printable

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
UNITS = {"current": "A", "power": "W"}
TITLE = 36  # characters in a line of a panel's title
Group = Sequence[Runs] | Mapping[str, Runs]  # several methods' runs on one problem, or by label
Floors = Optimum | Mapping[str, Optimum] | None  # in place of the optimum: for all, or by title


def use_theme() -> None:
    """Give every later figure the project's look, as a notebook's study does."""
    sns.set_theme("notebook", "whitegrid", PALETTE, font="DejaVu Sans", font_scale=0.85)


def themed(draw: Callable[..., Figure], *arguments: Any) -> Figure:
    """Draw one figure in the project's look, and leave the look of a user's own figures alone."""
    with rc_context():
        use_theme()
        figure = draw(*arguments)
        figure.draw_without_rendering()  # ticks get their look only when they are first drawn
    return figure


def panels(
    count: int = 1, across: int = 3, height: float = 3.2, **options: Any
) -> tuple[Figure, list[Axes]]:
    across = min(count, across)
    down = math.ceil(count / across)
    figure = Figure((6 if count == 1 else 9, height * down), layout="constrained")
    apart = {"hspace": 0.07}  # or a panel's axis label seems to belong to the title below it
    axes = list(figure.subplots(down, across, squeeze=False, gridspec_kw=apart, **options).flat)
    for spare in axes[count:]:
        spare.remove()
    return figure, axes[:count]


def mark(label: str, curve: Curve) -> str:
    return f"{label} (stand-in)" if curve.stand_in else label


def literal(label: str, width: int = 80) -> str:
    """A user's label, in lines of that width, as Matplotlib must get it to print it unchanged."""
    text = textwrap.fill(printable(label), width).replace("$", r"\$")  # or it would be a formula
    return "\N{ZERO WIDTH SPACE}" + text if text.startswith("_") else text  # or no legend has it


def legend_below(ax: Axes, across: int = 2) -> None:
    """A legend under a panel, where it neither hides the data nor narrows the panel."""
    tight: dict[str, Any] = {"fontsize": "small", "columnspacing": 0.6, "handletextpad": 0.2}
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.25), ncols=across, frameon=False, **tight)


def legend_above(figure: Figure, across: int = 6) -> None:
    """One legend for all of a figure's panels."""
    found = {
        label: handle
        for ax in figure.axes
        for handle, label in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    if found:
        look: dict[str, Any] = {"loc": "outside upper center", "ncols": across, "frameon": False}
        figure.legend(found.values(), found, **look)


def _legend_of_methods(figure: Figure) -> None:
    """As many columns as the labels leave room for, and a taller figure for further rows."""
    labels = {label for ax in figure.axes for label in ax.get_legend_handles_labels()[1]}
    inches = 0.7 + 0.08 * max(len(line) for label in labels for line in label.split("\n"))
    across = min(max(int(figure.get_figwidth() / inches), 1), 6)
    if sum(0.7 + 0.08 * len(label) for label in labels) < figure.get_figwidth():
        across = len(labels)  # one row holds them all
    figure.set_figheight(figure.get_figheight() + 0.22 * (math.ceil(len(labels) / across) - 1))
    legend_above(figure, across)


def curves(groups: Mapping[str, Mapping[str, Curve]]) -> Figure:
    """The points of some curves, with a panel for each group."""
    figure, axes = panels(len(groups), across=3 if len(groups) == 3 else 2, height=3.2)
    for ax, (title, group) in zip(axes, groups.items(), strict=True):
        for label, curve in group.items():
            ax.plot(curve.voltage, curve.current, "o", ms=3, label=mark(label, curve))
        heading = mark(title, group[""]) if "" in group else title  # no legend names that curve
        ax.set(title=heading, xlabel="Voltage (V)", ylabel="Current (A)")
        if any(group):
            legend_below(ax, 4 if len(groups) == 1 else 2)
    return figure


def fits(cases: Mapping[str, Runs], quantities: Sequence[str] = ("current", "power")) -> Figure:
    """Each case's points and its best run's curve, with the residuals underneath."""
    figure, axes = _fit_panels(quantities, 4.2)
    for colour, (label, runs) in zip(PALETTE, cases.items(), strict=False):
        name = literal(mark(label, runs.problem.curve), 80 if len(cases) == 1 else 22)
        _draw_points(axes, runs.problem.curve, color=colour, label=name)
        _draw_fit(axes, runs, color=colour)
    if len(cases) > 1:
        figure.set_figwidth(figure.get_figwidth() + 2)  # so that the legend squeezes nothing
        entries = figure.axes[0].get_legend_handles_labels()
        figure.legend(*entries, loc="outside right center", frameon=False, markerscale=2)
    else:
        figure.suptitle(f"{name}: points and fitted model", fontsize="medium")
    return figure


def best_fits(title: str, group: Mapping[str, Runs]) -> Figure:
    """One curve's points and each method's best fit to them, with the residuals underneath."""
    figure, axes = _fit_panels(("current", "power"), 4.8)
    curve = next(iter(group.values())).problem.curve
    _draw_points(axes, curve, color="0.3", mfc="white", zorder=3, label=mark("Points", curve))
    looks = styles({label: runs.trial for label, runs in group.items()})
    # Each is drawn thinner than the one before, so that equal fits do not hide each other.
    for (label, runs), width in zip(
        group.items(), np.linspace(1, 3, len(group))[::-1], strict=True
    ):
        _draw_fit(axes, runs, width, **looks[label], label=literal(label, 40))
    axes["current"][0].set_title(literal(mark(title, curve), 45), fontsize="medium", loc="left")
    _legend_of_methods(figure)
    return figure


def _fit_panels(quantities: Sequence[str], height: float) -> tuple[Figure, dict[str, Any]]:
    """For each quantity, a panel and a lower one for its residuals."""
    figure = Figure((3 + 3 * len(quantities), height), layout="constrained")
    axes = figure.subplots(2, len(quantities), sharex=True, squeeze=False, height_ratios=[3, 1])
    for quantity, (top, bottom) in zip(quantities, axes.T, strict=True):
        top.set_ylabel(f"{quantity.capitalize()} ({UNITS[quantity]})")
        bottom.set_xlabel("Voltage (V)")
        bottom.axhline(0, color="black", lw=0.6)
    return figure, dict(zip(quantities, axes.T, strict=True))


def _draw_points(axes: Mapping[str, Any], curve: Curve, **look: Any) -> None:
    for quantity, (top, _) in axes.items():
        factor = curve.voltage if quantity == "power" else 1
        top.plot(curve.voltage, curve.current * factor, "o", ms=3, **look)


def _draw_fit(axes: Mapping[str, Any], runs: Runs, width: float = 1.2, **look: Any) -> None:
    problem, parameters, volts = runs.problem, runs.best.parameters, runs.problem.curve.voltage
    smooth = np.linspace(volts.min(), volts.max(), 200)
    current, residuals = problem.current(parameters, smooth), problem.residuals(parameters)
    for quantity, (top, bottom) in axes.items():
        at_points, along = (volts, smooth) if quantity == "power" else (1, 1)
        top.plot(smooth, current * along, lw=width, **look)
        bottom.plot(volts, residuals * at_points, "o", ms=width * 2.5 / 1.2, color=look["color"])
        bottom.set_ylabel(f"{problem.objective.capitalize()}\nresidual ({UNITS[quantity]})")


def convergence(
    cases: Mapping[str, Group], floor: Floors = None, best: bool = False, line: float = REACHED
) -> Figure:
    """How far the median run (or the best one) still is from the optimum; a panel for each case."""
    groups, looks = _by_label(cases)
    height = 3.4 if len(cases) < 4 else 2.7
    figure, axes = panels(len(cases), _across(len(cases)), height, sharey=True)
    first = _first_count(runs for group in groups.values() for runs in group.values())
    for ax, (title, group) in zip(axes, groups.items(), strict=True):
        for label, runs in group.items():
            counts, gaps = _gaps(runs, _least(runs, floor, title), first)
            shown = gaps[runs.rmse.argmin()] if best else np.sort(gaps, axis=0)[len(runs) // 2]
            ax.plot(counts, shown, **looks[label], label=literal(label, 40))
        _gap_axes(ax, title, runs, floor, line)
    _label_once(axes)
    _legend_of_methods(figure)
    return figure


def every_run(cases: Mapping[str, Runs], floor: Floors = None, across: int = 3) -> Figure:
    """How far each run still is from the optimum, with the median in bold; a panel for each."""
    figure, axes = panels(len(cases), across, 2.9, sharex=True, sharey=True)
    for ax, (title, runs) in zip(axes, cases.items(), strict=True):
        counts, gaps = _gaps(runs, _least(runs, floor, title), _first_count(cases.values()))
        colour = style(runs.trial.name)["color"]
        ax.plot(counts, gaps.T, color=colour, lw=0.5, alpha=0.35)
        ax.plot(counts, np.sort(gaps, axis=0)[len(runs) // 2], color=colour, lw=2)
        _gap_axes(ax, title, runs, floor)
        ax.tick_params(labelbottom=True)
    _label_once(axes)
    legend_above(figure)
    return figure


def boxes(cases: Mapping[str, Group], floor: Floors = None) -> Figure:
    """How far from the optimum each method's runs end; a panel for each case.

    A box holds the middle half of the runs, with a dot at the median. Its whiskers span them all.
    """
    groups, looks = _by_label(cases)
    names = [literal(label, 28) for label in looks]
    row = 0.1 + 0.17 * max(name.count("\n") + 1 for name in names)  # inches
    height = 1.1 + row * len(looks)
    figure, axes = panels(len(cases), _across(len(cases)), height, sharex=True, sharey=True)
    for ax, (title, group) in zip(axes, groups.items(), strict=True):
        for label, runs in group.items():
            y, colour = list(looks).index(label), looks[label]["color"]
            least = _least(runs, floor, title)
            ends = np.percentile(_gap(runs.rmse, least), [0, 25, 50, 75, 100])
            ax.plot(ends[[0, 4]], [y, y], "|-", color=colour, lw=1.2, mew=1.2)
            ax.fill_between(ends[[1, 3]], y - 0.3, y + 0.3, color=colour, alpha=0.45)
            ax.plot(ends[2], y, "o", color=colour, ms=6)
        if least:
            ax.axvline(REACHED, color="black", lw=1, ls=":", label=_line_label(REACHED))
        ax.set(xscale="log", xlabel=_gap_label(runs, least), ylim=(len(looks) - 0.4, -0.6))
        _gap_title(ax, title, runs, floor)
        ax.set_yticks(range(len(looks)), names)
        ax.tick_params(labelbottom=True)
        ax.grid(False, axis="y")
    legend_above(figure)
    return figure


def _by_label(cases: Mapping[str, Group]) -> tuple[dict[str, Mapping[str, Runs]], dict[str, Any]]:
    """Each case's runs by their method's label, and the style of each label."""
    groups: dict[str, Mapping[str, Runs]] = {}
    for title, group in cases.items():
        if not isinstance(group, Mapping):
            group = dict(zip(labels_of([runs.trial for runs in group]), group, strict=True))
        groups[title] = group
    trials = {label: runs.trial for group in groups.values() for label, runs in group.items()}
    return groups, styles(trials)


def _across(count: int) -> int:
    return {4: 2, 7: 4, 8: 4}.get(count, 3)


def _floor(runs: Runs, floor: Floors, title: str) -> Optimum:
    return floor[title] if isinstance(floor, Mapping) else floor or optimum(runs.problem)


def _least(runs: Runs, floor: Floors, title: str) -> float:
    """The optimum, or 0 for a curve that the model fits perfectly."""
    least = _floor(runs, floor, title).rmse
    return least if least > negligible(runs.problem) else 0.0


def _gap(rmse: Array, least: float) -> Array:
    """As a share of the optimum, if that is above 0."""
    return np.maximum(rmse / least - 1, SOLVED) if least else rmse


def _first_count(results: Iterable[Runs]) -> int:
    """Where the lines start: after a population's first generation, unless some end soon."""
    return 100 if all(max(run.evaluations for run in runs) >= 1000 for runs in results) else 10


def _gaps(runs: Runs, least: float, first: int) -> tuple[Array, Array]:
    """Counts of evaluations, and each run's gap at each."""
    last = max(run.evaluations for run in runs)
    counts = np.geomspace(min(first, last), last, 200)
    return counts, _gap(np.array([run.rmse_after(counts) for run in runs]), least)


def _gap_label(runs: Runs, least: float) -> str:
    objective = runs.problem.objective
    if least:
        return f"Gap to the optimum\n({objective} RMSE / optimum − 1)"
    return f"{objective.capitalize()} RMSE (A)"


def _line_label(line: float) -> str:
    return "counts as the optimum" if line == REACHED else f"within {line:.0%} of the optimum"


def _gap_title(ax: Axes, title: str, runs: Runs, floor: Floors) -> None:
    doubt = " (optimum not proved)" if _floor(runs, floor, title).label == BEST_KNOWN else ""
    ax.set_title(literal(mark(title, runs.problem.curve) + doubt, TITLE), fontsize="medium")


def _gap_axes(ax: Axes, title: str, runs: Runs, floor: Floors, line: float = REACHED) -> None:
    least = _least(runs, floor, title)
    ax.set(xscale="log", yscale="log", xlabel="Model evaluations", ylabel=_gap_label(runs, least))
    _gap_title(ax, title, runs, floor)
    if least:
        ax.axhline(line, color="black", lw=1, ls=":", label=_line_label(line))


def _label_once(axes: Sequence[Axes]) -> None:
    """If all the panels show the same quantity, only the first of each row names it."""
    if len({ax.get_ylabel() for ax in axes}) == 1:
        for ax in axes:
            if not ax.get_subplotspec().is_first_col():  # type: ignore[union-attr]
                ax.set_ylabel("")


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
