"""Sentences whose words the results choose."""

from pv_papers.dediwpso.claims import printed_numbers
from pv_papers.dediwpso.constants import shortfall
from pv_papers.dediwpso.controls import gains
from pv_papers.dediwpso.experiments import with_more_runs
from pv_papers.dediwpso.paper import BENCHMARKS, PRINTED, PWP, RTC, Results, quoted, stated
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.report import Study, number
from pvlib_lite.report.answers import Answer, on_numbers, on_settings
from pvlib_lite.report.readings import Grid
from pvlib_lite.report.statistics import optimum, successes


def on_shortfall() -> str:
    found = shortfall()
    return (
        f"The paper prints **{stated((RTC, 2))['min'].text} A**. Within its bounds, at 33 °C and "
        f"with the usual $k$ and $q$, it is proved that no fit goes below {found.floor} A, and the "
        f"optimum is {number(found.least)} A. The gap is {found.gap:.3%}. But once a misprinted "
        "exponent in $I_0$ is mended, Table 4's parameters fit the points best if $kT/q$ is "
        f"{found.excess:.3%} larger than ours. With that $kT/q$ "
        f"the optimum is **{number(found.least_then)} A**."
    )


def on_gains(results: Results) -> str:
    rows = [PRINTED.select(table + 1, quantity="min") for table in BENCHMARKS.values()]
    implicit = sum(int((each.objective == "implicit").sum()) for each in rows)
    (cell, cell_alike), (module, module_alike) = (gains(results, curve) for curve in (RTC, PWP))
    if min(cell_alike, module_alike) <= 0:
        return "At these settings DEDIWPSO's best fits are too poor to show a gain on both curves."
    return (
        f"Of the {sum(len(quoted(case)) for case in BENCHMARKS)} rows that the paper quotes, we "
        f"take {implicit} to be implicit. Set beside the best implicit RMSE, our DEDIWPSO seems to "
        f"gain {cell:.1%} on RTC France and {module:.1%} on the PWP201. With both fits scored as "
        f"this paper does, on its points, it gains {cell_alike:.1%} and {module_alike:.1%}."
    )


def on_bounds() -> str:
    rivals = quoted((RTC, 2))
    bests = [rivals[method]["min"] for method in ("ELPSO", "TVACPSO", "CPSO")]
    narrower = optimum(benchmark(RTC, 2, "exact")).rmse
    return (
        f"With two diodes, the best runs of ELPSO, TVACPSO and CPSO lie between {min(bests).text} "
        f"and {max(bests).text} A (Table 5). That is just above {number(narrower, 5)} A, the "
        "optimum within the narrower bounds that most papers use. So wider bounds may account for "
        "part of DEDIWPSO's lead over them, though we have not checked which bounds they had."
    )


def numbers(
    study: Study, results: Results, everything: Results, plain: Results | None = None
) -> Answer:
    found = sum(successes(each) > 0 for each in results.values())
    detail = (
        f"Our best run finds the best possible fit on {found} of its {len(results)} problems, "
        "with one or two diodes."
    )
    return on_numbers(printed_numbers(with_more_runs(study, results), everything, plain), detail)


def settings(grid: Grid) -> Answer:
    limit = grid.window("speed limit")
    lead = f"The paper omits a setting that matters: a tight velocity limit, such as {limit}."
    detail = (
        "That is a particle's longest step, as a share of each parameter's range. We infer it; "
        "the text mentions none."
    )
    brief = f"A tight limit on each step, we infer (velocity limit {limit})"
    return on_settings(grid, brief, lead, detail)
