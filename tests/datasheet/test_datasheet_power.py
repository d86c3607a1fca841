"""The model that is given gamma_pmp, checked through pvlib; and predictions and their warnings."""

import json

import numpy as np
import pandas as pd
import pytest
from pvlib.pvsystem import calcparams_pvsyst, retrieve_sam, singlediode

import pvlib_lite as pv
from pvlib_lite.commands.cli import main

SHEET = 31.0, 8.71, 38.3, 9.43, 0.005658, -0.13788, 60
TRIPLE_JUNCTION = 16.5, 3.88, 23.8, 4.8, 0.0048, -0.088, 11
COLUMNS = ["V_mp_ref", "I_mp_ref", "V_oc_ref", "I_sc_ref", "alpha_sc", "beta_oc", "N_s"]
COMMAND = (
    "datasheet --v-mp 31 --i-mp 8.71 --v-oc 38.3 --i-sc 9.43 --alpha-sc 0.005658 "
    "--beta-voc -0.13788 --json"
)
only_expected_warnings = pytest.mark.filterwarnings("error::UserWarning")
in_weak_light = pytest.mark.filterwarnings("ignore:Predictions in weak light")


def solved(models, temp):
    return singlediode(**pd.DataFrame([model.to_pvlib(1000, temp) for model in models]))


def test_real_datasheets_of_every_technology_are_met():
    library = retrieve_sam("cecmod").T.rename(columns={"gamma_r": "gamma_pmp"})
    library = library.groupby("Technology").sample(40, replace=True, random_state=0)
    sheets, gammas = library[COLUMNS].to_numpy(float), library.gamma_pmp.to_numpy(float)
    models = [pv.fit_datasheet(*s, gamma_pmp=g) for s, g in zip(sheets, gammas, strict=True)]
    cool, warm = solved(models, 25), solved(models, 27)
    assert cool[["v_mp", "i_mp", "v_oc", "i_sc"]].to_numpy() == pytest.approx(sheets[:, :4], 1e-6)
    assert list((warm.v_oc - cool.v_oc) / 2) == pytest.approx(sheets[:, 5], rel=1e-4)
    reached = 50 * (warm.p_mp / cool.p_mp - 1)
    assert list(reached) == pytest.approx([model.gamma_pmp for model in models], abs=1e-5)
    missed = np.abs(reached - gammas) > 1e-4
    assert list(missed) == ["cannot also be met" in " ".join(model.warnings) for model in models]
    assert missed.mean() < 0.02
    assert all(0 <= x < np.inf for model in models for x in model.parameters.values())


@in_weak_light
@pytest.mark.parametrize("n, gap", [(1.1, 1.12), (1.2, 1.3)])
def test_a_module_that_follows_pvsyst_is_recovered_at_all_conditions(n, gap):
    def truth(light, temp):
        saturation = 9 * np.exp(-38 / (n * 60 * 0.0256926))
        rest = {"R_sh_ref": 150, "R_sh_0": 600, "R_s": 0.3, "cells_in_series": 60, "EgRef": gap}
        return calcparams_pvsyst(light, temp, 0.005, n, 0, 9, saturation, **rest)

    cool, warm = singlediode(*truth(1000, 25)), singlediode(*truth(1000, 27))
    points = [cool[name] for name in ("v_mp", "i_mp", "v_oc", "i_sc")]
    beta, gamma = (warm["v_oc"] - cool["v_oc"]) / 2, 50 * (warm["p_mp"] / cool["p_mp"] - 1)
    model = pv.fit_datasheet(*points, 0.005, beta, 60, gamma_pmp=gamma)
    assert model.parameters["n"] == pytest.approx(n, rel=1e-4)
    light, temp = np.array([[0, 100, 200, 600, 1100], [20, -10, 25, 50, 75]])
    for ours, theirs in zip(model.to_pvlib(light, temp).values(), truth(light, temp), strict=True):
        assert ours == pytest.approx(theirs, rel=2e-3, abs=0)


@in_weak_light
@pytest.mark.parametrize("sheet, gamma", [(SHEET, -0.55), (SHEET, -0.4), (TRIPLE_JUNCTION, -0.21)])
def test_key_points_are_pvlibs_and_the_coefficient_holds_far_from_25(sheet, gamma):
    model = pv.fit_datasheet(*sheet, gamma_pmp=gamma)
    assert model.warnings == ()
    light, temp = np.array([[1000, 150, 700], [65, -10, 45]])
    ours, theirs = model.key_points(light, temp), singlediode(**model.to_pvlib(light, temp))
    for name, values in ours.items():
        assert values == pytest.approx(np.asarray(theirs[name]), rel=1e-6)
    assert ours["p_mp"][0] == pytest.approx(sheet[0] * sheet[1] * (1 + 0.4 * gamma), rel=0.015)
    assert model.to_pvlib(1000, 25) == pytest.approx(model.to_pvlib(), rel=1e-12, abs=0)


def test_any_values_give_a_true_model_or_a_message():
    rng, sheets, models = np.random.default_rng(0), [], []
    for _ in range(100):
        v_oc, i_sc = 10 ** rng.uniform(-1, 3), 10 ** rng.uniform(-6, 2)
        sheet = v_oc * rng.uniform(0.5, 1), i_sc * rng.uniform(0.5, 1), v_oc, i_sc
        beta, gamma = -v_oc * 10 ** rng.uniform(-5, -1.8), -(10 ** rng.uniform(-3, 0.3))
        try:
            models.append(pv.fit_datasheet(*sheet, None, beta, gamma_pmp=gamma))
        except ValueError as error:
            assert "so sharp a knee" in str(error)
            continue
        sheets.append(sheet)
        met = models[-1].gamma_pmp == pytest.approx(gamma, abs=1e-4)
        assert met != ("cannot also be met" in " ".join(models[-1].warnings))
    points = solved(models, 25)[["v_mp", "i_mp", "v_oc", "i_sc"]].to_numpy()
    assert len(models) > 85 and points == pytest.approx(np.array(sheets), rel=1e-4, abs=0)


def test_de_sotos_parameters_are_refused_for_another_model():
    with pytest.raises(ValueError, match="use to_pvlib"):
        pv.fit_datasheet(*SHEET, gamma_pmp=-0.45).to_desoto()


def test_slips_in_the_power_coefficient_are_named():
    assert "give -0.45." in pv.fit_datasheet(*SHEET, gamma_pmp=-0.0045).warnings[0]
    assert "in W/K" in pv.fit_datasheet(*SHEET, gamma_pmp=-1.2).warnings[0]
    for gamma, cause in (0.45, "below 0"), (-45, "impossible"), (np.nan, "finite"), ("x", "finite"):
        with pytest.raises(ValueError, match=f"gamma_pmp.*{cause}"):
            pv.fit_datasheet(*SHEET, gamma_pmp=gamma)


@pytest.mark.parametrize("gamma", [None, -0.45])
@pytest.mark.parametrize("method", ["key_points", "to_pvlib"])
@only_expected_warnings
def test_rough_predictions_warn_at_the_callers_line(gamma, method):
    predict = getattr(pv.fit_datasheet(*SHEET, gamma_pmp=gamma), method)
    predict([0, 400, 1200], [-10, 25, 75])
    for light, temp, words in ([900, 200], 25, "weak light"), (1000, 298.15, "kelvin, give 25"):
        with pytest.warns(UserWarning, match=words) as caught:
            predict(light, temp)
        assert [warning.filename for warning in caught] == [__file__]


@only_expected_warnings
def test_a_hot_thin_film_needs_its_power_coefficient():
    pv.fit_datasheet(*TRIPLE_JUNCTION, gamma_pmp=-0.21).key_points(1000, 60)
    with pytest.warns(UserWarning, match="Give gamma_pmp"):
        pv.fit_datasheet(*TRIPLE_JUNCTION).key_points(1000, 60)


def test_a_datasheets_temperature_in_kelvin_is_doubted():
    assert "in kelvin, give 25" in pv.fit_datasheet(*SHEET, temp_ref=298.15).warnings[0]


def test_no_amorphous_module_of_sandias_table_is_told_to_check_its_cells():
    table = retrieve_sam("sandiamod").T
    for _, m in table[table.Material.isin(["2-a-Si", "3-a-Si"])].iterrows():
        sheet = m.Vmpo, m.Impo, m.Voco, m.Isco, m.Aisc * m.Isco, m.Bvoco, m.Cells_in_Series
        for gamma in None, -0.25, -0.5:
            said = " ".join(pv.fit_datasheet(*sheet, gamma_pmp=gamma).warnings)
            assert "cell count" not in said and "implausible" not in said
    assert "cell count" in pv.fit_datasheet(*TRIPLE_JUNCTION[:6], 4).warnings[0]


@pytest.mark.parametrize("gamma", [None, -0.45])
def test_key_points_of_a_series_keep_its_index_and_gaps(gamma):
    model = pv.fit_datasheet(*SHEET, gamma_pmp=gamma)
    light = pd.Series([0, 600, np.nan], ["night", "noon", "lost"])
    for temp in 45, pd.Series(45, light.index), [45] * 3:
        points = pd.DataFrame(model.key_points(light, temp))
        assert points.loc["noon"].to_dict() == model.key_points(600, 45)
        assert (points.loc["night"] == 0).all() and points.loc["lost"].isna().all()
        assert model.to_pvlib(light, temp)["resistance_shunt"].index.equals(light.index)
    assert type(model.key_points(600, 45)["p_mp"]) is float
    assert model.key_points([[500], [900]], [10, 20, 30])["v_oc"].shape == (2, 3)
    for temp, cause in ([1, 2], "3 values .* but 2"), (pd.Series([1, 2, 3]), "same index"):
        with pytest.raises(ValueError, match=cause):
            model.key_points(light, temp)


def test_the_command_takes_gamma_and_reports_a_rough_prediction(capsys):
    def run(flags):
        assert main(f"{COMMAND} {flags}".split()) == 0
        return json.loads(capsys.readouterr().out)

    found = run("--gamma-pmp -0.45 --at 800 50")
    expected = pv.fit_datasheet(*SHEET, gamma_pmp=-0.45).key_points(800, 50)
    assert (found["status"], found["desoto"]) == ("ok", None)
    assert found["predictions"][0]["p_mp"] == expected["p_mp"]
    found = run("--at 200 25 --at 100 25")
    (warning,) = found["warnings"]
    assert found["status"] == "warning" and "weak light" in warning and "--gamma-pmp" in warning
