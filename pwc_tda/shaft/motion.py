"""The angle of the shaft at any moment, as a spline through its edges."""

from itertools import pairwise
from typing import Any

import numpy as np

from ..checks import Array

ORDER = 3
"""The derivative that is penalised, so that a steady acceleration is never smoothed away."""

WEIGHTS = 10.0 ** np.arange(-2, 9, 0.5)
"""The penalties that are tried, from none to speak of up to a span of some tens of edges."""

STIFFEST = 1e13
"""A greater penalty on any one edge, as where two lie at almost one angle, is lost in rounding."""

STUDIED = 8192
"""The penalty is chosen on this many edges at most."""


def angle_spline(edges: Array, turns: Array, stops: Array, resolution: float, error: float) -> Any:
    """Return revolutions against time as a `scipy.interpolate.PPoly` that never falls, and is NaN outside.

    `stops` has a row of two times for each. The timing error is at least that of rounding to the
    `resolution`, where the edges lie on its grid, and at most `error`.
    """
    from scipy.interpolate import CubicHermiteSpline, CubicSpline

    distinct = np.append(True, (np.diff(edges) > 0) & (np.diff(turns) > 0))
    edges, turns = edges[distinct], turns[distinct]
    on_grid = abs(np.exp(2j * np.pi * edges / resolution).mean()) if resolution else 0.0
    cuts = np.unique(np.r_[0, np.searchsorted(edges, stops[:, 0], "right"), len(edges)])
    pieces = []
    for a, b in pairwise(cuts):
        times = _smoothed(turns[a:b], edges[a:b], on_grid * resolution / np.sqrt(12), error / 2)
        if b - a == 1:  # A lone edge between stops passes at the pace of the shorter one.
            near = slice(max(a - 1, 0), b + 1)
            speed = np.max(np.diff(turns[near]) / np.diff(edges[near]), keepdims=True)
        else:
            # Slopes up to three times the gentler chord keep a cubic monotone (Fritsch and Carlson).
            # With at least a third of it, the shaft moves at every edge, and soon stands in a stop.
            chords = np.pad(np.diff(turns[a:b]) / np.diff(times), 1, "edge")
            gentler = np.minimum(chords[:-1], chords[1:])
            speed = CubicSpline(times, turns[a:b])(times, 1).clip(gentler / 3, 3 * gentler)
        pieces.append(np.array([times, turns[a:b], speed]))

    knots = [pieces[0]]
    for before, after in pairwise(pieces):
        third, half = (after[0, 0] - before[0, -1]) / 3, (after[1, 0] - before[1, -1]) / 2
        knots += [_rest(before[:, -1], half, third), _rest(after[:, 0], -half, -third), after]
    half = float(np.median(np.diff(turns))) / 2
    if stops.size and stops[0, 0] < edges[0]:
        rest = _rest(pieces[0][:, 0], -half, (stops[0, 0] - edges[0]) / 2)
        knots = [np.array([stops[:1, 0], rest[1], [0]]), rest, *knots]
    if stops.size and stops[-1, 1] > edges[-1]:
        rest = _rest(pieces[-1][:, -1], half, (stops[-1, 1] - edges[-1]) / 2)
        knots += [rest, np.array([stops[-1:, 1], rest[1], [0]])]
    return CubicHermiteSpline(*np.hstack(knots), extrapolate=False)


def _rest(knot: Array, angle: float, longest: float) -> Array:
    """Return the knot at which a shaft that slows steadily from `knot` has turned by `angle` and stands."""
    time, turns, speed = knot
    took = min(abs(longest), 2 * abs(angle) / speed if speed else np.inf)
    return np.array([[time + np.sign(angle) * took], [turns + angle], [0.0]])


def _smoothed(turns: Array, times: Array, least: float, most: float) -> Array:
    """Smooth the edges' times against their angles, as far as a timing error in that range calls for.

    This is Whittaker's discrete smoothing spline. Its penalty has the least expected error in the gaps,
    by Stein's unbiased estimate.
    """
    size = len(times)
    if size < 4 * ORDER:
        return times
    part = slice(max(0, (size - STUDIED) // 2), max(0, (size - STUDIED) // 2) + STUDIED)
    whole = _differences(turns)
    studied = _differences(turns[part]) if size > STUDIED else whole
    rough = studied @ times[part]
    # White noise fills the upper half of the spectrum, where ripple makes only a few lines.
    window = np.hanning(len(rough) + 2)[1:-1]
    gain = (2 * np.sin(np.pi * np.fft.rfftfreq(len(rough)))) ** 2
    power = np.abs(np.fft.rfft(rough * window)) ** 2 / np.sum(window**2)
    white = np.median(power[gain >= 2] / gain[gain >= 2] ** ORDER) / np.log(2)
    variance = np.clip(white, least**2, max(least, most) ** 2)

    def risk(weight: float) -> float:
        misfit = np.diff(_whittaker(studied, times[part], weight) - times[part])
        return float(np.mean(misfit**2) + 2 * variance * np.mean(gain / (1 + weight * gain**ORDER)))

    solvable = WEIGHTS[WEIGHTS * np.abs(whole.data).max() ** 2 < STIFFEST]
    weight = min(solvable, key=risk, default=0)
    if not weight or risk(weight) >= 2 * variance * gain.mean():
        return times
    smooth = _whittaker(whole, times, weight)
    # The result must span the edges, so the ends stay, and their shift fades out across the record.
    smooth += np.interp(turns, turns[[0, -1]], (times - smooth)[[0, -1]])
    return smooth if (np.diff(smooth) > 0).all() else times


def _differences(turns: Array) -> Any:
    """Return the sparse matrix of divided differences, which are plain ones on an even wheel."""
    from scipy.sparse import diags_array, eye_array

    place = turns / np.median(np.diff(turns))
    matrix = eye_array(len(place), format="csr")
    for k in range(1, ORDER + 1):
        matrix = diags_array(k / (place[k:] - place[:-k])) @ (matrix[1:] - matrix[:-1])
    return matrix.tocsr()


def _whittaker(matrix: Any, times: Array, weight: float) -> Array:
    """Smooth the `times`, under a penalty of this `weight` on the differences that `matrix` takes."""
    from scipy.linalg import solveh_banded

    normal = weight * (matrix.T @ matrix)
    bands = np.array([np.pad(normal.diagonal(k), (0, k)) for k in range(ORDER + 1)])
    bands[0] += 1
    # Solving for the correction keeps its digits, however large the times are.
    return times - solveh_banded(bands, weight * (matrix.T @ (matrix @ (times - times[0]))), lower=True)
