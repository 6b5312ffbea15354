"""The simulator's truth, against the signals that it makes."""

import numpy as np
import pytest

from pwc_tda.lab import simulator
from pwc_tda.lab.scoring import machines
from pwc_tda.lab.studies.baselines import rises


@pytest.mark.parametrize("seed", range(40))
def test_the_rises_of_a_clean_record_are_its_true_edges(seed):
    _, case = simulator.clean(seed)
    assert case.marks(rises(case.samples > 0.5) / case.fs) is not None


def test_a_seed_gives_one_record_and_the_parts_vary():
    recipes, cases = zip(*map(simulator.mixed, range(150)), strict=True)
    np.testing.assert_array_equal(simulator.mixed(7)[1].samples, cases[7].samples)
    assert {recipe.shaft for recipe in recipes} == set(simulator.SHAFTS)
    assert {recipe.sensor for recipe in recipes} == set(simulator.SENSORS)
    assert any(recipe.wheel is None for recipe in recipes)
    assert all(np.isfinite(case.samples).all() for case in cases)


def test_the_count_forgives_a_shift_but_no_lost_or_added_edge():
    case = simulator.simulate(simulator.Recipe(), np.random.default_rng(0))
    shifted = case.edges[:-1] + 0.3 * np.diff(case.edges)
    assert case.counted(np.append(shifted, case.edges[-1])) is not None
    assert case.counted(np.delete(case.edges, 4)) is None
    assert case.counted(np.insert(case.edges, 4, shifted[3])) is None


def test_timing_forgives_a_shared_angle_but_no_edge_that_is_late_alone():
    case = simulator.simulate(simulator.Recipe("run-up"), np.random.default_rng(0))
    inner = ~case.optional
    shifted = np.interp(case.edge_places[inner] + 0.2, case.place, case.times)
    assert case.timed(shifted) is not None
    shifted[4] += 0.1 * (shifted[5] - shifted[4])
    assert case.counted(shifted) is not None and case.timed(shifted) is None


@pytest.mark.parametrize("number", range(len(simulator.RARE)))
def test_the_ideal_signal_of_a_rare_record_has_its_true_edges(number):
    recipe, case = simulator.rare(number)
    assert recipe == simulator.RARE[number] and np.isfinite(case.samples).all()
    assert case.marks(rises(case.level(case.place) > 0.5) / case.fs) is not None


def test_a_capture_of_a_fine_encoder_may_be_less_than_a_turn():
    recipe = simulator.Recipe("steady", "fine")
    cases = [simulator.simulate(recipe, np.random.default_rng(seed)) for seed in range(10)]
    assert any(len(case.edges) < case.pitches for case in cases)


def test_the_names_that_released_notebooks_call_still_work():
    case = machines.run_up(np.random.default_rng(0))
    np.testing.assert_array_equal(case.edges, machines.fivefold_run_up(np.random.default_rng(0)).edges)
    inverted = case.seen_as(1 - case.samples)
    np.testing.assert_array_equal(inverted.samples, 1 - case.samples)
    np.testing.assert_array_equal(inverted.edges, case.edges)
