"""The scoring, tables and figures that only released copies of chapter 7 call."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from tqdm import tqdm

from ..checks import Array
from ..counter import choice, rainflow, swings
from ..counter.changes import find_changes
from ..counter.survey import survey
from ..counter.terms import TERMS
from ..lab.chapters.beyond_the_paper import doubling_scales, height_diagram
from ..lab.chapters.beyond_the_paper_choice import lead_by_term
from ..lab.page import keep, keep_table, percent, quote, say, table
from ..lab.page.figures import draw_edges, draw_signal, panels
from ..lab.page.naming import keep_under
from ..lab.scoring.kinds import KINDS
from ..lab.scoring.scoreboard import EVERY_KIND, SPECTRAL, Score, score_kind
from ..lab.workers import worker_count
from ..paper.models import Simulated
from ..plot import COLORS
from ..pulses import find_pulses
from ..recording import Recording

Scores = dict[str, dict[str, Score]]
"""The score of each counter by name, for each kind of record by name."""


def heights(recording: Recording) -> Figure:
    """Draw a signal, and the persistence of its extrema as the package finds it."""
    extrema = swings.find_extrema(recording, swings.noise_floor(survey(recording)))
    return height_diagram(recording, turns=extrema.index, life=extrema.life)


def balance(case: Simulated, times: Array, life: Array) -> Figure:
    """Draw a signal, its balance, and the lifetime of the change at each time."""
    seconds_ahead = np.cumsum(2 * case.samples - 1) / case.fs
    return time_diagram(case, balance=seconds_ahead, changes=times, life=life)


def ladder(case: Simulated) -> Figure:
    """Draw the doubling scales on the lifetimes that the package finds."""
    changes, _ = find_changes(Recording(case.samples, case.fs), threshold=0.5, plain=True)
    return doubling_scales(case, life=rainflow.lifetimes(changes.times))


def margins(best: Array, second: Array) -> Figure:
    """Draw what each term adds to the best reading's lead, from its terms and those of the `second`."""
    return lead_by_term((best - second) * choice.weights())


def score(seeds: range) -> Scores:
    """Score every kind. Those of sensors and wheels have long records, and get half as many."""
    seeds_by_kind = [seeds if kind in KINDS else seeds[::2] for kind in EVERY_KIND]
    with ProcessPoolExecutor(worker_count(), get_context("spawn")) as pool:
        scored = pool.map(score_kind, EVERY_KIND, seeds_by_kind)
        return dict(zip(EVERY_KIND, tqdm(scored, total=len(EVERY_KIND), leave=False), strict=True))


def boards(scores: Scores, records: int) -> None:
    """Tabulate each counter's scores on each kind, and say which beat the adaptive rule."""
    everyone = list(scores["clean"])
    with_edges = [name for name in everyone if name not in SPECTRAL]
    sizes = f"of {records} simulated records of each of the first ten kinds, and half as many of the rest"
    say(f"**Every edge right**, {sizes}:")
    _board(scores, with_edges, measure="edges")
    say(f"**Mean speed within 1%**, {sizes}:")
    _board(scores, everyone, measure="speed")
    beaten = [
        f"{name} on {kind}"
        for name in with_edges
        for kind, row in scores.items()
        if row[name].edges > row["adaptive"].edges
    ]
    say(f"On edges, these beat the adaptive rule: {'; '.join(beaten) or 'none'}.")
    summarise(scores)


def _board(scores: Scores, names: list[str], measure: str) -> None:
    rows = []
    for kind, row in scores.items():
        shares = [percent(getattr(row[name], measure)) for name in names]
        rows.append([kind, *shares])
    table(["kind", *names], rows)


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


def overview(scores: Scores) -> Figure:
    """Draw each counter's share of right answers on each kind."""
    everyone = list(scores["clean"])
    with_edges = [name for name in everyone if name not in SPECTRAL]
    edges_right = [[row[name].edges for name in with_edges] for row in scores.values()]
    speed_right = [[row[name].speed for name in everyone] for row in scores.values()]
    figure, (left, right) = panels(1, 2, height=6.4, sharey=True, width_ratios=[6, 8])
    _grid_of_shares(left, edges_right, with_edges, list(scores), "% with every edge right")
    _grid_of_shares(right, speed_right, everyone, list(scores), "% with the right speed")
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


def weights() -> None:
    """Tabulate each term with its weight and its reason."""
    reasons = ["What any other reading must beat.", *(term.__doc__ for term in TERMS.values())]
    terms = zip(choice.NAMES, choice.weights(), reasons, strict=True)
    rows = [[f"`{name}`", f"{weight:+.1f}", reason] for name, weight, reason in terms]
    table(["term", "weight", "reason"], rows)
