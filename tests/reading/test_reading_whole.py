"""No curve and no name is lost, and what is not read is owned up to."""

# ruff: noqa: F811
import base64
import csv
import io
import json
import random
from pathlib import Path

import numpy as np
import pytest
from test_reading import AMPS, DARK, PLAIN, N, V, check, read, table, workbook  # noqa: F401

from pvlib_lite import read_curves

SAMPLES = Path(__file__).parent / "samples"
NAMES = [
    *("# 3", "#4", "#", "% Ag", "%", "// old", "!new", "# Columns: a"),  # like remarks
    *("TotalEnergies", "Total", "Sum", "Mean", "Mean Well", "Average 2", "Summe"),  # like totals
    *("1", "2", "3", "007", "2.5", "1e3", "-4", "2024-05-01", "12:30", "1,5"),  # like numbers
    *("V", "I", "A", "mA", "V2", "J1", "20 mA", "0.5 V", "I=3", "Voltage", "Sample"),  # like labels
    *("Voc", "FF", "Isc 5", "Temp 50", "Area 2 cm2", "Ns 3", "Reference", "Max"),  # like results
    *("NA", "NaN", "None", "-", "***", "overflow"),  # like missing readings
    *("A1", "B", "b;c", "a|b", '6" wafer', "[x]", "=A1", "x:", "Größe", "电池", "a 1 2 b"),
]


def text_of(rows, delimiter=","):
    csv.writer(file := io.StringIO(), delimiter=delimiter).writerows(rows)
    return file.getvalue()


def saved(rows, rng):
    """The rows as text with any delimiter, or now and then as a workbook."""
    if rng.random() < 0.05:
        return workbook(Data=[[f" {c}" if isinstance(c, str) else c for c in row] for row in rows])
    return text_of(rows, rng.choice(",;\t|"))


def currents(count, rng):
    """Curves of which none is the mean or the sum of others."""
    return [(AMPS * rng.uniform(0.6, 1.4) + DARK * (n + 1) ** 2).round(8) for n in range(count)]


def names_of(curves):
    return [curve.name.removeprefix("sweep ") for curve in curves]


def any_names(rng):
    made_up = "".join(rng.choices("#%!/-+.:=\"'()[]019eVIAm ", k=rng.randint(1, 5))).strip()
    names = list(dict.fromkeys([*rng.sample(NAMES, rng.randint(2, 5)), made_up or "x"]))
    rng.shuffle(names)
    return names


@pytest.mark.parametrize("seed", [*range(150), 1021, 2180])
def test_samples_may_have_any_names(read, seed):
    rng = random.Random(seed)
    names = any_names(rng)
    amps = currents(len(names), rng)
    order = rng.choice(["one after another", "one after another", "named once", "in turn"])
    points = [(n, k) for n in range(len(names)) for k in N]
    if order == "in turn":
        points.sort(key=lambda point: point[1])
    rows = [[rng.choice(["Sample", "Device", "ID"]), "V (V)", "I (A)"]]
    for n, k in points:
        rows.append(["" if k and order == "named once" else names[n], V[k], amps[n][k]])
    columns = rng.choice([(0, 1, 2), (0, 1, 2), (0, 2, 1), (1, 2, 0), (1, 0, 2)])
    curves = read(saved([[row[k] for k in columns] for row in rows], rng))
    assert names_of(curves) == names
    check(curves, *amps)
    assert not any(curve.warnings for curve in curves)
    if order != "named once":  # where "Temp 50" may as well be a setting beside the points
        assert not any(curve.temp_cell or curve.cells_in_series for curve in curves)


def test_the_samples_keep_their_names():
    for file, names in {
        "sample_named_like_a_comment.csv": ["A1", "# 3", "B2"],
        "sample_named_like_a_total.csv": ["A1", "TotalEnergies", "B2"],
        "names_and_light_above_each_curve.csv": ["A1 lit", "A1 dark", "B2 lit"],
    }.items():
        assert [c.name.split(" ", 1)[1] for c in read_curves(SAMPLES / file)] == names


@pytest.mark.parametrize(
    "name", ["TotalEnergies", "Total", "Mean", "Reference", "I1", "V2", "Max", "# 3"]
)
@pytest.mark.parametrize("turned", [False, True])
def test_a_column_or_a_row_of_currents_may_have_any_name(read, name, turned):
    names, amps = ["A1", name, "B2"], [AMPS, AMPS * 0.8, AMPS * 0.9]
    rows = [["Voltage", *names], *zip(V, *amps, strict=True)]
    check(curves := read(text_of(zip(*rows, strict=True) if turned else rows)), *amps)
    assert names_of(curves) == names


def long_table(*samples):
    return "Sample,V,I\n" + "".join(table(name, V, AMPS * size) for name, size in samples)


@pytest.mark.parametrize(("name", "size"), [("Mean", 0.75), ("Total", 1.5)])
def test_rows_that_are_worked_out_from_the_others_are_a_warning(read, name, size):
    check(curves := read(long_table(("a", 1), ("b", 0.5), (name, size))), AMPS, AMPS / 2)
    assert f"other curves: {name!r}" in curves[0].warnings[0]


@pytest.mark.parametrize("name", ["Total", "Mean Well"])
def test_a_sample_that_lies_midway_is_no_mean(read, name):
    assert names_of(read(long_table(("a", 1), (name, 0.75), ("b", 0.5)))) == ["a", name, "b"]


def test_a_row_that_sums_up_each_sample_is_no_curve(read):
    text = "Sample,V,I\n" + "".join(table(n, V, AMPS) + "Mean,0.275,0.02\n" for n in "abcdef")
    assert names_of(read(text)) == [*"abcdef"]


def test_samples_keep_their_names_under_a_header_each(read):
    names = ["A1", "# 3", "Total"]
    assert names_of(read("".join(long_table((name, 1)) for name in names))) == names


@pytest.mark.parametrize("name", ["# 3", "Voc"])
def test_a_name_may_stand_once_at_the_steep_end_of_a_sweep(read, name):
    voltage, current = V[::-3], AMPS[::-3]
    text = "".join(table([one, *[""] * 5], voltage, current) for one in (name, "b"))
    curves = read("Sample,V,I\n" + text)
    assert names_of(curves) == [name, "b"] and [len(curve) for curve in curves] == [6, 6]


def test_points_that_are_struck_out_stay_out(read):
    marks = ["# a" if n < 5 else "a" for n in N]
    check(read("Sample,V,I\n" + table(marks, V, AMPS)), AMPS[5:], voltage=V[5:])


def test_a_remark_with_numbers_over_each_block_is_no_sample(read):
    blocks = (f"# Lamp,{n},{25 + n}\n" + table(N, V, AMPS) for n in range(6))
    check(read("n,V,I\n" + "".join(blocks)), *[AMPS] * 6)


GOOD = "V (V),I (A)\n" + PLAIN


def marked(mark, text=PLAIN):
    return "".join(mark + line for line in text.splitlines(keepends=True))


UNREAD = {
    "commented out": (GOOD + marked("# "), "lines 18-33"),
    "commented out, first": (marked("% ", GOOD) + GOOD, "lines 2-17"),
    "commented out, no space": (
        "V,I,P\n" + table(V, AMPS, 1) + marked("#", table(V, AMPS, 1)),
        "18",
    ),
    "commented out, in spaces": ((GOOD + marked("# ")).replace(",", " "), "lines 18-33"),
    "another delimiter": (GOOD + "\n" + table(V[4:], AMPS[4:], sep=";", decimal=","), "19-30"),
    "no labels": (GOOD + "again\n" + table("x", "y", AMPS, V), "lines 19-34"),
    "a dark curve": (GOOD + marked("// ", table(V, DARK)), "lines 18-33"),
    "in rows": (GOOD + "\n" + text_of([["V", *V[6:]], ["I", *AMPS[6:]]]), "lines 19-20"),
    "in lists": (f"V = {V[6:].tolist()}\nI = {AMPS[6:].tolist()}\n" + GOOD, "lines 1-2"),
    "a column": ("V,I,Reference\n" + table(V, AMPS, AMPS * 0.8), "columns 3 'Reference'"),
}


@pytest.mark.parametrize("case", UNREAD)
def test_what_looks_like_a_curve_and_is_not_read_is_a_warning(read, case):
    text, place = UNREAD[case]
    check(curves := read(text), AMPS)
    (warning,) = curves[0].warnings
    assert "looks like a curve but was not read" in warning and place in warning


def test_a_sheet_that_is_not_read_is_a_warning(read):
    points = list(zip(V, AMPS, strict=True))
    book = workbook(First=[["V", "I"], *points], Second=points)
    assert "Second lines 1-16" in read(book)[0].warnings[0]
    assert not read(book, sheet="First")[0].warnings


SCATTER = np.random.default_rng(0).normal(1, 0.02, (3, 16))


@pytest.mark.parametrize(
    "other",
    [
        "Wavelength (nm),EQE,Lamp\n" + table(300 + 50 * N, AMPS * 30, 1),
        "Time (s),Power (mW),Lamp\n" + table(N, AMPS * 500, 1),
        "Isc,Voc,FF\n" + table(*SCATTER),
        marked("# ", table(N, *SCATTER)),
        marked("# ", table(N, 2 * N)),
        marked("# ", table(N, [1] * 15 + [0])),
    ],
    ids=["spectrum", "tracking", "results", "scatter", "a line", "a switch"],
)
def test_other_numbers_are_no_warning(read, other):
    for text in GOOD + "\n" + other, other + "\n" + GOOD:
        check(curves := read(text), AMPS)
        assert not curves[0].warnings


def test_no_sample_is_said_to_hold_more_curves():
    for file in set(SAMPLES.glob("[a-z]*")) - {SAMPLES / "expected.csv"}:
        assert "not read" not in " ".join(read_curves(file)[0].warnings), file.name


RESULTS = [("Jsc (mA/cm2)", 30), ("Voc (V)", 0.62), ("FF (%)", 71), ("Eff (%)", 13.2)]
RESULTS += [("Rs", 2.1), ("Rsh", 900), ("Vmpp", 0.51), ("Pmax", 0.014), ("Lamp", 1000)]
SUMMARIES = {
    "one value": lambda key, value: [key, value],
    "two values": lambda key, value: [key, value, value * 1.01],
    "three values": lambda key, value: [key, value, value * 1.01, value * 0.99],
    "after a gap": lambda key, value: [key, "", value, value * 1.01],
    "with its unit": lambda key, value: [key, value, "V", key, value, "mA"],
    "in one cell": lambda key, value: [f"{key}: {value}"],
    "as a remark": lambda key, value: [f"# {key}", value, value],
    "in words": lambda key, value: [key, "not found"],
}


@pytest.mark.parametrize("form", SUMMARIES)
@pytest.mark.parametrize("seed", range(15))
def test_a_summary_hides_no_header(read, form, seed):
    rng = random.Random(seed)
    results = (RESULTS[:2] + rng.sample(RESULTS[2:], rng.randint(0, 7))) * rng.randint(1, 4)
    columns = [("I (mA)", AMPS * 1e3), ("U (mV)", V * 1e3), ("P (mW)", V * AMPS * 1e3)]
    columns = columns[: rng.randint(2, 3)]
    rng.shuffle(columns)
    lead = rng.choice([[], [("", N)], [("", [""] * 16)], [("Sample", ["a"] * 16)]])
    header, values = zip(*lead, *columns, strict=True)
    summary = [SUMMARIES[form](*result) for result in results] + [[]] * rng.randint(0, 1)
    content = saved([header, *summary, *zip(*values, strict=True)], rng)
    check(read(content), AMPS)
    check(read(content, voltage_column="U", current_column="I"), AMPS)


@pytest.mark.parametrize("gap", ["", "\n"])
@pytest.mark.parametrize("results", ["Isc,Voc\n30,0.62\n", "Isc,Voc,FF\n30,0.62,71\n"])
def test_a_table_of_results_hides_no_header(read, results, gap):
    check(read("V,I (mA)\n" + results + gap + table(V, AMPS * 1e3)), AMPS)


@pytest.mark.parametrize(
    "text",
    [
        ",V,I\nAlpha,17,18\nBeta,5,6\nGamma,70,71\n" + table("", V, AMPS),
        ",,V,I\n,Voc,0.62,0.6\n,FF,70,71\n" + table("", "", V, AMPS),
        ",V,I\n# Voc,0.62,0.6\n" + table("", V, AMPS),
        "Time,V,I\nVoc,0.62,0.6\nFF,70,71\n" + table([f"12:00:{n:02}" for n in N], V, AMPS),
        "n,I,P,V\nVoltage (V),0.5,0.51\nFF,70\n" + table(N, AMPS, V * AMPS, V),
        "Note,V,I\n" + table(["Isc", *[""] * 11, "MPP", "", "Voc", ""], V, AMPS),
    ],
    ids=["unknown keys", "indented", "a remark", "timed", "a key like a label", "marked points"],
)
def test_a_summary_ends_where_the_points_begin(read, text):
    check(read(text), AMPS)


def test_units_stay_with_a_header_far_above_its_points(read):
    summary = text_of(RESULTS * 3)
    check(read(f"Current,Voltage\nmA,mV\n{summary}" + table(AMPS * 1e3, V * 1e3)), AMPS)
    block = f"V,I (mA)\n{summary}" + table(V, AMPS * 1e3)
    check(read(block * 2), AMPS, AMPS)


def test_units_far_above_other_numbers_do_not_make_them_a_curve(read):
    preamble = "[nm],[mA/cm2],[V]\n" + "note,none\n" * 9
    with pytest.raises(ValueError, match="voltage_column="):
        read(preamble + table(N / 10 + 0.3, AMPS * 1e3, V))


TITLES = {
    "plain": lambda name: [name],
    "over the second column": lambda name: ["", name],
    "over each column": lambda name: [name, name],
    "keyed": lambda name: ["Sample", name],
    "keyed with a colon": lambda name: ["Device:", name],
    "in one cell": lambda name: [f"Sample: {name}"],
}


@pytest.mark.parametrize("form", TITLES)
@pytest.mark.parametrize("seed", range(15))
def test_names_above_curves_side_by_side(read, form, seed):
    rng = random.Random(seed)
    names = rng.sample(["A1", "B 2", "101", "102", "# 3", "TotalEnergies", "Ref", "2.5"], 3)
    amps = currents(3, rng)
    before, after = rng.choice([[], ["t (s)"]]), rng.choice([[], ["P (W)"], [""], ["P (W)", ""]])
    labels = [*before, "V (V)", "I (A)", *after]
    parts = []
    for n, (name, current) in enumerate(zip(names, amps, strict=True)):
        above = [TITLES[form](name), ["Irradiance", 1000 - n], ["Light", ["on", "off"][n % 2]]]
        above = [(row + [""] * 5)[: len(labels)] for row in above[: 1 + seed % 3]]
        values = {"t (s)": N, "V (V)": V, "I (A)": current, "P (W)": V * current, "": [""] * 16}
        parts.append([*above, labels, *zip(*map(values.get, labels), strict=True)])
    rows = [[cell for part in row for cell in part] for row in zip(*parts, strict=True)]
    check(curves := read(saved([["Run 7"]] * (seed % 2) + rows, rng)), *amps)
    assert names_of(curves) == names


TWO = table(V, AMPS, V, AMPS / 2)
FOUR = table(V, AMPS, AMPS / 2, V, AMPS / 3, AMPS / 4)


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("a,,b,\nV1,I1,V2,I2\n" + TWO, ["a", "b"]),
        ("Sample,a,,b\nV,I,V,I\n" + TWO, ["a", "b"]),
        ("# a,,b,\n# V,I,V,I\n" + TWO, ["a", "b"]),
        (("a b\nV I V I\n" + TWO).replace(",", "   "), ["a", "b"]),
        ("Voltage,Current,Voltage,Current\nV,A,V,A\n,a,,b\n" + TWO, ["a", "b"]),
        ("a,,b,\n2024-05-01,,2024-05-02,\nV,I,V,I\n" + TWO, ["a", "b"]),
        ("a,,a,\nV,I,V,I\n" + TWO, ["I #1", "I #2"]),
        ("SC1,,Total,\nV,I,V,I\n" + TWO, ["SC1", "Total"]),
        (f"a,,b,\nV,I,V,I\n{TWO}c,,d,\nV,I,V,I\n{TWO}", [*"abcd"]),
        (",a,,b,\nV,P,I,P,I\n" + table(V, V * AMPS, AMPS, V * AMPS / 2, AMPS / 2), ["a", "b"]),
        ("V,a,b\nV,A,A\n" + table(V, AMPS, AMPS / 2), ["a", "b"]),
        ("Sample,a,Sample,a\nG,1000,G,500\nV,I,V,I\n" + TWO, ["a G 1000", "a G 500"]),
        (",a,b\nV,I,I\n" + table(V, AMPS, AMPS / 2), ["a", "b"]),
        ("Sample,a\nV,I1,I2\n" + table(V, AMPS, AMPS / 2), ["I1", "I2"]),
        ("a,,,b,,\nV,Ifwd,Irev,V,Ifwd,Irev\n" + FOUR, ["a Ifwd", "a Irev", "b Ifwd", "b Irev"]),
    ],
    ids=lambda value: repr(value)[:25],
)
def test_names_take_as_many_rows_as_tell_the_curves_apart(read, text, names):
    assert names_of(read(text)) == names


def spaced(*values):
    return " ".join(map(str, np.concatenate(values)))


SETTINGS = "[Module]\nCells = 72\nTop = 10\nBottom = 0\nMode = flash\n"


@pytest.mark.parametrize(
    ("size", "numbers"),
    [("2 16", spaced(V, AMPS)), ("16 2", spaced(*np.c_[V, AMPS])), ("2 16", spaced(AMPS, V))],
    ids=["rows", "columns", "current first"],
)
def test_a_quoted_matrix_is_read_with_a_warning(read, size, numbers):
    check(curves := read(f'{SETTINGS}Sweep = "<size(s)={size}> {numbers} "\n'), AMPS)
    assert "raw signals" in curves[0].warnings[0]


def test_quoted_lists_in_json(read):
    check(read(json.dumps({"lamp": 1, "V": spaced(V), "I": spaced(AMPS)})), AMPS)


@pytest.mark.parametrize(
    "points",
    [
        f'Sweep = "{spaced(V, AMPS)}"',
        f'Sweep = "<size(s)=2 17> {spaced(V, AMPS)}"',
        f'Sweep = "<size(s)=2 2 8> {spaced(V, AMPS)}"',
        f"Sweep = volts {spaced(V)} amps {spaced(AMPS)}",
        "Sweep = " + base64.b64encode(np.r_[V, AMPS].tobytes()).decode(),
        "\n".join(f"V{n} = {V[n]}\nI{n} = {AMPS[n]}" for n in N),
        "\n".join(f'Point {n} = "{V[n]}/{AMPS[n]}"' for n in N),
    ],
    ids=["flat", "wrong size", "a cube", "words", "packed", "numbered keys", "numbered pairs"],
)
def test_a_file_with_points_is_not_said_to_hold_only_settings(read, points):
    with pytest.raises(ValueError, match="line 6 .*may .*points, in a layout that is not read"):
        read(SETTINGS + points + "\n")
