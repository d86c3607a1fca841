"""--cells-in-series and --temp-cell, and the abbreviations that they must not spoil."""

import argparse

import pytest

from pvlib_lite.commands import check, datasheet, fit

REQUIRED = {
    fit: "cell.csv",
    check: "rtc_france --rmse 1e-3",
    datasheet: "--v-mp 31 --i-mp 8 --v-oc 38 --i-sc 9",
}


@pytest.mark.parametrize(
    "command, name, flags",
    [
        (fit, "cells", "--ce --cel --cell --cells --cells-in --cells-in-series"),
        (fit, "temp", "--t --te --tem --temp --temp-cell"),
        (check, "cells", "--c --ce --cel --cell --cells --cells-in-series"),
        (check, "temp", "--te --tem --temp --temp-cell"),
        (datasheet, "cells", "--c --ce --cel --cell --cells --cells-in-series"),
        (datasheet, "temp_ref", "--t --temp --temp- --temp-ref"),
    ],
)
def test_every_spelling_sets_the_same_value(command, name, flags):
    parser = argparse.ArgumentParser()
    command.add_arguments(parser)
    for flag in flags.split():
        for words in f"{flag} 36", f"{flag}=36":
            args = parser.parse_args(f"{REQUIRED[command]} {words}".split())
            assert float(getattr(args, name)) == 36
    assert "--cells-in-series" in parser.format_help() and "--cel " not in parser.format_help()
