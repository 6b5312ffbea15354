"""Changes to a real recording that should not change its count."""

import csv
import shlex

import numpy as np
import pytest

from pwc_tda import find_pulses, read

from support import SHARED, known_failure

LONGEST = 150_000
"""So many samples from the middle of a recording are used."""


def changed(x, pitches, rng):
    """Yield each change's name, and the keywords of the call."""
    same = {"samples": x, "fs": 1, "pulses_per_rev": pitches}
    yield "scaled", same | {"samples": x * 10 ** rng.uniform(-3, 3)}
    yield "offset", same | {"samples": x + rng.uniform(-9, 9) * np.ptp(x)}
    yield "inverted", same | {"samples": -x, "edge": "falling"}
    yield "cropped", same | {"samples": x[: len(x) * 9 // 10]}
    yield "noisy", same | {"samples": x + rng.normal(0, 0.01 * np.ptp(np.quantile(x, [0.01, 0.99])), len(x))}
    yield "repeated", same | {"samples": np.repeat(x, 4), "fs": 4}
    yield "timed", same | {"fs": None, "times": np.arange(len(x))}
    yield "untold", same | {"pulses_per_rev": 1}


def trials(row, rng):
    """Yield the name of each change that moves the count, and whether either answer has a warning."""
    flags = dict(zip(*[iter(shlex.split(row["flags"]))] * 2, strict=True))
    recording = read(row["path"], flags.get("--channel"), float(flags.get("--fs", 0)) or None)
    first = max(0, len(recording) - LONGEST) // 2
    x, pitches = (
        np.asarray(recording.samples[first : first + LONGEST], float),
        int(flags.get("--pulses-per-rev", 1)),
    )
    if recording.fs and np.isfinite(x).all():
        plain = find_pulses(x, 1, pulses_per_rev=pitches)
        for name, call in changed(x, pitches, rng):
            pulses = find_pulses(**call)
            want = np.sum(plain.edges < len(call["samples"]))
            moved = abs(pulses.count - want) > max(1, 0.002 * want)
            yield f"{row['file']} {name}", moved, bool(pulses.warnings or plain.warnings)


INDEX_FOR_TEETH = "reluctance_cranking.csv untold"


@pytest.mark.slow
def test_few_counts_move_and_none_in_silence(seen):
    assert {name for name, moved, warned in seen if moved and not warned} <= {INDEX_FOR_TEETH}
    moves = [name for name, moved, _ in seen if moved]
    assert len(moves) < 0.02 * len(seen), moves


@known_failure("told one pulse a turn, it counts the tall swing at the wheel's gap, and not the 58 teeth")
@pytest.mark.slow
def test_a_cranking_wheel_whose_teeth_are_not_given_does_not_move_in_silence(seen):
    assert (INDEX_FOR_TEETH, True, False) not in seen


@pytest.fixture(scope="module")
def seen():
    """Every trial on the recordings that must be right."""
    rows = []
    for folder in (SHARED / "field", SHARED / "field-2"):
        if not folder.exists():
            pytest.skip(f"the folder {folder.name} is not part of the project, and is absent")
        with (folder / "truth.csv").open(encoding="utf-8") as file:
            rows += [row | {"path": folder / row["file"]} for row in csv.DictReader(file)]
    rng = np.random.default_rng(0)
    return [
        x
        for row in rows
        if row["accept"] == "right" and "--events" not in row["flags"]
        for x in trials(row, rng)
    ]
