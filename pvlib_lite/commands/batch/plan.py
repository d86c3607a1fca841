"""Turn a command line into notebooks, their parameters and a destination, or refuse it."""

from argparse import Namespace
from pathlib import Path
from typing import Any

from pvlib_lite.commands.batch.notebook import Notebook, all_notebooks
from pvlib_lite.folders import INSTALLED, ROOT
from pvlib_lite.report.parameters import checked


def chosen_notebooks(names: list[str]) -> list[Notebook]:
    books = all_notebooks()
    aliases = books | {book.path.stem: book for book in books.values()}
    for name in names:
        if name not in aliases:
            raise ValueError(f"no notebook is called {name!r}; use {', '.join(books)}")
    return [book for book in books.values() if not names or book in map(aliases.get, names)]


def chosen_settings(args: Namespace, books: list[Notebook]) -> dict[str, Any]:
    """The parameters on the command line that can change a result."""
    defaults = {name: value for book in books for name, value in book.defaults.items()}
    valid = [name for name in defaults if name != "output_dir"]
    settings = {}
    for name, text in args.parameter:
        if name not in valid:
            raise ValueError(f"no parameter is called {name!r}; use {', '.join(valid)}")
        settings[name] = checked(name, text, defaults[name])
    if args.seed < 0:
        raise ValueError(f"--seed must not be negative, not {args.seed}")
    if args.seed:
        settings["seed"] = args.seed
    if args.data_dir:
        settings["data_dir"] = checked("data_dir", args.data_dir, "")
    if args.export:
        settings["export"] = args.export
    return settings


def is_standard(args: Namespace, settings: dict[str, Any]) -> bool:
    """Whether this is the run that made the stored results."""
    return not (args.quick or args.download or settings)


def destination(args: Namespace, settings: dict[str, Any]) -> Path:
    """Only a run at the papers' own settings may refresh the project's notebooks and figures."""
    standard = is_standard(args, settings)
    if args.output:
        if args.output.resolve() == ROOT.resolve() and not standard:
            raise ValueError("only a run with default settings may write to the project's folder")
        return args.output
    if standard:
        return Path("output/full") if INSTALLED else ROOT
    return Path("output/quick" if args.quick else "output/custom")
