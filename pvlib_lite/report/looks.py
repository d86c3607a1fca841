"""Each method's label, colour and dashes."""

import inspect
import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from matplotlib.colors import to_hex, to_rgb

from pvlib_lite.optimizers import OPTIMIZERS
from pvlib_lite.optimizers.baselines import LABELS
from pvlib_lite.report.notation import worded
from pvlib_lite.runs import Trial

SOLID, DASHED, DASH_DOT = "-", "--", "-."
OWN = "#000000"  # for a reader's first method
# The five papers' methods have colours that colour-blind readers can tell apart. A paper's rivals
# differ from it and from each other, in their dashes where their colours come near.
LOOKS = {
    "pde": ("#CC6677", SOLID),
    "dediwpso": ("#332288", SOLID),
    "impa": ("#E08A00", SOLID),
    "deim": ("#3399DD", SOLID),
    "pdde": ("#117733", SOLID),
    "least_squares": ("#777777", DASHED),
    "variable_projection": ("#882255", DASHED),
    "de": ("#5544CC", DASHED),
    "bde": ("#44AA99", SOLID),
    "ga": ("#8C510A", DASH_DOT),
    "pso": ("#999933", DASHED),
    "iade": ("#66A61E", DASHED),
    "em": ("#AA4499", DASH_DOT),
    "mpa": ("#0066AA", DASHED),
    "cpmpso": ("#CC3311", DASH_DOT),
    "ejade": ("#008877", DASH_DOT),
    "made": ("#EE3399", DASHED),
    "lshade": ("#225555", DASHED),
    "rcr_ijade": ("#9977DD", DASH_DOT),
    "itlbo": ("#666611", DASH_DOT),
    "mlbsa": ("#00AACC", DASH_DOT),
    "ijaya": ("#660099", DASH_DOT),
    "woa": ("#BB8866", DASH_DOT),
}
_KEYS = {label: key for key, label in LABELS.items()}


def style(method: str) -> dict[str, Any]:
    """An optimizer's colour and dashes, the same everywhere, by key or label. Others are black."""
    colour, dashes = LOOKS.get(_KEYS.get(method, method), ("black", SOLID))
    return {"color": colour, "linestyle": dashes}


def styles(trials: Mapping[str, Trial]) -> dict[str, dict[str, Any]]:
    """A style for each label, with no colour twice. A built-in method's first entry has its own."""
    looks: dict[str, tuple[str, str]] = {}
    for label, trial in trials.items():
        usual = LOOKS.get(trial.method) if isinstance(trial.method, str) else None
        if usual and usual not in looks.values():
            looks[label] = usual
    for label in trials:
        if label not in looks:
            looks[label] = _unlike([colour for colour, _ in looks.values()]), SOLID
    return {label: {"color": looks[label][0], "linestyle": looks[label][1]} for label in trials}


def labels_of(trials: Sequence[Trial]) -> list[str]:
    """A label for each trial: its method's, with the settings that tell it from its namesakes."""
    labels = []
    for trial in trials:
        namesakes = [_described(other) for other in trials if _label(other) == _label(trial)]
        own = {
            name: value
            for name, value in _described(trial).items()
            if any(other.get(name) != value for other in namesakes)
        }
        labels.append(_label(trial) + (f" ({worded(own)})" if own else ""))
    return numbered(labels)


def numbered(labels: Iterable[str]) -> list[str]:
    """The labels, with a number on each one that has come before."""
    distinct: list[str] = []
    for label in labels:
        choices = itertools.chain([label], (f"{label} ({k})" for k in itertools.count(2)))
        distinct.append(next(choice for choice in choices if choice not in distinct))
    return distinct


def name_of(trial: Trial) -> str:
    """The method's name, also if `functools.partial` has given it its settings."""
    return str(getattr(getattr(trial.method, "func", None), "__name__", trial.name))


def settings_of(trial: Trial) -> dict[str, Any]:
    """All that the method runs with, a plain function's defaults included."""
    if trial.compiled or isinstance(trial.method, str):
        return trial.settings
    return defaults_of(trial.method) | trial.settings


def defaults_of(function: Any) -> dict[str, Any]:
    arguments = inspect.signature(getattr(function, "py_func", function)).parameters.values()
    return {each.name: each.default for each in arguments if each.default is not each.empty}


def _label(trial: Trial) -> str:
    """A reader's copy of a built-in method does not pass for the original."""
    name = name_of(trial)
    if isinstance(trial.method, str) or trial.method is OPTIMIZERS.get(name):
        return LABELS[name]
    return f"your {LABELS[name]}" if name in LABELS else name


def _described(trial: Trial) -> dict[str, str]:
    settings = {**settings_of(trial), **({"on_log_scale": True} if trial.log_floor else {})}
    return {name: str(getattr(value, "__name__", value)) for name, value in settings.items()}


def _unlike(taken: Sequence[str]) -> str:
    """Black if it is free, and then the colour that lies furthest from all that are taken."""
    if OWN not in taken:
        return OWN

    def distance(colour: str) -> float:
        gaps = (
            [a - b for a, b in zip(to_rgb(colour), to_rgb(other), strict=True)] for other in taken
        )
        return min(sum(part * part for part in gap) for gap in gaps)

    free = [colour for colour, _ in LOOKS.values() if colour not in taken]
    dark = itertools.product([0.0, 0.2, 0.4, 0.6, 0.8], repeat=3)
    return max(free or [to_hex((r, 0.8 * g, b)) for r, g, b in dark], key=distance)
