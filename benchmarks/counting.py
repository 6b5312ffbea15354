"""`find_pulses` on records in memory."""

from collections.abc import Iterator

import numpy as np
from rota.speed import tacho_to_rpm
from scipy.fft import rfft
from scipy.signal import find_peaks

from pwc_tda import find_pulses, pulse_train, pulses_from_times
from pwc_tda.lab.studies.experiment import stand_in

from .measure import Row, best_times, faster, slower

FS = 80_000


def longest_record() -> Iterator[Row]:
    """62 s at 80 kHz and 30 rpm: the experiment's stand-in, and then far heavier ringing."""
    for ringing in (0.002, 0.01, 0.1):
        yield from _against_peers(ringing)


def _against_peers(ringing: float) -> Iterator[Row]:
    x = np.asarray(stand_in(30, 62, FS, ringing, seed=1).samples)
    pulses = find_pulses(x, FS)
    assert pulses.count == 31 and pulses.rpm_bounds[0] < 30 < pulses.rpm_bounds[1]

    def bare() -> np.ndarray:
        return np.flatnonzero(np.diff(x > 2.5))

    ours, fft, least = best_times(lambda: find_pulses(x, FS), lambda: rfft(x), bare)
    work = f"62 s record, α = {ringing:g} ({len(bare()):,} level changes), against"
    yield faster(f"{work} an FFT", ours, fft)
    yield slower(f"{work} a bare threshold pass", ours, least)
    if ringing == 0.002:
        peaks, rota = best_times(
            lambda: find_peaks(x, height=2.5, distance=1.5 * FS), lambda: tacho_to_rpm(x, FS), repeats=2
        )
        yield faster(f"{work} `find_peaks`", ours, peaks)
        yield faster(f"{work} rota-order", ours, rota)


def scaling() -> Iterator[Row]:
    """Ten times the work, in three ways."""
    rng = np.random.default_rng(0)
    signals = {
        "the samples (5 to 50 million)": lambda k: np.asarray(stand_in(30, 62, FS * k, 0.002 / k, 1).samples),
        "the pulses (to a million)": lambda k: pulse_train(20, 0.4, 1, 2e6 * k, ringing=0.15, seed=0).samples,
        "the pure noise (to 5 million samples)": lambda k: rng.normal(size=500_000 * k),
    }
    for name, make in signals.items():
        small, large = make(1), make(10)
        if "pulses" in name:
            assert abs(find_pulses(large, 1).count - 10**6) <= 1
        times = best_times(lambda x=large: find_pulses(x, 1), lambda x=small: find_pulses(x, 1), repeats=5)
        yield slower(f"Ten times {name}", *times)


def rounded_signal() -> Iterator[Row]:
    """A fading sine is read at every split in height, where two steady levels need one threshold."""
    k = np.arange(5_000_000)
    x = (0.1 + k / len(k)) * np.sin(k / 100) + np.random.default_rng(0).normal(0, 0.002, len(k))
    assert abs(find_pulses(x, FS).count - len(k) / (200 * np.pi)) < 2
    times = best_times(lambda: find_pulses(x, FS), lambda: np.flatnonzero(np.diff(x > 0)), repeats=3)
    yield slower("62 s of a sine that grows elevenfold, against a bare threshold pass", *times)


def speed_curve() -> Iterator[Row]:
    """The spline is built on the first call."""
    edges = np.cumsum(np.random.default_rng(0).normal(1, 0.01, 10**6))
    calls = (lambda n=n: pulses_from_times(edges[:n]).rpm_at(edges[:n]) for n in (10**6, 10**5))
    yield slower(
        "Ten times the timestamps (to a million), with the speed curve", *best_times(*calls, repeats=3)
    )
