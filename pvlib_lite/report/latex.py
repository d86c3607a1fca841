"""A table as LaTeX that compiles with no package, and in which every label stays text."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Sequence

import pandas as pd

from pvlib_lite.report.markup import Column, columns_of
from pvlib_lite.report.notation import DIGIT_WIDE, POINT_WIDE

PAGE = 40  # lines; a longer table goes on in another, since one cannot break across pages
LINE = 115  # characters that fit across a page, if the table shrinks a little
NARROWEST, WIDEST = 12, 50  # characters in a line of a wrapped cell
BREAK = r" \\ "  # between the lines of a cell
NUMBER = re.compile(rf"(-?\d[\d,]*(?:\.\d+)?)(?:e(-?\d+))?([{DIGIT_WIDE}{POINT_WIDE}]*)")
KEY = " Underlined values differ from the published ones."

GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi "
    "πpi ρrho σsigma τtau υupsilon φphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi "
    "ΣSigma ΦPhi ΨPsi ΩOmega"
)
MATHS = {
    **{word[0]: f"\\{word[1:]}" for word in GREEK.split()},
    "∞": r"\infty",
    "±": r"\pm",
    "×": r"\times",
    "·": r"\cdot",
    "≤": r"\leq",
    "≥": r"\geq",
    "≈": r"\approx",
    "≠": r"\neq",
    "←": r"\leftarrow",
    "→": r"\rightarrow",
    "√": r"\surd",
    "°": r"^\circ",
    "²": "^2",
    "³": "^3",
    "−": "-",
    **{sign: sign for sign in "<>|"},
}
SPELLINGS = {
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*`"},  # which a line break or a ligature would swallow
    **{sign: f"\\ensuremath{{{maths}}}" for sign, maths in MATHS.items()},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    '"': "''",
    "“": "``",
    "”": "''",
    "‘": "{`}",
    "’": "'",
    "–": r"\textendash{}",
    "—": r"\textemdash{}",
    "⁄": "/",  # as in ½
    "§": r"\S{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "Ø": r"\O{}",
    "ł": r"\l{}",
    "Ł": r"\L{}",
    "ı": r"\i{}",
    DIGIT_WIDE: r"\hphantom{0}",
    POINT_WIDE: r"\hphantom{.}",
}
# Unicode's combining accents, from the grave to the cedilla, and LaTeX's command for each.
COMBINING = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"
ACCENTS = dict(zip(COMBINING, "`'^~=u.\"rHvc", strict=True))
TABLE = r"""\centering\small
%s
\smallskip
\sbox0{\begin{tabular}{%s}
\hline\noalign{\smallskip}
%s
\hline\noalign{\smallskip}
%s
\hline
\end{tabular}}
%% With the graphicx package, a table that is too wide shrinks to fit.
\ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\usebox0
"""
CAPTION = r"""\par\bigskip{\noindent\interlinepenalty=10000 %s\par}
\nobreak\csname @afterheading\endcsname
"""


def as_latex(frame: pd.DataFrame, caption: str, digits: int = 7) -> str:
    r"""A `table` environment with the cells that a notebook shows, for a paper to `\input`.

    Parameters
    ----------
    frame : DataFrame
        Its index labels the rows.
    caption : str
        Plain text: neither Markdown nor LaTeX is read in it. With none, the table does not float.
    digits : int
        The significant digits of a number.

    Returns
    -------
    str
        In ASCII. A character that plain LaTeX cannot set is written as its code, as in U+4E2D.

    Examples
    --------
    >>> table = pd.DataFrame({"RMSE": [9.86e-4]}, ["a_b"])
    >>> print(as_latex(table, "A fit.").splitlines()[8])
    a\_b & $9.86\times10^{-4}$ \\
    """
    columns = columns_of(frame, digits)
    key = KEY if any(any(column.marked) for column in columns) else ""
    layout = "".join(column.flush[0] for column in columns)
    width = _cell_width(columns)
    head = _line([_title(column, width) for column in columns])
    cells = [_cells(column, width) for column in columns]
    pages: list[str] = []
    for rows in _by_page(zip(*cells, strict=True)):
        body = layout, head, "\n".join(rows)
        if caption:
            title = r"(continued)\par" if pages else f"\\caption{{{escaped(caption + key)}}}"
            pages.append(f"\\begin{{table}}[htbp]\n{TABLE % (title, *body)}\\end{{table}}\n")
        else:
            title = f"{key}\\par\\nobreak"
            pages.append(f"\\begin{{center}}\n{TABLE % (title, *body)}\\end{{center}}\n")
    # LaTeX can hold back only so many floating tables.
    return ("\\clearpage\n" if caption else "").join(pages)


def as_caption(title: str, text: str, label: str = "") -> str:
    """A paragraph that, like a heading, stays on the page of what follows it."""
    lead = f"\\textbf{{{escaped(title)}}} " if title else ""
    lead += f"\\label{{{label}}}" if label else ""
    return CAPTION % (lead + escaped(text))


def as_listing(code: str) -> str:
    """Code in a type small enough for lines of 100 characters. It needs the fancyvrb package."""
    return f"\\begin{{Verbatim}}[fontsize=\\footnotesize]\n{code}\\end{{Verbatim}}\n"


def escaped(text: str) -> str:
    """The text as LaTeX that prints it."""
    spelt = "".join(map(_spelt, unicodedata.normalize("NFC", text)))
    return re.sub("-(?=-)", "-{}", spelt)  # or two hyphens would become a dash


def can_set(text: str) -> bool:
    """Whether `escaped` prints every character as itself, and none as its code."""
    return not any("U+" in _spelt(character) for character in unicodedata.normalize("NFC", text))


def _spelt(character: str) -> str:
    if character in SPELLINGS:
        return SPELLINGS[character]
    if character.isspace():
        return " "
    if character.isascii() and character.isprintable():
        return character
    parts = unicodedata.normalize("NFD", character)
    letter, accent = parts[0], parts[1:]
    if letter.isascii() and letter.isalpha() and accent in ACCENTS:
        return f"\\{ACCENTS[accent]}{{{letter}}}"
    plainer = unicodedata.normalize("NFKC", character)  # such as three dots for an ellipsis
    return escaped(plainer) if plainer != character else f"{{[}}U+{ord(character):04X}{{]}}"


def _by_page(rows: Iterable[Sequence[str]]) -> list[list[str]]:
    """Each page's rows. A gap follows a row of several lines, to set it off from the next."""
    pages: list[list[str]] = [[]]
    room = PAGE
    for row in rows:
        height = 1 + max(cell.count(BREAK) for cell in row)
        if pages[-1] and height > room:
            pages.append([])
            room = PAGE
        pages[-1].append(_line(row) + (r" \noalign{\smallskip}" if height > 1 else ""))
        room -= height
    return pages


def _cell_width(columns: Sequence[Column]) -> int:
    """The longest line of a cell with which the table fits across a page."""
    for width in range(WIDEST, NARROWEST, -1):
        if sum(_width_of(column, width) + 2 for column in columns) <= LINE:
            return width
    return NARROWEST


def _width_of(column: Column, most: int) -> int:
    """A title may break into lines, and so may a cell of words. A number may not."""
    longest = max(map(len, column.texts), default=0)
    longest = max(longest, min(len(column.title), NARROWEST))
    return longest if column.flush == "right" else min(longest, most)


def _title(column: Column, width: int) -> str:
    return _wrapped(column.title, _width_of(column, width), column.flush, "b")


def _cells(column: Column, width: int) -> list[str]:
    cells = []
    for text, marked in zip(column.texts, column.marked, strict=True):
        # A label such as 1e3 is no number.
        cell = _number(text) if column.flush == "right" else _wrapped(text, width, "left", "t")
        # Not bold, since many documents have no bold font for mathematics.
        cells.append(f"\\underline{{{cell}}}" if marked else cell)
    return cells


def _wrapped(text: str, width: int, flush: str, level_with: str) -> str:
    """Text in lines, of which the top ("t") or the bottom ("b") is level with the row."""
    lines = textwrap.wrap(text, max(width, 1), break_long_words=False, break_on_hyphens=False)
    if len(lines) < 2:
        return escaped(text)
    body = BREAK.join(map(escaped, lines))
    return f"\\begin{{tabular}}[{level_with}]{{@{{}}{flush[0]}@{{}}}}{body}\\end{{tabular}}"


def _number(text: str) -> str:
    if not (found := NUMBER.fullmatch(text)):
        return escaped(text)
    mantissa, exponent, blanks = found.groups()
    power = f"\\times10^{{{exponent}}}" if exponent else ""
    return f"${mantissa.replace(',', '{,}')}{power}${escaped(blanks)}"


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"
