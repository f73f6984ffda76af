"""Builds the manual as a site: sphinx-build -W -c docs . site

The pages stay plain Markdown, so that they read as well in the repository.
"""

import re
import shutil
from pathlib import Path
from typing import Any

import permbees

project, version = "permbees", permbees.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/*.md", "docs/*.rst"]
exclude_patterns = [".*", "site"]
myst_heading_anchors = 3
default_role = "py:obj"
autodoc_typehints, autodoc_member_order = "none", "bysource"
napoleon_use_ivar = True
html_theme, html_title, html_show_copyright = "furo", "permbees", False


def add_contents(_: Any, page: str, source: list[str]) -> None:
    """The site's menu follows the README's table of pages."""
    if page == root_doc:
        manual = source[0].partition("## The manual")[2]
        pages = re.findall(r"\]\(([\w/-]+)\.(?:md|rst)\)", manual)
        source[0] += "\n".join(["\n```{toctree}", ":hidden:", *pages, "```"])


def add_front_page(app: Any, error: Exception | None) -> None:
    if error is None:
        shutil.copy(Path(app.outdir, f"{root_doc}.html"), Path(app.outdir, "index.html"))


def setup(app: Any) -> None:
    app.connect("source-read", add_contents)
    app.connect("build-finished", add_front_page)
