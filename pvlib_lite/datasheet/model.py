"""What `fit_datasheet` and a fit's `as_model` return."""

import math
from dataclasses import dataclass
from typing import Any
from warnings import warn

import numpy as np
from numpy.typing import ArrayLike

from pvlib_lite.datasheet import conditions
from pvlib_lite.datasheet.desoto import KEY_POINTS, WARMING, Diode, Reference
from pvlib_lite.datasheet.power import with_resistances
from pvlib_lite.text import layout
from pvlib_lite.text.plausible import about_kelvin

DESOTO_NAMES = "I_L_ref", "I_o_ref", "R_s", "R_sh_ref", "a_ref"  # of a Diode's fields
DATASHEET, FITTED_CURVE = "a datasheet", "a fitted curve"
THIN_FILM_FILL_FACTOR = 0.65  # hardly any crystalline module has less


@dataclass(frozen=True, eq=False, repr=False)
class DatasheetModel:
    """A single-diode model that predicts at any irradiance and temperature.

    `fit_datasheet` and `FitResult.as_model` return it.

    Attributes
    ----------
    parameters : dict
        At the datasheet's or the measurement's conditions: `photocurrent` [A],
        `saturation_current` [A], `resistance_series` [Ω], `resistance_shunt` [Ω], `nNsVth` [V],
        and the ideality `n` of one cell if the cell count is known.
    warnings : tuple of str
        What was assumed, looks like a slip, or could not be met. A doubtful prediction is warned
        of when it is made, with a `UserWarning`.
    beta_voc : float
        The model's own temperature coefficient of Voc. [V/K]
    gamma_pmp : float
        The model's own temperature coefficient of maximum power. [%/K]

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> model = pv.fit_datasheet(37.0, 8.38, 45.9, 8.96, 0.005582, -0.140454, 72)
    >>> round(model.beta_voc, 4), model.warnings
    (-0.1405, ())
    """

    parameters: dict[str, float]
    warnings: tuple[str, ...]
    _reference: Reference
    _rated: tuple[float, float]  # the W/m² and °C at which its coefficients are taken
    _source: str
    _per_area: bool = False
    _kappa: float | None = None  # Ω/K, for the equations of power.py; None for De Soto's

    @property
    def _diode(self) -> Diode:
        return Diode(*(self.parameters[name] for name in Diode._fields))

    @property
    def beta_voc(self) -> float:
        """The model's own temperature coefficient of Voc. [V/K]"""
        return self._reference.beta_voc(self._diode, *self._rated)

    @property
    def gamma_pmp(self) -> float:
        """The model's own temperature coefficient of maximum power. [%/K]"""
        light, temp = self._rated
        cool, warm = (self._solve(light, temp + rise)["p_mp"] for rise in (0, WARMING))
        return 100 * (warm / cool - 1) / WARMING

    def key_points(self, effective_irradiance: ArrayLike, temp_cell: ArrayLike) -> dict[str, Any]:
        """Short circuit, open circuit and the maximum power point at other conditions.

        Parameters
        ----------
        effective_irradiance : float, array or pandas Series
            The light that reaches the cells. [W/m²]
        temp_cell : float, array or pandas Series
            The cells' temperature. [°C]

        Returns
        -------
        dict
            `i_sc` [A], `v_oc` [V], `i_mp` [A], `v_mp` [V] and `p_mp` [W], each of the same kind as
            the conditions. A NaN among many conditions gives NaN in its place.

        Warns
        -----
        UserWarning
            Where predictions are known to be poor: below 400 W/m², above 150 °C, and for a hot or
            cold thin film without `gamma_pmp`.

        Examples
        --------
        >>> import pvlib_lite as pv
        >>> model = pv.fit_datasheet(37.0, 8.38, 45.9, 8.96, 0.005582, -0.140454, gamma_pmp=-0.41)
        >>> model.key_points(1000, [25, 45])["p_mp"].round()
        array([310., 284.])
        """
        light, temp = conditions.checked(effective_irradiance, temp_cell)
        pairs = np.broadcast(light, temp)
        rows = [self._solve(*map(float, pair)) for pair in pairs]
        self._warn(light, temp)
        columns = {
            name: np.reshape([row[name] for row in rows], pairs.shape) for name in KEY_POINTS
        }
        return {name: conditions.shaped_like(x, light, temp) for name, x in columns.items()}

    def to_desoto(self) -> dict[str, float]:
        """The model as pvlib's `fit_desoto` gives one.

        Returns
        -------
        dict
            The keywords of pvlib's `calcparams_desoto`, which also serve as `module_parameters`.

        Raises
        ------
        ValueError
            If the model was given `gamma_pmp`, since De Soto's equations then do not describe it.

        Examples
        --------
        >>> import pvlib_lite as pv
        >>> model = pv.fit_datasheet(37.0, 8.38, 45.9, 8.96, 0.005582, -0.140454)
        >>> list(model.to_desoto())[:5]
        ['I_L_ref', 'I_o_ref', 'R_s', 'R_sh_ref', 'a_ref']
        """
        if self._kappa is not None:
            raise ValueError(
                "a model that was given gamma_pmp does not follow De Soto's equations, so pvlib "
                "would predict otherwise with them: use to_pvlib(effective_irradiance, temp_cell), "
                "or leave out gamma_pmp"
            )
        return self._desoto()

    def to_pvlib(
        self, effective_irradiance: ArrayLike | None = None, temp_cell: ArrayLike | None = None
    ) -> dict[str, Any]:
        """The five parameters at other conditions, for `pvlib.pvsystem.singlediode`.

        Parameters
        ----------
        effective_irradiance : float, array or pandas Series, optional
            The light that reaches the cells; by default, that of `parameters`. [W/m²]
        temp_cell : float, array or pandas Series, optional
            The cells' temperature; by default, that of `parameters`. [°C]

        Returns
        -------
        dict
            `photocurrent` [A], `saturation_current` [A], `resistance_series` [Ω],
            `resistance_shunt` [Ω] and `nNsVth` [V], to pass as keywords.

        Warns
        -----
        UserWarning
            Where predictions are known to be poor: below 400 W/m², above 150 °C, and for a hot or
            cold thin film without `gamma_pmp`.

        Examples
        --------
        >>> import pvlib
        >>> import pvlib_lite as pv
        >>> model = pv.fit_datasheet(37.0, 8.38, 45.9, 8.96, 0.005582, -0.140454, gamma_pmp=-0.41)
        >>> round(pvlib.pvsystem.singlediode(**model.to_pvlib(1000, 45))["p_mp"])
        284
        """
        if effective_irradiance is None and temp_cell is None:
            return self._diode._asdict()
        from pvlib.pvsystem import calcparams_desoto  # slow to import

        light = self._reference.irrad_ref if effective_irradiance is None else effective_irradiance
        temp = self._reference.temp_ref if temp_cell is None else temp_cell
        light, temp = conditions.checked(light, temp)
        self._warn(light, temp)
        carried = Diode(*calcparams_desoto(light, temp, **self._desoto()))
        if self._kappa is None:
            return carried._asdict()
        carried = with_resistances(carried, self._diode, self._reference, self._kappa, light, temp)
        return {k: conditions.shaped_like(x, light, temp) for k, x in carried._asdict().items()}

    def _desoto(self) -> dict[str, float]:
        return dict(zip(DESOTO_NAMES, self._diode, strict=True)) | self._reference._asdict()

    def _solve(self, light: float, temp: float) -> dict[str, float]:
        if math.isnan(light) or math.isnan(temp):
            return dict.fromkeys(KEY_POINTS, math.nan)
        rated, reference = self._diode, self._reference
        try:
            diode = reference.carry(rated, light, temp)
            if self._kappa is not None:
                adjusted = with_resistances(diode, rated, reference, self._kappa, light, temp)
                diode = Diode(*map(float, adjusted))
            return diode.key_points()
        except (ArithmeticError, RuntimeError, ValueError):
            where = f"{light:g} W/m² and {temp:g} °C"
            raise ValueError(f"the model cannot be solved at {where}") from None

    def _warn(self, light: Any, temp: Any) -> None:
        """Tell the caller of a public method what to doubt at these conditions."""
        lacks_gamma = self._source == DATASHEET and self._kappa is None
        advice = "Giving gamma_pmp usually helps." if lacks_gamma else ""
        sentences = conditions.about_weak_light(light, self._reference.irrad_ref, advice)
        too_hot = about_kelvin("The temperature of a prediction", np.nanmax(np.append(temp, 0)))
        if too_hot:
            sentences += too_hot
        elif lacks_gamma and (doubts := conditions.about_thin_film(temp, self._rated[1])):
            rated = self._diode.key_points()
            if rated["p_mp"] < THIN_FILM_FILL_FACTOR * rated["i_sc"] * rated["v_oc"]:
                sentences += doubts
        for sentence in sentences:
            warn(sentence, stacklevel=3)

    def _parts(self) -> tuple[str, list[str], list[layout.Rows], tuple[str, ...]]:
        alpha, gap, _, light, temp = self._reference
        title = f"One diode from {self._source}, at {light:g} W/m² and {temp:g} °C"
        amps = layout.unit_of("current", self._per_area)
        facts = [
            f"alpha_sc {alpha * self._rated[0] / light:.4g} {amps}/K, "
            f"beta_voc {self.beta_voc:.4g} V/K, gamma_pmp {self.gamma_pmp:.3g} %/K"
        ]
        if self._kappa is not None:
            facts.append(f"PVsyst's shunt law, band gap {gap:.4g} eV, kappa {self._kappa:.4g} Ω/K")
        values = self.parameters.items()
        rows = [(name, f"{x:.6g}", layout.unit_of(name, self._per_area)) for name, x in values]
        return title, facts, [[("parameter", "value", "unit"), *rows]], self.warnings

    def __repr__(self) -> str:
        return layout.as_text(*self._parts())

    def _repr_html_(self) -> str:
        return layout.as_html(*self._parts())
