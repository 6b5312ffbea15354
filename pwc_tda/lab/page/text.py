"""Computed text for the notebooks: sentences, tables, and the values that other pages quote."""

import ast
import math
import os
import warnings
from collections.abc import Iterable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

import matplotlib.style
from IPython.display import Markdown, display

from ...checks import InputError, PulseWarning


def begin(namespace: dict[str, Any]) -> None:
    """Set the book's style, and refuse a parameter that the notebook does not have.

    papermill only warns of a mistyped name, and would go on with the default.
    """
    _refuse_unknown_parameters(cells=namespace.get("In", []))
    matplotlib.style.use(os.fspath(Path(__file__).with_name("book.mplstyle")))
    warnings.simplefilter("ignore", PulseWarning)  # The chapters print the warnings that they discuss.


def _refuse_unknown_parameters(cells: Sequence[str]) -> None:
    """Compare the cell that papermill injects with the one before it, which declares the parameters."""
    for previous_cell, cell in pairwise(cells):
        if not cell.startswith("# Parameters\n"):
            continue
        declared = _assigned_names(previous_cell)
        unknown = _assigned_names(cell) - declared
        if unknown:
            known = ", ".join(sorted(declared))
            raise InputError(f"unknown parameter {', '.join(sorted(unknown))}; this notebook has: {known}")


def _assigned_names(source: str) -> set[str]:
    """Return the names to which some Python code assigns."""
    nodes = ast.walk(ast.parse(source))
    return {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}


def say(text: str) -> None:
    """Show Markdown. nbval compares it, so every number in it is checked."""
    display(Markdown(text))


def table(head: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Show a table. Pass text from outside the book through :func:`literal` first."""
    rule = ["---"] * len(head)
    lines = ["| " + " | ".join(map(str, cells)) + " |" for cells in [head, rule, *rows]]
    say("\n".join(lines))


def literal(text: object) -> str:
    """Return Markdown that shows `text` exactly: no markup, HTML or mathematics in it takes effect."""
    escaped = "".join(char if char.isalnum() or char == " " else f"&#{ord(char)};" for char in str(text))
    return f"<code>{escaped}</code>"


def percent(share: float, digits: int = 1, sign: bool = False) -> str:
    """Format a share as a percentage, with a true minus sign and no negative zero."""
    value = round(100 * float(share), digits)
    if math.isnan(value):
        return "undefined"
    plus = "+" if sign else ""
    return f"{value:{plus}z.{digits}f}%".replace("-", "−")  # The z drops the sign of a negative zero.


def quote(**values: object) -> None:
    """Offer values to the claims page and the front page."""
    from myst_nb import glue

    for name, value in values.items():
        glue(name, str(value), display=False)


def verdict(holds: object, reading: bool = False) -> str:
    """Return the verdict on a claim; `reading` says that it needed an interpretation of the paper."""
    if not holds:
        return "not reproduced"
    return "reproduced under a stated reading" if reading else "reproduced"
