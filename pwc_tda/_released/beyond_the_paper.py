"""The scoring, tables and figures that only released copies of chapter 7 call."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np
from matplotlib.figure import Figure
from tqdm import tqdm

from ..checks import Array
from ..counter import choice, rainflow, swings
from ..counter.changes import find_changes
from ..counter.survey import survey
from ..lab.chapters.beyond_the_paper import Scores, height_diagram, rungs, summarise, time_diagram
from ..lab.chapters.beyond_the_paper_choice import lead_by_term
from ..lab.page import percent, say, table
from ..lab.scoring.kinds import KINDS
from ..lab.scoring.scoreboard import EVERY_KIND, SPECTRAL, score_kind
from ..lab.workers import worker_count
from ..paper.models import Simulated
from ..recording import Recording


def heights(recording: Recording) -> Figure:
    """Draw a signal, and the persistence of its extrema as the package finds it."""
    extrema = swings.find_extrema(recording, swings.noise_floor(survey(recording)))
    return height_diagram(recording, turns=extrema.index, life=extrema.life)


def balance(case: Simulated, times: Array, life: Array) -> Figure:
    """Draw a signal, its balance, and the lifetime of the change at each time."""
    seconds_ahead = np.cumsum(2 * case.samples - 1) / case.fs
    return time_diagram(case, balance=seconds_ahead, changes=times, life=life)


def ladder(case: Simulated) -> Figure:
    """Draw the ladder of scales on the lifetimes that the package finds."""
    changes, _ = find_changes(Recording(case.samples, case.fs), threshold=0.5, plain=True)
    return rungs(case, life=rainflow.lifetimes(changes.times))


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
