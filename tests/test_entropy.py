"""Entropies of one sample."""

import naive
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import renyistats as rs
from benchmarks.panels import panel
from renyistats.estimators import search

X = panel.correlated(panel.student(5)(np.random.default_rng(1), 200, 3))
RAW = {"k": 4, "metric": "euclidean"}
SHAPE = [[2, 1], [1, 3]]
LAWS = {
    "normal": (stats.multivariate_normal([0, 0], SHAPE), 1),
    "student": (stats.multivariate_t([0, 0], SHAPE, 6), 16 * (1 / 9)),
    "pearson2": (rs.multivariate_pearson2([0, 0], SHAPE, 2), 4 / 9),
    "uniform": (stats.uniform(0, 3), 0),
}  # with their varentropies


def exactly(value):
    return pytest.approx(value, abs=1e-10)


@pytest.mark.parametrize("q", [0.6, 2])
def test_euclidean_equals_the_naive_versions(q):
    integral = naive.power_integral(X, q, 4)
    assert rs.shannon_entropy(X, **RAW) == exactly(naive.renyi(X, 1, 4))
    assert rs.renyi_entropy(X, q, **RAW) == exactly(naive.renyi(X, q, 4))
    assert rs.tsallis_entropy(X, q, **RAW) == exactly((1 - integral) / (q - 1))
    assert rs.sharma_mittal_entropy(X, q, 3, **RAW) == exactly((1 - integral ** (2 / (q - 1))) / 2)
    assert rs.varentropy(X, **RAW) == exactly(
        np.log(naive.volumes(X, 4)).var() - special.zeta(2, 4)
    )


def test_the_other_metrics_equal_the_naive_versions():
    assert rs.renyi_entropy(X, 2, k=4, metric="chebyshev") == exactly(
        naive.renyi(X, 2, 4, metric="chebyshev")
    )
    whitened = naive.renyi(naive.whiten(X), 2, 4) + np.linalg.slogdet(np.cov(X.T))[1] / 2
    assert rs.renyi_entropy(X, 2, k=4, metric="mahalanobis") == exactly(whitened)
    assert rs.shannon_entropy(X, period=[2, None, 3], **RAW) == exactly(
        naive.renyi(X, 1, 4, period=[2, 0, 3])
    )


@pytest.mark.parametrize("metric", ["auto", "euclidean"])
@pytest.mark.parametrize("name", LAWS)
def test_converges_to_the_closed_forms(name, metric):
    law, varentropy = LAWS[name]
    x, q = law.rvs(40_000, random_state=2), np.array([0.85, 1, 1.5, 2])
    exact = rs.exact_renyi_entropy(law, q)
    assert_allclose(rs.renyi_entropy(x, q, metric=metric), exact, atol=0.04)
    assert rs.tsallis_entropy(x, 2, metric=metric) == pytest.approx(
        1 - np.exp(-exact[3]), abs=0.005
    )
    assert rs.varentropy(x, metric=metric) == pytest.approx(varentropy, abs=0.08)


@pytest.mark.parametrize("metric", ["auto", "euclidean"])
def test_everything_passes_smoothly_through_shannon(metric):
    shannon, near = rs.shannon_entropy(X, metric=metric), [1 - 1e-9, 1, 1 + 1e-9]
    assert_allclose(rs.renyi_entropy(X, near, metric=metric), shannon, atol=1e-6, rtol=0)
    assert_allclose(rs.tsallis_entropy(X, near, metric=metric), shannon, atol=1e-6, rtol=0)
    assert_allclose(rs.sharma_mittal_entropy(X, near, 1, metric=metric), shannon, atol=1e-6, rtol=0)


def test_an_array_of_orders_costs_one_search(monkeypatch):
    calls = []
    monkeypatch.setattr(
        search,
        "knn_distances",
        lambda *a, **kw: calls.append(1) or rs.core.knn_distances(*a, **kw),
    )
    assert rs.renyi_entropy(X, np.linspace(0.6, 2, 6).reshape(2, 3)).shape == (2, 3)
    assert calls == [1]


def test_rules_for_k_and_base():
    assert rs.shannon_entropy(X, k="sqrt") == rs.shannon_entropy(X, k=14)
    assert rs.shannon_entropy(X, k="log-squared") == rs.shannon_entropy(X, k=6)
    assert rs.shannon_entropy(X, base=2) == exactly(rs.shannon_entropy(X) / np.log(2))
    assert rs.varentropy(X, base=2) == exactly(rs.varentropy(X) / np.log(2) ** 2)
    assert np.isfinite(rs.renyi_entropy(X, 20))


def test_weights_cancel_the_bias_on_a_cube():
    x = np.random.default_rng(3).random((3000, 8))
    plain, weighted = (rs.shannon_entropy(x, on, metric="euclidean") for on in (False, True))
    assert abs(weighted) < plain / 2
    assert rs.shannon_entropy(X, weighted=True) == rs.shannon_entropy(X)


@pytest.mark.slow
@pytest.mark.parametrize("name", panel.ALTERNATIVES)
def test_auto_is_indifferent_to_units_and_order(name):
    rng = np.random.default_rng(4)
    x, units = panel.ALTERNATIVES[name](rng, 500, 3), np.array([1e-8, -2.54, 1e5])
    expected = rs.renyi_entropy(x, [1, 2]) + np.log(np.abs(units)).sum()
    assert_allclose(
        rs.renyi_entropy(rng.permutation((x + 7) * units)[:, ::-1], [1, 2]), expected, atol=1e-9
    )


@pytest.mark.slow
def test_auto_is_not_thrown_by_tails_outliers_or_clusters():
    rng, normal = np.random.default_rng(5), np.log(2 * np.pi * np.e) / 2
    cauchy = stats.multivariate_t(np.zeros(4), df=1)
    assert rs.shannon_entropy(cauchy.rvs(5000, rng)) == pytest.approx(cauchy.entropy(), abs=0.15)
    x = rng.normal(size=(5000, 4))
    x[:3] *= 1e6
    assert rs.shannon_entropy(x) == pytest.approx(4 * normal, abs=0.1)
    clusters = rng.normal(size=(3000, 8)) + 30 * rng.normal(size=(3, 8))[rng.integers(3, size=3000)]
    assert rs.shannon_entropy(clusters) == pytest.approx(8 * normal + np.log(3), abs=0.15)


@pytest.mark.parametrize("metric", ["auto", "euclidean", "chord", "chebyshev"])
def test_angles(metric):
    rng, turn = np.random.default_rng(6), 2 * np.pi
    x = np.column_stack([rng.vonmises(3, 1, 20_000), rng.normal(size=20_000)])
    options = {"period": [turn, None], "metric": metric}
    found = rs.shannon_entropy(x, **options)
    assert found == pytest.approx(stats.vonmises(1).entropy() + stats.norm.entropy(), abs=0.03)
    x[:, 0] += 1.234 + turn * rng.integers(-3, 3, len(x))
    assert rs.shannon_entropy(x, **options) == exactly(found)
    degrees = rs.shannon_entropy(np.degrees(x[:, 0]), period=360, metric=metric)
    assert degrees == pytest.approx(
        rs.shannon_entropy(x[:, 0], period=turn, metric=metric) + np.log(360 / turn), abs=1e-8
    )


@pytest.mark.slow
@pytest.mark.parametrize("metric", ["auto", "euclidean"])
def test_intervals_cover_in_spite_of_bias(metric):
    law = stats.multivariate_t(np.zeros(5), df=5)
    found = [rs.entropy_confint(law.rvs(1000, seed), metric=metric) for seed in range(100)]
    assert np.mean([low < law.entropy() < high for low, high in found]) >= 0.9
    assert np.mean([f.se for f in found]) == pytest.approx(
        np.std([f.estimate for f in found]), rel=0.3
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"q": 6, "k": 5}, r"q must be below k \+ 1 = 6"),
        ({"q": -1}, "q must be positive"),
        ({"q": "2"}, "q must be a number"),
        ({"base": 1}, "base must be above 1"),
        ({"metric": "chord"}, "needs their period"),
        ({"period": [1, 2]}, "period must be one number, or 3"),
        ({"period": -1}, "period must be positive"),
        ({"ties": "ignore"}, "ties must be one of"),
    ],
)
def test_bad_options_are_named(options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        rs.renyi_entropy(X, **{"q": 2} | options)


@pytest.mark.parametrize(("q", "message"), [(0.4, "q > 1/2"), (4, "k >= 8")])
def test_orders_outside_the_theory_warn(q, message):
    with pytest.warns(rs.RenyiStatsWarning, match=message):
        rs.renyi_entropy(X, q, k=5)
