"""The errors that the paper states in its Sections 4.1 and 4.2, to be laid over chapter 4's curves."""

from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes

from ...plot import COLORS


@dataclass(frozen=True)
class Stated:
    """What the paper says of one rule's error.

    Attributes
    ----------
    method
        The name of the rule's colour.
    span
        The range of α or of ε that the statement is about.
    losses
        The one or two shares of the nominal speed that it names.
    words
        The statement in brief.
    """

    method: str
    span: tuple[float, float]
    losses: tuple[float, ...]
    words: str


UNDER_RINGING = (
    Stated("paper", span=(0, 0.3), losses=(0.07,), words="under 7%"),
    Stated("paper", span=(0.3, 0.5), losses=(0.15, 0.25), words="15% to 25%"),
    Stated("fourier", span=(0, 0.3), losses=(0.24,), words="up to 24%"),
    Stated("fourier", span=(0.35, 0.5), losses=(0.4,), words="40% or more"),
)
"""The statements on the study that raises α."""

UNDER_ACCORDION = (
    Stated("paper", span=(0.02, 0.65), losses=(0.1,), words="mostly under 10%"),
    Stated("fourier", span=(0.4, 0.65), losses=(0.4,), words="over 40%"),
)
"""The statements on the study that raises ε."""


def draw_stated(ax: Axes, statements: Sequence[Stated], nominal: float) -> None:
    """Draw each statement as dashed lines at the speeds that it names, with its words beside them."""
    for stated in statements:
        speeds = [nominal * (1 - loss) for loss in stated.losses]
        ax.hlines(speeds, *stated.span, color=COLORS[stated.method], linestyle="--", lw=1.3, zorder=3)
        # The words keep clear of the curves: above a range, and below a single line.
        is_range = len(speeds) > 1
        ax.annotate(
            stated.words,
            xy=(stated.span[1] if is_range else sum(stated.span) / 2, max(speeds)),
            xytext=(0, 3 if is_range else -3),
            textcoords="offset points",
            ha="right" if is_range else "center",
            va="bottom" if is_range else "top",
            color=COLORS[stated.method],
            size=8.5,
            weight="bold",
            bbox={"facecolor": "white", "edgecolor": "none", "alpha": 0.8, "pad": 0.5},
        )
    if statements:
        ax.margins(y=0.12)
