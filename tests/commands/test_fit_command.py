"""`pvlib-lite fit`, from its flags to its outputs and exit code."""

import argparse
import csv
import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from pvlib_lite.commands import fit as fit_command
from pvlib_lite.engine import parallel
from pvlib_lite.text.layout import SPELT_OUT

RELEASED_TABLE = (
    "file,name,status,points,rmse,v_oc,i_sc,objective,diodes,dark,v_mp,i_mp,p_mp,fill_factor,"
    "photocurrent,saturation_current,resistance_series,resistance_shunt,nNsVth,photocurrent_stderr,"
    "cells_in_series,temp_cell,per_area,warnings,notes,error\nold.csv,old,failed\n"
)
SCRIPT = """
import argparse, sys
from pvlib_lite.commands import fit as fit_command
fit_command.add_arguments(parser := argparse.ArgumentParser())
assert "numpy" not in sys.modules
sys.exit(fit_command.run(parser.parse_args()))
"""


def write_curve(path, header="V,I (A)", photocurrent=2.0, shunt=50.0):
    """An exact curve with I0 = 1e-8 A, Rs = 0.02 Ω and nNsVth = 0.035 V."""
    junction = np.linspace(0.05, 0.68, 30)
    current = photocurrent - 1e-8 * np.expm1(junction / 0.035) - junction / shunt
    path = Path(path)
    path.parent.mkdir(exist_ok=True)
    points = np.c_[junction - 0.02 * current, current]
    np.savetxt(path, points, delimiter=",", header=header, comments="", encoding="utf-8")


@pytest.fixture
def fit(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_curve("cell.csv")

    def command(*flags):
        fit_command.add_arguments(parser := argparse.ArgumentParser())
        code = fit_command.run(parser.parse_args(flags))
        out, err = capsys.readouterr()
        return code, json.loads(out, parse_constant=pytest.fail) if "--json" in flags else out, err

    return command


def test_json_holds_the_parameters(fit):
    code, (row,), _ = fit("cell.csv", "--json", "--cells", "1", "--temp", "25")
    expected = {
        "photocurrent": 2,
        "saturation_current": 1e-8,
        "resistance_series": 0.02,
        "resistance_shunt": 50,
        "n": 0.035 / 0.0256925791,
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-5)
    assert (code, row["status"], row["points"], row["error"]) == (0, "ok", 30, None)
    assert row["rmse"] < 1e-9
    assert (row["i_sc"], row["v_oc"]) == pytest.approx((1.9992, 0.66875), rel=1e-4)


def test_an_infinite_shunt_is_strict_json_and_a_number_in_csv(fit):
    write_curve("open.csv", shunt=-500)
    _, (row,), _ = fit("open.csv", "--json", "--csv", "out.csv")
    assert row["resistance_shunt"] == "Infinity"
    (row,) = csv.DictReader(io.StringIO(Path("out.csv").read_text("utf-8")))
    assert row["resistance_shunt"] == "inf"


def test_flags_reach_the_reader_and_the_fit(fit):
    reader = "--current-unit", "mA/cm2", "--area", "2", "--current-column", "2", "--no-split"
    model = "--objective", "implicit", "--window", "0.2", "inf", "--diodes", "2"
    _, (row,), _ = fit("cell.csv", "--json", *reader, *model)
    assert (row["objective"], row["diodes"], row["points"]) == ("implicit", 2, 21)
    assert row["photocurrent"] == pytest.approx(0.004, rel=1e-4)


def test_the_summary_says_what_was_read(fit):
    code, out, _ = fit("cell.csv")
    assert code == 0
    assert "cell: one diode, 30 points, ok" in out
    assert "current in A (as labelled)" in " ".join(out.split())


def test_a_bad_file_or_curve_stops_nothing(fit):
    Path("few.csv").write_text("V,I\n0,1\n0.5,0.9\n0.6,0\n")
    write_curve("vague.csv", header="V,I (a.u.)")
    Path("empty").mkdir()
    files = "missing.csv", "few.csv", "vague.csv", "empty", "cell.csv"
    code, rows, _ = fit(*files, "--json")
    assert (code, [row["status"] for row in rows]) == (1, ["failed"] * 4 + ["ok"])
    causes = "No such file", "too few points", "set --current-unit", "no data files"
    for row, cause in zip(rows, causes, strict=False):
        assert cause in row["error"]
        assert row["rmse"] is None
    assert fit(*files)[1].endswith("In all: 4 failed, 1 ok\n")


def test_a_folder_gives_the_same_table_twice(fit, monkeypatch):
    monkeypatch.setattr(fit_command, "CHUNK", 2)
    for k, name in enumerate(["a.csv", "b.dat", "c", "sub/a.csv", "sub/b.csv"], 1):
        write_curve(f"lab/{name}", photocurrent=k)
    for name in (".hidden", "photo.JPG", "~$lock.xlsx"):
        Path("lab", name).write_text("no curve")
    tables = []
    for jobs in "12":
        assert fit("lab", "lab/a.csv", "--csv", "lab/out.csv", "--jobs", jobs)[0] == 0
        tables.append(Path("lab/out.csv").read_text("utf-8"))
    assert tables[0] == tables[1]
    found = [float(row["photocurrent"]) for row in csv.DictReader(io.StringIO(tables[0]))]
    assert found == pytest.approx([1, 2, 3, 4, 5])


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--cells 0", "--cells must"),
        ("--temp nan", "--temp must"),
        ("--area -1", "--area must"),
        ("--diodes 3", "cannot determine a third diode"),
        ("--at 1000 25", "need --irradiance"),
        ("--irradiance 800 --diodes 2", "only one diode"),
        ("--irradiance 800 --at 1000 -300", "temperature of --at"),
        ("--jobs 0", "--jobs must"),
        ("--window 1 0", "--window must"),
        ("--voltage-unit A", "--voltage-unit must"),
        ("--fixed Rs 1", "no parameter is called 'Rs'"),
        ("--fixed n_2 2", "needs --diodes 2"),
        ("--fixed n one", "--fixed n needs numbers"),
        ("--fixed n 1 --fixed n 2", "names n twice"),
        ("--bounds n 2 1", "cannot lie between"),
        ("--csv nowhere/out.csv", "cannot write"),
        ("--csv .", "cannot write"),
        ("--plot cell.csv", "cell.csv: File exists"),
    ],
)
def test_a_wrong_flag_is_one_message(fit, flags, cause):
    code, out, err = fit("cell.csv", *flags.split())
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize("output", ["cell.csv", "./link.csv"])
def test_an_input_is_never_overwritten(fit, output):
    os.link("cell.csv", "link.csv")
    before = Path("cell.csv").read_bytes()
    code, _, err = fit(".", "--csv", output)
    assert (code, Path(output).read_bytes()) == (2, before)
    assert "one of the inputs" in err


def test_a_wildcard_after_csv_costs_no_measurement(fit):
    write_curve("lab/a.csv")
    write_curve("lab/b.csv")
    before = Path("lab/a.csv").read_bytes()
    code, out, err = fit("--csv", "lab/a.csv", "lab/b.csv")
    assert (code, out, Path("lab/a.csv").read_bytes()) == (2, "", before)
    assert "was not written by this command" in err


@pytest.mark.parametrize("earlier", ["", RELEASED_TABLE])
def test_an_earlier_table_is_replaced_and_never_fitted(fit, earlier):
    Path("out.csv").write_text(earlier)
    for files in ["cell.csv"], ["cell.csv", "out.csv"]:
        assert fit(*files, "--csv", "out.csv")[0] == 0
        (row,) = csv.DictReader(io.StringIO(Path("out.csv").read_text("utf-8")))
        assert set(RELEASED_TABLE.splitlines()[0].split(",")) < set(row)


def test_a_plot_replaces_only_a_plot(fit):
    Path("plots").mkdir()
    plot, released = Path("plots/0001_cell.png"), Figure(figsize=(6.4, 5.2))
    Figure().savefig(plot)
    before = plot.read_bytes()
    code, out, err = fit("cell.csv", "--plot", "plots")
    assert (code, plot.read_bytes()) == (2, before)
    assert "one diode" in out and "will not be overwritten" in err
    released.savefig(plot, dpi=150)
    assert [fit("cell.csv", "--plot", "plots")[0] for _ in range(2)] == [0, 0]
    assert b"pvlib-lite" in plot.read_bytes()


def test_json_in_a_folder_that_holds_no_curve_fails_nothing(fit):
    Path("settings.json").write_text('{"lamp": "xenon"}')
    Path("results.json").write_text(json.dumps(fit("cell.csv", "--json")[1], indent=2))
    code, rows, err = fit(".", "--json")
    assert (code, [row["name"] for row in rows]) == (0, ["cell"])
    assert "settings.json" in err and "results.json" not in err


def test_what_looks_like_data_and_cannot_be_read_is_a_failure(fit):
    Path("cut.json").write_text('{"V": [0, 0.1, 0.2], "I": [1, 0.9')
    Path("cell.csv").write_text((good := Path("cell.csv").read_text()) + good.replace("A", "a.u."))
    code, rows, _ = fit(".", "--json")
    assert (code, [row["status"] for row in rows]) == (1, ["ok", "failed", "failed"])
    assert "set --current-unit" in rows[1]["error"] and "JSON is damaged" in rows[2]["error"]


def test_a_wildcard_that_the_shell_left_is_expanded(fit):
    for name in "b.csv", "a.csv", "c.txt":
        write_curve(f"lab [1]/{name}")
    code, rows, _ = fit("lab [1]/*.csv", "*.dat", "--json")
    assert (code, [row["name"] for row in rows]) == (1, ["a", "b", "*"])


def test_a_fit_is_carried_to_other_conditions(fit):
    write_curve("open.csv", shunt=-500)
    flags = "open.csv --irradiance 800 --alpha-percent 0.05 --beta-voc -0.002 --csv out.csv"
    code, (row,), _ = fit(*flags.split(), "--json")
    assert (code, row["status"], row["points"]) == (1, "failed", 30) and "--temp" in row["error"]
    code, (row,), _ = fit(*f"{flags} --temp 45 --at 800 45 --at 1000 25 --json".split())
    own, standard = row["predictions"]
    assert (code, own["p_mp"], row["beta_voc"]) == pytest.approx((0, row["p_mp"], -0.002))
    assert standard["i_sc"] == pytest.approx(row["i_sc"] / 0.8 / 1.01, rel=1e-6)
    (line,) = csv.DictReader(io.StringIO(Path("out.csv").read_text("utf-8")))
    assert float(line["p_mp_at_1000_25"]) == standard["p_mp"]
    assert f"{standard['p_mp']:.5g}" in fit(*flags.split(), "--temp", "45")[1]
    assert "is a guess" in fit("cell.csv", "--temp", "45", "--irradiance", "800")[1]


@pytest.mark.filterwarnings("error:Glyph")
def test_names_in_any_script_are_drawn_without_warnings(fit, caplog):
    write_curve("太陽電池 セル.csv")
    assert fit("太陽電池 セル.csv", "--plot", "plots")[::2] == (0, "")
    assert not caplog.records


def test_a_stream_that_lacks_a_character_spells_it_out():
    assert "5 Ω·cm² 電".encode("cp1252", SPELT_OUT).decode("cp1252") == "5 ohm·cm² \\u96fb"


def test_measured_values_need_no_fit(fit):
    Path("few.csv").write_text("V (V),I (A)\n0,1\n0.4,0.95\n0.5,0.9\n0.55,0.6\n0.6,0\n")
    _, (fitted, failed), _ = fit("cell.csv", "few.csv", "--json")
    for name in "v_oc", "i_sc", "p_mp", "fill_factor":
        assert fitted[f"measured_{name}"] == pytest.approx(fitted[name], rel=3e-3)
    assert (failed["status"], failed["measured_v_oc"], failed["measured_i_sc"]) == (
        "failed",
        0.6,
        1,
    )


def test_bounds_fixed_values_and_darkness_are_flags(fit):
    limits = "--bounds n 1.5 2 --fixed resistance_shunt inf --cells 1 --temp 25"
    _, (row,), _ = fit("cell.csv", "--json", *limits.split())
    assert (row["n"], row["resistance_shunt"]) == (1.5, "Infinity")
    assert "needs --cells and --temp" in fit("cell.csv", "--fixed", "n", "1")[1]
    write_curve("dark.csv", photocurrent=0)
    found = [fit("dark.csv", "--json", *flag)[1][0]["dark"] for flag in ([], ["--no-dark"])]
    assert found == [True, False]
    assert fit("cell.csv", "--json", "--dark")[1][0]["photocurrent"] == 0


def test_clipped_points_are_reported_in_the_commands_words(fit):
    lines = Path("cell.csv").read_text().splitlines()
    limit = lines[-1].split(",")[1]
    Path("cell.csv").write_text("\n".join([*lines, f"0.72,{limit}", f"0.74,{limit}"]))
    _, (row,), _ = fit("cell.csv", "--json")
    assert (row["points"], row["clipped_points"], row["status"]) == (29, 3, "warning")
    assert "--keep-clipped" in row["warnings"][0]
    assert fit("cell.csv", "--json", "--keep-clipped")[1][0]["points"] == 32


def test_assumed_units_reach_every_output(fit):
    write_curve("cell.csv", header="V,I")
    _, (row,), _ = fit("cell.csv", "--json", "--csv", "out.csv")
    assert row["assumed"] == ["voltage in V", "current in A"]
    assert row["status"] == "warning" and "set --current-unit" in row["warnings"][0]
    assert "voltage in V; current in A" in Path("out.csv").read_text("utf-8")
    assert "Assumed: voltage in V, current in A" in fit("cell.csv")[1]


def test_a_failed_write_leaves_the_old_table(fit, monkeypatch):
    def full_disk(path, content):
        path.write_text("half")
        raise OSError(errno.ENOSPC, "No space left on device")

    fit("cell.csv", "--csv", "out.csv")
    old = Path("out.csv").read_bytes()
    monkeypatch.setattr(Path, "write_bytes", full_disk)
    code, out, err = fit("cell.csv", "--csv", "out.csv")
    assert (code, Path("out.csv").read_bytes()) == (2, old)
    assert sorted(os.listdir()) == ["cell.csv", "out.csv"]
    assert "out.csv: No space" in err
    assert "one diode" in out


def test_names_stay_text_and_plots_stay_apart(fit):
    lines = Path("cell.csv").read_text().splitlines()[1:]
    names = "../$\\x$\x1b[2J", "..?$\\x$\x1b[2J"
    body = "".join(f"{name},{line}\n" for name in names for line in lines)
    Path("=1+1.csv").write_text("sample,V,I\n" + body)
    code, out, _ = fit("=1+1.csv", "--csv", "out.csv", "--plot", "plots")
    assert code == 0
    assert "\x1b" not in out
    row, _ = csv.DictReader(io.StringIO(Path("out.csv").read_text("utf-8")))
    assert (row["file"], row["name"]) == ("'=1+1.csv", "'=1+1 ../$\\x$\\x1b[2J")
    plots = sorted(Path().rglob("*.png"))
    assert plots == [Path(f"plots/000{n}_1_1_x_x1b_2J.png") for n in (1, 2)]
    assert all(plot.read_bytes().startswith(b"\x89PNG") for plot in plots)


@pytest.mark.parametrize(
    ("error", "code", "message"),
    [(KeyboardInterrupt(), 130, ""), (ConnectionError("no answer"), 2, "no answer")],
)
def test_an_interruption_or_a_lost_scheduler(fit, monkeypatch, error, code, message):
    def fail(*_, scheduler, **__):
        assert scheduler == "cluster"
        raise error

    monkeypatch.setattr(parallel, "map_tasks", fail)
    found, out, err = fit("cell.csv", "--scheduler", "cluster")
    assert (found, out, err.removeprefix("pvlib-lite fit: ").strip()) == (code, "", message)


def test_a_light_import_and_a_closed_pipe(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-c", SCRIPT, str(tmp_path / "missing.csv")]
    root = Path(__file__).parents[2]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, cwd=root)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_a_rough_prediction_and_a_temperature_in_kelvin_are_warned_of_once(fit):
    carry = "cell.csv --json --irradiance 900 --alpha-percent 0.05 --beta-percent -0.35"
    for flags, words in (
        ("--temp 25 --at 150 25 --at 100 25", "weak light"),
        ("--temp 298", "--temp is"),
    ):
        _, (row,), _ = fit(*f"{carry} {flags}".split())
        assert row["status"] != "ok"
        assert sum(words in warning for warning in row["warnings"]) == 1
