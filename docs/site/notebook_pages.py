"""Turn a stored notebook into a page of the site."""

import base64
import re
from pathlib import Path

import nbformat
from docutils import nodes
from nbformat.v4 import new_markdown_cell
from sphinx import addnodes

TUTORIALS = ("notebooks/00_primer", "notebooks/07_fit_your_curve")  # their code is the lesson
EXERCISE = re.compile(r"^\*\*\d+\.\*\* .*?(?=^\*\*\d+\.\*\* |^#{2,} |\Z)", re.S | re.M)
NUMBERED = re.compile(r"((?:Table|Figure) \d+)\. ")


def prepare(app, page, source):
    if not page.startswith("notebooks/"):
        return
    book, path = nbformat.reads(source[0], as_version=4), Path(app.env.doc2path(page))
    for cell in book.cells:
        if cell.cell_type == "markdown":
            unpack_attachments(cell, path)
            if "<summary>Solution" in cell.source:
                cell.source = EXERCISE.sub(
                    r'<div class="exercise">\n\n\g<0>\n\n</div>\n\n', cell.source
                )
    # Whatever stands above the parameters is the first screen: the question and its answer.
    start = next((k for k, cell in enumerate(book.cells) if "parameters" in tags(cell)), 1)
    first_screen, rest = book.cells[:start], book.cells[start:]
    for cell in first_screen:
        if cell.cell_type == "code":
            cell.metadata["tags"] = ["remove-input"]
    offer = new_markdown_cell(
        f"[Download this notebook](path:{path.name}). "
        "To run it, [get the whole project](../downloads.md)."
    )
    book.cells = [*first_screen, offer, *(rest if page in TUTORIALS else folded(rest))]
    source[0] = nbformat.writes(book)


def tags(cell):
    return cell.metadata.get("tags", [])


def unpack_attachments(cell, notebook):
    """MyST-NB cannot show a picture that is attached to a cell, so give it a file."""
    for name, forms in cell.pop("attachments", {}).items():
        file = notebook.with_name(f"{notebook.stem}_{Path(name).name}")
        file.write_bytes(base64.b64decode(next(iter(forms.values()))))
        cell.source = cell.source.replace(f"attachment:{name}", file.name)


def folded(cells):
    """The cells with their code folded away, one fold for each stretch that leads to an output."""
    kept = []
    for cell in cells:
        if cell.cell_type == "code" and "parameters" not in tags(cell):
            if kept and tags(kept[-1]) == ["hide-input"] and not kept[-1].outputs:
                cell.source = f"{kept.pop().source}\n\n{cell.source}"
            cell.metadata["tags"] = ["hide-input"]
        kept.append(cell)
    return kept


def describe_pictures(app, tree):
    """Give each picture the alternative text that its notebook stores, which MyST-NB drops."""
    path = app.env.doc2path(app.env.docname)
    if path.suffix == ".ipynb":
        cells = nbformat.read(path, as_version=4).cells
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        pictures = [output for output in outputs if "image/png" in output.get("data", {})]
        images = [image for image in tree.findall(nodes.image) if is_output(image)]
        for image, output in zip(images, pictures, strict=True):
            image["alt"] = output.metadata.get("image/png", {}).get("alt", "")


def is_output(image):
    return not isinstance(image.parent, nodes.TextElement)  # one in Markdown is in a paragraph


def index_captions(app, tree):
    """Let the search find "Table 8". It drops numbers from a query, except in an index entry."""
    seen = set()
    for caption in list(tree.findall(nodes.paragraph)):
        words = "".join(part.astext() for part in caption if not isinstance(part, nodes.raw))
        match = NUMBERED.match(words)
        if not (match and caption.next_node(nodes.strong)) or match[1] in seen:
            continue
        seen.add(match[1])
        anchor = match[1].lower().replace(" ", "-")
        # The notebook's anchor is empty. On the caption itself, it gives the search words to quote.
        for part in caption.children:
            if isinstance(part, nodes.raw):
                part[:] = [nodes.Text(part.astext().replace(f' id="{anchor}"', ""))]
        caption["ids"].append(anchor)
        caption.append(addnodes.index(entries=[("single", match[1], anchor, "main", None)]))


def setup(app):
    app.connect("source-read", prepare)
    app.connect("doctree-read", describe_pictures)
    app.connect("doctree-read", index_captions)
