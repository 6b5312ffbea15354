"""Named kinds of simulated record, each with one trouble, put together from the simulator's parts.

The book prints each kind's docstring as its description.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...checks import Array
from ..simulator import FS, Case, Generator, faults, sense
from ..simulator.case import log_uniform
from ..simulator.shafts import Rest, Shaft

MIN_PLAY_SHARE = 0.25
"""An edge may be off by this share of the shorter state, or by as much as it rings if that is more."""

MAX_STATE_SAMPLES = 60
"""The shorter state of a steady train lasts at most this long, which keeps the records short."""

MAX_ACCORDION_SPREAD = 0.65
"""The most that a period varies, as a share. A draw above it is capped, which puts records at the limit."""

MAX_NOISE_SIGMA_STEPS = 0.2
"""The strongest analog noise. A draw above it is capped, which puts records at the limit."""


def build(
    rng: Generator,
    periods: Array,
    duty: float,
    ringing: float = 0.0,
    present: Array | None = None,
    *,
    holds: tuple[tuple[int, float], ...] = (),
) -> Case:
    """Return a record of one mark on a shaft, which begins and ends at a random phase.

    Parameters
    ----------
    rng
        The source of the phases and the ringing.
    periods
        The samples that each revolution takes.
    duty
        The share of a revolution for which the signal is high.
    ringing
        How far the ringing reaches, as a share of the shorter state.
    present
        Whether each revolution has its pulse. By default all do.
    holds
        Pauses, each a period's number and a length in samples. The shaft rests in the middle of that
        period's low or high state.
    """
    count = len(periods)
    state_middles = [duty / 2, (1 + duty) / 2]
    rests = [Rest(number + rng.choice(state_middles), pause) for number, pause in holds]
    first_place = rng.random()
    last_place = count - 1 - rng.random()
    place = Shaft(periods, rests).places(first_place, last_place)

    pulse_starts = np.arange(count) if present is None else np.flatnonzero(present)
    starts = np.r_[-1, pulse_starts, count]  # With a mark beyond each end.
    shorter_state = _shorter_state(duty)
    reach = shorter_state * ringing
    play = shorter_state * max(ringing, MIN_PLAY_SHARE)
    case = sense(place, starts, duty, play=play, margin=reach)
    return case.with_samples(faults.ringing(rng, case, reach))


def _shorter_state(duty: float) -> float:
    """Return the share of a period that the pulse or the pause takes, whichever is shorter."""
    return min(duty, 1 - duty)


def _steady_periods(
    rng: Generator, duty: float, count: int | None = None, min_state_samples: float = 8
) -> Array:
    """Return `count` equal periods in samples, or by default 20 to 60 of them."""
    state_samples = log_uniform(rng, min_state_samples, MAX_STATE_SAMPLES)
    period = state_samples / _shorter_state(duty)
    return np.full(count or rng.integers(20, 61), period)


def _draw_duty(rng: Generator) -> float:
    """Draw a duty from 2% to 98%, with the extremes and a half favoured."""
    is_special = rng.random() < 0.4
    return float(rng.choice([0.02, 0.05, 0.5, 0.95, 0.98]) if is_special else rng.uniform(0.02, 0.98))


def _steady_train(rng: Generator, min_state_samples: float = 8) -> Case:
    """Return a record at a steady speed, with any duty and slight ringing."""
    duty = _draw_duty(rng)
    periods = _steady_periods(rng, duty, min_state_samples=min_state_samples)
    return build(rng, periods, duty, ringing=rng.uniform(0, 0.1))


def _slight_noise(rng: Generator, size: int) -> Array:
    """Return Gaussian noise with σ up to 5% of the step."""
    sigma = rng.uniform(0, 0.05)
    return rng.normal(0, sigma, size)


def clean(rng: Generator) -> Case:
    """Duty from 2% to 98%."""
    duty = _draw_duty(rng)
    periods = _steady_periods(rng, duty, min_state_samples=3)
    return build(rng, periods, duty)


def ringing(rng: Generator, count: int | None = None) -> Case:
    """Up to 15% of the shorter state at any duty, or up to 30% at a duty of 5% or 95%."""
    has_any_duty = rng.random() < 0.6
    duty = _draw_duty(rng) if has_any_duty else rng.choice([0.05, 0.95])
    max_ringing = 0.15 if has_any_duty else 0.3
    periods = _steady_periods(rng, duty, count)
    return build(rng, periods, duty, ringing=rng.uniform(0.3, 1) * max_ringing)


def accordion(rng: Generator) -> Case:
    """Periods that vary at random by up to 65%, with ringing."""
    duty = _draw_duty(rng)
    spread = min(MAX_ACCORDION_SPREAD, rng.uniform(0.1, 0.8))
    periods = _steady_periods(rng, duty, min_state_samples=12)
    stretches = rng.uniform(1 - spread, 1 + spread, len(periods))
    return build(rng, periods * stretches, duty, ringing=rng.uniform(0, 0.15))


def missing_pulses(rng: Generator) -> Case:
    """5% of the pulses gone at random, or a 60−2 or 36−2−1 wheel."""
    duty = _draw_duty(rng)
    count = int(rng.integers(80, 200))
    tooth_numbers = np.arange(count) + rng.integers(180)
    kept_at_random = rng.random(count) > 0.05
    kept_by_60_2 = tooth_numbers % 60 > 1
    kept_by_36_2_1 = ~np.isin(tooth_numbers % 36, [0, 1, 18])
    periods = _steady_periods(rng, duty, count)
    ringing_share = rng.uniform(0, 0.1)
    present = [kept_at_random, kept_by_60_2, kept_by_36_2_1][rng.integers(3)]
    return build(rng, periods, duty, ringing_share, present)


def hundredfold_speed_change(rng: Generator) -> Case:
    """A hundredfold change of speed, up or down; at its steepest the period halves in three pulses."""
    duty = rng.uniform(0.05, 0.95)
    changing_periods = int(rng.choice([20, 40, 80]))
    at_top_speed = np.ones(rng.integers(1, 30))
    slowing = np.geomspace(1, 100, changing_periods + 1)
    state_samples_at_top_speed = rng.uniform(6, 12)
    periods = np.concatenate([at_top_speed, slowing]) * state_samples_at_top_speed / _shorter_state(duty)
    direction = rng.choice([-1, 1])
    return build(rng, periods[::direction], duty, ringing=rng.uniform(0, 0.1))


def stop_and_restart(rng: Generator) -> Case:
    """A pause of 100 periods, long idle ends, or both, at either level."""
    duty = _draw_duty(rng)
    periods = _steady_periods(rng, duty)
    count = len(periods)
    period = periods[0]
    pause = (int(rng.integers(6, count - 6)), 100 * period)
    idle_start = (0, rng.uniform(20, 200) * period)
    idle_end = (count - 1, rng.uniform(20, 200) * period)
    ringing_share = rng.uniform(0, 0.1)
    choices = [(pause,), (idle_start, idle_end), (pause, idle_start, idle_end)]
    return build(rng, periods, duty, ringing_share, holds=choices[rng.integers(3)])


def glitches(rng: Generator) -> Case:
    """Spikes and drop-outs of up to a fifth of the shorter state, or echoes after half the pulses or more."""
    duty = _draw_duty(rng)
    periods = _steady_periods(rng, duty, min_state_samples=16)
    case = build(rng, periods, duty, ringing=rng.uniform(0, 0.05))
    glitches_fall_anywhere = rng.random() < 0.6
    if glitches_fall_anywhere:
        return case.with_samples(faults.glitches(rng, case, rate=rng.uniform(0.1, 1.5), longest=0.2))
    return case.with_samples(_with_echoes(rng, case, periods[0], duty))


def _with_echoes(rng: Generator, case: Case, period: float, duty: float) -> Array:
    """Return the samples with a brief false pulse soon after half of the true ones, or more."""
    state_samples = period * _shorter_state(duty)
    delay_factor = 1 if duty > 0.3 else 3  # A narrow pulse leaves room for a later echo.
    lots = rng.random(len(case.edges))
    echoing_share = rng.uniform(0.5, 1.2)
    samples = case.samples.copy()
    for rise in case.edges[lots < echoing_share] * FS:
        fall = rise + duty * period
        delay = rng.uniform(0.1, 0.3) * state_samples * delay_factor
        length = int(rng.uniform(0.1, 0.3) * state_samples)
        start = int(fall + delay)
        samples[start : start + length] = 1
    return samples


def analog_noise(rng: Generator) -> Case:
    """Gaussian noise with σ up to 20% of the step."""
    case = _steady_train(rng, min_state_samples=12)
    sigma = min(MAX_NOISE_SIGMA_STEPS, rng.uniform(0.02, 0.3))
    return case.with_samples(case.samples + rng.normal(0, sigma, len(case.samples)))


def odd_levels(rng: Generator) -> Case:
    """Any gain and offset, and one outlier hundreds of steps high."""
    case = _steady_train(rng)
    samples = case.samples + _slight_noise(rng, len(case.samples))
    outlier = rng.uniform(100, 900) * rng.choice([-1, 1])
    samples[rng.integers(len(samples))] = outlier
    offset_steps = rng.uniform(-1000, 1000)
    gain = 10 ** rng.uniform(-6, 6)
    return replace(case, samples=(samples + offset_steps) * gain, gain=gain, offset=offset_steps * gain)


def drift(rng: Generator) -> Case:
    """A baseline that wanders by up to four steps, in swings of 20 to 100 periods."""
    case = _steady_train(rng)
    drifting = faults.drift(rng, case)
    return case.with_samples(drifting + _slight_noise(rng, len(drifting)))


KINDS: dict[str, Callable[[Generator], Case]] = {
    "clean": clean,
    "ringing": ringing,
    "accordion": accordion,
    "missing pulses": missing_pulses,
    "run-up, coast-down": hundredfold_speed_change,
    "stop and restart": stop_and_restart,
    "glitches": glitches,
    "analog noise": analog_noise,
    "odd levels": odd_levels,
    "drift": drift,
}
"""Each kind by its name in the book. Its position here is part of its seed."""
