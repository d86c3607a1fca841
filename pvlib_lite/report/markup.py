"""A table's cells, and HTML that reads well in JupyterLab, on the site and in a plain viewer."""

import re
from html import escape
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pvlib_lite.literature.published import Printed
from pvlib_lite.report.notation import DIGIT_WIDE, POINT_WIDE, column, is_finite
from pvlib_lite.text.layout import printable
from pvlib_lite.text.notation import number

ROUGH = ("SD", "error", "gap", "time", "p-value")  # a column so named is shown to three digits
SCREEN = 22  # a table with more rows is folded
OURS = re.compile(r"\b(here|reproduced|your settings|your)\b")
MARK = '<mark style="background: #fde9a8; color: black"><b>{}</b></mark>'
KEY = f"<p><small>{MARK.format('Marked')} values differ from the published ones.</small></p>"


class Column(NamedTuple):
    """What one column shows, whether as HTML, as LaTeX or in a terminal."""

    title: str
    texts: list[str]
    flush: str  # "left" or "right"
    marked: list[bool]


def columns_of(frame: pd.DataFrame, digits: int) -> list[Column]:
    """The row labels and then the values. Where a label says "here" and its twin says
    "published", values that differ are marked."""
    labels = frame.index.to_frame(index=False)
    labels = labels.map(number).mask((labels == labels.shift()).cummin(axis=1), "")  # if repeated
    columns = []
    for name, texts in zip(frame.index.names, labels.T.values, strict=True):
        columns.append(Column(str(name or ""), list(texts), "left", [False] * len(frame)))
    marked = _differences(frame, digits) | _differences(frame.T, digits).T
    for k, title in enumerate(map(_title, frame.columns)):
        values = frame.iloc[:, k].tolist()
        texts = column(values, min(digits, 3) if any(word in title for word in ROUGH) else digits)
        flush = "right" if any(map(is_finite, values)) else "left"
        columns.append(Column(title, texts, flush, marked[:, k].tolist()))
    return columns


def as_html(frame: pd.DataFrame, digits: int) -> str:
    """The table, folded if it is longer than a screen."""
    columns, any_marked = [], False
    for title, texts, flush, marked in columns_of(frame, digits):
        cells = [_cell("td", text, flush, mark) for text, mark in zip(texts, marked, strict=True)]
        columns.append([_cell("th", title, flush), *cells])
        any_marked |= any(marked)
    head, *rows = (f"<tr>{''.join(cells)}</tr>" for cells in zip(*columns, strict=True))
    body = "\n".join(rows)
    table = (
        '<div style="overflow-x: auto; font-variant-numeric: tabular-nums">'
        f"<table>\n<thead>{head}</thead>\n<tbody>\n{body}\n</tbody></table></div>"
    ) + (KEY if any_marked else "")
    if len(frame) > SCREEN:
        return f"<details><summary>Show all {len(frame)} rows</summary>{table}</details>"
    return table


def as_text(frame: pd.DataFrame, digits: int) -> str:
    """The table for a terminal."""
    columns = []
    for title, texts, flush, _ in columns_of(frame, digits):
        cells = [text.replace(DIGIT_WIDE, " ").replace(POINT_WIDE, " ") for text in (title, *texts)]
        width, pad = max(map(len, cells)), str.ljust if flush == "left" else str.rjust
        columns.append([pad(printable(cell), width) for cell in cells])
    return "\n".join("  ".join(row).rstrip() for row in zip(*columns, strict=True))


def _cell(tag: str, text: str, flush: str = "left", marked: bool = False) -> str:
    # MathJax would take the text between two dollar signs for a formula.
    content = escape(text, quote=False).replace("$", "<span>$</span>")
    if marked:
        content = MARK.format(content)
    # On a narrow screen the table scrolls, rather than break a number or squeeze a sentence.
    width = "; white-space: nowrap" if len(text) <= 24 else "; min-width: 11em"
    return f'<{tag} style="text-align: {flush}{width if tag == "td" else ""}">{content}</{tag}>'


def _title(label: Any) -> str:
    return ", ".join(map(str, label)) if isinstance(label, tuple) else str(label)


def _differences(frame: pd.DataFrame, digits: int) -> NDArray[np.bool_]:
    """Whether each value lies in a row of ours, and differs from that of the published row."""
    cells, titles = frame.to_numpy(dtype=object), [_title(label) for label in frame.index]
    differs = np.zeros(frame.shape, bool)
    for row, title in enumerate(titles):
        if (twin := OURS.sub("published", title)) != title and twin in titles:
            pairs = zip(cells[row], cells[titles.index(twin)], strict=True)
            differs[row] = [_differ(ours, published, digits) for ours, published in pairs]
    return differs


def _differ(ours: Any, published: Any, digits: int) -> bool:
    """By more than the published value's last digit, and by enough to show."""
    if not (is_finite(ours) and is_finite(published)):
        return False
    if ours == int(ours) and published == int(published):
        return bool(ours != published)
    last_digit = Printed(repr(float(published))).last_digit
    shows = abs(published) * max(1e-5, float(f"1e{1 - digits}"))
    return bool(abs(ours - published) > max(last_digit, shows, 1e-12))
