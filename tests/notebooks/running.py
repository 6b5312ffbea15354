"""Running a notebook for a test, and reading what it shows.

Each chapter has a file in ``reruns``, which holds:

- ``parameters``: other good parameters, small enough for a quick run;
- ``expected``: some text that they must bring about;
- ``bad``: a parameter with a bad value;
- ``[edit]``, for chapters 1 to 7: some ``old`` code of a visible cell, the ``new`` code that a reader
  puts in its place, and the ``figure`` that must change. It may have ``parameters`` of its own.
"""

import tomllib

import nbformat
import papermill
import pytest

from pwc_tda.lab.datasets import reason_to_skip

from support import ROOT

NOTEBOOKS = {path.stem[:2]: path for path in sorted((ROOT / "notebooks").glob("*.ipynb"))}
RERUNS = {
    path.stem: tomllib.loads(path.read_text(encoding="utf-8"))
    for path in sorted((ROOT / "tests" / "notebooks" / "reruns").glob("*.toml"))
}


def stored(key):
    return nbformat.read(NOTEBOOKS[key], 4)


def run(key, parameters, cwd=ROOT, changed=None):
    """Run a chapter with papermill, or a `changed` copy of it."""
    if reason := reason_to_skip(NOTEBOOKS[key]):
        pytest.skip(reason)
    notebook = changed or NOTEBOOKS[key]
    return papermill.execute_notebook(notebook, None, parameters, cwd=cwd, progress_bar=False)


def tags(cell):
    return set(cell.metadata.get("tags", []))


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def cell_text(cell):
    """Return what a cell printed and said, without warnings and progress bars."""
    outputs = [output for output in cell.get("outputs", []) if output.get("name") != "stderr"]
    return "".join(
        output.get("text") or output.get("data", {}).get("text/markdown", "") + "\n" for output in outputs
    )


def text(notebook):
    return "\n".join(map(cell_text, notebook.cells))


def pictures(cell):
    """Return a cell's pictures and sliders, as they are encoded."""
    bundles = [output.get("data", {}) for output in cell.get("outputs", [])]
    return [bundle[kind] for bundle in bundles for kind in ("image/png", "text/html") if kind in bundle]
