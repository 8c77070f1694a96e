"""The native loops over replicates against NumPy, on every instruction set of this machine."""

import naive
import naive_student
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

from benchmarks.panels import panel
from renyistats import core
from renyistats.core import groups, loops, moments, shapiro, student
from renyistats.core.frames import squared_radii, whiten

# Around the ends of a vector, a tile and a chunk of rows, and of a block of columns
SIZES = [(7, 1), (31, 2), (33, 3), (100, 5), (512, 4), (513, 9), (1100, 13), (300, 70)]


@pytest.fixture(autouse=True, params=core.instruction_sets())
def _on_every_instruction_set(request, monkeypatch):
    monkeypatch.setattr(loops, "best_instruction_set", lambda: request.param)


def stack_of(n, m, dfs=(1, 3, 9, np.inf)):
    rng = np.random.default_rng(n)
    return np.array([panel.correlated(panel.student(df)(rng, n, m)) + 0.3 for df in dfs])


@pytest.mark.parametrize(("n", "m"), SIZES)
@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("max_steps", [1, 300])
def test_the_fit_takes_the_same_steps_as_numpy(n, m, free, max_steps):
    stack, options = stack_of(n, m), {"free": free, "tolerance": 1e-5, "max_steps": max_steps}
    before = stack.copy()
    found, expected = student.fit(stack, 4.0, **options), naive_student.fit(stack, 4.0, **options)
    assert_array_equal(found.converged, expected.converged)
    assert_allclose(1 / found.df, 1 / expected.df, atol=1e-8)
    for own, theirs in zip((found.z, *found.frame), (expected.z, *expected.frame), strict=True):
        assert_allclose(own, theirs, rtol=1e-7, atol=1e-7)
    assert_array_equal(stack, before)


def test_a_sample_without_spread_in_one_direction_is_an_error():
    stack = stack_of(50, 2)
    stack[2, :, 1] = 0
    with pytest.raises(np.linalg.LinAlgError):
        student.fit(stack, 4.0, free=True, tolerance=1e-5, max_steps=50)


def test_a_collapsing_fit_stops_and_is_not_converged():
    stack = stack_of(50, 2, [3])
    stack[0, :45] = 0
    fit = student.fit(stack, 1.0, free=False, tolerance=1e-9, max_steps=10**9)
    assert not fit.converged[0]
    assert 0 < np.diagonal(fit.frame.root[0]).min() < 1e-12


@pytest.mark.parametrize(("n", "m"), SIZES[1:-1])
def test_the_measures_of_asymmetry_equal_their_sums_over_pairs_of_rows(n, m):
    z = whiten(stack_of(n, m, (5, np.inf)))[0]
    r2, products = squared_radii(z), z @ z.swapaxes(1, 2)
    mardia = (products**3).sum(axis=(1, 2)) / (r2**3).sum(axis=1)
    assert_allclose(moments.skewness(z, r2) ** 2, mardia, rtol=1e-9)

    weights = r2[:, :, None] * r2[:, None]
    order = (m - 3) / 2  # these Jacobi polynomials are the Gegenbauer's, and defined at m = 2
    harmonic = special.eval_jacobi(4, order, order, products / np.sqrt(weights))
    harmonic /= special.eval_jacobi(4, order, order, 1)
    expected = (weights * harmonic).sum(axis=(1, 2)) / (r2**2).sum(axis=1)
    assert_allclose(moments.anisotropy(z, r2) ** 2, expected, rtol=1e-8)


@pytest.mark.parametrize(("n", "m"), SIZES)
def test_whitening_is_by_the_cholesky_root_of_the_covariance(n, m):
    stack = stack_of(n, m, (3, np.inf))
    for x, white, loc, root in zip(stack, whiten(stack)[0], *whiten(stack)[1], strict=True):
        assert_allclose(loc, x.mean(axis=0), atol=1e-13)
        assert_allclose(root, np.linalg.cholesky(np.cov(x.T).reshape(m, m)), atol=1e-11)
        assert_allclose(white @ root.T + loc, x, atol=1e-11)
    stack[1, :, 0] = 2
    with pytest.raises(np.linalg.LinAlgError):
        whiten(stack)


@pytest.mark.parametrize(("n", "m"), SIZES)
def test_the_sums_over_radii_and_axes_equal_numpys(n, m):
    z = stack_of(n, m)
    z[:, 0], z[:, 1], z[0, 2] = 0, 1e-9, 1e100
    r2, df = squared_radii(z), np.array([[0.3], [3], [50], [1e4]])
    gaussianized = student.gaussianized(z, df)
    assert_allclose(squared_radii(gaussianized), df * np.log1p(r2 / df), rtol=1e-14)
    radii, drawn_in_radii = (np.sqrt(squared_radii(each))[..., None] for each in (z, gaussianized))
    assert_allclose(gaussianized * radii, z * drawn_in_radii, rtol=1e-14)

    cosines = z[..., 0] / np.sqrt(r2 + 1e-300)
    drift = (stats.zscore(np.log1p(r2 / m), axis=1) * cosines).sum(axis=1) * np.sqrt(m / n)
    assert_allclose(moments.centre_drift(z), drift, atol=1e-11)

    squares = stats.zscore(z, axis=1) ** 2
    share = (squares**2).sum(axis=(1, 2)) / (squares.sum(axis=2) ** 2).sum(axis=1)
    assert_allclose(moments.axis_share(z), share, rtol=1e-12)


COLUMNS = {
    "normal": lambda rng, n: rng.normal(size=n),
    "cauchy": lambda rng, n: rng.standard_cauchy(n),
    "uniform": lambda rng, n: 5 + rng.random(n),
    "three values": lambda rng, n: np.arange(n) % 3.0,
    "falling": lambda rng, n: -np.sort(rng.exponential(size=n)),
    "one far value": lambda rng, n: np.append(1e4, rng.normal(size=n - 1)),
}


@pytest.mark.parametrize("kind", COLUMNS)
@pytest.mark.parametrize("n", [6, 7, 31, 32, 33, 64, 255, 1001, 70_000])
def test_the_shape_of_a_column_is_that_of_its_sorted_values(kind, n):
    x = COLUMNS[kind](np.random.default_rng(n), n)
    found = shapiro.shape_of(np.array([x, -x]), excess=-0.3)
    weights = [1, -0.3] @ shapiro._weights(n)
    misfit = n * (1 - np.corrcoef(np.sort(x), weights)[0, 1] ** 2)
    assert_allclose(np.exp(found.log_misfit), misfit, rtol=1e-9, atol=1e-12 * n)
    assert_allclose(found.kurtosis, stats.kurtosis(x, fisher=False), rtol=1e-11)


@pytest.mark.parametrize("n", [20, 2000])
@pytest.mark.parametrize("value", [1.0, np.nan, np.inf])
def test_a_column_without_a_shape_gives_nan(n, value):
    x = np.ones((2, n))
    x[0, 3], x[1] = value, np.arange(n)
    assert_array_equal(np.isnan(shapiro.shape_of(x)), [[True, False]] * 2)


@pytest.mark.parametrize(
    ("n", "m", "largest"), [(7, 1, 7), (33, 3, 4), (1100, 2, 70), (513, 9, 300)]
)
def test_cells_are_halves_along_one_axis_after_another(n, m, largest):
    stack = stack_of(n, m)
    for x, found in zip(stack, groups.leaf_rows(stack, largest), strict=True):
        cells, axis = [np.arange(n)], 0
        while (size := len(cells[0])) > largest:
            ordered = [rows[np.argsort(x[rows, axis % m])] for rows in cells]
            cells = [half for rows in ordered for half in (rows[: size // 2], rows[-(size // 2) :])]
            axis += 1
        assert_array_equal(np.sort(found), np.sort(cells))


def test_tied_rows_go_into_one_cell_each():
    rows = groups.leaf_rows(np.zeros((1, 96, 2)), 30)
    assert_array_equal(np.sort(rows, axis=None), np.arange(96))


GROUPS = {
    "as drawn": lambda rng, x: x,
    "rounded": lambda rng, x: np.round(x / 2),
    "copies": lambda rng, x: x[:, np.arange(x.shape[1]) % 40],
    "near ties": lambda rng, x: np.round(x) + 1e-8 * rng.normal(size=x.shape),
    "far clusters": lambda rng, x: x + 3e3 * rng.integers(2, size=(*x.shape[:2], 1)),
    "huge": lambda rng, x: x * 1e40,
    "tiny": lambda rng, x: x * 1e-21,
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", GROUPS)
@pytest.mark.parametrize(("size", "m"), [(12, 8), (16, 1), (61, 9), (128, 10), (313, 50)])
@pytest.mark.parametrize("ks", [(3, 10), (1,), (11, 2)])
def test_distances_within_groups_equal_brute_force(kind, size, m, ks):
    rng = np.random.default_rng(size)
    stack = GROUPS[kind](rng, stack_of(2 * size + 5, m, (1, np.inf)))
    rows = np.array([rng.permutation(2 * size).reshape(2, size) for _ in stack])
    expected = [
        [naive.knn(x[each], list(ks)).T for each in own] for x, own in zip(stack, rows, strict=True)
    ]
    assert_allclose(groups.distances(stack, rows, ks), expected, rtol=1e-13)


def test_no_loop_writes_beyond_its_working_memory(monkeypatch):
    guards, empty = [], np.empty

    def guarded(shape, dtype=float):
        if not isinstance(shape, int) or dtype is not float:
            return empty(shape, dtype)
        memory = np.full(shape + 4096, np.nan)
        guards.append(memory[shape:])
        return memory[:shape]

    stacks = [stack_of(n, m) for n, m in [(3, 1), *SIZES[:-1]]]
    monkeypatch.setattr(np, "empty", guarded)
    for stack in stacks:
        fit = student.fit(stack, 4.0, free=True, tolerance=1e-5, max_steps=3)
        sums = moments.third_moments(stack, squared_radii(stack)), moments.fourth_moments(stack)
        sums += moments.centre_drift(stack), moments.axis_share(stack)
        sums += *shapiro.shape_of(stack[..., 0]), whiten(stack)[0], student.gaussianized(stack, 3)
        sums += (groups.distances(stack, groups.leaf_rows(stack, 40), (1, 2)),)
        assert all(np.isfinite(each).all() for each in (fit.z, *sums))  # nor reads what is unset
    assert np.isnan(guards).all()
