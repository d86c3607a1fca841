"""What seems wrong in the paper, each tested with its printed numbers and no run of ours."""

import math

import numpy as np

import pvlib_lite as pv
from pv_papers.impa.paper import (
    AT_25,
    BENCHMARKS,
    CURVES,
    IN_TABLE_17,
    PRINTED,
    RANKS_TABLE,
    RTC,
    TEN,
    stated,
    title,
)
from pv_papers.impa.precision import precise_rmse
from pv_papers.impa.ranking import published_ranks
from pvlib_lite.datasets import load_curve
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.optimizers import LABELS
from pvlib_lite.report import number
from pvlib_lite.report.statistics import optimum
from pvlib_lite.report.study import Erratum
from pvlib_lite.report.tables import impossible

SM55_RATED_VOC = 21.7  # V, from its datasheet


def errata() -> list[Erratum]:
    return [
        two_budgets(),
        ranks_of_noise(),
        other_data(),
        *impossible_statistics(),
        *miscounts(),
        stm6_units(),
        sm55_cells(),
        *dropped_exponents(),
        fading(),
    ]


def two_budgets() -> Erratum:
    later, evaluations = PRINTED.row("§5.3"), PRINTED.row("§5.2")["evaluations"]
    least = later["iterations"] * later["population"]
    computed = (
        f"An iteration evaluates every member, so §5.3's {number(later['iterations'])} iterations "
        f"take at least {number(least)} evaluations. §5.2 and Table 5 allow {number(evaluations)}."
    )
    return Erratum("§5.2, §5.3", "The two budgets disagree", computed, least > evaluations)


def ranks_of_noise() -> Erratum:
    true = float(precise_rmse(benchmark("rtc_france"), stated(7, RTC)))
    first, second = sorted(stated(8, RTC, method)["min"] for method in TEN)[:2]
    computed = (
        f"IMPA's best RMSE leads the next by {number(second - first, 1)} A, but its own rounding "
        f"error is {number(true - first, 1)} A, as its parameters show when scored with 50 digits."
    )
    what = "The lead in the best RMSE is smaller than rounding error"
    return Erratum(8, what, computed, true > second)


def other_data() -> Erratum:
    usual = benchmark("stm6_40_36")
    curve, voltage = usual.curve, usual.curve.voltage.copy()
    voltage[8] = float(PRINTED.select(14, quantity="voltage").printed.iloc[0])
    moved = pv.Curve(voltage, curve.current, curve.cells_in_series, curve.temp_cell)
    least = optimum(pv.Problem(moved, bounds=usual.bounds)).rmse
    computed = (
        f"With the STM6's point 9 at {voltage[8]} V, as in Table 14, the optimum is "
        f"{number(least, 8)} A, which is CPMPSO's and MLBSA's best. IMPA's best is the optimum "
        f"for {curve.voltage[8]} V."
    )
    expected = {"cpmpso": least, "mlbsa": least, "impa": optimum(usual).rmse}
    agree = all(abs(stated(12, "STM6", m)["min"] / rmse - 1) < 1e-8 for m, rmse in expected.items())
    return Erratum("Tables 12, 14", "Two rivals seem to have had other data", computed, agree)


def impossible_statistics() -> list[Erratum]:
    rows = [(RANKS_TABLE[case], case, method) for case in BENCHMARKS for method in TEN]
    rows += [(17, case, method) for case in AT_25 for method in IN_TABLE_17]
    faults: dict[int, list[str]] = {}
    for table, case, method in rows:
        if why := impossible(stated(table, case, method)):
            faults.setdefault(table, []).append(f"{LABELS[method]} on {title(case)}: {why}.")
    return [Erratum(at, "Impossible statistics", " ".join(why), True) for at, why in faults.items()]


def miscounts() -> list[Erratum]:
    in_table = int(published_ranks(RTC).loc["EJADE"].sum())
    in_text = int(PRINTED.row("§5.4.1")["rank_sum"])
    means = {method: stated(8, RTC, method)["mean"] for method in TEN}
    place = 1 + sum(mean < means["ejade"] for mean in means.values())
    ranks = (
        f"They add up to {in_table}, and the text says {in_text}. One digit would explain it, "
        f"since by its value the mean has rank {place}."
    )
    winners = [min(IN_TABLE_17, key=lambda m: stated(17, case, m)["min"]) for case in AT_25]
    count, claimed = winners.count("impa"), int(PRINTED.row("§5.4.2")["best_minimum_cases"])
    minima = f"Table 17 gives IMPA the lowest on {count} of {len(AT_25)} curves, not {claimed}."
    return [
        Erratum(8, "EJADE's ranks do not add up to the text's sum", ranks, in_table != in_text),
        Erratum("§5.4.2", "A miscount of IMPA's best minima", minima, count != claimed),
    ]


def stm6_units() -> Erratum:
    row, problem = stated(7, "STM6"), benchmark(*CURVES["STM6"])
    report = pv.check(problem.curve, row["rmse"], 1, "implicit", row, problem.bounds)
    computed = (
        f"Read as µA, as it is labelled, it gives an RMSE of {report.rescored['implicit']:.2f} A. "
        "Read as A, it gives the printed RMSE."
    )
    slip = report.misprint
    in_amps = slip is not None and round(slip.should_be / slip.printed) == 10**6
    return Erratum(7, "The STM6's I0 is in A, not µA", computed, in_amps)


def sm55_cells() -> Erratum:
    as_36, as_42 = (open_circuit("sm55_g1000_t25", cells) for cells in (36, 42))
    computed = (
        f"The fit's open-circuit voltage is {as_36:.1f} V with 36 cells and {as_42:.1f} V with 42. "
        f"The module is rated {SM55_RATED_VOC} V."
    )
    fits_42 = abs(as_42 - SM55_RATED_VOC) < abs(as_36 - SM55_RATED_VOC)
    return Erratum("Tables 7, 16", "The SM55's n is for 42 cells, not its 36", computed, fits_42)


def dropped_exponents() -> list[Erratum]:
    """Less light or more heat must lower the open-circuit voltage, by a volt or three."""
    found = []
    for case, factor, neighbour in (
        ("sm55_g200_t25", 0.1, "sm55_g400_t25"),
        ("st40_g1000_t55", 10, "st40_g1000_t40"),
        ("st40_g1000_t70", 10, "st40_g1000_t40"),
    ):
        usual, mended = open_circuit(case, 42), open_circuit(case, 42, factor)
        near = open_circuit(neighbour, 42)
        computed = (
            f"The open-circuit voltage is {usual:.1f} V, or {mended:.1f} V with I0 times {factor}. "
            f"It should be a little below the {near:.1f} V of {title(neighbour)}."
        )
        mends = near - 3 < mended < near and not near - 3 < usual < near
        found.append(Erratum(16, f"{title(case)}: I0 is off by a factor of 10", computed, mends))
    return found


def fading() -> Erratum:
    """Eq. 22 as printed, at the start of phase 2, where CF first scales a predator's step."""
    iterations = PRINTED.row("§5.3")["iterations"]
    zeros = -2 * iterations * math.log10(1 - 1 / 3)
    computed = (
        f"As printed, CF is below 1e-{math.floor(zeros)} by the second phase, so no "
        "predator could take a step. The original MPA has 2t/T."
    )
    return Erratum("Eq. 22", "The exponent 2T cannot be meant", computed, zeros > 16)


def open_circuit(case: str, cells: int, factor: float = 1) -> float:
    """The open-circuit voltage of a fit in Table 16, with its I0 multiplied by `factor`."""
    row, volts = dict(stated(16, case)), np.linspace(0, 30, 3001)
    row["saturation_current"] *= factor
    current = pv.current(volts, row, cells, pv.Problem(load_curve(case)).temp_cell)
    return float(volts[np.argmin(abs(current))])
