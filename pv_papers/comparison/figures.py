"""The comparison's figures."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import seaborn as sns
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from pv_papers.comparison import race, tables
from pv_papers.comparison.experiments import Contest
from pv_papers.comparison.optima import best_fit, proof_of
from pvlib_lite.contests.synthetic import Synthetic
from pvlib_lite.literature.benchmarks import BENCHMARKS, benchmark
from pvlib_lite.problem import Problem
from pvlib_lite.proof import certify
from pvlib_lite.report import number, plots
from pvlib_lite.report.plots import PALETTE

HOLLOW: dict[str, Any] = {"ls": "", "marker": "D", "color": PALETTE[2], "mfc": "white", "mew": 1.4}
FILLED: dict[str, Any] = {"ls": "", "marker": "o", "color": PALETTE[0], "ms": 5}


def measured_curves() -> Figure:
    figure, axes = plots.panels(len(BENCHMARKS), height=2.5)
    for ax, (name, label) in zip(axes, BENCHMARKS.items(), strict=True):
        curve = benchmark(name).curve
        ax.plot(curve.voltage, curve.current, "o", ms=3)
        ax.set(title=label, xlabel="Voltage (V)", ylabel="Current (A)")
    return figure


def closing_gap(problem: Problem) -> Figure:
    """The two bounds that `certify` has after so many boxes."""
    limits = np.linspace(1, proof_of(problem).boxes, 20).round()
    proofs = [certify(problem, time_limit=None, max_boxes=limit) for limit in limits]
    boxes, (figure, (ax,)) = [proof.boxes for proof in proofs], plots.panels()
    lower, upper = 1000 * np.array([(proof.lower, proof.upper) for proof in proofs]).T
    ax.plot(boxes, upper, "--", color=PALETTE[2], label="the best fit found")
    ax.plot(boxes, lower, "o-", ms=3, color=PALETTE[0], label="no fit is below this")
    ax.fill_between(boxes, lower, color=PALETTE[0], alpha=0.1, lw=0)
    ax.set(xlabel="Boxes examined", ylabel=f"{problem.objective.capitalize()} RMSE (mA)")
    plots.legend_above(figure)
    return figure


def successes(contest: Contest) -> Figure:
    counts = tables.successes(contest).rename(columns=lambda name: name.replace(", ", ",\n"))
    figure, (ax,) = plots.panels(height=1 + 0.22 * len(counts))
    figure.set_figwidth(9)
    look = {"cbar": False, "linewidths": 0.5, "annot": True, "annot_kws": {"color": "black"}}
    sns.heatmap(counts, ax=ax, vmin=0, cmap=sns.light_palette(PALETTE[1], as_cmap=True), **look)
    ax.set(xlabel="", ylabel="")
    ax.tick_params(top=False, labeltop=True, labelbottom=False, labelrotation=0)
    return figure


def scales(famous: Contest, synthetic: Contest) -> Figure:
    """What a success costs each method on either scale. One that had none stands at "never"."""
    figure, axes = plots.panels(2, across=2, sharex=True, sharey=True)
    order, never = synthetic.by_scale().sort_values("log").index, 1e7
    for ax, contest, kind in zip(axes, (famous, synthetic), ("famous", "synthetic"), strict=True):
        linear, log = contest.by_scale().loc[order].clip(upper=never).T.to_numpy()
        ax.hlines(order, linear, log, color="0.6", lw=1.2)
        ax.plot(linear, order, **HOLLOW, label="I0 on a linear scale")
        ax.plot(log, order, **FILLED, label="I0 on a log scale")
        ax.set(xscale="log", title=f"{len(contest.ranks)} {kind} curves", xlim=(100, 2 * never))
        ax.tick_params(axis="x", labelsize="x-small")
        ax.xaxis.set_major_formatter(partial(_count_or_never, never))
    axes[0].set_ylim(len(order) - 0.5, -0.5)
    figure.supxlabel("Evaluations spent for each run that finds the best fit", size="medium")
    plots.legend_above(figure)
    return figure


def more_diodes(raced: pd.DataFrame) -> Figure:
    """What a success costs each method, in evaluations and in time. None stands at "never"."""
    figure, axes = plots.panels(2, across=2, height=3.8, sharey=True)
    costs, order = race.costs(raced), list(race.SIDES)
    titles = {"evaluations": "Evaluations for each success", "ms": "Milliseconds for each success"}
    for ax, (column, title) in zip(axes, titles.items(), strict=True):
        found = costs[column]
        never = 10 ** len(str(int(3 * found[found < np.inf].max())))  # a power of ten, well beyond
        for diodes, marker in zip((1, 2, 3), "os^", strict=True):
            heights = np.arange(len(order)) + 0.2 * (diodes - 2)
            label = f"{diodes} diode{'s' if diodes > 1 else ''}"
            shown = found[diodes][order].clip(upper=never)
            ax.plot(shown, heights, marker, ms=5.5, color=PALETTE[diodes - 1], label=label)
        ax.set(xscale="log", xlabel=title, ylim=(len(order) - 0.5, -0.5))
        ax.set_yticks(range(len(order)), order)
        ax.tick_params(axis="x", labelsize="x-small")
        ax.xaxis.set_major_formatter(partial(_count_or_never, never))
    plots.legend_above(figure)
    return figure


def _count_or_never(never: float, count: float, _: int) -> str:
    return number(count) if count < never else "never"


def synthetic_curves(cases: Sequence[Synthetic]) -> Figure:
    figure, (ax,) = plots.panels()
    colours = dict(zip(sorted({case.technology for case in cases}), PALETTE, strict=False))
    for case in cases:
        look: dict[str, Any] = {"color": colours[case.technology], "label": case.technology}
        ax.plot(case.curve.voltage, case.curve.current, lw=0.7, **look)
    ax.set(title="Synthetic curves", xlabel="Voltage (V)", ylabel="Current (A)")
    plots.legend_above(figure, 5)
    return figure


def both_contests(famous: Contest, synthetic: Contest) -> Figure:
    figure, axes = plots.panels(2, across=2, height=7.5, sharey=True)
    order = synthetic.standings.index
    labels = {"mean rank": "Mean rank (1 is best)", "success (%)": "Runs that succeed (%)"}
    for ax, (column, label) in zip(axes, labels.items(), strict=True):
        before, after = (contest.standings[column][order] for contest in (famous, synthetic))
        ax.hlines(order, before, after, color="0.6", lw=1.2)
        ax.plot(before, order, **HOLLOW, label=f"{len(famous.ranks)} famous curves")
        ax.plot(after, order, **FILLED, label=f"{len(synthetic.ranks)} synthetic curves")
        ax.set(xlabel=label, ylim=(len(order) - 0.4, -0.6))
    plots.legend_above(figure)
    return figure


def difficulty(famous: Contest, synthetic: Contest) -> Figure:
    """How many runs solve each problem, against the size of its best fit's I0."""
    figure, (ax,) = plots.panels()
    synthetic = synthetic.part(famous.standings.index)
    for contest, look, kind in (synthetic, FILLED, "synthetic"), (famous, HOLLOW, "famous"):
        solved = 100 * (contest.scores.gap == 0).groupby(contest.scores.event).mean()
        problems = [contest.events[name].problem for name in solved.index]
        shares = [best_fit(p).parameters["saturation_current"] / p.upper[1] for p in problems]
        ax.plot(shares, solved, **look, alpha=0.75, label=f"{kind} curves")
    ax.set(xscale="log", xlabel="The best fit's I0, as a share of its upper bound")
    ax.set(ylabel="Built-in methods that succeed (%)")
    plots.legend_above(figure)
    return figure


def pairwise_tests(contest: Contest) -> Figure:
    order = contest.standings.index
    beats = pd.DataFrame(False, order, order)
    for pair in contest.settled:
        beats.loc[pair] = True
    figure, (ax,) = plots.panels(height=8)
    figure.set_figwidth(9)
    look = {"cbar": False, "linewidths": 0.5, "xticklabels": True, "yticklabels": True}
    sns.heatmap(beats, ax=ax, vmin=0, vmax=1, cmap=["#EEEEEE", PALETTE[1]], **look)
    ax.set(title="Green: the row beats the column on the synthetic curves", xlabel="", ylabel="")
    return figure


def stopping_early(table: pd.DataFrame) -> Figure:
    """Two parameters' median errors against the gap at which the runs were stopped."""
    figure, axes = plots.panels(2, across=2, sharex=True)
    for ax, symbol in zip(axes, ("n", "Rs"), strict=True):
        for (points, _), rows in table.xs(symbol, level="parameter").groupby(level=[0, 1]):
            gaps, label = 100 * rows.index.get_level_values("gap"), f"{points:,} points"
            (line,) = ax.loglog(gaps, rows["stopped (%)"], "o-", ms=4, label=label)
            ax.axhline(rows["optimum (%)"].iloc[0], color=line.get_color(), lw=1, ls=":")
        ax.set(ylabel=f"Error in {symbol} (%)")
        ax.xaxis.set(major_formatter="{x:g}", inverted=True)
        ax.yaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
        ax.minorticks_off()
    figure.supxlabel(
        "RMSE above the best fit's when stopped (%), on synthetic curves", size="medium"
    )
    plots.legend_above(figure)
    return figure
