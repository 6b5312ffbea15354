"""Chapter 5 on a folder of files."""

import nptdms
import numpy as np
import pytest
from scipy.io import savemat

from pwc_tda.lab.studies.experiment import stand_in

from running import run, text

pytestmark = pytest.mark.slow


def test_the_experiment_runs_on_files(tmp_path):
    """The spindle here runs 2% slow, so the result can only have come from the files."""
    a, b, c = (stand_in(0.98 * rpm, 3, 4000, 0.02, rpm).samples for rpm in (300, 600, 900))
    t = np.arange(len(a)) / 4000
    savemat(tmp_path / "300rpm_1.mat", {"t": t[:, None], "d": np.column_stack([a, 0 * a])})
    with nptdms.TdmsWriter(tmp_path / "600rpm_1.tdms") as writer:
        writer.write_segment([nptdms.ChannelObject("ai", "tach", b, {"wf_increment": 1 / 4000})])
    np.savetxt(tmp_path / "900rpm_1.txt", np.column_stack([t, c]), header="time tach")
    shown = text(run("05", {"data_dir": str(tmp_path), "channel": 0}))
    rows = [line.split("|") for line in shown.splitlines() if "±" in line]
    assert [float(row[3]) for row in rows] == pytest.approx([294, 588, 882], rel=1e-3)
    assert "3 recorded trials" in shown and "simulated" not in shown.lower()
