"""Computed text for the notebooks: sentences, tables, and the values that other pages quote."""

import math
from collections.abc import Iterable, Sequence

import numpy as np
from IPython.display import Markdown, display
from numpy.typing import ArrayLike

from .results import keep


def say(text: str) -> None:
    """Show Markdown. nbval compares it, so every number in it is checked."""
    display(Markdown(text))


def table(head: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    """Show a table. Pass text from outside the book through :func:`literal` first."""
    rule = ["---"] * len(head)
    lines = ["| " + " | ".join(map(str, cells)) + " |" for cells in [head, rule, *rows]]
    say("\n".join(lines))


def compare(what: str, ours: ArrayLike, package: ArrayLike, rtol: float = 1e-7) -> None:
    """Say in one line whether a cell's result equals the package's. The notebook goes on either way.

    nbval compares the line with the stored one, so it fails if the two ever drift apart.
    """
    ours, package = np.asarray(ours, dtype=float), np.asarray(package, dtype=float)
    if ours.shape == package.shape and np.allclose(ours, package, rtol=rtol, atol=0, equal_nan=True):
        say(f"The package agrees with the code above on {what}.")
    else:
        say(
            f"**The package differs from the code above on {what}.** The chapter goes on with the code above."
        )


def literal(text: object) -> str:
    """Return Markdown that shows `text` exactly: no markup, HTML or mathematics in it takes effect."""
    escaped = "".join(char if char.isalnum() or char == " " else f"&#{ord(char)};" for char in str(text))
    return f"<code>{escaped}</code>"


class Percentage(str):
    """A percentage as text, which remembers the `share` that it was rounded from."""

    share: float


def percent(share: float, digits: int = 1, sign: bool = False) -> str:
    """Format a share as a percentage, with a true minus sign and no negative zero."""
    value = round(100 * float(share), digits)
    plus = "+" if sign else ""
    figure = f"{value:{plus}z.{digits}f}%".replace("-", "−")  # The z drops the sign of a negative zero.
    text = Percentage("undefined" if math.isnan(value) else figure)
    text.share = float(share)
    return text


def quote(**values: object) -> None:
    """Offer values to the claims page and the front page.

    A number or a :func:`percent` also goes into ``results.json``. For a phrase, call ``keep`` as well.
    """
    from myst_nb import glue

    for name, value in values.items():
        glue(name, str(value), display=False)
        if isinstance(value, Percentage):
            keep(**{name: value.share})
        elif isinstance(value, int | float | np.number):
            keep(**{name: float(value)})


def verdict(holds: object, reading: bool = False) -> str:
    """Return the verdict on a claim; `reading` says that it needed an interpretation of the paper."""
    if not holds:
        return "not reproduced"
    return "reproduced, as we interpret it" if reading else "reproduced"
