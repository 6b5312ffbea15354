"""The tool that compares the checkout with a commit."""

import shutil
from dataclasses import replace

import numpy as np
import pytest

from benchmarks import against
from benchmarks.records import Answer, simulated

from support import ROOT

ANSWER = Answer(np.arange(5.0), 60.0, 60.0, (59.0, 61.0))


@pytest.mark.parametrize(
    "change, phrase",
    [
        ({"edges": np.arange(6.0)}, "count 5 → 6"),
        ({"edges": np.array([0, 1, 2.25, 3, 4])}, "edges move by up to 0.25 s"),
        ({"rpm": 61.0}, "rpm 60 → 61"),
        ({"rpm_bounds": (58.0, 61.0)}, "bounds 59…61 → 58…61"),
        ({"warnings": ("Look.",)}, "now warns 'Look.'"),
        ({"error": "IndexError"}, "error None → 'IndexError'"),
    ],
)
def test_each_kind_of_difference_is_named(change, phrase):
    assert against.differences(ANSWER, ANSWER) == []
    assert against.differences(ANSWER, replace(ANSWER, **change)) == [phrase]


def test_a_version_that_times_edges_late_is_caught(tmp_path, capsys):
    shutil.copytree(ROOT / "pwc_tda", tmp_path / "pwc_tda")
    with (tmp_path / "pwc_tda" / "__init__.py").open("a", encoding="utf-8") as file:
        file.write(
            "import numpy, pwc_tda\n"
            "on_time = pwc_tda.find_pulses\n"
            "def find_pulses(samples, fs, **options):\n"
            "    return on_time(numpy.append([samples[0]] * 40, samples), fs, **options)\n"
        )
    with against.version_in(ROOT) as sound, against.version_in(tmp_path) as late:
        tally = against.compare(simulated("clean", range(2), tmp_path), sound, late)["clean"]
    assert (tally["right before"], tally["right now"], tally["silently wrong now"]) == (2, 0, 2)
    assert capsys.readouterr().out.count("LOST") == 2


def test_a_commit_that_does_not_exist_is_named():
    with pytest.raises(SystemExit, match="no-such-commit"):
        against.main(["no-such-commit"])
