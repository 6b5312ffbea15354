"""Verdicts on the paper's claims: one standard, kept out of the notebooks' way."""

import math
from dataclasses import dataclass, field

from . import results
from .text import quote, table, verdict

BORDERLINE = "borderline"
"""The verdict on a value that only just misses the paper's range."""

NO_VERDICT = "no verdict"
"""What stands in for a verdict when a notebook runs away from the paper's settings."""

READ_OFF_SHARE = 0.1
"""A single figure that the paper reads off a plot stands for the range within this share of it."""

BORDERLINE_SHARE = 0.2
"""A value that misses the paper's range by less than this share is borderline."""


def within(value: float, low: float = -math.inf, high: float = math.inf) -> bool | str:
    """Hold a value against the paper's range: True inside it, borderline near it, and else False.

    >>> [within(value, low=10, high=20) for value in (15, 22, 30)]
    [True, 'borderline', False]
    """
    if low <= value <= high:
        return True
    lowest_borderline = low - BORDERLINE_SHARE * abs(low)
    highest_borderline = high + BORDERLINE_SHARE * abs(high)
    return BORDERLINE if lowest_borderline <= value <= highest_borderline else False


def about(value: float, figure: float) -> bool | str:
    """Hold a value against a single figure of the paper."""
    return within(value, low=(1 - READ_OFF_SHARE) * figure, high=(1 + READ_OFF_SHARE) * figure)


def together(*outcomes: bool | str) -> bool | str:
    """Return the weakest of the outcomes for the parts of one claim."""
    if not all(outcomes):
        return False
    return BORDERLINE if BORDERLINE in outcomes else True


@dataclass
class Findings:
    """A chapter's verdicts. Away from the settings that the claims are about, there are none."""

    applies: bool = True
    rows: list[list[str]] = field(default_factory=list)

    def add(
        self, key: str, claim: str, ours: str, holds: bool | str, reading: bool = False, **values: float
    ) -> None:
        """Record a claim, and offer it to the claims page.

        `ours` is our result in words, and `reading` says that the claim needed interpreting. The `values`
        are the numbers in `ours`: ``error=0.07`` goes into ``results.json`` as ``KEY_error``.
        """
        said = self.offer(key, ours, holds, reading, **values)
        # A cell that is run again replaces its claim's row.
        self.rows = [row for row in self.rows if row[0] != claim]
        self.rows.append([claim, ours, said])

    def offer(self, key: str, ours: str, holds: bool | str, reading: bool = False, **values: float) -> str:
        """Offer a claim to the claims page alone, and return the verdict."""
        if not self.applies:
            said = NO_VERDICT
        elif isinstance(holds, str):
            said = holds
        else:
            said = verdict(holds, reading)
        quote(**{key: ours, f"{key}_verdict": said})
        results.keep(**{f"{key}_{name}": value for name, value in values.items()})
        results.current.verdicts[key] = said
        return said

    def show(self) -> None:
        """Show the chapter's claims and their verdicts as a table."""
        table(["the paper's claim", "ours", "verdict"], self.rows)
