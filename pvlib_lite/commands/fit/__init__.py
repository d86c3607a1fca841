"""`pvlib-lite fit`: files or folders in, a status and parameters for every curve out.

NumPy and numba are imported inside the functions that need them, so that --help is instant.
"""

import argparse
from dataclasses import replace
from functools import partial
from typing import Any

from pvlib_lite.commands import conditions
from pvlib_lite.commands.exits import exit_code
from pvlib_lite.commands.fit import flags, inputs, outputs, ownership, waiting
from pvlib_lite.commands.fit.flags import add_arguments, explain
from pvlib_lite.commands.fit.inputs import Entry
from pvlib_lite.text.layout import printable

__all__ = ["add_arguments", "run"]
CHUNK = 50  # curves in one task: enough to outweigh the trip to a worker


def run(args: argparse.Namespace) -> int:
    """The exit code: 0 if every curve was fitted, 1 if any failed, 2 if the run could not go on."""
    return exit_code("fit", partial(_run, args), explain)


def _run(args: argparse.Namespace) -> int:
    with waiting.rare_garbage_collection():
        entries = _read_and_fit(args)
    try:  # the files come first, in case whoever reads the output stops early
        if args.csv:
            ownership.write(args.csv, outputs.as_csv(entries), ownership.is_our_table)
        if args.plot:
            outputs.draw(entries, args.plot)
    finally:
        printed = outputs.as_json(entries) if args.json else outputs.as_text(entries)
        print(printed, flush=True)
    return int(any(entry.error for entry in entries))


def _read_and_fit(args: argparse.Namespace) -> list[Entry]:
    overrides, options = flags.reader_options(args), flags.fit_options(args)
    to_model = flags.model_options(args)
    files = inputs.find_files(args.files)
    _prepare_outputs(files, args)
    entries = []
    for file in waiting.progress(files, "Reading"):
        entries += inputs.read(file, overrides)
    if not entries:
        return [Entry(args.files[0], error=f"{args.files[0]}: the folder holds no data files")]
    _fit(entries, options, args)
    if to_model:
        for entry in entries:
            _carry(entry, to_model, args.at or [[1000.0, 25.0]])
    return entries


def _prepare_outputs(files: list[Entry], args: argparse.Namespace) -> None:
    """Find out before the work, not after it, that its results cannot be written."""
    if args.csv:
        if ownership.identity(args.csv) in {ownership.identity(entry.file) for entry in files}:
            raise ValueError(f"{args.csv} is one of the inputs, and will not be overwritten")
        ownership.check_output(args.csv, ownership.is_our_table)
    if args.plot:
        args.plot.mkdir(parents=True, exist_ok=True)


def _fit(entries: list[Entry], options: dict[str, Any], args: argparse.Namespace) -> None:
    curves = [replace(e.curve, name=printable(e.curve.name)) for e in entries if e.curve]
    if not curves:
        return
    from pvlib_lite.engine.parallel import map_tasks
    from pvlib_lite.fitting import fit_many

    task = partial(fit_many, **options)
    chunks = [curves[start : start + CHUNK] for start in range(0, len(curves), CHUNK)]
    done = map_tasks(task, chunks, jobs=args.jobs, scheduler=args.scheduler, description="Fitting")
    outcomes = (outcome for chunk in done for outcome in chunk)
    for entry, outcome in zip((e for e in entries if e.curve), outcomes, strict=True):
        if isinstance(outcome, ValueError):
            entry.error = explain(outcome)
        else:
            warnings = tuple(printable(explain(warning)) for warning in outcome.warnings)
            entry.result = replace(outcome, warnings=warnings)


def _carry(entry: Entry, options: dict[str, Any], at: list[list[float]]) -> None:
    """Predict at other conditions. If that fails the fit stays, and a dark curve has none."""
    if not (result := entry.result) or result.dark:
        return
    try:
        model = result.as_model(**options)
        with conditions.doubts() as doubts:
            entry.carried = {"irradiance": options["irradiance"]} | conditions.predict(model, at)
    except ValueError as error:
        entry.error = explain(error)
        return
    added = [explain(sentence) for sentence in (*model.warnings, *doubts)]
    warnings = tuple(dict.fromkeys([*result.warnings, *added]))
    status = "warning" if warnings and result.status == "ok" else result.status
    entry.result = replace(result, status=status, warnings=warnings)
