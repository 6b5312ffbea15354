"""Chapter 9's panel: choose a channel and a part, move the threshold and the split, and get the command."""

import html
import shlex
from functools import lru_cache
from pathlib import Path
from typing import Any

import ipywidgets
import numpy as np

from ...checks import ChannelError, InputError
from ...counter.survey import survey
from ...plot import plot_diagnostic
from ...pulses import find_pulses
from ...readers import read
from ...recording import Recording
from .figures import png
from .sliders import WIDE, both_forms, live_picture

DEFAULTS: dict[str, Any] = {"pulses_per_rev": 1, "edge": "rising", "method": "adaptive"}
READING = ("fs", "time", "time_unit")


def command(path: Path, options: dict[str, Any]) -> str:
    """Return the command that has these options, quoted for a shell."""
    words = ["pwc-tda", f"./{path}" if str(path).startswith("-") else str(path)]
    for key, value in options.items():
        if value is not None and not np.array_equal(value, DEFAULTS.get(key, [])):
            text = ",".join(map(str, value)) if np.ndim(value) else str(value)
            flag = "--" + key.replace("_", "-")
            words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return shlex.join(words)


def channels(path: Path) -> tuple[str, ...]:
    """Return the names of a file's channels."""
    try:
        return (read(path, "\0").channel,)
    except ChannelError as error:
        return error.channels


class Panel:
    """The controls, and what they draw. `options` are those of the command, as keywords.

    The command names the file by its `path`, or as it is to be `shown`.
    """

    def __init__(self, path: Path, options: dict[str, Any], shown: Path | None = None) -> None:
        self.path, self.options = shown or path, options
        self._read = lru_cache(1)(
            lambda channel: read(path, channel, **{key: options[key] for key in READING})
        )
        names, chosen = channels(path), self._read(options["channel"]).channel
        # Two channels may share a name, and then only their positions tell them apart.
        choices = [(name, name if names.count(name) == 1 else str(k)) for k, name in enumerate(names)]
        self.channel = ipywidgets.Dropdown(
            options=[(chosen, options["channel"]), *(c for c in choices if c[1] != chosen)],
            description="channel",
            **WIDE,
        )
        self.text, self.picture = ipywidgets.HTML(), live_picture(b"")
        self.box = ipywidgets.VBox()
        self.channel.observe(self._lay_out, "index")
        self._lay_out()

    def _lay_out(self, change: object = None) -> None:
        """Fit the sliders to the channel. The notebook's own settings suit only the first."""
        recording = self._read(self.channel.value)
        given = self.options if change is None else dict.fromkeys(self.options)
        seen, ends = survey(recording), recording.time_at(np.array([0, len(recording) - 1])).tolist()
        part = [
            end if given[key] is None else given[key]
            for key, end in zip(("start", "stop"), ends, strict=True)
        ]
        self.zoom = _slider(ipywidgets.FloatRangeSlider, "time (s)", part, *ends)
        low, high = float(np.nanmin(seen.lows)), float(np.nanmax(seen.highs))
        self.threshold = _slider(ipywidgets.FloatSlider, "threshold", (low + high) / 2, low, high)
        edges = find_pulses(recording).edges
        longest = float(np.median(np.diff(edges)) if len(edges) > 1 else recording.duration) / 2
        self.split = _slider(ipywidgets.FloatSlider, "split (s)", 0, 0, max(longest, given["split"] or 0))
        self.automatic, rows = {}, [self.zoom]
        for key, slider in (("threshold", self.threshold), ("split", self.split)):
            slider.value = slider.value if given[key] is None else given[key]
            box = self.automatic[key] = ipywidgets.Checkbox(
                given[key] is None, description="automatic", indent=False
            )
            box.observe(self.update, "value")
            slider.observe(
                lambda _, box=box: setattr(box, "value", False) if box.value else self.update(), "value"
            )
            rows.append(ipywidgets.HBox([slider, box]))
        self.zoom.observe(self.update, "value")
        self.box.children = rows
        self.update()

    def update(self, _: object = None) -> None:
        """Count again with the controls as they stand."""
        zoom = self.zoom
        part = [
            None if x == end else _short(x, zoom)
            for x, end in zip(zoom.value, (zoom.min, zoom.max), strict=True)
        ]
        options = self.options | {"channel": self.channel.value, "start": part[0], "stop": part[1]}
        for key, slider in (("threshold", self.threshold), ("split", self.split)):
            options[key] = None if self.automatic[key].value else _short(slider.value, slider)
        options["height"] = options["height"] if options["threshold"] is None else None
        self.command = command(self.path, options)
        try:
            recording: Recording = self._read(options["channel"]).between(*part)
            counting: dict[str, Any] = {
                k: x for k, x in options.items() if k not in ("channel", "start", "stop", *READING)
            }
            pulses = find_pulses(recording, **counting)
            self.picture.value, notes = (
                png(plot_diagnostic(recording, pulses, self.path.name)),
                pulses.warnings,
            )
        except InputError as error:
            self.picture.value, notes = b"", [str(error)]
        lines = "".join(f"<li>{_plain(note)}</li>" for note in notes)
        self.text.value = f"<pre>{_plain(self.command)}</pre><ul>{lines}</ul>"

    def show(self) -> None:
        page = (
            "<p><em>The panel needs a running kernel. As it opens, its command "
            f"is:</em></p><pre>{_plain(self.command)}</pre>"
        )
        both_forms([self.channel, self.box, self.text, self.picture], "A panel", page)


def _slider(kind: Any, label: str, value: Any, low: float, high: float) -> Any:
    step = (high - low) / 500 or 1
    shown = {"description": label, "readout_format": ".4g", "continuous_update": False}
    return kind(value=value, min=low, max=high, step=step, **shown, **WIDE)


def _short(value: float, slider: Any) -> float:
    """Round a slider's value to a tenth of its step, so that the command is short and gives the same."""
    return round(value, 1 - int(np.floor(np.log10(slider.step))))


def _plain(text: str) -> str:
    """Return HTML in which neither markup nor mathematics takes effect."""
    return "<code>" + html.escape(text).replace("$", "&#36;") + "</code>"
