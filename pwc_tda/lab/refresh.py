"""Rerun notebooks and store their outputs: ``python -m pwc_tda.lab.refresh NOTEBOOK...``."""

import sys
from pathlib import Path

import nbformat
import papermill

from .datasets import reason_to_skip


def refresh(path: Path) -> None:
    """Run a notebook, and replace it only if it ran to the end. What differs on every run is left out."""
    notebook = papermill.execute_notebook(
        path, None, cwd=path.parent, kernel_name="python3", progress_bar=False
    )
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3", "file_extension": ".py"},
    }
    for cell in notebook.cells:
        cell.metadata = {
            key: value
            for key, value in cell.metadata.items()
            if value and key in ("tags", "mystnb", "jupyter")
        }
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
            for output in cell.outputs:
                # A widget dies with its kernel. The slider's HTML form stays.
                output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        if reason := reason_to_skip(name):
            print(f"{name} keeps its stored outputs: {reason}")
        else:
            print(f"Running {name}", flush=True)
            refresh(Path(name))
