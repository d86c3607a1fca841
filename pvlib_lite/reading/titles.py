"""Name the curves that stand side by side, from the rows of text around their labels."""

import re
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

from pvlib_lite.reading.blocks import Block, Pair
from pvlib_lite.reading.headers import DATE
from pvlib_lite.reading.labels import parse_label
from pvlib_lite.reading.numerals import is_number, is_word

Parts = list[list[str]]  # the cells over each curve


class Rank(IntEnum):
    """How well a row names curves, from best to worst."""

    KEYED = 0  # "Sample, A1"
    PLAIN = 1  # "A1"
    OTHER = 2  # "Light, on", or a date
    NUMBERS = 3  # "Irradiance, 500"


class Titles(NamedTuple):
    rank: Rank
    cells: list[str]  # one for each curve


def is_key(cell: str) -> bool:
    """Whether a cell such as "Device:" announces a name, unlike "Device 2", which is one."""
    return parse_label(cell).quantity == "id" and not re.search(r"\d|\b[A-Za-z]$", cell)


def pair_names(table: Block) -> list[str]:
    """A name for each of a table's curves, from as many rows as it takes to tell them apart."""
    if len(table.pairs) == 1:
        return [""]
    labels = [table.labels[i] for _, i in table.pairs]
    own = [label.name for label in labels]
    spans = _spans(table)
    rows = (_titles_in(row, spans, table.spaced) for row in table.titles + table.subtitles)
    ranked = sorted(filter(None, rows), key=lambda titles: titles.rank)
    if len(set(own)) == len(own):
        # Any name adds to "I1" and "I2", but only a keyed one to labels that are names already.
        worst = Rank.PLAIN if all(label.rank for label in labels) else Rank.KEYED
        ranked = [titles for titles in ranked if titles.rank <= worst]
    # The best rows come before the labels, and the others after them.
    best = [titles for titles in ranked if titles.rank <= Rank.PLAIN] or ranked[:1]
    names = [""] * len(own)
    for more in [titles.cells for titles in best] + [own] + [titles.cells for titles in ranked]:
        names = _extended(names, more)
    return [name or label for name, label in zip(names, own, strict=True)]


def _extended(names: list[str], more: list[str]) -> list[str]:
    """The names with one more part each, if that is their first or tells more of them apart."""
    longer = [f"{name} {part}".strip() for name, part in zip(names, more, strict=True)]
    return longer if not any(names) or len(set(longer)) > len(set(names)) else names


def _spans(table: Block) -> list[range]:
    """The columns over which each curve's title may stand."""
    if len({v for v, _ in table.pairs}) == 1:  # what stands over a shared voltage is no curve's
        currents = [i for _, i in table.pairs]
        lead = _leading_columns(table, sorted(currents))
        starts = [i - lead for i in currents]
    else:
        starts = _starts_by_voltage(table)
    order = sorted(set(starts))
    widest = max((b - a for a, b in pairwise(order)), default=1)
    ends = dict(zip(order, [*order[1:], order[-1] + widest], strict=True))
    return [range(start, ends[start]) for start in starts]


def _starts_by_voltage(table: Block) -> list[int]:
    """Where each curve begins: with its voltage if it is the first to use that, or on its own."""
    firsts: dict[int, Pair] = {}
    for pair in table.pairs:
        firsts.setdefault(pair[0], pair)
    lead = _leading_columns(table, sorted(map(min, firsts.values())))
    return [min(v, i) - lead if firsts[v] == (v, i) else i for v, i in table.pairs]


def _leading_columns(table: Block, firsts: list[int]) -> int:
    """How many columns, such as a time or an empty one, come before each of these alike."""
    used = {k for pair in table.pairs for k in pair}
    for lead in range(firsts[0]):
        before = [k - lead - 1 for k in firsts]
        labels = {re.sub(r"\d", "", table.labels[k].text) for k in before}
        if len(labels) > 1 or used.intersection(before):
            return lead
    return firsts[0]


def _titles_in(row: list[str], spans: list[range], spaced: bool) -> Titles | None:
    """What a row says of each curve. None if it is not about them one by one."""
    key, parts = _without_key(*_cut(row, spans, spaced))
    cells = _spread([" ".join(part)[:100] for part in parts])
    filled = list(filter(None, cells))
    if len(filled) <= len(cells) / 2:
        return None
    if is_key(key):
        return Titles(Rank.KEYED, cells)
    if len(set(filled)) == 1:
        return None
    if key and any(map(is_number, filled)):
        return Titles(Rank.NUMBERS, [f"{key} {cell}" for cell in cells])
    if key or any(len(part) > 1 for part in parts) or all(map(DATE.match, filled)):
        return Titles(Rank.OTHER, cells) if all(cells) else None  # or it is part of a preamble
    return Titles(Rank.PLAIN, cells)


def _cut(row: list[str], spans: list[range], spaced: bool) -> tuple[str, Parts]:
    """The text before the first curve, and the different cells over each one."""
    if spaced:  # spaces keep no cell in its column, so the cells are dealt out evenly
        size, before = divmod(len(row), len(spans))
        spans = [range(before + n * size, before + (n + 1) * size) for n in range(len(spans))]
    key = " ".join(filter(None, row[: min(span.start for span in spans)]))
    parts = [list(dict.fromkeys(filter(None, row[span.start : span.stop]))) for span in spans]
    return key, parts


def _without_key(key: str, parts: Parts) -> tuple[str, Parts]:
    """The key, such as "Sample", that begins the row or each title in it, and what is left."""
    split = [_split_at_colon(part) for part in parts]
    firsts = [part[0] for part in split if part]
    if len(set(firsts)) == 1 and is_word(firsts[0]) and any(len(part) > 1 for part in split):
        return firsts[0], [part[1:] for part in split]
    first, *others = parts
    if not key and len(first) > 1 and all(len(part) < len(first) for part in others):
        return first[0], [first[1:], *others]
    return key, parts


def _split_at_colon(cells: list[str]) -> list[str]:
    """The cells, with a first one such as "Sample: A1" in two."""
    if not cells or not cells[0][0].isalpha():
        return cells
    halves = [half.strip() for half in re.split("[:=]", cells[0], maxsplit=1)]
    return [*filter(None, halves), *cells[1:]]


def _spread(cells: list[str]) -> list[str]:
    """Titles at equal steps are merged cells, each over several curves."""
    places = [n for n, cell in enumerate(cells) if cell]
    if len(places) < 2:
        return cells
    step = len(cells) // len(places)
    if places != list(range(0, len(cells), step)):
        return cells
    return [cells[n - n % step] for n in range(len(cells))]
