"""The six measured curves as problems, each within the bounds that the literature gives it."""

from functools import cache

from pvlib_lite.datasets import load_curve
from pvlib_lite.literature.published import Published, to_terminals
from pvlib_lite.problem import Problem

_CURVES = {  # its short name; and the paper that gives its bounds, the place in it, and their units
    "rtc_france": ("RTC France", "impa", 2, "cell"),
    "photowatt_pwp201": ("PWP201", "pdde", 2, "module"),
    "photowatt_pwp201_26": ("PWP201 (26)", "dediwpso", "§2", "terminals"),
    "stm6_40_36": ("STM6", "pdde", 4, "cell"),
    "stp6_120_36": ("STP6", "impa", 2, "cell"),
    "jkm330p_1000": ("JKM330P", "dediwpso", "§2", "terminals"),
}
BENCHMARKS = {name: row[0] for name, row in _CURVES.items()}


@cache
def benchmark(name: str, diodes: int = 1, objective: str = "implicit") -> Problem:
    """A standard problem: one of the field's measured curves, within the literature's bounds.

    Only on such a problem can an RMSE be set beside a published one. `Problem` on its own takes
    wider bounds, within which two or three diodes can fit better.

    Parameters
    ----------
    name : str
        "rtc_france", "photowatt_pwp201", "photowatt_pwp201_26" (its version with 26 points),
        "stm6_40_36", "stp6_120_36" or "jkm330p_1000".
    diodes : int
        1, 2 or 3. They all have the same bounds.
    objective : str
        "implicit" or "exact", as for `Problem`.

    Returns
    -------
    Problem
        The curve and the model, with the bounds that the papers give them.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> pv.benchmark("rtc_france", diodes=2).bounds["n_2"]
    (1.0, 2.0)
    """
    if name not in _CURVES:
        raise ValueError(f"no benchmark is called {name!r}; use {', '.join(_CURVES)}")
    curve, (_, paper, location, units) = load_curve(name), _CURVES[name]
    bounds = to_terminals(Published(paper).bounds(location, name), curve, units)  # type: ignore[arg-type]
    return Problem(curve, diodes, objective, bounds)
