"""The marks on a shaft. Places and widths are in pitches."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ...checks import Array
from .case import Generator, log_uniform

UNROLLED_MARGIN_PITCHES = 8
"""Marks are laid this far beyond each end of a run, so that there is one there even across a wheel's gap."""

LOSSY_SPAN_REVOLUTIONS = 600
"""The losses of a lossy mark repeat after this many revolutions, which is more than a record holds."""


@dataclass(frozen=True, eq=False)
class MarkLayout:
    """Where the marks lie on a wheel.

    Attributes
    ----------
    pitches
        The pitches in a revolution.
    starts, widths
        Where each mark of the pattern begins, and how wide it is. One width may serve for all.
    span
        The pitches after which the pattern repeats, if that is not a revolution.
    """

    pitches: int
    starts: ArrayLike
    widths: ArrayLike
    span: int | None = None

    @property
    def repeats_after(self) -> int:
        """The length of the pattern, in pitches."""
        return self.span or self.pitches

    def unrolled(self, last: float, turned: float = 0.0) -> tuple[Array, Array]:
        """Return the starts and widths of the marks that pass from before place 0 until after `last`.

        At place 0 the wheel has already `turned` by some pitches.

        >>> layout = MarkLayout(pitches=4, starts=[0, 1, 2], widths=0.5)
        >>> starts, widths = layout.unrolled(last=6, turned=1)
        >>> starts[(starts >= 0) & (starts <= 6)].tolist()
        [0, 1, 3, 4, 5]
        """
        pattern_numbers = np.arange(-2, last // self.repeats_after + 3)
        pattern_starts = pattern_numbers * self.repeats_after
        starts = np.add.outer(pattern_starts, self.starts).ravel() - turned
        pattern_widths = np.broadcast_to(self.widths, np.shape(self.starts))
        widths = np.tile(pattern_widths, len(pattern_numbers))
        is_near = (starts > -UNROLLED_MARGIN_PITCHES) & (starts < last + UNROLLED_MARGIN_PITCHES)
        return starts[is_near], widths[is_near]


def without(pitches: int, *missing: int) -> Array:
    """Return the places of the teeth of a wheel from which some are `missing`."""
    return np.delete(np.arange(pitches), missing)


def _spacings(starts: Array, pitches: int) -> Array:
    """Return the pitches from each mark to the next, all the way round."""
    return np.diff(starts, append=starts[0] + pitches)


def one(rng: Generator, duty: float) -> MarkLayout:
    """One mark in a revolution."""
    return MarkLayout(pitches=1, starts=[0], widths=duty)


def even(rng: Generator, duty: float) -> MarkLayout:
    """Two to sixty marks, each up to 5% of a pitch out of place."""
    pitches = int(rng.choice([2, 3, 4, 6, 12, 24, 60]))
    max_misplacement = log_uniform(rng, 0.001, 0.05)
    starts = np.arange(pitches) + rng.uniform(0, max_misplacement, pitches)
    return MarkLayout(pitches, starts, widths=duty * _spacings(starts, pitches))


def gap(rng: Generator, duty: float) -> MarkLayout:
    """Up to three gaps, which may read as high. The teeth beside them are displaced, and may be narrow."""
    pitches = int(rng.choice([8, 12, 24, 36, 36, 60, 60]))
    starts = without(pitches, *_draw_missing_teeth(rng, pitches)).astype(float)
    is_before_gap = _spacings(starts, pitches) > 1
    is_after_gap = np.roll(is_before_gap, 1)

    shift_before_gap = rng.uniform(-0.1, 0.25)
    shift_after_gap = rng.uniform(-0.2, 0.2)
    starts += np.where(is_before_gap, shift_before_gap, 0) + np.where(is_after_gap, shift_after_gap, 0)

    share_of_gap_high = rng.choice([0, 0.5, 1])
    narrowing_after_gap = min(1, log_uniform(rng, 0.15, 3))
    spacings = _spacings(starts, pitches)
    widths = duty * np.minimum(spacings, 1)
    widths[is_after_gap] *= narrowing_after_gap
    widths[is_before_gap] += share_of_gap_high * (spacings[is_before_gap] - 1)
    return MarkLayout(pitches, starts, widths)


def _draw_missing_teeth(rng: Generator, pitches: int) -> list[int]:
    """Return the numbers of the teeth that a wheel lacks. As on engines, only one of 36 has several gaps."""
    max_teeth_per_gap = 2 if pitches > 8 else 1
    teeth_per_gap = rng.integers(1, max_teeth_per_gap + 1)
    gap_count = rng.choice([1, 1, 2, 3]) if pitches == 36 else 1
    pitches_between_gaps = rng.integers(6, 13)
    gap_ends = pitches - pitches_between_gaps * np.arange(gap_count)
    return [tooth for end in gap_ends for tooth in range(end - teeth_per_gap, end)]


def index(rng: Generator, duty: float) -> MarkLayout:
    """Even teeth, and one more between two of them."""
    pitches = int(rng.choice([4, 6, 12, 24]))
    index_start = pitches - rng.uniform(0.4, 0.7)
    starts = np.append(np.arange(pitches), index_start)
    max_duty = 0.7  # Any wider, and the index would all but touch its neighbour.
    width = min(duty, max_duty) * _spacings(starts, pitches).min()
    return MarkLayout(pitches, starts, width)


def uneven(rng: Generator, duty: float) -> MarkLayout:
    """Two to six equal marks, each up to 45% of a pitch out of place."""
    pitches = int(rng.choice([2, 3, 4, 6]))
    misplacements = rng.uniform(0, 0.45, pitches)
    starts = np.arange(pitches) + misplacements
    width = duty * _spacings(starts, pitches).min()
    return MarkLayout(pitches, starts, width)


def cam(rng: Generator, duty: float) -> MarkLayout:
    """Two to seven lobes, whose widths and spacings differ by up to eightfold."""
    pitches = int(rng.integers(2, 8))
    max_ratio = log_uniform(rng, 2, 8)
    lobes_and_gaps = max_ratio ** rng.random((pitches, 2))
    lobes_and_gaps *= pitches / lobes_and_gaps.sum()
    spacings = lobes_and_gaps.sum(axis=1)
    starts = np.cumsum(spacings) - spacings
    return MarkLayout(pitches, starts, widths=lobes_and_gaps[:, 0])


def two_widths(rng: Generator, duty: float) -> MarkLayout:
    """Even teeth, of which one, every second or a random half are 5% to 60% as wide."""
    pitches = int(rng.choice([4, 6, 12, 24]))
    teeth = np.arange(pitches)
    first_only = teeth == 0
    every_second = teeth % 2 == 0
    random_half = rng.random(pitches) < 0.5
    is_narrow = [first_only, every_second, random_half][rng.integers(3)]
    wide_width = np.clip(duty, 0.2, 0.8)
    narrow_width = wide_width * log_uniform(rng, 0.05, 0.6)
    return MarkLayout(pitches, teeth, widths=np.where(is_narrow, narrow_width, wide_width))


def swinging(rng: Generator, duty: float) -> MarkLayout:
    """A steady train whose duty swings or jumps, down to under 1%, as in pulse-width modulation."""
    span = int(log_uniform(rng, 12, 200))
    starts = np.arange(span)
    swings_smoothly = rng.random() < 0.5
    if swings_smoothly:
        amplitude = rng.uniform(0.15, 0.47)
        widths = 0.5 + amplitude * np.sin(2 * np.pi * starts / span)
    else:
        settings = rng.random(span)
        jumps = rng.random(span) < 0.2
        held_setting = settings[np.cumsum(jumps) - 1]
        max_narrowing = log_uniform(rng, 3, 60)
        widths = duty / max_narrowing ** (held_setting**2)
    return MarkLayout(pitches=1, starts=starts, widths=widths, span=span)


def groups(rng: Generator, duty: float) -> MarkLayout:
    """Groups of two to twelve pulses, and a pause after each."""
    group_size = int(rng.integers(2, 13))
    pause_pitches = int(rng.integers(1, 2 * group_size))
    return MarkLayout(pitches=1, starts=np.arange(group_size), widths=duty, span=group_size + pause_pitches)


def lossy(rng: Generator, duty: float) -> MarkLayout:
    """One mark, which is missed in up to 6% of the revolutions, and may have two widths."""
    lots = rng.random(LOSSY_SPAN_REVOLUTIONS)
    lost_share = rng.uniform(0.01, 0.06)
    starts = np.flatnonzero(lots > lost_share)
    width_ratio = rng.choice([1, 2])
    widths = duty / rng.choice([1, width_ratio], len(starts))
    return MarkLayout(pitches=1, starts=starts, widths=widths, span=LOSSY_SPAN_REVOLUTIONS)


def fine(rng: Generator, duty: float) -> MarkLayout:
    """An encoder, of which a short capture shows a few turns or a small part of one."""
    pitches = int(rng.choice([36, 60, 100, 360, 1024, 4096]))
    return MarkLayout(pitches, starts=[0], widths=duty, span=1)


WHEELS: dict[str, Callable[[Generator, float], MarkLayout]] = {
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
"""The wheels that are drawn at random. What a seed gives depends on their names and their order."""

RARE_WHEELS: dict[str, Callable[[Generator, float], MarkLayout]] = {"fine": fine}
"""Wheels that a recipe may name, but that are never drawn at random."""
