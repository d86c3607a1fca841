"""What users stored with a release opens whole: its output folders, and its commands' files."""

import io
import json
import shutil
import subprocess
import zipfile
from pathlib import Path

import pandas as pd
import pytest

import sweep
from pvlib_lite.commands.batch import download, plan, publish
from pvlib_lite.commands.batch.gather import holds_claims, read_claims
from pvlib_lite.commands.cli import main
from pvlib_lite.folders import DATA, FIGURES, NOTEBOOKS, ROOT
from pvlib_lite.report import claims, readings, times

RELEASES = ["4af8af3", "87d25be", "5e196d9"]  # which wrote the formats of versions 1, 2 and 3
PRINTED = Path(__file__).parent / "5e196d9" / "commands"
COMMANDS = {
    "fit": "data/curves/stm6_40_36.csv --cells 36 --temp 51 --csv fit.csv",
    "check": "rtc_france --rmse 9.8602e-4 --objective implicit",
    "datasheet": "--v-mp 37 --i-mp 8.38 --v-oc 45.9 --i-sc 8.96 --alpha-percent 0.0623 "
    "--beta-percent -0.306 --cells 72 --at 600 45",
}


@pytest.fixture(params=RELEASES)
def old(request, tmp_path):
    """The output folder of a release's default run, as that commit stores it."""
    command = ["git", "archive", "--format=zip", "-0", request.param, "figures", "notebooks"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        pytest.skip("this copy of the project lacks its history")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(tmp_path / "old")
    return tmp_path / "old"


def test_an_output_folder_takes_a_new_run_and_keeps_the_other_papers(old, tmp_path):
    staged = tmp_path / "staged"
    shutil.copytree(FIGURES / "pdde", staged / "figures/pdde")
    shutil.copytree(NOTEBOOKS, staged / "notebooks", ignore=shutil.ignore_patterns("0[!5]*", ".*"))
    others = [path for path in old.glob("*/**/*.*") if "pdde" not in str(path.relative_to(old))]
    files = {path: path.read_bytes() for path in others if path.parent.name != "figures"}
    gathered = [path for path in others if path.parent.name == "figures" and path.suffix == ".csv"]
    tables = {path: read_claims(path).query("paper != 'pdde'") for path in gathered}

    publish.check_room(plan.chosen_notebooks([]), old)
    publish.publish(staged, old)
    assert {path.name for path in old.glob("figures/pdde/*")} == {
        path.name for path in staged.glob("figures/pdde/*")
    }
    assert all(path.read_bytes() == content for path, content in files.items())
    for path, before in tables.items():
        after = read_claims(path).query("paper != 'pdde'")
        assert after[before.columns].to_numpy().tolist() == before.to_numpy().tolist(), path.name


def test_sweeps_times_and_searches_are_read_whole(old, monkeypatch):
    figures = old / "figures"
    for module in (claims, readings):
        monkeypatch.setattr(module, "FIGURES", figures)
    seeds = read_claims(figures / "seeds.csv")
    assert holds_claims(figures / "seeds.csv")
    for paper, rows in seeds.groupby("paper"):
        marks = claims.flips("seeds.csv", paper, ["location", "claim"])
        assert list(marks.values()) == rows.flips.tolist()
    for path in figures.glob("*/times.csv"):
        assert list(times.read_times(path).values()) == pd.read_csv(path).seconds.tolist()
    for path in figures.glob("*/grid.csv"):
        assert len(readings.stored_grid(path.parent.name).kept) == pd.read_csv(path).kept.sum()
    for path in figures.glob("*/answers.csv"):
        paper = path.parent.name
        answers = sweep._answers_of([paper], figures)
        assert set(read_claims(path).lead) <= set(answers.verdict)
        steadiness = read_claims(figures / "steadiness.csv").query("paper == @paper")
        assert set(steadiness.question) == set(answers.question)
        assert len(claims.flips("steadiness.csv", paper, "question")) == len(steadiness)


def assert_within(old, new, where=""):
    """Every key is still there, with the same number. Words may be mended."""
    if isinstance(old, dict):
        assert old.keys() <= new.keys(), where
        for key in old:
            assert_within(old[key], new[key], f"{where}/{key}")
    elif isinstance(old, list):
        for before, now in zip(old, new, strict=True):
            assert_within(before, now, where)
    elif isinstance(old, str):
        assert isinstance(new, str), where
    elif isinstance(old, float):
        assert new == pytest.approx(old, rel=1e-5, nan_ok=True), where
    else:
        assert new == old, where


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_still_writes_all_that_it_did(command, tmp_path, monkeypatch, capsys):
    shutil.copytree(DATA / "curves", tmp_path / "data/curves")
    monkeypatch.chdir(tmp_path)
    shutil.copy(PRINTED / "fit.csv", "fit.csv")  # which `fit` must know for its own
    assert main([command, *COMMANDS[command].split(), "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert_within(json.loads((PRINTED / f"{command}.json").read_bytes()), printed)
    if command == "fit":
        before, now = (pd.read_csv(folder / "fit.csv") for folder in (PRINTED, tmp_path))
        assert_within(before.to_dict("records"), now.to_dict("records"))


def test_downloaded_originals_are_found_again(tmp_path, monkeypatch):
    stored = tmp_path / "pvlib-lite" / "originals-954ec2042d14"
    stored.mkdir(parents=True)
    monkeypatch.setattr(download, "user_cache_path", lambda name: tmp_path / name)
    monkeypatch.setattr(download, "_fetch", lambda url: pytest.fail("it downloaded them again"))
    assert download.download_originals() == stored
