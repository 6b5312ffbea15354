"""The figures and tables of chapter 8, which holds the counters against real recordings."""

from dataclasses import dataclass
from pathlib import PurePosixPath
from typing import NamedTuple

import numpy as np

from ...checks import Array
from ...counter.levels import find_levels
from ...counter.survey import survey
from ...plot import plot_diagnostic, plot_signal
from ...pulses.result import Pulses
from ...recording import Recording
from ..datasets import Entry
from ..page import keep, quote, say, table
from ..page.figures import draw_edges, panels, show
from ..page.naming import keep_under
from ..studies.baselines import schmitt

LEFT_OUT = "This file is left out of this run."
"""What stands in place of a figure whose recording was not tried."""

SPEED_TOLERANCE = 0.01
"""A speed is right if it is within this share of the known one, as on the scoreboard."""

SCHMITT_BAND_STEPS = 0.25
"""The trigger switches this share of the step above and below the mid-level, as a user would set it."""

COUNTERS = ("schmitt", "paper", "adaptive")
"""The counters in the order of the table, by their names in ``results.json``."""


class Verdict(NamedTuple):
    """Whether a counter's answer is right, the count and speed in it, and its cell of the table."""

    is_right: bool
    pulses: int
    rpm: float
    cell: str


@dataclass(frozen=True)
class Tried:
    """A real recording, and what the `paper`'s rule and the `adaptive` one make of it."""

    entry: Entry
    recording: Recording
    paper: Pulses
    adaptive: Pulses

    @property
    def credit(self) -> str:
        """The sentence that ends a caption."""
        return f"Recorded by {self.entry.credit} ({self.entry.licence})."

    @property
    def level(self) -> float:
        """The threshold of the paper's rule."""
        changes = self.paper._changes
        return float(changes.threshold or 0) if changes else 0.0

    @property
    def known_rpm(self) -> float:
        """The true speed, or NaN if it is not known."""
        return float(self.entry.rpm or "nan")

    def mark(self, pulses: Pulses) -> Verdict:
        """Judge one rule's answer, by the nearer of its mean speed and its speed while running."""
        count = pulses.count
        starts_low = self.recording.block(0, 1)[0] <= self.level
        if pulses is self.paper and starts_low:
            count += 1  # The first pulse follows no gap, so the paper's rule gives it no edge.
        running_is_nearer = abs(pulses.rpm_running - self.known_rpm) < abs(pulses.rpm - self.known_rpm)
        return self.judge(count, pulses.rpm_running if running_is_nearer else pulses.rpm)

    def judge(self, count: int, rpm: float) -> Verdict:
        """Hold a count and a speed against whichever of them is known."""
        entry = self.entry
        count_is_right = not entry.count or abs(count - int(entry.count)) <= int(entry.count_slack)
        speed_is_right = not entry.rpm or abs(rpm / self.known_rpm - 1) < SPEED_TOLERANCE
        is_right = count_is_right and speed_is_right
        cell = f"{'✓' if is_right else '✗'} {count}"
        if entry.rpm:
            cell += f", {rpm:.5g} rpm"
        return Verdict(is_right, count, rpm, cell)


def close_up(tried: Tried | None, number: str, text: str, centre: float, width: float) -> None:
    """Show a recording and a close-up, whose `centre` and `width` are shares of its length."""
    if tried is None:
        say(LEFT_OUT)
        return
    size = len(tried.recording)
    first = int(np.clip(size * (centre - width / 2), 0, size))
    last = int(
        np.clip(size * (centre + width / 2) + 2, 0, size)
    )  # Two samples more, so that it is never empty.
    label = f"the paper's edges ({tried.paper.count})"
    figure, (whole, near) = panels(1, 2, height=2.7, width_ratios=[2, 1], sharey=True)
    for ax, part in ((whole, None), (near, (first, last))):
        plot_signal(ax, tried.recording, tried.adaptive, part)
        limits = ax.get_xlim()
        draw_edges(ax, tried.paper.edges, "paper", height=0.89, label=label)
        ax.set_xlim(limits)
    near.set_ylabel("")
    near.locator_params(axis="x", nbins=3)
    figure.legend(*whole.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    show(figure, number, f"{text} {tried.credit}", real=True)


def diagnosis(tried: Tried | None, number: str, text: str) -> None:
    """Show the adaptive rule's diagnostic plot of a recording, and list its warnings."""
    if tried is None:
        say(LEFT_OUT)
        return
    show(plot_diagnostic(tried.recording, tried.adaptive), number, f"{text} {tried.credit}", real=True)
    bullets = [f"- {warning}" for warning in tried.adaptive.warnings]
    say("\n".join(["Its warnings:\n", *bullets]))


def _schmitt(tried: Tried) -> Verdict:
    """Judge a Schmitt trigger that is set as a user would set it from the plot."""
    recording = tried.recording
    levels = find_levels(survey(recording))
    values = (np.asarray(recording.samples, np.float32) - levels.low) / levels.step
    edges = recording.time_at(schmitt(values, SCHMITT_BAND_STEPS))
    rpm = 60 * (len(edges) - 1) / np.ptp(edges) if len(edges) > 1 else np.nan
    return tried.judge(len(edges), rpm)


def _short_name(entry: Entry) -> str:
    """Return the file's name as words, without its folder or its ending."""
    stem = PurePosixPath(entry.file).stem
    return stem.replace("--", " ").replace("_", " ")


def _known_answer(entry: Entry) -> str:
    """Return the known count and speed, and what they rest on."""
    parts = []
    if entry.count:
        has_slack = entry.count_slack not in ("", "0")
        parts.append(f"{entry.count} ± {entry.count_slack}" if has_slack else entry.count)
    if entry.rpm:
        parts.append(f"{float(entry.rpm):.5g} rpm")
    return f"{', '.join(parts)} ({entry.basis})"


def report(every: list[Tried]) -> None:
    """Tabulate each counter against the known answers, and say what those rest on."""
    rows, right = [], []
    for tried in every:
        verdicts = [_schmitt(tried), tried.mark(tried.paper), tried.mark(tried.adaptive)]
        cells = [verdict.cell for verdict in verdicts]
        rows.append(
            [_short_name(tried.entry), _known_answer(tried.entry), *cells, len(tried.adaptive.warnings)]
        )
        right.append([verdict.is_right for verdict in verdicts])
        _keep_answers(tried.entry, verdicts)
    table(["recording", "known answer", "Schmitt", "the paper's rule", "adaptive", "its warnings"], rows)
    _summarise([tried.entry for tried in every], np.array(right))


def _keep_answers(entry: Entry, verdicts: list[Verdict]) -> None:
    """Keep a recording's known answer and each counter's, under the file's path."""
    name = str(PurePosixPath(entry.file).with_suffix(""))
    keep_under(
        f"{name} known", count=int(entry.count) if entry.count else np.nan, rpm=float(entry.rpm or "nan")
    )
    for counter, verdict in zip(COUNTERS, verdicts, strict=True):
        keep_under(f"{name} {counter}", count=verdict.pulses, rpm=verdict.rpm, is_right=int(verdict.is_right))


def _summarise(entries: list[Entry], right: Array) -> None:
    """Say how many each counter gets `right`, which is shaped (recording, counter)."""
    is_shaft = np.array(["lathe" in entry.file for entry in entries])
    trigger, paper, adaptive = right.sum(axis=0)
    on_shafts = right[is_shaft].sum(axis=0)
    labelled = sum("model" in entry.basis for entry in entries)
    widest_slack = max(int(entry.count_slack or 0) for entry in entries)
    say(
        f"Of {len(entries)} recordings, the Schmitt trigger gets {trigger}, the paper's rule {paper} and the "
        f"adaptive rule {adaptive}. Only {is_shaft.sum()} are of shafts, and on those the three get "
        f"{on_shafts[0]}, {on_shafts[1]} and {on_shafts[2]}. A model labelled {labelled} of the answers, and "
        f"the widest slack is {widest_slack} pulses."
    )
    quote(
        real=f"{adaptive} of {len(entries)}",
        real_paper=paper,
        real_schmitt=trigger,
        real_shafts=is_shaft.sum(),
    )
    keep(real_adaptive=adaptive, real_recordings=len(entries))
    keep(model_labelled_answers=labelled, widest_slack_pulses=widest_slack)
    keep_under("right on shafts", **dict(zip(COUNTERS, on_shafts, strict=True)))


def credits(every: list[Tried]) -> None:
    """Tabulate who made the recordings, one row for each repository."""
    rows = {}
    for tried in every:
        entry = tried.entry
        owner, repository = entry.url.split("/")[3:5]
        name = f"{owner}/{repository}"
        rows[name] = [entry.credit, entry.licence, f"[{name}](https://github.com/{name})"]
    table(["recorded by", "licence", "repository"], rows.values())
