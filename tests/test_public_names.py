"""Each public name is documented as pvlib's are, its examples run, and editors can see it."""

import ast
import dataclasses
import doctest
import inspect
import re
import shutil
from pathlib import Path

import matplotlib.pyplot as plt
import pytest

import pvlib_lite as pv
from pvlib_lite.checking import Misprint
from pvlib_lite.contests import Ranking
from pvlib_lite.folders import DATA, ROOT
from pvlib_lite.proof import BestKnown, Certificate


def sections(thing):
    """The text under each numpydoc heading."""
    parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(thing) or "", flags=re.M)
    return dict(zip(parts[1::2], parts[2::2], strict=True))


def entries(section):
    """The names that a section describes, each on a line of its own."""
    return re.findall(r"^\**(\w+)(?: :.*)?\n +\S", section, re.M)


@pytest.mark.parametrize("name", pv.__all__)
def test_a_public_name_is_documented_and_its_examples_run(name, tmp_path, monkeypatch):
    thing = getattr(pv, name)
    found, needed = sections(thing), {"Examples"}
    if callable(thing):
        needed |= {"Parameters"} if inspect.isclass(thing) else {"Parameters", "Returns"}
    assert needed <= found.keys()
    if callable(thing):
        described = entries(found["Parameters"] + found.get("Other Parameters", ""))
        arguments = inspect.signature(thing).parameters.values()
        assert {each.name for each in arguments if each.kind != each.VAR_KEYWORD} <= set(described)

    shutil.copytree(DATA / "curves", tmp_path / "data/curves")
    monkeypatch.chdir(tmp_path)
    plt.switch_backend("agg")
    examples = doctest.DocTestParser().get_doctest(inspect.getdoc(thing), {}, name, None, None)
    outcome = doctest.DocTestRunner(verbose=False).run(examples)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("result", [BestKnown, Certificate, Misprint, Ranking])
def test_help_shows_a_results_fields(result):
    fields = [field.name for field in dataclasses.fields(result)]
    assert entries(sections(result)["Attributes"]) == fields


@pytest.mark.parametrize("key", pv.OPTIMIZERS)
def test_an_optimizers_settings_are_documented_with_their_defaults(key):
    method = pv.OPTIMIZERS[key]
    settings = list(inspect.signature(method).parameters.values())[2:]
    lines = [f"{s.name} : {s.annotation.__name__}, default {s.default}" for s in settings]
    assert re.findall(r"^(\S.*)\n +\S", sections(method)["Parameters"], re.M) == lines


def test_editors_see_the_names_that_are_imported_lazily():
    stub = ast.parse(Path(pv.__file__).with_suffix(".pyi").read_text("utf-8"))
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    seen = {alias.asname: node.module for node in imports for alias in node.names}
    assert seen == {name: f"pvlib_lite.{home}" for name, home in pv._HOME.items()}


def test_the_api_page_has_every_public_name():
    page = (ROOT / "docs/site/api.rst").read_text("utf-8")
    assert set(pv.__all__) <= set(re.findall(r"pvlib_lite\.(\w+)", page))
