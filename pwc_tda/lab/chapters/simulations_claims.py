"""The verdicts of chapter 4 on the paper's claims about its simulations.

Each rests on mean errors that are pooled over the nominal speeds. A loss is an error with its sign
turned, so it is positive where a rule gives too low a speed. The numbers beside a claim are the paper's.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from scipy.ndimage import uniform_filter1d

from ...checks import Array
from ..page import keep, percent, quote
from ..page.findings import BORDERLINE, Findings, about, together, within
from ..studies import fourier_speed, mean_error, paper_speed
from .simulations_study import Study

ONSET_LOSS = 0.01
"""A rule begins to give too low a speed where it loses this share."""

ONSET_WORDS = f"The speed is {ONSET_LOSS:.0%} too low"
"""The start of a sentence that says where that happens."""

ACCURATE_ERROR = 0.02
"""The paper puts no figure on "accurate". We take it to mean an error of at most this share."""

ALMOST_ALL = 0.9
"""The paper puts no figure on "almost all" either. We take it to mean at least this share."""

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
    return f"from {name} = {value:.2f}" if np.isfinite(value) else f"at no {name}"


def _extremes(values: Array) -> tuple[float, float]:
    """Return the least and the largest. Both are NaN if a reader's study never enters a claim's range."""
    return (values.min(), values.max()) if values.size else (np.nan, np.nan)


def _largest(values: Array) -> float:
    return _extremes(values)[1]


def _range_text(least: float, largest: float) -> str:
    return f"{percent(least)} to {percent(largest)}"


def _persistence_losses(study: Study) -> tuple[Array, Array]:
    """Return the paper's rule's losses with an undefined trial as a speed of 0, and without such trials."""
    speeds = study.pooled[study.position(paper_speed)]
    return -mean_error(speeds, undefined_as_zero=True), -mean_error(speeds)


def _fourier_losses(study: Study) -> Array:
    return -mean_error(study.pooled[study.position(fourier_speed)], undefined_as_zero=True)


def _add_both_ways(
    findings: Findings,
    key: str,
    claim: str,
    figures: Sequence[float],
    *,
    opening: str,
    to_text: Callable[[float], str] = percent,
    low: float,
    high: float,
) -> None:
    """Judge a claim on a figure that was taken from each of the `_persistence_losses`.

    The `opening` is the start of the sentence that ends in that figure.
    """
    strict, lenient = figures
    text = f"{opening} {to_text(strict)}, or {to_text(lenient)} if the trials with no speed are left out."
    holds = within(strict, low, high)
    if holds != within(lenient, low, high):
        holds = BORDERLINE
    findings.add(key, claim, text, holds, reading=True, all_trials=strict, without_undefined=lenient)


def of_studies(findings: Findings, ringing: Study, accordion: Study) -> None:
    """Judge what the paper says of its two studies, in the order in which it says it.

    The studies must have run the paper's two rules. Their names, and any other rules, do not matter.
    """
    ends = [*ringing.values[[0, -1]], *accordion.values[[0, -1]]]
    if not np.allclose(ends, [0, 0.5, 0.02, 0.65]):  # These are the ranges of α and ε in the paper's Table 1.
        findings.applies = False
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

    claim = "The paper's rule is within 7% for α < 0.3."
    worst = [_largest(losses[alphas < 0.3]) for losses in both]
    _add_both_ways(findings, "p_low", claim, worst, opening="Its largest error there is", low=0, high=0.07)

    claim = "Its error reaches 15% to 25% for α > 0.3."
    worst = [_largest(losses[alphas > 0.3]) for losses in both]
    _add_both_ways(findings, "p_high", claim, worst, opening="The error reaches", low=0.15, high=0.25)

    claim = "Its speed is too low from α of 0.25 to 0.3."
    onsets = [onset(alphas, losses) for losses in both]
    to_text = partial(_onset_text, "α")
    _add_both_ways(
        findings, "p_onset", claim, onsets, opening=ONSET_WORDS, to_text=to_text, low=0.25, high=0.3
    )


def _of_fourier_under_ringing(findings: Findings, study: Study) -> None:
    alphas, losses = study.values, _fourier_losses(study)

    claim = "The Fourier rule's error reaches 24% for α < 0.3."
    least, largest = _extremes(losses[alphas < 0.3])
    text, holds = f"Its error there runs from {_range_text(least, largest)}.", about(largest, 0.24)
    findings.add("f_low", claim, text, holds, reading=True, least_loss=least, largest_loss=largest)

    claim = "It goes to at least 40% for α > 0.35."
    least, largest = _extremes(losses[alphas > 0.35])
    cells = mean_error(study.speeds[study.position(fourier_speed)], undefined_as_zero=True)
    worst_cell = np.abs(cells).max()
    text = f"Its error there runs from {_range_text(least, largest)}. "
    text += f"The worst single cell of the map has {percent(worst_cell)}."
    holds = within(largest, low=0.4)
    findings.add("f_high", claim, text, holds, least_loss=least, largest_loss=largest, worst_cell=worst_cell)

    claim = "Its speed is too low at every α."
    least, largest = _extremes(losses)
    text, holds = f"The speed is too low by {_range_text(least, largest)}.", within(least, low=ONSET_LOSS)
    findings.add("f_always", claim, text, holds, reading=True, least_loss=least, largest_loss=largest)


def _of_small_accordion(findings: Findings, study: Study) -> None:
    persistence, _ = _persistence_losses(study)
    errors = np.abs([persistence, _fourier_losses(study)])
    worst = _largest(errors[:, study.values < 0.07])
    text, holds = f"The largest error of either rule there is {percent(worst)}.", within(worst, high=0.1)
    findings.add("e_small", "Both are within 10% for ε < 0.07.", text, holds, largest_error=worst)


def _of_fourier_under_accordion(findings: Findings, study: Study) -> None:
    epsilons, losses = study.values, _fourier_losses(study)

    claim = "The Fourier rule departs at ε of 0.05 to 0.07."
    start = onset(epsilons, losses)
    holds = within(start, low=0.05, high=0.07)
    text = f"{ONSET_WORDS} {_onset_text('ε', start)}."
    findings.add("f_onset", claim, text, holds, reading=True, accordion=start)

    steps = [0.15, 0.3, 0.4, 0.65]
    climb = np.interp(steps, epsilons, losses, left=np.nan, right=np.nan)
    always_rises = bool((np.diff(climb) > 0).all())
    holds = together(within(climb[0], high=0.1), within(climb[-1], low=0.4), always_rises)
    *earlier, last = (
        f"{percent(loss, digits=0)} at ε = {step}" for step, loss in zip(steps, climb, strict=True)
    )
    text = f"The error is {', '.join(earlier)}, and {last}."
    values = {f"loss_at_{step}": loss for step, loss in zip(steps, climb, strict=True)}
    findings.add("f_bands", "It then climbs from 10% to over 40%.", text, holds, reading=True, **values)


def _of_persistence_under_accordion(findings: Findings, study: Study) -> None:
    epsilons, both = study.values, _persistence_losses(study)

    claim = "The paper's rule stays within 10% for almost every ε."
    shares = [float(np.mean(np.abs(losses) <= 0.1)) for losses in both]
    opening, to_text = "The share of the values of ε for which it does is", partial(percent, digits=0)
    _add_both_ways(
        findings, "p_accordion", claim, shares, opening=opening, to_text=to_text, low=ALMOST_ALL, high=1
    )

    claim = "Its speed is too low from ε of 0.42 to 0.45."
    onsets = [onset(epsilons, losses) for losses in both]
    to_text = partial(_onset_text, "ε")
    _add_both_ways(
        findings, "e_onset", claim, onsets, opening=ONSET_WORDS, to_text=to_text, low=0.42, high=0.45
    )


def _of_the_bands(findings: Findings, ringing: Study, accordion: Study) -> None:
    width = max(_typical_band_width(ringing), _typical_band_width(accordion))
    text = f"A typical band spans at most {percent(width)} of the nominal speed."
    findings.add(
        "narrow", "The 68% bands are narrow.", text, within(width, high=0.05), reading=True, width=width
    )


def _typical_band_width(study: Study) -> float:
    """Return the median width of a 68% band, for the rule whose bands are wider.

    Such a band spans two standard errors of one cell's mean.
    """
    papers_two = [study.position(paper_speed), study.position(fourier_speed)]
    deviations = np.nanstd(study.pooled[papers_two], axis=-1)
    replicates = study.speeds.shape[-1]
    return 2 * np.median(deviations, axis=1).max() / np.sqrt(replicates)


def of_the_loss(findings: Findings, errors: dict[int, Array]) -> None:
    """Judge the cause of the loss. `errors` is shaped (rule, α) for each density."""
    coarsest, finest = errors[min(errors)], errors[max(errors)]
    with_both, without_ringing, finely_sampled = coarsest[0, -1], coarsest[0, 0], finest[0, -1]
    coarse, still, fine = (percent(x, sign=True) for x in (with_both, without_ringing, finely_sampled))
    text = (
        f"Under the heaviest ringing the error is {coarse}. It is {still} with no ringing, "
        f"but it is also {fine} with the same ringing and finer sampling."
    )
    mostly_ringing = bool(abs(without_ringing) < abs(with_both) / 4)
    values = {"with_both": with_both, "without_ringing": without_ringing, "finely_sampled": finely_sampled}
    findings.add(
        "ringing_cause", "The loss is due to the ringing.", text, mostly_ringing, reading=True, **values
    )
    quote(coarse=coarse, still=still, fine=fine)


def of_swapping(findings: Findings, ties: Array, fine: float) -> None:
    """Judge the remedy, from its errors under each way of breaking ties, and at a finer sampling."""
    helps = np.abs(ties) < RESTORED_ERROR
    depends_on_ties = helps.any() and not helps.all()
    holds = BORDERLINE if depends_on_ties else bool(helps.all())
    lowest, highest = _extremes(ties)
    text = f"The error is then {_range_text(lowest, highest)}, depending on how ties are broken. "
    text += f"With finer sampling it is {percent(fine, digits=0, sign=True)}."
    values = {"lowest_error": lowest, "highest_error": highest, "finely_sampled": fine}
    findings.add("swapped", "Swapping the levels restores accuracy.", text, holds, reading=True, **values)


def of_length(findings: Findings, failed: Array) -> None:
    """Judge the caveat on long records. The share of trials that `failed` is shaped (setting, length)."""
    spans = [f"from {percent(row[0], digits=0)} to {percent(row[-1], digits=0)}" for row in failed]
    text = f"As the record grows, the share of failed trials goes {spans[0]} at the first setting"
    text += f", and {spans[1]} at the second." if len(spans) > 1 else "."
    for setting, row in enumerate(failed, start=1):
        keep(
            **{f"overlong_setting_{setting}_shortest": row[0], f"overlong_setting_{setting}_longest": row[-1]}
        )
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
        The errors of the paper's rule and of the centre of the peak, at one ε.
    flanks
        Its errors over ε, for each w.
    k
        The position in those of that one ε.
    """
    text = f"Its error is at most {percent(steady)}."
    holds = within(steady, high=ACCURATE_ERROR)
    claim = "With w = 3, the Fourier rule is accurate at a constant spacing."
    findings.add("w_3", claim, text, holds, reading=True, largest_error=steady)

    average = {w: float(np.abs(errors).mean()) for w, errors in flanks.items()}
    best = min(average, key=lambda w: average[w])
    text = (
        f"Averaged over ε, the error is {percent(average[best])} with the best value, w = {best:g}, "
        f"and {percent(average[3])} with w = 3."
    )
    holds = within(average[best] / average[3], low=1)
    claim = "Other values of w do not help."
    findings.add("other_w", claim, text, holds, best=best, error_at_best=average[best], error_at_3=average[3])

    fourier = flanks[3][k]
    text = (
        f"With a moderate accordion, the mean speed is off by {percent(ours, sign=True)} for the paper's "
        f"rule and by {percent(fourier, sign=True)} for the Fourier rule. "
        f"For the centroid of the spectral peak it is off by {percent(centre, sign=True)}."
    )
    holds = within(abs(ours / fourier), high=0.5)
    values = {"persistence_error": ours, "fourier_error": fourier, "centre_error": centre}
    findings.add(
        "fair", "The paper's rule far outperforms the Fourier rule.", text, holds, reading=True, **values
    )
