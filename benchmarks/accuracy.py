"""The mean speed of each simulated kind, and the speed curve, beside rota-order and teaspoon's ZeDA."""

import contextlib
import io
from collections.abc import Iterator

import numpy as np
from rota.speed import tacho_to_rpm
from teaspoon.SP.tsa_tools import ZeDA

from pwc_tda import find_pulses
from pwc_tda.lab.scoreboard import EVERY_KIND, make, mark, mark_method
from pwc_tda.lab.shafts import CURVES
from pwc_tda.lab.simulator import Case

SEEDS = range(30_000, 30_200)
SHAFTS = 20
SMOOTHINGS = [{}, *({"smooth": turns} for turns in (0, 0.05, 0.1, 0.2, 0.5, 2, 5))]


def _rota_is_near(case: Case, **options: float) -> bool:
    """Take the mean speed from the times and shaft angles that rota-order gives its pulses."""
    try:
        _, info = tacho_to_rpm(case.samples, case.fs, t_out=case.edges, return_info=True, **options)
    except ValueError:
        return False
    times = info["pulse_times"]
    return mark(case, times, 60 * np.ptp(info["pulse_revs"]) / np.ptp(times))[1]


def _zeda_is_near(case: Case, method: str) -> bool:
    """ZeDA brackets the crossings of zero. It is given the signal less its true mid-level."""
    centred = (case.samples - case.offset) / case.gain - 0.5
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            _, crossings, flags = ZeDA(centred, 0, case.times[-1], method=method)
    except (IndexError, KeyError, ValueError, SystemExit):  # It exits where it sees no crossing.
        return False
    # It does not say which way each goes, and may give a narrow pulse one bracket. The best choice counts.
    every = np.array(crossings)
    sure = every[np.equal(flags, 0)]
    return any(mark(case, found)[1] for found in (every, every[::2], every[1::2], sure[::2], sure[1::2]))


def speed_within_one_percent() -> Iterator[str]:
    yield "| simulated kind | adaptive | rota-order, defaults | rota-order, told the levels | ZeDA |"
    yield "| --- | --- | --- | --- | --- |"
    for kind in EVERY_KIND:
        marks = []
        for case in (make(kind, seed) for seed in SEEDS):
            told = {"level": case.offset + case.gain / 2, "hysteresis": 0.4 * case.gain}
            peers = (
                _rota_is_near(case),
                _rota_is_near(case, **told),
                any(_zeda_is_near(case, method) for method in ("dt", "std")),
            )
            marks.append([mark_method(case, "adaptive")[1], *peers])
        yield f"| {kind} | " + " | ".join(f"{share:.1%}" for share in np.mean(marks, axis=0)) + " |"


def curves() -> Iterator[str]:
    yield "| simulated shaft | `rpm_at` | rota-order, defaults | rota-order, best smoothing |"
    yield "| --- | --- | --- | --- |"
    for name, (build, marks) in CURVES.items():
        errors = []
        for run in (build(np.random.default_rng(seed)) for seed in SEEDS[:SHAFTS]):
            ours = find_pulses(run.samples, run.fs, pulses_per_rev=run.pitches, marks=marks).rpm_at(run.times)
            theirs = [
                tacho_to_rpm(run.samples, run.fs, ppr=run.pitches, t_out=run.times, **o) for o in SMOOTHINGS
            ]
            errors.append([run.curve_error(rpm) for rpm in (ours, *theirs)])
        ours, default, *others = np.max(errors, axis=0)
        yield f"| {name} | {ours:.2%} | {default:.2%} | {min(default, *others):.2%} |"
