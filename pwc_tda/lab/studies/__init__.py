"""The paper's studies, the checks of the theorems, the experiment, and the rival methods."""

from .rules import (
    Rule,
    adaptive_speed,
    centroid_speed,
    each,
    fourier_speed,
    logarithmic_speed,
    one_paper_speed,
    paper_speed,
    plain_speed,
    rounded_speed,
    swapped_speed,
)
from .signals import Design, trials, true_speeds
from .simulations import bootstrap_band, mean_error, run_study, run_times

__all__ = [
    "Design",
    "Rule",
    "adaptive_speed",
    "bootstrap_band",
    "centroid_speed",
    "each",
    "fourier_speed",
    "logarithmic_speed",
    "mean_error",
    "one_paper_speed",
    "paper_speed",
    "plain_speed",
    "rounded_speed",
    "run_study",
    "run_times",
    "swapped_speed",
    "trials",
    "true_speeds",
]
