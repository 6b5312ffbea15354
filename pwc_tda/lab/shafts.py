"""A simulated shaft with marks on it, whose angle and speed are known at every sample."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..checks import Array
from .kinds import FS, Case, Generator


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class Run(Case):
    """A case with the shaft's `angle` in revolutions, and its `speed` in rpm, at each sample."""

    angle: Array
    speed: Array

    def curve_error(self, rpm: Array) -> float:
        """Return the 95th percentile of the relative error of `rpm` at each sample, away from the ends."""
        inner = slice(*np.searchsorted(self.times, np.quantile(self.edges, [0.1, 0.9])))
        return float(np.quantile(np.abs(rpm[inner] / self.speed[inner] - 1), 0.95))


def turning(rng: Generator, rate: Array, ripple: float = 0.0, order: float = 2) -> Array:
    """Return the angle at each sample for a mean `rate` in turns a sample, from a random start.

    The speed swings by the share `ripple`, `order` times in each revolution.
    """
    mean = rng.random() + np.cumsum(rate)
    fine = np.linspace(np.floor(mean[0]) - 1, np.ceil(mean[-1]) + 1, 500 * int(np.ptp(mean) + 3))
    pace = np.sqrt(1 - ripple**2) / (1 + ripple * np.sin(2 * np.pi * (order * fine + rng.random())))
    return np.interp(mean, fine[0] + np.cumsum(pace) * (fine[1] - fine[0]), fine)


def sense(
    angle: Array, marks: ArrayLike = (0,), widths: ArrayLike = 0.3, pitches: int = 1, fs: float = FS
) -> Run:
    """Return what an ideal sensor sees of `marks`, which begin at and last for so many of the `pitches`."""
    starts = np.asarray(marks, float) / pitches
    ends = starts + np.asarray(widths) / pitches
    mark = np.searchsorted(starts, angle % 1, "right") - 1
    high = (mark >= 0) & (angle % 1 < ends[mark])
    # Noise can bring an edge that lies just outside the record into it.
    size, spare = len(angle), 0.05 / pitches
    clock = np.r_[-spare / (angle[1] - angle[0]), :size, size + spare / (angle[-1] - angle[-2])]
    wider = np.r_[angle[0] - spare, angle, angle[-1] + spare]
    every = (np.arange(np.floor(wider[0]), wider[-1])[:, None] + starts).ravel()
    every = every[(every > wider[0]) & (every < wider[-1])]
    at = np.interp(every, wider, clock)
    gaps = np.diff(at)
    period = np.minimum(np.append(gaps, gaps[-1]), np.append(gaps[0], gaps))
    optional = (at < period / 2) | (at > len(angle) - period / 2)
    slack = np.maximum(2, 0.02 * period)
    duty = float(np.median(np.asarray(widths)))
    return Run(
        high.astype(float), fs, at / fs, every * pitches, slack / fs, optional, duty,
        pitches=pitches, angle=angle, speed=60 * fs * np.gradient(angle),
    )  # fmt: skip


def without(pitches: int, *missing: int) -> Array:
    """Return the places of the teeth of a wheel from which some are `missing`."""
    return np.delete(np.arange(pitches), missing)


WHEELS: dict[str, tuple[int, Array]] = {
    "60−2": (60, without(60, 58, 59)),
    "36−1": (36, without(36, 35)),
    "36−2": (36, without(36, 34, 35)),
    "36−2−2−2": (36, without(36, 13, 14, 16, 17, 34, 35)),
    "36 with three even gaps": (36, without(36, 10, 11, 22, 23, 34, 35)),
    "24−1−1": (24, without(24, 11, 23)),
    "8−1": (8, without(8, 7)),
    "4−1": (4, without(4, 3)),
    "12+1": (12, np.sort(np.append(np.arange(12), 11.35))),
    "6+1": (6, np.sort(np.append(np.arange(6), 5.3))),
    "70° and 110°": (4, np.array([0, 70, 180, 250]) / 90),
    "zebra tape": (40, np.arange(40) * 40 / 39.6),
    "six magnets": (6, np.array([0, 0.97, 1.91, 2.95, 3.9, 4.83])),
}
"""For each wheel, its pitches and the places of its marks."""


def wheel(rng: Generator, name: str, ripple: float, turns: float = 12, order: float = 2) -> Run:
    """Return a wheel whose speed sways slowly and has `ripple`, with 40 to 120 samples a pitch."""
    pitches, marks = WHEELS[name]
    each = pitches * rng.uniform(40, 120)
    along = np.linspace(0, 1, int(turns * each))
    rate = (1 + 0.1 * np.sin(2 * np.pi * (along + rng.random()))) / each
    width = min(0.5, 0.6 * np.diff(marks, append=pitches).min())
    return sense(turning(rng, rate, ripple, order), marks, width, pitches)


def run_up(rng: Generator) -> Run:
    """Return one mark a turn, through a fivefold run-up."""
    return sense(turning(rng, np.linspace(1, 5, 60_000) / rng.uniform(2000, 4000)))


def torsional(rng: Generator) -> Run:
    """Return sixty even teeth, with a swing of 5% in the speed twice a turn."""
    rate = np.full(70_000, 1 / rng.uniform(4000, 7000))
    return sense(turning(rng, rate, 0.05), np.arange(60), 0.5, 60)


CURVES: dict[str, tuple[Callable[[Generator], Run], str | None]] = {
    "fivefold run-up": (run_up, None),
    "torsional swing": (torsional, None),
    "36−2, cranked": (lambda rng: wheel(rng, "36−2", 0.25), None),
    "zebra tape": (lambda rng: wheel(rng, "zebra tape", 0), "learn"),
    "six magnets": (lambda rng: wheel(rng, "six magnets", 0, 40), "learn"),
}
"""Shafts on which to try a speed curve, each with the `marks` that a user would give."""
