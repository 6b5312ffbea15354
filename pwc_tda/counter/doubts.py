"""Reasons to doubt a count, as plain sentences."""

from collections.abc import Callable

import numpy as np

from ..checks import Array, Doubt
from ..thresholds import Levels
from .bursts import Bursts, is_coarse
from .changes import FLICKER, Changes
from .judge import CLOSE, SAME
from .levels import are_steady
from .readings import FEWEST, Reading
from .rivals import options, rival
from .scale import CHANCE, TRAIN, cycles_alike, run_lengths
from .split import SHARE
from .survey import Survey

SIZEABLE = 0.4
"""A rejected pulse that lives this share of the local scale might have been a true one."""

AWAY = 0.2
"""A signal that spends more than this share of the time at the other level is more noise than pulses."""

GUESS = 0.5
"""A count that nothing confirms may be off by this share."""

Recount = Callable[[dict[str, float]], tuple[int, float]]


def about_values(
    seen: Survey, levels: Levels, threshold: float | None, best: Reading, plain: bool
) -> list[Doubt]:
    """Check the samples themselves. `plain` says that the paper's rule is used."""
    said = []
    lowest, highest = np.nanmin(seen.lows), np.nanmax(seen.highs)
    if seen.missing:
        said.append(
            f"Samples are missing (empty, NaN or infinite): {seen.missing} in all. "
            "The level is held across them, so a pulse inside such a hole is not seen."
        )
    if lowest == highest:
        said.append(f"The signal is constant at {lowest:g}, so it has no pulses. Check the channel.")
    elif len(np.unique(seen.picks)) > FEWEST and (np.diff(seen.picks) > 0).all():
        said.append(
            "The values only ever rise. If they are the times of pulses, give --events times, or call "
            "pulses_from_times."
        )
    elif threshold is not None:
        if not lowest <= threshold < highest:
            said.append(
                f"The threshold {threshold:g} is outside the signal's range, {lowest:g} to {highest:g}."
            )
    elif best.changes.threshold is not None and not best.convincing:
        if not levels.distinct:
            text = "The values form no two distinct levels, and no rhythm: the signal may be only noise."
            return [*map(Doubt, said), Doubt(text, GUESS * len(best))]
        if np.isfinite(levels.inliers).any():
            said.append(
                "A few outlying samples were left out when the levels were found. "
                "If they are the pulses, give a threshold."
            )
        elif plain and not are_steady(seen, levels):
            said.append("The levels move, so one threshold may miss pulses. Use the adaptive method.")
    return list(map(Doubt, said))


def about_rivals(best: Reading, others: list[Reading], recount: Recount) -> list[Doubt]:
    """Report another honest reading, with an option that has been tried, and found to select it."""
    other, changes = rival(best, others), best.changes
    if other:
        tries = [{key: float(f"{x:.4g}") for key, x in option.items()} for option in options(best, other)]
        kind = "length" if other.changes.height == changes.height else "height"
        cause = f"The pulses have more than one {kind}, and both kinds recur in step"
    elif changes.bridged > 2 * FLICKER * changes.resolution:
        tries = [{"split": 0.0}]
    else:
        return _about_trains(best)
    if changes.bridged:
        cause = "The pulses come in bursts, as if chopped, and each burst is counted as one"
    for option in tries:
        count, rpm = recount(option)
        if other is None or abs(count - len(other)) <= 1 + SAME * count:
            ((name, value),) = option.items()
            text = (
                f"{cause}. Another reading has {count} pulses and {rpm:.6g} rpm; for that, give "
                f"{name}={value:g}."
            )
            return [Doubt(text, rpm=rpm)]
    count = len(other or best)
    return [Doubt(f"{cause}. Another reading has {count} pulses; check the plot.", abs(count - len(best)))]


def _about_trains(best: Reading) -> list[Doubt]:
    changes, verdict = best.changes, best.verdict
    regular = np.setdiff1d(np.flatnonzero(verdict.rhythmic), verdict.kept, assume_unique=True)
    run = np.searchsorted(verdict.kept, regular)
    sizes = np.bincount(run)
    # A train that fills every run is ripple on the pulses.
    if sizes.max(initial=0) <= TRAIN or np.count_nonzero(sizes > TRAIN) > CLOSE * len(verdict.kept):
        return []
    first, last = changes.times[regular[run == sizes.argmax()][[0, -1]]]
    text = (
        "A regular train of much faster pulses was rejected as ringing. If those are the true pulses, "
        f"analyse that part alone, with start={first:.9g} and stop={last:.9g}."
    )
    return [Doubt(text, sizes.max() / 2)]


def about_pulses(best: Reading, bursts: Bursts, tracked: bool, fixed: bool) -> list[Doubt]:
    """Check that the data can tell true changes from false ones.

    A `tracked` wheel confirms them, and a `fixed` split is the user's own.
    """
    said, changes, verdict, kept = [], best.changes, best.verdict, best.verdict.kept
    confirmed = tracked or best.convincing
    runs = run_lengths(changes.times[kept], changes.resolution)
    if not confirmed and len(runs) >= FEWEST and np.median(cycles_alike(runs, changes.resolution)) < CHANCE:
        text = (
            "The pulses are irregular, as noise would be, so rhythm cannot confirm the count and the "
            "speed is only an average. Check the plot."
        )
        said.append(Doubt(text, GUESS * len(best)))
    if is_coarse(changes, bursts):
        text = (
            "There are too few samples a pulse: some pulses or gaps last one sample, so others may have "
            "fallen between samples. Record at a higher rate."
        )
        said.append(Doubt(text, 0 if best.convincing else 1))
    if changes.swings and changes.swings.nearly > 1 and not (confirmed and len(best) > 2 * FEWEST):
        text = (
            f"There is no clear split in height: {changes.swings.nearly} rejected swings are nearly as "
            "tall as the pulses. Check the plot, and give a threshold or a height if it shows a better one."
        )
        said.append(Doubt(text, changes.swings.nearly))
    if fixed:
        return said
    # A rejected change right beside a kept one can move an edge a little, but cannot alter the count.
    life, scale = verdict.life, verdict.scale
    sizeable = np.flatnonzero(life > SIZEABLE * scale + changes.resolution)
    at, fences = changes.times[sizeable], np.concatenate([[-np.inf], changes.times[kept], [np.inf]])
    after = np.searchsorted(fences, at)
    close = np.count_nonzero(np.minimum(fences[after] - at, at - fences[after - 1]) > scale[sizeable])
    close += 0 if confirmed else np.count_nonzero(np.abs(life / scale / SHARE - 1) < 1 / 3)
    if close:
        text = (
            "There is no clear split between true pulses and glitches: some of each are of a similar "
            "length. Check the plot, and give a split if it shows a better one."
        )
        said.append(Doubt(text, 0 if confirmed else close / 2))
    elif not confirmed and _time_away(changes, kept) > AWAY:
        text = (
            "There is no clear split: the signal is away from its level for much of each pulse or gap, "
            "as noise would be. Check the plot."
        )
        said.append(Doubt(text, GUESS * len(best)))
    return said


def _time_away(changes: Changes, kept: Array) -> float:
    """Return the share of the time for which the signal disagrees with the kept levels."""
    runs = np.diff(np.append(changes.times, changes.end))
    flipped = np.ones(len(runs), bool)
    flipped[kept] = False
    away = np.logical_xor.accumulate(flipped)
    return float(runs[away != away[kept[:1]].any()].sum() / max(changes.end - changes.start, 1e-300))


def about_paper(edges: Array, adaptive: Array) -> list[Doubt]:
    """Compare the paper's edges with the adaptive rule's, which may have one more at the start."""
    if abs(len(adaptive) - len(edges) - 0.5) < 1:
        return []
    text = (
        f"The paper's rule and the adaptive rule disagree, with {len(edges)} and {len(adaptive)} edges. "
        "One split may not suit the whole record; use the adaptive method."
    )
    return [Doubt(text, abs(len(adaptive) - len(edges)))]
