"""`fit_datasheet`: check the numbers, choose a model that meets them, and say what it misses."""

from dataclasses import replace

from pvlib_lite.curve import ZERO_CELSIUS, whole_number
from pvlib_lite.datasheet import family, power
from pvlib_lite.datasheet.desoto import K_OVER_Q, SILICON_GAP, SILICON_GAP_CHANGE, Diode
from pvlib_lite.datasheet.model import DATASHEET, DatasheetModel
from pvlib_lite.datasheet.sheet import Datasheet, finite
from pvlib_lite.datasheet.slips import ALPHA, BETA, about_cells, about_gamma
from pvlib_lite.text.plausible import about_kelvin, ideality_range


def fit_datasheet(
    v_mp: float,
    i_mp: float,
    v_oc: float,
    i_sc: float,
    alpha_sc: float | None = None,
    beta_voc: float | None = None,
    cells_in_series: int | None = None,
    *,
    gamma_pmp: float | None = None,
    EgRef: float = SILICON_GAP,
    dEgdT: float = SILICON_GAP_CHANGE,
    temp_ref: float = 25.0,
    irrad_ref: float = 1000.0,
) -> DatasheetModel:
    """The single-diode model of a datasheet, with no starting guess.

    The model passes through the three points with its maximum power at `v_mp`, and no parameter is
    negative. It meets the temperature coefficients as nearly as that allows. The arguments are
    those of pvlib's `fit_desoto`, and `gamma_pmp`.

    Parameters
    ----------
    v_mp : float
        The voltage at maximum power. [V]
    i_mp : float
        The current at maximum power. [A]
    v_oc : float
        The open-circuit voltage. [V]
    i_sc : float
        The short-circuit current. [A]
    alpha_sc : float, optional
        The temperature coefficient of `i_sc`. Without it, 0.05%/K is assumed with a warning. [A/K]
    beta_voc : float, optional
        The temperature coefficient of `v_oc`. Without it, -0.34%/K is assumed likewise. [V/K]
    cells_in_series : int, optional
        The number of cells in series. Only the ideality `n` needs it.
    gamma_pmp : float, optional
        The temperature coefficient of maximum power, such as -0.41. Give it if you can: the model
        then meets it, and its shunt follows PVsyst's law, which predicts weak light better.
        Without it, the model is De Soto's. [%/K]
    EgRef : float, default 1.121
        The band gap. With `gamma_pmp` it only sets the least ideality, and the model's own band
        gap is chosen to meet `beta_voc`. [eV]
    dEgdT : float, default -0.0002677
        The band gap's relative change with temperature. [1/K]
    temp_ref : float, default 25
        The cell temperature at which the datasheet's values hold. [°C]
    irrad_ref : float, default 1000
        The irradiance at which they hold. [W/m²]

    Returns
    -------
    DatasheetModel
        Its `parameters` and `warnings`; `key_points` and `to_pvlib` predict at other conditions.

    Raises
    ------
    ValueError
        If no diode can have these values. The message names them.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> model = pv.fit_datasheet(
    ...     v_mp=37.0, i_mp=8.38, v_oc=45.9, i_sc=8.96,
    ...     alpha_sc=0.005582, beta_voc=-0.140454, cells_in_series=72, gamma_pmp=-0.41,
    ... )
    >>> round(model.gamma_pmp, 3), round(model.key_points(1000, 25)["p_mp"], 2)
    (-0.41, 310.06)
    """
    given = {"v_mp": v_mp, "i_mp": i_mp, "v_oc": v_oc, "i_sc": i_sc}
    given |= {"EgRef": EgRef, "dEgdT": dEgdT, "temp_ref": temp_ref, "irrad_ref": irrad_ref}
    numbers = {name: finite(value, name) for name, value in given.items()}
    alpha = ALPHA.typical / 100 * numbers["i_sc"] if alpha_sc is None else alpha_sc
    beta = BETA.typical / 100 * numbers["v_oc"] if beta_voc is None else beta_voc
    sheet = Datasheet(
        **numbers, alpha_sc=finite(alpha, "alpha_sc"), beta_voc=finite(beta, "beta_voc")
    )
    cells = None if cells_in_series is None else whole_number(cells_in_series, "cells_in_series")
    gamma = None if gamma_pmp is None else finite(gamma_pmp, "gamma_pmp")
    slips = _about_slips(sheet, cells, gamma)
    try:
        if gamma is None:
            may_advise = beta_voc is not None and not slips
            model = _desoto_model(sheet, cells, may_advise)
        else:
            model = _power_model(sheet, cells, gamma)
    except (OverflowError, ZeroDivisionError):
        raise ValueError("the model overflows: check EgRef, dEgdT and temp_ref") from None

    warnings = [*_about_assumed(alpha_sc, beta_voc), *slips, *model.warnings]
    if cells and not slips:
        n, (least, most) = model.parameters["n"], ideality_range(sheet.v_oc / cells)
        if not least <= n <= most:
            warnings.append(
                f"n = {n:.3g} is implausible for one cell: check v_mp, i_mp and beta_voc."
            )
    return replace(model, warnings=tuple(warnings))


def _desoto_model(sheet: Datasheet, cells: int | None, may_advise: bool) -> DatasheetModel:
    member = family.member(sheet, family.nearest_to_beta(sheet, *family.physical_range(sheet)))
    parameters = _parameters(sheet, family.as_diode(sheet, member), cells)
    model = DatasheetModel(parameters, (), sheet.reference, sheet.conditions, DATASHEET)
    reached = model.beta_voc
    if abs(reached / sheet.beta_voc - 1) <= 1e-4:
        return model
    advice = BETA.advice(sheet.beta_voc, sheet.v_oc) if may_advise else ""
    return replace(model, warnings=(f"{_about_miss(sheet, member, reached)} {advice}".strip(),))


def _power_model(sheet: Datasheet, cells: int | None, gamma_pmp: float) -> DatasheetModel:
    diode, reference, kappa = power.nearest_to_gamma(sheet, gamma_pmp)
    parameters = _parameters(sheet, diode, cells)
    model = DatasheetModel(parameters, (), reference, sheet.conditions, DATASHEET, _kappa=kappa)
    reached = model.gamma_pmp
    if abs(reached - gamma_pmp) <= 1e-4:
        return model
    error = 25 * (reached - gamma_pmp)
    miss = (
        f"The temperature coefficient gamma_pmp = {gamma_pmp:.3g} %/K cannot also be met. The "
        f"nearest physical model has {reached:.3g} %/K, so at 25 K above the datasheet's "
        f"temperature its power is about {abs(error):.1f}% too {'high' if error > 0 else 'low'}."
    )
    return replace(model, warnings=(miss,))


def _parameters(sheet: Datasheet, diode: Diode, cells: int | None) -> dict[str, float]:
    parameters = diode._asdict()
    if cells:
        n = diode.nNsVth / (cells * (K_OVER_Q * (sheet.temp_ref + ZERO_CELSIUS)))
        parameters |= {"n": n, "nNsVth": parameters.pop("nNsVth")}  # in a fit's order
    return parameters


def _about_slips(sheet: Datasheet, cells: int | None, gamma_pmp: float | None) -> list[str]:
    slips = ALPHA.remarks(sheet.alpha_sc, sheet.i_sc) + BETA.remarks(sheet.beta_voc, sheet.v_oc)
    if gamma_pmp is not None:
        slips += about_gamma(gamma_pmp, sheet.v_mp * sheet.i_mp)
    if cells:
        slips += about_cells(cells, sheet)
    return slips + about_kelvin("temp_ref", sheet.temp_ref)


def _about_assumed(alpha_sc: float | None, beta_voc: float | None) -> list[str]:
    assumed = "{0.name} was not given, so {0.typical}%/K is assumed, as is typical of silicon."
    sentences = []
    if alpha_sc is None:
        sentences.append(assumed.format(ALPHA))
    if beta_voc is None:
        also = "It sets the ideality, and so the predictions in weak light too."
        sentences.append(f"{assumed.format(BETA)} {also}")
    return sentences


def _about_miss(sheet: Datasheet, member: family.Member, reached: float) -> str:
    obstacle = "an absurd ideality"
    if member.conductance * sheet.v_oc < 2 * family.LEAST_LEAKAGE * sheet.i_sc:
        obstacle = "a negative shunt resistance"
    elif member.series == 0:
        obstacle = "a negative series resistance"
    error = 25 * (reached - sheet.beta_voc) / sheet.v_oc
    return (
        f"The temperature coefficient beta_voc = {sheet.beta_voc:.4g} V/K cannot also be met: "
        f"that would take {obstacle}. The nearest physical model has {reached:.4g} V/K, so at "
        f"25 K above the datasheet's temperature its v_oc is about {abs(error):.1%} too "
        f"{'high' if error > 0 else 'low'}."
    )
