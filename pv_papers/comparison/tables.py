"""The contests' tables."""

from collections.abc import Mapping

import pandas as pd
from scipy import stats

from pv_papers.comparison import race
from pv_papers.comparison.experiments import Contest, agreement
from pvlib_lite.report import Study, listed


def successes(contest: Contest) -> pd.DataFrame:
    """How many runs reached the optimum, by method (best first) and event."""
    solved = (contest.scores.gap == 0).groupby([contest.scores.method, contest.scores.event]).sum()
    return solved.unstack().loc[contest.standings.index, list(contest.events)]


def scales(study: Study, synthetic: Contest) -> None:
    columns = {"solved (%)": "success (%)", "evaluations": "expected evaluations"}
    parts = [synthetic.by_scale(own).add_prefix(f"{name}, ") for name, own in columns.items()]
    caption = "The share of synthetic curves solved on each scale, and the cost of one success."
    study.table("scales", caption, pd.concat(parts, axis=1).round())


def more_diodes(study: Study, raced: pd.DataFrame) -> None:
    costs = race.costs(raced)
    view = costs[["solved", "evaluations", "ms"]].unstack("diodes").loc[list(race.SIDES)]
    caption = (
        f"By the number of diodes: how many of {costs.runs.max()} runs find the best fit, and the "
        "evaluations and milliseconds that are spent for each one that does."
    )
    study.table("diodes", caption, costs, digits=2, view=view)


def save_successes(study: Study, famous: Contest) -> None:
    """The interval is Wilson's, for more runs on these same problems and on no others."""
    counts = successes(famous).rename_axis(columns=None)
    solved, tried = counts.sum(axis=1), len(famous.scores) // len(counts)
    ends = [stats.binomtest(count, tried).proportion_ci(method="wilson") for count in solved]
    overall = {
        "success (%)": 100 * solved / tried,
        "95% interval": [f"{100 * low:.0f}–{100 * high:.0f}" for low, high in ends],
    }
    study.save("success", pd.DataFrame(overall).join(counts))


def expected_evaluations(study: Study, famous: Contest) -> None:
    spent = famous.scores.groupby(["method", "event"]).evaluations.sum().unstack()
    counts = successes(famous)
    table = (spent.reindex_like(counts) / counts / 1000).rename_axis(columns=None)
    caption = "Thousands of evaluations for each success on the famous curves; ∞ if there was none."
    study.table("expected_evaluations", caption, table, digits=2)


def ranking(study: Study, famous: Contest, synthetic: Contest) -> None:
    """Both contests' standings, and the synthetic runs that `pv.contest` ranks against."""
    study.save("synthetic_runs", synthetic.scores.set_index("method"))
    study.save("pairwise_tests", synthetic.duels[["corrected p", "wins", "losses"]])
    table = synthetic.standings.add_prefix("synthetic: ").join(
        famous.standings.add_prefix("famous: ")
    )
    view = table.drop(columns=[name for name in table if "mean rank" in name]).round()
    study.table("ranking", "The standings in both contests.", table, view=view)


def controls(study: Study, found: Mapping[str, Contest], famous: Contest) -> None:
    rows = {
        label: {
            "curves": len(contest.ranks),
            "success (%)": round(contest.standings["success (%)"].mean()),
            "agreement": agreement(contest, famous),
            "first three": listed(contest.standings.index[:3]),
        }
        for label, contest in found.items()
    }
    caption = (
        "The built-in methods under each control: the share of their runs that succeed, and how "
        "well their order agrees with that on the famous curves (1 is the same order)."
    )
    study.table("controls", caption, rows, "contest")
    standings = {label: contest.standings for label, contest in found.items()}
    study.save("controls_by_method", pd.concat(standings, names=["contest"]))


def objectives(study: Study, table: pd.DataFrame) -> None:
    view = table.drop(columns="corrected p").drop(["Iph", "I0"], level="parameter")
    caption = (
        "How far the best fit lies from the truth on the median curve, and the number of synthetic "
        "curves on which each objective comes nearer."
    )
    study.table("objectives", caption, table, digits=2, view=view)
