"""The scoreboard's short cut for the paper's rule."""

import pytest

from pwc_tda.lab.scoring.scoreboard import EVERY_KIND, make, mark_method, mark_paper_rule


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_the_papers_rule_gets_the_same_grade_without_its_cross_check(kind):
    for seed in range(2):
        case = make(kind, seed)
        alone, checked = mark_paper_rule(case), mark_method(case, "paper")
        assert (alone.edges_right, alone.speed_right) == (checked.edges_right, checked.speed_right)
