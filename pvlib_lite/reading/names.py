"""Call each curve what its file calls it."""

import re
from collections.abc import Iterable, Iterator

from pvlib_lite.reading.blocks import Block
from pvlib_lite.reading.numerals import is_number, is_word
from pvlib_lite.reading.tables import Reading
from pvlib_lite.reading.titles import is_key, pair_names


def curve_names(reading: Reading) -> list[str]:
    """A name for each pair of columns in each table; an empty one where there is no need."""
    names = []
    for table, title in zip(reading.tables, _block_names(reading.tables), strict=True):
        own = pair_names(table)
        is_their_row = title == " ".join(own) and len(own) > 1
        names += own if is_their_row else [f"{title} {name}".strip() for name in own]
    # A summary with a row for each curve names them, often by the files that they came from.
    summaries = [block for block in reading.spare if len(block.lines) == len(names)]
    texts = [cells for block in summaries for cells in block.columns if all(map(is_word, cells))]
    return _first_distinct([names, *texts]) or names


def short_name(cell: str) -> str:
    """A sweep's number without the digits of 2.000000E+000."""
    return re.sub(r"^(\d+)[.,]0+[eE][-+]?0+$", r"\1", cell)


def _first_distinct(candidates: Iterable[list[str]]) -> list[str]:
    """The first list of names that tells every curve from the others, or an empty one."""
    return next((names for names in candidates if len(set(names)) == len(names)), [])


def _block_names(blocks: list[Block]) -> list[str]:
    """What tells the blocks apart: a line such as "Sample: A7", a title, or a column of names."""
    if len(blocks) < 2 or any(block.name for block in blocks):
        return [block.name for block in blocks]
    for find in _keyed_names, _titles, _names_in_columns:
        names = [" ".join(find(block))[:100] for block in blocks]
        if sum(map(bool, names)) >= len(names) - 1 and len(set(names)) > 1:
            return names
    return [""] * len(blocks)


def _keyed_names(block: Block) -> Iterator[str]:
    for row in block.titles:
        parts = [part.strip("#% ") for part in re.split(r"[\t:=]", "\t".join(row), maxsplit=1)]
        if len(parts) == 2 and is_key(parts[0]):
            yield " ".join(parts[1].strip(":=\t ").split())


def _names_in_columns(block: Block) -> Iterator[str]:
    for label, column in zip(block.labels, block.columns, strict=True):
        if label.quantity == "id" and len(names := set(column) - {""}) == 1:
            yield short_name(names.pop())


def _titles(block: Block) -> Iterator[str]:
    for row in block.titles[-1:]:
        if not any(map(is_number, row)) or is_key(row[0]):
            yield " ".join(filter(None, row)).strip("#%[] ")
