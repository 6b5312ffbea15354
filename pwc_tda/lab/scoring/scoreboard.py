"""Marking counters on the simulated kinds of trouble."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...checks import Array, PulseWarning
from ...paper.fourier import fourier_rpm
from ...pulses import find_pulses
from .. import simulator
from ..simulator import Case
from ..studies import baselines, centroid_speed
from .kinds import KINDS
from .troubles import TROUBLES

EVERY_KIND = KINDS | TROUBLES
DRAWN = {"mixed": simulator.mixed, "spotless": simulator.clean, "rare": simulator.rare}

Counter = Callable[[Array, float, float], Array]
"""From a signal with levels 0 and 1, its median period and its shorter state, to edges; all in samples."""


def make(kind: str, seed: int) -> Case:
    """Return the record for that seed of any named kind, or of one that is `DRAWN` part by part."""
    if kind in DRAWN:
        return DRAWN[kind](seed)[1]
    return EVERY_KIND[kind](np.random.default_rng([seed, list(EVERY_KIND).index(kind)]))


def _schmitt(band: float) -> Counter:
    return lambda values, period, short: baselines.schmitt(values, band)


def _hold_off(band: float, share: float) -> Counter:
    return lambda values, period, short: baselines.hold_off(values, band, share * period)


def _debounce(band: float, share: float) -> Counter:
    return lambda values, period, short: baselines.debounce(values, share * short, band)


def _integrator(share: float) -> Counter:
    return lambda values, period, short: baselines.integrator(values, max(1, round(share * short)))


RIVALS = {
    "Schmitt": [_schmitt(band) for band in (0.005, 0.1, 0.25, 0.4, 0.48)],
    "hold-off": [
        _hold_off(band, share) for band in (0.005, 0.1, 0.45) for share in (0.005, 0.2, 0.5, 0.75, 0.9)
    ],
    "debounce": [_debounce(band, share) for band in (0.005, 0.15) for share in (0.05, 0.25, 0.5, 0.75, 1.0)],
    "integrator": [_integrator(share) for share in (0.05, 0.15, 0.3, 0.5, 0.7)],
}
"""Each rival's settings. The best one for a kind is the one that counts."""

SPECTRAL = ("Fourier", "centroid")
"""The paper's Fourier rule and the centre of the same peak. They give a speed, and no edges."""


@dataclass(frozen=True)
class Score:
    """Shares of the records: with every edge right, with the speed within 1%, and wrong with no warning."""

    edges: float
    speed: float
    silent: float


def mark(case: Case, edges: Array, rpm: float | None = None, warned: bool = False) -> tuple[bool, bool, bool]:
    """Mark one answer. Its speed, by default from the count alone, is held to the truth over its own span."""
    if rpm is None:
        rpm = 60 * (len(edges) - 1) / np.ptp(edges) if len(edges) > 1 else np.nan
    matched = case.marks(edges)
    truth = case.rpm(matched[0], matched[-1]) if matched is not None and len(matched) > 1 else case.rpm()
    right, near = matched is not None, bool(abs(rpm / truth - 1) < 0.01)
    return right, near, not (warned or (right and near))


def mark_method(case: Case, method: str) -> tuple[bool, bool, bool]:
    """Mark `find_pulses` with its defaults. The paper's rule is excused the first edge."""
    with warnings.catch_warnings(action="ignore", category=PulseWarning):
        pulses = find_pulses(case.samples, case.fs, method=method, pulses_per_rev=case.pitches)
    if method == "paper":
        case = replace(
            case, optional=case.optional | (np.arange(len(case.edges)) == np.argmin(case.optional))
        )
    return mark(case, pulses.edges, pulses.rpm * case.pitches, bool(pulses.warnings))


def score_kind(kind: str, seeds: range) -> dict[str, Score]:
    """Score every counter on the records of one kind."""
    marks: dict[tuple[str, int], list[tuple[bool, bool, bool]]] = {}
    for seed in seeds:
        case = make(kind, seed)
        values = (case.samples - case.offset) / case.gain
        period = float(np.median(np.diff(case.edges) / np.diff(case.turns))) * case.fs
        answers = {(method, 0): mark_method(case, method) for method in ("adaptive", "paper")}
        answers["Fourier", 0] = mark(case, np.empty(0), fourier_rpm(values.clip(-3, 4), case.fs))
        centre = centroid_speed(values.clip(-3, 4)[None])[0]
        answers["centroid", 0] = mark(case, np.empty(0), 60 * case.fs * centre)
        for name, settings in RIVALS.items():
            for k, counter in enumerate(settings):
                answers[name, k] = mark(
                    case, counter(values, period, period * min(case.duty, 1 - case.duty)) / case.fs
                )
        for key, answer in answers.items():
            marks.setdefault(key, []).append(answer)
    scores = {}
    for name in dict.fromkeys(name for name, _ in marks):
        shares = np.array([np.mean(rows, axis=0) for key, rows in marks.items() if key[0] == name])
        scores[name] = Score(shares[:, 0].max(), shares[:, 1].max(), shares[:, 2].min())
    return scores
