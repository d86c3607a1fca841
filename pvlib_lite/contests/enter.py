"""Put a reader's optimizer through the contest, and set it among the others."""

import html
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pvlib_lite.contests.scoring import (
    BUDGET,
    LEVEL,
    duels,
    ranks_by_curve,
    score_runs,
    standings,
)
from pvlib_lite.contests.synthetic import synthetic_curves, synthetic_events
from pvlib_lite.folders import FIGURES
from pvlib_lite.optimizers import LABELS
from pvlib_lite.runs import Method, Trial, run_trials

STORED = FIGURES / "comparison" / "synthetic_runs.csv"  # notebooks/06_comparison writes it
FORMATS = {
    "mean rank": "{:.1f}".format,
    "success (%)": "{:.0f}".format,
    "expected evaluations": lambda count: f"{count:,.0f}" if count < np.inf else "never",
}


@dataclass(frozen=True, eq=False, repr=False)
class Ranking:
    """What `contest` returns: where an optimizer came on the synthetic curves.

    Attributes
    ----------
    name : str
        The optimizer's name in `table`.
    place : int
        Its place by mean rank, where 1 is the best.
    places : tuple of int
        The best and the worst place that the significance tests leave open.
    table : pandas.DataFrame
        A row for each method, best first: its `place`, `mean rank`, `success (%)`,
        `expected evaluations` for each success, and how it did `against yours`.
    scores : pandas.DataFrame
        A row for each of the optimizer's own runs: its `curve`, its `evaluations`, and the `gap`
        by which it missed the optimum, as a share of it. A success has a gap of 0.
    diodes : int
        The number of diodes in the model.
    """

    name: str
    place: int
    places: tuple[int, int]
    table: pd.DataFrame
    scores: pd.DataFrame
    diodes: int = 1

    def summary(self) -> str:
        """The result in three sentences."""
        (best, worst), count = self.places, len(self.table)
        doubt = (
            "The tests tell it apart from every other method."
            if best == worst
            else f"The tests leave places {best} to {worst} open."
        )
        goal = "proved optimum" if self.diodes == 1 else f"best known fit with {self.diodes} diodes"
        return (
            f"{self.name} takes place {self.place} of {count}. It reached the {goal} on "
            f"{(self.scores.gap == 0).sum()} of {len(self.scores)} synthetic curves, with "
            f"{BUDGET:,} evaluations for each. {doubt}"
        )

    def __repr__(self) -> str:
        rows = self._shown().to_string(index=False, formatters=FORMATS)
        return f"{self.summary()}\n\n{rows}"

    def _repr_html_(self) -> str:
        rows = self._shown().to_html(index=False, formatters=FORMATS, border=0)
        return f"<p>{html.escape(self.summary())}</p>{rows}"

    def _shown(self) -> pd.DataFrame:
        table = self.table.reset_index()
        return table[["place", *table.columns.drop("place")]]


def contest(
    method: Method,
    *,
    curves: int | None = None,
    diodes: int = 1,
    on_log_scale: bool = False,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    **settings: Any,
) -> Ranking:
    """Run an optimizer once on each of 120 synthetic curves, and rank it among the others.

    Parameters
    ----------
    method : str or callable
        As for `minimize`: a key of `OPTIMIZERS`, an edited copy of one, or a plain function
        `method(cost, lower, upper, rng)`. Each run has 50,000 evaluations of the model.
    curves : int, optional
        Use only the first so many curves, for a quick look.
    diodes : {1, 2, 3}, default 1
        With 1 the rivals' runs are stored. With 2 or 3 the built-in methods are run beside yours.
    on_log_scale : bool, default False
        Let `method` search over ln I0 in place of I0.
    seed : int, default 0
        The seed of the runs.
    jobs : int, optional
        The number of cores to use; all of them by default.
    scheduler : str, optional
        The address of a Dask scheduler to send the runs to.
    **settings
        Passed on to `method`.

    Returns
    -------
    Ranking
        The method's `place`, and a `table` of all the methods. Print it to read both.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> ranking = pv.contest("pde", curves=3, size=30)
    >>> ranking.name, len(ranking.scores), ranking.place <= len(ranking.table)
    ('pde', 3, True)
    """
    if "max_evaluations" in settings:
        raise ValueError(f"max_evaluations is fixed: the stored methods each had {BUDGET:,}")
    events = synthetic_events(curves, diodes)

    def scores_of(trials: dict[tuple[str, str], Trial]) -> pd.DataFrame:
        return score_runs(run_trials(trials, 1, seed, jobs, scheduler), events)

    yours = {key: e.trial(method, BUDGET, on_log_scale, **settings) for key, e in events.items()}
    name = next(iter(yours.values())).name
    if diodes == 1:
        rivals = stored_scores()
    else:
        rivals = scores_of(
            {(LABELS[m], key): events[key].trial(m) for m in LABELS for key in events}
        )
    if name in set(rivals.method):
        name += " (yours)"
    own = scores_of({(name, key): trial for key, trial in yours.items()})
    scores = pd.concat([rivals[rivals.event.isin(events)], own], ignore_index=True)

    tests = duels(ranks_by_curve(scores), [(name, rival) for rival in rivals.method.unique()])
    clear, won = tests["corrected p"] < LEVEL, tests.wins > tests.losses
    verdicts = np.where(clear, np.where(won, "worse", "better"), "not told apart")
    table = standings(scores)
    table["against yours"] = pd.Series([*verdicts, "← yours"], [*rivals.method.unique(), name])
    place = int(table.place[name])
    best, worst = 1 + int((clear & ~won).sum()), len(table) - int((clear & won).sum())
    return Ranking(name, place, (min(best, place), max(worst, place)), table, own, diodes)


def stored_scores() -> pd.DataFrame:
    """The rivals' runs on the synthetic curves, as `score_runs` gave them."""
    if not STORED.exists():
        raise FileNotFoundError(f"{STORED} is missing; `python run_all.py comparison` writes it")
    scores = pd.read_csv(STORED)
    if scores.event.nunique() < len(synthetic_curves()) or scores.evaluations.max() != BUDGET:
        raise ValueError(
            f"{STORED} was made with other settings; `python run_all.py comparison` restores it"
        )
    return scores
