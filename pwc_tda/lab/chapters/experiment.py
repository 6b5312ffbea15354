"""The figures and tables of chapter 5, which repeats the paper's experiment on a lathe."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle, Wedge

from ...checks import Array
from ...paper.models import pulse_train
from ...plot import COLORS
from ...pulses import find_pulses
from ...recording import Recording
from ..page import percent, quote, say, table
from ..page.figures import panels
from ..studies.experiment import Result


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


def trace(recording: Recording, result: Result, threshold: float) -> Figure:
    """Draw the first three cycles of a trial, and a close-up of its first edge."""
    times = recording.time_at(np.arange(len(recording)))
    volts = recording.block(0, len(recording))
    if result.pulses.count:
        origin, cycle = result.pulses.edges[0], 60 / result.nominal
    else:
        origin, cycle = times[0], np.ptp(times) / 4
    figure, (wide, near) = panels(1, 2, height=2.2, width_ratios=[2, 1], sharey=True)
    for ax, before, after in ((wide, cycle / 4, 3 * cycle), (near, cycle / 100, cycle / 100)):
        shown = (times > origin - before) & (times < origin + after)
        ax.plot(1000 * (times[shown] - origin), volts[shown], lw=0.7)
        ax.axhline(threshold, color="black", ls=":", lw=0.8)
        ax.set_xlabel("time from the first edge (ms)")
    wide.set_ylabel("tachometer (V)")
    near.set_title("close-up")
    return figure


def _columns(results: list[Result]) -> Array:
    """Return the nominal speeds, Ω_P with its two bounds, and Ω_F with its bin."""
    return np.array([(r.nominal, r.pulses.rpm, *r.pulses.rpm_bounds, r.fourier, r.bin) for r in results]).T


def comparison(results: list[Result]) -> Figure:
    """Draw both rules' speeds against the nominal, with two of them enlarged, and their differences below."""
    nominal, ours, low, high, fourier, bins = _columns(results)
    speeds = np.unique(nominal)
    bars = np.array([ours - low, high - ours])
    squares = {"fmt": "s", "mfc": "none", "lw": 0.7, "color": COLORS["fourier"], "label": r"$\Omega_F$"}
    dots = {"fmt": "o", "color": COLORS["paper"], "label": r"$\Omega_P$"}

    figure, (top, bottom) = panels(2, height=6, height_ratios=[3, 2])
    middle_inset = top.inset_axes([0.08, 0.58, 0.24, 0.36])
    fastest_inset = top.inset_axes([0.73, 0.1, 0.24, 0.36])
    for ax in (top, middle_inset, fastest_inset):
        ax.axline((0, 0), slope=1, color="black", lw=0.6)
        ax.errorbar(nominal, fourier, bins, ms=6, **squares)
        ax.errorbar(nominal, ours, bars, **dots)
    for ax, speed in ((middle_inset, speeds[len(speeds) // 2]), (fastest_inset, speeds[-1])):
        at_speed = nominal == speed
        _zoom(ax, speed, np.append(ours[at_speed], fourier[at_speed]))
    top.set(xlabel="nominal speed (rpm)", ylabel="measured speed (rpm)")
    top.legend(loc="upper center")

    beside_nominal = nominal * 1.03  # So that the squares do not hide the dots.
    bottom.axhline(0, color="black", lw=0.6)
    bottom.errorbar(beside_nominal, 100 * (fourier / nominal - 1), 100 * bins / nominal, **squares)
    bottom.errorbar(nominal, 100 * (ours / nominal - 1), 100 * bars / nominal, **dots)
    bottom.set(xscale="log", xlabel="nominal speed (rpm)", ylabel="difference from nominal (%)")
    bottom.set_xticks(speeds, [f"{speed:g}" for speed in speeds])
    bottom.minorticks_off()
    return figure


def _zoom(inset: Axes, nominal: float, measured: Array) -> None:
    """Centre an inset on a `nominal` speed. It shows all that were `measured`, and at least 1% each way."""
    to_show = np.append(measured, 0.99 * nominal)
    half_width = 1.5 * np.nanmax(np.abs(to_show - nominal))
    limits = nominal - half_width, nominal + half_width
    inset.set(xlim=limits, ylim=limits)
    inset.tick_params(labelsize=8)


def _tabulate(results: list[Result]) -> None:
    """Tabulate the trials, one row for each nominal speed."""
    rows = []
    for speed in sorted({result.nominal for result in results}):
        trials = [result for result in results if result.nominal == speed]
        _, ours, low, high, fourier, bins = _columns(trials)
        bound = f"±{np.max(high - low) / 2:.3f}"
        rows.append(
            [
                f"{speed:g}",
                len(trials),
                f"{ours.mean():.2f}",
                bound,
                f"{fourier.mean():.2f}",
                f"{bins.max():.2f}",
            ]
        )
    head = ["nominal rpm", "trials", r"mean $\Omega_P$", "widest bound", r"mean $\Omega_F$", "Fourier bin"]
    table(head, rows)


def _largest_difference(speeds: Array, reference: Array) -> float:
    """Return the largest share by which any of the `speeds` differs from its `reference`."""
    return np.max(np.abs(speeds / reference - 1))


def report(results: list[Result], kind: str) -> None:
    """Tabulate and sum up the trials, and print their warnings. Their `kind` says if they are simulated."""
    _tabulate(results)
    nominal, ours, low, high, fourier, bins = _columns(results)
    held = np.sum((low <= nominal) & (nominal <= high))
    worst_ours = percent(_largest_difference(ours, nominal), digits=3)
    worst_fourier = percent(_largest_difference(fourier, nominal), digits=2)
    widest_bin = percent(np.max(bins / nominal))
    say(
        f"Over {len(results)} {kind} trials, the largest difference from nominal is {worst_ours} for "
        f"$\\Omega_P$ and {worst_fourier} for $\\Omega_F$, whose bins are up to {widest_bin} wide. "
        f"The bounds of $\\Omega_P$ hold the nominal speed in {held} of them."
    )
    for result in results:
        for warning in result.pulses.warnings:
            print(f"{result.name}: {warning}")
    quote(
        lathe=f"{kind}: they differ by at most {percent(_largest_difference(fourier, ours))}",
        lathe_bounds=f"{kind}: our bounds hold the nominal speed in {held} of {len(results)} trials",
    )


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
