"""The figures and sentences of chapter 10, which follows the speed and the angle within a revolution."""

from itertools import cycle

import numpy as np
from matplotlib.figure import Figure

from ...checks import Array, InputError
from ...counter.rhythm import bends, likeness
from ...plot import COLORS, plot_wheel
from ...pulses.result import Pulses
from ..page.figures import panels
from ..simulator import Case


def learning(pulses: Pulses) -> Figure:
    """Draw how a wheel is learnt: its intervals, the lag at which they repeat, and the marks found."""
    intervals = np.diff(pulses.edges)
    marks = len(pulses.marks)
    figure, (left, middle, right) = panels(1, 3, height=2.5, width_ratios=[3, 3, 2])
    left.plot(1000 * intervals[: 3 * marks], ".-", lw=0.5, ms=2)
    left.set(xlabel="interval number", ylabel="interval (ms)", ylim=(0, None))
    alike = likeness(bends(intervals))[: int(2.5 * marks)]
    middle.vlines(np.arange(1, len(alike)), 0, alike[1:], color=COLORS["adaptive"])
    middle.set(xlabel="lag (intervals)", ylabel="match of the ratios")
    plot_wheel(right, pulses)
    return figure


def curves(run: Case, speeds: dict[str, Array], turns: float) -> Figure:
    """Draw the true speed and its estimates at each sample, for a number of `turns` in mid-record."""
    shown = np.abs(run.angle - np.median(run.angle)) < turns / 2
    figure, ax = panels(height=2.8)
    ax.plot(run.times[shown], run.speed[shown], color="#bbbbbb", lw=4, label="true")
    for (label, rpm), color in zip(speeds.items(), cycle(("rejected", "adaptive", "other"))):
        layer = 3 if color == "adaptive" else 2  # Our curve lies on top, where the others cannot hide it.
        ax.plot(run.times[shown], rpm[shown], color=COLORS[color], label=label, zorder=layer)
    ax.set(xlabel="time (s)", ylabel="speed (rpm)")
    figure.legend(loc="outside upper center", ncols=len(speeds) + 1)
    return figure


def beside_gap(pulses: Pulses, nominal: Array, turns: int) -> Figure:
    """Draw the speed for a number of `turns` from mid-record, and the `nominal` speed in each interval."""
    if pulses.count < 3:
        raise InputError(
            f"a speed curve needs three pulses, and this recording has {pulses.count}; "
            "chapter 9 draws the signal, and says what to do"
        )
    first = pulses.count // 2
    intervals_wanted = turns * len(pulses.marks)
    edges = pulses.edges[first : first + intervals_wanted + 1]
    steps = nominal[first : first + len(edges) - 1]
    times = np.linspace(edges[0], edges[-1], 2000)
    figure, ax = panels(height=2.9)
    ax.stairs(steps, edges, baseline=None, color=COLORS["rejected"], lw=0.9, label="teeth at nominal angles")
    ax.plot(times, pulses.rpm_at(times), color=COLORS["adaptive"], label="rpm_at")
    ax.set(xlabel="time (s)", ylabel="speed (rpm)")
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def smoothed(times: Array, speeds: dict[str, Array], true_rpm: float) -> Figure:
    """Draw a steady speed with each smoothing in `speeds`, and the last of them again on its own scale."""
    figure, (left, right) = panels(1, 2, height=2.8, sharex=True)
    colors = ("rejected", "paper", "adaptive")
    for (label, rpm), color in zip(speeds.items(), cycle(colors)):
        (line,) = left.plot(times, rpm, color=COLORS[color], lw=0.9, label=label)
    right.axhline(true_rpm, color="#bbbbbb", lw=4, label="true")
    right.plot(times, rpm, color=line.get_color())
    left.set(xlabel="time (s)", ylabel="speed (rpm)")
    right.set(xlabel="time (s)", title=f"{label} alone")
    figure.legend(loc="outside upper center", ncols=len(speeds) + 1)
    return figure


def order_spectrum(orders: Array, amplitudes: Array, peaks: Array) -> Figure:
    """Draw an accelerometer's spectrum by order, and label the orders at the positions `peaks`."""
    figure, ax = panels(height=2.6)
    ax.plot(orders, amplitudes, color=COLORS["adaptive"], lw=0.9)
    for order, amplitude in zip(orders[peaks], amplitudes[peaks], strict=True):
        ax.annotate(f"{order:.1f}", (order, amplitude), (0, 3), textcoords="offset points", ha="center")
    ax.set(xlabel="order (cycles a revolution)", ylabel="amplitude", xlim=(0, orders[-1]))
    ax.set_ylim(0, 1.15 * amplitudes.max())
    return figure


def spectra(found: dict[str, tuple[Array, Array]]) -> Figure:
    """Draw some spectra. `found` gives the orders and the amplitudes for each title."""
    figure, axes = panels(len(found), height=4.8, sharex=True, sharey=True)
    axes = np.atleast_1d(axes)
    for ax, title, color in zip(axes, found, cycle(("signal", "rejected", "adaptive"))):
        orders, amplitudes = found[title]
        ax.plot(orders, amplitudes, color=COLORS[color], lw=0.9)
        ax.set(title=title, ylabel="amplitude", xlim=(0, 10))
    axes[-1].set_xlabel("order (cycles a revolution)")
    return figure


def about_plain_count(*, rises: int, edges: int) -> str:
    """Say what ringing did to the angle of a plain count, which found `rises` where there are `edges`."""
    if rises <= edges:
        return "The signal has no false rise here, so the plain count finds the same turns as the package."
    return (
        f"The plain count takes every flicker for a new turn. It finds {rises:,} turns where the package "
        f"finds {edges}, so its angle is wrong. Any counter that rejected the flicker would avoid this, and "
        "[chapter 7](07_beyond_the_paper.ipynb) compares several."
    )
