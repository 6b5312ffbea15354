"""The figures of chapter 5, which repeats the paper's experiment on a lathe."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle, Wedge
from matplotlib.ticker import MaxNLocator

from ...checks import Array
from ...paper.models import pulse_train
from ...plot import COLORS
from ...pulses import find_pulses
from ...recording import Recording
from ..page.figures import draw_edges, panels
from ..studies.experiment import Result
from .experiment_report import LABELS, nominal_speeds, speeds_by

MARKERS: dict[str, dict[str, Any]] = {
    "paper": {"fmt": "o"},
    "fourier": {"fmt": "s", "mfc": "none", "ms": 6, "lw": 0.7},
    "adaptive": {"fmt": "x", "ms": 6},
}
"""How each rule's speeds are drawn."""

SIDESTEPS = {"paper": 0, "fourier": 1, "adaptive": -1}
"""The side to which each rule's marks are moved, where they would hide one another."""

FARTHEST_WITH_INSETS = 0.2
"""If a speed differs from its nominal by a larger share, an inset could hide it, so there are none."""

CLOSE_UP_SAMPLES = 15
"""The close-up of an edge shows at least this many samples on each side."""


def apparatus() -> Figure:
    """Sketch the spindle, the tachometer and the recorder."""
    figure, ax = panels(height=2)
    ax.add_patch(Wedge((1, 0), r=0.8, theta1=20, theta2=200, fc="white", ec="black"))
    ax.add_patch(Wedge((1, 0), r=0.8, theta1=200, theta2=380, fc="black"))
    ax.text(1, -1.1, "taped spindle", ha="center")
    ax.annotate(
        "", (0.3, 0.75), (1.5, 0.9), arrowprops={"arrowstyle": "->", "connectionstyle": "arc3,rad=0.3"}
    )
    for left, name in ((3.2, "laser\ntachometer"), (6.5, "NI USB-6366\n80 kHz")):
        ax.add_patch(Rectangle((left, -0.45), width=1.9, height=0.9, fc="#e8f1f8", ec="black"))
        ax.text(left + 0.95, 0, name, ha="center", va="center")
    ax.annotate("", (1.8, 0), (3.2, 0), arrowprops={"arrowstyle": "<->", "color": COLORS["fourier"]})
    ax.annotate("", (6.5, 0), (5.1, 0), arrowprops={"arrowstyle": "->"})
    ax.text(2.5, 0.12, "beam", ha="center")
    ax.text(5.8, 0.12, "0 or 5 V", ha="center")
    ax.set(aspect="equal", xlim=(0, 8.6), ylim=(-1.2, 1.2))
    ax.set_axis_off()
    return figure


def trace(recording: Recording, result: Result, threshold: float, unit: str = "V") -> Figure:
    """Draw the first three cycles of a trial, and a close-up of its first edge."""
    times = recording.sample_times()
    values = recording.block(0, len(recording))
    edges = next((pulses.edges for pulses in result.counted.values() if pulses.count > 1), None)
    if edges is None:
        origin, cycle = times[0], recording.duration / 4
    else:
        origin, cycle = edges[0], np.median(np.diff(edges))
    reach = max(cycle / 100, CLOSE_UP_SAMPLES * recording.duration / len(recording))
    joined = "default" if recording.fs else "steps-post"  # With uneven steps, a value holds until the next.

    figure, (wide, near) = panels(1, 2, height=2.2, width_ratios=[2, 1], sharey=True)
    for ax, before, after in ((wide, cycle / 4, 3 * cycle), (near, reach, reach)):
        shown = (times > origin - before) & (times < origin + after)
        ax.plot(1000 * (times[shown] - origin), values[shown], lw=0.7, drawstyle=joined)
        ax.axhline(threshold, color="black", ls=":", lw=0.8)
        ax.set_xlabel("time from the first edge (ms)")
    wide.set_ylabel(f"tachometer ({unit})")
    near.set_title("close-up")
    return figure


def leakage(amplitudes: Array, turns: float, chosen: int, w: float, sweep: Array) -> Figure:
    """Draw a spectrum near its peak, and the errors of two rules as the speed moves from one bin to the next.

    The record of the `amplitudes` holds so many `turns`, and the Fourier rule with this `w` has `chosen` a
    bin. Each row of `sweep` has a record's turns, the Fourier rule's bin and the tallest bin.
    """
    figure, (spectrum, errors) = panels(1, 2, height=3.2)
    bins = np.arange(max(min(chosen, int(turns)) - 3, 1), int(turns) + 6)
    colors = np.where(bins == chosen, COLORS["fourier"], COLORS["signal"])
    spectrum.bar(bins, amplitudes[bins] / amplitudes.max(), width=0.5, color=colors)
    spectrum.axvline(turns, color="black", lw=0.8, label="true speed")
    spectrum.axhline(1 / w, color="black", ls=":", lw=0.8, label=f"1/{w:g} of the tallest")
    spectrum.set(xlabel="bin (turns in the record)", ylabel="amplitude, as a share of the tallest")
    spectrum.xaxis.set_major_locator(MaxNLocator(integer=True))

    true_turns, first_strong, tallest = sweep.T
    errors.axhline(0, color="black", lw=0.6)
    errors.plot(true_turns, tallest - true_turns, "o", ms=5, color="#bbbbbb", label="tallest bin")
    errors.plot(
        true_turns, first_strong - true_turns, ".", ms=4, color=COLORS["fourier"], label="the Fourier rule"
    )
    errors.set(xlabel="true turns in the record", ylabel="error (bins)")
    for ax in (spectrum, errors):
        ax.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=2, columnspacing=1)
    return figure


def _draw_speeds(ax: Axes, x: Array, speeds: Array, rule: str) -> None:
    """Draw one rule's `speeds`, whose rows are the values and the two ends of their bars."""
    value, low, high = speeds
    ax.errorbar(
        x, value, [value - low, high - value], color=COLORS[rule], label=LABELS[rule], **MARKERS[rule]
    )


def comparison(results: list[Result]) -> Figure:
    """Draw each rule's speeds against the nominal, with two of them enlarged, and their differences below."""
    nominal = nominal_speeds(results)
    measured = {rule: speeds_by(rule, results) for rule in results[0].speeds}
    settings = np.unique(nominal)

    figure, (top, bottom) = panels(2, height=6, height_ratios=[3, 2])
    every_rpm = np.array([rpm for rpm, _, _ in measured.values()])
    insets = {}
    if not (np.abs(every_rpm / nominal - 1) > FARTHEST_WITH_INSETS).any():
        insets[top.inset_axes([0.08, 0.58, 0.24, 0.36])] = settings[len(settings) // 2]
        insets[top.inset_axes([0.73, 0.1, 0.24, 0.36])] = settings[-1]
    for ax in (top, *insets):
        ax.axline((0, 0), slope=1, color="black", lw=0.6)
        for rule, speeds in measured.items():
            _draw_speeds(ax, nominal, speeds, rule)
    for inset, setting in insets.items():
        _zoom(inset, setting, every_rpm[:, nominal == setting])
    # The speeds set the limits. One doubtful trial's bar would squash them all.
    top.set(xlim=(0, 1.08 * settings[-1]), ylim=(0, 1.08 * np.nanmax(np.append(every_rpm, nominal))))
    top.set(xlabel="nominal speed (rpm)", ylabel="measured speed (rpm)")
    top.legend(loc="upper center")

    bottom.axhline(0, color="black", lw=0.6)
    span = max(settings[-1] / settings[0], 2)  # The ratio that the logarithmic axis covers.
    for rule, speeds in measured.items():
        beside_nominal = nominal * span ** (SIDESTEPS[rule] / 75)
        _draw_speeds(bottom, beside_nominal, 100 * (speeds / nominal - 1), rule)
    bottom.set(xscale="log", xlabel="nominal speed (rpm)", ylabel="difference from nominal (%)")
    bottom.set_xticks(settings, [f"{setting:g}" for setting in settings])
    bottom.set_xlim(settings[0] / span**0.05, settings[-1] * span**0.05)
    bottom.minorticks_off()
    return figure


def _zoom(inset: Axes, nominal: float, measured: Array) -> None:
    """Centre an inset on a `nominal` speed. It shows all that were `measured`, and at least 1% each way."""
    to_show = np.append(measured, 0.99 * nominal)
    half_width = 1.5 * np.nanmax(np.abs(to_show - nominal))
    limits = nominal - half_width, nominal + half_width
    inset.set(xlim=limits, ylim=limits)
    inset.tick_params(labelsize=8)


def side_by_side(results: list[Result]) -> Figure:
    """Draw each rule's speed for each trial in turn. It needs no nominal speed."""
    figure, ax = panels(height=3.2)
    rows = np.arange(1, len(results) + 1)
    for rule in results[0].speeds:
        _draw_speeds(ax, rows + 0.1 * SIDESTEPS[rule], speeds_by(rule, results), rule)
    ax.set(xlabel="row of the table below", ylabel="measured speed (rpm)", xlim=(0.5, len(results) + 0.5))
    ax.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    ax.legend()
    return figure


def records(recordings: list[Recording], results: list[Result]) -> Figure:
    """Draw each whole record with its threshold and the paper's edges, and each rule's speed beside it."""
    figure, axes = panels(len(results), 2, height=1.4 * len(results), width_ratios=[3, 1], sharex="col")
    for (left, right), recording, result in zip(axes, recordings, results, strict=True):
        left.plot(recording.sample_times(), recording.samples, color=COLORS["signal"], lw=0.6)
        left.axhline(result.threshold, color="black", ls=":", lw=0.8)
        draw_edges(left, result.pulses.edges, "paper")
        left.set_ylabel("pick-up (V)")
        left.margins(x=0.01, y=0.2)

        right.axhline(result.nominal, color="black", lw=0.6)
        for position, rule in enumerate(result.speeds):
            _draw_speeds(right, np.array([position]), speeds_by(rule, [result]), rule)
        right.set_xticks(range(len(result.speeds)), [LABELS[rule] for rule in result.speeds])
        right.set_ylabel("speed (rpm)")
        right.margins(x=0.25)
    axes[-1, 0].set_xlabel("time (s)")
    figure.align_ylabels()
    return figure


def misses(records: int) -> int:
    """Return how many short, ringing records have bounds that miss the true speed."""
    period = 50.3  # Not a whole number of samples, so each edge falls differently between them.
    missed = 0
    for seed in range(records):
        train = pulse_train(period, duty=0.25, fs=1, duration=300, ringing=0.15, phase=0.6, seed=seed)
        low, high = find_pulses(train.samples, train.fs, method="paper").rpm_bounds
        if not low <= 60 / period <= high:
            missed += 1
    return missed


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name == "report":
        from ..._released import experiment

        return getattr(experiment, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
