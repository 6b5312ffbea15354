"""The verdicts of chapter 4 on the paper's claims about its simulations.

Each rests on mean errors that are pooled over the nominal speeds. A loss is an error with its sign
turned, so it is positive where a rule reads low. The numbers beside a claim are the paper's.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy.ndimage import uniform_filter1d

from ...checks import Array
from ..page import percent, quote
from ..page.findings import BORDERLINE, Findings, about, together, within
from ..studies import mean_error
from .simulations import Study

ONSET_LOSS = 0.01
"""A rule begins to read low where it loses this share."""

ACCURATE_ERROR = 0.02
"""The paper puts no figure on "accurate". We take it to mean an error of at most this share."""

RESTORED_ERROR = 0.07
"""A remedy restores accuracy if it comes within the share that the paper reports under light ringing."""

CHANCE_FAILURE_SHARE = 0.01
"""Failures must grow by this share of the trials as well, so that one or two by chance do not count."""


def onset(values: Array, losses: Array) -> float:
    """Return where the losses, smoothed over a tenth of their range, first pass `ONSET_LOSS`."""
    odd_window = 1 + 2 * (len(values) // 20)
    passed = uniform_filter1d(losses, odd_window, mode="nearest") > ONSET_LOSS
    return float(values[np.argmax(passed)]) if passed.any() else np.inf


def _onset_text(name: str, value: float) -> str:
    return f"1% low from {name} = {value:.2f}" if np.isfinite(value) else "never 1% low"


def _range_text(errors: Array) -> str:
    return f"{percent(np.nanmin(errors))} to {percent(np.nanmax(errors))}"


def _persistence_losses(study: Study) -> tuple[Array, Array]:
    """Return the paper's rule's losses with an undefined trial as a speed of 0, and without such trials."""
    speeds = study.pooled[0]
    return -mean_error(speeds, undefined_as_zero=True), -mean_error(speeds)


def _fourier_losses(study: Study) -> Array:
    return -mean_error(study.pooled[1], undefined_as_zero=True)


def _both_ways(
    figures: Sequence[float], to_text: Callable[[float], str], *, low: float, high: float
) -> tuple[str, bool | str]:
    """Return the text and the outcome for a figure that was taken from each of the `_persistence_losses`."""
    strict, lenient = figures
    text = f"{to_text(strict)}; {to_text(lenient)} without the undefined trials"
    outcome = within(strict, low, high)
    if outcome != within(lenient, low, high):
        return text, BORDERLINE
    return text, outcome


def of_studies(findings: Findings, ringing: Study, accordion: Study) -> None:
    """Judge what the paper says of its two studies, in the order in which it says it."""
    _of_persistence_under_ringing(findings, ringing)
    _of_fourier_under_ringing(findings, ringing)
    _of_small_accordion(findings, accordion)
    _of_fourier_under_accordion(findings, accordion)
    _of_persistence_under_accordion(findings, accordion)
    _of_the_bands(findings, ringing, accordion)
    persistence, _ = _persistence_losses(accordion)
    fourier = _fourier_losses(accordion)
    quote(worst_p=percent(np.abs(persistence).max()), worst_f=percent(fourier.max(), digits=0))


def _of_persistence_under_ringing(findings: Findings, study: Study) -> None:
    alphas, both = study.values, _persistence_losses(study)

    worst = [losses[alphas < 0.3].max() for losses in both]
    text, holds = _both_ways(worst, percent, low=0, high=0.07)
    findings.add("p_low", "Persistence is within 7% for α < 0.3.", text, holds, reading=True)

    worst = [losses[alphas > 0.3].max() for losses in both]
    text, holds = _both_ways(worst, percent, low=0.15, high=0.25)
    findings.add("p_high", "It reaches 15% to 25% for α > 0.3.", text, holds, reading=True)

    onsets = [onset(alphas, losses) for losses in both]
    text, holds = _both_ways(onsets, partial(_onset_text, "α"), low=0.25, high=0.3)
    findings.add("p_onset", "It reads low from α of 0.25 to 0.3.", text, holds, reading=True)


def _of_fourier_under_ringing(findings: Findings, study: Study) -> None:
    alphas, losses = study.values, _fourier_losses(study)

    light = losses[alphas < 0.3]
    holds = about(light.max(), 0.24)
    findings.add("f_low", "Fourier's error reaches 24% for α < 0.3.", _range_text(light), holds, reading=True)

    heavy = losses[alphas > 0.35]
    worst_cell = np.nanmax(np.abs(mean_error(study.speeds[1], undefined_as_zero=True)))
    text = f"{_range_text(heavy)}; {percent(worst_cell)} in one cell"
    findings.add("f_high", "It goes to at least 40% for α > 0.35.", text, within(heavy.max(), low=0.4))

    text = f"low by {_range_text(losses)}"
    holds = within(losses.min(), low=ONSET_LOSS)
    findings.add("f_always", "It reads low at every α.", text, holds, reading=True)


def _of_small_accordion(findings: Findings, study: Study) -> None:
    persistence, _ = _persistence_losses(study)
    errors = np.abs([persistence, _fourier_losses(study)])
    worst = errors[:, study.values < 0.07].max()
    text = f"at most {percent(worst)}"
    findings.add("e_small", "Both are within 10% for ε < 0.07.", text, within(worst, high=0.1))


def _of_fourier_under_accordion(findings: Findings, study: Study) -> None:
    epsilons, losses = study.values, _fourier_losses(study)

    start = onset(epsilons, losses)
    holds = within(start, low=0.05, high=0.07)
    findings.add(
        "f_onset", "Fourier departs at ε of 0.05 to 0.07.", _onset_text("ε", start), holds, reading=True
    )

    climb = np.interp([0.15, 0.3, 0.4, 0.65], epsilons, losses)
    always_rises = bool((np.diff(climb) > 0).all())
    holds = together(within(climb[0], high=0.1), within(climb[-1], low=0.4), always_rises)
    text = ", ".join(percent(loss, digits=0) for loss in climb) + " at ε = 0.15, 0.3, 0.4, 0.65"
    findings.add("f_bands", "It then climbs from 10% to over 40%.", text, holds, reading=True)


def _of_persistence_under_accordion(findings: Findings, study: Study) -> None:
    epsilons, both = study.values, _persistence_losses(study)

    worst = [np.abs(losses).max() for losses in both]
    text, holds = _both_ways(worst, percent, low=0, high=0.1)
    findings.add("p_accordion", "Persistence stays within 10% as ε grows.", text, holds, reading=True)

    onsets = [onset(epsilons, losses) for losses in both]
    text, holds = _both_ways(onsets, partial(_onset_text, "ε"), low=0.42, high=0.45)
    findings.add("e_onset", "It reads low from ε of 0.42 to 0.45.", text, holds, reading=True)


def _of_the_bands(findings: Findings, ringing: Study, accordion: Study) -> None:
    width = max(_typical_band_width(ringing), _typical_band_width(accordion))
    text = f"typically at most {percent(width)} wide"
    findings.add("narrow", "The 68% bands are narrow.", text, within(width, high=0.05), reading=True)


def _typical_band_width(study: Study) -> float:
    """Return the median width of a 68% band, for the rule whose bands are wider.

    Such a band spans two standard errors of one cell's mean.
    """
    deviations = np.nanstd(study.pooled, axis=-1)
    replicates = study.speeds.shape[-1]
    return 2 * np.median(deviations, axis=1).max() / np.sqrt(replicates)


def of_the_loss(findings: Findings, errors: dict[int, Array]) -> None:
    """Judge the cause of the loss. `errors` is shaped (rule, α) for each density."""
    with_both = errors[32][0, -1]
    without_ringing = errors[32][0, 0]
    finely_sampled = errors[256][0, -1]
    coarse, still, fine = (percent(x, sign=True) for x in (with_both, without_ringing, finely_sampled))
    text = f"{coarse} with both; {still} with no ringing; {fine} with finer sampling"
    mostly_ringing = bool(abs(without_ringing) < abs(with_both) / 4)
    findings.add("ringing_cause", "The loss is due to the ringing.", text, mostly_ringing, reading=True)
    quote(coarse=coarse, still=still, fine=fine)


def of_swapping(findings: Findings, ties: Array, fine: float) -> None:
    """Judge the remedy, from its errors under each way of breaking ties, and at a finer sampling."""
    helps = np.abs(ties) < RESTORED_ERROR
    depends_on_ties = helps.any() and not helps.all()
    holds = BORDERLINE if depends_on_ties else bool(helps.all())
    text = (
        f"{_range_text(ties)}, as ties are broken; {percent(fine, digits=0, sign=True)} with finer sampling"
    )
    findings.add("swapped", "Swapping the levels restores accuracy.", text, holds, reading=True)


def of_length(findings: Findings, failed: Array) -> None:
    """Judge the caveat on long records. The share of trials that `failed` is shaped (setting, length)."""
    first, second = (f"{percent(row[0], digits=0)} to {percent(row[-1], digits=0)}" for row in failed)
    text = f"failures go from {first} at the first setting, and from {second} at the second"
    # Sixteen times the length must at least double them.
    grows = failed[:, -1] > 2 * failed[:, 0] + CHANCE_FAILURE_SHARE
    findings.add("overlong", "Too long a record can hide the split.", text, bool(grows.any()), reading=True)


def of_fourier(  # noqa: PLR0917 (released copies of chapter 4 pass six by position)
    findings: Findings, steady: float, ours: float, centre: float, flanks: dict[float, Array], k: int
) -> None:
    """Judge the Fourier rule: at a constant spacing, with other w, and beside its rivals.

    Parameters
    ----------
    steady
        Its largest error at a constant spacing.
    ours, centre
        The errors of persistence and of the centre of the peak, at one ε.
    flanks
        Its errors over ε, for each w.
    k
        The position in those of that one ε.
    """
    text = f"at most {percent(steady)} off"
    holds = within(steady, high=ACCURATE_ERROR)
    findings.add("w_3", "With w = 3, Fourier is accurate at a constant spacing.", text, holds, reading=True)

    average = {w: float(np.abs(errors).mean()) for w, errors in flanks.items()}
    best = min(average, key=lambda w: average[w])
    text = f"w = {best:g} gives {percent(average[best])} on average, and w = 3 gives {percent(average[3])}"
    findings.add("other_w", "Other values of w do not help.", text, within(average[best] / average[3], low=1))

    fourier = flanks[3][k]
    text = (
        f"its Fourier rule is {percent(fourier, sign=True)} off, but the centre of the peak only "
        f"{percent(centre, sign=True)}"
    )
    holds = within(abs(ours / fourier), high=0.5)
    findings.add("fair", "Persistence far outperforms Fourier.", text, holds, reading=True)
