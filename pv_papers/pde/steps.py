"""Pictures of the methods' steps, drawn with the operators that really run."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pv_papers.pde.paper import TRUTH
from pvlib_lite.curve import Array, Curve
from pvlib_lite.engine.jit import compiled
from pvlib_lite.optimizers.differential import add_difference, best_1
from pvlib_lite.optimizers.operators import clip, scatter
from pvlib_lite.optimizers.pde import penalize
from pvlib_lite.problem import Problem
from pvlib_lite.report import Study, diagrams, plots
from pvlib_lite.search import Search, start_search

SHOWN = {"resistance_series": (0, 0.7), "n": (0.98, 1.1)}  # the other five keep their true values
PLANE, MEMBERS, SCALE = [2, 4], 40, 0.8  # the places of those two in a candidate
STEPS = {
    (2, "the genetic algorithm"): [
        "Rank the members, and keep the best two",
        "Choose parents, favouring a high rank",
        "Make 80% of the children by crossover, the rest by mutation",
    ],
    (3, "the particle swarm"): [
        "Update and limit each velocity (Eqs. 5 to 7)",
        "Move each particle (Eq. 4)",
        "Keep each particle's best place",
    ],
    (4, "B-DE and P-DE"): [
        "Mutate and cross each member (Eqs. 11, 13)",
        "Bring out-of-bounds values back: B-DE clips (Eq. 14),\n"
        "and P-DE applies its penalty rule (Eq. 16)",
        "Keep the better of member and trial (Eq. 15)",
    ],
}


def flow_charts(study: Study) -> None:
    start, end = "Scatter the population within the bounds", "Return the best found"
    for (number, method), steps in STEPS.items():
        chart = diagrams.flow_chart(start, steps, "Last generation?", end)
        study.figure(number, f"The steps of {method}.", chart)


def mutation(curve: Curve) -> Figure:
    flat, members, best, _ = _first_generation(curve)
    plus, minus, donor = members[1], members[0], np.empty(len(flat.names))
    add_difference(donor, members[best], SCALE, plus, minus)
    figure, axes = _landscapes(flat, "(a) The first population", f"(b) One mutation, F = {SCALE}")
    axes[0].plot(*members[:, PLANE].T, "o", ms=4, color="0.4", label="member")
    axes[1].plot(*members[:, PLANE].T, "o", ms=4, color="0.8")
    arrows = {
        "difference $x_a - x_b$": (minus, plus, "0.3"),
        "scale factor F × difference": (members[best], donor, plots.style("pde")["color"]),
    }
    for label, (start, end, colour) in arrows.items():
        arrow = {"arrowstyle": "-|>", "color": colour, "lw": 2}
        axes[1].annotate("", tuple(end[PLANE]), tuple(start[PLANE]), arrowprops=arrow)
        axes[1].plot([], [], color=colour, lw=2, label=label)  # a legend cannot show an arrow
    for label, x in {"$x_a$": plus, "$x_b$": minus, "best": members[best], "donor": donor}.items():
        axes[1].plot(*x[PLANE], "o", ms=5, color="black")
        axes[1].annotate(
            label, tuple(x[PLANE]), (0, 13), textcoords="offset points", ha="center", size=11
        )
    for ax in axes:
        ax.set_xmargin(0.2)  # room for the labels
    plots.legend_above(figure)
    return figure


def at_a_bound(curve: Curve) -> Figure:
    flat, members, best, rng = _first_generation(curve)
    donors, clipped, penalized = _mend_both_ways(members, best, start_search(flat, 1), rng)
    outside = (donors != clipped).any(axis=1)
    figure, axes = _landscapes(flat, "(a) B-DE: clipping", "(b) P-DE: the penalty rule")
    for ax, mended, method in zip(axes, (clipped, penalized), ("B-DE", "P-DE"), strict=True):
        before, after = donors[outside][:, PLANE], mended[outside][:, PLANE]
        ax.plot(*np.stack([before, after]).transpose(2, 0, 1), color="0.4", lw=0.6)
        ax.plot(*before.T, "x", color="black", label="out-of-bounds donor")
        ax.plot(*after.T, "o", color=plots.style(method)["color"], label=f"where {method} puts it")
    plots.legend_above(figure)
    return figure


@compiled
def _mend_both_ways(
    members: Array, best: int, search: Search, rng: np.random.Generator
) -> tuple[Array, Array, Array]:
    """One generation's donors: as they are, clipped, and after the penalty rule."""
    donors = members.copy()
    for i in range(len(donors)):
        best_1(donors[i], members, i, best, SCALE, rng)
    clipped, penalized = donors.copy(), donors.copy()
    for i in range(len(donors)):
        clip(clipped[i], search)
        penalize(penalized[i], search, rng)
    return donors, clipped, penalized


def _first_generation(curve: Curve) -> tuple[Problem, Array, int, np.random.Generator]:
    fixed = {name: (value, value) for name, value in TRUTH.items()}
    flat, rng = Problem(curve, 2, "implicit", {**fixed, **SHOWN}), np.random.default_rng(0)
    members = scatter(MEMBERS, start_search(flat, 1), rng)
    return flat, members, int(flat.costs(members).argmin()), rng


def _landscapes(flat: Problem, *titles: str) -> tuple[Figure, list[Axes]]:
    """Panels with contours of J, and the bounds as a box."""
    rs, n = np.meshgrid(*np.linspace(flat.lower, flat.upper, 80).T[PLANE])
    grid = np.tile(flat.lower, (rs.size, 1))
    grid[:, PLANE] = np.c_[rs.ravel(), n.ravel()]
    height = np.log10(flat.costs(grid)).reshape(rs.shape)
    figure, axes = plots.panels(len(titles), height=3.6, sharex=True, sharey=True)
    for ax, title in zip(axes, titles, strict=True):
        ax.contour(rs, n, height, colors="0.8", linewidths=0.7, linestyles="-")
        corners = rs[0, [0, -1, -1, 0]], n[[0, 0, -1, -1], 0]
        ax.fill(*corners, fill=False, edgecolor="black", label="bounds")
        ax.set(title=title, xlabel="Series resistance Rs (Ω)")
        ax.grid(False)
        ax.use_sticky_edges = False
    axes[0].set_ylabel("Ideality factor n")
    return figure, axes
