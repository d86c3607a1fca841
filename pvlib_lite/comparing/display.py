"""A comparison as a reader sees it: in a terminal, in a notebook and in a paper."""

import base64
import math
import textwrap
from html import escape
from typing import TYPE_CHECKING, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from pvlib_lite.comparing.running import is_baseline
from pvlib_lite.comparing.tables import LOSS, TIE, UNDECIDED, WIN
from pvlib_lite.literature.benchmarks import BENCHMARKS
from pvlib_lite.problem import Problem
from pvlib_lite.report import markup
from pvlib_lite.report.looks import name_of, settings_of
from pvlib_lite.report.notation import worded
from pvlib_lite.report.show import HEADINGS, as_png
from pvlib_lite.report.statistics import PROVED, SOLVED, negligible, target
from pvlib_lite.runs import Trial
from pvlib_lite.text.layout import printable
from pvlib_lite.text.notation import listed, number
from pvlib_lite.text.speed import in_words

if TYPE_CHECKING:
    from pvlib_lite.comparing.result import Comparison

ON_SCREEN = (
    "summary",
    "success",
    "tests",
    "ranks",
)  # the tables that are shown without being asked for
MOST_PANELS = 24  # of a picture that is shown without being asked for
TITLES = HEADINGS | {"saturation_current_3": "I03 (A)", "n_3": "n3"}
CONVERGENCE = (
    "How far each method's median run still is from the optimum, the least possible error. The "
    "sooner a line falls, the better."
)
BOXES = (
    "How far from the optimum the runs end. A box holds the middle half, with a dot at the median, "
    "and its whiskers span them all."
)


class Sheet(NamedTuple):
    """A table: all of it for a CSV file, and the `view` of it that a reader gets."""

    caption: str
    frame: pd.DataFrame
    view: pd.DataFrame
    digits: int = 7


def title(result: "Comparison") -> str:
    group = next(iter(result.results.values()))
    runs = next(iter(group.values()))
    return (
        f"{_count(len(group), 'method')} on {_count(len(result.results), 'problem')}, with "
        f"{_count(len(runs), 'run')} of up to {runs.trial.max_evaluations:,} evaluations "
        f"for each (seed {result.seed})"
    )


def findings(result: "Comparison") -> list[str]:
    """For each other method, a sentence on the final RMSE and one on the speed."""
    sentences = []
    for row in result.speed_ups.itertuples():
        but = f"; it goes the other way on {row.other_way}" if row.other_way else ""
        sentences.append(
            f"{row.idea} against {row.without}: {outcomes(result, row.without)} on the final RMSE. "
            f"In evaluations to the optimum: {in_words(row.speed_up, row.low, row.high)}{but}."
        )
    return sentences


def outcomes(result: "Comparison", other: str) -> str:
    """The first method's wins, ties and losses against another, over the problems."""
    counts = result.tests[result.tests.method == other].outcome.value_counts()
    found = [_count(counts.get(outcome, 0), outcome) for outcome in (WIN, TIE, LOSS)]
    if UNDECIDED in counts:
        found.append(f"{counts[UNDECIDED]} undecided")
    return listed(found)


def notes(result: "Comparison") -> list[str]:
    """What the tables must not be read without."""
    found = _failures(result)
    for name, group in result.results.items():
        problem = next(iter(group.values())).problem
        found += [f"{name}: {warning}" for warning in (*problem.curve.warnings, *problem.warnings)]
        if problem.curve.name in BENCHMARKS and _has_default_bounds(problem):
            found.append(
                f"{name} has wider bounds than the literature's, so do not set its RMSE beside a "
                f"published one. pv.benchmark({problem.curve.name!r}) has the usual bounds."
            )
    return found + _limits(result)


def _failures(result: "Comparison") -> list[str]:
    return [
        f"{label} raised {error!r}, and is left out"
        + (", so nothing is tested against it." if label == result.first else ".")
        for label, error in result.failures.items()
    ]


def _limits(result: "Comparison") -> list[str]:
    """The notes that a table needs in a paper too."""
    problems = {name: next(iter(runs.values())).problem for name, runs in result.results.items()}
    curves = {name: problem.curve for name, problem in problems.items()}
    concerned = {
        "The proof did not close on {}, so the best known fit stands for the optimum.": [
            name for name, least in result.optima.items() if least.label != PROVED
        ],
        "The model fits {} perfectly, so an RMSE below a billionth of the largest current counts "
        "as the optimum.": [
            name
            for name, least in result.optima.items()
            if target(problems[name], least=least) < negligible(problems[name])
        ],
        "The points of {} are a stand-in, and were not measured.": [
            name for name, curve in curves.items() if curve.stand_in
        ],
        "For {}, currents are in A/cm² and resistances in Ω·cm².": [
            name for name, curve in curves.items() if curve.per_area
        ],
    }
    return [sentence.format(listed(names)) for sentence, names in concerned.items() if names]


def _has_default_bounds(problem: Problem) -> bool:
    return problem.bounds == Problem(problem.curve, problem.diodes).bounds


def sheets(result: "Comparison") -> dict[str, Sheet]:
    """Every table, by the name of its files."""
    pair = ["problem", "method"]
    limits = "".join(f" {note}" for note in _failures(result) + _limits(result))
    rmse = f"{listed(list(result.summary.objective.unique()), 'or')} RMSE"
    runs = result.runs.set_index([*pair, "run"])
    return {
        "summary": _summary(result, rmse, limits),
        "success": _success(result, limits),
        "tests": _tests(result),
        "ranks": _ranks(result),
        "speed_ups": _speed_ups(result),
        "parameters": Sheet(
            f"Each method's best fit, with its {rmse}. Parameters are at the terminals, with n "
            f"for one cell.{limits}",
            result.parameters,
            _headed(result.parameters.set_index(pair)),
        ),
        "bounds": Sheet(
            "The bounds of the search.",
            result.bounds,
            _headed(result.bounds.set_index(["problem", "bound"])),
            digits=4,
        ),
        "settings": _settings(result),
        "runs": Sheet(f"Every run, with its {rmse}.{limits}", result.runs, _headed(runs)),
    }


def _summary(result: "Comparison", rmse: str, limits: str) -> Sheet:
    objective = ["objective"] if result.summary.objective.nunique() > 1 else []
    view = result.summary.set_index(["problem", *objective, "method"])
    caption = f"The final {rmse}, in A, of {title(result)}.{limits}"
    ended = [label for label, trial in _trials(result).items() if is_baseline(trial)]
    if ended and result.summary.proved.any():
        caption += (
            f" A run of {listed(ended, 'or')} ends within {number(SOLVED)} of a proved optimum, "
            "as a share of it, which limits how small its SD can be."
        )
    return Sheet(caption, result.summary, _headed(view[["best", "mean", "worst", "sd"]]))


def _success(result: "Comparison", limits: str) -> Sheet:
    columns = ["problem", "optimum", "proved", "method", "solved", "evaluations_per_success"]
    frame = result.summary[columns]
    view = frame.assign(
        optimum=[number(rmse) for rmse in frame.optimum],
        solved=(100 * frame.solved).round(1),
        evaluations_per_success=frame.evaluations_per_success.round(),
    )
    view = view.rename(columns={"optimum": "optimum (A)", "solved": "solved (%)"})
    view = view.drop(columns="proved").set_index(["problem", "optimum (A)", "method"])
    caption = (
        "A run solves a problem if it comes within one part in 100,000 of its "
        f"{'proved ' if frame.proved.all() else ''}optimum. The evaluations per success include "
        f"those of the runs that fail.{limits}"
    )
    return Sheet(caption, frame, _headed(view))


def _tests(result: "Comparison") -> Sheet:
    caption = (
        f"{result.first} against each other method: two-sided Wilcoxon rank-sum tests of the final "
        "RMSE at the 5% level, with Holm's correction on each problem. All runs that solve a "
        "problem tie."
    )
    caption = " ".join([caption, *_failures(result)])
    view = result.tests.set_index(["problem", "method"])[["p", "outcome"]].copy()
    view["p"] = ["< 0.001" if p < 0.001 else f"{p:.3f}" for p in view.p]
    view.columns = ["p-value", f"outcome for {result.first}"]
    return Sheet(caption, result.tests, view.rename_axis(["problem", "against"]))


def _ranks(result: "Comparison") -> Sheet:
    test = f"Friedman's test gives p = {number(result.friedman_p, 2)}."
    if math.isnan(result.friedman_p):
        test = "Friedman's test needs two problems and three methods."
    caption = f"Ranks by the mean RMSE, averaged over the problems; 1 is the best. {test}"
    view = result.ranks.set_index("method").sort_values("mean_rank", kind="stable")
    return Sheet(caption, result.ranks, _headed(view), digits=3)


def _speed_ups(result: "Comparison") -> Sheet:
    rows = {
        row.without: [in_words(row.speed_up, row.low, row.high), row.other_way]
        for row in result.speed_ups.itertuples()
    }
    columns = [f"speed of {result.first}", "goes the other way on"]
    view = pd.DataFrame(rows.values(), pd.Index(rows, name="against"), columns)
    caption = (
        "The evaluations spent for each run that reaches the optimum, failures included, over all "
        f"the problems{', with equal tuning' if result.tuning_runs else ''}."
    )
    return Sheet(caption, result.speed_ups, view.loc[:, view.ne("").any() | view.empty])


def _settings(result: "Comparison") -> Sheet:
    frame = pd.DataFrame(
        {
            "method": label,
            "function": name_of(trial),
            "scale of I0": "log" if trial.log_floor else "linear",
            "settings": worded(settings_of(trial)),
        }
        for label, trial in _trials(result).items()
    )
    caption = "The settings that each method ran with."
    if result.tuning_runs:
        each = _count(result.tuning_runs, "run")
        caption += f" They won a tuning on other seeds, with {each} for each setting and problem."
    return Sheet(caption, frame, frame.set_index("method"))


def as_text(result: "Comparison") -> str:
    lines = [title(result), ""]
    lines += [_filled(sentence, "- ") for sentence in findings(result)]
    lines += [_filled(note, "! ") for note in notes(result)]
    for caption, _, view, digits in _shown(result):
        lines += ["", _filled(caption), markup.as_text(view, digits)]
    return "\n".join(lines)


def as_html(result: "Comparison") -> str:
    items = [escape(sentence) for sentence in findings(result)]
    items += [f"<strong>{escape(note)}</strong>" for note in notes(result)]
    bullets = "".join(f"<li>{item}</li>" for item in items)
    parts = [f"<p><strong>{title(result)}</strong></p><ul>{bullets}</ul>"]
    if len(result.results) <= MOST_PANELS:
        parts.append(_picture(CONVERGENCE, result.plot_convergence()))
        parts.append(_picture(BOXES, result.plot_boxes()))
    for caption, _, view, digits in _shown(result):
        parts.append(f"<p>{escape(caption)}</p>{markup.as_html(view, digits)}")
    # These classes keep a notebook from reading dollar signs in a label as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _picture(caption: str, figure: Figure) -> str:
    source = f"data:image/png;base64,{base64.b64encode(as_png(figure)).decode()}"
    return f'<p>{caption}</p><img src="{source}" alt="{escape(caption)}">'


def _shown(result: "Comparison") -> list[Sheet]:
    found = sheets(result)
    return [found[name] for name in ON_SCREEN if len(found[name].view)]


def _filled(text: str, bullet: str = "") -> str:
    indent = " " * len(bullet)
    return textwrap.fill(
        bullet + printable(text), 100, subsequent_indent=indent, break_on_hyphens=False
    )


def _count(count: int, noun: str) -> str:
    plural = f"{noun}es" if noun.endswith("s") else f"{noun}s"
    return f"{count:,} {noun if count == 1 else plural}"


def _trials(result: "Comparison") -> dict[str, Trial]:
    return {label: runs.trial for label, runs in next(iter(result.results.values())).items()}


def _headed(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename(columns=lambda name: TITLES.get(name, name.replace("_", " ")))
