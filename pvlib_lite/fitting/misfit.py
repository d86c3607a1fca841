"""How far the model misses the curve, whether that matters, and what is likely to cause it."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.fitting.circuit import PHOTOCURRENT
from pvlib_lite.fitting.light import DARK, LIT, clearly_lit, least_current
from pvlib_lite.fitting.search import Optimum
from pvlib_lite.fitting.shape import Feature, feature
from pvlib_lite.fitting.task import Task


class Grades(NamedTuple):
    """Sizes of a misfit, as root-mean-square shares of `of`."""

    pattern: float  # a pattern in the residuals is worth a warning
    poor: float  # it means that the model does not describe the curve
    scatter: float  # and so do residuals of any kind
    of: str


IN_LIGHT = Grades(0.01, 0.03, 0.1, "Isc")
RELATIVE = Grades(0.1, 0.3, 0.5, "the current")  # for curves that span many decades


class Verdict(NamedTuple):
    sentence: str
    poor: bool


class Misfit:
    """A model's exact residuals, as shares of Isc or of |I| where that is more."""

    def __init__(self, task: Task, x: Array) -> None:
        self.task, self.grades = task, IN_LIGHT if task.light == LIT else RELATIVE
        self.floor = least_current(task.voltage, task.current, task.light)
        scale = np.maximum(np.abs(task.current), self.floor)
        self.residuals = (task.model(x) - task.current) / scale
        # A point that the caller has all but left out, by a large sigma, does not count against it.
        if task.sigma is not None and task.light == LIT:
            self.residuals *= np.minimum(10 * task.weight / np.median(task.weight), 1)
        self.size = rms(self.residuals)

    def matters(self) -> bool:
        return self.size >= self.grades.pattern and (
            self.size > self.grades.scatter
            or self.has_pattern()
            or self.sweeps_disagree()
            or self.stray_point() is not None
        )

    def has_pattern(self) -> bool:
        if self._is_smooth(self.residuals):
            return True
        # A step among few points is not smooth. But noise this large would make the current rise.
        rise = np.diff(self.task.current).max() / self.floor
        return self.task.light == LIT and self.size > 2 * max(IN_LIGHT.pattern, rise)

    def sweeps_disagree(self) -> bool:
        """True if the residuals are smooth in the order of measurement, but not of voltage."""
        in_time = self.residuals[self.task.place.argsort()]
        return self._is_smooth(in_time) and _shared(in_time) > 2 * _shared(self.residuals)

    def stray_point(self) -> int | None:
        """The point that holds over two thirds of the sum of squares, if there is one."""
        squares = self.residuals**2
        worst = int(squares.argmax())
        return worst if len(squares) >= 15 and squares[worst] > 2 / 3 * squares.sum() else None

    def _is_smooth(self, residuals: Array) -> bool:
        chance = min(3 / math.sqrt(len(residuals)), 0.35) * rms(residuals) ** 2
        return _shared(residuals) > max(self.grades.pattern**2, chance)


def judge(task: Task, best: Optimum, clipped: bool, strays: list[int]) -> Verdict | None:
    """What to say of a fit, or None if its residuals are small or only modest noise.

    `clipped` is True if clipped points were fitted, and `strays` are readings out of line.
    """
    held_dark = task.light == DARK and best.x[PHOTOCURRENT] == 0
    if held_dark and clearly_lit(task.voltage, task.current):
        return Verdict(
            "No dark model fits: the curve generates current, but dark=True holds the "
            "photocurrent at 0. Fit it without that.",
            True,
        )
    if plainly_small(task, best):
        return None  # as for most curves, which are spared the rest
    miss = Misfit(task, best.x)
    if not miss.matters():
        return None
    worst = np.abs(miss.residuals).argmax()
    form = "form a pattern that reaches" if miss.has_pattern() else "reach"
    amount = (
        f"the residuals ({miss.size:.1%} of {miss.grades.of}, RMS) {form} "
        f"{abs(miss.residuals[worst]):.1%} near {task.voltage[worst]:.3g} V"
    )
    if not task.exact and _fits(replace(task, exact=True)):
        remedy = "The exact objective suits this curve better: with the implicit one,"
        return Verdict(f"{remedy} {amount}.", False)
    if _two_diodes_fit(task):
        return Verdict(f"One diode is not enough, but two fit: {amount}.", False)
    sentence, depth = _cause(miss, clipped, strays)
    poor = miss.size >= miss.grades.poor or depth >= 2 * miss.grades.poor
    within = " within the given bounds and fixed values" if task.limits else ""
    opening = "No diode model fits" if poor else "The model is only approximate"
    return Verdict(f"{opening}{within}: {amount}. {sentence}", poor)


def plainly_small(task: Task, best: Optimum) -> bool:
    """True if the search's own sum of squares shows that the misfit cannot matter."""
    slight = len(task.voltage) * (IN_LIGHT.pattern * task.current[0]) ** 2
    in_amperes = task.deviation is None and task.exact
    return bool(in_amperes and task.current[0] > 0 and best.cost < slight)


def _cause(miss: Misfit, clipped: bool, strays: list[int]) -> Feature:
    """The first cause for which there is evidence."""
    task = miss.task
    if clipped:
        return Feature("The clipped points pull the model away.", math.inf)
    if task.limits and _fits(replace(task, limits={})):
        return Feature("Without them the model fits.")
    if (stray := miss.stray_point()) is not None:
        return Feature(f"Most of that is one stray point, at {task.voltage[stray]:.4g} V.")
    if strays and _fits_without(task, strays):
        return Feature("Without the readings that are out of line, the model fits.")
    if miss.sweeps_disagree():
        return Feature(
            "The sweeps disagree with each other, as with hysteresis or drift: fit them apart."
        )
    noise = np.median(np.abs(np.diff(miss.residuals, 2))) / 1.65  # its deviation, if it is normal
    if found := feature(task.voltage, task.current, miss.floor, 2 * miss.grades.pattern, noise):
        return found
    if not miss.has_pattern():
        return Feature("The points scatter, and form no pattern.")
    if (end := _end_of_part_that_fits(task, miss.floor)) is not None:
        return Feature(
            f"The points up to {end:.4g} V fit alone, so the device "
            "departs from the model in forward bias. A voltage window leaves the rest out."
        )
    return Feature(
        "The curve is smooth, but bends otherwise than the model. A resistance or a photocurrent "
        "that varies with voltage can do that."
    )


def _fits(task: Task) -> bool:
    return not Misfit(task, task.solve().best.x).matters()


def _fits_without(task: Task, strays: list[int]) -> bool:
    keep = np.ones(len(task.voltage), bool)
    keep[strays] = False
    return _fits(task.only(keep))


def _end_of_part_that_fits(task: Task, i_sc: float) -> float | None:
    """The last voltage before the forward current grows, if the model fits the points up to it."""
    keep = task.current >= -0.1 * i_sc
    if task.light != LIT or not 10 < keep.sum() < len(keep):
        return None
    part = task.only(keep)
    end = float(part.voltage[-1])
    has_knee = end > 0 and part.current[-1] < part.current[0] / 2 and part.current[0] > 0
    return end if has_knee and _fits(part) else None


def _two_diodes_fit(task: Task) -> bool:
    if task.diodes == 2 or len(task.voltage) <= 10:
        return False
    two = replace(task, diodes=2, exact=True).solve()
    return two.best.cost < two.single.cost / 2 and not Misfit(two.task, two.best.x).matters()


def _shared(residuals: Array) -> float:
    """The mean product of neighbours, in which noise cancels and a pattern does not."""
    return float((residuals[1:] * residuals[:-1]).sum()) / len(residuals)


def rms(residuals: Array) -> float:
    return math.sqrt((residuals * residuals).sum() / len(residuals))
