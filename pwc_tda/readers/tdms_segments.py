"""What each segment of a TDMS file says of a channel. npTDMS keeps only the last value of each property."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any

LEAD_IN_BYTES = 28
"""A segment opens with its tag, its flags, a version and two lengths."""

FLAGS_IN_LEAD_IN = slice(4, 8)
"""The bytes that hold the flags, which are little-endian in any file."""

LENGTHS_IN_LEAD_IN = slice(12, LEAD_IN_BYTES)
"""The bytes that hold the length of the rest of the segment, and that of its metadata."""

HAS_METADATA = 1 << 1
HAS_NEW_CHANNEL_LIST = 1 << 2
IS_BIG_ENDIAN = 1 << 6

NO_SAMPLES = 0xFFFFFFFF
"""In place of a channel's layout, this says that the segment holds none of its samples."""

SAME_LAYOUT = 0
"""In place of a channel's layout, this says that the last one still holds."""

DAQMX_SCALER_BYTES = {0x1269: 20, 0x126A: 17}
"""The codes of the layouts of raw analog and digital DAQmx samples, with the size of a scaler's entry."""

STRING_TYPE = 0x20
TIMESTAMP_TYPE = 0x44
NUMBER_FORMATS = {1: "b", 2: "h", 3: "i", 4: "q", 5: "B", 6: "H", 7: "I", 8: "Q", 9: "f", 10: "d"}
NUMBER_FORMATS |= {0x19: "f", 0x1A: "d", 0x21: "?", 0x08000C: "ff", 0x10000D: "dd"}
"""TDMS's codes for types of numbers, with their `struct` formats."""


@dataclass(frozen=True)
class Statement:
    """The `properties` that a segment gives a channel, of which earlier segments hold `position` samples.

    A timestamp is given as its whole seconds and their fraction.
    """

    position: int
    properties: dict[str, Any]


@dataclass(frozen=True)
class _Layout:
    """A chunk of a segment holds `count` samples of a channel in `size` bytes, which DAQmx channels share."""

    count: int
    size: int
    is_shared: bool = False


class _Metadata:
    """Takes one value after another from a segment's metadata."""

    def __init__(self, content: bytes, byte_order: str) -> None:
        self._stream = BytesIO(content)
        self._byte_order = byte_order

    def numbers(self, codes: str) -> tuple[Any, ...]:
        codes = self._byte_order + codes
        return struct.unpack(codes, self._stream.read(struct.calcsize(codes)))

    def count(self) -> int:
        """Take an unsigned number of 32 bits, as the format writes every count, length and code."""
        return self.numbers("I")[0]

    def text(self) -> str:
        return self._stream.read(self.count()).decode(errors="replace")

    def value(self) -> Any:
        """Take a property's value, which opens with the code of its type."""
        kind = self.count()
        if kind == STRING_TYPE:
            return self.text()
        if kind != TIMESTAMP_TYPE:
            return self.numbers(NUMBER_FORMATS[kind])[0]
        if self._byte_order == "<":
            fraction, whole = self.numbers("Qq")
        else:
            whole, fraction = self.numbers("qQ")
        return whole, fraction / 2**64

    def properties(self) -> dict[str, Any]:
        return {self.text(): self.value() for _ in range(self.count())}

    def layout(self, code: int) -> _Layout:
        """Take the description of a channel's samples that follows this `code`."""
        kind, _, count = self.numbers("IIQ")
        if code in DAQMX_SCALER_BYTES:
            self._stream.read(self.count() * DAQMX_SCALER_BYTES[code])
            widths = [self.count() for _ in range(self.count())]
            return _Layout(count, count * sum(widths), is_shared=True)
        if kind == STRING_TYPE:
            return _Layout(count, self.numbers("Q")[0])
        codes = "Qq" if kind == TIMESTAMP_TYPE else NUMBER_FORMATS[kind]
        return _Layout(count, count * struct.calcsize("<" + codes))


def statements(path: Path, channel: str) -> Iterator[Statement]:
    """Yield what each segment states of the `channel`, which is a path such as ``/'group'/'tach'``."""
    known: dict[str, _Layout] = {}
    present: dict[str, _Layout] = {}
    position = 0
    for flags, metadata, data_bytes in _segments(path):
        if flags & HAS_METADATA and flags & HAS_NEW_CHANNEL_LIST:
            present = {}
        for _ in range(metadata.count() if flags & HAS_METADATA else 0):
            name, code = metadata.text(), metadata.count()
            if code not in (NO_SAMPLES, SAME_LAYOUT):
                known[name] = metadata.layout(code)
            if code != NO_SAMPLES and name in known:
                present[name] = known[name]
            else:
                present.pop(name, None)
            properties = metadata.properties()
            if name == channel and properties:
                yield Statement(position, properties)
        if channel in present and present[channel].count:
            sizes = [layout.size for layout in present.values()]
            chunk_bytes = max(sizes) if present[channel].is_shared else sum(sizes)
            position += data_bytes // chunk_bytes * present[channel].count


def _segments(path: Path) -> Iterator[tuple[int, _Metadata, int]]:
    """Yield each segment's flags, its metadata and the bytes of its samples, as far as the file goes."""
    file_bytes = path.stat().st_size
    with path.open("rb") as file:
        while len(lead_in := file.read(LEAD_IN_BYTES)) == LEAD_IN_BYTES and lead_in.startswith(b"TDSm"):
            flags = int.from_bytes(lead_in[FLAGS_IN_LEAD_IN], "little")
            byte_order = ">" if flags & IS_BIG_ENDIAN else "<"
            stated_bytes, metadata_bytes = struct.unpack(byte_order + "QQ", lead_in[LENGTHS_IN_LEAD_IN])
            data_bytes = min(stated_bytes, file_bytes - file.tell()) - metadata_bytes
            if data_bytes < 0:
                return
            yield flags, _Metadata(file.read(metadata_bytes), byte_order), data_bytes
            file.seek(file.tell() + data_bytes)
