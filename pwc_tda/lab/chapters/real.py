"""Chapter 8."""

from dataclasses import dataclass

import numpy as np

from ...plot import plot_diagnostic, plot_signal
from ...recording import Recording
from ...result import Pulses
from ..baselines import rises
from ..datasets import Entry
from ..figures import draw_edges, panels, show
from ..page import quote, say, table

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


def report(every: list[Tried]) -> None:
    rows, right = [], np.zeros(2, int)
    for tried in every:
        entry, recording = tried.entry, tried.recording
        plain = sum(
            len(rises(recording.block(k, k + 2**22 + 1) > tried.level))
            for k in range(0, len(recording), 2**22)
        )
        (a, paper), (b, ours) = tried.mark(tried.paper), tried.mark(tried.adaptive)
        right += a, b
        known = ", ".join(filter(None, [entry.count, entry.rpm and f"{float(entry.rpm):.5g} rpm"]))
        name = entry.file.split("/")[-1].rsplit(".", 1)[0].replace("--", " ").replace("_", " ")
        rows.append([name, f"{known} ({entry.basis})", plain, paper, ours, len(tried.adaptive.warnings)])
    table(["recording", "known answer", "all rises", "the paper's rule", "adaptive", "its warnings"], rows)
    say(f"Of {len(every)} recordings, the paper's rule gets {right[0]} and the adaptive rule {right[1]}.")
    quote(real=f"{right[1]} of {len(every)}", real_paper=right[0])


def credits(every: list[Tried]) -> None:
    sources = {"/".join(tried.entry.url.split("/")[3:5]): tried.entry for tried in every}
    rows = ([e.credit, e.licence, f"[{name}](https://github.com/{name})"] for name, e in sources.items())
    table(["recorded by", "licence", "repository"], rows)
