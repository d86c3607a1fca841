"""The irradiance and temperature of a prediction: whether they are possible, and what to doubt."""

from typing import Any

import numpy as np

from pvlib_lite.curve import ZERO_CELSIUS

WEAK_LIGHT = 400.0  # W/m²
FAR = 20.0  # K from the datasheet's temperature


def checked(light: Any, temp: Any) -> tuple[Any, Any]:
    """Both as pvlib wants them. A pandas Series keeps its index, and a gap in an array its NaN."""
    light = _checked(light, "effective_irradiance", 0.0, "at least 0 W/m²")
    temp = _checked(temp, "temp_cell", 1e-9 - ZERO_CELSIUS, "in °C and above absolute zero")
    try:
        np.broadcast_shapes(np.shape(light), np.shape(temp))
    except ValueError:
        sizes = f"{np.size(light)} values of effective_irradiance but {np.size(temp)} of temp_cell"
        raise ValueError(sizes) from None
    if _is_series(light) and _is_series(temp) and not light.index.equals(temp.index):
        raise ValueError("effective_irradiance and temp_cell must have the same index")
    return light, temp


def shaped_like(values: Any, light: Any, temp: Any) -> Any:
    """A result for these conditions: a number for numbers, a Series for one, or else an array."""
    values = np.array(np.broadcast_arrays(values, light, temp)[0])
    for condition in light, temp:
        if _is_series(condition) and condition.shape == values.shape:
            import pandas as pd  # the caller has imported it already

            return pd.Series(values, condition.index)
    return values if values.ndim else float(values)


def about_weak_light(light: Any, rated_light: float, advice: str) -> list[str]:
    """A sentence if any light is weak, and also far below that in which the model is known."""
    limit = min(WEAK_LIGHT, rated_light / 2)
    if not np.any((light > 0) & (light < limit)):
        return []
    return [
        f"Predictions in weak light, below {limit:g} W/m², are rough: the power is often 5 to 10% "
        f"off, and can be over 30% off for a thin film. {advice}".strip()
    ]


def about_thin_film(temp: Any, rated_temp: float) -> list[str]:
    """For a model that has a thin film's fill factor, and does not know its gamma_pmp."""
    if not np.any(np.abs(temp - rated_temp) > FAR):
        return []
    return [
        f"Predictions over {FAR:g} K from {rated_temp:g} °C are rough for a module with so low a "
        "fill factor: a thin film's power can be over 10% off. Give gamma_pmp."
    ]


def _checked(values: Any, name: str, least: float, rule: str) -> Any:
    try:
        numbers = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be numbers, not {values!r}") from None
    lone_nan = np.isnan(numbers) & (numbers.ndim == 0)
    wrong = (numbers < least) | np.isinf(numbers) | lone_nan
    if wrong.any():
        raise ValueError(f"{name} must be {rule}, not {numbers[wrong][0]:g}")
    return values.astype(float) if _is_series(values) else numbers[()]


def _is_series(values: Any) -> bool:
    return hasattr(values, "to_frame") and hasattr(values, "index")
