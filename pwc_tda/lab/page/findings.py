"""Verdicts on the paper's claims: one standard, kept out of the notebooks' way."""

import math
from dataclasses import dataclass, field

from .text import quote, table, verdict

BORDERLINE, NONE = "borderline", "no verdict"

READ_OFF = 0.1
"""A single figure that the paper reads off a plot stands for the range within this share of it."""

NEAR = 0.2
"""A value that misses the paper's range by less than this share is borderline."""


def within(value: float, low: float = -math.inf, high: float = math.inf) -> bool | str:
    """Hold a value against the paper's range: True inside it, borderline near it, and else False."""
    if low <= value <= high:
        return True
    return BORDERLINE if low - NEAR * abs(low) <= value <= high + NEAR * abs(high) else False


def about(value: float, figure: float) -> bool | str:
    """Hold a value against a single figure of the paper."""
    return within(value, (1 - READ_OFF) * figure, (1 + READ_OFF) * figure)


def together(*outcomes: bool | str) -> bool | str:
    """Return the weakest of the outcomes for the parts of one claim."""
    return False if not all(outcomes) else BORDERLINE if BORDERLINE in outcomes else True


@dataclass
class Findings:
    """A chapter's verdicts. Away from the settings that the claims are about, there are none."""

    applies: bool = True
    rows: list[list[str]] = field(default_factory=list)

    def add(self, key: str, claim: str, ours: str, holds: bool | str, reading: bool = False) -> None:
        """Record a claim, and offer it to the claims page. `reading` says that it needed interpreting."""
        self.rows = [row for row in self.rows if row[0] != claim]
        self.rows.append([claim, ours, self.offer(key, ours, holds, reading)])

    def offer(self, key: str, ours: str, holds: bool | str, reading: bool = False) -> str:
        """Offer a claim to the claims page alone, and return the verdict."""
        said = NONE if not self.applies else holds if isinstance(holds, str) else verdict(holds, reading)
        quote(**{key: ours, f"{key}_verdict": said})
        return said

    def show(self) -> None:
        table(["the paper's claim", "ours", "verdict"], self.rows)
