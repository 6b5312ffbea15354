"""The paper's studies, the checks of the theorems, the experiment, and the rival methods."""

from .simulations import (
    Design,
    Rule,
    adaptive_speed,
    bootstrap_band,
    centroid_speed,
    fourier_speed,
    mean_error,
    one_paper_speed,
    paper_speed,
    rounded_speed,
    run_study,
    run_times,
    swapped_speed,
    trials,
)

__all__ = [
    "Design",
    "Rule",
    "adaptive_speed",
    "bootstrap_band",
    "centroid_speed",
    "fourier_speed",
    "mean_error",
    "one_paper_speed",
    "paper_speed",
    "rounded_speed",
    "run_study",
    "run_times",
    "swapped_speed",
    "trials",
]
