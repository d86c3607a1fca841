"""The models with one, two or three diodes, in pvlib's vocabulary."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from pvlib_lite.curve import ZERO_CELSIUS, Array, Curve, finite_vector
from pvlib_lite.engine.kernels import SOLVED, pack, solve_current

Parameters = Mapping[str, float]
SINGLE = ("photocurrent", "saturation_current", "resistance_series", "resistance_shunt", "n")
DOUBLE = (*SINGLE, "saturation_current_2", "n_2")
NAMES = {1: SINGLE, 2: DOUBLE, 3: (*DOUBLE, "saturation_current_3", "n_3")}
POSITIVE = ("resistance_shunt", "n", "n_2", "n_3")  # the other parameters may be zero
# Boltzmann's constant over the elementary charge, in V/K. They differ by one part in a million.
K_OVER_Q = {"papers": 1.3806503e-23 / 1.60217646e-19, "si": 1.380649e-23 / 1.602176634e-19}


def thermal_voltage(cells_in_series: int, temp_cell: float, constants: str = "si") -> float:
    """Ns kT/q in V, for a temperature in °C and the "si" or the "papers" values of k and q."""
    if constants not in K_OVER_Q:
        raise ValueError(f"constants must be 'papers' or 'si', not {constants!r}")
    return cells_in_series * K_OVER_Q[constants] * (temp_cell + ZERO_CELSIUS)


def as_vector(parameters: Parameters) -> Array:
    """The parameters in the kernels' order, checked to be physically possible."""
    given = set(parameters.keys())
    names = NAMES[3 if given & set(NAMES[3][7:]) else 2 if given & set(DOUBLE[5:]) else 1]
    for name in names:
        if name not in parameters:
            raise ValueError(f"the parameter {name} is missing; the model needs {', '.join(names)}")
        value = parameters[name]
        finite = np.isfinite(value) or name == "resistance_shunt"
        positive = value > 0 or (value == 0 and name not in POSITIVE)
        if not finite or not (positive or name == "photocurrent"):
            raise ValueError(f"{name} = {value} is impossible")
    return np.array([parameters[name] for name in names], dtype=float)


def current(
    voltage: ArrayLike,
    parameters: Parameters,
    cells_in_series: int = 1,
    temp_cell: float = 25.0,
    constants: str = "si",
) -> Array:
    """Solve the diode equation for the current at each voltage.

    With one diode the equation is::

        I = Iph - I0 (exp((V + I Rs) / (n Ns kT/q)) - 1) - (V + I Rs) / Rsh

    Each further diode subtracts one more exponential term.

    Parameters
    ----------
    voltage : array_like
        The voltages at the terminals, in V.
    parameters : dict
        `photocurrent` Iph and `saturation_current` I0 in A, `resistance_series` Rs and
        `resistance_shunt` Rsh in Ω, all at the terminals, and the ideality factor `n` of one cell.
        A second diode adds `saturation_current_2` and `n_2`, and a third `saturation_current_3`
        and `n_3`.
    cells_in_series : int, default 1
        The number of cells in series, Ns.
    temp_cell : float, default 25.0
        The cells' temperature, in °C.
    constants : {"si", "papers"}, default "si"
        Today's values of k and q, or the older ones that the papers use. They differ by one part
        in a million.

    Returns
    -------
    numpy.ndarray
        The current in A, in the shape of `voltage`. Generated current is positive.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> cell = {"photocurrent": 0.7608, "saturation_current": 3.23e-7, "n": 1.4812,
    ...         "resistance_series": 0.0364, "resistance_shunt": 53.72}
    >>> pv.current([0.0, 0.3, 0.5], cell, temp_cell=33).round(3).tolist()
    [0.76, 0.753, 0.556]
    """
    volts = finite_vector(np.ravel(voltage), "voltage")
    Curve(volts, volts, cells_in_series, temp_cell)  # checks the count and the temperature
    x = as_vector(parameters)
    guess = np.full_like(volts, x[0])
    table = pack(volts, guess, thermal_voltage(cells_in_series, temp_cell, constants))
    if not solve_current(x, table):
        raise ValueError(f"the diode equation cannot be solved in floating point for {parameters}")
    return table[SOLVED, : len(volts)].reshape(np.shape(voltage))


def cell_to_terminals(curve: Curve) -> dict[str, float]:
    """What each parameter of one cell is multiplied by to give the whole device's."""
    series, parallel = curve.cells_in_series or 1, curve.cells_in_parallel
    factors = parallel, parallel, series / parallel, series / parallel, 1, *(parallel, 1) * 2
    return dict(zip(NAMES[3], factors, strict=True))
