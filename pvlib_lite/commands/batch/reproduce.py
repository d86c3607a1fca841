"""The `reproduce` command: run the notebooks, publish them, and compare with what is stored."""

import re
import sys
import tempfile
import time
from argparse import Namespace
from contextlib import closing
from pathlib import Path
from typing import Any

from tqdm import tqdm

from pvlib_lite.commands.batch.compare import differences
from pvlib_lite.commands.batch.download import download_originals
from pvlib_lite.commands.batch.files import locked
from pvlib_lite.commands.batch.notebook import Notebook, NotebookFailed
from pvlib_lite.commands.batch.overview import write_findings
from pvlib_lite.commands.batch.plan import (
    chosen_notebooks,
    chosen_settings,
    destination,
    is_standard,
)
from pvlib_lite.commands.batch.publish import check_room, publish
from pvlib_lite.commands.batch.schedule import side_by_side
from pvlib_lite.engine.parallel import connect, cores
from pvlib_lite.folders import FIGURES, INSTALLED, ROOT


def reproduce(args: Namespace) -> int:
    if args.jobs is not None and args.jobs < 1:
        raise ValueError(f"--jobs must be at least 1, not {args.jobs}")
    if args.timeout is not None and not args.timeout > 0:
        raise ValueError(f"--timeout must be above 0 seconds, not {args.timeout:g}")
    books = chosen_notebooks(args.names)
    for book in books:
        book.timeout = args.timeout
    settings = chosen_settings(args, books)
    folder, standard = destination(args, settings), is_standard(args, settings)
    check_room(books, folder)
    if args.scheduler:
        connect(args.scheduler).close()
    if args.download:
        settings["data_dir"] = str(download_originals())
    settings = {"jobs": args.jobs or 0, "scheduler": args.scheduler or ""} | settings
    parameters = {book: (book.quick if args.quick else {}) | settings for book in books}
    folder.mkdir(parents=True, exist_ok=True)
    print(f"Writing to {folder / 'notebooks'} and {folder / 'figures'}", flush=True)

    in_place, started = folder.resolve() == ROOT.resolve(), time.monotonic()
    # One notebook's runs fill the cores while another draws its figures.
    at_once = min(args.jobs or cores() + 1, 3)
    finished, differing = _run(parameters, folder, at_once)
    print(f"{finished} of {len(books)} notebooks finished in {time.monotonic() - started:.0f} s")
    if finished and standard:
        print(_comparison(differing, whole=finished == len(books)))
    elif finished:
        print("The settings are not the default ones, so nothing was compared with stored results.")
    if finished and in_place and _stored_claims() and (ROOT / "README.md").exists():
        with locked(ROOT):
            write_findings(ROOT)
    return 0 if finished == len(books) else 1


def _run(
    parameters: dict[Notebook, dict[str, Any]], folder: Path, at_once: int
) -> tuple[int, dict[str, bool]]:
    """How many finished; and the files that differ from the stored, with whether a result does."""
    differing: dict[str, bool] = {}
    finished, cells, stored_claims = 0, sum(book.cells for book in parameters), _stored_claims()
    with (
        tqdm(total=cells, unit="cell", leave=False, disable=None) as bar,
        tempfile.TemporaryDirectory(None, ".staging-", folder, ignore_cleanup_errors=True) as stage,
        closing(side_by_side(parameters, Path(stage), at_once, bar.update)) as ending,
    ):
        for book, staged, future in ending:
            try:
                future.result()
                if folder.resolve() == ROOT.resolve():
                    _require_the_default_run(book)
                found = differences(staged, ROOT)
                with locked(folder):  # or claims.csv could miss another run's paper
                    publish(staged, folder)
            except (NotebookFailed, OSError, ValueError) as cause:
                bar.write(f"{book.path.stem}: FAILED {_why(cause, book, folder)}", file=sys.stderr)
                continue
            if _stored_claims() != stored_claims:
                found["figures/claims.csv"] = True
            finished, differing = finished + 1, differing | found
            bar.write(f"{book.path.stem}: done")
            sys.stdout.flush()
    return finished, differing


def _require_the_default_run(book: Notebook) -> None:
    """Only that may take the place of the project's own results."""
    if book.path.read_bytes() != book.as_read:
        raise OSError(f"{book.path} was edited during the run, and is left as edited")
    if book.record.get("run", "full") != "full":
        changes = [*book.record["changed_settings"], *book.record.get("changed_trials", [])]
        raise ValueError(
            f"{book.path} no longer makes the default run (see {', '.join(changes[:3])}). Use "
            f"--output, or delete {FIGURES / book.name / 'run.json'} to make this run the default"
        )


def _why(cause: Exception, book: Notebook, folder: Path) -> str:
    """A full disk names no file, or one in the staging folder, so name the notebook's outputs."""
    if full := re.search("No space left on device|Dis[ck] quota exceeded", str(cause)):
        outputs = f"{folder / 'notebooks' / book.path.name} and {folder / 'figures' / book.name}"
        return f"to write {outputs}: {full[0]}. Make room, or choose another --output"
    return f"in {cause}" if isinstance(cause, NotebookFailed) else f"to write its outputs: {cause}"


def _stored_claims() -> list[bytes]:
    path = FIGURES / "claims.csv"
    return path.read_bytes().splitlines() if path.exists() else []


def _comparison(differing: dict[str, bool], whole: bool) -> str:
    results = sorted(name for name, result in differing.items() if result)
    # An installed package carries its pictures only inside the notebooks.
    pictures = [] if INSTALLED else sorted(differing.keys() - results)
    subject = "The results" if whole else "The results of those that finished"
    lines = [f"{subject} equal the stored ones."]
    if results:
        lines = [f"{subject} DIFFER from the stored ones, in these files:"]
        lines += [f"  {name}" for name in results]
    if pictures:
        lines += ["Pictures came out differently in these files:"]
        lines += [f"  {name}" for name in pictures]
    return "\n".join(lines)
