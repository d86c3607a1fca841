"""The paper's pictures of its curves and fits."""

from collections.abc import Mapping

from pv_papers.impa.paper import BENCHMARKS, BY_SUN, BY_WARMTH, TWO, Results, in_prose
from pvlib_lite.problem import Problem
from pvlib_lite.report import Study, plots

DATASHEETS = {  # by the figure's number
    18: ("The ST40 at 25 °C", BY_SUN["st40"]),
    19: ("The SM55 at 25 °C", BY_SUN["sm55"]),
    20: ("The ST40 at 1000 W/m²", BY_WARMTH["st40"]),
    21: ("The SM55 at 1000 W/m²", BY_WARMTH["sm55"]),
}


def data(study: Study, problems: Mapping[str, Problem]) -> None:
    groups = {case: {"": problems[case].curve} for case in BENCHMARKS if case != TWO}
    study.figure("data", "The four measured curves.", plots.curves(groups))


def fit(study: Study, number: int, results: Results, case: str) -> None:
    caption = f"IMPA's best fit on {in_prose([case])}, with its residuals underneath."
    study.figure(number, caption, plots.fits({case: results["impa", case]}))


def datasheet(study: Study, number: int, results: Results) -> None:
    what, group = DATASHEETS[number]
    cases = {label: results["impa", name] for label, name in group.items()}
    caption = f"{what}: the points, IMPA's best fits and their residuals."
    figure = plots.fits(cases, ["current"])
    figure.axes[0].set_title(what)
    study.figure(number, caption, figure)
