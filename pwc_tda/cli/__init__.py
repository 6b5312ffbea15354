"""The command ``pwc-tda``: its flags, what it prints, and the files that it writes."""

from .command import main

__all__ = ["main"]
