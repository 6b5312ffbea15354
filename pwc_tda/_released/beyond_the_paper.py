"""The scoring and its two tables, which released copies of chapter 7 call."""

from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

from tqdm import tqdm

from ..lab.chapters.beyond_the_paper import Scores, summarise
from ..lab.page import percent, say, table
from ..lab.scoring.kinds import KINDS
from ..lab.scoring.scoreboard import EVERY_KIND, SPECTRAL, score_kind
from ..lab.workers import worker_count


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
