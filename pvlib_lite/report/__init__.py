"""What the notebooks share: published numbers, tables, plots, diagrams and verdicts."""

from pvlib_lite.literature.published import Published, as_printed, to_terminals
from pvlib_lite.report.show import say, show, sliders, source
from pvlib_lite.report.study import Study
from pvlib_lite.text.notation import about, listed, number

__all__ = [
    "Published",
    "Study",
    "about",
    "as_printed",
    "listed",
    "number",
    "say",
    "show",
    "sliders",
    "source",
    "to_terminals",
]
