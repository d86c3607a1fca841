"""Pictures of the method, drawn by calling the operators that the optimizer itself calls."""

from collections import Counter
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pvlib_lite.curve import Array
from pvlib_lite.engine.jit import compiled
from pvlib_lite.optimizers import impa, mpa, operators
from pvlib_lite.problem import Problem
from pvlib_lite.proof import certify
from pvlib_lite.report import diagrams, number, plots
from pvlib_lite.search import Search, budget_left, start_search

BLUE, ROSE, SAND = (plots.PALETTE[k] for k in (0, 2, 8))
PHASES = {1 / 6: "all roam", 1 / 2: "half roam, half close in", 5 / 6: "all close in"}
PLANE = {"resistance_series": (0.0, 0.1), "n": (1.42, 1.58)}  # around RTC France's best fit
ACROSS, UP = 2, 4  # where those two stand in a candidate


def phases(size: int, stride: float, seed: int) -> Figure:
    """One move of the same members in the middle of each phase, on a square of two parameters."""
    rng = np.random.default_rng(seed)
    members, best = rng.random((size, 2)), np.array([0.6, 0.55])
    figure, axes = plots.panels(3, height=3.5, sharex=True, sharey=True)
    for ax, (time, words) in zip(axes, PHASES.items(), strict=True):
        moved = np.empty_like(members)
        mpa.hunt(moved, members, best, time, float(stride), rng)
        moved = moved.clip(0, 1)
        ax.plot(*np.stack([members, moved]).transpose(2, 0, 1), color="0.7", lw=0.8)
        ax.plot(*members.T, "o", ms=6, mfc="white", color="0.4", label="member")
        ax.plot(*moved.T, "o", ms=3.5, color=BLUE, label="where it tries next")
        ax.plot(*best, "*", ms=17, mfc="none", mew=1.3, color=ROSE, label="best member")
        ax.set(xlabel="One parameter", xticks=[0, 1], yticks=[0, 1])
        ax.set_title(f"Phase {mpa.phase(time)}: {words}", fontsize="medium")
    axes[0].set_ylabel("Another parameter")
    plots.legend_above(figure)
    return figure


def improvement(problem: Problem, size: int, seed: int) -> Figure:
    """One improvement step on a slice of RTC France, with three parameters held at the optimum."""
    held = {name: (value, value) for name, value in certify(problem).parameters.items()}
    plane = Problem(problem.curve, bounds=held | PLANE)
    before, after = moves(plane, size, seed)
    cost, moved = plane.costs(before), (before != after).any(axis=1)
    figure, (left, right) = plots.panels(2, height=3.9, sharex=True, sharey=True)
    for ax, name in ((left, "Before the step"), (right, "After it: an arrow for each move")):
        _contours(ax, plane)
        ax.set(title=name, xlabel="Series resistance Rs (Ω)")
    good = cost < cost.mean()
    for group, shape, colour, word in ((good, "o", BLUE, "below"), (~good, "s", ROSE, "above")):
        _dots(left, before[group], shape, color=colour, label=f"RMSE {word} the mean at first")
        _dots(right, before[group & moved], shape, color=colour, mfc="white")
        _dots(right, after[group], shape, color=colour)
        arrow = {"arrowstyle": "->", "color": colour, "lw": 0.9, "shrinkA": 3, "shrinkB": 3}
        for start, end in zip(before[group & moved], after[group & moved], strict=True):
            right.annotate("", end[[ACROSS, UP]], start[[ACROSS, UP]], arrowprops=arrow)
    _dots(left, before[[cost.argmin()]], "*", ms=16, color="black", mfc="none", label="best member")
    left.set_ylabel("Ideality factor n")
    plots.legend_above(figure)
    return figure


def moves(problem: Problem, size: int, seed: int) -> tuple[Array, Array]:
    """A first population, and the same members in the same order after one improvement step.

    The step sorts the members, which hides who went where. So we repeat it with one more
    evaluation each time, and one evaluation can move only one member.
    """
    places: list[tuple[float, ...]] = []
    for budget in range(size, size * (1 + len(problem.names)) + 1):
        search, rng = start_search(problem, budget), np.random.default_rng(seed)
        members, cost = operators.first_generation(size, search, rng)
        before = members.copy()
        _improve(members, cost, search, rng)
        places = places or [tuple(member) for member in before]
        old, new = Counter(places), Counter(tuple(member) for member in members)
        for left, reached in zip(old - new, new - old, strict=True):
            places[places.index(left)] = reached
        if budget_left(search):
            break
    return before, np.array(places)


def mutation(problem: Problem, seed: int) -> Figure:
    search, rng = start_search(problem, 1), np.random.default_rng(seed)
    member = operators.scatter(1, search, rng)[0]
    mutant, j = member.copy(), operators.any_index(len(member), rng)
    mutant[j] = operators.anywhere(j, search, rng)
    figure, (ax,) = plots.panels(height=1.4)
    grid = ax.table(
        [[number(value, 4) for value in row] for row in (member, mutant)],
        rowLabels=["member", "trial"],
        colLabels=["Iph (A)", "I0 (A)", "Rs (Ω)", "Rsh (Ω)", "n"],
        bbox=(0, 0, 1, 1),  # type: ignore[arg-type]
    )
    grid[2, j].set_facecolor(SAND)
    ax.set_title("Only the shaded value is new")
    ax.axis("off")
    return figure


def flow_chart() -> Figure:
    steps = [
        "Good members may try a random value of one parameter;\nthe rest try midpoints (Eq. 30)",
        "Move by this phase's rule; keep what is better",
        "Leap, or add a difference (Eq. 25); keep what is better",
    ]
    start, end = "Scatter the population within the bounds", "Return the best member"
    return diagrams.flow_chart(start, steps, "Last iteration?", end)


@compiled
def _improve(members: Array, cost: Array, search: Search, rng: np.random.Generator) -> None:
    """Called from Python, the step would be compiled afresh in every notebook."""
    impa.improve(members, cost, search.lower.copy(), 0.5, False, search, rng)


def _contours(ax: Axes, plane: Problem) -> None:
    x, y = np.meshgrid(*(np.linspace(*ends, 80) for ends in PLANE.values()))
    candidates = np.tile(plane.lower, (x.size, 1))
    candidates[:, ACROSS], candidates[:, UP] = x.ravel(), y.ravel()
    height = np.log10(plane.costs(candidates)).reshape(x.shape)
    ax.contour(x, y, height, 8, colors="0.75", linewidths=0.7, linestyles="-")
    ax.grid(False)


def _dots(ax: Axes, points: Array, shape: str, ms: float = 5, **look: Any) -> None:
    ax.plot(points[:, ACROSS], points[:, UP], shape, ms=ms, clip_on=False, **look)
