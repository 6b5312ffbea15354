"""Drawing that several chapters share."""

import io
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from IPython.display import Image, Markdown, display
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.figure import Figure
from matplotlib.image import AxesImage
from PIL import Image as Picture

from ...checks import Array
from ...paper.models import Simulated
from ...plot import COLORS
from . import results

WIDTH = 760
"""The width of a figure on the page, in pixels."""

PIXEL_DENSITY = 2
"""A figure is drawn with this many pixels to each of the page's, so that it is sharp on a dense screen."""

WIDTH_INCHES = 7.6
"""The width at which a figure is laid out, which sets how large its text looks on the page."""

PDF_DPI = 300
"""The resolution of any image inside a PDF. Lines and text there are not pixels."""

PALETTE_COLORS = 128
"""A drawing of lines and text is reduced to this many colours, which keeps a notebook small."""


def png(figure: Figure) -> bytes:
    """Return a figure as a small PNG of the page's width, and close it."""
    rendered = io.BytesIO()
    dpi = PIXEL_DENSITY * WIDTH / figure.get_figwidth()
    figure.savefig(rendered, format="tiff", dpi=dpi)  # Uncompressed, since it is read back at once.
    plt.close(figure)
    picture = Picture.open(rendered).convert("RGB")
    if not _has_color_map(figure):
        picture = picture.quantize(PALETTE_COLORS, Picture.Quantize.FASTOCTREE)
    encoded = io.BytesIO()
    picture.save(encoded, "png")
    return encoded.getvalue()


def _has_color_map(figure: Figure) -> bool:
    """Tell whether colour stands for a number anywhere in a figure, so that no shade may be lost."""
    mappable = [artist for artist in figure.findobj() if isinstance(artist, AxesImage | Collection)]
    return any(artist.get_array() is not None for artist in mappable)


def show(figure: Figure, number: str, text: str, real: bool = False, *, alt: str = "") -> None:
    """Show a figure over its caption. Unless it is `real`, both say that the data is simulated.

    `alt` describes the picture to someone who cannot see it.
    """
    labelled = figure if real else simulated(figure)
    keep_figure(labelled, number)
    display(Image(png(labelled), width=WIDTH, alt=alt))
    caption(number, text, real)


def keep_figure(figure: Figure, number: str) -> None:
    """Keep a figure as a PDF, if the run has an `output_dir`. Figure 2.1 becomes ``figure_2_1.pdf``."""
    if results.current.folder is None:
        return
    with plt.rc_context({"pdf.fonttype": 42}):  # Text stays text, which can be searched and edited.
        pdf = io.BytesIO()
        figure.savefig(pdf, format="pdf", dpi=PDF_DPI, metadata={"CreationDate": None})
    results.current.add_file(f"figure_{number.replace('.', '_')}.pdf", pdf.getvalue())


def caption(number: str, text: str, real: bool = False) -> None:
    """Show a numbered caption. It is computed, so that it carries the parameters of this run."""
    origin = "" if real else " Simulated."
    display(Markdown(f"**Figure {number}.** {text}{origin}"))


def panels(rows: int = 1, columns: int = 1, height: float = 2.6, **options: Any) -> tuple[Figure, Any]:
    """Return a figure of the book's width and its axes."""
    return plt.subplots(rows, columns, figsize=(WIDTH_INCHES, height), **options)


def simulated(figure: Figure, note: str = "") -> Figure:
    """Say on the figure that its data is simulated, and with which parameters."""
    figure.supxlabel(f"Simulated data. {note}".strip(), x=0.99, ha="right", fontsize=8.5, style="italic")
    return figure


def draw_signal(ax: Axes, signal: Simulated, title: str = "") -> Axes:
    """Draw a simulated signal as steps."""
    ax.step(signal.times, signal.samples, where="post", color=COLORS["signal"], lw=0.8)
    ax.set(xlabel="time (s)", title=title, yticks=[0, 1])
    ax.margins(x=0, y=0.25)
    return ax


def draw_edges(ax: Axes, edges: Array, method: str, height: float = 0.95, label: str | None = None) -> Axes:
    """Mark edges above a signal, in the colour of their `method`."""
    heights = np.full(len(edges), height)
    ax.plot(edges, heights, "v", color=COLORS[method], label=label, transform=ax.get_xaxis_transform())
    return ax


def draw_deaths(ax: Axes, deaths: Array, mu: float | None = None, unit: str = "s") -> Axes:
    """Draw a diagram as the paper does, as a histogram, with the split `mu`."""
    ax.hist(deaths, bins=40, range=(0, 1.05 * deaths.max()), color=COLORS["signal"], log=True, bottom=0)
    if mu is not None:
        ax.axvline(mu, color=COLORS["paper"], ls="--", label="split μ")
        ax.legend(loc="upper right")
    ax.set(xlabel=f"death ({unit})" if unit else "death", ylabel="number", ylim=(0.5, None))
    ax.minorticks_off()
    return ax


def draw_band(ax: Axes, x: Array, band: Array, method: str, label: str) -> Axes:
    """Draw the rows (low, mean, high) of `band` as a line in a shaded band."""
    low, mean, high = band
    ax.plot(x, mean, color=COLORS[method], label=label)
    ax.fill_between(x, low, high, color=COLORS[method], alpha=0.3, lw=0)
    return ax
