"""Sound files: plain WAV through SciPy, and all the rest through soundfile."""

import importlib.util
import re
import shutil
import struct
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ..checks import Array, InputError
from ..recording import OnDisk, Recording
from .columns import Column
from .lazy import left_on_disk
from .limits import BYTES_PER_VALUE, check_size, need
from .mending import CUT_OFF
from .owners import Rate
from .quiet import filters_restored
from .request import ASK, Request
from .timing import assemble
from .unpack import scratch

MOST_RIFF_BYTES = 2**32 - 1
"""The largest size that a WAV header can state. A stream that does not know its length states this."""

UNKNOWN_FRAMES = 2**63 - 1
"""The length that soundfile gives to a file that states none."""

BLOCK_FRAMES = 1 << 16
"""Frames read at once from a stream that cannot seek."""

RIFF_HEADER_BYTES = 12
"""A WAV file opens with its signature, its size and the word WAVE."""

RIFF_SIZE_OFFSET = 4
"""Where a WAV file states its size."""

CHUNK_HEADER_BYTES = 8
"""Each chunk opens with a name and a size, of four bytes each. The size leaves out these bytes."""

BYTE_RATE_OFFSET = 8
"""Where the format chunk states the bytes in a second, counted from the end of its header."""

RF64_DATA_SIZE_OFFSET = 8
"""Where the ds64 chunk of an RF64 file states the size of the samples. The file's size comes before it."""

PCM_CODING = 1
"""The code for uncompressed whole numbers, whose byte rate follows from their sample rate."""

LOADED_BITS = 32
"""The libraries load whole numbers into this width, shifted to its top."""

_PCM_BITS = {"PCM_S8": 8, "PCM_16": 16, "PCM_24": 24, "PCM_32": 32}
_END_OR_CHUNK = re.compile(rb".{0,8}\Z|.?(?:[A-Za-z_][\w ]{3}...[\0-\x0f]|ID3|TAG)", re.S)

Patches = dict[int, bytes]
"""The bytes to write into a file, by their offset."""


def read_wav(path: Path, request: Request) -> Recording:
    """Read one channel of a WAV file, even if its header is not true to it."""
    with path.open("rb") as original:
        patches, notes = _HeaderCheck(original, path.stat().st_size, request).run()
    if not patches:
        return _read_wav(path, request, notes)
    with scratch() as folder:  # The libraries need a sound header, so they are given a mended copy.
        with Path(shutil.copyfile(path, folder / "mended.wav")).open("r+b") as file:
            for offset, value in patches.items():
                file.seek(offset)
                file.write(value)
        return _read_wav(folder / "mended.wav", request, notes)


class _HeaderCheck:
    """Walks the chunks of a WAV file as far as its samples, and collects what would mend its header."""

    def __init__(self, file: BinaryIO, file_bytes: int, request: Request) -> None:
        self._file = file
        self._file_bytes = file_bytes
        self._request = request
        self._byte_order = ">" if file.read(RIFF_HEADER_BYTES).startswith(b"RIFX") else "<"
        self._frame_bytes = 1
        self._rf64_offset: int | None = None
        self._rf64_data_bytes = 0
        self._patches: Patches = {}
        self._notes: list[str] = []

    def run(self) -> tuple[Patches, tuple[str, ...]]:
        """Return the bytes that would make the header true to its file, and notes on that."""
        while len(header := self._file.read(CHUNK_HEADER_BYTES)) == CHUNK_HEADER_BYTES:
            name, size = struct.unpack(self._byte_order + "4sI", header)
            body = self._file.tell()
            if name == b"fmt ":
                self._check_format(body)
            elif name == b"ds64":
                self._rf64_offset = body
                _, self._rf64_data_bytes = self._take("<QQ")
            elif name == b"data":
                self._check_data(body, size if self._rf64_offset is None else self._rf64_data_bytes)
                return self._patches, tuple(self._notes)
            self._file.seek(body + _padded(size))
        raise InputError("the file is truncated: it ends before its samples begin; copy or export it again")

    def _take(self, codes: str) -> tuple[int, ...]:
        return struct.unpack(codes, self._file.read(struct.calcsize(codes)))

    def _patch(self, offset: int, code: str, value: int) -> None:
        self._patches[offset] = struct.pack(self._byte_order + code, value)

    def _check_format(self, body: int) -> None:
        """Mend a byte rate that contradicts the sample rate, in the chunk whose contents start at `body`."""
        coding, _, rate, byte_rate, self._frame_bytes = self._take(self._byte_order + "HHIIH")
        true_byte_rate = rate * self._frame_bytes
        if coding != PCM_CODING or byte_rate == true_byte_rate:
            return
        self._patch(body + BYTE_RATE_OFFSET, "I", true_byte_rate)
        note = f"The header's byte rate contradicts its {rate} Hz"
        self._notes.append(f"{note}." if self._request.fs else f"{note}, which is used. If need be, {ASK}.")

    def _check_data(self, body: int, stated_bytes: int) -> None:
        """Mend the stated sizes, unless they are true of the samples that start at `body`."""
        self._file.seek(min(self._file_bytes, body + _padded(stated_bytes)))
        following = self._file.read(CHUNK_HEADER_BYTES + 1)  # A stray byte may come before a chunk.
        # Only another chunk may follow the samples. Anything else means that the size is stale.
        if 0 < stated_bytes <= self._file_bytes - body and _END_OR_CHUNK.match(following):
            return
        if self._rf64_offset is None:
            end = min(self._file_bytes, MOST_RIFF_BYTES)
            size_code = "I"
            file_size_offset = RIFF_SIZE_OFFSET
            data_size_offset = body - struct.calcsize(size_code)
        else:
            end = self._file_bytes
            size_code = "Q"
            file_size_offset = self._rf64_offset
            data_size_offset = self._rf64_offset + RF64_DATA_SIZE_OFFSET
        whole_frames = (end - body) // max(self._frame_bytes, 1)
        data_bytes = whole_frames * self._frame_bytes
        self._patch(file_size_offset, size_code, body + data_bytes - CHUNK_HEADER_BYTES)
        self._patch(data_size_offset, size_code, data_bytes)
        is_whole_stream = stated_bytes == MOST_RIFF_BYTES and self._file_bytes <= MOST_RIFF_BYTES
        if not is_whole_stream:
            self._notes.append(CUT_OFF)


def _padded(size: int) -> int:
    """Return the bytes that a chunk's contents take up, which is always an even number."""
    return size + size % 2


def _read_wav(path: Path, request: Request, notes: tuple[str, ...]) -> Recording:
    """Read a WAV file with a sound header: through SciPy if that can map it, or else through soundfile."""
    with filters_restored():
        from scipy.io import wavfile

    with filters_restored(ignore=wavfile.WavFileWarning):  # These are about chunks of metadata.
        try:
            rate, frames = wavfile.read(path, mmap=True)
        except ValueError as error:
            has_24_bits = "3-byte" in str(error)
            is_compressed = "Unknown wave file format" in str(error)
            if not (has_24_bits or is_compressed):
                raise
            if not has_24_bits or importlib.util.find_spec("soundfile"):
                return read_audio(path, request, notes)
            rate, frames = wavfile.read(path)  # SciPy can load 24 bits, but only all at once.
            frames = frames >> (LOADED_BITS - 24)
    frames = frames[:, None] if frames.ndim == 1 else frames
    return _channel(frames.shape[1], rate, lambda k: frames[:, k], request, notes)


def read_audio(path: Path, request: Request, notes: tuple[str, ...] = ()) -> Recording:
    """Read a block at a time. Whole numbers keep the file's own units, as those of a plain WAV file do."""
    file = need("soundfile", "audio").SoundFile(path)
    if file.frames == UNKNOWN_FRAMES:
        raise InputError(
            "the file does not state its length, as when it is streamed; encode it again to a file"
        )
    samples = _seekable_channel if file.seekable() else _streamed_channel
    return _channel(file.channels, file.samplerate, lambda k: samples(file, k), request, notes)


def _dtype(file: Any) -> str:
    """Return the type in which to load the samples of a `soundfile.SoundFile`."""
    return "int32" if file.subtype in _PCM_BITS else "float64"


def _streamed_channel(file: Any, channel: int) -> Array | OnDisk:
    """Load the whole of a channel from a file that can only be read straight through."""
    dtype = _dtype(file)
    blocks = [np.empty(0, dtype)]
    while len(block := file.read(BLOCK_FRAMES, dtype, always_2d=True)):
        check_size(BYTES_PER_VALUE * BLOCK_FRAMES * len(blocks))
        blocks.append(block[:, channel])
    return np.concatenate(blocks)


def _seekable_channel(file: Any, channel: int) -> Array | OnDisk:
    """Return a channel whose samples are fetched from the file as they are needed."""
    dtype = _dtype(file)
    bits = _PCM_BITS.get(file.subtype)

    def load(start: int, stop: int) -> Array:
        try:
            file.seek(start)
            block = file.read(stop - start, dtype, always_2d=True)[:, channel]
        except RuntimeError:
            block = np.empty(0)
        if len(block) < stop - start:
            raise InputError("the file is truncated or damaged part-way; copy or export it again")
        return block >> (LOADED_BITS - bits) if bits else block

    return left_on_disk(file.frames, load)


def _channel(
    count: int,
    rate: float,
    samples: Callable[[int], Array | OnDisk],
    request: Request,
    notes: tuple[str, ...],
) -> Recording:
    """Return the requested one of `count` channels, whose `samples` are given by their position."""
    columns = [Column(f"channel {k}", np.empty(0)) for k in range(count)]
    rates = [Rate(rate or None, "the file's sample rate")]
    return assemble(columns, rates, lambda wanted: ([samples(k) for k in wanted], notes), request)
