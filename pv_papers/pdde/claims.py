"""What the paper claims, each judged by the rule for its kind."""

from collections.abc import Mapping

from pv_papers.pdde.paper import (
    CURVES,
    FITS_TABLE,
    PRINTED,
    SECTION,
    Results,
    arrivals,
    plotted,
    stated,
)
from pv_papers.pdde.tables import errors
from pvlib_lite.literature.published import Printed
from pvlib_lite.report import Study, rules
from pvlib_lite.report.readings import OWN, across, alike
from pvlib_lite.report.rules import Judgement, every
from pvlib_lite.report.statistics import VISIBLE


def record(study: Study, readings: Mapping[str, Results]) -> None:
    results = readings[OWN]
    for where, claim, test, tried in (
        ("Abstract", "PDDE's fits are as good as any that is published", finds_the_best, {}),
        ("Abstract", "Its mean run is as good as its best, with little scatter", is_reliable, {}),
        ("Abstract", "It is a match for plain DE", matches_de, readings),
        ("Title", "It improves on plain DE, ending lower on the STM6", improves_on_de, readings),
        ("§4", "It converges sooner on the PWP201 than on the STM6", finds_pwp201_easier, readings),
    ):
        study.claims.main(where, claim, across(tried or {OWN: results}, test), "measured")
    for module in CURVES:
        _table_6(study, results, module)
        _errors(study, results, module)


def printed_numbers(results: Results) -> dict[str, Judgement]:
    plain = (
        alike(name, stated(m, "DE"), results[m, "DE"]) for m in CURVES for name in ("min", "sd")
    )
    return {
        "the best fits": finds_the_best(results),
        "PDDE's standard deviation over runs": is_reliable(results),
        "the baseline's results": every(plain),
        "one plot's speed of convergence": every(as_plotted(results, module) for module in CURVES),
    }


def finds_the_best(results: Results) -> Judgement:
    """Both the paper's own best RMSE, and the lowest that it quotes."""
    return every(
        rules.best(rmse, results[module, "PDDE"])
        for module in CURVES
        for rmse in (PRINTED.row(FITS_TABLE[module], method="PDDE")["rmse"], lowest_quoted(module))
    )


def is_reliable(results: Results) -> Judgement:
    return every({m: rules.as_steady(stated(m, "PDDE"), results[m, "PDDE"]) for m in CURVES})


def as_plotted(results: Results, module: str) -> Judgement:
    """The paper does not say which run it plots, so any of ours may stand for it."""
    return rules.one_run(plotted(module), arrivals(module, results[module, "PDDE"]))


def matches_de(results: Results) -> Judgement:
    return every(
        rules.no_higher(results[module, "PDDE"], results[module, "DE"]) for module in CURVES
    )


def improves_on_de(results: Results) -> Judgement:
    return rules.lower(results["STM6", "PDDE"], results["STM6", "DE"], _pair("STM6", "mean"))


def finds_pwp201_easier(results: Results) -> Judgement:
    return rules.sooner(results["PWP201", "PDDE"], results["STM6", "PDDE"], VISIBLE)


def lowest_quoted(module: str) -> Printed:
    """The quoted RMSE that promises most: a value cut off at few digits promises less."""
    quoted = PRINTED.select(FITS_TABLE[module], quantity="rmse", origin="quoted").printed
    return min(map(Printed, quoted), key=lambda rmse: rmse + rmse.last_digit)


def _pair(module: str, quantity: str) -> rules.Pair:
    return stated(module, "PDDE")[quantity], stated(module, "DE")[quantity]


def _table_6(study: Study, results: Results, module: str) -> None:
    ours, plain = results[module, "PDDE"], results[module, "DE"]
    steadier = rules.steadier(ours, plain, _pair(module, "sd"))
    study.claims.detail(6, f"{module}: PDDE's runs scatter less than DE's", steadier, "measured")
    worst = rules.lower_worst(ours, plain, _pair(module, "max"))
    study.claims.detail(6, f"{module}: PDDE's worst run is below DE's", worst, "measured")
    if module == "PWP201":
        level = rules.lower(ours, plain, _pair(module, "mean"))
        study.claims.detail(6, f"{module}: PDDE and DE have the same mean", level, "measured")
    row = stated(module, "DE")
    for claim, judgement in {
        "best": rules.best(row["min"], plain),
        "mean": rules.mean(row, plain),
        "worst": rules.worst(row["max"], plain),
    }.items():
        study.claims.rival(6, f"DE, {module}: {claim} implicit RMSE", judgement, "measured")


def _errors(study: Study, results: Results, module: str) -> None:
    section, table = SECTION[module], errors(results[module, "PDDE"])
    printed, current = PRINTED.row(section), table["current error (A)"]
    limit, allowed = printed["current_error_limit"], int(module == "STM6")
    over = int((current > limit).sum())
    claim = f"{module}: points with a current error above {limit.text} A"
    study.claims.detail(section, claim, rules.fact(allowed, over, over <= allowed), "measured")
    share = float((table["power error (W)"] < printed["power_error_limit"]).mean())
    claim = f"{module}: share of power errors below {printed['power_error_limit'].text} W"
    study.claims.detail(section, claim, rules.fact("most", share, share > 0.5), "measured")
    largest = rules.error(printed["largest_power_error"], table["power error (W)"].max())
    study.claims.detail(section, f"{module}: largest power error (W)", largest, "measured")
    claim = f"{module}: evaluations that the plotted run takes"
    study.claims.detail("Figure 7", claim, as_plotted(results, module), "measured")
