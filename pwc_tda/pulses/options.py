"""The options of a count, and their checks."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..checks import InputError, number, one_of, positive, whole
from ..shaft.wheel import Marks
from ..vectors import vector

METHODS = ("adaptive", "paper")
EDGES = ("rising", "falling")


@dataclass(frozen=True)
class Options:
    """The keywords of :func:`pwc_tda.find_pulses`."""

    method: str
    threshold: float | None
    height: float | None
    split: float | None
    edge: str
    pulses_per_rev: float
    marks: Marks
    expect: int | None


def parse_marks(marks: Any) -> Marks:
    """Return `marks` as `find_pulses` takes them, given a list of angles as text such as ``0,70,180``."""
    if not isinstance(marks, str) or marks == "learn":
        return marks
    try:
        return [float(angle) for angle in marks.strip("[] ").replace(",", " ").split()]
    except ValueError as error:
        raise InputError(f"marks must be 'learn' or angles in degrees, as 0,70,180, not {marks!r}") from error


def checked_options(
    *,
    method: str,
    threshold: float | None,
    height: float | None,
    split: float | None,
    edge: str,
    pulses_per_rev: float,
    marks: Marks,
    expect: int | None,
) -> Options:
    """Check the keywords of `find_pulses`, which needs no signal."""
    options = Options(
        method=one_of("method", method, METHODS),
        threshold=None if threshold is None else number("threshold", threshold),
        height=None if height is None else positive("height", height),
        split=None if split is None else number("split", split, 0),
        edge=one_of("edge", edge, EDGES),
        pulses_per_rev=positive("pulses_per_rev", pulses_per_rev),
        marks=checked_marks(marks, pulses_per_rev),
        expect=None if expect is None else whole("expect", expect, 0),
    )
    if threshold is not None and height is not None:
        raise InputError("give either a threshold or a height, not both")
    if method == "paper" and any(option is not None for option in (split, height, marks, expect)):
        raise InputError("the paper's rule takes no split, height, marks or expect; use the adaptive method")
    return options


def checked_marks(marks: Marks, pulses_per_rev: float) -> Marks:
    """Return `marks` as None, "learn" or an array of angles, if they could be those of such a wheel."""
    if marks is None or (isinstance(marks, str) and marks == "learn"):
        return marks
    if isinstance(marks, str):
        raise InputError(f"marks must be 'learn' or a list of angles in degrees, not {marks!r}")
    angles = vector("marks", marks).astype(float)
    if not (angles.size and (np.diff(angles) > 0).all() and angles[-1] - angles[0] < 360):
        raise InputError("marks must be angles in degrees that increase, and span less than 360")
    if pulses_per_rev != 1 and not pulses_per_rev / 2 <= len(angles) <= 1.5 * pulses_per_rev:
        raise InputError(
            f"a list of {len(angles)} marks does not fit pulses_per_rev={pulses_per_rev:g}; "
            "list every mark of one turn, or leave pulses_per_rev out"
        )
    return angles
