"""The scale of the true pulses at each place in a record."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..checks import Array
from .changes import Changes
from .rainflow import balance
from .running import running_median

CHANCE_LIKENESS = 0.35
"""The likeness of a cycle with nothing to be compared with: a little above that of chatter."""

EQUAL_WIDTHS_LIKENESS = 0.7
"""The likeness that equal widths earn alone, as around a missing pulse."""

LIKE_CYCLES = 5
"""Likeness is a median over this many cycles on either side."""

CYCLES_THAT_COUNT_HALF = 4
"""Few cycles prove little. With only this many, their likeness counts half, and chance the other half."""

RUNG_RATIO = 1.9
"""Each rung over the last: a little under 2, so that lifetimes of whole samples do not sit on a rung."""

COARSER_RUNG_MARGIN = 1.5
"""A coarser rung must be this much more convincing to replace a finer one."""

MOST_IDLE_PENALTY = 4.0
"""A finer rung is never marked down by more than this factor for leaving most of the time idle."""

PURE_RUN_BENEFIT = 0.4
"""With no evidence for either rung, a pure run gets this share of what chance would score."""

SWARM_CHANGES = 5000
"""More short-lived changes than this, with no regular train among them, are chatter."""

SWARM_CYCLE_SCALES = 8.0
"""A cycle in such a swarm lasts less than this multiple of the rung's scale."""

SWARM_SHARE = 0.65
"""At least this share of a swarm's cycles are that short."""

TRAIN_CYCLES = 20
"""Chatter looks regular by chance now and then, but hardly ever for this many cycles in a row."""

TRAIN_TOLERANCE = 1 / 20
"""The share by which a cycle of a regular train may differ from the next, besides the sampling."""

SHORTEST_RUN_STEPS = 0.01
"""No run is taken to be shorter than this share of a sample step, even where two rows share a time."""

CHANGES_PER_PIECE = 1 << 13
"""Changes compared at once: few enough to stay in the processor's cache."""


@dataclass(frozen=True, eq=False)
class Rung:
    """The changes `kept` at one `scale`, in seconds, and the `likeness` of the runs around them.

    `among` gives their positions among the changes of the rung below, if there is one.
    """

    scale: float
    kept: Array
    among: Array | None
    likeness: Array


def ladder(changes: Changes, life: Array) -> Iterator[Rung]:
    """Read the record at doubling scales, keeping the changes that outlive each."""
    kept, among, scale = np.arange(len(life)), None, 0.0
    has_begun = False
    while kept.size:
        times = changes.times[kept]
        # The lowest rungs of heavy ringing cost the most, and can never win.
        has_begun = has_begun or not _is_swarm(times, max(scale, changes.resolution), changes.resolution)
        if has_begun:
            yield Rung(scale, kept, among, likeness(times, changes.resolution))
        scale = max(RUNG_RATIO * life.min(), RUNG_RATIO * scale, changes.resolution / 2)
        survivors = np.flatnonzero(life > scale)
        kept, life = kept[survivors], life[survivors]
        among = survivors if has_begun else None


def _is_swarm(times: Array, scale: float, resolution: float) -> bool:
    """Tell whether the changes are many, nearly all a few `scale` apart, and nowhere a regular train."""
    if len(times) < SWARM_CHANGES:
        return False
    first_cycles = times[2:SWARM_CHANGES] - times[: SWARM_CHANGES - 2]
    if np.mean(first_cycles < SWARM_CYCLE_SCALES * scale) < SWARM_SHARE:
        return False
    cycles = np.diff(times[::2])
    is_like_the_last = np.abs(np.diff(cycles)) < 1.5 * resolution + TRAIN_TOLERANCE * cycles[1:]
    is_resolved = cycles[1:] > 2.5 * resolution  # Cycles of two samples cannot help being alike.
    is_regular = is_like_the_last & is_resolved
    rows = is_regular[: len(is_regular) // TRAIN_CYCLES * TRAIN_CYCLES].reshape(-1, TRAIN_CYCLES)
    return not rows.all(axis=1).any()


def likeness(times: Array, resolution: float) -> Array:
    """Score from 0 to 1 how well the signal repeats around each run, from the one before the first change."""
    score = np.full(len(times) + 1, CHANCE_LIKENESS)
    comparisons = len(times) - 4  # Two cycles take five changes.
    if comparisons > 0:
        pieces = [
            _cycles_alike(times[k : k + CHANGES_PER_PIECE + 4], resolution)
            for k in range(0, comparisons, CHANGES_PER_PIECE)
        ]
        alike = running_median(np.concatenate(pieces), LIKE_CYCLES)
        trust = comparisons / (comparisons + CYCLES_THAT_COUNT_HALF)
        score[2:-3] += (alike - CHANCE_LIKENESS) * trust
        score[:2], score[-3:] = score[2], score[-4]
    return score


def _cycles_alike(times: Array, resolution: float) -> Array:
    """Score from 0 to 1 how well each cycle matches the next: in period and in duty, or else in width."""
    runs = np.maximum(np.diff(times), SHORTEST_RUN_STEPS * resolution)
    same_period = _ratio_to_its_like(runs[:-1] + runs[1:], resolution)
    same_duty = _ratio_to_its_like(runs[:-1] / runs[1:], 0)
    # A missing pulse spoils the cycles around it, but leaves the pulses as long as each other.
    same_run = _ratio_to_its_like(runs, resolution)
    same_width = np.maximum(same_run[:-1], same_run[1:])
    return np.maximum(same_period * same_duty, EQUAL_WIDTHS_LIKENESS * same_width * same_width * same_width)


def _ratio_to_its_like(values: Array, resolution: float) -> Array:
    """Compare each value with the next but one. A few samples cannot help being alike, so they earn less."""
    smaller, larger = np.minimum(values[:-2], values[2:]), np.maximum(values[:-2], values[2:])
    return smaller / (larger + 2 * resolution)


@dataclass(frozen=True, eq=False)
class Account:
    """For each run of a rung: the seconds that regular cycles have `covered`, and their `score`."""

    score: Array
    covered: Array


def draft(changes: Changes, life: Array) -> Array:
    """Return a first guess at the true changes: at each place, those of the rung that repeats best.

    Each run of a rung holds a group of runs of the rung below. Going up, it replaces them if it
    accounts for the time more convincingly than the best reading of that group so far.

    A run scores its seconds, times the cube of its likeness, times its purity. The cube sets a regular train
    (about 1) far above chatter (about 0.04). So a burst of ringing scores little for little time, and the
    pulse around it wins. A fast train scores nearly all of its time, and the one long run that a coarser rung
    makes of it is impure and like nothing, so it loses.
    """
    times = np.concatenate([[changes.start], changes.times, [changes.end]])
    balances = balance(times)
    is_chosen = np.zeros(len(life), bool)
    best = None
    for rung in ladder(changes, life):
        run_ends = np.concatenate([[0], rung.kept + 1, [len(times) - 1]])
        lengths = np.diff(times[run_ends])
        # Purity is 1 for a run that never leaves its level, and 0 for one that is away half the time.
        purity = np.abs(np.diff(balances[run_ends])) / np.maximum(lengths, np.finfo(float).tiny)
        if best is None:
            best = _account_of(rung, lengths, purity)
            is_chosen[rung.kept] = True
        else:
            best, wins = _challenge(best, rung, lengths, purity)
            is_chosen &= ~_inside_runs(wins, rung.kept, len(life))
    return np.flatnonzero(is_chosen)


def _account_of(rung: Rung, lengths: Array, purity: Array) -> Account:
    busy = _busy_time(lengths)
    return Account(score=rung.likeness**3 * purity * busy, covered=busy)


def _challenge(below: Account, rung: Rung, lengths: Array, purity: Array) -> tuple[Account, Array]:
    """Return the better account of each run of a rung, and whether that is the rung's own."""
    assert rung.among is not None
    group_starts = np.append(0, rung.among + 1)
    score_below = np.add.reduceat(below.score, group_starts)
    covered_below = np.add.reduceat(below.covered, group_starts)

    # With no evidence for either rung, a run that is nearly pure wins.
    benefit_of_the_doubt = PURE_RUN_BENEFIT * CHANCE_LIKENESS**3 * purity
    conviction = rung.likeness**3 * purity / COARSER_RUNG_MARGIN + benefit_of_the_doubt
    claim = conviction * np.minimum(lengths, MOST_IDLE_PENALTY * covered_below)
    lead_with_neighbours = np.convolve(claim - score_below, np.ones(3))[1:-1]
    wins = lead_with_neighbours > 0

    own = _account_of(rung, lengths, purity)
    return Account(np.where(wins, own.score, score_below), np.where(wins, own.covered, covered_below)), wins


def _inside_runs(marked_runs: Array, kept: Array, change_count: int) -> Array:
    """Mark the changes that lie inside the marked runs, which are those between the `kept` changes."""
    changes_per_run = np.diff(np.concatenate([[0], kept, [change_count]]))
    inside = np.repeat(marked_runs, changes_per_run)
    inside[kept] = False
    return inside


def _busy_time(lengths: Array) -> Array:
    """Return the part of each run that is not idle: at most twice its like on either side."""
    busy = np.zeros(len(lengths))
    for level in (0, 1):
        runs = lengths[1:-1][level::2]
        if len(runs) > 1:
            mirrored = np.concatenate([runs[1:2], runs, runs[-2:-1]])
            runs = np.minimum(runs, 2 * np.minimum(mirrored[:-2], mirrored[2:]))
        busy[1:-1][level::2] = runs
    return busy
