"""Equivalent circuits and flow charts, drawn with schemdraw."""

from collections.abc import Sequence

import schemdraw
from matplotlib.figure import Figure
from schemdraw import elements, flow


def circuit(diodes: int = 1, module: bool = False) -> Figure:
    """One cell with one or two diodes, or a module of Ns cells in series by Np in parallel."""
    drawing = schemdraw.Drawing(show=False, fontsize=12)
    ratio, currents = ("(N_s/N_p)", "N_p") if module else ("", "")
    height = 4.5 if module else 3
    drawing.add(elements.SourceI().endpoints((0, 0), (0, height)).label(f"${currents} I_{{ph}}$"))
    for k in range(1, (2 if module else diodes) + 1):
        top, bottom = (2.2 * k, height), (2.2 * k, 0)
        if module:
            drawing.add(elements.Diode().endpoints(top, (2.2 * k, 2.8)))
            more = elements.Line(ls=":").endpoints((2.2 * k, 2.8), (2.2 * k, 1.7))
            drawing.add(more.label("$N_s$ cells"))
            drawing.add(elements.Diode().endpoints((2.2 * k, 1.7), bottom))
        else:
            name = "$I_0, n$" if k == 1 else "$I_{02}, n_2$"
            drawing.add(elements.Diode().endpoints(top, bottom).label(name))
    if module:
        drawing.add(elements.Label().at((3.3, height + 0.6)).label("$N_p$ strings in parallel"))
    x = 2.2 * k + (3 if module else 2.2)  # a module's shunt has a longer label
    drawing.add(elements.Resistor().endpoints((x, 0), (x, height)).label(f"${ratio} R_{{sh}}$"))
    drawing.add(elements.Line().endpoints((0, height), (x, height)))
    drawing.add(elements.Resistor().endpoints((x, height), (x + 3, height)).label(f"${ratio} R_s$"))
    drawing.add(elements.Arrow().endpoints((x + 3, height), (x + 3.6, height)).label("$I$"))
    drawing.add(elements.Line().endpoints((x + 3, height), (x + 3.8, height)).dot(open=True))
    drawing.add(elements.Line().endpoints((0, 0), (x + 3.8, 0)).dot(open=True))
    drawing.add(elements.Gap().endpoints((x + 3.8, height), (x + 3.8, 0)).label(["+", "$V$", "−"]))
    return _rendered(drawing, 0.5)


def flow_chart(start: str, steps: Sequence[str], question: str, end: str) -> Figure:
    """A start, steps repeated until the answer to the question is yes, and an end."""
    drawing, width = schemdraw.Drawing(show=False, fontsize=10, lw=1.2), 12
    drawing.add(flow.Terminal(w=width, h=0.9).label(start).drop("S"))
    boxes = []
    for text in steps:
        drawing.add(flow.Arrow().down(0.6))
        boxes.append(
            drawing.add(flow.Box(w=width, h=0.4 + 0.5 * len(text.splitlines())).label(text))
        )
    drawing.add(flow.Arrow().down(0.6))
    test = drawing.add(flow.Decision(w=7, h=1.6).label(question))
    drawing.add(flow.Line().right(1.2).at(test.E).label("no"))
    drawing.add(flow.Wire("c", k=2.3, arrow="->").to(boxes[0].E))
    drawing.add(flow.Arrow().down(0.8).at(test.S).label("yes"))
    drawing.add(flow.Terminal(w=width, h=0.9).label(end))
    return _rendered(drawing, 0.4)


def _rendered(drawing: schemdraw.Drawing, inches_per_unit: float) -> Figure:
    box = drawing.get_bbox()
    size = box.xmax - box.xmin + 1, box.ymax - box.ymin + 1
    figure = Figure((size[0] * inches_per_unit, size[1] * inches_per_unit))
    ax = figure.add_axes((0, 0, 1, 1))
    drawing.draw(show=False, canvas=ax)
    ax.set(xlim=(box.xmin - 0.5, box.xmax + 0.5), ylim=(box.ymin - 0.5, box.ymax + 0.5), aspect=1)
    ax.axis("off")
    for text in ax.texts:
        text.set_linespacing(1.4)
    return figure
