"""Verdicts and labels, in a reader's words."""

import re
from collections import Counter
from functools import partial
from typing import Any

import pandas as pd

from pvlib_lite.report import rules
from pvlib_lite.text.notation import listed

HOLDS, DEPENDS, TIED = "Reproduced", "Depends on omitted settings", "A tie"
FAILS, UNTESTED, UNDECIDED = "Not reproduced", "Cannot be tested", "Undecided"
COUNTED = {
    HOLDS: "reproduced",
    FAILS: "not reproduced",
    UNTESTED: "not testable",
    TIED: "tied",
    UNDECIDED: "undecided",
    DEPENDS: "depending on omitted settings",
}
# Stored files keep the labels of their format. A page shows them in the field's terms, and an
# experiment's page does not pass its results off as ours.
TERMS = {
    "speed limit": "velocity limit",
    r"^reading(s?)$": r"choice\1 of settings",
    "^under that reading$": "in that form",
    "^redraw$": "random resampling",
}
YOURS = {
    r"(^|, )(?:here|ours|reproduced|untuned)(?=$|, )": r"\1your settings",
    r"^reproduced ": "your ",
}


def label(text: Any, replicates: bool) -> Any:
    if isinstance(text, str):
        for pattern, words in (TERMS if replicates else TERMS | YOURS).items():
            text = re.sub(pattern, words, text)
    return text


def relabelled(table: pd.DataFrame, replicates: bool) -> pd.DataFrame:
    reword = partial(label, replicates=replicates)
    return table.rename(index=reword, columns=reword).rename_axis(index=reword)


def standing(row: Any) -> str:
    """For a row of claims.csv. A tie is never shown as a win, even where it is all that we ask."""
    if row.verdict == "not testable":
        return UNTESTED
    if row.outcome == rules.DEPENDS:
        return DEPENDS
    if row.verdict != "reproduced":
        return FAILS
    return TIED if row.outcome == rules.TIE else HOLDS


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
    elif row.outcome == rules.TIE:
        notes.append("as in the paper's numbers" if held else "a tie, where it prints a win")
    if row.data == "stand-in" and stands != UNTESTED:
        notes.append("on stand-ins")
    if row.depends_on_seed == "yes":
        notes.append("depends on the seed")
    return stands + (f" ({'; '.join(notes)})" if notes else "")


def counted(claims: pd.DataFrame) -> str:
    """For example, "5 reproduced and 1 not testable". It counts what the rows show."""
    counts = Counter(map(_counted_as, claims.itertuples()))
    return listed([f"{counts[kind]} {kind}" for kind in COUNTED.values() if kind in counts])


def _counted_as(row: Any) -> str:
    return COUNTED[UNDECIDED if row.outcome.startswith("undecided") else standing(row)]
