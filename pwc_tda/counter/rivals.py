"""The reading that comes closest to the winner, and the option that selects it."""

from collections.abc import Iterator

import numpy as np

from .judge import CLOSE, IN_STEP, TALL, Pair, is_ragged
from .readings import Reading

MAINS = np.array([50, 60, 100, 120])
"""The rates in Hz of hum, and of the flicker of lamps."""


def rival(winner: Reading, others: list[Reading]) -> Reading | None:
    """Return the best other reading that is as honest as the winner, and gives another speed."""
    return max((other for other in others if _is_rival(winner, other)), key=lambda r: r.covered, default=None)


def _is_rival(winner: Reading, other: Reading) -> bool:
    pair = Pair.of(winner, other)
    fine, coarse = pair.fine, pair.coarse
    if pair.parts < 2:
        return other is fine and pair.in_time and coarse.convincing and pair.recur
    if pair.is_wheel or not other.convincing:
        return other is fine and other.convincing
    if not pair.in_time and (is_ragged(other, winner) or other.covered < CLOSE * winner.covered):
        return False
    if other is coarse:
        return (
            not coarse.changes.bridged and pair.slight
            if pair.divides
            else not (pair.in_time or fine.shape()[1])
        )
    if pair.in_time:
        return pair.recur and (pair.locked or fine.covered < IN_STEP * coarse.covered)
    (small, abrupt), (large, steps) = fine.shape(pair.extra), coarse.shape()
    hum = np.isclose(MAINS * fine.period, 1, rtol=0.02).any() or (steps and not abrupt)
    return not hum and (pair.locked or not steps) and small > TALL * large / 2


def options(winner: Reading, other: Reading) -> Iterator[dict[str, float]]:
    """Yield keywords of `find_pulses` that may select the `other` reading, the plainest first."""
    changes, verdict = other.changes, other.verdict
    if changes.height == winner.changes.height:
        if len(other) > len(winner):
            yield {"split": 0.0}
        kept = np.isin(np.arange(len(verdict.life)), verdict.kept)
        shortest = np.quantile(np.minimum(verdict.life[kept], other.period), 1 - IN_STEP)
        yield {"split": (shortest + np.quantile(np.append(verdict.life[~kept], 0), IN_STEP)) / 2}
        yield {"split": float(np.median(verdict.split))}
    elif changes.threshold is not None:
        yield {"threshold": changes.threshold}
    elif swings := changes.swings:
        some = other.rises[Pair(other, winner).extra] if len(other) > len(winner) else other.rises
        level = float(np.median(swings.turns[some] + swings.turns[some + 1]) / 2)
        for share in (0, 0.5, -0.5):
            yield {"threshold": level + share * swings.height}
        yield {"height": swings.height}
