"""What `check` returns. Each part is worked out when it is first asked for."""

import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from functools import cached_property
from typing import Any

from pvlib_lite.checking import standing, wording
from pvlib_lite.checking.account import Account, account_for
from pvlib_lite.checking.bounds import outside, widen
from pvlib_lite.checking.causes import LIKELY, Cause, agreements, explain
from pvlib_lite.checking.misprints import Misprint
from pvlib_lite.checking.scores import OBJECTIVES, OTHER_MEASURES
from pvlib_lite.checking.standing import ABOVE, AT, BELOW, Setting, Verdict, best_fit
from pvlib_lite.literature.benchmarks import BENCHMARKS
from pvlib_lite.literature.digits import Figure
from pvlib_lite.literature.units import SYMBOLS, sizes
from pvlib_lite.literature.versions import standard_name
from pvlib_lite.model import SINGLE
from pvlib_lite.problem import Bounds
from pvlib_lite.text.notation import listed


class Report:
    """What `check` returns: the findings on one published result. Print it to read them.

    Each finding is a property, such as `standing` or `summary`. Without printed parameters, those
    about them are None or empty.

    Attributes
    ----------
    curve : Curve
        The curve that the result is for.
    rmse : str
        The RMSE as it was printed, in A.
    diodes : int
        The number of diodes in the model.
    """

    def __init__(
        self,
        setting: Setting,
        rmse: Figure,
        objective: str | None,
        figures: Mapping[str, Figure] | None,
        given: Bounds,
    ) -> None:
        self.curve, self.rmse, self.diodes = setting.curve, rmse.text, setting.diodes
        self._asked, self._stated, self._figures, self._given = setting, objective, figures, given
        self._standard = standard_name(self.curve)
        # Digits finer than a proof can tell, or than floating point keeps, are not held to.
        slack = 2 * standing.FINEST * rmse.value + 1e-12 * sizes(self.curve)[0]
        self._claim = replace(rmse, low=rmse.low - slack, high=rmse.high + slack)

    @cached_property
    def standing(self) -> dict[str, str]:
        """At or above the optimum, below what is possible, or undecided, for each objective."""
        return {objective: verdict.standing for objective, verdict in self._verdicts.items()}

    @property
    def bounds(self) -> dict[str, tuple[float, float]]:
        """The bounds that the summary's first standing holds within."""
        return dict(self._ranked[0].setting.bounds)

    @cached_property
    def explanations(self) -> dict[str, dict[str, str]]:
        """What could explain too low an RMSE, by objective and then by cause, likeliest first."""
        causes = self._causes.items()
        return {each: {cause.name: cause.evidence for cause in found} for each, found in causes}

    @cached_property
    def agrees_with(self) -> dict[str, list[str]]:
        """The other objective, version or measure for which too high an RMSE is the best fit's."""
        if set(self.standing.values()) != {ABOVE}:
            return {}
        return {each: agreements(v.setting, self._claim) for each, v in self._verdicts.items()}

    @cached_property
    def measures(self) -> dict[str, dict[str, float]]:
        """By objective, the parameters' "rmse", "mae", "sae", "mse" and "sse", as printed."""
        if not self._account:
            return {}
        reading = replace(self._account.reading, problem=self._asked)
        readings = (replace(reading, objective=each) for each in OBJECTIVES)
        names = "rmse", *OTHER_MEASURES
        return {r.objective: {name: r.score(r.printed, name) for name in names} for r in readings}

    @property
    def rescored(self) -> dict[str, float]:
        """By objective, the RMSE in A that the parameters give in their likeliest units."""
        return {objective: values["rmse"] for objective, values in self.measures.items()}

    @property
    def likeliest_units(self) -> str | None:
        """Such as "I0 in µA and resistances per cell"."""
        return str(self._account.reading.units) if self._account else None

    @property
    def likeliest_objective(self) -> str | None:
        """The objective under which the parameters come nearest to the printed RMSE."""
        return self._account.reading.objective if self._account else None

    @property
    def likeliest_measure(self) -> str | None:
        """Which of `measures` the printed value is. If it is none of them, "rmse"."""
        return self._tested.measure if self._tested else None

    @property
    def parameters(self) -> dict[str, float] | None:
        """The printed values, misprints and all, in A and Ω at the terminals with n per cell."""
        return self._account.reading.parameters if self._account else None

    @property
    def rounding_explains(self) -> bool | None:
        """Whether values that print like the parameters give the RMSE, all else unchanged."""
        return self._tested.by_rounding if self._tested else None

    @property
    def too_coarse(self) -> bool | None:
        """Whether rounding explains it only as it would explain an RMSE ten times the size."""
        return self._tested.too_coarse if self._tested else None

    @property
    def misprint(self) -> Misprint | None:
        """The one value that looks misprinted, and what it should be."""
        return self._tested.misprint if self._tested else None

    @property
    def remark(self) -> str | None:
        """One short sentence on the parameters."""
        if account := self._tested:
            rescored = self.rescored[account.reading.objective]
            return wording.remark_on(account, self._claim, rescored, self._stated)
        if self._account:
            return "The curve is a stand-in, which cannot confirm or fault them."
        return None

    @property
    def summary(self) -> str:
        """The answer in one sentence, which can stand alone in a review."""
        model = ("one diode", "two diodes", "three diodes")[self.diodes - 1]
        curve = f"the {BENCHMARKS[self._standard]} curve" if self._standard else self.curve.name
        start = f"The reported RMSE of {self.rmse} A for {curve or 'this curve'} with {model} is"
        if self.curve.stand_in:
            return f"{start} undecided: the curve is a stand-in, not the one that was fitted."
        standings = wording.standings(self._ranked, self._claim)
        return "; ".join([f"{start} {standings}, {self._scope()}", *self._reasons()]) + "."

    def to_dict(self) -> dict[str, Any]:
        """Every finding, as plain values."""
        names = ["rmse", "diodes", "standing", "summary", "explanations", "agrees_with", "bounds"]
        names += ["likeliest_units", "likeliest_objective", "parameters", "rounding_explains"]
        names += ["rescored", "remark", "measures", "likeliest_measure", "too_coarse"]
        row = {"curve": self.curve.name, "stand_in": self.curve.stand_in}
        row |= {"caveats": list(wording.caveats(self.curve))}
        row |= {name: getattr(self, name) for name in names}
        judged = {} if self.curve.stand_in else self._verdicts
        least = {each: [verdict.lower, verdict.upper] for each, verdict in judged.items()}
        misprint = asdict(self.misprint) if self.misprint else None
        return row | {"misprint": misprint, "least_rmse": least}

    def __repr__(self) -> str:
        details = [] if self.curve.stand_in else self._details()
        lines = (textwrap.fill(f"  {text}", 100, subsequent_indent=" " * 6) for text in details)
        return "\n".join([self.summary, *lines])

    # The findings behind those attributes.

    @cached_property
    def _account(self) -> Account | None:
        if self._figures is None:
            return None
        return account_for(self._figures, self._asked, self._claim, self._stated)

    @property
    def _tested(self) -> Account | None:
        return None if self.curve.stand_in else self._account

    @cached_property
    def _values(self) -> Bounds:
        """The range of each of the author's parameters, if they describe this curve at all."""
        if not self._account:
            return {}
        reading = replace(self._account.mended or self._account.reading, problem=self._asked)
        if not reading.lowest < 0.1 * sizes(self.curve)[0]:
            return {}
        low, high = (reading.box[:-1].T * reading.units.factors).tolist()
        return dict(zip(reading.figures, zip(low, high, strict=True), strict=True))

    @cached_property
    def _widest(self) -> Setting:
        """What was asked, with our own bounds stretched to hold the printed parameters."""
        strays = outside(self._asked.bounds, self._values)
        if not (strays and self._account):
            return self._asked
        # A value that is printed as 2.5 is most likely on a bound of 2.5. Only if that would count
        # against the author do the bounds take in all that prints as 2.5.
        printed = (self._account.mended or self._account.reading).parameters
        near = widen(self._asked.bounds, {x: (printed[x],) * 2 for x in strays}, self._given)
        setting = self._asked.but(objective=self._stated or self.likeliest_objective, bounds=near)
        if best_fit(setting).rmse <= self._claim.high:
            return setting
        return setting.but(bounds=widen(near, {x: self._values[x] for x in strays}, self._given))

    @cached_property
    def _verdicts(self) -> dict[str, Verdict]:
        objectives = [self._stated] if self._stated else OBJECTIVES
        facts = self._claim, self._given, self._values
        return {x: standing.judge(self._widest.but(objective=x), *facts) for x in objectives}

    @property
    def _ranked(self) -> list[Verdict]:
        """The kindest standing first, and of two alike the nearer."""
        nearest = sorted(self._verdicts.values(), key=lambda v: abs(v.upper - self._claim.value))
        return sorted(nearest, key=lambda verdict: standing.KINDEST_FIRST.index(verdict.standing))

    @cached_property
    def _causes(self) -> dict[str, list[Cause]]:
        too_low = {each: v.setting for each, v in self._verdicts.items() if v.standing == BELOW}
        shown = []
        if self._tested and self._tested.mistake:  # which is no guess, and so comes first
            shown.append(Cause(-1.0, self._tested.mistake, "The parameters show it."))
        return {each: explain(setting, self._claim, shown) for each, setting in too_low.items()}

    # How they are put.

    def _scope(self) -> str:
        if self._standard:
            scope = "within the literature's bounds"
        else:
            scope = "for any physical parameters"
        if set(self._given) >= set(SINGLE):
            scope = "within the stated bounds"
        elif self._given:
            scope = f"within the stated bounds and otherwise {scope}"
        if self._widest.bounds != self._asked.bounds:
            scope += ", widened to hold the printed parameters"
        narrowed = self._standard and self.bounds != self._widest.bounds
        return f"{scope} and for a physical n" if narrowed else scope

    def _reasons(self) -> Iterator[str]:
        """What a referee should add: a fault in the parameters, and the one cause that fits."""
        first, account = self._ranked[0], self._tested
        if account and not account.by_rounding:
            fault = str(self.remark).removeprefix("They ").removesuffix(".")
            yield f"the printed parameters {fault.replace(';', ', and')}"
            if account.mistake or first.standing != BELOW:
                return
        found = sorted(cause for causes in self._causes.values() for cause in causes)
        likely = [cause for cause in found if cause.doubt <= LIKELY]
        if not self._stated:  # both objectives were judged, so the other is no excuse
            likely = [cause for cause in likely if cause.name != "objective"]
        if likely and first.standing != AT:
            yield f"{wording.CAUSES[likely[0].name]} could explain the shortfall"
        elif first.standing == BELOW:
            yield "no known cause is likely" if found else "no known cause explains that"
        elif standing.physical(first.setting):
            yield f"that optimum needs {wording.odd_n(first.setting)}"
        elif agreed := [phrase for phrases in self.agrees_with.values() for phrase in phrases]:
            yield f"it agrees with the best fit for {agreed[0]}"

    def _details(self) -> Iterator[str]:
        said = set()
        for verdict in self._ranked:
            objective, leads = verdict.setting.objective, verdict == self._ranked[0]
            yield wording.evidence(verdict, self._claim)
            wide = self._widest.but(objective=objective)
            if leads and (narrow := standing.physical(wide)):
                yield f"  {wording.either_n(wide, narrow, self._claim)}"
            for phrase in self.agrees_with.get(objective, []):
                yield f"  It agrees with the best fit for {phrase}."
            for doubt, name, evidence in self._causes.get(objective, []):
                if name == "objective" and not self._stated:
                    yield f"  So it should not be set beside {objective} RMSEs."
                elif name not in said and (leads or doubt <= LIKELY):
                    chance = "Likely" if doubt <= LIKELY else "Unlikely"
                    yield f"  {chance}: {wording.CAUSES[name]}. {evidence}"
                    if doubt <= LIKELY:
                        said.add(name)
        if self._account:
            yield f"Parameters ({self.likeliest_units}): {self.remark}"
            yield f"  {wording.measures(self.measures[self._account.reading.objective])}"
        if strays := [SYMBOLS[name] for name in outside(self._widest.bounds, self._values)]:
            yield f"  The stated bounds do not hold the printed {listed(strays)}."
        yield f"Bounds: {wording.describe(self.bounds)}."
        yield from wording.caveats(self.curve)
