"""Sentences whose words the results choose."""

from pv_papers.pdde.claims import printed_numbers
from pv_papers.pdde.experiments import BySize
from pv_papers.pdde.paper import CURVES, Results
from pvlib_lite.report import listed, number
from pvlib_lite.report.answers import Answer, on_numbers, on_settings
from pvlib_lite.report.readings import Grid
from pvlib_lite.report.statistics import successes


def always_solves(by_size: BySize, method: str) -> list[int]:
    """The sizes with which a method solves both modules in every run."""
    sizes = sorted({size for _, _, size in by_size})
    both = {size: [by_size[module, method, size] for module in CURVES] for size in sizes}
    return [size for size in sizes if all(successes(runs) == len(runs) for runs in both[size])]


def on_sizes(by_size: BySize) -> str:
    plain, shrinking = (listed(always_solves(by_size, method)) for method in ("DE", "PDDE"))
    return (
        f"The sizes that solve both modules in every run: for textbook DE, {plain}; "
        f"as PDDE's first size, {shrinking}."
    )


def numbers(results: Results) -> Answer:
    solved = sum(successes(results[module, "PDDE"]) for module in CURVES)
    tried = sum(len(results[module, "PDDE"]) for module in CURVES)
    detail = f"PDDE finds the best possible fit of two modules in {solved} of {tried} runs."
    return on_numbers(printed_numbers(results), detail)


def settings(grid: Grid) -> Answer:
    right = grid.left_after(0)  # the settings that give PDDE's own numbers
    scales = right.F[right["Eq. 7"] == "as printed"]
    span = f"{number(scales.min())} to {number(scales.max())}"
    lead = (
        "The paper omits a setting that matters: with its shrinking formula as printed, the scale "
        f"factor F must be {span}."
    )
    detail = "F sizes DE's steps."
    brief = f"The size of its steps (scale factor {span}, if its formula has no misprint)"
    return on_settings(grid, brief, lead, detail)
