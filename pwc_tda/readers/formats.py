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
_IN_ZIP: dict[str, Reader] = dict.fromkeys(
    ["xl/workbook.xml", "xl/workbook.bin", "content.xml"], read_workbook
)
_IN_ZIP |= {"metadata": read_sigrok, ".npy": read_npz}
_BY_NAME: dict[str, Reader] = {".uff": read_uff, ".unv": read_uff, ".mp3": read_audio, ".h5": read_hdf5}
_BINARY = {".mat": "MATLAB", ".sr": "sigrok"} | {
    suffix: suffix[1:].upper() for suffix in (".tdms", ".wav", ".flac", ".w64", ".npy", ".npz", ".xlsx")
}
_OTHERS = {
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


def reader_for(path: Path, start: bytes) -> Reader | None:
    """Return the reader for a file that begins with `start`, or None if it is a plain zip."""
    suffix = path.suffix.lower()
    for signature, reader in _SIGNATURES.items():
        if re.match(signature, start, re.S):
            return reader
    for name, (signature, suffixes, advice) in _OTHERS.items():
        if re.match(signature, start) or suffix in suffixes:
            raise InputError(
                f"this is {name} file, which is not read; {advice}, or pass its arrays to pwc_tda.find_pulses"
            )
    if start.startswith(b"PK\3\4"):
        with zipfile.ZipFile(path) as archive:
            members = archive.namelist()
        return next(
            (reader for end, reader in _IN_ZIP.items() if any(m.endswith(end) for m in members)), None
        )
    if suffix in _BINARY:
        advice = "in Octave, save it with -v7" if b"Octave" in start else "export it again"
        raise InputError(f"this is not a {_BINARY[suffix]} file, whatever its name says; {advice}")
    return (
        read_lvm if b"LabVIEW Measurement" in start.replace(b"\0", b"") else _BY_NAME.get(suffix, read_text)
    )
