"""One channel of samples on a time axis, checked once so that later steps need not."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from .checks import Array, InputError, number
from .vectors import ordered_times, sample_rate, vector


@dataclass(frozen=True)
class OnDisk:
    """Samples that stay in their file until a slice of them is asked for."""

    size: int
    load: Callable[[int, int], Array]

    def __len__(self) -> int:
        return self.size

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice) and index.step in (None, 1):
            start, stop, _ = index.indices(self.size)
            return self.load(start, max(start, stop))
        return self.load(0, self.size)[index]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Array:
        return np.asarray(self.load(0, self.size), dtype=dtype)


def _load_part(whole: Array | OnDisk, first: int, start: int, stop: int) -> Array:
    """Load from the part of `whole` that begins at sample `first`. Unlike a closure, this can be pickled."""
    return whole[first + start : first + stop]


@dataclass(frozen=True, repr=False, eq=False)
class Recording:
    """One channel with its time axis, as :func:`pwc_tda.read` returns it.

    Attributes
    ----------
    samples
        The values; NaN marks a missing one. Those of a long binary file stay on disk: take a
        slice, or call ``numpy.asarray`` to load them all.
    fs
        Samples a second, or None where the steps are uneven.
    times
        The time of each sample in seconds, where the steps are uneven; otherwise None.
        :meth:`sample_times` gives them in either case.
    start
        The time of sample 0 in seconds, where the steps are even.
    channel
        The channel's name.
    warnings
        Doubts from reading the file. :func:`pwc_tda.find_pulses` passes them on.
    time_axis
        A phrase that says where the times came from, and in what unit.
    listed
        Whether there is a row for each level change, rather than for each sample.
    rate_error
        The share by which the file may have rounded the rate. The bounds of the speed allow for it.
    sheet
        The name of the workbook's sheet that was read, or None for any other source.
    """

    samples: Array | OnDisk
    fs: float | None = None
    times: Array | None = None
    start: float = 0.0
    channel: str = ""
    warnings: tuple[str, ...] = ()
    time_axis: str = ""
    listed: bool = False
    rate_error: float = 0.0
    sheet: str | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.samples, OnDisk):
            object.__setattr__(self, "samples", vector("samples", self.samples))
        if len(self) == 0:
            raise InputError("the signal is empty: it has no samples")
        if (self.fs is None) == (self.times is None):
            raise InputError("give either the sample rate fs, in Hz, or the times of the samples")
        number("start", self.start)
        if self.times is None:
            object.__setattr__(self, "fs", sample_rate(self.fs))
        else:
            object.__setattr__(self, "times", ordered_times(self.times, len(self)))
        if not self.time_axis:
            given = f"the given rate: {self.fs:.7g} Hz" if self.fs else "the given times, in seconds"
            object.__setattr__(self, "time_axis", given)

    def __len__(self) -> int:
        return len(self.samples)

    def __repr__(self) -> str:
        axis = "uneven steps" if self.fs is None else f"{self.fs:.6g} Hz"
        return f"Recording({self.channel!r}, {len(self)} samples, {axis})"

    @property
    def duration(self) -> float:
        """The seconds from the first sample to the last."""
        return float(np.ptp(self.time_at(np.array([0, len(self) - 1]))))

    def between(self, start: float | None = None, stop: float | None = None) -> "Recording":
        """Return the part from `start` to `stop`, in seconds on this recording's own axis, which it keeps.

        None means that end of the recording. Samples that are on disk stay there.
        """
        begins, ends = self.time_at(np.array([0, len(self) - 1]))
        start = begins if start is None else number("start", start)
        stop = ends if stop is None else number("stop", stop)
        if self.times is None:
            first, last = np.round((np.clip([start, stop], begins, ends) - begins) * self.fs, 6)
            first, last = int(np.ceil(first)), int(last)
        else:  # Each value holds until the next, so the row before `start` gives the level there.
            first, last = np.maximum(np.searchsorted(self.times, [start, stop], "right") - 1, 0).tolist()
        if max(start, begins) >= min(stop, ends) or first > last:
            raise InputError(
                f"no samples lie between start={start:.9g} and stop={stop:.9g}; "
                f"the recording runs from {begins:.9g} s to {ends:.9g} s"
            )
        if self.times is not None:
            rows = np.r_[first : last + 1, [last] * bool(self.times[last] < min(stop, ends))].astype(int)
            times = np.r_[max(start, self.times[first]), self.times[rows[1:]]]
            times[-1] = min(stop, ends)
            return replace(self, samples=self.block(first, last + 1)[rows - first], times=times)
        whole = self.samples
        lazy = OnDisk(last + 1 - first, partial(_load_part, whole, first))
        samples = lazy if isinstance(whole, OnDisk) else whole[first : last + 1]
        return replace(self, samples=samples, start=float(self.time_at(np.array(first))))

    def sample_times(self) -> Array:
        """Return the time of every sample in seconds, for even and uneven steps alike."""
        return self.time_at(np.arange(len(self)))

    def time_at(self, index: Array) -> Array:
        """Return the times in seconds of the samples at `index`."""
        if self.times is not None:
            return self.times[index]
        return self.start + index / self.fs

    def block(self, start: int, stop: int) -> Array:
        """Return the samples from `start` up to `stop` as numbers, with no copy where possible."""
        values = np.asarray(self.samples[start:stop])
        return values.view(np.uint8) if values.dtype == bool else values
