"""The conventional counters that ours is held against, each at a range of settings."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial

from scipy.ndimage import uniform_filter1d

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
    duty
        The share of a period that is high.
    """

    values: Array
    period: float
    duty: float

    @property
    def shorter_state(self) -> float:
        """The samples in a pulse or in the pause after it, whichever is shorter."""
        return self.period * min(self.duty, 1 - self.duty)

    @cached_property
    def without_baseline(self) -> "RivalInput":
        """The same, less its mean over one period, which holds any drift and none of the pulses."""
        window = max(1, min(round(self.period), len(self.values)))
        baseline = uniform_filter1d(self.values, window) - self.duty
        return replace(self, values=self.values - baseline)


Setting = Callable[[RivalInput], Array]
"""A rival at one setting. It returns its edges, in samples."""


def _schmitt(given: RivalInput, *, band: float) -> Array:
    return baselines.schmitt(given.values, band)


def _hold_off(given: RivalInput, *, band: float, share_of_period: float) -> Array:
    return baselines.hold_off(given.values, band, share_of_period * given.period)


def _debounce(given: RivalInput, *, band: float, share_of_state: float) -> Array:
    return baselines.debounce(given.values, share_of_state * given.shorter_state, band)


def _integrator(given: RivalInput, *, share_of_state: float) -> Array:
    ceiling = max(1, round(share_of_state * given.shorter_state))
    return baselines.integrator(given.values, ceiling)


def _after_removing_baseline(given: RivalInput, *, setting: Setting) -> Array:
    return setting(given.without_baseline)


_SETTINGS: dict[str, list[Setting]] = {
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

RIVALS: dict[str, list[Setting]] = {
    name: [*settings, *(partial(_after_removing_baseline, setting=setting) for setting in settings)]
    for name, settings in _SETTINGS.items()
}
"""Each rival at each of its settings, on the signal as it is and with its baseline removed."""
