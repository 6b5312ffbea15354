"""Chapter 9 on the reader's own file."""

import pytest

from running import run, text

pytestmark = pytest.mark.slow


def test_the_report_shows_a_files_own_text_as_text(tmp_path):
    rows = "".join(f"{k / 100},{int(k % 50 > 30)},0\n" for k in range(500))
    (tmp_path / "a|$b.csv").write_text("time,<b>$\\x$</b>,other\n" + rows, encoding="utf-8")
    shown = text(run("09", {"path": "a|$b.csv", "channel": 0}, cwd=tmp_path))
    assert "**120 rpm**" in shown
    assert "<b>" not in shown and "$" not in shown and "simulated" not in shown


def test_the_report_takes_timestamps(tmp_path):
    (tmp_path / "log.txt").write_text(
        "millis\n" + "".join(f"{100 * k}\n" for k in range(50)), encoding="utf-8"
    )
    assert "**600 rpm**" in text(run("09", {"path": "log.txt", "events": "times"}, cwd=tmp_path))
