"""The simulated run-up of chapter 10, as a file with a tachometer and an accelerometer."""

import numpy as np

SEED = 1010
"""The seed of the noise, which the file's header quotes."""

SAMPLE_RATE = 2560
"""Samples a second, in both channels."""

SECONDS = 3
"""The length of the record."""

FIRST_RPM = 600
"""The speed at the start."""

LAST_RPM = 1800
"""The speed at the end. It rises steadily in between."""

ORDERS = {1: 1.0, 6.3: 0.5, 23: 0.25}
"""The amplitude of each order, in m/s². They stand for unbalance, a bearing's fault and a gear's mesh."""

RISE_TURNS = 0.03
"""The part of a turn over which the tachometer's pulse rises, and over which it falls."""

PULSE_TURNS = 0.25
"""The width of the pulse at half of its height."""


def run_up_text() -> str:
    """Return ``data/simulated_run_up.csv``."""
    rng = np.random.default_rng(SEED)
    times = np.arange(SECONDS * SAMPLE_RATE) / SAMPLE_RATE
    mean_rpm_so_far = FIRST_RPM + (LAST_RPM - FIRST_RPM) * times / SECONDS / 2
    turns = mean_rpm_so_far * times / 60

    turns_from_mark = abs(turns % 1 - 0.5)
    pulse = np.clip(0.5 + (PULSE_TURNS / 2 - turns_from_mark) / RISE_TURNS, 0, 1)
    volts = 5 * pulse + rng.normal(0, 0.05, len(times))
    vibration = sum(size * np.sin(2 * np.pi * order * turns) for order, size in ORDERS.items())
    acceleration = vibration + rng.normal(0, 0.1, len(times))

    truth = ", ".join(f"{size:g} at order {order:g}" for order, size in ORDERS.items())
    head = (
        f"# Simulated by pwc_tda.lab.run_up_example.run_up_text with seed {SEED}\n"
        f"# Truth: one pulse a turn, {FIRST_RPM} to {LAST_RPM} rpm, and amplitudes of {truth}\n"
        f"# Sample rate: {SAMPLE_RATE} Hz\n"
        "tach (V),accel (m/s^2)\n"
    )
    rows = [f"{tach:z.2f},{accel:z.2f}\n" for tach, accel in zip(volts, acceleration, strict=True)]
    return head + "".join(rows)
