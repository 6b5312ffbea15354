"""The conventional counters that ours is held against, each at a range of settings."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ...checks import Array
from ..studies import baselines


@dataclass(frozen=True, eq=False)
class RivalInput:
    """What a rival is given: the signal, and the truth about its scales, which our counter must find.

    Attributes
    ----------
    values
        The samples, scaled so that the two levels are 0 and 1.
    period
        The median number of samples in a pitch.
    shorter_state
        The samples in a pulse or in a gap, whichever is shorter.
    """

    values: Array
    period: float
    shorter_state: float


def _schmitt(given: RivalInput, *, band: float) -> Array:
    return baselines.schmitt(given.values, band)


def _hold_off(given: RivalInput, *, band: float, share_of_period: float) -> Array:
    return baselines.hold_off(given.values, band, share_of_period * given.period)


def _debounce(given: RivalInput, *, band: float, share_of_state: float) -> Array:
    return baselines.debounce(given.values, share_of_state * given.shorter_state, band)


def _integrator(given: RivalInput, *, share_of_state: float) -> Array:
    ceiling = max(1, round(share_of_state * given.shorter_state))
    return baselines.integrator(given.values, ceiling)


RIVALS: dict[str, list[Callable[[RivalInput], Array]]] = {
    "Schmitt": [partial(_schmitt, band=band) for band in (0.005, 0.1, 0.25, 0.4, 0.48)],
    "hold-off": [
        partial(_hold_off, band=band, share_of_period=share)
        for band in (0.005, 0.1, 0.45)
        for share in (0.005, 0.2, 0.5, 0.75, 0.9)
    ],
    "debounce": [
        partial(_debounce, band=band, share_of_state=share)
        for band in (0.005, 0.15)
        for share in (0.05, 0.25, 0.5, 0.75, 1.0)
    ],
    "integrator": [partial(_integrator, share_of_state=share) for share in (0.05, 0.15, 0.3, 0.5, 0.7)],
}
"""Each rival at each of its settings, giving edges in samples. The best setting for a kind counts."""
