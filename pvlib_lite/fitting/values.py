"""The numbers that a fit holds, and those that follow from them. `FitResult` adds the display."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from numpy.typing import ArrayLike

from pvlib_lite.curve import Array, Curve
from pvlib_lite.fitting.light import DARK
from pvlib_lite.fitting.limits import RECIPROCALS, UNKNOWN_OF
from pvlib_lite.fitting.measured import Measured, measure
from pvlib_lite.model import current, thermal_voltage

KEY_POINTS = "v_oc", "i_sc", "v_mp", "i_mp", "p_mp", "fill_factor"


@dataclass(frozen=True, eq=False, repr=False)
class FitValues:
    """A fit's fields, each of which `FitResult` describes."""

    curve: Curve
    diodes: int
    objective: str
    light: str
    status: str
    warnings: tuple[str, ...]
    rmse: float
    weighted_rmse: float | None
    residuals: Array
    parameters: dict[str, float]
    stderr: dict[str, float]
    intervals: dict[str, tuple[float, float]]
    fixed: tuple[str, ...]
    i_sc: float
    v_oc: float
    i_mp: float
    v_mp: float
    clipped: Curve | None
    _sweep: tuple[Array, Array]  # what is measured: the points outside the window too
    _covariance: Array  # of the search's unknowns

    @property
    def dark(self) -> bool:
        """True if the curve was fitted as a dark one."""
        return self.light == DARK

    @property
    def points(self) -> int:
        """The number of points that were fitted."""
        return len(self.curve)

    @property
    def p_mp(self) -> float:
        """The model's maximum power. [W]"""
        return self.i_mp * self.v_mp

    @property
    def fill_factor(self) -> float:
        """The model's fill factor, which is 0 in the dark."""
        return self.p_mp / (self.i_sc * self.v_oc) if self.p_mp > 0 else 0.0

    @cached_property
    def _measured(self) -> Measured:
        return measure(*self._sweep, lit=not self.dark)

    @property
    def measured_v_oc(self) -> float | None:
        """Voc from the points alone, or None if they do not support one. [V]"""
        return self._measured.v_oc

    @property
    def measured_i_sc(self) -> float | None:
        """Isc from the points alone, or None. [A]"""
        return self._measured.i_sc

    @property
    def measured_p_mp(self) -> float | None:
        """The maximum power from the points alone, or None. [W]"""
        return self._measured.p_mp

    @property
    def measured_fill_factor(self) -> float | None:
        """The fill factor from the points alone, or None."""
        return self._measured.fill_factor

    @property
    def correlation(self) -> dict[str, dict[str, float]]:
        """correlation[a][b], which is 0 where either is fixed or wholly undetermined."""

        def between(j: int, k: int) -> float:
            scale = math.sqrt(self._covariance[j, j]) * math.sqrt(self._covariance[k, k])
            if j == k:
                return 1.0
            if not 0 < scale < math.inf:
                return 0.0
            sign = 1 if (j in RECIPROCALS) == (k in RECIPROCALS) else -1
            return min(max(sign * float(self._covariance[j, k]) / scale, -1.0), 1.0)

        names = self.parameters
        return {a: {b: between(UNKNOWN_OF[a], UNKNOWN_OF[b]) for b in names} for a in names}

    def current(self, voltage: ArrayLike) -> Array:
        """The model's current, solved from the diode equation.

        Parameters
        ----------
        voltage : float or array
            At the terminals. [V]

        Returns
        -------
        numpy.ndarray
            The current at each voltage. [A]

        Examples
        --------
        >>> import pvlib_lite as pv
        >>> pv.fit(pv.load_curve("rtc_france")).current([0.0, 0.5]).round(2)
        array([0.76, 0.56])
        """
        # Only the product n Ns kT/q matters, so call the device one cell at 25 °C.
        idealities = {
            name.replace("nNsVth", "n"): value / thermal_voltage(1, 25.0)
            for name, value in self.parameters.items()
            if name.startswith("nNsVth")
        }
        return current(voltage, self.parameters | idealities, 1, 25.0)

    def to_pvlib(self) -> dict[str, float]:
        """The five parameters of one diode, for `pvlib.pvsystem.singlediode`.

        Returns
        -------
        dict
            `parameters` without `n`, to pass as keywords.

        Examples
        --------
        >>> import pvlib
        >>> import pvlib_lite as pv
        >>> result = pv.fit(pv.load_curve("rtc_france"))
        >>> print(f"{pvlib.pvsystem.singlediode(**result.to_pvlib())['p_mp']:.3f} W")
        0.311 W
        """
        if self.diodes == 2:
            raise ValueError("pvlib's singlediode has no second diode: fit with diodes=1")
        return {name: value for name, value in self.parameters.items() if name != "n"}

    def to_dict(self) -> dict[str, Any]:
        """The result as one row of a table.

        Returns
        -------
        dict
            Plain Python values, under the names of the `fit` command's JSON.

        Examples
        --------
        >>> import pvlib_lite as pv
        >>> row = pv.fit(pv.load_curve("rtc_france")).to_dict()
        >>> row["status"], row["points"]
        ('ok', 26)
        """
        facts = "status", "points", "rmse", "objective", "diodes", "dark", *KEY_POINTS
        return {
            **{name: getattr(self, name) for name in facts},
            **self._measured.as_columns(),
            "clipped_points": len(self.clipped or ()),
            **self.parameters,
            **{f"{name}_stderr": error for name, error in self.stderr.items()},
            "assumed": list(self.curve.assumed),
            "warnings": list(self.warnings),
        }
