"""Telling a file's format: by its first bytes, and by its name only where those say nothing."""

import re
import zipfile
from collections.abc import Callable
from pathlib import Path

from ..checks import InputError
from ..recording import Recording
from .arrays import read_hdf5, read_mat, read_npy, read_npz
from .audio import read_audio, read_wav
from .lvm import read_lvm
from .request import Request
from .sheets import read_workbook
from .sigrok import read_sigrok
from .tdms import read_tdms
from .text import read_text
from .uff import read_uff

Reader = Callable[[Path, Request], Recording]

_SIGNATURES: dict[bytes, Reader] = {
    rb"MATLAB 7\.3|\x89HDF": read_hdf5,
    rb"MATLAB 5": read_mat,
    # Version 4 has no mark, but starts with a small type code, two sizes, a flag and a name.
    rb"[\0-\x34]\0\0\0.{8}[\0\1]\0\0\0[\2-\x40]\0\0\0[A-Za-z]": read_mat,
    rb"\0\0[\3\4].{9}\0\0\0[\0\1]\0\0\0[\2-\x40][A-Za-z]": read_mat,
    rb"\xd0\xcf\x11\xe0": read_workbook,
    rb"TDSm": read_tdms,
    rb"(?:RIFF|RIFX|RF64).{4}WAVE": read_wav,
    rb"fLaC|riff\x2e\x91|OggS|FORM.{4}AIF|caff\0|\.snd\0|ID3[\2-\4]": read_audio,
    rb"\x93NUMPY": read_npy,
    rb"\s*    -1 *\r?\n +(?:58|151|164|15|18|1858|2411|2420)(?:b| *\r?\n[^\n]*(?:[A-Za-z]|\d +\d))": read_uff,
}
_BY_ZIP_MEMBER: dict[str, Reader] = {
    "xl/workbook.xml": read_workbook,
    "xl/workbook.bin": read_workbook,
    "content.xml": read_workbook,
    "metadata": read_sigrok,
    ".npy": read_npz,
}
"""The formats that are zip archives, by how the name of one of their members ends."""

_BY_SUFFIX: dict[str, Reader] = {".uff": read_uff, ".unv": read_uff, ".mp3": read_audio, ".h5": read_hdf5}
"""The formats whose files need not open with a signature."""

_ALWAYS_SIGNED = {
    ".mat": "MATLAB",
    ".sr": "sigrok",
    ".tdms": "TDMS",
    ".wav": "WAV",
    ".flac": "FLAC",
    ".w64": "W64",
    ".npy": "NPY",
    ".npz": "NPZ",
    ".xlsx": "XLSX",
}
"""The formats whose files always do, so that one with no signature is misnamed."""

_UNSUPPORTED = {
    "a Parquet": (rb"PAR1", (".parquet", ".pq"), "load it with pandas.read_parquet"),
    "an MDF": (rb"MDF  |UnFinMF", (".mf4", ".mdf"), "load it with asammdf"),
    "a VCD": (
        rb"\s*\$(?:date|version|timescale|comment|scope)\s",
        (".vcd",),
        "save it as .sr with PulseView",
    ),
    "a Saleae": (rb"<SALEAE>", (".sal", ".logicdata"), "export it as CSV from Logic"),
    "a Dewesoft": (
        rb"MULTI_STREAM_FILE",
        (".dxd", ".dxz", ".d7d", ".d7z"),
        "export it as MAT or UFF from Dewesoft",
    ),
}
"""The formats that are known but not read, each with its signature, its suffixes and what to do."""


def reader_for(path: Path, start: bytes) -> Reader | None:
    """Return the reader for a file that begins with `start`, or None if it is an ordinary zip."""
    suffix = path.suffix.lower()
    for signature, reader in _SIGNATURES.items():
        if re.match(signature, start, re.S):
            return reader
    for name, (signature, suffixes, advice) in _UNSUPPORTED.items():
        if re.match(signature, start) or suffix in suffixes:
            raise InputError(
                f"this is {name} file, which is not read; {advice}, or pass its arrays to pwc_tda.find_pulses"
            )
    if start.startswith(b"PK\3\4"):
        return _zip_reader(path)
    if suffix in _ALWAYS_SIGNED:
        advice = "in Octave, save it with -v7" if b"Octave" in start else "export it again"
        raise InputError(f"this is not a {_ALWAYS_SIGNED[suffix]} file, whatever its name says; {advice}")
    if b"LabVIEW Measurement" in start.replace(b"\0", b""):  # The zeros are those of UTF-16.
        return read_lvm
    return _BY_SUFFIX.get(suffix, read_text)


def _zip_reader(path: Path) -> Reader | None:
    """Return the reader for a format that is a zip archive, or None if the archive is of no such format."""
    with zipfile.ZipFile(path) as archive:
        members = archive.namelist()
    for ending, reader in _BY_ZIP_MEMBER.items():
        if any(member.endswith(ending) for member in members):
            return reader
    return None
