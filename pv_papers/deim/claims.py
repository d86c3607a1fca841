"""What the paper claims, each judged by the rule for its kind."""

from collections.abc import Iterable, Mapping

import numpy as np

from pv_papers.deim import tables
from pv_papers.deim.paper import (
    CURVES,
    DE_RIVALS,
    METHODS,
    NO_ATTRACTION,
    NO_SIGMOID,
    PRINTED,
    Results,
    data_of,
)
from pvlib_lite.curve import Array
from pvlib_lite.report import Study, rules
from pvlib_lite.report.readings import OWN, across, changed
from pvlib_lite.report.rules import Judgement, every
from pvlib_lite.report.statistics import VISIBLE, evaluations_to, until_solved

# The gain from attraction lies near the 10% that a win needs, so it takes more runs to judge.
MORE_RUNS = 20


def record(study: Study, readings: Mapping[str, Results]) -> None:
    results, data = readings[OWN], data_of(readings[OWN])
    seconds = tables.mean_seconds(study, results)
    beats_em = every([ends_lower(results, ["EM"]), converges_sooner(results, ["EM"])])
    for claim, judged in {
        "DEIM's fits have the printed errors": {OWN: has_printed_errors(results)},
        "It ends lower than the two rival DEs": across(readings, ends_lower),
        "It converges sooner than the two rival DEs": across(readings, converges_sooner),
        "It ends lower, and converges sooner, than the EM algorithm": {OWN: beats_em},
        "Attraction and repulsion speed DE up": attraction_is_quicker(study, results),
        "It takes less time than its three rivals": {OWN: takes_less_time(seconds)},
    }.items():
        study.claims.main("Abstract, §4", claim, judged, data)
    _details(study, results, seconds)


def printed_numbers(results: Results) -> dict[str, Judgement]:
    return {"the errors of the fits": has_printed_errors(results)}


def attraction_is_quicker(study: Study, results: Results) -> dict[str, Judgement]:
    """Under our reading and with the other donor, which is the open setting that bears on it."""
    own = {(m, g): results[m, g].trial for m in ("DEIM", NO_ATTRACTION) for g in CURVES}
    other = {key: changed(t, from_best=not t.settings["from_best"]) for key, t in own.items()}
    runs, judged = len(results["DEIM", "G1"]), {}
    for name, trials, count in ((OWN, own, MORE_RUNS * runs), ("The other donor", other, runs)):
        ran = study.run({key: until_solved(t, VISIBLE) for key, t in trials.items()}, count)
        judged[name] = converges_sooner(ran, [NO_ATTRACTION])
    return judged


def has_printed_errors(results: Results) -> Judgement:
    ours = tables.criteria(results, "DEIM")["average"]
    printed = PRINTED.row(2, "average", "DEIM") | PRINTED.row(3, "average", "DEIM")
    return every(_on(results, rules.error(printed[name], ours[name])) for name in ("rmse", "ae"))


def comparisons(results: Results, rivals: Iterable[str]) -> list[Judgement]:
    def printed(method: str, curve: str) -> float:
        return float(PRINTED.row(3, CURVES[curve], method)["rmse"])

    return [
        rules.lower(results["DEIM", g], results[m, g], (printed("DEIM", g), printed(m, g)))
        for m in rivals
        for g in CURVES
    ]


def ends_lower(results: Results, rivals: Iterable[str] = DE_RIVALS) -> Judgement:
    return every(comparisons(results, rivals))


def speed(results: Results, method: str) -> Array:
    """Each run's evaluations to come near the optimum, on the median curve, since the paper claims
    speed on the whole and not curve by curve."""
    return np.asarray(np.median([evaluations_to(results[method, g], VISIBLE) for g in CURVES], 0))


def converges_sooner(results: Results, rivals: Iterable[str] = DE_RIVALS) -> Judgement:
    return every(rules.fewer(speed(results, "DEIM"), speed(results, rival)) for rival in rivals)


def takes_less_time(seconds: Mapping[str, float]) -> Judgement:
    return every(_quicker(seconds, "DEIM", rival) for rival in METHODS[:-1])


def _quicker(seconds: Mapping[str, float], method: str, rival: str) -> Judgement:
    printed = [PRINTED.row(3, "average", each)["seconds"] for each in (method, rival)]
    return rules.quicker(seconds[method], seconds[rival], (printed[0], printed[1]))


def _on(results: Results, judgement: Judgement) -> Judgement:
    """A judgement that needs the paper's own curves stands only if these runs had them."""
    if data_of(results) == "stand-in":
        return rules.untestable(rules.UNPUBLISHED, judgement.published, judgement.ours)
    return judgement


def _details(study: Study, results: Results, seconds: Mapping[str, float]) -> None:
    detail, data, ours = study.claims.detail, data_of(results), tables.criteria(results, "DEIM")
    helps = converges_sooner(results, [NO_SIGMOID])
    detail("§3", "The sigmoid helps DEIM to converge", helps, data)
    # The paper puts this down to the number of points, which a stand-in does not share.
    sooner = _on(results, rules.sooner(results["DEIM", "G1"], results["DEIM", "G7"], VISIBLE))
    detail("Figure 4", "DEIM converges sooner in dim light than in bright", sooner, data)
    course = {method: tables.course(results, method).mean() for method in METHODS}
    lowest = min(course, key=lambda method: course[method])
    claim = "The method with the lowest RMSE, averaged over the generations"
    detail(5, claim, rules.fact("DEIM", lowest, lowest == "DEIM"), data)
    for g, name in CURVES.items():
        one = {("DEIM", g): results["DEIM", g]}
        judgement = _on(one, rules.error(PRINTED.row(3, name, "DEIM")["rmse"], ours.at["rmse", g]))
        detail(3, f"DEIM: RMSE at {g}", judgement, data_of(one))
    printed = PRINTED.row(3, "average", "DEIM") | PRINTED.row(4, "average", "DEIM")
    spread = rules.error(printed["sd"], ours.loc["rmse", list(CURVES)].std())
    detail(4, "DEIM: SD of the RMSEs", _on(results, spread), data)
    mbe = rules.error(printed["mbe"], ours.at["mbe", "average"])
    detail(3, "DEIM: average printed 'MBE'", _on(results, mbe), data)
    r2 = rules.value(printed["r2"], ours.at["r2", "average"])
    detail(3, "DEIM: average R²", _on(results, r2), data)
    for rival in METHODS[:-1]:
        detail(3, f"DEIM takes less time than {rival}", _quicker(seconds, "DEIM", rival), data)
        printed = PRINTED.row(3, "average", rival)
        average = tables.criteria(results, rival).at["rmse", "average"]
        judgement = _on(results, rules.error(printed["rmse"], average))
        study.claims.rival(3, f"{rival}: average RMSE", judgement, data)
