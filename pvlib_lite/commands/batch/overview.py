"""The README's findings, written from the stored run so that they cannot drift from it."""

from pathlib import Path

import pandas as pd

from pvlib_lite.commands.batch.files import replace_together
from pvlib_lite.literature.published import CITED, PAPERS
from pvlib_lite.report.scoreboard import ON_LOSSES
from pvlib_lite.report.statistics import MATTERS
from pvlib_lite.text.notation import listed

START, END = "<!-- findings: a default run rewrites this block -->", "<!-- end of findings -->"
HEADER = (
    "| Paper | Are its results reproduced? | What does it omit? | Its idea: does it help? |\n"
    "|---|---|---|---|"
)
EXAMPLE = "[a few lines of SciPy](docs/optimizers.md#variable-projection-in-scipy) for one diode"
IDEAS = {
    "pde": (
        "A penalty rule for a value that leaves its range, instead of setting it to the limit "
        "(clipping) or drawing it afresh (resampling)."
    ),
    "dediwpso": "Moving candidates keep less of their speed as the search goes on.",
    "impa": "An improvement step that pulls poor candidates towards good ones.",
    "deim": "Attraction towards good candidates, late in the search.",
    "pdde": "Shrinking the set of candidates as the search goes on.",
}
CAPTION = (
    "*Each method with its new idea, against the same method without it (its baseline), on ten "
    "problems with measured curves. Speed is counted in model evaluations, that is, in candidate "
    "fits tried. A gain needs the whole bar (the 95% interval) to the right of the grey band. "
    f"{ON_LOSSES}*"
)


def findings(root: Path) -> str:
    """The answer in a few sentences, the picture of the ideas, and a row for each paper."""
    books = {book.stem.partition("_")[2]: book for book in sorted(root.glob("notebooks/*.ipynb"))}
    paths = {paper: root / "figures" / paper / "answers.csv" for paper in PAPERS}
    briefs = {p: pd.read_csv(path, index_col=0).brief for p, path in paths.items() if path.exists()}
    rows = [
        f"| [{PAPERS[paper]}](notebooks/{books[paper].name}), {CITED[paper]} "
        f"| {brief.numbers} | {brief.settings} | {IDEAS.get(paper, '')} **{brief.idea}** |"
        for paper, brief in briefs.items()
    ]
    answers = [_on_results(list(briefs.values()))]
    if (ideas := root / "figures" / "ideas.csv").exists():
        answers.append(_on_ideas(ideas))
    if (comparison := root / "figures" / "comparison" / "answer.md").exists():
        advice = comparison.read_text("utf-8").strip().partition("\n\n")[0]
        link = f"[the comparison](notebooks/{books['comparison'].name})"
        answers.append(f"{advice} See {link}, and {EXAMPLE}.")
    picture = "![The speed-up from each paper's idea, with its 95% interval](figures/ideas.png)"
    bullets = "\n".join(f"- {answer}" for answer in answers)
    return "\n\n".join([bullets, picture, CAPTION, "\n".join([HEADER, *rows])])


def _on_results(briefs: list[pd.Series]) -> str:
    tested = [brief.numbers for brief in briefs if brief.numbers != "Cannot be tested"]
    right = [text for text in tested if text.startswith("Yes") and "best fits" not in text]
    differ = sum(text != "Yes" for text in tested)
    return (
        f"**The published best fits are reproduced in {_share(len(right), len(tested))} papers "
        "that can be tested,** wherever their curves are public. Each omits some settings, so we "
        "searched for the values that match it best. Some lesser results still differ in "
        f"{_share(differ, len(tested))}."
    )


def _share(count: int, total: int) -> str:
    return f"all {total}" if count == total > 1 else f"{count} of the {total}"


def _on_ideas(path: Path) -> str:
    """Each paper's first row is against its own baseline, and any others against simpler rules."""
    tuned = pd.read_csv(path).query("problems == 'common' and settings == 'tuned'")
    gains = (tuned.low > MATTERS).groupby(tuned.paper, sort=False)
    beats_baseline, beats_all = (
        [PAPERS[paper] for paper in gained.index[gained]] for gained in (gains.first(), gains.all())
    )
    only_so = beats_baseline and not beats_all
    but = ", but it gains nothing over a simpler rule" if only_so else ""
    return (
        f"**{_beat(beats_all)} the best simple alternative,** when we tune the settings of each "
        f"with equal effort. {_beat(beats_baseline)} the method that it was meant to improve{but}."
    )


def _beat(papers: list[str]) -> str:
    if len(papers) > 1:
        return f"The new ideas of {listed(papers)} beat"
    return f"One paper's idea ({papers[0]}) beats" if papers else "No paper's new idea beats"


def write_findings(root: Path) -> None:
    readme = root / "README.md"
    text = readme.read_text("utf-8")
    before, start, rest = text.partition(START)
    _, end, after = rest.partition(END)
    if not (start and end):
        raise ValueError(f"{readme} has lost the lines {START} and {END}")
    new = f"{before}{START}\n\n{findings(root)}\n\n{END}{after}"
    if new != text:
        replace_together({readme: new.encode()})
