"""What is plausible of a solar cell, for the warnings that fits and datasheets share."""

import math

from pvlib_lite.curve import ZERO_CELSIUS

HOTTEST = 150.0  # °C. Modules are rated to 85, and any earthly temperature in kelvin is more
JUNCTION_VOLTS = 0.9  # at open circuit, the most that a junction of amorphous silicon gives
TALLEST_STACK = 3  # junctions in one cell
IDEALITIES = 0.5, 6.0  # the range of n for one junction


def about_kelvin(name: str, temperature: float | None) -> list[str]:
    """A sentence if a temperature in °C is so high that it is likely to be in kelvin."""
    if temperature is None or temperature <= HOTTEST:
        return []
    return [
        f"{name} is {temperature:g} °C, which is hotter than solar cells run. If that is in "
        f"kelvin, give {temperature - ZERO_CELSIUS:.5g}."
    ]


def junctions(volts_per_cell: float) -> int:
    """How many stacked junctions give a cell this Voc; or 1, if no stack would."""
    needed = math.ceil(volts_per_cell / JUNCTION_VOLTS)
    return needed if 1 <= needed <= TALLEST_STACK else 1


def ideality_range(volts_per_cell: float) -> tuple[float, float]:
    """The plausible n of a cell with this Voc. The idealities of stacked junctions add up."""
    least, most = IDEALITIES
    return least, most * junctions(volts_per_cell)
