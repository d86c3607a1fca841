"""Sentences whose words the results choose."""

import pandas as pd

from pv_papers.impa import ranking
from pv_papers.impa.claims import beats_the_rivals, printed_numbers
from pv_papers.impa.experiments import with_more_runs
from pv_papers.impa.paper import BENCHMARKS, RIVALS, RTC, TWO, Readings, Results, spent, stated
from pv_papers.impa.timing import Times
from pvlib_lite.report import Study, about, rules
from pvlib_lite.report.answers import Answer, on_numbers, on_settings
from pvlib_lite.report.readings import OWN, Grid
from pvlib_lite.report.statistics import optimum, successes


def on_equal_budgets(equal: Readings) -> str:
    solved = {method: ranking.solved(equal[OWN], method) for method in [*RIVALS, "impa"]}
    ahead = sum(count > solved["impa"] for count in solved.values())
    return (
        f"IMPA reaches the optimum in {solved['impa']} of "
        f"{len(BENCHMARKS) * len(equal[OWN]['impa', RTC])} runs, and {ahead} of its "
        f"{len(RIVALS)} rivals do so more often."
    )


def numbers(study: Study, results: Results, times: Times) -> Answer:
    more = with_more_runs(study, results)
    two = more["impa", TWO]
    proved = sum(
        bool(rules.value(stated(7, c)["rmse"], optimum(results["impa", c].problem).rmse).holds)
        for c in BENCHMARKS
    )
    detail = f"The paper's fit is the best possible on {proved} of {len(BENCHMARKS)} problems."
    if (against_rivals := beats_the_rivals(results)).holds is False:
        tied = against_rivals.outcome == rules.TIE
        detail += " The best rivals tie with IMPA." if tied else " IMPA does not beat every rival."
    failed = len(two) - successes(two)
    as_often = rules.rate((rules.THEIR_RUNS, rules.THEIR_RUNS), (successes(two), len(two)))
    detail += (
        f" Its one real win over MPA is that no two-diode run fails; {failed} of our "
        f"{len(two)} do{', so the programs probably differ' if as_often.holds is False else ''}."
    )
    return on_numbers(printed_numbers(more, times), detail)


def on_repair(effects: pd.DataFrame) -> str:
    row = effects.iloc[0]
    without, repaired = row.solved_without, row.solved_with
    return f"Untuned, our repair takes IMPA from {without:.0%} to {repaired:.0%}."


def settings(grid: Grid, results: Results) -> Answer:
    counted = grid.window("20,000 counts")
    lead = f"We infer that its run length of 20,000 counts {counted}."
    detail = (
        f"The paper also says evaluations. Our runs make {about(spent(results, 'impa'))} "
        f"evaluations, against at most {_most_of_a_rival(results):,} for its rivals, as we read it."
    )
    brief = f"Whether its run length counts candidates or whole iterations (we infer {counted})"
    return on_settings(grid, brief, lead, detail)


def _most_of_a_rival(results: Results) -> int:
    return max(spent(results, rival, [case]) for rival in RIVALS for case in BENCHMARKS)
