"""The findings at the top of a notebook: a Markdown cell that only a default run writes."""

import base64
import json
from pathlib import Path
from typing import Any

TAG = "findings"
NOTE = "*These are the findings of the default run. They stay here whatever you change below.*"


def write_findings_cell(notebook: Any, figures: Path) -> None:
    """Fill the cell tagged `findings`, if there is one, from a run's folder of figures.

    The picture is attached and not linked, since a link would show whichever run came last.
    """
    for cell in notebook.cells:
        if TAG not in cell.metadata.get("tags", []):
            continue
        first, _, rest = (figures / "answer.md").read_text("utf-8").strip().partition("\n\n")
        parts = [first, rest, NOTE]
        cell.pop("attachments", None)
        if picture := json.loads((figures / "run.json").read_bytes()).get("picture"):
            file, caption = f"{picture[0]}.png", picture[1]
            png = base64.b64encode((figures / file).read_bytes()).decode()
            cell.attachments = {file: {"image/png": png}}
            parts[1:1] = f"![{caption.partition('. ')[0]}](attachment:{file})", f"*{caption}*"
        cell.source = "\n\n".join(filter(None, parts))
