"""The figures of chapter 2, which shows the paper's models and its two rules at work."""

from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...checks import Array
from ...paper.fourier import fourier_rpm, spectrum
from ...paper.models import Simulated, pulse_train
from ...paper.persistence import diagram
from ...plot import COLORS
from ...pulses import find_pulses
from ..page.figures import draw_deaths, draw_edges, draw_signal, panels, simulated
from ..studies.rules import PAPER_W

Rule = Callable[[Simulated], tuple[Array, float]]
"""A function that returns a record's edges and its split, as the chapter's ``paper_rule`` does."""

SPECTRUM_LIMIT_RPM = 210
"""A spectrum is drawn up to here, which shows three harmonics of the chapter's 60 rpm."""


def _chi(record: Simulated) -> Array:
    """Return the times of the high samples."""
    return record.times[record.samples > 0.5]


def models(ideal: Simulated, rings: Simulated, wavers: Simulated) -> Figure:
    """Draw the paper's three models. The marks for τ and T suit a period of 2 s and a duty of 25%."""
    figure, axes = panels(3, height=4, sharex=True)
    records = {"ideal": ideal, "ringing": rings, "accordion": wavers}
    for ax, (title, record) in zip(axes, records.items(), strict=True):
        draw_signal(ax, record, title).label_outer()
    for left, right, name in ((2, 2.5, "τ"), (4, 6, "T")):
        axes[0].annotate(
            "", (left, 1.15), (right, 1.15), arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
        )
        axes[0].text(right + 0.06, 1.07, name)
    return figure


def worked(record: Simulated, period: float, duty: float, edges: Array, mu: float) -> Figure:
    """Draw a record under its sets M and χ, with its first and last edge, beside its diagram."""
    chi = _chi(record)
    starts = np.append(record.edges[0] - period, record.edges)
    figure, (left, right) = panels(1, 2, height=2.9, width_ratios=[2.2, 1])
    draw_signal(left, record, r"Green lines mark $a_\mathrm{low}$ and $a_\mathrm{high}$")
    left.hlines(np.full(len(starts), 1.85), starts, starts + duty * period, color=COLORS["adaptive"], lw=4)
    left.plot(chi, np.full(len(chi), 1.6), "|", color="black", ms=5, mew=0.5)
    left.vlines([*edges[:1], *edges[-1:]], -0.5, 2, color=COLORS["paper"])
    left.set(yticks=[0, 1, 1.6, 1.85], yticklabels=["0", "1", "χ", "M"], ylim=(-0.5, 2), xlim=(0, 6 * period))
    draw_deaths(right, diagram(chi), mu).set_title("The diagram of χ")
    return figure


def share_like_figure_4(seed: int, records: int = 500) -> float:
    """Return the share of records like the paper's Figure 4 that have no gap from 0.2 to 1."""
    alike = 0
    for k in range(records):
        train = pulse_train(period=2, duty=0.4, fs=50, duration=12, ringing=0.2, phase=0.2, seed=seed + k)
        gaps = np.diff(_chi(train)).round(9)  # Rounded, so that a gap of ten steps is exactly 0.2.
        if not ((gaps > 0.2) & (gaps < 1)).any():
            alike += 1
    return alike / records


def _speed_text(rpm: float) -> str:
    return f"{rpm:.1f} rpm" if np.isfinite(rpm) else "no speed"


def speeds_title(record: Simulated, edges: Array, *, with_fourier: bool = False) -> str:
    """Return a title that sets the speed from some `edges` beside the record's true speed."""
    speeds = {"true": _mean_rpm(record.edges), "the paper's rule": _mean_rpm(edges)}
    if with_fourier:
        speeds["Fourier"] = fourier_rpm(record.samples, record.fs) if np.ptp(record.samples) else np.nan
    return "; ".join(f"{name}: {_speed_text(rpm)}" for name, rpm in speeds.items())


def _mean_rpm(edges: Array) -> float:
    return 60 / np.diff(edges).mean() if len(edges) > 1 else np.nan


def _package_rule(record: Simulated) -> tuple[Array, float]:
    found = find_pulses(record.samples, record.fs, method="paper", threshold=0.5)
    return found.edges, found.mu


def _draw_persistence(ax: Axes, record: Simulated, rule: Rule) -> float:
    """Draw a record with the edges and the speed that a rule finds, and return its split."""
    edges, mu = rule(record)
    draw_signal(ax, record, speeds_title(record, edges))
    draw_edges(ax, edges, "paper")
    return mu


def _draw_diagram(ax: Axes, record: Simulated, mu: float) -> None:
    deaths = np.diff(_chi(record))
    if deaths.size:
        draw_deaths(ax, deaths, mu)
        ax.set_title("the diagram")


def _draw_fourier(ax: Axes, record: Simulated) -> None:
    """Draw a record's spectrum, with the Fourier rule's threshold and the speed that it finds."""
    if np.ptp(record.samples) == 0:
        ax.set_title("Fourier: no speed")
        return
    amplitudes = spectrum(record.samples)
    rpm = fourier_rpm(record.samples, record.fs)
    speeds = 60 * np.fft.rfftfreq(len(record.samples), 1 / record.fs)
    shown = speeds < SPECTRUM_LIMIT_RPM
    ax.plot(speeds[shown], amplitudes[shown] / amplitudes.max(), lw=0.9)
    ax.axhline(1 / PAPER_W, color="black", ls=":")
    ax.axvline(rpm, color=COLORS["fourier"], alpha=0.7)
    ax.set(xlabel="frequency (rpm)", ylabel="amplitude / largest", title=f"Fourier: {_speed_text(rpm)}")


def with_diagram(record: Simulated, rule: Rule = _package_rule) -> Figure:
    """Draw the paper's rule on a record, beside the diagram that it splits."""
    figure, (left, right) = panels(1, 2, width_ratios=[2.2, 1])
    mu = _draw_persistence(left, record, rule)
    _draw_diagram(right, record, mu)
    return simulated(figure)


def with_spectrum(record: Simulated, rule: Rule = _package_rule) -> Figure:
    """Draw the paper's rule on a record, beside the Fourier rule."""
    figure, (left, right) = panels(1, 2)
    _draw_persistence(left, record, rule)
    _draw_fourier(right, record)
    return simulated(figure)


def with_both(record: Simulated, rule: Rule = _package_rule) -> Figure:
    """Draw the paper's rule on a record, over its diagram and the Fourier rule."""
    figure, axes = panels(2, 2, height=4.2)
    top = figure.add_subplot(axes[0, 0].get_gridspec()[0, :])
    for ax in axes[0]:
        ax.remove()
    mu = _draw_persistence(top, record, rule)
    _draw_diagram(axes[1, 0], record, mu)
    _draw_fourier(axes[1, 1], record)
    return simulated(figure)
