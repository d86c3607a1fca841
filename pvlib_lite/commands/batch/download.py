"""Fetch the 15 original SM55 and ST40 curves, which carry no licence and so do not ship here.

Z. Hu, W. Gong and S. Li, Energy Reports 7 (2021) 916-928. Their archive holds MATLAB source, from
which the arrays are read as text. Nothing in it is run.
"""

import hashlib
import io
import re
import sys
import tempfile
import time
import zipfile
from http.client import responses
from pathlib import Path

import requests
from platformdirs import user_cache_path

from pvlib_lite.commands.batch.files import check_writable, replace_together

COMMIT = "720fb529cb79a1316d0dc4f7ded35fbbb04b58d8"
URL = f"https://raw.githubusercontent.com/wewnyin/wenyingong/{COMMIT}/Software/RLDE-PV.zip"
SHA256 = "954ec2042d144c6609a157e4a0207d5bd69ab8175d5915fd13d1ca69eb4d3ee9"
MEMBER = "PV_TestFunction_29_s.m"
NAMES = {  # by the number of the branch `type==N` that holds the curve
    **{10 + k: f"sm55_g{200 * (k + 1)}_t25" for k in range(5)},
    **{15 + k: f"st40_g{200 * (k + 1)}_t25" for k in range(5)},
    **{23: "st40_g1000_t70", 24: "st40_g1000_t55", 25: "st40_g1000_t40"},
    **{27: "sm55_g1000_t60", 28: "sm55_g1000_t40"},
}
PASSING = (408, 429, 500, 502, 503, 504)  # the statuses of a server that may soon answer
WAITS = (1, 3, 9)  # seconds before each further try, unless the server asks for longer
LONGEST_WAIT = 60


def download_originals(url: str = URL, sha256: str = SHA256, folder: Path | None = None) -> Path:
    """The folder of the curves, in the user's cache. It appears whole or not at all."""
    folder = folder or user_cache_path("pvlib-lite") / f"originals-{sha256[:12]}"
    if folder.is_dir():
        return folder
    check_writable(folder, "--download keeps the curves in your cache folder")
    archive = _fetch(url)
    if hashlib.sha256(archive).hexdigest() != sha256:
        raise ValueError(f"{url} does not have the expected SHA256. Nothing was changed")
    with zipfile.ZipFile(io.BytesIO(archive)) as files:
        curves = read_matlab(files.read(MEMBER).decode("latin-1"))
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent) as staging:
        whole = Path(staging, "curves")
        for name, rows in curves.items():
            text = "voltage_V,current_A\n" + "".join(f"{v},{i}\n" for v, i in rows)
            replace_together({whole / f"{name}.csv": text.encode()})  # it names a file that fails
        try:
            whole.rename(folder)
        except OSError:
            if not folder.is_dir():  # else another run was quicker
                raise
    return folder


def _fetch(url: str) -> bytes:
    """What is at an address. A busy server is asked again, and one that refuses is not."""
    response = _ask(url)
    for usual in WAITS:
        asked = response.headers.get("Retry-After", "")
        wait = max(usual, int(asked)) if asked.isdecimal() else usual
        if response.status_code not in PASSING or wait > LONGEST_WAIT:
            break
        print(f"The server answered {_status(response)}; trying again in {wait} s", file=sys.stderr)
        time.sleep(wait)
        response = _ask(url)
    if response.ok:
        return response.content
    advice = "If you have the curves, give their folder to --data-dir"
    if response.status_code in PASSING:
        advice = "Try again later"
    raise ConnectionError(
        f"could not download {url}: the server answered {_status(response)}. {advice}. "
        "Nothing was changed"
    )


def _ask(url: str) -> requests.Response:
    try:
        return requests.get(url, timeout=20)
    except OSError as error:
        cause = type(error).__name__
        raise ConnectionError(
            f"could not download {url} ({cause}); is there a network? Nothing was changed"
        ) from None


def _status(response: requests.Response) -> str:
    return f"{response.status_code} {responses.get(response.status_code, '')}".strip()


def read_matlab(text: str) -> dict[str, list[tuple[float, float]]]:
    """Each curve's points. A bare `else` holds the type after the last one named."""
    arrays: dict[tuple[int, str], list[float]] = {}
    branch = 0
    pattern = r"type\s*==\s*(\d+)|\b(else)\b|\b([VI])_L\s*=\s*\[([^\]]*)\]"
    for named, otherwise, letter, values in re.findall(pattern, re.sub(r"%.*", "", text)):
        if letter and branch in NAMES:
            arrays[branch, letter] = [float(value) for value in re.findall(r"[^\s,;]+", values)]
        branch = int(named) if named else branch + bool(otherwise)
    curves = {}
    for branch, name in NAMES.items():
        voltage, current = arrays.get((branch, "V")), arrays.get((branch, "I"))
        if not voltage or not current or len(voltage) != len(current):
            raise ValueError(f"the archive has no whole curve for {name} (type {branch})")
        curves[name] = list(zip(voltage, current, strict=True))
    return curves
