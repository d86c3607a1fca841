"""The paper's lesser statements, case by case."""

from pv_papers.dediwpso.paper import (
    BENCHMARKS,
    CONDITIONS,
    JKM,
    MODELS,
    PRINTED,
    PWP,
    RTC,
    Results,
    gain,
    quoted,
    stated,
    statistics_table,
    title,
)
from pvlib_lite.report import Study, rules
from pvlib_lite.report.claims import kind_of
from pvlib_lite.report.rules import Judgement, every

DIMMER = [curve for curve in CONDITIONS if curve != JKM]


def in_dim_light(results: Results, diodes: int) -> Judgement:
    cases = [(curve, diodes) for curve in DIMMER]
    best = [rules.best(stated(case)["min"], results[case]) for case in cases]
    return every(best + [rules.mean(stated(case), results[case]) for case in cases])


def two_diodes_fit_closer(results: Results, curve: str) -> Judgement:
    one, two = (curve, 1), (curve, 2)
    return rules.lower(results[two], results[one], (stated(two)["min"], stated(one)["min"]))


def record(study: Study, results: Results) -> None:
    detail = study.claims.detail
    for case, runs in results.items():
        if case in BENCHMARKS or case[0] == JKM:
            table, best = statistics_table(case), rules.best(stated(case)["min"], runs)
            if case == (RTC, 2):
                reason = "it seems to rest on other constants"  # see constants.py
                best = rules.untestable(reason, stated(case)["min"], runs.best.rmse)
            detail(table, f"{title(case)}: best exact RMSE", best, "measured")
    _dimmer_light(study, results)

    for case, table in BENCHMARKS.items():
        runs, rivals = results[case], quoted(case, like_for_like=True)
        for method in ("CPSO", "GCPSO"):
            judgement = rules.mean_below(quoted(case)[method], runs, stated(case))
            if method not in rivals:
                fewer = "the quoted fit has one point fewer"
                judgement = rules.untestable(fewer, "lower", runs.rmse.mean())
            detail(table + 1, f"{title(case)}: mean below {method}'s", judgement, "measured")

    # The two-diode gains do not follow from the paper's own tables, so they are among the errata.
    for case in ((RTC, 1), (PWP, 1)):
        printed = PRINTED.row("§5", case[0], diodes=1)["gain_percent"]
        judgement = rules.value(printed, gain(case, results[case].best.rmse))
        claim = f"{title(case)}: largest gain (%), of an exact RMSE over an implicit one"
        detail("§5", claim, judgement, "measured")

    seconds = rules.untestable("another computer", stated((RTC, 1))["seconds_mean"])
    detail(1, "Seconds a run, on the authors' computer", seconds, "measured")


def _dimmer_light(study: Study, results: Results) -> None:
    """The four curves that the paper does not print, which a reader may have as originals."""
    data = kind_of(*(results[curve, 1].problem.curve for curve in DIMMER))
    for diodes, model in MODELS.items():
        claim = f"JKM330P at 200 to 800 W/m², {model}: best and mean exact RMSE"
        table = statistics_table((JKM, diodes))
        study.claims.detail(table, claim, in_dim_light(results, diodes), data)

    # A stand-in is made with one diode, so it cannot show what a second would add.
    judgement = rules.untestable(rules.UNPUBLISHED, "lower")
    if data != "stand-in":
        judgement = every(two_diodes_fit_closer(results, curve) for curve in DIMMER)
    study.claims.detail("§5", "A second diode helps in dim light too", judgement, data)
