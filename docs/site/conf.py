"""Sphinx settings for `make site`."""

import sys
from pathlib import Path

from pvlib_lite import OPTIMIZERS

sys.path.append(str(Path(__file__).parent))  # for the two extensions beside this file

project = html_title = "Diode models, rerun"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx-mathjax-offline"]
extensions += ["notebook_pages", "downloads"]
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
html_static_path = ["site.css", "site.js"]
html_css_files = ["site.css"]
html_js_files = ["site.js"]
html_show_copyright = False
html_copy_source = False


def list_optimizers(app, page, source):
    if page == "docs/site/api":
        for key in OPTIMIZERS:
            source[0] += f"\n.. autofunction:: pvlib_lite.optimizers.{key}.{key}\n"


def keep_pictures_with_the_build(app):
    """MyST-NB would unpack the notebooks' pictures beside the site, in the project's folder."""
    folder = Path(app.doctreedir, "pictures")
    app.env.mystnb_config = app.env.mystnb_config.copy(output_folder=str(folder))


def setup(app):
    app.connect("builder-inited", keep_pictures_with_the_build, priority=900)
    app.connect("source-read", list_optimizers)
