"""Put sentences, tables, pictures and source code on a notebook's page."""

import ast
import base64
import inspect
import io
import sys
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeAlias

import pandas as pd
from IPython.core.getipython import get_ipython
from IPython.display import Markdown, display
from IPython.utils.capture import capture_output
from matplotlib import rc_context
from matplotlib.figure import Figure

from pvlib_lite.engine.parallel import someone_is_watching
from pvlib_lite.report.latex import as_latex, as_listing
from pvlib_lite.report.markup import as_html, as_text

Table: TypeAlias = pd.DataFrame | Mapping[Any, Mapping[str, Any]]
WIDGET = "application/vnd.jupyter.widget-view+json"
LONGEST_LINE = 100  # characters of source code
HEADINGS = {
    "photocurrent": "Iph (A)",
    "saturation_current": "I0 (A)",
    "resistance_series": "Rs (Ω)",
    "resistance_shunt": "Rsh (Ω)",
    "saturation_current_2": "I02 (A)",
    "n_2": "n2",
    "rmse": "RMSE (A)",
    "min": "best",
    "max": "worst",
    "sd": "SD",
}


def as_frame(table: Table, index: str | Sequence[str] | None = None) -> pd.DataFrame:
    """A DataFrame with readable headings, from a DataFrame or from rows by their label."""
    if not isinstance(table, pd.DataFrame):
        table = pd.DataFrame(list(table.values()), pd.Index(list(table)))
    frame = table.rename(columns=HEADINGS, index=HEADINGS)
    return frame.rename_axis([index] if isinstance(index, str) else index) if index else frame


def as_png(figure: Figure) -> bytes:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=100, metadata={"Software": None})
    return buffer.getvalue()


def as_vector(figure: Figure, suffix: str) -> bytes:
    """A figure as "pdf" or "svg", without the date, so that a rerun gives the same file."""
    buffer = io.BytesIO()
    # With these font types a label is text that can be edited, and not an outline.
    with rc_context({"svg.hashsalt": "pvlib_lite", "svg.fonttype": "none", "pdf.fonttype": 42}):
        metadata = {"CreationDate" if suffix == "pdf" else "Date": None}
        figure.savefig(buffer, format=suffix, metadata=metadata)
    return buffer.getvalue()


class Forms:
    """One thing in several forms, by MIME type. A script prints the plain one."""

    def __init__(self, plain: str, others: Mapping[str, Any]) -> None:
        self.forms = {"text/plain": plain, **others}

    def __repr__(self) -> str:
        return str(self.forms["text/plain"])

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        return self.forms


def say(text: str, latex: str = "") -> None:
    """A sentence, in Markdown, that quotes a result. An export to PDF uses `latex`, if given."""
    if not get_ipython():
        print(text)
    elif latex:
        markdown = Markdown(text)
        display(Forms(repr(markdown), {"text/markdown": text, "text/latex": latex}))
    else:
        display(Markdown(text))


def show(
    thing: Table | Figure | bytes,
    index: str | Sequence[str] | None = None,
    digits: int = 7,
    alt: str | None = None,
) -> None:
    """Display a figure, which `alt` describes, or a table whose row labels are called `index`."""
    if isinstance(thing, Figure):
        thing = as_png(thing)
    if isinstance(thing, bytes):
        picture = Forms(alt or "A figure.", {"image/png": base64.b64encode(thing).decode()})
        display(picture, metadata={"image/png": {"alt": alt}} if alt else {})
    else:
        frame = as_frame(thing, index)
        others = {"text/html": as_html(frame, digits), "text/latex": as_latex(frame, "", digits)}
        display(Forms(as_text(frame, digits), others))


def source(*functions: Any) -> None:
    """Display the code that really runs, headed by the imports that a copy of it needs."""
    code = "\n\n".join(map(_code_of, functions))
    code = _imports(functions, code) + code
    say(f"```python\n{code}```", as_listing(code))


def _code_of(function: Any) -> str:
    """Its source, with only the first paragraph of a docstring that goes on to list settings."""
    code = inspect.getsource(function)
    head, *parts = code.split('"""', 2)
    if not parts or "----" not in parts[0]:
        return code
    return '"""'.join([head, parts[0].partition("\n\n")[0], parts[1]])


def _imports(functions: Sequence[Any], code: str) -> str:
    """The lines of the compiled functions' modules that import what the code uses."""
    wanted = {node.id for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Name)}
    wanted -= {function.__name__ for function in functions}
    lines: set[str] = set()
    homes: dict[str, str] = {}
    for module in (sys.modules[f.__module__] for f in functions if hasattr(f, "py_func")):
        homes |= dict.fromkeys(wanted & vars(module).keys() - homes.keys(), module.__name__)
        for node in ast.parse(inspect.getsource(module)).body:
            for alias in getattr(node, "names", ()):
                if (name := alias.asname or alias.name) in wanted:
                    homes[name] = getattr(node, "module", "")
                    lines |= {ast.unparse(node)} if isinstance(node, ast.Import) else set()
    for home in set(homes.values()) - {""}:
        lines.add(_import_of(home, sorted(name for name in homes if homes[name] == home)))
    return "\n".join([*sorted(lines), "\n\n"]) if lines else ""


def _import_of(module: str, names: list[str]) -> str:
    listed = ", ".join(names)
    if len(line := f"from {module} import {listed}") <= LONGEST_LINE:
        return line
    lines = textwrap.fill(listed, LONGEST_LINE, initial_indent="    ", subsequent_indent="    ")
    return f"from {module} import (\n{lines}\n)"


def sliders(draw: Callable[..., None], **ranges: tuple[float, ...]) -> None:
    """Give a reader a slider for each of `draw`'s arguments, from its least, most and step.

    The picture is an ordinary output that the sliders redraw, so a saved notebook keeps it. No
    widget is made unless someone is there to move it: papermill could wait on one for ever.
    """
    if not someone_is_watching():
        draw()
        return
    from ipywidgets import FloatSlider, VBox

    def slider(name: str, low: float, high: float, step: float = 1) -> Any:
        value, decimals = start[name].default, len(f"{step:g}".partition(".")[2])
        shown = {"description": name, "readout_format": f".{decimals}f"}
        return FloatSlider(value, min=low, max=high, step=step, continuous_update=False, **shown)

    def redraw(_: Any = None) -> None:
        with capture_output() as drawn:
            draw(**{each.description: each.value for each in controls})
        if drawn.outputs:
            place.update(drawn.outputs[-1].data, raw=True, metadata=drawn.outputs[-1].metadata)
        else:
            place.update(Forms(drawn.stdout, {}))

    start = inspect.signature(draw).parameters
    controls = [slider(name, *ends) for name, ends in ranges.items()]
    view = VBox(controls)._repr_mimebundle_()
    display(Forms("Run this cell to get the sliders.", {WIDGET: view[WIDGET]}))
    place = display(Markdown(""), display_id=True)
    for control in controls:
        control.observe(redraw, "value")
    redraw()
