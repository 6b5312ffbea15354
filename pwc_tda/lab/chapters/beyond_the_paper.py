"""The figures of chapter 7, which repairs the paper's rule one step at a time."""

from collections.abc import Callable
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...checks import Array
from ...counter import scale, split, swings
from ...counter.choice import choose
from ...counter.survey import survey
from ...paper.models import Simulated
from ...plot import COLORS
from ...pulses import find_pulses
from ...recording import Recording
from ..fit import readings_of
from ..page import percent, say
from ..page.figures import WIDTH_INCHES, draw_edges, draw_signal, panels
from ..page.naming import keep_under
from ..page.picture import draw_rule
from ..scoring.ladder import Rule
from ..simulator import Case
from ..studies import theorem
from ..studies.lifetimes import changes_of

LEAST_SHOWN_SHARE_OF_NOISE = 1 / 4
"""Swings under this share of the noise floor are not drawn, since they would crowd out the rest."""


def gap_picture(record: Simulated, rule: Rule, *, log: bool = False) -> Figure:
    """Draw the book's one picture for a `rule` that splits gaps, which may be on a `log` scale."""
    edges, mu = rule(record.samples > 0.5)
    figure = draw_rule(record.times, record.samples, edges / record.fs, float(mu) / record.fs)
    signal, gaps, _ = figure.axes
    signal.set_title(_counts(record, edges))
    if log:
        gaps.set(ylim=(0.5 / record.fs, 2 * gaps.get_ylim()[1]), yscale="log")
    return figure


def lifetime_picture(
    record: Simulated,
    rule: Rule,
    lifetimes_of: Callable[[Array], tuple[Array, Array]],
    *,
    level: float = 0.5,
    balance: Array | None = None,
) -> Figure:
    """Draw the like of the one picture for a `rule` that splits lifetimes, with a dot for each change.

    The rule is told which samples lie above `level`. `lifetimes_of` returns the changes and their
    lifetimes. Those, and the `balance` if one is to be drawn, are in samples.
    """
    high = record.samples > level
    changes, life = lifetimes_of(high)
    edges, mu = rule(high)
    rows = ["signal", "life"] if balance is None else ["signal", "balance", "life"]
    layout: Any = [[row, "sorted" if row == "life" else "."] for row in rows]
    size = (WIDTH_INCHES, 1 + 1.3 * len(rows))
    ax: Any
    figure, ax = plt.subplot_mosaic(layout, figsize=size, width_ratios=[2.2, 1])
    for row in rows[1:]:
        ax[row].sharex(ax["signal"])
    ax["sorted"].sharey(ax["life"])

    ax["signal"].step(record.times, record.samples, where="post", color=COLORS["signal"], lw=0.8)
    ax["signal"].axhline(level, color=COLORS["rejected"], lw=1, label="threshold")
    draw_edges(ax["signal"], edges / record.fs, "adaptive", height=0.92, label="edge")
    ax["signal"].set(ylabel="signal", title=_counts(record, edges), xlim=record.times[[0, -1]])
    ax["signal"].margins(y=0.25)
    if balance is not None:
        ax["balance"].plot(record.times, balance / record.fs, color=COLORS["signal"])
        ax["balance"].set_ylabel("balance (s)")

    _draw_lifetimes(ax["life"], ax["sorted"], changes / record.fs, life / record.fs, mu / record.fs)
    figure.legend(loc="upper center", bbox_to_anchor=(0.86, 0.93))
    return figure


def _draw_lifetimes(in_time: Axes, in_order: Axes, times: Array, life: Array, mu: float | Array) -> None:
    """Draw the finite lifetimes in time and sorted. The split `mu` is one number, or one for each change."""
    colors = np.where(life >= mu, COLORS["adaptive"], COLORS["signal"])
    order = np.argsort(life)[: np.isfinite(life).sum()]
    in_time.scatter(times[order], life[order], s=9, c=colors[order])
    in_order.scatter(np.arange(len(order)), life[order], s=9, c=colors[order])
    dashed: Any = {"color": "black", "linestyle": "--"}
    if np.ndim(mu):
        in_time.plot(times, mu, label="split μ", **dashed)
    else:
        in_time.axhline(float(mu), label="split μ", **dashed)
        in_order.axhline(float(mu), **dashed)
    in_time.set(xlabel="time (s)", ylabel="lifetime (s)", yscale="log")
    in_order.set(xlabel="the same lifetimes, sorted", xticks=[])


def _counts(record: Simulated, edges: Array) -> str:
    """Return the true count beside the one found. An edge at the very end of a record may not show."""
    most = len(record.edges)
    fewest = np.count_nonzero(~record.optional) if isinstance(record, Case) else most
    true_count = f"{fewest} to {most}" if fewest < most else most
    return f"true edges: {true_count}, found: {len(edges)}"


def height_diagram(recording: Recording, turns: Array, life: Array) -> Figure:
    """Draw a signal, and the persistence `life` of its extrema, which lie at the samples `turns`.

    The edges and the proposed splits are the package's.
    """
    readings = readings_of(recording)
    best = choose(readings, 1, None)[0].reading
    noise_floor = swings.noise_floor(survey(recording))
    extrema = swings.find_extrema(recording, noise_floor)

    figure, (top, bottom) = panels(2, height=4.4, sharex=True)
    top.plot(recording.time_at(np.arange(len(recording))), recording.samples, lw=0.6)
    draw_edges(top, best.edges, "adaptive")
    top.set_ylabel("signal")
    top.margins(x=0, y=0.15)

    shown = np.isfinite(life) & (life > LEAST_SHOWN_SHARE_OF_NOISE * noise_floor)
    bottom.semilogy(recording.time_at(turns[shown]), life[shown], ".", ms=2.5)
    times = recording.time_at(extrema.index)  # A local split has a value at each of the package's extrema.
    for height in dict.fromkeys(reading.height for reading in readings):
        if height.split is None:
            continue
        level = np.broadcast_to(height.split, times.shape)
        if height is best.height:
            bottom.plot(times, level, color=COLORS["adaptive"], lw=1.5)
        else:
            bottom.plot(times, level, color=COLORS["rejected"], lw=0.5)
    bottom.set(xlabel="time (s)", ylabel="height")
    return figure


def doubling_scales(case: Simulated, life: Array) -> Figure:
    """Draw the changes that outlive each of the doubling scales, given their lifetimes `life` in seconds.

    The local scale is the one that the package chooses.
    """
    changes = changes_of(case.samples, case.fs)
    figure, (top, bottom) = panels(2, height=4, sharex=True, height_ratios=[1, 3])
    draw_signal(top, case).set(xlabel="", ylabel="signal")
    for row in scale.ladder(changes, life):
        times = changes.times[row.kept]
        seconds = max(row.scale, 0.4 / case.fs)  # A scale of zero has no place on a logarithmic axis.
        height = np.full(len(times), seconds)
        dots = bottom.scatter(
            times, height, c=row.likeness[1:], vmin=0, vmax=1, marker="|", s=130, cmap="cividis_r"
        )
    local_scale = split.local_split(changes).scale
    bottom.plot(changes.times, local_scale, color=COLORS["adaptive"], label="local scale")
    bottom.set(yscale="log", xlabel="time (s)", ylabel="trial split (s)")
    bottom.legend(loc="upper center")
    figure.colorbar(dots, ax=bottom, label="how well cycles repeat")
    return figure


def in_log_time(figure: Figure, record: Simulated) -> Figure:
    """Make the time axis of a figure logarithmic, which spaces the pulses of a coast-down evenly."""
    second_edge = record.edges[1]
    figure.axes[0].set(xscale="log", xlim=(second_edge / 4, record.times[-1]))
    return figure


def agreement(rng: np.random.Generator, records: int) -> tuple[int, int]:
    """Return in how many records under the corrected theorem the rules give one count, and the same edges."""
    same_count = same_edges = 0
    for _ in range(records):
        record = _record_under_corrected_theorem(rng)
        high = np.isin(record.times, record.chi)
        adaptive = _away_from_ends(record, find_pulses(high, times=record.times).edges)
        paper = _away_from_ends(record, record.edges)
        if len(adaptive) == len(paper):
            same_count += 1
        if np.array_equal(adaptive, paper):
            same_edges += 1
    return same_count, same_edges


def _record_under_corrected_theorem(rng: np.random.Generator) -> theorem.Record:
    while True:
        record = theorem.random_record(rng)
        if record.meets_corrected():
            return record


def _away_from_ends(record: theorem.Record, edges: Array) -> Array:
    """Leave out the first pulse, where the paper's rule has no edge, and one that the end cuts short."""
    first = record.edges[0] - record.period / 2
    last = record.end - 2 * (record.reach + record.step)
    return edges[(edges > first) & (edges < last)]


def sweeps(errors: dict[str, tuple[Array, Array]]) -> Figure:
    """Draw the error of the paper's rule and of ours against each parameter, and say the largest.

    `errors` gives for each parameter's name its values, and the errors shaped (rule, value).
    """
    figure, axes = panels(1, 2, sharey=True)
    for ax, (name, (values, both)) in zip(axes, errors.items(), strict=True):
        for method, error in zip(("paper", "adaptive"), both, strict=True):
            label = "the paper's rule" if method == "paper" else "the adaptive rule"
            ax.plot(values, 100 * error, "o-", color=COLORS[method], label=label)
        ax.set_xlabel(name)
        theirs, ours = map(percent, np.abs(both).max(axis=1))
        say(
            f"Over {name}, the largest error of the mean speed is {theirs} for the paper's rule and "
            f"{ours} for the adaptive rule."
        )
    axes[0].set_ylabel("error of the mean speed (%)")
    axes[0].legend()
    return figure


def hard(cases: dict[str, tuple[Array, int]]) -> Figure:
    """Draw signals with two honest readings, and list their true counts beside what is found."""
    figure, axes = panels(len(cases), height=3.6, sharex=True)
    items = []
    for ax, (name, (high, true_count)) in zip(axes, cases.items(), strict=True):
        record = Simulated(np.append(np.zeros(100), high), fs=1000, edges=np.empty(0))
        found = find_pulses(record.samples, record.fs)
        draw_signal(ax, record, name)
        draw_edges(ax, found.edges, "adaptive")
        ax.label_outer()
        warning = f"It warns: “{found.warnings[0]}”" if found.warnings else "**It gives no warning.**"
        items.append(
            f"- *{name.capitalize()}.* There are {true_count} true pulses, and the adaptive rule finds "
            f"{found.count}. {warning}"
        )
        keep_under(name, true_pulses=true_count, found_pulses=found.count)
    say("\n".join(items))
    return figure


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name in ("score", "boards", "heights", "balance", "ladder", "both_rules", "overview", "summarise"):
        from ..._released import beyond_the_paper

        return getattr(beyond_the_paper, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
