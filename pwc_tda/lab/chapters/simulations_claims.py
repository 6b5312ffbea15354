"""Chapter 4: its verdicts. Each rests on mean errors that are pooled over the nominal speeds."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.ndimage import uniform_filter1d

from ...checks import Array
from ..page import percent, quote
from ..page.findings import BORDERLINE, Findings, about, together, within
from ..studies import mean_error
from .simulations import Study

Form = Callable[[float], str]

LOSS = 0.01
"""A rule begins to read low where it loses this share."""


def onset(values: Array, losses: Array) -> float:
    """Return where the losses, smoothed over a tenth of their range, first pass `LOSS`."""
    passed = uniform_filter1d(losses, 1 + len(values) // 20 * 2, mode="nearest") > LOSS
    return float(values[np.argmax(passed)]) if passed.any() else np.inf


def _from(name: str, value: float) -> str:
    return f"1% low from {name} = {value:.2f}" if np.isfinite(value) else "never 1% low"


def _span(errors: Array) -> str:
    return f"{percent(np.nanmin(errors))} to {percent(np.nanmax(errors))}"


def of_studies(findings: Findings, ringing: Study, accordion: Study) -> None:
    a, e, add = ringing.values, accordion.values, findings.add
    (pa, fa), (pe, fe) = -mean_error(ringing.pooled, True), -mean_error(accordion.pooled, True)
    cells = np.nanmax(np.abs(mean_error(ringing.speeds, True)), axis=(1, 2))
    low, high, higher = a < 0.3, a > 0.3, a > 0.35

    def both_ways(
        key: str, claim: str, measure: Callable[[Array, Array], float], form: Form, *span: float
    ) -> None:
        """Judge the paper's rule with an undefined trial as a speed of 0, and again without such trials."""
        strict, kind = (
            measure(pa, pe),
            measure(-mean_error(ringing.pooled)[0], -mean_error(accordion.pooled)[0]),
        )
        outcomes = {within(strict, *span), within(kind, *span)}
        text = f"{form(strict)}; {form(kind)} without the undefined trials"
        add(key, claim, text, outcomes.pop() if len(outcomes) == 1 else BORDERLINE, True)

    both_ways("p_low", "Persistence is within 7% for α < 0.3.", lambda x, _: x[low].max(), percent, 0, 0.07)
    both_ways("p_high", "It reaches 15% to 25% for α > 0.3.", lambda x, _: x[high].max(), percent, 0.15, 0.25)
    both_ways(
        "p_onset",
        "It reads low from α of 0.25 to 0.3.",
        lambda x, _: onset(a, x),
        partial(_from, "α"),
        0.25,
        0.3,
    )
    add("f_low", "Fourier's error reaches 24% for α < 0.3.", _span(fa[low]), about(fa[low].max(), 0.24), True)
    add(
        "f_high",
        "It goes to at least 40% for α > 0.35.",
        f"{_span(fa[higher])}; {percent(cells[1])} in one cell",
        within(fa[higher].max(), 0.4),
    )
    add("f_always", "It reads low at every α.", f"low by {_span(fa)}", within(fa.min(), LOSS), True)
    small = np.abs([pe, fe])[:, e < 0.07].max()
    add("e_small", "Both are within 10% for ε < 0.07.", f"at most {percent(small)}", within(small, high=0.1))
    add(
        "f_onset",
        "Fourier departs at ε of 0.05 to 0.07.",
        _from("ε", onset(e, fe)),
        within(onset(e, fe), 0.05, 0.07),
        True,
    )
    bands = np.interp([0.15, 0.3, 0.4, 0.65], e, fe)
    climbs = together(within(bands[0], high=0.1), within(bands[-1], 0.4), bool((np.diff(bands) > 0).all()))
    text = ", ".join(percent(x, 0) for x in bands) + " at ε = 0.15, 0.3, 0.4, 0.65"
    add("f_bands", "It then climbs from 10% to over 40%.", text, climbs, True)
    both_ways(
        "p_accordion",
        "Persistence stays within 10% as ε grows.",
        lambda _, x: np.abs(x).max(),
        percent,
        0,
        0.1,
    )
    both_ways(
        "e_onset",
        "It reads low from ε of 0.42 to 0.45.",
        lambda _, x: onset(e, x),
        partial(_from, "ε"),
        0.42,
        0.45,
    )
    # A 68% band spans two standard errors of one cell's mean.
    width = max(
        np.median(2 * np.nanstd(s.pooled, axis=-1), axis=1).max() / np.sqrt(s.speeds.shape[-1])
        for s in (ringing, accordion)
    )
    add(
        "narrow",
        "The 68% bands are narrow.",
        f"typically at most {percent(width)} wide",
        within(width, high=0.05),
        True,
    )
    quote(worst_p=percent(np.abs(pe).max()), worst_f=percent(fe.max(), 0))


def of_the_loss(findings: Findings, errors: dict[int, Array]) -> None:
    """Judge the cause of the loss. `errors` is shaped (rule, α) for each density."""
    still, coarse, fine = errors[32][0, 0], errors[32][0, -1], errors[256][0, -1]
    shown = [percent(x, sign=True) for x in (coarse, still, fine)]
    text = "{} with both; {} with no ringing; {} with finer sampling".format(*shown)
    findings.add(
        "ringing_cause", "The loss is due to the ringing.", text, bool(abs(still) < abs(coarse) / 4), True
    )
    quote(coarse=shown[0], still=shown[1], fine=shown[2])


def of_swapping(findings: Findings, ties: Array, fine: float) -> None:
    """Judge the remedy, from its errors under each way of breaking ties, and at a finer sampling."""
    helps = np.abs(ties) < 0.07
    text = f"{_span(ties)}, as ties are broken; {percent(fine, 0, True)} with finer sampling"
    findings.add(
        "swapped",
        "Swapping the levels restores accuracy.",
        text,
        BORDERLINE if helps.any() != helps.all() else bool(helps.all()),
        True,
    )


def of_length(findings: Findings, failed: Array) -> None:
    """Judge the caveat on long records. The share of trials that `failed` is shaped (setting, length)."""
    coarse, fine = (f"{percent(row[0], 0)} to {percent(row[-1], 0)}" for row in failed)
    grows = failed[:, -1] > 2 * failed[:, 0] + LOSS  # Sixteen times the length must at least double them.
    text = f"failures go from {coarse} at the first setting, and from {fine} at the second"
    holds = bool(grows.any())
    findings.add("overlong", "Too long a record can hide the split.", text, holds, True)


def of_fourier(
    findings: Findings, steady: float, ours: float, centre: float, flanks: dict[float, Array], k: int
) -> None:
    """Judge the Fourier rule: at a `steady` spacing, with other w, and beside the others at position `k`."""
    findings.add(
        "w_3",
        "With w = 3, Fourier is accurate at a constant spacing.",
        f"at most {percent(steady)} off",
        within(steady, high=2 * LOSS),
        True,
    )
    average = {w: float(np.abs(errors).mean()) for w, errors in flanks.items()}
    best = min(average, key=average.__getitem__)
    text = f"w = {best:g} gives {percent(average[best])} on average, and w = 3 gives {percent(average[3])}"
    findings.add("other_w", "Other values of w do not help.", text, within(average[best] / average[3], 1))
    text = (
        f"its Fourier rule is {percent(flanks[3][k], sign=True)} off, but the centre of the peak only "
        f"{percent(centre, sign=True)}"
    )
    findings.add(
        "fair", "Persistence far outperforms Fourier.", text, within(abs(ours / flanks[3][k]), high=0.5), True
    )
