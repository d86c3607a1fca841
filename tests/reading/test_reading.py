"""The reader, on small files written here in the layouts that laboratories use."""

import csv
import datetime
import io
import random
import re

import numpy as np
import openpyxl
import pytest

from pvlib_lite.reading import read_curves, sheets

V = np.round(np.linspace(-0.1, 0.65, 16), 4)
AMPS = np.round(0.03 - 2e-9 * np.expm1(V / 0.038) - V / 900, 7)
DARK = -1e-10 * np.expm1(V / 0.038) - V / 1e5
N = np.arange(len(V))


def table(*columns, sep=",", decimal="."):
    """Lines of cells. A single value is repeated down its column."""
    length = max(len(column) for column in columns if np.ndim(column))
    columns = [column if np.ndim(column) else [column] * length for column in columns]

    def text(x):
        return x if isinstance(x, str) else f"{x:.10g}".replace(".", decimal)

    return "".join(sep.join(map(text, row)) + "\n" for row in zip(*columns, strict=True))


PLAIN = table(V, AMPS)
LINES = PLAIN.splitlines(keepends=True)


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, **overrides):
        path = tmp_path / "sweep.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_curves(path, **overrides)

    return write_and_read


def check(curves, *currents, voltage=V, per_area=False):
    assert len(curves) == len(currents)
    for curve, current in zip(curves, currents, strict=True):
        order = np.argsort(curve.voltage)
        np.testing.assert_allclose(curve.voltage[order], voltage, rtol=1e-8, atol=1e-14)
        np.testing.assert_allclose(curve.current[order], current, rtol=1e-8, atol=1e-14)
        assert curve.per_area == per_area


def workbook(**tables):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


MILLI = table(V * 1e3, AMPS * 1e3)
SPACED = table(V * 1e3, AMPS * 1e3, sep=" ")
ONE_CURVE = {
    "plain": "voltage_V,current_A\n" + PLAIN,
    "bare": "V,I\n" + PLAIN,
    "no header": PLAIN,
    "no header, current first": table(AMPS, V),
    "no header, counter and power": table(N, V, AMPS, V * AMPS, 25),
    "no header, a line of numbers first": "36,25,1000\n" + PLAIN,
    "x and y": "x,y\n" + PLAIN,
    "only units": "mV,mA\n" + MILLI,
    "current first": "I,V\n" + table(AMPS, V),
    "load convention": "V,I\n" + table(V, -AMPS),
    "leads swapped": "V,I\n" + table(-V, AMPS),
    "leads swapped, load convention": "V,I\n" + table(-V, -AMPS),
    "capitals": "VOLTAGE_MV,CURRENT_MA\n" + MILLI,
    "camel case": "cellVoltage_mV,cellCurrent_mA\n" + MILLI,
    "units spelt out": "Voltage (millivolts),Current (milliamps)\n" + MILLI,
    "units inside the name": "V_mV_light,I_mA_light\n" + MILLI,
    "units below": "Voltage,Current\nmV,mA\n" + MILLI,
    "units below, then a remark": "Voltage,Current\n(mV),(mA)\n,cell 7\n-----\n" + MILLI,
    "a dash for no unit": "n,Voltage,Current\n-,V,-\n" + table(N, V, AMPS),
    "units above": "mV,mA\nVoltage,Current\n" + MILLI,
    "units run on": "VmV,ImA\n" + MILLI,
    "numbers in the footer": "V,I\n" + PLAIN + "\nResults\n0.72,0.03\n",
    "units in a remark": "Voltages in mV, currents in mA\nV,I\n" + MILLI,
    "units in settings are not the table's": "Step: 50 mV\nLimit (mA),100\nV,I\n" + PLAIN,
    "units from the summary": "Isc (mA): 30\nVoc: 0.62 V\nV,I\n" + MILLI,
    "German": "Spannung in mV;Stromstärke in mA\n"
    + table(V * 1e3, AMPS * 1e3, sep=";", decimal=","),
    "French": "Intensité (A)\tTension (V)\n" + table(AMPS, V, sep="\t", decimal=","),
    "decimal commas between spaces": "U/V I/A\n" + table(V, AMPS, sep="  ", decimal=","),
    "quoted decimal commas": 'V,I\n"'
    + table(V, AMPS, sep='","', decimal=",").replace("\n", '"\n"')[:-1],
    "negatives in brackets": "V,I\n" + re.sub(r"-([\d.]+)", r"(\1)", PLAIN),
    "a minus behind": "V,I\n" + re.sub(r"-([\d.]+)", r"\1-", PLAIN),
    "typeset minus": "V;I\n" + table(V, AMPS, sep=" ; ").replace("-", "−"),
    "Fortran": "".join(f" {v:14.7E} {i:14.7E}\n" for v, i in zip(V, AMPS, strict=True)).replace(
        "E", "D"
    ),
    "header in a comment": "# lamp on\n# Voltage (mV) Current (mA)\n#\n" + SPACED,
    "comment delimited unlike the data": "# V [mV], I [mA]\n" + SPACED,
    "labels with spaces": "Cell voltage in mV   Cell current in mA\n" + SPACED,
    "wrapped labels": '"Voltage\n(mV)","Current\n(mA)"\n' + MILLI,
    "row names": '"I" "V"\n' + table(N + 1, AMPS, V, sep=" "),
    "time stamps between spaces": "time I V\n" + table("2024-05-01 12:00:00", AMPS, V, sep=" "),
    "blank rows": "V,I\n\n" + "\n,\n".join(LINES),
    "a remark midway": "V (mV),I (mA)\n" + MILLI.replace("\n300,", "\n# lamp checked\n300,"),
    "a header on each page": "V,I\n" + "".join(LINES[:8]) + "V,I\n" + "".join(LINES[8:]),
    "footer": "V,I,P\n" + table(V, AMPS, V * AMPS) + "Mean,0.02,0.004\nEnd of data\nVoc,0.62\n",
    "preamble with a table": "Time,Lamp [mV]\n" + table(N, N**2) + "V,I\n" + PLAIN,
    "calibration first": "V,I\n0,0\n1,0.001\n\nV,I\n" + PLAIN,
    "current in two units": "V,I (A),I (mA)\n" + table(V, AMPS, AMPS * 1e3),
    "set and measured": "Set voltage,Voltage,Current,Current range\n" + table(V + 0.1, V, AMPS, 1),
    "reference cell": "V,I_ref (A),I (A),dI (A)\n" + table(V, 0.1, AMPS, AMPS / 100),
    "a range that changes": "V,I,Meter\n" + table(V, AMPS, ["low"] * 8 + ["high"] * 8),
    "source meter": "Name,Sweep 1\nPoints,16\n\nIndex,t (s),SMU-1 Current (A),SMU-1 Voltage (V)\n"
    + table(N + 1, N * 0.02, -AMPS, V),
    "source meter's buffer": "Index,Reading,Unit,Range Digits,Value,Unit\n"
    + table(N + 1, -AMPS, "Amp DC", 0.1, V, "Volt DC"),
    "parameter analyser": "AnodeI,AnodeV,CathodeI,CathodeV\n" + table(-AMPS, V, AMPS, 0),
    "field tracer": "Pmax,0.01\nVmpp,0.5\nImpp,0.02\n\nVOLTS,AMPS,WATTS\n"
    + table(V, AMPS, V * AMPS),
    "potentiostat": "CURVE\tTABLE\n\tPt\tT\tVf\tIm\tVu\tSig\tOver\n"
    + "\t#\ts\tV vs. Ref.\tA\tV\tV\tbits\n"
    + table("", N, N / 10, V, -AMPS, 0, V + 0.001, "....", sep="\t"),
    "another potentiostat": "mode\ttime/s\tcontrol/V\tEwe/V\t<I>/mA\tcycle number\tI Range\n"
    + table(2, N / 10, V + 0.001, V, -AMPS * 1e3, 1, 41, sep="\t", decimal=","),
    "in rows": "Voltage (V)," + table(*V[:, None]) + "Current (mA)," + table(*AMPS[:, None] * 1e3),
    "in rows, no labels": "16\n0.03,0.62\n" + table(*V[:, None]) + table(*AMPS[:, None]),
    "units in columns of their own": table(AMPS * 1e3, "mA", V, "V", sep=" "),
    "density and area": "Area: 50 mm²\nV,J (mA/cm²)\n" + table(V, AMPS * 2e3),
    "area for each pixel": "area [cm2]:\t0.5\t0.5\nV\tJ [A/m2]\n" + table(V, AMPS * 2e4, sep="\t"),
}


@pytest.mark.parametrize("layout", ONE_CURVE)
def test_each_layout_gives_the_clean_curve(read, layout):
    check(read(ONE_CURVE[layout]), AMPS)


BOTH = np.r_[V, V], np.r_[AMPS, AMPS / 2]
TWO_CURVES = {
    "shared voltage": "V,I1 (A),I2 (mA)\n" + table(V, AMPS, AMPS * 500),
    "named after samples": "Voltage,Cell A,Cell B\n" + table(V, AMPS, AMPS / 2),
    "named by light": "V,I at 1 sun (A),I at 0.5 sun (A)\n" + table(V, AMPS, AMPS / 2),
    "named by letter": "Voltage,A,B\n" + table(V, AMPS, AMPS / 2),
    "named by number": "Voltage,1000,500\n" + table(V, AMPS, AMPS / 2),
    "pairs": "left,,,right,\nV,I,,V,I\n" + table(V, AMPS, "", V[::-1], AMPS[::-1] / 2),
    "pairs, no header": table(V, AMPS, V, AMPS / 2),
    "pairs of rows": "".join(table(*row[:, None]) for row in (V, AMPS, V, AMPS / 2)),
    "pairs, current first": "I1,V1,I2,V2\n" + table(AMPS, V, AMPS[::-1] / 2, V[::-1]),
    "stacked": "Cell 1\nV,I\n" + PLAIN + "Cell 2\nV,I (mA)\n" + table(V, AMPS * 500),
    "stacked under one header": "V,I (mA)\n"
    + table(V, AMPS * 1e3)
    + "half\n"
    + table(V, AMPS * 500),
    "one after the other": table(*BOTH),
    "there and back": "V,I\n" + PLAIN + table(V[::-1], AMPS[::-1] / 2),
    "long": "curve_id,V,I\n" + table(np.repeat([7, 9], 16), *BOTH),
    "long, interleaved": "Pixel,V,I\n"
    + table(["a", "b"] * 16, V.repeat(2), np.c_[AMPS, AMPS / 2].ravel()),
    "long, named once": "Sample,V,I\n" + table(["a", *[""] * 15, "b", *[""] * 15], *BOTH),
    "in rows": "V,"
    + table(*V[:, None])
    + "a,"
    + table(*AMPS[:, None])
    + "b,"
    + table(*AMPS[:, None] / 2),
}


@pytest.mark.parametrize("layout", TWO_CURVES)
def test_several_curves_are_told_apart(read, layout):
    curves = read(TWO_CURVES[layout])
    check(curves, AMPS, AMPS / 2)
    assert curves[0].name != curves[1].name


def test_pairs_of_unequal_length(read):
    short = [[*column[:9], *[""] * 7] for column in (V, AMPS)]
    first, second = read("V,I,V,I\n" + table(*short, V, AMPS))
    check([first], AMPS[:9], voltage=V[:9])
    check([second], AMPS)


@pytest.mark.parametrize(
    "encoding",
    ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850"],
)
def test_encodings(read, encoding):
    text = "Prüfling bei 25 °C\r\nU (V);I (µA)\r\n" + table(V, AMPS * 1e6, sep=";")
    check(read(text.encode(encoding)), AMPS)


def test_one_stray_byte_leaves_utf8_as_it_is(read):
    text = "Area (cm²),1\nV,J (µA/cm²)\n" + table(V, AMPS * 1e6)
    check(read(b"Op\xe9rateur\n" + text.encode()), AMPS)


def test_a_remark_beside_a_point_is_no_setting(read):
    (curve,) = read("V,I,Remark\n" + table(V, AMPS, ["temperature drifts", *[""] * 15]))
    assert curve.temp_cell is None


def test_a_cyrillic_header(read):
    text = "Измерение солнечного элемента\nТок (mA);Напряжение (V)\n"
    check(read((text + table(AMPS * 1e3, V, sep=";")).encode("cp1251")), AMPS)


@pytest.mark.parametrize(
    ("unit", "size"),
    [("mA/cm²", 1e3), ("A/cm^2", 1), ("mA cm-2", 1e3), ("mA·cm⁻²", 1e3), ("A/m2", 1e4),
     ("µA/cm2", 1e6), ("mA/mm2", 10)],
)  # fmt: skip
def test_a_density_stays_one_until_the_area_is_known(read, unit, size):
    text = f"Voltage (V),Current density ({unit})\n" + table(V, -AMPS * size)
    check(read(text), AMPS, per_area=True)
    check(read(text, area=4), 4 * AMPS)


def test_pixels_under_a_summary_as_wide_as_the_data(read):
    summary = "Result\tp\tq\nJ_sc [mA/cm2]:\t-30\t-15\nV_oc [V]:\t0.6\t0.6\nFF:\t70\t71\n***\n"
    header = "Voltage\tp\tref\t\n[V]\t[mA/cm2]\t[mA/cm2]\t\n"
    curves = read(summary + header + table(V, -AMPS * 1e3, -AMPS * 500, sep="\t"))
    check(curves, AMPS, AMPS / 2, per_area=True)
    assert [curve.name for curve in curves] == ["sweep p", "sweep ref"]


@pytest.mark.parametrize(("current", "jsc"), [(AMPS, 30.0), (DARK, 0)])
def test_settings_beside_the_data_give_the_units(read, current, jsc):
    values = [jsc, 0.25, "1 May", 23, *[""] * 12]
    keys = ["Jsc (mA/cm²)", "Area (cm²)", "Date", "Cell temperature (set: 20) (°C)", *[""] * 12]
    body = table(V, -current * 1e3, -current * 250, values, keys, sep="\t")
    curves = read("c3_V\tc3_J\tc3_I\tValue\tKey\n" + body)
    check(curves, current / 4)
    assert curves[0].temp_cell == 23


@pytest.mark.parametrize("header", ["V,I\n", ""])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_dark_curve_draws_current(read, header, sign):
    check(read(header + table(V, sign * DARK)), DARK)


def test_a_dark_curve_with_swapped_leads(read):
    voltage = np.linspace(-0.6, 0.6, 25)
    current = -1e-10 * np.expm1(voltage / 0.038)
    check(read("V,I\n" + table(-voltage, current)), current, voltage=voltage)


@pytest.mark.parametrize("marker", ["NaN", "", "9.91E+37", "#N/A", "OVERFLOW", "---", "0.O2"])
@pytest.mark.parametrize("row", [0, 6, 15])
def test_a_failed_reading_is_dropped_and_noted(read, marker, row):
    current = [*AMPS[:row] * 1e3, marker, *AMPS[row + 1 :] * 1e3]
    curves = read("V,I (mA)\n" + table(V, current))
    check(curves, np.delete(AMPS, row), voltage=np.delete(V, row))
    assert f"dropped for want of a number: line {row + 2}" in curves[0].notes


def test_grouped_thousands(read):
    text = "V;I\n0,0;9,1\n500,5;9,0\n1.000;8,9\n1.250,5;7,5\n1.500;0\n"
    check(read(text), [9.1, 9, 8.9, 7.5, 0], voltage=[0, 500.5, 1000, 1250.5, 1500])


@pytest.mark.parametrize(
    ("preamble", "cells", "temperature"),
    [
        ("Cells in series: 36\nModule temperature: 45.5 °C\nAmbient temperature: 20\n", 36, 45.5),
        ("Temperature (K),300\n", None, 26.85),
        ("Temperature = 77 F\n", None, 25),
        ("Temperature coefficient (%/K),-0.4\n", None, None),
        ("Temp A = 0.0\n", None, None),
        ("Temperature: 163\n", None, None),
        ("Temperature,25\nTemperature,60\n", None, None),
    ],
)
def test_what_the_preamble_says_of_the_device(read, preamble, cells, temperature):
    (curve,) = read(preamble + "V,I\n" + PLAIN)
    assert (curve.cells_in_series, curve.temp_cell) == (cells, pytest.approx(temperature))
    (curve,) = read(preamble + "V,I\n" + PLAIN, cells_in_series=2, temp_cell=0)
    assert (curve.cells_in_series, curve.temp_cell) == (2, 0)


def test_each_curve_has_its_own_conditions(read):
    header = "G (W/m2),Air temp (C),Cell temp (C),V,I\n"
    curves = read(header + table(np.repeat([1000, 500], 16), 9, np.repeat([50, 30], 16), *BOTH))
    assert [curve.temp_cell for curve in curves] == [50, 30]
    block = "V,J (A/cm2)\n" + PLAIN
    stacked = f"Area (cm2),2\n{block}Area (cm2),3\n{block}"
    check(read(stacked), 2 * AMPS, 3 * AMPS)
    check(read(stacked, block=2), 3 * AMPS)


def test_a_list_of_areas_counts_only_if_they_agree(read):
    check(read("Area (cm^2): [2, 2]\nV,J (A/cm2)\n" + PLAIN), 2 * AMPS)
    check(read("Area (cm^2): [2, 3]\nV,J (A/cm2)\n" + PLAIN), AMPS, per_area=True)


@pytest.mark.parametrize("seed", range(60))
def test_without_a_header_the_shape_finds_the_voltage(read, seed):
    rng = np.random.default_rng(seed)
    junction = np.linspace(0, 1, 40) ** rng.choice([1, 0.4])
    current = 1 - np.exp((junction - 1) * rng.uniform(12, 25)) - junction * rng.uniform(0, 0.02)
    voltage = junction - current * rng.uniform(0.01, 0.1)
    for columns in (voltage, current), (current, voltage):
        check(read(table(*columns)), current, voltage=voltage)


def test_workbooks(read):
    day = datetime.datetime(2024, 5, 1)
    light = [["Report"], [], [None, "When", "V", "I (mA)"]]
    light += [[None, day, v, i * 1e3] for v, i in zip(V, AMPS, strict=True)]
    pasted = [[line] for line in ("V;I\n" + table(V, DARK, sep=";", decimal=",")).splitlines()]
    book = workbook(About=[["Operator", "A"]], Light=light, Dark=pasted)
    check(read(book), AMPS, DARK)
    assert [curve.name for curve in read(book)] == ["sweep Light", "sweep Dark"]
    check(read(book, sheet="Dark"), DARK)
    check(read(book, sheet=2), AMPS)


def test_notes_say_what_was_chosen(read, tmp_path):
    (curve,) = read("Run 4\nn;U [mV];I\n" + table(N, V * 1e3, -AMPS, sep=";"))
    assert (curve.name, curve.source) == ("sweep", str(tmp_path / "sweep.csv"))
    assert curve.notes == (
        "utf-8 text, split at ';'",
        "block 1 (lines 3-18)",
        "columns by label: voltage 2 'U [mV]', current 3 'I'",
        "voltage in mV (as labelled), current in A (assumed)",
        "sign of current reversed",
    )


def test_each_choice_can_be_overridden(read):
    check(read("V,I\n" + MILLI, voltage_unit="mV", current_unit="mA"), AMPS)
    check(read(PLAIN, current_sign=-1), -AMPS)
    check(read(PLAIN, voltage_sign=-1), AMPS[::-1], voltage=-V[::-1])
    check(read(TWO_CURVES["shared voltage"], current_column="I2"), AMPS / 2)
    check(read(table(AMPS, V, DARK), voltage_column=2, current_column=[3, 1]), DARK, AMPS)
    check(read(TWO_CURVES["stacked"], block=2), AMPS / 2)
    check(read(table(V, AMPS, sep=":"), delimiter=":"), AMPS)
    check(read(("V,I\n" + PLAIN).encode("cp037"), encoding="cp037"), AMPS)
    mixed = TWO_CURVES["long, interleaved"].replace("Pixel", "Lot")
    check(read(mixed, curve_column="Lot"), AMPS, AMPS / 2)
    assert [len(curve) for curve in read(TWO_CURVES["there and back"], split=False)] == [32]
    assert read(THOUSANDS, decimal=".")[0].voltage[-1] == 1.1
    assert read(THOUSANDS, decimal=",")[0].voltage[-1] == pytest.approx(0.0011)


@pytest.mark.parametrize(
    ("header", "wanted"),
    [
        *(("V,I1,I2,V,I3,I4", one) for one in ([2, 3], [5, 6], [5, 2], [6], [6, 2, 3])),
        *(("V,a,b,V,c,d", one) for one in ([2, 3], [5])),
        *(("V,I (A),J (A/cm2),V,I (A),J (A/cm2)", one) for one in ([6, 3], [2, 3], [6])),
        ("V,Monitor,Monitor,V,Monitor,Monitor", [5, 2]),
    ],
    ids=str,
)
def test_a_current_that_is_asked_for_keeps_its_own_voltage(read, header, wanted):
    text = header + "\n" + table(V, AMPS / 2, AMPS / 3, 2 * V, AMPS / 5, AMPS / 6)
    for curve, k in zip(read(text, current_column=wanted), wanted, strict=True):
        check([curve], AMPS / k, voltage=V if k < 4 else 2 * V, per_area=curve.per_area)


@pytest.mark.parametrize("wanted", [np.int64(3), np.array([3, 3]), np.array(["I2", "I2"])], ids=str)
def test_columns_may_be_given_in_numpy_types(read, wanted):
    curves = read(TWO_CURVES["shared voltage"], current_column=wanted)
    check(curves, *[AMPS / 2] * wanted.size)


THOUSANDS = "V (mV)\tI\n0\t9\n500\t9\n900\t8\n1,000\t5\n1,100\t0\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no two columns"),
        ("V,I\n", "no two columns"),
        ("Dear colleague,\nthe lamp failed.\n", "no two columns"),
        ("V,I\n0,1\n1,0\n", "fewer than 3 points"),
        ("V,I\n" + table(0.5, AMPS), "voltage never changes"),
        ("Wavelength (nm),EQE\n" + table(N * 50 + 300, AMPS), "no I-V curve.*Wavelength"),
        ("Time (s),Current (A)\n" + table(N, AMPS), "no I-V curve"),
        ("Voltage (V),Power (W)\n" + table(V, V * AMPS), "no I-V curve"),
        (table(N, N * 2), "no I-V curve"),
        (table(V, AMPS, DARK), "columns 1, 2, 3.*voltage_column="),
        ("V1,V2,I\n" + table(V, 2 * V, AMPS), "all hold voltages.*voltage_column="),
        ("V,I (x10^-3 A)\n" + PLAIN, "not understood.*current_unit="),
        ("V,I (?A)\n" + PLAIN, "not understood.*current_unit="),
        ("V,I\n[V],[a.u.]\n" + PLAIN, "not understood.*current_unit="),
        ("V,J\n" + PLAIN, "unit of 'J'.*current_unit="),
        (table(V, "V", AMPS, ["mA", "mV"] * 8), "column 3 .* mixes units"),
        (THOUSANDS, "'1,000'.*decimal="),
        ("V,I\n" + table(V + 0.001, AMPS, decimal=","), "line 1 names 2 columns"),
        ("V,I\n" + PLAIN.replace("0.3,", "0,3,"), "line 10 has 3 cells"),
        ("V,I\n" + table(V, [*AMPS[:12], *["low"] * 4]), "line 14: 'low'"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "neither text nor"),
        (b"\xd0\xcf\x11\xe0", "save it as"),
        (b"PK\x03\x04 cut short", "xlsx"),
    ],
    ids=lambda value: repr(value)[:25],
)
def test_a_refusal_names_the_file_and_the_cause(read, content, cause):
    with pytest.raises(ValueError, match=f"sweep.csv: .*({cause})"):
        read(content)


@pytest.mark.parametrize(
    "override",
    [{"area": 0}, {"area": np.nan}, {"block": 0}, {"block": 2}, {"sheet": "x"}, {"decimal": ";"},
     {"voltage_unit": "mA"}, {"current_unit": "W"}, {"current_sign": 2}, {"encoding": "x"},
     {"delimiter": ""}, {"current_column": 3}, {"curve_column": "x"}, {"cells_in_series": 0}],
    ids=str,
)  # fmt: skip
def test_a_wrong_override_is_named(read, override):
    with pytest.raises(ValueError, match=next(iter(override))):
        read("V,I\n" + PLAIN, **override)


@pytest.mark.parametrize("limit", ["MAX_BYTES", "MAX_LINES", "MAX_CELLS", "MAX_UNPACKED_BYTES"])
def test_size_limits(read, monkeypatch, limit):
    monkeypatch.setattr(sheets, limit, 10)
    with pytest.raises(ValueError, match="limit of 10 "):
        read(workbook(Data=[[1, 2]]) if "UNPACKED" in limit else PLAIN)


@pytest.mark.parametrize("seed", range(150))
def test_any_mix_of_conventions_gives_the_same_curve(read, seed):
    rng = random.Random(seed)
    voc, isc = rng.choice([0.6, 40, 1400]), 10 ** rng.uniform(-6, 1)
    voltage = np.linspace(rng.uniform(-0.3, 0.1), rng.uniform(0.98, 1.05), rng.randint(20, 60))
    current = isc * (1 - np.exp((voltage - 1) * rng.uniform(10, 25)) - 0.02 * voltage)
    voltage = voltage * voc
    volt, v_scale = rng.choice([("V", 1), ("mV", 1e3)])
    amp, i_scale = rng.choice([("A", 1), ("mA", 1e3), ("µA", 1e6), ("uA", 1e6)])
    columns = [
        (rng.choice(["V", "U", "Voltage", "Spannung", "Tension"]), volt, voltage * v_scale),
        (rng.choice(["I", "Current", "Strom"]), amp, current * i_scale * rng.choice([1, -1])),
        ("Time", "s", np.arange(len(voltage)) * 0.1),
        ("P", "W", voltage * current),
    ][: rng.randint(2, 4)]
    rng.shuffle(columns)
    delimiter, decimal = rng.choice(",;\t| "), rng.choice(".,")
    names, units, values = zip(*columns, strict=True)
    style = rng.choice(["{} ({})", "{} [{}]", "{}_{}", "{}/{}", None])
    header = [[*map(style.format, names, units)]] if style else [names, units]
    rows = [[f"{x:.10e}".replace(".", decimal) for x in row] for row in zip(*values, strict=True)]
    rng.choice([rng.shuffle, list.reverse, len])(rows)
    preamble = rng.choice([[], [["Cell 12"], []], [["Lamp", "Hours"], [1, 250], [2, 90]]])
    writer = csv.writer(file := io.StringIO(), delimiter=delimiter)
    writer.writerows([*preamble, *header, *rows])
    curves = read(file.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])))
    check(curves, current, voltage=voltage)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(300))
def test_a_damaged_file_gives_curves_or_a_message(read, seed):
    rng = random.Random(seed)
    data = bytearray(rng.choice([*ONE_CURVE.values(), *TWO_CURVES.values()]).encode())
    for _ in range(rng.randint(1, 12)):
        start = rng.randrange(len(data) + 1)
        patch = rng.choice([b"", b"\n", b",", b'"', b"\t", b" ", b"#", b"e99", b"nan", b"\xb5"])
        data[start : start + rng.choice([0, 1, 5, 60])] = patch
    try:
        curves = read(bytes(data))
    except ValueError as error:
        assert any(hint in str(error) for hint in ("=", "line", "no curve"))
    else:
        assert all(np.isfinite(curve.current).all() for curve in curves)
