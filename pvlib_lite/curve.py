"""An I-V curve, and what is known about the device it came from."""

from dataclasses import dataclass, field
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Mask = NDArray[np.bool_]
ZERO_CELSIUS = 273.15  # K


@dataclass(frozen=True, eq=False)
class Curve:
    """Currents against voltages at a device's terminals, with generated current positive.

    Each argument becomes an attribute of the same name, which cannot be changed.

    Parameters
    ----------
    voltage : array_like
        The voltage at each point, in V.
    current : array_like
        The current at each point, in A. A point that a NumPy mask hides, here or in `voltage`,
        is left out.
    cells_in_series : int, optional
        The number of cells in series, if it is known.
    temp_cell : float, optional
        The cells' temperature in °C, if it is known.
    cells_in_parallel : int, default 1
        The number of strings of cells. It matters only in converting one cell's parameters.
    name : str, optional
        What to call the curve.
    source : str, optional
        Where it came from.
    stand_in : bool, default False
        True for a curve generated from printed parameters in place of a measurement.
    per_area : bool, default False
        True if `current` is a density, in A/cm².
    notes : tuple of str, optional
        What the file reader chose, in plain words.
    assumed : tuple of str, optional
        The units that the file did not give, such as "current in A".
    warnings : tuple of str, optional
        A sentence for each of the reader's choices that may well be wrong.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> curve = pv.Curve([0.0, 0.45, 0.57], [0.76, 0.69, 0.0], cells_in_series=1, temp_cell=33)
    >>> len(curve), curve.current.tolist()
    (3, [0.76, 0.69, 0.0])
    """

    voltage: Array = field(repr=False)
    current: Array = field(repr=False)
    cells_in_series: int | None = None
    temp_cell: float | None = None
    cells_in_parallel: int = 1
    name: str = ""
    source: str = ""
    stand_in: bool = False
    per_area: bool = False
    notes: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        hidden = masked_points(self.voltage, self.current)
        for name in ("voltage", "current"):
            object.__setattr__(self, name, finite_vector(getattr(self, name), name, hidden))
        if len(self.voltage) != len(self.current):
            raise ValueError(f"{len(self.voltage)} voltages but {len(self.current)} currents")
        if hidden is not None:
            note = f"{hidden.sum()} of {hidden.size} points are masked, and left out"
            object.__setattr__(self, "notes", (*self.notes, note))
        if self.cells_in_series is not None:
            cells = whole_number(self.cells_in_series, "cells_in_series")
            object.__setattr__(self, "cells_in_series", cells)
        whole_number(self.cells_in_parallel, "cells_in_parallel")
        temp = self.temp_cell
        if temp is not None and not (isinstance(temp, Real) and -ZERO_CELSIUS < temp < np.inf):
            raise ValueError(f"temp_cell must be in °C and above absolute zero, not {temp!r}")

    def __len__(self) -> int:
        return len(self.voltage)


def masked_points(voltage: Any, current: Any) -> Mask | None:
    """True for each point that a NumPy mask hides in either array, or None if none is hidden."""
    if not (np.ma.is_masked(voltage) or np.ma.is_masked(current)):
        return None
    in_voltage, in_current = np.ma.getmaskarray(voltage), np.ma.getmaskarray(current)
    if in_voltage.size != in_current.size:
        raise ValueError(f"{in_voltage.size} voltages but {in_current.size} currents")
    hidden = in_voltage.ravel() | in_current.ravel()
    if hidden.all():
        raise ValueError("every point is masked")
    return hidden


def finite_vector(values: Any, name: str, hidden: Mask | None = None) -> Array:
    """A read-only copy of `values` without the `hidden` ones, or an error that names the fault."""
    try:
        vector = np.array(values, dtype=float)
    except (TypeError, ValueError) as error:
        raise ValueError(f"{name} must be numbers: {error}") from None
    if vector.ndim != 1 or vector.size == 0:
        raise ValueError(f"{name} must be a list of numbers, not of shape {vector.shape}")
    usable = np.isfinite(vector)
    if np.ma.is_masked(values):
        usable &= ~np.ma.getmaskarray(values)
    if hidden is not None:
        if hidden.size != vector.size:
            raise ValueError(f"{name} has {vector.size} values for {hidden.size} points")
        usable |= hidden
    if not usable.all():
        where = np.flatnonzero(~usable)[0]
        found = "masked" if np.isfinite(vector[where]) else vector[where]
        raise ValueError(f"{name} must be finite, but point {where + 1} is {found}")
    vector = vector if hidden is None else vector[~hidden]
    vector.flags.writeable = False
    return vector


def whole_number(value: object, name: str, least: int = 1) -> int:
    """`value` as an int; 5e4 counts as whole."""
    if isinstance(value, Real) and not isinstance(value, bool):
        number = float(value)
        if number.is_integer() and number >= least:
            return int(value)  # type: ignore[call-overload]
    raise ValueError(f"{name} must be a whole number of at least {least}, not {value!r}")
