"""`pvlib-lite check`, as a user runs it."""

import io
import json
import sys

import pytest

from pvlib_lite.commands.cli import main
from pvlib_lite.folders import DATA

AT, ABOVE, BELOW = "at the optimum", "above the optimum", "below what is possible"
CURVE = DATA / "curves" / "rtc_france.csv"


@pytest.fixture
def run(capsys):
    def run(*arguments):
        code = main(["check", *map(str, arguments)])
        return code, *capsys.readouterr()

    return run


def test_the_first_line_holds_the_answer(run):
    code, out, _ = run("rtc_france", "--rmse", "7.7298e-4", "--objective", "exact")
    assert code == 0
    assert all(words in out.splitlines()[0] for words in (BELOW, "bounds", "last digit"))


def test_a_report_survives_redirection_in_cp1252(monkeypatch):
    monkeypatch.setattr(sys, "stdout", file := io.TextIOWrapper(io.BytesIO(), "cp1252"))
    assert main(["check", "rtc_france", "--rmse", "1e-2"]) == 0
    assert b"Rsh 0 to 100" in file.buffer.getvalue()


def test_json_with_parameters_and_bounds(run):
    values = "photocurrent .7608 saturation_current 0.3230 resistance_series 36.38"
    words = f"{values} resistance_shunt 53.72 n 1.4812".split()
    flags = [x for k in range(0, 10, 2) for x in ("--parameter", *words[k : k + 2])]
    _, out, _ = run("rtc_france", "--rmse", "9.8602e-4", *flags, "--bound", "n", 1, 3, "--json")
    found = json.loads(out)
    assert found["standing"] == {"implicit": AT, "exact": ABOVE}
    assert found["likeliest_units"] == "I0 in µA and Rs in mΩ" and found["rounding_explains"]
    assert found["bounds"]["n"] == [1, 3]


def test_a_file_needs_its_cells_and_temperature(run):
    code, _, error = run(CURVE, "--rmse", "9.8602e-4")
    assert code == 2 and "--cells and --temp" in error
    _, out, _ = run(CURVE, "--rmse", "9.8602e-4", "--cells", 1, "--temp", 33, "--json")
    assert json.loads(out)["standing"]["implicit"] == AT


def test_a_bad_row_stops_nothing(run, tmp_path):
    (tmp_path / "mine.csv").write_bytes(CURVE.read_bytes())
    table = tmp_path / "results.csv"
    table.write_text(
        "method,curve,diodes,objective,rmse,cells_in_series,temp_cell\n"
        "a,rtc_france,1,implicit,9.860e-4\n"
        "b,nowhere,1,,1e-3\n"
        '"c\x1b[2J,rtc_france,1,,1e-3\n'
        "\n"
        "d\x1b[2J,rtc_france,two,,1e-3\n"
        "e,rtc_france,1,,9,8e-4,1,33\n"
        "f,mine.csv,,Implicit,9.850e-4,1,33\n"
    )
    code, out, _ = run("--table", table, "--json")
    rows = json.loads(out)
    assert code == 1 and [row["line"] for row in rows] == [2, 3, 4, 6, 7, 8]
    assert [row["error"] is None for row in rows] == [True, False, False, False, False, True]
    assert (rows[0]["standing"], rows[-1]["standing"]) == ({"implicit": AT}, {"implicit": BELOW})
    assert rows[3]["row"]["diodes"] == "two" and "diodes" in rows[3]["error"]
    _, out, _ = run("--table", table)
    assert "\x1b" not in out
    assert out.endswith(f"In all: 1 {AT}, 1 {BELOW}, 4 not checked\n")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
def test_flags_fill_what_a_spreadsheets_table_leaves_out(run, tmp_path, encoding):
    (table := tmp_path / "t.csv").write_text("Method;RMSE\nµ;7.7301e-4\n", encoding=encoding)
    code, out, _ = run("rtc_france", "--table", table, "--objective", "exact", "--json")
    assert code == 0 and json.loads(out)[0]["standing"] == {"exact": AT}


def test_a_times_sign_survives_a_windows_code_page(run, tmp_path):
    (table := tmp_path / "t.csv").write_text(
        "method,curve,rmse\nPSO,rtc_france,9.86×10-4\n", encoding="cp1252"
    )
    code, out, _ = run("--table", table, "--json")
    assert code == 0 and json.loads(out)[0]["rmse"] == "9.86e-4"


def test_a_nul_byte_spoils_only_its_own_row(run, tmp_path):
    (table := tmp_path / "t.csv").write_bytes(b"rmse\n9.8\x006e-4\n9.86e-4\n")
    code, out, _ = run("rtc_france", "--table", table, "--json")
    assert code == 1 and [bool(row["error"]) for row in json.loads(out)] == [True, False]


def test_overflow_leaves_valid_json(run, tmp_path):
    (table := tmp_path / "t.csv").write_text(
        "rmse,photocurrent,saturation_current,resistance_series,resistance_shunt,n\n1e-3,0,0,0,0,0\n"
    )
    _, out, _ = run("rtc_france", "--table", table, "--json")
    assert json.loads(out, parse_constant=pytest.fail)[0]["rescored"]["implicit"] == "Infinity"


@pytest.mark.parametrize(
    "content", [None, b"", b"a,b\n1,2\n", b"rmse,rmse\n1,2\n", b"PK\x03\xff\0"]
)
def test_what_is_no_table_is_one_clear_error(run, tmp_path, content):
    if content is not None:
        (tmp_path / "t.csv").write_bytes(content)
    code, out, error = run("--table", tmp_path / "t.csv")
    assert (code, out) == (2, "") and "t.csv" in error


def test_a_temperature_in_kelvin_is_doubted_beside_the_json(run):
    code, out, err = run("rtc_france", "--rmse", "1e-2", "--temp-cell", "306.15", "--json")
    assert code == 0 and json.loads(out)
    assert "in kelvin, give 33" in err
