"""The paper's lesser claims and its rivals' figures, judged under the notebook's own reading."""

from collections.abc import Mapping

import pandas as pd

from pv_papers.impa.paper import (
    AT_25,
    BENCHMARKS,
    IN_TABLE_17,
    INDEPENDENT,
    POINTS_TABLE,
    PRINTED,
    RANKS_TABLE,
    RIVALS,
    RTC,
    SEVEN,
    TWO,
    Results,
    spent,
    stated,
)
from pv_papers.impa.timing import Times
from pvlib_lite.optimizers import LABELS
from pvlib_lite.report import Study, rules, tables
from pvlib_lite.report.claims import kind_of
from pvlib_lite.report.readings import OWN
from pvlib_lite.report.rules import Judgement, every
from pvlib_lite.report.statistics import REACHED, VISIBLE, evaluations_to
from pvlib_lite.runs import Runs


def record(study: Study, results: Results, times: Times) -> None:
    _benchmarks(study, results)
    _convergence(study, results)
    _times(study, times)
    _datasheets(study, results)
    _rivals(study, results)


def record_tuning(study: Study, tuning: Mapping[str, Runs]) -> None:
    means = {setting: PRINTED.row(4, method=f"MPA {setting}")["mean"] for setting in tuning}
    for chosen in ("FADs=0.2", "P=0.5"):
        others = [other for other in tuning if other[0] == chosen[0] and other != chosen]
        judgement = every(
            rules.lower(tuning[chosen], tuning[other], (means[chosen], means[other]))
            for other in others
        )
        claim = f"{chosen.replace('=', ' = ')} gives MPA the lowest mean RMSE"
        study.claims.detail(4, claim, judgement, "measured")


def errors(results: Results, case: str) -> pd.DataFrame:
    runs = results["impa", case]
    return tables.points(runs.problem, runs.best.parameters)


def error_sum(results: Results, case: str) -> Judgement:
    printed = stated(POINTS_TABLE[case], case)["sum_current_error"]
    return rules.error(printed, errors(results, case)["current error (A)"].sum())


def mean_of(results: Results, method: str, case: str) -> Judgement:
    """Another method's printed mean on a benchmark."""
    table = 6 if method == "mpa" else RANKS_TABLE[case]
    printed, runs = stated(table, case, method), results[method, case]
    if method in RIVALS and method not in INDEPENDENT:
        return rules.untestable("our version was made to fit it", printed["mean"], runs.rmse.mean())
    return rules.mean(printed, runs)


def beats(results: Results, table: int, case: str, rival: str, by: str = "mean") -> Judgement:
    """That IMPA has a lower "mean" or "sd" than a rival, as far as `table` shows it."""
    ours, theirs = stated(table, case, "impa"), stated(table, case, rival)
    if tables.impossible(theirs, REACHED):
        return rules.untestable(rules.IMPOSSIBLE)
    rule = {"mean": rules.lower, "sd": rules.steadier}[by]
    return rule(results["impa", case], results[rival, case], (ours[by], theirs[by]))


def iterations_to_converge(results: Results, method: str, case: str) -> pd.Series:
    """Each run's evaluations to come near the optimum, over what an iteration costs on average."""
    iterations = results["impa", case].trial.settings["iterations"]
    counts = pd.Series(evaluations_to(results[method, case], VISIBLE))
    return counts * iterations / spent(results, method, [case])


def _benchmarks(study: Study, results: Results) -> None:
    for case in BENCHMARKS:
        printed = stated(POINTS_TABLE[case], case)["sum_power_error"]
        judgement = rules.value(printed, errors(results, case)["power error (W)"].sum())
        claim = f"{case}: sum of the power errors (W)"
        study.claims.detail(POINTS_TABLE[case], claim, judgement, "measured")


def _convergence(study: Study, results: Results) -> None:
    """The paper does not say in what it counts speed, so it gets the count that favours it."""
    judgement = every(
        rules.fewer(*(iterations_to_converge(results, method, case) for method in ("impa", "mpa")))
        for case in BENCHMARKS
    )
    claim = "The improvement step makes MPA converge in fewer iterations"
    study.claims.detail("§1", claim, judgement, "measured")


def _times(study: Study, times: Times) -> None:
    printed = stated(7, RTC)["seconds"], stated(7, TWO)["seconds"]
    judgement = rules.quicker(times[OWN, "impa", RTC], times[OWN, "impa", TWO], printed)
    claim = "IMPA takes less time with one diode than with two"
    study.claims.detail(7, claim, judgement, "measured")
    judgement = rules.untestable("another computer", printed[0])
    study.claims.detail(7, "Seconds a run, on the authors' computer", judgement, "measured")


def _datasheets(study: Study, results: Results) -> None:
    def data(cases: list[str]) -> str:
        return kind_of(*(results["impa", case].problem.curve for case in cases))

    judgement = every(beats(results, 6, case, "mpa") for case in SEVEN[5:])
    study.claims.detail(6, "SM55 and ST40: IMPA ends lower than MPA", judgement, data(SEVEN[5:]))
    rivals = [method for method in IN_TABLE_17 if method != "impa"]
    judgement = every(beats(results, 17, case, rival) for case in AT_25 for rival in rivals)
    claim = "IMPA's mean is below every rival's on the ten curves"
    study.claims.detail(17, claim, judgement, data(AT_25))


def _rivals(study: Study, results: Results) -> None:
    judgement = every(mean_of(results, "mpa", case) for case in BENCHMARKS)
    study.claims.rival(6, "MPA, five benchmarks: mean implicit RMSE", judgement, "measured")
    for case, table in RANKS_TABLE.items():
        for method in RIVALS:
            claim = f"{LABELS[method]}, {case}: mean implicit RMSE"
            study.claims.rival(table, claim, mean_of(results, method, case), "measured")
