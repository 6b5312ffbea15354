"""The choice among readings: its confidence, its alternatives, and its fit."""

import re
import tomllib

import numpy as np
import pytest

from pwc_tda import InputError, find_pulses, pulses_from_times
from pwc_tda.counter import choice, doubts
from pwc_tda.lab import fit, simulator

from signals import K, train

TWO_READINGS = {
    "a glint": (train(400, 40) + train(400, 8, 230), {60, 120}),
    "an echo": (train(400, 30) + train(400, 30, 220), {60, 120}),
    "a chop": (np.maximum(train(800, 400), train(21, 13)), {30}),
    "teeth on a swell": (np.sin(K / 10) + 1.5 * np.sin(K / 333), {382}),
}


@pytest.mark.parametrize("name", TWO_READINGS)
def test_each_alternative_is_selected_by_its_options(name):
    samples, counts = TWO_READINGS[name]
    pulses = find_pulses(samples, 1000)
    beliefs = [pulses.confidence, *(other.confidence for other in pulses.alternatives)]
    assert beliefs == sorted(beliefs, reverse=True) and sum(beliefs) <= 1 + 1e-9 and len(beliefs) <= 4
    assert counts <= {pulses.count, pulses.alternatives[0].count}
    for other in pulses.alternatives:
        chosen = find_pulses(samples, 1000, **other.options)
        np.testing.assert_equal((chosen.count, chosen.rpm), (other.count, other.rpm))


def test_low_confidence_names_the_runner_up_and_widens_the_bounds():
    pulses = find_pulses(TWO_READINGS["an echo"][0], 1000)
    other = pulses.alternatives[0]
    assert re.search(f"has {other.count} pulses .* give expect={other.count}.$", pulses.warnings[0])
    assert pulses.rpm_bounds[0] < other.rpm < pulses.rpm_bounds[1]


def test_there_is_no_confidence_where_nothing_was_chosen():
    samples = train(400, 100)
    assert find_pulses(samples, 1).confidence > 0.99
    for pulses in (
        find_pulses(samples, 1, method="paper"),
        find_pulses(samples, 1, threshold=0.5, split=0),
        pulses_from_times([1, 2, 3]),
    ):
        assert np.isnan(pulses.confidence) and pulses.alternatives == []


def test_expect_makes_up_no_pulse():
    assert find_pulses(train(400, 100), 1, expect=75).count == 60
    with pytest.raises(InputError, match="expect"):
        find_pulses(train(400, 100), 1, expect=-1)


def test_clean_records_get_every_rise_or_a_warning():
    right = []
    for _, case in map(simulator.clean, range(10_000, 10_100)):
        pulses = find_pulses(case.samples, case.fs, pulses_per_rev=case.pitches)
        right.append(pulses.count == np.sum(np.diff(case.samples) > 0))
        assert right[-1] or pulses.warnings
    assert np.mean(right) >= 0.97


def test_the_fit_finds_the_weight_that_made_the_choices():
    rng, true = np.random.default_rng(0), np.eye(1, len(choice.NAMES), 1)[0] * 2
    tables = rng.normal(size=(600, 5, len(true)))
    picked = np.argmax(tables @ true + rng.gumbel(size=(600, 5)), axis=1)
    given = [fit.Example(terms, np.arange(5) == k) for terms, k in zip(tables, picked, strict=True)]
    np.testing.assert_allclose(fit.fit(given), true, atol=0.35)
    assert not fit.fit(given, without=[choice.NAMES[1]])[1]


def test_the_stored_weights_are_those_of_these_terms():
    assert tuple(tomllib.loads(choice.WEIGHTS.read_text("utf-8"))) == choice.NAMES


def test_dropping_outclassed_readings_moves_no_belief(monkeypatch):
    rng = np.random.default_rng(0)
    k = np.arange(200_000)
    samples = 1.0 * ((k + rng.uniform(-3, 3, len(k))) % 60 < 30)
    scored, last_fault = [], choice.TERMS["chopped"]
    monkeypatch.setitem(choice.TERMS, "chopped", lambda seen: scored.append(seen) or last_fault(seen))
    quick, fewer = find_pulses(samples, 1), len(scored)
    monkeypatch.setattr(choice, "OUTCLASSED", np.inf)
    full = find_pulses(samples, 1)
    assert len(scored) > 2 * fewer and quick.count == full.count
    assert quick.confidence == pytest.approx(full.confidence, abs=1e-3)


def test_a_term_that_counts_against_a_reading_is_never_negative():
    """Dropping outclassed readings rests on this."""
    faults = choice.weights() < 0
    for seed in range(10_000, 10_020):
        assert (fit.example("mixed", seed).terms[:, faults] >= 0).all()


def test_a_runner_up_with_the_same_speed_leaves_the_speed_in_no_doubt(monkeypatch):
    monkeypatch.setattr(doubts, "WARNING_CONFIDENCE", 1.0)
    samples = train(400, 100)
    for start in (4100, 12_100, 16_100):  # Three pulses are so narrow that they may be glitches.
        samples[start + 6 : start + 100] = 0
    pulses = find_pulses(samples, 400)
    assert {pulses.count, pulses.alternatives[0].count} == {57, 60}
    assert "The speed holds either way" in pulses.warnings[0]
    assert pulses.rpm_bounds == pytest.approx((60, 60), rel=0.001)
    assert "holds" not in find_pulses(TWO_READINGS["an echo"][0], 1000).warnings[0]


@pytest.mark.slow
def test_options_select_the_very_reading_where_several_share_a_count():
    for _, case in map(simulator.mixed, range(10_000, 10_040)):
        for other in find_pulses(case.samples, case.fs).alternatives:
            chosen = find_pulses(case.samples, case.fs, **other.options)
            np.testing.assert_array_equal(chosen.edges, other.edges)
