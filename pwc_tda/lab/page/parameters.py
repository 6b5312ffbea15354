"""The start of a notebook's run: its style, its results, and a check for mistyped parameters."""

import ast
import difflib
import os
import warnings
from collections.abc import Sequence
from itertools import pairwise, takewhile
from pathlib import Path
from typing import Any

import matplotlib.style

from ...checks import InputError, PulseWarning
from . import results


def begin(namespace: dict[str, Any], notebook: str = "", parameters: str = "") -> None:
    """Start a run of a `notebook`, whose `parameters` are named with spaces between them.

    A mistyped parameter is refused. Python would take it for a new variable, and papermill only warns,
    so the run would go on with the default. The `namespace` is the notebook's ``globals()``.
    """
    cells = namespace.get("In", [])  # The code of each cell that the kernel has run, in order.
    names = parameters.split()
    if names:
        _refuse_unknown(_names_set_by_reader(cells, set(names)), known=set(names))
    else:
        _refuse_unknown_from_papermill(cells)
    if missing := [name for name in names if name not in namespace]:
        raise InputError(f"the parameter {missing[0]} is not set; run the cell of parameters first")
    results.start(notebook, {name: namespace[name] for name in names})
    matplotlib.style.use(os.fspath(Path(__file__).with_name("book.mplstyle")))
    warnings.simplefilter("ignore", PulseWarning)  # The chapters print the warnings that they discuss.


def _names_set_by_reader(cells: Sequence[str], parameters: set[str]) -> set[str]:
    """Return the names set in the latest cell of parameters, and in any cell from there to ``begin``.

    A name that those cells also use, such as ``rpm`` in ``period = 60 / rpm``, is the reader's own.
    """
    for position in reversed(range(len(cells))):
        sets_most = len(_names(cells[position], ast.Store) & parameters) > len(parameters) / 2
        if sets_most and not _calls_begin(cells[position]):
            settings = list(takewhile(lambda cell: not _calls_begin(cell), cells[position:]))
            assigned = set().union(*(_names(cell, ast.Store) for cell in settings))
            used = set().union(*(_names(cell, ast.Load) for cell in settings))
            return assigned - used
    return set()


def _refuse_unknown_from_papermill(cells: Sequence[str]) -> None:
    """Check a released notebook, which does not name its parameters, against the cell that declares them."""
    for previous_cell, cell in pairwise(cells):
        if cell.startswith("# Parameters\n"):
            _refuse_unknown(_names(cell, ast.Store), known=_names(previous_cell, ast.Store))


def _refuse_unknown(names: set[str], known: set[str]) -> None:
    if unknown := sorted(names - known):
        nearest = difflib.get_close_matches(unknown[0], known, n=1)
        hint = f" (did you mean {nearest[0]}?)" if nearest else ""
        raise InputError(
            f"unknown parameter {', '.join(unknown)}{hint}; this notebook has: {', '.join(sorted(known))}"
        )


def _calls_begin(cell: str) -> bool:
    return "begin" in _names(cell, ast.Load)


def _names(cell: str, context: type[ast.expr_context]) -> set[str]:
    """Return the names that a cell assigns to (``ast.Store``), or those that it uses (``ast.Load``)."""
    try:
        nodes = ast.walk(ast.parse(cell))
    except SyntaxError:  # The kernel also remembers the cells that failed.
        return set()
    return {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, context)}
