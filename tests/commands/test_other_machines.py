"""The batch on a file system without locks, and with a server that is busy or has lost the file."""

import errno
import os
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import pytest

from pvlib_lite.commands.batch import download, files


def refuse_locks(monkeypatch, code):
    def flock(*arguments):
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)


@pytest.fixture(params=["ENOLCK", "EOPNOTSUPP", "ENOSYS"])
def no_locks(request, monkeypatch):
    refuse_locks(monkeypatch, getattr(errno, request.param))


def test_without_locks_runs_still_take_turns(no_locks, tmp_path):
    events = []

    def publish(_):
        with files.locked(tmp_path):
            events.append("in")
            time.sleep(0.05)
            events.append("out")

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(publish, range(3)))
    assert events == ["in", "out"] * 3 and not list(tmp_path.iterdir())


def test_a_dead_runs_marker_is_named_and_then_removed(no_locks, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(files, "QUIET_WAIT", 0.02)
    monkeypatch.setattr(files, "ABANDONED", 0.5)
    for name in (files.LOCK, files.MARKER):  # earlier releases left the first
        (tmp_path / name).write_text("4242\nanother-node\n")
    with files.locked(tmp_path):
        waiting, removed = capsys.readouterr().err.splitlines()
    assert waiting == f"Waiting for another run, which holds {tmp_path / files.MARKER}"
    assert removed.endswith("which a run left when it died")


def test_a_live_runs_lock_is_waited_for_however_old(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(files, "QUIET_WAIT", 0.02)
    monkeypatch.setattr(files, "ABANDONED", 0)

    def second_run():
        with files.locked(tmp_path):
            pass

    with ThreadPoolExecutor() as pool, files.locked(tmp_path):
        second, printed = pool.submit(second_run), ""
        while not (printed or second.done()):
            time.sleep(0.1)
            printed = capsys.readouterr().err
        assert "Waiting for another run" in printed and not second.done()
    second.result()


def test_another_fault_of_locking_is_not_hidden(tmp_path, monkeypatch):
    refuse_locks(monkeypatch, errno.EIO)
    with pytest.raises(OSError, match=os.strerror(errno.EIO)), files.locked(tmp_path):
        pass


@pytest.fixture
def server(monkeypatch):
    """It gives the `answers`, one for each request. The client's `waits` take no time."""
    state = SimpleNamespace(answers=[], waits=[])

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            status, retry_after = state.answers.pop(0)
            self.send_response(status)
            if retry_after:
                self.send_header("Retry-After", retry_after)
            self.end_headers()
            self.wfile.write(b"the archive")

        def log_message(self, *arguments):
            pass

    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=state.waits.append))
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=[0.01]).start()
        state.url = f"http://127.0.0.1:{running.server_port}/curves.zip"
        yield state
        running.shutdown()


@pytest.mark.parametrize(
    ("answer", "waits", "message"),
    [
        ((404, ""), [], "404 Not Found. If you have the curves"),
        ((429, ""), [1, 3, 9], "429 Too Many Requests. Try again later"),
        ((429, "3600"), [], "429 Too Many Requests. Try again later"),
        ((503, "5"), [5, 5, 9], "503 Service Unavailable. Try again later"),
        ((503, "Fri, 31 Dec 1999 23:59:59 GMT"), [1, 3, 9], "503 Service Unavailable"),
    ],
)
def test_a_refused_download_gives_the_status(server, tmp_path, answer, waits, message):
    server.answers += [answer] * (len(waits) + 1)
    with pytest.raises(ConnectionError, match=message):
        download.download_originals(server.url, "0" * 64, tmp_path / "cache/originals")
    assert server.waits == waits and not server.answers and not list(tmp_path.iterdir())


def test_a_busy_server_is_asked_until_it_answers(server, capsys):
    server.answers += [(503, ""), (429, "7"), (200, "")]
    assert download._fetch(server.url) == b"the archive" and server.waits == [1, 7]
    assert "429 Too Many Requests; trying again in 7 s" in capsys.readouterr().err
