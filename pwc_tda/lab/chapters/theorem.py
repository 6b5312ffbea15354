"""Chapter 3."""

from collections import Counter

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ...checks import Array
from ...plot import COLORS
from ..page import percent, quote, say, table
from ..page.figures import panels
from ..page.findings import Findings
from ..studies import theorem

DUTIES, ALPHAS, DENSITIES = np.linspace(0.03, 0.49, 20), np.linspace(0, 0.5, 21), (200, 50, 20)


def report(seen: Counter[str], records: int) -> None:
    """Tabulate how often each step fails, and offer the verdicts. A counterexample settles one as well."""
    examples = [theorem.paper_steps(record) for record in theorem.COUNTEREXAMPLES.values()]
    table(
        ["step", "records that break it", "share"],
        ([k, f"{seen[k]:,}", percent(seen[k] / records, 3)] for k in examples[0]),
    )
    for step in examples[0]:
        holds = not seen[step] and all(example[step] for example in examples)
        Findings().offer(
            "step_" + step.lower().replace(" ", "_"), f"fails in {seen[step]:,} of {records:,} records", holds
        )
    say(
        f"These are {records:,} simulated records. Of the {seen['count']:,} with the wrong count, "
        f"{seen['count alone']:,} had the right split, and in {seen['count, speed right']:,} **the "
        "speed was still right**, to within one zone of ringing and one step. With the factor 2, "
        f"stability fails in {seen['factor 2']}."
    )
    broken = [step for step in examples[0] if not all(example[step] for example in examples)]
    ours = "; ".join(f"{step} {percent(seen[step] / records, 3)}" for step in broken)
    Findings().offer("theorem", f"these steps fail, in this share of random records: {ours}", not broken)
    quote(
        count_share=percent(seen["count"] / records),
        split_share=percent(seen["split"] / records, 3),
        count_share_corrected=percent(seen["eligible, count"] / seen["eligible"]),
    )


def counterexamples() -> Figure:
    figure, axes = panels(3, height=4)
    for ax, (name, record) in zip(axes, theorem.COUNTEREXAMPLES.items(), strict=True):
        starts, ends = record.components
        ax.hlines(np.ones(len(starts)), starts, ends, color=COLORS["adaptive"], lw=5)
        ax.plot(record.times, 0 * record.times, "|", color="#bbbbbb")
        ax.plot(record.chi, 0 * record.chi, "o", color="black", ms=3)
        ax.plot(record.edges, 0 * record.edges + 0.42, "v", color=COLORS["paper"])
        ax.set(yticks=[0, 0.45, 1], yticklabels=["χ", "edges", "M"], ylim=(-0.4, 1.4))
        ax.set_title(
            f"{name}: T = {record.period}, τ = {record.width}, α = {record.ringing}, Δt = {record.step}"
        )
    axes[-1].set_xlabel("time (sample steps)")
    return figure


def tabulate_counterexamples() -> None:
    rows = []
    for name, record in theorem.COUNTEREXAMPLES.items():
        broken = ", ".join(step for step, holds in theorem.paper_steps(record).items() if not holds)
        sizes = (f"{x:.3g}" for x in (record.reach, record.hausdorff, record.bottleneck))
        rows.append([name, *sizes, ", ".join(f"{d:g}" for d in np.unique(record.gaps)), broken])
    table(["record", "$r$", "$d_H$", "$d_B$", "distinct deaths", "steps broken"], rows)


def zones() -> Figure:
    """Draw two pulses with the parts that the proof names. The offsets are chosen to show a short gap."""
    offsets = np.zeros(70)
    offsets[[3, 5, 6, 7, 20, 21, 23, 51]] = 2.9, -2.9, -2.9, -2.9, 2.9, 2.9, -2.9, -2.9
    record = theorem.Record(44, 16, 3 / 16, 1, -5.5, offsets)
    figure, ax = panels(height=2.9)
    rows = {"zone": (3, "#cfe3f2"), "pulse": (0, COLORS["adaptive"]), "core": (-3, COLORS["paper"])}
    for height, (grow, color) in zip((3, 2.3, 1.6), rows.values(), strict=True):
        ax.broken_barh([(start - grow, 16 + 2 * grow) for start in (0, 44)], (height - 0.2, 0.4), color=color)
    ax.plot(record.times, 0 * record.times + 0.7, "|", color="#bbbbbb")
    ax.plot(record.chi, 0 * record.chi + 0.7, "o", color="black", ms=3)
    short, long = np.argmax(np.where(record.gaps < 10, record.gaps, 0)), np.argmax(record.gaps)
    spans = {
        "short gap": (*record.chi[short : short + 2], 0.2),
        "long gap": (*record.chi[long : long + 2], 0.2),
    }
    spans |= {"$r$": (-3, 0, 2.3), "$G$": (16, 44, 2.3), "$G - 2r$": (19, 41, 3), "$G + 2r$": (13, 47, 1.6)}
    for name, (a, b, y) in spans.items():
        ax.annotate("", (a, y), (b, y), arrowprops={"arrowstyle": "<->", "shrinkA": 0, "shrinkB": 0})
        ax.text((a + b) / 2, y + (0.1 if y > 1 else -0.42), name, ha="center")
    for name, at in (("$f_k$", 3.5), ("$l_k$", 12.5), ("$f_{k+1}$", 47.5)):
        ax.text(at, 0.95, name, ha="center")
    ax.set(yticks=[0.7, 1.6, 2.3, 3], yticklabels=["χ", *list(rows)[::-1]], ylim=(-0.4, 3.5))
    ax.set_xticks([0, 16, 44, 60], ["$kT$", "$kT + τ$", "$(k+1)T$", "$(k+1)T + τ$"])
    return figure


def right_splits(rng: np.random.Generator, records: int) -> tuple[Array, Array]:
    """Return, over densities, α and duties, the share of right splits, and where our theorem applies."""
    shares = np.empty((len(DENSITIES), len(ALPHAS), len(DUTIES)))
    covered = np.zeros(shares.shape, bool)
    for k, i, j in np.ndindex(shares.shape):
        drawn = [
            theorem.sampled(rng, float(DUTIES[j]), float(ALPHAS[i]), 1 / DENSITIES[k], 8)
            for _ in range(records)
        ]
        shares[k, i, j] = np.mean([record.split_is_right() for record in drawn])
        covered[k, i, j] = drawn[0].meets_corrected()
    return shares, covered


def limits(shares: Array) -> Figure:
    duty = np.linspace(0.02, 0.5, 300)
    figure, axes = panels(1, 3, height=3.3, sharey=True)
    for ax, samples, share in zip(axes, DENSITIES, shares, strict=True):
        mesh = ax.pcolormesh(DUTIES, ALPHAS, 100 * share, vmin=0, vmax=100, cmap="Greys_r")
        sampling = 0.5 - 1 / (samples * duty)
        ax.plot(duty, np.minimum(sampling, (1 - duty) / (5 * duty)), color=COLORS["fourier"], ls="--", lw=2)
        ax.plot(duty, np.minimum(sampling, (1 - duty - 3 / samples) / (8 * duty)), color=COLORS["adaptive"])
        ax.set(title=f"Δt = T/{samples}", xlabel="duty", ylim=(0, 0.51), xlim=(0.02, 0.5))
    axes[0].set_ylabel("ringing α")
    figure.colorbar(mesh, ax=axes, label="right split (% of records)")
    keys = [Line2D([], [], color=COLORS["fourier"], ls="--"), Line2D([], [], color=COLORS["adaptive"])]
    figure.legend(keys, ["Theorem 3.1 as stated", "corrected"], loc="outside upper center", ncols=2)
    return figure
