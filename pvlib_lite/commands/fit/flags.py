"""The command's flags, and their translation to and from the keywords of the Python functions."""

import argparse
import re
from pathlib import Path
from typing import Any

from pvlib_lite.commands import conditions
from pvlib_lite.commands.synonyms import add_flag

SIGN = {"type": int, "choices": (1, -1)}
# read_curves' keywords, each of which becomes a flag.
READER_FLAGS: dict[str, dict[str, Any]] = {
    "area": {"type": float, "metavar": "CM2", "help": "turns a current density into amperes"},
    "encoding": {"metavar": "NAME", "help": "such as cp1250"},
    "delimiter": {"metavar": "CHAR", "help": "one character, 'tab' or 'space'"},
    "decimal": {"metavar": "MARK", "help": "'.' or ','"},
    "sheet": {"help": "a worksheet's name or number"},
    "block": {"type": int, "metavar": "N", "help": "which table of numbers, counting from 1"},
    "voltage_column": {"metavar": "COLUMN", "help": "a label, or a number counting from 1"},
    "current_column": {"metavar": "COLUMN", "action": "append", "help": "may be repeated"},
    "curve_column": {"metavar": "COLUMN", "help": "says which curve each row belongs to"},
    "voltage_unit": {"metavar": "UNIT", "help": "such as mV"},
    "current_unit": {"metavar": "UNIT", "help": "such as mA or mA/cm2"},
    "voltage_sign": SIGN | {"help": "keep or reverse the file's sign"},
    "current_sign": SIGN | {"help": "keep or reverse the file's sign"},
}
RENAMED = {
    "keep_clipped=True": "--keep-clipped",
    "dark=True": "--dark",
    "split=False": "--no-split",
    "diodes=2": "--diodes 2",
    "set temp_cell=": "set --temp",
    "alpha_sc was": "--alpha-sc was",
    "beta_voc was": "--beta-voc was",
    "needs cells_in_series and temp_cell": "needs --cells and --temp",
    "pass -voltage and -current": "see --voltage-sign and --current-sign",
    "pass -voltage": "see --voltage-sign",
    "pass -current": "see --current-sign",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="data files, or folders of them")
    add_flag(parser, "--cells", "--ce", type=int, metavar="N", help="with --temp it gives n")
    add_flag(parser, "--temp", "--t", type=float, metavar="C", help="in degrees Celsius")
    add("--diodes", type=int, default=1, metavar="N", help="1 (default) or 2")
    add("--objective", choices=("exact", "implicit"), default="exact", help="default: exact")
    add("--window", type=float, nargs=2, metavar=("LOW", "HIGH"), help="fit only these volts")
    add("--dark", action=argparse.BooleanOptionalAction, help="default: as the points suggest")
    add("--keep-clipped", action="store_true", help="fit even clipped and dropped-out points")
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add("--bounds", nargs=3, metavar=("NAME", "LOW", "HIGH"), help="such as: n 1 2", **repeated)
    add("--fixed", nargs=2, metavar=("NAME", "VALUE"), help="such as: n 1", **repeated)
    add("--json", action="store_true", help="print JSON in place of the summary")
    add("--csv", type=Path, metavar="FILE", help="also write a table, one row a curve")
    add("--plot", type=Path, metavar="DIR", help="also draw each fit into this folder")
    add("--jobs", type=int, metavar="N", help="cores to use; default: all")
    add("--scheduler", metavar="ADDRESS", help="fit on this Dask cluster")
    carry = parser.add_argument_group("to other conditions (by default, 1000 W/m2 and 25 C)")
    carry.add_argument("--irradiance", type=float, metavar="W_M2", help="during the measurement")
    conditions.add_arguments(carry)
    reader = parser.add_argument_group("in place of the reader's own choices")
    for name, settings in READER_FLAGS.items():
        reader.add_argument("--" + name.replace("_", "-"), **settings)
    reader.add_argument("--no-split", action="store_true", help="fit successive sweeps together")


def reader_options(args: argparse.Namespace) -> Any:
    """The keywords of `read_curves`. A wrong flag is one error now, not one for each file."""
    from pvlib_lite.reading.options import Options

    overrides = {name: getattr(args, name) for name in READER_FLAGS}
    overrides |= {"cells_in_series": args.cells, "temp_cell": args.temp, "split": not args.no_split}
    spelt_out = {"tab": "\t", r"\t": "\t", "space": " "}
    overrides["delimiter"] = spelt_out.get(args.delimiter, args.delimiter)
    return Options(**overrides)


def fit_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `fit`, checked likewise."""
    from pvlib_lite.fitting.limits import check_diodes, checked_limits, names_of

    check_diodes(args.diodes)
    if args.jobs is not None and args.jobs < 1:
        raise ValueError("--jobs must be at least 1")
    if args.window and not args.window[0] < args.window[1]:
        raise ValueError("--window must give the lower voltage, then the higher")
    bounds = _numbers_by_name(args.bounds, "--bounds")
    fixed = {name: value for name, (value,) in _numbers_by_name(args.fixed, "--fixed").items()}
    # A file may give the cell count and the temperature, so `n` is allowed for now.
    checked_limits(bounds, fixed, names_of(args.diodes, thermal_voltage=1.0))
    names = "diodes", "objective", "window", "dark", "keep_clipped"
    return {name: getattr(args, name) for name in names} | {"bounds": bounds, "fixed": fixed}


def model_options(args: argparse.Namespace) -> dict[str, Any]:
    """The keywords of `as_model`, or none if the fits are to stay at their own conditions."""
    names = "irradiance", "alpha_sc", "beta_voc", "alpha_percent", "beta_percent"
    given = {name: value for name in names if (value := getattr(args, name)) is not None}
    conditions.check(args)
    wanted = bool(given or args.at)
    if wanted and not 0 < given.get("irradiance", 0) < float("inf"):
        raise ValueError("other conditions need --irradiance, the W/m² of the measurement, above 0")
    if given and args.diodes != 1:
        raise ValueError("only one diode can be carried to other conditions: leave out --diodes")
    return given


def _numbers_by_name(uses: list[list[str]], flag: str) -> dict[str, list[float]]:
    numbers = {}
    for name, *texts in uses:
        if name in numbers:
            raise ValueError(f"{flag} names {name} twice")
        try:
            numbers[name] = [float(text) for text in texts]
        except ValueError:
            raise ValueError(f"{flag} {name} needs numbers, not {' '.join(texts)!r}") from None
    return numbers


def explain(message: Exception | str) -> str:
    """An error or a warning in the command's terms: --current-unit for current_unit=."""
    if isinstance(message, OSError) and message.filename:
        return f"{message.filename}: {message.strerror}"
    text = re.sub(r"^temp_cell", "--temp", str(message))
    text = re.sub(r"^cells_in_series", "--cells", text)
    for keyword, flag in RENAMED.items():
        text = text.replace(keyword, flag)

    def as_flag(match: re.Match[str]) -> str:
        keyword, start_of_value = match.groups()
        return f"--{keyword.replace('_', '-')} {start_of_value}".rstrip()

    return re.sub(rf"\b({'|'.join(READER_FLAGS)})=([\w'\"-]?)", as_flag, text)
