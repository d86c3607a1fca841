"""A notebook's parameters, and which of a running one's differ from those of the stored run."""

import ast
import json
from typing import Any

from IPython.core.getipython import get_ipython

from pvlib_lite.engine.parallel import someone_is_watching
from pvlib_lite.folders import FIGURES, NOTEBOOKS

# Where and on what a notebook runs. These change no result, and stay out of stored copies.
PLUMBING = ("jobs", "scheduler", "output_dir", "claims_file")


def defaults_in(notebook: bytes) -> dict[str, Any]:
    """The values in a notebook's cell of parameters."""
    return {
        ast.unparse(line.targets[0]): ast.literal_eval(line.value)
        for cell in json.loads(notebook)["cells"]
        if "parameters" in cell["metadata"].get("tags", [])
        for line in ast.parse("".join(cell["source"])).body
        if isinstance(line, ast.Assign)
    }


def changed_settings(name: str) -> dict[str, Any]:
    now = shell.user_ns if (shell := get_ipython()) else {}
    usual = _defaults(name)
    return {k: now[k] for k in usual if k not in PLUMBING and now.get(k, usual[k]) != usual[k]}


def _defaults(name: str) -> dict[str, Any]:
    # Jupyter saves a reader's changes into the notebook, so there the stored run must tell.
    if someone_is_watching() and (record := FIGURES / name / "run.json").exists():
        return dict(json.loads(record.read_bytes()).get("settings", {}))
    book = next(NOTEBOOKS.glob(f"[0-9][0-9]_{name}.ipynb"), None)
    return defaults_in(book.read_bytes()) if book else {}
