"""The `pvlib-lite` command. Heavy imports wait until a subcommand runs."""

import argparse
import atexit
import gc
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from pvlib_lite import __version__
from pvlib_lite.commands import check, datasheet, fit
from pvlib_lite.commands.batch.signals import stoppable
from pvlib_lite.commands.exits import named, print_any_character


def main(argv: Sequence[str] | None = None) -> int:
    print_any_character()
    atexit.register(gc.freeze)  # or Python would end by sweeping all that the compiler made
    parser = argparse.ArgumentParser(
        prog="pvlib-lite", description="Fit diode models to I-V curves."
    )
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    fit.add_arguments(commands.add_parser("fit", help="fit the curves in your files"))
    check.add_arguments(commands.add_parser("check", help="check a published result"))
    datasheet.add_arguments(commands.add_parser("datasheet", help="model a datasheet"))
    _add_reproduce_arguments(commands.add_parser("reproduce", help="rerun the papers' notebooks"))
    args = parser.parse_args(argv)
    run = {"fit": fit.run, "check": check.run, "datasheet": datasheet.run, "reproduce": _reproduce}
    return run[args.command](args)


def _reproduce(args: argparse.Namespace) -> int:
    try:
        with stoppable():
            from pvlib_lite.commands.batch.reproduce import reproduce

            return reproduce(args)
    except (ValueError, OSError) as error:
        print(f"error: {named(error)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt as request:
        print("Interrupted. Unfinished notebooks keep their earlier outputs.", file=sys.stderr)
        return 128 + (request.args[0] if request.args else signal.SIGINT)  # as a shell reports it


def _add_reproduce_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("names", nargs="*", metavar="NAME", help="notebooks, such as pdde or impa (default: all)")
    add("--quick", action="store_true", help="small budgets, for a first look")
    jobs = "threads for each notebook, of which up to three run at once (default: all cores)"
    add("--jobs", type=int, metavar="N", help=jobs)
    add("--seed", type=int, default=0, metavar="S", help="the seed of all runs (default: 0)")
    add("--output", type=Path, metavar="DIR", help="write to DIR/notebooks and DIR/figures")
    add(
        "-p",
        dest="parameter",
        nargs=2,
        action="append",
        default=[],
        metavar=("NAME", "VALUE"),
        help="set a notebook parameter",
    )
    add("--export", choices=("pdf", "svg"), help="also write such figures, and tables in LaTeX")
    add("--timeout", type=float, metavar="S", help="fail a notebook if a cell takes over S seconds")
    add("--scheduler", metavar="ADDRESS", help="send the runs to this Dask scheduler")
    data = parser.add_mutually_exclusive_group().add_argument
    data("--data-dir", type=Path, metavar="DIR", help="original curves, in place of stand-ins")
    data("--download", action="store_true", help="fetch and use the original SM55 and ST40 curves")
