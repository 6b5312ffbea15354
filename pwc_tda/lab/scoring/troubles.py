"""Named kinds of simulated sensor and wheel that give more than two flat levels and even intervals.

The book prints each kind's docstring as its description.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d

from ...checks import Array
from ..simulator import Case, Generator, faults, sensors
from ..simulator.shafts import turning
from ..simulator.waves import sine_at_random_phase
from .machines import WHEELS, on_shaft, wheel

SINE_PLAY_PITCHES = 0.05
"""The edge of a sine may be off by this much, since noise moves it more than it moves a step."""

PROBE_BLUR_SAMPLES = 1.5
"""A proximity probe sees a spot and not a point, which blurs the sides of a keyway."""


def _swaying_angle(rng: Generator, period: float, turns: float | None = None) -> Array:
    """Return the angle over `turns` of about `period` samples, at a speed that sways by up to 5%.

    By default there are 20 to 60 turns.
    """
    if turns is None:
        turns = rng.uniform(20, 60)
    progress = np.linspace(0, 1, int(period * turns))
    sway_share = rng.uniform(0, 0.05)
    speed = 1 + sway_share * sine_at_random_phase(rng, progress)
    return turning(rng, speed / period)


def _with_noise(rng: Generator, case: Case, samples: Array, max_sigma: float = 0.02) -> Case:
    """Return the truth of `case` under these samples, with a little Gaussian noise added."""
    sigma = rng.uniform(0, max_sigma)
    return case.with_samples(samples + rng.normal(0, sigma, len(samples)))


def narrow_teeth(rng: Generator) -> Case:
    """Wide teeth, of which one a turn or every second is 5% to 50% as wide."""
    pitches = int(rng.choice([4, 6, 12, 24]))
    teeth = np.arange(pitches)
    teeth_per_narrow_one = rng.choice([2, pitches])
    wide_width = rng.uniform(0.3, 0.6)
    narrow_width = wide_width * rng.uniform(0.05, 0.5)
    widths = np.where(teeth % teeth_per_narrow_one == 0, narrow_width, wide_width)
    angle = _swaying_angle(rng, period=pitches * rng.uniform(200, 400), turns=rng.uniform(5, 12))
    case = on_shaft(angle, teeth, widths, pitches)
    return _with_noise(rng, case, case.samples)


def fast_spell(rng: Generator) -> Case:
    """A spell of 5 to 30 turns that are 5 to 20 times faster than the rest."""
    slow_period = rng.uniform(600, 1500)
    speed_ratio = rng.uniform(5, 20)
    turns_before = rng.uniform(6, 15)
    fast_turns = rng.uniform(5, 30)
    turns_after = rng.uniform(6, 15)
    speeds = np.array([1, speed_ratio, 1])
    spell_samples = np.array([turns_before, fast_turns, turns_after]) / speeds * slow_period
    rate = np.repeat(speeds / slow_period, spell_samples.astype(int))
    case = on_shaft(turning(rng, rate), widths=rng.uniform(0.15, 0.7))
    return _with_noise(rng, case, case.samples)


def tall_swings(rng: Generator) -> Case:
    """Sinusoidal teeth, with one swing a turn two to four times as tall, or a few junk samples."""
    pitches = int(rng.choice([12, 24, 60]))
    angle = _swaying_angle(rng, period=pitches * rng.uniform(30, 80), turns=rng.uniform(6, 15))
    case = on_shaft(angle, np.arange(pitches), widths=0.5, pitches=pitches, play=SINE_PLAY_PITCHES)
    wave = sensors.sine(rng, case) - 0.5
    has_tall_tooth = rng.random() < 0.6
    if has_tall_tooth:
        pitches_from_first_tooth = (case.place + 0.5) % pitches - 0.5
        tall_gain = rng.uniform(2, 4)
        wave[np.abs(pitches_from_first_tooth) < 0.5] *= tall_gain
    else:
        junk_level = rng.uniform(3, 30) * rng.choice([-1, 1])
        junk_samples = rng.integers(1, 6)
        wave[:junk_samples] = junk_level
    return _with_noise(rng, case, wave + 0.5)


def fading_pick_up(rng: Generator) -> Case:
    """A sine whose amplitude follows the speed, which changes 5 to 30 times over."""
    pitches = 12
    size = int(rng.uniform(30_000, 60_000))
    direction = rng.choice([-1, 1])
    progress = np.linspace(0, 1, size)[::direction]
    change_begins = rng.uniform(0, 0.4)
    change_ends = rng.uniform(0.6, 1)
    speed_ratio = rng.uniform(5, 30)
    share_of_top_speed = np.interp(progress, [change_begins, change_ends], [1 / speed_ratio, 1])
    pitch_samples_at_top_speed = rng.uniform(25, 60)
    angle = turning(rng, share_of_top_speed / pitch_samples_at_top_speed / pitches)
    case = on_shaft(angle, np.arange(pitches), widths=0.5, pitches=pitches, play=SINE_PLAY_PITCHES)
    wave = share_of_top_speed * (sensors.sine(rng, case) - 0.5)
    return _with_noise(rng, case, wave + 0.5, max_sigma=0.03 * share_of_top_speed.min())


def droop(rng: Generator) -> Case:
    """Square pulses through a high-pass, whose time constant is 2% to 50% of the period."""
    angle = _swaying_angle(rng, period=rng.uniform(300, 2000))
    case = on_shaft(angle, widths=rng.uniform(0.1, 0.9))
    return _with_noise(rng, case, sensors.coupled(rng, case))


def second_reflection(rng: Generator) -> Case:
    """A glint in every turn, a tenth to two thirds as wide as the tape."""
    angle = _swaying_angle(rng, period=rng.uniform(600, 1500))
    case = on_shaft(angle, widths=rng.uniform(0.04, 0.12))
    return _with_noise(rng, case, faults.glint(rng, case))


def chopped(rng: Generator) -> Case:
    """A fan's tach, whose low state is chopped 10 to 50 times by PWM of 20% to 80% duty."""
    states_per_turn = 4  # A fan gives two pulses a turn.
    chop_samples = rng.uniform(10, 25)
    chops_per_state = rng.uniform(10, 50)
    period = states_per_turn * chop_samples * chops_per_state
    angle = _swaying_angle(rng, period, turns=rng.uniform(10, 25))
    case = on_shaft(angle, marks=[0, 1], widths=0.5, pitches=2)
    # A chop beside an edge hides where the edge is.
    case = replace(case, slack=case.slack + chop_samples / case.fs)
    off_share = rng.uniform(0.2, 0.8)
    is_switched_off = np.arange(len(case.samples)) / chop_samples % 1 < off_share
    return _with_noise(rng, case, np.maximum(case.samples, is_switched_off))


def interference(rng: Generator) -> Case:
    """Lamp flicker or hum of up to 90% of the pulses' height, or switching spikes taller than they are."""
    period = rng.uniform(600, 2000)
    case = on_shaft(_swaying_angle(rng, period), widths=rng.uniform(0.05, 0.5))
    has_switching_spikes = rng.random() < 0.4
    if has_switching_spikes:
        return _with_noise(rng, case, faults.switching(rng, case))
    cycles_per_turn = rng.uniform(3, 15)
    height = rng.uniform(0.2, 0.9)
    power = rng.choice([1, 2])  # A rectified sine, or a pure one.
    rectified = np.abs(np.sin(np.pi * np.arange(len(case.samples)) * cycles_per_turn / period))
    return _with_noise(rng, case, case.samples + height * rectified**power)


def runout(rng: Generator) -> Case:
    """A keyway's notch, under runout that swells to 70% of its depth as the shaft runs up."""
    progress = np.linspace(0, 1, int(rng.uniform(30_000, 60_000)))
    first_period = rng.uniform(800, 1600)
    speed = 1 + 2 * progress
    case = on_shaft(turning(rng, speed / first_period), widths=rng.uniform(0.92, 0.97))
    # Half-way through, the shaft passes a resonance: its wobble peaks, and the phase swings round.
    detuning = 6 * (progress - 0.5)
    response = 1 / np.hypot(1, detuning)
    phase = np.arctan(detuning)
    peak_amplitude = rng.uniform(0.1, 0.35)
    wobble = peak_amplitude * response * np.sin(2 * np.pi * case.angle + phase)
    notch = gaussian_filter1d(case.samples, PROBE_BLUR_SAMPLES)
    return _with_noise(rng, case, notch + wobble)


def uneven_wheel(rng: Generator) -> Case:
    """Missing teeth, an index tooth, a tape's joint or misplaced magnets, under ripple of up to 40%."""
    name = list(WHEELS)[rng.integers(len(WHEELS))]
    ripple = rng.uniform(0, 0.4)
    turns = rng.uniform(8, 25)
    swings_per_turn = rng.choice([1.5, 2, 3])
    case = wheel(rng, name, ripple, turns, order=swings_per_turn)
    return _with_noise(rng, case, case.samples)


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
"""Each kind by its name in the book. Its position here is part of its seed."""
