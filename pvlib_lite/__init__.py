"""Fit diode models to photovoltaic I-V curves. This package is no part of pvlib."""

from importlib import import_module
from typing import Any

from pvlib_lite.released import paths as _old_paths

__version__ = "1.0.0"
_old_paths.install()

# Each public name is imported on first use, so that `pvlib-lite --help` does not wait for numba.
# __init__.pyi lists the same names for editors.
_HOME = {
    "Curve": "curve",
    "load_curve": "datasets",
    "read_curves": "reading",
    "current": "model",
    "Problem": "problem",
    "OPTIMIZERS": "optimizers",
    "minimize": "runs",
    "repeat": "runs",
    "certify": "proof",
    "best_known": "proof",
    "check": "checking",
    "contest": "contests",
    "compare": "comparing",
    "benchmark": "literature.benchmarks",
    "Side": "report.ideas",
    "fit": "fitting",
    "fit_many": "fitting",
    "fit_datasheet": "datasheet",
}
__all__ = list(_HOME)


def __getattr__(name: str) -> Any:
    if name not in _HOME:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"{__name__}.{_HOME[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted(__all__)
