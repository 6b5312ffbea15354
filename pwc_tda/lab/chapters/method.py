"""Chapter 2."""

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


def models(ideal: Simulated, rings: Simulated, wavers: Simulated) -> Figure:
    figure, axes = panels(3, height=4, sharex=True)
    for ax, record, title in zip(
        axes, (ideal, rings, wavers), ("ideal", "ringing", "accordion"), strict=True
    ):
        draw_signal(ax, record, title).label_outer()
    for left, right, name in ((2, 2.5, "τ"), (4, 6, "T")):
        axes[0].annotate(
            "", (left, 1.15), (right, 1.15), arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0}
        )
        axes[0].text(right + 0.06, 1.07, name)
    return figure


def worked(record: Simulated, period: float, duty: float, edges: Array, mu: float) -> Figure:
    chi, starts = record.times[record.samples > 0.5], np.append(record.edges[0] - period, record.edges)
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
    trains = (pulse_train(2, 0.4, 50, 12, ringing=0.2, phase=0.2, seed=seed + k) for k in range(records))
    gaps = (np.diff(train.times[train.samples > 0.5]).round(9) for train in trains)
    return float(np.mean([not ((g > 0.2) & (g < 1)).any() for g in gaps]))


def _speed(rpm: float) -> str:
    return f"{rpm:.1f} rpm" if np.isfinite(rpm) else "no speed"


def _persistence(signal: Axes, gaps: Axes | None, record: Simulated) -> None:
    found = find_pulses(record.samples, record.fs, method="paper", threshold=0.5)
    true = 60 / np.diff(record.edges).mean()
    draw_signal(signal, record, f"persistence: {_speed(found.rpm)}; true: {_speed(true)}")
    draw_edges(signal, found.edges, "paper")
    if gaps and (deaths := np.diff(record.times[record.samples > 0.5])).size:
        draw_deaths(gaps, deaths, found.mu).set_title("the diagram")


def _fourier(ax: Axes, record: Simulated) -> None:
    if np.ptp(record.samples) == 0:
        ax.set_title("Fourier: no speed")
        return
    amplitudes, rpm = spectrum(record.samples), fourier_rpm(record.samples, record.fs)
    speeds = 60 * np.fft.rfftfreq(len(record.samples), 1 / record.fs)
    ax.plot(speeds[speeds < 210], amplitudes[speeds < 210] / amplitudes.max(), lw=0.9)
    ax.axhline(1 / 3, color="black", ls=":")
    ax.axvline(rpm, color=COLORS["fourier"], alpha=0.7)
    ax.set(xlabel="frequency (rpm)", ylabel="amplitude / largest", title=f"Fourier: {_speed(rpm)}")


def with_diagram(record: Simulated) -> Figure:
    figure, (left, right) = panels(1, 2, width_ratios=[2.2, 1])
    _persistence(left, right, record)
    return simulated(figure)


def with_spectrum(record: Simulated) -> Figure:
    figure, (left, right) = panels(1, 2)
    _persistence(left, None, record)
    _fourier(right, record)
    return simulated(figure)


def with_both(record: Simulated) -> Figure:
    figure, axes = panels(2, 2, height=4.2)
    top = figure.add_subplot(axes[0, 0].get_gridspec()[0, :])
    for ax in axes[0]:
        ax.remove()
    _persistence(top, axes[1, 0], record)
    _fourier(axes[1, 1], record)
    return simulated(figure)
