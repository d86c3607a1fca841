"""The site's page of downloads: the whole project, each notebook and every table."""

import os
import subprocess
import zipfile
from fnmatch import fnmatch
from pathlib import Path

import nbformat

ROOT = Path(__file__).parents[2]
NAME = "diode-models-rerun"
PAGE = """# Downloads

## The whole project

{project} holds the code, the data, the notebooks and their results. Unpack it, and in its folder
run one of these with Python 3.11 or newer. Each installs what it needs.

```sh
python make.py lab    # open the notebooks in JupyterLab
python make.py run    # recompute every table and figure
```

## All five papers

[Running](docs/running.md#where-results-go) says what these hold: {gathered}.

## Each notebook and its tables

A file such as `table_08.csv` has the paper's own number, and keeps every digit.
"""


def write_page(app):
    pages = Path(app.srcdir)

    def links(*files):
        paths = [file.relative_to(pages).as_posix() for file in files]
        return ", ".join(f"{{download}}`{Path(path).name} <{path}>`" for path in paths)

    with zipfile.ZipFile(pages / f"{NAME}.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for name in project_files():
            archive.write(ROOT / name, f"{NAME}/{name}")
    gathered = sorted(pages.glob("figures/*.csv"))
    parts = [PAGE.format(project=links(pages / f"{NAME}.zip"), gathered=links(*gathered))]
    for book in sorted(pages.glob("notebooks/*.ipynb")):
        title = nbformat.read(book, as_version=4).cells[0].source.partition("\n")[0].lstrip("# ")
        tables = sorted(pages.glob(f"figures/{book.stem.partition('_')[2]}/*.csv"))
        parts.append(f"### {title}\n\n{links(book, *tables)}\n")
    (pages / "downloads.md").write_text("\n".join(parts), "utf-8")


def project_files():
    """What git tracks. In a copy without git, all that .gitignore does not name."""
    if (ROOT / ".git").exists():
        tracked = subprocess.check_output(["git", "ls-files", "-z"], cwd=ROOT).decode().split("\0")
        return [name for name in tracked if (ROOT / name).is_file()]
    patterns = [line.rstrip("/") for line in (ROOT / ".gitignore").read_text("utf-8").split()]

    def ignored(path):
        """A pattern is a name anywhere, or with a leading slash a path from the top."""
        forms = path.name, f"/{path.relative_to(ROOT).as_posix()}"
        return any(fnmatch(form, pattern) for form in forms for pattern in patterns)

    found = []
    for folder, subfolders, files in os.walk(ROOT):
        subfolders[:] = sorted(name for name in subfolders if not ignored(Path(folder, name)))
        paths = [Path(folder, name) for name in sorted(files)]
        found += [path.relative_to(ROOT).as_posix() for path in paths if not ignored(path)]
    return found


def setup(app):
    app.connect("builder-inited", write_page)
