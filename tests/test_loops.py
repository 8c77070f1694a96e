"""The native loops over replicates against NumPy, on every instruction set of this machine."""

import naive_student
import numpy as np
import panel
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

from renyistats import core
from renyistats.core import loops, moments, student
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
        assert all(np.isfinite(each).all() for each in (fit.z, *sums))  # nor reads what is unset
    assert np.isnan(guards).all()
