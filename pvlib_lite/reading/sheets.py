"""From a file or a DataFrame to sheets: rows of text cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from pvlib_lite.reading import grids, trees
from pvlib_lite.reading.decoding import decode, plain
from pvlib_lite.reading.grids import MAX_CELLS, check_size
from pvlib_lite.reading.labels import split_reading
from pvlib_lite.reading.numerals import DOUBTFUL, is_number

MAX_BYTES = 50_000_000
MAX_UNPACKED_BYTES = 250_000_000
MAX_LINES = 2_000_000
MAX_LINE_LENGTH = 2_000_000

TOKEN = re.compile(r'"[^"]*"|\d+[-/.]\d+[-/.]\d+ \d+:\S+|\S+')  # a date and its time are one cell
T = TypeVar("T")


class NoData(ValueError):
    """The file is sound, but holds nothing that looks like a measurement."""


@dataclass
class Sheet:
    """A text file or a worksheet. `rows[k]` holds the cells of `lines[k]`."""

    name: str
    lines: list[str]
    rows: list[list[str]]
    delimiter: str
    note: str
    kind: str = "text"  # or "grid" where the cells were never one line of text, or "JSON"

    def cite(self, k: int) -> str:
        """How to tell the user where `lines[k]` is."""
        return repr(self.lines[k].partition(":")[0]) if self.kind == "JSON" else f"line {k + 1}"


def read_sheets(path: Path, encoding: str | None, delimiter: str | None) -> list[Sheet]:
    with path.open("rb") as file:
        size = path.stat().st_size
        check_size(size, MAX_BYTES, "bytes")
        data = file.read(size or MAX_BYTES + 1)
    check_size(len(data), MAX_BYTES, "bytes")  # a pipe has no size until it is read
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        old = "an .xls workbook (save it as plain .xlsx)"
        with _reading_as("an .xlsx or .ods workbook" if data.startswith(b"PK") else old):
            grid_sheets = list(_grid_sheets(grids.workbook_grids(data, MAX_UNPACKED_BYTES)))
        return [  # a sheet of one column may be a text file that was pasted there
            s if any(row[1:] for row in s.rows) else text_sheet(s.name, s.lines, delimiter, s.note)
            for s in grid_sheets
        ]
    if data.startswith(b"PAR1"):
        with _reading_as("Parquet"):
            frame = grids.parquet_frame(data, MAX_UNPACKED_BYTES)
        return frame_sheets(frame, "Parquet")
    text, encoding = decode(data, encoding)
    if (sheets := _json_sheets(text.lstrip("\ufeff"))) is not None:
        return sheets
    check_size(max(text.count("\n"), text.count("\r")), MAX_LINES, "lines")
    lines = re.split(r"\r\r\n|\r\n?|\n", plain(text))
    check_size(max(map(len, lines)), MAX_LINE_LENGTH, "characters on one line")
    return [text_sheet("", lines, delimiter, f"{encoding} text")]


def frame_sheets(frame: Any, note: str = "a DataFrame") -> list[Sheet]:
    return list(_grid_sheets([grids.Grid("", note, grids.frame_rows(frame))]))


def cell_at(row: list[str], k: int) -> str:
    """A row's cell in column `k`, which is empty if the row ends before it."""
    return row[k] if k < len(row) else ""


def thinned(items: list[T], most: int) -> list[T]:
    """An even sample. Its step is odd, so that it has both kinds of line where they alternate."""
    return items[:: len(items) // most * 2 + 1]


def split(line: str, delimiter: str) -> list[str]:
    if delimiter == " ":
        return [token.strip('"') for token in TOKEN.findall(line)]
    if '"' not in line:
        return [cell.strip() for cell in line.split(delimiter)]
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a cell too long to be a number or a label
        return []
    return [cell.strip() for cell in cells]


def _delimiter_of(line: str) -> str | None:
    """What separates the numbers in a line. The comma comes last, as it may be a decimal mark."""
    for delimiter in "\t;| ,":
        cells = split(line, delimiter)
        if delimiter == " " and any("," in cell and not is_number(cell) for cell in cells):
            continue
        if sum(1 for cell in cells if is_number(cell) or split_reading(cell)) >= 2:
            return delimiter
    return None


def text_sheet(name: str, lines: list[str], delimiter: str | None, note: str) -> Sheet:
    if delimiter is None:
        votes = Counter(filter(None, (_delimiter_of(line[:2000]) for line in thinned(lines, 500))))
        delimiter = votes.most_common(1)[0][0] if votes else ","
    _join_wrapped_labels(lines)
    rows, cells = [], 0
    for line in lines:
        rows.append(split(line, delimiter))
        cells += len(rows[-1])
        check_size(cells, MAX_CELLS, "cells")
    return Sheet(name, lines, rows, delimiter, f"{note}, split at {delimiter!r}")


def _join_wrapped_labels(lines: list[str]) -> None:
    """Put a label that is wrapped within its quotes on one line. The others keep their numbers."""
    for k, line in enumerate(lines):
        if line.count('"') % 2 == 0:
            continue
        closing = (n for n in range(k + 1, min(k + 9, len(lines))) if lines[n].count('"') % 2)
        last = next(closing, k)
        wrapped = lines[k : last + 1]
        if last > k and not any(map(_delimiter_of, wrapped)):
            lines[k : last + 1] = [" ".join(wrapped)] + [""] * (last - k)


@contextmanager
def _reading_as(kind: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # a library passes on whatever its parsers raise
        raise ValueError(f"cannot be read as {kind}: {error}") from None


def _json_sheets(text: str) -> list[Sheet] | None:
    """A sheet for each table, with the settings below it. None if the text is not JSON."""
    if not re.match(r"\s*[\[{]", text):
        return None
    check_size(text.count(","), MAX_CELLS, "cells")
    try:
        if (document := trees.parse_json(text)) is None:
            return None
        sheets = list(_grid_sheets(trees.find_grids(document), "JSON"))
    except RecursionError:
        raise ValueError("its JSON is nested too deeply to be a measurement") from None
    if not sheets:
        raise NoData("no curve: its JSON holds no list of points, nor two lists of numbers")
    return sheets


def _grid_sheets(tables: Iterable[grids.Grid], kind: str = "grid") -> Iterator[Sheet]:
    """Each grid with its values as text. It is counted as it expands."""
    cells = characters = 0
    for name, note, values in tables:
        rows: list[list[str]] = []
        characters += len(name) + len(note)
        for row in values:
            cells += max(len(row), 1)
            check_size(cells, MAX_CELLS, "cells")
            characters += sum(len(value) for value in row if isinstance(value, str | bytes))
            check_size(characters, MAX_BYTES, "characters")
            rows.append([_cell_text(value) for value in row])
        while rows and not any(rows[-1]):
            rows.pop()
        yield Sheet(_cell_text(name), ["\t".join(row) for row in rows], rows, "\t", note, kind)


def _cell_text(value: Any) -> str:
    if hasattr(value, "tolist"):  # NumPy would print a long array with its middle left out
        value = value.tolist()
    if isinstance(value, float):
        text = repr(value).removesuffix(".0")
        # A stored 1.234 is no thousand, and a fourth decimal says so.
        return text + "0" if DOUBTFUL.fullmatch(text) else text
    if isinstance(value, list | tuple):
        return f"[{', '.join(_cell_text(item) or 'nan' for item in value)}]"
    return "" if value is None else " ".join(plain(str(value)).split())
