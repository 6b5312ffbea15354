"""Chapter 5."""

import numpy as np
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
    figure, ax = panels(height=2)
    ax.add_patch(Wedge((1, 0), 0.8, 20, 200, fc="white", ec="black"))
    ax.add_patch(Wedge((1, 0), 0.8, 200, 380, fc="black"))
    ax.text(1, -1.1, "taped spindle", ha="center")
    ax.annotate(
        "", (0.3, 0.75), (1.5, 0.9), arrowprops={"arrowstyle": "->", "connectionstyle": "arc3,rad=0.3"}
    )
    for left, name in ((3.2, "laser\ntachometer"), (6.5, "NI USB-6366\n80 kHz")):
        ax.add_patch(Rectangle((left, -0.45), 1.9, 0.9, fc="#e8f1f8", ec="black"))
        ax.text(left + 0.95, 0, name, ha="center", va="center")
    ax.annotate("", (1.8, 0), (3.2, 0), arrowprops={"arrowstyle": "<->", "color": COLORS["fourier"]})
    ax.annotate("", (6.5, 0), (5.1, 0), arrowprops={"arrowstyle": "->"})
    ax.text(2.5, 0.12, "beam", ha="center")
    ax.text(5.8, 0.12, "0 or 5 V", ha="center")
    ax.set(aspect="equal", xlim=(0, 8.6), ylim=(-1.2, 1.2))
    ax.set_axis_off()
    return figure


def trace(recording: Recording, result: Result, threshold: float) -> Figure:
    times, volts = recording.time_at(np.arange(len(recording))), recording.block(0, len(recording))
    centre, cycle = (
        (result.pulses.edges[0], 60 / result.nominal)
        if result.pulses.count
        else (times[0], np.ptp(times) / 4)
    )
    figure, axes = panels(1, 2, height=2.2, width_ratios=[2, 1], sharey=True)
    for ax, before, after in zip(axes, (cycle / 4, cycle / 100), (3 * cycle, cycle / 100), strict=True):
        shown = (times > centre - before) & (times < centre + after)
        ax.plot(1000 * (times[shown] - centre), volts[shown], lw=0.7)
        ax.axhline(threshold, color="black", ls=":", lw=0.8)
        ax.set_xlabel("time from the first edge (ms)")
    axes[0].set_ylabel("tachometer (V)")
    axes[1].set_title("close-up")
    return figure


def _columns(results: list[Result]) -> Array:
    """Return the nominal speeds, Ω_P with its two bounds, and Ω_F with its bin."""
    return np.array([(r.nominal, r.pulses.rpm, *r.pulses.rpm_bounds, r.fourier, r.bin) for r in results]).T


def comparison(results: list[Result]) -> Figure:
    nominal, ours, low, high, fourier, bins = _columns(results)
    speeds, bars = np.unique(nominal), np.array([ours - low, high - ours])
    squares = {"fmt": "s", "mfc": "none", "lw": 0.7, "color": COLORS["fourier"], "label": r"$\Omega_F$"}
    dots = {"fmt": "o", "color": COLORS["paper"], "label": r"$\Omega_P$"}
    figure, (top, bottom) = panels(2, height=6, height_ratios=[3, 2])
    insets = [top.inset_axes(box) for box in ([0.08, 0.58, 0.24, 0.36], [0.73, 0.1, 0.24, 0.36])]
    for ax in (top, *insets):
        ax.axline((0, 0), slope=1, color="black", lw=0.6)
        ax.errorbar(nominal, fourier, bins, ms=6, **squares)
        ax.errorbar(nominal, ours, bars, **dots)
    for ax, speed in zip(insets, speeds[[len(speeds) // 2, -1]], strict=True):
        near = 1.5 * np.nanmax(
            np.abs(np.r_[ours[nominal == speed], fourier[nominal == speed], 0.99 * speed] - speed)
        )
        ax.set(xlim=(speed - near, speed + near), ylim=(speed - near, speed + near))
        ax.tick_params(labelsize=8)
    top.set(xlabel="nominal speed (rpm)", ylabel="measured speed (rpm)")
    top.legend(loc="upper center")
    bottom.axhline(0, color="black", lw=0.6)
    bottom.errorbar(nominal * 1.03, 100 * (fourier / nominal - 1), 100 * bins / nominal, **squares)
    bottom.errorbar(nominal, 100 * (ours / nominal - 1), 100 * bars / nominal, **dots)
    bottom.set(xscale="log", xlabel="nominal speed (rpm)", ylabel="difference from nominal (%)")
    bottom.set_xticks(speeds, [f"{speed:g}" for speed in speeds])
    bottom.minorticks_off()
    return figure


def report(results: list[Result], kind: str) -> None:
    nominal, ours, low, high, fourier, bins = _columns(results)
    rows = []
    for speed in np.unique(nominal):
        own = nominal == speed
        bound = f"±{np.max(high[own] - low[own]) / 2:.3f}"
        rows.append(
            [
                f"{speed:g}",
                own.sum(),
                f"{ours[own].mean():.2f}",
                bound,
                f"{fourier[own].mean():.2f}",
                f"{bins[own].max():.2f}",
            ]
        )
    table(
        ["nominal rpm", "trials", r"mean $\Omega_P$", "widest bound", r"mean $\Omega_F$", "Fourier bin"], rows
    )
    held = np.sum((low <= nominal) & (nominal <= high))
    worst_p, worst_f, apart = (
        np.max(np.abs(a / b - 1)) for a, b in ((ours, nominal), (fourier, nominal), (fourier, ours))
    )
    say(
        f"Over {len(results)} {kind} trials, the largest difference from nominal is "
        f"{percent(worst_p, 3)} for "
        f"$\\Omega_P$ and {percent(worst_f, 2)} for $\\Omega_F$, whose bins are up to "
        f"{percent(np.max(bins / nominal))} wide. The bounds of $\\Omega_P$ hold the nominal speed in "
        f"{held} of them."
    )
    for result in results:
        for warning in result.pulses.warnings:
            print(f"{result.name}: {warning}")
    quote(
        lathe=f"{kind}: they differ by at most {percent(apart)}",
        lathe_bounds=f"{kind}: our bounds hold the nominal speed in {held} of {len(results)} trials",
    )


def misses(records: int) -> int:
    """Return how many short, ringing records have bounds that miss the true speed."""
    trains = (pulse_train(50.3, 0.25, 1, 300, ringing=0.15, phase=0.6, seed=seed) for seed in range(records))
    bounds = (find_pulses(train.samples, 1, method="paper").rpm_bounds for train in trains)
    return sum(not low <= 60 / 50.3 <= high for low, high in bounds)
