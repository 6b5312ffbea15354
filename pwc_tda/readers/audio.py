"""Sound files: plain WAV through SciPy, and all the rest through soundfile."""

import importlib.util
import re
import shutil
import struct
from collections.abc import Callable
from pathlib import Path

import numpy as np

from ..checks import Array, InputError
from ..recording import OnDisk, Recording
from .columns import Column
from .lazy import left_on_disk
from .limits import check_size, need
from .mending import CUT_OFF
from .owners import Rate
from .quiet import filters_restored
from .request import ASK, Request
from .timing import assemble
from .unpack import scratch

MOST_RIFF = 2**32 - 1
"""The largest size that a WAV header can state. A stream that does not know its length states this."""

UNKNOWN = 2**63 - 1
"""The length that soundfile gives to a file that states none."""

BLOCK = 1 << 16
"""Frames read at once from a stream that cannot seek."""

_NEXT = re.compile(rb".{0,8}\Z|.?(?:[A-Za-z_][\w ]{3}...[\0-\x0f]|ID3|TAG)", re.S)


def read_wav(path: Path, request: Request) -> Recording:
    patches, notes = _faults(path, request)
    if not patches:
        return _read_wav(path, request, notes)
    with scratch() as folder:  # The libraries need a sound header, so they are given a mended copy.
        with Path(shutil.copyfile(path, folder / "mended.wav")).open("r+b") as file:
            for offset, value in patches.items():
                file.seek(offset)
                file.write(value)
        return _read_wav(folder / "mended.wav", request, notes)


def _faults(path: Path, request: Request) -> tuple[dict[int, bytes], tuple[str, ...]]:
    """Return the bytes that would make a WAV header true to its file, by their offset, and notes on that."""
    patches, notes, length, frame = {}, [], path.stat().st_size, 1
    with path.open("rb") as file:
        order, wide = ">" if file.read(12).startswith(b"RIFX") else "<", 0
        while len(tag := file.read(8)) == 8:
            (size,), body = struct.unpack(order + "I", tag[4:]), file.tell()
            if tag.startswith(b"fmt "):
                coding, _, rate, per_second, frame = struct.unpack(order + "HHIIH", file.read(14))
                if coding == 1 and per_second != rate * frame:
                    patches[body + 8] = struct.pack(order + "I", rate * frame)
                    note = f"The header's byte rate contradicts its {rate} Hz"
                    notes.append(f"{note}." if request.fs else f"{note}, which is used. If need be, {ASK}.")
            elif tag.startswith(b"ds64"):
                wide, (size_64,) = body, struct.unpack("<8xQ", file.read(16))
            elif tag.startswith(b"data"):
                size, most, code = (size_64, length, "Q") if wide else (size, MOST_RIFF, "I")
                file.seek(min(length, body + size + size % 2))
                # Only another chunk may follow the samples. Anything else means that the size is stale.
                if not 0 < size <= length - body or not _NEXT.match(file.read(9)):
                    held = (min(length, most) - body) // max(frame, 1) * frame
                    for offset, value in zip(
                        (wide, wide + 8) if wide else (4, body - 4), (body + held - 8, held), strict=True
                    ):
                        patches[offset] = struct.pack(order + code, value)
                    notes += [CUT_OFF] * (size != MOST_RIFF or length > MOST_RIFF)
                return patches, tuple(notes)
            file.seek(body + size + size % 2)
    raise InputError("the file is truncated: it ends before its samples begin; copy or export it again")


def _read_wav(path: Path, request: Request, notes: tuple[str, ...]) -> Recording:
    with filters_restored():
        from scipy.io import wavfile

    with filters_restored(ignore=wavfile.WavFileWarning):  # These are about chunks of metadata.
        try:
            rate, frames = wavfile.read(path, mmap=True)
        except ValueError as error:
            if "3-byte" not in str(error) and "Unknown wave file format" not in str(error):
                raise
            if "3-byte" not in str(error) or importlib.util.find_spec("soundfile"):
                return read_audio(path, request, notes)
            rate, frames = wavfile.read(path)  # SciPy loads 24 bits whole, and shifted to the top of 32.
            frames = frames >> 8
    frames = frames[:, None] if frames.ndim == 1 else frames
    return _channel(frames.shape[1], rate, lambda k: frames[:, k], request, notes)


def read_audio(path: Path, request: Request, notes: tuple[str, ...] = ()) -> Recording:
    """Read a block at a time. Whole numbers keep the file's own units, as those of a plain WAV file do."""
    file = need("soundfile", "audio").SoundFile(path)
    if file.frames == UNKNOWN:
        raise InputError(
            "the file does not state its length, as when it is streamed; encode it again to a file"
        )
    bits = {"PCM_S8": 8, "PCM_16": 16, "PCM_24": 24, "PCM_32": 32}.get(file.subtype)

    kind = "int32" if bits else "float64"

    def streamed(k: int) -> Array:
        parts = [np.empty(0, kind)]
        while len(block := file.read(BLOCK, kind, always_2d=True)):
            check_size(8 * BLOCK * len(parts))
            parts.append(block[:, k])
        return np.concatenate(parts)

    def samples(k: int) -> OnDisk:
        def load(start: int, stop: int) -> Array:
            try:
                file.seek(start)
                block = file.read(stop - start, kind, always_2d=True)[:, k]
            except RuntimeError:
                block = np.empty(0)
            if len(block) < stop - start:
                raise InputError("the file is truncated or damaged part-way; copy or export it again")
            return block >> 32 - bits if bits else block

        return left_on_disk(file.frames, load)

    return _channel(file.channels, file.samplerate, samples if file.seekable() else streamed, request, notes)


def _channel(
    count: int,
    rate: float,
    samples: Callable[[int], Array | OnDisk],
    request: Request,
    notes: tuple[str, ...],
) -> Recording:
    columns = [Column(f"channel {k}", np.empty(0)) for k in range(count)]
    rates = [Rate(rate or None, "the file's sample rate")]
    return assemble(columns, rates, lambda wanted: ([samples(k) for k in wanted], notes), request)
