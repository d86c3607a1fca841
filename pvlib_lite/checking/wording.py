"""The findings in plain words."""

import math
from collections.abc import Iterator, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from pvlib_lite.checking.account import Account
from pvlib_lite.checking.scores import OTHER_MEASURES
from pvlib_lite.checking.standing import ABOVE, AT, BELOW, Setting, Verdict, best_fit, odd_factors
from pvlib_lite.curve import ZERO_CELSIUS, Curve
from pvlib_lite.literature.digits import Figure
from pvlib_lite.literature.units import SYMBOLS, kind_of
from pvlib_lite.problem import Bounds
from pvlib_lite.proof.certificate import written
from pvlib_lite.text.layout import unit_of
from pvlib_lite.text.notation import about, listed, number

CAUSES = {
    "last digit": "one last digit of the data",
    "version": "another version of the curve",
    "constants": "other constants",
    "objective": "the other objective",
    "bounds": "wider bounds",
    "formula": "the invalid sum of one Lambert W term for each diode",
    "measure": "mistaking another measure of error for the RMSE",
}


def standings(verdicts: Sequence[Verdict], rmse: Figure) -> str:
    """Such as "0.3% above the optimum as an exact RMSE (7.730063e-4 A)"."""
    clauses = []
    for verdict in verdicts:
        words = f"{verdict.standing} as an {verdict.setting.objective} RMSE"
        lower, upper = _ends(verdict, rmse)
        if verdict.standing == AT:
            words = f"{words} ({upper} A)"
        elif verdict.standing == ABOVE:
            words = f"{_gap(rmse.value, verdict.upper)} {words} ({upper} A)"
        elif verdict.standing == BELOW:
            words = f"{_gap(rmse.value, verdict.lower)} {words} (a proved floor of {lower} A)"
        clauses.append(words)
    if [verdict.standing for verdict in verdicts] in ([ABOVE] * 2, [BELOW] * 2):
        clauses[1] = f"further still as an {verdicts[1].setting.objective} one"
    return " and ".join(clauses)


def evidence(verdict: Verdict, rmse: Figure) -> str:
    lower, upper = _ends(verdict, rmse)
    proved = f", and it is proved that none goes below {lower} A" if verdict.lower else ""
    words = f"{verdict.setting.objective.capitalize()}: a fit reaches {upper} A{proved}."
    if verdict.standing == AT and rmse.high > 1.05 * rmse.low:
        words += f" So few digits allow {number(rmse.low, 3)} to {number(rmse.high, 3)}."
    return words


def odd_n(setting: Setting) -> str:
    odd = [number(n, _digits_to_tell(1, n, 2)) for n in odd_factors(setting)]
    return f"an unphysical n of {listed(odd)}"


def either_n(wide: Setting, narrow: Setting, rmse: Figure) -> str:
    least = best_fit(wide).rmse
    above = f", which would put the printed value {ABOVE}" if least < rmse.low else ""
    return (
        f"The best fit with a physical n has {number(best_fit(narrow).rmse)} A. "
        f"With {odd_n(wide)} a fit reaches {number(least)} A{above}."
    )


def remark_on(account: Account, rmse: Figure, rescored: float, stated: str | None) -> str:
    """`rescored` is what the parameters give on the curve asked about, as they are printed."""
    reading, mended = account.reading, account.mended
    if mended is None and rescored == math.inf:
        return "They overflow the diode equation."
    which = "" if stated == reading.objective else f" as an {reading.objective} RMSE"
    if stated and which:
        which += f", though it is called {stated}"
    if rescored < math.inf:
        gives = f"They give {number(rescored, _digits_to_tell(rmse.value, rescored, 4))} A{which}"
    else:
        gives = "They overflow"
    if mended is None:
        side = "less" if rescored < rmse.value else "more"
        return f"{gives}, {side} than printed; neither rounding nor one clear misprint explains it."
    if account.measure != "rmse":
        return f"{gives}; the printed value matches their {OTHER_MEASURES[account.measure]}."
    if account.mistake == "formula":
        return f"{gives}; the printed value follows from {CAUSES['formula']}."
    conditions = [f"on {account.other_curve}"] if account.other_curve else []
    if account.other_constants:
        factor = mended.best[1][-1]
        conditions += [f"with kT/q {_gap(factor, 1)} {'larger' if factor > 1 else 'smaller'}"]
    if account.misprint:
        return f"{gives}; {', '.join([_mend(account), *conditions])}."
    if conditions:
        return f"{gives}; the printed value follows {', '.join(conditions)}."
    if rmse.holds(rescored):
        return f"They give the printed value{which}."
    if account.too_coarse:
        span = f"from {number(reading.lowest, 2)} to {number(reading.highest, 2)} A"
        return f"{gives}; the print is so coarse that rounding could explain anything {span}."
    return f"{gives}; their rounding explains the difference."


def measures(values: Mapping[str, float]) -> str:
    others = [f"{words} is {number(values[name], 5)}" for name, words in OTHER_MEASURES.items()]
    return f"Their {listed(others)}."


def describe(bounds: Bounds) -> str:
    """Such as "Iph 0 to 1 A, I0 0 to 1e-6 A, ...". Further diodes are named only if they differ."""
    return ", ".join(
        f"{SYMBOLS[name]} {number(low)} to {number(high)} {unit_of(name, False) or 'per cell'}"
        for name, (low, high) in bounds.items()
        if name == kind_of(name) or bounds[name] != bounds[kind_of(name)]
    )


def caveats(curve: Curve) -> Iterator[str]:
    """What the file's reader had to assume. A wrong guess there would change every answer."""
    yield from curve.warnings
    if curve.assumed:
        yield f"Assumed for the curve: {', '.join(curve.assumed)}."
    if curve.per_area:
        yield "The curve's currents are densities, so read A as A/cm² and Ω as Ω cm²."


def _mend(account: Account) -> str:
    misprint, reading = account.misprint, account.reading
    assert misprint
    symbol, printed = SYMBOLS[misprint.name], reading.figures[misprint.name].text
    if misprint.other:
        return f"{symbol} and {SYMBOLS[misprint.other]} look exchanged"
    should_be = number(misprint.should_be, 15)
    if misprint.slip != "value":
        return f"{symbol} = {printed} looks like a misprint of {should_be}"
    words = f"{symbol} would have to be about {should_be}, not {printed}"
    ratio = misprint.should_be / (misprint.printed or 1)
    if misprint.name == "n" and reading.problem.diodes == 1 and 0.9 < ratio < 1.1:
        # Only the product of n and T enters the equation.
        celsius = (reading.problem.temp_cell + ZERO_CELSIUS) * ratio - ZERO_CELSIUS
        words += f", or the temperature {celsius:.0f} °C"
    return words


def _ends(verdict: Verdict, rmse: Figure) -> tuple[str, str]:
    """A verdict's bounds, rounded outward so that both still hold as they are shown."""
    digits = 7 if verdict.standing == AT else _digits_to_tell(rmse.value, verdict.upper, 7)
    lower = float(written(verdict.lower, digits, ROUND_FLOOR))
    upper = float(written(verdict.upper, digits, ROUND_CEILING))
    return number(lower, digits), number(upper, digits)


def _digits_to_tell(one: float, other: float, least: int) -> int:
    """Enough significant digits to show that two numbers differ."""
    for digits in range(least, 12):
        if abs(one - other) * 10 ** (digits - 1) > one:
            return digits
    return 12


def _gap(value: float, reference: float) -> str:
    """A percentage of the reference, or a factor where that would mislead."""
    small, large = sorted([value, reference])
    if large >= 2 * small:
        return f"a factor of {about(large / small)}" if small else "far"
    percent = f"{100 * (large - small) / reference:.2g}"
    return f"{Decimal(percent):f}%"  # with no exponent
