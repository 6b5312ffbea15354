"""The figures and tables of chapter 4, which repeats the paper's simulation studies."""

import math
import textwrap
from collections.abc import Sequence
from itertools import cycle, product
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import QuadMesh
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...checks import Array
from ...paper.models import Jitter, Simulated
from ...plot import COLORS
from ...pulses import find_pulses
from ..page import keep, literal, percent, say, table
from ..page.figures import draw_band, draw_edges, draw_signal, panels, simulated
from ..studies import Design, Rule, adaptive_speed, bootstrap_band, fourier_speed, mean_error, paper_speed
from ..studies.rules import PAPER_W, name_of
from .simulations_study import PAPER_RULES, Study

METHODS: dict[Rule, str] = {paper_speed: "paper", fourier_speed: "fourier", adaptive_speed: "adaptive"}
"""These rules keep their colours throughout the book."""

SPARE_COLORS = ("other", "rejected", "signal")
"""Any other rules take these colours in turn, and then take them again with another line style."""

LINE_STYLES = ("-", "--", ":", "-.")

MAPS_IN_A_ROW = 3
"""More maps than this would be too narrow to read, so they go on in another row."""

LARGEST_MAPPED_ERROR = 100
"""The colour scale ends at this percentage, so that one wild rule does not flatten the others' maps."""

NAME_WIDTH = 24
"""A name in a figure is wrapped after this many characters."""

DETAILED_RPMS = (3178, 12136, 20126)
"""The nominal speeds that the paper's Figures 6 and 7 single out."""

VANISHED_DISTANCE_PERIODS = 0.2
"""A pulse has vanished if no high sample lies this near its edge. Ringing moves one far less."""


def jitter_name(jitter: Jitter) -> str:
    """Return the name of a jitter, as Markdown."""
    return jitter if isinstance(jitter, str) else literal(name_of(jitter))


def settings(design: Design, grid: int, ringing: float, accordion: float) -> None:
    """Tabulate this run's settings beside the paper's Table 1."""
    rows = [
        [r"$\delta$", "duty", "5%", percent(design.duty, 0)],
        [r"$\Omega_0$", "nominal speed", "30 to 24,000 rpm", f"{grid} values"],
        [r"$T$, $\tau$", "period, pulse width", r"$60/\Omega_0$, $\delta T$", "the same"],
        [r"$\alpha$", "ringing", "0 to 0.5", f"{grid} values, or {ringing:g}"],
        [r"$\delta_x$", "jitter", "uniform", jitter_name(design.jitter)],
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


def _in_a_table(name: str) -> str:
    """Return a rule's name as Markdown. A name of plain words needs no protection."""
    return name if str(name).replace(" ", "").isalnum() else literal(name)


def _in_a_figure(name: str) -> str:
    """Return a rule's name for Matplotlib, which would take a dollar sign for mathematics."""
    return textwrap.fill(str(name), NAME_WIDTH).replace("$", r"\$")


def _styles(study: Study) -> list[tuple[Any, str]]:
    """Return the line style and the colour's name for each rule."""
    spare = cycle(product(LINE_STYLES, SPARE_COLORS))
    # A reader's rule may be an object that cannot be a dict's key, so it is looked for in a list.
    return [("-", METHODS[rule]) if rule in list(METHODS) else next(spare) for rule in study.rules.values()]


def _legend(figure: Figure, study: Study) -> None:
    """Name every rule above a figure."""
    lines = [Line2D([], [], color=COLORS[method], ls=style) for style, method in _styles(study)]
    legend = figure.legend(lines, ["rule"] * len(lines), loc="outside upper center", ncols=min(len(lines), 4))
    # The names are set afterwards, since a legend may drop one that starts with an underscore.
    for text, name in zip(legend.get_texts(), study.rules, strict=True):
        text.set_text(_in_a_figure(name))


def maps(*studies: Study) -> Figure:
    """Draw each rule's error over the grid of each study, after the paper's Figure 5."""
    rules = len(studies[0].rules)
    rows = math.ceil(rules / MAPS_IN_A_ROW)
    columns = math.ceil(rules / rows)
    figure, axes = panels(len(studies) * rows, columns, height=2.6 * len(studies) * rows)
    for block, study in zip(np.reshape(axes, (len(studies), -1)), studies, strict=True):
        errors = _percent_errors(study.speeds)
        top = min(errors.max(), LARGEST_MAPPED_ERROR)
        for ax, error, name in zip(block[:rules], errors, study.rules, strict=True):
            mesh = _heat_map(ax, study, error, top)
            separator = " " if columns < MAPS_IN_A_ROW else "\n"
            ax.set_title(f"{_in_a_figure(name)},{separator}{study.fixed}")
        for unused in block[rules:]:
            unused.set_axis_off()
        extend = "max" if errors.max() > top else "neither"
        figure.colorbar(mesh, ax=block, label="error of the mean (%)", extend=extend, aspect=20 * rows)
    return figure


def tabulate(*wanted: tuple[Study, Sequence[float]]) -> None:
    """Tabulate each rule's errors at the grid points nearest some values, and then its undefined trials."""
    settings, columns = [], []
    for study, values in wanted:
        for position in dict.fromkeys(_nearest(study.values, value) for value in values):
            settings.append(f"{study.name} = {study.values[position]:.2f}, {study.fixed}")
            columns.append(study.pooled[:, position])
    speeds = np.stack(columns, axis=1)  # Shaped (rule, setting, trial).

    errors, undefined_trials = {}, {}
    for name, of_rule in zip(study.rules, speeds, strict=True):
        label = _in_a_table(name)
        errors[label] = [percent(error, sign=True) for error in mean_error(of_rule, undefined_as_zero=True)]
        if np.isnan(of_rule).any():
            undefined_trials[f"{label}: undefined"] = [
                percent(share) for share in np.isnan(of_rule).mean(axis=1)
            ]
            undefined_trials[f"{label}: error without them"] = [
                percent(x, sign=True) for x in mean_error(of_rule)
            ]
    table(["setting", *errors], zip(settings, *errors.values(), strict=True))
    if undefined_trials:
        say("An undefined trial counts above as a speed of 0. These rules had some:")
        table(["setting", *undefined_trials], zip(settings, *undefined_trials.values(), strict=True))


def keep_largest_errors(**studies: Study) -> None:
    """Keep each rule's largest pooled error in each study, as ``largest_error_STUDY_RULE``."""
    for label, study in studies.items():
        largest = np.abs(mean_error(study.pooled, undefined_as_zero=True)).max(axis=1)
        keep(**{f"largest_error_{label}_{name}": x for name, x in zip(study.rules, largest, strict=True)})


def detail(study: Study, seed: int) -> Figure:
    """Draw one rule's map, and every rule in its bootstrap band at each of the `DETAILED_RPMS`.

    The map is that of the paper's rule, or else of the first.
    """
    figure, axes = panels(2, 2, height=5)
    mapped = study.position(paper_speed) if study.has(paper_speed) else 0
    errors = _percent_errors(study.speeds[mapped])
    mesh = _heat_map(axes[0, 0], study, errors, top=errors.max())
    axes[0, 0].set_title(_in_a_figure(list(study.rules)[mapped]))
    figure.colorbar(mesh, label="error of the mean (%)")
    for ax, wanted in zip(axes.flat[1:], DETAILED_RPMS, strict=True):
        column = _nearest(study.rpms, wanted)
        nominal = study.rpms[column]
        ax.axhline(nominal, color="black", lw=0.8)
        for (style, method), speeds in zip(_styles(study), study.speeds[:, :, column], strict=True):
            band = nominal * bootstrap_band(np.nan_to_num(speeds), seed)
            draw_band(ax, study.values, band, method, label="")
            ax.lines[-1].set_linestyle(style)
        ax.set(xlabel=study.name, ylabel="mean speed (rpm)", title=f"nominal {nominal:.0f} rpm")
    _legend(figure, study)
    return figure


def undefined(*studies: Study) -> Figure:
    """Draw the share of trials in which each rule gives no speed."""
    figure, axes = panels(1, 2, height=2.5, sharey=True)
    for ax, study in zip(axes, studies, strict=True):
        shares = np.isnan(study.pooled).mean(axis=-1)
        for (style, method), share in zip(_styles(study), shares, strict=True):
            ax.plot(study.values, 100 * share, linestyle=style, color=COLORS[method])
        ax.set(xlabel=study.name, title=study.fixed)
    axes[0].set_ylabel("undefined trials (%)")
    _legend(figure, studies[0])
    return figure


def run_times(rpms: Array, seconds: Array, seed: int) -> Figure:
    """Draw each rule's mean run time. `seconds` is shaped (rule, nominal speed, run)."""
    figure, ax = panels(height=2.4)
    for (label, rule), runs in zip(PAPER_RULES.items(), seconds, strict=True):
        draw_band(ax, rpms, bootstrap_band(1e6 * runs, seed), METHODS[rule], label)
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
    """Draw the errors against ringing at some densities. Each of `errors` is shaped (rule, α)."""
    figure, axes = panels(1, 2)
    titles = {"paper": "the paper's rule", "other": "levels swapped"}
    for rule, (method, title) in enumerate(titles.items()):
        ax = axes[rule]
        for (density, error), style in zip(errors.items(), cycle(LINE_STYLES)):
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
        ax.text(epsilons[-1] + 0.005, 100 * errors[-1], f"w = {w:g}", va="center", size=8)
    ax.plot(epsilons, 100 * centre, "--", color=COLORS["other"], label="centre of the peak")
    ax.plot(epsilons, 100 * ours, color=COLORS["paper"], label="persistence")
    ax.set(xlabel="ε", ylabel="error of the mean (%)", xlim=(0, epsilons[-1] + 0.07))
    ax.legend(loc="lower left")
    return figure
