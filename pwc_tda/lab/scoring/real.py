"""Grading our counters and their rivals on real recordings, of which only a count or a speed is known."""

import warnings
from collections.abc import Hashable, Sequence
from typing import NamedTuple

import numpy as np

from ...checks import Array, PulseWarning
from ...counter.levels import find_levels
from ...counter.survey import survey
from ...pulses import pulses_from_times
from ...pulses.result import Pulses
from ...recording import Recording
from ..datasets import Entry
from .rivals import RIVALS, RivalInput
from .scoreboard import SPEED_TOLERANCE, plain_rpm

MOST_RIVAL_SAMPLES = 500_000
"""A long log of 0 and 1 is thinned to at most this many samples, so that every setting can be tried."""


class Answer(NamedTuple):
    """A counter's number of `pulses` and its speed, and whether they agree with what is known."""

    is_right: bool
    pulses: int
    rpm: float


def known_rpm(entry: Entry) -> float:
    """Return a recording's true speed, or NaN if it is not known."""
    return float(entry.rpm or "nan")


def _count_is_right(entry: Entry, count: int) -> bool:
    return not entry.count or abs(count - int(entry.count)) <= int(entry.count_slack)


def judge(entry: Entry, count: int, speeds: Sequence[float]) -> Answer:
    """Hold a count, and the nearest of some `speeds`, against whichever of the two is known."""
    errors = np.nan_to_num(np.abs(np.array(speeds) / known_rpm(entry) - 1), nan=np.inf)
    speed_is_right = not entry.rpm or bool(errors.min() < SPEED_TOLERANCE)
    return Answer(_count_is_right(entry, count) and speed_is_right, count, speeds[errors.argmin()])


def judge_edges(entry: Entry, edges: Array) -> Answer:
    """Judge a rival's edges, which are in seconds.

    If only their plain speed is wrong, they get the help that the adaptive rule's edges get: missing pulses
    are made up, and stops are left out.
    """
    rpm = plain_rpm(edges)
    answer = judge(entry, len(edges), [rpm])
    if len(edges) < 2 or answer.is_right or not _count_is_right(entry, len(edges)):
        return answer
    with warnings.catch_warnings(action="ignore", category=PulseWarning):
        helped = pulses_from_times(edges)
    return judge(entry, len(edges), [rpm, helped.rpm, helped.rpm_running])


def is_binary(recording: Recording) -> bool:
    """Tell whether a recording is a log of 0 and 1, with no values between them."""
    return bool(np.isin(survey(recording).picks, (0, 1)).all())


def thinned(recording: Recording) -> Recording:
    """Return every so many samples of a long log of 0 and 1, and any other recording as it is."""
    stride = -(-len(recording) // MOST_RIVAL_SAMPLES)
    if stride == 1 or not recording.fs or not is_binary(recording):
        return recording
    return Recording(np.asarray(recording.samples)[::stride], recording.fs / stride, start=recording.start)


def _longest_spell(pulses: Pulses) -> Array:
    """Return the edges of the spell between stops that holds the most of them."""
    spells = np.split(pulses.edges, np.searchsorted(pulses.edges, pulses.stops[:, 1]))
    return max(spells, key=len)


def rival_input(recording: Recording, guide: Pulses) -> RivalInput:
    """Measure the levels, the period and the duty that a rival is told.

    They come from the longest spell of the `guide`'s pulses, so that no idle end or stray bump spoils them.
    A record with a single pulse is taken as one period.
    """
    samples = np.asarray(recording.samples, dtype=np.float32)
    edges = np.searchsorted(recording.sample_times(), _longest_spell(guide))
    if len(edges) < 2:
        edges = np.array([0, len(samples)])
    spell = slice(edges[0], edges[-1])
    levels = find_levels(survey(Recording(samples[spell], fs=1)))
    values = (samples - levels.low) / levels.step
    return RivalInput(
        values, period=float(np.median(np.diff(edges))), duty=float(np.mean(values[spell] > 0.5))
    )


def rivals_answers(entry: Entry, recording: Recording, guide: Pulses) -> dict[str, list[Answer]]:
    """Return each rival's answer at each of its settings. The `guide` is as for :func:`rival_input`."""
    recording = thinned(recording)
    given = rival_input(recording, guide)
    return {
        rival: [judge_edges(entry, recording.time_at(find_edges(given))) for find_edges in settings]
        for rival, settings in RIVALS.items()
    }


def tuned(answers: Sequence[Sequence[Answer]], groups: Sequence[Hashable]) -> list[Answer]:
    """Return a rival's answer on each recording, at the setting that is right most often in its group.

    `answers` has a row for each recording and a column for each setting. `groups` names each row's group.
    """
    is_right = np.array([[answer.is_right for answer in row] for row in answers])
    best_setting = {
        group: is_right[[other == group for other in groups]].sum(axis=0).argmax() for group in set(groups)
    }
    return [row[best_setting[group]] for row, group in zip(answers, groups, strict=True)]
