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
from pvlib_lite.report.plots import legend_above
from pvlib_lite.report.statistics import MATTERS
from pvlib_lite.text.notation import about
from pvlib_lite.text.speed import in_words

# Blue against red, which colour-blind readers can tell apart. The words stand beside each.
COLOURS = {
    wording.HOLDS: "#2166AC",
    wording.DEPENDS: "#DDCC77",
    wording.TIED: "#F4A582",
    wording.FAILS: "#B2182B",
    wording.UNTESTED: "0.8",
}
GAIN, NO_GAIN = COLOURS[wording.HOLDS], "0.35"
ON_LOSSES = "The size of a loss depends on the settings that we tried."
CAPTION = (
    "Our own test of the idea, on ten problems with measured curves. Speed is counted in model "
    "evaluations, that is, in candidate fits tried. Look at the filled mark, for which both "
    "methods' settings were tuned with equal effort: a gain needs its whole bar (the 95% interval) "
    f"to the right of the grey band. {ON_LOSSES}"
)


def speed_ups(effects: pd.DataFrame, untuned: bool = True) -> Figure:
    """A line for each idea and what replaces it, on the ten measured problems."""
    effects = effects[effects.problems == "common"]
    if not untuned:
        effects = effects[effects.settings == "tuned"]
    pairs = list(effects.groupby(["paper", "idea", "without"], sort=False))
    figure = Figure((7, 1.1 + (0.75 if untuned else 0.5) * len(pairs)), layout="constrained")
    ax = figure.subplots()
    ends = effects[["speed_up", "low", "high"]].to_numpy(float)
    known = np.r_[ends[(ends > 0) & (ends < np.inf)], 1 / 2, 2]
    # Each side of 1 keeps room for its words.
    least, most = min(known.min(), known.max() ** -0.6), max(known.max(), known.min() ** -0.6)
    ax.set(xscale="log", xlim=(least / 1.3, most * 1.3))
    ax.axvspan(1 / MATTERS, MATTERS, color="0.9", lw=0)
    ax.axvline(1, color="0.3", lw=0.8)
    for line, (_, rows) in enumerate(pairs):
        for row in rows.itertuples():
            offset = 0.2 if row.settings == "tuned" else -0.2
            _draw_effect(ax, line + offset * untuned, row)
    ticks = _ticks(*ax.get_xlim())
    ax.set_xticks(ticks, [f"{about(max(x, 1 / x))}×" for x in ticks])
    at_one = ax.get_xaxis_transform()
    for words, side, shift in ("← slower with the idea", "right", -6), ("quicker →", "left", 6):
        ax.annotate(words, (1, 0), (shift, -32), at_one, "offset points", ha=side)
    ax.minorticks_off()
    ax.grid(False)
    labels = [
        f"{textwrap.fill(f'{PAPERS.get(paper, paper)}: {idea}', 34)}\nagainst {without}"
        for (paper, idea, without), _ in pairs
    ]
    ax.set_yticks(range(len(pairs)), labels, parse_math=False)
    ax.set_ylim(len(pairs) - 0.45, -0.55)
    if untuned:
        ax.plot([], [], "o", color=NO_GAIN, mfc="white", label="untuned")
    ax.plot([], [], "o", color=NO_GAIN, label="with equal tuning")
    if (effects.low[effects.settings == "tuned"] > MATTERS).any():
        ax.plot([], [], "o", color=GAIN, label="a gain")
    ax.fill([], [], color="0.9", label="too small to matter")
    legend_above(figure)
    return figure


def _ticks(least: float, most: float) -> list[float]:
    """Powers of a round factor, few enough to be read."""
    base = 2 if most / least < 40 else 4 if most / least < 1500 else 10
    return [x for x in float(base) ** np.arange(-9, 10) if least <= x <= most]


def _draw_effect(ax: Axes, y: float, row: Any) -> None:
    """A bar without an end runs to the picture's edge, and words stand for a missing ratio."""
    if not 0 < row.speed_up < np.inf:
        words = in_words(row.speed_up, row.low, row.high)
        ax.text(0.5, y, words, transform=ax.get_yaxis_transform(), ha="center", va="center", size=9)
        return
    tuned = row.settings == "tuned"
    colour = GAIN if tuned and row.low > MATTERS else NO_GAIN
    ax.plot(np.clip([row.low, row.high], *ax.get_xlim()), [y, y], color=colour, lw=1.8)
    ax.plot(row.speed_up, y, "o", ms=7, color=colour, mfc=colour if tuned else "white")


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
        others = {"Details": own[own.kind == "detail"], "Other methods": own[own.kind == "rival"]}
        counts = [f"{name}: {wording.counted(rows)}." for name, rows in others.items() if len(rows)]
        ax.text(0, y + 1.1, " ".join(counts), va="center", size=8, color="0.35")
        y += 3.3
    ax.axis("off")
    return figure
