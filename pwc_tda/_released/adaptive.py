"""The split in time, under the names that chapter 7 of version 0.1 uses."""

from ..counter.split import SHARE as FLOOR
from ..counter.split import Verdict
from ..counter.split import local_split as adaptive_rule

__all__ = ["CEILING", "FLOOR", "ROOM", "Verdict", "adaptive_rule"]

# The two rules that these numbers set are gone. They stay for the sentence that prints them.
CEILING = 0.8
ROOM = 0.1
