"""Results at a glance: the speed-up from each idea, and the verdict on each main claim."""

import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from pvlib_lite.literature.published import PAPERS
from pvlib_lite.report import wording
from pvlib_lite.report.claims import ADDED
from pvlib_lite.report.plots import legend_above, style
from pvlib_lite.report.statistics import MATTERS
from pvlib_lite.text.notation import about

# Blue against red, which colour-blind readers can tell apart. The words stand beside each.
COLOURS = {
    wording.HOLDS: "#2166AC",
    wording.DEPENDS: "#DDCC77",
    wording.TIED: "#F4A582",
    wording.FAILS: "#B2182B",
    wording.UNTESTED: "0.8",
}
EDGES = (1 / 12, 12)  # of the picture of speed-ups


def speed_ups(effects: pd.DataFrame) -> Figure:
    """A line for each idea and what replaces it, and a panel for each set of problems."""
    pairs = list(effects.groupby(["paper", "idea", "without"], sort=False))
    figure = Figure((9, 1.35 + 0.62 * len(pairs)), layout="constrained")
    axes = figure.subplots(1, 2, sharex=True, sharey=True)
    titles = {"paper": "On the paper's own problems", "common": "On ten measured problems"}
    for ax, (problems, title) in zip(axes, titles.items(), strict=True):
        ax.axvspan(1 / MATTERS, MATTERS, color="0.92", lw=0)
        ax.axvline(1, color="0.3", lw=0.8)
        for y, (_, rows) in enumerate(pairs):
            for row in rows[rows.problems == problems].dropna(subset="speed_up").itertuples():
                _draw_effect(ax, y, row)
        ax.set(title=title, xscale="log", xlim=(EDGES[0] / 1.15, EDGES[1] * 1.15))
        ax.set_xticks([0.1, 0.3, 1, 3, 10], ["0.1×", "0.3×", "1×", "3×", "10×"])
        ax.set_xlabel("← slower with the idea        quicker with it →")
        ax.minorticks_off()
        ax.grid(False)
    labels = [
        f"{textwrap.fill(f'{PAPERS.get(paper, paper)}: {idea}', 36)}\nagainst {without}"
        for (paper, idea, without), _ in pairs
    ]
    axes[0].set_yticks(range(len(pairs)), labels, parse_math=False)
    axes[0].set_ylim(len(pairs) - 0.45, -0.55)
    axes[0].plot([], [], "o", color="0.2", mfc="white", label="at the paper's settings")
    axes[0].plot([], [], "o", color="0.2", label="both sides tuned alike")
    axes[0].plot([], [], color="0.2", label="95% interval")
    axes[0].fill([], [], color="0.92", label="too small to matter")
    legend_above(figure)
    return figure


def _draw_effect(ax: Axes, line: int, row: Any) -> None:
    """What lies beyond the picture is drawn as an arrowhead at its edge."""
    tuned, colour = row.settings == "tuned", style(row.paper.split()[0])["color"]
    y = line + (0.17 if tuned else -0.17)
    x, low, high = np.clip([row.speed_up, row.low, row.high], *EDGES)
    shape = "o" if x == row.speed_up else ">" if x > 1 else "<"
    ax.plot([low, high], [y, y], color=colour, lw=1.6)
    ax.plot(x, y, shape, ms=7, color=colour, mfc=colour if tuned else "white")
    note = "∞" if row.speed_up == np.inf else f"{about(row.speed_up)}×"
    if tuned and row.data == "stand-in":
        ax.text(1.4, line, "on stand-in curves", va="center", size=8.5, color="0.35")
    place, side = (low / 1.15, "right") if high > 5 or 0.2 < low <= x < 1 else (high * 1.15, "left")
    ax.text(place, y, note, ha=side, va="center", size=8.5, color="0.2")


def scoreboard(claims: pd.DataFrame) -> Figure:
    """A line for each main claim. Details and rivals' figures are counted apart, below them."""
    # A claims.csv of format version 1 does not tell the kinds apart.
    claims = claims.assign(**{name: "" for name in ADDED if name not in claims}).fillna("")
    claims["kind"] = claims.kind.replace("", "detail")
    place = {paper: k for k, paper in enumerate(PAPERS)}
    papers = sorted(
        claims.paper.unique(), key=lambda paper: place.get(paper.split()[0], len(place))
    )
    lines = 3.4 * len(papers) + (claims.kind == "main").sum()
    figure = Figure((12, 0.2 + 0.225 * lines))
    ax, y = figure.add_axes((0.01, 0, 0.98, 1), xlim=(0, 1), ylim=(lines + 0.3, -0.3)), 0.7
    for paper in papers:
        own = claims[claims.paper == paper]
        ax.text(0, y, PAPERS.get(paper, paper), weight="bold", va="center", parse_math=False)
        ax.axhline(y + 0.5, color="0.8", lw=0.8)
        y += 0.1
        for row in own[own.kind == "main"].itertuples():
            y += 1
            ax.text(0, y, row.claim, va="center", size=9, parse_math=False)
            ax.plot(0.47, y, "s", ms=9, color=COLOURS[wording.standing(row)])
            ax.text(0.485, y, wording.in_brief(row), va="center", size=9)
        others = {"Details": own[own.kind == "detail"], "Rivals' figures": own[own.kind == "rival"]}
        counts = [f"{name}: {wording.counted(rows)}." for name, rows in others.items() if len(rows)]
        ax.text(0, y + 1.1, " ".join(counts), va="center", size=8, color="0.35")
        y += 3.3
    ax.axis("off")
    return figure
