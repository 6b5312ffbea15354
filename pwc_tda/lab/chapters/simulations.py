"""The figures and tables of chapter 4, which repeats the paper's simulation studies."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure

from ...checks import Array
from ...paper.models import Simulated
from ...plot import COLORS
from ...pulses import find_pulses
from ..page import percent, table
from ..page.figures import draw_band, draw_edges, draw_signal, panels, simulated
from ..studies import Design, bootstrap_band, mean_error
from ..studies.simulations import PAPER_W

RULES = {"paper": "persistence", "fourier": "Fourier"}
"""The colour's name and the label of each rule, in the order of a study's first axis."""

DETAILED_RPMS = (3178, 12136, 20126)
"""The nominal speeds that the paper's Figures 6 and 7 single out."""

VANISHED_DISTANCE_PERIODS = 0.2
"""A pulse has vanished if no high sample lies this near its edge. Ringing moves one far less."""


@dataclass(frozen=True, eq=False)
class Study:
    """One of the paper's two studies.

    Attributes
    ----------
    name, values
        The symbol of the parameter that varies, and the values that it takes.
    fixed
        The other parameter and its value, as text.
    speeds
        Shares of the nominal speed, shaped (rule, value, nominal speed, replicate).
    """

    name: str
    values: Array
    fixed: str
    speeds: Array

    @property
    def rpms(self) -> Array:
        """The nominal speeds, spread over the range of the paper's Table 1."""
        return np.linspace(30, 24000, self.speeds.shape[2])

    @property
    def pooled(self) -> Array:
        """The speeds with all nominal speeds taken together, shaped (rule, value, trial)."""
        return self.speeds.reshape(*self.speeds.shape[:2], -1)


def settings(design: Design, grid: int, ringing: float, accordion: float) -> None:
    """Tabulate this run's settings beside the paper's Table 1."""
    rows = [
        [r"$\delta$", "duty", "5%", percent(design.duty, 0)],
        [r"$\Omega_0$", "nominal speed", "30 to 24,000 rpm", f"{grid} values"],
        [r"$T$, $\tau$", "period, pulse width", r"$60/\Omega_0$, $\delta T$", "the same"],
        [r"$\alpha$", "ringing", "0 to 0.5", f"{grid} values, or {ringing:g}"],
        [r"$\beta$", "noise in the value", "0", "0"],
        [r"$\varepsilon$", "accordion", "0.02 to 0.65", f"{grid} values, or {accordion:g}"],
        ["$n$", "periods", "32", str(design.periods)],
        ["$m$", "oversampling", "32", str(design.density)],
        ["$N$", "samples", r"$m\,(\Omega_0/60)\,nT$", f"{design.size:,}"],
    ]
    table(["symbol", "meaning", "the paper", "this run"], rows)


def _percent_errors(speeds: Array) -> Array:
    return 100 * np.abs(mean_error(speeds, undefined_as_zero=True))


def _nearest(values: Array, wanted: float) -> int:
    """Return the position of the value that is nearest the `wanted` one."""
    return int(np.abs(values - wanted).argmin())


def _heat_map(ax: Axes, study: Study, errors: Array, top: float) -> QuadMesh:
    ax.set(xlabel="nominal speed (rpm)", ylabel=study.name, xticks=[0, 10000, 20000])
    return ax.pcolormesh(study.rpms, study.values, errors, vmin=0, vmax=top, rasterized=True)


def maps(*studies: Study) -> Figure:
    """Draw each rule's error over the grid of each study, after the paper's Figure 5."""
    figure, axes = panels(2, 2, height=5.2)
    for row, study in zip(axes, studies, strict=True):
        errors = _percent_errors(study.speeds)
        for ax, error, rule in zip(row, errors, RULES.values(), strict=True):
            mesh = _heat_map(ax, study, error, top=np.nanmax(errors))
            ax.set_title(f"{rule}, {study.fixed}")
        figure.colorbar(mesh, ax=row, label="error of the mean (%)")
    return figure


def tabulate(*wanted: tuple[Study, Sequence[float]]) -> None:
    """Tabulate the errors of each study at the grid points nearest some values."""
    rows = []
    for study, values in wanted:
        positions = dict.fromkeys(_nearest(study.values, value) for value in values)
        rows += [_row_of_errors(study, position) for position in positions]
    table(["setting", "persistence", "…without undefined trials", "Fourier", "undefined trials"], rows)


def _row_of_errors(study: Study, position: int) -> list[str]:
    persistence, fourier = study.pooled[:, position]
    return [
        f"{study.name} = {study.values[position]:.2f}, {study.fixed}",
        percent(float(mean_error(persistence, undefined_as_zero=True)), sign=True),
        percent(float(mean_error(persistence)), sign=True),
        percent(float(mean_error(fourier)), sign=True),
        percent(np.isnan(persistence).mean()),
    ]


def detail(study: Study, seed: int) -> Figure:
    """Draw a study's map, and both rules in their bootstrap bands at each of the `DETAILED_RPMS`."""
    figure, axes = panels(2, 2, height=5)
    errors = _percent_errors(study.speeds[0])
    mesh = _heat_map(axes[0, 0], study, errors, top=np.nanmax(errors))
    figure.colorbar(mesh, label="persistence error (%)")
    for ax, wanted in zip(axes.flat[1:], DETAILED_RPMS, strict=True):
        column = _nearest(study.rpms, wanted)
        nominal = study.rpms[column]
        ax.axhline(nominal, color="black", lw=0.8)
        for (method, label), speeds in zip(RULES.items(), study.speeds[:, :, column], strict=True):
            band = nominal * bootstrap_band(np.nan_to_num(speeds), seed)
            draw_band(ax, study.values, band, method, label)
        ax.set(xlabel=study.name, ylabel="mean speed (rpm)", title=f"nominal {nominal:.0f} rpm")
    axes[0, 1].legend()
    return figure


def undefined(*studies: Study) -> Figure:
    """Draw the share of trials in which the paper's rule gives no speed."""
    figure, axes = panels(1, 2, height=2.3, sharey=True)
    for ax, study in zip(axes, studies, strict=True):
        ax.plot(study.values, 100 * np.isnan(study.pooled[0]).mean(axis=-1), color=COLORS["paper"])
        ax.set(xlabel=study.name, title=study.fixed)
    axes[0].set_ylabel("undefined trials (%)")
    return figure


def run_times(rpms: Array, seconds: Array, seed: int) -> Figure:
    """Draw each rule's mean run time. `seconds` is shaped (rule, nominal speed, run)."""
    figure, ax = panels(height=2.4)
    for (method, label), runs in zip(RULES.items(), seconds, strict=True):
        draw_band(ax, rpms, bootstrap_band(1e6 * runs, seed), method, label)
    ax.set(xlabel="nominal speed (rpm)", ylabel="mean run time (µs)", ylim=(0, None))
    ax.legend(ncols=2)
    return figure


def vanished(record: Simulated) -> Figure:
    """Draw a record with a period of 1, and mark the pulses that left no high sample."""
    found = find_pulses(record.samples, record.fs, method="paper")
    chi = record.times[record.samples > 0.5]
    to_nearest_high = np.abs(record.edges[:, None] - chi).min(axis=1, initial=np.inf)
    lost = record.edges[to_nearest_high > VANISHED_DISTANCE_PERIODS]
    title = f"pulses vanished: {len(lost)} (×) of {len(record.edges)}; edges found: {found.count} (▼)"
    figure, ax = panels(height=2.3)
    draw_signal(ax, record, title)
    draw_edges(ax, found.edges, "paper")
    ax.plot(lost, np.full(len(lost), 0.5), "x", color=COLORS["fourier"], ms=8)
    return simulated(figure)


def densities(alphas: Array, errors: dict[int, Array]) -> Figure:
    """Draw the errors against ringing at three densities. Each of `errors` is shaped (rule, α)."""
    figure, axes = panels(1, 2)
    titles = {"paper": "the paper's rule", "other": "levels swapped"}
    for rule, (method, title) in enumerate(titles.items()):
        ax = axes[rule]
        for (density, error), style in zip(errors.items(), ("-", "--", ":"), strict=True):
            ax.plot(
                alphas, 100 * error[rule], style, color=COLORS[method], label=f"{density} samples a period"
            )
        ax.set(xlabel="α", ylabel="error of the mean (%)", title=title)
        ax.legend()
    return figure


def spectral_rivals(epsilons: Array, ours: Array, centre: Array, flanks: dict[float, Array]) -> Figure:
    """Draw the errors of persistence, of the centre of the peak, and of the Fourier rule for each w."""
    figure, ax = panels(height=2.9)
    ax.axhline(0, color="black", lw=0.6)
    for w, errors in flanks.items():
        if w == PAPER_W:
            ax.plot(epsilons, 100 * errors, color=COLORS["fourier"], lw=1.8, label="Fourier rule")
        else:
            ax.plot(epsilons, 100 * errors, color=COLORS["fourier"], lw=0.6)
        ax.text(0.655, 100 * errors[-1], f"w = {w:g}", va="center", size=8)
    ax.plot(epsilons, 100 * centre, "--", color=COLORS["other"], label="centre of the peak")
    ax.plot(epsilons, 100 * ours, color=COLORS["paper"], label="persistence")
    ax.set(xlabel="ε", ylabel="error of the mean (%)", xlim=(0, 0.72))
    ax.legend(loc="lower left")
    return figure
