"""Link each function that a page names, in its text or in a cell, to its source.

Sphinx's ``viewcode`` writes the source pages. By itself it links only the API reference to them.
"""

import ast
import inspect
import re
from contextlib import suppress
from importlib import import_module

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.pycode import ModuleAnalyzer

import pwc_tda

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


def _link(env: BuildEnvironment, name: str, known: dict[str, object]) -> nodes.reference | None:
    """Return a link to the function or class of that dotted name, if it is the package's."""
    first, *rest = name.split(".")
    item = known.get(first)
    for part in rest:
        item = getattr(item, part, None)
    if not (inspect.isfunction(item) or inspect.isclass(item)) or not item.__module__.startswith("pwc_tda"):
        return None

    # Enter it in viewcode's table. For each module, that holds the code, where each definition lies in it,
    # the page to which each leads back, and the prefix of the anchors on those pages.
    module, definition = item.__module__, item.__qualname__
    analyzer = ModuleAnalyzer.for_module(module)
    analyzer.find_tags()
    if definition not in analyzer.tags:
        return None
    entry = (analyzer.code, analyzer.tags, {}, module)
    _, _, ways_back, prefix = env._viewcode_modules.setdefault(module, entry)

    address = f"{'../' * env.docname.count('/')}_modules/{module.replace('.', '/')}.html#{definition}"
    link = nodes.reference("", "", nodes.literal(name, name), refuri=address, internal=False)
    if definition not in ways_back:
        ways_back[definition] = env.docname
        link["ids"].append(f"{prefix}.{definition}")
    return link


def _add_links(app: Sphinx, tree: nodes.document) -> None:
    inputs = [node for node in tree.findall(nodes.container) if "cell_input" in node["classes"]]
    known = _imports([node.astext() for node in inputs])
    for literal in list(tree.findall(nodes.literal)):
        plain = NAME.fullmatch(literal.astext()) and not _is_linked(literal)
        if plain and (link := _link(app.env, literal.astext(), known)):
            literal.replace_self(link)
    for cell in inputs:
        links = [_link(app.env, name, known) for name in dict.fromkeys(_names(cell.astext()))]
        if any(links):
            line = nodes.paragraph("", "Source:", classes=["sources"])
            line.extend([part for link in filter(None, links) for part in (nodes.Text(" "), link)])
            cell += line


def _is_linked(literal: nodes.literal) -> bool:
    return isinstance(literal.parent, nodes.reference | pending_xref) or "xref" in literal["classes"]


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _add_links, priority=600)  # After viewcode, which makes its table.
