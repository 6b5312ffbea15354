"""The tables and sentences of chapter 5, and its ``trials.csv``."""

import numpy as np

from ...checks import Array
from ..page import keep, keep_table, literal, percent, quote, say, table
from ..studies.experiment import Result, Speed, Trial

LABELS = {"paper": r"$\Omega_P$", "fourier": r"$\Omega_F$", "adaptive": "adaptive"}
"""Each rule's name in a table or a legend."""

IN_WORDS = LABELS | {"adaptive": "the adaptive rule"}
"""Each rule's name in a sentence."""

WIDE_BOUNDS_SHARE = 0.05
"""Bounds that reach further than this share of the speed call for an explanation."""


def nominal_speeds(results: list[Result]) -> Array:
    """Return each trial's nominal speed in rpm, or NaN where it has none."""
    return np.array([result.nominal for result in results], dtype=float)


def speeds_by(rule: str, results: list[Result]) -> Array:
    """Return three rows: the speed of each trial by one rule, and the low and high ends of its bar."""
    return np.array([result.speeds[rule] for result in results]).T


def _defined(values: Array) -> Array:
    return values[~np.isnan(values)]


def _largest(values: Array) -> float:
    """Return the largest in size of the values that are defined, or NaN if none is."""
    defined = _defined(values)
    return float(np.abs(defined).max()) if defined.size else np.nan


def _mean(values: Array) -> float:
    """Return the mean of the values that are defined, or NaN if none is."""
    defined = _defined(values)
    return float(defined.mean()) if defined.size else np.nan


def _cell(value: float, form: str = "{:.2f}") -> str:
    return "none" if np.isnan(value) else form.format(value)


def _with_bar(rule: str, speed: Speed) -> str:
    """Return a speed with the longer arm of its error bar, or with both ends of the lopsided bar of Ω_F."""
    if np.isnan(speed.rpm):
        return "none"
    if rule == "fourier":
        return f"{speed.rpm:.2f} ({speed.low:.1f} to {speed.high:.1f})"
    return f"{speed.rpm:.2f} ± {_longer_arm(speed):.2f}"


def _longer_arm(speed: Speed) -> float:
    return max(speed.high - speed.rpm, speed.rpm - speed.low)


def fourier_errors_in_bins(results: list[Result]) -> Array:
    """Return how far each trial's Ω_F is above its nominal speed, in bins. Undefined ones are left out."""
    return _defined(np.array([(result.fourier - result.nominal) / result.bin for result in results]))


def tabulate_speeds(results: list[Result]) -> None:
    """Tabulate the trials, one row for each nominal speed. A mean leaves out the trials with no speed."""
    other_rules = [rule for rule in results[0].counted if rule != "paper"]
    rows = []
    for nominal in sorted({result.nominal for result in results}):
        trials = [result for result in results if result.nominal == nominal]
        paper, low, high = speeds_by("paper", trials)
        errors_in_bins = fourier_errors_in_bins(trials)
        rows.append(
            [
                f"{nominal:g}",
                _cell(_mean(paper)) + _cell(_largest(high - low) / 2, " ± {:.3f}").replace("none", ""),
                _cell(_mean(speeds_by("fourier", trials)[0])),
                _cell(max(errors_in_bins, key=abs, default=np.nan), "{:z.2f}").replace("-", "−"),
                *[_cell(_mean(speeds_by(rule, trials)[0])) for rule in other_rules],
            ]
        )
    head = ["nominal rpm", LABELS["paper"], LABELS["fourier"], "error of its worst trial, in bins"]
    table(head + [LABELS[rule] for rule in other_rules], rows)


def tabulate_files(results: list[Result], reference: str = "nominal") -> None:
    """Tabulate the trials, one row for each file. `reference` is what to call their nominal speeds."""
    rules = [f"{LABELS[rule]} (rpm)" for rule in results[0].speeds]
    rows = [
        [
            literal(result.name),
            _cell(result.nominal, "{:g}"),
            _cell(result.threshold, "{:.3g}"),
            *[_with_bar(rule, speed) for rule, speed in result.speeds.items()],
        ]
        for result in results
    ]
    table(["file", f"{reference} rpm", "threshold", *rules], rows)


def print_warnings(results: list[Result]) -> None:
    """Print each trial's warnings, or say that there are none."""
    lines = [f"{result.name}: {warning}" for result in results for warning in result.warnings]
    if lines:
        print(*lines, sep="\n")
    else:
        say("No trial gave a warning.")


def print_passed_over(reasons: dict[str, str]) -> None:
    """Print the reason why each of some files has no result."""
    for name, reason in reasons.items():
        print(f"{name} is passed over: {reason}")


def keep_trials(trials: list[Trial], results: list[Result], failures: dict[str, str], kind: str) -> None:
    """Keep ``trials.csv``. A trial that failed has a row too, with no speeds and the reason as its remark."""
    columns = ["threshold"]
    for rule in results[0].speeds:
        columns += [f"{rule}_rpm", f"{rule}_low_rpm", f"{rule}_high_rpm"]
    cells: dict[str, list[object]] = {name: [*[None] * len(columns), why] for name, why in failures.items()}
    for result in results:
        numbers = [value for speed in result.speeds.values() for value in speed]
        cells[result.name] = [result.threshold, *numbers, " ".join(result.warnings)]
    rows = [[trial.name, kind, trial.nominal, *cells[trial.name]] for trial in trials if trial.name in cells]
    keep_table("trials.csv", ["name", "kind", "nominal_rpm", *columns, "remarks"], rows)


def _largest_errors(results: list[Result], key: str) -> str:
    """Return each rule's largest difference from nominal in words, and keep it under this `key`."""
    phrases = []
    for rule in results[0].speeds:
        error = _largest(speeds_by(rule, results)[0] / nominal_speeds(results) - 1)
        keep(**{f"{key}_{rule}": error})
        phrases.append(f"{percent(error, digits=2 if rule == 'fourier' else 3)} for {IN_WORDS[rule]}")
    return f"{', '.join(phrases[:-1])} and {phrases[-1]}"


def _largest_disagreement(rule: str, results: list[Result]) -> float:
    """Return the largest share by which a rule's speed differs from Ω_P."""
    return _largest(speeds_by(rule, results)[0] / speeds_by("paper", results)[0] - 1)


def _against_nominal(results: list[Result], kind: str) -> list[str]:
    """Return the findings about some trials that all have a nominal speed."""
    nominal = nominal_speeds(results)
    held = {}
    for rule in ("paper", "fourier"):
        _, low, high = speeds_by(rule, results)
        held[rule] = int(np.sum((low <= nominal) & (nominal <= high)))
    widest_bin = _largest(np.array([result.bin for result in results]) / nominal)
    most_bins = _largest(fourier_errors_in_bins(results))
    how_often = f"hold the nominal speed in {held['paper']} of {len(results)} {kind} trials"
    quote(lathe_bounds=f"Our bounds {how_often}.")
    keep(lathe_bounds_held=held["paper"], lathe_bounds_trials=len(results), fourier_bars_held=held["fourier"])
    keep(widest_fourier_bin=widest_bin, largest_fourier_error_bins=most_bins)
    return [
        f"Over {len(results)} {kind} trials, the largest difference from the nominal speed is "
        f"{_largest_errors(results, key='largest_error')}.",
        f"The Fourier rule is off by up to {_cell(most_bins)} bins, and its widest bin is "
        f"{percent(widest_bin)} of the speed.",
        f"Our bounds on $\\Omega_P$ {how_often}. The bars on $\\Omega_F$ hold it in {held['fourier']}.",
    ]


def sum_up(results: list[Result], kind: str) -> None:
    """List how far the rules are from the nominal speeds and from each other, and where they gave no speed.

    The trials' `kind` is "simulated" or "recorded".
    """
    with_nominal = [result for result in results if not np.isnan(result.nominal)]
    findings = _against_nominal(with_nominal, kind) if with_nominal else []
    if without_nominal := len(results) - len(with_nominal):
        findings.append(
            f"There is no nominal speed for {without_nominal} of the {len(results)} {kind} trials, so there "
            "the rules can only be held against each other. A name such as `320rpm_1.csv` gives one, "
            "and so does a `manifest.csv`."
        )

    differences = {
        rule: _largest_disagreement(rule, results) for rule in results[0].speeds if rule != "paper"
    }
    phrases = [f"{percent(share, digits=2)} for {IN_WORDS[rule]}" for rule, share in differences.items()]
    findings.append(f"The largest difference from $\\Omega_P$ is {' and '.join(phrases)}.")
    quote(lathe=f"On {kind} trials, the two differ by at most {percent(differences['fourier'], digits=2)}.")
    keep(**{f"lathe_{rule}_from_paper": share for rule, share in differences.items()})

    say("\n".join(f"- {finding}" for finding in findings + _reservations(results)))


def _reservations(results: list[Result]) -> list[str]:
    """Return a sentence on the trials with no speed and one on those with warnings, if there are any."""
    undefined = {rule: int(np.isnan(speeds_by(rule, results)[0]).sum()) for rule in results[0].speeds}
    warned = sum(bool(result.warnings) for result in results)
    keep(**{f"trials_without_speed_{rule}": count for rule, count in undefined.items()})
    keep(trials_measured=len(results), trials_with_warnings=warned)

    sentences = []
    if counts := [f"{count} for {IN_WORDS[rule]}" for rule, count in undefined.items() if count]:
        sentences.append(f"These figures leave out the trials with no speed: {', '.join(counts)}.")
    if warned:
        sentences.append(f"**There are warnings on {warned} of the {len(results)} trials**, printed above.")
    return sentences


def sum_up_real_lathe(results: list[Result]) -> None:
    """Say how far each rule is from the known speeds of the real lathe records."""
    edges = [result.pulses.count for result in results]
    keep(
        real_lathe_records=len(results), real_lathe_fewest_edges=min(edges), real_lathe_most_edges=max(edges)
    )
    say(
        f"The paper's rule finds {min(edges)} to {max(edges)} edges in each of these {len(results)} records. "
        "The largest difference from the known speed is "
        f"{_largest_errors(results, key='real_lathe_largest_error')}."
    )


def explain_wide_bounds(results: list[Result]) -> None:
    """Say why the bounds of Ω_P are wide on any real lathe record where they took ringing for pulses."""
    for result in results:
        arm, reading = _longer_arm(result.speeds["paper"]), result.pulses._reading
        if reading is None or arm < WIDE_BOUNDS_SHARE * result.nominal:
            continue
        if reading.count > result.pulses.count:
            say(
                f"On {literal(result.name)} the bounds of $\\Omega_P$ are needlessly wide, "
                f"at ±{arm:.0f} rpm. "
                f"The signal flickers as it crosses the threshold, so it rises {reading.count} times in "
                f"{result.pulses.count} pulses. The paper's rule rejects the flickers, but our estimate of "
                "the bounds takes them for pulses. So it sees pulses of very different widths, and doubts "
                "that their edges all lie at the same angle. That is a fault of our bounds, and not of the "
                "paper's rule."
            )
