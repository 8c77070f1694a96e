"""Closed forms against quadrature and SciPy."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import renyistats as rs

SHAPE = np.array([[2.0, 0.6], [0.6, 1.0]])


def test_pearson2_in_one_dimension_is_a_beta():
    ours, beta = rs.multivariate_pearson2(1, 4, 2.5), stats.beta(3.5, 3.5, loc=-1, scale=4)
    points = [-np.inf, -2, -0.5, 1, 2.9, 3.1]
    assert_allclose(ours.pdf(points), beta.pdf(points))
    assert ours.entropy() == pytest.approx(beta.entropy())
    assert stats.kstest(ours.rvs(5000, random_state=1), beta.cdf).pvalue > 0.01


def test_pearson2_integrates_to_one_and_draws_follow_it():
    law = rs.multivariate_pearson2([1, -1], SHAPE, 2)
    axis = np.linspace(-3, 3, 601)
    grid = np.stack(np.meshgrid(axis, axis), axis=-1)
    assert law.pdf(grid).sum() * 0.01**2 == pytest.approx(1, abs=1e-5)
    x = law.rvs(100_000, rng=2)
    assert_allclose(np.cov(x.T), SHAPE / 8, atol=0.004)
    assert_allclose(law.cov, SHAPE / 8)
    assert -law.logpdf(x).mean() == pytest.approx(law.entropy(), abs=0.01)
    assert_allclose(rs.multivariate_pearson2.pdf(x[:3], [1, -1], SHAPE, 2), law.pdf(x[:3]))


@pytest.mark.parametrize("size", [1, 3, (2, 4)])
def test_pearson2_has_scipys_shapes(size):
    ours, theirs = rs.multivariate_pearson2([0, 0], SHAPE), stats.multivariate_t([0, 0], SHAPE)
    assert ours.rvs(size, 1).shape == theirs.rvs(size, 1).shape
    assert np.shape(ours.pdf(ours.rvs(size, 1))) == np.shape(theirs.pdf(theirs.rvs(size, 1)))


@pytest.mark.parametrize("q", [0.6, 0.97, 1.5, 3])
@pytest.mark.parametrize(
    ("law", "low", "high"),
    [
        (stats.t(3, 1, 2), -np.inf, np.inf),
        (stats.multivariate_t(0, 2, 7), -np.inf, np.inf),
        (stats.norm(1, 3), -60, 60),
        (stats.uniform(1, 3), 1, 4),
        (rs.multivariate_pearson2(0, 4, 0.5), -2, 2),
    ],
)
def test_exact_entropy_equals_quadrature(law, low, high, q):
    integral = integrate.quad(lambda x: law.pdf(x) ** q, low, high, epsabs=1e-12, epsrel=1e-12)[0]
    assert rs.exact_renyi_entropy(law, q) == pytest.approx(np.log(integral) / (1 - q), abs=1e-8)


def test_exact_entropy_is_smooth_at_its_limits():
    student = stats.multivariate_t([0, 0], SHAPE, 5)
    near_one = rs.exact_renyi_entropy(student, [1 - 1e-12, 1, 1 + 1e-12])
    assert_allclose(near_one, student.entropy(), atol=1e-10)
    normal = rs.exact_renyi_entropy(stats.multivariate_normal(cov=SHAPE), 2)
    for df in (1e6, 1e15):
        nearly = rs.exact_renyi_entropy(stats.multivariate_t([0, 0], SHAPE, df), 2)
        assert nearly == pytest.approx(normal, abs=1e-5)
    assert rs.exact_renyi_entropy(stats.cauchy(), 0.5) == np.inf


def test_each_maximiser_beats_the_others_at_its_own_order():
    orders = [0.6, 0.7, 0.75, 0.8, 1, 1.2, 1.5, 3]
    laws = [rs.max_renyi_distribution(SHAPE, q) for q in orders]
    entropies = np.array([rs.exact_renyi_entropy(law, orders) for law in laws])
    assert entropies.argmax(axis=0).tolist() == list(range(len(orders)))
    assert_allclose(laws[2].shape * 6 / 4, SHAPE)
    assert_allclose(laws[-1].cov, SHAPE)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: rs.multivariate_pearson2([0, 0], [[1, 2], [2, 1]]), "positive definite"),
        (lambda: rs.multivariate_pearson2([0, 0], [[1, 0.5], [0, 1]]), "symmetric"),
        (lambda: rs.multivariate_pearson2([0, 0, 0], SHAPE), "loc must hold 2"),
        (lambda: rs.multivariate_pearson2(0, 1, -1), "eta"),
        (lambda: rs.max_renyi_distribution(SHAPE, 0.5), "above m"),
        (lambda: rs.exact_renyi_entropy(stats.poisson(1), 2), "got poisson"),
    ],
)
def test_bad_parameters_are_named(call, message):
    with pytest.raises((ValueError, TypeError), match=message):
        call()
