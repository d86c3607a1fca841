"""Find the tables in a JSON document, and the settings that stand around each one."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest
from typing import Any

from pvlib_lite.reading.grids import Grid
from pvlib_lite.reading.labels import parse_label
from pvlib_lite.reading.numerals import count_numbers, is_number
from pvlib_lite.reading.sweeps import MIN_POINTS

MAX_SETTINGS = 100  # from each object, as every table inside it repeats them


def parse_json(text: str) -> Any:
    """The document, or a list for one on each line. None for text that is not meant as JSON."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg != "Extra data" and re.match(r'[\s\[]*\{\s*"', text):
            raise ValueError(f"its JSON is damaged at line {error.lineno}: {error.msg}") from None
    documents = []
    for number, line in enumerate(text.splitlines(), 1):
        try:
            if line.strip():
                documents.append(json.loads(line))
        except json.JSONDecodeError as error:
            if documents and line.startswith("{"):
                raise ValueError(f"its JSON is damaged at line {number}: {error.msg}") from None
            return None
    return documents


def find_grids(
    node: Any, path: tuple[str, ...] = (), name: str = "", settings: dict[str, Any] | None = None
) -> Iterator[Grid]:
    """Each table, under the name that the document gives it, and with its settings below it."""

    def grid(rows: Iterable[Any]) -> Grid:
        below = ([f"{key}: {value}"] for key, value in (settings or {}).items())
        return Grid(name or " ".join(path), f"JSON at {'/' + '/'.join(path)!r}", chain(rows, below))

    if rows := _as_table(node):
        yield grid(rows)
    elif isinstance(node, list):
        for n, item in enumerate(node, 1):
            yield from find_grids(item, (*path, str(n)), name, settings)
    elif isinstance(node, dict):
        settings = (settings or {}) | dict(islice(_settings(node), MAX_SETTINGS))
        name = " ".join(filter(None, [name, *_names(node)]))
        columns, others = _columns(node)
        if len(columns) >= 2:
            yield grid(chain([list(columns)], zip_longest(*columns.values())))
        else:
            others = node
        if quoted := _quoted_lists(node):
            yield grid(quoted)
        nested = sum(isinstance(v, list | dict) and not _is_flat(v) for v in node.values())
        for key, child in others.items():
            if key == "data" and isinstance(child, list) and _is_flat(node.get("columns")):
                child = [node["columns"], *child]  # as pandas and many servers write a table
            own = f"{name} {key}" if name and nested > 1 else name
            yield from find_grids(child, (*path, key), own, settings)


def _is_flat(node: Any) -> bool:
    """Whether this is a list or an object that holds only single values."""
    if not isinstance(node, list | dict):
        return False
    values = node.values() if isinstance(node, dict) else node
    return bool(values) and not any(isinstance(value, list | dict) for value in values)


def _as_table(node: Any) -> Iterable[list[Any]]:
    """The rows of a list of points, or of an object whose keys are numbers."""
    if isinstance(node, dict) and len(node) >= 3 and all(map(is_number, node)):
        if _is_flat(node):
            return [[key, value] for key, value in node.items()]
        records = [*node.values()]
        if all(isinstance(item, dict) and not any(map(is_number, item)) for item in records):
            return _as_table(records)
    if not (isinstance(node, list) and len(node) >= 2 and all(map(_is_flat, node))):
        return []
    if all(isinstance(item, list) for item in node):
        return node
    if all(isinstance(item, dict) for item in node) and not all(map(is_number, node[0])):
        keys = [*dict.fromkeys(key for item in node for key in item)][:MAX_SETTINGS]
        return chain([keys], ([item.get(key) for key in keys] for item in node))
    return []


def _columns(node: dict[str, Any]) -> tuple[dict[str, list[Any]], dict[str, Any]]:
    """An object's lists of values by label, and its other members."""
    has_voltage = any(parse_label(key).quantity == "voltage" for key in node)
    columns: dict[str, list[Any]] = {}
    others = {}
    for key, child in node.items():
        members = child if isinstance(child, dict) else {}
        lists = {k: v for k, v in members.items() if isinstance(v, list) and _is_flat(v)}
        unit = members.get("unit") or members.get("units")
        if isinstance(child, list) and _is_flat(child):
            columns[key] = child
        elif has_voltage and _is_flat(members) and all(map(str.isdecimal, members)):
            columns[key] = [*members.values()]  # keyed by row number
        elif len(lists) == 1 and isinstance(unit, str):
            columns[f"{key} ({unit})"] = lists.popitem()[1]
        elif has_voltage and lists and all(parse_label(k).quantity != "voltage" for k in lists):
            columns |= {f"{key} {k}": values for k, values in lists.items()}
        elif has_voltage and isinstance(child, list) and _are_lists(child):
            columns |= {f"{key} {n}": values for n, values in enumerate(child, 1)}
        else:
            others[key] = child
    return {key: values for key, values in columns.items() if len(values) >= 3}, others


def _quoted_lists(node: dict[str, Any]) -> list[list[str]]:
    """A row for each member whose text is a list of numbers, such as "0 0.1 0.2 ..."."""
    return [[key, value] for key, value in node.items() if _is_quoted_list(value)]


def _is_quoted_list(value: Any) -> bool:
    if not isinstance(value, str):
        return False
    numbers = count_numbers(value)
    return numbers >= 2 * MIN_POINTS and numbers > sum(map(str.isalpha, value)) / 2


def _are_lists(node: list[Any]) -> bool:
    return bool(node) and all(isinstance(x, list) and len(x) > 3 and _is_flat(x) for x in node)


def _settings(node: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in node.items():
        has_several = isinstance(value, dict) and _is_flat(value) and len(value) > 1
        if has_several and len(set(value.values())) == 1:
            yield key, next(iter(value.values()))  # the same for every pixel
        elif isinstance(value, dict) and not prefix:
            if not _columns(value)[0] and not _as_table(value):
                yield from _settings(value, f"{key} ")
        elif isinstance(value, list | dict) or _is_quoted_list(value):
            continue
        elif value not in (None, ""):
            yield prefix + key, value


def _names(node: dict[str, Any]) -> list[str]:
    """What an object calls itself: its text under keys such as "sample", or else its number."""
    ids = [v for k, v in node.items() if parse_label(k).quantity == "id" and v != ""]
    texts = [value for value in ids if isinstance(value, str) and not _is_quoted_list(value)]
    return texts or [str(value) for value in ids if isinstance(value, int)]
