"""Call each curve what its file calls it."""

import re
from collections.abc import Iterable, Iterator

from pvlib_lite.reading.blocks import Block
from pvlib_lite.reading.labels import parse_label
from pvlib_lite.reading.numerals import is_number, is_word
from pvlib_lite.reading.tables import Reading


def curve_names(reading: Reading) -> list[str]:
    """A name for each pair of columns in each table; an empty one where there is no need."""
    titled = zip(reading.tables, _block_names(reading.tables), strict=True)
    names = [f"{title} {name}".strip() for table, title in titled for name in _pair_names(table)]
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


def _is_key(cell: str) -> bool:
    """Whether a cell such as "Device:" announces a name, unlike "Device 2", which is one."""
    return parse_label(cell).quantity == "id" and not re.search(r"\d|\b[A-Za-z]$", cell)


def _pair_names(table: Block) -> list[str]:
    if len(table.pairs) == 1:
        return [""]
    own = [table.labels[i].name for _, i in table.pairs]
    keyed: list[list[str]] = []
    plain: list[list[str]] = []
    for row in reversed(table.titles):
        cells = row + [""] * len(table.columns)
        titles = [cells[i] or cells[v] for v, i in table.pairs]
        if all(titles) and len(set(titles)) > 1:
            if _is_key(cells[0]) and cells[0] not in titles:
                keyed.append(titles)
            elif row is table.titles[-1] or not any(map(is_number, titles)):
                plain.append(titles)
    candidates = [] if keyed else [own]
    for titles in keyed + plain:
        candidates += [titles, [f"{title} {name}" for title, name in zip(titles, own, strict=True)]]
    return _first_distinct(candidates) or own


def _block_names(blocks: list[Block]) -> list[str]:
    """What tells the blocks apart: a line such as "Sample: A7", or a title over each."""
    if len(blocks) < 2 or any(block.name for block in blocks):
        return [block.name for block in blocks]
    for find in _keyed_names, _titles:
        names = [" ".join(find(block))[:100] for block in blocks]
        if sum(map(bool, names)) >= len(names) - 1 and len(set(names)) > 1:
            return names
    return [""] * len(blocks)


def _keyed_names(block: Block) -> Iterator[str]:
    for row in block.titles:
        parts = [part.strip("#% ") for part in re.split(r"[\t:=]", "\t".join(row), maxsplit=1)]
        if len(parts) == 2 and _is_key(parts[0]):
            yield " ".join(parts[1].strip(":=\t ").split())


def _titles(block: Block) -> Iterator[str]:
    for row in block.titles[-1:]:
        if not any(map(is_number, row)) or _is_key(row[0]):
            yield " ".join(filter(None, row)).strip("#%[] ")
