"""Verdicts in the words of the scoreboard."""

from typing import Any

import pandas as pd

from pvlib_lite.report import rules
from pvlib_lite.report.claims import VERDICTS
from pvlib_lite.text.notation import listed

HOLDS, DEPENDS, TIED = "Holds", "Depends on the reading", "A tie"
FAILS, UNTESTED = "Not reproduced", "Cannot be tested"


def standing(row: Any) -> str:
    """For a row of claims.csv. A tie is never shown as a win, even where it is all that we ask."""
    if row.verdict == "not testable":
        return UNTESTED
    if row.outcome == rules.DEPENDS:
        return DEPENDS
    if row.outcome == rules.TIE:
        return TIED
    return HOLDS if row.verdict == "reproduced" else FAILS


def in_brief(row: Any) -> str:
    """The standing, with what a reader should know beside it."""
    if row.outcome.startswith("undecided"):
        return row.outcome.capitalize()
    stands, held, notes = standing(row), row.verdict == "reproduced", []
    if stands == DEPENDS:
        ours = "ours included" if held else "but not in ours"
        notes.append(f"holds in {int(row.readings_held)} of {int(row.readings_tried)}, {ours}")
    elif stands == UNTESTED or row.outcome == rules.BETTER:
        notes.append(row.outcome)
    elif stands == TIED:
        notes.append("as in the paper's numbers" if held else "where it prints a win")
    if row.data == "stand-in" and stands != UNTESTED:
        notes.append("on stand-ins")
    if row.depends_on_seed == "yes":
        notes.append("depends on the seed")
    return stands + (f" ({'; '.join(notes)})" if notes else "")


def counted(claims: pd.DataFrame) -> str:
    """For example, "5 reproduced and 1 not testable"."""
    counts = claims.verdict.value_counts()
    return listed([f"{counts[verdict]} {verdict}" for verdict in VERDICTS if verdict in counts])
