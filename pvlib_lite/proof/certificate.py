"""What a proof shows, and how it is printed."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from pvlib_lite.curve import whole_number


@dataclass(frozen=True)
class Certificate:
    """What `certify` returns: the least possible RMSE lies between `lower` and `upper`.

    Attributes
    ----------
    lower : float
        No parameters within the bounds have an RMSE below this, in A.
    upper : float
        The RMSE of the best fit found, in A.
    parameters : dict
        That fit, in A and Ω at the terminals with n per cell.
    proved : bool
        Whether the gap closed to the tolerance asked for. Both ends hold either way.
    boxes : int
        How many boxes of parameters were examined.
    objective : str
        "implicit" or "exact": which RMSE this is.
    """

    lower: float
    upper: float
    parameters: dict[str, float]
    proved: bool
    boxes: int
    objective: str = "implicit"

    def rounded(self, digits: int = 7) -> tuple[str, str]:
        """`lower` and `upper` as text, rounded outward so that both still hold as printed."""
        digits = whole_number(digits, "digits")
        return written(self.lower, digits, ROUND_FLOOR), written(self.upper, digits, ROUND_CEILING)

    def __repr__(self) -> str:
        verdict = "proved" if self.proved else "not proved, the gap did not close"
        # Show the digits down to the first one of the gap, and seven at least.
        depth = Decimal(self.upper).adjusted() - Decimal(self.upper - self.lower).adjusted()
        lower, upper = self.rounded(max(7, depth + 1))
        bounds = f"{lower} ≤ least {self.objective} RMSE ≤ {upper} A"
        return f"Certificate({verdict}: {bounds}, {self.boxes:,} boxes)"


def written(value: float, digits: int, rounding: str) -> str:
    """`value` with so many digits, in the notation that Python gives a float."""
    number = Context(prec=digits, rounding=rounding).create_decimal(value)
    mantissa = f"{number:.{digits - 1}e}".partition("e")[0]
    return f"{mantissa}e{number.adjusted():+03d}"
