"""The paper's lathe experiment: its trials, their results, and a simulated stand-in for its spindle."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from ...checks import InputError
from ...counter.levels import find_levels
from ...counter.survey import survey
from ...paper.models import pulse_train
from ...pulses.result import Pulses
from ...recording import Recording

TABLE_2 = {
    30: 62,
    40: 50,
    54: 35,
    72: 30,
    98: 20,
    130: 15,
    175: 12,
    235: 9,
    320: 7,
    425: 5,
    570: 4,
    770: 3,
    1030: 3,
}
"""The paper's nominal speeds in rpm, and the seconds recorded at each."""

HIGH_VOLTS = 5
"""The stand-in's high level, as on the paper's tachometer."""

NOISE_VOLTS = 0.05
"""The standard deviation of the stand-in's noise."""

FEWEST_SAMPLES_A_PERIOD = 4
"""With fewer, a pulse of the stand-in would be under two samples wide."""

FOURIER_BINS_BELOW = 0.5
"""The bar on Ω_F reaches this many bins down. A steady speed gives Ω_F up to about a quarter bin too high."""

FOURIER_BINS_ABOVE = 2.0
"""The bar reaches this many bins up. Leakage can make Ω_F too low by a little over one and a half."""

MOST_REASONS = 8
"""The error for a run with no usable trial gives the reason for at most this many trials."""


@dataclass(frozen=True)
class Trial:
    """One run of the spindle. Its `nominal` speed is in rpm, or NaN if it has none.

    `load` reads or simulates the recording afresh, so only one need be in memory at a time.
    """

    name: str
    nominal: float
    load: Callable[[], Recording]


class Speed(NamedTuple):
    """One rule's speed and the ends of its error bar, all in rpm. They are NaN where it gives no speed."""

    rpm: float
    low: float
    high: float


@dataclass(frozen=True)
class Result:
    """What the rules made of one trial.

    Attributes
    ----------
    name, nominal
        As for :class:`Trial`.
    pulses
        The result of the paper's rule, whose speed is Ω_P.
    fourier, bin
        Ω_F and the width of one frequency bin, in rpm.
    adaptive
        The result of the adaptive rule, if it was applied.
    threshold
        The threshold of the paper's two rules.
    """

    name: str
    nominal: float
    pulses: Pulses
    fourier: float
    bin: float
    adaptive: Pulses | None = None
    threshold: float = np.nan

    @property
    def counted(self) -> dict[str, Pulses]:
        """The result of each rule that counts pulses."""
        return {"paper": self.pulses} | ({"adaptive": self.adaptive} if self.adaptive else {})

    @property
    def speeds(self) -> dict[str, Speed]:
        """The speed by each rule, with the paper's two first."""
        counted = {rule: Speed(pulses.rpm, *pulses.rpm_bounds) for rule, pulses in self.counted.items()}
        fourier = Speed(
            self.fourier,
            low=self.fourier - FOURIER_BINS_BELOW * self.bin,
            high=self.fourier + FOURIER_BINS_ABOVE * self.bin,
        )
        return {"paper": counted.pop("paper"), "fourier": fourier, **counted}

    @property
    def is_usable(self) -> bool:
        """Whether a rule counted a speed. Ω_F alone proves nothing: even one spike has a spectrum."""
        return any(np.isfinite(pulses.rpm) for pulses in self.counted.values())

    @property
    def warnings(self) -> list[str]:
        """The warnings, each once. One that not every counting rule gave starts with its rule's name."""
        sentences = []
        for rule, pulses in self.counted.items():
            for warning in pulses.warnings:
                is_shared = all(warning in other.warnings for other in self.counted.values())
                sentences.append(warning if is_shared else f"({rule} rule) {warning}")
        return list(dict.fromkeys(sentences))


def stand_in(rpm: float, seconds: float, fs: float, ringing: float, seed: int | list[int]) -> Recording:
    """Simulate a 5 V tachometer at 50% duty, with 50 mV of noise, on a spindle at exactly `rpm`."""
    rng = np.random.default_rng(seed)
    train = pulse_train(
        60 / rpm, duty=0.5, fs=fs, duration=seconds, ringing=ringing, phase=rng.random(), seed=rng
    )
    noise = rng.normal(0, NOISE_VOLTS, len(train.samples))
    return Recording(HIGH_VOLTS * train.samples + noise, fs, channel="volts")


def stand_in_trials(
    trials: int, fs: float, ringing: float, seed: int, pulses_per_rev: float = 1
) -> list[Trial]:
    """Return so many simulated `trials` at each speed of Table 2."""
    least_rate = FEWEST_SAMPLES_A_PERIOD * pulses_per_rev * max(TABLE_2) / 60
    if fs < least_rate:
        raise InputError(
            f"fs must be at least {np.ceil(least_rate):.0f} to simulate pulses_per_rev={pulses_per_rev:g} "
            f"at {max(TABLE_2)} rpm, not {fs:g}"
        )
    listed = []
    for rpm, seconds in TABLE_2.items():
        for trial in range(1, trials + 1):
            simulate = partial(stand_in, rpm * pulses_per_rev, seconds, fs, ringing, seed=[seed, rpm, trial])
            listed.append(Trial(f"{rpm}rpm_{trial}", nominal=rpm, load=simulate))
    return listed


def find_threshold(recording: Recording) -> float:
    """Return the threshold between a recording's two levels, which the paper's rule takes if given none."""
    return find_levels(survey(recording)).threshold


def require_a_speed(results: list[Result], failures: dict[str, str]) -> None:
    """Refuse a run with no usable trial. `failures` says why each trial that has no result failed."""
    if any(result.is_usable for result in results):
        return
    reasons = {result.name: " ".join(result.warnings) for result in results} | failures
    lines = [f"{name}: {reason}" for name, reason in reasons.items()]
    if len(lines) > MOST_REASONS:
        lines[MOST_REASONS:] = [f"and {len(lines) - MOST_REASONS} more"]
    opening = "no trial gave a speed; check channel and threshold (None finds each record's levels)"
    raise InputError("\n  ".join([opening, *lines]))


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name in ("measure", "recorded_trials", "simulated_trials"):
        from ..._released import experiment

        return getattr(experiment, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
