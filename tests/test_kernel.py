"""The neighbour kernel against brute force, on every instruction set of this machine."""

import naive
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from scipy.spatial import cKDTree

from renyistats import core

every_isa = pytest.mark.parametrize("isa", core.instruction_sets())

SHAPES = {
    "normal": lambda rng, n, m: rng.normal(size=(n, m)),
    "cauchy": lambda rng, n, m: rng.standard_cauchy((n, m)),
    "duplicates": lambda rng, n, m: rng.normal(size=(n // 3 + 1, m))[
        rng.integers(n // 3 + 1, size=n)
    ],
    "lattice": lambda rng, n, m: rng.integers(3, size=(n, m)).astype(float),
    "collinear": lambda rng, n, m: np.outer(rng.normal(size=n), rng.normal(size=m)),
    "equal": lambda rng, n, m: np.ones((n, m)),
    "sorted": lambda rng, n, m: np.sort(rng.normal(size=(n, m)), axis=0) + 1e9,
}


@pytest.mark.slow
@every_isa
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("metric", ["euclidean", "chebyshev"])
def test_equals_brute_force(isa, shape, metric):
    rng = np.random.default_rng(1)
    for n in (2, 3, 15, 16, 17, 31, 32, 33, 47, 49, 100, 257):
        for m in (1, 2, 3, 4, 5, int(rng.integers(6, 50)), 50):
            x, y = SHAPES[shape](rng, n, m), SHAPES[shape](rng, int(rng.integers(1, 200)), m)
            matrix = naive.distance_matrix(x, x, metric)
            within = np.sort(matrix)
            for k in {min(k, n - 1) for k in (1, 2, 5, 10, 16, 32, 33, 70, n)}:
                found = core.knn_distances(x, k, metric=metric, isa=isa)
                assert_allclose(found, within[:, k], rtol=1e-14)
            for top in (min(7, len(y)), len(y)):
                orders = [top, *rng.integers(1, top + 1, size=3)]
                found = core.knn_distances(x, orders, y, metric=metric, isa=isa)
                assert_allclose(found, naive.knn(x, orders, y, metric=metric), rtol=1e-14)
            radius = within[:, n // 2] * (1 if metric == "chebyshev" else 1.00001)
            counts = core.count_within(x, radius, metric=metric, isa=isa)
            assert_array_equal(counts, (matrix < radius[:, None]).sum(axis=1) - (radius > 0))


@every_isa
@pytest.mark.parametrize("metric", ["euclidean", "chebyshev"])
@pytest.mark.parametrize("period", [[1.0], [2.0, 0.0], [6.3, 0.0, 1.0, 24.0]])
def test_angles_equal_brute_force(isa, metric, period):
    x = np.random.default_rng(2).normal(scale=5, size=(300, len(period)))
    options = {"metric": metric, "period": period}
    for k in (4, 60):
        found = core.knn_distances(x, k, isa=isa, **options)
        assert_allclose(found, naive.knn(x, k, **options), atol=1e-13)
    expected = (naive.distance_matrix(x, x, **options) < 0.4).sum(axis=1) - 1
    assert_array_equal(core.count_within(x, 0.4, isa=isa, **options), expected)


@every_isa
@pytest.mark.parametrize("n_threads", [1, 3])
def test_large_sample_equals_scipy(isa, n_threads):
    x = np.random.default_rng(3).standard_t(3, size=(70_001, 3))
    found = core.knn_distances(x, [5, 1], n_threads=n_threads, isa=isa)
    assert_allclose(found, cKDTree(x).query(x, [6, 2])[0], rtol=1e-14)


def near_ties(rng, n, m):
    """Each point has several neighbours whose distances single precision cannot tell apart."""
    centres, steps = 30 * rng.normal(size=(n // 6, 1, m)), np.eye(m)[:6]
    return (centres + steps * (1 + 1e-9 * rng.random((n // 6, 6, 1)))).reshape(-1, m)


WIDE = SHAPES | {
    "near ties": near_ties,
    "far from 0": lambda rng, n, m: rng.normal(size=(n, m)) + 1e9,
    "tiny": lambda rng, n, m: rng.normal(size=(n, m)) * 1e-140,
    "one far row": lambda rng, n, m: np.vstack([rng.normal(size=(n, m)), np.full(m, 1e20)]),
    "a needle": lambda rng, n, m: (
        rng.normal(size=(n, m)) * np.where(rng.random((n, 1)) < 0.02, 1e-35, 1)
    ),
    "a far cluster": lambda rng, n, m: rng.normal(size=(n, m)) + 3e3 * (rng.random((n, 1)) < 0.02),
}


@pytest.mark.slow
@every_isa
@pytest.mark.parametrize("shape", WIDE)
def test_the_single_precision_screen_loses_no_neighbour(isa, shape):
    rng = np.random.default_rng(6)
    for n, m, orders in ((3001, 9, [1]), (4000, 20, [3, 1, 2]), (6000, 12, [9])):
        x = WIDE[shape](rng, n, m)
        found = core.knn_distances(x, orders, isa=isa, n_threads=2)
        assert_allclose(found, cKDTree(x).query(x, np.add(orders, 1))[0], rtol=1e-14)
        found = core.knn_distances(x[::7], orders, x[1::2], isa=isa)
        assert_allclose(found, cKDTree(x[1::2]).query(x[::7], orders)[0], rtol=1e-14)


NARROW = WIDE | {
    "near ties": lambda rng, n, m: rng.integers(20, size=(n, m)) + 1e-8 * rng.normal(size=(n, m)),
    "some near ties": lambda rng, n, m: (
        np.repeat(rng.normal(size=(n, m)), 1 + (rng.random(n) < 0.05), axis=0)[:n]
        * (1 + 10 ** rng.uniform(-9, -4, size=(n, 1)))
    ),
    "every scale": lambda rng, n, m: rng.normal(size=(n, m)) * 10 ** rng.uniform(-60, 60, (n, 1)),
    "a shell": lambda rng, n, m: np.vstack(  # those inside must look at every leaf
        [stats.uniform_direction(m).rvs(n, rng), 1e-3 * rng.normal(size=(3, m))]
    ),
}


@pytest.mark.slow
@every_isa
@pytest.mark.parametrize("shape", NARROW)
def test_ranking_in_single_precision_swaps_no_neighbours(isa, shape):
    rng = np.random.default_rng(7)
    for n, m, orders in ((20_001, 2, [3, 10]), (9000, 3, [16, 1]), (9000, 3, [5]), (500, 2, [2])):
        x = NARROW[shape](rng, n, m)
        found = core.knn_distances(x, orders, isa=isa)
        assert_allclose(found, cKDTree(x).query(x, np.add(orders, 1))[0], rtol=1e-14)
        # An order of 17 takes the search in double precision.
        assert_array_equal(found, core.knn_distances(x, [*orders, 17], isa=isa)[:, :-1])
        for queries in (x[::7], x[:40] * 1e-45):
            found = core.knn_distances(queries, orders, x[1::2], isa=isa)
            assert_allclose(found, cKDTree(x[1::2]).query(queries, orders)[0], rtol=1e-14)


@pytest.mark.parametrize("n_threads", [1, 2, 16])
def test_a_stack_is_its_samples_in_any_memory_order(n_threads):
    rng = np.random.default_rng(4)
    x, y = rng.normal(size=(5, 3, 900)).swapaxes(1, 2), rng.normal(size=(5, 40, 3))
    for stack in (x, x.copy(), x[:, ::2]):
        found = core.knn_distances(stack, [2, 4], n_threads=n_threads)
        assert_array_equal(found, [core.knn_distances(s.copy(), [2, 4]) for s in stack])
        paired = [core.knn_distances(a, 3, b) for a, b in zip(stack, y, strict=True)]
        assert_array_equal(core.knn_distances(stack, 3, y, n_threads), paired)
        assert_array_equal(core.knn_distances(stack, 3, y[0])[0], paired[0])


@pytest.mark.parametrize("scale", [1e-300, 1e-160, 1e160, 1e300])
def test_extreme_scales_neither_overflow_nor_underflow(scale):
    x = np.random.default_rng(5).normal(size=(100, 3))
    assert_allclose(core.knn_distances(x * scale, 2) / scale, naive.knn(x, 2), rtol=1e-12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"k": 0}, "from 1 to 3"),
        ({"k": 4}, "from 1 to 3"),
        ({"k": 1.5}, "integer"),
        ({"x": [1.0, np.nan]}, "NaN"),
        ({"y": [1.0, np.inf]}, "infinity"),
        ({"x": ["a", "b"]}, "real numbers"),
        ({"x": []}, "non-empty"),
        ({"y": np.ones((3, 2))}, "y must match"),
        ({"n_threads": 0}, "n_threads"),
        ({"metric": "taxi"}, "metric"),
        ({"period": -1}, "period"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        core.knn_distances(**{"x": [1.0, 2.0, 4.0, 8.0], "k": 1, **arguments})


@pytest.mark.parametrize("scale", [1e-200, 1.0, 1e200])
def test_counts_on_a_sorted_line_are_those_of_the_tree(scale):
    rng = np.random.default_rng(9)
    for n in (1, 2, 3, 500):
        x = np.sort(rng.integers(40, size=n)) * scale
        radius = rng.choice([0, 1, 2, 7.5, 99], n) * scale
        naive_counts = (np.abs(x[:, None] - x) < radius[:, None]).sum(axis=1) - (radius > 0)
        assert core.count_within(x, radius).tolist() == naive_counts.tolist()
