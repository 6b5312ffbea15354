"""What spoils a signal. Each fault takes a case, and returns its samples with the fault added."""

from collections.abc import Callable

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.signal import lfilter

from ...checks import Array
from .case import Case, Generator, log_uniform

Fault = Callable[[Generator, Case], Array]


def ringing(rng: Generator, case: Case, reach: float | None = None) -> Array:
    """The paper's model: each sample is read off its place, by up to `reach` pitches."""
    reach = np.diff(case.flanks).min() * rng.uniform(0.02, 0.25) if reach is None else reach
    return case.level(case.place + rng.uniform(-reach, reach, len(case.place)))


def bounce(rng: Generator, case: Case) -> Array:
    """A contact that opens again a few times, after some of its changes or all."""
    samples, longest = case.samples.copy(), case.shortest * log_uniform(rng, 0.02, 0.35)
    late = rng.uniform(0.3, 2)  # Whether the bounces crowd towards the end of the burst, or its start.
    ideal = case.level(case.place)
    for at in case.changes[rng.random(len(case.changes)) < log_uniform(rng, 0.05, 3)]:
        flips = np.sort(at + 1 + (longest + 2) * rng.random(2 * int(log_uniform(rng, 1, 7))) ** late).astype(
            int
        )
        for start, stop in flips.reshape(-1, 2):
            samples[start:stop] = 1 - ideal[at]
    return samples


def glitches(rng: Generator, case: Case, rate: float = 0.0, longest: float = 0.0) -> Array:
    """Spikes and drop-outs away from the edges: `rate` a pulse, of up to `longest` of the shorter state."""
    samples, short = case.samples.copy(), case.shortest
    rate, longest = rate or log_uniform(rng, 0.02, 1.5), longest or rng.choice([0.2, 0.2, 0.5])
    least = rng.choice([0, 0, 0.4])  # A receiver's filter lets none of the briefest through.
    taken = np.append(case.changes, len(samples))
    for at in rng.integers(len(samples), size=1 + int(rate * len(case.edges))):
        length = int(1 + longest * short * rng.uniform(least, 1) ** 1.5)
        if np.abs(taken - at - length / 2).min() > 0.3 * short + length:
            samples[at : at + length] = 1 - samples[at]
            taken = np.append(taken, at)
    return samples


def flips(rng: Generator, case: Case) -> Array:
    """One or two samples at the wrong level now and then, however near an edge, as on a long cable."""
    samples = case.samples.copy()
    for at in rng.integers(len(samples), size=1 + int(log_uniform(rng, 0.01, 0.5) * len(case.edges))):
        samples[at : at + rng.integers(1, 3)] = 1 - case.samples[at]
    return samples


def glint(rng: Generator, case: Case) -> Array:
    """A second reflection in every revolution, a tenth to two thirds as wide as the mark."""
    width = min(case.duty, 0.12) * rng.uniform(0.1, 0.67)
    start = case.duty + (1 - case.duty - width) * rng.uniform(0.08, 0.87)
    return np.maximum(case.samples, (case.place - case.starts[0] - start) % 1 < width)


def chopped(rng: Generator, case: Case) -> Array:
    """A fan's tach, whose low state is chopped 6 to 50 times by PWM of 20% to 80% duty."""
    chop = max(case.shortest / log_uniform(rng, 6, 50), rng.uniform(6, 10))
    clock = np.arange(len(case.samples))
    if rng.random() < 0.3:  # The chop starts afresh with each low state.
        clock, chop = clock - np.maximum.accumulate(clock * (case.samples > 0)), round(chop)
    return np.maximum(case.samples, clock / chop % 1 > rng.uniform(0.2, 0.8))


def sparks(rng: Generator, case: Case) -> Array:
    """Each pulse is as many sparks of a fixed length as fit in it."""
    clock = np.arange(len(case.samples))
    began = np.maximum.accumulate(np.where(case.level(case.place) == 0, clock, 0))
    each = case.shortest / rng.uniform(0.8, 3)
    since = (clock - began) / each
    whole = case.level(case.place[np.minimum(began + each * (since // 1 + 0.7), clock[-1]).astype(int)])
    return case.samples * (since % 1 < rng.uniform(0.3, 0.7)) * ((since < 1) | (whole > 0))


def crosstalk(rng: Generator, case: Case) -> Array:
    """Other teeth of the same shaft, 3 to 30 to a pitch, at up to 45% of the pulses' height."""
    teeth = min(rng.choice([3, 4, 8, 12, 24, 30]), max(3, case.period // 12))
    bumps = np.sin(np.pi * (teeth * case.place + rng.random())) ** rng.choice([2, 8])
    return case.samples + rng.uniform(0.1, 0.45) * (bumps - bumps.mean())


def two_heights(rng: Generator, case: Case) -> Array:
    """One pulse in two to twelve is up to four times as tall, as under a stronger magnet."""
    every = case.pitches if case.pitches > 1 else rng.choice([2, 3, 4, 6, 12])
    tall = np.searchsorted(case.starts - (1 - case.duty) / 2, case.place) % every == 0
    return case.samples * np.where(tall, rng.uniform(1.5, 4), 1)


def fading(rng: Generator, case: Case) -> Array:
    """An output that changes up to twentyfold along the record, as a coil's does with speed."""
    ends = np.sort(rng.uniform(0, 1, 2)) * [0.4, 0.4] + [0, 0.6]
    share = np.interp(np.linspace(0, 1, len(case.samples)), ends, [1, log_uniform(rng, 1.5, 20)])
    middle = np.median(case.samples)
    return middle + (case.samples - middle) * share[:: rng.choice([-1, 1])]


def runout(rng: Generator, case: Case) -> Array:
    """A gain and a baseline that swing with each revolution, or every few pitches."""
    swing = np.sin(2 * np.pi * (case.place / max(case.pitches, rng.choice([1, 5, 12])) + rng.random()))
    return case.samples * (1 + rng.uniform(0, 0.35) * swing) + rng.uniform(0, 0.25) * swing


def overshoot(rng: Generator, case: Case) -> Array:
    """Each step goes up to twice as far, and then settles."""
    keep = np.exp(-1 / max(1, case.shortest * log_uniform(rng, 0.01, 0.15)))
    turn = rng.choice([1, -0.8])
    steps = np.diff(case.samples, prepend=case.samples[0])
    return case.samples + rng.uniform(0.2, 1) * lfilter(
        [1], [1, -turn * keep], steps.clip(rng.choice([-1, 0]))
    )


def ragged(rng: Generator, case: Case) -> Array:
    """One level wanders by up to half of the step, as the light from a rough surface does."""
    wander = smooth_noise(rng, len(case.samples), case.shortest * log_uniform(rng, 0.02, 0.3))
    return case.samples + rng.uniform(0.05, 0.22) * wander * (case.level(case.place) == rng.integers(2))


def drift(rng: Generator, case: Case) -> Array:
    """A baseline that wanders by up to four steps, in swings of 20 to 100 periods."""
    swing = np.arange(len(case.samples)) / case.period / rng.uniform(20, 100) + rng.random()
    return case.samples + rng.uniform(0.6, 2) * np.sin(2 * np.pi * swing)


def hum(rng: Generator, case: Case) -> Array:
    """Mains or lamp flicker, slower or faster than the pulses: up to 90% as high as steps, 35% as others."""
    sharp = np.abs(np.diff(case.samples)).max() > 0.9 and case.shortest > 20
    wave = np.sin(np.pi * np.arange(len(case.samples)) / max(2.05, case.period * log_uniform(rng, 0.03, 5)))
    return case.samples + log_uniform(rng, 0.05, 0.9 if sharp else 0.35) * np.abs(wave) ** rng.choice([1, 2])


def switching(rng: Generator, case: Case) -> Array:
    """A drive's switching spikes, which are taller than the pulses."""
    size = len(case.samples)
    kicks = (np.arange(size) % rng.integers(20, 60) == 0) * rng.uniform(-1.5, 1.5, size)
    return case.samples + lfilter([1], [1, 0.4], kicks)


def spikes(rng: Generator, case: Case) -> Array:
    """Stray samples, from one to a few a pulse, of up to thirty steps."""
    samples, most = case.samples.copy(), log_uniform(rng, 1, 30)
    number = 1 + int(len(case.edges) * log_uniform(rng, 0.01, 1) / most)
    for at in rng.integers(len(samples), size=number) * (rng.random(number) > 0.2 / number):
        samples[at : at + rng.integers(1, 3)] += rng.choice([-1, 1]) * most * rng.uniform(0.6, 1)
    return samples


def noise(rng: Generator, case: Case) -> Array:
    """Gaussian noise with σ up to 20% of the step, or half of that on rounded pulses."""
    sharp = np.abs(np.diff(case.samples)).max() > 0.9
    return case.samples + rng.normal(0, rng.uniform(0.03, 0.2 if sharp else 0.1), len(case.samples))


def rumble(rng: Generator, case: Case) -> Array:
    """Noise that is as slow as the pulses, with σ up to 10% of the step."""
    wander = smooth_noise(rng, len(case.samples), case.period * log_uniform(rng, 0.02, 0.5))
    return case.samples + log_uniform(rng, 0.01, 0.1) * wander


def rounding(rng: Generator, case: Case) -> Array:
    """A converter with 8 to 100 values to the step."""
    values = log_uniform(rng, 8, 100)
    return np.round(case.samples * values + rng.random()) / values


def smooth_noise(rng: Generator, size: int, sigma: float) -> Array:
    """Return noise of unit deviation, blurred over `sigma` samples."""
    step = max(1, sigma / 3)
    coarse = gaussian_filter1d(rng.normal(size=int(size / step) + 30), max(sigma / step, 0.3))
    return np.interp(np.arange(size) / step, np.arange(len(coarse)), coarse / coarse.std())


AT_THE_MARK: dict[str, Fault] = {
    fault.__name__: fault for fault in (ringing, sparks, bounce, glint, chopped, glitches)
}
"""Faults that flip the level, in the order in which they are applied. The sensor comes after them."""

RARE_AT_THE_MARK: dict[str, Fault] = {"flips": flips}
"""More such faults, which a recipe may name, but which are never drawn at random."""

ON_THE_LINE: dict[str, Fault] = {
    fault.__name__: fault
    for fault in (
        two_heights,
        overshoot,
        ragged,
        crosstalk,
        runout,
        hum,
        noise,
        fading,
        drift,
        rumble,
        switching,
        spikes,
    )
}
"""Faults that add to what the sensor gives."""
