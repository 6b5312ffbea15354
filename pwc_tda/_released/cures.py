"""The sweep over a cure's settings, which released copies of chapter 1 call and today's writes out."""

from collections.abc import Sequence

import numpy as np

from ..checks import Array
from ..lab.studies.cures import CURES
from ..paper.models import pulse_train

PULSES = 10
"""The true count of each record."""

RECORDS = 5
"""The records that are tried at each period."""


def sweep(name: str, periods: Sequence[int], ringing: float, seed: int) -> Array:
    """Return the share of records that a cure counts rightly, for each of its settings at each period."""
    cure, settings = CURES[name]
    right = np.zeros((len(settings), len(periods), RECORDS))
    for j, period in enumerate(periods):
        for k in range(RECORDS):
            record = pulse_train(
                period, duty=0.25, fs=1, duration=PULSES * period, ringing=ringing, phase=0.6, seed=seed + k
            )
            right[:, j, k] = [cure(record.samples, setting) == PULSES for setting in settings]
    return right.mean(axis=2)
