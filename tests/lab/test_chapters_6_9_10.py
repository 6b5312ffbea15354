"""The sentences that chapters 6, 9 and 10 choose by their numbers."""

import numpy as np
import pytest

import pwc_tda
from pwc_tda.lab.chapters import higher_dimensions, speed_and_angle, your_recording

pytestmark = pytest.mark.filterwarnings("ignore::pwc_tda.PulseWarning")


def test_a_count_of_clusters_is_called_right_only_if_it_is():
    train = np.arange(60) % 20 < 7
    clusters = pwc_tda.find_clusters(np.outer(train, train))
    right = higher_dimensions.count_in_words(clusters, blobs=9, unit="pixels")
    assert "between deaths of 1.0 and 14.0" in right and "the true number" in right
    assert "but there are 16 blobs" in higher_dimensions.count_in_words(clusters, blobs=16, unit="pixels")


def test_a_dark_image_has_no_split_and_is_still_drawn():
    dark = np.zeros((8, 8), bool)
    clusters = pwc_tda.find_clusters(dark)
    assert "no jump" in higher_dimensions.count_in_words(clusters, blobs=4, unit="pixels")
    assert higher_dimensions.brightest_row(dark).axes[1].get_ylabel() == "gap (pixels)"
    assert higher_dimensions.longest_deaths({"dark": clusters}).axes[0].get_title() == "dark"


@pytest.mark.parametrize(
    ("met", "not_met", "said", "unsaid"),
    [
        ([True], [True], "as the proposition promises", "cannot simply be dropped"),
        ([True, False], [False], "against the proposition", "can also be right"),
        ([], [True, False], "No case met", "promises"),
    ],
)
def test_the_checks_claim_only_what_they_show(met, not_met, said, unsaid):
    words = higher_dimensions.checks_in_words({True: met, False: not_met})
    assert said in words and unsaid not in words


def test_one_edge_gives_no_speed():
    pulses = pwc_tda.find_pulses([0] * 50 + [1] * 50 + [0] * 50, fs=100, split=0)
    for words in (your_recording.answer(pulses, warnings=1), your_recording.findings(pulses, warnings=1)):
        assert "gives no speed" in words and "we found 1 edge." in words


def test_the_findings_name_missing_pulses_and_warnings():
    whole = pwc_tda.pulses_from_times(np.arange(40) / 10)
    one_lost = pwc_tda.pulses_from_times(np.delete(whole.edges, 20))
    assert "allows for" not in your_recording.findings(whole, warnings=0)
    words = your_recording.findings(one_lost, warnings=1)
    assert "600 rpm" in words and "39 pulses, and allows for 1 more" in words and "drew 1 warning" in words


def test_the_plain_count_is_blamed_only_for_false_rises():
    assert "is wrong" in speed_and_angle.about_plain_count(rises=900, edges=60)
    assert "is wrong" not in speed_and_angle.about_plain_count(rises=60, edges=60)
