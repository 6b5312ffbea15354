"""Names in ``results.json`` for the numbers about one example or recording among several."""

import re

from .results import keep


def as_key(title: str) -> str:
    """Return a title as it stands in ``results.json``.

    >>> [as_key(title) for title in ("the paper's rule", "marks='learn'", "a run-up")]
    ['the_papers_rule', 'marks_learn', 'a_run_up']
    """
    return "_".join(re.findall(r"[^\W_]+", title.lower().replace("'", "")))


def keep_under(title: str, **values: float) -> None:
    """Keep numbers under a `title`: for "a run-up", ``edges=14`` is kept as ``a_run_up_edges``."""
    keep(**{f"{as_key(title)}_{name}": value for name, value in values.items()})
