"""Work out what printed parameters mean, and why they do or do not give their printed RMSE."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import product

from pvlib_lite.checking.causes import OTHER_CONSTANTS
from pvlib_lite.checking.misprints import Misprint, find_misprint
from pvlib_lite.checking.reading import CLOSE, NEAR, SAME_CONSTANTS, Reading
from pvlib_lite.checking.scores import OBJECTIVES, OTHER_MEASURES, SUMMED
from pvlib_lite.checking.standing import Setting
from pvlib_lite.curve import Curve
from pvlib_lite.literature.digits import Figure, exactly, with_round_ones_exact
from pvlib_lite.literature.units import oddness, possible_units
from pvlib_lite.literature.versions import other_devices, other_versions, standard_name

HANDICAP = 0.25  # each unusual unit must cut the RMSE by about this share to be preferred
SHARP = 1.001  # so close a match with another measure is a better account than rounding
TELLING = 1.015  # an RMSE of under three digits matches another measure by chance
COARSE = 10  # digits that let the RMSE vary by this factor confirm nothing


@dataclass(frozen=True)
class Account:
    """The likeliest reading of the printed values, and what it took to give the printed RMSE.

    `mended` is that reading after any misprint is put right. It is None if nothing gave the RMSE.
    `other_curve` describes the curve that it took, unless that is the one asked about.
    """

    reading: Reading
    mended: Reading | None = None
    misprint: Misprint | None = None
    other_curve: str | None = None
    measure: str = "rmse"

    @property
    def other_constants(self) -> bool:
        return self.reading.constants != SAME_CONSTANTS

    @property
    def mistake(self) -> str | None:
        """The cause, if the printed value is no RMSE of the circuit at all."""
        if self.mended and self.mended.objective == SUMMED:
            return "formula"
        return None if self.measure == "rmse" else "measure"

    @property
    def by_rounding(self) -> bool:
        return self == Account(self.reading, self.reading) and not self.other_constants

    @property
    def too_coarse(self) -> bool:
        return self.by_rounding and self.reading.highest > COARSE * self.reading.lowest


def account_for(
    figures: Mapping[str, Figure], setting: Setting, claim: Figure, stated: str | None
) -> Account:
    """The mildest account comes first: rounding, then other circumstances, then a misprint."""
    plain = _likeliest(with_round_ones_exact(figures), setting)
    options = _allowed(plain[0], claim, stated)
    every = (option for reading in plain for option in _by_objective(reading, claim, stated))
    rounded = next((option for option in every if option.gives(claim)), None)
    right_as_printed = rounded is not None and claim.holds(rounded.rescored)
    if claim.high < TELLING * claim.low and not right_as_printed:
        for option, name in product(options, OTHER_MEASURES):
            sharp = claim.holds(option.score(option.best[1], name), SHARP)
            if option.gives_as(name, claim) and (sharp or not rounded):
                return Account(option, option, measure=name)
    if rounded:
        return Account(rounded, rounded)
    if account := next(_other_circumstances(plain, setting, claim, stated), None):
        return account
    if any(option.lowest <= claim.high * CLOSE for option in options):
        return Account(options[0])
    # With a value wrong, no units fit. The sizes of the values are then the better guide.
    # Round values get their slack back here, lest another value be blamed for their rounding.
    by_size = list(_readings(figures, setting))
    by_size.sort(key=lambda each: oddness(setting.curve, each.parameters))
    if account := _one_misprint(by_size[:2], claim, stated):
        return account
    fits = plain[0].lowest < 0.01 * abs(setting.curve.current).max()
    likeliest = plain[0] if fits else by_size[0]
    return Account(_allowed(likeliest, claim, stated)[0])


def _other_circumstances(
    plain: list[Reading], setting: Setting, claim: Figure, stated: str | None
) -> Iterator[Account]:
    """The parameters may be sound, but for another formula, other points or another kT/q."""

    def on(curves: Mapping[str, Curve]) -> list[tuple[str | None, Reading]]:
        others = ((phrase, setting.but(curve=curve)) for phrase, curve in curves.items())
        return [(phrase, _likeliest(plain[0].figures, other)[0]) for phrase, other in others]

    if setting.diodes > 1:
        for reading in plain:
            summed, solved = replace(reading, objective=SUMMED), replace(reading, objective="exact")
            if summed.gives(claim) and solved.lowest > NEAR * claim.high:
                yield Account(solved, summed)
    name = standard_name(setting.curve)
    versions = on(other_versions(name))
    for phrase, reading in versions + on(other_devices(name)):
        for option in _allowed(reading, claim, stated):
            if option.gives(claim) and option.bottoms_out_at(claim):
                yield Account(option, option, other_curve=phrase)
    for phrase, reading in [(None, plain[0]), *versions]:
        for option in _allowed(reading, claim, stated):
            loose = replace(option, constants=OTHER_CONSTANTS)
            if option.lowest > claim.high and loose.bottoms_out_at(claim):
                yield Account(loose, loose, other_curve=phrase)


def _one_misprint(readings: list[Reading], claim: Figure, stated: str | None) -> Account | None:
    """A slip that leaves every digit as it is settles the matter. The others are compared."""
    found = []
    for rank, (reading, factor) in enumerate(product(readings, [SAME_CONSTANTS, OTHER_CONSTANTS])):
        for option in _allowed(replace(reading, constants=factor), claim, stated):
            if option.lowest > claim.high * CLOSE and (mend := find_misprint(option, claim)):
                misprint, mended = mend
                if misprint.slip in ("exponent", "exchange"):
                    return Account(option, mended, misprint)
                doubt = rank, misprint.slip == "value", claim.low - mended.lowest
                found.append((doubt, Account(option, mended, misprint)))
    return min(found, key=lambda each: each[0])[1] if found else None


def _readings(figures: Mapping[str, Figure], setting: Setting) -> Iterator[Reading]:
    """One for each choice of units. A value on a bound is exact, but a 0.000 may hide much."""
    for units in possible_units(setting.curve, {name: x.value for name, x in figures.items()}):
        reading = Reading(figures, units, setting)
        on_a_bound = {
            name: exactly(figures[name])
            for name, value in reading.parameters.items()
            if value and any(math.isclose(value, end) for end in setting.bounds[name])
        }
        yield reading.changed(**on_a_bound)


def _likeliest(figures: Mapping[str, Figure], setting: Setting) -> list[Reading]:
    """The units that fit best as printed. Coarse digits can put the true ones a little behind."""
    readings = list(_readings(figures, setting))
    readings.sort(key=lambda each: each.rescored * (1 + HANDICAP * len(each.units.differences)))
    return readings[:3]


def _by_objective(reading: Reading, claim: Figure, stated: str | None) -> list[Reading]:
    """The stated objective first, or else the one whose least RMSE is nearer the claim.

    The least is compared, not the rescored, because authors print parameters that they optimised.
    """
    options = [replace(reading, objective=objective) for objective in OBJECTIVES]
    if stated:
        return sorted(options, key=lambda each: each.objective != stated)
    return sorted(options, key=lambda each: max(each.lowest - claim.high, claim.low - each.lowest))


def _allowed(reading: Reading, claim: Figure, stated: str | None) -> list[Reading]:
    """No excuse is stacked on a change of objective: if one is stated, it must do."""
    options = _by_objective(reading, claim, stated)
    return options[:1] if stated else options
