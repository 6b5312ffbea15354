"""Diagrams and distances, against independent libraries."""

import gudhi
import numpy as np
import pytest
import ripser
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import linkage
from scipy.spatial.distance import cdist

import pwc_tda
from pwc_tda.counter.rainflow import balance, lifetimes, splits

RNG = np.random.default_rng(0)
CLOUDS = {
    "line": RNG.random((50, 1)),
    "plane": RNG.random((700, 2)),
    "space": RNG.random((700, 3)),
    "five dimensions": RNG.random((100, 5)),
    "duplicates": RNG.integers(0, 30, (900, 2)).astype(float),
    "collinear": np.outer(RNG.random(600), [1, 2, 3]),
    "coplanar": RNG.random((600, 2)) @ RNG.random((2, 3)),
    "nearly duplicate": np.repeat(RNG.random((300, 2)), 2, axis=0) + RNG.normal(0, 1e-15, (600, 2)),
    "far from the origin": RNG.random((600, 2)) + 1e7,
    "one place": np.ones((4, 3)),
    "two points": np.array([[0.0, 0], [3, 4]]),
}
deaths = st.lists(st.integers(1, 40).map(float), max_size=7)


@pytest.mark.parametrize("name", CLOUDS)
def test_diagram_is_single_linkage(name):
    cloud = CLOUDS[name]
    np.testing.assert_allclose(pwc_tda.diagram(cloud), linkage(cloud, "single")[:, 2], atol=1e-12)
    pairs, lengths = pwc_tda.spanning_tree(cloud)
    np.testing.assert_allclose(
        np.linalg.norm(cloud[pairs[:, 0]] - cloud[pairs[:, 1]], axis=1), lengths, atol=1e-12
    )
    assert len(np.unique(pairs)) == len(cloud)


@pytest.mark.parametrize("name", ["plane", "space"])
def test_diagram_matches_gudhi_and_ripser(name):
    cloud = CLOUDS[name]
    tree = gudhi.AlphaComplex(points=cloud).create_simplex_tree()
    tree.compute_persistence()
    squared_radii = np.sort(tree.persistence_intervals_in_dimension(0)[:, 1])[:-1]
    np.testing.assert_allclose(pwc_tda.diagram(cloud), 2 * np.sqrt(squared_radii))
    np.testing.assert_allclose(
        pwc_tda.diagram(cloud), ripser.ripser(cloud, maxdim=0)["dgms"][0][:-1, 1], rtol=1e-4
    )


def test_a_single_point_has_an_empty_diagram():
    assert pwc_tda.diagram([3]).size == pwc_tda.diagram([[3, 4]]).size == 0


@given(deaths, deaths)
def test_bottleneck_matches_gudhi_and_its_own_matching(a, b):
    matching = pwc_tda.bottleneck_matching(a, b)
    expected = gudhi.bottleneck_distance([(0, d) for d in a], [(0, d) for d in b], 0)
    assert pwc_tda.bottleneck(a, b) == pytest.approx(expected)
    costs = [abs(a[i] - b[j]) for i, j in matching.pairs]
    costs += [*np.delete(a, matching.pairs[:, 0]) / 2, *np.delete(b, matching.pairs[:, 1]) / 2]
    assert max(costs, default=0) == matching.cost


def test_hausdorff_and_the_stability_constant():
    a, b = CLOUDS["plane"][:40], CLOUDS["plane"][40:70]
    distances = cdist(a, b)
    assert pwc_tda.hausdorff(a, b) == pytest.approx(max(distances.min(0).max(), distances.min(1).max()))
    assert pwc_tda.hausdorff([0, 10], [1, 9]) == 1
    assert pwc_tda.bottleneck(pwc_tda.diagram([0, 10]), pwc_tda.diagram([1, 9])) == 2


def test_widest_split():
    assert pwc_tda.widest_split([9, 1, 1, 2, 10]).mu == 5.5
    assert pwc_tda.widest_split([1, 2, 3]) == pwc_tda.Split(1, 2)
    assert pwc_tda.widest_split([4, 4]).mu == 4


@pytest.mark.parametrize("size", [9, 100, 5000])
def test_lifetimes_are_the_persistence_of_the_balance(size):
    times = np.cumsum(np.random.default_rng(size).integers(1, 30, size)).astype(float)
    turns = balance(times)
    # The first and last runs go on for ever.
    ends = 1e9 * np.sign([turns[1] - turns[0], turns[-2] - turns[-1]])
    bars = gudhi.CubicalComplex(
        top_dimensional_cells=np.concatenate([ends[:1], turns, ends[1:]])
    ).persistence()
    expected = sorted(death - birth for _, (birth, death) in bars if death - birth < 1e8)
    life = np.sort(lifetimes(times))
    np.testing.assert_array_equal(life[np.isfinite(life)], np.repeat(expected, 2))


@pytest.mark.parametrize(
    "call, cause",
    [
        (lambda: pwc_tda.diagram([]), "empty"),
        (lambda: pwc_tda.diagram([1, np.nan]), "NaN"),
        (lambda: pwc_tda.diagram(np.zeros((2, 2, 2))), "shape"),
        (lambda: pwc_tda.diagram(["a"]), "real numbers"),
        (lambda: pwc_tda.bottleneck([-1], [1]), "negative"),
        (lambda: pwc_tda.hausdorff([[1, 2]], [1]), "dimensions"),
        (lambda: pwc_tda.widest_split([]), "empty"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(pwc_tda.InputError, match=cause):
        call()


@pytest.mark.parametrize("unit", [1e-200, 1, 1e200])
def test_a_split_falls_between_two_groups_of_lifetimes_that_nearly_touch(unit):
    groups = [np.geomspace(1, 9.9, 2000), np.geomspace(10.1, 100, 2000), [np.inf, 0]]
    assert np.isclose(splits(unit * np.concatenate(groups)) / unit, 10, rtol=1e-3).sum() == 1
