"""Name the likely slip in a temperature coefficient or a cell count."""

from typing import NamedTuple

from pvlib_lite.datasheet.sheet import Datasheet
from pvlib_lite.text.plausible import junctions


class Coefficient(NamedTuple):
    """Sizes are in %/K, from the CEC library: all but a few of its modules are `usual`."""

    name: str
    of: str
    unit: str
    typical: float
    usual: tuple[float, float]
    credible: tuple[float, float]  # any other size but 0 is worth a warning

    def remarks(self, value: float, whole: float) -> list[str]:
        """A sentence if `value`, in A/K or V/K, is odd for this Isc or Voc. It may raise."""
        percent, advice = 100 * value / whole, self.advice(value, whole) or "Check its unit."
        given = f"{self.name} = {value:.4g} {self.unit}/K"
        size = f"{given} is {percent:.3g}% of {self.of} for each kelvin"
        if abs(percent) > IMPOSSIBLE:
            raise ValueError(f"{size}, which is impossible. {advice}")
        if self.typical < 0 and value >= 0:
            raise ValueError(f"beta_voc must be below 0, not {value:g}: v_oc falls as a cell warms")
        if value and not self.credible[0] <= abs(percent) <= self.credible[1]:
            return [f"{size}, which is unusual. {advice}"]
        return []

    def advice(self, value: float, whole: float) -> str:
        """Each slip that, once mended, leaves a usual value."""
        percent, unit = 100 * value / whole, self.unit
        mended = {  # in %/K
            f"{value:.4g} is in %/K": value,
            f"{value:.4g} is in m{unit}/K": percent / 1000,
            f"{value:.4g} is a fraction of {self.of}": 100 * value,
            f"{percent:.3g} is a fraction, and no percentage": 100 * percent,
            f"{percent:.3g} is in {unit}/K, and no percentage": 100 * percent / whole,
        }
        return " ".join(
            f"If {slip}, give {right * whole / 100:.4g} {unit}/K, which is {right:.3g} %/K."
            for slip, right in mended.items()
            if self.usual[0] <= abs(right) <= self.usual[1]
        )


IMPOSSIBLE = 2.0  # %/K. No module of the library comes within half of it
ALPHA = Coefficient("alpha_sc", "i_sc", "A", 0.05, (0.01, 0.15), (0.002, 0.2))
BETA = Coefficient("beta_voc", "v_oc", "V", -0.34, (0.2, 0.46), (0.15, 0.5))
USUAL_GAMMA, CREDIBLE_GAMMA = (0.15, 0.6), (0.1, 0.7)  # sizes in %/K, as for a Coefficient
SILICON_CELL = 0.63  # V at open circuit
STACK_FILL_FACTOR = 0.72  # the library's amorphous stacks have less, and most crystals more


def about_gamma(gamma_pmp: float, p_mp: float) -> list[str]:
    """A sentence if a power coefficient in %/K is odd. It raises if it is impossible."""
    if gamma_pmp >= 0:
        raise ValueError(
            f"gamma_pmp must be below 0, not {gamma_pmp:g}: power falls as a cell warms"
        )
    if CREDIBLE_GAMMA[0] <= -gamma_pmp <= CREDIBLE_GAMMA[1]:
        return []
    mended = {"a fraction, as PVWatts takes it": 100 * gamma_pmp, "in W/K": 100 * gamma_pmp / p_mp}
    advice = " ".join(
        f"If that is {slip}, give {right:.3g}."
        for slip, right in mended.items()
        if USUAL_GAMMA[0] <= -right <= USUAL_GAMMA[1]
    )
    given, advice = f"gamma_pmp = {gamma_pmp:.4g} %/K", advice or "Check its unit."
    if -gamma_pmp > IMPOSSIBLE:
        raise ValueError(f"{given} is impossible. {advice}")
    return [f"{given} is unusual. {advice}"]


def about_cells(cells: int, sheet: Datasheet) -> list[str]:
    """One junction's Voc stays 0.2 V or more below its band gap.

    A cell of amorphous silicon is a stack of junctions, and is known by its low fill factor.
    """
    each, likely = sheet.v_oc / cells, max(round(sheet.v_oc / SILICON_CELL), 1)
    one_junction = 0.4 <= each <= sheet.EgRef - 0.2
    stack = junctions(each) > 1 and sheet.fill_factor < STACK_FILL_FACTOR
    if one_junction or stack:
        return []
    why = "half cells in parallel count once"
    if each > 0.4:
        why = "only stacked junctions or a wider band gap give so much"
    return [
        f"v_oc is {each:.2g} V for each of {cells} cells: check the cell count. A silicon module "
        f"would have about {likely} in series, and {why}."
    ]
