"""The result of one of chapter 4's two studies, and the file ``study.csv`` that holds both."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain

import numpy as np

from ...checks import Array, InputError
from ..page import keep_table
from ..studies import Rule, fourier_speed, mean_error, paper_speed

PAPER_RULES: dict[str, Rule] = {"paper's rule": paper_speed, "Fourier rule": fourier_speed}
"""The two rules that the paper compares, and that every verdict is about."""

CSV_COLUMNS = (
    "study",
    "ringing",
    "accordion",
    "nominal_rpm",
    "rule",
    "trials",
    "undefined_trials",
    "error",
    "error_without_undefined",
)
"""Both errors are those of the mean speed, as fractions. The first counts an undefined trial as 0 rpm."""


@dataclass(frozen=True, eq=False)
class Study:
    """One of the paper's two studies.

    Attributes
    ----------
    name, values
        The symbol of the parameter that varies, and the values that it takes.
    fixed
        The other parameter and its value, as text.
    speeds
        Shares of the nominal speed, shaped (rule, value, nominal speed, replicate).
    rules
        The rules by name, in the order of the first axis of `speeds`.
    """

    name: str
    values: Array
    fixed: str
    speeds: Array
    rules: Mapping[str, Rule] = field(default_factory=PAPER_RULES.copy)

    def __post_init__(self) -> None:
        if not isinstance(self.rules, Mapping) or len(self.rules) != len(self.speeds):
            raise InputError("rules must be a dict from a name to a rule, with each rule that the study ran")
        # A copy keeps the names with their speeds, if the reader's dict changes later.
        object.__setattr__(self, "rules", dict(self.rules))

    @property
    def rpms(self) -> Array:
        """The nominal speeds, spread over the range of the paper's Table 1."""
        return np.linspace(30, 24000, self.speeds.shape[2])

    @cached_property
    def pooled(self) -> Array:
        """The speeds with all nominal speeds taken together, shaped (rule, value, trial)."""
        return self.speeds.reshape(*self.speeds.shape[:2], -1)

    def has(self, *rules: Rule) -> bool:
        """Tell whether the study ran all of these functions, under any names."""
        return all(rule in self.rules.values() for rule in rules)

    def position(self, rule: Rule) -> int:
        """Return where a function's speeds lie along the first axis."""
        return list(self.rules.values()).index(rule)


def keep_studies(ringing: Study, accordion: Study, *, fixed_ringing: float, fixed_accordion: float) -> None:
    """Keep ``study.csv``, which has a row for each grid point and rule."""
    rows = chain(
        _rows("ringing", ringing, [(alpha, fixed_accordion) for alpha in ringing.values]),
        _rows("accordion", accordion, [(fixed_ringing, epsilon) for epsilon in accordion.values]),
    )
    keep_table("study.csv", CSV_COLUMNS, rows)


def _rows(label: str, study: Study, settings: list[tuple[float, float]]) -> Iterator[list[object]]:
    """Yield a study's rows. The `settings` are α and ε at each of its values."""
    names, rpms = [str(name) for name in study.rules], study.rpms
    trials = study.speeds.shape[-1]
    undefined = np.isnan(study.speeds).sum(axis=-1)
    errors = mean_error(study.speeds, undefined_as_zero=True)
    errors_without_undefined = mean_error(study.speeds)
    for value, column, rule in np.ndindex(len(settings), len(rpms), len(names)):
        at = rule, value, column
        point = [label, *settings[value], rpms[column]]
        yield [*point, names[rule], trials, undefined[at], errors[at], errors_without_undefined[at]]
