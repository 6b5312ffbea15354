"""The manual's example of a sweep, run as it is printed."""

import re
import shutil

import numpy as np
import pytest

from support import ROOT


@pytest.mark.slow
def test_the_sweep_collects_three_runs_into_one_plot(tmp_path, monkeypatch):
    page = (ROOT / "book" / "rerunning.md").read_text(encoding="utf-8")
    (script,) = re.findall(r"## Sweep a parameter.*?```python\n(.*?)```", page, re.S)
    shutil.copytree(ROOT / "notebooks", tmp_path / "notebooks")
    monkeypatch.chdir(tmp_path)
    namespace = {}
    exec(script, namespace)
    long_gaps, short_gaps = (line.get_ydata() for line in namespace["ax"].lines)
    assert len(long_gaps) == 3 and (np.diff(np.subtract(long_gaps, short_gaps)) < 0).all()
    assert (tmp_path / "sweep" / "gaps.pdf").read_bytes().startswith(b"%PDF")
