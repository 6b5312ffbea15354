import numpy as np
import pytest
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.ndimage import gaussian_filter

import pwc_tda
from pwc_tda.lab.studies.images import product_image


@pytest.mark.parametrize("shape", [(1, 60), (25, 30), (60, 60), (9, 10, 11), (1, 20, 20)])
@pytest.mark.parametrize("blur, share", [(0, 0.05), (0, 0.35), (1.2, 0.2)])
def test_diagram_and_labels_are_single_linkage(shape, blur, share):
    field = gaussian_filter(np.random.default_rng(sum(shape)).random(shape), blur)
    image = field > np.quantile(field, 1 - share)
    clusters = pwc_tda.find_clusters(image)
    tree = linkage(np.argwhere(image), "single")
    np.testing.assert_allclose(clusters.diagram, tree[:, 2])
    expected = fcluster(tree, clusters.mu, "distance")
    assert clusters.count == expected.max() == clusters.labels.max()
    assert len(set(zip(expected, clusters.labels[image], strict=True))) == clusters.count
    assert np.array_equal(clusters.labels > 0, image)


def test_the_papers_image_in_grey():
    image = product_image(6, 40, 0.35, 0.2, seed=0)
    clusters = pwc_tda.find_clusters(200 * image + np.random.default_rng(0).uniform(0, 40, image.shape))
    assert clusters.count == 36 and np.sum(clusters.diagram > clusters.mu) == 35
    assert not clusters.warnings


def test_no_cluster_one_cluster_and_noise():
    assert "No pixel" in pwc_tda.find_clusters(np.zeros((5, 5))).warnings[0]
    assert pwc_tda.find_clusters(np.zeros((5, 5))).count == 0
    assert pwc_tda.find_clusters(np.pad(np.ones((3, 3)), 2)).count == 1
    assert pwc_tda.find_clusters(np.random.default_rng(0).random((80, 80)) > 0.9).warnings


@pytest.mark.parametrize(
    "image, cause", [(np.ones(5), "2-D"), (np.ones((0, 3)), "2-D"), ([[np.nan, 1]], "NaN")]
)
def test_bad_input(image, cause):
    with pytest.raises(pwc_tda.InputError, match=cause):
        pwc_tda.find_clusters(image)
