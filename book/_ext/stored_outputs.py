"""Show the stored outputs of the chapter on real recordings where those are absent, and say so."""

from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util import logging

from pwc_tda.lab.datasets import REAL_CHAPTER, reason_to_skip


def _decide(app: Sphinx, config: Config) -> None:
    if reason := reason_to_skip(REAL_CHAPTER):
        config.nb_execution_excludepatterns = [f"*{REAL_CHAPTER}.ipynb"]
        logging.getLogger(__name__).info(f"{REAL_CHAPTER} shows its stored outputs: {reason}")


def _say(app: Sphinx, name: str, source: list[str]) -> None:
    if name.endswith(REAL_CHAPTER) and reason_to_skip(REAL_CHAPTER):
        after = "names a copy."
        note = " In this build the outputs are stored from an earlier run, since the recordings were absent."
        source[0] = source[0].replace(after, after + note, 1)


def setup(app: Sphinx) -> dict[str, bool]:
    app.connect("config-inited", _decide)
    app.connect("source-read", _say)
    return {"parallel_read_safe": True}
