"""Sentences whose words the results choose."""

from collections.abc import Mapping

from pv_papers.deim import claims
from pv_papers.deim.paper import DE_RIVALS, Results, data_of
from pv_papers.deim.tables import record
from pvlib_lite.report import rules
from pvlib_lite.report.answers import Answer, on_numbers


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
        curves = "The paper's curves are unpublished. On stand-ins that we simulated from its fits"
    outcome = record(claims.comparisons(results, DE_RIVALS))
    detail = f"{curves}, DEIM {outcome} of its comparisons with two other DEs."
    return on_numbers(claims.printed_numbers(results), f"{detail} In the paper it wins all.")


def settings(readings: Mapping[str, Results]) -> Answer:
    ahead = sum(bool(claims.ends_lower(each).holds) for each in readings.values())
    lead = "The paper omits its curves, and some settings."
    detail = (
        f"We try {len(readings)} choices of those settings. DEIM fits better than the other two "
        f"DEs with {ahead or 'none'} of them."
    )
    return Answer("The curves themselves", lead, detail)
