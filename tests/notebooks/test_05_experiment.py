"""Chapter 5 on a folder of files, and with and without the real lathe records."""

import csv
import json
import shutil

import nptdms
import numpy as np
import papermill
import pytest
from scipy.io import savemat

from pwc_tda.lab import datasets
from pwc_tda.lab.studies.experiment import stand_in

from running import cell_text, code_cells, run, stored, tags, text

pytestmark = pytest.mark.slow


def trials_csv(folder):
    with (folder / "trials.csv").open(encoding="utf-8", newline="") as file:
        return {row["name"]: row for row in csv.DictReader(file)}


def speeds(rows, rule):
    return [float(row[f"{rule}_rpm"]) for row in rows.values() if row[f"{rule}_rpm"]]


def save_text(path, samples):
    np.savetxt(path, np.column_stack([np.arange(len(samples)) / 4000, samples]), header="time tach")


def test_the_experiment_runs_on_files(tmp_path):
    """The spindle here runs 2% slow, so the result can only have come from the files."""
    a, b, c = (stand_in(0.98 * rpm, 3, 4000, 0.02, rpm).samples for rpm in (300, 600, 900))
    t = np.arange(len(a)) / 4000
    savemat(tmp_path / "300rpm_1.mat", {"t": t[:, None], "d": np.column_stack([a, 0 * a])})
    with nptdms.TdmsWriter(tmp_path / "600rpm_1.tdms") as writer:
        writer.write_segment([nptdms.ChannelObject("ai", "tach", b, {"wf_increment": 1 / 4000})])
    np.savetxt(tmp_path / "900rpm_1.txt", np.column_stack([t, c]), header="time tach")
    shown = text(run("05", {"data_dir": str(tmp_path), "channel": 0, "threshold": 2.5}))
    rows = [line.split("|") for line in shown.splitlines() if "±" in line]
    assert [float(row[4].split("±")[0]) for row in rows] == pytest.approx([294, 588, 882], rel=1e-3)
    assert "3 recorded trials" in shown
    (about_simulation,) = [line for line in shown.splitlines() if "simulated" in line.lower()]
    assert about_simulation.startswith("**Figure 5.3.**")  # The example of leakage, which uses no file.


def test_an_untidy_folder_gives_a_result_or_a_remark_for_each_file(tmp_path):
    """The signals are too small for 2.5 V, have two pulses a turn, and run 10% slow."""
    folder = tmp_path / "lathe"
    folder.mkdir()
    for name, rpm in (("400rpm.txt", 360), ("=no speed.txt", 720)):
        save_text(folder / name, stand_in(2 * rpm, seconds=3, fs=4000, ringing=0, seed=0).samples / 50)
    save_text(folder / "500rpm.txt", np.zeros(100))
    (folder / "600rpm.mat").write_bytes(b"MATLAB 5.0 and no more")
    (folder / "notes.txt").write_text("The belt was changed.", encoding="utf-8")

    ran = run("05", {"data_dir": "lathe", "pulses_per_rev": 2, "output_dir": "out"}, cwd=tmp_path)
    rows = trials_csv(tmp_path / "out")
    assert list(rows) == ["400rpm.txt", "500rpm.txt", "600rpm.mat", "'=no speed.txt"]
    for rule in ("paper", "fourier", "adaptive"):
        assert speeds(rows, rule) == pytest.approx([360, 720], rel=1e-3)
    assert "damaged" in rows["600rpm.mat"]["remarks"] and "Too few pulses" in rows["500rpm.txt"]["remarks"]

    values = json.loads((tmp_path / "out" / "results.json").read_bytes())["values"]
    assert values["largest_error_paper"] == pytest.approx(0.1, abs=1e-3)
    shown = text(ran)
    assert "notes.txt is passed over" in shown and "500rpm.txt: Too few pulses" in shown
    assert "Of the 5 files" in shown and "2 gave a speed and 1 could not be read" in shown
    assert "stand-in" not in shown and "Figure 5.5" not in shown


def test_a_threshold_that_misses_every_signal_stops_the_run(tmp_path):
    save_text(tmp_path / "300rpm.txt", stand_in(300, seconds=2, fs=4000, ringing=0, seed=0).samples / 50)
    with pytest.raises(papermill.PapermillExecutionError) as caught:
        run("05", {"data_dir": str(tmp_path), "threshold": 2.5})
    assert caught.value.ename == "InputError"
    assert "300rpm.txt: The threshold 2.5 is outside" in caught.value.evalue


def test_the_real_lathes_files_need_only_their_channel(tmp_path):
    if reason := datasets.reason_to_skip_lathe():
        pytest.skip(reason)
    entries = sorted(datasets.lathe_entries(), key=lambda entry: entry.file)
    for entry in entries:
        shutil.copy(datasets.locate(entry), tmp_path)
    run("05", {"data_dir": str(tmp_path), "channel": "CH1", "output_dir": str(tmp_path / "out")})
    known = [float(entry.rpm) for entry in entries]
    for rule in ("paper", "adaptive"):
        assert speeds(trials_csv(tmp_path / "out"), rule) == pytest.approx(known, rel=0.01)


def test_without_the_lathes_records_only_their_section_changes(tmp_path, monkeypatch):
    monkeypatch.setenv("PWC_TDA_DATA", str(tmp_path))
    section, stored_section = "", ""
    for cell, stored_cell in zip(code_cells(run("05", {})), code_cells(stored("05")), strict=True):
        if datasets.LATHE_TAG in tags(cell):
            section += cell_text(cell)
            stored_section += cell_text(stored_cell)
        else:
            assert cell_text(cell) == cell_text(stored_cell)
    assert len(section.splitlines()) == 1 and "make data" in section
    assert "Figure 5.5" in stored_section and datasets.lathe_entries()[0].credit in stored_section
