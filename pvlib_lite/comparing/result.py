"""What a comparison found: its tables and plots, to look at and to save."""

import re
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from pvlib_lite.comparing import display, tables
from pvlib_lite.report import plots, statistics
from pvlib_lite.report.latex import as_latex, can_set
from pvlib_lite.report.saving import remove_ours, write_all
from pvlib_lite.report.show import as_png, as_vector
from pvlib_lite.text.layout import for_a_spreadsheet


class Comparison:
    """The result of `compare`. RMSEs are in A, and parameters in A and Ω with n per cell.

    Attributes
    ----------
    runs : DataFrame
        A row for each run: its final `rmse`, its `evaluations`, whether it `solved` the problem,
        its `evaluations_to_optimum` and its parameters.
    summary : DataFrame
        A row for each problem and method: the `best`, `mean`, `worst` and `sd` of the RMSE, the
        `optimum` and whether it is `proved`, the share `solved`, and `evaluations_per_success`.
    parameters : DataFrame
        The best run of each method on each problem.
    bounds : DataFrame
        The lower and upper bounds of each problem.
    tests : DataFrame
        A row for each problem and other method: the rank-sum test's `p` after Holm's correction,
        and the `outcome` for the first method, which is "win", "tie", "loss" or "undecided".
    ranks : DataFrame
        Each method's Friedman `mean_rank` over the problems, where 1 is the best.
    friedman_p : float
        The p-value of Friedman's test, or NaN without two problems and three methods.
    speed_ups : DataFrame
        A row for each other method, named in `without`: the first method's `speed_up` over it,
        with the 95% interval from `low` to `high`.
    failures : dict
        The error that a method raised, by its label.
    results : dict
        The runs as `repeat` gives them, in ``results[problem][method]``.
    """

    def __init__(
        self,
        first: str,
        results: tables.Results,
        optima: tables.Optima,
        speed_ups: pd.DataFrame,
        failures: dict[str, BaseException],
        seed: int,
        tuning_runs: int,
    ) -> None:
        self.first, self.results, self.optima, self.speed_ups = first, results, optima, speed_ups
        self.failures, self.seed, self.tuning_runs = failures, seed, tuning_runs
        self.runs, self.summary = tables.every_run(results, optima), tables.summary(results, optima)
        self.parameters, self.bounds = tables.parameters(results), tables.bounds(results)
        self.tests = tables.tests(results, optima, first)
        ranks = tables.ranks_by_problem(results, optima)
        self.ranks = ranks.mean().rename_axis("method").reset_index(name="mean_rank")
        self.friedman_p = tables.steady(statistics.friedman(ranks.to_numpy()))

    def __repr__(self) -> str:
        return display.as_text(self)

    def _repr_html_(self) -> str:
        return display.as_html(self)

    def plot_convergence(self) -> Figure:
        """How far each method's median run still is from the optimum, as its evaluations grow."""
        return _drawn(plots.convergence, self.results, self.optima)

    def plot_boxes(self) -> Figure:
        """Box plots of how far from the optimum each method's runs end."""
        return _drawn(plots.boxes, self.results, self.optima)

    def plot_fits(self, problem: str | None = None) -> Figure:
        """The I-V and P-V curves of each method's best fit, with their residuals.

        Parameters
        ----------
        problem : str, optional
            A problem's label. The default is the first.
        """
        problem = next(iter(self.results)) if problem is None else problem
        if problem not in self.results:
            raise ValueError(f"no problem is called {problem!r}; use one of {list(self.results)}")
        return _drawn(plots.best_fits, problem, self.results[problem])

    def save(self, folder: str | Path, figures: str = "pdf") -> list[Path]:
        """Write every table as CSV and as LaTeX, and every plot as a vector figure.

        Parameters
        ----------
        folder : str or Path
            It is made if need be. Only what an earlier `save` wrote there is ever replaced,
            and its plots of other problems are removed.
        figures : str
            "pdf" or "svg".

        Returns
        -------
        list of Path
            The files that were written.

        Raises
        ------
        FileExistsError
            If another file is in the way, or one that has been edited. Nothing is then written.
        """
        if figures not in ("pdf", "svg"):
            raise ValueError(f"figures must be 'pdf' or 'svg', not {figures!r}")
        labels = [*self.results, *self.ranks.method]
        if foreign := [label for label in labels if not can_set(label)]:
            message = f"plain LaTeX cannot set {foreign}, so the tables spell them with codes"
            warnings.warn(f"{message} such as U+0412; use Latin labels", stacklevel=2)
        contents = {}
        for name, (caption, frame, view, digits) in display.sheets(self).items():
            contents[f"{name}.csv"] = as_csv(frame)
            contents[f"{name}.tex"] = as_latex(view, caption, digits).encode()
        drawings = {"convergence": self.plot_convergence, "boxes": self.plot_boxes}
        for place, problem in enumerate(self.results, 1):
            words = re.findall("[a-z0-9]+", problem.lower()[:40])
            drawings["_".join(["fits", str(place), *words])] = partial(self.plot_fits, problem)
        for name, draw in drawings.items():
            contents[f"{name}.{figures}"] = as_vector(draw(), figures)
        folder = Path(folder).expanduser()
        written = write_all(folder, contents)
        earlier = {path.name for path in folder.glob(f"fits_*.{figures}")}
        remove_ours(folder, earlier - contents.keys())  # or they would pass for this result's
        return written


def as_csv(frame: pd.DataFrame) -> bytes:
    """Every digit, and each label as text."""
    cells = frame.map(lambda cell: for_a_spreadsheet(cell) if isinstance(cell, str) else cell)
    return cells.to_csv(index=False, lineterminator="\n").encode()


def _drawn(draw: Callable[..., Figure], *arguments: Any) -> Figure:
    figure = plots.themed(draw, *arguments)
    # Without this a notebook shows a figure only once pyplot has been used.
    figure._repr_png_ = partial(as_png, figure)  # type: ignore[attr-defined]
    return figure
