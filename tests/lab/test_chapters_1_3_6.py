"""The figures and verdicts of chapters 1, 3 and 6 follow what a reader's edited cell hands them."""

from collections import Counter

import matplotlib.pyplot as plt
import numpy as np
import pytest

import pwc_tda
from pwc_tda.lab.chapters import background, background_cures, higher_dimensions, theorem_stability
from pwc_tda.lab.chapters import theorem as theorem_chapter
from pwc_tda.lab.page import results
from pwc_tda.lab.page.findings import BORDERLINE, NO_VERDICT, Findings
from pwc_tda.lab.studies import cures, theorem


@pytest.fixture(autouse=True)
def fresh_page(monkeypatch):
    monkeypatch.setattr(results, "current", results.Results())
    yield
    plt.close("all")


def titles(figure):
    return [ax.get_title() for ax in figure.axes if ax.get_title()]


def test_the_discs_show_the_tree_and_the_deaths_that_they_are_given():
    points = np.array([[0, 0], [1, 0], [9, 0]])
    links, lengths = np.array([[0, 2], [0, 1]]), np.array([0.5, 7])
    left, right = background.growing_discs(points, 1, links, lengths, deaths=np.array([5, 7])).axes
    np.testing.assert_array_equal(left.collections[0].get_segments(), [[[0, 0], [9, 0]]])
    assert left.get_title() == "clusters: 3" and right.get_xlim()[1] > 7
    assert titles(background.discs(points, 1))[0] == "clusters: 2"  # The released form finds its own.


def test_one_window_of_a_filter_is_drawn():
    tach = pwc_tda.pulse_train(period=1, duty=0.3, fs=50, duration=4, phase=0.7)
    assert titles(background.filtered(tach, {1: tach.samples})) == ["a window of 1 samples leaves 4 rises"]


def test_the_overview_shows_the_given_signal_under_its_clean_train():
    tach = pwc_tda.pulse_train(period=1, duty=0.3, fs=50, duration=4, ringing=0.3, phase=0.703, seed=1)
    clean, ringing, *_ = background.overview(tach, duty=0.3, rng=np.random.default_rng(0)).axes
    np.testing.assert_array_equal(ringing.lines[0].get_ydata(), tach.samples)
    without_ringing = pwc_tda.pulse_train(period=1, duty=0.3, fs=50, duration=4, phase=0.703)
    np.testing.assert_array_equal(clean.lines[0].get_ydata(), without_ringing.samples)


def test_a_barcode_has_a_bar_from_zero_to_each_death():
    left, right = background.barcodes(np.array([1, 4]), np.array([2, 3, 9])).axes
    for ax, deaths in ((left, [1, 4]), (right, [2, 3, 9])):
        assert [bar[:, 0].tolist() for bar in ax.collections[0].get_segments()] == [[0, d] for d in deaths]


@pytest.mark.parametrize("ringing", [0, 0.3, 0.9])
def test_the_papers_rule_among_the_cures_counts_as_the_package_does(ringing):
    cure, _ = cures.CURES[background_cures.PAPERS_RULE]
    for seed in range(10):
        x = pwc_tda.pulse_train(period=40, duty=0.4, fs=1, duration=400, ringing=ringing, seed=seed).samples
        assert cure(x, 0) == 1 + pwc_tda.find_pulses(x, fs=1, method="paper", threshold=0.5).count


def test_a_readers_cure_is_drawn_and_kept_and_a_claim_needs_all_its_cures():
    tried = {name: cures.CURES[name] for name in [*background_cures.FILTERS, background_cures.PAPERS_RULE]}
    tried["my cure"] = (cures.gap_widths, [1, 2])
    at_one_level = {name: np.full((len(settings), 2), 0.5) for name, (_, settings) in tried.items()}
    assert titles(background.windows(at_one_level, [40, 100], tried)) == ["median filter", "my cure"]
    right = {name: shares[np.newaxis] for name, shares in at_one_level.items()}
    background_cures.tabulate_overall(right)
    background_cures.judge_cures(right, alphas=[0.2], findings=Findings())
    assert list(results.current.verdicts) == ["cures"]
    assert results.current.values["my_cure_one_setting"] == 0.5


def test_one_setting_serves_all_speeds_but_is_chosen_anew_for_each_level_of_ringing():
    light, heavy = [[1, 0.6], [0, 1]], [[0.2, 0], [0, 0.8]]  # A row for each setting.
    np.testing.assert_allclose(background_cures.one_setting(np.array([light, heavy])), [0.8, 0.4])
    np.testing.assert_allclose(background_cures.tuned(np.array([light, heavy])), [1, 0.5])


@pytest.mark.parametrize(
    "light, heavy, verdict",
    [(1, 0.94, "not reproduced"), (1, 0.7, BORDERLINE), (1, 0.2, "reproduced, as we interpret it")],
)
def test_the_strongest_rival_is_judged_over_all_levels_of_ringing(light, heavy, verdict):
    right = {name: np.zeros((2, 1, 1)) for name in background_cures.DENOISERS}
    right["Haar wavelets"] = np.reshape([light, heavy], (2, 1, 1))
    right[background_cures.PAPERS_RULE] = np.ones((2, 1, 1))
    background_cures.judge_cures(right, alphas=[0.1, 0.5], findings=Findings())
    assert results.current.verdicts == {"rivals": verdict}
    assert results.current.values["rivals_heaviest"] == heavy


@pytest.mark.parametrize("peaks, verdict", [(1, "not reproduced"), (0.2, "reproduced, as we interpret it")])
def test_peak_finding_on_uneven_periods_is_held_against_the_papers_rule(peaks, verdict):
    background_cures.judge_uneven(peaks, paper=0.9, findings=Findings())
    assert results.current.verdicts == {"uneven": verdict}


def test_dispersion_is_judged_at_the_heaviest_ringing_that_was_tried():
    right = dict.fromkeys([*background_cures.DISPERSIONS, background_cures.PAPERS_RULE], np.ones((2, 1, 1)))
    right["deviation of the pulse widths"] = np.reshape([0.1, 1], (2, 1, 1))
    findings = Findings()
    background_cures.judge_dispersion(right, alphas=(0.45, 0.1), findings=findings)
    ((_, ours, verdict),) = findings.rows
    assert "α = 0.45" in ours and "counts 10%" in ours and verdict.startswith("reproduced")


def test_the_histogram_of_ratios_leaves_none_out():
    (ax,) = theorem_stability.stability(np.array([0.5, 1.5, 4])).axes
    assert sum(bar.get_height() for bar in ax.patches) == 3 and ax.get_xlim()[1] > 4


def test_records_outside_the_hypotheses_give_the_theorem_no_verdict():
    no_high_sample = theorem.Record(period=10, width=1, ringing=0, step=10, start=5, offsets=np.zeros(5))
    theorem_chapter.report(Counter(theorem.faults(no_high_sample)), records=1)
    assert set(results.current.verdicts.values()) == {NO_VERDICT}
    theorem_chapter.report(Counter(theorem.faults(theorem.COUNTEREXAMPLES["uneven gaps"])), records=1)
    assert results.current.verdicts["theorem"] == "not reproduced"


def test_the_misplaced_split_is_drawn_above_a_gap_between_two_pulses():
    record = theorem.COUNTEREXAMPLES["uneven gaps"]
    _, gaps, _ = theorem_chapter.misplaced_split(record).axes
    split, _ = gaps.lines[0].get_ydata()
    assert record.gaps[record.pulse_steps == 1].min() < split < record.gaps.max()
    assert np.diff(record.edges).tolist() == [2 * record.period]  # So the speed is halved.


def test_the_map_of_right_splits_shows_a_single_failure():
    shape = [
        len(axis) for axis in (theorem_chapter.DENSITIES, theorem_chapter.ALPHAS, theorem_chapter.DUTIES)
    ]
    mesh = theorem_chapter.limits(np.ones(shape)).axes[0].collections[0]
    never_fails, fails_once, fails_often = mesh.to_rgba(np.array([100, 99.9, 87]))[:, :3].mean(axis=1)
    assert never_fails - fails_once > 0.15 and fails_once - fails_often > 0.08


@pytest.mark.parametrize("shape", [(5, 5), (5, 5, 5)])
def test_a_dark_image_or_volume_is_drawn(shape):
    figure = higher_dimensions.with_diagram(pwc_tda.find_clusters(np.zeros(shape, bool)))
    assert titles(figure)[0] == "clusters found: 0" and titles(figure)[1].startswith("no deaths")


@pytest.mark.parametrize("parts", [1, 2, 4])
def test_any_number_of_parts_of_a_photograph_are_drawn(parts):
    picture = np.eye(8)
    found = {f"part {k}": pwc_tda.find_clusters(picture) for k in range(parts)}
    assert len(titles(higher_dimensions.photograph(picture, found))) == 1 + parts
