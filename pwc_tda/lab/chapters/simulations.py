"""Chapter 4: its figures and tables."""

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

RULES = {"paper": "persistence", "fourier": "Fourier"}


@dataclass(frozen=True, eq=False)
class Study:
    """The `speeds` as `name` takes its `values`, shaped (rule, value, nominal speed, replicate)."""

    name: str
    values: Array
    fixed: str
    speeds: Array

    @property
    def rpms(self) -> Array:
        return np.linspace(30, 24000, self.speeds.shape[2])

    @property
    def pooled(self) -> Array:
        return self.speeds.reshape(*self.speeds.shape[:2], -1)


def settings(design: Design, grid: int, ringing: float, accordion: float) -> None:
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


def _heat(ax: Axes, study: Study, errors: Array, top: float) -> QuadMesh:
    ax.set(xlabel="nominal speed (rpm)", ylabel=study.name, xticks=[0, 10000, 20000])
    return ax.pcolormesh(study.rpms, study.values, errors, vmin=0, vmax=top, rasterized=True)


def maps(*studies: Study) -> Figure:
    figure, axes = panels(2, 2, height=5.2)
    for row, study in zip(axes, studies, strict=True):
        errors = 100 * np.abs(mean_error(study.speeds, True))
        for ax, error, rule in zip(row, errors, RULES.values(), strict=True):
            mesh = _heat(ax, study, error, np.nanmax(errors))
            ax.set_title(f"{rule}, {study.fixed}")
        figure.colorbar(mesh, ax=row, label="error of the mean (%)")
    return figure


def tabulate(*wanted: tuple[Study, Sequence[float]]) -> None:
    rows = []
    for study, values in wanted:
        for k in dict.fromkeys(int(np.abs(study.values - value).argmin()) for value in values):
            ours, fourier = study.pooled[:, k]
            errors = (
                percent(float(e), sign=True)
                for e in (mean_error(ours, True), mean_error(ours), mean_error(fourier))
            )
            rows.append(
                [
                    f"{study.name} = {study.values[k]:.2f}, {study.fixed}",
                    *errors,
                    percent(np.isnan(ours).mean()),
                ]
            )
    table(["setting", "persistence", "…without undefined trials", "Fourier", "undefined trials"], rows)


def detail(study: Study, seed: int) -> Figure:
    figure, axes = panels(2, 2, height=5)
    error = 100 * np.abs(mean_error(study.speeds[0], True))
    figure.colorbar(_heat(axes[0, 0], study, error, np.nanmax(error)), label="persistence error (%)")
    for ax, rpm in zip(axes.flat[1:], (3178, 12136, 20126), strict=True):
        k = np.abs(study.rpms - rpm).argmin()
        ax.axhline(study.rpms[k], color="black", lw=0.8)
        for (method, label), trials in zip(RULES.items(), study.speeds[:, :, k], strict=True):
            draw_band(
                ax, study.values, study.rpms[k] * bootstrap_band(np.nan_to_num(trials), seed), method, label
            )
        ax.set(xlabel=study.name, ylabel="mean speed (rpm)", title=f"nominal {study.rpms[k]:.0f} rpm")
    axes[0, 1].legend()
    return figure


def undefined(*studies: Study) -> Figure:
    figure, axes = panels(1, 2, height=2.3, sharey=True)
    for ax, study in zip(axes, studies, strict=True):
        ax.plot(study.values, 100 * np.isnan(study.pooled[0]).mean(axis=-1), color=COLORS["paper"])
        ax.set(xlabel=study.name, title=study.fixed)
    axes[0].set_ylabel("undefined trials (%)")
    return figure


def run_times(rpms: Array, seconds: Array, seed: int) -> Figure:
    figure, ax = panels(height=2.4)
    for (method, label), runs in zip(RULES.items(), seconds, strict=True):
        draw_band(ax, rpms, bootstrap_band(1e6 * runs, seed), method, label)
    ax.set(xlabel="nominal speed (rpm)", ylabel="mean run time (µs)", ylim=(0, None))
    ax.legend(ncols=2)
    return figure


def vanished(record: Simulated) -> Figure:
    found = find_pulses(record.samples, record.fs, method="paper")
    high = record.times[record.samples > 0.5]
    lost = record.edges[np.abs(record.edges[:, None] - high).min(axis=1, initial=1) > 0.2]
    figure, ax = panels(height=2.3)
    draw_signal(
        ax, record, f"pulses vanished: {len(lost)} (×) of {len(record.edges)}; edges found: {found.count} (▼)"
    )
    draw_edges(ax, found.edges, "paper").plot(lost, 0 * lost + 0.5, "x", color=COLORS["fourier"], ms=8)
    return simulated(figure)


def densities(alphas: Array, errors: dict[int, Array]) -> Figure:
    figure, axes = panels(1, 2)
    for k, (ax, method, title) in enumerate(
        zip(axes, ("paper", "other"), ("the paper's rule", "levels swapped"), strict=True)
    ):
        for (density, error), style in zip(errors.items(), ("-", "--", ":"), strict=True):
            ax.plot(alphas, 100 * error[k], style, color=COLORS[method], label=f"{density} samples a period")
        ax.set(xlabel="α", ylabel="error of the mean (%)", title=title)
        ax.legend()
    return figure


def spectral_rivals(epsilons: Array, ours: Array, centre: Array, flanks: dict[float, Array]) -> Figure:
    figure, ax = panels(height=2.9)
    ax.axhline(0, color="black", lw=0.6)
    for w, errors in flanks.items():
        label = "Fourier rule" if w == 3 else None
        ax.plot(epsilons, 100 * errors, color=COLORS["fourier"], lw=1.8 if label else 0.6, label=label)
        ax.text(0.655, 100 * errors[-1], f"w = {w:g}", va="center", size=8)
    ax.plot(epsilons, 100 * centre, "--", color=COLORS["other"], label="centre of the peak")
    ax.plot(epsilons, 100 * ours, color=COLORS["paper"], label="persistence")
    ax.set(xlabel="ε", ylabel="error of the mean (%)", xlim=(0, 0.72))
    ax.legend(loc="lower left")
    return figure
