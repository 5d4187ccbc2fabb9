"""Sage's prompts, formulas that need no script, and links that also work in the source files."""

import re

from docutils import nodes
from docutils.utils.math.latex2mathml import tex2mathml
from pygments.lexer import RegexLexer, bygroups, using
from pygments.lexers.python import PythonLexer
from pygments.token import Generic
from sphinx.util import docname_join, logging

logger = logging.getLogger(__name__)

#: What Sage's docstrings use and docutils does not know.
MACROS = {r"\CC": "ℂ", r"\NN": "ℕ", r"\QQ": "ℚ", r"\RR": "ℝ", r"\ZZ": "ℤ", r"\dots": r"\ldots"}


class SageLexer(RegexLexer):
    """Python after a prompt, and output on every other line."""

    name = "sage"
    tokens = {
        "root": [
            (r"(sage:|\.\.\.\.:)(.*\n)", bygroups(Generic.Prompt, using(PythonLexer))),
            (r".*\n", Generic.Output),
        ]
    }


def write_formula(translator, node):
    """Write MathML, which browsers typeset themselves."""
    formula = re.sub(r"\\[A-Za-z]+", lambda name: MACROS.get(name[0], name[0]), node.astext())
    try:
        markup = tex2mathml(formula).strip()
    except (SyntaxError, ValueError) as error:  # which one depends on the version of docutils
        logger.warning(f"cannot typeset {formula}: {error}", location=node)
        raise nodes.SkipNode from None
    if not isinstance(node, nodes.Inline):
        markup = markup.replace("<math", '<math display="block"', 1)
        markup = f'<div class="formula">{markup}</div>'
    translator.body.append(markup)
    raise nodes.SkipNode


def link_pages(app, doctree):
    """Make a link to ``page.rst`` lead to ``page.html``."""
    for link in doctree.findall(nodes.reference):
        if match := re.fullmatch(r"([\w./]+)\.rst(#.*)?", link.get("refuri", "")):
            if docname_join(app.env.docname, match[1]) not in app.env.found_docs:
                logger.warning(f"there is no page {match[1]}.rst", location=link)
            link["refuri"] = f"{match[1]}.html{match[2] or ''}"


def wrap_tables(app, doctree, page):
    """Put each table in a box that scrolls, so that a wide one does not widen the page."""
    for table in list(doctree.findall(nodes.table)):
        box = nodes.container(classes=["scrolls"])
        table.parent.replace(table, box)
        box += table


def setup(app):
    app.add_lexer("sage", SageLexer)
    app.add_html_math_renderer("mathml", (write_formula, None), (write_formula, None))
    app.connect("doctree-read", link_pages)
    app.connect("doctree-resolved", wrap_tables)
