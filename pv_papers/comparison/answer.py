"""What came out, in words that the results choose."""

import pandas as pd

from pv_papers.comparison import optima, printed, race
from pv_papers.comparison.experiments import IN_LOGS, Contest, agreement
from pv_papers.comparison.race import PROJECTION, STOCK
from pvlib_lite.contests.scoring import LEVEL
from pvlib_lite.literature.published import PAPERS
from pvlib_lite.report import about, listed
from pvlib_lite.text.speed import in_words

FIVE = list(PAPERS.values())
COST, SUCCESS = "expected evaluations", "success (%)"
HOW = {
    PROJECTION: (
        "This classical method searches for only two of the five unknowns, and calculates the "
        "other three. "
    )
}


def in_short(
    famous: Contest,
    synthetic: Contest,
    early: pd.DataFrame,
    objectives: pd.DataFrame,
    raced: pd.DataFrame | None = None,
) -> str:
    """A paragraph of advice, then the short answers. `raced` has the runs with more diodes."""
    advice = on_what_to_use(synthetic, raced)
    if STOCK + IN_LOGS not in synthetic.standings.index:
        return f"{advice}\n\n{on_stopping(early)} {on_objectives(objectives)}"
    answers = [on_the_method(synthetic) if raced is None else on_time(raced)]
    answers += [on_the_scale(famous, synthetic), on_the_race()]
    return f"{advice}\n\n" + "\n".join(f"- {text}" for text in answers)


def on_what_to_use(synthetic: Contest, raced: pd.DataFrame | None) -> str:
    """The winner on the synthetic curves, and whether it also leads with more diodes."""
    table, curves = synthetic.standings, len(synthetic.ranks)
    best, first = table.index[0], table.iloc[0]
    advice = (
        f"**Use {_spoken(best)}.** {HOW.get(best, '')}With one diode it finds the best fit of "
        f"{round(first[SUCCESS] / 100 * curves)} of {curves} synthetic curves, in about "
        f"{about(first[COST])} model evaluations (candidate fits tried) each."
    )
    if raced is None or best not in set(raced.method):
        return f"{advice} We have not tried it with more diodes."
    more = race.costs(raced).drop(1)
    totals = more.groupby("method")[["solved", "runs"]].sum()
    rival, (solved, runs) = totals.solved.drop(best).idxmax(), totals.loc[best]
    advice += (
        " With two or three diodes, on five measured curves and with the usual parameter ranges, "
        f"{solved} of its {runs} runs find it, against {totals.solved[rival]} for the next best "
        "method."
    )
    for diodes, costs in more.evaluations.groupby("diodes"):
        if (leader := costs.idxmin()[1]) != best:
            advice += f" With {diodes} diodes, {_spoken(leader)} needs fewer evaluations."
    if (quickest := _quickest(raced)) not in (best, STOCK + IN_LOGS, PROJECTION):
        but = ", but fails more often" if totals.solved[quickest] < solved else ""
        advice += f" A compiled rival takes less time{but}."
    return advice


def on_time(raced: pd.DataFrame) -> str:
    """Variable projection against SciPy's other method, and against the quickest compiled one."""
    compiled = _quickest(raced[~raced.method.isin([PROJECTION, STOCK + IN_LOGS])])

    def against(rival: str, cost: str) -> str:
        return in_words(*race.lead(raced, PROJECTION, rival, cost))

    return (
        f"**Evaluations are not time.** Beside {_spoken(compiled)}, the quickest compiled rival, "
        f"variable projection is {against(compiled, 'evaluations')} in evaluations, and "
        f"{against(compiled, 'ms')} on the clock. Beside SciPy's least squares, which also runs in "
        f"Python, the clock says {against(STOCK + IN_LOGS, 'ms')}."
    )


def headlines(famous: Contest, synthetic: Contest) -> dict[str, str]:
    """The numbers that a reader's settings can change."""
    numbers = {}
    for kind, contest in {"famous": famous, "synthetic": synthetic}.items():
        table = contest.standings
        numbers[f"First place on the {kind} curves"] = table.index[0]
        for label in table.index.intersection([PROJECTION, STOCK + IN_LOGS, "P-DE"]).sort_values():
            solved, cost = table.loc[label, [SUCCESS, COST]]
            numbers[f"{label}, on the {kind} curves"] = (
                f"{solved:.0f}% solved; {about(cost)} evaluations for each success"
            )
    return numbers


def _quickest(raced: pd.DataFrame) -> str:
    """The method that takes the least time for each success. The times with one, two and three
    diodes count alike, as in the picture, where a sum would hear only the slowest."""
    return str(race.costs(raced).ms.groupby("method").prod().idxmin())


def _spoken(label: str) -> str:
    return label.replace(IN_LOGS, " over log I0").replace(PROJECTION, PROJECTION.lower())


def on_the_method(synthetic: Contest) -> str:
    costs = synthetic.by_scale().log
    best, times = costs.filter(FIVE).idxmin(), costs / costs[STOCK]
    return (
        f"**The method sets the cost.** On that same scale the best of the five papers' methods, "
        f"{best}, needs {about(times[best], 1)} times as many evaluations."
    )


def on_the_scale(famous: Contest, synthetic: Contest) -> str:
    def gain(contest: Contest, methods: list[str]) -> str:
        linear, log = contest.by_scale(SUCCESS).filter(methods, axis=0).mean()
        return f"from {linear:.0f}% to {log:.0f}%"

    return (
        "**Searching over log I0 decides how often a run succeeds.** On the synthetic curves it "
        f"takes the success rate of the five methods that we reran {gain(synthetic, FIVE)}, and "
        f"that of least squares {gain(synthetic, [STOCK])}. On the field's standard measured "
        f"curves, those five go {gain(famous, FIVE)}."
    )


def on_the_race() -> str:
    best = printed.best_fits()
    return (
        f"**The race for a lower error is over.** We prove the least possible root mean square "
        f"error (RMSE) on those curves, and {(best.standing == printed.AT).sum()} of the "
        f"{len(best)} best fits published for them already reach it."
    )


def on_ranking(famous: Contest, synthetic: Contest) -> str:
    return f"The two orders have a rank correlation of {agreement(famous, synthetic):.2f}."


def on_any_difference(synthetic: Contest) -> str:
    return f"The test tells apart {len(synthetic.settled)} of the {len(synthetic.duels)} pairs."


def on_one_more_diode(most_diodes: int) -> str:
    """An F-test of two more parameters, which asks (new / old) ** (N - parameters) < LEVEL."""
    proofs, gains, needed = optima.proofs(most_diodes), {}, {}
    for (label, objective, diodes), proof in proofs.items():
        if diodes == most_diodes:
            spare = len(optima.measured()[label].curve) - len(proof.parameters)
            gains[label, objective] = 1 - proof.lower / proofs[label, objective, diodes - 1].upper
            needed[label, objective] = 1 - LEVEL ** (1 / spare)
    passed = [
        f"{label} ({each})" for label, each in gains if gains[label, each] > needed[label, each]
    ]
    most, _ = max(gains, key=gains.__getitem__)
    others = max(gain for (label, _), gain in gains.items() if label != most)
    return (
        f"**{f'On the {listed(passed)}, yes' if passed else 'No'}.** Diode number {most_diodes} "
        f"lowers the RMSE by at most {max(gains.values()):.0%} on the {most}, and by at most "
        f"{others:.1%} on any other curve. Two more parameters also fit some noise, so an F-test "
        f"at the 5% level asks for {min(needed.values()):.0%} or more."
    )


def on_stopping(early: pd.DataFrame, gap: float = 0.001) -> str:
    rows = early.xs((gap, "n"), level=["gap", "parameter"])
    factors = (rows["stopped (%)"] / rows["optimum (%)"]).groupby("points").mean()
    found = [f"{factor:.1f} with {points:,} points" for points, factor in factors.items()]
    return f"Stopping {gap:.1%} above the best fit multiplies the error in n by {listed(found)}."


def on_objectives(table: pd.DataFrame) -> str:
    """An objective wins under a kind of noise if it does on some parameter and loses on none."""
    verdicts = []
    for noise, rows in table.groupby(level=0, sort=False):
        winners = set(rows.better) & {"implicit", "exact"}
        winner = f"the {min(winners)} objective wins" if len(winners) == 1 else "it is undecided"
        verdicts.append(f"With noise in the {noise}, {winner}.")
    return " ".join(verdicts)


def on_fit(famous: Contest, synthetic: Contest) -> str:
    events = [*famous.events.values(), *synthetic.events.values()]
    count = sum(optima.best_fit(event.problem).rmse <= event.goal for event in events)
    return f"One call of `pv.fit` reaches the optimum on {count} of these {len(events)} problems."
