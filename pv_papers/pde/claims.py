"""The paper's main claims, each judged by the rule for its kind under each reading."""

from collections.abc import Mapping

from pv_papers.pde import details
from pv_papers.pde.experiments import of_scatter
from pv_papers.pde.paper import PRINTED, SOLVED, Results, generations_to, solved
from pvlib_lite.report import Study, rules
from pvlib_lite.report.claims import kind_of
from pvlib_lite.report.readings import OWN, across
from pvlib_lite.report.rules import Judgement, every

OLDER = ("GA", "PSO")


def record(study: Study, readings: Mapping[str, Results], fitted: Results) -> None:
    results, seconds = readings[OWN], study.times(readings[OWN])
    for claim, judged in {
        "P-DE finds the true parameters in every run": {OWN: always_solves(results)},
        "It is the most accurate of the four methods": across(readings, most_accurate),
        "It converges soonest": across(readings, soonest),
        "A run of it takes no more time than one of any other method": {OWN: no_slower(seconds)},
        "At their best, both DEs end lower than the GA and the swarm": {OWN: de_leads(results)},
        "The GA misses the true parameters, and the swarm gets closer": {OWN: ga_trails(results)},
    }.items():
        study.claims.main("§7", claim, judged, "synthetic")
    data = kind_of(*(runs.problem.curve for runs in fitted.values()))
    claim = "P-DE fits the datasheet curves of six modules closely"
    study.claims.main("Abstract", claim, {OWN: fits_the_modules(fitted)}, data)
    details.record(study, results, seconds)


def printed_numbers(results: Results, fitted: Results) -> dict[str, Judgement]:
    furthest = max(max(of_scatter(name, results[name])) for name in _rivals(results))
    return {
        "both DEs' best fits": every(rules.best(SOLVED, results[m]) for m in ("B-DE", "P-DE")),
        "P-DE's success in every run": always_solves(results),
        "its rivals' standard deviations over runs": rules.fact(1, furthest, furthest == 1),
        "the fits of six solar modules": fits_the_modules(fitted),
    }


def always_solves(results: Results) -> Judgement:
    return rules.rate((100, 100), (solved(results["P-DE"]), len(results["P-DE"])))


def most_accurate(results: Results) -> Judgement:
    return every(rules.lower(results["P-DE"], results[name]) for name in _rivals(results))


def soonest(results: Results) -> Judgement:
    counts = {name: generations_to(runs) for name, runs in results.items()}
    return every(rules.fewer(counts["P-DE"], counts[name]) for name in _rivals(results))


def no_slower(seconds: Mapping[str, float]) -> Judgement:
    return every(details.quicker(seconds, "P-DE", name) for name in _rivals(seconds))


def de_leads(results: Results) -> Judgement:
    """The paper shows this by best runs (Figure 8). B-DE's typical run is close to PSO's."""
    return every(
        rules.lower_best(results[de], results[other]) for de in ("B-DE", "P-DE") for other in OLDER
    )


def ga_trails(results: Results) -> Judgement:
    """The paper shows this by best runs. On the mean, it finds PSO far off too."""
    found = solved(results["GA"])
    pair = PRINTED.row(1, method="PSO")["rmse"], PRINTED.row(1, method="GA")["rmse"]
    misses = rules.fact("GA solves none", f"GA solves {found}", found == 0, rules.BETTER)
    closer = rules.lower_best(results["PSO"], results["GA"], pair)
    return closer if closer.holds is None else every([misses, closer])


def fits_the_modules(fitted: Results) -> Judgement:
    return every(
        rules.best(PRINTED.row(5, runs.problem.curve.name)["rmse"], runs)
        for runs in fitted.values()
    )


def _rivals(methods: Mapping[str, object]) -> list[str]:
    return [name for name in methods if name != "P-DE"]
