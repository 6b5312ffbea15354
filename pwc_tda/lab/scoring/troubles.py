"""Named kinds of simulated sensor and wheel that give more than two plain levels and even gaps."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ...checks import Array
from ..simulator import Case, Generator, faults, sensors
from ..simulator.shafts import turning
from .machines import WHEELS, on_shaft, wheel

ROUNDED = 0.05
"""The pitches by which the edge of a sine may be off."""


def _shaft(rng: Generator, period: float, count: float | None = None) -> Array:
    """Return the angle over 20 to 60 turns of about `period` samples, at a speed that sways by up to 5%."""
    along = np.linspace(0, 1, int(period * (count or rng.uniform(20, 60))))
    return turning(rng, (1 + rng.uniform(0, 0.05) * np.sin(2 * np.pi * (along + rng.random()))) / period)


def _seen(rng: Generator, run: Case, samples: Array | None = None, noise: float = 0.02) -> Case:
    samples = run.samples if samples is None else samples
    return replace(run, samples=samples + rng.normal(0, rng.uniform(0, noise), len(samples)))


def narrow_teeth(rng: Generator) -> Case:
    """Wide teeth, of which one a turn or every second is 5% to 50% as wide."""
    pitches = int(rng.choice([4, 6, 12, 24]))
    narrow = np.arange(pitches) % rng.choice([2, pitches]) == 0
    widths = rng.uniform(0.3, 0.6) * np.where(narrow, rng.uniform(0.05, 0.5), 1)
    angle = _shaft(rng, pitches * rng.uniform(200, 400), rng.uniform(5, 12))
    return _seen(rng, on_shaft(angle, np.arange(pitches), widths, pitches))


def fast_spell(rng: Generator) -> Case:
    """A spell of 5 to 30 turns that are 5 to 20 times faster than the rest."""
    period, faster = rng.uniform(600, 1500), rng.uniform(5, 20)
    lengths = np.array([rng.uniform(6, 15), rng.uniform(5, 30) / faster, rng.uniform(6, 15)]) * period
    rate = np.repeat(np.array([1, faster, 1]) / period, lengths.astype(int))
    return _seen(rng, on_shaft(turning(rng, rate), widths=rng.uniform(0.15, 0.7)))


def tall_swings(rng: Generator) -> Case:
    """Sinusoidal teeth, with one swing a turn two to four times as tall, or a few junk samples."""
    pitches = int(rng.choice([12, 24, 60]))
    angle = _shaft(rng, pitches * rng.uniform(30, 80), rng.uniform(6, 15))
    run = on_shaft(angle, np.arange(pitches), 0.5, pitches, ROUNDED)
    samples = sensors.sine(rng, run) - 0.5
    if rng.random() < 0.6:
        samples *= np.where(np.abs((angle * pitches + 0.5) % pitches - 0.5) < 0.5, rng.uniform(2, 4), 1)
    else:
        samples[: rng.integers(1, 6)] = rng.uniform(3, 30) * rng.choice([-1, 1])
    return _seen(rng, run, samples + 0.5)


def fading_pick_up(rng: Generator) -> Case:
    """A sine whose amplitude follows the speed, which changes 5 to 30 times over."""
    along = np.linspace(0, 1, int(rng.uniform(30_000, 60_000)))[:: rng.choice([-1, 1])]
    share = np.interp(along, [rng.uniform(0, 0.4), rng.uniform(0.6, 1)], [1 / rng.uniform(5, 30), 1])
    run = on_shaft(turning(rng, share / rng.uniform(25, 60) / 12), np.arange(12), 0.5, 12, ROUNDED)
    return _seen(rng, run, 0.5 + share * (sensors.sine(rng, run) - 0.5), noise=0.03 * share.min())


def droop(rng: Generator) -> Case:
    """Square pulses through a high-pass, whose time constant is 2% to 50% of the period."""
    period = rng.uniform(300, 2000)
    run = on_shaft(_shaft(rng, period), widths=rng.uniform(0.1, 0.9))
    return _seen(rng, run, sensors.coupled(rng, run))


def second_reflection(rng: Generator) -> Case:
    """A glint in every turn, a tenth to two thirds as wide as the tape."""
    run = on_shaft(_shaft(rng, rng.uniform(600, 1500)), widths=rng.uniform(0.04, 0.12))
    return _seen(rng, run, faults.glint(rng, run))


def chopped(rng: Generator) -> Case:
    """A fan's tach, whose low state is chopped 10 to 50 times by PWM of 20% to 80% duty."""
    chop = rng.uniform(10, 25)
    run = on_shaft(_shaft(rng, 4 * chop * rng.uniform(10, 50), rng.uniform(10, 25)), [0, 1], 0.5, 2)
    off = np.arange(len(run.samples)) / chop % 1 < rng.uniform(0.2, 0.8)
    return _seen(rng, replace(run, slack=run.slack + chop / run.fs), np.maximum(run.samples, off))


def interference(rng: Generator) -> Case:
    """Lamp flicker or hum of up to 90% of the pulses' height, or switching spikes taller than they are."""
    period = rng.uniform(600, 2000)
    run = on_shaft(_shaft(rng, period), widths=rng.uniform(0.05, 0.5))
    if rng.random() < 0.4:
        return _seen(rng, run, faults.switching(rng, run))
    wave = np.abs(np.sin(np.pi * np.arange(len(run.samples)) * rng.uniform(3, 15) / period))
    return _seen(rng, run, run.samples + rng.uniform(0.2, 0.9) * wave ** rng.choice([1, 2]))


def runout(rng: Generator) -> Case:
    """A keyway's notch, under runout that swells to 70% of its depth as the shaft runs up."""
    along = np.linspace(0, 1, int(rng.uniform(30_000, 60_000)))
    run = on_shaft(turning(rng, (1 + 2 * along) / rng.uniform(800, 1600)), widths=rng.uniform(0.92, 0.97))
    swell = 1 / np.hypot(1, 6 * (along - 0.5))
    wobble = rng.uniform(0.1, 0.35) * swell * np.sin(2 * np.pi * run.angle + np.arctan(6 * (along - 0.5)))
    return _seen(rng, run, gaussian_filter1d(run.samples, 1.5) + wobble)


def uneven_wheel(rng: Generator) -> Case:
    """Missing teeth, an index tooth, a tape's joint or misplaced magnets, under ripple of up to 40%."""
    name = list(WHEELS)[rng.integers(len(WHEELS))]
    return _seen(rng, wheel(rng, name, rng.uniform(0, 0.4), rng.uniform(8, 25), rng.choice([1.5, 2, 3])))


TROUBLES: dict[str, Callable[[Generator], Case]] = {
    "narrow teeth": narrow_teeth,
    "fast spell": fast_spell,
    "tall swings": tall_swings,
    "fading pick-up": fading_pick_up,
    "droop": droop,
    "second reflection": second_reflection,
    "chopped": chopped,
    "interference": interference,
    "runout": runout,
    "uneven wheel": uneven_wheel,
}
