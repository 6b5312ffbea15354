"""What a notebook puts on its page: text, figures, findings and sliders."""

from .text import begin, literal, percent, quote, say, table, verdict

__all__ = ["begin", "literal", "percent", "quote", "say", "table", "verdict"]
