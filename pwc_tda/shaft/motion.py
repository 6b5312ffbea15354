"""The angle of the shaft at any moment, as a spline through its edges."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ..checks import Array

PENALISED_DERIVATIVE = 3
"""The derivative that is penalised, so that a steady acceleration is never smoothed away."""

PENALTIES = 10.0 ** np.arange(-2, 9, 0.5)
"""The penalties that are tried, from none to speak of up to a span of some tens of edges."""

STIFFEST_PENALTY = 1e13
"""A greater penalty on any one edge, as where two lie at almost one angle, is lost in rounding."""

MOST_STUDIED_EDGES = 8192
"""The penalty is chosen on this many edges at most."""

FEWEST_EDGES_TO_SMOOTH = 12
"""Fewer edges than this do not show their own noise."""

STEEPEST_SLOPE_RATIO = 3
"""Slopes up to this multiple of the gentler chord keep a cubic monotone (Fritsch and Carlson)."""


def angle_spline(edges: Array, turns: Array, stops: Array, resolution: float, error: float) -> Any:
    """Return revolutions against time as a `scipy.interpolate.PPoly` that never falls, and is NaN outside.

    `stops` has a row of two times for each. The timing error is at least that of rounding to the
    `resolution`, where the edges lie on its grid, and at most `error`.

    The spline is made of *knots*. Each is a column of three values: a time, the turns and the speed there.
    """
    from scipy.interpolate import CubicHermiteSpline

    edges, turns = _advancing(edges, turns)
    least_deviation = _rounding_deviation(edges, resolution)
    spells = []
    for start, stop in _spells(edges, stops):
        if stop - start == 1:
            spells.append(_lone_knot(edges, turns, start))
        else:
            times = _smoothed(turns[start:stop], edges[start:stop], least=least_deviation, most=error / 2)
            spells.append(_knots(times, turns[start:stop]))

    knots = _joined_by_rests(spells)
    half_a_pitch = float(np.median(np.diff(turns))) / 2
    if stops.size and stops[0, 0] < edges[0]:
        rest = _rest(spells[0][:, 0], -half_a_pitch, (stops[0, 0] - edges[0]) / 2)
        knots = [_standing(stops[0, 0], turns=rest[1, 0]), rest, *knots]
    if stops.size and stops[-1, 1] > edges[-1]:
        rest = _rest(spells[-1][:, -1], half_a_pitch, (stops[-1, 1] - edges[-1]) / 2)
        knots = [*knots, rest, _standing(stops[-1, 1], turns=rest[1, 0])]
    return CubicHermiteSpline(*np.hstack(knots), extrapolate=False)


@dataclass(frozen=True, eq=False)
class Spell:
    """A spell of running, from the edge at `start` to the edge at `end`.

    Its `angle` is a spline of revolutions against seconds, both counted from the first of those edges.
    """

    start: float
    end: float
    angle: Any


def running_spells(edges: Array, turns: Array, stops: Array, resolution: float, error: float) -> list[Spell]:
    """Return each spell that has two edges or more. The arguments are those of :func:`angle_spline`.

    That spline passes through a spell's first and last edges, so their jitter tilts all of it. These need
    not, which matters once the rest of the jitter has been smoothed away.
    """
    from scipy.interpolate import CubicHermiteSpline

    edges, turns = _advancing(edges, turns)
    least_deviation = _rounding_deviation(edges, resolution)
    spells = []
    for start, stop in _spells(edges, stops):
        if stop - start > 1:
            seconds, turned = edges[start:stop] - edges[start], turns[start:stop] - turns[start]
            times = _smoothed(turned, seconds, least=least_deviation, most=error / 2, keep_ends=False)
            spells.append(Spell(edges[start], edges[stop - 1], CubicHermiteSpline(*_knots(times, turned))))
    return spells


def _advancing(edges: Array, turns: Array) -> tuple[Array, Array]:
    """Leave out any edge that is no later, or no farther round, than the one before."""
    advances = (np.diff(edges, prepend=-np.inf) > 0) & (np.diff(turns, prepend=-np.inf) > 0)
    return edges[advances], turns[advances]


def _rounding_deviation(edges: Array, resolution: float) -> float:
    """Return the standard deviation of rounding to the `resolution`, as far as the edges lie on its grid."""
    how_far_on_the_grid = abs(np.exp(2j * np.pi * edges / resolution).mean()) if resolution else 0.0
    return how_far_on_the_grid * resolution / np.sqrt(12)


def _spells(edges: Array, stops: Array) -> Iterator[tuple[int, int]]:
    """Return the start and the stop of the slice of `edges` that each spell of running has."""
    return pairwise(np.unique(np.r_[0, np.searchsorted(edges, stops[:, 0], "right"), len(edges)]))


def _knots(times: Array, turns: Array) -> Array:
    """Return the knots of a spell of running, with speeds at which the shaft moves and never turns back."""
    from scipy.interpolate import CubicSpline

    chords = np.pad(np.diff(turns) / np.diff(times), 1, "edge")
    gentler = np.minimum(chords[:-1], chords[1:])
    speed = CubicSpline(times, turns)(times, nu=1)
    return np.array(
        [times, turns, speed.clip(gentler / STEEPEST_SLOPE_RATIO, STEEPEST_SLOPE_RATIO * gentler)]
    )


def _lone_knot(edges: Array, turns: Array, k: int) -> Array:
    """Return the knot of an edge between two stops. It passes at the pace of the shorter one."""
    near = slice(max(k - 1, 0), k + 2)
    speed = np.max(np.diff(turns[near]) / np.diff(edges[near]))
    return np.array([[edges[k]], [turns[k]], [speed]])


def _joined_by_rests(spells: list[Array]) -> list[Array]:
    """Between each two spells, let the shaft stand half-way for at least the middle third of the time."""
    knots = [spells[0]]
    for before, after in pairwise(spells):
        seconds, turns, _ = after[:, 0] - before[:, -1]
        knots += [
            _rest(before[:, -1], turns / 2, seconds / 3),
            _rest(after[:, 0], -turns / 2, -seconds / 3),
            after,
        ]
    return knots


def _rest(knot: Array, angle: float, longest: float) -> Array:
    """Return the knot at which a shaft that slows steadily from `knot` has turned by `angle` and stands."""
    time, turns, speed = knot
    took = min(abs(longest), 2 * abs(angle) / speed if speed else np.inf)
    return _standing(time + np.sign(angle) * took, turns + angle)


def _standing(time: float, turns: float) -> Array:
    return np.array([[time], [turns], [0.0]])


def _smoothed(turns: Array, times: Array, least: float, most: float, *, keep_ends: bool = True) -> Array:
    """Smooth the edges' times against their angles, as far as a timing error in that range calls for.

    This is Whittaker's discrete smoothing spline.
    """
    if len(times) < FEWEST_EDGES_TO_SMOOTH:
        return times
    differences = _differences(turns)
    solvable = PENALTIES[PENALTIES * np.abs(differences.data).max() ** 2 < STIFFEST_PENALTY]
    if len(times) > MOST_STUDIED_EDGES:
        first = (len(times) - MOST_STUDIED_EDGES) // 2
        middle = slice(first, first + MOST_STUDIED_EDGES)
        penalty = _best_penalty(_differences(turns[middle]), times[middle], solvable, (least, most))
    else:
        penalty = _best_penalty(differences, times, solvable, (least, most))
    if not penalty:
        return times
    smooth = _whittaker(differences, times, penalty)
    if keep_ends:  # The result then spans the edges. The ends' shift fades out across the record.
        smooth += np.interp(turns, turns[[0, -1]], (times - smooth)[[0, -1]])
        smooth[[0, -1]] = times[[0, -1]]  # Exactly, or the curve could be NaN at its own first edge.
    return smooth if (np.diff(smooth) > 0).all() else times


def _best_penalty(differences: Any, times: Array, penalties: Array, deviations: tuple[float, float]) -> float:
    """Return the penalty with the least expected error in the gaps, by Stein's unbiased estimate, or 0.

    The standard deviation of the timing noise is measured, and then kept within the two `deviations`.
    """
    rough = differences @ times
    gain = (2 * np.sin(np.pi * np.fft.rfftfreq(len(rough)))) ** 2  # Of one difference, on the power.
    window = np.hanning(len(rough) + 2)[1:-1]
    power = np.abs(np.fft.rfft(rough * window)) ** 2 / np.sum(window**2)
    # White noise fills the upper half of the spectrum, where ripple makes only a few lines.
    upper_half = gain >= 2
    white = np.median(power[upper_half] / gain[upper_half] ** PENALISED_DERIVATIVE) / np.log(2)
    variance = np.clip(white, deviations[0] ** 2, max(deviations) ** 2)

    def risk(penalty: float) -> float:
        misfit = np.diff(_whittaker(differences, times, penalty) - times)
        noise_let_through = np.mean(gain / (1 + penalty * gain**PENALISED_DERIVATIVE))
        return float(np.mean(misfit**2) + 2 * variance * noise_let_through)

    best = min(penalties, key=risk, default=0)
    risk_unsmoothed = 2 * variance * gain.mean()
    return best if best and risk(best) < risk_unsmoothed else 0


def _differences(turns: Array) -> Any:
    """Return the sparse matrix of divided differences, which are plain ones on an even wheel."""
    from scipy.sparse import diags_array, eye_array

    place = turns / np.median(np.diff(turns))
    matrix = eye_array(len(place), format="csr")
    for k in range(1, PENALISED_DERIVATIVE + 1):
        matrix = diags_array(k / (place[k:] - place[:-k])) @ (matrix[1:] - matrix[:-1])
    return matrix.tocsr()


def _whittaker(matrix: Any, times: Array, penalty: float) -> Array:
    """Smooth the `times`, under this `penalty` on the differences that `matrix` takes."""
    from scipy.linalg import solveh_banded

    normal = penalty * (matrix.T @ matrix)
    bands = np.array([np.pad(normal.diagonal(k), (0, k)) for k in range(PENALISED_DERIVATIVE + 1)])
    bands[0] += 1
    # Solving for the correction keeps its digits, however large the times are.
    return times - solveh_banded(bands, penalty * (matrix.T @ (matrix @ (times - times[0]))), lower=True)
