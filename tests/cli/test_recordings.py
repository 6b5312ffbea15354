"""Other people's recordings and files, through the command, against their known answers."""

import csv
import json
import re
import shlex

import numpy as np
import pytest

import pwc_tda
from pwc_tda.cli import main

from support import SHARED, known_failure

KNOWN_FAILURES = {
    "flashes_dim.flac": "it counts a few strays more than the slack",
    "cam_crosstalk.npz": "the crank's teeth are as regular as the cam's one, and are counted",
}
"""The rows that do not hold, each with its cause."""

NEEDLESS_WARNINGS = {
    "crank_60_2.txt": "the weak tooth after the gap is counted, with too little confidence",
    "light_flicker.npz": "the flicker is left out, with too little confidence",
}
"""Rows that hold, but draw a warning that they should not."""

OFFERED = {"cam_crosstalk.npz": 35}
"""Known failures whose warning offers the right count."""

NO_DOUBT_OF_THE_COUNT = "The pulses stop|The shaft is stopped|has no unit"
"""Warnings that give no reason to distrust a count."""

SHARP_STEPS_ABSENT = "spiky|pin_coast|magnetometer|cam_crosstalk|coil_primary"
"""Signals with no sharp step to be timed at. Their edges may all be off by one angle."""


def rows(*folders):
    return [row for folder in folders for row in rows_of(folder)]


def rows_of(folder):
    """Each row of a folder's table as a test, or one skipped test if the folder is absent."""
    if not (SHARED / folder / "truth.csv").exists():
        reason = f"the folder {folder} with its truth.csv is not part of the project, and is absent"
        return [pytest.param(None, marks=pytest.mark.skip(reason=reason))]
    with (SHARED / folder / "truth.csv").open(encoding="utf-8") as file:
        return [
            pytest.param(row | {"path": SHARED / folder / row["file"]}, id=row["file"], marks=marks_of(row))
            for row in csv.DictReader(file)
        ]


def marks_of(row):
    cause = KNOWN_FAILURES.get(row["file"])
    return [known_failure(cause)] if cause else []


def expect_a_needless_warning(row, request):
    """Let only the assertions after this call fail, so that the row's count and speed are still tested."""
    if cause := NEEDLESS_WARNINGS.get(row["file"]):
        request.applymarker(known_failure(cause))


def doubts_of(result):
    return [text for text in result["warnings"] if not re.search(NO_DOUBT_OF_THE_COUNT, text)]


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


@pytest.mark.parametrize("row", rows("field", "field-2", "field-3"))
def test_field(row, capsys, request):
    path, flags = row["path"], shlex.split(row["flags"])
    result, error = run(capsys, path, *flags)
    if row["accept"] == "reads" and "does not say how fast" in error:
        result, error = run(capsys, path, *flags, "--fs", 1000)
    assert result, error
    want = row["rpm"] or row["rpm_running"]
    near = not want or any(
        result[key] == pytest.approx(float(want), rel=0.01) for key in ("rpm", "rpm_running")
    )
    assert (counts(row, result) and near) or (row["accept"] == "right or warned" and doubts_of(result))
    if "--pulses-per-rev" in flags and row["accept"] == "right":
        expect_a_needless_warning(row, request)
        assert doubts_of(result) == []


@pytest.mark.parametrize("row", rows("field-3"))
def test_the_bounds_hold_the_speed_of_a_field_recording(row, capsys):
    result, _ = run(capsys, row["path"], *shlex.split(row["flags"]))
    low, high = result["rpm_bounds"]
    assert not row["rpm"] or low <= float(row["rpm"]) <= high


@pytest.mark.parametrize("name", OFFERED)
def test_a_known_failure_warns_and_offers_the_right_count(name, capsys):
    found = [row.values[0] for row in rows("troubles", "troubles-2") if row.id == name]
    if not found:
        pytest.skip("the folders of troubles are not part of the project, and are absent")
    result, _ = run(capsys, found[0]["path"], *shlex.split(found[0]["flags"]))
    assert f"--expect {OFFERED[name]}." in doubts_of(result)[0]
    assert OFFERED[name] in [other["count"] for other in result["alternatives"]]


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


@pytest.mark.parametrize("row", rows("troubles", "troubles-2", "troubles-3"))
def test_troubles(row, capsys, request):
    result, _ = run(capsys, row["path"], *shlex.split(row["flags"]))
    may_lose_an_end = row["path"].parent.name == "troubles-2" and "clean" not in row["file"]
    assert abs(result["count"] - int(row["count"])) <= may_lose_an_end
    assert result["rpm"] == pytest.approx(float(row["rpm"]), rel=0.005)
    if row["path"].parent.name == "troubles":
        assert bool(result["stops"]) == row["file"].startswith("stall")
        assert all(re.search("stop|Another reading has", warning) for warning in result["warnings"])
        expect_a_needless_warning(row, request)
        assert bool(result["warnings"]) == bool(re.match("stall|pwm|second", row["file"]))
    if row["path"].parent.name == "troubles-2":
        assert not result["missing"]
        assert not (re.match("meter_led|coil", row["file"]) and result["warnings"])


def step_at(path, moments):
    """Return the time between the samples on either side of each moment, in a file with uneven steps."""
    times = pwc_tda.read(path).sample_times()
    return np.diff(times)[np.searchsorted(times, moments) - 1]


@pytest.mark.parametrize("row", rows("troubles", "troubles-2", "troubles-3"))
def test_the_edge_times_of_troubles(row, capsys, tmp_path):
    result, _ = run(capsys, row["path"], *shlex.split(row["flags"]), "--edges", tmp_path / "edges.csv")
    true = np.loadtxt(row["path"].with_suffix(".edges.csv"), delimiter=",", skiprows=1, usecols=0)
    found = np.loadtxt(tmp_path / "edges.csv", delimiter=",", skiprows=1, usecols=0)
    nearest = np.searchsorted((true[1:] + true[:-1]) / 2, found)
    assert (np.diff(nearest) == 1).all() and nearest[0] <= 1 and nearest[-1] >= len(true) - 2
    period = np.gradient(true)[nearest]
    late = found - true[nearest]
    if re.search(SHARP_STEPS_ABSENT, row["file"]):
        late -= np.median(late / period) * period
    two_samples = 2 * (1 / result["fs"] if result["fs"] else step_at(row["path"], true[nearest]))
    assert (np.abs(late) <= np.maximum(two_samples, 0.02 * period)).all()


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


@pytest.mark.parametrize("row", rows("saved", "saved-2", "saved-3"))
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
