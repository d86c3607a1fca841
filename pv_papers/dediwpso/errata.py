"""What seems wrong in the paper, from its printed numbers and proved optima alone."""

from collections.abc import Iterator

import numpy as np

from pv_papers.dediwpso.constants import shortfall
from pv_papers.dediwpso.paper import (
    BENCHMARKS,
    JKM,
    OUTDOORS,
    PRINTED,
    PWP,
    PWP_25,
    RTC,
    gain,
    quoted,
    stated,
)
from pvlib_lite.checking import check
from pvlib_lite.curve import Curve
from pvlib_lite.datasets import load_curve
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.model import current
from pvlib_lite.optimizers.dediwpso import double_exponential
from pvlib_lite.problem import Problem
from pvlib_lite.report import number, tables
from pvlib_lite.report.statistics import optimum
from pvlib_lite.report.study import Erratum


def errata() -> list[Erratum]:
    return [*_equations(), *_parameters(), *_comparisons(), *_outdoor_tables()]


def _equations() -> Iterator[Erratum]:
    curve = load_curve(PWP)
    one_cell = Problem(Curve(curve.voltage, curve.current, 1, curve.temp_cell), objective="exact")
    rmse = one_cell.rmse(PRINTED.row(7))
    computed = f"Without it, Table 7's fit has an RMSE of {rmse:.1f} A."
    yield Erratum("Eq. 4", "The cell count is missing", computed, rmse > 1)

    start, end = double_exponential(0.0, 1.0), double_exponential(1.0, 1.0)
    computed = f"Read as exp(-exp(-R)), it goes from {start:.2f} to {end:.2f}; it is said to fall."
    yield Erratum("Eq. 12", "A bracket seems misplaced", computed, start > end)


def _parameters() -> Iterator[Erratum]:
    outdoors = {(JKM, diodes): table for diodes, table in OUTDOORS.items()}
    for (curve, diodes), table in (BENCHMARKS | outdoors).items():
        report = check(
            curve, stated((curve, diodes))["min"], diodes, "exact", PRINTED.row(table, curve)
        )
        lead = f"The parameters{' at 1000 W/m²' * (curve == JKM)} miss their RMSE"
        yield Erratum(table, lead, str(report.remark), not report.rounding_explains)

    found = shortfall()
    computed = (
        f"It is {found.gap:.3%} below the proved optimum of {number(found.least)} A. With kT/q "
        f"{found.excess:.3%} larger, the optimum is {number(found.least_then)} A."
    )
    lead = "The best RMSE seems to rest on other constants"
    yield Erratum("Tables 4, 5", lead, computed, stated((RTC, 2))["min"] < float(found.floor))


def _comparisons() -> Iterator[Erratum]:
    """We infer a quoted row's objective and points from the optimum that it sits at."""
    for where, lead, problem, rmse in (
        (
            "Tables 2, 5, 8",
            "Exact RMSEs seem to be set beside implicit ones",
            benchmark(RTC),
            quoted((RTC, 1))["BFPA"]["min"],
        ),
        (
            "Tables 8, 11",
            "A fit of 26 points seems to be set beside fits of 25",
            benchmark(PWP_25, 1, "exact"),
            quoted((PWP, 1))["CPSO"]["min"],
        ),
    ):
        least = optimum(problem).rmse
        computed = (
            f"The quoted {rmse.text} A matches the {problem.objective} optimum on "
            f"{len(problem.curve)} points, which is {number(least)} A."
        )
        yield Erratum(where, lead, computed, abs(rmse - least) < rmse.last_digit)

    for case, table in BENCHMARKS.items():
        faults = {method: tables.impossible(row) for method, row in quoted(case).items()}
        computed = "; ".join(f"{method}: {fault}" for method, fault in faults.items() if fault)
        lead = "Some quoted statistics are impossible"
        yield Erratum(table + 1, lead, f"{computed}.", bool(computed))

    for case in ((RTC, 2), (PWP, 2)):
        claimed = PRINTED.row("§5", case[0], diodes=2)["gain_percent"]
        percent = gain(case, stated(case)["min"])
        lead = f"The largest gain does not follow from Table {BENCHMARKS[case] + 1}"
        computed = f"The table gives {percent:.1f}%, and the conclusion {claimed.text}%."
        yield Erratum("§5", lead, computed, abs(percent - claimed) > claimed.last_digit)


def _outdoor_tables() -> Iterator[Erratum]:
    measured = load_curve(JKM).current
    one, two = (np.sqrt(np.mean((PRINTED.currents(table) - measured) ** 2)) for table in (15, 18))
    computed = (
        f"Their currents give {one:.5f} A for one diode and {two:.5f} A for two, where Tables 13 "
        f"and 16 print {stated((JKM, 1))['min']:.5f} A and {stated((JKM, 2))['min']:.5f} A."
    )
    yield Erratum("Tables 15, 18", "The tables seem to be exchanged", computed, one < two)

    amps, dimmer, single = (
        PRINTED.row(table, f"jkm330p_{level}")["photocurrent"]
        for table, level in ((16, 800), (16, 600), (13, 800))
    )
    computed = f"Both have Iph = {amps.text} A, where Table 13 has {single.text} A at 800 W/m²."
    yield Erratum(16, "The 800 W/m² fit repeats that of 600 W/m²", computed, amps == dimmer)

    volts = np.linspace(0, 50, 5001)
    low, high = (
        volts[np.argmin(abs(current(volts, PRINTED.row(table, "jkm330p_400"), 72, 36)))]
        for table in (13, 16)
    )
    computed = f"It puts the open circuit at {low:.1f} V, and Table 16's fit at {high:.1f} V."
    yield Erratum(13, "I0 at 400 W/m² seems ten times too large", computed, high - low > 3)

    first, second = PRINTED.row(13, "jkm330p_200")["rmse"], stated(("jkm330p_200", 1))["min"]
    computed = f"They print {first.text} A and {second.text} A."
    yield Erratum("Tables 13, 14", "The best RMSEs at 200 W/m² differ", computed, first != second)

    row = stated((JKM, 2))
    lead = "The mean at 1000 W/m² is above the worst run"
    computed = f"They are {row['mean'].text} A and {row['max'].text} A, and may be exchanged."
    yield Erratum(17, lead, computed, bool(tables.impossible(row)))
