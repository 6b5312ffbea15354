"""The paper's models, its two rules and its theorem."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pwc_tda
from pwc_tda.lab.studies import theorem


def literal_edges(high):
    """Theorem 3.1, word for word, over every high sample."""
    chi = np.flatnonzero(high)
    d = np.sort(np.diff(chi))
    if len(d) < 2:
        return chi[:0]
    j = np.argmax(np.diff(d))
    return chi[1:][np.diff(chi) > (d[j] + d[j + 1]) / 2]


@given(st.lists(st.integers(1, 12), min_size=1, max_size=30), st.booleans())
def test_the_rule_from_changes_is_the_literal_rule(runs, first):
    high = np.repeat((np.arange(len(runs)) + first) % 2, runs)
    expected = literal_edges(high)
    np.testing.assert_array_equal(pwc_tda.find_pulses(high, 1, method="paper", threshold=0.5).edges, expected)


@pytest.mark.parametrize("seed", range(20))
def test_the_rule_on_the_models(seed):
    signal = pwc_tda.pulse_train(
        1, 0.05, 32 + 20 * seed, 32, ringing=0.4, noise=0.2, accordion=0.25, seed=seed
    )
    expected = signal.times[literal_edges(signal.samples > 0.5)]
    for axis in ({"fs": signal.fs}, {"times": signal.times}):
        pulses = pwc_tda.find_pulses(signal.samples, method="paper", **axis)
        np.testing.assert_allclose(pulses.edges, expected)
    if len(expected) > 1:
        assert pulses.rpm == pytest.approx(60 * (len(expected) - 1) / np.ptp(expected))


def test_the_paper_method_warns_but_never_repairs():
    high = np.arange(4000) % 100 >= 70
    high[2000:2100] = False
    pulses = pwc_tda.find_pulses(high, 100, method="paper")
    assert pulses.count == 1
    assert any("disagree" in warning for warning in pulses.warnings)


def test_models_are_seeded_and_ring_only_near_edges():
    a, b, c = (pwc_tda.pulse_train(2, 0.25, 500, 20, ringing=0.1, noise=0.3, seed=s) for s in (1, 1, 2))
    assert np.array_equal(a.samples, b.samples) and not np.array_equal(a.samples, c.samples)
    np.testing.assert_allclose(a.edges, np.arange(2, 20, 2))
    wrong = (a.samples > 0.5) != (pwc_tda.pulse_train(2, 0.25, 500, 20).samples > 0.5)
    assert 0.04 < np.abs((a.times[wrong, None] - [0, 0.5] + 1) % 2 - 1).min(axis=1).max() <= 0.05


def test_the_accordion_stretches_each_period_with_its_pulse():
    signal = pwc_tda.pulse_train(1, 0.2, 1000, 200, accordion=0.5, phase=0.5, seed=0)
    changes = signal.times[np.flatnonzero(np.diff(signal.samples)) + 1]
    np.testing.assert_allclose(changes[::2], signal.edges, atol=1e-3)
    periods = np.diff(signal.edges)
    assert 0.5 <= periods.min() < 0.55 and 1.45 < periods.max() <= 1.5
    np.testing.assert_allclose(np.diff(changes)[::2][: len(periods)], 0.2 * periods, atol=2e-3)


def test_fourier_takes_the_first_strong_line():
    t = np.arange(1000) / 100
    x = 7 + 0.4 * np.sin(2 * np.pi * 3 * t) + np.sin(2 * np.pi * 6 * t)
    assert pwc_tda.fourier_rpm(x, 100) == pytest.approx(180)
    assert pwc_tda.fourier_rpm(x, 100, w=2) == pytest.approx(360)


@pytest.mark.parametrize(
    "samples, fs, w, cause",
    [
        ([1, 1, 1], 1, 3, "constant"),
        ([0, np.nan], 1, 3, "NaN"),
        ([0, 1], 0, 3, "fs"),
        ([0, 1], 1, 1, "w must"),
    ],
)
def test_fourier_refuses_bad_input(samples, fs, w, cause):
    with pytest.raises(pwc_tda.InputError, match=cause):
        pwc_tda.fourier_rpm(samples, fs, w)


@pytest.mark.parametrize(
    "name, broken",
    [
        ("sample step", {"Hausdorff", "stability", "two groups", "end times"}),
        ("pulse outside", {"Hausdorff", "two groups", "count", "end times"}),
        ("uneven gaps", {"Hausdorff", "stability", "two groups", "split", "count", "end times"}),
    ],
)
def test_counterexamples_meet_the_hypotheses_and_break_their_steps(name, broken):
    record = theorem.COUNTEREXAMPLES[name]
    assert record.meets_paper()
    assert {step for step, holds in theorem.paper_steps(record).items() if not holds} == broken


def test_the_split_can_fail_even_where_the_papers_bound_on_stability_holds():
    offsets = np.zeros(122)
    offsets[[36, *range(54, 59)]] = 4.2
    offsets[[22, *range(80, 85), 120, 121]] = -4.2
    record = theorem.Record(period=40, width=18, ringing=0.24, step=1, start=0, offsets=offsets)
    broken = {step for step, holds in theorem.paper_steps(record).items() if not holds}
    assert record.meets_paper() and broken == {"Hausdorff", "two groups", "split", "count", "end times"}


def test_the_corrected_theorem_excludes_the_wrong_split():
    record = theorem.COUNTEREXAMPLES["uneven gaps"]
    assert not record.meets_corrected() and not theorem.corrected_steps(record)["split"]


def test_the_corrected_theorem_holds_under_the_worst_ringing():
    rng, checked = np.random.default_rng(0), 0
    for _ in range(2000):
        record = theorem.random_record(rng)
        pushed = record.reach * np.sign(np.sin(record.times * rng.uniform(1, 40))) * 0.999999
        record = theorem.Record(1, record.width, record.ringing, record.step, record.start, pushed)
        if record.meets_corrected():
            checked += 1
            assert all(theorem.corrected_steps(record).values())
    assert checked > 1000


def test_the_exact_hausdorff_distance_matches_a_dense_one():
    rng = np.random.default_rng(1)
    for record in (theorem.random_record(rng) for _ in range(30)):
        dense = np.linspace(*record.components, 2000).ravel()
        assert record.hausdorff == pytest.approx(pwc_tda.hausdorff(dense, record.chi), abs=3e-4)
