"""Give each figure of a notebook its alt text, and let other pages link to a cell.

A cell that shows Figure 4.2 gets the label ``figure-4-2``, and one with the tag ``cell-NAME`` that label.
"""

import re
from pathlib import Path

import nbformat
from docutils import nodes
from sphinx.application import Sphinx

CAPTION = re.compile(r"Figure (\d+)\.(\d+)\.")


def _add_alt_texts(app: Sphinx, tree: nodes.document) -> None:
    """Copy the texts from the outputs' metadata, where MyST-NB does not look for them."""
    path = Path(app.env.doc2path(app.env.docname))
    if path.suffix != ".ipynb":
        return
    outputs = [output for cell in nbformat.read(path, 4).cells for output in cell.get("outputs", [])]
    pictures = [output for output in outputs if "image/png" in output.get("data", {})]
    images = [image for image in tree.findall(nodes.image) if "jupyter_execute" in image["uri"]]
    for image, picture in zip(images, pictures, strict=True):
        image["alt"] = picture.metadata.get("image/png", {}).get("alt", "")


def _add_labels(app: Sphinx, tree: nodes.document) -> None:
    labels = app.env.get_domain("std")
    cells = [node for node in tree.findall(nodes.container) if "cell" in node["classes"]]
    for cell in cells:
        captions = [CAPTION.fullmatch(bold.astext()) for bold in cell.findall(nodes.strong)]
        names = [f"figure-{caption[1]}-{caption[2]}" for caption in captions if caption]
        names += [name.removeprefix("tag_") for name in cell["classes"] if name.startswith("tag_cell-")]
        for name in names:
            # The label goes before the cell, since MyST-NB folds only a cell that starts with its code.
            cell.parent.insert(cell.parent.index(cell), nodes.target("", "", ids=[name]))
            labels.note_hyperlink_target(name, app.env.docname, name, title=name)


def setup(app: Sphinx) -> None:
    # Before Sphinx collects the images, and renames them.
    app.connect("doctree-read", _add_alt_texts, priority=400)
    app.connect("doctree-read", _add_labels)
