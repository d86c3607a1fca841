"""A flag that has a short name, and also that of its Python keyword."""

import argparse
from typing import Any

KEYWORDS = {"--cells": "--cells-in-series", "--temp": "--temp-cell"}


def add_flag(parser: argparse.ArgumentParser, flag: str, shortest: str, **settings: Any) -> None:
    """Add `flag` under both its names. It may be cut down as far as `shortest`.

    argparse would call --cel ambiguous, as it begins both names, so each such form is listed.
    """
    action = parser.add_argument(flag, KEYWORDS[flag], **settings)
    abbreviations = [flag[:length] for length in range(len(shortest), len(flag))]
    hidden: dict[str, Any] = settings | {"dest": action.dest, "help": argparse.SUPPRESS}
    parser.add_argument(*abbreviations, **hidden)
