"""Files of named arrays: NPY and NPZ, MATLAB v4 and v5, and HDF5, which MATLAB v7.3 is."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from ..checks import InputError
from ..recording import Recording
from .limits import check_size, need
from .quiet import filters_restored
from .request import Request
from .variables import from_variables

MOST_UNIT_CHARACTERS = 64
"""No unit is spelled with more characters than this, so a longer string is not loaded."""

MAT_HEADER_BYTES = 128
"""A version 5 file opens with a header of this size, which ends in a mark of its byte order."""

MAT_TAG_BYTES = 8
"""Each variable opens with a tag of this size, which holds its type and its size."""

MAT_COMPRESSED_TYPE = 15
"""The type of a compressed variable. Unpacked, it opens with a tag that gives its true size."""

PACKED_TAG_BYTES = 4096
"""This much of a compressed variable is enough to unpack that tag from."""


def read_npy(path: Path, request: Request) -> Recording:
    """Read one channel of a NumPy array, which stays on disk until it is used."""
    try:
        array = np.load(path, mmap_mode="r", allow_pickle=False)
    except ValueError as error:
        if "object" not in str(error).lower():
            raise
        raise InputError(
            "the file holds pickled objects, which are never loaded; save plain numbers"
        ) from error
    return from_variables({"data": array}, request)


def read_npz(path: Path, request: Request) -> Recording:
    """Read one channel among the arrays of a NumPy archive. Any that is pickled is passed over."""
    with zipfile.ZipFile(path) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
    variables = {}
    with np.load(path, allow_pickle=False) as archive:
        for name in archive.files:
            try:
                variables[name] = np.asarray(archive[name])
            except ValueError as error:
                if "pickle" not in str(error):
                    raise
    if not variables:
        raise InputError("the file holds no plain arrays, and pickled objects are never loaded")
    texts = {name: str(x.item()) for name, x in variables.items() if x.dtype.kind == "U" and x.size == 1}
    return from_variables(variables | texts, request)


def read_mat(path: Path, request: Request) -> Recording:
    """Read one channel among the variables of a MATLAB file of version 4 or 5."""
    check_size(max(path.stat().st_size, _unpacked_size(path)))
    with filters_restored(ignore=Warning):  # Every object is loaded under one name, which SciPy remarks on.
        from scipy.io import loadmat

        contents = loadmat(path, simplify_cells=True, appendmat=False)
    has_objects = "__function_workspace__" in contents
    unread = ["a MATLAB object, such as a table or a timetable"] if has_objects else []
    contents.pop("None", None)
    return from_variables(dict(_flatten(contents)), request, unread)


def _unpacked_size(path: Path) -> int:
    """Add up the sizes that the variables of a version 5 file declare, without unpacking them."""
    total = 0
    with path.open("rb") as file:
        header = file.read(MAT_HEADER_BYTES)
        if not header.startswith(b"MATLAB"):
            return 0
        dtype = "<u4" if header.endswith(b"IM") else ">u4"
        while len(tag := file.read(MAT_TAG_BYTES)) == MAT_TAG_BYTES:
            kind, size = np.frombuffer(tag, dtype).tolist()
            next_variable = file.tell() + size
            if kind == MAT_COMPRESSED_TYPE:
                inner_tag = zlib.decompressobj().decompress(file.read(PACKED_TAG_BYTES), MAT_TAG_BYTES)
                size = int(np.frombuffer(inner_tag, dtype)[1])
            total += size
            file.seek(next_variable)
    return total


def _flatten(value: Any, name: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the arrays and strings inside structs and cells, under dotted names."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "SUO" and value.size == 1:
        value = value.item()
    if isinstance(value, list) or (isinstance(value, np.ndarray) and value.dtype == object):
        value = dict(enumerate(value if isinstance(value, list) else value.ravel(), 1))
    if isinstance(value, dict):
        for key, inner in value.items():
            if not str(key).startswith("__"):
                yield from _flatten(inner, f"{name}.{key}".lstrip("."))
    elif isinstance(value, str | bytes):
        yield name, value if isinstance(value, str) else value.decode(errors="replace")
    elif isinstance(value, np.ndarray | int | float | np.number):
        yield name, np.asarray(value)


def read_hdf5(path: Path, request: Request) -> Recording:
    """Read one channel among the datasets of an HDF5 file. Attributes may give rates and units."""
    h5py = need("h5py", "hdf5")
    variables: dict[str, Any] = {}
    unread = []

    def collect(name: str, item: Any) -> None:
        name = name.replace("/", ".")
        attributes = dict(_flatten(dict(item.attrs), name))
        is_matlab_internal = name.startswith("#")
        is_empty = attributes.get(f"{name}.MATLAB_empty", 0)  # MATLAB stores an empty array as its shape.
        if is_matlab_internal or is_empty:
            return
        variables.update({key: x for key, x in attributes.items() if isinstance(x, str) or x.size == 1})
        if not isinstance(item, h5py.Dataset) or item.external or item.is_virtual or item.shape is None:
            return
        kind = attributes.get(f"{name}.MATLAB_class", "double")
        if kind == "char" and item.size <= MOST_UNIT_CHARACTERS:
            variables[name] = "".join(map(chr, np.ravel(item[()])))
        elif item.dtype == object or not re.fullmatch("double|single|logical|u?int.*|char", kind):
            unread.append(repr(name))
        elif kind != "char":
            variables[name] = item

    # The file stays open for as long as a long recording needs its dataset.
    file = h5py.File(path, "r")
    collect("", file)
    file.visititems(collect)
    return from_variables(variables, request, unread)
