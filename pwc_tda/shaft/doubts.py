"""Reasons to doubt the revolutions, as plain sentences."""

import numpy as np

from ..checks import Array, Doubt
from ..counter.rhythm import IN_STEP_MISFIT
from .wheel import Wheel

UNLIKE_RATIOS = {"height": 1.2, "width": 2.0}
"""A mark is unlike the others if its height or its width differs by this factor."""


def about_wheel(edges: Array, wheel: Wheel, *, repaired: bool) -> list[Doubt]:
    """Report lost and extra pulses, and broken rhythm. `repaired` says that rpm allows for them."""
    doubts = list(wheel.notes)
    if len(edges) < 2:
        text = f"Too few pulses for a speed: it takes two edges, and there are {len(edges)}."
        doubts.append(Doubt(text, kind="too few pulses"))
    if wheel.lost.any():
        doubts.append(_about_lost_pulses(edges, wheel, repaired=repaired))
    if wheel.extra.any():
        doubts.append(_about_extra_pulses(edges, wheel, repaired=repaired))
    if wheel.odd.any():
        times = _starts(edges, wheel.odd)
        text = (
            f"Some gaps break the rhythm: {len(times)} in all, first after {times[0]:.6g} s. "
            "A pulse may be extra or lost there, or the speed jumped."
        )
        doubts.append(Doubt(text, pulses=len(times), kind="broken rhythm", times=times))
    return doubts


def _about_lost_pulses(edges: Array, wheel: Wheel, *, repaired: bool) -> Doubt:
    lost, times = wheel.lost.sum(), _starts(edges, wheel.lost > 0)
    why = "a whole number of periods" if wheel.regular else "long in an irregular train, so this is a guess"
    effect = "The speed counts them" if repaired else "The paper's rule ignores them, so it reads low"
    text = (
        f"Pulses are missing: {lost:.0f} in all, from gaps that are {why}, "
        f"first after {times[0]:.6g} s. {effect}."
    )
    # In a regular train the count is in doubt only so far as the speed may have changed in a long gap.
    doubtful = np.floor(IN_STEP_MISFIT * wheel.lost).sum() if repaired and wheel.regular else lost
    return Doubt(text, pulses=doubtful, kind="missing pulses", times=times)


def _about_extra_pulses(edges: Array, wheel: Wheel, *, repaired: bool) -> Doubt:
    extras, times = round(wheel.extra.sum()), _starts(edges, wheel.extra > 0)
    if repaired:
        effect = "The count includes them, and the speed leaves them out"
    else:
        effect = "The paper's rule counts them, so it reads high"
    text = (
        f"Extra pulses fall between the beats of a regular rhythm: {extras} in all, "
        f"first after {times[0]:.6g} s. {effect}."
    )
    return Doubt(text, pulses=0 if repaired else extras, kind="extra pulses", times=times)


def _starts(edges: Array, marked: Array) -> tuple[float, ...]:
    """Return the time at which each of the `marked` gaps starts."""
    return tuple(edges[:-1][marked].tolist())


def about_marks(wheel: Wheel, shapes: dict[str, Array]) -> list[Doubt]:
    """Report a mark that is unlike the others, on a wheel with more marks than the user gave.

    `shapes` has the height and the width of each pulse.
    """
    count = len(wheel.marks)
    shares_of_a_turn = np.append((wheel.marks - wheel.marks[0]) / 360, 1)
    mark_of_pulse = np.round(np.interp(wheel.turns % 1, shares_of_a_turn, np.arange(count + 1))) % count
    for name, values in shapes.items():
        by_mark = np.log([np.median(values[mark_of_pulse == mark]) for mark in np.unique(mark_of_pulse)])
        if np.abs(by_mark - np.median(by_mark)).max() > np.log(UNLIKE_RATIOS[name]):
            text = (
                f"{count} marks were found where {wheel.pitches:g} were given, and one is unlike the "
                f"others in {name}. It may be a flaw. The speed takes {count} pulses as a revolution. "
                "Check the plot, and give a threshold, height or split that leaves a flaw out."
            )
            return [Doubt(text, kind="unlike mark")]
    return []


def about_stops(edges: Array, stops: Array, running: float) -> list[Doubt]:
    """Report the stops: those between edges, which lower the mean speed, and those at the record's ends."""
    if not stops.size:
        return []
    doubts = []
    inner = stops[(stops[:, 0] >= edges[0]) & (stops[:, 1] <= edges[-1])]
    if stops[0, 0] < edges[0]:
        text = f"The shaft is stopped at first: the pulses begin at {edges[0]:.6g} s, and so does the mean."
        doubts.append(Doubt(text, kind="stop", times=(float(edges[0]),)))
    if inner.size:
        text = (
            f"The pulses stop from {inner[0, 0]:.6g} s to {inner[0, 1]:.6g} s (stops in all: {len(inner)}). "
            f"The mean speed includes that time; while running it is {running:.6g} rpm."
        )
        doubts.append(Doubt(text, kind="stop", times=tuple(inner[:, 0].tolist())))
    if stops[-1, 1] > edges[-1]:
        text = (
            f"The pulses stop at {edges[-1]:.6g} s, and the record goes on to {stops[-1, 1]:.6g} s. "
            "The speed is that before the stop."
        )
        doubts.append(Doubt(text, kind="stop", times=(float(edges[-1]),)))
    return doubts
