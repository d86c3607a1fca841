"""The layout in which one cell holds a whole list of numbers, or of pairs."""

import re
from collections import defaultdict
from collections.abc import Iterator
from heapq import nlargest
from itertools import cycle

from pvlib_lite.reading.blocks import Block
from pvlib_lite.reading.labels import Label, parse_label
from pvlib_lite.reading.layouts import note_passed_over, record
from pvlib_lite.reading.numerals import is_word
from pvlib_lite.reading.sheets import Sheet
from pvlib_lite.reading.sweeps import MIN_POINTS

ITEM = re.compile(
    r"((?<![\w^.])[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan|none|null|inf)(?![a-z]))", re.I
)
WRAPPING = re.compile(r"<size\(s\)=\d+>|(?:np\.)?(?:array|float\d\d)(?=\()|, dtype=\w+")
MATRIX = re.compile(r"<size\(s\)=(\d{1,9}) (\d{1,9})>")  # LabVIEW's rows and columns
# A cell in quotes or in brackets may hold delimiters, and may run over several lines.
CELL = r' *("[^"]*+"|(?:\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\]|[^{0}\n\[]++|\[)*+) *({0}|\n|\Z|)'
Row = tuple[int, list[str]]  # a line's index, and its cells
Unpacked = tuple[list[list[str]], list[str]]  # a cell's columns of numbers, and their names


def in_lists(sheet: Sheet) -> list[Block]:
    """Lists side by side in a row, pairs in one cell, or settings such as `Volts = [...]`."""
    if sheet.kind != "text":
        return _blocks(list(enumerate(sheet.rows)))
    if all(len(ITEM.findall(line[:1000])) < 4 for line in nlargest(50, sheet.lines, key=len)):
        return []
    text = "\n".join(sheet.lines)
    # Lists mislead the search for a delimiter, so each one is tried.
    tries = (_blocks(list(_rows(text, mark))) for mark in "\t;,|=:" if mark in text)
    return max(tries, key=lambda blocks: sum(len(block.lines) for block in blocks), default=[])


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    line, start, cells = 0, 0, []
    for match in re.finditer(CELL.format(re.escape(delimiter)), text):
        cells.append(match[1].strip('" '))
        if match[2] == "\n" or match.end() == len(text):
            if len(cells) > 1:
                yield line, cells
            line += text.count("\n", start, match.end())
            start, cells = match.end(), []


def _blocks(rows: list[Row]) -> list[Block]:
    blocks: list[Block] = []
    header: list[str] = []
    passed_over: list[int] = []
    alone: dict[int, list[tuple[int, Label, list[str]]]] = defaultdict(list)  # by their length
    for line, cells in rows:
        packed = {k: found for k, cell in enumerate(cells) if (found := _unpack(cell, line))}
        if not packed:
            if blocks and len(cells) == len(header) and not any(parse_label(c).unit for c in cells):
                if cells != header:
                    passed_over.append(line)
            elif all(cell[:1].isalpha() for cell in cells[1:] if cell) and any(cells[1:]):
                header = cells
            continue
        keys = header if len(header) == len(cells) else [""] * len(cells)
        rest = [(keys[k], cell) for k, cell in enumerate(cells) if k not in packed]
        columns = [column for found, _ in packed.values() for column in found]
        if len(columns) == 1:
            label = parse_label(" ".join(cell for _, cell in rest).strip())
            alone[len(columns[0])].append((line, label, columns[0]))
            continue
        labels = [label for k, found in packed.items() for label in _labels(*found, keys[k])]
        block = record(len(blocks) + 1, line, labels, columns, rest)
        if any(map(MATRIX.match, cells)) and not block.having("voltage"):
            block.warning = (
                f"The array on line {line + 1} has no labels. Check that it holds the voltage and "
                "the current, and not a tester's raw signals, which need its calibration."
            )
        blocks.append(block)
    note_passed_over(blocks, passed_over)
    groups = [members for members in alone.values() if len(members) > 1]
    if not groups and not blocks:
        # Failing any partners, a voltage and a current of unequal length were meant for each other.
        firsts = [members[0] for members in alone.values()]
        groups = [[(line, label, cells) for line, label, cells in firsts if label.rank]]
    for members in groups:
        if len(members) > 1:
            lines, labels, columns = map(list, zip(*members, strict=True))
            block = record(len(blocks) + 1, lines[0], labels, columns, [])
            block.lines[-1] = lines[-1]
            blocks.append(block)
    return [_with_equal_lengths(block) for block in blocks]


def _with_equal_lengths(block: Block) -> Block:
    """The block, at fault if its lists differ in length, as nothing says which points pair up."""
    lengths = [sum(map(bool, column)) for column in block.columns]
    lengths = [n for n, label in zip(lengths, block.labels, strict=True) if label.rank] or lengths
    if min(lengths) < max(lengths):
        counts = f"{min(lengths)} and {max(lengths)} numbers"
        block.fault = f"the lists from line {block.first_line + 1} hold {counts}: mend them"
    return block


def _labels(columns: list[list[str]], inside: list[str], key: str) -> list[Label]:
    """From the names inside the cell, or else from its header, such as "V (V), I (mA)"."""
    tries = inside, [key], re.split(r"[,;*]", key), [""] * len(columns)
    names = next(names for names in tries if len(names) == len(columns))
    return [parse_label(name.strip()) for name in names]


def _unpack_matrix(numbers: list[str], height: int, width: int) -> Unpacked | None:
    """A matrix that is written row by row, as lists along its longer side."""
    if len(numbers) != height * width or max(height, width) < MIN_POINTS:
        return None
    if not numbers or any(map(is_word, numbers)):
        return None
    if height > width:
        return [numbers[k::width] for k in range(width)], []
    return [numbers[k : k + width] for k in range(0, len(numbers), width)], []


def _unpack(cell: str, line: int) -> Unpacked | None:
    """A cell's numbers, in as many columns as their separators show, and any names before them."""
    if len(cell) < 2 * MIN_POINTS - 1:
        return None
    if size := MATRIX.match(cell):
        return _unpack_matrix(cell[size.end() :].split(), int(size[1]), int(size[2]))
    cell = WRAPPING.sub("", cell)
    if "." not in cell and re.search(r"\d,\d+[; ]+[-+]?\d+,\d", cell):
        cell = cell.replace(",", ".")  # decimal commas
    parts = ITEM.split(cell)
    numbers, between = parts[1::2], parts[2:-1:2]
    marks = [" " if text.isspace() else "".join(text.split()) for text in between]
    if len(numbers) < MIN_POINTS or re.search(r"\w", parts[-1]):
        return None
    if cell.startswith("[") and any(mark.strip(",") == "..." for mark in marks):
        raise ValueError(f"a list on line {line + 1} was saved with '...' for most of its numbers")
    if not all(mark and not re.search(r"\w", mark) for mark in set(marks)):
        return None
    width = next((n for n, mark in enumerate(marks, 1) if mark != marks[0]), 1)
    if len(numbers) % width or any(a != b for a, b in zip(marks, cycle(marks[:width]))):
        return None
    columns = [numbers[k::width] for k in range(width)]
    if len(columns[0]) < MIN_POINTS <= width:  # a list of lists, not of pairs
        columns = [numbers[k : k + width] for k in range(0, len(numbers), width)]
    names = parts[0].strip("[({ \n").removesuffix(marks[width - 1])
    if len(columns[0]) < MIN_POINTS or (width == 1 and re.search(r"\w", names)):
        return None
    return columns, names.split(marks[0]) if names else []
