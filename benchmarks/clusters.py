"""`find_clusters` on the paper's image."""

import resource
import subprocess
import sys
from collections.abc import Iterator

import gudhi
import numpy as np

from pwc_tda import find_clusters
from pwc_tda.lab.studies.images import product_image

from .measure import Row, best_times, faster


def against_gudhi() -> Iterator[Row]:
    image = product_image(6, 150, 0.35, 0.2, seed=0)

    def alpha_complex() -> np.ndarray:
        tree = gudhi.AlphaComplex(points=np.argwhere(image).astype(float)).create_simplex_tree()
        tree.compute_persistence()
        return 2 * np.sqrt(np.sort(tree.persistence_intervals_in_dimension(0)[:, 1])[:-1])

    clusters = find_clusters(image)
    assert clusters.count == 36 and np.allclose(clusters.diagram, alpha_complex())
    times = best_times(lambda: find_clusters(image), alpha_complex, repeats=3)
    yield faster("A 900 × 900 image, against gudhi's alpha complex", *times)


def large_image() -> Iterator[Row]:
    """Qhull allocates outside Python, so this takes the peak size of a whole process."""
    output = subprocess.run(
        [sys.executable, "-m", __name__], capture_output=True, text=True, check=True
    ).stdout
    yield Row("A 4,000 × 4,000 image, whole process", f"{float(output):.0f} MB")


if __name__ == "__main__":
    assert find_clusters(product_image(6, 667, 0.35, 0.2, seed=0)[:4000, :4000]).count == 36
    print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
