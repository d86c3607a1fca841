"""A paper's tables and figures by number: an anchor at each, and a list that links to them."""

from html import escape

import pandas as pd

from pvlib_lite.folders import DATA


def titled(kind: str, number: int | str, caption: str) -> str:
    """A caption, headed by the paper's number if it has one."""
    if not isinstance(number, int):
        return caption
    return f'<span id="{kind.lower()}-{number}"></span>**{kind} {number}.** {caption}'


def by_number(paper: str) -> str:
    inventory = pd.read_csv(DATA / "inventory.csv")
    own = inventory[inventory.paper == paper].sort_values(["kind", "number"], ascending=[0, 1])
    return "\n".join(
        f'- <a href="#{item.kind}-{item.number}">{item.kind.capitalize()} {item.number}</a>: '
        f"{escape(item.shows)}"
        for item in own.itertuples()
    )
