"""Where a printed RMSE stands against the least that is possible."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

from pvlib_lite.checking.bounds import PHYSICAL_N, outside, with_physical_n
from pvlib_lite.literature.digits import Figure
from pvlib_lite.literature.units import kind_of
from pvlib_lite.literature.versions import standard_name
from pvlib_lite.model import SINGLE
from pvlib_lite.problem import Bounds, Problem
from pvlib_lite.proof import BestKnown, Certificate, best_known, certify

AT, ABOVE = "at the optimum", "above the optimum"
BELOW, UNDECIDED = "below what is possible", "undecided"
KINDEST_FIRST = AT, ABOVE, UNDECIDED, BELOW
CLOSED, FINEST = 1e-6, 1e-9  # the relative gaps that a proof is asked for, in turn
MOST_BOXES = 20_000, 20_000, 50_000  # by diodes. A limit on time would differ between machines.


class Setting(Problem):
    """A problem that equals another with the same content, so that its optimum is remembered."""

    _warns = False  # a check tries wrong bounds on purpose, and reports what it finds

    def but(self, **changes: Any) -> "Setting":
        same = {name: getattr(self, name) for name in ("curve", "diodes", "objective", "bounds")}
        return Setting(**same | changes)

    def _content(self) -> tuple[object, ...]:
        points = self.curve.voltage.tobytes(), self.curve.current.tobytes()
        return *points, self.thermal_voltage, self.objective, *self.bounds.values()

    def __hash__(self) -> int:
        return hash(self._content())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Setting) and self._content() == other._content()


class Verdict(NamedTuple):
    """A standing and its evidence: no fit in `setting` is below `lower`; one reaches `upper`."""

    standing: str
    lower: float
    upper: float
    setting: Setting


@lru_cache(maxsize=1024)
def best_fit(setting: Setting) -> BestKnown:
    return best_known(setting, starts=8 * setting.diodes)


@lru_cache(maxsize=1024)
def _proof(setting: Setting, rtol: float) -> Certificate:
    return certify(setting, rtol, time_limit=None, max_boxes=MOST_BOXES[setting.diodes - 1])


def odd_factors(setting: Setting) -> list[float]:
    """Each unphysical n of the best fit, leaving out diodes that are idle."""
    _, saturation, _, _, n, *more = best_fit(setting).parameters.values()
    diodes = zip([saturation, *more[::2]], [n, *more[1::2]], strict=True)
    return [n for saturation, n in diodes if saturation and not PHYSICAL_N[0] <= n <= PHYSICAL_N[1]]


def physical(setting: Setting) -> Setting | None:
    """The same with a physical n, if the best fit needs another."""
    narrow = setting.but(bounds=with_physical_n(setting.bounds))
    if odd_factors(setting) and best_fit(narrow).rmse > best_fit(setting).rmse * (1 + CLOSED):
        return narrow
    return None


def judge(setting: Setting, claim: Figure, given: Bounds, printed: Bounds) -> Verdict:
    """No choice of ours counts against the author: not an odd n, nor a ceiling that binds."""
    if setting.curve.stand_in:
        return Verdict(UNDECIDED, 0.0, math.inf, setting)
    narrow = None if "n" in map(kind_of, given) else physical(setting)
    if narrow and not outside(narrow.bounds, printed) and best_fit(narrow).rmse <= claim.high:
        return _prove(narrow, claim)
    verdict, fit = _prove(setting, claim), best_fit(setting).parameters
    binds = any(fit[name] == setting.bounds[name][1] for name in SINGLE[:3] if name not in given)
    unfair = verdict.standing == BELOW and binds and not standard_name(setting.curve)
    return verdict._replace(standing=UNDECIDED) if unfair else verdict


def _prove(setting: Setting, claim: Figure) -> Verdict:
    """Prove only as much as the answer needs. One better fit shows that an RMSE is above."""
    lower, upper = 0.0, best_fit(setting).rmse
    for rtol in (CLOSED, FINEST):
        if upper >= claim.low:
            proof = _proof(setting, rtol)
            lower, upper = max(lower, proof.lower), min(upper, proof.upper)
        closed = upper <= lower * (1 + CLOSED)
        if upper < claim.low:
            return Verdict(ABOVE, lower, upper, setting)
        if claim.high < lower:
            return Verdict(BELOW, lower, upper, setting)
        if claim.holds(upper) and (closed or claim.holds(lower)):
            return Verdict(AT, lower, upper, setting)
        if not closed:  # asking for more would not help
            break
    return Verdict(UNDECIDED, lower, upper, setting)
