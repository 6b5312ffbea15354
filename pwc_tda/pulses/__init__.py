"""The main functions, which join `counter` and `shaft`, with their options and their result."""

from .find import find_pulses, pulses_from_times
from .options import parse_marks
from .result import Pulses

__all__ = ["Pulses", "find_pulses", "parse_marks", "pulses_from_times"]
