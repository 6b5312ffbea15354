"""Seeded simulated records of each kind of trouble that real machines give."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ..checks import Array
from ..models import Simulated, pulse_wave

FS = 10_000.0
Generator = np.random.Generator


@dataclass(frozen=True, repr=False, eq=False)
class Case(Simulated):
    """A simulated record, with what is needed to mark an answer.

    `turns` counts the periods up to each true edge, missing pulses included. `slack` is how far
    from each true edge an answer may lie. An edge whose slack reaches an end of the record is
    `optional`: the samples cannot say on which side of the end it fell. `pitches` are the periods in a
    turn, which the counter is told.
    """

    turns: Array
    slack: Array
    optional: Array
    duty: float
    gain: float = 1.0
    offset: float = 0.0
    pitches: int = 1

    def marks(self, found: Array) -> Array | None:
        """Return the number of the true edge for each edge found, or None if any is missed or added."""
        if len(found) > len(self.edges):
            return None
        right = np.searchsorted(self.edges - self.slack, found, side="right") - 1
        matched = (right >= 0).all() and (np.abs(found - self.edges[right]) <= self.slack[right]).all()
        complete = np.isin(np.flatnonzero(~self.optional), right).all()
        return right if matched and complete and (np.diff(right) > 0).all() else None

    def rpm(self, first: int = 0, last: int = -1) -> float:
        """Return the true mean number of periods a minute between two true edges."""
        return float(60 * (self.turns[last] - self.turns[first]) / (self.edges[last] - self.edges[first]))


def build(
    rng: Generator,
    periods: Array,
    duty: float,
    ringing: float = 0.0,
    present: Array | None = None,
    holds: tuple[tuple[int, float], ...] = (),
) -> Case:
    """Sample a shaft whose successive `periods` are given in samples, from and to a random phase.

    `ringing` is a share of the shorter state. Pulses not `present` are missing. Each of `holds` is
    a period's number and a pause in samples, taken in the middle of its low or its high state.
    """
    count, reach = len(periods), ringing * min(duty, 1 - duty)
    phases = np.arange(count + 1.0)
    clock = np.append(0, np.cumsum(periods))
    first, last = rng.random(), count - 1 - rng.random()
    for cycle, pause in holds:
        phase = cycle + rng.choice([duty / 2, (1 + duty) / 2])
        first, last = min(first, phase), max(last, phase + 1e-9)
        at, now = np.searchsorted(phases, phase), np.interp(phase, phases, clock)
        clock = np.concatenate([clock[:at], [now, now + pause], clock[at:] + pause])
        phases = np.insert(phases, at, [phase, phase + 1e-9])
    clock -= np.interp(first, phases, clock)
    size = int(np.interp(last, phases, clock))
    read = np.interp(np.arange(size), clock, phases) + rng.uniform(-reach, reach, size)
    present = np.ones(count, bool) if present is None else present
    high = pulse_wave(read, duty) & present[np.floor(read).astype(int).clip(0, count - 1)]
    turns = np.flatnonzero(present)
    edges = np.interp(turns, phases, clock)
    longer = np.maximum(periods, np.append(periods[0], periods[:-1]))[turns]
    slack = 2 + longer * max(reach, min(duty, 1 - duty) / 4)
    doubt = 1 + longer * reach
    near = (edges > -doubt) & (edges < size - 1 + doubt)
    optional = (edges < doubt) | (edges > size - 1 - doubt)
    return Case(high.astype(float), FS, edges[near] / FS, turns[near], slack[near] / FS, optional[near], duty)


def _steady(rng: Generator, duty: float, count: int | None = None, shortest: float = 8) -> Array:
    """Return equal periods, in which the shorter state lasts `shortest` to 60 samples."""
    period = np.exp(rng.uniform(np.log(shortest), np.log(60))) / min(duty, 1 - duty)
    return np.full(count or rng.integers(20, 61), period)


def _duty(rng: Generator) -> float:
    return float(rng.choice([0.02, 0.05, 0.5, 0.95, 0.98]) if rng.random() < 0.4 else rng.uniform(0.02, 0.98))


def _plain(rng: Generator, shortest: float = 8) -> Case:
    duty = _duty(rng)
    return build(rng, _steady(rng, duty, shortest=shortest), duty, rng.uniform(0, 0.1))


def clean(rng: Generator) -> Case:
    """Duty from 2% to 98%."""
    duty = _duty(rng)
    return build(rng, _steady(rng, duty, shortest=3), duty)


def ringing(rng: Generator, count: int | None = None) -> Case:
    """Up to 15% of the shorter state at any duty, or up to 30% at a duty of 5% or 95%."""
    duty, most = (_duty(rng), 0.15) if rng.random() < 0.6 else (rng.choice([0.05, 0.95]), 0.3)
    return build(rng, _steady(rng, duty, count), duty, rng.uniform(0.3, 1) * most)


def accordion(rng: Generator) -> Case:
    """Periods that vary at random by up to 65%, with ringing."""
    duty, spread = _duty(rng), min(0.65, rng.uniform(0.1, 0.8))
    periods = _steady(rng, duty, shortest=12)
    return build(rng, periods * rng.uniform(1 - spread, 1 + spread, len(periods)), duty, rng.uniform(0, 0.15))


def missing_pulses(rng: Generator) -> Case:
    """5% of the pulses gone at random, or a 60−2 or 36−2−1 wheel."""
    duty, count = _duty(rng), int(rng.integers(80, 200))
    tooth = np.arange(count) + rng.integers(180)
    patterns = [rng.random(count) > 0.05, tooth % 60 > 1, ~np.isin(tooth % 36, [0, 1, 18])]
    return build(rng, _steady(rng, duty, count), duty, rng.uniform(0, 0.1), patterns[rng.integers(3)])


def run_up(rng: Generator) -> Case:
    """A hundredfold change of speed, up or down; at its steepest the period halves in three pulses."""
    duty, steps = rng.uniform(0.05, 0.95), int(rng.choice([20, 40, 80]))
    slowing = np.concatenate([np.ones(rng.integers(1, 30)), np.geomspace(1, 100, steps + 1)])
    periods = slowing * rng.uniform(6, 12) / min(duty, 1 - duty)
    return build(rng, periods[:: rng.choice([-1, 1])], duty, rng.uniform(0, 0.1))


def stop_and_restart(rng: Generator) -> Case:
    """A pause of 100 periods, long idle ends, or both, at either level."""
    duty = _duty(rng)
    periods = _steady(rng, duty)
    count, period = len(periods), periods[0]
    pause = ((int(rng.integers(6, count - 6)), 100 * period),)
    idle = ((0, rng.uniform(20, 200) * period), (count - 1, rng.uniform(20, 200) * period))
    return build(rng, periods, duty, rng.uniform(0, 0.1), holds=[pause, idle, pause + idle][rng.integers(3)])


def glitches(rng: Generator) -> Case:
    """Spikes and drop-outs of up to a fifth of the shorter state, or an echo after most pulses."""
    duty = _duty(rng)
    periods = _steady(rng, duty, shortest=16)
    case = build(rng, periods, duty, rng.uniform(0, 0.05))
    period, samples = periods[0], case.samples
    short = period * min(duty, 1 - duty)
    rises = case.edges * FS
    if rng.random() < 0.6:
        changes = np.concatenate([rises, rises + duty * period, rises - (1 - duty) * period, [len(samples)]])
        for at in rng.integers(len(samples), size=int(rng.uniform(0.1, 1.5) * len(rises))):
            if np.abs(changes - at).min() > 0.4 * short:
                samples[at : at + rng.integers(1, short / 5)] = 1 - samples[at]
                changes = np.append(changes, at)
    else:
        for rise in rises[rng.random(len(rises)) < rng.uniform(0.5, 1.2)]:
            at = int(rise + duty * period + rng.uniform(0.1, 0.3) * short * (1 if duty > 0.3 else 3))
            samples[at : at + int(rng.uniform(0.1, 0.3) * short)] = 1
    return case


def analog_noise(rng: Generator) -> Case:
    """Gaussian noise with σ up to 20% of the step."""
    case = _plain(rng, shortest=12)
    noise = rng.normal(0, min(0.2, rng.uniform(0.02, 0.3)), len(case.samples))
    return replace(case, samples=case.samples + noise)


def odd_levels(rng: Generator) -> Case:
    """Any gain and offset, and one outlier hundreds of steps high."""
    case = _plain(rng)
    samples = case.samples + rng.normal(0, rng.uniform(0, 0.05), len(case.samples))
    samples[rng.integers(len(samples))] = rng.uniform(100, 900) * rng.choice([-1, 1])
    shift, gain = rng.uniform(-1000, 1000), 10 ** rng.uniform(-6, 6)
    return replace(case, samples=(samples + shift) * gain, gain=gain, offset=shift * gain)


def drift(rng: Generator) -> Case:
    """A baseline that wanders by up to four steps, in swings of 20 to 100 periods."""
    case = _plain(rng)
    swing = case.times / np.diff(case.edges).mean() / rng.uniform(20, 100) + rng.random()
    wander = rng.uniform(0.6, 2) * np.sin(2 * np.pi * swing)
    return replace(case, samples=case.samples + wander + rng.normal(0, rng.uniform(0, 0.05), len(swing)))


KINDS: dict[str, Callable[[Generator], Case]] = {
    "clean": clean,
    "ringing": ringing,
    "accordion": accordion,
    "missing pulses": missing_pulses,
    "run-up, coast-down": run_up,
    "stop and restart": stop_and_restart,
    "glitches": glitches,
    "analog noise": analog_noise,
    "odd levels": odd_levels,
    "drift": drift,
}


def make(kind: str, seed: int) -> Case:
    """Return the record of that kind for that seed."""
    return KINDS[kind](np.random.default_rng([seed, list(KINDS).index(kind)]))
