"""Sentences whose words the results choose."""

from collections.abc import Mapping

import pandas as pd

from pv_papers.deim import claims
from pv_papers.deim.paper import DE_RIVALS, Results, data_of
from pv_papers.deim.tables import record
from pvlib_lite.report import rules
from pvlib_lite.report.answers import Answer, on_numbers, speed
from pvlib_lite.report.statistics import MATTERS


def on_measured(measured: Results) -> str:
    def against(rivals: list[str]) -> str:
        pairs = [(measured["DEIM", c], runs) for (m, c), runs in measured.items() if m in rivals]
        return record(rules.lower(*pair) for pair in pairs)

    return (
        f"On the six measured curves, DEIM {against(DE_RIVALS)} of its comparisons with the two "
        f"rival DEs. Against EM it {against(['EM'])}."
    )


def numbers(results: Results) -> Answer:
    curves = "On the curves that you supplied"
    if data_of(results) == "stand-in":
        curves = "The paper's curves are unpublished. On simulated ones in their place (stand-ins)"
    outcome = record(claims.comparisons(results, DE_RIVALS))
    detail = f"{curves}, DEIM {outcome} of its comparisons with two other DEs."
    return on_numbers(claims.printed_numbers(results), f"{detail} In the paper it wins all.")


def settings(readings: Mapping[str, Results]) -> Answer:
    ahead = sum(bool(claims.ends_lower(each).holds) for each in readings.values())
    lead = "The paper omits its curves, and some settings."
    outcome = f"with {ahead} of them DEIM fits" if ahead else "DEIM never fits"
    detail = (
        f"We try {len(readings)} choices of those settings, and {outcome} better than the other "
        "two DEs."
    )
    return Answer("The curves themselves", lead, detail)


def on_forces(effects: pd.DataFrame) -> str:
    """What the third answer must not be read without."""
    row = effects.iloc[0]
    size = ", which is too little to count as a gain" if 1 < row.low <= MATTERS else ""
    return (
        "That test changes two things, since an attracting step also starts from a random "
        f"candidate and not the best. The attraction alone, untuned: {speed(row)}{size}."
    )
