"""Fit the weights of the counter's score to seeded simulated records: ``make fit``.

The weights are those under which the right readings are likeliest, by the softmax of the scores. That is a
conditional logit. No real recording takes part.
"""

import sys
from collections.abc import Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from tqdm import tqdm

from ..checks import Array
from ..counter import choice
from ..counter.changes import find_changes
from ..counter.evidence import whole
from ..counter.heights import in_height
from ..counter.readings import Reading, propose
from ..counter.survey import survey
from ..counter.terms import TERMS
from ..recording import Recording
from .scoring.scoreboard import DRAWN, EVERY_KIND, make
from .simulator import Case
from .workers import worker_count

RECORDS = {"mixed": 4000, "spotless": 2000, "rare": 2240, **dict.fromkeys(EVERY_KIND, 150)}
"""The records of each kind, with seeds from 0. Scores are quoted on seeds from 10,000."""

PLAIN_RECORD_WEIGHT = 3
"""A clean record, or one with a single named trouble, counts this many times: users expect those right."""

NEARLY_AS_GOOD = 1.25
"""A reading whose worst edge is off by at most this multiple of the best reading's is as well timed."""

RIDGE = 0.05
"""The penalty on the squared weights."""

HOPELESS = 1e-3
"""This is added to each record's likelihood, so that one that no weights could get right pulls on none."""


@dataclass(frozen=True, eq=False)
class Example:
    """The `terms` of each reading of one record, and whether each reading is `right`.

    The record counts `weight` times in the fit.
    """

    terms: Array
    right: Array
    weight: float = 1


def readings_of(recording: Recording) -> list[Reading]:
    """Return the readings that `find_pulses` chooses among by default."""
    overview = survey(recording)
    changes, levels = find_changes(recording, None, plain=False, overview=overview)
    return propose(in_height(recording, overview, changes, levels, None), None, falling=False)


def example(kind: str, seed: int) -> Example:
    """Propose the readings of one simulated record, and mark each on its count and its edge times.

    Where faults leave no reading on time, those that are timed about as well as the best are right.
    """
    case = make(kind, seed)
    readings = readings_of(Recording(case.samples, case.fs))
    terms = np.array([choice.terms_of(whole(reading, case.pitches)) for reading in readings])
    mistiming = np.array([_mistiming(kind, case, reading) for reading in readings])
    right = np.isfinite(mistiming) & (mistiming <= max(1, NEARLY_AS_GOOD * mistiming.min()))
    return Example(terms, right, weight=1 if kind in ("mixed", "rare") else PLAIN_RECORD_WEIGHT)


def _mistiming(kind: str, case: Case, reading: Reading) -> float:
    """Return how badly a reading's edges are timed: up to 1 is right, and a wrong count is infinite.

    A named kind says where its edges are. Any sensor may be drawn for the others, so there all edges may be
    off by one angle.
    """
    if not np.count_nonzero(~case.optional) <= reading.count <= len(case.edges):
        return np.inf
    edges = np.empty(0)
    if reading.count:
        edges = reading.bursts.onset[reading.height.changes.rises(reading.kept)]
    if kind in DRAWN:
        return case.mistiming(edges)
    return np.inf if case.marks(edges) is None else 0.0


def examples(records: dict[str, int], first: int = 0) -> list[Example]:
    """Return as many examples of each kind as `records` says, with seeds from `first`."""
    jobs = [(kind, first + k) for kind, count in records.items() for k in range(count)]
    with ProcessPoolExecutor(worker_count(), mp_context=get_context("spawn")) as pool:
        made = pool.map(example, *zip(*jobs, strict=True), chunksize=20)
        return list(tqdm(made, total=len(jobs), leave=False, disable=None))


def fit(given: Iterable[Example], without: Sequence[str] = ()) -> Array:
    """Return the weights under which the right readings are likeliest. Those `without` stay at 0."""
    usable = [one for one in given if one.right.any()]
    terms = np.concatenate([one.terms for one in usable]) * ~np.isin(choice.NAMES, without)
    right, sizes = np.concatenate([one.right for one in usable]), [len(one.right) for one in usable]
    starts = np.cumsum(sizes) - sizes
    importance = np.array([one.weight for one in usable])

    def loss(weights: Array) -> tuple[float, Array]:
        scores = terms @ weights
        odds = np.exp(scores - np.maximum.reduceat(scores, starts).repeat(sizes))
        belief = odds / np.add.reduceat(odds, starts).repeat(sizes)
        held = np.add.reduceat(belief * right, starts)
        pull = (importance / (held + HOPELESS)).repeat(sizes)
        slope = terms.T @ (belief * (held.repeat(sizes) - right) * pull)
        return RIDGE * weights @ weights - importance @ np.log(held + HOPELESS), slope + 2 * RIDGE * weights

    return minimize(loss, np.zeros(len(choice.NAMES)), jac=True, method="BFGS").x


def wrong(given: Iterable[Example], weights: Array) -> int:
    """Return the number of records whose best reading is wrong."""
    return sum(not one.right[np.argmax(one.terms @ weights)] for one in given)


def write(given: Sequence[Example], path: Path) -> None:
    """Fit the weights, and write each under the reason for its term and the cost of fitting without it."""
    weights = fit(given)
    base = wrong(given, weights)
    lines = [
        f"# Written by `make fit`, from {len(given)} simulated records, of which {base} are read wrongly."
    ]
    reasons = ["The score of the reading with no pulses.", *(term.__doc__ for term in TERMS.values())]
    for reason, name, weight in zip(reasons, choice.NAMES, weights, strict=True):
        cost = wrong(given, fit(given, [name])) - base
        lines += ["", f"# {reason}", f"{name} = {weight:.2f}  # Wrong records without it: {cost:+d}."]
    path.write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    write(examples(RECORDS), Path(sys.argv[1]))
