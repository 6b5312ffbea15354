"""The diagnostic plot: what was kept, why, and the speed that follows."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle
from numpy.typing import ArrayLike

from ..checks import Array, InputError
from ..counter.changes import Changes
from ..counter.split import Verdict
from ..counter.survey import survey
from ..inputs import as_recording
from ..pulses.result import Pulses
from ..recording import Recording
from .spots import close_up, missing_times, warned_times

COLORS = {
    "adaptive": "#0072B2",
    "paper": "#009E73",
    "fourier": "#D55E00",
    "rejected": "#E69F00",
    "other": "#CC79A7",
    "signal": "#555555",
}
"""Okabe and Ito's colour-blind-safe palette. Each method keeps its colour throughout the book."""

WARNING_COLOR = "#882255"
"""The colour of missing pulses and of warnings: Tol's wine, which no method has."""

MAX_CLOSE_UP_SAMPLES = 10**7
"""A close-up is loaded whole, so this limits its memory."""

SIZE = (9.0, 6.5)
_MOST = 3000  # More marks than this cannot be told apart.
_ABOVE: dict[str, Any] = {
    "loc": "lower left",
    "bbox_to_anchor": (0, 1),
    "ncols": 4,
    "frameon": False,
    "columnspacing": 1.0,
    "handlelength": 1.4,
    "handletextpad": 0.4,
}


def plot_diagnostic(
    recording: Recording | ArrayLike, pulses: Pulses, title: str = "", figure: Figure | None = None
) -> Figure:
    """Draw the signal with its edges, a close-up, the diagram with its split, the speed and the wheel.

    Missing pulses and the times that warnings name are marked, and the close-up shows the first of them.

    Parameters
    ----------
    recording
        The signal: a :class:`~pwc_tda.Recording`, or a pandas Series that is timed by its index.
        Wrap an array as ``Recording(samples, fs)``. It is not used for pulses from a list of times.
    pulses
        What :func:`~pwc_tda.find_pulses` returned for it.
    title
        Shown as it is, never as mathematics.
    figure
        An empty figure to draw in. By default pyplot makes one.
    """
    if not isinstance(pulses, Pulses):
        raise InputError(
            f"pulses must be what find_pulses returned, not a {type(pulses).__name__}; "
            "write plot_diagnostic(pwc_tda.Recording(samples, fs), pulses)"
        )
    signal = _signal_of(recording, pulses) if pulses._changes else None
    if figure is None:
        import matplotlib.pyplot as plt

        figure = plt.figure(figsize=SIZE, layout="constrained")
    panels = ["sz", "dd", "vw" if len(pulses.marks) > 1 and pulses.count > 1 else "vv"]
    axes = figure.subplot_mosaic("\n".join(panels if pulses._changes else panels[2:]), width_ratios=[3, 1])
    plot_speed(axes["v"], pulses)
    if "w" in axes:
        plot_wheel(axes["w"], pulses)
    if signal is not None:  # A list of times has no signal, and no diagram.
        plot_signal(axes["s"], signal, pulses).legend(**_ABOVE)
        _plot_close_up(axes["z"], signal, pulses)
        plot_diagram(axes["d"], pulses).set_xlim(axes["s"].get_xlim())
        axes["v"].set_xlim(axes["s"].get_xlim())
    result = f"{pulses.count} pulses, " + (f"{pulses.rpm:.6g} rpm" if np.isfinite(pulses.rpm) else "no speed")
    result += f", confidence {pulses.confidence:.2f}" if np.isfinite(pulses.confidence) else ""
    result += f", warnings: {len(pulses.warnings)}" if pulses.warnings else ""
    figure.suptitle(f"{title}: {result}" if title else result, parse_math=False)
    return figure


def plot_signal(ax: Axes, recording: Recording, pulses: Pulses, span: tuple[int, int] | None = None) -> Axes:
    """Draw the samples in `span` (by default all), and mark the edges, missing pulses and warnings."""
    start, stop = span or (0, len(recording))
    if stop - start <= 2 * _MOST:
        times = recording.time_at(np.arange(start, stop))
        ax.step(times, recording.block(start, stop), where="post", color=COLORS["signal"], lw=0.8)
    else:
        part = Recording(recording.block(start, stop), 1) if span else recording
        seen = survey(part, stride=-(-(stop - start) // _MOST), picks=1)
        times = recording.time_at(start + seen.stride * np.arange(len(seen.lows)))
        # Reaching to the previous stretch keeps the line joined where a step falls between two.
        lows, highs = np.fmin(seen.lows, np.roll(seen.highs, 1)), np.fmax(seen.highs, np.roll(seen.lows, 1))
        lows[0], highs[0] = seen.lows[0], seen.highs[0]
        ax.fill_between(times, lows, highs, step="post", color=COLORS["signal"], lw=0.6)
    changes, _, onsets = _evidence(pulses)
    if changes.threshold is not None:
        ax.axhline(changes.threshold, color="black", lw=0.7, ls=":", label="threshold")
    rises = np.arange(int(changes.starts_high), len(changes.times), 2)
    rejected = changes.times[np.setdiff1d(rises, onsets, assume_unique=True)]
    first, last = recording.time_at(np.array([start, stop - 1]))
    shown = (first, last)
    _mark(
        ax, rejected, shown, 0.04, marker="x", color=COLORS["rejected"], label=f"rejected ({len(rejected)})"
    )
    kept = f"kept edges ({pulses.count})"
    _mark(ax, pulses.edges, shown, 0.95, marker="v", color=COLORS[pulses.method], label=kept)
    for other in pulses.contenders[:1]:
        label = f"or {other.count} ({other.confidence:.2f})"
        _mark(ax, other.edges, shown, 0.89, marker="|", color=COLORS["other"], label=label)
    _mark_spots(ax, pulses, shown)
    ax.margins(x=0.01, y=0.18)
    ax.set_xlabel("time (s)")
    ax.set_ylabel(recording.channel[:30] or "signal", parse_math=False)
    return ax


def plot_diagram(ax: Axes, pulses: Pulses) -> Axes:
    """Draw the diagram along the record: each death at the time of its change, with the split."""
    changes, verdict, onsets = _evidence(pulses)
    if pulses.method == "paper":
        rises = np.arange(2 - int(changes.starts_high), len(changes.times), 2)
        times = changes.times[rises]
        deaths = times - changes.times[rises - 1] + changes.resolution
        kept, split = np.isin(rises, onsets), np.full(len(times), pulses.mu)
    else:
        times, deaths, split = changes.times, verdict.life, verdict.split
        kept = np.zeros(len(times), bool)
        kept[verdict.kept] = True
    drawable = np.isfinite(deaths) & (deaths > 0)
    for mask, marker, color, label in (
        (~kept & drawable, "x", COLORS["rejected"], "rejected"),
        (kept & drawable, "o", COLORS[pulses.method], "kept"),
    ):
        shown = _distinct(times[mask], deaths[mask])
        ax.plot(times[mask][shown], deaths[mask][shown], marker, ms=3, color=color, label=label)
    # A split that is out of reach runs off the top of the panel.
    top = 2 * deaths[drawable].max(initial=0)
    shown = _extremes(split)
    label = "split" + f", after bridging runs of up to {changes.bridged:.3g} s" * (changes.bridged > 0)
    ax.plot(times[shown], np.minimum(split, top)[shown], color="black", lw=0.8, ls="--", label=label)
    ax.set(xlabel="time (s)", ylabel="gap (s)" if pulses.method == "paper" else "lifetime (s)")
    if drawable.any():
        ax.set_yscale("log")
    ax.legend(**_ABOVE)
    return ax


def plot_speed(ax: Axes, pulses: Pulses) -> Axes:
    """Draw the speed curve, the speed over each revolution, the mean with its bounds, and the stops."""
    color = COLORS[pulses.method]
    if pulses.count > 1:
        ends = np.append(pulses.edges[[0, -1]], pulses.stops)
        times = np.union1d(np.linspace(ends.min(), ends.max(), _MOST), pulses.edges)
        curve = pulses.rpm_at(times)
        shown = _extremes(curve)
        ax.plot(times[shown], curve[shown], lw=1, color=color, label="speed")
    shown = np.linspace(0, pulses.count - 1, min(pulses.count, 150)).astype(int)
    ax.plot(pulses.edges[shown], pulses.speed[shown], ".", ms=3, color="black", label="last revolution")
    if np.isfinite(pulses.rpm_bounds).all():
        ax.axhline(pulses.rpm, color="black", lw=0.8)
        ax.axhspan(*pulses.rpm_bounds, color="black", alpha=0.12, lw=0, label="mean and bounds")
    for k, stop in enumerate(pulses.stops[:200]):
        ax.axvspan(*stop, color=COLORS["rejected"], alpha=0.25, lw=0, label=None if k else "stop")
    if _mark_spots(ax, pulses, (-np.inf, np.inf)):
        ax.margins(y=0.18)  # The marks get rows of their own, clear of the curve.
    ax.set(xlabel="time (s)", ylabel="speed (rpm)")
    ax.ticklabel_format(axis="y", useOffset=False)
    ax.legend(**_ABOVE)
    return ax


def plot_wheel(ax: Axes, pulses: Pulses) -> Axes:
    """Draw the marks of one turn where they are taken to sit, the first at the top."""
    angles = np.radians(pulses.marks)
    spokes = np.array([[0.75], [1]]) * np.exp(1j * angles)
    line = np.vstack([spokes, np.full(len(angles), np.nan)]).T.ravel()
    ax.plot(line.imag, line.real, color=COLORS[pulses.method], lw=1.2)
    ax.add_patch(Circle((0, 0), 0.75, fill=False, color=COLORS["signal"], lw=0.8))
    ax.text(0, 0, f"{len(angles)} marks\na turn", ha="center", va="center")
    ax.set(aspect="equal", xlim=(-1.05, 1.05), ylim=(-1.05, 1.05))
    ax.set_axis_off()
    return ax


def _signal_of(samples: Recording | ArrayLike, pulses: Pulses) -> Recording:
    """Return the `samples` in which the `pulses` were found as a recording, on the same time axis."""
    if isinstance(samples, Recording):
        return samples
    advice = (
        "write plot_diagnostic(pwc_tda.Recording(samples, fs), pulses), or Recording(samples, times=t), "
        "with the fs or the times that find_pulses was given; for a file, pass pwc_tda.read(name)"
    )
    try:
        recording = as_recording(samples, fs=None)
    except InputError as error:
        raise InputError(f"the plot needs the signal with its time axis; {advice}") from error
    changes, _, _ = _evidence(pulses)
    ends = recording.time_at(np.array([0, len(recording) - 1]))
    if np.abs(ends - [changes.start, changes.end]).max() > changes.resolution:
        raise InputError(f"the index is not the time axis on which these pulses were found; {advice}")
    return recording


def _evidence(pulses: Pulses) -> tuple[Changes, Verdict, Array]:
    if pulses._reading is None or pulses._onsets is None:
        raise InputError("these pulses came from a list of times, so there is no signal to draw")
    return *pulses._reading.unbridged, pulses._onsets


def _plot_close_up(ax: Axes, recording: Recording, pulses: Pulses) -> None:
    """Draw the signal around the first missing pulse or warning, or else around the middle edge."""
    window = close_up(pulses)
    span = None if window is None else _samples_in(recording, window)
    plot_signal(ax, recording, pulses, span)
    is_at_warning = window is not None and warned_times(pulses).size > 0
    ax.set(ylabel="", title="first warning" if is_at_warning else "close-up")
    ax.locator_params(axis="x", nbins=2)


def _samples_in(recording: Recording, window: tuple[float, float]) -> tuple[int, int]:
    """Return the span of samples that covers the times of a `window`, as far as the recording does."""
    if recording.times is None:
        positions = (np.array(window) - recording.start) * recording.fs
    else:
        positions = np.searchsorted(recording.times, window, "right") - 1
    first, last = np.clip(positions, 0, len(recording) - 1).astype(int).tolist()
    return first, min(last + 2, len(recording), first + MAX_CLOSE_UP_SAMPLES)


def _mark_spots(ax: Axes, pulses: Pulses, shown: tuple[float, float]) -> bool:
    """Mark the missing pulses and the times that warnings name. Tell whether the record has any."""
    missing, warned = missing_times(pulses), warned_times(pulses)
    style = {"color": WARNING_COLOR, "markersize": 6}
    if missing.size:
        label = f"missing ({len(missing)})"
        _mark(ax, missing, shown, 0.95, marker="v", markerfacecolor="white", label=label, **style)
    if warned.size:
        _mark(ax, warned, shown, 0.08, marker="^", label="warning", **style)
    return bool(missing.size or warned.size)


def _mark(ax: Axes, times: Array, shown: tuple[float, float], height: float, **style: Any) -> None:
    """Draw a row of markers at those `times` that are `shown`, at a share of the panel's `height`."""
    times = times[(times >= shown[0]) & (times <= shown[1])]
    times = times[_distinct(times, np.ones(len(times)))]
    style.setdefault("markersize", 4)
    ax.plot(times, np.full(len(times), height), linestyle="none", transform=ax.get_xaxis_transform(), **style)


def _extremes(values: Array) -> Array:
    """Return the positions of the least and the greatest value in each of at most `_MOST` stretches."""
    if len(values) <= _MOST:
        return np.arange(len(values))
    stride = 1 + len(values) // _MOST
    rows = np.pad(np.nan_to_num(values, nan=np.inf), (0, -len(values) % stride), "edge").reshape(-1, stride)
    picks = np.array([rows.argmin(axis=1), rows.argmax(axis=1)]) + stride * np.arange(len(rows))
    return np.unique(picks)


def _distinct(times: Array, sizes: Array) -> Array:
    """Return the positions of one point for each pixel or so, so that rare points still show."""
    if len(times) <= _MOST:
        return np.arange(len(times))
    across = ((times - times[0]) / (np.ptp(times) or 1) * 600).astype(int)
    up = np.round(8 * np.log(sizes / sizes.min())).astype(int)
    cells = np.full((601, up.max() + 1), -1)
    cells[across, up] = np.arange(len(times))
    return cells[cells >= 0]
