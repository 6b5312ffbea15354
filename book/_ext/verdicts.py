"""Colour each verdict in a table, and put their tally at the top of the claims page."""

from collections import Counter

from docutils import nodes
from sphinx.application import Sphinx

KINDS = {
    "reproduced": "yes",
    "reproduced, as we interpret it": "interpreted",
    "borderline": "borderline",
    "not reproduced": "no",
    "not testable": "open",
    "no verdict": "open",
}


def _badge(verdict: str, text: str) -> nodes.inline:
    return nodes.inline("", text, classes=["verdict", f"verdict-{KINDS[verdict]}"])


def _mark(app: Sphinx, tree: nodes.document, name: str) -> None:
    tally: Counter[str] = Counter()
    for row in list(tree.findall(nodes.row)):
        if (verdict := row[-1].astext().strip()) in KINDS:
            row[-1].children = []
            row[-1] += nodes.paragraph("", "", _badge(verdict, verdict))
            tally[verdict] += 1
    for place in tree.findall(lambda node: isinstance(node, nodes.container) and "tally" in node["classes"]):
        line = nodes.paragraph("", f"Of {tally.total()} claims: ")
        for verdict in filter(tally.get, KINDS):
            line += [_badge(verdict, f"{tally[verdict]} {verdict}"), nodes.Text(" ")]
        place.children = []
        place += line


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _mark)
