"""Sphinx's settings for the manual. `python tools/dev.py docs` builds it, without the network."""

import actiweek

project = "actiweek"
release = actiweek.__version__
extensions = [
    "myst_parser",
    "sphinx.ext.autodoc",
    "sphinx.ext.autosummary",
    "numpydoc",
    "sphinx_remove_toctrees",
]
exclude_patterns = ["_build", "_templates"]

# The pages are plain Markdown, so that a code host shows them too, with the same anchors.
myst_heading_anchors = 4
highlight_language = "text"
smartquotes = False  # Two hyphens start a flag, and quotes stand around values to type.

# The API reference. Docstrings state the types, and a name in backticks links to its page if it has one.
templates_path = ["_templates"]
default_role = "py:obj"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autosummary_filename_map = {"actiweek.lab.Icc": "actiweek.lab.Icc-class"}  # Windows takes Icc for icc.
toc_object_entries_show_parents = "hide"
numpydoc_show_class_members = False
remove_from_toctrees = ["reference/api/generated/*"]  # Listing them beside every page slows the build.

html_theme = "furo"
html_title = f"actiweek {release}"
html_show_copyright = False
html_copy_source = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]
