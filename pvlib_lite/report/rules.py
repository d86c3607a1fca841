"""One rule for each kind of claim, the same for every paper. docs/verdicts.md gives the reasons.

A rule takes what we measured and what the paper printed, and returns a `Judgement`.
"""

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from pvlib_lite.curve import Array
from pvlib_lite.literature.published import Printed
from pvlib_lite.report.statistics import (
    LEVEL,
    REACHED,
    evaluations_to,
    negligible,
    optimum,
    p_smaller,
    summary,
    target,
)
from pvlib_lite.report.tables import WILD_SD, impossible
from pvlib_lite.runs import Runs
from pvlib_lite.text.notation import about, number

# How large a difference must be to matter, as a share of the smaller value.
LOWER_BY = 0.001  # an RMSE
SOONER_BY = 0.1  # a count of evaluations
QUICKER_BY = 0.25  # a time, which is noisy
STEADIER_BY = 0.5  # a standard deviation, which 30 runs only roughly pin down

ROUGHLY = 3  # the factor within which two scatters, or two gaps to the optimum, are alike
THEIR_RUNS = 30  # behind a printed statistic

SAME, BETTER, WORSE, TIE = "the same", "better here", "worse here", "a tie"
DIFFERENT, DEPENDS = "different here", "depends on the reading"
TOO_FEW, UNPUBLISHED = "too few runs", "the curve is unpublished"
IMPOSSIBLE, NEITHER = "the printed value is impossible", "neither method gets that far"
STRAYS, NOISE = "undecided: a few of our runs fail", "undecided: rounding noise settles it"
FEWEST_RUNS = 4  # three runs against three cannot give p < 0.05, however they fall

Pair = tuple[float, float]  # what a paper prints for its own method, and for the rival


class Judgement(NamedTuple):
    holds: bool | None  # None if it cannot be tested
    outcome: str
    published: str
    ours: str
    tolerance: str = "none"

    @property
    def undecided(self) -> bool:
        return self.outcome in (STRAYS, NOISE)


def untestable(reason: str, published: object = None, ours: object = None) -> Judgement:
    return Judgement(None, reason, _text(published), _text(ours))


def fact(published: object, ours: object, holds: bool, otherwise: str = DIFFERENT) -> Judgement:
    """A count, a name or a yes or no, which needs no statistics."""
    return Judgement(bool(holds), SAME if holds else otherwise, _text(published), _text(ours))


def value(published: Printed, ours: float, allowance: float = 0.0) -> Judgement:
    """A printed number for which neither direction is better, such as a parameter."""
    tolerance = max(_digits(published), allowance)
    judgement = fact(published, ours, abs(ours - published) <= tolerance)
    return judgement._replace(tolerance=number(tolerance, 2))


def error(published: Printed, ours: float, allowance: float = 0.0) -> Judgement:
    """A printed error or cost. It is reproduced if ours is the same or smaller."""
    tolerance = max(_digits(published), allowance)
    if abs(ours - published) <= tolerance:
        outcome = SAME
    elif ours < published:
        outcome = BETTER
    else:
        outcome = WORSE
    return Judgement(outcome != WORSE, outcome, published.text, _text(ours), number(tolerance, 2))


def best(published: Printed, runs: Runs) -> Judgement:
    """A best RMSE. One above the optimum was a matter of chance, so the spread of our three best
    runs is allowed. No spread excuses one at or below the optimum."""
    lowest = np.sort(runs.rmse)[:3]
    by_chance = not _obstacle(runs) and published > target(runs.problem) + published.last_digit
    return _statistic(published, lowest[0], runs, np.ptp(lowest) if by_chance else 0)


def mean(published: Mapping[str, Any], runs: Runs) -> Judgement:
    """A mean RMSE, within two standard errors of the difference between two such means.

    The errors come from the paper's scatter alone, so a wild run of ours cannot excuse itself.
    """
    fault = impossible(published, REACHED)
    chance = 2 * _their_scatter(published, runs) * math.sqrt(1 / len(runs) + 1 / THEIR_RUNS)
    misprinted = fault not in ("", WILD_SD)
    return _statistic(published["mean"], runs.rmse.mean(), runs, chance, misprinted)


def scatter(published: Mapping[str, Any], runs: Runs) -> Judgement:
    """A standard deviation. One stray run can make it, so ours may be a few times as large."""
    allowance = max((ROUGHLY - 1) * published["sd"], REACHED * runs.rmse.min())
    misprinted = impossible(published, REACHED) == WILD_SD
    return _statistic(published["sd"], summary(runs)["sd"], runs, allowance, misprinted)


def statistics(published: Mapping[str, Any], runs: Runs) -> dict[str, Judgement]:
    """The worst run, the mean and the standard deviation, as far as the paper prints them."""
    judged = {"max": worst(published["max"], runs), "mean": mean(published, runs)}
    if "sd" in published:
        judged["sd"] = scatter(published, runs)
    return judged


def without_strays(published: Mapping[str, Any], runs: Runs) -> Runs:
    """The runs that end no higher than the printed worst one."""
    floor = negligible(runs.problem)
    return Runs(runs.trial, [run for run in runs if error(published["max"], run.rmse, floor).holds])


def as_steady(published: Mapping[str, Any], runs: Runs) -> Judgement:
    """All of the `statistics` at once.

    A few stray runs spoil a mean or an SD, and yet the authors' runs may by luck have had none. So
    if mild strays are all that is wrong, two are let pass, and up to a fifth leave it undecided.
    """
    if impossible(published, REACHED):  # any of the three may be the misprint
        return untestable(IMPOSSIBLE, published["mean"], runs.rmse.mean())
    usual = without_strays(published, runs)
    strays = len(runs) - len(usual)
    judgement = every(statistics(published, runs).values())
    mild = 5 * strays <= len(runs) and runs.rmse.max() <= ROUGHLY * published["max"]
    if judgement.holds is False and mild and every(statistics(published, usual).values()).holds:
        judgement = fact("", "", True) if strays <= 2 else untestable(STRAYS)
    ours = f"mean {number(runs.rmse.mean(), 5)}, {strays} of {len(runs)} runs above that worst"
    theirs = f"mean {number(published['mean'], 5)}, worst {number(published['max'], 5)}"
    return judgement._replace(published=theirs, ours=ours)


def worst(published: Printed, runs: Runs, their_runs: int = THEIR_RUNS) -> Judgement:
    """A worst RMSE. Half of all faithful reruns have a run above it, so it fails only when more
    of our runs end above it than chance allows: five or more, with 30 runs on each side."""
    judgement = _statistic(published, runs.rmse.max(), runs)
    if judgement.holds is not False:
        return judgement
    above = len(runs) - len(without_strays({"max": published}, runs))
    by_chance = _by_chance(above, len(runs), their_runs)
    ours = f"{judgement.ours} ({above} of {len(runs)} runs above)"
    return Judgement(by_chance, SAME if by_chance else WORSE, published.text, ours, f"p < {LEVEL}")


def one_run(published: Printed, ours: ArrayLike) -> Judgement:
    """What one run cost, where the paper does not say which: it must lie within our range."""
    low, high = np.min(ours), np.max(ours)
    if np.size(ours) < FEWEST_RUNS:
        return untestable(TOO_FEW, published, low)
    if not error(published, low).holds:
        outcome = WORSE
    elif high < published:
        outcome = BETTER
    else:
        outcome = SAME
    return Judgement(outcome != WORSE, outcome, published.text, f"{_text(low)} to {_text(high)}")


def rate(published: tuple[int, int], ours: tuple[int, int]) -> Judgement:
    """So many successes of so many runs, by Fisher's exact test."""
    texts = [f"{count} of {runs}" for count, runs in (published, ours)]
    if ours[1] < FEWEST_RUNS:
        return untestable(TOO_FEW, *texts)
    table = [[count, runs - count] for count, runs in (ours, published)]
    if stats.fisher_exact(table, "less").pvalue < LEVEL:
        outcome = WORSE
    elif stats.fisher_exact(table, "greater").pvalue < LEVEL:
        outcome = BETTER
    else:
        outcome = SAME
    return Judgement(outcome != WORSE, outcome, texts[0], texts[1], f"p < {LEVEL}")


def lower(runs: Runs, rival: Runs, published: Pair | None = None) -> Judgement:
    """That one method ends lower than another. If the paper's own pair of RMSEs is a tie by this
    rule, a tie reproduces it."""
    floor = negligible(runs.problem)
    lead = _lead(runs.rmse, rival.rmse, LOWER_BY, floor)
    ours = f"mean {number(runs.rmse.mean(), 5)} against {number(rival.rmse.mean(), 5)}"
    return _contest(lead, _claimed(published, LOWER_BY, floor), "lower", ours, LOWER_BY)


def no_higher(runs: Runs, rival: Runs) -> Judgement:
    """That one method is a match for another: it may tie, but not lose."""
    return lower(runs, rival, published=(1, 1))._replace(published="no higher")


def lower_worst(runs: Runs, rival: Runs, published: Pair | None = None) -> Judgement:
    """That one method's worst run is lower: more of the other's end above it than by chance."""
    return _lower_end("worst", runs, rival, published)


def lower_best(runs: Runs, rival: Runs, published: Pair | None = None) -> Judgement:
    """That one method's best run is lower: more of its runs end below the other's best than by
    chance."""
    return _lower_end("best", runs, rival, published)


def _lower_end(end: str, runs: Runs, rival: Runs, published: Pair | None) -> Judgement:
    floor = negligible(runs.problem)
    pick = np.max if end == "worst" else np.min
    own_end, rival_end = pick(runs.rmse), pick(rival.rmse)
    lead = None
    if min(len(runs), len(rival)) >= FEWEST_RUNS:
        lead = _ahead(own_end, rival_end, LOWER_BY, floor)
        leader, trailer = (runs, rival) if lead > 0 else (rival, runs)
        if _end_by_chance(end, leader.rmse * (1 + REACHED), trailer.rmse):
            lead = 0
    ours = f"{end} {number(own_end, 5)} against {number(rival_end, 5)}"
    return _contest(lead, _claimed(published, LOWER_BY, floor), "lower", ours, LOWER_BY)


def _end_by_chance(end: str, low: Array, high: Array) -> bool:
    """Whether luck could leave so many runs of one set beyond the other's best or worst."""
    if end == "worst":
        return _by_chance(int((high > low.max()).sum()), len(high), len(low))
    return _by_chance(int((low < high.min()).sum()), len(low), len(high))


def best_below(quoted: Printed, runs: Runs, published: Printed) -> Judgement:
    """That a method's best RMSE is below one quoted from another paper. `published` is the best
    that the paper prints for its own method."""
    floor = max(quoted.last_digit, negligible(runs.problem))
    lowest = runs.rmse.min()
    if reason := _obstacle(runs):
        return untestable(reason, "lower", lowest)
    lead = _ahead(lowest, quoted, LOWER_BY, floor)
    claimed = _ahead(published, quoted, LOWER_BY, floor)
    judgement = _contest(lead, claimed, "lower", f"{number(lowest)} against {quoted.text}", 0)
    return judgement._replace(tolerance=f"{LOWER_BY:.1%}")


def mean_below(quoted: Mapping[str, Any], runs: Runs, published: Mapping[str, Any]) -> Judgement:
    """That a method's mean RMSE is below one quoted from another paper. That paper's runs are not
    to be had, so the test is Welch's, from the mean and the SD of 30 runs."""
    ours = summary(runs)
    if reason := _obstacle(runs, misprinted=bool(impossible(quoted, REACHED))):
        return untestable(reason, "lower", ours["mean"])

    def lead(row: Mapping[str, Any], count: int) -> int:
        floor = max(quoted["mean"].last_digit, negligible(runs.problem))
        sides = row["mean"], row["sd"], count, quoted["mean"], quoted["sd"], THEIR_RUNS
        ahead = _ahead(row["mean"], quoted["mean"], LOWER_BY, floor)
        if not ahead:
            return 0
        one_sided_p = stats.ttest_ind_from_stats(*sides, equal_var=False).pvalue / 2
        return ahead if one_sided_p < LEVEL else 0

    text = f"mean {number(ours['mean'], 5)} against {quoted['mean'].text}"
    return _contest(lead(ours, len(runs)), lead(published, THEIR_RUNS), "lower", text, LOWER_BY)


def sooner(runs: Runs, rival: Runs, gap: float) -> Judgement:
    """That one method needs fewer evaluations to come within a share `gap` of the optimum."""
    return fewer(evaluations_to(runs, gap), evaluations_to(rival, gap))


def fewer(counts: ArrayLike, rival: ArrayLike, published: Pair | None = None) -> Judgement:
    """That one method's runs need fewer evaluations. Infinity stands for a run that failed."""
    counts, rival = np.asarray(counts, float), np.asarray(rival, float)
    ours = f"median {about(np.median(counts), 3)} against {about(np.median(rival), 3)}"
    if min(counts.min(), rival.min()) == math.inf:
        return untestable(NEITHER, "sooner", ours)
    never = 2 * max(side[side < math.inf].max(initial=0) for side in (counts, rival))
    lead = _lead(np.minimum(counts, never), np.minimum(rival, never), SOONER_BY)
    return _contest(lead, _claimed(published, SOONER_BY), "sooner", ours, SOONER_BY)


def steadier(runs: Runs, rival: Runs, published: Pair | None = None) -> Judgement:
    """That one method's RMSEs scatter less than another's, each about its own median."""
    floor = max(REACHED * min(runs.rmse.min(), rival.rmse.min()), negligible(runs.problem))
    scatter = [np.abs(side.rmse - np.median(side.rmse)) for side in (runs, rival)]
    lead = _lead(scatter[0], scatter[1], STEADIER_BY, floor)
    ours = f"SD {number(summary(runs)['sd'], 2)} against {number(summary(rival)['sd'], 2)}"
    return _contest(lead, _claimed(published, STEADIER_BY, floor), "steadier", ours, STEADIER_BY)


def quicker(seconds: float, rival: float, published: Pair | None = None) -> Judgement:
    """That one method takes less time. Only the ratio carries over from another computer."""
    lead = _ahead(seconds, rival, QUICKER_BY)
    theirs = f"time ratio {number(published[0] / published[1], 2)}" if published else "quicker"
    ours = f"time ratio {number(seconds / rival, 2)}"
    judgement = _contest(lead, _claimed(published, QUICKER_BY), theirs, ours, QUICKER_BY)
    return judgement._replace(published=theirs, tolerance=f"{QUICKER_BY:.0%}")


def every(cases: Iterable[Judgement] | Mapping[str, Judgement]) -> Judgement:
    """A claim about several curves or rivals. It holds if each part that can be tested holds.

    If the parts have names, the judgement says which of them fail.
    """
    named = dict(cases) if isinstance(cases, Mapping) else {}
    parts: list[Judgement] = list(named.values() if named else cases)  # type: ignore[arg-type]
    tested = [part for part in parts if part.holds is not None]
    failed = [part for part in tested if not part.holds]
    undecided = [part for part in parts if part.undecided]
    if undecided and not failed:
        first = undecided[0]
        name = next((f"{name}: " for name, part in named.items() if part.undecided), "")
        return first._replace(ours=name + first.ours)

    if not tested:
        holds = None
        outcome = Counter(part.outcome for part in parts).most_common(1)[0][0]
    elif failed:
        holds = False
        outcome = next((part.outcome for part in failed if part.outcome != TIE), TIE)
    else:
        holds = True
        outcomes = {part.outcome for part in tested}
        outcome = outcomes.pop() if len(outcomes) == 1 else SAME

    if named and failed:
        failures = [f"{name} ({part.ours})" for name, part in named.items() if part in failed]
        ours = "fails on " + "; ".join(failures)
    elif len(parts) <= 2:
        ours = "; ".join(part.ours for part in parts)
    else:
        ours = _tally(parts)
    published = _listed([part.published for part in parts])
    tolerance = _listed([part.tolerance for part in parts])
    return Judgement(holds, outcome, published, ours, tolerance)


def _statistic(
    published: Printed, ours: float, runs: Runs, allowance: float = 0.0, misprinted: bool = False
) -> Judgement:
    """`error`, for a statistic of these runs. A gap that no measurement could show is allowed."""
    if reason := _obstacle(runs, misprinted):
        return untestable(reason, published, ours)
    return error(published, ours, max(allowance, negligible(runs.problem)))


def _lead(ours: Any, rival: Any, share: float, floor: float = 0.0) -> int | None:
    """1 if our values are the smaller, -1 if the rival's are, 0 for a tie, None for too few.

    A lead needs a small p in a rank test, and a gap that matters in the median or the mean.
    """
    if not np.isfinite(np.r_[ours, rival]).all():
        raise ValueError("a comparison needs finite results, but one is NaN or infinite")
    if min(len(ours), len(rival)) < FEWEST_RUNS:
        return None
    noise = max(floor, REACHED * min(ours.min(), rival.min()))

    def beats(one: Array, other: Array) -> bool:
        averages = [(np.median(one), np.median(other)), (np.mean(one), np.mean(other))]
        matters = any(_ahead(float(a), float(b), share, floor) == 1 for a, b in averages)
        return matters and p_smaller(one, other, noise) < LEVEL

    if beats(ours, rival):
        return 1
    return -1 if beats(rival, ours) else 0


def _ahead(ours: float, rival: float, share: float, floor: float = 0.0) -> int:
    """1 if our value is the smaller by enough to matter, -1 if the rival's is, and otherwise 0."""
    if math.isnan(ours - rival):
        raise ValueError("a comparison needs finite results, but one is NaN")
    if abs(rival - ours) > max(share * min(ours, rival), floor):
        return 1 if ours < rival else -1
    return 0


def _claimed(published: Pair | None, share: float, floor: float = 0.0) -> int:
    """The lead that the paper's own numbers have by our rule. With none printed it claims a win."""
    return _ahead(*published, share, floor) if published else 1


def _contest(lead: int | None, claimed: int, word: str, ours: str, share: float) -> Judgement:
    """We ask no more of a method than its paper's own numbers show."""
    published = {1: word, 0: TIE, -1: "behind"}[claimed]
    if lead is None:
        return untestable(TOO_FEW, published, ours)
    if lead == 0:
        outcome = TIE
    elif lead == claimed:
        outcome = SAME
    else:
        outcome = BETTER if lead > claimed else WORSE
    tolerance = f"{100 * share:g}% and p < {LEVEL}"
    return Judgement(bool(lead >= claimed), outcome, published, ours, tolerance)


def _by_chance(above: int, runs: int, other_runs: int) -> bool:
    """Whether luck could put the `above` worst runs of two like sets all in the first."""
    return math.comb(runs, above) / math.comb(runs + other_runs, above) >= LEVEL


def _obstacle(runs: Runs, misprinted: bool = False) -> str:
    """Why a printed RMSE cannot be compared with these runs, or "" if it can."""
    if runs.problem.curve.stand_in:
        return UNPUBLISHED
    if len(runs) < FEWEST_RUNS:
        return TOO_FEW
    return IMPOSSIBLE if misprinted else ""


def _their_scatter(published: Mapping[str, Any], runs: Runs) -> float:
    """The printed SD or, where none can be used, the most that the other statistics allow."""
    if "sd" in published and not impossible(published, REACHED):
        return float(published["sd"])
    average = published["mean"]
    least = published.get("min", optimum(runs.problem).rmse)
    above = max(average - least, 0)
    most = published.get("max", average + THEIR_RUNS * above)
    below = max(most - average, 0)
    return math.sqrt(above * below)  # the Bhatia-Davis bound


def _digits(published: Printed) -> float:
    """One unit of the last printed digit, but never finer than a run must get to the optimum."""
    return max(published.last_digit, REACHED * abs(published))


def _text(thing: object) -> str:
    if isinstance(thing, float) and math.isnan(thing):
        raise ValueError("a claim cannot be judged on a result that is NaN")
    return thing.text if isinstance(thing, Printed) else number(thing)


def _listed(texts: Sequence[str]) -> str:
    distinct = list(dict.fromkeys(texts))
    return "; ".join(distinct) if len(distinct) <= 2 else "varies by case"


def _tally(parts: Sequence[Judgement]) -> str:
    held = sum(bool(part.holds) for part in parts)
    counts = Counter(part.outcome for part in parts if part.outcome != SAME)
    notes = "; ".join(f"{outcome} in {count}" for outcome, count in sorted(counts.items()))
    if all(part.holds is None for part in parts):
        return f"none of {len(parts)} cases can be tested"
    return f"holds in {held} of {len(parts)} cases" + (f" ({notes})" if notes else "")
