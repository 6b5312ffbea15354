"""The diagnostic plot, and the panels that it is made of."""

from .diagnostic import (
    COLORS,
    MAX_CLOSE_UP_SAMPLES,
    SIZE,
    WARNING_COLOR,
    plot_diagnostic,
    plot_diagram,
    plot_signal,
    plot_speed,
    plot_wheel,
)

__all__ = [
    "COLORS",
    "MAX_CLOSE_UP_SAMPLES",
    "SIZE",
    "WARNING_COLOR",
    "plot_diagnostic",
    "plot_diagram",
    "plot_signal",
    "plot_speed",
    "plot_wheel",
]
