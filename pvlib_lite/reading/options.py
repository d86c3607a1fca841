"""The choices that a user can make in the reader's place. `read_curves` describes them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from numbers import Real

from pvlib_lite.curve import Curve, whole_number
from pvlib_lite.reading.labels import parse_unit

Column = int | str  # a number, counted from 1, or a label


@dataclass(kw_only=True)
class Options:
    cells_in_series: int | None = None
    temp_cell: float | None = None
    area: float | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    sheet: int | str | None = None
    block: int | None = None
    voltage_column: Column | None = None
    current_column: Column | Sequence[Column] | None = None
    curve_column: Column | None = None
    voltage_unit: str | None = None
    current_unit: str | None = None
    voltage_sign: int | None = None
    current_sign: int | None = None
    split: bool = True

    def __post_init__(self) -> None:
        Curve([0.0], [0.0], self.cells_in_series, self.temp_cell)  # type: ignore[arg-type]
        if self.block is not None:
            self.block = whole_number(self.block, "block=")
        volt, amp = parse_unit(str(self.voltage_unit)), parse_unit(str(self.current_unit))
        checks = {
            "area": (isinstance(self.area, Real) and 0 < self.area < math.inf, "positive, in cm²"),
            "delimiter": (len(str(self.delimiter).strip('"\r\n')) == 1, "one character"),
            "decimal": (self.decimal in (".", ","), "'.' or ','"),
            "voltage_unit": (volt and volt.quantity == "voltage", "a unit such as V or mV"),
            "current_unit": (amp and amp.quantity != "voltage", "a unit such as A or mA/cm2"),
            "voltage_sign": (self.voltage_sign in (1, -1), "1 or -1"),
            "current_sign": (self.current_sign in (1, -1), "1 or -1"),
        }
        for name, (valid, expected) in checks.items():
            if getattr(self, name) is not None and not valid:
                raise ValueError(f"{name}= must be {expected}, not {getattr(self, name)!r}")

    @property
    def current_columns(self) -> Sequence[Column]:
        wanted = self.current_column
        if isinstance(wanted, Iterable) and not isinstance(wanted, str):
            return list(wanted)
        return [] if wanted is None else [wanted]
