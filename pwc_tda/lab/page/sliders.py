"""Sliders that recompute in Jupyter, and show frames drawn in advance in the built book."""

import base64
import html
from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
from IPython.display import display
from matplotlib.figure import Figure

from .figures import WIDTH, keep_figure, png

Control = tuple[str, Sequence[Any], int]
"""A label, some values in order, and the position of the one to start at."""

WIDE = {"style": {"description_width": "10em"}, "layout": {"width": "480px", "max_width": "100%"}}
"""The keywords that give a control room for its label, and let it shrink on a narrow screen."""

FLOAT_STEP = 0.01
"""The step of a live slider whose values are not all whole numbers."""

_SHOW_FRAME = (
    "const box = this.closest('.pwc-slider'), frames = box.querySelectorAll('img');"
    "frames.forEach((frame, k) => frame.style.display = k == this.value ? '' : 'none');"
    "box.querySelector('output').textContent = frames[this.value].dataset.value"
)
"""The script by which a slider in the built book shows its frame and hides the others."""


_ONE_FORM_AT_A_TIME = (
    "<style>"
    ".jp-OutputArea-child:has(.widget-vbox) + .jp-OutputArea-child:has(.pwc-stored),"
    ".jp-OutputArea-child:has(+ .jp-OutputArea-child .pwc-stored):not(:has(.widget-vbox))"
    "{display: none}"
    "</style>"
)
"""The style by which JupyterLab hides the stored form while the widgets live, and else the widgets."""


def slider(
    draw: Callable[[Any], Figure], values: Sequence[Any], label: str, start: int = 0, **options: str
) -> None:
    """Show ``draw(value)`` under a slider over the range of `values`, starting at position `start`.

    The `options` are those of :func:`explorer`.
    """
    explorer(draw, (label, values, start), **options)


def explorer(draw: Callable[..., Figure], *controls: Control, number: str = "", alt: str = "") -> None:
    """Show ``draw(*values)`` under a slider for each control.

    With a kernel, every slider moves freely and draws afresh. Without one, the first slider steps
    through its values. The opening frame is kept among the run's results, as the figure of this `number`.
    `alt` describes the picture to someone who cannot see it.
    """
    (label, values, start), *others = controls
    other_settings = [other_values[other_start] for _, other_values, other_start in others]
    frames = []
    for position, value in enumerate(values):
        figure = draw(value, *other_settings)
        if number and position == start:
            keep_figure(figure, number)
        frames.append(png(figure))
    sliders = [_slider(*control) for control in controls]
    picture = live_picture(frames[start])

    def redraw(_: object) -> None:
        settings = [slider.value for slider in sliders]
        picture.value = png(draw(*settings))

    for slider in sliders:
        slider.observe(redraw, "value")
    readouts = [f"{value:.4g}" for value in values]
    page = _html(frames, readouts, html.escape(label), start, alt=html.escape(alt))
    both_forms([*sliders, picture], f"Slider: {label}", page)


def _slider(label: str, values: Sequence[Any], start: int) -> ipywidgets.Widget:
    """Return a live slider from the first of the `values` to the last."""
    are_whole = all(isinstance(value, int) for value in values)
    widget_class = ipywidgets.IntSlider if are_whole else ipywidgets.FloatSlider
    return widget_class(
        values[start],
        min=values[0],
        max=values[-1],
        step=1 if are_whole else FLOAT_STEP,
        description=label,
        continuous_update=False,
        **WIDE,
    )


def live_picture(image: bytes) -> ipywidgets.Image:
    """Return a widget that shows a PNG at the page's width."""
    return ipywidgets.Image(value=image, format="png", layout={"width": f"{WIDTH}px", "max_width": "100%"})


def both_forms(widgets: list[ipywidgets.Widget], text: str, page: str) -> None:
    """Show the `widgets` where there is a kernel, and else the HTML `page`.

    They are two outputs. A saved widget dies with its kernel, and JupyterLab then shows an error
    in its place, whatever other forms the same output holds.
    """
    live_form = ipywidgets.VBox(widgets)._repr_mimebundle_()
    display(live_form | {"text/plain": text, "text/html": "<span></span>"}, raw=True)
    stored_form = f'<div class="pwc-stored">{_ONE_FORM_AT_A_TIME}{page}</div>'
    display({"text/plain": text, "text/html": stored_form}, raw=True)


def _frame_html(frame: bytes, readout: str, label: str, *, alt: str, visible: bool) -> str:
    """Return an image that holds one frame, and the value at which it was drawn."""
    hiding = "" if visible else "display:none"
    return (
        f'<img alt="{alt} This frame is for {label} = {readout}." data-value="{readout}" '
        f'width="{WIDTH}" style="max-width:100%;{hiding}" '
        f'src="data:image/png;base64,{base64.b64encode(frame).decode()}">'
    )


def _html(frames: list[bytes], readouts: list[str], label: str, start: int, *, alt: str) -> str:
    """Return a slider that needs no kernel: it holds every frame, and shows one at a time."""
    images = "".join(
        _frame_html(frame, readout, label, alt=alt, visible=position == start)
        for position, (frame, readout) in enumerate(zip(frames, readouts, strict=True))
    )
    return (
        f'<div class="pwc-slider"><label>{label} <input type="range" min="0" max="{len(frames) - 1}" '
        f'value="{start}" autocomplete="off" oninput="{_SHOW_FRAME}"></label> '
        f"<output>{readouts[start]}</output><div>{images}</div></div>"
    )
