"""The figures, tables and verdicts of chapter 3, which checks Theorem 3.1 and corrects it."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...checks import Array
from ...plot import COLORS
from ..page import keep, percent, quote, say, table
from ..page.figures import panels
from ..page.findings import Findings
from ..page.picture import draw_rule
from ..studies import theorem

DUTIES = np.linspace(0.03, 0.49, 20)
"""The duties across the map of right splits. The theorem needs one under a half."""

ALPHAS = np.linspace(0, 0.5, 21)
"""The ringing up the map. At a half, no sample of a pulse is sure to be high."""

DENSITIES = (200, 50, 20)
"""The samples a period in each panel of the map, from fine to coarse."""

SPLIT_COLORS = LinearSegmentedColormap.from_list("splits", ["black", "#cccccc"]).with_extremes(over="white")
"""Greys for the map. White is kept for a cell with no failure, so that a single failure shows."""

ALL_BUT_CERTAIN = 100 - 1e-9
"""The percentage at which the greys end. Only 100% lies above it."""


def report(seen: Counter[str], records: int) -> None:
    """Tabulate how often each step of the proof fails, and offer the verdicts.

    `seen` is the sum of `theorem.faults` over the random `records`. If any of them is outside the
    theorem's hypotheses, there is no verdict.
    """
    findings = Findings(applies=not seen["outside"])
    examples = [theorem.paper_steps(record) for record in theorem.COUNTEREXAMPLES.values()]
    steps = list(examples[0])
    refuted = [step for step in steps if not all(example[step] for example in examples)]
    shares = {step: percent(seen[step] / records, digits=3) for step in steps}
    rows = [[step, f"{seen[step]:,}", shares[step]] for step in steps]
    table(["step", "failures", "share"], rows)
    for step in steps:
        key = "step_" + step.lower().replace(" ", "_")
        holds = seen[step] == 0 and step not in refuted
        ours = f"This step fails in {seen[step]:,} of {records:,} simulated records."
        findings.offer(key, ours, holds, failures=seen[step], share=seen[step] / records)
    say(
        f"These are {records:,} simulated records. The count is wrong in {seen['count']:,} of them. Of "
        f"those, {seen['count alone']:,} have the right split, and in {seen['count, speed right']:,} **the "
        "speed is still right**, to within the error bound that we prove below. With the factor of 2, "
        f"the stability step fails in {seen['factor 2']:,} records."
    )
    if seen["outside"]:
        say(f"**{seen['outside']:,} of the records break a hypothesis**, so the theorem gets no verdict.")
    keep(
        records_outside_hypotheses=seen["outside"],
        wrong_count_with_right_split=seen["count alone"],
        wrong_count_with_right_speed=seen["count, speed right"],
        stability_with_factor_2_failures=seen["factor 2"],
    )
    ours = (
        f"Of {records:,} short simulated records that meet its hypotheses, the count is wrong in "
        f"{percent(seen['count'] / records)}, and the split in {shares['split']}. Counterexamples break "
        f"{len(refuted)} of the {len(steps)} steps of its argument."
    )
    findings.offer("theorem", ours, not refuted, records=records, steps_refuted=len(refuted))
    quote(
        count_share=percent(seen["count"] / records),
        split_share=shares["split"],
        count_share_corrected=percent(share_miscounted_when_eligible(seen)),
    )


def share_miscounted_when_eligible(seen: Counter[str]) -> float:
    """Return how often the paper's count is off under the stronger hypothesis; NaN if no record meets it."""
    return seen["eligible, count"] / seen["eligible"] if seen["eligible"] else math.nan


def misplaced_split(record: theorem.Record) -> Figure:
    """Draw the paper's rule at work on a record, with its ideal pulses shaded."""
    samples = np.isin(record.times, record.chi).astype(float)
    figure = draw_rule(record.times, samples, record.edges, record.mu)
    signal = figure.axes[0]
    for start, end in zip(*record.components, strict=True):
        signal.axvspan(start, end, color=COLORS["adaptive"], alpha=0.15, lw=0)
    signal.set_title("The ideal pulses are shaded")
    return figure


def counterexamples(names: Sequence[str] = tuple(theorem.COUNTEREXAMPLES)) -> Figure:
    """Draw M, χ and the edges found, for the counterexamples of these `names`."""
    figure, axes = panels(len(names), height=0.4 + 1.2 * len(names), squeeze=False)
    for ax, name in zip(axes.flat, names, strict=True):
        record = theorem.COUNTEREXAMPLES[name]
        starts, ends = record.components
        ax.hlines(np.ones(len(starts)), starts, ends, color=COLORS["adaptive"], lw=5)
        ax.plot(record.times, np.zeros(len(record.times)), "|", color="#bbbbbb")
        ax.plot(record.chi, np.zeros(len(record.chi)), "o", color="black", ms=3)
        ax.plot(record.edges, np.full(len(record.edges), 0.42), "v", color=COLORS["paper"])
        ax.set(yticks=[0, 0.45, 1], yticklabels=["χ", "edges", "M"], ylim=(-0.4, 1.4))
        ax.set_title(
            f"{name}: T = {record.period}, τ = {record.width}, α = {record.ringing}, Δt = {record.step}"
        )
    axes[-1, 0].set_xlabel("time (s)")
    return figure


def tabulate_counterexamples() -> None:
    """Tabulate each counterexample's distances, and the steps of the proof that it breaks."""
    rows = []
    for name, record in theorem.COUNTEREXAMPLES.items():
        broken = ", ".join(step for step, holds in theorem.paper_steps(record).items() if not holds)
        sizes = (f"{x:.3g}" for x in (record.reach, record.hausdorff, record.bottleneck))
        rows.append([name, *sizes, broken])
    table(["record", "$r$", "$d_H$", "$d_B$", "steps broken"], rows)


def zones() -> Figure:
    """Draw two pulses with the parts that the proof names. The offsets are chosen to show a short gap."""
    period, width, reach = 44, 16, 3
    offsets = np.zeros(70)
    offsets[[3, 20, 21]] = 2.9
    offsets[[5, 6, 7, 23, 51]] = -2.9
    record = theorem.Record(period, width, ringing=reach / width, step=1, start=-5.5, offsets=offsets)
    chi_row, core_row, pulse_row, zone_row = 0.7, 1.6, 2.3, 3

    figure, ax = panels(height=2.9)
    bars = [
        (zone_row, reach, "#cfe3f2"),
        (pulse_row, 0, COLORS["adaptive"]),
        (core_row, -reach, COLORS["paper"]),
    ]
    for row, margin, color in bars:
        extents = [(start - margin, width + 2 * margin) for start in (0, period)]
        ax.broken_barh(extents, (row - 0.2, 0.4), color=color)
    ax.plot(record.times, np.full(len(record.times), chi_row), "|", color="#bbbbbb")
    ax.plot(record.chi, np.full(len(record.chi), chi_row), "o", color="black", ms=3)

    short = np.argmax(np.where(record.pulse_steps == 0, record.gaps, 0))
    long = np.argmax(record.gaps)
    for name, gap in (("short gap", short), ("long gap", long)):
        _dimension(ax, name, (record.chi[gap], record.chi[gap + 1]), row=0.2, lift=-0.42)
    _dimension(ax, "$r$", (-reach, 0), pulse_row)
    _dimension(ax, "$G$", (width, period), pulse_row)
    _dimension(ax, "$G - 2r$", (width + reach, period - reach), zone_row)
    _dimension(ax, "$G + 2r$", (width - reach, period + reach), core_row)
    for name, time in (("$f_k$", 3.5), ("$l_k$", 12.5), ("$f_{k+1}$", 47.5)):
        ax.text(time, 0.95, name, ha="center")

    ax.set_yticks([chi_row, core_row, pulse_row, zone_row], ["χ", "core", "pulse", "zone"])
    ax.set_ylim(-0.4, 3.5)
    ax.set_xticks([0, width, period, period + width], ["$kT$", "$kT + τ$", "$(k+1)T$", "$(k+1)T + τ$"])
    return figure


def _dimension(ax: Axes, name: str, ends: tuple[float, float], row: float, lift: float = 0.1) -> None:
    """Draw a double arrow between two times, with its name `lift` above it."""
    left, right = ends
    ax.annotate("", (left, row), (right, row), arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0})
    ax.text((left + right) / 2, row + lift, name, ha="center")


def right_splits(rng: np.random.Generator, records: int) -> tuple[Array, Array]:
    """Return, over densities, α and duties, the share of right splits, and where our theorem applies."""
    shares = np.empty((len(DENSITIES), len(ALPHAS), len(DUTIES)))
    covered = np.zeros(shares.shape, bool)
    for k, i, j in np.ndindex(shares.shape):
        duty, ringing, step = float(DUTIES[j]), float(ALPHAS[i]), 1 / DENSITIES[k]
        drawn = [theorem.sampled(rng, duty, ringing, step, periods=8) for _ in range(records)]
        shares[k, i, j] = np.mean([record.split_is_right() for record in drawn])
        covered[k, i, j] = drawn[0].meets_corrected()
    return shares, covered


def limits(shares: Array) -> Figure:
    """Draw the `shares` from :func:`right_splits`, under the most ringing that each theorem allows."""
    duty = np.linspace(0.02, 0.5, 300)
    figure, axes = panels(1, 3, height=3.3, sharey=True)
    for ax, samples, share in zip(axes, DENSITIES, shares, strict=True):
        mesh = ax.pcolormesh(DUTIES, ALPHAS, 100 * share, vmin=0, vmax=ALL_BUT_CERTAIN, cmap=SPLIT_COLORS)
        sampling = 0.5 - 1 / (samples * duty)
        as_stated = (1 - duty) / (5 * duty)
        corrected = (1 - duty - 3 / samples) / (8 * duty)
        ax.plot(duty, np.minimum(sampling, as_stated), color=COLORS["fourier"], ls="--", lw=2)
        ax.plot(duty, np.minimum(sampling, corrected), color=COLORS["adaptive"])
        ax.set(title=f"Δt = T/{samples}", xlabel="duty", ylim=(0, 0.51), xlim=(0.02, 0.5))
    axes[0].set_ylabel("ringing α")
    figure.colorbar(mesh, ax=axes, label="right split (%); white is 100%", extend="max")
    keys = [Line2D([], [], color=COLORS["fourier"], ls="--"), Line2D([], [], color=COLORS["adaptive"])]
    figure.legend(keys, ["Theorem 3.1 as stated", "corrected"], loc="outside upper center", ncols=2)
    return figure
