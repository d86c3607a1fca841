"""The paper's figures, and pictures of DEIM's two ideas, drawn with its own operators."""

from collections.abc import Mapping

import numpy as np
from matplotlib.figure import Figure

from pv_papers.deim.paper import CURVES, METHODS, PRINTED, Results, typical
from pvlib_lite.curve import Curve
from pvlib_lite.optimizers import LABELS, deim
from pvlib_lite.report import Study, diagrams, multiples, plots
from pvlib_lite.runs import Runs

COLOUR = plots.style("deim")["color"]
CONVERGED = 0.01  # of the optimum


def condition(name: str) -> str:
    """One of G1 to G7, with its irradiance."""
    return f"{name}, {PRINTED.row('§3', CURVES[name])['irradiance']:.0f} W/m²"


def data(study: Study, curves: Mapping[str, Curve]) -> None:
    figure, axes = plots.panels(len(curves), across=4, height=2.3, sharey=True)
    for ax, (name, curve) in zip(axes, curves.items(), strict=True):
        ax.plot(curve.voltage, curve.current, "o", ms=2.5)
        ax.set_title(plots.mark(condition(name), curve), fontsize="medium")
        ax.set_xlabel("Voltage (V)")
    for ax in axes[::4]:
        ax.set_ylabel("Current (A)")
    study.figure("data", "The module's current against its voltage at each irradiance.", figure)


def fits(study: Study, results: Results) -> None:
    cases = {condition(name): results["DEIM", name] for name in CURVES}
    caption = (
        "DEIM's best fit at each irradiance, as a current and as a power, with the residuals "
        "underneath. Each panel has its own scale."
    )
    study.figure(3, caption, multiples.fits(cases, ["current", "power"], across=4))


def convergence(study: Study, results: Results) -> None:
    cases = {name: [results[method, name] for method in METHODS] for name in CURVES}
    figure = plots.convergence(cases, line=CONVERGED)
    for text in figure.legends[0].get_texts():
        if text.get_text() == LABELS["pde"]:
            text.set_text("PDE")  # as this paper and its tables spell it
    caption = (
        "How far each method's median run still is from the optimum, at each irradiance. A line "
        "that crosses the dotted one further left has converged sooner."
    )
    study.figure(4, caption, figure)


def attraction() -> Figure:
    """Three members on a made-up slope, whose cost is the distance from the star."""
    figure, axes = plots.panels(2, height=3.3, sharex=True, sharey=True)
    cases = {
        "$x_b$ and $x_c$ are better than $x_a$": [(4.0, 3.0), (1.0, 1.8), (3.2, 0.8)],
        "$x_b$ is better, and $x_c$ is worse": [(3.4, 1.8), (0.5, 1.4), (4.9, 3.2)],
    }
    x, y = np.meshgrid(np.linspace(-0.5, 5.5, 60), np.linspace(-0.5, 3.8, 60))
    for ax, (title, members) in zip(axes, cases.items(), strict=True):
        population = np.array(members)
        cost, donor = np.hypot(*population.T), population[0].copy()
        ax.contour(x, y, np.hypot(x, y), colors="0.85", linewidths=0.8)
        for other in (1, 2):
            start = donor.copy()
            deim.add_force(donor, population, cost, 0, other, 5.0)
            ax.annotate("", donor.copy(), start, arrowprops={"arrowstyle": "->", "color": COLOUR})
            force = f"{'pull' if cost[other] < cost[0] else 'push'} of $x_{'abc'[other]}$"
            offset, side = [((0, 8), "right"), ((6, -8), "left")][other - 1]
            middle = tuple((start + donor) / 2)
            ax.annotate(force, middle, offset, textcoords="offset points", ha=side, color=COLOUR)
        ax.plot(*population.T, "o", color="0.3", label="members")
        ax.plot(*donor, "D", color=COLOUR, label="donor: $x_a$ after both forces")
        ax.plot(0, 0, "*", color="gold", mec="black", ms=13, label="the lowest cost")
        for name, point in zip("abc", members, strict=True):
            ax.annotate(f"$x_{name}$", point, (6, 5), textcoords="offset points")
        ax.set(title=title, xlabel="One parameter", aspect=1, xticks=[], yticks=[])
    axes[0].set_ylabel("Another parameter")
    plots.legend_above(figure)
    return figure


def rates(runs: Runs) -> Figure:
    """The sigmoid, and the value that it gives in each generation of the median run, for r = ½."""
    settings, run = runs.trial.settings, typical(runs)
    figure, (left, right) = plots.panels(2, height=2.9, sharey=True)
    changes = np.linspace(-1, 1, 201)
    curve = np.array([deim.rate_at(change / 2, settings["steepness"]) for change in changes])
    left.plot(changes, curve, ":", color="0.5", label="never used: the best RMSE cannot rise")
    left.plot(changes[:101], curve[:101], color=COLOUR, label="used")
    left.set(xlabel="Change Δ in the best RMSE (A)", ylim=(0.48, 1.02))
    left.set(ylabel="Scale factor F\nor crossover rate CR", xticks=[-1, -0.5, 0, 0.5, 1])
    generations = np.arange(1, run.evaluations // settings["size"] + 1)
    steps = np.diff(run.rmse_after(generations * settings["size"]))
    values = [deim.rate_at(step / 2, settings["steepness"]) for step in steps]
    right.plot(generations[1:], values, color=COLOUR)
    left.set_title("The sigmoid rule")
    right.set_title(plots.mark("What it gives in the median run", runs.problem.curve))
    right.set(xlabel="Generation", xscale="log")
    plots.legend_above(figure)
    return figure


def flow_chart() -> Figure:
    steps = [
        "Draw F and CR from the sigmoid (Eq. 22)",
        "If the population has gathered, attract and repel (Eq. 16);\n"
        "otherwise mutate as DE does (Eq. 10)",
        "Cross over; resample out-of-bounds values (Eqs. 17, 18)",
        "Keep the better of member and trial (Eq. 19)",
    ]
    start, end = "Scatter the population within the bounds", "Return the best member"
    return diagrams.flow_chart(start, steps, "Last generation?", end)
