"""Sphinx's settings for the manual. `python tools/dev.py docs` builds it, without the network."""

import actiweek

project = "actiweek"
release = actiweek.__version__
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.autosummary", "numpydoc"]
exclude_patterns = ["_build"]

# The pages are plain Markdown, so that a code host shows them too, with the same anchors.
myst_heading_anchors = 4
highlight_language = "text"
smartquotes_action = "qe"  # Two hyphens start a flag, and must not become a dash.

autodoc_typehints = "none"
numpydoc_show_class_members = False

html_theme = "furo"
html_title = f"actiweek {release}"
html_show_copyright = False
html_copy_source = False
html_static_path = ["_static"]
html_css_files = ["manual.css"]
