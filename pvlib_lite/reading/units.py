"""Settle the units of each pair of columns from the best evidence that the file gives.

A unit that has to be assumed is marked as such. A warning says if another is as likely, or if the
curve then contradicts the file's own Voc or Isc.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pvlib_lite.curve import Array
from pvlib_lite.reading.facts import Fact, Facts
from pvlib_lite.reading.labels import BRACKETS, Label, Unit, parse_unit
from pvlib_lite.reading.sweeps import find_signs

BASE_UNITS = {"voltage": "V", "current": "A", "density": "A/cm2"}
RESULTS = {"voltage": "Voc", "current": "Isc", "density": "Jsc"}
MILLIAMPS_PER_CM2 = Unit("mA/cm2", "density", 1e-3)
NO_UNIT = re.compile(r"[\W\d]*|(for|rev|fw|bw|back|dark|light|meas|set|raw|pix|cell)[\w .]*", re.I)


class Choice(NamedTuple):
    unit: Unit
    reason: str
    warning: str = ""
    refusal: str = ""  # why the unit cannot be settled

    @property
    def assumed(self) -> bool:
        return self.reason.startswith("assumed")


@dataclass
class Axis:
    """One column of a pair, with all that bears on its unit."""

    what: str  # "voltage" or "current"
    label: Label
    values: Array
    others: Array  # the other column
    facts: Facts
    remarked: list[Unit]

    @property
    def kinds(self) -> list[str]:
        return ["voltage"] if self.what == "voltage" else ["current", "density"]

    @cached_property
    def crossing(self) -> float:
        """The size of the value where the other column is nearest zero: Voc or Isc, if lit."""
        distance = abs(self.others)
        return float(abs(self.values[distance == distance.min()]).max())

    @property
    def is_density(self) -> bool:
        """Whether the label says so, or a Jsc without a unit has the curve's own number."""
        if self.what != "current":
            return False
        jsc = self.facts.get("density?")
        equals_jsc = jsc is not None and _near(self.crossing, jsc.value, 0.05)
        return self.label.kind == "density" or equals_jsc

    def is_like(self, stated: float) -> bool:
        """Loosely, as a file may give a rating in full sun, and in the dark gives 0 or noise."""
        slack = 2 if self.what == "voltage" else 30
        noise = 0.2 * abs(self.values).max()
        near = stated / slack < self.crossing < stated * slack
        return near or not stated or max(stated, self.crossing) < noise

    def agreeing(self, tolerance: float) -> Iterator[tuple[Unit, Fact]]:
        """The units in which the curve crosses an axis at the file's own Voc, Isc or Jsc."""
        kinds = ["density"] if self.label.kind == "density" else self.kinds
        for kind in kinds:
            if fact := self.facts.get(kind):
                usual = (parse_unit(size + BASE_UNITS[kind]) for size in ("", "m", "µ"))
                for unit in filter(None, [*usual, fact.unit]):
                    if _near(self.crossing * unit.scale, fact.value, tolerance):
                        yield unit, fact


def _near(value: float, stated: float, tolerance: float) -> bool:
    return abs(value - stated) < tolerance * stated


def find_units(axes: list[Axis], given: str | None) -> list[Choice]:
    """The unit of each of a file's voltage columns, or of each of its current columns."""
    if unit := parse_unit(given or ""):
        return [Choice(unit, "as asked")] * len(axes)
    found = [_stated(axis) for axis in axes]
    # One program wrote the file, so its bare columns of a kind are taken to share a unit.
    for is_density in False, True:
        alike = [n for n, axis in enumerate(axes) if axis.is_density == is_density]
        if bare := [n for n in alike if not found[n]]:
            known = [(axes[n], c.unit) for n in alike if (c := found[n]) and not c.refusal]
            guess = _assume(max((axes[n] for n in bare), key=lambda axis: axis.crossing), known)
            for n in bare:
                found[n] = guess._replace(warning=_own_doubt(axes[n], guess) or guess.warning)
    return list(_checked(axes, list(filter(None, found))))


def _stated(axis: Axis) -> Choice | None:
    label = axis.label
    if label.unit and label.unit.quantity in axis.kinds:
        return Choice(label.unit, "as labelled")
    if label.strange_unit or label.unit:
        return _refusal(axis, f"the unit of {label.text!r} is not understood")
    for unit, fact in axis.agreeing(0.2):
        return Choice(unit, f"to agree with {fact.source}")
    remarked = [unit for unit in axis.remarked if unit.quantity in axis.kinds]
    if len({unit.meaning for unit in remarked}) == 1:
        return Choice(remarked[0], "from a remark in the file")
    for fact in _strange_facts(axis):
        if _near(axis.crossing, fact.value, 0.2):
            written = f"{fact.source} writes as {fact.strange_unit!r}"
            return _refusal(axis, f"the {axis.what}'s unit, which {written}, is not understood")
    return _refusal(axis) if remarked and not axis.is_density else None


def _strange_facts(axis: Axis) -> list[Fact]:
    facts = map(axis.facts.get, [f"{axis.what} unit", *(f"{kind}?" for kind in axis.kinds)])
    return [fact for fact in facts if fact and fact.strange_unit]


def _refusal(axis: Axis, why: str = "") -> Choice:
    column = repr(axis.label.text) if axis.label.text else f"the {axis.what}"
    why = why or f"the file leaves the unit of {column} open"
    return Choice(Unit("", "", 1.0), "", refusal=f"{why}: set {axis.what}_unit=")


def _doubt(what: str, unit: Unit, why: str) -> str:
    return f"The {what} has no unit and is taken to be in {unit.name}, but {why}: set {what}_unit=."


def _assume(axis: Axis, known: list[tuple[Axis, Unit]]) -> Choice:
    """`known` are the file's other columns of this kind, with their units."""
    if axis.is_density and (fact := axis.facts.get("density")) and fact.unit:
        return Choice(fact.unit, f"assumed, as on {fact.source}")
    size = abs(axis.values).max()
    alike = [unit for other, unit in known if size / 30 < abs(other.values).max() < size * 30]
    if axis.is_density and not alike:
        alike = [unit for _, unit in known]
    if len({unit.meaning for unit in alike}) == 1:
        return Choice(alike[0], "assumed, as for the file's other curves")
    if axis.is_density:
        in_sunlight = 5 < axis.crossing < 50  # what one junction gives, in mA/cm²
        doubt = "" if in_sunlight else _doubt("current", MILLIAMPS_PER_CM2, "A/m2 is as likely")
        guess = Choice(MILLIAMPS_PER_CM2, "assumed from the size of the file's greatest Jsc", doubt)
        return guess if 1 < axis.crossing < 100 else _refusal(axis)
    unit = Unit(BASE_UNITS[axis.what], axis.what, 1.0)
    why = _rival_for_current(axis) if axis.what == "current" else ""
    if axis.what == "voltage" and size > 250:  # a cell's mV have the same numbers as a string's V
        why = f"for a sweep to {size:.4g}, mV is as likely"
    if differing := [other for _, other in known if other.meaning != unit.meaning]:
        why = f"other curves in the file are in {differing[-1].name}"
    return Choice(unit, "assumed", _doubt(axis.what, unit, why) if why else "")


def _rival_for_current(axis: Axis) -> str:
    """Why these numbers are as much a small cell's in mA as any device's in A; or ""."""
    signs = find_signs(axis.others, axis.values)
    voltage, current = signs[0] * axis.others, signs[1] * axis.values
    lit = (voltage >= 0) & (current > 0.02 * abs(current).max())
    size, reach = (current[lit].max(), voltage[lit].max()) if lit.any() else (0, 0)
    if size < 1 and -current.min() > 10 * size:  # dark, or nearly
        size = -current.min()
        reach = min(voltage.max(), 0.7) if voltage.max() < 5 else voltage.max()
    # The most that is usual in amperes, by voltage. Above it, laboratories more often write mA.
    usual = [
        (0.78, 1.0),  # a silicon cell: a whole wafer gives 10 A, but a sample 10 mA
        (5, 0.1),  # a wide gap or a stack of junctions, seldom larger than a few cm²
        (15, 10.0),  # a small module
        (np.inf, 25.0),  # a module or a string
    ]
    most = next(amperes for volts, amperes in usual if reach < volts)
    return f"for a current of {size:.4g}, mA or mA/cm2 is as likely" if size > most else ""


def _own_doubt(axis: Axis, guess: Choice) -> str:
    """What the file says of this column's unit, which the guess does not account for."""
    for fact in _strange_facts(axis):
        why = f"{fact.source} gives a unit that is not understood, {fact.strange_unit!r}"
        return _doubt(axis.what, guess.unit, why)
    for text in BRACKETS.findall(axis.label.text):
        if not NO_UNIT.fullmatch(text):
            return _doubt(axis.what, guess.unit, f"{text!r} in its label may be one")
    if axis.is_density and "size" in guess.reason and axis.crossing < 1:
        return _doubt(axis.what, guess.unit, "only the size of another curve suggests that")
    return ""


def _checked(axes: list[Axis], choices: list[Choice]) -> Iterator[Choice]:
    """The choices, with a warning where no curve has the Voc or Isc that the file states of it."""
    facts, met = [], set()
    for axis, choice in zip(axes, choices, strict=True):
        fact = axis.facts.get(choice.unit.quantity)
        facts.append(fact)
        if fact and axis.is_like(fact.value / choice.unit.scale):
            met.add(fact)
    for choice, fact in zip(choices, facts, strict=True):
        if fact and fact not in met:
            stated = f"the {RESULTS[choice.unit.quantity]} on {fact.source}"
            doubt = f"The curve is far from {stated}: check the columns and units that were read."
            choice = choice._replace(warning=f"{doubt} {choice.warning}".strip())
        yield choice
