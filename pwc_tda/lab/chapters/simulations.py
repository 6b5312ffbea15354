"""The figures and tables of chapter 4, which repeats the paper's simulation studies."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from functools import partial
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
from ..page import keep, literal, percent, say, table
from ..page.figures import draw_band, panels
from ..page.picture import draw_rule
from ..studies import (
    Design,
    Rule,
    adaptive_speed,
    bootstrap_band,
    centroid_speed,
    fourier_speed,
    mean_error,
    paper_speed,
    plain_speed,
)
from ..studies.rules import name_of
from ..studies.simulations import BAND_QUANTILES
from .simulations_stated import Stated, draw_stated
from .simulations_study import PAPER_RULES, Study

METHODS: dict[Rule, str] = {
    paper_speed: "paper",
    fourier_speed: "fourier",
    adaptive_speed: "adaptive",
    plain_speed: "rejected",
    centroid_speed: "other",
}
"""These rules keep their colours in every figure."""

SPARE_COLORS = ("signal", "other", "rejected")
"""Any other rules take these colours in turn, in a line style that no rule has with that colour."""

LINE_STYLES = ("-", "--", ":", "-.")

OTHER_W_STYLES = (":", "--", "-.", (0, (1, 3)))
"""The Fourier rule keeps its colour with another w, and takes these line styles in turn."""

MAPS_IN_A_ROW = 3
"""More maps than this would be too narrow to read, so they go on in another row."""

LARGEST_MAPPED_ERROR = 100
"""The colour scale ends at this percentage, so that one wild rule does not flatten the others' maps."""

NAMES_IN_A_ROW = 4
"""A legend has room for this many names side by side."""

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
        ["$T$", "period", r"$60/\Omega_0$", "the same"],
        [r"$\tau$", "pulse width", r"$\delta T$", "the same"],
        [r"$\alpha$", "ringing", "0 to 0.5", f"{grid} values, or {ringing:g}"],
        [r"$\delta_x$", "jitter", "uniform", jitter_name(design.jitter)],
        [r"$\beta$", "noise in the value", "0", "0"],
        [r"$\varepsilon$", "accordion", "0.02 to 0.65", f"{grid} values, or {accordion:g}"],
        ["$n$", "periods", "32", str(design.periods)],
        ["$m$", "samples a period", "32", str(design.density)],
        ["$N$", "samples", r"$m\,(\Omega_0/60)\,nT$", f"{design.size:,}"],
    ]
    table(
        ["setting", "the paper", "this run"], ([f"{name}, {symbol}", *rest] for symbol, name, *rest in rows)
    )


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
    return name if str(name).replace(" ", "").replace("'", "").isalnum() else literal(name)


def _in_a_figure(name: str) -> str:
    """Return a rule's name for Matplotlib, which would take a dollar sign for mathematics."""
    return textwrap.fill(str(name), NAME_WIDTH).replace("$", r"\$")


def _styles(rules: Mapping[str, Rule]) -> list[tuple[Any, str]]:
    """Return the line style and the colour's name for each rule."""
    taken = [("-", method) for method in METHODS.values()]
    spare = cycle(style for style in product(LINE_STYLES, SPARE_COLORS) if style not in taken)
    other_ws = cycle(OTHER_W_STYLES)
    styles: list[tuple[Any, str]] = []
    for rule in rules.values():
        # A reader's rule may be an object that cannot be a dict's key, so it is looked for in a list.
        if rule in list(METHODS):
            styles.append(("-", METHODS[rule]))
        elif isinstance(rule, partial) and rule.func is fourier_speed:
            styles.append((next(other_ws), "fourier"))
        else:
            styles.append(next(spare))
    return styles


def _legend(figure: Figure, rules: Mapping[str, Rule], with_stated: bool = False) -> None:
    """Name every rule above a figure, and the dashes of the paper's stated numbers if it has those."""
    lines = [Line2D([], [], color=COLORS[method], ls=style) for style, method in _styles(rules)]
    names = list(rules)
    if with_stated:
        lines.append(Line2D([], [], color="black", ls="--", lw=1))
        names.append("stated in the paper")
    columns = len(lines) if len(lines) <= NAMES_IN_A_ROW else NAMES_IN_A_ROW - 1
    legend = figure.legend(lines, ["rule"] * len(lines), loc="outside upper center", ncols=columns)
    # The names are set afterwards, since a legend may drop one that starts with an underscore.
    for text, name in zip(legend.get_texts(), names, strict=True):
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
        figure.colorbar(mesh, ax=block, label="size of the error (%)", extend=extend, aspect=20 * rows)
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
            undefined_trials[f"{label}: no speed"] = [
                percent(share) for share in np.isnan(of_rule).mean(axis=1)
            ]
            undefined_trials[f"{label}: error without them"] = [
                percent(x, sign=True) for x in mean_error(of_rule)
            ]
    table(["setting", *errors], zip(settings, *errors.values(), strict=True))
    if undefined_trials:
        say(
            "In that table a trial with no speed counts as a speed of 0. The next one gives the share of "
            "such trials, for each rule that had any, and the error if they are left out."
        )
        table(["setting", *undefined_trials], zip(settings, *undefined_trials.values(), strict=True))


def keep_largest_errors(**studies: Study) -> None:
    """Keep each rule's largest pooled error in each study, as ``largest_error_STUDY_RULE``."""
    for label, study in studies.items():
        largest = np.abs(mean_error(study.pooled, undefined_as_zero=True)).max(axis=1)
        names = [str(name).replace("'", "").replace(" ", "_") for name in study.rules]
        keep(**{f"largest_error_{label}_{name}": x for name, x in zip(names, largest, strict=True)})


def detail(study: Study, seed: int, stated: Sequence[Stated] = ()) -> Figure:
    """Draw one rule's map, and every rule in its bootstrap band at each of the `DETAILED_RPMS`.

    The map is that of the paper's rule, or else of the first. The numbers that the paper has `stated`
    are laid over the curves.
    """
    figure, axes = panels(2, 2, height=5.8)
    mapped = study.position(paper_speed) if study.has(paper_speed) else 0
    errors = _percent_errors(study.speeds[mapped])
    mesh = _heat_map(axes[0, 0], study, errors, top=errors.max())
    axes[0, 0].set_title(_in_a_figure(list(study.rules)[mapped]))
    figure.colorbar(mesh, label="size of the error (%)")
    for ax, wanted in zip(axes.flat[1:], DETAILED_RPMS, strict=True):
        column = _nearest(study.rpms, wanted)
        nominal = study.rpms[column]
        ax.axhline(nominal, color="black", lw=0.8)
        for (style, method), speeds in zip(_styles(study.rules), study.speeds[:, :, column], strict=True):
            band = nominal * bootstrap_band(np.nan_to_num(speeds), seed)
            draw_band(ax, study.values, band, method, label="")
            ax.lines[-1].set_linestyle(style)
        ax.set(xlabel=study.name, ylabel="mean speed (rpm)", title=f"nominal {nominal:.0f} rpm")
        draw_stated(ax, stated, nominal)
    _legend(figure, study.rules, with_stated=bool(stated))
    return figure


def undefined(*studies: Study) -> Figure:
    """Draw the share of trials in which each rule gives no speed."""
    figure, axes = panels(1, 2, height=2.5, sharey=True)
    for ax, study in zip(axes, studies, strict=True):
        shares = np.isnan(study.pooled).mean(axis=-1)
        for (style, method), share in zip(_styles(study.rules), shares, strict=True):
            ax.plot(study.values, 100 * share, linestyle=style, color=COLORS[method])
        ax.set(xlabel=study.name, title=study.fixed)
    axes[0].set_ylabel("trials with no speed (%)")
    _legend(figure, studies[0].rules)
    return figure


def run_times(rpms: Array, seconds: Array, seed: int | None = None) -> Figure:
    """Draw each rule's median run time, in the band that holds 68% of its runs.

    `seconds` is shaped (rule, nominal speed, run). A mean would show whatever else the computer was
    doing. Released copies of chapter 4 pass a `seed`, which is not needed.
    """
    figure, ax = panels(height=2.4)
    low, high = BAND_QUANTILES
    for (label, rule), runs in zip(PAPER_RULES.items(), seconds, strict=True):
        draw_band(ax, rpms, np.quantile(1e6 * runs, [low, 0.5, high], axis=-1), METHODS[rule], label)
    ax.set(xlabel="nominal speed (rpm)", ylabel="run time (µs)", ylim=(0, None))
    figure.legend(loc="outside upper center", ncols=2)
    return figure


def vanished_pulses(record: Simulated) -> Array:
    """Return the true edges of the pulses that left no high sample, in a record with a period of 1."""
    chi = record.times[record.samples > 0.5]
    to_nearest_high = np.abs(record.edges[:, None] - chi).min(axis=1, initial=np.inf)
    return record.edges[to_nearest_high > VANISHED_DISTANCE_PERIODS]


def split_at_work(record: Simulated, edges: Array, mu: float) -> Figure:
    """Draw the book's picture of a rule, and mark the pulses that vanished.

    The `edges` and the split `mu` are counted in sample steps.
    """
    figure = draw_rule(record.times, record.samples, edges / record.fs, mu / record.fs)
    lost = vanished_pulses(record)
    signal = figure.axes[0]
    signal.plot(lost, np.full(len(lost), 0.5), "x", color="black", ms=6)
    signal.set_title(f"pulses: {len(record.edges)}, vanished (×): {len(lost)}, edges found: {len(edges)}")
    return figure


def samplings(alphas: Array, speeds: Mapping[int, Array], rules: Mapping[str, Rule]) -> Figure:
    """Draw each rule's error against the ringing, in a panel for each number of samples a period.

    Each of `speeds` is shaped (rule, α, trial).
    """
    figure, axes = panels(1, len(speeds), height=3, squeeze=False)
    for ax, (density, of_rules) in zip(axes[0], speeds.items(), strict=True):
        ax.axhline(0, color="black", lw=0.6)
        errors = mean_error(of_rules, undefined_as_zero=True)
        for (style, method), error in zip(_styles(rules), errors, strict=True):
            ax.plot(alphas, 100 * error, linestyle=style, color=COLORS[method], lw=1.8)
        ax.set(xlabel="ringing α", title=f"{density} samples a period")
    axes[0, 0].set_ylabel("error of the mean (%)")
    _legend(figure, rules)
    return figure


def tabulate_last(speeds: Mapping[int, Array], rules: Mapping[str, Rule]) -> None:
    """Tabulate each rule's error at the last α of :func:`samplings`."""
    errors = {density: mean_error(x[:, -1], undefined_as_zero=True) for density, x in speeds.items()}
    rows = ([density, *(percent(x, sign=True) for x in row)] for density, row in errors.items())
    table(["samples a period", *map(_in_a_table, rules)], rows)


def means_and_trials(epsilons: Array, rules: Mapping[str, Rule], *, errors: Array, close: Array) -> Figure:
    """Draw the `errors` of the mean of some rules, beside their shares of trials that are `close`.

    Both are shaped (rule, ε).
    """
    figure, (means, trials) = panels(1, 2, height=3.2)
    means.axhline(0, color="black", lw=0.6)
    for (style, method), error, share in zip(_styles(rules), errors, close, strict=True):
        means.plot(epsilons, 100 * error, linestyle=style, color=COLORS[method])
        trials.plot(epsilons, 100 * share, linestyle=style, color=COLORS[method])
    means.set(xlabel="accordion ε", ylabel="error of the mean (%)", title="on average")
    trials.set(xlabel="accordion ε", ylabel="trials within 5% (%)", title="one record at a time")
    trials.set_ylim(-3, 103)
    _legend(figure, rules)
    return figure


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name in ("vanished", "densities", "spectral_rivals"):
        from ..._released import simulations

        return getattr(simulations, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
