"""Modified histograms."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import integrate, stats

import renyistats as rs
from renyistats.estimators.histogram.chart import chart_of_histogram
from renyistats.estimators.histogram.model import histogram_of

LAW = stats.multivariate_normal([1, -1], [[1, 0.8], [0.8, 1]])
X = LAW.rvs(400, random_state=1)
REFERENCE = [stats.gumbel_r(), stats.t(4, 0.5, 2)]
FORMS = [None, "simplex", "covariance", "auto", ([[2, 1], [0, 1]], [0.3, 1])]


def naive_logpdf(at, z, bins, left_out=False):
    def cells(points):
        return np.array(
            [
                np.ceil(g.cdf(c) * b).clip(1)
                for g, c, b in zip(REFERENCE, points.T, bins, strict=True)
            ]
        ).T

    n, counts = len(z), (cells(at)[:, None] == cells(z)).all(axis=2).sum(axis=1)
    counts = (counts - 1) * n / (n - 1) if left_out else counts
    reference = sum(g.logpdf(column) for g, column in zip(REFERENCE, at.T, strict=True))
    return np.log((counts + 1) / (n / np.prod(bins) + 1)) + reference


@pytest.mark.parametrize("bins", [(4, 3), (70, 90)])
def test_equals_the_definition(bins):
    at, (matrix, shift) = LAW.rvs(50, random_state=2), FORMS[-1]
    regular = rs.ModifiedHistogram(X, bins, REFERENCE, None)
    assert_allclose(regular.logpdf(at), naive_logpdf(at, X, bins))
    assert regular.entropy() == pytest.approx(-naive_logpdf(X, X, bins, True).mean())
    mapped = [points @ np.linalg.inv(matrix).T + shift for points in (at, X)]
    given = rs.ModifiedHistogram(X, bins, REFERENCE, (matrix, shift))
    assert_allclose(given.logpdf(at), naive_logpdf(*mapped, bins) - np.log(2))
    assert_allclose([*given.A, given.b], [*matrix, shift])


def test_the_best_simplex_is_found():
    x = X[:90]
    histogram = rs.ModifiedHistogram(x, 3, REFERENCE, "simplex", n_holdout=9, rng=5)
    order = np.random.default_rng(5).permutation(90)
    held, rest, scores = x[order[:9]], x[order[9:]], []
    for corner, *others in itertools.combinations(held, 3):
        inverse = np.linalg.inv(others - corner)
        z = rest @ inverse + [g.median() for g in REFERENCE] - np.median(held @ inverse, axis=0)
        with np.errstate(over="ignore"):
            scores.append(naive_logpdf(z, z, (3, 3), True).mean() + np.linalg.slogdet(inverse)[1])
    assert -histogram.entropy() == pytest.approx(max(scores))


@pytest.mark.parametrize("transform", FORMS)
def test_integrates_to_one_and_draws_follow_it(transform):
    histogram = rs.ModifiedHistogram(X, transform=transform)
    axis = np.arange(-12, 12, 0.02) + 0.01
    grid = np.stack(np.meshgrid(axis, axis), axis=-1)
    mass = histogram.pdf(grid) * 0.02**2
    assert mass.min() > 0
    assert mass.sum() == pytest.approx(1, abs=0.003)
    draws = histogram.rvs(100_000, rng=1)
    for direction, offset in (([1, 0], 0.5), ([1, -1], 2.3), ([0, 1], 0.4)):
        expected = mass[grid @ direction < offset].sum()
        assert np.mean(draws @ direction < offset) == pytest.approx(expected, abs=0.012)


def test_the_simplex_form_is_affine_equivariant():
    matrix, at = np.array([[3e6, 1e-3], [-1e6, 2e-3]]), LAW.rvs(200, random_state=3)
    plain, mapped = (rs.ModifiedHistogram(x, transform="simplex") for x in (X, X @ matrix + 5))
    assert_allclose(mapped.logpdf(at @ matrix + 5), plain.logpdf(at) - np.log(7000), atol=1e-8)


def test_defaults_suit_sorted_heavy_tailed_data_in_any_units():
    law = stats.multivariate_t([1e4, 0], [[1e6, 90], [90, 0.01]], df=2)
    x = law.rvs(3000, random_state=4)
    histogram = rs.ModifiedHistogram(x[np.argsort(x[:, 0])])
    assert 0 < histogram.information_divergence(law) < 0.15
    assert histogram.entropy() == pytest.approx(rs.shannon_entropy(x), abs=0.15)
    assert rs.kl_divergence(law.rvs(5000, random_state=5), histogram) == pytest.approx(
        histogram.information_divergence(law), abs=0.05
    )


def test_distances_from_a_known_law_equal_quadrature():
    law, at = stats.norm(), np.linspace(-9, 9, 100_001)
    histogram = rs.ModifiedHistogram(law.rvs(200, random_state=6), 6, stats.laplace(0.5), None)
    divergence = integrate.trapezoid(law.pdf(at) * (law.logpdf(at) - histogram.logpdf(at)), at)
    variation = integrate.trapezoid(np.abs(law.pdf(at) - histogram.pdf(at)), at) / 2
    assert histogram.information_divergence(law) == pytest.approx(divergence, abs=0.004)
    assert histogram.total_variation(law) == pytest.approx(variation, abs=0.002)


@pytest.mark.parametrize("bins", [None, 3, 7])
def test_thirty_dimensions(bins):
    x = np.random.default_rng(7).normal(size=(2000, 30))
    histogram = rs.ModifiedHistogram(x, bins, stats.norm(), None)
    excess = histogram.logpdf(x) - stats.norm.logpdf(x).sum(axis=1)
    assert_allclose(excess, np.log(2) if bins else 0, atol=1e-9 if bins else 0.3)
    assert histogram.rvs(5).shape == (5, 30)


def test_names_summary_and_plots():
    frame = pd.DataFrame(X, columns=["a$", "b$"])
    histogram = pickle.loads(pickle.dumps(rs.ModifiedHistogram(frame, transform="simplex")))
    assert_allclose(histogram.pdf(frame[["b$", "a$"]]), histogram.pdf(X))
    assert rs.cross_entropy(frame[["b$", "a$"]], histogram) == rs.cross_entropy(X, histogram)
    assert "simplex, best of 19,600" in str(histogram.summary())
    ax = Figure().subplots()
    assert histogram.plot(ax=ax) is ax.figure
    assert ax.get_xlabel() == "a$"
    line = rs.ModifiedHistogram(X[:, 0], 5)
    curve = chart_of_histogram(histogram_of(line)).layers[-1]
    assert_allclose(curve.y, line.pdf(curve.x))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"bins": 0}, "bins must be from 1"),
        ({"bins": [2, 2, 2]}, "bins must be one value, or 2"),
        ({"reference": stats.poisson(1)}, "frozen univariate continuous"),
        ({"transform": "pca"}, "transform must be one of"),
        ({"transform": (np.ones((2, 2)), [0, 0])}, "invertible 2 x 2"),
        ({"n_holdout": 400}, "n_holdout must be from 4 to 398"),
    ],
)
def test_faults_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        rs.ModifiedHistogram(X, **options)


def test_data_outside_the_reference_warn():
    with pytest.warns(rs.RenyiStatsWarning, match="outside the reference's support"):
        rs.ModifiedHistogram(X, 3, stats.expon(), None)


def test_cross_validation_does_not_chase_the_rounding():
    with pytest.warns(rs.TiesWarning):
        histogram = rs.ModifiedHistogram(X[:, 0].round(1))
    assert histogram.information_divergence(stats.norm(1)) < 0.05
