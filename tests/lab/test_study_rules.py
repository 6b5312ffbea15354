"""The rules of chapter 4 that take many signals at once, and the truth that they are scored against."""

from itertools import product
from types import SimpleNamespace

import numpy as np
import pytest

from pwc_tda.lab import studies
from pwc_tda.lab.studies import Design, each, mean_error, run_study, simulations

EVERY_SHORT_SIGNAL = np.array(list(product([False, True], repeat=12)))


def speed_from(edges):
    return (len(edges) - 1) / np.ptp(edges) if len(edges) > 1 else np.nan


def plain_count(high):
    return speed_from(np.flatnonzero(np.diff(high.astype(int)) == 1))


def by_ratios(high):
    """The logarithmic split, found with ratios of whole numbers in place of logarithms."""
    chi = np.flatnonzero(high)
    lengths = np.unique([1, *np.diff(chi)])
    if len(lengths) < 2:
        return np.nan
    return speed_from(chi[1:][np.diff(chi) > lengths[np.argmax(lengths[1:] / lengths[:-1])]])


@pytest.mark.parametrize(
    "batched, plain",
    [
        (studies.paper_speed, studies.one_paper_speed),
        (studies.plain_speed, plain_count),
        (studies.logarithmic_speed, by_ratios),
    ],
)
def test_a_batched_rule_is_the_plain_one(batched, plain):
    simulated = studies.trials(Design(density=128), ringing=0.5, accordion=0.65, seed=0)
    for high in (EVERY_SHORT_SIGNAL, EVERY_SHORT_SIGNAL[:1], EVERY_SHORT_SIGNAL[-1:], simulated):
        np.testing.assert_allclose(batched(high), each(plain)(high))


def test_only_the_logarithmic_split_is_right_at_both_samplings():
    rules = [studies.paper_speed, studies.plain_speed, studies.logarithmic_speed]
    errors = [
        mean_error(
            run_study(Design(density=density, replicates=300), 0.35, 0.25, rules), undefined_as_zero=True
        )
        for density in (32, 256)
    ]
    assert (np.abs(errors) < 0.04).tolist() == [[False, True, True], [True, False, True]]


@pytest.mark.parametrize("endpoint", [True, False])
def test_the_true_speeds_are_those_of_the_same_trials(endpoint):
    design = Design(duty=0.2, density=512, replicates=40, endpoint=endpoint)
    counted = studies.plain_speed(studies.trials(design, ringing=0, accordion=0.65, seed=3)) * design.rate
    assert counted.std() > 0.03
    np.testing.assert_allclose(studies.true_speeds(design, accordion=0.65, seed=3), counted, rtol=1e-4)


def test_a_slow_first_call_is_not_timed(monkeypatch):
    clock, costs = [0], iter([1000])

    def slow_at_first(high):
        clock[0] += next(costs, 1)

    monkeypatch.setattr(simulations, "one_paper_speed", slow_at_first)
    monkeypatch.setattr(simulations, "time", SimpleNamespace(perf_counter=lambda: clock[0]))
    assert studies.run_times(EVERY_SHORT_SIGNAL[:20])[0].tolist() == [1] * 20
