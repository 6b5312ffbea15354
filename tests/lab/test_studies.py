import doctest
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest

import pwc_tda
from pwc_tda.lab import studies
from pwc_tda.lab.studies import Design, baselines, cures, each, rules, run_study, signals, theorem
from pwc_tda.paper.persistence import widest_split


@pytest.mark.parametrize(
    "ringing, accordion, density", [(0, 0, 32), (0.5, 0.25, 32), (0.1, 0.65, 32), (0.4, 0.3, 128)]
)
def test_the_batched_rules_are_the_public_ones(ringing, accordion, density):
    high = studies.trials(Design(density=density, replicates=40), ringing, accordion, 1)
    expected = [pwc_tda.find_pulses(row, 1, method="paper").rpm / 60 for row in high]
    np.testing.assert_allclose(studies.paper_speed(high), expected)
    np.testing.assert_allclose([studies.one_paper_speed(row) for row in high], expected)
    np.testing.assert_allclose(
        studies.fourier_speed(high), [pwc_tda.fourier_rpm(row, 1) / 60 for row in high]
    )


def late(rng, shape):
    """A jitter with no bound on one side, and no errors on the other."""
    return -rng.exponential(size=shape)


def heavy_tailed(rng, shape):
    return rng.standard_cauchy(shape)


@pytest.mark.parametrize("jitter", ["uniform", "gaussian", late])
def test_the_batched_model_is_the_public_one(jitter):
    design = Design(duty=0.2, replicates=300, jitter=jitter)
    batched = studies.trials(design, 0.4, 0.5, 0)
    options = {"ringing": 0.4, "accordion": 0.5, "jitter": jitter}
    single = np.array(
        [pwc_tda.pulse_train(1, 0.2, design.rate, 32.03, **options, seed=s).samples > 0.5 for s in range(300)]
    )
    for statistic in (
        np.mean,
        lambda x: np.mean(x[:, 1:] != x[:, :-1]),
        lambda x: studies.fourier_speed(x).mean(),
    ):
        assert statistic(batched) == pytest.approx(statistic(single), rel=0.05)


def test_the_workers_do_not_change_the_numbers():
    settings = Design(replicates=5), np.linspace(0, 0.5, 30)[:, None], np.linspace(0, 0.6, 10)
    expected = run_study(*settings)
    assert expected.shape == (2, 30, 10, 5)
    for executor in (ThreadPoolExecutor(1), ProcessPoolExecutor(3, get_context("spawn"))):
        with executor:
            np.testing.assert_array_equal(run_study(*settings, executor=executor), expected)
    assert not np.array_equal(run_study(*settings, seed=1), expected, equal_nan=True)


def test_each_makes_a_rule_from_a_function_of_one_signal():
    named = {"one at a time": each(studies.one_paper_speed), "batched": studies.paper_speed}
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        one_at_a_time, batched = run_study(Design(), 0.4, 0.25, named, executor=executor)
    assert np.isnan(batched).any()
    np.testing.assert_allclose(one_at_a_time, batched)


@pytest.mark.parametrize(
    "rule, message",
    [
        (studies.one_paper_speed, r"one speed for each of 5 signals.*shape \(\).*each\(rule\)"),
        (lambda high: np.convolve(high, [1, 1]).mean(), r"fails on an array of signals.*each\(rule\)"),
        (lambda high: high.mean(axis=0), r"shape \(1024,\)"),
        (lambda high: high.mean(axis=1, keepdims=True), r"shape \(5, 1\)"),
        (lambda high: [np.arange(k) for k in range(5)], "finite numbers"),
        (lambda high: np.full(5, np.inf), "finite numbers"),
        (lambda high: [None] * 5, "finite numbers"),
        (each(lambda high: None), "one number for a signal.*returned None"),
        (each(np.flatnonzero), "flatnonzero must return one number"),
        ("paper", "must be a function"),
    ],
)
def test_a_rule_that_gives_no_speed_for_each_signal_is_refused(rule, message):
    with pytest.raises(pwc_tda.InputError, match=message):
        run_study(Design(replicates=5), 0.1, 0.1, [studies.paper_speed, rule])


@pytest.mark.parametrize("not_rules", [[], {}, studies.paper_speed])
def test_a_study_needs_a_collection_of_rules(not_rules):
    with pytest.raises(pwc_tda.InputError, match="a list or a dict"):
        run_study(Design(replicates=5), 0.1, 0.1, not_rules)


def test_a_fault_in_a_rule_is_raised_with_the_rules_name():
    with pytest.raises(IndexError, match="in the rule 'mine'"):
        run_study(Design(replicates=5), 0.1, 0.1, {"mine": each(lambda high: high[5000])})


def test_a_rule_cannot_change_the_next_ones_signals():
    def erasing(high):
        high[:] = False
        return 0

    settings = Design(replicates=5), 0.1, 0.1
    _, after_erasing = run_study(*settings, [each(erasing), studies.paper_speed])
    np.testing.assert_array_equal(after_erasing, run_study(*settings)[0])


def test_undefined_trials():
    speeds = np.array([1, 0.8, np.nan, 0.9])
    assert studies.mean_error(speeds) == pytest.approx(-0.1)
    assert studies.mean_error(speeds, undefined_as_zero=True) == pytest.approx(-0.325)


def test_the_bootstrap_band_is_one_standard_error():
    values = np.random.default_rng(0).normal(1, 0.2, 400)
    low, mean, high = studies.bootstrap_band(values, 0)
    assert mean == pytest.approx(values.mean()) and (high - low) / 2 == pytest.approx(0.01, rel=0.2)


def test_the_spectral_baseline_is_unbiased_where_the_papers_is_not():
    rules = (studies.centroid_speed, studies.fourier_speed)
    centroid, flank = studies.mean_error(run_study(Design(), 0.1, 0.2, rules))
    assert abs(centroid) < 0.02 and flank < -0.1


def test_baselines():
    values = np.repeat([0, 0.6, 0.4, 1, 0, 1, 0, 1], [20, 1, 1, 10, 1, 10, 57, 20])
    assert baselines.rises(values > 0.5).tolist() == [20, 22, 33, 100]
    assert baselines.schmitt(values, 0.25).tolist() == [22, 33, 100]
    assert baselines.hold_off(values, 0.25, 40).tolist() == [22, 100]
    np.testing.assert_allclose(baselines.debounce(values, 9), [22, 100], atol=2)


@pytest.mark.parametrize("module", [signals, rules, baselines, cures])
def test_the_worked_examples(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted and not outcome.failed


@pytest.mark.parametrize("duty", [0.001, 0.05, 0.5])
@pytest.mark.parametrize("ringing, accordion", [(0, 0), (0.5, 0), (0.3, 0.65), (40, 1)])
@pytest.mark.parametrize("jitter", ["uniform", "gaussian", late, heavy_tailed])
def test_trials_skip_only_samples_that_are_low(duty, ringing, accordion, jitter, monkeypatch):
    def every_sample(design, largest_offset, longest_cycle, samples_held):
        return np.minimum(np.arange(samples_held.max())[:, None], samples_held - 1)

    design = Design(duty, density=40, replicates=20, endpoint=False, jitter=jitter)
    skipping = studies.trials(design, ringing, accordion, seed=0)
    monkeypatch.setattr(signals, "_places_near_pulses", every_sample)
    np.testing.assert_array_equal(skipping, studies.trials(design, ringing, accordion, seed=0))


def test_the_size_of_a_block_does_not_change_the_trials(monkeypatch):
    design = Design(duty=0.3, periods=5, density=7, replicates=11)
    in_one_block = studies.trials(design, ringing=0.4, accordion=0.3, seed=0)
    monkeypatch.setattr(signals, "BLOCK_SAMPLES", 3 * design.size)
    np.testing.assert_array_equal(studies.trials(design, ringing=0.4, accordion=0.3, seed=0), in_one_block)


def test_a_records_short_cuts_give_what_the_general_functions_do():
    rng = np.random.default_rng(0)
    records = [theorem.random_record(rng) for _ in range(200)]
    for record in [*records, *theorem.COUNTEREXAMPLES.values()]:
        starts, ends = record.components
        assert record.bottleneck == pwc_tda.bottleneck(starts[1:] - ends[:-1], record.gaps)
        assert record.mu == widest_split(record.gaps).mu
