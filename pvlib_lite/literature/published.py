"""The numbers that the papers print. No search starts from them."""

import csv
from collections.abc import Mapping
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from pvlib_lite.curve import Array, Curve
from pvlib_lite.folders import DATA
from pvlib_lite.model import NAMES, Parameters, cell_to_terminals

if TYPE_CHECKING:
    import pandas as pd

PAPERS = {"pde": "P-DE", "dediwpso": "DEDIWPSO", "impa": "IMPA", "deim": "DEIM", "pdde": "PDDE"}
CITED = {
    "pde": "Ishaque et al. 2011",
    "dediwpso": "Kiani et al. 2020",
    "impa": "Abdel-Basset et al. 2021",
    "deim": "Abbas and Muhsen 2022",
    "pdde": "Hiendro et al. 2022",
}


class Printed(float):
    """A number that remembers how many digits it was printed with."""

    def __init__(self, text: str) -> None:
        self.text = text
        # One unit of the last digit, not half of one: the papers cut numbers off as well as round.
        self.last_digit = float(f"1e{Decimal(text).as_tuple().exponent}")


class Published:
    """One paper's numbers. A location is a table's number, or text such as "§3.1"."""

    def __init__(self, paper: str) -> None:
        with open(DATA / "published" / f"{paper}.csv", encoding="utf-8", newline="") as file:
            self._records = list(csv.DictReader(file))

    @cached_property
    def frame(self) -> "pd.DataFrame":
        import pandas as pd  # here, so that `check` does not wait for it

        return pd.DataFrame(self._records, dtype=str)

    def select(self, location: int | str, **columns: object) -> "pd.DataFrame":
        return self.frame.iloc[self._find(location, **columns)]

    def _find(self, location: int | str, **columns: object) -> list[int]:
        found = [k for k, each in enumerate(self._records) if each["location"] == place(location)]
        for name, value in columns.items():
            found = [k for k in found if value is None or self._records[k][name] == str(value)]
        if not found:
            raise KeyError(f"nothing is published at {place(location)} for {columns}")
        return found

    def row(
        self,
        location: int | str,
        curve: str | None = None,
        method: str | None = None,
        diodes: int | None = None,
    ) -> dict[str, Any]:
        """The printed values for one curve and method, by quantity."""
        found = self._find(location, curve=curve, method=method, diodes=diodes, point="")
        texts = {self._records[k]["quantity"]: self._records[k]["printed"] for k in found}
        if len(texts) < len(found):
            raise KeyError(f"{place(location)} has several rows for {curve} and {method}")
        return {name: Printed(text) if text[-1].isdigit() else text for name, text in texts.items()}

    def methods(self, location: int | str, curve: str | None = None) -> list[str]:
        return list(self.select(location, curve=curve).method.unique())

    def currents(self, location: int) -> Array:
        """A table's calculated current at each point."""
        return np.array(self.select(location, quantity="current").printed, dtype=float)

    def bounds(self, location: int | str, curve: str | None = None) -> dict[str, Array]:
        low, high = self.row(location, curve, "low"), self.row(location, curve, "high")
        return {name: np.array([low[name], high[name]]) for name in low}


def place(location: int | str) -> str:
    return f"Table {location}" if isinstance(location, int) else location


def to_terminals(
    printed: Mapping[str, Any], curve: Curve, units: str = "terminals"
) -> dict[str, Any]:
    """The parameters (or their bounds) among `printed`, converted to this package's units.

    `units` is "cell" if the resistances are one cell's, or "module" if n is the whole module's.
    """
    factors = _factors(curve, units)
    return {name: printed[name] * factors[name] for name in NAMES[3] if name in printed}


def as_printed(parameters: Parameters, curve: Curve, units: str) -> dict[str, float]:
    """The reverse of `to_terminals`."""
    return {name: value / _factors(curve, units)[name] for name, value in parameters.items()}


def _factors(curve: Curve, units: str) -> dict[str, float]:
    same, per_cell = dict.fromkeys(NAMES[3], 1.0), 1 / (curve.cells_in_series or 1)
    module = same | dict.fromkeys(NAMES[3][4::2], per_cell)
    return {"terminals": same, "cell": cell_to_terminals(curve), "module": module}[units]
