"""What the site adds to a stored notebook. test_packaging.py builds the whole site."""

import json
import re
import runpy
import shutil
import subprocess
import sys
import zipfile

import nbformat
import pytest

from pvlib_lite.folders import FIGURES, NOTEBOOKS, ROOT

BOOK = NOTEBOOKS / "05_pdde.ipynb"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A site of one paper, whose links to the other pages lead nowhere."""
    pages, site = tmp_path_factory.mktemp("pages"), tmp_path_factory.mktemp("site")
    shutil.copytree(FIGURES / "pdde", pages / "figures/pdde")
    shutil.copy(FIGURES / "claims.csv", pages / "figures")
    (pages / "notebooks").mkdir()
    shutil.copy(BOOK, pages / "notebooks")
    (pages / "index.md").write_text("# One paper")
    command = [sys.executable, "-m", "sphinx", "--conf-dir", ROOT / "docs/site", pages, site]
    subprocess.run(command, check=True, capture_output=True)
    return site


@pytest.fixture(scope="module")
def page(site):
    return (site / "notebooks/05_pdde.html").read_text("utf-8")


def offered(page):
    """The files that a page offers for download, by name."""
    links = re.findall(r'href="([^"]*_downloads/[^"]*)"', page.read_text("utf-8"))
    return {link.rpartition("/")[2]: page.parent / link for link in links}


def test_the_notebook_and_every_table_can_be_downloaded(site):
    beside, all_files = offered(site / "notebooks/05_pdde.html"), offered(site / "downloads.html")
    for file in (BOOK, FIGURES / "pdde/table_06.csv"):
        assert beside[file.name].read_bytes() == file.read_bytes()
    assert {file.name for file in FIGURES.glob("pdde/*.csv")} <= all_files.keys()
    gathered = (FIGURES / "claims.csv").read_bytes()
    assert gathered in [file.read_bytes() for file in site.glob("_downloads/*/claims.csv")]
    names = zipfile.ZipFile(all_files["diode-models-rerun.zip"]).namelist()
    assert {"diode-models-rerun/make.py", "diode-models-rerun/data/curves.csv"} <= set(names)
    assert not any("__pycache__" in name or "/.git/" in name for name in names)


def test_without_git_the_project_is_what_is_not_ignored(tmp_path):
    for name in ("make.py", "docs/site/downloads.py", ".venv/x", "output/x", "a/times_here.csv"):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    for name in (".gitignore", "docs/site/downloads.py"):
        shutil.copy(ROOT / name, tmp_path / name)
    found = runpy.run_path(str(tmp_path / "docs/site/downloads.py"))["project_files"]()
    assert found == [".gitignore", "make.py", "docs/site/downloads.py"]


def test_the_search_leads_to_a_table_by_its_number(site, page):
    script = (site / "searchindex.js").read_text("utf-8")
    index = json.loads(script[script.index("(") + 1 : script.rindex(")")])
    [(document, anchor, _)] = index["indexentries"]["table 6"]
    assert index["docnames"][document] == "notebooks/05_pdde" and page.count(f'id="{anchor}"') == 1
    assert re.search(f'<p id="{anchor}">.*<strong>Table 6\\.', page)


def test_the_answer_and_its_picture_follow_the_title(page):
    first_screen = page[page.index("<h1>") : page.index("Download this notebook")]
    assert "Show the code" not in first_screen
    assert re.search(r'<img alt="[^"]+" src="../_images/[^"]+\.png"', first_screen)


def test_each_solution_is_boxed_with_its_exercise(page):
    solutions = sum(cell.source.count("<summary>Solution") for cell in nbformat.read(BOOK, 4).cells)
    boxes = page.split('<div class="exercise">')[1:]
    assert [box.count("<summary>Solution") for box in boxes] == [1] * solutions and solutions
