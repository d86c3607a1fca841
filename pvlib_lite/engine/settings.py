"""Check a compiled optimizer's settings against its signature."""

import inspect
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np

from pvlib_lite.curve import whole_number
from pvlib_lite.engine.edited import Edited, freeze


@lru_cache
def _arguments(function: Any) -> list[inspect.Parameter]:
    return list(inspect.signature(function).parameters.values())


def complete(method: str, function: Any, given: dict[str, Any]) -> dict[str, Any]:
    """All of an optimizer's settings, each of its default's type so that it compiles only once."""
    arguments = {argument.name: argument for argument in _arguments(function)[2:]}
    settings = {name: argument.default for name, argument in arguments.items()}
    if len(_arguments(function)) < 2 or any(
        v is inspect.Parameter.empty for v in settings.values()
    ):
        raise ValueError(f"{method} must take search, rng, and then settings that have defaults")
    for name, value in given.items():
        if name not in settings:
            has = ", ".join(settings) or "none"
            raise ValueError(f"{method} has no setting {name!r}; it has {has}")
        default = settings[name]
        kind = float if arguments[name].annotation in (float, "float") else type(default)
        if kind not in (bool, int, float):
            settings[name] = value
            continue
        most = 1 if kind is bool or name.endswith("_rate") else 2 if name == "scale" else 1e6
        least, most = -1_000_000 if default < 0 else 0, max(most, default)
        if kind is int:
            whole_number(value, name, least=6 if name == "size" else least)
        elif not (isinstance(value, Real | np.bool_) and least <= float(value) <= most):
            raise ValueError(f"{name} must lie between {least:g} and {most:g}, not {value!r}")
        settings[name] = kind(value)
    return {name: freeze(v) if isinstance(v, Edited) else v for name, v in settings.items()}
