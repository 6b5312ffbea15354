"""The marks on a shaft. Places and widths are in pitches."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...checks import Array
from .case import Generator, log_uniform


@dataclass(frozen=True, eq=False)
class Wheel:
    """The `pitches` in a revolution, and the `starts` and `widths` of marks that repeat after `span`."""

    pitches: int
    starts: ArrayLike
    widths: ArrayLike
    span: int | None = None

    def unrolled(self, last: float, turned: float = 0.0) -> tuple[Array, Array]:
        """Return the starts and widths from before place 0 until after `last`, once `turned` so far."""
        span = self.span or self.pitches
        starts = (np.arange(-2, last // span + 3)[:, None] * span + np.asarray(self.starts)).ravel() - turned
        widths = np.resize(np.broadcast_to(self.widths, np.shape(self.starts)), len(starts))
        near = (starts > -8) & (starts < last + 8)
        return starts[near], widths[near]


def without(pitches: int, *missing: int) -> Array:
    """Return the places of the teeth of a wheel from which some are `missing`."""
    return np.delete(np.arange(pitches), missing)


def _room(starts: Array, pitches: int) -> Array:
    return np.diff(starts, append=starts[0] + pitches)


def one(rng: Generator, duty: float) -> Wheel:
    """One mark in a revolution."""
    return Wheel(1, [0], duty)


def even(rng: Generator, duty: float) -> Wheel:
    """Two to sixty marks, each up to 5% of a pitch out of place."""
    pitches = int(rng.choice([2, 3, 4, 6, 12, 24, 60]))
    starts = np.arange(pitches) + rng.uniform(0, log_uniform(rng, 0.001, 0.05), pitches)
    return Wheel(pitches, starts, duty * _room(starts, pitches))


def gap(rng: Generator, duty: float) -> Wheel:
    """Up to three gaps, which may read as high. The teeth beside them are displaced, and may be narrow."""
    pitches = int(rng.choice([8, 12, 24, 36, 36, 60, 60]))
    gone = np.arange(1, rng.integers(2, 3 + (pitches > 8)))
    places = np.arange(rng.choice([1, 1, 2, 3]) if pitches == 36 else 1) * rng.integers(6, 13)
    starts = without(pitches, *(pitches - places[:, None] - gone).ravel()).astype(float)
    wide = _room(starts, pitches) > 1
    starts += rng.uniform(-0.1, 0.25) * wide + rng.uniform(-0.2, 0.2) * np.roll(wide, 1)
    room = _room(starts, pitches)
    filled = (room - 1) * wide * rng.choice([0, 0.5, 1])
    narrowed = np.where(np.roll(wide, 1), min(1, log_uniform(rng, 0.15, 3)), 1)
    return Wheel(pitches, starts, duty * np.minimum(room, 1) * narrowed + filled)


def index(rng: Generator, duty: float) -> Wheel:
    """Even teeth, and one more between two of them."""
    pitches = int(rng.choice([4, 6, 12, 24]))
    starts = np.append(np.arange(pitches), pitches - rng.uniform(0.4, 0.7))
    return Wheel(pitches, starts, min(duty, 0.7) * _room(starts, pitches).min())


def uneven(rng: Generator, duty: float) -> Wheel:
    """Two to six equal marks, each up to 45% of a pitch out of place."""
    pitches = int(rng.choice([2, 3, 4, 6]))
    starts = np.arange(pitches) + rng.uniform(0, 0.45, pitches)
    return Wheel(pitches, starts, duty * _room(starts, pitches).min())


def cam(rng: Generator, duty: float) -> Wheel:
    """Two to seven lobes, whose widths and spacings differ by up to eightfold."""
    pitches = int(rng.integers(2, 8))
    runs = log_uniform(rng, 2, 8) ** rng.random((pitches, 2))
    runs *= pitches / runs.sum()
    return Wheel(pitches, np.cumsum(runs.sum(axis=1)) - runs.sum(axis=1), runs[:, 0])


def two_widths(rng: Generator, duty: float) -> Wheel:
    """Even teeth, of which one, every second or a random half are 5% to 60% as wide."""
    pitches = int(rng.choice([4, 6, 12, 24]))
    teeth = np.arange(pitches)
    narrow = [teeth == 0, teeth % 2 == 0, rng.random(pitches) < 0.5][rng.integers(3)]
    return Wheel(pitches, teeth, np.clip(duty, 0.2, 0.8) * np.where(narrow, log_uniform(rng, 0.05, 0.6), 1))


def swinging(rng: Generator, duty: float) -> Wheel:
    """A steady train whose duty swings or jumps, down to under 1%, as in pulse-width modulation."""
    span = int(log_uniform(rng, 12, 200))
    swing = np.sin(2 * np.pi * np.arange(span) / span)
    if rng.random() < 0.5:
        return Wheel(1, np.arange(span), 0.5 + rng.uniform(0.15, 0.47) * swing, span)
    held = rng.random(span)[np.cumsum(rng.random(span) < 0.2) - 1]
    return Wheel(1, np.arange(span), duty / log_uniform(rng, 3, 60) ** held**2, span)


def groups(rng: Generator, duty: float) -> Wheel:
    """Groups of two to twelve pulses, and a pause after each."""
    size = int(rng.integers(2, 13))
    return Wheel(1, np.arange(size), duty, size + int(rng.integers(1, 2 * size)))


def lossy(rng: Generator, duty: float) -> Wheel:
    """One mark, which is missed in up to 6% of the revolutions, and may have two widths."""
    starts = np.flatnonzero(rng.random(600) > rng.uniform(0.01, 0.06))
    return Wheel(1, starts, duty / rng.choice([1, rng.choice([1, 2])], len(starts)), 600)


def fine(rng: Generator, duty: float) -> Wheel:
    """An encoder, of which a short capture shows a few turns or a small part of one."""
    return Wheel(int(rng.choice([36, 60, 100, 360, 1024, 4096])), [0], duty, span=1)


WHEELS: dict[str, Callable[[Generator, float], Wheel]] = {
    "one": one,
    "even": even,
    "gap": gap,
    "index": index,
    "uneven": uneven,
    "cam": cam,
    "two widths": two_widths,
    "swinging": swinging,
    "groups": groups,
    "lossy": lossy,
}

RARE_WHEELS: dict[str, Callable[[Generator, float], Wheel]] = {"fine": fine}
"""Wheels that a recipe may name, but that are never drawn at random."""
