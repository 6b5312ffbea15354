"""The figures and verdicts of chapters 1, 3 and 6 follow what a reader's edited cell hands them."""

from collections import Counter

import matplotlib.pyplot as plt
import numpy as np
import pytest

import pwc_tda
from pwc_tda.lab.chapters import background, higher_dimensions
from pwc_tda.lab.chapters import theorem as theorem_chapter
from pwc_tda.lab.page import results
from pwc_tda.lab.page.findings import NO_VERDICT, Findings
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


def test_a_readers_cure_is_drawn_and_kept_and_a_claim_needs_all_its_cures():
    tried = {name: cures.CURES[name] for name in [*background.FILTERS, background.PAPERS_RULE]}
    tried["my cure"] = (cures.gap_widths, [1, 2])
    right = {name: np.full((len(settings), 2), 0.5) for name, (_, settings) in tried.items()}
    assert titles(background.windows(right, [40, 100], tried)) == ["median filter", "my cure"]
    background.judge_cures(right, Findings())
    assert list(results.current.verdicts) == ["cures"]
    assert results.current.values["my_cure_one_setting"] == 0.5


def test_dispersion_is_judged_at_the_heaviest_ringing_that_was_tried():
    heavy = dict.fromkeys([*background.DISPERSIONS, background.PAPERS_RULE], (1, 1))
    heavy["deviation of the pulse widths"] = (0.1, 1)
    findings = Findings()
    background.judge_dispersion(heavy, alphas=(0.45, 0.1), findings=findings)
    ((_, ours, verdict),) = findings.rows
    assert "α = 0.45" in ours and "right in 10%" in ours and verdict.startswith("reproduced")


def test_the_histogram_of_ratios_leaves_none_out():
    (ax,) = background.stability(np.array([0.5, 1.5, 4])).axes
    assert sum(bar.get_height() for bar in ax.patches) == 3 and ax.get_xlim()[1] > 4


def test_records_outside_the_hypotheses_give_the_theorem_no_verdict():
    no_high_sample = theorem.Record(period=10, width=1, ringing=0, step=10, start=5, offsets=np.zeros(5))
    theorem_chapter.report(Counter(theorem.faults(no_high_sample)), records=1)
    assert set(results.current.verdicts.values()) == {NO_VERDICT}
    theorem_chapter.report(Counter(theorem.faults(theorem.COUNTEREXAMPLES["uneven gaps"])), records=1)
    assert results.current.verdicts["theorem"] == "not reproduced"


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
