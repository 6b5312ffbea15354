"""The mean speed of each simulated kind, and the speed curve, beside rota-order and teaspoon's ZeDA."""

import contextlib
import io
from collections.abc import Iterator
from concurrent.futures import Executor

import numpy as np
from rota.speed import tacho_to_rpm
from teaspoon.SP.tsa_tools import ZeDA

from pwc_tda import find_pulses
from pwc_tda.lab.scoring.machines import CURVES
from pwc_tda.lab.scoring.scoreboard import EVERY_KIND, make, mark, mark_method
from pwc_tda.lab.simulator import Case

from .measure import table

SEEDS = range(30_000, 30_100)
BANDS = (0.01, 0.4)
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


def _peers_on(kind: str) -> list[object]:
    marks = []
    for case in (make(kind, seed) for seed in SEEDS):
        level = case.offset + case.gain / 2
        told = [_rota_is_near(case, level=level, hysteresis=band * case.gain) for band in BANDS]
        zeda = any(_zeda_is_near(case, method) for method in ("dt", "std"))
        marks.append([mark_method(case, "adaptive")[1], _rota_is_near(case), zeda, *told])
    ours, default, zeda, *told = np.mean(marks, axis=0)
    return [kind, *(f"{share:.0%}" for share in (ours, default, max(told), zeda))]


def speed_within_one_percent(pool: Executor) -> Iterator[str]:
    yield f"The share of {len(SEEDS)} records with the mean speed within 1%.\n"
    head = ["simulated kind", "adaptive", "rota-order, defaults", "rota-order, told the levels", "ZeDA"]
    yield from table(head, pool.map(_peers_on, EVERY_KIND))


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
