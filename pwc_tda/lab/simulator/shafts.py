"""How shafts turn. Each kind gives the time that each of `count` pitches takes, up to a factor."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...checks import Array
from .case import Generator, log_uniform
from .waves import sine_at_random_phase

CREEP_PITCHES = 1e-9
"""A shaft at rest moves this far, so that time can still be interpolated from its place."""

GRID_POINTS_PER_REVOLUTION = 500
"""A speed's ripple is integrated on a grid this fine, which resolves a few swings in a revolution."""


class Rest(NamedTuple):
    """Where a shaft stands still, in pitches, and for how long."""

    place: float
    duration: float


@dataclass(frozen=True, eq=False)
class Shaft:
    """A shaft's run: the time that each pitch takes, and its rests. The unit of time is arbitrary."""

    periods: Array
    rests: Sequence[Rest] = ()

    def places(self, first: float, last: float, samples_per_unit: float = 1.0) -> Array:
        """Return the shaft's place at each sample, from the place `first` to the place `last`.

        The span grows to take in every rest. Here a pitch takes two samples, and so does a rest:

        >>> shaft = Shaft(periods=np.array([2.0, 2.0]), rests=[Rest(place=0.5, duration=2)])
        >>> shaft.places(first=0, last=2).round(3).tolist()
        [0.0, 0.5, 0.5, 0.5, 1.0, 1.5]
        """
        for rest in self.rests:
            first = min(first, rest.place)
            last = max(last, rest.place + CREEP_PITCHES)
        places, times = self._timetable()
        first_time = np.interp(first, places, times)
        sample_numbers = samples_per_unit * (times - first_time)
        size = int(np.interp(last, places, sample_numbers))
        return np.interp(np.arange(size), sample_numbers, places)

    def _timetable(self) -> tuple[Array, Array]:
        """Return the places and the times of every whole pitch, and of both ends of every rest."""
        places = np.arange(len(self.periods) + 1.0)
        times = np.append(0, np.cumsum(self.periods))
        for rest in self.rests:
            row = np.searchsorted(places, rest.place)
            arrival = np.interp(rest.place, places, times)
            departure = arrival + rest.duration
            times = np.concatenate([times[:row], [arrival, departure], times[row:] + rest.duration])
            places = np.insert(places, row, [rest.place, rest.place + CREEP_PITCHES])
        return places, times

    def periods_at(self, places: Array) -> Array:
        """Return the time taken by the pitch in which each place lies, or by the nearest pitch."""
        pitch_numbers = places.astype(int).clip(0, len(self.periods) - 1)
        return self.periods[pitch_numbers]

    @property
    def duration(self) -> float:
        """The time that the whole run takes, with its rests."""
        return float(self.periods.sum() + sum(rest.duration for rest in self.rests))


def turning(rng: Generator, rate: Array, ripple: float = 0.0, order: float = 2) -> Array:
    """Return the revolutions at each sample for a mean `rate` in revolutions a sample, from a random start.

    The speed swings by the share `ripple`, `order` times in each revolution.
    """
    mean_angle = rng.random() + np.cumsum(rate)
    grid_size = GRID_POINTS_PER_REVOLUTION * int(np.ptp(mean_angle) + 3)
    grid = np.linspace(np.floor(mean_angle[0]) - 1, np.ceil(mean_angle[-1]) + 1, grid_size)
    grid_step = grid[1] - grid[0]
    # The ripple is tied to the true angle. So find the mean angle at each true one, and invert that.
    speed = 1 + ripple * sine_at_random_phase(rng, order * grid)
    slowness = np.sqrt(1 - ripple**2) / speed  # The root makes it 1 on average over a swing.
    mean_angle_on_grid = grid[0] + np.cumsum(slowness) * grid_step
    return np.interp(mean_angle, mean_angle_on_grid, grid)


def steady(rng: Generator, count: int) -> Shaft:
    """A speed that sways by up to 5%, and jitters by up to 3%."""
    sway_share = rng.uniform(0, 0.05)
    sway = sway_share * sine_at_random_phase(rng, np.arange(count) / count)
    jitter_share = log_uniform(rng, 1e-4, 0.03)
    jitter = rng.normal(0, jitter_share, count)
    return Shaft(np.exp(sway + jitter))


def ripple(rng: Generator, count: int) -> Shaft:
    """A swing of up to 40% every 6 to 40 pitches, as under an engine's strokes."""
    pitches_per_swing = rng.uniform(6, 40)
    swing = sine_at_random_phase(rng, np.arange(count) / pitches_per_swing)
    periods = steady(rng, count).periods
    swing_share = rng.uniform(0.05, 0.4)
    return Shaft(periods / (1 + swing_share * swing))


def speeding_up(rng: Generator, count: int) -> Shaft:
    """Up to thirtyfold, by a steady acceleration or by a steady factor, perhaps between steady spells."""
    has_steady_spells = rng.random() < 0.5
    if has_steady_spells:
        earlier, later = np.sort(rng.uniform(0, 1, 2))
        begins_and_ends = [0.3 * earlier, 0.6 + 0.4 * later]
    else:
        begins_and_ends = [0, 1]
    progress = np.interp(np.arange(count) / count, begins_and_ends, [0, 1])

    max_speed_ratio = np.clip(count / 4, 2, 30)
    speed_ratio = log_uniform(rng, 1.5, max_speed_ratio)
    grows_by_a_factor = rng.random() < 0.5
    if grows_by_a_factor:
        speeds = speed_ratio**progress
    else:
        # Under a steady acceleration, the square of the speed grows in step with the angle.
        progress_at_mid_pitch = progress + 0.5 / count
        speeds = np.sqrt(1 + (speed_ratio**2 - 1) * progress_at_mid_pitch)
    return Shaft(steady(rng, count).periods / speeds)


def coast_down(rng: Generator, count: int) -> Shaft:
    """A run-up backwards, which may end at rest."""
    periods = speeding_up(rng, count).periods[::-1]
    rest = Rest(place=count - rng.uniform(0.1, 1), duration=periods.sum() * rng.uniform(0.1, 0.6))
    ends_at_rest = rng.random() < 0.5
    return Shaft(periods, [rest] if ends_at_rest else [])


def stops(rng: Generator, count: int) -> Shaft:
    """One to five rests, of five periods or far more."""
    rest_count = rng.integers(1, min(6, 1 + count // 6))
    places = rng.uniform(2, count - 2, rest_count)
    between_rests = steady if rng.random() < 0.6 else ripple
    periods = between_rests(rng, count).periods
    rests = [Rest(place, duration=log_uniform(rng, 5, 5 + count)) for place in places]
    return Shaft(periods, rests)


def idle(rng: Generator, count: int) -> Shaft:
    """A run that takes up half of the record, or a fiftieth."""
    longest_rest = count * log_uniform(rng, 0.5, 25)
    before = Rest(place=rng.random(), duration=longest_rest * rng.random())
    after = Rest(place=count - rng.random(), duration=longest_rest * rng.random())
    return Shaft(steady(rng, count).periods, [before, after])


def spells(rng: Generator, count: int) -> Shaft:
    """A speed that jumps now and then, by up to twentyfold, as a meter's does when loads switch."""
    max_speed_ratio = log_uniform(rng, 2, 20)
    spell_count = rng.integers(2, 3 + min(count // 12, 6))
    speeds = max_speed_ratio ** rng.random(spell_count)
    spell_of_pitch = np.arange(count) * spell_count // count
    return Shaft(steady(rng, count).periods / speeds[spell_of_pitch])


def moves(rng: Generator, count: int) -> Shaft:
    """A stepper's moves, which ramp up and down, with dwells between. They may all be the same."""
    move_count = rng.integers(2, 3 + min(count // 10, 10))
    all_alike = rng.random() < 0.5
    shares = np.ones(move_count) if all_alike else rng.uniform(0.3, 1, move_count)
    move_pitches = np.ceil(shares * count / shares.sum()).astype(int)
    ramp_share = rng.uniform(0.01, 0.5)
    usual_dwell = log_uniform(rng, 0.2, 3) * move_pitches[0] + 10

    speeds = []
    for pitches in move_pitches:
        top_speed = 1 if all_alike else rng.uniform(0.4, 1)
        speeds.append(top_speed * _ramp_up_and_down(pitches, ramp_share))
    periods = 1 / np.concatenate(speeds)[:count]

    rests = []
    move_ends = np.cumsum(move_pitches)[:-1] - 0.01  # Just short of the next mark.
    for place in move_ends[move_ends < count - 1]:
        dwell = usual_dwell if all_alike else usual_dwell * rng.uniform(0.3, 2)
        rests.append(Rest(place, dwell))
    return Shaft(periods, rests)


def _ramp_up_and_down(pitches: int, ramp_share: float) -> Array:
    """Return the speed in each pitch of one move, which accelerates steadily to 1 and brakes likewise.

    >>> _ramp_up_and_down(pitches=6, ramp_share=1 / 3).round(2).tolist()
    [0.5, 0.87, 1.0, 1.0, 0.87, 0.5]
    """
    from_start = np.arange(pitches) + 0.5
    from_nearer_end = np.minimum(from_start, from_start[::-1])
    share_of_ramp = np.minimum(from_nearer_end / (ramp_share * pitches), 1)
    return np.sqrt(share_of_ramp)


def irregular(rng: Generator, count: int) -> Shaft:
    """Periods that vary at random by 10% to 60%."""
    spread = rng.uniform(0.1, 0.6)
    deviations = rng.normal(size=count).clip(-2, 2)
    return Shaft(np.exp(spread * deviations))


def arrivals(rng: Generator, count: int) -> Shaft:
    """Things that pass at random, as people do at a gate."""
    mean_wait = log_uniform(rng, 1, 20)
    waits = mean_wait * rng.exponential(size=count)
    passing_times = irregular(rng, count).periods ** 0.6
    just_before_marks = np.arange(count) + 0.99
    rests = [Rest(place, wait) for place, wait in zip(just_before_marks, waits, strict=True)]
    return Shaft(passing_times, rests)


def few(rng: Generator, count: int) -> Shaft:
    """One to seven pulses, perhaps with long idle ends, as from a key."""
    own_count = int(log_uniform(rng, 2, 9))
    between_rests = steady if rng.random() < 0.5 else irregular
    periods = between_rests(rng, own_count).periods
    rests = []
    for end_place in (0.99, own_count - 0.01):
        is_idle = rng.random() < 0.6
        if is_idle:
            rests.append(Rest(end_place, duration=log_uniform(rng, 0.3, 30)))
    return Shaft(periods, rests)


def flurry(rng: Generator, count: int) -> Shaft:
    """A few slow pulses, and among them a spell of 10 to 100 that are up to a thousand times faster."""
    slow_before, slow_after = rng.integers(3, 12, 2)
    fast_speed = log_uniform(rng, 20, 1000)
    fast_count = int(log_uniform(rng, 10, 100))
    speeds = np.repeat([1, fast_speed, 1], [slow_before, fast_count, slow_after])
    return Shaft(steady(rng, len(speeds)).periods / speeds)


SHAFTS: dict[str, Callable[[Generator, int], Shaft]] = {
    "steady": steady,
    "ripple": ripple,
    "run-up": speeding_up,
    "coast-down": coast_down,
    "stops": stops,
    "idle": idle,
    "spells": spells,
    "moves": moves,
    "irregular": irregular,
    "arrivals": arrivals,
    "few": few,
}
"""The shafts that are drawn at random. What a seed gives depends on their names and their order."""

RARE_SHAFTS: dict[str, Callable[[Generator, int], Shaft]] = {"flurry": flurry}
"""Shafts that a recipe may name, but that are never drawn at random."""
