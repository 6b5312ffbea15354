"""Grading the rungs of chapter 7's ladder of repairs, and their rivals, on the same simulated records."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import islice

import numpy as np

from ...checks import Array
from ..simulator import Case
from .rivals import RIVALS, RivalInput, Setting
from .scoreboard import EVERY_KIND, make, rival_input, with_first_edge_optional

Column = dict[str, float]
"""For each kind by name, the share of its records in which a counter has every edge, and no other."""

Rule = Callable[[Array], tuple[Array, float | Array]]
"""A rule is told which samples are high. It returns its edges and its split, both in samples."""


class Trial:
    """The records of some `kinds` at some `seeds`, on which any counter can be scored."""

    def __init__(self, seeds: range, kinds: Iterable[str] = EVERY_KIND) -> None:
        self.seeds = seeds
        # Only the two-level copies are small enough to keep. The records themselves are made again.
        self._two_level = {kind: [_at_mid_level(make(kind, seed)) for seed in seeds] for kind in kinds}

    def score_rule(self, rule: Rule, *, needs_first_edge: bool = True) -> Column:
        """Score a rule that is told the true mid-level. One that works on gaps cannot find the first edge."""

        def is_right(case: Case) -> bool:
            edges, _ = rule(case.samples)
            return _is_right(case if needs_first_edge else with_first_edge_optional(case), edges / case.fs)

        return {kind: _share(map(is_right, cases)) for kind, cases in self._two_level.items()}

    def score_counter(self, counter: Callable[..., Array]) -> Column:
        """Score ``counter(samples, fs=, pulses_per_rev=)``, which returns its edges in seconds."""

        def is_right(case: Case) -> bool:
            return _is_right(case, counter(case.samples, fs=case.fs, pulses_per_rev=case.pitches))

        return {kind: _share(is_right(make(kind, seed)) for seed in self.seeds) for kind in self._two_level}

    def score_rivals(self) -> dict[str, Column]:
        """Score each rival, at the setting that does best on each kind."""
        columns: dict[str, Column] = {name: {} for name in RIVALS}
        for kind, truths in self._two_level.items():
            inputs = [rival_input(make(kind, seed)) for seed in self.seeds]
            for name, settings in RIVALS.items():
                columns[name][kind] = _best_share(settings, inputs, truths)
        return columns


def _at_mid_level(case: Case) -> Case:
    """Return the record as high or low by its true mid-level, without the shaft's place at each sample."""
    return replace(case, samples=case.samples > case.offset + case.gain / 2, place=np.empty(0))


def _is_right(case: Case, edges: Array) -> bool:
    return case.marks(edges) is not None


def _share(are_right: Iterable[bool]) -> float:
    return float(np.mean(list(are_right)))


def _best_share(settings: list[Setting], inputs: list[RivalInput], truths: list[Case]) -> float:
    """Return the share of the records that the best of the settings gets right."""
    records = list(zip(inputs, truths, strict=True))
    fewest_failures = len(records)
    for setting in settings:
        failures = (case for given, case in records if not _is_right(case, setting(given) / case.fs))
        # A setting is given up once it has failed as often as the best so far.
        fewest_failures = len(list(islice(failures, fewest_failures)))
    return (len(records) - fewest_failures) / len(records)
