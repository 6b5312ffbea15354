"""Chapter 9's panel: choose a channel and a part, move the threshold and the split, and get the command."""

import html
import shlex
from functools import lru_cache, partial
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
from .advice import as_parameters
from .figures import png
from .sliders import WIDE, both_forms, live_picture

DEFAULTS: dict[str, Any] = {"pulses_per_rev": 1, "edge": "rising", "method": "adaptive"}
"""The command's own defaults, which need not be written out."""

TIMING_OPTIONS = ("fs", "time", "time_unit")
"""The options that tell the reader when the samples were taken."""

READING_OPTIONS = ("channel", "start", "stop", *TIMING_OPTIONS)
"""The options that choose what is read. All others go to the counter."""

SLIDER_STEPS = 500
"""The steps along a slider, which is about one for each pixel."""


def command(path: Path, options: dict[str, Any]) -> str:
    """Return the command that has these options, quoted for a shell.

    >>> command(Path("my run.csv"), {"edge": "rising", "threshold": -2, "pulses_per_rev": 60})
    "pwc-tda 'my run.csv' --threshold=-2 --pulses-per-rev 60"
    """
    # A word that starts with a hyphen could be taken for a flag, whether it is a file or a value.
    words = ["pwc-tda", f"./{path}" if str(path).startswith("-") else str(path)]
    for key, value in options.items():
        if value is None or np.array_equal(value, DEFAULTS.get(key, [])):
            continue
        flag = "--" + key.replace("_", "-")
        text = ",".join(map(str, value)) if np.ndim(value) else str(value)
        words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return shlex.join(words)


def channels(path: Path) -> tuple[str, ...]:
    """Return the names of a file's channels."""
    impossible_name = "\0"  # The reader refuses it with a list of the channels that there are.
    try:
        return (read(path, impossible_name).channel,)
    except ChannelError as error:
        return error.channels


class Panel:
    """The controls, and what they draw. `options` are those of the command, as keywords.

    The command names the file by its `path`, or as it is to be `shown`.
    """

    def __init__(self, path: Path, options: dict[str, Any], shown: Path | None = None) -> None:
        self.path = shown or path
        self.options = options
        timing = {key: options[key] for key in TIMING_OPTIONS}
        self._read = lru_cache(maxsize=1)(partial(read, path, **timing))

        self.channel = self._channel_menu(channels(path))
        self.box = ipywidgets.VBox()
        self.text = ipywidgets.HTML()
        self.picture = live_picture(b"")
        self._lay_out(given=options)
        # The notebook's own settings suit only the channel with which the panel opens.
        self.channel.observe(lambda _: self._lay_out(given={}), "index")

    def _channel_menu(self, names: tuple[str, ...]) -> ipywidgets.Dropdown:
        """Return a menu of the channels, with the one that the options choose first."""
        chosen_name = self._read(self.options["channel"]).channel
        entries = [(chosen_name, self.options["channel"])]
        for position, name in enumerate(names):
            # Two channels may share a name, and then only their positions tell them apart.
            selector = name if names.count(name) == 1 else str(position)
            if selector != chosen_name:
                entries.append((name, selector))
        return ipywidgets.Dropdown(options=entries, description="channel", **WIDE)

    def _lay_out(self, given: dict[str, Any]) -> None:
        """Fit the sliders to the channel, set them to any options that are `given`, and count."""
        recording = self._read(self.channel.value)
        self.zoom = _zoom_slider(recording, given.get("start"), given.get("stop"))
        self.threshold = _threshold_slider(recording, given.get("threshold"))
        self.split = _split_slider(recording, given.get("split"))
        self.automatic = {
            "threshold": self._automatic_box(self.threshold, ticked=given.get("threshold") is None),
            "split": self._automatic_box(self.split, ticked=given.get("split") is None),
        }
        self.zoom.observe(self.update, "value")
        self.box.children = [
            self.zoom,
            ipywidgets.HBox([self.threshold, self.automatic["threshold"]]),
            ipywidgets.HBox([self.split, self.automatic["split"]]),
        ]
        self.update()

    def _automatic_box(self, slider: ipywidgets.FloatSlider, *, ticked: bool) -> ipywidgets.Checkbox:
        """Return a box that leaves a slider's option to the counter, until the slider is moved."""
        box = ipywidgets.Checkbox(value=ticked, description="automatic", indent=False)

        def on_move(_: object) -> None:
            if box.value:
                box.value = False  # The box then calls for the update.
            else:
                self.update()

        box.observe(self.update, "value")
        slider.observe(on_move, "value")
        return box

    def update(self, _: object = None) -> None:
        """Count again with the controls as they stand."""
        options = self._current_options()
        self.command = command(self.path, options)
        try:
            picture, notes = self._count(options)
        except InputError as error:
            picture, notes = b"", [str(error)]
        self.picture.value = picture
        items = "".join(f"<li>{_literal_html(as_parameters(note))}</li>" for note in notes)
        self.text.value = f"<pre>{_literal_html(self.command)}</pre><ul>{items}</ul>"

    def _current_options(self) -> dict[str, Any]:
        """Return the notebook's options, overruled by the controls."""
        start, stop = self.zoom.value
        options = self.options | {
            "channel": self.channel.value,
            "start": None if start == self.zoom.min else _rounded(start, self.zoom),
            "stop": None if stop == self.zoom.max else _rounded(stop, self.zoom),
        }
        for key, slider in (("threshold", self.threshold), ("split", self.split)):
            options[key] = None if self.automatic[key].value else _rounded(slider.value, slider)
        if options["threshold"] is not None:
            options["height"] = None  # The counter takes one or the other.
        return options

    def _count(self, options: dict[str, Any]) -> tuple[bytes, list[str]]:
        """Return the diagnostic picture and the warnings that these options give."""
        recording = self._read(options["channel"]).between(options["start"], options["stop"])
        counting = {key: value for key, value in options.items() if key not in READING_OPTIONS}
        pulses = find_pulses(recording, **counting)
        figure = plot_diagnostic(recording, pulses, self.path.name)
        return png(figure), list(pulses.warnings)

    def show(self) -> None:
        """Show the panel, or in the built book the command with which it opens."""
        page = (
            "<p><em>The panel needs a running kernel. As it opens, its command "
            f"is:</em></p><pre>{_literal_html(self.command)}</pre>"
        )
        both_forms([self.channel, self.box, self.text, self.picture], "A panel", page)


def _zoom_slider(recording: Recording, start: float | None, stop: float | None) -> Any:
    """Return a slider for the part that is counted, which is by default the whole recording."""
    first_time, last_time = recording.time_at(np.array([0, len(recording) - 1])).tolist()
    part = [first_time if start is None else start, last_time if stop is None else stop]
    return _slider(ipywidgets.FloatRangeSlider, "time (s)", part, low=first_time, high=last_time)


def _threshold_slider(recording: Recording, threshold: float | None) -> Any:
    """Return a slider over the signal's range, which starts by default in the middle."""
    overview = survey(recording)
    low = float(np.nanmin(overview.lows))
    high = float(np.nanmax(overview.highs))
    value = (low + high) / 2 if threshold is None else threshold
    return _slider(ipywidgets.FloatSlider, "threshold", value, low=low, high=high)


def _split_slider(recording: Recording, split: float | None) -> Any:
    """Return a slider from 0 to half of the usual period, or on to a `split` that is longer."""
    edges = find_pulses(recording).edges
    period = float(np.median(np.diff(edges)) if len(edges) > 1 else recording.duration)
    value = split or 0
    return _slider(ipywidgets.FloatSlider, "split (s)", value, low=0, high=max(period / 2, value))


def _slider(widget_class: Any, label: str, value: Any, *, low: float, high: float) -> Any:
    return widget_class(
        value=value,
        min=low,
        max=high,
        step=(high - low) / SLIDER_STEPS or 1,
        description=label,
        readout_format=".4g",
        continuous_update=False,
        **WIDE,
    )


def _rounded(value: float, slider: Any) -> float:
    """Round a slider's value to a tenth of its step, so that the command is short and gives the same."""
    decimals_of_step = -int(np.floor(np.log10(slider.step)))
    return round(value, decimals_of_step + 1)


def _literal_html(text: str) -> str:
    """Return HTML in which neither markup nor mathematics takes effect."""
    return "<code>" + html.escape(text).replace("$", "&#36;") + "</code>"
