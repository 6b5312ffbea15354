"""The figures and summaries of chapter 7, which builds the adaptive counter and scores it."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ...checks import Array
from ...counter import scale, split, swings
from ...counter.changes import find_changes
from ...counter.choice import choose
from ...counter.survey import survey
from ...paper.models import Simulated
from ...plot import COLORS
from ...pulses import find_pulses
from ...recording import Recording
from ..fit import readings_of
from ..page import keep, keep_table, percent, quote, say, table
from ..page.figures import draw_edges, draw_signal, panels
from ..page.naming import keep_under
from ..scoring.kinds import KINDS
from ..scoring.scoreboard import SPECTRAL, Score
from ..studies import theorem

Scores = dict[str, dict[str, Score]]
"""The score of each counter by name, for each kind of record by name."""

LEAST_SHOWN_SHARE_OF_NOISE = 1 / 4
"""Swings under this share of the noise floor are not drawn, since they would crowd out the rest."""


def both_rules(cases: dict[str, Simulated]) -> Figure:
    """Draw each case with the edges that the paper's rule and the adaptive one find, and print the counts."""
    figure, axes = panels(len(cases), height=4.6)
    for ax, (name, case) in zip(axes, cases.items(), strict=True):
        paper = find_pulses(case.samples, case.fs, method="paper")
        adaptive = find_pulses(case.samples, case.fs, method="adaptive")
        title = (
            f"{name}: {len(case.edges)} true edges; the paper's rule finds {paper.count}, the adaptive "
            f"{adaptive.count}"
        )
        draw_signal(ax, case, title)
        ax.set(ylim=(-0.15, 1.65), xlabel="")
        draw_edges(ax, paper.edges, "paper", height=0.94, label="paper")
        draw_edges(ax, adaptive.edges, "adaptive", height=0.78, label="adaptive")
        print(title)
        keep_under(name, true_edges=len(case.edges), paper_edges=paper.count, adaptive_edges=adaptive.count)
    axes[-1].set_xlabel("time (s)")
    figure.legend(*axes[-1].get_legend_handles_labels(), loc="outside upper right", ncols=2)
    return figure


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
    bottom.set(xlabel="time (s)", ylabel="swing that cancels it")
    return figure


def time_diagram(case: Simulated, balance: Array, changes: Array, life: Array) -> Figure:
    """Draw a signal, its `balance` after each sample, and the lifetimes of its `changes`, all in seconds."""
    finite = np.isfinite(life)
    figure, (top, middle, bottom) = panels(3, height=4.6, sharex=True)
    draw_signal(top, case)
    top.set(xlabel="", ylabel="signal")
    middle.plot(case.times, 1000 * balance)
    middle.set_ylabel("balance (ms)")
    bottom.semilogy(changes[finite], 1000 * life[finite], "o", color=COLORS["adaptive"])
    bottom.set(ylabel="lifetime (ms)", xlabel="time (s)")
    return figure


def rungs(case: Simulated, life: Array) -> Figure:
    """Draw the changes that each rung of the ladder keeps, given their lifetimes `life` in seconds.

    The local scale is the one that the package chooses.
    """
    changes, _ = find_changes(Recording(case.samples, case.fs), threshold=0.5, plain=True)
    figure, (top, bottom) = panels(2, height=4, sharex=True, height_ratios=[1, 3])
    draw_signal(top, case).set_xlabel("")
    for rung in scale.ladder(changes, life):
        times = changes.times[rung.kept]
        seconds = max(rung.scale, 0.8 / case.fs)  # A scale of zero has no place on a logarithmic axis.
        height = np.full(len(times), 1000 * seconds)
        dots = bottom.scatter(
            times, height, c=rung.likeness[1:], vmin=0, vmax=1, marker="|", s=130, cmap="cividis_r"
        )
    local_scale = split.local_split(changes).scale
    bottom.plot(changes.times, 1000 * local_scale, color=COLORS["fourier"], label="local scale")
    bottom.set(yscale="log", xlabel="time (s)", ylabel="rung (ms)")
    bottom.legend(loc="upper right")
    figure.colorbar(dots, ax=bottom, label="how well cycles repeat")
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
    for ax, (name, (high, true_count)) in zip(axes, cases.items(), strict=True):
        record = Simulated(np.append(np.zeros(100), high), fs=1000, edges=np.empty(0))
        found = find_pulses(record.samples, record.fs)
        draw_signal(ax, record, name)
        draw_edges(ax, found.edges, "adaptive")
        ax.label_outer()
        rows.append([name, true_count, found.count, " ".join(found.warnings) or "**none**"])
        keep_under(name, true_pulses=true_count, found_pulses=found.count)
    table(["signal", "true pulses", "found", "warning"], rows)
    return figure


def overview(scores: Scores) -> Figure:
    """Draw each counter's share of right answers on each kind."""
    everyone = list(scores["clean"])
    with_edges = [name for name in everyone if name not in SPECTRAL]
    edges_right = [[row[name].edges for name in with_edges] for row in scores.values()]
    speed_right = [[row[name].speed for name in everyone] for row in scores.values()]
    figure, (left, right) = panels(1, 2, height=6.4, sharey=True, width_ratios=[6, 8])
    _grid_of_shares(left, edges_right, with_edges, list(scores), "every edge right (%)")
    _grid_of_shares(right, speed_right, everyone, list(scores), "speed within 1% (%)")
    return figure


def _grid_of_shares(
    ax: Axes, shares: list[list[float]], columns: list[str], rows: list[str], title: str
) -> None:
    percents = 100 * np.array(shares)
    # The scale runs past 100, so that black figures can be read on the darkest cell.
    ax.imshow(percents, vmin=0, vmax=160, cmap="Blues", aspect="auto")
    for (row, column), value in np.ndenumerate(percents):
        ax.text(column, row, f"{value:.0f}", ha="center", va="center", size=8)
    ax.set_xticks(range(len(columns)), columns, rotation=60, ha="right")
    ax.set(title=title, yticks=range(len(rows)), yticklabels=rows)


def summarise(scores: Scores) -> None:
    """Say how the adaptive rule did, and offer that to the front page, and keep every score."""
    first = [row["adaptive"] for kind, row in scores.items() if kind in KINDS]
    rest = [row["adaptive"] for kind, row in scores.items() if kind not in KINDS]
    worst_of_first = percent(min(score.edges for score in first))
    mean_of_rest = _mean_percent([score.edges for score in rest], digits=1)
    silent_in_first = float(np.mean([score.silent for score in first]))
    silent_in_rest = float(np.mean([score.silent for score in rest]))
    say(
        f"On the first {len(first)} kinds the adaptive rule's worst score is {worst_of_first}, and it is "
        f"wrong with no warning in {percent(silent_in_first, 2)} of the records. On the other {len(rest)} it "
        f"is right in {mean_of_rest}, and wrong with no warning in {percent(silent_in_rest, 2)}."
    )
    paper = _mean_percent([scores[kind]["paper"].edges for kind in KINDS], digits=0)
    quote(score=worst_of_first, score_rest=mean_of_rest, paper_score=paper)
    keep(silently_wrong_first_kinds=silent_in_first, silently_wrong_other_kinds=silent_in_rest)
    _keep_scores(scores)


def _keep_scores(scores: Scores) -> None:
    """Keep the numbers of the overview, with a row for each kind and counter."""
    rows = []
    for kind, by_counter in scores.items():
        for name, score in by_counter.items():
            edges_right = np.nan if name in SPECTRAL else score.edges  # Those rules give no edges.
            rows.append([kind, name, edges_right, score.speed])
    keep_table(
        "scoreboard.csv", ["simulated_kind", "counter", "share_edges_right", "share_speed_right"], rows
    )


def _mean_percent(shares: list[float], digits: int) -> str:
    return percent(float(np.mean(shares)), digits)


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name in ("score", "boards", "heights", "balance", "ladder"):
        from ..._released import beyond_the_paper

        return getattr(beyond_the_paper, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
