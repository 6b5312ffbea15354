"""The trials of chapter 5: finding them in a folder, and summing them up."""

import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest

from pwc_tda import InputError, find_pulses
from pwc_tda.lab.chapters import experiment as draw
from pwc_tda.lab.chapters import experiment_report
from pwc_tda.lab.page import results as kept
from pwc_tda.lab.studies import experiment
from pwc_tda.lab.studies.experiment_files import trials_in


def nominal_speeds(folder):
    trials, _ = trials_in(folder, channel=None, fs=None)
    return {trial.name: None if np.isnan(trial.nominal) else trial.nominal for trial in trials}


def measured(name, nominal, rpm, threshold=2.5):
    recording = experiment.stand_in(rpm, seconds=3, fs=2000, ringing=0, seed=0)
    return experiment.measure(name, nominal, recording, threshold)


@pytest.mark.parametrize(
    "name", ["320rpm_2.mat", "run2_rpm320.tdms", "lathe 320 RPM.txt", "rpm_320.0_a.csv", "rpm_320.0_a.flac"]
)
def test_nominal_speeds_from_names(tmp_path, name):
    (tmp_path / name).touch()
    (tmp_path / "README.txt").touch()
    assert nominal_speeds(tmp_path) == {name: 320}


@pytest.mark.parametrize("name", ["trial_3.mat", "320_rpm_2.mat", "0rpm.mat"])
def test_an_unclear_name_gives_no_speed_until_a_manifest_does(tmp_path, name):
    (tmp_path / name).touch()
    assert nominal_speeds(tmp_path) == {name: None}
    with pytest.raises(InputError, match="manifest"):  # Released notebooks cannot do without one.
        next(experiment.recorded_trials(tmp_path, None, None))
    (tmp_path / "manifest.csv").write_text(f"\ufefffile;nominal_rpm\n{name};54,5\n", encoding="utf-8")
    assert nominal_speeds(tmp_path) == {name: 54.5}


def test_trials_come_slowest_first_and_every_other_file_has_a_reason(tmp_path):
    for name in ("a.csv", "1000rpm.csv", "200rpm.csv", "notes.txt", "photo.jpg", ".hidden.csv"):
        (tmp_path / name).touch()
    trials, others = trials_in(tmp_path, channel=None, fs=None)
    assert [trial.name for trial in trials] == ["200rpm.csv", "1000rpm.csv", "a.csv"]
    assert list(others) == ["notes.txt", "photo.jpg"]

    (tmp_path / "manifest.csv").write_text("file,nominal_rpm\na.csv,\ngone.csv,5\n,\n", encoding="utf-8")
    (gone, listed), others = trials_in(tmp_path, channel=None, fs=None)
    assert listed.name == "a.csv" and "does not list" in others["200rpm.csv"] and len(others) == 4
    with pytest.raises(InputError, match=re.escape(str(tmp_path / "gone.csv"))):
        gone.load()


@pytest.mark.parametrize(
    "manifest", [b"name,rpm\na,5", b"file,nominal_rpm\na,-5", b"file,nominal_rpm\n\xe9,5"]
)
def test_a_bad_manifest_is_named(tmp_path, manifest):
    (tmp_path / "manifest.csv").write_bytes(manifest)
    with pytest.raises(InputError, match=re.escape(str(tmp_path / "manifest.csv"))):
        nominal_speeds(tmp_path)


@pytest.mark.parametrize("folder", ["absent", "empty"])
def test_an_error_names_the_absolute_path(tmp_path, monkeypatch, folder):
    (tmp_path / "empty").mkdir()
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=f"data_dir.*{re.escape(str(tmp_path / folder))}"):
        nominal_speeds(Path(folder))


def test_advice_names_the_parameter_and_not_the_commands_flag(tmp_path):
    (tmp_path / "two.csv").write_text("time,a,b\n0,0,1\n1,1,0\n2,0,1\n", encoding="utf-8")
    (trial,), _ = trials_in(tmp_path, channel=None, fs=None)
    with pytest.raises(InputError, match="the parameter channel"):
        trial.load()


def test_the_stand_in_gives_so_many_pulses_a_turn_or_refuses():
    trial = experiment.stand_in_trials(1, fs=2000, ringing=0, seed=0, pulses_per_rev=3)[-1]
    assert find_pulses(trial.load(), pulses_per_rev=3).rpm == pytest.approx(trial.nominal, rel=1e-3)
    with pytest.raises(InputError, match="pulses_per_rev"):
        experiment.stand_in_trials(1, fs=2000, ringing=0, seed=0, pulses_per_rev=60)


def test_a_run_needs_one_speed_and_else_gives_each_reason():
    missed, failures = measured("a", 300, rpm=300, threshold=9), {"b": "it is damaged"}
    experiment.require_a_speed([missed, measured("c", 300, rpm=300)], failures)
    with pytest.raises(InputError, match=r"(?s)a: The threshold 9 is outside.*b: it is damaged"):
        experiment.require_a_speed([missed], failures)


def test_an_undefined_trial_does_not_hide_the_largest_error(monkeypatch):
    said = []
    monkeypatch.setattr(experiment_report, "say", said.append)
    monkeypatch.setattr(kept, "current", kept.Results())
    results = [measured("a", 300, rpm=300, threshold=9), measured("b", 300, 270), measured("c", np.nan, 900)]
    experiment_report.sum_up(results, "recorded")
    assert kept.current.values["largest_error_paper"] == pytest.approx(0.1, abs=1e-3)
    assert kept.current.values["trials_without_speed_paper"] == 1
    assert "undefined" not in said[0] and "no speed: 1 for" in said[0]


@pytest.mark.parametrize("rpm, insets", [(300, 2), (150, 0)])
def test_no_inset_hides_a_speed_that_is_far_from_nominal(rpm, insets):
    figure = draw.comparison([measured("a", 300, rpm)])
    assert len(figure.axes[0].child_axes) == insets
    plt.close(figure)


def test_the_fourier_bar_holds_a_steady_speed_though_leakage_costs_more_than_a_bin():
    results = []
    for seed, turns in enumerate([*np.linspace(32, 33, 21), *[32.5] * 8]):
        rpm = 60 * turns / 3
        recording = experiment.stand_in(rpm, seconds=3, fs=2000, ringing=0, seed=seed)
        results.append(experiment.measure(str(seed), rpm, recording, threshold=2.5))
    _, low, high = experiment_report.speeds_by("fourier", results)
    true_rpm = experiment_report.nominal_speeds(results)
    assert ((low < true_rpm) & (true_rpm < high)).all()
    assert experiment_report.fourier_errors_in_bins(results).min() == pytest.approx(-1.5)
