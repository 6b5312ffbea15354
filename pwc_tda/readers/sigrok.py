"""A sigrok session: a zip of settings, of logic samples with one bit a channel, and of analog ones."""

import configparser
import re
import zipfile
from pathlib import Path

import numpy as np

from ..checks import Array
from ..recording import Recording
from .columns import Column
from .header import stated_rates
from .limits import check_size
from .request import Request
from .timing import assemble


def read_sigrok(path: Path, request: Request) -> Recording:
    with zipfile.ZipFile(path) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
        settings = configparser.ConfigParser(interpolation=None)
        settings.read_string(archive.read("metadata").decode())
        device = settings["device 1"]
        keys = [
            match
            for kind in ("probe", "analog")
            for key in device
            if (match := re.fullmatch(rf"({kind})(\d+)", key))
        ]

        def joined(stem: str) -> bytes:
            parts = [part for part in archive.namelist() if re.fullmatch(rf"{re.escape(stem)}(-\d+)?", part)]
            return b"".join(archive.read(part) for part in sorted(parts, key=lambda part: (len(part), part)))

        def samples(kind: str, number: str) -> Array:
            if kind == "analog":
                return np.frombuffer(joined(f"analog-1-{number}"), "<f4")
            byte, bit = divmod(int(number) - 1, 8)
            bits = (
                np.frombuffer(joined(device["capturefile"]), np.uint8)[byte :: int(device["unitsize"])] >> bit
            )
            bits &= 1
            return bits

        columns = [Column(device[key[0]], np.empty(0), spare=key[1] == "analog") for key in keys]
        rates = stated_rates([f"sample rate {device.get('samplerate', '')}"], ".")
        return assemble(
            columns, rates, lambda wanted: ([samples(*keys[k].groups()) for k in wanted], ()), request
        )
