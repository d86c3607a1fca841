"""Output folders of earlier releases, which sealed no notebook.

In those of the first, run.json names neither the run's files nor its kind.
"""

import re
from pathlib import Path
from typing import Any

from nbformat import NotebookNode

from pvlib_lite.commands.batch import edits
from pvlib_lite.commands.batch.notebook import all_notebooks

NUMBERED = r"table_\d\d\.csv|figure_\d\d\.png|claims\.csv|errata\.csv"
NAMED = {
    "primer": "circuit.png contest.csv convergence.png measurement.png objectives.csv "
    "objectives.png parameters.png population.png valley.png",
    "pde": "overview.csv",
    "dediwpso": "against_pso.csv readings.csv",
    "impa": "equal_budgets.csv readings.csv",
    "deim": "measured.csv measured_tests.csv",
    "pdde": "readings.csv",
    "comparison": "below_optimum.csv bounds.csv expected_evaluations.csv optima.csv "
    "pairwise_tests.csv pairwise_tests.png printed_rmses.csv runtime_distributions.png "
    "standings.csv success.csv",
    "fit_your_curve": "convergence.png correlations.csv key_points.csv models.csv one_diode.png "
    "optimizer.csv",
}
# How each notebook's digest without outputs starts, at commits 4af8af3, 87d25be and 5e196d9.
RELEASED: dict[str, tuple[str, ...]] = {
    "primer": ("883bfcc976ab6279", "55d41259a3340843", "1773327f5df68d59"),
    "pde": ("fea58de7a0fd0832", "71bd0a66cea33d22", "0bdcb2074083ceab"),
    "dediwpso": ("aaee49d78df9f259", "88f73669c9c30ca3", "fa4c25b6422e78ee"),
    "impa": ("da2a1b637f80cd46", "d101c61bad81c4cb", "8ba7c5ccd7f73e8d"),
    "deim": ("a4798b1c151fe02f", "5cf337212ac17471", "993b56ee0236c6d1"),
    "pdde": ("4e29a097ccaf6e73", "c74ed7cf587ca912", "777b768e6d0e15a9"),
    "comparison": ("35d96368a981ecdd", "f0fb6740b77bcb8e", "b272ffd39f1e48f1"),
    "fit_your_curve": ("ef81653f38f2654e", "5447702f76e2dce8", "74c7a9d5fa078816"),
}


def is_unedited(name: str, book: Any, record: dict[str, Any]) -> bool:
    """Whether an unsealed notebook has the cells of a release, or of the project as it is now.

    A run adds one cell, of the settings that it changed, and these must be the recorded ones.
    """
    added = [cell for cell in book.cells if cell.metadata.get("tags") == ["injected-parameters"]]
    if "settings" in record:
        recorded = {f"{key} = {value!r}" for key, value in record["settings"].items()}
        if any(line not in recorded for cell in added for line in cell.source.splitlines()):
            return False
    rest = NotebookNode(book, cells=[cell for cell in book.cells if cell not in added])
    digest = edits.digest(rest, outputs=False)
    if digest.startswith(RELEASED.get(name, ())):
        return True
    own = all_notebooks().get(name)
    return own is not None and digest == edits.digest(edits.read(own.as_read), outputs=False)


def files_of_run(folder: Path) -> list[str]:
    """The names that such a run may have written into a notebook's folder."""
    numbered = [path.name for path in folder.glob("*") if re.fullmatch(NUMBERED, path.name)]
    return numbered + NAMED.get(folder.name, "").split()


def kind_of_run(name: str, record: dict[str, Any]) -> dict[str, Any]:
    """`run` and `changed_settings`, for a record that has only the settings."""
    book = all_notebooks().get(name) if "run" not in record and "settings" in record else None
    return book.describe(record["settings"]) if book else {}
