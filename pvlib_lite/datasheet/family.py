"""The single-diode models that pass through a datasheet's three points, with their peak at one.

Those are four conditions on five parameters, so the models form a family with one member for each
a = nNsVth. A larger a has a rounder knee, which leaves less for Rs and the shunt to explain, until
one of them would have to be negative. Every search here is for one number between two that bracket
it, so none needs a guess and none can fail to converge.
"""

import math
from typing import NamedTuple

from pvlib_lite.datasheet.desoto import WARMING, Diode, root
from pvlib_lite.datasheet.sheet import Datasheet

EXPONENTS = 500.0, 1.0  # the range of v_oc / a; a sharper knee would overflow pvlib's solvers
LEAST_LEAKAGE = 1e-6  # of i_sc, at v_oc. A finite Rsh is one that every simulator accepts


class Member(NamedTuple):
    a: float
    series: float
    conductance: float  # 1/Rsh
    diode_at_v_oc: float  # I0 exp(v_oc / a), which stays near i_sc while I0 spans many decades
    tilt: float  # -dP/dV at v_mp, to within a positive factor. It is 0 if the peak is there


def through_points(sheet: Datasheet, a: float, series: float) -> Member:
    """The model through the three points. Given a and Rs, the rest is two linear equations."""
    # How far the junction's voltage lies below v_oc, at short circuit and at maximum power.
    drop_sc = sheet.v_oc - sheet.i_sc * series
    drop_mp = sheet.v_oc - sheet.v_mp - sheet.i_mp * series
    off_sc, off_mp = -math.expm1(-drop_sc / a), -math.expm1(-drop_mp / a)
    # At each, current = diode * off + conductance * drop.
    determinant = off_sc * drop_mp - off_mp * drop_sc
    diode = (sheet.i_sc * drop_mp - sheet.i_mp * drop_sc) / determinant
    conductance = (off_sc * sheet.i_mp - off_mp * sheet.i_sc) / determinant
    steepness = diode * (1 - off_mp) / a + conductance
    tilt = steepness * (sheet.v_mp - sheet.i_mp * series) / sheet.i_mp - 1
    return Member(a, series, conductance, diode, tilt)


def member(sheet: Datasheet, a: float) -> Member:
    """The model whose Rs puts the peak at v_mp. It has Rs = 0 and a tilt if that takes Rs < 0."""
    if (ideal := through_points(sheet, a, 0.0)).tilt > -1e-11:
        return ideal
    most = (1 - 1e-9) * (sheet.v_oc - sheet.v_mp) / sheet.i_mp  # where the tilt goes to infinity
    return through_points(sheet, a, root(lambda r: through_points(sheet, a, r).tilt, 0.0, most))


def physical_range(sheet: Datasheet) -> tuple[float, float]:
    """The least and the greatest a at which neither resistance is negative."""

    def room(a: float) -> float:
        leakage = member(sheet, a).conductance * sheet.v_oc / sheet.i_sc
        return min(leakage - LEAST_LEAKAGE, -through_points(sheet, a, 0.0).tilt)

    least, most = (sheet.v_oc / exponent for exponent in EXPONENTS)
    if room(least) < 0:
        raise ValueError(
            f"no diode has so sharp a knee: v_mp is {sheet.v_mp / sheet.v_oc:.2%} of v_oc, and "
            f"i_mp is {sheet.i_mp / sheet.i_sc:.2%} of i_sc"
        )
    if room(most) < 0:
        most = root(room, least, most)
    return least, most


def nearest_to_beta(sheet: Datasheet, least: float, most: float) -> float:
    """The a in that range at which v_oc falls with temperature as beta_voc says, or most nearly."""

    def surplus(a: float) -> float:
        cool = as_diode(sheet, member(sheet, a))
        warm = sheet.reference.carry(cool, sheet.irrad_ref, sheet.temp_ref + WARMING)
        return warm.current(sheet.v_oc + sheet.beta_voc * WARMING)

    if surplus(most) >= 0:
        return most
    return least if surplus(least) <= 0 else root(surplus, least, most)


def as_diode(sheet: Datasheet, model: Member) -> Diode:
    saturation = model.diode_at_v_oc * math.exp(-sheet.v_oc / model.a)
    photocurrent = model.diode_at_v_oc - saturation + model.conductance * sheet.v_oc
    return Diode(photocurrent, saturation, model.series, 1 / model.conductance, model.a)
