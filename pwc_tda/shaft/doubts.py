"""Reasons to doubt the revolutions, as plain sentences."""

import numpy as np

from ..checks import Array, Doubt
from ..counter.rhythm import IN_STEP_MISFIT
from .wheel import Wheel

UNLIKE = {"height": 1.2, "width": 2.0}
"""A mark is unlike the others if its height or its width differs by this factor."""


def about_wheel(edges: Array, wheel: Wheel, *, repaired: bool) -> list[Doubt]:
    """Report lost and extra pulses, and broken rhythm. `repaired` says that rpm allows for them."""
    said = list(wheel.notes)
    if len(edges) < 2:
        text = f"Too few pulses for a speed: it takes two edges, and there are {len(edges)}."
        said.append(Doubt(text, kind="too few pulses"))
    if wheel.lost.any():
        # The speed may have changed in a long gap, and in any gap of a train with no rhythm.
        guessed = np.floor(IN_STEP_MISFIT * wheel.lost).sum() if wheel.regular else wheel.lost.sum()
        why = (
            "a whole number of periods" if wheel.regular else "long in an irregular train, so this is a guess"
        )
        effect = "The speed counts them" if repaired else "The paper's rule ignores them, so it reads low"
        text = (
            f"Pulses are missing: {wheel.lost.sum():.0f} in all, from gaps that are {why}, "
            f"first after {edges[np.argmax(wheel.lost > 0)]:.6g} s. {effect}."
        )
        doubtful = guessed if repaired else wheel.lost.sum()
        said.append(Doubt(text, doubtful, kind="missing pulses", times=_starts(edges, wheel.lost > 0)))
    if wheel.extra.any():
        effect = (
            "The count includes them, and the speed leaves them out"
            if repaired
            else "The paper's rule counts them, so it reads high"
        )
        extras, times = round(wheel.extra.sum()), _starts(edges, wheel.extra > 0)
        text = (
            f"Extra pulses fall between the beats of a regular rhythm: {extras} in all, "
            f"first after {times[0]:.6g} s. {effect}."
        )
        said.append(Doubt(text, 0 if repaired else extras, kind="extra pulses", times=times))
    if wheel.odd.any():
        text = (
            f"Some gaps break the rhythm: {wheel.odd.sum()} in all, first after "
            f"{edges[np.argmax(wheel.odd)]:.6g} s. A pulse may be extra or lost there, or the speed jumped."
        )
        said.append(Doubt(text, wheel.odd.sum(), kind="broken rhythm", times=_starts(edges, wheel.odd)))
    return said


def _starts(edges: Array, marked: Array) -> tuple[float, ...]:
    """Return the time at which each of the `marked` gaps starts."""
    return tuple(edges[:-1][marked].tolist())


def about_marks(wheel: Wheel, looks: dict[str, Array]) -> list[Doubt]:
    """Report a mark that is unlike the others, on a wheel with more marks than the user gave.

    `looks` has the height and the width of each pulse.
    """
    count, angles = len(wheel.marks), (wheel.marks - wheel.marks[0]) / 360
    mark = np.round(np.interp(wheel.turns % 1, np.append(angles, 1), np.arange(count + 1))) % count
    for name, values in looks.items():
        usual = np.log([np.median(values[mark == k]) for k in np.unique(mark)])
        if np.abs(usual - np.median(usual)).max() > np.log(UNLIKE[name]):
            text = (
                f"{count} marks were found where {wheel.pitches:g} were given, and one is unlike the "
                f"others in {name}. It may be a flaw. The speed takes {count} pulses as a revolution. "
                "Check the plot, and give a threshold, height or split that leaves a flaw out."
            )
            return [Doubt(text, kind="unlike mark")]
    return []


def about_stops(edges: Array, stops: Array, running: float) -> list[Doubt]:
    """Report the stops: those between edges, which lower the mean speed, and those at the record's ends."""
    said = []
    inner = stops[(stops[:, 0] >= edges[:1]) & (stops[:, 1] <= edges[-1:])] if stops.size else stops
    if stops.size and stops[0, 0] < edges[0]:
        text = f"The shaft is stopped at first: the pulses begin at {edges[0]:.6g} s, and so does the mean."
        said.append(Doubt(text, kind="stop", times=(float(edges[0]),)))
    if inner.size:
        text = (
            f"The pulses stop from {inner[0, 0]:.6g} s to {inner[0, 1]:.6g} s (stops in all: {len(inner)}). "
            f"The mean speed includes that time; while running it is {running:.6g} rpm."
        )
        said.append(Doubt(text, kind="stop", times=tuple(inner[:, 0].tolist())))
    if stops.size and stops[-1, 1] > edges[-1]:
        text = (
            f"The pulses stop at {edges[-1]:.6g} s, and the record goes on to {stops[-1, 1]:.6g} s. "
            "The speed is that before the stop."
        )
        said.append(Doubt(text, kind="stop", times=(float(edges[-1]),)))
    return said
