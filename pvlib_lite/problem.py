"""A fitting problem: a curve, a model, an objective and the bounds of the search."""

import warnings
from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from pvlib_lite.curve import Array, Curve
from pvlib_lite.engine.kernels import SOLVED, implicit_residuals, pack, rmse_of_each
from pvlib_lite.model import NAMES, POSITIVE, Parameters, as_vector, current, thermal_voltage

Bounds = Mapping[str, tuple[float, float]]
OUT_OF_REACH = 0.05  # of the largest current: an RMSE that nobody would call a fit


class Problem:
    """Find the parameters within `bounds` that give `curve` the least root-mean-square error.

    Parameters
    ----------
    curve : Curve
        It must state its cell count and temperature, since the ideality factor n is searched for.
    diodes : {1, 2, 3}, default 1
        The number of diodes in the model.
    objective : {"implicit", "exact"}, default "implicit"
        "implicit" puts the measured current inside the exponent, as most papers do. "exact" solves
        the equation for the current.
    bounds : dict, optional
        (low, high) by parameter name, in A and Ω at the terminals and n per cell. Equal ends fix a
        parameter. A further diode's default to the first's, others to wide ones from the curve.
    constants : {"papers", "si"}, default "papers"
        Which values of k and q to use, as in `current`.

    Attributes
    ----------
    names : tuple of str
        The parameters, in the order in which a candidate holds their values.
    bounds : dict
        (low, high) for every parameter, with the defaults filled in.
    lower : numpy.ndarray
        The lower bounds, in the order of `names`.
    upper : numpy.ndarray
        The upper bounds, likewise.
    thermal_voltage : float
        Ns kT/q, in V.
    warnings : list of str
        Not empty if no fit within the bounds can come near the curve. It is also issued.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> problem = pv.Problem(pv.load_curve("rtc_france"), bounds={"n": (1, 2)})
    >>> cell = {"photocurrent": 0.760776, "saturation_current": 3.23021e-7, "n": 1.481184,
    ...         "resistance_series": 0.036377, "resistance_shunt": 53.7185}
    >>> print(f"{problem.rmse(cell):.4e} A")
    9.8602e-04 A
    """

    _warns = True

    def __init__(
        self,
        curve: Curve,
        diodes: int = 1,
        objective: str = "implicit",
        bounds: Bounds | None = None,
        constants: str = "papers",
    ) -> None:
        if not isinstance(curve, Curve):
            advice = "; load_curve(name) gives one" if isinstance(curve, str) else ""
            raise ValueError(f"curve must be a Curve, not {type(curve).__name__}{advice}")
        if diodes not in NAMES:
            raise ValueError(f"diodes must be 1, 2 or 3, not {diodes!r}")
        if objective not in ("implicit", "exact"):
            raise ValueError(f"objective must be 'implicit' or 'exact', not {objective!r}")
        if curve.cells_in_series is None or curve.temp_cell is None:
            raise ValueError("a Problem needs the curve's cells_in_series and temp_cell")
        self.curve, self.diodes, self.objective = curve, diodes, objective
        self.cells_in_series, self.temp_cell = curve.cells_in_series, curve.temp_cell
        self.constants = constants
        self.thermal_voltage = thermal_voltage(self.cells_in_series, self.temp_cell, constants)
        self.names = NAMES[diodes]
        self.bounds = _complete(bounds or {}, curve, self.names)
        self.lower, self.upper = np.array(list(self.bounds.values())).T.copy()
        self.warnings = _out_of_reach(self)
        for warning in self.warnings if self._warns else ():
            warnings.warn(warning, stacklevel=2)

    def __repr__(self) -> str:
        return f"Problem({self.curve.name!r}, diodes={self.diodes}, objective={self.objective!r})"

    def table(self) -> Array:
        """The curve packed for the kernels. They write to it, so each run takes its own."""
        return pack(self.curve.voltage, self.curve.current, self.thermal_voltage)

    def parameters(self, x: ArrayLike) -> dict[str, float]:
        """A candidate's values by name."""
        return dict(zip(self.names, np.asarray(x, dtype=float).tolist(), strict=True))

    def costs(self, candidates: ArrayLike) -> Array:
        """The RMSE in A of each row, in the order of `names`; infinity for an impossible one."""
        rows = np.array(candidates, dtype=float, order="C", ndmin=2)
        if rows.shape[1:] != (len(self.names),):
            raise ValueError(f"a candidate is {', '.join(self.names)}; got shape {rows.shape}")
        costs = np.empty(len(rows))
        rmse_of_each(rows, self.table(), self.objective == "exact", costs)
        return costs

    def rmse(self, parameters: Parameters) -> float:
        """The RMSE in A of one set of parameters, whether or not it is within the bounds."""
        if missing := [name for name in self.names if name not in parameters]:
            raise ValueError(f"missing parameters: {', '.join(missing)}")
        return float(self.costs([parameters[name] for name in self.names])[0])

    def current(self, parameters: Parameters, voltage: ArrayLike | None = None) -> Array:
        """The model's solved current in A, by default at the curve's voltages."""
        voltage = self.curve.voltage if voltage is None else voltage
        return current(voltage, parameters, self.cells_in_series, self.temp_cell, self.constants)

    def residuals(self, parameters: Parameters) -> Array:
        """Model minus measurement in A at each point, as this objective counts it."""
        if self.objective == "exact":
            return self.current(parameters) - self.curve.current
        table = self.table()
        implicit_residuals(as_vector(parameters), table)
        return table[SOLVED, : len(self.curve)]


def require_problem(problem: object) -> Problem:
    """`problem` itself, or an error that says how to make one."""
    if isinstance(problem, Problem):
        return problem
    recipe = "Problem(load_curve(name))" if isinstance(problem, str) else "Problem(curve)"
    raise ValueError(
        f"problem must be a Problem, not {type(problem).__name__}; {recipe} makes one, "
        "by adding a model, an objective and bounds to a curve"
    )


def _out_of_reach(problem: Problem) -> list[str]:
    """A warning if the points lie far above, or far below, every curve within the bounds.

    Where a cell gives power, each parameter moves the equation's right side in one direction only.
    So two corners of the bounds give the most and the least that it can be.
    """
    curve = problem.curve
    lit = (curve.voltage >= 0) & (curve.current > 0)
    if not lit.any():
        return []
    voltage, amps = curve.voltage[lit], curve.current[lit]
    raises = np.array([name in ("photocurrent", *POSITIVE) for name in problem.names], bool)

    def right_side(x: Array) -> Array:
        junction = voltage + amps * x[2]
        diodes = zip([x[1], *x[5::2]], x[4::2] * problem.thermal_voltage, strict=True)
        with np.errstate(all="ignore"):  # a bound may be 0
            lost = sum(i0 * np.expm1(junction / n_vt) for i0, n_vt in diodes if i0)
            return np.asarray(x[0] - lost - junction / x[3])

    lower, upper = np.asarray(problem.lower, float), np.asarray(problem.upper, float)
    most = right_side(np.where(raises, upper, lower))
    least = right_side(np.where(raises, lower, upper))
    gaps = np.minimum(np.fmax(np.fmax(amps - most, least - amps), 0), amps.max())
    if np.sqrt(np.sum(gaps**2) / len(curve)) <= OUT_OF_REACH * amps.max():
        return []
    low, high = problem.bounds["photocurrent"]
    cause = "check the cell count, and the bounds of I0, n and the resistances"
    if not low <= amps.max() <= high:
        cause = f"it reaches {amps.max():.3g} A, but photocurrent must be {low:g} to {high:g} A"
    return [f"No fit within the bounds comes near the curve {curve.name!r}: {cause}."]


def _complete(given: Bounds, curve: Curve, names: tuple[str, ...]) -> Bounds:
    if unknown := set(given) - set(NAMES[3]):
        raise ValueError(f"no parameter is called {min(unknown)!r}; use {', '.join(names)}")
    amps = float(curve.current.max() if curve.current.max() > 0 else -curve.current.min()) or 1.0
    ohms = float(np.abs(curve.voltage).max()) / amps
    wide = (0, 2 * amps), (0, 1e-4 * amps), (0, ohms / 2), (0, 1000 * ohms), (0.5, 3)
    bounds = {**dict(zip(NAMES[1], wide, strict=True)), **given}
    checked = {}
    for name in names:
        pair = bounds.get(name, bounds[name.rstrip("_23")])
        try:
            low, high = map(float, pair)
        except (TypeError, ValueError):
            raise ValueError(f"the bounds of {name} must be (low, high), not {pair!r}") from None
        if not 0 <= low <= high < np.inf:
            raise ValueError(f"the bounds of {name} must be finite with 0 ≤ low ≤ high, not {pair}")
        if high == 0 and name in POSITIVE:
            raise ValueError(f"the bounds of {name} must allow a value above 0")
        checked[name] = low, high
    return checked
