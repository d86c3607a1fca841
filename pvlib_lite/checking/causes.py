"""How an RMSE could come to lie below what is possible. Each cause rests on a fit."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from pvlib_lite.checking.bounds import open_bounds, outside, widen
from pvlib_lite.checking.lambert import best_summed_fit
from pvlib_lite.checking.scores import OTHER_MEASURES, measure
from pvlib_lite.checking.standing import Setting, best_fit
from pvlib_lite.curve import ZERO_CELSIUS
from pvlib_lite.literature.digits import Figure
from pvlib_lite.literature.units import SYMBOLS
from pvlib_lite.literature.versions import other_versions, standard_name
from pvlib_lite.text.notation import listed, number

# How far other constants move kT/q. k = 1.38e-23 and q = 1.602e-19 with 0 °C at 273 K lower it by
# 0.09%; k = 1.381e-23 and q = 1.6e-19 with 273.5 K raise it by 0.28%.
OTHER_CONSTANTS = 0.999, 1.003
LIKELY = 0.5  # the most doubt with which a cause fits the gap
_summed_fit = lru_cache(maxsize=256)(best_summed_fit)


class Cause(NamedTuple):
    """`doubt` runs from 0, if it would lead to just this RMSE, to 1, if it hardly would."""

    doubt: float
    name: str
    evidence: str


def explain(setting: Setting, claim: Figure, known: list[Cause]) -> list[Cause]:
    """Each cause that would let a fit reach the claim, the likeliest first and once each."""
    kinds = _other_problems, _formula, _measures, _last_digit, _looser_bounds
    found = sorted([*known, *(cause for kind in kinds for cause in kind(setting, claim))])
    likeliest: dict[str, Cause] = {}
    for cause in found:
        likeliest.setdefault(cause.name, cause)
    return list(likeliest.values())


def agreements(setting: Setting, claim: Figure) -> list[str]:
    """The neighbouring problems and measures for which the best fit has the claimed value."""
    values = {phrase: best_fit(other).rmse for _, phrase, other in _neighbours(setting)}
    values |= {f"the {words}": value for words, value in _other_measures(setting).items()}
    return [phrase for phrase, value in values.items() if claim.holds(value)]


def _neighbours(setting: Setting) -> Iterator[tuple[str, str, Setting]]:
    other = setting.but(objective="exact" if setting.objective == "implicit" else "implicit")
    yield "objective", f"the {other.objective} objective", other
    for phrase, curve in other_versions(standard_name(setting.curve)).items():
        yield "version", phrase, setting.but(curve=curve)


def _other_measures(setting: Setting) -> dict[str, float]:
    errors = setting.residuals(best_fit(setting).parameters)
    return {words: float(measure(errors, name)) for name, words in OTHER_MEASURES.items()}


def _between(value: float, claim: Figure, setting: Setting) -> float:
    """How far the claim lies from a value, as a share of the way from there to the optimum."""
    miss = max(claim.low - value, value - claim.high, 0.0)
    return miss / max(abs(best_fit(setting).rmse - value), 1e-300)


def _other_problems(setting: Setting, claim: Figure) -> Iterator[Cause]:
    """An author who solved another problem would print a value near its optimum."""
    for name, phrase, other in _neighbours(setting):
        if (least := best_fit(other).rmse) <= claim.high:
            how = f"{'Under' if name == 'objective' else 'On'} {phrase}"
            yield Cause(_between(least, claim, setting), name, _reaches(how, other))


def _formula(setting: Setting, claim: Figure) -> Iterator[Cause]:
    """A search with three diodes often ends anywhere between their least RMSE and that of two."""
    exact = setting.but(objective="exact")
    if setting.diodes == 1 or claim.high >= best_fit(exact).rmse:
        return
    two = _summed_fit(exact.but(diodes=2))
    model = exact.but(diodes=2) if two.rmse <= claim.high else exact
    if (fit := _summed_fit(model)).rmse <= claim.high:
        evidence = (
            f"With {model.diodes} such terms a fit seems to reach {number(fit.rmse, 5)} A, but its "
            f"true RMSE is {number(model.rmse(fit.parameters), 2)} A. Each term gives its diode "
            "the junction voltage that it would have alone, whereas in the circuit they share one."
        )
        yield Cause(_between(min(two.rmse, claim.value), claim, exact), "formula", evidence)


def _measures(setting: Setting, claim: Figure) -> Iterator[Cause]:
    """A mean absolute error is never far from an RMSE, so only a close match counts."""
    for words, value in _other_measures(setting).items():
        doubt = 5 * _between(value, claim, setting)
        if doubt <= LIKELY and claim.holds(value, 1.2):
            yield Cause(doubt, "measure", f"The best fit's {words} is {number(value, 5)}.")


def _last_digit(setting: Setting, claim: Figure) -> Iterator[Cause]:
    """About half of all such changes help. It is a likely cause if most of those help enough."""
    curve, fit = setting.curve, best_fit(setting).parameters
    changes = []
    before = setting.residuals(fit)
    for column, sign in product(("voltage", "current"), (-1, 1)):
        values = [Decimal(f"{value:.12g}") for value in getattr(curve, column)]
        step = Decimal(sign).scaleb(min(int(value.as_tuple().exponent) for value in values))
        moved = np.array([value + step for value in values], dtype=float)
        # A point's residual depends on no other point, so all can be moved at once.
        after = setting.but(curve=replace(curve, **{column: moved})).residuals(fit)  # type: ignore[arg-type]
        squares = (before * before).sum() - before * before + after * after
        rmses = np.sqrt(np.maximum(squares, 0) / len(curve))
        changes += [(rmse, column, point, moved[point]) for point, rmse in enumerate(rmses)]
    enough = sorted(change for change in changes if change[0] <= claim.high)
    # Show the slightest that is enough. If none is, a fresh fit may still make one so.
    worth_fitting = [enough[-1]] if enough else sorted(changes)[:3]
    for _, column, point, new in worth_fitting:
        points = getattr(curve, column).copy()
        unit = "V" if column == "voltage" else "A"
        old, points[point] = points[point], new
        other = setting.but(curve=replace(curve, **{column: points}))
        if best_fit(other).rmse <= claim.high:
            count = f"Of the {len(changes)} such changes, about {len(enough) or 1} would do"
            how = f"{count}. With point {point + 1} at {new} {unit} in place of {old} {unit}"
            yield Cause(abs(1 - 2 * len(enough) / len(changes)), "last digit", _reaches(how, other))
            break


def _looser_bounds(setting: Setting, claim: Figure) -> Iterator[Cause]:
    """These can give any RMSE down to their least. The less room it takes, the likelier."""
    for factor, words in zip(OTHER_CONSTANTS, ("0.1% smaller", "0.3% larger"), strict=True):
        celsius = (setting.temp_cell + ZERO_CELSIUS) * factor - ZERO_CELSIUS
        other = setting.but(curve=replace(setting.curve, temp_cell=celsius))
        if best_fit(other).rmse <= claim.high:
            how = f"With kT/q {words}, which moves the bounds on n"
            yield Cause(0.0, "constants", _reaches(how, other))
    other = setting.but(
        bounds=widen(setting.bounds, {**open_bounds(setting.curve), "n": (0.5, 100)})
    )
    if (fit := best_fit(other)).rmse <= claim.high:
        beyond = outside(setting.bounds, {name: (x, x) for name, x in fit.parameters.items()})
        how = listed([f"{SYMBOLS[name]} at {number(fit.parameters[name], 3)}" for name in beyond])
        doubt = max(1 - _between(fit.rmse, claim, setting), LIKELY / 2)
        yield Cause(doubt, "bounds", _reaches(f"With {how}", other))


def _reaches(how: str, other: Setting) -> str:
    return f"{how}, a fit reaches {number(best_fit(other).rmse)} A."
