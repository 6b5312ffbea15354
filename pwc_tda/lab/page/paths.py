"""The file that a notebook's `path` means, whichever folder the notebook runs in.

papermill runs a notebook in the folder where it was called, and JupyterLab in the notebook's own.
So a relative path is tried in the working folder, in the project's top folder and in ``notebooks``.
"""

import os
from pathlib import Path

from ...checks import InputError
from ..datasets import data_folder
from .text import literal, say


def find_file(path: object) -> Path:
    """Return the absolute path of the file that the parameter `path` names. Say so if it could be another."""
    # papermill passes a name such as 2024 as a number.
    if isinstance(path, bool) or not isinstance(path, str | os.PathLike | int | float) or path == "":
        raise InputError(f"path must be the name of a file, or None, not {path!r}")
    given = Path(os.path.expanduser(path if isinstance(path, os.PathLike) else str(path)))
    places = list(dict.fromkeys(_tidied(folder / given) for folder in _folders()))
    files = [place for place in places if place.exists() and not place.is_dir()]
    if not files:
        tried = [f"{place} (a folder)" if place.is_dir() else str(place) for place in places]
        raise InputError(f"path={str(path)!r} names no file; looked for {' and '.join(tried)}")

    file, *others = files
    for other in others:
        if not other.samefile(file):
            say(
                f"**Note:** `path` is taken as {literal(from_top_folder(file))}, and not as "
                f"{literal(from_top_folder(other))}. For that file, give its absolute path."
            )
    return file


def from_top_folder(file: Path) -> Path:
    """Return a file's name for a command that runs in the project's top folder.

    A file outside the project keeps its absolute path.
    """
    file, top = _tidied(file), _top_folder()
    return file.relative_to(top) if top and file.is_relative_to(top) else file


def _folders() -> list[Path]:
    """Return the folders in which a relative path is tried, in order."""
    top = _top_folder()
    return [Path.cwd(), top, top / "notebooks"] if top else [Path.cwd()]


def _top_folder() -> Path | None:
    """Return the project's top folder, or None if the package was installed without it."""
    try:
        return data_folder().parent.resolve()
    except InputError:
        return None


def _tidied(file: Path) -> Path:
    """Return an absolute path with no ``..`` in it. A link keeps its name, which may tell its format."""
    return file.parent.resolve() / file.name
