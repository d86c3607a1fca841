"""The paper's main claims, each judged by the rule for its kind."""

from functools import partial

from pv_papers.impa import details, ranking
from pv_papers.impa.experiments import with_more_runs
from pv_papers.impa.paper import (
    BENCHMARKS,
    INDEPENDENT,
    RANKS_TABLE,
    SHEETS,
    SLOWER,
    TWO,
    Readings,
    Results,
    stated,
    title,
)
from pv_papers.impa.timing import Times, seconds
from pvlib_lite.report import Study, rules
from pvlib_lite.report.claims import kind_of
from pvlib_lite.report.readings import OWN, across
from pvlib_lite.report.rules import Judgement, every

ONLY_IMPA = "In Table 6 the means tie too, though with two diodes only IMPA never fails"


def record(study: Study, readings: Readings, times: Times) -> None:
    results = readings[OWN]
    more = with_more_runs(study, results)
    main = partial(study.claims.main, data="measured")
    claim = "IMPA finds the printed fits of a cell and three modules"
    main("Abstract", claim, {OWN: finds_printed_best(results)})
    main("§5.4.1, §7", "Its runs scatter as little as published", {OWN: is_reliable(more)})
    claim = "It comes first of ten methods by the paper's sum of ranks"
    main("§7", claim, {OWN: ranking.comes_first(results)})
    claim = "Its improvement step makes it end lower than MPA"
    main("Abstract, §5.3", claim, across(readings, improves_on_mpa), evidence=ONLY_IMPA)
    claim = "It ends lower and scatters less than each rival"
    main("Abstract, §7", claim, across(readings, beats_the_rivals))
    claim = "It takes less time than three rivals: CPMPSO, MLBSA and IJAYA"
    main("§5.4.2, §7", claim, {OWN: is_quicker(times)})
    claim = "It fits two modules' datasheet curves with the printed errors"
    data = kind_of(*(results["impa", case].problem.curve for case in SHEETS))
    main("§7", claim, {OWN: fits_datasheets(results)}, data=data)
    details.record(study, results, times)


def printed_numbers(results: Results, times: Times) -> dict[str, Judgement]:
    means = (details.mean_of(results, rival, case) for rival in INDEPENDENT for case in BENCHMARKS)
    one_diode = [case for case in BENCHMARKS if case != TWO]
    return {
        "the best fits": finds_printed_best(results),
        "the standard deviation over runs with one diode": is_reliable(results, one_diode),
        "the standard deviation over runs with two diodes": is_reliable(results, [TWO]),
        "some other methods' mean errors": every(means),
        "the run times": is_quicker(times),
        "the datasheet fits": fits_datasheets(results),
    }


def finds_printed_best(results: Results) -> Judgement:
    best = [rules.best(stated(7, case)["rmse"], results["impa", case]) for case in BENCHMARKS]
    return every(best + [details.error_sum(results, case) for case in BENCHMARKS])


def is_reliable(results: Results, cases: list[str] = BENCHMARKS) -> Judgement:
    rows = {case: stated(RANKS_TABLE[case], case, "impa") for case in cases}
    return every({case: rules.as_steady(rows[case], results["impa", case]) for case in cases})


def improves_on_mpa(results: Results) -> Judgement:
    return every({case: details.beats(results, 6, case, "mpa") for case in BENCHMARKS})


def beats_the_rivals(results: Results) -> Judgement:
    return every(
        details.beats(results, RANKS_TABLE[case], case, rival, by)
        for case in BENCHMARKS
        for rival in INDEPENDENT
        for by in ("mean", "sd")
    )


def is_quicker(times: Times, reading: str = OWN) -> Judgement:
    ours = seconds(times, "impa", reading)
    parts = [rules.quicker(ours, seconds(times, rival)) for rival in SLOWER]
    return every(parts)._replace(ours="; ".join(part.ours for part in parts))


def fits_datasheets(results: Results) -> Judgement:
    return every({title(c): rules.best(stated(16, c)["rmse"], results["impa", c]) for c in SHEETS})
