"""The pages that list something list all of it."""

import re

from pwc_tda.counter.choice import NAMES

from support import ROOT


def page(name):
    return (ROOT / "book" / f"{name}.md").read_text(encoding="utf-8")


def test_the_manual_defines_each_term_of_the_score_beside_its_own_weight():
    rows = re.findall(r"^\| `(\w+)` \| .*::weight_(\w+):s` \| .+ \|$", page("score"), re.M)
    assert rows == [(name, name) for name in NAMES]
