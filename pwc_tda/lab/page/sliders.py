"""Sliders that recompute in Jupyter, and show frames drawn in advance in the built book."""

import base64
import html
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from .figures import WIDTH, png

Control = tuple[str, Sequence[Any], int]
"""A label, some values in order, and the position of the one to start at."""

WIDE = {"style": {"description_width": "10em"}, "layout": {"width": "480px", "max_width": "100%"}}

_SHOW_FRAME = (
    "const box = this.closest('.pwc-slider'), frames = box.querySelectorAll('img');"
    "frames.forEach((frame, k) => frame.style.display = k == this.value ? '' : 'none');"
    "box.querySelector('output').textContent = frames[this.value].dataset.value"
)


def slider(draw: Callable[[Any], Figure], values: Sequence[Any], label: str, start: int = 0) -> None:
    """Show ``draw(value)`` under a slider over the range of `values`, starting at position `start`."""
    explorer(draw, (label, values, start))


def explorer(draw: Callable[..., Figure], *controls: Control) -> None:
    """Show ``draw(*values)`` under a slider for each control.

    One output carries two forms. With a kernel, every slider moves freely and draws afresh. Without
    one, the first slider steps through its values.
    """
    (label, values, start), *others = controls
    frames = [png(draw(value, *(steps[k] for _, steps, k in others))) for value in values]
    sliders = [_slider(*control) for control in controls]
    picture = live_picture(frames[start])

    def redraw(_: object) -> None:
        picture.value = png(draw(*(slider.value for slider in sliders)))

    for slider in sliders:
        slider.observe(redraw, "value")
    shown = [f"{value:.4g}" for value in values]
    both_forms([*sliders, picture], f"Slider: {label}", _html(frames, shown, html.escape(label), start))


def _slider(label: str, values: Sequence[Any], start: int) -> ipywidgets.Widget:
    whole = all(isinstance(value, int) for value in values)
    kind = ipywidgets.IntSlider if whole else ipywidgets.FloatSlider
    limits = {"min": values[0], "max": values[-1], "step": 1 if whole else 0.01}
    return kind(values[start], description=label, continuous_update=False, **limits, **WIDE)


def live_picture(image: bytes) -> ipywidgets.Image:
    return ipywidgets.Image(value=image, format="png", layout={"width": f"{WIDTH}px", "max_width": "100%"})


def both_forms(widgets: list[ipywidgets.Widget], text: str, page: str) -> None:
    """Show the `widgets` where there is a kernel, and else the HTML `page`."""
    display(ipywidgets.VBox(widgets)._repr_mimebundle_() | {"text/plain": text, "text/html": page}, raw=True)


def _html(frames: list[bytes], shown: list[str], label: str, start: int) -> str:
    images = "".join(
        f'<img alt="The figure for {label} = {value}" data-value="{value}" '
        f'width="{WIDTH}" style="max-width:100%;{"" if k == start else "display:none"}" '
        f'src="data:image/png;base64,{base64.b64encode(frame).decode()}">'
        for k, (frame, value) in enumerate(zip(frames, shown, strict=True))
    )
    return (
        f'<div class="pwc-slider"><label>{label} <input type="range" min="0" max="{len(frames) - 1}" '
        f'value="{start}" autocomplete="off" oninput="{_SHOW_FRAME}"></label> '
        f"<output>{shown[start]}</output><div>{images}</div></div>"
    )
