"""`pvlib-lite datasheet`: a datasheet's numbers in, a model and its predictions out."""

import argparse
import json
import re
from dataclasses import replace

from pvlib_lite.commands import conditions
from pvlib_lite.commands.exits import exit_code
from pvlib_lite.commands.synonyms import add_flag

POINTS = {"v_mp": "V", "i_mp": "A", "v_oc": "V", "i_sc": "A"}
OPTIONAL: dict[str, tuple[str, str, str]] = {  # by keyword: the flag, its value and its help
    "gamma_pmp": ("--gamma-pmp", "PERCENT", "the power's temperature coefficient, in %%/K"),
    "EgRef": ("--band-gap", "EV", "default: silicon's 1.121"),
    "dEgdT": ("--band-gap-change", "PER_K", "default: silicon's -0.0002677"),
    "temp_ref": ("--temp-ref", "C", "the datasheet's cell temperature; default: 25"),
    "irrad_ref": ("--irrad-ref", "W_M2", "the datasheet's irradiance; default: 1000"),
}
FLAGS = {
    **{name: "--" + name.replace("_", "-") for name in (*POINTS, "alpha_sc", "beta_voc")},
    **{name: flag for name, (flag, _, _) in OPTIONAL.items()},
    "cells_in_series": "--cells",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    for name, unit in POINTS.items():
        add(FLAGS[name], type=float, required=True, metavar=unit)
    conditions.add_arguments(parser)
    add_flag(parser, "--cells", "--c", type=int, metavar="N", help="it gives n")
    for name, (flag, metavar, text) in OPTIONAL.items():
        add(flag, dest=name, type=float, metavar=metavar, help=text)
    add("--json", action="store_true", help="print JSON in place of the summary")


def run(args: argparse.Namespace) -> int:
    """The exit code: 0, or 2 if the values are impossible."""
    return exit_code("datasheet", lambda: _run(args), _with_flags)


def _with_flags(message: Exception | str) -> str:
    return re.sub(rf"\b({'|'.join(FLAGS)})\b", lambda match: FLAGS[match[1]], str(message))


def _run(args: argparse.Namespace) -> int:
    from pvlib_lite.datasheet import fit_datasheet

    conditions.check(args)
    given = {name: getattr(args, name) for name in (*POINTS, "alpha_sc", "beta_voc", *OPTIONAL)}
    if args.alpha_percent is not None:
        given["alpha_sc"] = args.alpha_percent / 100 * args.i_sc
    if args.beta_percent is not None:
        given["beta_voc"] = args.beta_percent / 100 * args.v_oc
    given = {name: value for name, value in given.items() if value is not None}
    model = fit_datasheet(**given, cells_in_series=args.cells)
    with conditions.doubts() as doubts:
        found = conditions.predict(model, args.at)
    model = replace(model, warnings=(*model.warnings, *map(_with_flags, doubts)))
    if args.json:
        status = {"status": "warning" if model.warnings else "ok"}
        content = status | model.parameters | found | {"warnings": list(model.warnings)}
        print(json.dumps(content, indent=2, allow_nan=False), flush=True)
    else:
        predicted = [conditions.as_text("Predicted", found["predictions"])] if args.at else []
        print(model, *predicted, sep="\n", flush=True)
    return 0
