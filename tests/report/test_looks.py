"""Each method has a colour and a label of its own."""

from itertools import combinations

import numpy as np
from matplotlib.colors import to_rgb

import pvlib_lite as pv
from pvlib_lite.literature.published import PAPERS
from pvlib_lite.optimizers.baselines import LABELS
from pvlib_lite.report import plots
from pvlib_lite.report.looks import styles
from pvlib_lite.runs import Trial

RTC = pv.benchmark("rtc_france")


def rgb(method):
    return np.array(to_rgb(plots.style(method)["color"]))


def test_built_in_colours_differ_and_none_is_pale():
    assert len({tuple(rgb(key)) for key in LABELS}) == len(LABELS)
    assert all(plots.style(key) == plots.style(label) for key, label in LABELS.items())
    assert max(rgb(key) @ [0.2126, 0.7152, 0.0722] for key in LABELS) < 0.6
    assert min(np.linalg.norm(rgb(a) - rgb(b)) for a, b in combinations(PAPERS, 2)) > 0.45


def test_no_colour_comes_twice_and_a_built_in_keeps_its_own():
    trials = {f"mine {k}": Trial(RTC, print) for k in range(30)}
    trials |= {key: Trial(RTC, key) for key in LABELS} | {"again": Trial(RTC, "de")}
    looks = styles(trials)
    assert len({to_rgb(look["color"]) for look in looks.values()}) == len(trials)
    assert all(looks[key] == plots.style(key) for key in LABELS)


def test_two_variants_get_two_colours_and_two_entries_in_the_legend():
    variants = [pv.repeat(RTC, "de", 2, 0, 500, size=size) for size in (10, 20)]
    figure = plots.convergence({"a": variants, "b": variants})
    (legend,) = figure.legends
    assert [text.get_text() for text in legend.texts][:2] == ["DE (size=10)", "DE (size=20)"]
    first, second = ([line.get_color() for line in ax.lines[:2]] for ax in figure.axes)
    assert first == second and len(set(first)) == 2
