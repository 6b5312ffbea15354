"""Reasons to doubt the revolutions, as plain sentences."""

import numpy as np

from ..checks import Array, Doubt
from ..counter.rhythm import TIGHT
from .wheel import Wheel


def about_wheel(edges: Array, wheel: Wheel, repaired: bool) -> list[Doubt]:
    """Report lost and extra pulses, and broken rhythm. `repaired` says that rpm allows for them."""
    said = [Doubt(note.text, rpm=note.rpm) for note in wheel.notes]
    if len(edges) < 2:
        said.append(Doubt(f"Too few pulses for a speed: it takes two edges, and there are {len(edges)}."))
    if wheel.lost.any():
        guessed = np.floor(TIGHT * wheel.lost).sum()  # The speed may have changed in a long gap.
        effect = "The speed counts them" if repaired else "The paper's rule ignores them, so it reads low"
        text = (
            f"Pulses are missing: {wheel.lost.sum():.0f} in all, from gaps that are a whole number "
            f"of periods, first after {edges[np.argmax(wheel.lost > 0)]:.6g} s. {effect}."
        )
        said.append(Doubt(text, guessed if repaired else wheel.lost.sum()))
    if wheel.extra.any():
        effect = "The speed leaves them out" if repaired else "The paper's rule counts them, so it reads high"
        text = (
            "Extra pulses fall between the beats of a regular rhythm, first after "
            f"{edges[np.argmax(wheel.extra)]:.6g} s. {effect}."
        )
        said.append(Doubt(text, 0 if repaired else wheel.extra.sum()))
    if wheel.odd.any():
        text = (
            f"Some gaps break the rhythm: {wheel.odd.sum()} in all, first after "
            f"{edges[np.argmax(wheel.odd)]:.6g} s. A pulse may be extra or lost there, or the speed jumped."
        )
        said.append(Doubt(text, wheel.odd.sum()))
    return said


def about_stops(edges: Array, stops: Array, running: float) -> list[Doubt]:
    """Report the stops: those between edges, which lower the mean speed, and those at the record's ends."""
    said = []
    inner = stops[(stops[:, 0] >= edges[:1]) & (stops[:, 1] <= edges[-1:])] if stops.size else stops
    if stops.size and stops[0, 0] < edges[0]:
        said.append(
            f"The shaft is stopped at first: the pulses begin at {edges[0]:.6g} s, and so does the mean."
        )
    if inner.size:
        said.append(
            f"The pulses stop from {inner[0, 0]:.6g} s to {inner[0, 1]:.6g} s (stops in all: {len(inner)}). "
            f"The mean speed includes that time; while running it is {running:.6g} rpm."
        )
    if stops.size and stops[-1, 1] > edges[-1]:
        said.append(
            f"The pulses stop at {edges[-1]:.6g} s, and the record goes on to {stops[-1, 1]:.6g} s. "
            "The speed is that before the stop."
        )
    return list(map(Doubt, said))
