"""What `fit` returns."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from numpy.typing import ArrayLike

from pvlib_lite.curve import Array, Curve
from pvlib_lite.fitting import display
from pvlib_lite.fitting.light import DARK
from pvlib_lite.fitting.limits import RECIPROCALS, UNKNOWN_OF
from pvlib_lite.fitting.measured import Measured, measure
from pvlib_lite.model import current, thermal_voltage
from pvlib_lite.text import layout

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pvlib_lite.datasheet import DatasheetModel

KEY_POINTS = "v_oc", "i_sc", "v_mp", "i_mp", "p_mp", "fill_factor"


@dataclass(frozen=True, eq=False, repr=False)
class FitResult:
    """A fitted diode model, in V, A and Ω, or in A/cm² and Ω·cm² if the curve is per area."""

    curve: Curve  # the points that were fitted
    diodes: int
    objective: str
    light: str  # "lit", "weakly lit" or "dark"
    status: str  # "ok", "warning" or "poor fit"
    warnings: tuple[str, ...]
    rmse: float  # of the residuals, unweighted
    weighted_rmse: float | None  # of residuals / sigma; in the dark, of the relative residuals
    residuals: Array  # model minus measurement at each point, as the objective counts it
    parameters: dict[str, float]
    stderr: dict[str, float]  # 0 if fixed, infinite if the curve says nothing
    intervals: dict[str, tuple[float, float]]  # 95%
    fixed: tuple[str, ...]
    i_sc: float
    v_oc: float
    i_mp: float
    v_mp: float
    clipped: Curve | None  # the points that were left out as clipped
    _sweep: tuple[Array, Array]  # what is measured: the points outside the window too
    _covariance: Array  # of the search's unknowns

    @property
    def dark(self) -> bool:
        return self.light == DARK

    @property
    def points(self) -> int:
        return len(self.curve)

    @property
    def p_mp(self) -> float:
        return self.i_mp * self.v_mp

    @property
    def fill_factor(self) -> float:
        return self.p_mp / (self.i_sc * self.v_oc) if self.p_mp > 0 else 0.0

    @cached_property
    def _measured(self) -> Measured:
        return measure(*self._sweep)

    @property
    def measured_v_oc(self) -> float | None:
        """Voc from the points alone. Like the next three, it is None if the sweep stops short."""
        return self._measured.v_oc

    @property
    def measured_i_sc(self) -> float | None:
        """Isc from the points alone."""
        return self._measured.i_sc

    @property
    def measured_p_mp(self) -> float | None:
        """The maximum power from the points alone."""
        return self._measured.p_mp

    @property
    def measured_fill_factor(self) -> float | None:
        """The fill factor from the points alone."""
        return self._measured.fill_factor

    @property
    def correlation(self) -> dict[str, dict[str, float]]:
        """correlation[a][b], which is 0 where either is fixed or wholly undetermined."""

        def between(j: int, k: int) -> float:
            scale = math.sqrt(self._covariance[j, j]) * math.sqrt(self._covariance[k, k])
            if j == k or not 0 < scale < math.inf:
                return float(j == k)
            sign = 1 if (j in RECIPROCALS) == (k in RECIPROCALS) else -1
            return min(max(sign * float(self._covariance[j, k]) / scale, -1.0), 1.0)

        names = self.parameters
        return {a: {b: between(UNKNOWN_OF[a], UNKNOWN_OF[b]) for b in names} for a in names}

    def current(self, voltage: ArrayLike) -> Array:
        """The model's solved current at each voltage in V."""
        # Only the product n Ns kT/q matters, so call the device one cell at 25 °C.
        idealities = {
            name.replace("nNsVth", "n"): value / thermal_voltage(1, 25.0)
            for name, value in self.parameters.items()
            if name.startswith("nNsVth")
        }
        return current(voltage, self.parameters | idealities, 1, 25.0)

    def to_pvlib(self) -> dict[str, float]:
        """The arguments of `pvlib.pvsystem.singlediode`, to pass as keywords."""
        if self.diodes == 2:
            raise ValueError("pvlib's singlediode has no second diode: fit with diodes=1")
        return {name: value for name, value in self.parameters.items() if name != "n"}

    def to_dict(self) -> dict[str, Any]:
        """One flat row of plain Python values."""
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

    def plot(self) -> "Figure":
        """The points and the model, with the residuals underneath."""
        return display.figure(self)

    def as_model(
        self,
        irradiance: float,
        alpha_sc: float | None = None,
        beta_voc: float | None = None,
        *,
        alpha_percent: float | None = None,
        beta_percent: float | None = None,
    ) -> "DatasheetModel":
        """The fit as a model like `fit_datasheet`'s, for other irradiances and temperatures.

        Parameters
        ----------
        irradiance
            The light in which the curve was measured, in W/m². The fit must know `temp_cell`.
        alpha_sc, beta_voc
            The temperature coefficients of Isc in A/K and of Voc in V/K, as a datasheet gives
            them. For one that is not given, a value typical of silicon is assumed, with a warning.
        alpha_percent, beta_percent
            The same in %/K, in their place.
        """
        from pvlib_lite.datasheet.from_fit import from_fit  # SciPy's root finder is slow to import

        if self.diodes == 2:
            raise ValueError("De Soto's equations have no second diode: fit with diodes=1")
        if not (self.parameters["photocurrent"] and self.parameters["saturation_current"]):
            raise ValueError("only a lit diode's curve can be carried to other conditions")
        if (temp := self.curve.temp_cell) is None:
            raise ValueError("other conditions need the cell's temperature: set temp_cell=")
        alpha, beta = (alpha_sc, alpha_percent), (beta_voc, beta_percent)
        model = from_fit(self.parameters, irradiance, float(temp), alpha, beta)
        poor = ("The fit is poor, so its predictions are too.",) * (self.status == "poor fit")
        return replace(model, warnings=poor + model.warnings, _per_area=self.curve.per_area)

    def __repr__(self) -> str:
        return layout.as_text(*display.parts(self))

    def _repr_html_(self) -> str:
        return layout.as_html(*display.parts(self))
