"""The tables and figures in which the paper sets IMPA against nine rivals."""

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator

from pv_papers.impa import ranking
from pv_papers.impa.paper import (
    AT_25,
    BENCHMARKS,
    IN_TABLE_17,
    MODULES,
    RANKS_TABLE,
    TEN,
    Readings,
    Results,
    in_prose,
    spent,
    stated,
)
from pv_papers.impa.tables import Rows, side_by_side
from pv_papers.impa.timing import Times, of_budget, seconds
from pvlib_lite.optimizers import LABELS
from pvlib_lite.report import Study, listed, plots
from pvlib_lite.report.claims import kind_of
from pvlib_lite.report.show import as_frame
from pvlib_lite.report.statistics import successes, summary
from pvlib_lite.report.tables import impossible

WAYS = {  # of ranking, as a legend names them
    ranking.EVERY_DIGIT: "here, counting every digit",
    ranking.WITH_TIES: "here, ignoring rounding errors",
}


def statistics(study: Study, results: Results, number: int) -> None:
    """Table 8, 10 or 12."""
    cases = [case for case in BENCHMARKS if RANKS_TABLE[case] == number]
    rows: Rows = {}
    view: Rows = {}
    for case in cases:
        theirs = ranking.published_ranks(case)
        raw, tied = (ranking.ranks(results, case, ties) for ties in (False, True))
        for method in TEN:
            runs, printed = results[method, case], stated(number, case, method)
            label = LABELS[method]
            cost = {"evaluations": spent(results, method, [case])}
            ours = {"ranks": _joined(raw, label), "with ties": _joined(tied, label)}
            values = {name: printed[name] for name in ranking.STATISTICS}
            rows[case, label, "published"] = values | {"ranks": _joined(theirs, label)}
            rows[case, label, "reproduced"] = summary(runs) | ours | cost
            view[case, label] = side_by_side(printed, runs, "mean", "max")
    frame = as_frame(rows, ["curve", "method", "origin"])
    shown = as_frame(view, ["curve", "method"])
    if cases != MODULES:
        frame, shown = frame.droplevel("curve"), shown.droplevel("curve")
    caption = (
        f"The implicit RMSE (A) on {in_prose(cases)}. The CSV adds the best run, the standard "
        "deviation and the ranks, with every digit."
    )
    # The modules' RMSEs span three powers of ten, so the smallest need more digits to differ.
    study.table(number, caption, frame, digits=7 if cases == MODULES else 5, view=shown)


def rank_sums(study: Study, number: int, results: Results, cases: list[str]) -> None:
    """The sums of ranks on one benchmark, or their average over several."""
    table = sum(
        (ranking.sums(results, case) for case in cases[1:]), ranking.sums(results, cases[0])
    )
    table = (table / len(cases)).sort_values(ranking.PUBLISHED, kind="stable")
    what = f"on {in_prose(cases)}" if len(cases) == 1 else "averaged over the five benchmarks"
    figure = plots.bars(table.rename(columns=WAYS), "Sum of ranks (lower is better)")
    figure.set_figheight(3.6)
    (ax,) = figure.axes
    for bars in ax.containers:
        ax.bar_label(bars, fmt="{:.3g}", fontsize=6)  # type: ignore[arg-type]
    ax.set_title(f"Ranks {what}", weight="bold")
    ax.set_ylim(0, 1.1 * len(ranking.STATISTICS) * len(table))
    ax.grid(False)
    caption = (
        "The sum of each method's ranks for its best, mean and worst RMSE and its standard "
        f"deviation, {what}. A sum of 4 means first, or joint first, on all four. The first bar "
        "adds the ranks in the paper's tables. The third counts RMSEs as equal if they differ only "
        "by rounding errors. Counting every digit, the lowest sum in these runs goes to "
        f"{listed(ranking.leaders(table[ranking.EVERY_DIGIT]))}."
    )
    study.figure(number, caption, figure)


def times(study: Study, readings: Readings, measured: Times) -> None:
    bars = {LABELS[method]: seconds(measured, method) for method in TEN[:-1]}
    bars = dict(sorted(bars.items(), key=lambda bar: bar[1]))
    for reading, budget in of_budget(readings).items():
        bars[f"IMPA, {budget}"] = seconds(measured, "impa", reading)
    figure = Figure((7, 3.6), layout="constrained")
    ax = figure.subplots()
    for name, value in bars.items():
        colour = plots.style("impa")["color"] if "IMPA" in name else "0.6"
        ax.plot(value / bars["CPMPSO"], name, "o", ms=8, color=colour)
    ax.axvline(1, color="black", lw=0.8)
    ax.set(xscale="log", xlabel="Time of a run, as a multiple of CPMPSO's")
    ax.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    ax.xaxis.set_major_formatter("{x:g}")
    ax.minorticks_off()
    ax.invert_yaxis()
    caption = (
        "The time of a run, averaged over the five benchmarks; further left is quicker. The other "
        "methods (grey) have the model evaluations that Table 5 allows them. IMPA has a row for "
        "each way to count its budget."
    )
    study.figure(17, caption, figure)


def datasheets(study: Study, results: Results) -> None:
    rows = {}
    for case in AT_25:
        for method in TEN:
            printed = stated(17, case, method) if method in IN_TABLE_17 else {}
            rows[study.label(case), LABELS[method]] = {
                "published best": printed.get("min"),
                "published mean": printed.get("mean"),
                "best here": results[method, case].rmse.min(),
                "mean here": results[method, case].rmse.mean(),
            }
    theirs = [_lowest_printed_mean(case) for case in AT_25]
    tried = sum(len(results["impa", case]) for case in AT_25)
    view = {
        LABELS[method]: {
            "lowest means, published": theirs.count(method) if method in IN_TABLE_17 else None,
            "runs at optimum": f"{sum(successes(results[method, c]) for c in AT_25)} of {tried}",
        }
        for method in TEN
    }
    stand_in = kind_of(*(results["impa", case].problem.curve for case in AT_25)) == "stand-in"
    caption = (
        f"The ten datasheet curves at 25 °C{' (stand-ins)' * stand_in}, in summary: on how many "
        "each method has the lowest printed mean, and how many of our runs reach the "
        "optimum. The paper leaves IJAYA out. "
        "The CSV has all 100 rows."
    )
    study.table(17, caption, rows, ["curve", "method"], view=as_frame(view, "method"))


def _lowest_printed_mean(case: str) -> str:
    """A misprinted mean, below its own best run, does not count."""
    rows = {method: stated(17, case, method) for method in IN_TABLE_17}
    return min((m for m in rows if not impossible(rows[m])), key=lambda m: rows[m]["mean"])


def _joined(ranks: pd.DataFrame, label: str) -> str:
    return ", ".join(map(str, ranks.loc[label]))
