"""Link each function that a page names, in its text or in a cell, to its source."""

import ast
import inspect
import re
import sys
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from docutils import nodes
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer
from sphinx.application import Sphinx

import pwc_tda

FOLDER = "_code"
NAME = re.compile(r"[A-Za-z_]\w*(?:\.\w+)*")


def _imports(cells: list[str]) -> dict[str, object]:
    """Return what the cells import from the package, and the public names that they do not redefine."""
    known = {**vars(pwc_tda.Pulses), **vars(pwc_tda), "pwc_tda": pwc_tda}
    for node in (node for cell in cells for node in ast.walk(ast.parse(cell))):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("pwc_tda"):
            for alias in node.names:
                with suppress(ImportError):  # The name may be a module that is not loaded yet.
                    import_module(f"{node.module}.{alias.name}")
                known[alias.asname or alias.name] = getattr(import_module(node.module), alias.name)
        elif isinstance(node, ast.FunctionDef):
            known.pop(node.name, None)
    return known


def _names(cell: str) -> list[str]:
    """Return the dotted names in a cell's code, in order. A method of `Pulses` goes by its own name."""
    used = [node for node in ast.walk(ast.parse(cell)) if isinstance(node, ast.Name | ast.Attribute)]
    used.sort(key=lambda node: (node.lineno, node.col_offset))
    return [
        node.attr
        if isinstance(node, ast.Attribute) and node.attr in vars(pwc_tda.Pulses)
        else ast.unparse(node)
        for node in used
    ]


def _link(name: str, known: dict[str, object], page: str) -> nodes.reference | None:
    """Return a link to the function or class of that dotted name, if it is the package's."""
    first, *rest = name.split(".")
    item = known.get(first)
    for part in rest:
        item = getattr(item, part, None)
    if not (inspect.isfunction(item) or inspect.isclass(item)) or not item.__module__.startswith("pwc_tda"):
        return None
    address = f"{'../' * page.count('/')}{FOLDER}/{item.__module__}.html#L-{inspect.getsourcelines(item)[1]}"
    return nodes.reference("", "", nodes.literal(name, name), refuri=address, internal=False)


def _add_links(app: Sphinx, tree: nodes.document, page: str) -> None:
    inputs = [node for node in tree.findall(nodes.container) if "cell_input" in node["classes"]]
    known = _imports([node.astext() for node in inputs])
    for literal in list(tree.findall(nodes.literal)):
        plain = NAME.fullmatch(literal.astext()) and not isinstance(literal.parent, nodes.reference)
        if plain and (link := _link(literal.astext(), known, page)):
            literal.replace_self(link)
    for cell in inputs:
        links = [_link(name, known, page) for name in dict.fromkeys(_names(cell.astext()))]
        if any(links):
            line = nodes.paragraph("", "Source:", classes=["sources"])
            line.extend([part for link in filter(None, links) for part in (nodes.Text(" "), link)])
            cell += line


def _write_sources(app: Sphinx, error: Exception | None) -> None:
    folder = Path(app.outdir, FOLDER)
    folder.mkdir(exist_ok=True)
    for name, module in list(sys.modules.items()):
        if name.startswith("pwc_tda") and getattr(module, "__file__", None) and name == module.__name__:
            style = HtmlFormatter(full=True, title=name, linenos="inline", lineanchors="L", encoding="utf-8")
            (folder / f"{name}.html").write_bytes(highlight(inspect.getsource(module), PythonLexer(), style))


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _add_links)
    app.connect("build-finished", _write_sources)
