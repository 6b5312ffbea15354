"""Run notebooks with papermill, and keep their outputs: ``python -m pwc_tda.lab.refresh NOTEBOOK...``.

Each notebook is replaced by its run, unless ``--into`` names another folder for the runs.
"""

import argparse
from pathlib import Path

import nbformat
import papermill
from nbformat import NotebookNode

from .datasets import LATHE_TAG, reason_to_skip, reason_to_skip_lathe

KEPT_CELL_METADATA = ("tags", "mystnb", "jupyter")
"""The rest, such as papermill's timings, differs on every run."""

STORED_OUTPUTS_NOTE = (
    "In this build the outputs are stored from an earlier run, since the recordings were absent."
)

STORED_SECTION_NOTE = (
    "In this build the outputs of this section are stored from an earlier run, "
    "since the lathe's records were absent."
)


def refresh(path: Path, into: Path | None = None) -> None:
    """Run a notebook, and write it only if it ran to the end."""
    notebook = papermill.execute_notebook(
        path, None, cwd=path.parent, kernel_name="python3", progress_bar=False
    )
    _drop_what_varies(notebook)
    if _lathe_cells(notebook) and (reason := reason_to_skip_lathe()):
        print(f"{path} keeps the stored outputs of its cells tagged {LATHE_TAG}: {reason}")
        _restore_lathe_outputs(notebook, stored=nbformat.read(path, as_version=4))
        if into:  # The note is about one build, so it stays out of the source.
            note = nbformat.v4.new_markdown_cell(STORED_SECTION_NOTE, id="stored-section-note")
            notebook.cells.insert(notebook.cells.index(_lathe_cells(notebook)[0]), note)
    nbformat.write(notebook, into / path.name if into else path)


def _lathe_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if LATHE_TAG in cell.metadata.get("tags", [])]


def _restore_lathe_outputs(notebook: NotebookNode, stored: NotebookNode) -> None:
    """Give the cells that need the real lathe records the outputs that they have in the `stored` notebook."""
    for cell, stored_cell in zip(_lathe_cells(notebook), _lathe_cells(stored), strict=True):
        cell.outputs = stored_cell.outputs


def copy_with_a_note(path: Path, into: Path) -> None:
    """Copy a notebook that cannot run here, and say under its opening that the outputs are not fresh."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells[0].source += f"\n\n{STORED_OUTPUTS_NOTE}"
    nbformat.write(notebook, into / path.name)


def _drop_what_varies(notebook: NotebookNode) -> None:
    """Leave out whatever differs between two runs that have the same results."""
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3", "file_extension": ".py"},
    }
    for cell in notebook.cells:
        cell.metadata = {
            key: value for key, value in cell.metadata.items() if value and key in KEPT_CELL_METADATA
        }
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
            for output in cell.outputs:
                # A widget dies with its kernel. The slider's HTML form stays.
                output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m pwc_tda.lab.refresh", description=__doc__)
    parser.add_argument("notebooks", nargs="*", type=Path, metavar="NOTEBOOK")
    parser.add_argument("--into", type=Path, metavar="FOLDER", help="write the runs here")
    options = parser.parse_args(argv)
    if options.into:
        options.into.mkdir(parents=True, exist_ok=True)
    for path in options.notebooks:
        if reason := reason_to_skip(path):
            print(f"{path} keeps its stored outputs: {reason}")
            if options.into:
                copy_with_a_note(path, options.into)
        else:
            print(f"Running {path}", flush=True)
            refresh(path, options.into)


if __name__ == "__main__":
    main()
