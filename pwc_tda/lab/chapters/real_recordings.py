"""The figures of chapter 8, which holds the counters against real recordings."""

from dataclasses import dataclass

import numpy as np

from ...checks import Array
from ...plot import COLORS, plot_diagnostic, plot_signal
from ...pulses.result import Pulses
from ...recording import Recording
from ..datasets import Entry
from ..page import say
from ..page.figures import draw_edges, panels, show
from ..page.picture import draw_rule
from ..scoring.real import Answer, judge

LEFT_OUT = "This file is left out of this run."
"""What stands in place of a figure whose recording was not tried."""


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
    def starts_low(self) -> bool:
        """Whether the first pulse has no high sample before it, so that the paper's rule gives it no edge."""
        return bool(self.recording.block(0, 1)[0] <= self.level)

    def answer(self, pulses: Pulses) -> Answer:
        """Judge one rule's result, by the nearer of its mean speed and its speed while running."""
        count = pulses.count + (pulses is self.paper and self.starts_low)
        return judge(self.entry, count, speeds=[pulses.rpm, pulses.rpm_running])


def close_up(
    tried: Tried | None, number: str, text: str, centre: float, width: float, *, alt: str = ""
) -> None:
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
    show(figure, number, f"{text} {tried.credit}", real=True, alt=alt)


def diagnosis(tried: Tried | None, number: str, text: str, *, alt: str = "") -> None:
    """Show the adaptive rule's diagnostic plot of a recording, and list its warnings."""
    if tried is None:
        say(LEFT_OUT)
        return
    show(
        plot_diagnostic(tried.recording, tried.adaptive), number, f"{text} {tried.credit}", real=True, alt=alt
    )
    _list_warnings(tried.adaptive)


def _list_warnings(adaptive: Pulses) -> None:
    bullets = [f"- {warning}" for warning in adaptive.warnings]
    say(
        "\n".join(["The adaptive rule warns:\n", *bullets])
        if bullets
        else "The adaptive rule gives no warning."
    )


def clock(
    tried: Tried, lateness: Array, times: Array, curves: dict[str, Array], text: str, *, alt: str
) -> None:
    """Show Figure 8.4: a time signal, the `lateness` of each edge in seconds, and two speeds at some `times`.

    The `curves` are the speed as it is and the smoothed one, by their labels.
    """
    figure, (signal, late, speed) = panels(3, height=5.2, sharex=True)
    plot_signal(signal, tried.recording, tried.adaptive).set(xlabel="", ylabel="signal")
    late.axhline(0, color="black", lw=0.6)
    late.plot(tried.adaptive.edges, 1000 * lateness, ".", color=COLORS["adaptive"])
    late.set_ylabel("edge is late by (ms)")
    styles = [("#999999", 0.8), (COLORS["adaptive"], 2)]
    for (label, rpm), (color, width) in zip(curves.items(), styles, strict=True):
        speed.plot(times, rpm, color=color, lw=width, label=label)
    speed.set(xlabel="time (s)", ylabel="speed (rpm)")
    for ax in (signal, speed):
        ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, columnspacing=1, handletextpad=0.3)
    show(figure, "8.4", f"{text} {tried.credit}", real=True, alt=alt)
    _list_warnings(tried.adaptive)


def paper_split(tried: Tried | None, number: str, text: str, *, alt: str) -> None:
    """Show the gaps and the split of the paper's rule, for a recording that lasts some microseconds."""
    if tried is None:
        say(LEFT_OUT)
        return
    high = np.asarray(tried.recording.samples) > tried.level
    times, paper = tried.recording.sample_times(), tried.paper
    figure = draw_rule(1e6 * times, high, edges=1e6 * paper.edges, mu=1e6 * paper.mu)
    figure.axes[1].set(xlabel="time (µs)", ylabel="gap (µs)")
    show(figure, number, f"{text} {tried.credit}", real=True, alt=alt)


def __getattr__(name: str) -> object:
    """Serve what only released notebooks call."""
    if name in ("report", "credits"):
        from ..._released import real_recordings

        return getattr(real_recordings, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
