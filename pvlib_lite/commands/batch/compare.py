"""Whether a run's files say the same as the stored ones."""

import base64
import io
import json
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from pvlib_lite.commands.batch.edits import SEAL
from pvlib_lite.report.times import TIMES

SHADE = 32  # of 255: how far smoothing an edge may move a pixel in the same picture


def differences(staged: Path, stored: Path) -> dict[str, bool]:
    """The files of a notebook's run that differ from those under `stored`, or are not there; each
    with whether it does so in more than its pictures, which fonts can change."""
    found = {}
    for path in staged_files(staged):
        name, content = path.relative_to(staged).as_posix(), path.read_bytes()
        if path.name not in TIMES and not same(content, stored / name):
            found[name] = path.suffix != ".png" and not same(content, stored / name, pictures=False)
    return found


def staged_files(staged: Path) -> list[Path]:
    files = [*staged.glob("figures/*/**/*"), *staged.glob("notebooks/*")]
    return sorted((path for path in files if path.is_file()), key=Path.as_posix)


def same(content: bytes, stored: Path, pictures: bool = True) -> bool:
    """Equal, but for line endings, the recorded versions and seal, and how a picture is compressed.

    Without `pictures`, those in a notebook are not compared.
    """
    try:
        old = stored.read_bytes()
        if content == old:
            return True
        if stored.suffix == ".png":
            return same_picture(content, old)
        if stored.suffix == ".ipynb":
            (text, pngs), (old_text, old_pngs) = map(without_pictures, (content, old))
            return text == old_text and (not pictures or all(map(same_picture, pngs, old_pngs)))
        if stored.name == "run.json":
            return json.loads(content) | {"versions": 0} == json.loads(old) | {"versions": 0}
        return content.splitlines() == old.splitlines()
    except (OSError, ValueError, TypeError):  # missing or damaged
        return False


def same_picture(*pictures: bytes) -> bool:
    new, old = (np.array(Image.open(io.BytesIO(png)).convert("RGBA"), np.int16) for png in pictures)
    return new.shape == old.shape and np.abs(new - old).max() <= SHADE


def without_pictures(notebook: bytes) -> tuple[Any, list[bytes]]:
    """A notebook's code, text and tables, and apart from them its pictures."""
    pictures = []

    def take_out(part: dict[str, Any]) -> dict[str, Any]:
        part.pop(SEAL, None)
        if isinstance(part.get("image/png"), str):
            pictures.append(base64.b64decode(part["image/png"]))
            part["image/png"] = ""
        return part

    return json.loads(notebook, object_hook=take_out), pictures
