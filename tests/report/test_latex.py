"""Tables as LaTeX: labels stay text, and pdflatex takes them with no package."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

from pvlib_lite.report.latex import LINE, PAGE, as_caption, as_latex, escaped

HOSTILE = [
    r"a_b & 50% #1 $x$ Ω \foo",
    "[1] {~^",
    "*<a>|",
    "two\n\nlines",
    "Müller 中 µA --\x00",
    "1e3",
]


@pytest.mark.parametrize(
    ("text", "latex"),
    [
        (HOSTILE[0], r"a\_b \& 50\% \#1 \$x\$ \ensuremath{\Omega} \textbackslash{}foo"),
        (HOSTILE[1], r"{[}1{]} \{\textasciitilde{}\textasciicircum{}"),
        (HOSTILE[3], "two  lines"),
        (HOSTILE[4], r"M\"{u}ller {[}U+4E2D{]} \ensuremath{\mu}A -{}-{[}U+0000{]}"),
    ],
)
def test_a_label_stays_text(text, latex):
    assert escaped(text) == latex
    table = as_latex(pd.DataFrame({text: [text]}, pd.Index([text], name=text)), text, 7)
    assert table.isascii() and table.count(latex) == 5
    assert latex in as_caption("", text)


def test_numbers_are_set_as_mathematics_and_a_difference_underlined():
    frame = pd.DataFrame({"RMSE": [9.86e-4, 7.73e-4], "runs": [5e4, 5e4]}, ["published", "here"])
    table = as_latex(frame, "Fits.", 7)
    assert r"published & $9.86\times10^{-4}$ & $50{,}000$ \\" in table
    assert r"\underline{$7.73\times10^{-4}$}" in table and "Underlined values differ" in table


def test_a_wordy_table_is_wrapped_to_the_page_and_loses_no_word():
    frame = pd.DataFrame(dict.fromkeys("abcd", ["word " * 30]) | {"a long title " * 3: [1.5]})
    head, row = (line for line in as_latex(frame, "", 7).splitlines() if " & " in line)
    assert row.count("word") == 120 and head.count("title") == 3 and r"\\" in head[:-2]
    first_lines = re.findall(r"@\{\}\}(word.*?) \\\\", row)
    assert len(first_lines) == 4 and sum(map(len, first_lines)) < LINE


def test_a_long_table_goes_on_and_loses_no_row():
    table = as_latex(pd.DataFrame({"x": ["row"] * (2 * PAGE + 1)}), "Long.", 7)
    assert table.count(r"\begin{table}") == 3 and table.count("& row") == 2 * PAGE + 1
    wrapped = as_latex(pd.DataFrame({"x": ["word " * 15] * PAGE}), "Two lines a row.", 7)
    assert wrapped.count(r"\begin{table}") == 2 and wrapped.count("word") == 15 * PAGE


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("preamble", ["", r"\usepackage{graphicx}"])
def test_pdflatex_compiles_any_table(tmp_path, preamble):
    every_character = "".join(map(chr, [*range(0x400), *range(0x2000, 0x2270)]))
    values = [1e-9, -2.5, np.nan, np.inf, True, "text"]
    frames = [
        pd.DataFrame(dict.fromkeys(HOSTILE, values), HOSTILE),
        pd.DataFrame({("a", "b"): [every_character]}, pd.MultiIndex.from_tuples([("c", 1)])),
        pd.DataFrame({"x": np.arange(70 * PAGE)}),
        pd.DataFrame({"x": []}),
    ]
    body = "".join(as_latex(frame, " ".join(HOSTILE), 7) for frame in frames)
    body += as_caption(*HOSTILE[:2], label="a") + as_latex(frames[0], "", 7)
    paper = rf"\documentclass{{article}}{preamble}\begin{{document}}{body}\end{{document}}"
    (tmp_path / "paper.tex").write_text(paper, "ascii")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
