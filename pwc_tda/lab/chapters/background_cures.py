"""The tables and verdicts of chapter 1 on the usual cures for ringing."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np

from ...checks import Array
from ..page import keep, percent, table
from ..page.findings import BORDERLINE, Findings
from ..page.naming import as_key

Shares = Mapping[str, Array]
"""For each cure by name, its shares of right counts, shaped (ringing, setting, speed)."""

COPING_SHARE = 0.95
"""A rival copes if it is right in at least this share of as many records as the paper's rule is."""

FAILING_SHARE = 2 / 3
"""A rival fails if it is right in at most this share of as many. Between the two it is borderline."""

PAPERS_RULE = "the paper's rule"
"""The name of the cure against which the others are judged."""

FILTERS = ("peaks, a least distance apart", "median filter", "moving average")
"""The cures that the paper calls peak finding and plain filters."""

DENOISERS = ("total variation", "Haar wavelets", "hidden Markov model")
"""The cures that are made for piecewise constant signals."""

DISPERSIONS = ("deviation of the pulse widths", "deviation of the gaps")
"""The cures that rest on a measure of dispersion."""

CLAIMS: dict[str, tuple[str, Sequence[str]]] = {
    "cures": ("Peak finding and plain filters do not cope.", FILTERS),
    "rivals": ("Total variation, wavelets and hidden Markov models do not cope.", DENOISERS),
}
"""By its key, each claim that is judged over all the levels of ringing, and the cures that it names."""

whole_percent = partial(percent, digits=0)


def one_setting(shares: Array) -> Array:
    """Return a cure's share at each level of ringing, with the one setting that is best over all speeds."""
    return shares.mean(axis=2).max(axis=1)


def tuned(shares: Array) -> Array:
    """Return a cure's share at each level of ringing, with the best setting for each speed."""
    return shares.max(axis=1).mean(axis=1)


def tabulate_by_ringing(right: Shares, alphas: Sequence[float]) -> None:
    """Tabulate each cure's share of right counts with one setting, at each of the `alphas`."""
    rows = []
    for name, shares in right.items():
        at_each_level = one_setting(shares)
        rows.append([name, *map(whole_percent, at_each_level)])
        for alpha, share in zip(alphas, at_each_level, strict=True):
            keep(**{f"{as_key(name)}_at_alpha_{alpha}": share})
    table(["right at α =", *(f"{alpha:g}" for alpha in alphas)], rows)


def tabulate_overall(right: Shares) -> None:
    """Tabulate each cure over all the levels of ringing, with one setting and with one for each speed."""
    rows = []
    for name, shares in right.items():
        with_one, with_best = one_setting(shares).mean(), tuned(shares).mean()
        rows.append([name, whole_percent(with_one), whole_percent(with_best)])
        keep(**{f"{as_key(name)}_one_setting": with_one, f"{as_key(name)}_tuned": with_best})
    table(["cure", "one setting", "tuned to each speed"], rows)


def strongest(right: Shares, names: Sequence[str]) -> str:
    """Return which of the `names` is right most often with one setting."""
    return max(names, key=lambda name: one_setting(right[name]).mean())


def best_tuned(right: Shares, names: Sequence[str]) -> float:
    """Return the highest share that any of the `names` reaches with a setting for each speed."""
    return max(tuned(right[name]).mean() for name in names)


def strongest_against_paper(right: Shares, names: Sequence[str]) -> tuple[str, bool | str, dict[str, float]]:
    """Judge the claim that all the `names` fail. Return our result in words, the outcome, and the numbers."""
    best = strongest(right, names)
    rival, paper = (one_setting(right[name]).mean() for name in (best, PAPERS_RULE))
    rival_tuned = best_tuned(right, names)
    ours = (
        f"With one setting for all speeds, the strongest ({best}) counts {whole_percent(rival)} of the "
        f"records rightly, and the paper's rule {whole_percent(paper)}. Tuned to each speed, the "
        f"best of them reaches {whole_percent(rival_tuned)}."
    )
    shares = {"best_one_setting": rival, "best_tuned": rival_tuned, "papers_rule": paper}
    return ours, _rival_fails(rival, paper), shares


def judge_cures(right: Shares, alphas: Sequence[float], findings: Findings) -> None:
    """Judge each of the `CLAIMS` over all the `alphas`, which ascend, if all its cures were tried."""
    for key, (claim, names) in CLAIMS.items():
        if not right.keys() >= {*names, PAPERS_RULE}:
            continue
        ours, holds, shares = strongest_against_paper(right, names)
        lightest, heaviest = one_setting(right[strongest(right, names)])[[0, -1]]
        ours += (
            f" The strongest with one setting gets {whole_percent(lightest)} at α = {alphas[0]:g}, and "
            f"{whole_percent(heaviest)} at α = {alphas[-1]:g}."
        )
        findings.add(key, claim, ours, holds, reading=True, lightest=lightest, heaviest=heaviest, **shares)


def judge_dispersion(right: Shares, alphas: Sequence[float], findings: Findings) -> None:
    """Judge the claim about dispersion at the greatest of the `alphas`, if its three rules were tried."""
    names = (*DISPERSIONS, PAPERS_RULE)
    if not right.keys() >= set(names):
        return
    heaviest = int(np.argmax(alphas))
    widths, gaps, paper = (one_setting(right[name])[heaviest] for name in names)
    ours = (
        f"At α = {alphas[heaviest]:g}, a limit set by the deviation of the pulse widths counts "
        f"{whole_percent(widths)} of the records rightly. One set by the deviation of the gaps counts "
        f"{whole_percent(gaps)}, and the paper's rule {whole_percent(paper)}."
    )
    claim = "The dispersion of the pulse widths is not effective."
    values = {"alpha": alphas[heaviest], "pulse_widths": widths, "gaps": gaps, "papers_rule": paper}
    findings.add("dispersion", claim, ours, _rival_fails(widths, paper), reading=True, **values)


def judge_uneven(peaks: float, paper: float, findings: Findings) -> None:
    """Judge the claim about uneven periods, from the shares of right counts by `peaks` and by the `paper`."""
    ours = (
        f"If the periods vary by up to 65%, peak finding at its best distance counts {whole_percent(peaks)} "
        f"of the records rightly, and the paper's rule {whole_percent(paper)}."
    )
    claim = "Peak finding fails when the periods vary."
    findings.add(
        "uneven", claim, ours, _rival_fails(peaks, paper), reading=True, peaks=peaks, papers_rule=paper
    )


def _rival_fails(rival: float, paper: float) -> bool | str:
    """Judge the claim that a rival fails, from its share of right counts and that of the paper's rule."""
    if rival >= COPING_SHARE * paper:
        return False
    if rival <= FAILING_SHARE * paper:
        return True
    return BORDERLINE
