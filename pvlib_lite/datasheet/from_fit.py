"""The datasheet's kind of model, from one fitted curve and the conditions of its measurement."""

from itertools import pairwise

from pvlib_lite.datasheet.conditions import WEAK_LIGHT
from pvlib_lite.datasheet.desoto import SILICON_GAP_CHANGE, Diode, Reference, root
from pvlib_lite.datasheet.model import FITTED_CURVE, DatasheetModel
from pvlib_lite.datasheet.sheet import finite
from pvlib_lite.datasheet.slips import ALPHA, BETA, Coefficient

STANDARD = 1000.0, 25.0  # W/m² and °C, at which a datasheet gives its coefficients
GAPS = [n / 4 for n in range(41)]  # eV
Given = tuple[float | None, float | None]  # a coefficient in A/K or V/K, or else in %/K


def from_fit(
    parameters: dict[str, float], irradiance: float, temp_cell: float, alpha: Given, beta: Given
) -> DatasheetModel:
    """The model that is the fit at these conditions, and has these coefficients at standard ones.

    A fit's ideality is seldom the one with which the true band gap gives the true beta_voc. So the
    band gap is chosen to give it, and is no property of the material.
    """
    if not 0 < (irradiance := finite(irradiance, "irradiance")) < 1e7:
        raise ValueError(f"irradiance must be above 0 W/m², not {irradiance:g}")
    diode = Diode(*(parameters[name] for name in Diode._fields))
    light, rise = irradiance / STANDARD[0], temp_cell - STANDARD[1]
    warnings: list[str] = []
    if irradiance < WEAK_LIGHT:
        warnings.append(f"A curve at {irradiance:g} W/m² predicts full sun only roughly.")
    alpha_sc, alpha_share = _checked(ALPHA, alpha, warnings)
    beta_voc, beta_share = _checked(BETA, beta, warnings)
    # Isc at standard conditions, and Voc nearly enough to judge its coefficient by.
    i_sc = diode.photocurrent / light / max(1 + alpha_share * rise, 0.1)
    v_oc = diode.v_oc() / max(1 + BETA.typical / 100 * rise, 0.1)
    alpha_sc += alpha_share * i_sc
    warnings += ALPHA.remarks(alpha_sc, i_sc) + BETA.remarks(beta_voc + beta_share * v_oc, v_oc)

    def reference(gap: float) -> Reference:
        return Reference(alpha_sc * light, gap, SILICON_GAP_CHANGE, irradiance, temp_cell)

    def surplus(gap: float) -> float:
        wanted = beta_voc + beta_share * reference(gap).carry(diode, *STANDARD).v_oc()
        return reference(gap).beta_voc(diode, *STANDARD) - wanted

    try:
        ends = next(pair for pair in pairwise(GAPS) if surplus(pair[1]) < 0)
        chosen = reference(root(surplus, *ends))
    except (StopIteration, ValueError, ArithmeticError):
        raise ValueError("no band gap gives this fit that beta_voc, at that temperature") from None
    return DatasheetModel(dict(parameters), tuple(warnings), chosen, STANDARD, FITTED_CURVE)


def _checked(coefficient: Coefficient, given: Given, warnings: list[str]) -> tuple[float, float]:
    """The coefficient as an amount and as a share for each kelvin, of which one is 0."""
    amount, percent = given
    name = coefficient.name
    if amount is not None:
        if percent is not None:
            raise ValueError(f"give {name} in {coefficient.unit}/K or in %/K, not both")
        return finite(amount, name), 0.0
    if percent is None:
        warnings.append(
            f"{name} was not given, so a change of temperature is a guess: "
            f"{coefficient.typical}%/K is assumed, as is typical of silicon."
        )
        percent = coefficient.typical
    return 0.0, finite(percent, name) / 100
