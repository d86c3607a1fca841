"""Faults seen in the field: a sample file of each kind, and seeded variations on it."""

from pathlib import Path

import numpy as np
import pytest
from pvlib.pvsystem import i_from_v, singlediode, v_from_i

import pvlib_lite as pv
from pvlib_lite.fitting.light import lighting
from pvlib_lite.fitting.measured import measure

SAMPLES = Path(__file__).parent / "samples"
MODULE = 6.0, 8e-10, 0.2, 300.0, 2.035
TRUE = singlediode(*MODULE)


def sample(name):
    return pv.read_curves(SAMPLES / f"{name}.csv")[0]


def sweep(points=60, end=1.0, device=MODULE):
    voltage = np.linspace(0, end * v_from_i(0, *device), points)
    return voltage, i_from_v(voltage, *device)


def said(result):
    return " ".join(result.warnings)


def test_one_low_reading_is_named_and_does_not_move_the_measured_voc():
    result = pv.fit(sample("one_low_reading_near_open_circuit"))
    assert result.measured_v_oc == pytest.approx(0.4883, rel=0.005)
    assert "reading at 0.445 V is out of line" in said(result)
    assert "shading" not in said(result)


@pytest.mark.parametrize(
    "spoilt, change",
    [
        ([0], -2),
        ([1], 2),
        ([20], -1),
        ([50], 1.5),
        ([54], -3),
        ([59], 3),
        ([30, 31], -2),
        ([9, 48], 2),
    ],
)
def test_stray_readings_anywhere_leave_the_measured_key_points_alone(spoilt, change):
    voltage, current = sweep(end=1.01)
    current[spoilt] += change
    result = pv.fit(voltage, current)
    found = result.measured_i_sc, result.measured_v_oc, result.measured_p_mp
    assert found == pytest.approx([TRUE["i_sc"], TRUE["v_oc"], TRUE["p_mp"]], rel=0.005)
    (warning,) = (sentence for sentence in result.warnings if "out of line with" in sentence)
    assert all(f"{volts:.4g}" in warning for volts in voltage[spoilt])


def test_a_stray_reading_with_a_large_sigma_needs_no_warning():
    voltage, current = sweep()
    stray = np.arange(60) == 20
    assert pv.fit(voltage, current - stray, sigma=1 + 1e6 * stray).status == "ok"


def test_a_low_reading_never_sends_voc_beyond_the_points():
    rng, found = np.random.default_rng(0), []
    for _ in range(300):
        points = rng.integers(8, 40)
        voltage = np.sort(rng.random(points)) ** 0.3
        voltage *= rng.uniform(0.99, 1.02) * TRUE["v_oc"] / voltage[-1]
        current = i_from_v(voltage, *MODULE) + rng.normal(0, 0.003, points)
        current[rng.integers(-6, -1)] *= rng.uniform(0, 0.6)
        found.append(measure(voltage, current).v_oc or np.nan)
    assert np.isnan(found).mean() < 0.15
    errors = np.array(found) / TRUE["v_oc"] - 1
    assert np.nanmax(errors) < 0.02
    # A low reading that makes no rise cannot be told from a step, and can pull Voc down to itself.
    assert np.mean(errors < -0.02) < 0.05


def test_noise_and_hysteresis_have_no_stray_readings():
    rng = np.random.default_rng(0)
    curves = [sweep(points) for points in rng.integers(10, 100, 100)]
    curves = [(v, i + rng.normal(0, 0.06, len(v))) for v, i in curves]
    voltage, current = sweep()
    curves.append((np.r_[voltage, voltage + 0.01], np.r_[current, i_from_v(voltage - 1, *MODULE)]))
    assert not any("out of line" in said(result) for result in pv.fit_many(curves))


def test_a_peak_in_a_wide_gap_is_not_measured():
    voltage = np.array([0, 5, 10, 15, 20, 25, 45, 45.5, 46, 46.2])
    found = measure(voltage, i_from_v(voltage, *MODULE))
    assert found.p_mp is found.fill_factor is None
    assert found.v_oc == pytest.approx(TRUE["v_oc"], rel=1e-3)


@pytest.mark.parametrize("window", [None, (-0.12, 1.5)])
def test_weak_light_is_seen_and_measured_beside_reverse_breakdown(window):
    result = pv.fit(sample("weak_light_and_reverse_breakdown"), window=window)
    assert result.light == "weakly lit"
    assert ("reverse breakdown" in said(result)) == (window is None)
    # The noise is 5% of Isc.
    assert (result.measured_i_sc, result.measured_v_oc) == pytest.approx(
        (1.946e-5, 0.0727), rel=0.1
    )


@pytest.mark.parametrize("photocurrent, expected", [(0, "dark"), (2e-5, "weakly lit")])
def test_breakdown_does_not_change_the_light(photocurrent, expected):
    rng, found = np.random.default_rng(0), []
    for _ in range(200):
        voltage = np.linspace(-2, 1.5, rng.integers(60, 500))
        current = i_from_v(voltage, photocurrent, 10 ** rng.uniform(-9, -6), 100, 1e5, 0.06)
        current += np.clip(-voltage - rng.uniform(0.1, 1), 0, 0.3) * 10 ** rng.uniform(-3, -1)
        noisy = rng.normal(current, 3e-7 + 0.02 * np.abs(current))
        found.append(lighting(voltage, noisy))
    assert found.count(expected) >= 196


def test_a_load_at_rest_is_not_a_compliance_limit():
    result = pv.fit(sample("load_rests_at_open_circuit"))
    assert "rests at open circuit" in said(result) and "compliance" not in said(result)
    assert list(result.parameters.values()) == pytest.approx([4, 1e-7, 0.03, 30, 0.038], rel=1e-3)
    assert "At rest, left out" in result.plot().axes[0].get_legend_handles_labels()[1]


@pytest.mark.parametrize("count", [5, 80])
@pytest.mark.parametrize("drift", [-0.015, 0.015])
@pytest.mark.parametrize("offset", [-0.01, 0, 0.01])
def test_a_resting_load_may_drift_either_way(count, drift, offset):
    voltage, current = sweep(40, 0.995)
    voltage = np.r_[voltage, TRUE["v_oc"] * (1 + np.linspace(0, drift, count))]
    result = pv.fit(voltage, np.r_[current, np.full(count, offset)])
    assert result.status != "poor fit"
    assert "compliance" not in said(result) and "S-shape" not in said(result)
    assert result.p_mp == pytest.approx(TRUE["p_mp"], rel=0.005)


def test_a_limit_is_named_by_its_level():
    voltage, current = sweep(100, 1.2)
    assert "compliance limit" in said(pv.fit(voltage, np.maximum(current, -1)))
    assert "cannot pass open circuit" in said(pv.fit(voltage, np.maximum(current, 0)))


@pytest.mark.parametrize("cells", [None, 72])
def test_a_temperature_in_kelvin_is_doubted(cells):
    result = pv.fit(*sweep(), cells_in_series=cells, temp_cell=298.15)
    assert result.status == "warning" and "in kelvin, give 25." in said(result)
    assert "kelvin" in result.as_model(1000, 0.003, -0.14).warnings[0]
    assert pv.fit(*sweep(), cells_in_series=cells, temp_cell=110).status == "ok"


@pytest.mark.parametrize("diodes", [1, 2])
@pytest.mark.parametrize("end", [0.9, 1, 1.5])
def test_a_lit_curve_held_dark_is_a_poor_fit(diodes, end):
    result = pv.fit(*sweep(end=end), diodes, dark=True)
    assert result.status == "poor fit" and "dark=True holds" in said(result)
    assert result.measured_i_sc == pytest.approx(TRUE["i_sc"])


def test_holding_dark_is_the_cure_for_a_meters_offset():
    voltage = np.linspace(-0.2, 1.2, 71)
    current = i_from_v(voltage, 0, 1e-11, 40, 1e6, 0.055) + 2e-6
    assert "set dark=True" in said(pv.fit(voltage, current))
    assert pv.fit(voltage, current, dark=True).status != "poor fit"


def test_a_stack_of_junctions_may_have_a_high_ideality():
    triple = 4.9, 1e-4, 0.9, 60.0, 2.2  # 11 cells of 2.15 V, with n near 8
    assert "cell count" not in said(pv.fit(*sweep(device=triple), cells_in_series=11, temp_cell=25))
    assert "cell count" in said(pv.fit(*sweep(device=triple), cells_in_series=3, temp_cell=25))


def test_fit_many_takes_one_curve_and_refuses_what_is_none():
    voltage, current = sweep()
    curve, expected = pv.Curve(voltage, current), pv.fit(voltage, current).parameters
    for one in curve, (voltage, current), [list(voltage), list(current)], {"roof": curve}:
        assert [result.parameters for result in pv.fit_many(one)] == [expected]
    for two in [(voltage, current)] * 2, [[curve], [curve]], iter([curve, curve]):
        assert [result.parameters for result in pv.fit_many(two)] == [expected] * 2
    for wrong in None, 3, "roof.csv", Path("roof.csv"):
        with pytest.raises(ValueError, match="give a list of curves"):
            pv.fit_many(wrong)


def test_help_shows_every_field_of_a_result():
    for result in pv.fit(*sweep()), pv.fit_datasheet(31, 8.71, 38.3, 9.43):
        public = [name for name in dir(result) if not name.startswith("_")]
        fields = {name for name in public if not callable(getattr(result, name))}
        headings = [line.split(" : ")[0] for line in result.__doc__.splitlines() if " : " in line]
        assert fields == {name.strip() for heading in headings for name in heading.split(",")}
