"""How shafts turn. Each kind gives the time that each of `count` pitches takes, up to a factor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ...checks import Array
from .case import Generator, log_uniform


@dataclass(frozen=True, eq=False)
class Shaft:
    """The time that each pitch takes, and for each rest its place in pitches and its time."""

    periods: Array
    rests: Sequence[tuple[float, float]] = ()

    def places(self, first: float, last: float, scale: float = 1.0) -> Array:
        """Return the place at each sample from `first` to `last`, if a unit of time is `scale` samples."""
        places = np.arange(len(self.periods) + 1.0)
        clock = np.append(0, np.cumsum(self.periods))
        for place, pause in self.rests:
            first, last = min(first, place), max(last, place + 1e-9)
            at, now = np.searchsorted(places, place), np.interp(place, places, clock)
            clock = np.concatenate([clock[:at], [now, now + pause], clock[at:] + pause])
            places = np.insert(places, at, [place, place + 1e-9])
        clock = scale * (clock - np.interp(first, places, clock))
        return np.interp(np.arange(int(np.interp(last, places, clock))), clock, places)

    @property
    def duration(self) -> float:
        return float(self.periods.sum() + sum(pause for _, pause in self.rests))


def turning(rng: Generator, rate: Array, ripple: float = 0.0, order: float = 2) -> Array:
    """Return the revolutions at each sample for a mean `rate` in revolutions a sample, from a random start.

    The speed swings by the share `ripple`, `order` times in each revolution.
    """
    mean = rng.random() + np.cumsum(rate)
    fine = np.linspace(np.floor(mean[0]) - 1, np.ceil(mean[-1]) + 1, 500 * int(np.ptp(mean) + 3))
    pace = np.sqrt(1 - ripple**2) / (1 + ripple * np.sin(2 * np.pi * (order * fine + rng.random())))
    return np.interp(mean, fine[0] + np.cumsum(pace) * (fine[1] - fine[0]), fine)


def steady(rng: Generator, count: int) -> Shaft:
    """A speed that sways by up to 5%, and jitters by up to 3%."""
    sway = rng.uniform(0, 0.05) * np.sin(2 * np.pi * (np.arange(count) / count + rng.random()))
    return Shaft(np.exp(sway + rng.normal(0, log_uniform(rng, 1e-4, 0.03), count)))


def ripple(rng: Generator, count: int) -> Shaft:
    """A swing of up to 40% every 6 to 40 pitches, as under an engine's strokes."""
    swing = np.sin(2 * np.pi * (np.arange(count) / rng.uniform(6, 40) + rng.random()))
    return Shaft(steady(rng, count).periods / (1 + rng.uniform(0.05, 0.4) * swing))


def run_up(rng: Generator, count: int) -> Shaft:
    """Up to thirtyfold, by a steady acceleration or by a steady factor, perhaps between steady spells."""
    ends = np.sort(rng.uniform(0, 1, 2)) * [0.3, 0.4] + [0, 0.6] if rng.random() < 0.5 else [0, 1]
    along = np.interp(np.arange(count) / count, ends, [0, 1])
    factor = log_uniform(rng, 1.5, np.clip(count / 4, 2, 30))
    speed = factor**along if rng.random() < 0.5 else np.sqrt(1 + (factor**2 - 1) * (along + 0.5 / count))
    return Shaft(steady(rng, count).periods / speed)


def coast_down(rng: Generator, count: int) -> Shaft:
    """A run-up backwards, which may end at rest."""
    periods = run_up(rng, count).periods[::-1]
    rest = count - rng.uniform(0.1, 1), periods.sum() * rng.uniform(0.1, 0.6)
    return Shaft(periods, [rest] * (rng.random() < 0.5))


def stops(rng: Generator, count: int) -> Shaft:
    """One to five rests, of five periods or far more."""
    places = rng.uniform(2, count - 2, rng.integers(1, min(6, 1 + count // 6)))
    periods = (steady if rng.random() < 0.6 else ripple)(rng, count).periods
    return Shaft(periods, [(place, log_uniform(rng, 5, 5 + count)) for place in places])


def idle(rng: Generator, count: int) -> Shaft:
    """A run that takes up half of the record, or a fiftieth."""
    time = count * log_uniform(rng, 0.5, 25)
    rests = [(rng.random(), time * rng.random()), (count - rng.random(), time * rng.random())]
    return Shaft(steady(rng, count).periods, rests)


def spells(rng: Generator, count: int) -> Shaft:
    """A speed that jumps now and then, by up to twentyfold, as a meter's does when loads switch."""
    speeds = log_uniform(rng, 2, 20) ** rng.random(rng.integers(2, 3 + min(count // 12, 6)))
    spell = np.arange(count) * len(speeds) // count
    return Shaft(steady(rng, count).periods / speeds[spell])


def moves(rng: Generator, count: int) -> Shaft:
    """A stepper's moves, which ramp up and down, with dwells between. They may all be the same."""
    number, same = rng.integers(2, 3 + min(count // 10, 10)), rng.random() < 0.5
    sizes = np.ones(number) if same else rng.uniform(0.3, 1, number)
    sizes = np.ceil(sizes * count / sizes.sum()).astype(int)
    ramp, dwell = rng.uniform(0.01, 0.5), log_uniform(rng, 0.2, 3) * sizes[0] + 10
    speeds = []
    for size in sizes:
        to_end = np.minimum(np.arange(size), np.arange(size)[::-1]) + 0.5
        speeds.append(np.sqrt(np.minimum(to_end / (ramp * size), 1)) * (1 if same else rng.uniform(0.4, 1)))
    ends = np.cumsum(sizes)[:-1] - 0.01
    rests = [(end, dwell * (1 if same else rng.uniform(0.3, 2))) for end in ends[ends < count - 1]]
    return Shaft(1 / np.concatenate(speeds)[:count], rests)


def irregular(rng: Generator, count: int) -> Shaft:
    """Periods that vary at random by 10% to 60%."""
    return Shaft(np.exp(rng.uniform(0.1, 0.6) * rng.normal(size=count).clip(-2, 2)))


def arrivals(rng: Generator, count: int) -> Shaft:
    """Things that pass at random, as people do at a gate."""
    waits = log_uniform(rng, 1, 20) * rng.exponential(size=count)
    return Shaft(irregular(rng, count).periods ** 0.6, list(zip(np.arange(count) + 0.99, waits, strict=True)))


def few(rng: Generator, count: int) -> Shaft:
    """One to seven pulses, perhaps with long idle ends, as from a key."""
    count = int(log_uniform(rng, 2, 9))
    periods = (steady if rng.random() < 0.5 else irregular)(rng, count).periods
    rests = [(place, log_uniform(rng, 0.3, 30)) for place in (0.99, count - 0.01) if rng.random() < 0.6]
    return Shaft(periods, rests)


def flurry(rng: Generator, count: int) -> Shaft:
    """A few slow pulses, and among them a spell of 10 to 100 that are up to a thousand times faster."""
    before, after = rng.integers(3, 12, 2)
    speeds = np.repeat([1, log_uniform(rng, 20, 1000), 1], [before, int(log_uniform(rng, 10, 100)), after])
    return Shaft(steady(rng, len(speeds)).periods / speeds)


SHAFTS: dict[str, Callable[[Generator, int], Shaft]] = {
    "steady": steady,
    "ripple": ripple,
    "run-up": run_up,
    "coast-down": coast_down,
    "stops": stops,
    "idle": idle,
    "spells": spells,
    "moves": moves,
    "irregular": irregular,
    "arrivals": arrivals,
    "few": few,
}

RARE_SHAFTS: dict[str, Callable[[Generator, int], Shaft]] = {"flurry": flurry}
"""Shafts that a recipe may name, but that are never drawn at random."""
