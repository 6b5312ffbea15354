"""Chapter 7."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from matplotlib.figure import Figure
from tqdm import tqdm

from ...checks import Array
from ...counter import rainflow, scale, split, swings
from ...counter.changes import find_changes
from ...counter.choice import choose
from ...counter.survey import survey
from ...paper.models import Simulated
from ...plot import COLORS
from ...pulses import find_pulses
from ...recording import Recording
from ..fit import readings_of
from ..page import percent, quote, say, table
from ..page.figures import draw_edges, draw_signal, panels
from ..scoring.kinds import KINDS
from ..scoring.scoreboard import EVERY_KIND, SPECTRAL, Score, score_kind
from ..studies import theorem

Scores = dict[str, dict[str, Score]]


def both_rules(cases: dict[str, Simulated]) -> Figure:
    figure, axes = panels(len(cases), height=4.6)
    for ax, (name, case) in zip(axes, cases.items(), strict=True):
        found = [find_pulses(case.samples, case.fs, method=method) for method in ("paper", "adaptive")]
        title = (
            f"{name}: {len(case.edges)} true edges; the paper's rule finds {found[0].count}, the adaptive "
            f"{found[1].count}"
        )
        draw_signal(ax, case, title).set(ylim=(-0.15, 1.65), xlabel="")
        for pulses, height in zip(found, (0.94, 0.78), strict=True):
            draw_edges(ax, pulses.edges, pulses.method, height, pulses.method)
        print(title)
    ax.set_xlabel("time (s)")
    figure.legend(*ax.get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


def heights(recording: Recording) -> Figure:
    """Draw a signal, and the persistence of each of its extrema against the splits that are proposed."""
    readings, floor = readings_of(recording), swings.noise_floor(survey(recording))
    best, extrema = choose(readings, 1, None)[0].reading, swings.find_extrema(recording, floor)
    figure, (top, bottom) = panels(2, height=4.4, sharex=True)
    top.plot(recording.time_at(np.arange(len(recording))), recording.samples, lw=0.6)
    draw_edges(top, best.edges, "adaptive").set(ylabel="signal")
    top.margins(x=0, y=0.15)
    times, shown = recording.time_at(extrema.index), np.isfinite(extrema.life) & (extrema.life > floor / 4)
    bottom.semilogy(times[shown], extrema.life[shown], ".", ms=2.5)
    for height in dict.fromkeys(reading.height for reading in readings):
        if height.split is not None:
            color, width = ("adaptive", 1.5) if height is best.height else ("rejected", 0.5)
            bottom.plot(times, np.broadcast_to(height.split, times.shape), color=COLORS[color], lw=width)
    bottom.set(xlabel="time (s)", ylabel="swing that cancels it")
    return figure


def balance(case: Simulated, times: Array, life: Array) -> Figure:
    figure, axes = panels(3, height=4.6, sharex=True)
    draw_signal(axes[0], case).set(xlabel="", ylabel="signal")
    axes[1].plot(case.times, 1000 * np.cumsum(2 * case.samples - 1) / case.fs)
    axes[1].set_ylabel("balance (ms)")
    axes[2].semilogy(times[np.isfinite(life)], 1000 * life[np.isfinite(life)], "o", color=COLORS["adaptive"])
    axes[2].set(ylabel="lifetime (ms)", xlabel="time (s)")
    return figure


def ladder(case: Simulated) -> Figure:
    changes, _ = find_changes(Recording(case.samples, case.fs), threshold=0.5, plain=True)
    figure, (top, bottom) = panels(2, height=4, sharex=True, height_ratios=[1, 3])
    draw_signal(top, case).set_xlabel("")
    for rung in scale.ladder(changes, rainflow.lifetimes(changes.times)):
        at = changes.times[rung.kept]
        height = np.full(len(at), 1000 * max(rung.scale, 0.8 / case.fs))
        dots = bottom.scatter(
            at, height, c=rung.likeness[1:], vmin=0, vmax=1, marker="|", s=130, cmap="cividis_r"
        )
    bottom.plot(
        changes.times, 1000 * split.local_split(changes).scale, color=COLORS["fourier"], label="local scale"
    )
    bottom.set(yscale="log", xlabel="time (s)", ylabel="rung (ms)")
    bottom.legend(loc="upper right")
    figure.colorbar(dots, ax=bottom, label="how well cycles repeat")
    return figure


def agreement(rng: np.random.Generator, records: int) -> tuple[int, int]:
    """Return in how many records under the corrected theorem the rules give one count, and the same edges."""
    counts = edges = compared = 0
    while compared < records:
        record = theorem.random_record(rng)
        if record.meets_corrected():
            found = find_pulses(np.isin(record.times, record.chi), times=record.times).edges
            first, last = (
                record.edges[0] - record.period / 2,
                record.times[-1] - 2 * (record.reach + record.step),
            )
            ours, theirs = (x[(x > first) & (x < last)] for x in (found, record.edges))
            counts, edges, compared = (
                counts + (len(ours) == len(theirs)),
                edges + np.array_equal(ours, theirs),
                compared + 1,
            )
    return counts, edges


def sweeps(errors: dict[str, tuple[Array, Array]]) -> Figure:
    figure, axes = panels(1, 2, sharey=True)
    for ax, (name, (values, both)) in zip(axes, errors.items(), strict=True):
        for method, error in zip(("paper", "adaptive"), both, strict=True):
            ax.plot(values, 100 * error, "o-", color=COLORS[method], label=method)
        ax.set_xlabel(name)
        theirs, ours = map(percent, np.abs(both).max(axis=1))
        say(
            f"Over {name}, the largest error of the mean is {theirs} for the paper's rule and "
            f"{ours} for ours."
        )
    axes[0].set_ylabel("error of the mean (%)")
    axes[0].legend()
    return figure


def hard(cases: dict[str, tuple[Array, int]]) -> Figure:
    """Draw signals with two honest readings, and tabulate their true counts beside what is found."""
    figure, axes = panels(len(cases), height=3.6, sharex=True)
    rows = []
    for ax, (name, (high, true)) in zip(axes, cases.items(), strict=True):
        record = Simulated(np.append(np.zeros(100), high), 1000, np.empty(0))
        found = find_pulses(record.samples, 1000)
        draw_edges(draw_signal(ax, record, name), found.edges, "adaptive").label_outer()
        rows.append([name, true, found.count, " ".join(found.warnings) or "**none**"])
    table(["signal", "true pulses", "found", "warning"], rows)
    return figure


def score(seeds: range) -> Scores:
    """Score every kind. Those of sensors and wheels have long records, and get half as many."""
    with ProcessPoolExecutor(mp_context=get_context("spawn")) as pool:
        scored = pool.map(
            score_kind, EVERY_KIND, [seeds if kind in KINDS else seeds[::2] for kind in EVERY_KIND]
        )
        return dict(zip(EVERY_KIND, tqdm(scored, total=len(EVERY_KIND), leave=False), strict=True))


def boards(scores: Scores, records: int) -> None:
    everyone = list(scores["clean"])
    counters = [name for name in everyone if name not in SPECTRAL]
    for title, measure, names in (
        ("Every edge right", "edges", counters),
        ("Mean speed within 1%", "speed", everyone),
    ):
        say(
            f"**{title}**, of {records} simulated records of each of the first ten kinds, and half as many "
            "of the rest:"
        )
        table(
            ["kind", *names],
            ([kind, *(percent(getattr(row[n], measure)) for n in names)] for kind, row in scores.items()),
        )
    beaten = [
        f"{name} on {kind}"
        for name in counters[1:]
        for kind, row in scores.items()
        if row[name].edges > row["adaptive"].edges
    ]
    say(f"On edges, these beat the adaptive rule: {'; '.join(beaten) or 'none'}.")
    summarise(scores)


def overview(scores: Scores) -> Figure:
    """Draw each counter's share of right answers on each kind."""
    everyone = list(scores["clean"])
    figure, axes = panels(1, 2, height=6.4, sharey=True, width_ratios=[6, 8])
    for ax, measure, title in zip(
        axes, ("edges", "speed"), ("every edge right", "speed within 1%"), strict=True
    ):
        names = [name for name in everyone if measure == "speed" or name not in SPECTRAL]
        shares = 100 * np.array([[getattr(row[name], measure) for name in names] for row in scores.values()])
        ax.imshow(shares, vmin=0, vmax=160, cmap="Blues", aspect="auto")
        for (row, column), share in np.ndenumerate(shares):
            ax.text(column, row, f"{share:.0f}", ha="center", va="center", size=8)
        ax.set_xticks(range(len(names)), names, rotation=60, ha="right")
        ax.set(title=f"{title} (%)", yticks=range(len(scores)), yticklabels=list(scores))
    return figure


def summarise(scores: Scores) -> None:
    """Say how the adaptive rule did, and offer that to the front page."""
    first, rest = (
        [row["adaptive"] for kind, row in scores.items() if (kind in KINDS) == old] for old in (True, False)
    )
    least, right = percent(min(s.edges for s in first)), percent(float(np.mean([s.edges for s in rest])))
    silent = [percent(float(np.mean([s.silent for s in group])), 2) for group in (first, rest)]
    say(
        f"On the first {len(first)} kinds the adaptive rule's worst score is {least}, and it is "
        f"wrong with no warning in {silent[0]} of the records. On the other {len(rest)} it is right in "
        f"{right}, and wrong with no warning in {silent[1]}."
    )
    quote(
        score=least,
        score_rest=right,
        paper_score=percent(float(np.mean([scores[k]["paper"].edges for k in KINDS])), 0),
    )
