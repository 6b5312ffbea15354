"""Other people's recordings and files, through the command, against their known answers."""

import csv
import json
import re
import shlex

import numpy as np
import pytest
from conftest import SHARED

import pwc_tda
from pwc_tda.cli import main

KNOWN_FAILURES = {"cam_crosstalk.npz": 35, "second_reflection_wide.npz": 53}
"""Records that get another reading, with a warning that offers this count."""


def rows(*folders):
    return [row for folder in folders for row in rows_of(folder)]


def rows_of(folder):
    """Each row of a folder's table as a test, or one skipped test if the folder is absent."""
    if not (SHARED / folder / "truth.csv").exists():
        reason = f"the folder {folder} with its truth.csv is not part of the project, and is absent"
        return [pytest.param(None, marks=pytest.mark.skip(reason=reason))]
    with (SHARED / folder / "truth.csv").open(encoding="utf-8") as file:
        return [
            pytest.param(row | {"path": SHARED / folder / row["file"]}, id=row["file"])
            for row in csv.DictReader(file)
        ]


def run(capsys, path, *flags):
    """Return the command's result, or None, and its error."""
    main([str(path), "--json", *map(str, flags)])
    out, err = capsys.readouterr()
    return json.loads(out) if out else None, err.replace(str(path), "")


def counts(row, result):
    return not row["count"] or abs(result["count"] - int(row["count"])) <= int(row["count_slack"])


@pytest.mark.parametrize("row", rows("recordings"))
def test_recordings(row, capsys):
    options = {
        "--channel": row["channel"] or "0",
        "--fs": row["fs"],
        "--pulses-per-rev": row["pulses_per_rev"],
    }
    flags = [word for option in options.items() if option[1] for word in option]
    result, _ = run(capsys, SHARED / "recordings" / row["file"], *flags)
    assert counts(row, result)
    assert not row["rpm"] or result["rpm"] == pytest.approx(
        float(row["rpm"]), rel=float(row["rpm_tolerance"])
    )


@pytest.mark.parametrize("row", rows("field", "field-2"))
def test_field(row, capsys, request):
    if row["file"] == "flashes_dim.flac":
        request.applymarker(pytest.mark.xfail(strict=True, reason="it counts one stray more than the slack"))
    path, flags = row["path"], shlex.split(row["flags"])
    result, error = run(capsys, path, *flags)
    if row["accept"] == "reads" and "does not say how fast" in error:
        result, error = run(capsys, path, *flags, "--fs", 1000)
    assert result, error
    want = row["rpm"] or row["rpm_running"]
    near = not want or any(
        result[key] == pytest.approx(float(want), rel=0.01) for key in ("rpm", "rpm_running")
    )
    assert (counts(row, result) and near) or (row["accept"] == "right or warned" and result["warnings"])
    if "--pulses-per-rev" in flags and row["accept"] == "right":
        assert all(
            re.search("stop|has no unit|more than one reading", warning) for warning in result["warnings"]
        )


def assert_offered(row, capsys):
    result, _ = run(capsys, row["path"], *shlex.split(row["flags"]))
    assert KNOWN_FAILURES[row["file"]] in [other["count"] for other in result["alternatives"]]
    assert result["warnings"]


@pytest.mark.parametrize("row", rows("troubles-2"))
def test_more_troubles(row, capsys):
    if row["file"] in KNOWN_FAILURES:
        return assert_offered(row, capsys)
    result, _ = run(capsys, row["path"], *shlex.split(row["flags"]))
    assert abs(result["count"] - int(row["count"])) <= ("clean" not in row["file"]) and not result["missing"]
    assert result["rpm"] == pytest.approx(float(row["rpm"]), rel=0.005)
    assert not (re.match("meter_led|coil", row["file"]) and result["warnings"])


@pytest.mark.parametrize(
    "name, channel, pitches",
    [("genset_no_load.txt", 1, 60), ("genset_full_load.txt", 1, 60), ("crank_36_2.csv", "Channel 0", 36)],
)
def test_the_curve_does_not_spike_beside_a_gap(name, channel, pitches):
    if not (SHARED / "field").exists():
        pytest.skip("the folder field is not part of the project, and is absent")
    pulses = pwc_tda.find_pulses(pwc_tda.read(SHARED / "field" / name, channel), pulses_per_rev=pitches)
    rpm = pulses.rpm_at((pulses.edges[1:] + pulses.edges[:-1]) / 2)
    near = np.convolve(np.diff(pulses.periods) > 2, np.ones(7), "same") > 0
    assert 0.99 * rpm[~near].min() < rpm[near].min() and rpm[near].max() < 1.01 * rpm[~near].max()


@pytest.mark.parametrize("row", rows("troubles"))
def test_troubles(row, capsys, tmp_path):
    path = row["path"]
    if row["file"] in KNOWN_FAILURES:
        return assert_offered(row, capsys)
    result, _ = run(capsys, path, *shlex.split(row["flags"]), "--edges", tmp_path / "edges.csv")
    true = np.loadtxt(path.with_suffix(".edges.csv"), delimiter=",", skiprows=1, usecols=0)
    late = np.loadtxt(tmp_path / "edges.csv", delimiter=",", skiprows=1, usecols=0) - true
    late -= np.median(late) * ("spiky" in row["file"])  # A bipolar spike has no sharp step to be timed at.
    assert (np.abs(late) <= np.maximum(2 / result["fs"], 0.02 * np.gradient(true))).all()
    assert result["rpm"] == pytest.approx(float(row["rpm"]), rel=0.005)
    assert all(re.search("stop|more than one reading", warning) for warning in result["warnings"])
    assert bool(result["stops"]) == row["file"].startswith("stall")


@pytest.mark.parametrize(
    "name, pitches, marks, limit",
    [
        ("torsional", 60, None, 0.015),
        ("zebra_joint", 40, "learn", 0.01),
        ("uneven_magnets", 6, "learn", 0.03),
    ],
)
def test_the_speed_curve(name, pitches, marks, limit):
    if not (SHARED / "troubles").exists():
        pytest.skip("the folder troubles is not part of the project, and is absent")
    pulses = pwc_tda.find_pulses(
        pwc_tda.read(SHARED / "troubles" / f"{name}.npz"), pulses_per_rev=pitches, marks=marks
    )
    times, _, rpm = np.loadtxt(SHARED / "troubles" / f"{name}.edges.csv", delimiter=",", skiprows=1)[20:-20].T
    assert np.quantile(np.abs(pulses.rpm_at(times) / rpm - 1), 0.95) < limit


@pytest.mark.parametrize("row", rows("saved", "saved-2"))
def test_saved(row, capsys):
    result, error = run(capsys, row["path"], *shlex.split(row["flags"]))
    if not result:
        assert row["accept"] in ("right or named", "refused") and "damaged" not in error
        assert re.search(
            "--(fs|time|channel)|[Ss]ave|pass its arrays|split the record|export it as|encode|replace", error
        )
    elif row["accept"] == "right or named" and result["rpm"] != pytest.approx(float(row["rpm"]), rel=0.01):
        assert re.search("--time-unit|cut off", " ".join(result["warnings"]))
    elif row["accept"] != "right or shown" or "taken as seconds" not in result["time_axis"]:
        assert result["rpm"] == pytest.approx(float(row["rpm"]), rel=0.01)
        assert result["rpm_bounds"][0] <= float(row["rpm"]) <= result["rpm_bounds"][1]
