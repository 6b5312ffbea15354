"""The findings of chapter 4, in sentences that carry the numbers of the run."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np

from ...checks import Array
from ...paper.models import Simulated, pulse_train
from ..page import keep, percent, quote, say, table
from ..studies import (
    Design,
    fourier_speed,
    logarithmic_speed,
    mean_error,
    one_paper_speed,
    paper_speed,
    plain_speed,
    run_study,
)
from .simulations_study import Study

COARSE, FINE = 32, 256
"""The paper's samples a period, and those of the finely sampled study."""

HEADLINE_RINGING, HEADLINE_ACCORDION = 0.35, 0.25
"""The point of the paper's ringing study at which the chapter's opening table compares the rules."""

HEADLINE_RULES = {
    "paper": ("paper's rule", paper_speed),
    "plain": ("plain count", plain_speed),
    "log": ("logarithmic split", logarithmic_speed),
}
"""The name and the function of each rule in that table, under the key by which other pages quote it."""


def _signed(share: float, digits: int = 1) -> str:
    return percent(share, digits, sign=True)


def headline(*, points: int, replicates: int, seed: int) -> dict[str, str]:
    """Show the opening table and its two findings, from the trials of one row of a study's grid.

    Return the table's errors as text, under keys such as ``log_fine``.
    """
    names, rules = zip(*HEADLINE_RULES.values(), strict=True)
    row, errors = np.full(points, HEADLINE_RINGING), {}
    for sampling, density in {"coarse": COARSE, "fine": FINE}.items():
        design = Design(density=density, replicates=replicates)
        speeds = run_study(design, row, HEADLINE_ACCORDION, rules=rules, seed=seed).reshape(len(rules), -1)
        for key, error in zip(HEADLINE_RULES, mean_error(speeds, undefined_as_zero=True), strict=True):
            errors[f"{key}_{sampling}"] = _signed(error, digits=0 if abs(error) >= 1 else 1)
        if density == COARSE:
            no_speed = percent(np.isnan(speeds[0]).mean(), digits=0)
            without_them = _signed(float(mean_error(speeds[0])))
    quote(**errors, paper_coarse_no_speed=no_speed, paper_coarse_without_them=without_them)

    rows = zip(names, HEADLINE_RULES, strict=True)
    table(
        ["rule", f"{COARSE} samples a period, as in the paper", f"{FINE} samples a period"],
        ([name, errors[f"{key}_coarse"], errors[f"{key}_fine"]] for name, key in rows),
    )
    say(
        f"Each number comes from {points * replicates:,} simulated records. The jitter reaches "
        f"{percent(HEADLINE_RINGING, digits=0)} of a pulse's width, and the periods vary by up to "
        f"{percent(HEADLINE_ACCORDION, digits=0)}. At the coarse sampling the paper's rule gives no speed at "
        f"all in {no_speed} of the records, and we count those as a speed of zero. Without them its error is "
        f"{without_them}.\n\n"
        "1. **The paper's study cannot show what its rule is for.** Its pulses are only "
        f"{Design().duty * COARSE:g} samples wide, and hardly ever flicker. So the plain count is off by "
        f"just {errors['plain_coarse']}, where the paper's rule is off by {errors['paper_coarse']}. With "
        f"fine sampling the flicker appears. The plain count is then off by {errors['plain_fine']}, and the "
        f"paper's rule by {errors['paper_fine']}.\n"
        "2. **One line mends the rule at the coarse sampling.** The logarithmic split is off by "
        f"{errors['log_coarse']} there, and by {errors['log_fine']} at the fine sampling. It has a price: it "
        "is more easily fooled by stray pulses."
    )
    return errors


def failing_shaft(seed: int) -> Callable[..., Simulated]:
    """Return a function of `fs` that samples one shaft, on which the paper's rule fails at its own sampling.

    The shaft is the first from `seed` onwards for which the rule gives no speed.
    """
    shaft = partial(pulse_train, period=1, duty=0.05, duration=16, phase=0.5, ringing=0.4, accordion=0.25)
    while not np.isnan(one_paper_speed(shaft(fs=COARSE, seed=seed).samples > 0.5)):
        seed += 1
    return partial(shaft, seed=seed)


def tabulate_samplings(name: str, cases: Sequence[tuple[float, float]], errors: Mapping[int, Array]) -> None:
    """Tabulate one rule's `errors` at each sampling, in some `cases` of α and ε."""
    say(f"These are the errors of {name}. Each of the last columns has its number of samples a period.")
    rows = zip(cases, *errors.values(), strict=True)
    table(
        ["α", "ε", *map(str, errors)],
        ([f"{alpha:g}", f"{epsilon:g}", *map(_signed, row)] for (alpha, epsilon), *row in rows),
    )


def explain_causes(errors: Mapping[int, Array]) -> None:
    """Say what the paper's rule's errors in the chapter's four hard cases show, at the paper's settings."""
    still, rung, varied_still, varied = map(_signed, errors[COARSE])
    _, rung_fine, _, varied_fine = map(_signed, errors[FINE])
    quote(accordion_coarse=varied, accordion_still=varied_still, accordion_fine=varied_fine)
    say(
        f"**In the ringing study, the error needs both ringing and coarse sampling.** Together they give "
        f"{rung}. Without the ringing the error is {still}, and with the same ringing finely sampled it is "
        f"{rung_fine}.\n\n"
        f"**In the accordion study, the error comes from the sampling.** It is {varied} at ε = 0.65, and it "
        f"is still {varied_still} with no ringing at all. A short period has a short pulse, and the shortest "
        "pulses here last about half a sample step, so they can fall between two samples. With fine "
        f"sampling the error is {varied_fine}. This is in the paper's favour: its rule follows a varying "
        "speed better than its own study shows."
    )


def conclude(
    ringing: Study,
    accordion: Study,
    errors: Mapping[str, str],
    *,
    centroid_errors: Array,
    close: Array,
    paper_errors: Mapping[int, Array] | None,
) -> None:
    """State the chapter's findings.

    Parameters
    ----------
    ringing, accordion
        The two studies, with the paper's two rules in them.
    errors
        What :func:`headline` returned.
    centroid_errors
        The centroid's errors over the range of ε.
    close
        The shares of trials within 5% at the largest ε, for the paper's rule and for the centroid.
    paper_errors
        What :func:`explain_causes` was given, or None away from the paper's settings.
    """
    largest = np.abs(mean_error(accordion.pooled, undefined_as_zero=True)).max(axis=1)
    paper, fourier = largest[accordion.position(paper_speed)], largest[accordion.position(fourier_speed)]
    centroid = percent(np.abs(centroid_errors).max(), digits=0)
    lenient = percent(np.abs(mean_error(accordion.pooled[accordion.position(paper_speed)])).max())
    quote(worst_centroid=centroid, worst_p_without_them=lenient)
    found = [
        f"**When the periods vary,** with {accordion.fixed}, the largest pooled error of the paper's rule "
        f"is {percent(paper)}, or {lenient} without its trials that give no speed. "
        f"That of the Fourier rule is {percent(fourier, digits=0)}, and that of the "
        f"centroid, a fairer use of the spectrum, is {centroid}. At ε = {accordion.values[-1]:g} the paper's "
        f"rule is within 5% of the true speed in {percent(close[0], digits=0)} of single trials, and the "
        f"centroid in {percent(close[1], digits=0)} (Figures 4.3 and 4.8).",
        f"**The paper's pulses hardly ever flicker.** On them, at α = {HEADLINE_RINGING}, a plain count "
        f"of every rise is off by {errors['plain_coarse']}, and the paper's rule by "
        f"{errors['paper_coarse']}.",
        f"**The rule earns its place when those pulses are finely sampled.** At {FINE} samples a period it "
        f"is off by {errors['paper_fine']}, and the plain count by {errors['plain_fine']}.",
        "**The logarithmic split does well at both rates of sampling,** with errors of "
        f"{errors['log_coarse']} and {errors['log_fine']}. But it does worse than the paper's rule with "
        "glitches, with reflections, and with wide pulses that ring heavily.",
    ]
    if paper_errors:
        worst_fine = np.abs(paper_errors[FINE]).max()
        keep(largest_fine_error=worst_fine)
        vanishing = (
            "**The rule's errors in both studies come from pulses that vanish between samples** "
            "(Figure 4.5). With fine sampling, its error at the hardest end of either study is at most "
            f"{percent(worst_fine)}."
        )
        found = [_agreement(ringing), *found[:2], vanishing, *found[2:]]
    say("\n".join(f"- {finding}" for finding in found))


def _agreement(ringing: Study) -> str:
    """Set the heaviest ringing of a study at the paper's settings beside what the paper states."""
    speeds = ringing.pooled[ringing.position(paper_speed), -1]
    strict, lenient = (percent(-float(mean_error(speeds, as_zero)), digits=0) for as_zero in (True, False))
    return (
        "**The paper's curves come out much as it describes them** (Figures 4.2 and 4.3). The exact figures "
        f"depend on the trials with no speed, which it does not mention. At α = {ringing.values[-1]:g} its "
        f"rule is {strict} too low if those count as zero, and {lenient} too low if they are left out. The "
        "paper reports 15% to 25%."
    )
