"""The curves that ship with the project: six measured ones, and stand-ins for unpublished ones."""

import csv
import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from pvlib_lite.curve import Curve
from pvlib_lite.folders import DATA

USUAL_ENDINGS = (".csv", ".tsv", ".txt", ".dat", ".xlsx")
NOT_DATA = re.compile(  # backups, pictures and documents, which often share a measurement's name
    r"\.(old|bak|backup|orig|tmp|swp|log|png|jpe?g|gif|svg|eps|tiff?|bmp|webp|fig|pdf"
    r"|docx?|pptx?|html?|md|py|ipynb|zip)|.*~",
    re.IGNORECASE,
)


def catalogue(kind: str) -> dict[str, dict[str, str]]:
    """The rows of data/curves.csv or data/stand_ins.csv, by name."""
    with (DATA / f"{kind}.csv").open(encoding="utf-8") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def originals_in(data_dir: str | Path) -> dict[str, Path]:
    """The data files in a folder that are named after a stand-in, in any letter case."""
    if not Path(data_dir).is_dir():
        raise ValueError(f"the data folder {data_dir} does not exist")
    names = catalogue("stand_ins")
    candidates: dict[str, list[Path]] = {}
    for path in sorted(Path(data_dir).iterdir()):
        if path.stem.lower() in names and path.is_file() and not NOT_DATA.fullmatch(path.suffix):
            candidates.setdefault(path.stem.lower(), []).append(path)
    return {name: _likeliest(paths) for name, paths in candidates.items()}


def _likeliest(paths: list[Path]) -> Path:
    """The one with the most usual ending. A tie is the user's to settle."""
    for suffix in USUAL_ENDINGS:
        if usual := [path for path in paths if path.suffix.lower() == suffix]:
            paths = usual
            break
    if len(paths) > 1:
        raise ValueError(f"{' and '.join(map(str, paths))} name the same curve; keep only one")
    return paths[0]


def load_curve(name: str, data_dir: str | Path | None = None) -> Curve:
    """Load one of the curves that come with the project.

    Parameters
    ----------
    name : str
        A measured curve: "rtc_france", "photowatt_pwp201", "photowatt_pwp201_26", "stm6_40_36",
        "stp6_120_36" or "jkm330p_1000". Or a stand-in for an unpublished curve, such as
        "sm55_g1000_t25"; data/stand_ins.csv lists them.
    data_dir : str or Path, optional
        A folder of original measurements. A file there that is named after a stand-in takes
        its place.

    Returns
    -------
    Curve
        The points in V and A, with the cell count, the temperature and the source.

    Examples
    --------
    >>> import pvlib_lite as pv
    >>> curve = pv.load_curve("rtc_france")
    >>> len(curve), curve.cells_in_series, curve.temp_cell, curve.stand_in
    (26, 1, 33.0, False)
    """
    measured, stand_ins = catalogue("curves"), catalogue("stand_ins")
    row = measured.get(name) or stand_ins.get(name)
    if row is None:
        raise ValueError(f"no curve is called {name!r}; use {', '.join([*measured, *stand_ins])}")
    stand_in = name in stand_ins
    path = DATA / ("stand_ins" if stand_in else "curves") / f"{name}.csv"
    voltage, current = np.loadtxt(path, delimiter=",", skiprows=1).T
    source = f"Stand-in generated from {row['source']}" if stand_in else row["source"]
    cells, temp = int(row["cells_in_series"]), float(row["temp_cell"])
    curve = Curve(voltage, current, cells, temp, name=name, source=source, stand_in=stand_in)
    original = originals_in(data_dir).get(name) if data_dir else None
    return _with_points_from(original, curve) if original else curve


def _with_points_from(path: Path, curve: Curve) -> Curve:
    from pvlib_lite.reading import read_curves

    found = read_curves(path)
    if len(found) != 1 or found[0].per_area:
        raise ValueError(f"{path} must hold exactly one curve, in volts and amps")
    voltage, current = found[0].voltage, found[0].current
    return replace(curve, voltage=voltage, current=current, source=path.name, stand_in=False)
