"""Checks of chapter 7's two theorems, on random records, against the code that counts."""

import numpy as np

from ...checks import Array
from ...counter.rainflow import lifetimes


def spoiled(rng: np.random.Generator, runs: int = 8) -> tuple[Array, Array, Array]:
    """Return a signal that starts low, its true runs, and the samples in each that are at the wrong level.

    Those lie scattered, or in a few lumps, or at the very edges, where they do most harm.
    """
    lengths = rng.integers(20, 120, runs)
    wrong = (lengths * rng.uniform(0, 0.3, runs)).astype(int)
    wrong[[0, -1]] = 0
    pieces = []
    for k, (length, count) in enumerate(zip(lengths, wrong, strict=True)):
        along = np.arange(length)
        liking = [rng.random(length), np.abs(along - rng.random() * length), rng.choice([-1, 1]) * along]
        flipped = np.isin(along, np.argsort(liking[rng.integers(3)])[:count])
        pieces.append(flipped ^ bool(k % 2))
    return np.concatenate(pieces), lengths, wrong


def separation(signal: Array, lengths: Array, wrong: Array) -> list[bool]:
    """Check the theorem at each edge that meets its hypothesis, away from the ends of the record."""
    changes = np.flatnonzero(np.diff(signal)) + 1
    life, ends, held = lifetimes(changes.astype(float)), np.cumsum(lengths), []
    for i in range(1, len(lengths) - 2):
        low, high = wrong[i : i + 2].max(), (lengths - 2 * wrong)[i : i + 2].min()
        if low < high:
            own = (changes > ends[i - 1]) & (changes < ends[i + 1]) & (signal[changes] == (i % 2 == 0))
            best = np.argmax(life[own])
            near = -2 * wrong[i] <= changes[own][best] - ends[i] <= 2 * wrong[i + 1]
            held.append(bool(near and life[own][best] >= high and (np.delete(life[own], best) <= low).all()))
    return held
