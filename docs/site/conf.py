"""Sphinx's settings for the manual. `./run docs` builds it."""

import pathlib

project = "spfft"
extensions = ["breathe", "myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_copybutton"]
exclude_patterns = ["site"]

# Headings get the anchors that a repository's own viewer gives them, so one link works in both.
myst_heading_anchors = 4
highlight_language = "none"

breathe_projects = {"spfft": str(pathlib.Path(__file__).resolve().parents[2] / "build/docs/xml")}
breathe_default_project = "spfft"
breathe_domain_by_extension = {"h": "c", "hpp": "cpp"}
breathe_show_include = False

autodoc_member_order = "bysource"
autodoc_typehints = "none"
default_role = "py:obj"
napoleon_use_param = False

html_theme = "furo"
html_title = "spfft"
html_show_copyright = False
html_copy_source = False
toc_object_entries_show_parents = "hide"
