"""Chapter 7's work with lifetimes: the changes that repeat best, and checks of its two theorems."""

import numpy as np

from ...checks import Array
from ...counter import scale
from ...counter.changes import Changes, find_changes
from ...counter.rainflow import lifetimes
from ...recording import Recording

MOST_WRONG_SHARE = 0.3
"""Up to this share of a run is at the wrong level. From a third on, no run meets the hypothesis."""


def changes_of(high: Array, fs: float = 1) -> Changes:
    """Return the level changes of a two-level signal as the counter holds them, by default in samples."""
    changes, _ = find_changes(Recording(high, fs), threshold=0.5, plain=True)
    return changes


def best_repeating(high: Array, life: Array) -> Array:
    """Return the numbers of the level changes that repeat best, given the `life` of each in samples.

    This is the counter's first guess at the true changes. One that lives for ever is left out, since it
    says nothing about the size of the pulses.
    """
    guess = scale.draft(changes_of(high), life)
    return guess[np.isfinite(life[guess])]


def spoiled(rng: np.random.Generator, runs: int = 8) -> tuple[Array, Array, Array]:
    """Return a signal that starts low, the lengths of its true runs, and the wrong samples in each."""
    lengths = rng.integers(20, 120, runs)
    wrong = (lengths * rng.uniform(0, MOST_WRONG_SHARE, runs)).astype(int)
    wrong[[0, -1]] = 0
    pieces = []
    for k, (length, count) in enumerate(zip(lengths, wrong, strict=True)):
        true_level = k % 2 == 1
        piece = np.full(length, true_level)
        piece[_places_to_spoil(rng, length, count)] = not true_level
        pieces.append(piece)
    return np.concatenate(pieces), lengths, wrong


def _places_to_spoil(rng: np.random.Generator, length: int, count: int) -> Array:
    """Choose `count` samples of a run: scattered, or in a lump, or at an edge, where they do most harm."""
    places = np.arange(length)
    scattered = rng.random(length)
    in_a_lump = np.abs(places - rng.random() * length)
    at_an_edge = rng.choice([-1, 1]) * places
    ranking = (scattered, in_a_lump, at_an_edge)[rng.integers(3)]
    return np.argsort(ranking)[:count]


def separation(signal: Array, lengths: Array, wrong: Array, life: Array | None = None) -> list[bool]:
    """Tell whether the theorem holds at each edge that meets its hypothesis, away from the record's ends.

    The theorem says that, of the changes that go the edge's way in its two runs, one lies near the edge
    and lives long, and all the others live briefly.

    The first three arguments are what :func:`spoiled` returns. `life` is the lifetime of each level change
    in samples, by default as the counter finds it.
    """
    changes = np.flatnonzero(np.diff(signal)) + 1
    if life is None:
        life = lifetimes(changes.astype(float))
    run_ends = np.cumsum(lengths)
    margins = lengths - 2 * wrong
    held = []
    for run in range(1, len(lengths) - 2):
        longest_false_life = max(wrong[run], wrong[run + 1])
        shortest_true_life = min(margins[run], margins[run + 1])
        if longest_false_life >= shortest_true_life:
            continue
        edge_rises = run % 2 == 0
        in_the_two_runs = (changes > run_ends[run - 1]) & (changes < run_ends[run + 1])
        candidates = np.flatnonzero(in_the_two_runs & (signal[changes] == edge_rises))
        best = candidates[np.argmax(life[candidates])]
        others = candidates[candidates != best]
        is_near = -2 * wrong[run] <= changes[best] - run_ends[run] <= 2 * wrong[run + 1]
        lives_long = life[best] >= shortest_true_life
        others_live_briefly = (life[others] <= longest_false_life).all()
        held.append(bool(is_near and lives_long and others_live_briefly))
    return held
