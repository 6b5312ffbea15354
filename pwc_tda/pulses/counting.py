"""From a recording to a result, by the adaptive rule or by the paper's."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..checks import Array, Doubt
from ..counter import doubts as counter_doubts
from ..counter.changes import find_changes
from ..counter.choice import Belief, alternatives, choose
from ..counter.heights import in_height, under_threshold
from ..counter.lookalikes import find_look_alike
from ..counter.readings import Reading, propose
from ..counter.survey import Survey, find_holes, survey
from ..paper import paper_rule
from ..recording import Recording
from .measuring import measure_reading
from .options import Options
from .result import Alternative, Pulses

MOST_ALTERNATIVES = 3
"""The most other readings that a result lists."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """The `readings` of one record, its `holes` of missing samples, and the user's `options`."""

    readings: list[Reading]
    holes: Array
    options: Options


def count(recording: Recording, options: Options) -> Pulses:
    """Propose the readings of a recording, choose one, and measure it."""
    overview = survey(recording)
    candidates = _propose(recording, overview, options)
    beliefs = choose(candidates.readings, options.pulses_per_rev, options.expect)
    doubts = [Doubt(text, kind="file") for text in recording.warnings]
    doubts += counter_doubts.about_values(overview, options.threshold, candidates.holes)
    if options.method == "paper":
        pulses = _by_the_paper(recording, overview, candidates, beliefs[0].reading, doubts)
    else:
        pulses = _by_the_score(candidates, beliefs, doubts)
    low, high = pulses.rpm_bounds
    return replace(pulses, rpm_bounds=(low * (1 - recording.rate_error), high * (1 + recording.rate_error)))


def _propose(recording: Recording, overview: Survey, options: Options) -> Candidates:
    changes, levels = find_changes(recording, options.threshold, plain=False, overview=overview)
    if options.threshold is None:
        heights = in_height(recording, overview, changes, levels, options.height)
    else:
        heights = iter([under_threshold(changes, levels, overview)])
    readings = propose(heights, options.split, falling=options.edge == "falling")
    return Candidates(readings, find_holes(recording, overview, changes.resolution), options)


def _by_the_score(candidates: Candidates, beliefs: list[Belief], doubts: list[Doubt]) -> Pulses:
    """Measure the reading that holds most belief."""
    best, *others = beliefs
    if others:
        doubts = doubts + _about_the_choice(candidates, best, runner_up=others[0])
    pulses = measure_reading(best.reading, candidates.holes, candidates.options, doubts)
    if others:  # Measuring them takes time, so it waits until someone asks.
        pulses = replace(pulses, _list=partial(_alternatives, candidates))
    return replace(pulses, confidence=best.share)


def _about_the_choice(candidates: Candidates, best: Belief, runner_up: Belief) -> list[Doubt]:
    """Name a runner-up that holds much of the belief, or else a reading that looks just like the best."""
    readings, pitches = candidates.readings, candidates.options.pulses_per_rev
    if best.share < counter_doubts.WARNING_CONFIDENCE:
        reason, rival = counter_doubts.low_confidence(best.share), runner_up.reading
    elif best.reading.kind == "nothing":
        return [counter_doubts.about_nothing()]
    elif look_alike := find_look_alike(best.reading, readings, pitches):
        reason, rival = look_alike.reason, choose(readings, pitches, expect=look_alike.count)[0].reading
    else:
        return []
    chosen = measure_reading(best.reading, candidates.holes, candidates.options)
    other = measure_reading(rival, candidates.holes, candidates.options)
    return [counter_doubts.about_another_reading(reason, chosen.rpm, other.count, other.rpm)]


def _alternatives(candidates: Candidates) -> list[Alternative]:
    """Measure the likeliest of the readings that were not chosen."""
    listed = []
    for belief in alternatives(candidates.readings, candidates.options.pulses_per_rev)[:MOST_ALTERNATIVES]:
        other = measure_reading(belief.reading, candidates.holes, candidates.options)
        listed.append(Alternative(other.count, other.rpm, belief.share, {"expect": other.count}, other.edges))
    return listed


def _by_the_paper(
    recording: Recording, overview: Survey, candidates: Candidates, adaptive: Reading, doubts: list[Doubt]
) -> Pulses:
    """Apply the paper's rule. The `adaptive` reading serves only to check it, and to bound its error."""
    options = candidates.options
    changes, levels = find_changes(recording, options.threshold, plain=True, overview=overview)
    # The bounds need the burst of ringing around each edge, and bursts are found around a reading's changes.
    split = float(np.median(adaptive.verdict.split)) if adaptive.verdict.kept.size else 0.0
    height = under_threshold(changes, levels, overview)
    (reading,) = propose([height], split, falling=options.edge == "falling")

    starts_high, step = reading.changes.starts_high, changes.resolution
    if recording.times is None:  # Counted in samples, equal gaps are exactly equal.
        onsets, mu_in_samples = paper_rule(changes.index, starts_high, ends=(0, len(recording)), step=1)
        mu = mu_in_samples * step
    else:
        onsets, mu = paper_rule(
            changes.times, starts_high, ends=(changes.start, changes.end + step), step=step
        )
    doubts = doubts + counter_doubts.about_paper(len(onsets), adaptive.count)
    return replace(measure_reading(reading, candidates.holes, options, doubts, onsets), mu=mu)
