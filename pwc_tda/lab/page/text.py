"""Computed text for the notebooks: sentences, tables, and the values that other pages quote."""

import ast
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
    cells = namespace.get("In", [])
    for declared, injected in pairwise(cells):
        if injected.startswith("# Parameters\n") and (unknown := _assigned(injected) - _assigned(declared)):
            known = ", ".join(sorted(_assigned(declared)))
            raise InputError(f"unknown parameter {', '.join(sorted(unknown))}; this notebook has: {known}")
    matplotlib.style.use(os.fspath(Path(__file__).with_name("book.mplstyle")))
    warnings.simplefilter("ignore", PulseWarning)  # The chapters print the warnings that they discuss.


def _assigned(source: str) -> set[str]:
    nodes = ast.walk(ast.parse(source))
    return {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}


def say(text: str) -> None:
    """Show Markdown. nbval compares it, so every number in it is checked."""
    display(Markdown(text))


def table(head: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Show a table. Pass text from outside the book through :func:`literal` first."""
    lines = [head, ["---"] * len(head), *rows]
    say("\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines))


def literal(text: object) -> str:
    """Return Markdown that shows `text` exactly: no markup, HTML or mathematics in it takes effect."""
    return "<code>" + "".join(c if c.isalnum() or c == " " else f"&#{ord(c)};" for c in str(text)) + "</code>"


def percent(share: float, digits: int = 1, sign: bool = False) -> str:
    """Format a share as a percentage, with a true minus sign and no negative zero."""
    value = round(100 * float(share), digits) + 0.0
    return "undefined" if value != value else f"{value:{'+' if sign else ''}.{digits}f}%".replace("-", "−")


def quote(**values: object) -> None:
    """Offer values to the claims page and the front page."""
    from myst_nb import glue

    for name, value in values.items():
        glue(name, str(value), display=False)


def verdict(holds: object, reading: bool = False) -> str:
    """Return the verdict on a claim; `reading` says that it needed an interpretation of the paper."""
    return "not reproduced" if not holds else "reproduced under a stated reading" if reading else "reproduced"
