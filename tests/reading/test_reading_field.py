"""The reader, on synthetic files in the layouts of real laboratories, and on kindred layouts.

`samples/expected.csv` gives each sample's number of curves and the parameters from which
its first curve was generated. pvlib turns those into the currents that must be read.
"""

import csv
import io
import json
import random
import sys
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
from pvlib.pvsystem import i_from_v
from test_reading import AMPS, DARK, MILLI, PLAIN, N, V, check, read, table  # noqa: F401

from pvlib_lite import Curve, read_curves

# ruff: noqa: F811
SAMPLES = Path(__file__).parent / "samples"
with (SAMPLES / "expected.csv").open(encoding="utf-8") as file:
    EXPECTED = {row["file"]: row for row in csv.DictReader(file)}
CLIPPED = {"two_points_clipped.csv": 2, "current_known_by_its_unit.csv": 1}  # points
UNSTATED = {
    "bare_i_is_density.csv": "mA/cm2",
    "no_header_dark_mA.dat": "mA",
    "record_per_line.IV": "mA/cm2",
}


@pytest.mark.parametrize("name", EXPECTED)
def test_each_sample_gives_the_curve_that_it_was_made_from(name):
    expected = EXPECTED[name]
    curves = read_curves(SAMPLES / name, current_unit=UNSTATED.get(name))
    assert len(curves) == int(expected["curves"])
    first = curves[0]
    assert first.per_area == (expected["current_unit"] == "A/cm2")
    model = i_from_v(first.voltage, *map(float, expected["Iph_I0_Rs_Rsh_nNsVth"].split()))
    agree = np.isclose(first.current, model, rtol=0.02, atol=3e-3 * abs(model).max())
    assert (~agree).sum() <= CLIPPED.get(name, 0)


@pytest.mark.parametrize("name", UNSTATED)
def test_a_unit_in_doubt_is_a_warning_that_names_the_choice(name):
    curve = read_curves(SAMPLES / name)[0]
    assert "current in A" in curve.assumed
    assert any("mA or mA/cm2" in text and "current_unit=" in text for text in curve.warnings)
    settled = read_curves(SAMPLES / name, current_unit=UNSTATED[name])[0]
    assert not any("unit" in text for text in settled.warnings)


@pytest.mark.parametrize(
    ("name", "names"),
    [
        ("average_column.txt", ["Current density [1]", "Current density [2]"]),
        ("pairs_named_from_last_line.txt", ["left", "right"]),
        ("string_name_column.csv", ["PV1", "PV2", "PV3", "PV4"]),
        ("summary_above_narrow_table.txt", [f"pixel{n}.txt" for n in range(1, 7)]),
        ("curve_per_row_night_rows.csv", [f"2021-06-01 12:0{n}:00" for n in range(6)]),
    ],
)
def test_curves_have_the_names_that_the_sample_gives(name, names):
    stem = Path(name).stem
    assert [c.name for c in read_curves(SAMPLES / name)] == [f"{stem} {own}" for own in names]


def row(values, sep=","):
    return table(*np.array(values)[:, None], sep=sep)


def lines(form, current=AMPS * 1e3):
    return "".join(form.format(v, f"{i:.10g}") + "\n" for v, i in zip(V, current, strict=True))


VOLTS, AMPERES, HALF = V.tolist(), AMPS.tolist(), (AMPS / 2).tolist()
LEVELS = [20, 20, 20, 21, 30, 50, 90]  # the shape of a dark curve
MILLIAMPS = (AMPS * 1e3).tolist()
FRAME = pd.DataFrame({"V": V, "I (mA)": AMPS * 1e3})
ONE_CURVE = {
    "units in the cells": "V,I\n" + lines("{} V,{} mA"),
    "units in the cells, no header": lines("{}V {}mA"),
    "units in the cells, decimal commas": lines("{} V;{} mA").replace(".", ","),
    "units that change from row to row": table(
        V, "V", AMPS * np.tile([1e3, 1e6], 8), ["mA", "uA"] * 8
    ),
    "names in the cells": lines("I={1}, V={0}", AMPS),
    "known by its unit": "V,Full sun (mA)\n" + table(V, AMPS * 1e3),
    "called Isc": "Voltage,Isc (mA)\n" + table(V, AMPS * 1e3),
    "units under a date": "Time:,2024-05-01\nV,mA\n" + table(V, AMPS * 1e3),
    "units under a setting": "Current source,Meter\nV,mA\n" + table(V, AMPS * 1e3),
    "a summary straight above": "Isc,Voc\n0.03,0.62\n0.015,0.6\nV,I\n" + PLAIN,
    "a summary above no header": "Jsc,Voc,FF\n20,0.62,70\n21,0.62,70\n\n" + PLAIN,
    "a total row": "n,V,I\n" + table("a", V, AMPS) + "Total,4.4,0.3\n",
    "an unnamed total row": "V,I\n" + PLAIN + f"{V.sum()},{AMPS.sum()}\n",
    "padded with zeros": "V,I\n" + PLAIN + "0,0\n" * 8,
    "lists before a last delimiter": f'v,i,\n"{VOLTS}","{AMPERES}",\n',
    "lists among other settings": f"Voltage gains = {LEVELS}\nV = {VOLTS}\nI = {AMPERES}\n",
    "numbered rows": "," + row(N) + "0," + row(V) + "1," + row(AMPS),
    "lists as settings": f"V = {VOLTS}\nI (mA) = {MILLIAMPS}\n",
    "lists in MATLAB": f"V = [{row(V, ' ')[:-1]}];\nI = [{row(AMPS, ' ')[:-1]}];\n",
    "lists without quotes": f"n,i,v\n1,{AMPERES},{VOLTS}\n",
    "lists without brackets": f"v,i\n{row(V, ';')[:-1]},{row(AMPS, ';')}",
    "lists of NumPy numbers": f'v,i\n"{list(V)}","{list(AMPS)}"\n',
    "a list of pairs": f'n,curve\na,"{list(zip(VOLTS, AMPERES, strict=True))}"\n',
    "JSON units": json.dumps({"v": VOLTS, "i": MILLIAMPS, "units": {"current": "mA"}}),
    "JSON quantities": json.dumps({"v": VOLTS, "i": {"unit": "mA", "values": MILLIAMPS}}),
    "JSON without labels": json.dumps([VOLTS, AMPERES]),
    "JSON lines": FRAME.to_json(orient="records", lines=True),
    "JSON over a table": '{"lamp": 1}\nV,I\n' + PLAIN,
} | {
    f"JSON from pandas, {way}": FRAME.to_json(orient=way)
    for way in ("columns", "records", "split", "index", "table")
}


@pytest.mark.parametrize("layout", ONE_CURVE)
def test_each_layout_gives_the_clean_curve(read, layout):
    check(curves := read(ONE_CURVE[layout]), AMPS)
    assert not curves[0].warnings


A_AND_B = "a," + row(AMPS) + "b," + row(AMPS / 2)
NUMBERED = ",".join(f"{symbol}{n}" for symbol in "VI" for n in N)
TWO_CURVES = {
    "under voltages": "Sample," + row(V) + "night,,,\n" + A_AND_B,
    "under voltages with units": "id," + ",".join(f"{v}V" for v in V) + "\n" + A_AND_B,
    "under voltages, with a total": "V," + row(V) + A_AND_B + "Total," + row(AMPS * 1.5),
    "under numbered labels": f"id,{NUMBERED}\na,{row([*V, *AMPS])}b,{row([*V, *AMPS / 2])}",
    "a mean beside them": "V,a,b,Mean\n" + table(V, AMPS, AMPS / 2, AMPS * 0.75),
    "a mean below them": "Sample,V,I\n"
    + "".join(table(n, V, AMPS * x) for n, x in [("a", 1), ("b", 0.5), ("Mean", 0.75)]),
    "an unknown column of names": "Strang,V,I\n" + table("a", V, AMPS) + table("b", V, AMPS / 2),
    "names in turn": "Los,V,I\n" + table(["a", "b"] * 16, V.repeat(2), np.c_[AMPS, HALF].ravel()),
    "named in a preamble": f"Sample: a\nLamp: 1\nV,I\n{PLAIN}Sample: b\nLamp: 1\nV,I\n"
    + table(V, AMPS / 2),
    "titled": f"a\nV,I\n{PLAIN}b\nV,I\n" + table(V, AMPS / 2),
    "named over their labels": "a,a,b,b\nV,I (A),V,I (mA)\n" + table(V, AMPS, V, AMPS * 500),
    "lists": f'id,v,i\na,"{VOLTS}","{AMPERES}"\nnight,None,None\nb,"{VOLTS}","{HALF}"\n',
    "JSON by key": json.dumps({"a": {"v": VOLTS, "i": AMPERES}, "b": {"v": VOLTS, "i": HALF}}),
    "JSON by name": json.dumps(
        [{"sample": "a", "v": VOLTS, "i": AMPERES}, {"sample": "b", "v": VOLTS, "i": HALF}]
    ),
}


@pytest.mark.parametrize("layout", TWO_CURVES)
def test_two_curves_are_read_with_their_names(read, layout):
    check(curves := read(TWO_CURVES[layout]), AMPS, AMPS / 2)
    assert [curve.name for curve in curves] == ["sweep a", "sweep b"]


@pytest.mark.parametrize(
    "document",
    [
        {"v": VOLTS, "i": [AMPERES, HALF]},
        {"v": VOLTS, "i": {"a": AMPERES, "b": HALF}},
        [{"id": 7, "v": VOLTS, "i": AMPERES}, {"id": 9, "v": VOLTS, "i": HALF}],
    ],
    ids=["in a list", "by key", "numbered"],
)
def test_currents_may_be_nested_in_json(read, document):
    check(curves := read(json.dumps(document)), AMPS, AMPS / 2)
    assert curves[0].name != curves[1].name


def test_an_average_is_read_when_asked_for_or_alone(read):
    check(read(TWO_CURVES["a mean beside them"], current_column="Mean"), AMPS * 0.75)
    check(read("V,Mean current\n" + PLAIN), AMPS)


def test_a_row_keeps_its_own_temperature(read):
    text = (
        "Time,G,Cell temp (C)," + row(V) + "9:00,900,40," + row(AMPS) + "9:10,450,30," + row(HALF)
    )
    check(curves := read(text), AMPS, AMPS / 2)
    assert [curve.temp_cell for curve in curves] == [40, 30]


def test_a_header_that_may_only_count_is_a_warning():
    assert (
        "number the points" in read_curves(SAMPLES / "curve_per_row_time_label.csv")[0].warnings[0]
    )
    assert not read_curves(SAMPLES / "curve_per_row_night_rows.csv")[0].warnings


def test_a_map_with_numbers_along_both_sides_is_a_warning(read):
    curves = read("," + row(V) + "-2," + row(AMPS) + "-1," + row(HALF) + "0," + row(DARK))
    assert "may be something else" in curves[0].warnings[0]


def test_rows_that_are_passed_over_are_counted():
    notes = read_curves(SAMPLES / "curve_per_row_night_rows.csv")[0].notes
    assert "rows passed over for want of points: 5, from line 2" in notes


def test_a_scan_listed_against_the_wrong_voltages_is_turned_round(read):
    summary = "Isc (mA),Voc (V),File\n30,0.62,forward\n15,0.62,reverse\n"
    curves = read(summary + "U (V),0,0\n" + table(V, -AMPS * 1e3, -AMPS[::-1] * 500))
    check(curves, AMPS, AMPS / 2)
    assert any("reverse order" in note for note in curves[1].notes)


@pytest.mark.parametrize("stored", [True, False])
def test_sweeps_there_and_back_on_one_line(read, stored):
    numbers = [7, -0.1, 0.65, 0.05, 0.3, 61, *AMPS, *HALF[::-1], *[*V, *V[::-1]] * stored]
    check(curves := read(row(numbers, "\t")), AMPS, AMPS / 2)
    assert bool(curves[0].warnings) != stored


@pytest.mark.parametrize(
    ("v_oc", "i_sc", "rival"),
    [(0.6, 0.76, None), (1.1, 0.004, None), (21, 1.03, None), (38, 9.2, None), (48, 18, None),
     (0.6, 35, "mA"), (1.1, 3.2, "mA"), (1.1, 0.8, "mA"), (21, 550, "mA"), (620, 0.03, "mV")],
)  # fmt: skip
def test_a_bare_unit_is_a_warning_only_where_another_is_as_likely(read, v_oc, i_sc, rival):
    (curve,) = read("V,I\n" + table(V * v_oc / 0.62, AMPS * i_sc / 0.03))
    assert curve.assumed == ("voltage in V", "current in A")
    assert [rival in text for text in curve.warnings] == [True] * bool(rival)


@pytest.mark.parametrize(
    ("header", "cause"),
    [
        ("Isc [mA/sq],30\nV,I\n", "line 1 gives a unit that is not understood"),
        ("Current unit: ticks\nV,I\n", "line 1 gives a unit that is not understood"),
        ("V,I (counts)\n", "'counts' in its label"),
        ("Isc (A): 5\nV,I\n", "far from the Isc on line 1"),
    ],
)
def test_what_the_file_says_of_a_unit_is_not_ignored(read, header, cause):
    assert cause in read(header + PLAIN)[0].warnings[0]


def test_a_unit_that_the_file_gives_is_not_assumed(read):
    for text in "V (mV),I (mA)\n" + MILLI, "Units: V, A\nV,I\n" + PLAIN:
        assert read(text)[0].assumed == ()


def test_a_dark_density_borrows_the_unit_of_the_light_one(read):
    curves = read("V,Jdark,Jlight\n" + table(V, DARK * 1e3, AMPS * 1e3))
    check(curves, DARK, AMPS, per_area=True)
    assert [bool(curve.warnings) for curve in curves] == [True, False]


@pytest.mark.parametrize(
    ("content", "cause", "advice"),
    [
        (table(V, AMPS, sep=":"), "parted by ':': set delimiter=", {"delimiter": ":"}),
        ("Isc [mA/sq],30\nV,I\n" + table(V, AMPS * 1e3), "current_unit=", {"current_unit": "mA"}),
        (
            "Start time,noon\n" + PLAIN,
            "voltage_column=",
            {"voltage_column": 1, "current_column": 2},
        ),
        (
            f"V1 = {VOLTS}\nV2 = {HALF}\nI = {AMPERES}\n",
            "voltage_column=",
            {"voltage_column": "V1"},
        ),
    ],
    ids=["delimiter", "unit", "columns", "lists"],
)
def test_the_advice_in_a_refusal_works(read, content, cause, advice):
    with pytest.raises(ValueError, match=cause):
        read(content)
    check(read(content, **advice), AMPS)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("".join(f"Level {n} = {x}\n" for n, x in enumerate(LEVELS)), "holds settings"),
        (
            table(["Gain", "Delay", "Lamp", "Fan", "Mode", "Wait", "Port"], N[:7], LEVELS),
            "settings",
        ),
        (f"Delays = {VOLTS}\nGains = {AMPERES}\n", "no I-V curve found in lists 1 'Delays'"),
        ("I\n" + table(AMPS), "one column of numbers"),
        ("<?xml version='1.0'?><curve/>", "XML"),
        (b"\x89HDF\r\n\x1a\n\0\0", "HDF5"),
        (b"PAR1 cut short", "Parquet"),
        ('{"lamp": 1}', "JSON holds no list"),
        (json.dumps({"V": VOLTS, "I": AMPERES})[:-9], "JSON is damaged"),
        ("[" * 100_000, "nested too deeply"),
        (f"V = {VOLTS}\nI = {AMPERES[1:]}\n", "hold 15 and 16 numbers"),
        (f'v,i\n"{np.arange(2000.0)}","{np.arange(2000.0)}"\n', r"saved with '\.\.\.'"),
        ("V,I\n" + lines("{} V,{} ticks"), "ticks' is not understood"),
        ("1," * 1_100_000, "characters on one line"),
    ],
    ids=lambda value: repr(value)[:25],
)
def test_a_refusal_gives_the_true_cause(read, content, cause):
    with pytest.raises(ValueError, match=cause):
        read(content)


def test_parquet_without_its_library_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow.parquet", None)
    with pytest.raises(ValueError, match="pip install pyarrow"):
        read_curves(SAMPLES / "curve.parquet")


@pytest.mark.parametrize("name", ["curve.xls", "curve.ods"])
def test_other_workbooks(name):
    check(read_curves(SAMPLES / name), AMPS)


def test_formatting_in_a_far_column_is_no_data(read):
    book = openpyxl.Workbook()
    for point in [("V", "I"), *zip(VOLTS, AMPERES, strict=True)]:
        book.active.append(point)
    for line in range(1, 400):
        book.active.cell(line, 16384).number_format = "0.0"
    book.save(file := io.BytesIO())
    check(read(file.getvalue()), AMPS)


def test_dataframes():
    unlabelled = pd.DataFrame(np.c_[V, AMPS])
    for frame in (
        FRAME,
        FRAME.set_index("V"),
        FRAME.set_index("V")["I (mA)"],
        FRAME[::-1],
        unlabelled,
    ):
        check(read_curves(frame), AMPS)
    half = FRAME * [1, 0.5]
    for frame in (
        pd.concat({"a": FRAME, "b": half}),
        pd.concat({"a": FRAME, "b": half}, axis=1),
        pd.DataFrame([AMPS, HALF], columns=V, index=["a", "b"]),
        pd.DataFrame({"id": ["a", "b"], "v": [V, V], "i": [AMPS, HALF]}),
    ):
        check(curves := read_curves(frame), AMPS, AMPS / 2)
        assert [curve.name for curve in curves] == ["a", "b"]
    with pytest.raises(ValueError, match="the DataFrame: .*empty"):
        read_curves(pd.DataFrame())


def test_a_curve_leaves_out_masked_points():
    voltage, current = np.ma.masked_equal([0, 1, 2, 3], 3), np.ma.masked_invalid([9, np.nan, 8, 0])
    curve = Curve(voltage, current)
    assert (curve.voltage.tolist(), curve.current.tolist()) == ([0, 2], [9, 8])
    with pytest.raises(ValueError, match="every point is masked"):
        Curve([0, 1], np.ma.masked_all(2))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(200))
def test_a_damaged_file_gives_curves_or_a_message(read, seed):
    rng = random.Random(seed)
    samples = [(SAMPLES / name).read_bytes() for name in EXPECTED if name[-4:] != "xlsx"]
    texts = [text.encode() for text in (*ONE_CURVE.values(), *TWO_CURVES.values())]
    data = bytearray(rng.choice(samples + texts))
    for _ in range(rng.randint(1, 6)):
        start = rng.randrange(len(data) + 1)
        patch = rng.choice([b"", b"\n", b",", b'"', b"\t", b" ", b"[", b"]", b"e99", b"nan", b"V"])
        data[start : start + rng.choice([0, 1, 5, 60])] = patch
    try:
        curves = read(bytes(data))
    except ValueError as error:
        causes = "=", "line", "no curve", "Parquet", "mixes units"
        assert any(cause in str(error) for cause in causes)
    else:
        assert all(np.isfinite(curve.current).all() for curve in curves)
