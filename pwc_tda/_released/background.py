"""The figures and verdicts that only released copies of chapters 1 and 3 ask of chapter 1's module."""

import numpy as np
from matplotlib.figure import Figure

from ..checks import Array
from ..lab.chapters import background_cures
from ..lab.chapters.background import growing_discs, overview
from ..lab.chapters.theorem_stability import in_bands, matching, stability
from ..lab.page.figures import draw_edges, draw_signal, panels
from ..lab.page.findings import Findings
from ..paper.models import Simulated, pulse_train
from ..paper.persistence import spanning_tree

__all__ = ["discs", "in_bands", "judge_cures", "matching", "problem", "stability", "three_kinds"]


def three_kinds(rng: np.random.Generator, ringing: float) -> Figure:
    """Draw three kinds of piecewise constant signal, beside a flow chart of the method."""
    tach = pulse_train(
        period=1, duty=0.3, fs=150, duration=4, ringing=ringing, noise=0.05, phase=0.7, seed=rng
    )
    return overview(tach, duty=0.3, rng=rng)


def problem(tach: Simulated) -> Figure:
    """Draw a ringing signal with its true edges."""
    figure, ax = panels(height=2.2)
    draw_signal(ax, tach, "The true edges are marked ▼")
    draw_edges(ax, tach.edges, "adaptive")
    return figure


def discs(points: Array, radius: float) -> Figure:
    """Draw a disc about each point and join those that touch, beside the package's diagram."""
    links, lengths = spanning_tree(points)
    return growing_discs(points, radius, links, lengths, deaths=lengths)


def judge_cures(right: dict[str, Array], findings: Findings, dispersion: bool = True) -> None:
    """Tabulate and judge the cures at one level of ringing. Each of `right` is shaped (setting, speed)."""
    at_one_level = {name: shares[np.newaxis] for name, shares in right.items()}
    background_cures.tabulate_overall(at_one_level)
    claims = dict(background_cures.CLAIMS)
    if dispersion:
        claims["dispersion"] = ("Measures of dispersion are not effective.", background_cures.DISPERSIONS)
    for key, (claim, names) in claims.items():
        if right.keys() >= {*names, background_cures.PAPERS_RULE}:
            ours, holds, shares = background_cures.strongest_against_paper(at_one_level, names)
            findings.add(key, claim, ours, holds, reading=True, **shares)
