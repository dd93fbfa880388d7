"""Sphinx's settings. `manual.building` runs it."""

project = html_title = "catalytic"
extensions = ["myst_nb", "sphinx.ext.autodoc", "manual.pages"]

root_doc = "README"
include_patterns = ["README.md", "CHANGELOG.md", "docs/**.md", "notebooks/*.ipynb"]
exclude_patterns = [".*", "**/.*", "**/node_modules", "build", "site"]

# Only the Markdown that a Git host shows too.
myst_enable_extensions = ["dollarmath"]
myst_dmath_allow_space = False
myst_heading_anchors = 4
smartquotes = False  # they would turn --flag into –flag
highlight_language = "text"

nb_execution_mode = "off"  # `manual.lessons` has done that

default_role = "code"  # docstrings quote names as Markdown does
autodoc_member_order = "bysource"
autodoc_typehints_format = "short"
python_use_unqualified_type_names = True
maximum_signature_line_length = 90
toc_object_entries = False  # each name has a heading, and its members would crowd the contents

mathjax_path = "tex-svg-full.js"
# The menu would fetch its speech rules from another host.
mathjax3_config = {"options": {"enableMenu": False}}

html_theme = "furo"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_favicon = "static/icon.svg"
html_copy_source = html_show_copyright = html_domain_indices = html_use_index = False
templates_path = ["templates"]
_SIDEBAR = ("brand", "search", "scroll-start", "playground", "navigation", "licences", "scroll-end")
html_sidebars = {"**": [f"sidebar/{part}.html" for part in _SIDEBAR]}
