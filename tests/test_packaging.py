"""The lists of dependencies agree, nothing needs POSIX, and the site builds with no broken link."""

import io
import re
import subprocess
import sys
import tomllib
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat
import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import make
import pvlib_lite as pv
from pvlib_lite.commands.cli import main
from pvlib_lite.folders import NOTEBOOKS, ROOT

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
MAKE = [sys.executable, ROOT / "make.py"]
POSIX_ONLY = re.compile(
    r"^\s*(import|from) (fcntl|grp|pty|pwd|resource|termios|tty)\b|preexec_fn"
    r"|os\.(fork|getuid|killpg|mkfifo|setsid|uname)\b|signal\.(alarm|SIG(ALRM|HUP|KILL|PIPE))\b"
    r"|[\"']/(dev|proc|tmp)/|[\"']fork[\"']",
    re.M,
)


def test_every_dependency_is_pinned():
    """.ci/check-pins goes further, but needs a network."""
    declared = {*PROJECT["dependencies"], *sum(PROJECT["optional-dependencies"].values(), [])}
    pinned = re.findall(r"^(\S+)==", (ROOT / "requirements.txt").read_text(), re.M)
    assert {canonicalize_name(Requirement(line).name) for line in declared} <= set(pinned)


def test_every_dependency_has_a_lower_bound_and_admits_its_pin():
    pins = dict(re.findall(r"^(\S+)==(\S+)", (ROOT / "requirements.txt").read_text(), re.M))
    for wanted in map(Requirement, PROJECT["dependencies"]):
        operators = {bound.operator for bound in wanted.specifier}
        assert ">=" in operators and operators <= {">=", "!="}, wanted  # a cap would downgrade
        assert pins[wanted.name] in wanted.specifier


def test_each_task_installs_what_it_needs_and_only_once(tmp_path, monkeypatch):
    installed = []

    def call(*command):
        if "venv" in command:
            make.PYTHON.touch()
        if "pip" in command:
            installed.append(command[-1])

    for name, value in {"VENV": tmp_path, "PYTHON": tmp_path / "python", "call": call}.items():
        monkeypatch.setattr(make, name, value)
    for task in (make.run, make.run, make.test, make.lint, make.lab, make.install, make.lab):
        task()
    make.run("--scheduler", "tcp://127.0.0.1:1")
    assert installed == [".", ".[cluster,site,test]", ".[lab]", ".[cluster,site,test,lab,parquet]"]


def test_lab_opens_on_a_notebook_with_the_manual_in_reach(monkeypatch):
    given = []
    monkeypatch.setattr(make, "python", lambda *arguments, needs: given.extend(arguments))
    make.lab()
    options = dict(word.split("=", 1) for word in given if "=" in word)
    root = Path(options["--ServerApp.root_dir"])
    assert (root / options["--LabApp.default_url"].removeprefix("/lab/tree/")).is_file()
    assert (root / "docs").is_dir() and (root / "pvlib_lite").is_dir()


def test_conda_and_binder_get_the_pinned_versions():
    *conda, pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    # Binder reads the version only in this form, and otherwise starts from another Python.
    assert f"python={PROJECT['requires-python'].removeprefix('>=')}" in conda
    constraints, project = pip["pip"]
    extras = Requirement(project.replace("-e .", PROJECT["name"])).extras
    assert constraints == "-c requirements.txt" and extras <= set(PROJECT["optional-dependencies"])


def test_the_code_uses_nothing_that_windows_lacks():
    files = [*ROOT.glob("*.py"), *ROOT.glob("pvlib_lite/**/*.py"), *ROOT.glob("pv_papers/**/*.py")]
    optional = re.compile(r"suppress\(ImportError.*\n.*")
    found = {f.name: POSIX_ONLY.search(optional.sub("", f.read_text("utf-8"))) for f in files}
    assert {name: match[0] for name, match in found.items() if match} == {}


def test_output_that_windows_redirects_spells_out_what_it_cannot_hold(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "cp1252", write_through=True))
    with pytest.raises(SystemExit):
        main(["--version"])
    print("5 Ω")
    assert b"5 ohm" in sys.stdout.buffer.getvalue()


def test_no_result_passes_through_the_blas():
    """Its sums run in an order that depends on the processor."""
    blas = re.compile(r"\w @ \w|\blinalg\b|\.(corr|corrcoef|cov|dot|einsum|matmul|polyfit)\(")
    files = [*ROOT.glob("pvlib_lite/**/*.py"), *ROOT.glob("pv_papers/**/*.py")]
    code = {file.relative_to(ROOT).as_posix(): file.read_text("utf-8") for file in files}
    for book in NOTEBOOKS.glob("*.ipynb"):
        cells = nbformat.read(book, as_version=4).cells
        code[book.name] = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    del code["pvlib_lite/reading/sweeps.py"]  # it takes only the sign of a dot product
    del code["pvlib_lite/report/diagrams.py"]  # it only draws
    del code["pvlib_lite/optimizers/projection.py"]  # like SciPy's, its runs are shown as stored
    backend = "pvlib_lite/engine/tuned/backend.py"  # it stops numba from looking for the BLAS
    code[backend] = re.sub(r"from numba\.np import linalg|linalg\.ensure_blas", "", code[backend])
    assert [name for name, text in code.items() if blas.search(text)] == []


def test_the_site_never_replaces_a_folder_of_the_users(tmp_path):
    (tmp_path / "mine.txt").touch()
    done = subprocess.run([*MAKE, "site", tmp_path], capture_output=True, text=True)
    assert done.returncode and "no earlier site" in done.stderr and (tmp_path / "mine.txt").exists()


def test_versions_agree():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert pv.__version__ == PROJECT["version"] == citation["version"]
    assert PROJECT["license"] == citation["license"]


def test_site_builds_whole_and_needs_no_network(tmp_path):
    site = tmp_path / "site"
    subprocess.run([*MAKE, "site", site], check=True)
    assert list(tmp_path.iterdir()) == [site]  # no scratch folder beside it
    pages = {
        page: page.read_text("utf-8")
        for page in site.rglob("*.html")
        if "_static" not in page.parts
    }
    assert {site / "notebooks" / f"{book.stem}.html" for book in NOTEBOOKS.glob("*.ipynb")} <= set(
        pages
    )
    for page, html in pages.items():
        assert not re.search(r'<(script|link|img)[^>]* (src|href)="https?:', html), page
        for link in map(urlsplit, re.findall(r'(?:href|src)="([^"]+)"', html)):
            target = (page.parent / unquote(link.path)).resolve() if link.path else page
            if not link.scheme:
                assert target.exists(), (page, link)
                assert not link.fragment or f'id="{unquote(link.fragment)}"' in pages[target], (
                    page,
                    link,
                )
