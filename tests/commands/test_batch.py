"""run_all.py and sweep.py, on a made-up project whose notebooks take no time."""

import base64
import errno
import io
import json
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import nbformat
import pandas as pd
import psutil
import pytest
from matplotlib.text import Text
from nbformat.v4 import new_code_cell, new_notebook
from PIL import Image

import sweep
from pvlib_lite.commands.batch import gather, notebook, plan, publish, reproduce, watch
from pvlib_lite.commands.batch.compare import same
from pvlib_lite.commands.batch.overview import END, START
from pvlib_lite.commands.cli import main
from pvlib_lite.folders import ROOT

PAPER = """
import base64, csv, io, json, os, pathlib, sys, time
from PIL import Image
folder = pathlib.Path(output_dir, name)
folder.mkdir(parents=True)
(folder / "run.json").write_text(json.dumps({"versions": {"python": sys.version}}))
(folder / "table_01.csv").write_text(f"row,runs\\na,{runs}\\n")
(folder / "times_here.csv").write_text(str(time.perf_counter()))
if runs == 30:
    (folder / "extra.csv").write_text("only at the full budget")
Image.new("RGB", (9, 9), "teal").save(folder / "figure_01.png")
sweep = pathlib.Path("figures/seeds.csv")
rows = csv.DictReader(sweep.read_text().splitlines() if sweep.exists() else [])
flips = {row["claim"]: row["flips"] for row in rows}
with (folder / "claims.csv").open("w") as file:
    file.write("paper,location,claim,verdict,depends_on_seed,kind,data\\n")
    for claim, holds in (("Even", seed % 2 == 0), ("Some runs", runs > 0), ("Zero", seed == 0)):
        verdict = "reproduced" if holds else "not reproduced"
        file.write(f"{name},Table 1,{claim},{verdict},{flips.get(claim, '')},detail,measured\\n")
png = base64.b64encode((folder / "figure_01.png").read_bytes()).decode()
display({"image/png": png, "text/plain": f"{runs} runs"}, raw=True)
"""
ENDING = """import os, pathlib, sys, time
with open("log", "a") as log:
    print(name, sys.prefix, file=log)
if pathlib.Path("hang").exists():
    pathlib.Path("pid").write_text(str(os.getpid()))
    pathlib.Path("hanging").touch()
    sum(range(10**10))  # holds the interpreter's lock, as a busy kernel does
assert not pathlib.Path(f"break_{name}").exists(), "broken on purpose"
"""
REAL = """
from pvlib_lite.report import Study
study = Study(name, seed, output_dir=output_dir)
study.table(1, "Toy.", {"a": {"runs": runs}}, "row")
study.claims.statement(1, "The seed is even", 0, seed % 2, seed % 2 == 0, "synthetic")
study.show_verdicts()
"""


def add_notebook(project, stem, body=PAPER, more=""):
    settings = f'seed = 0\nruns = 30\noutput_dir = ""\n{more}'
    cells = [
        new_code_cell(settings, metadata={"tags": ["parameters"]}),
        new_code_cell(f"name = {stem[3:]!r}{body}"),
        new_code_cell(ENDING),
    ]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    book = new_notebook(cells=cells, metadata={"kernelspec": kernel, "quick": {"runs": 2}})
    nbformat.write(book, project / f"notebooks/{stem}.ipynb")


@pytest.fixture
def project(tmp_path, monkeypatch):
    """The working folder, with one paper. The batch takes it for the checkout."""
    (tmp_path / "notebooks").mkdir()
    add_notebook(tmp_path, "01_one")
    places = {"ROOT": "", "FIGURES": "figures", "NOTEBOOKS": "notebooks"}
    for module in (notebook, plan, publish, reproduce, sweep):
        for name in places.keys() & vars(module):
            monkeypatch.setattr(module, name, tmp_path / places[name])
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def run(capsys):
    def command(*arguments, status=0):
        returned = main(["reproduce", *arguments])
        printed = "".join(capsys.readouterr())
        assert returned == status, printed
        return printed

    return command


def snapshot(folder):
    files = [*folder.glob("notebooks/*"), *folder.glob("figures/**/*")]
    return {
        path.relative_to(folder).as_posix(): path.is_file() and path.read_bytes()
        for path in files
        if path.name != "times_here.csv"
    }


def png(colour, **options):
    buffer = io.BytesIO()
    Image.new("RGB", (9, 9), colour).save(buffer, "png", **options)
    return buffer.getvalue()


def test_a_faithful_rerun_changes_nothing_and_a_changed_result_is_named(project, run):
    (project / "README.md").write_text(f"{START}{END}")
    run()
    assert "| Paper |" in (project / "README.md").read_text()
    assert not any(str(project).encode() in (data or b"") for data in snapshot(project).values())
    # As another machine would have stored it.
    record = project / "figures/one/run.json"
    record.write_text(json.dumps(json.loads(record.read_text()) | {"versions": {"python": "3.1"}}))
    (project / "figures/one/figure_01.png").write_bytes(png("teal", compress_level=0))
    (project / "figures/one/times.csv").write_text("kept")
    stored, times = snapshot(project), (project / "figures/one/times_here.csv").read_text()
    assert run("--jobs", "1").endswith("The results equal the stored ones.\n")
    assert snapshot(project) == stored
    assert (project / "figures/one/times_here.csv").read_text() != times

    (project / "figures/one/table_01.csv").write_text("row,runs\na,31\n")
    (project / "figures/one/figure_01.png").write_bytes(png("red"))
    assert run().splitlines()[-4:] == [
        "The results DIFFER from the stored ones, in these files:",
        "  figures/one/table_01.csv",
        "Pictures came out differently in these files:",
        "  figures/one/figure_01.png",
    ]
    assert json.loads(record.read_text())["versions"] == {"python": sys.version}


def test_notebooks_are_compared_by_their_text_and_by_their_pictures_pixels(tmp_path):
    def book(text, picture):
        data = {"text/plain": text, "image/png": base64.b64encode(picture).decode()}
        return json.dumps({"cells": [{"outputs": [{"data": data}]}]}).encode()

    stored = tmp_path / "stored.ipynb"
    stored.write_bytes(book("1", png("teal")))
    assert same(book("1", png("teal", compress_level=0)), stored)
    assert not same(book("2", png("teal")), stored) and not same(book("1", png("red")), stored)


def test_a_notebook_without_parameters_hides_no_other(project):
    nbformat.write(new_notebook(cells=[new_code_cell("x = 1")]), project / "notebooks/00_own.ipynb")
    books = notebook.all_notebooks()
    assert list(books) == ["own", "one"] and books["own"].defaults == {}


def test_a_real_study_runs_in_this_python_whatever_is_registered(project, run, monkeypatch):
    add_notebook(project, "01_one", REAL)
    other = project / "jupyter/kernels/python3"
    other.mkdir(parents=True)
    (other / "kernel.json").write_text('{"argv": ["no-such-python"], "display_name": "Other"}')
    monkeypatch.setenv("JUPYTER_PATH", str(project / "jupyter"))
    stored = snapshot(project)
    assert "nothing was compared" in run("--quick", "--seed", "7") and snapshot(project) == stored
    assert (project / "log").read_text() == f"one {sys.prefix}\n"
    record = json.loads((project / "output/quick/figures/one/run.json").read_text())
    assert record["settings"] == {"seed": 7, "runs": 2} and "numba" in record["versions"]
    book = nbformat.read(project / "output/quick/notebooks/01_one.ipynb", 4)
    assert "runs = 2" in book.cells[1].source and book.metadata.kernelspec.name == "python3"


def test_a_kernel_started_in_the_checkout_prefers_it_to_an_installed_copy(
    project, run, monkeypatch
):
    code = f"""
import os, sys, numpy
installed = os.path.dirname(numpy.__path__[0])
assert {str(ROOT)!r} in sys.path[: sys.path.index(installed)], sys.path"""
    add_notebook(project, "01_one", code)
    book = nbformat.read(project / "notebooks/01_one.ipynb", 4)
    book.cells.pop()  # which would write its log into the checkout
    nbformat.write(book, project / "notebooks/01_one.ipynb")
    monkeypatch.chdir(ROOT)
    assert "01_one: done" in run("--output", str(project / "out"))


def test_runs_are_told_apart_and_leave_only_the_users_files(project, run):
    add_notebook(project, "02_two")
    out = project / "run{1}"
    run("--output", "run{1}")
    (out / "figures/one/notes.csv").write_text("mine")
    run("one", "--quick", "--output", "run{1}")
    assert not (out / "figures/one/extra.csv").exists() and (out / "figures/two/extra.csv").exists()
    assert (out / "figures/one/notes.csv").read_text() == "mine"
    claims = gather.read_claims(out / "figures/claims.csv").set_index("paper")
    assert claims.run.to_dict() == {"one": "quick", "two": "full"}
    assert claims.changed_settings.to_dict() == {"one": "runs=2", "two": ""}

    # The next full run wants a name that the user has taken, and the other notebook fails.
    (out / "figures/one/extra.csv").write_text("mine too")
    (project / "break_two").touch()
    before, printed = snapshot(out), run("--output", "run{1}", status=1)
    assert "extra.csv is in the way" in printed and snapshot(out) == before
    assert "02_two: FAILED in cell 3" in printed and "broken on purpose" in printed


def test_a_failure_spares_the_other_notebooks(project, run):
    add_notebook(project, "02_two")
    add_notebook(project, "01_one", "\nimport os\nos._exit(1)")
    printed = run("-p", "runs", "5", status=1)
    assert "cell 2 (name = 'one'): the kernel died" in printed and "1 of 2 notebooks" in printed
    assert (project / "output/custom/figures/two/table_01.csv").read_text() == "row,runs\na,5\n"
    assert not (project / "output/custom/figures/one").exists()


def test_a_notebook_edited_during_its_run_keeps_the_edit(project, run):
    edit = 'book = pathlib.Path("notebooks/01_one.ipynb")\nbook.write_text(book.read_text() + " ")'
    add_notebook(project, "01_one", PAPER + edit)
    assert "edited during the run" in run(status=1)
    assert (project / "notebooks/01_one.ipynb").read_text().endswith(" ")


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def release_1(paper, **settings):
    """A paper's outputs as release 1.0 wrote them."""
    claims = "paper,location,claim,published,reproduced,tolerance,data,verdict,depends_on_seed\n"
    claims += f"{paper},Table 6,Best,2.4250e-3,2.425075e-3,1e-7,measured,reproduced,no\n"
    record = {"settings": {"seed": 0, "runs": 30} | settings, "seed": 0, "versions": {}}
    return {
        f"figures/{paper}/claims.csv": claims,
        f"figures/{paper}/run.json": json.dumps(record),
        f"figures/{paper}/table_09.csv": "old",
        f"figures/{paper}/readings.csv": "old",
        "figures/claims.csv": claims,
        "figures/scoreboard.png": "old",
    }


@pytest.fixture
def staged(tmp_path):
    files = {
        "figures/pdde/claims.csv": "paper,location,claim,verdict,depends_on_seed,kind,data\n"
        "pdde,Table 1,New,reproduced,no,detail,measured\n",
        "figures/pdde/run.json": '{"run": "full", "versions": {}, "files": ["claims.csv"]}',
        "notebooks/05_pdde.ipynb": nbformat.writes(new_notebook(cells=[new_code_cell("new")])),
    }
    return write(tmp_path / "staged", files)


def test_folders_of_release_1_merge_and_their_leftovers_go(project, staged, monkeypatch):
    old = release_1("one", runs=2) | release_1("gone") | release_1("pdde")
    old["figures/pdde/mine.csv"] = "mine"
    old["figures/pdde copy/claims.csv"] = old["figures/pdde/claims.csv"]
    out, drawn = write(project / "out", old), []
    monkeypatch.setattr(gather, "_drawn", {})
    monkeypatch.setattr(gather, "as_png", lambda figure: drawn.append(figure) or b"")
    publish.publish(staged, out)
    left = {path.name for path in out.glob("figures/pdde/*")}
    assert left == {"claims.csv", "run.json", "mine.csv"}
    claims = gather.read_claims(out / "figures/claims.csv")
    assert claims[["paper", "published", "kind", "run"]].to_numpy().tolist() == [
        ["gone", "2.4250e-3", "", "unknown"],
        ["one", "2.4250e-3", "", "quick"],
        ["pdde", "", "detail", "full"],
    ]
    words = [text.get_text() for text in drawn[0].findobj(Text)]
    assert "PDDE" in words and any(text.startswith("one (a quick run") for text in words)


@pytest.mark.parametrize("operation", ["write_bytes", "replace"])
def test_a_failure_at_any_step_of_publishing_changes_nothing(
    tmp_path, staged, monkeypatch, operation
):
    out = write(tmp_path / "out", release_1("pdde"))
    monkeypatch.setattr(gather, "_picture", lambda table, draw: b"new")
    before, usual, calls = snapshot(out), getattr(Path, operation), []

    def fail_once(path, argument):
        calls.append(path)
        if len(calls) == failing:
            raise PermissionError(13, "held open by another program")
        return usual(path, argument)

    monkeypatch.setattr(Path, operation, fail_once)
    for failing in range(1, 99):  # noqa: B007
        calls.clear()
        try:
            publish.publish(staged, out)
            break
        except PermissionError:
            assert snapshot(out) == before and not (out / "notebooks").exists()
    assert (
        failing > 5 and nbformat.read(out / "notebooks/05_pdde.ipynb", 4).cells[0].source == "new"
    )
    assert not list(out.rglob(".*"))


def test_an_edited_export_is_neither_replaced_nor_cleared_away(project, run):
    export = """
from pvlib_lite.report import Study
study = Study(name, output_dir=output_dir, export="pdf" if runs == 30 else "")
study.table(1, "Toy.", {"a": {"runs": runs}}, "row")
"""
    add_notebook(project, "01_one", export)
    run("--output", "out")
    (table := project / "out/figures/one/table_01.tex").write_text("mine")
    assert "table_01.tex is in the way: it has been edited" in run("--output", "out", status=1)
    run("--quick", "--output", "out")
    assert table.read_text() == "mine"


def test_an_edited_notebook_stops_the_next_run_before_it_starts(project, run):
    run("--quick", "--output", "out")
    run("--output", "out")
    path = project / "out/notebooks/01_one.ipynb"
    book = nbformat.read(path, 4)
    book.cells.append(new_code_cell("mine = 1"))
    nbformat.write(book, path)
    before, log = snapshot(project / "out"), (project / "log").read_text()
    printed = run("--output", "out", status=2)
    assert "01_one.ipynb is in the way: it has been edited" in printed
    assert snapshot(project / "out") == before and (project / "log").read_text() == log


def test_a_default_run_keeps_the_cells_of_the_projects_own_notebook(project, run):
    path = project / "notebooks/01_one.ipynb"
    book = nbformat.read(path, 4)
    book.cells.append(new_code_cell("6 * 7"))
    nbformat.write(book, path)
    run()
    assert nbformat.read(path, 4).cells[-1].outputs[0].data == {"text/plain": "42"}


@pytest.mark.parametrize("options", [[], ["--quick"]])
@pytest.mark.parametrize("code", [errno.EACCES, errno.EROFS])
def test_a_read_only_checkout_advises_another_folder(project, run, monkeypatch, options, code):
    def refuse(path, mode=0o777):
        raise OSError(code, os.strerror(code), str(path))

    monkeypatch.setattr(os, "mkdir", refuse)
    printed = run(*options, status=2)
    assert f"cannot write to {project} ({os.strerror(code)}); use --output DIR" in printed


@pytest.mark.parametrize("name", ["notebooks/05_pdde.ipynb", "figures/claims.csv"])
def test_a_users_file_in_the_way_stops_the_run_before_it_starts(tmp_path, run, name):
    write(tmp_path, {name: "mine"})
    assert "is in the way" in run("pdde", "--output", str(tmp_path), status=2)
    assert (tmp_path / name).read_text() == "mine"


def test_a_notebook_that_could_not_be_saved_gives_the_cause(project, run, monkeypatch):
    def on_a_full_disk(source, result, parameters):
        result.write_text('{"cells": [')
        code = "raise OSError(28, 'No space left on device')"
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return subprocess.Popen([sys.executable, "-c", code], **pipes)

    monkeypatch.setattr(notebook, "start_papermill", on_a_full_disk)
    outputs = f"{project / 'notebooks/01_one.ipynb'} and {project / 'figures/one'}"
    assert f"FAILED to write {outputs}: No space left on device" in run(status=1)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="it stands for a full disk")
def test_a_full_disk_under_redirected_output_is_named(tmp_path):
    command = [sys.executable, ROOT / "run_all.py", "primer", "--output", tmp_path]
    with open("/dev/full", "w") as full:
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2 and done.stderr.endswith("the file that takes standard output\n")


def test_an_idle_kernel_is_ended_and_a_working_one_is_not(project, run, monkeypatch):
    for name, value in {"PATIENCE": 3, "IDLE": 0.04, "TICK": 0.25}.items():
        monkeypatch.setattr(watch, name, value)
    monkeypatch.setattr(notebook, "TICK", watch.TICK)
    child = "import time\nend = time.time() + 4\nwhile time.time() < end: pass"
    work = f"import subprocess\nsubprocess.run([sys.executable, '-c', {child!r}])"
    add_notebook(project, "01_one", "\nimport time\ntime.sleep(1000)")
    add_notebook(project, "02_two", PAPER + work)
    printed = run("--quick", status=1)
    assert "01_one: FAILED in cell 2 (name = 'one'): the kernel did nothing" in printed
    assert (project / "output/quick/figures/two/claims.csv").exists()


@pytest.mark.parametrize(
    ("timeout", "on_cluster", "cell", "seconds"),
    [(None, False, 1, 121), (500, False, 1, 501), (None, True, 1, None), (500, True, 0, 121)],
)
def test_how_long_an_idle_kernel_may_wait(timeout, on_cluster, cell, seconds, monkeypatch):
    monkeypatch.setattr(watch.Watch, "_new_cpu_time", lambda self: 0.002)
    watching = watch.Watch(os.getpid(), timeout, on_cluster)
    watching.hear(f"{'Executing' if cell else 'Ending'} Cell 1{'-' * 39}")
    ended = next((looks for looks in range(1, 9999) if watching.look()), None)
    assert ended == (seconds and pytest.approx(seconds, abs=1))


def test_a_timeout_ends_a_busy_cell(project, run):
    add_notebook(project, "01_one", "\nwhile True: pass")
    printed = run("--timeout", "2", status=1)
    assert "cell 2 (name = 'one'): it ran for more than --timeout 2 s" in printed


def test_two_runs_into_one_folder_keep_both_papers(project, monkeypatch):
    add_notebook(project, "02_two")
    both, gathered = threading.Barrier(2), publish.gathered

    def execute(book, parameters, folder, on_cell):
        files = release_1(book.name).items()
        write(folder, {name: text for name, text in files if f"/{book.name}/" in name})

    def slowly(*folders):
        found = gathered(*folders)
        with suppress(threading.BrokenBarrierError):
            both.wait(0.5)  # without a lock, each has now looked before the other wrote
        return found

    monkeypatch.setattr(notebook.Notebook, "execute", execute)
    monkeypatch.setattr(gather, "_picture", lambda table, draw: b"")
    monkeypatch.setattr(publish, "gathered", slowly)
    commands = [["reproduce", name, "--output", "out"] for name in ("one", "two")]
    with ThreadPoolExecutor() as pool:
        assert list(pool.map(main, commands)) == [0, 0]
    assert gather.read_claims(project / "out/figures/claims.csv").paper.tolist() == ["one", "two"]


def test_whatever_is_gathered_is_ours_but_only_where_a_run_has_been(tmp_path, staged, monkeypatch):
    out, theirs = write(tmp_path / "out", release_1("pdde")), tmp_path / "theirs"
    for content in (b"first", b"second"):
        monkeypatch.setattr(publish, "gathered", lambda *_, new=content: {"more.csv": new})
        publish.publish(staged, out)
        assert (out / "figures/more.csv").read_bytes() == content
    write(theirs, {"figures/more.csv": "mine"})
    with pytest.raises(FileExistsError, match="more.csv is in the way"):
        publish.check_room(plan.chosen_notebooks(["pdde"]), theirs)


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send these to one process")
@pytest.mark.parametrize("request_", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_a_request_to_stop_leaves_no_kernel_and_the_earlier_outputs(project, request_):
    request_ = getattr(signal, request_)
    out = write(project / "out", release_1("one"))
    before = snapshot(out)
    (project / "hang").touch()
    code = f"""
import pathlib, signal, sys
from pvlib_lite import folders
from pvlib_lite.commands import cli
signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
folders.NOTEBOOKS = pathlib.Path({str(project / "notebooks")!r})
sys.exit(cli.main(["reproduce", "--output", "out"]))"""
    options = {"stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen([sys.executable, "-c", code], **options) as batch:
        while not (project / "hanging").exists():
            assert batch.poll() is None
            time.sleep(0.1)
        kernel = psutil.Process(int((project / "pid").read_text()))
        os.killpg(batch.pid, request_)  # as a terminal or `timeout` does
        assert "Traceback" not in batch.communicate(timeout=30)[1]
    if request_ != signal.SIGKILL:
        assert batch.returncode == 128 + request_ and not list(out.glob(".staging-*"))
    assert snapshot(out) == before
    with suppress(psutil.NoSuchProcess):
        deadline = time.monotonic() + 10
        while kernel.status() != psutil.STATUS_ZOMBIE:
            assert time.monotonic() < deadline
            time.sleep(0.1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["pddee"], "use primer, pde, dediwpso, impa, deim, pdde"),
        (["pdde", "-p", "rnus", "3"], "use seed, runs, evaluations"),
        (["pdde", "-p", "runs", "many"], "runs takes a value like 30"),
        (["pdde", "-p", "runs", "2.5"], "runs takes a value like 30"),
        (["pdde", "-p", "runs", "{[1]: 2}"], "runs takes a value like 30"),
        (["pdde", "-p", "runs", "1e999"], "runs takes a plain, finite value"),
        (["pdde", "-p", "scale", "1e999"], "scale takes a plain, finite value"),
        (["pdde", "-p", "scale", "9" * 400], "scale takes a plain, finite value"),
        (["fit_your_curve", "-p", "temp_cell", "1j"], "temp_cell takes a plain, finite value"),
        (["pdde", "--jobs", "0"], "at least 1"),
        (["pdde", "--timeout", "nan"], "above 0 seconds"),
        (["pdde", "--quick", "--output", str(ROOT)], "only a run with default settings"),
        (["impa", "--data-dir", "missing"], "does not exist"),
        (["impa", "--data-dir", "."], "is named after a stand-in: jkm330p_800"),
    ],
)
def test_refusals(arguments, message, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert message in run(*arguments, status=2) and not list(tmp_path.iterdir())


def test_a_sweep_finds_the_verdicts_that_flip_and_replaces_only_a_sweep(project):
    arguments, result = ["one", "--over", "seed", "1", "2"], project / "output/sweep/claims.csv"
    write(project, {result: "mine"})
    with pytest.raises(SystemExit):
        sweep.main(arguments)
    result.write_text("paper,location,claim,seed=0,seed=1,flips\n")
    assert sweep.main(arguments) == 0
    table = pd.read_csv(result, index_col="claim")
    assert table.flips.to_dict() == {"Even": "yes", "Some runs": "no", "Zero": "no"}


def test_one_command_marks_the_claims_that_depend_on_the_seed(project, monkeypatch):
    monkeypatch.setattr(sweep, "OTHER_SEEDS", ("1", "2"))
    assert sweep.main(["one", "--mark-seeds"]) == 0  # only seed 0 shows that "Zero" flips
    seeds, claims = (pd.read_csv(project / "figures" / f"{n}.csv") for n in ("seeds", "claims"))
    assert list(seeds)[3:] == ["seed=0", "seed=1", "seed=2", "flips"]
    assert seeds.flips.tolist() == claims.depends_on_seed.tolist() == ["yes", "no", "yes"]
    assert seeds["seed=0"].tolist() == claims.verdict.tolist()
