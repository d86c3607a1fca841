"""What a fit's search and its parameters should warn of, in plain sentences."""

import math

from scipy.special import fdtrc

from pvlib_lite.fitting import search
from pvlib_lite.fitting.circuit import SATURATION
from pvlib_lite.fitting.light import WEAK
from pvlib_lite.fitting.task import Solution
from pvlib_lite.fitting.uncertainty import Estimate
from pvlib_lite.text.notation import listed
from pvlib_lite.text.plausible import ideality_range

SHARPEST_KNEE = 120  # Voc / nNsVth. The best cells have 45, and more only in deep cold
MEANINGS = {
    ("resistance_shunt", math.inf): "the curve shows no leakage",
    ("resistance_series", 0.0): "the curve shows no series resistance",
    ("saturation_current", 0.0): "the curve shows no diode",
    ("saturation_current_2", 0.0): "the curve shows no second diode",
}


def about_search(solution: Solution, v_mp: float) -> list[str]:
    task, sentences = solution.task, []
    if task.light == WEAK:
        sentences.append(
            "The curve is weakly lit: it generates under 1% of its largest forward current. If "
            "that is stray light or the meter's offset, set dark=True."
        )
    if task.diodes == 2 and not _second_diode_helps(solution):
        sentences.append("A second diode is not justified: one fits as well, within the noise.")
    if v_mp > task.voltage[-1] or 0 < v_mp < task.voltage[0]:
        sentences.append("The maximum power point is extrapolated: the sweep does not reach it.")
    if not solution.best.converged:
        sentences.append("The search was still creeping along a flat valley when it stopped.")
    return sentences


def _second_diode_helps(solution: Solution) -> bool:
    """The F test at the 5% level, on the two sums of squares."""
    single, freedom = solution.single.cost, solution.freedom
    double = solution.best.cost + search.ROUNDING * search.signal(solution.task.table)
    extra = max(int((solution.lower < solution.upper)[SATURATION:].sum()) - 2, 0)
    if double >= single or extra == 0:
        return double < single
    return fdtrc(extra, freedom, (single / double - 1) * freedom / extra) < 0.05


def about_parameters(estimates: dict[str, Estimate], v_oc: float, cells: int | None) -> list[str]:
    sentences, loose = [], []
    for name, estimate in estimates.items():
        value = estimate.value
        if name.startswith("nNsVth") and "n" in estimates:
            continue
        saturation = estimates["saturation_current_2" if "2" in name else "saturation_current"]
        if name.startswith("n") and not saturation.value:
            continue  # a diode that is off has no ideality to speak of
        if estimate.on_bound:
            meaning = MEANINGS.get((name, value), "the best fit may lie beyond it")
            sentences.append(f"{name} is on its bound of {value:.6g}: {meaning}.")
        elif not estimate.determined:
            loose.append(name)
    if loose:
        subject = f"{listed(loose)} are" if len(loose) > 1 else f"{loose[0]} is"
        sentences.append(f"{subject} not determined by this curve: see the 95% intervals.")
    if "nNsVth_2" not in estimates and v_oc > SHARPEST_KNEE * estimates["nNsVth"].value:
        sentences.append(
            "The knee is sharper than a solar cell's: check that voltage and current are not "
            "exchanged."
        )
    n = estimates.get("n")
    if n and cells and "n_2" not in estimates and not n.fixed:
        least, most = ideality_range(v_oc / cells)
        if n.interval[1] < least or n.interval[0] > most:
            sentences.append(
                f"n = {n.value:.3g} is implausible for one cell: check the cell count."
            )
    return sentences
