"""`fit_datasheet` and its command, checked through pvlib on the CEC library."""

import json

import numpy as np
import pandas as pd
import pytest
from pvlib.ivtools.sdm import fit_desoto
from pvlib.pvsystem import PVSystem, calcparams_desoto, i_from_v, retrieve_sam, singlediode

import pvlib_lite as pv
from pvlib_lite.commands.cli import main

POINTS = "v_mp", "i_mp", "v_oc", "i_sc"
COLUMNS = ["V_mp_ref", "I_mp_ref", "V_oc_ref", "I_sc_ref", "alpha_sc", "beta_oc", "N_s"]
SHEET = {"v_mp": 31.0, "i_mp": 8.71, "v_oc": 38.3, "i_sc": 9.43}
WHOLE = SHEET | {"alpha_sc": 0.005658, "beta_voc": -0.13788, "cells_in_series": 60}
SQUARE = 37.8, 8.74, 46.9, 9.14, 0.005694, -0.143514, 72  # too square a knee for its beta_voc
FLAGS = "datasheet --v-mp 31 --i-mp 8.71 --v-oc 38.3 --i-sc 9.43"
pytestmark = pytest.mark.filterwarnings("ignore:Predictions in weak light")


def points_of(models, **conditions):
    solved = singlediode(**pd.DataFrame([model.to_pvlib(**conditions) for model in models]))
    return solved[list(POINTS)].to_numpy()


def test_the_library_is_met_with_physical_parameters():
    library = retrieve_sam("cecmod").loc[COLUMNS].T.astype(float)
    squareness = library.I_mp_ref / library.I_sc_ref
    extremes = library.loc[[squareness.idxmin(), squareness.idxmax()]]
    sheets = pd.concat([library.sample(500, random_state=0), extremes]).to_numpy()
    models = [pv.fit_datasheet(*sheet) for sheet in sheets]
    assert points_of(models) == pytest.approx(sheets[:, :4], rel=1e-6)
    assert all(0 <= x < np.inf for model in models for x in model.parameters.values())
    beta = (points_of(models, temp_cell=27)[:, 2] - sheets[:, 2]) / 2
    assert beta == pytest.approx([model.beta_voc for model in models], abs=1e-6)
    missed = np.abs(beta / sheets[:, 5] - 1) > 1e-4
    assert list(missed) == ["cannot also be met" in " ".join(model.warnings) for model in models]
    assert 0 < missed.mean() < 0.25


@pytest.mark.parametrize("other", [{}, {"EgRef": 1.15, "dEgdT": -2e-4, "temp_ref": 40}])
def test_the_same_answer_as_pvlib_where_pvlib_finds_one(other):
    start = {"a_0": 1.7, "Io_0": 1e-9, "Rs_0": 0.3}
    theirs, _ = fit_desoto(**WHOLE, **other, init_guess=start)
    model = pv.fit_datasheet(**WHOLE, **other)
    assert model.to_desoto() == pytest.approx(theirs, rel=1e-5, abs=0)
    assert model.warnings == ()
    expected = calcparams_desoto(600, 45, **theirs)
    assert list(model.to_pvlib(600, 45).values()) == pytest.approx(expected, rel=1e-5, abs=0)
    system = PVSystem(module_parameters=model.to_desoto())
    assert system.calcparams_desoto(600, 45) == pytest.approx(expected, rel=1e-5, abs=0)


def test_a_coefficient_out_of_reach_is_approached_until_a_resistance_runs_out():
    model = pv.fit_datasheet(*SQUARE)
    assert "negative shunt resistance" in model.warnings[0]
    # pvlib has no bounds: a hair beyond our coefficient, its shunt resistance is negative.
    ours = dict(
        zip(("IL_0", "Io_0", "Rs_0", "Rsh_0", "a_0"), model.to_pvlib().values(), strict=True)
    )
    for factor, sign in (0.98, 1), (1.02, -1):
        beta, start = factor * model.beta_voc, ours | {"Rsh_0": sign * 1e4}
        assert sign * fit_desoto(*SQUARE[:5], beta, 72, init_guess=start)[0]["R_sh_ref"] > 0
    steep = pv.fit_datasheet(34, 8.5, 38.3, 9.43, 0.005, -0.13)
    assert steep.parameters["resistance_series"] == 0
    assert "negative series resistance" in steep.warnings[0]
    assert points_of([steep])[0] == pytest.approx([34, 8.5, 38.3, 9.43], rel=1e-6)


def test_any_values_give_a_true_model_or_a_message():
    rng, sheets, models = np.random.default_rng(0), [], []
    for _ in range(300):
        v_oc, i_sc = 10 ** rng.uniform(-1, 3), 10 ** rng.uniform(-6, 2)
        sheet = v_oc * rng.uniform(0.5, 1), i_sc * rng.uniform(0.5, 1), v_oc, i_sc
        try:
            models.append(pv.fit_datasheet(*sheet, None, -v_oc * 10 ** rng.uniform(-5, -1.8)))
            sheets.append(sheet)
        except ValueError as error:
            assert "so sharp a knee" in str(error)
    assert len(models) > 270
    assert points_of(models) == pytest.approx(np.array(sheets), rel=1e-4, abs=0)


def test_what_is_not_given_is_assumed_aloud():
    model = pv.fit_datasheet(**SHEET)
    assert [warning.split()[0] for warning in model.warnings] == ["alpha_sc", "beta_voc"]
    assert "n" not in model.parameters
    assert points_of([model])[0] == pytest.approx(list(SHEET.values()), rel=1e-6)
    assert "assumed" in str(model) and "assumed" in model._repr_html_()
    assert "cell count" in pv.fit_datasheet(**WHOLE | {"cells_in_series": 240}).warnings[0]
    assert "give 0.005658" in pv.fit_datasheet(**WHOLE | {"alpha_sc": 0.06}).warnings[0]


@pytest.mark.parametrize(
    "change, slip",
    [
        ({"cells_in_series": 24}, "check the cell count. A silicon module would have about 79"),
        ({"cells_in_series": 144}, "half cells"),
        ({"beta_voc": -0.00282 / 100 * 50}, "is a fraction, and no percentage, give -0.141 V/K"),
        ({"beta_voc": -0.00282}, "is a fraction of v_oc, give -0.141 V/K"),
        ({"beta_voc": -0.282}, "-0.282 is in %/K, give -0.141 V/K"),
        ({"alpha_sc": 0.0005 / 100 * 10}, "is a fraction, and no percentage, give 0.005 A/K"),
    ],
)
def test_the_likely_slip_is_named_first_and_no_other_blamed(change, slip):
    sheet = dict(zip(WHOLE, (41, 9.4, 50, 10, 0.005, -0.141, 72), strict=True))
    assert pv.fit_datasheet(**sheet).warnings == ()
    warnings = pv.fit_datasheet(**sheet | change).warnings
    assert slip in warnings[0]
    assert ("cell count" in " ".join(warnings)) == ("cells_in_series" in change)


def test_key_points_and_the_power_coefficient_are_pvlibs():
    model = pv.fit_datasheet(**WHOLE)
    for light, temp in (150, -10), (1100, 70):
        ours, theirs = model.key_points(light, temp), singlediode(**model.to_pvlib(light, temp))
        assert ours == pytest.approx({name: theirs[name] for name in ours}, rel=1e-6)
    cool, warm = singlediode(**model.to_pvlib(1000, np.array([25, 27])))["p_mp"]
    assert model.gamma_pmp == pytest.approx(50 * (warm / cool - 1), rel=1e-5)
    assert f"gamma_pmp {model.gamma_pmp:.3g} %/K" in str(model)


def measured_on_a_roof(light=820, temp=47, **options):
    """A module whose ideality is far from the one that silicon's band gap would need."""
    truth = {"alpha_sc": 0.0012, "a_ref": 1.4, "I_L_ref": 3.45, "I_o_ref": 6e-7, "EgRef": 0.8}
    truth |= {"R_sh_ref": 400, "R_s": 0.3}
    volts = np.linspace(0, 20, 50)
    amps = i_from_v(volts, *calcparams_desoto(light, temp, **truth))
    return pv.fit(volts, amps, **{"temp_cell": temp} | options), truth


@pytest.mark.parametrize("light, temp", [(820, 47), (1000, 25), (450, -5)])
def test_a_fit_gives_back_the_module_at_any_conditions(light, temp):
    result, truth = measured_on_a_roof(light, temp)
    v_oc = singlediode(*calcparams_desoto(1000, np.array([25, 27]), **truth))["v_oc"].to_numpy()
    beta = np.diff(v_oc)[0] / 2
    in_percent = {"alpha_percent": 0.12 / 3.45, "beta_percent": 100 * beta / v_oc[0]}
    for model in result.as_model(light, 0.0012, beta), result.as_model(light, **in_percent):
        assert (model.warnings, model.to_pvlib()) == ((), result.to_pvlib())
        assert model.beta_voc == pytest.approx(beta, rel=1e-4)
        for there in (1000, 25), (200, 25), (1000, 70):
            expected = calcparams_desoto(*there, **truth)
            assert list(model.to_pvlib(*there).values()) == pytest.approx(expected, rel=2e-3, abs=0)


def test_a_fit_without_coefficients_is_a_guess_and_one_without_conditions_is_refused():
    result = measured_on_a_roof()[0]
    assert "a change of temperature is a guess" in result.as_model(820, 0.0012).warnings[0]
    assert "is in %/K" in result.as_model(820, 0.0012, -0.35).warnings[0]
    for fitted, arguments, cause in (
        (result, (0,), "irradiance must be above 0"),
        (result, (820, None, 0.07), "below 0"),
        (result, (820, None, np.nan), "finite"),
        (measured_on_a_roof(temp_cell=None)[0], (820,), "temp_cell"),
        (measured_on_a_roof(diodes=2)[0], (820,), "second diode"),
        (measured_on_a_roof(dark=True)[0], (820,), "lit"),
    ):
        with pytest.raises(ValueError, match=cause):
            fitted.as_model(*arguments)


def test_conditions_may_be_many_or_dark():
    model, light = pv.fit_datasheet(**WHOLE), pd.Series([200.0, 1000.0], ["dawn", "noon"])
    assert singlediode(**model.to_pvlib(light)).i_sc["noon"] == pytest.approx(9.43)
    assert model.to_pvlib([200, 1000], 25)["photocurrent"][0] == model.to_pvlib(200)["photocurrent"]
    assert model.to_pvlib(0)["photocurrent"] == 0
    for wrong in {"effective_irradiance": -1}, {"temp_cell": -300}, {"temp_cell": np.nan}:
        with pytest.raises(ValueError, match=next(iter(wrong))):
            model.to_pvlib(**wrong)


@pytest.mark.parametrize(
    "change, cause",
    [
        ({"v_mp": 39}, r"v_mp \(39 V\) must be less than v_oc \(38.3 V\)"),
        ({"i_mp": 9.43}, "i_mp .* less than i_sc"),
        ({"v_mp": 19}, "v_mp .* more than half of v_oc"),
        ({"i_sc": 9430}, "i_mp .* more than half of i_sc"),
        ({"v_mp": 38.2}, "so sharp a knee: v_mp is 99.74% of v_oc"),
        ({"i_sc": -9.43}, "i_sc must be above 0"),
        ({"v_oc": np.nan}, "v_oc must be one finite number"),
        ({"v_oc": [38, 39]}, "v_oc must be one finite number"),
        ({"beta_voc": 0.13}, "beta_voc must be below 0"),
        ({"beta_voc": -138}, "in mV/K, give -0.138"),
        ({"alpha_sc": 5.6}, "alpha_sc = 5.6 A/K"),
        ({"cells_in_series": 0}, "cells_in_series"),
        ({"temp_ref": -300}, "temp_ref"),
        ({"EgRef": 1e5}, "EgRef"),
    ],
)
def test_impossible_values_are_named(change, cause):
    with pytest.raises(ValueError, match=cause):
        pv.fit_datasheet(**WHOLE | change)


def test_the_command_gives_the_same_model_and_predicts(capsys):
    flags = f"{FLAGS} --alpha-percent 0.06 --beta-percent -0.36 --cells 60 --at 600 45 --at 0 20"
    assert main([*flags.split(), "--json"]) == 0
    found, model = json.loads(capsys.readouterr().out), pv.fit_datasheet(**WHOLE)
    assert found["desoto"] == pytest.approx(model.to_desoto(), rel=1e-9, abs=0)
    powers = [row["p_mp"] for row in found["predictions"]]
    assert powers == pytest.approx([singlediode(**model.to_pvlib(600, 45))["p_mp"], 0])
    assert main(flags.split()) == 0
    assert f"{powers[0]:.5g}" in capsys.readouterr().out


def test_the_command_s_json_refuses_nan(capsys, monkeypatch):
    monkeypatch.setattr("pvlib_lite.commands.conditions.predict", lambda *_: {"p_mp": np.nan})
    assert main(f"{FLAGS} --alpha-percent 0.06 --beta-percent -0.36 --json".split()) != 0
    out, err = capsys.readouterr()
    assert out == "" and "JSON" in err


@pytest.mark.parametrize(
    "flags, cause",
    [("--v-mp 40", "--v-mp (40 V) must be less than --v-oc"), ("--at -5 20", "irradiance of --at")],
)
def test_the_command_names_a_wrong_flag(capsys, flags, cause):
    assert main(f"{FLAGS} {flags}".split()) == 2
    out, err = capsys.readouterr()
    assert out == "" and cause in err
