"""The paper's figures of results, and a picture of its synthetic curve."""

from typing import Any

import numpy as np

from pv_papers.pde.paper import (
    SOLVED,
    SYMBOLS,
    TRUTH,
    Results,
    best_errors,
    ends,
    generations_to,
    mean_errors,
    solved,
)
from pvlib_lite.problem import Problem
from pvlib_lite.report import Study, multiples, plots
from pvlib_lite.report.statistics import rounding_noise
from pvlib_lite.runs import Run, Runs

ZOOM = 600  # generations in Figure 8b
J = "Implicit RMSE, J (A)"
FLOOR = 1e-16  # a log scale cannot show 0, so lower values are drawn here
THRESHOLD: dict[str, Any] = {"color": "black", "lw": 1, "ls": ":", "label": "counts as solved"}


def data(study: Study, problem: Problem) -> None:
    curve = problem.curve
    inner = curve.voltage + curve.current * TRUTH["resistance_series"]
    losses = {
        label: TRUTH[f"saturation_current{k}"]
        * np.expm1(inner / (TRUTH[f"n{k}"] * problem.thermal_voltage))
        for label, k in (("first diode", ""), ("second diode", "_2"))
    }
    losses["shunt"] = inner / TRUTH["resistance_shunt"]
    figure, (left, right) = plots.panels(2)
    left.plot(curve.voltage, curve.current, "o", ms=3)
    left.set(xlabel="Voltage (V)", ylabel="Current (A)", title="The synthetic curve")
    for (label, amps), dashes in zip(losses.items(), ("-", "--", ":"), strict=True):
        right.semilogy(curve.voltage, amps, dashes, label=label)
    right.set(xlabel="Voltage (V)", ylabel="Current (A)", title="The current lost in each branch")
    right.legend(framealpha=1)
    share = max(losses["second diode"] / sum(losses.values()))
    caption = (
        "The synthetic curve, and the current through each branch of the circuit. The second "
        f"diode never carries more than {share:.1%} of what is lost."
    )
    study.figure("data", caption, figure)


def every_run(study: Study, results: Results) -> None:
    """A row for each method, since those that solve nothing would hide each other."""
    figure, axes = plots.panels(2 * len(results), across=2, height=1.1, sharex="col", sharey="col")
    for left, right, (method, runs) in zip(axes[::2], axes[1::2], results.items(), strict=True):
        last = runs.trial.max_evaluations / runs.trial.settings["size"]
        counts, colour = np.geomspace(1, last, 300), plots.style(method)["color"]
        share = 100 * np.less_equal.outer(generations_to(runs), counts).mean(axis=0)
        left.plot(counts, share, color=colour, lw=2)
        left.fill_between(counts, share, color=colour, alpha=0.2, lw=0)
        tally = f"{solved(runs)} of {len(runs)} by the end"
        left.text(0.03, 0.88, tally, transform=left.transAxes, va="top", backgroundcolor="white")
        left.set(xscale="log", ylim=(-8, 108), yticks=[0, 50, 100])
        left.yaxis.set_major_formatter("{x:g}%")
        left.set_ylabel(method, rotation=0, ha="right", va="center", weight="bold")
        heights = np.linspace(-1, 1, len(runs))
        right.plot(np.maximum(runs.rmse, FLOOR), heights, ".", ms=4, color=colour)
        right.axvline(SOLVED, **THRESHOLD)
        right.set(xscale="log", ylim=(-1.3, 1.3), yticks=[])
    axes[0].set_title("Runs that have solved the problem")
    axes[1].set_title("Where each run ends")
    axes[-2].set_xlabel("Generation")
    axes[-1].set_xlabel(J)
    plots.legend_above(figure)
    caption = (
        "Left: the share of each method's runs that have solved the problem by each generation. "
        "Right: the final RMSE, with a dot for each run. Those left of the dotted line solved it."
    )
    study.figure("every_run", caption, figure)


def best_run(runs: Runs) -> Run:
    """The run that ends lowest or, of those that differ only by rounding, gets there first."""
    level = runs.best.rmse + rounding_noise(runs.problem)
    return min(runs, key=lambda run: run.evaluations_to(level))


def convergence(study: Study, results: Results) -> None:
    figure, (whole, start) = plots.panels(2, height=3.4)
    for method, runs in results.items():
        run = best_run(runs)
        generations = run.history_evaluations / runs.trial.settings["size"]
        for ax, last in ((whole, np.inf), (start, ZOOM)):
            shown = (generations >= 1) & (generations <= last)
            ax.plot(generations[shown], run.history[shown], **plots.style(method), label=method)
    for ax, title in ((whole, "(a) The whole run"), (start, "(b) The first generations")):
        ax.axhline(SOLVED, **THRESHOLD)
        ax.set(title=title, xlabel="Generation", ylabel=J, yscale="log")
    whole.set_xscale("log")
    plots.legend_above(figure)
    caption = (
        "Each method's best run, as in the paper. Where several runs end at rounding error, we "
        "show the first to get there."
    )
    study.figure(8, caption, figure)


def parameter_errors(study: Study, results: Results) -> None:
    figure, axes = plots.panels(2, sharey=True)
    panels = {"(a) The best run": best_errors, "(b) The mean of the runs": mean_errors}
    places = np.arange(len(SYMBOLS))
    for ax, (title, errors) in zip(axes, panels.items(), strict=True):
        for k, (method, runs) in enumerate(results.items()):
            colour, heights = plots.style(method)["color"], errors(runs).clip(lower=FLOOR)
            ax.plot(places + 0.15 * k - 0.225, heights, "os^D"[k], color=colour, label=method)
        ax.set_xticks(places, [symbol.split()[0] for symbol in SYMBOLS.values()])
        ax.set(title=title, xlabel="Parameter", yscale="log")
        ax.grid(False, axis="x")
        for place in places[1::2]:
            ax.axvspan(place - 0.5, place + 0.5, color="0.94", zorder=0)
    axes[0].set_ylabel("Error / true value")
    plots.legend_above(figure)
    caption = "The error of each parameter, as a share of its true value, with the diodes sorted."
    study.figure(9, caption, figure)


def run_by_run(study: Study, runs: Runs) -> None:
    found, numbers = ends(runs, ordered=False), np.arange(len(runs)) + 1
    dots: dict[str, Any] = {"color": plots.style("pde")["color"], "ms": 6, "label": "a run of P-DE"}
    figure, (first, *others) = plots.panels(8, across=4, height=2.3, sharex=True)
    first.semilogy(numbers, np.maximum(runs.rmse, FLOOR), ".", **dots)
    first.axhline(SOLVED, **THRESHOLD)
    first.set_title(J, fontsize="medium")
    first.minorticks_off()
    for ax, name in zip(others, found, strict=True):
        title, factor = in_handy_units(name)
        ax.plot(numbers, factor * found[name], ".", **dots)
        ax.axhline(factor * TRUTH[name], color="black", lw=0.7, zorder=1.9, label="true value")
        ax.set_ylim(*(factor * bound for bound in runs.problem.bounds[name]))
        ax.set_title(title, fontsize="medium")
    first.locator_params("x", integer=True, nbins=4, min_n_ticks=1)
    figure.supxlabel("Number of the run", fontsize="medium")
    plots.legend_above(figure)
    caption = (
        "The RMSE and the parameters with which each run of P-DE ends. Each parameter's axis spans "
        f"its bounds. The diodes have traded places in {(found.n > found.n_2).sum()} of the "
        f"{len(runs)} runs."
    )
    study.figure(10, caption, figure)


def in_handy_units(name: str) -> tuple[str, float]:
    """A parameter's label, and the factor that takes its value to the label's unit."""
    if "saturation" in name:
        return SYMBOLS[name].replace("(A)", "(nA)"), 1e9
    return SYMBOLS[name], 1


def module_fits(study: Study, fitted: Results) -> None:
    caption = "P-DE's best fit of each module, with its residuals underneath."
    study.figure(11, caption, multiples.fits(fitted, ["current"], across=3))
