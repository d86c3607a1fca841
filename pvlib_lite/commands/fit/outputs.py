"""The results as a summary, as JSON, as a CSV table and as plots."""

import csv
import io
import math
import re
import textwrap
from collections import Counter
from pathlib import Path
from typing import Any

from pvlib_lite.commands import conditions
from pvlib_lite.commands.fit import ownership, waiting
from pvlib_lite.commands.fit.flags import explain
from pvlib_lite.commands.fit.inputs import Entry
from pvlib_lite.commands.fit.ownership import FIRST_COLUMNS, PLOT_MARK
from pvlib_lite.text import layout
from pvlib_lite.text.layout import for_a_spreadsheet, printable

LONG_TEXTS = "assumed", "warnings", "notes", "error"  # these columns go last


def _row(entry: Entry) -> dict[str, Any]:
    row: dict[str, Any] = dict.fromkeys(FIRST_COLUMNS)
    row |= {"file": str(entry.file), "name": entry.file.stem}
    if entry.result:
        row |= entry.result.to_dict()
    if curve := entry.curve:
        facts = "name", "cells_in_series", "temp_cell", "per_area"
        row |= {name: getattr(curve, name) for name in facts} | {"notes": list(curve.notes)}
    if curve and not entry.result:  # what needs no model holds even so
        from pvlib_lite.fitting.measured import measure

        row |= measure(curve.voltage, curve.current).as_columns()
        row |= {"assumed": list(curve.assumed), "warnings": list(map(explain, curve.warnings))}
    return row | entry.carried | {"status": entry.status, "error": entry.error}


def as_text(entries: list[Entry]) -> str:
    parts = []
    for entry in entries:
        if not entry.curve:
            parts.append(printable(f"failed: {entry.error}"))
            continue
        lines = [str(entry.result)] if entry.result else []
        if entry.error:
            lines.append(printable(f"{entry.curve.name}: failed: {entry.error}"))
        notes = printable(f"Read from {entry.file}: {'; '.join(entry.curve.notes)}")
        lines.append(textwrap.fill(notes, 100, initial_indent="  ", subsequent_indent="    "))
        if found := entry.carried:
            title = "Predicted, with beta_voc {beta_voc:.4g} V/K and gamma_pmp {gamma_pmp:.3g} %/K"
            table = found["predictions"], entry.curve.per_area
            lines.append(conditions.as_text(title.format(**found), *table))
        parts.append("\n".join(lines))
    counts = Counter(entry.status for entry in entries)
    if len(entries) > 1:
        parts.append("In all: " + ", ".join(f"{n} {status}" for status, n in counts.items()))
    return "\n\n".join(parts)


def as_json(entries: list[Entry]) -> str:
    return layout.as_json([_row(entry) for entry in entries])


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    """The row with each prediction in columns such as p_mp_at_1000_25."""
    row.pop("desoto", None)
    for prediction in row.pop("predictions", []):
        (_, light), (_, temp), *points = prediction.items()
        row |= {f"{name}_at_{light:g}_{temp:g}": value for name, value in points}
    return row


def as_csv(entries: list[Entry]) -> bytes:
    def cell(value: Any) -> Any:
        if isinstance(value, str | list):
            return for_a_spreadsheet(value if isinstance(value, str) else "; ".join(value))
        return None if isinstance(value, float) and math.isnan(value) else value

    rows = [{name: cell(value) for name, value in _flat(_row(e)).items()} for e in entries]
    names = list(dict.fromkeys(name for row in [FIRST_COLUMNS, *rows] for name in row))
    names.sort(key=lambda name: name in LONG_TEXTS)
    file = io.StringIO()
    writer = csv.DictWriter(file, names)
    writer.writeheader()
    writer.writerows(rows)
    return file.getvalue().encode()


def draw(entries: list[Entry], folder: Path) -> None:
    """Plot each fit into the folder. All paths are checked before any is written."""
    plots = []
    for number, entry in enumerate(entries, 1):  # the number keeps like names apart
        if entry.result:
            name = re.sub(r"[^A-Za-z0-9-]+", "_", entry.result.curve.name).strip("_")[:80]
            path = folder / f"{number:04d}_{name}.png"
            ownership.check_output(path, ownership.is_our_plot)
            plots.append((entry.result, path))
    for result, path in waiting.progress(plots, "Plotting"):
        picture = io.BytesIO()
        result.plot().savefig(picture, format="png", dpi=150, metadata={"Software": PLOT_MARK})
        ownership.write(path, picture.getvalue(), ownership.is_our_plot)
