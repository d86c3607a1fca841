"""Lay out a result as text or HTML, from a title, facts, tables and warnings; or as JSON."""

import codecs
import json
import textwrap
from collections.abc import Sequence
from html import escape

Rows = list[tuple[str, ...]]  # a table, with its header first
SPELT_OUT = "pvlib_lite.spelt_out"  # the `errors` of a stream whose encoding lacks characters
SPELLINGS = {"Ω": "ohm", "²": "2", "°": "deg ", "·": " ", "−": "-", "μ": "u", "∞": "inf"}


def as_text(title: str, facts: Sequence[str], tables: list[Rows], warnings: Sequence[str]) -> str:
    lines = [title, *(f"  {fact}" for fact in facts)]
    for rows in tables:
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines += ["  " + "  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    indents = {"initial_indent": "  ! ", "subsequent_indent": "    "}
    wrapper = textwrap.TextWrapper(100, break_on_hyphens=False, **indents)  # type: ignore[arg-type]
    return "\n".join([*lines, *map(wrapper.fill, warnings)])


def as_html(title: str, facts: Sequence[str], tables: list[Rows], warnings: Sequence[str]) -> str:
    def tags(tag: str, contents: Sequence[str]) -> str:
        return "".join(f"<{tag}>{escape(content)}</{tag}>" for content in contents)

    parts = [tags("strong", [title]), tags("div", facts)]
    for header, *rows in tables:
        body = "".join(f"<tr>{tags('td', row)}</tr>" for row in rows)
        parts.append(
            f"<table><thead><tr>{tags('th', header)}</tr></thead><tbody>{body}</tbody></table>"
        )
    if warnings:
        parts.append(f"<ul>{tags('li', warnings)}</ul>")
    # These classes keep a notebook from reading dollar signs in a curve's name as mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def as_json(content: object) -> str:
    """JSON has no such numbers, so infinity is the text "Infinity", and NaN is null."""
    strict = json.loads(json.dumps(content), parse_constant=lambda x: None if x == "NaN" else x)
    return json.dumps(strict, indent=2)


def unit_of(name: str, per_area: bool) -> str:
    """The unit of a parameter, or of "current" or "power"."""
    units = {"current": "A/cm²", "resistance": "Ω·cm²", "power": "W/cm²", "nNsVth": "V"}
    unit = next((unit for word, unit in units.items() if word in name), "")
    return unit if per_area else unit[:1]


def printable(text: str) -> str:
    """Control characters are spelt out, so that a file's text cannot drive the terminal."""
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def for_a_spreadsheet(text: str) -> str:
    """An apostrophe keeps a spreadsheet from running a user's text as a formula."""
    text = printable(text)
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(SPELLINGS.get(char, ascii(char)[1:-1]) for char in lacking), error.end


codecs.register_error(SPELT_OUT, _spell_out)
