"""Sphinx settings. The manual builds and reads offline, with nothing but Sphinx and Sage."""

import sys
from pathlib import Path

from sage_rankfact import __version__

sys.path.insert(0, str(Path(__file__).parent / "extensions"))

project = "sage_rankfact"
version = release = __version__
extensions = ["sage_style", "public_interface", "drawings"]
exclude_patterns = ["_build", "notebooks"]

default_role = "math"
highlight_language = "sage"
nitpicky = True
add_module_names = False
toc_object_entries = False

html_theme = "basic"
templates_path = ["templates"]
pygments_style = "friendly"
html_title = f"{project} {release}"
html_math_renderer = "mathml"
html_static_path = ["static"]
html_css_files = ["manual.css"]
html_copy_source = html_domain_indices = False
