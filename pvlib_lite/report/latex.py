"""A table as LaTeX that compiles with no package, and in which every label stays text."""

import re
import unicodedata
from collections.abc import Sequence

import pandas as pd

from pvlib_lite.report.markup import Column, columns_of
from pvlib_lite.report.notation import DIGIT_WIDE, POINT_WIDE

PAGE = 40  # rows; a longer table goes on in another, since one cannot break across pages
SENTENCE = 40  # characters; a longer cell is wrapped
NUMBER = re.compile(rf"(-?\d[\d,]*(?:\.\d+)?)(?:e(-?\d+))?([{DIGIT_WIDE}{POINT_WIDE}]*)")
KEY = " Bold values differ from the published ones."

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
\hline
%s
\hline
%s
\hline
\end{tabular}}
%% With the graphicx package, a table that is too wide shrinks to fit.
\ifdim\wd0>\linewidth\ifdefined\resizebox\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\usebox0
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
    head = _line([escaped(column.title) for column in columns])
    cells = [_cells(column) for column in columns]
    rows = [_line(row) for row in zip(*cells, strict=True)]
    pages = []
    for start in range(0, max(len(rows), 1), PAGE):
        body = layout, head, "\n".join(rows[start : start + PAGE])
        if caption:
            title = r"(continued)\par" if start else f"\\caption{{{escaped(caption + key)}}}"
            pages.append(f"\\begin{{table}}[htbp]\n{TABLE % (title, *body)}\\end{{table}}\n")
        else:
            title = f"{key}\\par"
            pages.append(f"\\begin{{center}}\n{TABLE % (title, *body)}\\end{{center}}\n")
    # LaTeX can hold back only so many floating tables.
    return ("\\clearpage\n" if caption else "").join(pages)


def escaped(text: str) -> str:
    """The text as LaTeX that prints it."""
    spelt = "".join(map(_spelt, unicodedata.normalize("NFC", text)))
    return re.sub("-(?=-)", "-{}", spelt)  # or two hyphens would become a dash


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


def _cells(column: Column) -> list[str]:
    spell = _number if column.flush == "right" else escaped  # a label such as 1e3 is no number
    cells = []
    for text, marked in zip(column.texts, column.marked, strict=True):
        cell = f"{{\\bfseries\\boldmath {spell(text)}}}" if marked else spell(text)
        wrapped = f"\\parbox[t]{{18em}}{{\\raggedright {cell}\\strut}}"
        cells.append(wrapped if len(text) > SENTENCE else cell)
    return cells


def _number(text: str) -> str:
    if not (found := NUMBER.fullmatch(text)):
        return escaped(text)
    mantissa, exponent, blanks = found.groups()
    power = f"\\times10^{{{exponent}}}" if exponent else ""
    return f"${mantissa.replace(',', '{,}')}{power}${escaped(blanks)}"


def _line(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"
