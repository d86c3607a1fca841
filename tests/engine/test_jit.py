"""The cache of compiled code survives damage and a full disk, and never serves stale code."""

import importlib
import os
import subprocess
import sys
import tempfile
import weakref
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from types import SimpleNamespace

import numba
import numpy as np
import pytest
from filelock import FileLock

from pvlib_lite.engine import cache, jit, watching
from pvlib_lite.engine.tuned import stored

SOURCE = "from pvlib_lite.engine.jit import compiled\n@compiled\ndef double(x):\n    return 2 * x\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    """A function of ours as a new process would find it: not compiled, with a cache on disk."""
    (tmp_path / "pvlib_lite").mkdir()
    (tmp_path / "cache").mkdir()
    (tmp_path / "pvlib_lite/toy.py").write_text(SOURCE)
    monkeypatch.setattr(cache, "PACKAGE", tmp_path / "pvlib_lite")
    monkeypatch.setattr(cache, "folder", lambda: str(tmp_path / "cache"))
    monkeypatch.syspath_prepend(tmp_path / "pvlib_lite")

    def afresh():
        sys.modules.pop("toy", None)
        return importlib.import_module("toy").double

    return afresh


def answer_and_hits(function):
    return function(21), int(not function.versions["tuned"].body.signatures)


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:2000] + bytes([content[2000] ^ 1]) + content[2001:],
    ],
    ids=["emptied", "cut short", "one bit flipped"],
)
def test_a_damaged_file_is_compiled_afresh_and_mended(load, tmp_path, damage):
    load()(21)
    (file,) = tmp_path.glob("cache/*/*")
    file.write_bytes(damage(file.read_bytes()))
    assert [answer_and_hits(load()) for _ in range(2)] == [(42, 0), (42, 1)]


def test_a_full_disk_only_means_compiling(load, tmp_path, monkeypatch):
    def fill_up(path, content):
        path.touch()
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_up)
    assert [answer_and_hits(load()) for _ in range(2)] == [(42, 0), (42, 0)]
    assert not list(tmp_path.glob("cache/*/*"))


def test_what_another_process_is_compiling_is_awaited_but_not_for_ever(load, tmp_path, monkeypatch):
    load()(21)
    (file,) = tmp_path.glob("cache/*/*")
    aside = file.rename(tmp_path / "aside")
    with ThreadPoolExecutor() as pool:
        with FileLock(file.with_suffix(".lock")):
            waiting = pool.submit(answer_and_hits, load())
            assert not wait([waiting], timeout=1).done
            aside.rename(file)
        assert waiting.result() == (42, 1)
    file.unlink()
    monkeypatch.setattr(stored, "PATIENCE", 0.1)
    with FileLock(file.with_suffix(".lock")):
        assert answer_and_hits(load()) == (42, 0)


def test_a_folder_that_denies_writing_is_tried_only_once(tmp_path, monkeypatch):
    """Windows tells an administrator that such a folder is writable, and `tempfile` believes it."""
    denied, attempts, really_open = tmp_path / "denied", [], os.open

    def open_as_windows(path, *arguments, **options):
        if str(denied) not in str(path):
            return really_open(path, *arguments, **options)
        attempts.append(path)
        assert len(attempts) == 1
        raise PermissionError(13, "Access is denied")

    monkeypatch.setattr(os, "open", open_as_windows)
    monkeypatch.setattr(tempfile, "_os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(cache, "asked_for", lambda: str(denied))
    monkeypatch.setattr(cache, "PACKAGE", tmp_path)
    assert cache.folder.__wrapped__() == str(tmp_path / "__pycache__") and len(attempts) == 1
    assert not list(tmp_path.glob("*/*"))


def test_each_signature_keeps_its_own_code(load):
    arguments = [3, 0.25, np.arange(4.0), np.arange(8.0)[::2]]
    for argument in arguments:
        load()(argument)
    function = load()
    assert all(np.array_equal(function(argument), 2 * argument) for argument in arguments)
    assert not function.versions["tuned"].body.signatures  # nothing was compiled


CALLS = """
import sys
from pathlib import Path
import numpy as np
from pvlib_lite.engine import cache, jit
cache.PACKAGE = Path(__file__).parent

@jit.compiled
def ones(n):
    return np.ones(n)
@jit.shared
def twos(n):
    return 2 * ones(n)
@jit.compiled
def caller(n):
    return (ones(n) + twos(n)).astype(np.int32)

for name in sys.argv[1:]:
    function = globals()[name]
    print(name, function(2), "compiled" if function.versions["tuned"].body.signatures else "loaded")
"""


@pytest.mark.parametrize("first", [("caller", "twos", "ones"), ("ones", "twos", "caller")])
def test_a_function_and_its_callers_load_in_any_order_in_a_new_process(tmp_path, first):
    script = tmp_path / "pvlib_lite/calls.py"
    script.parent.mkdir()
    script.write_text(CALLS)
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")}
    values = {"ones": "[1. 1.]", "twos": "[2. 2.]", "caller": "[3 3]"}
    for order, how in (first, "compiled"), (first, "loaded"), (first[::-1], "loaded"):
        said = subprocess.check_output([sys.executable, script, *order], env=environment, text=True)
        assert said.splitlines() == [f"{name} {values[name]} {how}" for name in order]


@pytest.mark.parametrize(
    "line",
    [
        "from pvlib_lite.callee import g",
        "from pvlib_lite import callee",
        "from pvlib_lite import (\n    other,  # (first)\n    callee,\n)",
        "from pvlib_lite import other, \\\n    callee",
        "import numpy, pvlib_lite.callee as c",
        "from .callee import g",
        "from . import callee",
        "if True:\n    from ..pvlib_lite.callee import g",
    ],
)
def test_every_form_of_import_counts_towards_the_fingerprint(load, tmp_path, line):
    caller, callee = tmp_path / "pvlib_lite/caller.py", tmp_path / "pvlib_lite/callee.py"
    caller.write_text(line)
    fingerprints = set()
    for text in ("g = 1", "g = 2"):
        callee.write_text(text)
        fingerprints.add(cache.fingerprint.__wrapped__(caller))
    assert len(fingerprints) == 2


def test_compiling_is_announced_to_someone_who_watches_and_then_wiped(load, monkeypatch, capsys):
    monkeypatch.setattr(watching, "someone_is_watching", lambda: True)
    load()(21)
    _, shown, wiped, left = capsys.readouterr().err.split("\r")
    assert "Compiling double" in shown and wiped == " " * len(shown) and not left
    load()(21)
    assert not capsys.readouterr().err


def test_a_function_that_numba_compiles_in_its_own_way_can_call_ours():
    from pvlib_lite.engine.elementary import power

    assert numba.njit(lambda x: power(x, 0.5))(9.0) == pytest.approx(3)


@jit.compiled
def hold_often(rows, times):
    kept = [rows[0]]
    for k in range(times):
        kept[0] = rows[k % 2]
    return kept[0]


def test_an_array_is_held_while_a_view_of_it_lasts_and_no_longer():
    rows = np.ones((2, 3))
    alive, view = weakref.ref(rows), hold_often(rows, 5)
    del rows
    assert alive() is not None and view.tolist() == [1, 1, 1]
    del view
    assert alive() is None


def test_threads_that_share_a_list_keep_count_of_its_arrays():
    row = np.ones(3)
    alive, shared = weakref.ref(row), numba.typed.List([row, row])
    with ThreadPoolExecutor(2) as pool:
        assert all(pool.map(lambda _: hold_often(shared, 3_000_000).all(), range(4)))
    del row
    assert alive() is not None
    shared.clear()
    assert alive() is None
