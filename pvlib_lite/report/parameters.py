"""A notebook's parameters, checked alike for the batch, for papermill and for JupyterLab."""

import ast
import json
import math
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from pvlib_lite.datasets import catalogue, originals_in
from pvlib_lite.optimizers import OPTIMIZERS
from pvlib_lite.optimizers.baselines import BASELINES

# Where a notebook runs and what it writes. These change no result, and stay out of stored copies.
PLUMBING = ("jobs", "scheduler", "output_dir", "export", "claims_file")
# A count is at least 1 and any other number at least 0, except for these.
RANGES = {
    "seed": (0, math.inf),
    "jobs": (0, math.inf),
    "population": (6, 100_000),
    "particles": (6, 100_000),
    "points": (7, 100_000),
    "diodes": (1, 3),
    "most_diodes": (2, 3),
    "scale": (0, 2),
    "crossover_rate": (0, 1),
    "fads": (0, 1),
    "switch": (0, 1),
}
CHOICES = {
    "export": ("", "pdf", "svg"),
    "objective": ("implicit", "exact"),
    "optimizer": (*OPTIMIZERS, *BASELINES),
}


def defaults_in(notebook: bytes) -> dict[str, Any]:
    """The values in a notebook's cell of parameters, as far as they are written out."""
    values = {}
    for cell in json.loads(notebook)["cells"]:
        if "parameters" in cell["metadata"].get("tags", []):
            for line in ast.parse("".join(cell["source"])).body:
                if isinstance(line, ast.Assign):
                    with suppress(ValueError):  # a reader may have typed an expression
                        values[ast.unparse(line.targets[0])] = ast.literal_eval(line.value)
    return values


def checked(name: str, given: Any, default: Any) -> Any:
    """A parameter's value as the type of its default, or an error that names the parameter.

    A shell gives all values as text, so "false" and "0.5" count as what they spell.
    """
    value = _typed(name, given, default)
    if name in CHOICES and value not in CHOICES[name]:
        raise ValueError(f"{name} must be one of {CHOICES[name]}, not {value!r}")
    if type(default) in (int, float):
        least, most = RANGES.get(name, (1 if type(default) is int else 0, math.inf))
        if not least <= value <= most:
            allowed = f"at least {least}" if most == math.inf else f"from {least} to {most:,}"
            raise ValueError(f"{name} must be {allowed}, not {value!r}")
    if name == "data_dir" and value and not originals_in(value):
        names = ", ".join(catalogue("stand_ins"))
        raise ValueError(f"no file in {value} is named after a stand-in: {names}")
    return value


def _typed(name: str, given: Any, default: Any) -> Any:
    if isinstance(default, str):
        return "" if given is None else str(given)
    value = given.item() if hasattr(given, "item") else given  # a NumPy number
    if isinstance(given, str):
        with suppress(ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
            value = ast.literal_eval(given.capitalize() if isinstance(default, bool) else given)
    try:
        json.dumps(value, allow_nan=False)  # run.json must be able to hold it
        if {type(value), type(default)} == {int, float} and type(default)(value) == value:
            value = type(default)(value)
    except (ValueError, TypeError, OverflowError):
        raise ValueError(f"{name} takes a plain, finite value, not {str(given)!r}") from None
    if default is not None and type(value) is not type(default):
        raise ValueError(f"{name} takes a value like {default!r}, not {str(given)!r}")
    return value


def described(
    settings: Mapping[str, Any], defaults: Mapping[str, Any], quick: Mapping[str, Any]
) -> dict[str, Any]:
    """Whether these settings make a full, a quick or a custom run, and which were changed."""
    changed = {
        name: value for name, value in settings.items() if repr(value) != repr(defaults.get(name))
    }
    if not changed:
        run = "full"
    elif quick and all(repr(settings.get(name)) == repr(quick[name]) for name in quick):
        run = "quick"
    else:
        run = "custom"
    return {"run": run, "changed_settings": changed}
