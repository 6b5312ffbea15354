"""A sigrok session: a zip of settings, of logic samples with one bit a channel, and of analog ones."""

import configparser
import re
import zipfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..checks import Array
from ..recording import Recording
from .columns import Column
from .header import stated_rates
from .limits import check_size
from .request import Request
from .timing import assemble


class _Channel(NamedTuple):
    """A channel's `name`, and its `number` from 1."""

    name: str
    number: str
    is_analog: bool


def read_sigrok(path: Path, request: Request) -> Recording:
    """Read one channel of a sigrok session. A logic channel is preferred to an analog one."""
    with zipfile.ZipFile(path) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
        settings = configparser.ConfigParser(interpolation=None)
        settings.read_string(archive.read("metadata").decode())
        device = settings["device 1"]
        channels = _channels(device)
        columns = [Column(channel.name, np.empty(0), is_spare=channel.is_analog) for channel in channels]
        rates = stated_rates([f"sample rate {device.get('samplerate', '')}"], decimal=".")

        def load(wanted: list[int]) -> tuple[list[Array], tuple[str, ...]]:
            return [_samples(archive, device, channels[k]) for k in wanted], ()

        return assemble(columns, rates, load, request)


def _channels(device: configparser.SectionProxy) -> list[_Channel]:
    """Return the channels that a device's settings name, the logic ones first."""
    channels = []
    for kind in ("probe", "analog"):
        for key in device:
            if match := re.fullmatch(rf"{kind}(\d+)", key):
                channels.append(_Channel(device[key], number=match[1], is_analog=kind == "analog"))
    return channels


def _samples(archive: zipfile.ZipFile, device: configparser.SectionProxy, channel: _Channel) -> Array:
    """Return a channel's samples. The logic channels share each word of the capture, with a bit each."""
    if channel.is_analog:
        return np.frombuffer(_joined(archive, f"analog-1-{channel.number}"), "<f4")
    capture = np.frombuffer(_joined(archive, device["capturefile"]), np.uint8)
    word_bytes = int(device["unitsize"])
    byte, bit = divmod(int(channel.number) - 1, 8)
    levels = capture[byte::word_bytes] >> bit
    levels &= 1
    return levels


def _joined(archive: zipfile.ZipFile, stem: str) -> bytes:
    """Return the contents of the members ``stem-1``, ``stem-2`` and so on, in the order of their numbers."""
    parts = [name for name in archive.namelist() if re.fullmatch(rf"{re.escape(stem)}(-\d+)?", name)]
    parts.sort(key=lambda name: (len(name), name))
    return b"".join(archive.read(name) for name in parts)
