"""A paper's tables and figures by number: an anchor at each, and a list that links to them."""

import re
from html import escape

import pandas as pd

from pvlib_lite.folders import DATA
from pvlib_lite.report.latex import as_caption, escaped


def titled(kind: str, number: int | str, caption: str) -> str:
    """A caption, headed by the paper's number if it has one."""
    if not isinstance(number, int):
        return caption
    return f'<span id="{kind.lower()}-{number}"></span>**{kind} {number}.** {caption}'


def titled_in_print(kind: str, number: int | str, caption: str) -> str:
    """The same in LaTeX, where a link is only its words."""
    words = re.sub(r"\[(.*?)\]\(.*?\)", r"\1", caption).replace("`", "")
    if not isinstance(number, int):
        return as_caption("", words)
    return as_caption(f"{kind} {number}.", words, label=f"{kind.lower()}-{number}")


def by_number(paper: str) -> str:
    return "\n".join(
        f'- <a href="#{item.kind}-{item.number}">{item.kind.capitalize()} {item.number}</a>: '
        f"{escape(item.shows)}"
        for item in _inventory_of(paper).itertuples()
    )


def by_number_in_print(paper: str) -> str:
    """The same in LaTeX, with each one's page."""
    items = "".join(
        f"\\item {item.kind.capitalize()} {item.number}"
        f"{_page_of(f'{item.kind}-{item.number}')}: {escaped(item.shows)}\n"
        for item in _inventory_of(paper).itertuples()
    )
    if not items:  # LaTeX refuses an empty list
        return ""
    return f"\\begin{{itemize}}\\itemsep=0pt\\parskip=0pt\n{items}\\end{{itemize}}\n"


def _page_of(label: str) -> str:
    """A caption that stands in a Markdown cell has no label, and so no page to give."""
    return rf"\ifcsname r@{label}\endcsname, page~\pageref{{{label}}}\fi"


def _inventory_of(paper: str) -> pd.DataFrame:
    inventory = pd.read_csv(DATA / "inventory.csv")
    return inventory[inventory.paper == paper].sort_values(["kind", "number"], ascending=[0, 1])
