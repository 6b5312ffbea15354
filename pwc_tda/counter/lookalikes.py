"""Signals that have two explanations, between which no score can decide.

A reflection is sample for sample like a second, narrower mark, and a chopped tach like equal groups of
pulses. The score takes the commoner explanation, and may be sure of it. So these are always reported.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from . import terms
from .bursts import Bursts
from .choice import alternatives
from .evidence import Evidence, excerpts
from .readings import Reading

FEWEST_CHANGES_IN_STEP = 10
"""Five pulses. Fewer glitches than that may keep time by chance."""

SHARE_IN_STEP = 0.7
"""What is left out keeps time if this share of it does. The ends of a fast spell never do."""

SHORTEST_PULSE_GRAINS = 3
"""Briefer pulses seem to keep time whatever they do, since the sampling excuses their gaps."""

HALF_SURE = 0.5
"""A soft answer above this is a yes."""

MOST_SHARE_OF_THE_COUNT = 0.6
"""A reading without the echoes or the chops has half of the pulses at most, give or take an end."""


@dataclass(frozen=True)
class LookAlike:
    """The `count` of another reading that fits the samples as well, and the `reason`, as a sentence."""

    count: int
    reason: str


def find_look_alike(best: Reading, readings: Sequence[Reading], pitches: float) -> LookAlike | None:
    """Return another reading that the samples cannot rule out, or None."""
    if not best.count:
        return None
    return _with_more_pulses(best, readings, pitches) or _with_fewer_pulses(best, readings, pitches)


def _with_more_pulses(best: Reading, readings: Sequence[Reading], pitches: float) -> LookAlike | None:
    """On a signal with two steady levels, look for pulses that are left out though they keep time."""
    ringing = np.sum(best.bursts.last - best.bursts.first + 1)
    if not best.height.steady or len(best.height.changes.times) - ringing < FEWEST_CHANGES_IN_STEP:
        return None
    fuller = [reading for reading in readings if reading.count > best.count]
    in_step = [_added_in_step(excerpts(reading, pitches)[0], best.bursts) for reading in fuller]
    if not any(in_step):
        return None
    reason = "Some pulses were left out as glitches, reflections or chops, but they keep time as marks would."
    return LookAlike(fuller[int(np.argmax(in_step))].count, reason)


def _added_in_step(evidence: Evidence, bursts: Bursts) -> int:
    """Count the changes that a reading adds outside the `bursts`, if they keep time; otherwise return 0."""
    numbers = evidence.kept[evidence.part]
    burst_before = np.searchsorted(bursts.first, numbers, "right") - 1
    is_added = (burst_before < 0) | (numbers > bursts.last[burst_before])
    is_resolved = evidence.life >= SHORTEST_PULSE_GRAINS * evidence.reading.changes.grain
    needed = max(FEWEST_CHANGES_IN_STEP, SHARE_IN_STEP * np.count_nonzero(is_added))
    if np.count_nonzero(is_added & is_resolved) < needed:
        return 0
    in_step = int(np.count_nonzero(is_added & is_resolved & (evidence.rhythm.stray < HALF_SURE)))
    return in_step if in_step >= needed else 0


def _with_fewer_pulses(best: Reading, readings: Sequence[Reading], pitches: float) -> LookAlike | None:
    """Look for pulses that are counted though they have the shape of reflections or of a chop."""
    evidence = excerpts(best, pitches)[0]
    if terms.alternating_widths(evidence) > HALF_SURE:
        reason = "The pulses are wide and narrow in turn, as a mark and its reflection would be."
    elif (
        terms.chopped(evidence) > HALF_SURE * np.log1p(len(evidence.kept))
        and not evidence.rhythm.fits_given_wheel
    ):
        reason = "The pulses come in even groups, as those of a tach that is chopped by PWM would."
    else:
        return None
    counts = (other.reading.count for other in alternatives(readings, pitches))
    count = next((count for count in counts if 0 < count <= MOST_SHARE_OF_THE_COUNT * best.count), None)
    return LookAlike(count, reason) if count else None
