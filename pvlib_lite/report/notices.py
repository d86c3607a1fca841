"""What a run that is not the default one says of itself, at its start and at its end."""

import re

import pandas as pd

from pvlib_lite.folders import FIGURES
from pvlib_lite.report.record import Record
from pvlib_lite.text.notation import listed

NO_VERDICTS = (
    "Your experiment passes no verdict on the paper. For sweeps, `claims.csv` still says what each "
    "rule gives at your settings."
)


def on_the_run(record: Record) -> str:
    """Which kind of run this is, what differs, and which curves came from `data_dir`."""
    kind = "a replication" if record.replicates else "your own experiment"
    settings = [_code(f"{name} = {value!r}") for name, value in record.changed_settings.items()]
    lines = [f"Your settings: {listed(settings)}."] if settings else []
    if record.changed_trials:
        trials = [_code(trial) for trial in record.changed_trials[:3]]
        lines.append(f"Its trials are not the default ones: see {listed(trials)}.")
    if originals := [_code(name) for name, doubt in record.supplied.items() if not doubt]:
        lines.append(f"These original curves came from `data_dir`: {listed(originals)}.")
    lines += [
        f"{_code(name)} came from `data_dir`, but is not the paper's curve: {doubt}. "
        "It is fitted as a stand-in, and tests no claim."
        for name, doubt in record.supplied.items()
        if doubt
    ]
    if record.settings.get("data_dir") and not record.supplied:
        lines.append("No curve came from `data_dir`, which holds none that this notebook uses.")
    lines += [f"**Warning:** {_code(warning)}" for warning in record.warnings]
    heading = f"**This run is {kind}.** Text about the default run need not hold for it."
    return "\n".join([heading, "", *(f"- {line}" for line in lines)])


def beside_the_default(record: Record, headlines: pd.Series) -> str:
    """How an experiment ends: with its headline numbers beside the stored ones."""
    if headlines.empty:
        return on_the_run(record)
    path = FIGURES / record.name / "headlines.csv"
    stored = pd.read_csv(path, index_col=0, dtype=str).value if path.exists() else pd.Series()
    rows = [(name, value, stored.get(name, "–")) for name, value in headlines.items()]
    lines = ["| | Your settings | The default run |", "|---|---|---|"]
    lines += [f"| {' | '.join(map(in_markdown, row))} |" for row in rows]
    return "\n".join([on_the_run(record), "", *lines])


def in_markdown(text: object) -> str:
    """Text in which Markdown finds nothing to act on."""
    return re.sub(r"([\\`*_\[\]<>|$])", r"\\\1", " ".join(str(text).split()))


def _code(text: str) -> str:
    fence = "`" * (1 + max(map(len, re.findall("`+", text)), default=0))
    return f"{fence}{text}{fence}" if fence == "`" else f"{fence} {text} {fence}"
