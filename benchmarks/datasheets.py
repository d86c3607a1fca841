"""How often and how fast `fit_datasheet` succeeds, and how well it and `as_model` predict.

    python benchmarks/datasheets.py [FOLDER]

FOLDER holds other people's data; docs/fitting.md says which. Measurements come from there.
"""

import sys
import time
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np
import pandas as pd
from fitting import show
from pvlib.ivtools.sde import fit_sandia_simple
from pvlib.ivtools.sdm import fit_desoto, fit_desoto_batzelis
from pvlib.pvsystem import calcparams_desoto, pvwatts_dc, retrieve_sam, sapm, singlediode

from pvlib_lite.curve import Array, Curve
from pvlib_lite.datasheet import fit_datasheet
from pvlib_lite.fitting import FitResult, fit

COLUMNS = ["V_mp_ref", "I_mp_ref", "V_oc_ref", "I_sc_ref", "alpha_sc", "beta_oc", "N_s"]
DESOTO = ["I_L_ref", "I_o_ref", "R_s", "R_sh_ref", "a_ref"]
BANDS = [0, 200, 400, 800, 1400]  # W/m²
POINTS = ["v_mp", "i_mp", "v_oc", "i_sc"]
MODULES = {"SM55": (36, 0.0012, -0.077), "ST40": (42, 0.00035, -0.1)}  # cells, A/K and V/K
TECHNOLOGIES = {  # by the materials of Sandia's table
    "crystalline silicon": ["c-Si", "mc-Si", "EFG mc-Si", "Si-Film", "HIT-Si", "a-Si / mono-Si"],
    "CIS": ["CIS"],
    "CdTe": ["CdTe"],
    "amorphous silicon": ["2-a-Si", "3-a-Si"],
}
Method = Callable[[Array], dict[str, float]]
Measurement = tuple[FitResult, float]  # a fitted curve and its W/m²


def ours(sheet: Array) -> dict[str, float]:
    return fit_datasheet(*sheet).to_desoto()


def from_default(sheet: Array) -> dict[str, float]:
    return fit_desoto(*sheet)[0]


def as_guess(model: dict[str, float]) -> dict[str, float]:
    names = "IL_0", "Io_0", "Rs_0", "Rsh_0", "a_0"
    return {name: model[key] for name, key in zip(names, DESOTO, strict=True)}


def from_batzelis(sheet: Array) -> dict[str, float]:
    return fit_desoto(*sheet, init_guess=as_guess(fit_desoto_batzelis(*sheet[:6])))[0]


def score(method: Method, sheets: Array) -> list[object]:
    """How many models are physical and meet the four values to 1e-4."""
    found, start = [], time.process_time()
    for sheet in sheets:
        try:
            found.append(method(sheet))
        except (RuntimeError, ValueError):
            found.append({})
    each = (time.process_time() - start) / len(sheets)
    parameters = pd.DataFrame(found, columns=DESOTO).to_numpy()
    physical = (parameters >= 0).all(axis=1)
    points = singlediode(*parameters[physical].T)
    solved = np.array([points[name] for name in ("v_mp", "i_mp", "v_oc", "i_sc")]).T
    met = (np.abs(solved / sheets[physical, :4] - 1) < 1e-4).all(axis=1).sum()
    return [len(sheets), met, f"{met / len(sheets):.1%}", f"{1e3 * each:.2f}"]


def library() -> None:
    modules = retrieve_sam("cecmod").T
    sheets = modules[COLUMNS].astype(float).to_numpy()
    sample = np.random.default_rng(0).choice(sheets, 2000, replace=False)
    rows = [
        ["fit_datasheet", *score(ours, sheets)],
        ["fit_desoto", *score(from_default, sample)],
        ["fit_desoto from fit_desoto_batzelis", *score(from_batzelis, sample)],
    ]
    show("The CEC library", "Method|Modules|Physical, and within 1e-4|Share|Time each (ms)", rows)
    shares = np.array([fit_datasheet(*sheet).beta_voc / sheet[5] for sheet in sheets])
    missed = shares[np.abs(shares - 1) > 1e-4]
    header = "Out of reach|Share|Median part of it that is reached|With the wrong sign"
    row = len(missed), f"{len(missed) / len(sheets):.1%}", f"{np.median(missed):.0%}"
    show("beta_voc", header, [[*row, (missed < 0).sum()]])
    gammas = modules["gamma_r" if "gamma_r" in modules else "gamma_pmp"].astype(float).to_numpy()
    power_coefficients(sheets, gammas)


def power_coefficients(sheets: Array, gammas: Array) -> None:
    """How many models meet their datasheet when given gamma_pmp, as pvlib solves them."""
    start = time.process_time()
    models = [fit_datasheet(*s, gamma_pmp=g) for s, g in zip(sheets, gammas, strict=True)]
    each = (time.process_time() - start) / len(sheets)
    cool, warm = (
        singlediode(**pd.DataFrame([model.to_pvlib(1000, temp) for model in models]))
        for temp in (25, 27)
    )
    points = cool[POINTS].to_numpy()
    met = [
        (np.abs(points / sheets[:, :4] - 1) < 1e-4).all(axis=1),
        np.abs((warm.v_oc - cool.v_oc) / 2 / sheets[:, 5] - 1) < 1e-3,
        np.abs(50 * (warm.p_mp / cool.p_mp - 1) / gammas - 1) < 1e-3,
    ]
    header = "Modules|Meet the points|beta_voc|gamma_pmp|Time each (ms)"
    show("With gamma_pmp", header, [[len(sheets), *(m.sum() for m in met), f"{1e3 * each:.2f}"]])


def prediction_errors(sheet: dict[str, float], gamma: float, truth: pd.DataFrame) -> pd.DataFrame:
    """Each method's error in %, where `truth` has the columns light, temp and p_mp."""
    light, temp = truth.light, truth.temp
    rated = sheet["v_mp"] * sheet["i_mp"] * 1000 / sheet.get("irrad_ref", 1000)
    powers = {
        "With gamma_pmp": fit_datasheet(**sheet, gamma_pmp=gamma).key_points(light, temp)["p_mp"],
        "Without": fit_datasheet(**sheet).key_points(light, temp)["p_mp"],
        "PVWatts": pvwatts_dc(light, temp, rated, gamma / 100, sheet.get("temp_ref", 25)),
    }
    errors = {name: 100 * (power / truth.p_mp - 1) for name, power in powers.items()}
    return pd.DataFrame(errors).set_index(light)


def beside_pvwatts(source: str, groups: Iterable[tuple[str, pd.DataFrame]]) -> None:
    rows = []
    for name, errors in groups:
        sizes = errors.abs()
        weak = sizes[sizes.index <= 200]
        medians = [f"{sizes[m].median():.1f}, {weak[m].median():.1f}" for m in sizes]
        rows.append([name, f"{len(sizes)}, {len(weak)}", *medians])
    title = f"Median size of the error in Pmp (%), in all and at 200 W/m² or less, against {source}"
    show(title, "Module|Conditions|With gamma_pmp|Without|PVWatts", rows)


def sandia_table() -> Iterable[tuple[str, pd.DataFrame]]:
    """The reference is Sandia's empirical model of each module, and no measurement."""
    modules = retrieve_sam("sandiamod").T
    tested = modules[~modules.Vintage.astype(str).str.contains("E")]  # the rest are estimates
    grid = [(light, temp) for light in (100, 200, 400, 600, 800, 1000) for temp in (25, 50)]
    truth = pd.DataFrame(grid, columns=["light", "temp"], dtype=float)
    truth = truth[(truth.light != 1000) | (truth.temp != 25)]

    def errors(module: pd.Series) -> pd.DataFrame:
        cool, warm = sapm(1000.0, np.array([25.0, 27.0]), module)["p_mp"]
        sheet = {"v_mp": module.Vmpo, "i_mp": module.Impo, "v_oc": module.Voco, "i_sc": module.Isco}
        sheet |= {"alpha_sc": module.Aisc * module.Isco, "beta_voc": module.Bvoco}
        power = sapm(truth.light, truth.temp, module)["p_mp"]
        return prediction_errors(sheet, 50 * (warm / cool - 1), truth.assign(p_mp=power))

    for name, materials in TECHNOLOGIES.items():
        group = tested[tested.Material.isin(materials)]
        yield f"{len(group)} {name}", pd.concat(errors(module) for _, module in group.iterrows())


def measured_modules(folder: Path) -> Iterable[tuple[str, pd.DataFrame]]:
    """A curve in full sun is the datasheet. Those that give gamma_pmp are not scored."""
    for name, (_, alpha, beta) in MODULES.items():
        fits = {where: result for where, (result, _) in fitted_curves(folder, name).items()}
        rated, hottest = fits.pop((1000, 25)), max(fits)
        gamma = 100 * (fits.pop(hottest).p_mp / rated.p_mp - 1) / (hottest[1] - 25)
        sheet = {point: getattr(rated, point) for point in POINTS}
        rows = [(*where, result.p_mp) for where, result in fits.items()]
        truth = pd.DataFrame(rows, columns=["light", "temp", "p_mp"])
        yield name, prediction_errors(sheet | {"alpha_sc": alpha, "beta_voc": beta}, gamma, truth)

    lines = (folder / "sandia_mitsubishi_3585_curves.csv").read_text().splitlines()
    _, alpha, beta = map(float, lines[0].split(",")[:3])
    names = ["i_sc", "i_mp", "v_mp", "v_oc", "in_plane", "temp", "light"]
    curves = pd.DataFrame([map(float, line.split(",")[:7]) for line in lines[2::3]], columns=names)
    curves["p_mp"] = curves.v_mp * curves.i_mp
    rated = curves.loc[(curves.light - 1000).abs().idxmin()]
    sunny = curves.light > 950
    efficiency = (curves.p_mp / curves.light)[sunny]
    slope, at_rated = np.polyfit(curves.temp[sunny] - rated.temp, efficiency, 1)
    sheet = rated[POINTS].to_dict() | {"alpha_sc": alpha, "beta_voc": beta}
    sheet |= {"temp_ref": rated.temp, "irrad_ref": rated.light}
    yield "Mitsubishi, outdoors", prediction_errors(sheet, 100 * slope / at_rated, curves[~sunny])


def fitted_curves(folder: Path, name: str) -> dict[tuple[float, float], Measurement]:
    """A module's curves by their W/m² and °C."""
    curves = {}
    for file in folder.glob(f"datasheet/{name}_*.csv"):
        light, temp = (float(part[1:]) for part in file.stem.split("_")[1:])
        points = np.loadtxt(file, delimiter=",", skiprows=1, unpack=True)
        curves[light, temp] = fit(Curve(*points, MODULES[name][0], temp)), light
    return curves


def power_errors(start: Measurement, end: Measurement, alpha: float, beta: float) -> list[float]:
    """In %, at the conditions of `end`: of as_model, and of pvlib's two routes, or NaN."""
    (result, light), there = start, (end[1], end[0].curve.temp_cell)
    curve = result.curve
    here = {"alpha_sc": alpha * light / 1000, "irrad_ref": light, "temp_ref": curve.temp_cell}

    def from_points() -> dict[str, float]:
        order = curve.voltage.argsort()
        found = fit_sandia_simple(curve.voltage[order], curve.current[order])
        return dict(zip(DESOTO, found, strict=True)) | here

    def from_key_points() -> dict[str, float]:
        """Started from our answer for the same key points, as pvlib's own start often fails."""
        given = {name: getattr(result, name) for name in ("v_mp", "i_mp", "v_oc", "i_sc")}
        given |= here | {"beta_voc": beta, "cells_in_series": curve.cells_in_series}
        near = fit_datasheet(**given).to_desoto()
        return fit_desoto(**given, init_guess=as_guess(near))[0]

    errors = []
    for route in result.as_model(light, alpha, beta).to_desoto, from_points, from_key_points:
        try:
            power = singlediode(*calcparams_desoto(*there, **route()))["p_mp"]
        except RuntimeError:
            power = np.nan
        errors.append(100 * (float(power) / end[0].p_mp - 1))
    return errors


def carried(folder: Path) -> None:
    rows, methods = [], "as_model|fit_sandia_simple|fit_desoto"
    for name, (_, *coefficients) in MODULES.items():
        curves = fitted_curves(folder, name)
        for other in max(curves), min(curves):  # the hottest and the dimmest
            for start, end in ((1000, 25), other), (other, (1000, 25)):
                errors = power_errors(curves[start], curves[end], *coefficients)
                rows.append([name, start, end, *(f"{error:+.1f}" for error in errors)])
    show("Error in Pmp (%) of a carried fit", f"Module|From|To|{methods}", rows)

    lines = (folder / "sandia_mitsubishi_3585_curves.csv").read_text().splitlines()
    cells, *coefficients = map(float, lines[0].split(",")[:3])
    numbers = [np.array(line.strip(", ").split(","), float) for line in lines[2:] if line.strip()]
    sweeps = zip(numbers[::3], numbers[1::3], numbers[2::3], strict=True)
    fits = [(fit(Curve(v, i, cells, summary[5])), summary[6]) for summary, v, i in sweeps]
    sunny, rng = [one for one in fits if one[1] > 950], np.random.default_rng(0)
    pairs = [(one, sunny[rng.integers(len(sunny))]) for one in fits]
    errors = pd.DataFrame([power_errors(*pair, *coefficients) for pair in pairs]).abs()
    rows = [
        [band, len(group)]
        + [f"{e.median():.1f}, {e.quantile(0.95):.1f}, {e.isna().sum()}" for _, e in group.items()]
        for band, group in errors.groupby(pd.cut([light for _, light in fits], BANDS))
    ]
    title = "Each of Sandia's curves carried to a random one above 950 W/m²"
    title += ": the median and 95th percentile of the error's size in %, and failures"
    show(title, f"W/m²|Curves|{methods}", rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", RuntimeWarning)  # pvlib's search overflows on its way
    warnings.filterwarnings("ignore", "Predictions")  # how rough they are is what is measured here
    library()
    beside_pvwatts("Sandia's models of the modules that it tested", sandia_table())
    if sys.argv[1:]:
        beside_pvwatts("measured curves", measured_modules(Path(sys.argv[1])))
        carried(Path(sys.argv[1]))
