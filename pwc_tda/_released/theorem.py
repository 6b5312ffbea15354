"""The loop over random records, which released copies of chapter 3 call and today's writes out."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from ..lab.studies.theorem import faults, random_record


def survey(rng: np.random.Generator, records: Iterable[object]) -> Counter[str]:
    """Draw a random record for each of `records`, and count its `faults`."""
    tally = Counter({"records": 0})
    for _ in records:
        tally.update(faults(random_record(rng)), records=1)
    return tally
