"""Sphinx settings. build.py stages the sources and KaTeX under _docs before Sphinx reads this."""

from pathlib import Path
from typing import Any

from sphinx.application import Sphinx
from sphinxcontrib import katex

_KATEX = Path(__file__).resolve().parents[2] / "_docs/npm/node_modules/katex/dist"
# The audit reads pages and style sheets; this makes the browser hold scripts to the same rule.
_POLICY = "default-src 'self' 'unsafe-inline' data: file:"

project = "cyclecert"
author = "the cyclecert maintainers"
extensions = ["myst_nb", "sphinxcontrib.katex"]

nb_execution_mode = "off"
nb_merge_streams = True
nb_render_markdown_format = "gfm"
myst_enable_extensions = ["dollarmath", "deflist"]
myst_heading_anchors = 4
smartquotes_action = "qe"  # leaves the dashes of --options alone
highlight_language = "none"

katex_prerender = True
katex_js_path = str(_KATEX / "katex.min.js")
katex_css_path = "katex/katex.min.css"
katex.STARTUP_TIMEOUT = katex.RENDER_TIMEOUT = 60.0  # the default of 5 s fails on a busy machine

add_module_names = False
maximum_signature_line_length = 80
toc_object_entries_show_parents = "hide"

html_theme = "sphinx_book_theme"
html_title = project
html_favicon = "static/favicon.svg"
html_static_path = ["static"]
html_css_files = ["site.css"]
html_js_files = ["search.js"]
html_copy_source = False
html_show_copyright = False
html_use_index = False
html_domain_indices = False
html_context = {"default_mode": "auto"}
html_theme_options = {
    "collapse_navbar": True,  # or every page would list all the others, and the build would take many minutes
    "navbar_persistent": [],
    "use_download_button": False,
    "use_fullscreen_button": False,
    "footer_content_items": ["extra-footer.html"],
    "extra_footer": "The cycle-based solvability condition is due to P. Neupane and B. Cui. "
    "cyclecert is under the BSD 3-Clause licence.",
}


def _add_policy(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any) -> None:
    policy = f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    context["metatags"] = policy + context.get("metatags", "")


def setup(app: Sphinx) -> None:
    # Only notebooks are pages, so a link to a Markdown file becomes a download.
    app.connect("config-inited", lambda _, config: config.source_suffix.pop(".md", None), priority=900)
    app.connect("html-page-context", _add_policy)
