"""What `fit` returns."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from pvlib_lite.fitting import display
from pvlib_lite.fitting.values import FitValues
from pvlib_lite.text import layout
from pvlib_lite.text.plausible import about_kelvin

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from pvlib_lite.datasheet import DatasheetModel


@dataclass(frozen=True, eq=False, repr=False)
class FitResult(FitValues):
    """A fitted diode model, with how far to trust it. `fit` returns it.

    For a curve that is per area, read A/cm² for A, W/cm² for W and Ω·cm² for Ω.

    Attributes
    ----------
    status : str
        "ok", "warning" or "poor fit".
    warnings : tuple of str
        The reasons for any status but "ok".
    parameters : dict
        `photocurrent` [A], `saturation_current` [A], `resistance_series` [Ω], `resistance_shunt`
        [Ω] and `nNsVth` [V]; and the ideality `n` of one cell, if the cell count and temperature
        are known. A second diode's names end in `_2`.
    stderr : dict
        Each parameter's standard error: 0 if it is fixed, infinite if the curve says nothing of it.
    intervals : dict
        Each parameter's 95% confidence interval, as (low, high).
    correlation : dict of dict
        The correlation between the errors of each pair of parameters.
    fixed : tuple of str
        The names of the parameters that were not fitted.
    rmse : float
        The root mean square of `residuals`. [A]
    weighted_rmse : float or None
        That of the residuals over `sigma`; in the dark or in weak light, of the relative residuals.
    residuals : numpy.ndarray
        Model minus measurement at each point of `curve`, as the objective counts it. [A]
    i_sc : float
        The model's short-circuit current. [A]
    v_oc : float
        Its open-circuit voltage. [V]
    i_mp : float
        Its current at maximum power. [A]
    v_mp : float
        Its voltage at maximum power. [V]
    p_mp : float
        Its maximum power. [W]
    fill_factor : float
        Its `p_mp` over `i_sc` times `v_oc`.
    measured_i_sc, measured_v_oc, measured_p_mp, measured_fill_factor : float or None
        The same from the points alone; None where they do not support a value. [A, V, W, unitless]
    curve : Curve
        The points that were fitted.
    points : int
        Their number.
    clipped : Curve or None
        The points left out because the instrument, and not the device, set their current.
    light : str
        "lit", "weakly lit" or "dark".
    dark : bool
        True if `light` is "dark".
    diodes : int
        1 or 2.
    objective : str
        "exact" or "implicit".

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> result = pv.fit(pv.load_curve("rtc_france"))
    >>> [round(end, 2) for end in result.intervals["n"]]
    [1.46, 1.5]
    >>> round(result.p_mp, 3), round(result.measured_p_mp, 3)
    (0.311, 0.311)
    """

    def plot(self) -> "Figure":
        """Draw the points and the model, with the residuals underneath.

        Returns
        -------
        matplotlib.figure.Figure

        Examples
        --------
        >>> import pvlib_lite as pv
        >>> pv.fit(pv.load_curve("rtc_france")).plot().axes[0].get_ylabel()
        'Current (A)'
        """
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
        irradiance : float
            The light in which the curve was measured. The fit must also know `temp_cell`. [W/m²]
        alpha_sc : float, optional
            The temperature coefficient of Isc, as a datasheet gives it. Without it, a value typical
            of silicon is assumed, with a warning. [A/K]
        beta_voc : float, optional
            That of Voc, likewise. [V/K]
        alpha_percent : float, optional
            In place of `alpha_sc`. [%/K]
        beta_percent : float, optional
            In place of `beta_voc`. [%/K]

        Returns
        -------
        DatasheetModel

        Examples
        --------
        >>> import pvlib_lite as pv
        >>> result = pv.fit(pv.load_curve("rtc_france"))  # measured at 33 °C
        >>> model = result.as_model(1000, alpha_percent=0.05, beta_percent=-0.35)
        >>> round(model.key_points(1000, 25)["v_oc"], 3)
        0.589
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
        warnings = [*about_kelvin("temp_cell", temp), *model.warnings]
        if self.status == "poor fit":
            warnings.insert(0, "The fit is poor, so its predictions are too.")
        return replace(model, warnings=tuple(warnings), _per_area=self.curve.per_area)

    def __repr__(self) -> str:
        return layout.as_text(*display.parts(self))

    def _repr_html_(self) -> str:
        return layout.as_html(*display.parts(self))
