"""Workbooks, Parquet files and DataFrames, which already have cells, as named grids of values."""

import io
import os
import pickle
import re
import subprocess
import sys
import zipfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

MAX_CELLS = 5_000_000
MEMORY = 600_000_000
# calamine lays out a whole sheet before it can be measured, and ends its process if memory runs
# out. So it gets a process of its own.
CALAMINE = f"""
import contextlib, io, pickle, sys, python_calamine
with contextlib.suppress(ImportError, ValueError):  # not every system can limit a process
    import resource
    resource.setrlimit(resource.RLIMIT_AS, ({MEMORY}, {MEMORY}))
book = python_calamine.CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
sheets = {{name: book.get_sheet_by_name(name) for name in book.sheet_names}}
if sum((s.end[0] + 1) * (s.end[1] + 1) for s in sheets.values() if s.end) > {MAX_CELLS}:
    raise MemoryError
pickle.dump({{n: s.to_python(skip_empty_area=False) for n, s in sheets.items()}}, sys.stdout.buffer)
"""


class Grid(NamedTuple):
    name: str
    note: str  # where in the file it is
    rows: Iterable[Sequence[Any]]


def check_size(size: int, limit: int, things: str) -> None:
    if size > limit:
        raise ValueError(f"it holds more than the limit of {limit:,} {things}: split the file")


def workbook_grids(data: bytes, most_bytes: int) -> Iterator[Grid]:
    members = zipfile.ZipFile(io.BytesIO(data)).infolist() if data.startswith(b"PK") else []
    check_size(sum(member.file_size for member in members), most_bytes, "unpacked bytes")
    if members and not {"content.xml", "[Content_Types].xml"} & {m.filename for m in members}:
        raise ValueError("it is a zip archive of other files, so unpack it first")
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
    command = [sys.executable, "-P", "-c", CALAMINE]
    done = subprocess.run(command, input=data, capture_output=True, env=environment)
    if re.search(rb"MemoryError|memory allocation|capacity overflow|limit exceeded", done.stderr):
        raise ValueError(f"it expands past the limit of {MAX_CELLS:,} cells or {MEMORY:,} bytes")
    if done.returncode:
        raise ValueError(done.stderr.decode(errors="replace").strip().rpartition("\n")[2])
    for name, rows in pickle.loads(done.stdout).items():
        yield Grid(name, f"sheet {name!r}", map(_without_empty_end, rows))


def _without_empty_end(row: list[Any]) -> list[Any]:
    end = max((k for k, cell in enumerate(row, 1) if cell != ""), default=0)
    return row[:end]


def parquet_frame(data: bytes, most_bytes: int) -> Any:
    try:
        from pyarrow import Table
        from pyarrow.parquet import ParquetFile
    except ImportError:
        raise ValueError("that needs the pyarrow package: pip install pyarrow") from None
    file = ParquetFile(io.BytesIO(data))
    groups = map(file.metadata.row_group, range(file.num_row_groups))
    parts = [(g.num_rows, g.column(k)) for g in groups for k in range(g.num_columns)]
    check_size(sum(part.num_values for _, part in parts), MAX_CELLS, "cells")
    # A text that is stored once may fill every row, so few enough are unpacked at a time.
    texts = [(rows, part) for rows, part in parts if "BYTE_ARRAY" in part.physical_type]
    longest_row = sum(p.total_uncompressed_size * (p.num_values - rows + 1) for rows, p in texts)
    check_size(longest_row, most_bytes, "unpacked bytes")
    batches, size = [], 0
    rows_at_once = most_bytes // max(5 * longest_row, 4000) + 1
    for batch in file.iter_batches(rows_at_once, use_threads=False):
        size += batch.nbytes
        check_size(size, most_bytes // 2, "unpacked bytes")
        batches.append(batch)
    return Table.from_batches(batches, file.schema_arrow).to_pandas()


def frame_rows(frame: Any) -> Iterable[Sequence[Any]]:
    """A pandas table under its labels. Labels and an index that only count are left out."""
    import pandas as pd

    if isinstance(frame, pd.Series):
        frame = frame.to_frame(frame.name or "")
    header = [frame.columns.get_level_values(n).tolist() for n in range(frame.columns.nlevels)]
    if header == [list(range(frame.shape[1]))]:
        header = []
    columns = [frame.iloc[:, k] for k in range(frame.shape[1])]
    index = frame.index
    if any(index.names) or not pd.api.types.is_integer_dtype(index) or len(columns) == 1:
        columns = [index.get_level_values(n).to_series() for n in range(index.nlevels)] + columns
        header = [[None] * index.nlevels + row for row in header]
        if header:
            header[-1][: index.nlevels] = index.names
    values = (column.astype(object).where(column.notna(), None).tolist() for column in columns)
    return chain(header, zip(*values, strict=True))
