"""Each step of chapter 3's proof that d_B ≤ 2 d_H, on the kinds of set that the book applies it to."""

from itertools import zip_longest

import numpy as np
import pytest
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist

import pwc_tda
from pwc_tda.lab.studies import theorem

ROUNDING = 1e-9


def finite_sets(rng):
    """Return the distances between the parts of each of two sets, their diagrams, and d_H.

    The sets differ in size, and lie on a grid, so that ties are common.
    """
    dimensions = rng.integers(1, 4)
    u = np.unique(rng.integers(0, 30, (rng.integers(1, 9), dimensions)), axis=0)
    copies = np.repeat(u, rng.integers(1, 4, len(u)), axis=0)
    v = np.unique(copies + rng.integers(-2, 3, copies.shape), axis=0)
    return (cdist(u, u), cdist(v, v)), (pwc_tda.diagram(u), pwc_tda.diagram(v)), pwc_tda.hausdorff(u, v)


def pulses_and_samples(rng):
    """Return the same for the intervals M and the points χ of a record."""
    record = theorem.sampled(rng, rng.uniform(0.2, 0.6), ringing=rng.uniform(0, 0.5), step=0.05, periods=4)
    starts, ends = record.components
    one_way = starts[:, None] - ends
    between_intervals = np.maximum(np.maximum(one_way, one_way.T), 0)
    between_points = np.abs(record.chi[:, None] - record.chi)
    diagrams = (np.array(record.ideal_deaths), record.deaths)
    return (between_intervals, between_points), diagrams, record.hausdorff


def clusters(distances, scale):
    return connected_components(distances <= scale + ROUNDING)[0]


@pytest.fixture(scope="module", params=[finite_sets, pulses_and_samples])
def pairs(request):
    rng = np.random.default_rng(0)
    return [request.param(rng) for _ in range(150)]


def test_step_1_one_set_has_no_more_clusters_than_the_other_had_at_a_scale_2h_less(pairs):
    for (u, v), diagrams, h in pairs:
        for ours, other, deaths in ((u, v, diagrams[0]), (v, u, diagrams[1])):
            # The count changes only at a death, so these scales stand for all.
            for scale in np.unique(np.append(0, deaths).round(12)):
                assert clusters(ours, scale) == 1 + np.sum(deaths > scale + ROUNDING)
                assert clusters(other, scale + 2 * h) <= clusters(ours, scale)


def by_rank(diagrams):
    return list(zip_longest(*(sorted(deaths, reverse=True) for deaths in diagrams), fillvalue=0))


def test_step_2_deaths_of_equal_rank_differ_by_at_most_2h_and_some_by_more_than_h(pairs):
    shifts = [abs(a - b) / h for _, diagrams, h in pairs if h for a, b in by_rank(diagrams)]
    assert 1.5 < max(shifts) <= 2 + ROUNDING


def test_step_3_matching_by_rank_costs_at_most_2h_and_a_death_left_alone_at_most_h(pairs):
    left_alone = 0
    for _, diagrams, h in pairs:
        costs = [abs(a - b) for a, b in by_rank(diagrams) if a and b]
        alone = [max(a, b) / 2 for a, b in by_rank(diagrams) if not (a and b)]
        assert max(alone, default=0) <= h + ROUNDING
        assert pwc_tda.bottleneck(*diagrams) - ROUNDING <= max(costs + alone, default=0) <= 2 * h + ROUNDING
        left_alone += len(alone)
    assert left_alone > len(pairs)


def test_the_corrected_theorem_needs_no_limit_on_the_duty():
    rng = np.random.default_rng(0)
    for duty in rng.uniform(0.5, 0.9, 300):
        step = (1 - duty) / 8
        most_ringing = (1 - duty - 3 * step) / (8 * duty)
        record = theorem.sampled(rng, duty, ringing=most_ringing, step=step, periods=3)
        assert all(theorem.corrected_steps(record).values())
