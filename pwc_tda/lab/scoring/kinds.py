"""Named kinds of simulated record, each with one trouble, put together from the simulator's parts."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...checks import Array
from ..simulator import FS, Case, Generator, faults, sense
from ..simulator.shafts import Rest, Shaft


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
    count, short = len(periods), min(duty, 1 - duty)
    rests = [Rest(cycle + rng.choice([duty / 2, (1 + duty) / 2]), pause) for cycle, pause in holds]
    place = Shaft(periods, rests).places(rng.random(), count - 1 - rng.random())
    starts = np.r_[-1, np.arange(count) if present is None else np.flatnonzero(present), count]
    case = sense(place, starts, duty, play=short * max(ringing, 1 / 4), margin=short * ringing)
    return case.seen_as(faults.ringing(rng, case, short * ringing))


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
        return case.seen_as(faults.glitches(rng, case, rng.uniform(0.1, 1.5), longest=0.2))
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
    return case.seen_as(faults.drift(rng, case) + rng.normal(0, rng.uniform(0, 0.05), len(case.samples)))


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
