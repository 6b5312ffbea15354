"""What a notebook puts on its page: text, figures, findings and sliders."""

from .parameters import begin
from .text import literal, percent, quote, say, table, verdict

__all__ = ["begin", "literal", "percent", "quote", "say", "table", "verdict"]
