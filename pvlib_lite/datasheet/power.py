"""The model that also meets a datasheet's temperature coefficient of power, gamma_pmp.

It follows De Soto's equations but for its two resistances. The shunt follows PVsyst's law, as in
pvlib's `calcparams_pvsyst`. Rs changes by kappa Ω/K, as in the curve correction of IEC 60891.

The ideality is chosen to meet gamma_pmp, and for each ideality the band gap to meet beta_voc. For
most datasheets no physical ideality is enough, and kappa supplies the rest.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from pvlib_lite.datasheet import family
from pvlib_lite.datasheet.desoto import WARMING, Diode, Reference, root
from pvlib_lite.datasheet.sheet import Datasheet

DARK_SHUNT, SHUNT_EXPONENT = 4.0, 5.5  # PVsyst's usual R_sh_0 / R_sh_ref and R_sh_exp
ROUNDEST = 0.9  # of the greatest physical nNsVth, where one of the two resistances would be gone
HOTTEST_RISE = 50.0  # K. If Rs falls with temperature, it must last for this much warming
STEEPEST_KAPPA = 0.01  # of v_oc / i_sc for each kelvin, which costs about 1% of the power


def with_resistances(
    carried: Diode, rated: Diode, reference: Reference, kappa: float, irradiance: Any, temp: Any
) -> Diode:
    """De Soto's `carried` diode with this model's resistances. The conditions may be arrays."""
    series = rated.resistance_series + kappa * (temp - reference.temp_ref)
    dark, at_rated = DARK_SHUNT * rated.resistance_shunt, math.exp(-SHUNT_EXPONENT)
    bright = (rated.resistance_shunt - dark * at_rated) / (1 - at_rated)
    shunt = bright + (dark - bright) * np.exp(-SHUNT_EXPONENT * irradiance / reference.irrad_ref)
    return carried._replace(resistance_series=np.maximum(series, 0.0), resistance_shunt=shunt)


def nearest_to_gamma(sheet: Datasheet, gamma_pmp: float) -> tuple[Diode, Reference, float]:
    """The diode, the reference and the kappa that meet beta_voc, and gamma_pmp most nearly."""

    def model(a: float) -> tuple[Diode, Reference]:
        diode = family.as_diode(sheet, family.member(sheet, a))
        return diode, _meeting_beta(sheet, diode)

    def surplus(diode: Diode, reference: Reference, kappa: float) -> float:
        conditions = sheet.irrad_ref, sheet.temp_ref + WARMING
        carried = reference.carry(diode, *conditions)
        warm = with_resistances(carried, diode, reference, kappa, *conditions)
        wanted = sheet.v_mp * sheet.i_mp * (1 + gamma_pmp / 100 * WARMING)
        return warm.key_points()["p_mp"] / wanted - 1

    # A knee sharper than the material's own band gap gives hardly changes gamma_pmp. It only
    # takes a leaky shunt, which spoils the predictions in weak light.
    least, most = family.physical_range(sheet)
    roundest = max(ROUNDEST * most, least)
    sharpest = family.nearest_to_beta(sheet, least, roundest)
    diode, reference = model(_nearest_zero(lambda a: surplus(*model(a), 0.0), sharpest, roundest))
    if abs(surplus(diode, reference, 0.0)) < 1e-12:
        return diode, reference, 0.0
    kappas = -diode.resistance_series / HOTTEST_RISE, STEEPEST_KAPPA * sheet.v_oc / sheet.i_sc
    return diode, reference, _nearest_zero(lambda k: surplus(diode, reference, k), *kappas)


def _meeting_beta(sheet: Datasheet, diode: Diode) -> Reference:
    """The reference with the band gap at which this diode's v_oc falls as beta_voc says."""
    temp, v_oc = sheet.temp_ref + WARMING, sheet.v_oc + sheet.beta_voc * WARMING
    gapless = sheet.reference._replace(EgRef=0.0).carry(diode, sheet.irrad_ref, temp)
    through_diode = gapless.photocurrent - v_oc / gapless.resistance_shunt
    if through_diode <= 0:
        raise ValueError("no band gap meets both alpha_sc and beta_voc: check them")
    growth = through_diode / math.expm1(v_oc / gapless.nNsVth) / gapless.saturation_current
    # The logarithm of that growth of I0 is in proportion to the band gap.
    one_volt = sheet.reference._replace(EgRef=1.0).carry(diode, sheet.irrad_ref, temp)
    per_volt = math.log(one_volt.saturation_current / gapless.saturation_current)
    return sheet.reference._replace(EgRef=math.log(growth) / per_volt)


def _nearest_zero(function: Callable[[float], float], low: float, high: float) -> float:
    """The zero of a monotonic function between two ends, or else the end that is nearer to it."""
    at_low, at_high = function(low), function(high)
    if at_low * at_high < 0:
        return root(function, low, high)
    return low if abs(at_low) <= abs(at_high) else high
