"""Sphinx settings for `make site`."""

from pathlib import Path

import nbformat
from docutils import nodes

from pvlib_lite import OPTIMIZERS

project = html_title = "Diode models, rerun"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
exclude_patterns = ["**/.ipynb_checkpoints", "docs/site/*.txt", "figures/*/*.md"]
default_role = "literal"
autodoc_typehints = "none"
napoleon_use_ivar = True  # a result's fields are listed as its arguments are
autodoc_member_order = "bysource"
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
nb_execution_mode = "off"
nb_render_markdown_format = "myst"
html_theme = "furo"
html_static_path = ["site.css"]
html_css_files = ["site.css"]
html_show_copyright = False
html_copy_source = False

TUTORIALS = ("notebooks/00_primer", "notebooks/07_fit_your_curve")


def fold_code(app, page, source):
    """On a paper's page, fold the code away, one fold for each stretch that leads to an output."""
    if not page.startswith("notebooks/") or page in TUTORIALS:
        return
    book, cells = nbformat.reads(source[0], as_version=4), []
    for cell in book.cells:
        if cell.cell_type == "code" and "parameters" not in cell.metadata.get("tags", []):
            if cells and cells[-1].metadata.get("tags") == ["hide-input"] and not cells[-1].outputs:
                cell.source = f"{cells.pop().source}\n\n{cell.source}"
            cell.metadata["tags"] = ["hide-input"]
        cells.append(cell)
    book.cells = cells
    source[0] = nbformat.writes(book)


def list_optimizers(app, page, source):
    if page == "docs/site/api":
        for key in OPTIMIZERS:
            source[0] += f"\n.. autofunction:: pvlib_lite.optimizers.{key}.{key}\n"


def describe_pictures(app, tree):
    """Give each picture the alternative text that its notebook stores, which MyST-NB drops."""
    path = app.env.doc2path(app.env.docname)
    if path.suffix == ".ipynb":
        cells = nbformat.read(path, as_version=4).cells
        outputs = [output for cell in cells for output in cell.get("outputs", [])]
        pictures = [output for output in outputs if "image/png" in output.get("data", {})]
        for image, output in zip(tree.findall(nodes.image), pictures, strict=True):
            image["alt"] = output.metadata.get("image/png", {}).get("alt", "")


def keep_pictures_with_the_build(app):
    """MyST-NB would unpack the notebooks' pictures beside the site, in the project's folder."""
    folder = Path(app.doctreedir, "pictures")
    app.env.mystnb_config = app.env.mystnb_config.copy(output_folder=str(folder))


def setup(app):
    app.connect("builder-inited", keep_pictures_with_the_build, priority=900)
    app.connect("source-read", fold_code)
    app.connect("source-read", list_optimizers)
    app.connect("doctree-read", describe_pictures)
