"""Names in ``results.json`` for the numbers about one example or recording among several."""

import re

from .results import keep


def keep_under(title: str, **values: float) -> None:
    """Keep numbers under a `title`: for "a run-up", ``edges=14`` is kept as ``a_run_up_edges``."""
    prefix = "_".join(re.findall(r"[^\W_]+", title.lower()))
    keep(**{f"{prefix}_{name}": value for name, value in values.items()})
