"""How near a fit comes to the parameters that a synthetic curve was made from."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from pvlib_lite.contests.scoring import LEVEL, holm, sign_test
from pvlib_lite.contests.synthetic import NOISES, OBJECTIVES, Synthetic
from pvlib_lite.model import SINGLE, Parameters
from pvlib_lite.optimizers import LABELS
from pvlib_lite.proof import best_known
from pvlib_lite.report import Study
from pvlib_lite.runs import Trial

SYMBOLS = dict(zip(SINGLE, ("Iph", "I0", "Rs", "Rsh", "n"), strict=True))
STARTS = 4  # local searches for each curve that has no stored optimum
Cases = Sequence[Synthetic]


def errors(cases: Cases, fits: Iterable[Parameters]) -> pd.DataFrame:
    """Each parameter's distance from the truth, in % of it, with a row for each curve."""
    return pd.DataFrame(
        {SYMBOLS[name]: 100 * abs(fit[name] / true - 1) for name, true in case.truth.items()}
        for case, fit in zip(cases, fits, strict=True)
    )


def gaps_of_the_truth(cases: Cases) -> pd.Series:
    """How far the true parameters' RMSE lies above the optimum, as a share of it."""
    return pd.Series(case.problem().rmse(case.truth) / case.optimum().rmse - 1 for case in cases)


def stopping_early(
    study: Study, cases: Cases, methods: Sequence[str], gaps: Sequence[float]
) -> pd.DataFrame:
    """The errors of runs that are stopped at each gap above the optimum, against its own."""
    problems = {case: case.problem() for case in cases}
    trials = {
        (method, gap, case): Trial(problem, method).until(case.optimum().rmse * (1 + gap))
        for method in methods
        for gap in gaps
        for case, problem in problems.items()
    }
    results = study.run_unrecorded(trials, 1)
    at_optimum = errors(cases, (case.optimum().parameters for case in cases))
    pairs = {
        (LABELS[method], gap): (
            errors(cases, (results[method, gap, case].best.parameters for case in cases)),
            at_optimum,
        )
        for method in methods
        for gap in gaps
    }
    return _compared(pairs, "stopped", "optimum").rename_axis(["method", "gap", "parameter"])


def by_objective(cases: Cases) -> pd.DataFrame:
    """The errors of the best implicit and the best exact fit, under each kind of noise."""

    def best(case: Synthetic, objective: str, noise: str) -> Parameters:
        if noise == "current":
            return case.optimum(objective).parameters
        return best_known(case.problem(objective, noise), STARTS).parameters

    pairs = {
        (noise,): [
            errors(cases, (best(case, each, noise) for case in cases)) for each in OBJECTIVES
        ]
        for noise in NOISES
    }
    return _compared(pairs, *OBJECTIVES).rename_axis(["noise in the", "parameter"])


def _compared(
    pairs: Mapping[tuple, Sequence[pd.DataFrame]], first: str, second: str
) -> pd.DataFrame:
    """Two sets of errors side by side, with a sign test over the curves for each parameter."""
    rows = {}
    for key, (ones, others) in pairs.items():
        for symbol in ones:
            # Two fits that end on the same bound differ only by rounding, and count as a tie.
            lead = (others[symbol] - ones[symbol]).round(6)
            rows[*key, symbol] = {
                f"{first} (%)": ones[symbol].median(),
                f"{second} (%)": others[symbol].median(),
                f"{first} nearer": (lead > 0).sum(),
                f"{second} nearer": (lead < 0).sum(),
            }
    table = pd.DataFrame.from_dict(rows, "index")
    wins, losses = table[f"{first} nearer"], table[f"{second} nearer"]
    table["corrected p"] = holm(list(map(sign_test, wins, losses)))
    better = (wins > losses).map({True: first, False: second})
    return table.assign(better=better.where(table["corrected p"] < LEVEL, "not told apart"))
