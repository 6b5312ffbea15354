"""Grading our counter and its rivals on the named kinds of simulated record."""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...checks import Array, PulseWarning
from ...counter.changes import find_changes
from ...paper.fourier import fourier_rpm
from ...paper.rule import paper_rule
from ...pulses import find_pulses
from ...recording import Recording
from .. import simulator
from ..simulator import Case
from ..studies import centroid_speed
from .kinds import KINDS
from .rivals import RIVALS, RivalInput
from .troubles import TROUBLES

EVERY_KIND = KINDS | TROUBLES
"""Every named kind. Its position here is part of a kind's seed, so a new one goes last."""

DRAWN = {"mixed": simulator.mixed, "spotless": simulator.clean, "rare": simulator.rare}
"""The families of records that are drawn part by part."""

SPECTRAL = ("Fourier", "centroid")
"""The paper's Fourier rule and the centre of the same peak. They give a speed, and no edges."""

SPEED_TOLERANCE = 0.01
"""A speed is right if it is off by less than this share."""

SPECTRAL_CLIP_STEPS = 3
"""The spectral rules see the signal clipped this far beyond its levels, or one outlier would swamp them."""


def make(kind: str, seed: int) -> Case:
    """Return the record for that seed of any named kind, or of one that is `DRAWN` part by part."""
    if kind in DRAWN:
        _, case = DRAWN[kind](seed)
        return case
    rng = np.random.default_rng([seed, list(EVERY_KIND).index(kind)])
    return EVERY_KIND[kind](rng)


def rival_input(case: Case) -> RivalInput:
    """Return a record as a rival gets it, with the truth about its levels, its period and its duty."""
    values = (case.samples - case.offset) / case.gain
    seconds_per_pitch = np.diff(case.edges) / np.diff(case.edge_places)
    period = float(np.median(seconds_per_pitch)) * case.fs
    return RivalInput(values, period, case.duty)


class Grade(NamedTuple):
    """How one answer fared: all its edges right, its speed within 1%, or wrong with no warning."""

    edges_right: bool
    speed_right: bool
    silently_wrong: bool


@dataclass(frozen=True)
class Score:
    """Shares of the records: with every edge right, with the speed within 1%, and wrong with no warning.

    Only the adaptive rule warns, so every wrong answer of another counter is a silent one.
    """

    edges: float
    speed: float
    silent: float


def plain_rpm(edges: Array) -> float:
    """Return the speed if each of the `edges`, in seconds, is a turn after the last. Under two give NaN."""
    return 60 * (len(edges) - 1) / np.ptp(edges) if len(edges) > 1 else np.nan


def mark(case: Case, edges: Array, rpm: float | None = None, *, warned: bool = False) -> Grade:
    """Grade one answer. Its speed, by default from the count alone, is held to the truth over its span."""
    if rpm is None:
        rpm = plain_rpm(edges)
    numbers = case.marks(edges)
    first, last = 0, -1
    if numbers is not None and len(numbers) > 1:
        first, last = numbers[0], numbers[-1]
    true_rpm = case.rpm(first, last)
    edges_right = numbers is not None
    speed_right = bool(abs(rpm / true_rpm - 1) < SPEED_TOLERANCE)
    is_wrong = not (edges_right and speed_right)
    return Grade(edges_right, speed_right, silently_wrong=is_wrong and not warned)


def mark_method(case: Case, method: str) -> Grade:
    """Grade `find_pulses` with its defaults. The paper's rule need not find the first edge."""
    with warnings.catch_warnings(action="ignore", category=PulseWarning):
        pulses = find_pulses(case.samples, case.fs, method=method, pulses_per_rev=case.pitches)
    if method == "paper":
        case = with_first_edge_optional(case)
    pitches_per_minute = pulses.rpm * case.pitches
    return mark(case, pulses.edges, pitches_per_minute, warned=bool(pulses.warnings))


def mark_paper_rule(case: Case) -> Grade:
    """Grade the paper's rule alone, which need not find the first edge.

    It has the edges of ``find_pulses(..., method="paper")`` but gives no warnings. Those come from a
    cross-check with the adaptive counter, which takes far longer than the rule.
    """
    changes, _ = find_changes(Recording(case.samples, case.fs), threshold=None, plain=True)
    onsets, _ = paper_rule(changes.index, changes.starts_high, ends=(0, len(case.samples)), step=1)
    return mark(with_first_edge_optional(case), edges=changes.times[onsets])


def with_first_edge_optional(case: Case) -> Case:
    """Return the record with its first required edge made optional."""
    first_required = np.argmin(case.optional)
    optional = case.optional.copy()
    optional[first_required] = True
    return replace(case, optional=optional)


def score_kind(kind: str, seeds: range) -> dict[str, Score]:
    """Score every counter on the records of one kind, each rival at the settings that suit it best."""
    grades: dict[str, list[list[Grade]]] = defaultdict(list)
    for seed in seeds:
        for name, grade_by_setting in _grade_every_counter(make(kind, seed)):
            grades[name].append(grade_by_setting)
    return {name: _best_score(by_record) for name, by_record in grades.items()}


def _grade_every_counter(case: Case) -> Iterator[tuple[str, list[Grade]]]:
    """Yield each counter's name, with its grade on this record at each of its settings."""
    yield "adaptive", [mark_method(case, "adaptive")]
    yield "paper", [mark_paper_rule(case)]

    given = rival_input(case)
    for name, rpm in _spectral_rpms(given.values, case.fs).items():
        yield name, [mark(case, edges=np.empty(0), rpm=rpm)]
    for name, settings in RIVALS.items():
        yield name, [mark(case, edges=find_edges(given) / case.fs) for find_edges in settings]


def _spectral_rpms(values: Array, fs: float) -> dict[str, float]:
    """Return the speed that each of the `SPECTRAL` rules finds in a signal with the levels 0 and 1."""
    clipped = values.clip(-SPECTRAL_CLIP_STEPS, 1 + SPECTRAL_CLIP_STEPS)
    (cycles_per_sample,) = centroid_speed(clipped[np.newaxis])
    return {"Fourier": fourier_rpm(clipped, fs), "centroid": 60 * fs * cycles_per_sample}


def _best_score(grades: list[list[Grade]]) -> Score:
    """Return the best that any one setting does by each measure, from a row of grades for each record."""
    shares_by_setting = np.mean(grades, axis=0)
    edges_right, speed_right, silently_wrong = shares_by_setting.T
    return Score(edges=edges_right.max(), speed=speed_right.max(), silent=silently_wrong.min())
