"""A datasheet's numbers, checked for what no diode model can do."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pvlib_lite.curve import ZERO_CELSIUS
from pvlib_lite.datasheet.desoto import Reference


@dataclass(frozen=True)
class Datasheet:
    """The arguments of `fit_datasheet` that every model needs, in its units."""

    v_mp: float
    i_mp: float
    v_oc: float
    i_sc: float
    alpha_sc: float
    beta_voc: float
    EgRef: float
    dEgdT: float
    temp_ref: float
    irrad_ref: float

    def __post_init__(self) -> None:
        for name in "v_mp", "i_mp", "v_oc", "i_sc", "EgRef", "irrad_ref":
            if not 1e-30 < (value := getattr(self, name)) < 1e30:
                cause = "above 0" if value <= 0 else "of a plausible size"
                raise ValueError(f"{name} must be {cause}, not {value:g}")
        if self.temp_ref <= -ZERO_CELSIUS:
            raise ValueError(f"temp_ref must be in °C and above absolute zero, not {self.temp_ref}")
        self._check_peak("v_mp", "v_oc", "V")
        self._check_peak("i_mp", "i_sc", "A")

    @cached_property
    def reference(self) -> Reference:
        return Reference(*(getattr(self, name) for name in Reference._fields))

    @property
    def conditions(self) -> tuple[float, float]:
        return self.irrad_ref, self.temp_ref

    @property
    def fill_factor(self) -> float:
        return self.v_mp * self.i_mp / (self.v_oc * self.i_sc)

    def _check_peak(self, at_peak: str, at_end: str, unit: str) -> None:
        """The curve is concave, so it lies under its tangent at the peak, which meets the axes at
        twice v_mp and twice i_mp."""
        peak, end = getattr(self, at_peak), getattr(self, at_end)
        if not end / 2 < peak < end:
            relation = "less than" if peak >= end else "more than half of"
            raise ValueError(
                f"{at_peak} ({peak:g} {unit}) must be {relation} {at_end} ({end:g} {unit})"
            )


def finite(value: Any, name: str) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if isinstance(value, bool) or not math.isfinite(number):
        raise ValueError(f"{name} must be one finite number, not {value!r}")
    return number
