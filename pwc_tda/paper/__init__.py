"""The small helper: the paper's own methods, on NumPy and SciPy alone.

==============  ===============================================================
`rule`          Theorem 3.1: from a signal to its true edges and its speed.
`persistence`   The 0-dimensional diagram, and its widest split.
`distances`     The Hausdorff and bottleneck distances of the proof.
`fourier`       The spectral rule that the paper compares with.
`models`        The simulated signals: ideal, ringing and accordion.
`clusters`      The same idea in images and volumes.
`thresholds`    The two levels of a signal or an image.
==============  ===============================================================
"""

from .rule import paper_rule, persistence_rpm

__all__ = ["paper_rule", "persistence_rpm"]
