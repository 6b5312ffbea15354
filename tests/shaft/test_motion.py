"""The wheel, and the angle and speed at any moment, against simulated shafts."""

import re
from functools import cache

import numpy as np
import pytest

from pwc_tda import InputError, find_pulses, pulses_from_times
from pwc_tda.lab.scoring.machines import CURVES, WHEELS, wheel

from support import cases


def count(run, samples=None, **options):
    options.setdefault("pulses_per_rev", run.pitches)
    return find_pulses(run.samples if samples is None else samples, run.fs, **options)


def true_rpm(run):
    inside = np.flatnonzero((run.edges > 0) & (run.edges < run.times[-1]))
    return run.rpm(inside[0], inside[-1]) / run.pitches


@cache
def five_runs(name):
    ripple = 0.4 if WHEELS[name][0] > 12 else 0.02
    runs = [wheel(np.random.default_rng(seed), name, ripple) for seed in range(5)]
    return [(run, count(run)) for run in runs]


@pytest.mark.parametrize(
    "name", cases(WHEELS, {"6+1": "a reading without the index tooth holds some belief"})
)
def test_a_wheel_draws_no_warning(name):
    assert not any(pulses.warnings for _, pulses in five_runs(name))


@pytest.mark.parametrize("name", WHEELS)
def test_a_wheel_is_a_finding_and_its_bounds_hold(name):
    for run, pulses in five_runs(name):
        assert len(pulses.marks) == len(WHEELS[name][1])
        assert len(pulses.warnings) == (pulses.confidence < 0.95)
        assert pulses.rpm_bounds[0] < true_rpm(run) < pulses.rpm_bounds[1]
        assert pulses.rpm == pytest.approx(true_rpm(run), rel=0.006)


def test_the_bounds_hold_where_ripple_hides_uneven_marks():
    for seed in range(30):
        run = wheel(np.random.default_rng(seed), "70° and 110°", 0.15)
        pulses = count(run)
        assert pulses.rpm_bounds[0] < true_rpm(run) < pulses.rpm_bounds[1]


@pytest.mark.parametrize("name", ["60−2", "36−1", "36 with three even gaps", "12+1", "70° and 110°"])
@pytest.mark.parametrize("fault, warning", [("lost", "missing: 1 "), ("hole", "missing"), ("stop", "stop")])
def test_the_place_is_found_again(name, fault, warning):
    run = wheel(np.random.default_rng(1), name, 0.1)
    whole, samples = count(run, marks="learn"), run.samples.copy()
    at = np.ceil(whole.edges[len(whole.edges) // 2 :] * run.fs).astype(int) - 2
    if fault == "stop":
        samples = np.insert(samples, at[0], np.zeros(len(samples)))
    else:
        samples[at[0] : at[1 if fault == "lost" else 11]] = 0 if fault == "lost" else np.nan
    pulses = count(run, samples, marks="learn")
    assert pulses.periods[-1] == pytest.approx(whole.periods[-1], abs=0.05)
    assert any(warning in text for text in pulses.warnings)
    assert np.isnan(pulses.rpm_at(at[5] / run.fs)) == (fault == "hole")


def test_declared_marks():
    run = wheel(np.random.default_rng(0), "70° and 110°", 0, 20)
    pulses = count(run, pulses_per_rev=1, marks=[0, 70, 180, 250])
    assert run.curve_error(pulses.rpm_at(run.times)) < 0.02 and pulses.marks.tolist() == [0, 70, 180, 250]


@pytest.mark.parametrize("name, limit", list(zip(CURVES, [0.01, 0.015, 0.03, 0.01, 0.03], strict=True)))
def test_the_curve_follows_the_speed(name, limit):
    make, marks = CURVES[name]
    for run in (make(np.random.default_rng(seed)) for seed in range(5)):
        pulses = count(run, marks=marks)
        assert run.curve_error(pulses.rpm_at(run.times)) < limit and not pulses.warnings
        inside = (run.times > pulses.edges[0]) & (run.times < pulses.edges[-1])
        assert np.ptp((pulses.turns_at(run.times) - run.angle)[inside]) < 0.01


def test_learned_marks_are_the_true_angles():
    run = wheel(np.random.default_rng(0), "six magnets", 0, 40)
    gaps = np.diff(count(run, marks="learn").marks, append=360)
    np.testing.assert_allclose(
        np.sort(gaps), np.sort(np.diff(WHEELS["six magnets"][1] * 60, append=360)), atol=0.3
    )
    np.testing.assert_allclose(count(run).marks, np.arange(0, 360, 60))


@pytest.mark.parametrize("first", [25, 65])
def test_a_sudden_start_does_not_creep_through_the_stop_before_it(first):
    edges = np.cumsum([0, *[10] * 20, 5000, first, 5, *[10] * 20])
    assert not pulses_from_times(edges).rpm_at(np.arange(400, 4900)).any()


@pytest.mark.parametrize("marks", [None, "learn", [0, 70, 180]])
def test_wild_times_give_a_curve_that_never_goes_back(marks):
    for seed in range(15):
        edges = np.cumsum(np.random.default_rng(seed).lognormal(0, 2, 40))
        pulses = pulses_from_times(edges, 3, marks)
        assert (np.diff(pulses.turns_at(np.linspace(edges[1], edges[-2], 500))) >= -1e-9).all()
        assert pulses.warnings


def test_the_curve_stands_in_a_stop_and_is_unknown_outside_the_edges():
    times = np.r_[np.cumsum(np.geomspace(0.1, 0.5, 30)), 40 + np.arange(20) / 10]
    pulses, t = pulses_from_times(times), np.linspace(times[0], times[-1], 5000)
    assert (np.diff(pulses.turns_at(t)) >= -1e-12).all() and (pulses.rpm_at(t) >= 0).all()
    assert pulses.rpm_at(20.0) == 0 and pulses.turns_at(times[-1]) == pytest.approx(49)
    assert np.isnan([*pulses.rpm_at([0, 50]), *pulses.turns_at([0, 50])]).all()
    assert pulses.rpm_running == pytest.approx(60 * 48 / (times[29] - times[0] + 1.9))


@pytest.mark.parametrize("times", [[], [1.0], [1.0, 1.5], [1, 1.5, 2]])
def test_few_times(times):
    pulses = pulses_from_times(times, pulses_per_rev=2)
    np.testing.assert_allclose(pulses.rpm_at([1.2]), 60 if len(times) > 1 else np.nan)
    assert bool(pulses.warnings) == (len(times) < 2)


@pytest.mark.parametrize(
    "name, told, fits", [("60−2", 1, 60), ("36−2", 60, 36), ("60−2", 58, 60), ("12+1", 1, 12)]
)
def test_a_pattern_that_contradicts_the_user_names_the_value_that_fits(name, told, fits):
    run = wheel(np.random.default_rng(0), name, 0.05)
    pulses = count(run, pulses_per_rev=told)
    assert [int(n) for n in re.findall(r"pulses_per_rev=(\d+) fits", " ".join(pulses.warnings))] == [fits]
    assert pulses.rpm_bounds[0] < count(run, pulses_per_rev=fits).rpm < pulses.rpm_bounds[1]


def test_no_pulse_is_invented_in_an_irregular_train():
    stroke = 1 / np.sin(np.linspace(0.2, np.pi - 0.2, 30))
    rng = np.random.default_rng(0)
    gaps = np.concatenate([[*stroke * rng.uniform(0.85, 1.15, 30), rng.uniform(15, 25)] for _ in range(8)])
    assert pulses_from_times(np.cumsum(gaps)).missing == 0


def test_marks_that_cannot_be_used_are_reported():
    run = wheel(np.random.default_rng(0), "70° and 110°", 0)
    assert "do not fit" in count(run, marks=[0, 30, 60, 90]).warnings[0]
    assert "too few turns" in count(run, run.samples[: len(run.samples) // 10], marks="learn").warnings[-1]


@pytest.mark.parametrize(
    "times, options, cause",
    [
        ([0, 2, 1], {}, "out of order"),
        ([0, 1, 1], {}, "twice"),
        ([0, np.nan], {}, "finite"),
        ([0, 1], {"marks": [0, 400]}, "less than 360"),
        ([0, 1], {"marks": [90, 0]}, "increase"),
        ([0, 1], {"marks": "guess"}, "'learn'"),
        ([0, 1], {"marks": [0, 90], "pulses_per_rev": 60}, "does not fit"),
    ],
)
def test_bad_input(times, options, cause):
    with pytest.raises(InputError, match=cause):
        pulses_from_times(times, **options)


@pytest.mark.parametrize("seed", [4, 7, 40])
def test_the_curve_reaches_a_first_edge_that_is_near_zero(seed):
    """Near t = 0 the last digit of a time is so fine that a sum can miss it."""
    later = np.arange(1, 200) * 0.1 + np.random.default_rng(seed).uniform(-0.002, 0.002, 199)
    pulses = pulses_from_times(1e-4 + np.append(0, later.round(3)))
    assert np.isfinite(pulses.rpm_at(pulses.edges[[0, -1]])).all()
