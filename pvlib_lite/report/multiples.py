"""Fits side by side, for curves that would lie on top of each other in one panel."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.figure import Figure

from pvlib_lite.report import plots
from pvlib_lite.runs import Runs

POINTS, MODEL = "0.5", plots.PALETTE[0]


def fits(cases: Mapping[str, Runs], quantities: Sequence[str], across: int) -> Figure:
    """As `plots.fits`, but each case has its own panels: the quantities, then the residuals."""
    down, heights = math.ceil(len(cases) / across), [*(1.4 for _ in quantities), 0.8]
    figure = Figure((9, 0.3 + down * (sum(heights) + 0.8)), layout="constrained")
    places = figure.add_gridspec(down, across, hspace=0.06)
    for k, (label, runs) in enumerate(cases.items()):
        stack = places[k].subgridspec(len(heights), 1, height_ratios=heights)
        *tops, bottom = axes = stack.subplots(sharex=True, squeeze=False)[:, 0]
        problem, parameters, curve = runs.problem, runs.best.parameters, runs.problem.curve
        smooth = np.linspace(curve.voltage.min(), curve.voltage.max(), 200)
        model = problem.current(parameters, smooth)
        for ax, quantity in zip(tops, quantities, strict=True):
            at_points, along = (curve.voltage, smooth) if quantity == "power" else (1, 1)
            ax.plot(curve.voltage, curve.current * at_points, ".", ms=5, c=POINTS, label="points")
            ax.plot(smooth, model * along, lw=1.2, color=MODEL, label="fitted model")
        bottom.plot(curve.voltage, problem.residuals(parameters), ".", ms=4, color=POINTS)
        bottom.axhline(0, color=MODEL, lw=0.8)
        bottom.set_xlabel("Voltage (V)")
        tops[0].set_title(plots.mark(label, curve), fontsize="medium")
        if k % across == 0:
            names = [f"{each.capitalize()} ({plots.UNITS[each]})" for each in quantities]
            names.append(f"{problem.objective.capitalize()}\nresidual (A)")
            for ax, name in zip(axes, names, strict=True):
                ax.set_ylabel(name)
    plots.legend_above(figure)
    return figure
