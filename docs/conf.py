"""Builds the manual into a site: sphinx-build -W docs docs/_build"""

import drainfit

project, release, author = "drainfit", drainfit.__version__, "The drainfit developers"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinxcontrib.mermaid"]
# myst-nb puts its copies of the notebooks beside the folder of the site.
exclude_patterns = ["_build", "jupyter_execute"]
html_theme = "furo"
html_show_copyright = False

# The same Markdown as the repository shows: $$ for equations, and links to headings.
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
myst_fence_as_directive = ["mermaid"]
# The notebooks are stored with their output, which tests/test_notebooks.py keeps true.
nb_execution_mode = "off"

default_role = "code"
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
