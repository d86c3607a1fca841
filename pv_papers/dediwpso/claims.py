"""What the paper claims, each judged by the rule for its kind."""

from collections.abc import Iterator, Mapping

import numpy as np

from pv_papers.dediwpso import details
from pv_papers.dediwpso.experiments import COMPARED, Reading, with_more_runs
from pv_papers.dediwpso.paper import BENCHMARKS, JKM, PWP, RTC, Case, Results, quoted, stated, title
from pvlib_lite.report import Study, rules
from pvlib_lite.report.readings import OWN, across, alike
from pvlib_lite.report.rules import Judgement, every
from pvlib_lite.report.statistics import VISIBLE, evaluations_to, successes


def record(study: Study, readings: Mapping[str, Reading], everything: Results) -> None:
    """`everything` is the notebook's own runs of DEDIWPSO, those on stand-ins included."""
    results = readings[OWN].dediwpso
    second = every(second_diode_helps(results, study.times(everything)))
    for claim, judged in {
        "Its best runs find the optimal fits of three devices": {OWN: finds_the_optimum(results)},
        "It is as reliable as printed": {OWN: is_reliable(with_more_runs(study, results))},
        "It beats various published methods": across(readings, beats_the_literature),
        "Its weight curbs conventional PSO's premature convergence": across(readings, stalls_less),
        "It converges sooner (we test two diodes, against PSO)": across(readings, converges_sooner),
        "A second diode costs more time but gives a closer fit": {OWN: second},
    }.items():
        study.claims.main("Abstract, §5", claim, judged, "measured")
    details.record(study, everything)


def printed_numbers(
    results: Results, everything: Results, plain: Results | None = None
) -> dict[str, Judgement]:
    """`plain` holds the runs of conventional PSO, whose results the paper quotes."""
    one, two = ({case: runs for case, runs in results.items() if case[1] == k} for k in (1, 2))
    judged = {
        "the best fits": finds_the_optimum(results),
        "the standard deviation over runs with one diode": is_reliable(one),
        "the standard deviation over runs with two diodes": is_reliable(two),
        "the fits in dim light": every(details.in_dim_light(everything, k) for k in (1, 2)),
    }
    if plain:
        means = (alike("mean", quoted(case)["CPSO"], plain[case]) for case in COMPARED)
        judged["the numbers that it quotes for its baseline"] = every(means)
    return judged


def finds_the_optimum(results: Results) -> Judgement:
    """Against the proved optimum, since one of the printed RMSEs cannot be reached."""
    return every(
        rules.fact("the optimum", runs.best.rmse, successes(runs) > 0, rules.WORSE)
        for runs in results.values()
    )


def is_reliable(results: Results) -> Judgement:
    return every({title(c): rules.as_steady(stated(c), runs) for c, runs in results.items()})


def beats_the_literature(reading: Reading) -> Judgement:
    """The quoted results that seem to have the paper's objective and points."""
    return every(
        rules.best_below(row["min"], runs, stated(case)["min"])
        for case, runs in reading.dediwpso.items()
        if case in BENCHMARKS
        for row in quoted(case, like_for_like=True).values()
    )


def stalls_less(reading: Reading) -> Judgement:
    """It must win where the paper's tables show PSO stalling, and elsewhere only not lose."""
    (results, plain), (one, two) = reading, COMPARED
    printed = stated(two)["mean"], quoted(two)["CPSO"]["mean"]
    return every(
        [rules.no_higher(results[one], plain[one]), rules.lower(results[two], plain[two], printed)]
    )


def converges_sooner(reading: Reading) -> Judgement:
    """The paper plots its convergence with two diodes only, so those are what we judge."""
    cases = [case for case in reading.pso if case[1] == 2]
    counts = ([evaluations_to(side[case], VISIBLE) for case in cases] for side in reading)
    ours, theirs = (np.median(each, axis=0) for each in counts)
    return rules.fewer(ours, theirs)


def second_diode_helps(results: Results, seconds: Mapping[Case, float]) -> Iterator[Judgement]:
    for one, two in (((curve, 1), (curve, 2)) for curve in (RTC, PWP, JKM)):
        yield details.two_diodes_fit_closer(results, one[0])
        printed = stated(one)["seconds_mean"], stated(two)["seconds_mean"]
        yield rules.quicker(seconds[one], seconds[two], printed)
