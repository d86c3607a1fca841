"""Sentences whose words the results choose."""

import numpy as np

from pv_papers.pde.claims import printed_numbers
from pv_papers.pde.paper import (
    SPEEDUP,
    Results,
    generations_when_solved,
    solved,
)
from pv_papers.pde.paper import typical_generations as typical
from pv_papers.pde.tables import tally
from pvlib_lite.report import about
from pvlib_lite.report.answers import Answer, on_numbers, on_settings
from pvlib_lite.report.readings import Grid


def on_speed(results: Results) -> str:
    pde, bde = results["P-DE"], results["B-DE"]
    if not (solved(pde) and solved(bde)):
        return "At these settings B-DE or P-DE never solves the problem, so there is no ratio."
    ours, plain = generations_when_solved(pde), generations_when_solved(bde)
    text = (
        f"Of the runs that solve the problem, P-DE's median takes about {about(typical(pde))} "
        f"generations and B-DE's {about(typical(bde))}."
    )
    as_in_the_paper = np.less_equal.outer(SPEEDUP * ours, plain).mean()
    return (
        f"{text} If we pick one such run of each method, P-DE's is at least {SPEEDUP.text} times "
        f"as fast in {as_in_the_paper:.0%} of the pairs."
    )


def numbers(results: Results, fitted: Results) -> Answer:
    count = {method: solved(runs) for method, runs in results.items()}
    detail = (
        f"P-DE finds the seven parameters of a noise-free curve in {count['P-DE']} of "
        f"{len(results['P-DE'])} runs, and DE with clipping (B-DE) in {count['B-DE']}."
    )
    return on_numbers(printed_numbers(results, fitted), detail)


def settings(grid: Grid) -> Answer:
    mutation = grid.window("mutation")
    starts = {"best/1": "the best one so far", "rand/1": "a random one"}
    start = starts.get(mutation, "the best or a random one")
    rule = f"each new candidate is built from {start}"
    lead = f"The paper is unclear on a setting that matters: we infer that {rule}."
    detail = "Its text names the best candidate, but its equation uses a random one."
    brief = f"Which candidate each new one is built from (we infer {start})"
    return on_settings(grid, brief, lead, detail)


def headlines(results: Results) -> dict[str, str]:
    return {f"{name}: runs that solve the problem": tally(runs) for name, runs in results.items()}
