"""What a notebook puts on its page: text, figures, findings and sliders."""

from .parameters import begin
from .results import keep, keep_table, write_results
from .text import compare, literal, percent, quote, say, table, verdict

__all__ = [
    "begin",
    "compare",
    "keep",
    "keep_table",
    "literal",
    "percent",
    "quote",
    "say",
    "table",
    "verdict",
    "write_results",
]
