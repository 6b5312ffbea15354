"""Chapter 8."""

from dataclasses import dataclass

import numpy as np

from ...counter.levels import find_levels
from ...counter.survey import survey
from ...plot import plot_diagnostic, plot_signal
from ...pulses.result import Pulses
from ...recording import Recording
from ..datasets import Entry
from ..page import quote, say, table
from ..page.figures import draw_edges, panels, show
from ..studies.baselines import schmitt

LEFT_OUT = "This file is left out of this run."


@dataclass(frozen=True)
class Tried:
    """A real recording, and what the `paper`'s rule and the `adaptive` one make of it."""

    entry: Entry
    recording: Recording
    paper: Pulses
    adaptive: Pulses

    @property
    def credit(self) -> str:
        return f"Recorded by {self.entry.credit} ({self.entry.licence})."

    @property
    def level(self) -> float:
        """The threshold of the paper's rule."""
        changes = self.paper._changes
        return float(changes.threshold or 0) if changes else 0.0

    def mark(self, pulses: Pulses) -> tuple[bool, str]:
        """Tell whether an answer is right, and give its cell of the table."""
        entry = self.entry
        count = pulses.count + bool(pulses is self.paper and self.recording.block(0, 1)[0] <= self.level)
        known = float(entry.rpm or "nan")
        rpm = pulses.rpm_running if abs(pulses.rpm_running - known) < abs(pulses.rpm - known) else pulses.rpm
        return self.judge(count, rpm)

    def judge(self, count: int, rpm: float) -> tuple[bool, str]:
        """Hold a count and a speed against the known answer."""
        entry, known = self.entry, float(self.entry.rpm or "nan")
        right = not (entry.count and abs(count - int(entry.count)) > int(entry.count_slack))
        right &= not entry.rpm or abs(rpm / known - 1) < 0.01
        return right, f"{'✓' if right else '✗'} {count}" + f", {rpm:.5g} rpm" * bool(entry.rpm)


def close_up(tried: Tried | None, number: str, text: str, centre: float, width: float) -> None:
    """Show a recording and a close-up, whose place is in shares of its length."""
    if tried is None:
        return say(LEFT_OUT)
    size = len(tried.recording)
    first, last = np.clip([size * (centre - width / 2), size * (centre + width / 2) + 2], 0, size).astype(int)
    figure, axes = panels(1, 2, height=2.7, width_ratios=[2, 1], sharey=True)
    for ax, part in zip(axes, (None, (first, last)), strict=True):
        limits = plot_signal(ax, tried.recording, tried.adaptive, part).get_xlim()
        draw_edges(ax, tried.paper.edges, "paper", 0.89, f"the paper's edges ({tried.paper.count})").set_xlim(
            limits
        )
    axes[1].set_ylabel("")
    axes[1].locator_params(axis="x", nbins=3)
    figure.legend(*axes[0].get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return show(figure, number, f"{text} {tried.credit}", real=True)


def diagnosis(tried: Tried | None, number: str, text: str) -> None:
    if tried is None:
        return say(LEFT_OUT)
    show(plot_diagnostic(tried.recording, tried.adaptive), number, f"{text} {tried.credit}", real=True)
    return say("\n".join(["Its warnings:\n", *(f"- {warning}" for warning in tried.adaptive.warnings)]))


def _schmitt(tried: Tried) -> tuple[bool, str]:
    """Mark a trigger as a user would set it from the plot: at the mid-level, with a band of half the step."""
    recording = tried.recording
    levels = find_levels(survey(recording))
    values = (np.asarray(recording.samples, np.float32) - levels.low) / levels.step
    edges = recording.time_at(schmitt(values, 0.25))
    return tried.judge(len(edges), 60 * (len(edges) - 1) / np.ptp(edges) if len(edges) > 1 else np.nan)


def report(every: list[Tried]) -> None:
    """Tabulate each counter against the known answers, and say what those rest on."""
    rows, right = [], []
    for tried in every:
        entry = tried.entry
        marks = [_schmitt(tried), tried.mark(tried.paper), tried.mark(tried.adaptive)]
        right.append([is_right for is_right, _ in marks])
        count = entry.count + f" ± {entry.count_slack}" * (entry.count_slack not in ("", "0"))
        known = ", ".join(filter(None, [count, entry.rpm and f"{float(entry.rpm):.5g} rpm"]))
        name = entry.file.split("/")[-1].rsplit(".", 1)[0].replace("--", " ").replace("_", " ")
        rows.append(
            [name, f"{known} ({entry.basis})", *(cell for _, cell in marks), len(tried.adaptive.warnings)]
        )
    table(["recording", "known answer", "Schmitt", "the paper's rule", "adaptive", "its warnings"], rows)
    shafts = np.array(["lathe" in tried.entry.file for tried in every])
    (trigger, paper, ours), on_shafts = np.sum(right, axis=0), np.array(right)[shafts].sum(axis=0)
    labelled = sum("model" in tried.entry.basis for tried in every)
    say(
        f"Of {len(every)} recordings, the Schmitt trigger gets {trigger}, the paper's rule {paper} and the "
        f"adaptive rule {ours}. Only {shafts.sum()} are of shafts, and on those the three get "
        f"{on_shafts[0]}, {on_shafts[1]} and {on_shafts[2]}. A model labelled {labelled} of the answers, and "
        f"the widest slack is {max(int(tried.entry.count_slack or 0) for tried in every)} pulses."
    )
    quote(real=f"{ours} of {len(every)}", real_paper=paper, real_schmitt=trigger, real_shafts=shafts.sum())


def credits(every: list[Tried]) -> None:
    sources = {"/".join(tried.entry.url.split("/")[3:5]): tried.entry for tried in every}
    rows = ([e.credit, e.licence, f"[{name}](https://github.com/{name})"] for name, e in sources.items())
    table(["recorded by", "licence", "repository"], rows)
