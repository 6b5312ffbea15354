"""The long sweeps: the scoreboard of chapter 7, and the calibration of the confidence."""

from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np

from pwc_tda.lab.scoring.calibration import by_confidence, outcome
from pwc_tda.lab.scoring.scoreboard import EVERY_KIND, SPECTRAL, score_kind

from .measure import table

SEEDS = range(30_000, 30_200)
DRAWN = {"mixed": range(30_000, 32_000), "spotless": range(30_000, 31_500)}


def boards(pool: Executor) -> Iterator[str]:
    scores = dict(zip(EVERY_KIND, pool.map(score_kind, EVERY_KIND, [SEEDS] * len(EVERY_KIND)), strict=True))
    everyone = list(scores["clean"])
    yield from table(
        ["kind", "what is simulated"], ([name, make.__doc__] for name, make in EVERY_KIND.items())
    )
    for title, measure, names in (
        ("with every edge right", "edges", [name for name in everyone if name not in SPECTRAL]),
        ("with the mean speed within 1%", "speed", everyone),
    ):
        yield f"\nThe share of {len(SEEDS)} records {title}.\n"
        rows = ([kind, *(f"{getattr(row[n], measure):.1%}" for n in names)] for kind, row in scores.items())
        yield from table(["simulated kind", *names], rows)
    silent = np.mean([row["adaptive"].silent for row in scores.values()])
    yield f"\nOver all the kinds, the adaptive rule has a wrong edge or speed and no warning in {silent:.2%}."


def calibration(pool: Executor) -> Iterator[str]:
    sets = [
        list(pool.map(outcome, [kind] * len(seeds), seeds, chunksize=20)) for kind, seeds in DRAWN.items()
    ]
    measures = {
        "every mark has one edge, and there is no other": lambda one: one.exact,
        "the count is right, give or take a pulse or 0.2%": lambda one: one.right,
        "it is further off, with no warning but of a stop": lambda one: not (one.right or one.doubted),
        "there is a warning, other than of a stop": lambda one: one.doubted,
        "a pulse is wrongly taken as missing": lambda one: one.gained,
        "the bounds hold, where the count is exact": lambda one: np.nan if one.held is None else one.held,
    }
    head = ["", f"{len(sets[0]):,} mixed records", f"{len(sets[1]):,} with no fault"]
    rows = ([name, *(f"{np.nanmean(list(map(f, own))):.1%}" for own in sets)] for name, f in measures.items())
    yield from table(head, rows)
    yield ""
    bands = ([name, n, f"{mean:.1%}", f"{right:.1%}"] for name, n, mean, right in by_confidence(sets[0]))
    yield from table(["confidence", "mixed records", "mean confidence", "right"], bands)
