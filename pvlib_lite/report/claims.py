"""A paper's checkable statements, each with its judgement. The rules are in rules.py."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from pvlib_lite.curve import Curve
from pvlib_lite.folders import FIGURES
from pvlib_lite.literature.published import place
from pvlib_lite.report import rules
from pvlib_lite.report.rules import Judgement

KEY = ["paper", "location", "claim"]
COLUMNS = [*KEY, "published", "reproduced", "tolerance", "data", "verdict"]
ADDED = ["kind", "outcome", "readings_tried", "readings_held"]
VERDICTS = ("reproduced", "not reproduced", "not testable")
Location = int | str


def kind_of(*curves: Curve) -> str:
    """What a result rests on. One stand-in among the curves makes it a stand-in result."""
    if any(curve.stand_in for curve in curves):
        return "stand-in"
    return "synthetic" if curves[0].name == "synthetic" else "measured"


class Claim(NamedTuple):
    kind: str
    judgement: Judgement
    data: str
    readings: Mapping[str, Judgement] = {}

    def row(self) -> list[str]:
        holds, outcome, published, ours, tolerance = self.judgement
        verdict = VERDICTS[2 if holds is None else 0 if holds else 1]
        tested = [each.holds for each in self.readings.values() if each.holds is not None]
        held = [] if holds is None else tested
        counts = [str(len(held)), str(sum(held))] if held else ["", ""]
        outcome = rules.DEPENDS if len(set(held)) > 1 else outcome
        return [published, ours, tolerance, self.data, verdict, self.kind, outcome, *counts]


class Claims:
    def __init__(self, paper: str) -> None:
        self.paper = paper
        self.rows: dict[tuple[str, str], Claim] = {}  # by key, so a rerun cell adds nothing

    def main(
        self,
        location: Location,
        claim: str,
        readings: Mapping[str, Judgement],
        data: str,
        evidence: str = "",
    ) -> None:
        """A claim that the abstract or the conclusions rest on, judged under each reading that
        bears on it. The first is the notebook's own, and gives the verdict. `evidence` adds a
        sentence to what came out."""
        first = next(iter(readings.values()))
        first = first._replace(ours=f"{first.ours}. {evidence}") if evidence else first
        self.rows[place(location), claim] = Claim("main", first, data, readings)

    def detail(self, location: Location, claim: str, judgement: Judgement, data: str) -> None:
        """Any other statement about the paper's own work."""
        self.rows[place(location), claim] = Claim("detail", judgement, data)

    def rival(self, location: Location, claim: str, judgement: Judgement, data: str) -> None:
        """A figure for another's method, which tests our implementation as much as the paper."""
        self.rows[place(location), claim] = Claim("rival", judgement, data)

    def leave_untested(self, data: str, reason: str) -> None:
        """Take back the verdict on each claim that rests on this kind of data."""
        for key, claim in self.rows.items():
            if claim.data == data:
                judgement = claim.judgement._replace(holds=None, outcome=reason)
                self.rows[key] = claim._replace(judgement=judgement, readings={})

    def leading(self) -> dict[str, Claim]:
        """The main claims, by their wording."""
        return {text: claim for (_, text), claim in self.rows.items() if claim.kind == "main"}

    def frame(self) -> pd.DataFrame:
        """Main claims first, with whether the stored sweep over seeds saw each verdict change."""
        order = ["main", "detail", "rival"]
        claims = sorted(self.rows.items(), key=lambda item: order.index(item[1].kind))
        rows = [[self.paper, *key, *claim.row()] for key, claim in claims]
        frame = pd.DataFrame(rows, columns=COLUMNS + ADDED)
        marks = flips("seeds.csv", self.paper, ["location", "claim"])
        frame.insert(len(COLUMNS), "depends_on_seed", [marks.get(key, "") for key, _ in claims])
        return frame


def flips(sweep: str, paper: str, key: str | list[str]) -> dict[Any, str]:
    """For each of a paper's rows in a stored sweep over seeds, "yes" if it changed, or "no"."""
    if not (path := FIGURES / sweep).exists():
        return {}
    return pd.read_csv(path).query("paper == @paper").set_index(key).flips.to_dict()
