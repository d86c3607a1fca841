"""`pvlib-lite check`: one published result, or a table of them, in; a report on each out.

NumPy and numba are imported inside the functions that need them, so that --help is instant.
"""

from __future__ import annotations

import argparse
import csv
import sys
from collections import Counter
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pvlib_lite as pv
from pvlib_lite.commands.exits import exit_code
from pvlib_lite.commands.synonyms import add_flag
from pvlib_lite.text.layout import as_json, printable

if TYPE_CHECKING:
    from pvlib_lite.curve import Curve

Row = dict[str, str]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("curve", nargs="?", metavar="CURVE", help="a curve's name, such as rtc_france, or a file")
    what = parser.add_mutually_exclusive_group(required=True).add_argument
    what("--rmse", metavar="AMPS", help="with the digits that were printed, such as 9.8602e-4")
    what("--table", type=Path, metavar="FILE", help="a CSV file with a row for each result")
    add("--diodes", choices=("1", "2", "3"), help="default: 1")
    add("--objective", choices=("exact", "implicit"), help="default: judge both")
    many: dict[str, Any] = {"action": "append", "default": []}
    add("--parameter", nargs=2, metavar=("NAME", "VALUE"), help="as printed; repeat it", **many)
    add("--bound", nargs=3, metavar=("NAME", "LOW", "HIGH"), help="in A, ohms, n per cell", **many)
    add_flag(parser, "--cells", "--c", metavar="N", help="in place of the curve's own count")
    add_flag(parser, "--temp", "--te", metavar="C", help="in degrees Celsius, likewise")
    add("--json", action="store_true", help="print JSON in place of the report")


def run(args: argparse.Namespace) -> int:
    """The exit code: 0 if all was checked, 1 if a row was not, 2 if the run could not go on."""
    return exit_code("check", lambda: _run(args), str)


def _run(args: argparse.Namespace) -> int:
    flags = _as_row(args)
    if args.table:
        return _check_table(args.table, flags, args.json)
    findings, text = _check(flags, Path())
    _print(as_json(findings) if args.json else text)
    return 0


def _as_row(args: argparse.Namespace) -> Row:
    """The flags, under the names of a table's columns."""
    from pvlib_lite.model import NAMES

    for name, *_ in args.parameter + args.bound:
        if name not in NAMES[3]:
            raise ValueError(f"no parameter is called {name!r}; use {', '.join(NAMES[3])}")
    row = {name: getattr(args, name) for name in ("curve", "rmse", "diodes", "objective")}
    row |= {"cells_in_series": args.cells, "temp_cell": args.temp, **dict(args.parameter)}
    for name, low, high in args.bound:
        row |= {f"{name}_low": low, f"{name}_high": high}
    return {name: text for name, text in row.items() if text}


def _check_table(path: Path, defaults: Row, in_json: bool) -> int:
    header, rows = _read_table(path)
    results = []
    for line, cells in rows:
        row = {
            name: cell.strip() for name, cell in zip(header, cells, strict=False) if cell.strip()
        }
        try:
            if any(cell.strip() for cell in cells[len(header) :]):
                raise ValueError(f"the row has {len(cells)} cells, and the header {len(header)}")
            findings, text = _check(defaults | row, path.parent)
        except (OSError, ValueError) as error:
            findings, text = {"error": str(error)}, f"Not checked: {error}"
        results.append({"line": line, "row": row, "error": None} | findings)
        if not in_json:
            labels = [row[name] for name in ("method", "doi") if name in row]
            title = ", ".join([f"Line {line}", *labels])
            _print(f"{title}\n{text}\n")
    _print(as_json(results) if in_json else _tally(results))
    return int(any(result["error"] for result in results))


def _read_table(path: Path) -> tuple[list[str], list[tuple[int, list[str]]]]:
    """The header and each row with its line number. Cells stay text, so that their digits count."""
    from pvlib_lite.reading.decoding import decode

    content = path.read_bytes()
    try:
        text = decode(content, None)[0].removeprefix("\ufeff")
    except ValueError:  # a stray NUL byte spoils only its own row
        text = content.decode("utf-8-sig", "replace")
    lines = [(number, line) for number, line in enumerate(text.splitlines(), 1) if line.strip()]
    delimiter = max(",;\t", key=lines[0][1].count) if lines else ","
    try:  # line by line, so that a stray quotation mark spoils only its own row
        rows = [(number, next(csv.reader([line], delimiter=delimiter))) for number, line in lines]
    except csv.Error as error:
        raise ValueError(f"{path} is not a CSV file: {error}") from None
    header = [name.strip().lower() for name in rows[0][1]] if rows else []
    if "rmse" not in header or len(rows) < 2:
        raise ValueError(f"{path} must be a CSV file with a column called rmse and a row under it")
    if repeated := [name for name, count in Counter(header).items() if name and count > 1]:
        raise ValueError(f"{path} has more than one column called {repeated[0]}")
    return header, [(number, cells) for number, cells in rows[1:] if "".join(cells).strip()]


def _check(row: Row, folder: Path) -> tuple[dict[str, Any], str]:
    from pvlib_lite.checking import check
    from pvlib_lite.model import NAMES
    from pvlib_lite.text.plausible import about_kelvin

    parameters = {name: row[name] for name in NAMES[3] if name in row}
    bounds = {
        name: (_number(row, f"{name}_low"), _number(row, f"{name}_high"))
        for name in NAMES[3]
        if f"{name}_low" in row or f"{name}_high" in row
    }
    diodes = _number(row, "diodes") if "diodes" in row else 1
    objective = row.get("objective", "").lower() or None
    curve = _curve(row, folder)
    for doubt in about_kelvin("The cell temperature", curve.temp_cell):
        print(f"pvlib-lite check: {doubt}", file=sys.stderr)
    report = check(curve, row.get("rmse", ""), diodes, objective, parameters or None, bounds)
    return report.to_dict(), str(report)


def _number(row: Row, name: str) -> Any:
    try:
        number = float(row.get(name, ""))
    except ValueError:
        raise ValueError(f"{name} must be a number, not {row.get(name, '')!r}") from None
    return int(number) if number.is_integer() else number


def _curve(row: Row, folder: Path) -> Curve:
    """A curve that ships, or else the one in a file."""
    if "curve" not in row:
        raise ValueError("name the curve, such as rtc_france, or give a file")
    facts = {name: _number(row, name) for name in ("cells_in_series", "temp_cell") if name in row}
    path = folder / row["curve"]
    try:
        shipped = pv.load_curve(row["curve"])
    except ValueError as error:
        if not path.is_file():
            raise ValueError(f"there is no file {path}, and {error}") from None
    else:
        return replace(shipped, **facts)
    curves = pv.read_curves(path, **facts)
    if len(curves) != 1:
        raise ValueError(f"{path} holds {len(curves)} curves, and a result belongs to one")
    if curves[0].cells_in_series is None or curves[0].temp_cell is None:
        raise ValueError(f"give --cells and --temp for {path}, since n depends on them")
    return curves[0]


def _tally(results: list[dict[str, Any]]) -> str:
    """A result that may be of either objective counts under the kinder standing."""
    from pvlib_lite.checking.standing import KINDEST_FIRST

    order = [*KINDEST_FIRST, "not checked"]
    counts: Counter[str] = Counter()
    for result in results:
        standings = result.get("standing", {}).values()
        counts[min(standings, key=order.index, default="not checked")] += 1
    return "In all: " + ", ".join(f"{counts[each]} {each}" for each in order if counts[each])


def _print(text: str) -> None:
    print("\n".join(map(printable, text.split("\n"))), flush=True)
