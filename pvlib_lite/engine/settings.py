"""Check a compiled optimizer's settings against its signature."""

import inspect
from functools import lru_cache
from numbers import Real
from typing import Any

import numpy as np

from pvlib_lite.curve import whole_number
from pvlib_lite.engine.edited import Edited, freeze

LARGEST = 1_000_000  # of a setting that has no limit of its own
SMALLEST_SIZE = 6  # of a population: DE/rand/2 draws five members beside its target


@lru_cache
def _arguments(function: Any) -> list[inspect.Parameter]:
    return list(inspect.signature(function).parameters.values())


def complete(method: str, function: Any, given: dict[str, Any]) -> dict[str, Any]:
    """All of an optimizer's settings, each of its default's type so that it compiles only once."""
    arguments = _arguments(function)
    known = {argument.name: argument for argument in arguments[2:]}
    lacks_a_default = any(argument.default is argument.empty for argument in known.values())
    if len(arguments) < 2 or lacks_a_default:
        raise ValueError(f"{method} must take search, rng, and then settings that have defaults")
    settings = {name: argument.default for name, argument in known.items()}
    for name, value in given.items():
        if name not in known:
            has = ", ".join(known) or "none"
            raise ValueError(f"{method} has no setting {name!r}; it has {has}")
        settings[name] = _checked(known[name], value)
    return {name: freeze(v) if isinstance(v, Edited) else v for name, v in settings.items()}


def _checked(setting: inspect.Parameter, value: Any) -> Any:
    """A number as its setting's type, if it is within range. Anything else is left as it is."""
    name = setting.name
    kind = float if setting.annotation in (float, "float") else type(setting.default)
    if kind not in (bool, int, float):
        return value
    least = -LARGEST if setting.default < 0 else 0
    if kind is int:
        return int(whole_number(value, name, least=SMALLEST_SIZE if name == "size" else least))
    most = max(_usual_most(name, kind), setting.default)
    is_number = isinstance(value, Real | np.bool_)
    if not (is_number and least <= float(value) <= most):
        raise ValueError(f"{name} must lie between {least:g} and {most:g}, not {value!r}")
    return kind(value)


def _usual_most(name: str, kind: type) -> float:
    if kind is bool or name.endswith("_rate"):  # a switch, or a probability
        return 1
    if name == "scale":  # differential evolution's scale factor F
        return 2
    return LARGEST
