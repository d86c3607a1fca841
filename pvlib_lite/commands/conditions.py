"""What `fit` and `datasheet` share: the temperature coefficients, and predictions for `--at`."""

import argparse
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from pvlib_lite.text import layout


def add_arguments(parser: Any) -> None:
    for name, end, unit, of in ("alpha", "sc", "A", "Isc"), ("beta", "voc", "V", "Voc"):
        either = parser.add_mutually_exclusive_group().add_argument
        meaning = f"{of}'s temperature coefficient"
        either(f"--{name}-{end}", type=float, metavar=f"{unit}_PER_K", help=meaning)
        either(f"--{name}-percent", type=float, metavar="PERCENT", help="the same, in %%/K")
    at = "also predict at this irradiance and cell temperature; may be repeated"
    add = parser.add_argument
    add("--at", type=float, nargs=2, metavar=("W_M2", "C"), action="append", default=[], help=at)


def check(args: argparse.Namespace) -> None:
    for irradiance, temp_cell in args.at:
        if not 0 <= irradiance < float("inf"):
            raise ValueError(f"the irradiance of --at must be at least 0 W/m², not {irradiance:g}")
        if not -273.15 < temp_cell < float("inf"):
            raise ValueError(f"the temperature of --at must be above -273.15, not {temp_cell:g}")


def predict(model: Any, at: list[list[float]]) -> dict[str, Any]:
    """The fields that describe a model in JSON, with its key points at each condition."""
    predictions = [
        {"effective_irradiance": light, "temp_cell": temp} | model.key_points(light, temp)
        for light, temp in at
    ]
    coefficients = {"beta_voc": model.beta_voc, "gamma_pmp": model.gamma_pmp}
    try:
        desoto = model.to_desoto()
    except ValueError:  # the model follows other equations
        desoto = None
    return coefficients | {"desoto": desoto, "predictions": predictions}


@contextmanager
def doubts() -> Iterator[list[str]]:
    """A list that, once the block ends, holds each warning of the predictions made in it."""
    sentences: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        yield sentences
    sentences.extend(dict.fromkeys(str(w.message) for w in caught if w.category is UserWarning))


def as_text(title: str, predictions: list[dict[str, float]], per_area: bool = False) -> str:
    amps, watts = layout.unit_of("current", per_area), layout.unit_of("power", per_area)
    points = f"i_sc ({amps})", "v_oc (V)", f"i_mp ({amps})", "v_mp (V)", f"p_mp ({watts})"
    rows = [tuple(f"{value:.5g}" for value in row.values()) for row in predictions]
    return layout.as_text(title, [], [[("W/m²", "°C", *points), *rows]], [])
