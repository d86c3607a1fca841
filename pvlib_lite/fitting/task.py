"""One least-squares problem: weighted points in order of voltage, and limits on the parameters."""

import math
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pvlib_lite.curve import Array, Mask
from pvlib_lite.engine.kernels import SOLVED
from pvlib_lite.fitting import search
from pvlib_lite.fitting.circuit import RESIDUAL, SATURATION, SLOPE, evaluate, tabulate
from pvlib_lite.fitting.light import DARK, LIT, relative_sigma
from pvlib_lite.fitting.limits import EXPONENTS, SPREAD, UNKNOWN_OF, Limits, box

Indices = NDArray[np.intp]


class Solution(NamedTuple):
    task: "Task"
    best: search.Optimum
    single: search.Optimum  # the optimum with one diode
    lower: Array  # the bounds of the search
    upper: Array

    @property
    def freedom(self) -> int:
        """The number of points, less that of the unknowns that are free."""
        return len(self.task.voltage) - int(np.count_nonzero(self.lower < self.upper))


@dataclass
class Task:
    voltage: Array
    current: Array
    place: Indices  # each point's index among those that the caller gave
    sigma: Array | None  # the caller's
    limits: Limits  # the caller's
    thermal_voltage: float | None
    light: str
    diodes: int
    exact: bool
    deviation: Array | None = field(init=False)  # what each residual is divided by, if anything
    weight: Array | float = field(init=False)
    table: Array = field(init=False)

    def __post_init__(self) -> None:
        self.deviation = self.sigma
        if self.sigma is None and self.light != LIT:
            self.deviation = relative_sigma(self.voltage, self.current, self.light)
        self.weight = 1.0 if self.deviation is None else self.deviation.min() / self.deviation
        self.table = tabulate(self.voltage, self.current, self.weight)

    def only(self, keep: Mask) -> "Task":
        """The same problem on some of the points."""
        return replace(
            self,
            voltage=self.voltage[keep],
            current=self.current[keep],
            place=self.place[keep],
            sigma=None if self.sigma is None else self.sigma[keep],
        )

    def solve(self) -> Solution:
        limits = self.limits
        if self.light == DARK:
            limits = {"photocurrent": (0.0, 0.0)} | limits
        volts, thermal = float(self.voltage[-1]), self.thermal_voltage
        least, most = EXPONENTS[0] / volts, EXPONENTS[1] / volts
        # Two diodes are measured against one that is free, even if the first of the two is fixed.
        own = {
            name: (low, high)
            for name, (low, high) in limits.items()
            if self.diodes == 1 or low < high or UNKNOWN_OF[name] < SATURATION
        }
        lower, upper = box(own, 1, thermal, (least, most))
        best = single = search.one_diode(self.table, lower, upper, self.exact, quick=not limits)
        if self.diodes == 2:
            slope = single.x[SLOPE]
            slopes = slope / SPREAD, min(slope * SPREAD, max(most, slope))
            lower, upper = box(limits, 2, thermal, slopes)
            best = search.two_diodes(self.table, lower, upper, self.exact, single)
        return Solution(self, best, single, lower, upper)

    def model(self, x: Array) -> Array:
        """The solved current at each point, or infinity if the equation overflows."""
        if evaluate(x, self.table, True) == math.inf:
            return np.full(len(self.voltage), math.inf)
        return self.table[SOLVED, : len(self.voltage)].copy()

    def residuals(self, x: Array) -> Array:
        """Model minus measurement, as the objective counts it."""
        evaluate(x, self.table, self.exact)
        return self.table[RESIDUAL, : len(self.voltage)] / self.weight
