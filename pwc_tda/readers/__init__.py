"""From a file to a recording."""

import gzip
import zipfile
from dataclasses import replace
from io import TextIOBase
from os import PathLike
from pathlib import Path

import numpy as np

from ..checks import Array, InputError, one_of
from ..recording import Recording
from ..vectors import sample_rate
from .formats import reader_for
from .request import Request
from .units import seconds
from .unpack import Stream, spooled

EVENTS = ("times", "intervals")
"""What a list of pulses may hold."""

SIGNATURE_BYTES = 512
"""The bytes at the start of a file that tell its format."""

MOST_CAUSE_CHARACTERS = 200
"""An error quotes at most this much of a library's message, which may hold the file's contents."""

GZIP_SIGNATURE = b"\x1f\x8b"

ZIP_ENCRYPTED_FLAG = 1
"""The bit that marks a member of a zip archive as locked with a password."""

Source = str | PathLike[str] | Stream


def read(
    path: Source,
    channel: str | int | None = None,
    fs: float | None = None,
    *,
    time: str | int | None = None,
    time_unit: str | None = None,
) -> Recording:
    """Read one channel of a recording.

    A clock in the file is used only if it belongs to the channel, and its unit is understood. The
    result's `time_axis` says which was used.

    Parameters
    ----------
    path
        Delimited text, a workbook, LabVIEW LVM, MATLAB, HDF5, NI TDMS, UFF58, WAV or other audio, NPY, NPZ or
        a sigrok session. It may be gzipped, or be a pipe or a file that is open for reading bytes.
    channel
        A name, whatever its case and spacing. Where no channel has that name, a position among the
        signal channels, counted from 0. A file with one signal channel needs neither.
    fs
        The sample rate in Hz, for a file that does not give it. It replaces a rate that the file
        does give, with a warning if the two differ.
    time
        The name of the column or variable that times the channel, where the file leaves doubt. Where
        none has that name, a position among all the columns, counted from 0.
    time_unit
        The unit of that column, such as ``"ms"``. It replaces a unit that the file gives.

    Raises
    ------
    InputError
        If the file is empty, damaged or of another kind, or the channel or its clock is unclear. Also if
        `path` is no file but the data itself, which :func:`pwc_tda.find_pulses` takes directly.
    OSError
        If the file cannot be opened.
    """
    _check_source(path)
    return _read(path, checked_request(channel, fs, time, time_unit, events=None))


def read_events(
    path: Source,
    kind: str,
    channel: str | int | None = None,
    time_unit: str | None = None,
    time: str | None = None,
) -> Recording:
    """Read a list of the times of pulses, or of the intervals between them, as a recording of those times."""
    _check_source(path)
    events = one_of("events", kind, EVENTS)
    request = checked_request(channel, fs=None, time=time, unit=time_unit, events=events)
    listing = _read(path, request)
    values = np.asarray(listing.samples)
    times = values[~np.isnan(values)] if kind == "times" else _times_from_intervals(values)
    return replace(listing, samples=np.ones(len(times)), fs=None, times=times)


def _times_from_intervals(intervals: Array) -> Array:
    """Return the times of the pulses that these intervals part, with the first at 0."""
    is_positive = intervals > 0
    if not is_positive.all():
        raise InputError(
            f"interval {np.argmin(is_positive) + 1} is missing, or not above zero; mend it, or split the file"
        )
    return np.append(0, np.cumsum(intervals))


def checked_request(
    channel: object, fs: float | None, time: object, unit: object, events: str | None
) -> Request:
    """Check the arguments of `read`, which needs no file."""
    if unit is not None and not seconds(str(unit)):
        raise InputError(f"time_unit must be a unit of time, such as s, ms, us, min or day, not {unit!r}")
    return Request(
        channel=None if channel is None else str(channel),
        fs=None if fs is None else sample_rate(fs),
        time=None if time is None else str(time),
        time_unit=None if unit is None else str(unit),
        events=events,
    )


def _check_source(source: object) -> None:
    """Refuse anything but a file's name or an open binary file, and say what to write in its place."""
    if isinstance(source, TextIOBase):
        raise InputError(
            "the file is open as text; give its name, or open it for bytes with open(name, 'rb')"
        )
    if isinstance(source, str | PathLike) or callable(getattr(source, "read", None)):
        return
    if isinstance(source, Recording):
        advice = "it is read already, so write pwc_tda.find_pulses(recording)"
    elif isinstance(source, bytes | bytearray):
        advice = "for the contents of a file, write pwc_tda.read(io.BytesIO(contents))"
    elif hasattr(source, "columns"):
        advice = (
            "for a data frame, write pwc_tda.find_pulses(frame['tach'], fs) or "
            "pwc_tda.find_pulses(frame['tach'], times=frame['time']), with your own columns' names"
        )
    elif isinstance(source, list | tuple) and any(isinstance(item, str | PathLike) for item in source):
        advice = "for several files, write [pwc_tda.read(name) for name in names]"
    else:
        advice = (
            "for samples, write pwc_tda.find_pulses(samples, fs) or pwc_tda.find_pulses(samples, times=t)"
        )
    raise InputError(f"read takes a file's name or an open file, not {type(source).__name__}; {advice}")


def _read(source: Source, request: Request, *, packed: bool = False) -> Recording:
    """Read any source. One that came out of a `packed` file is not unpacked again."""
    if not isinstance(source, str | PathLike):
        with spooled(source) as copy:
            return _read(copy, request)
    path = Path(source)
    with path.open("rb") as file:
        if not path.is_file():  # A pipe can be read only once.
            return _read(file, request)
        start = file.read(SIGNATURE_BYTES)
    if not start:
        raise InputError("the file is empty; copy or export it again")
    try:
        is_gzip = start.startswith(GZIP_SIGNATURE)
        if not is_gzip and (reader := reader_for(path, start)):
            return reader(path, request)
        if packed:
            raise InputError("the archive holds another archive; unpack it")
        return _read_gzip(path, request) if is_gzip else _read_zip(path, request)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Each format's library has its own ways to fail on a damaged file.
        if isinstance(error, OSError) and error.errno:
            raise
        cause = " ".join(str(error).split())[:MOST_CAUSE_CHARACTERS] or type(error).__name__
        raise InputError(f"the file is truncated or damaged ({cause}); copy or export it again") from error


def _read_gzip(path: Path, request: Request) -> Recording:
    with gzip.open(path) as stream, spooled(stream, path.stem) as copy:
        return _read(copy, request, packed=True)


def _read_zip(path: Path, request: Request) -> Recording:
    """Read the one file in a zip archive."""
    with zipfile.ZipFile(path) as archive:
        members = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
        if len(members) != 1 or archive.getinfo(members[0]).flag_bits & ZIP_ENCRYPTED_FLAG:
            raise InputError("this zip archive is locked, or holds more than one file; unpack it")
        with archive.open(members[0]) as member, spooled(member, members[0]) as copy:
            return _read(copy, request, packed=True)
