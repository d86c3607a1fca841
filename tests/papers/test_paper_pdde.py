"""PDDE's errata, and what its notebook says of the default run."""

import pandas as pd
import pytest

from pv_papers.pdde import answer, claims, errata, experiments, figures
from pv_papers.pdde.paper import CURVES, PRINTED
from pvlib_lite.folders import FIGURES
from pvlib_lite.literature.benchmarks import benchmark
from pvlib_lite.report import Study
from pvlib_lite.report.readings import stored_grid
from pvlib_lite.runs import Trial


def stored(name, *index):
    return pd.read_csv(FIGURES / "pdde" / f"{name}.csv", index_col=list(index))


def test_errata_come_from_the_printed_numbers():
    found = {(erratum.location, erratum.lead): erratum for erratum in errata.errata()}
    assert all(erratum.confirmed for erratum in found.values())
    assert "0.579 A" in found["Eqs. 1-3", "The cell count enters twice"].computed
    assert "3.4823e-6" in found[3, "HAJAYADE's parameters miss their RMSE"].computed
    assert "kT/q" in found[3, "ImCSA's parameters miss their RMSE"].computed
    assert "1.72993e-3 A" in found[6, "PDDE's mean on the STM6 repeats its best"].computed
    assert not any(lead.startswith("PDDE's parameters") for _, lead in found)


def test_the_schedule_by_hand():
    # round(100 - 95 * 200/1000) = 81, then round(81 - 76 * 281/1000) = 60.
    assert figures.sizes(100, 1000, recursive=True).iloc[:3].to_dict() == {0: 100, 200: 81, 281: 60}
    assert figures.sizes(100, 1000, recursive=False).iloc[2] == round(100 - 95 * 0.281)
    assert figures.sizes(100, 150, recursive=True).min() == 5


def test_a_value_cut_short_is_not_the_one_to_beat():
    assert claims.lowest_quoted("PWP201").text == "2.4250749e-3"


def test_a_budget_too_small_fails_the_claims_and_not_the_words():
    study = Study("pdde")
    trials = {
        (module, method): Trial(benchmark(name), method.lower(), 300)
        for module, name in CURVES.items()
        for method in ("DE", "PDDE")
    }
    results = study.run(trials, 4)
    assert claims.finds_the_best(results)[:2] == (False, "worse here")
    assert claims.is_reliable(results).holds is False
    by_size = experiments.at_each_size(study, results, [10, 20])
    assert "for textbook DE, none;" in answer.on_sizes(by_size)
    numbers = answer.numbers(results)
    assert numbers.brief == "No" and "0 of 8 runs" in numbers.detail


def test_the_paper_s_de_rows_are_those_that_it_quotes():
    for module, table in (("PWP201", 3), ("STM6", 5)):
        quoted, own = PRINTED.row(table, method="DE"), PRINTED.row(6, CURVES[module], "DE")
        assert (quoted["rmse"], quoted["resistance_shunt"]) == (own["min"], own["resistance_shunt"])


def test_what_the_prose_says_of_the_default_run():
    fits = stored("best_fits", "origin", "module")
    assert fits.loc["here"].to_numpy() == pytest.approx(fits.loc["published"].to_numpy(), 1e-5)
    solved = stored("sizes", "method", "size", "module")["at optimum"].unstack().min(axis=1)
    for fixed in ("DE", experiments.FIXED):
        assert solved[fixed, 6] < 30 == solved[fixed, 20] > solved[fixed, 200]
    assert solved["PDDE"].loc[10:].min() == 30
    works = stored_grid("pdde").left_after(0)
    assert works[works["Eq. 7"] == "as printed"].F.min() == 0.7
    assert (works["Eq. 7"] == "as printed").mean() > 0.8
