"""The measuring of one trial, which released copies of chapter 5 call and today's writes out."""

import numpy as np

from ..lab.studies.experiment import Result
from ..paper.fourier import fourier_rpm
from ..pulses import find_pulses
from ..recording import Recording


def measure(name: str, nominal: float, recording: Recording, threshold: float) -> Result:
    """Threshold a recording as the paper does, and apply both of its rules."""
    pulses = find_pulses(recording, method="paper", threshold=threshold)
    high = np.asarray(recording.samples) > threshold
    if recording.fs is None or high.all() or not high.any():
        return Result(name, nominal, pulses, fourier=np.nan, bin=np.nan)
    bin_rpm = 60 * recording.fs / len(high)
    return Result(name, nominal, pulses, fourier=fourier_rpm(high, recording.fs), bin=bin_rpm)
