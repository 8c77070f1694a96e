"""Mixtures of normal distributions: their fit and their test."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from sklearn.mixture import GaussianMixture

import renyistats as rs

G = np.random.default_rng
pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
FEW = {"n_resamples": 99, "rng": 1}


def clusters(rng, n=400, count=2, noise=None):
    which = rng.integers(count, size=n)
    noise = rng.normal(size=(n, 2)) if noise is None else noise
    return noise * (1 + which[:, None] / 2) + np.array([[0, 0], [8, 1], [2, 12]])[which], which


@pytest.mark.parametrize("count", [1, 2, 3])
def test_it_finds_the_components_that_scikit_learn_does(count):
    x, which = clusters(G(count), count=count)
    labelled = pd.DataFrame(x, [f"row{i}" for i in range(400)])
    fit, theirs = (
        rs.fit_distribution(labelled, "mixture"),
        GaussianMixture(count, n_init=3, tol=1e-8, random_state=0).fit(x),
    )
    assert fit.params["n_components"] == count
    assert fit.llf == pytest.approx(400 * theirs.score(x), abs=0.05)
    assert fit.aic == pytest.approx(theirs.aic(x) + 2, abs=0.1)  # the number is fitted too
    assert_allclose(fit.dist.logpdf(x), theirs.score_samples(x), atol=0.2)
    assert fit.membership.index.equals(labelled.index)
    assert_allclose(fit.membership.sum(axis=1), 1)
    assert np.mean(fit.membership.idxmax(axis=1) == np.array([1, count, 2])[which]) > 0.98


def test_units_shifts_and_the_order_of_the_rows_change_nothing():
    x, _ = clusters(G(4))
    first, second = (
        rs.gof_test(each, "mixture", **FEW) for each in (x, x[::-1] * [1e-9, 1e6] - [1, 0])
    )
    assert_allclose(first.components["value"], second.components["value"], atol=1e-3)
    far = rs.gof_test(x + 1e11, "mixture", n_resamples=1).params
    assert far["mean[2,x1]"] - 1e11 == pytest.approx(first.params["mean[2,x1]"], abs=0.01)


def test_logs_are_taken_only_where_they_fit_better():
    x, _ = clusters(G(5))
    skewed = rs.fit_distribution(np.column_stack([np.exp(x[:, 0] / 2), x[:, 1]]), "mixture")
    assert skewed.params["n_components"] == 2
    assert skewed.params["mean[2,log(x1)]"] == pytest.approx(4, abs=0.2)
    assert skewed.dist.logpdf([-1, 0]) == -np.inf
    positive = np.append(G(6).normal(10, 1, 300), G(7).normal(30, 6, 100))
    assert "mean[1,x1]" in rs.fit_distribution(positive, "mixture").params


def test_the_size():
    rng = G(8)
    samples = (clusters(rng, 120)[0].round(1) for _ in range(40))
    pvalues = [rs.gof_test(x, "mixture", n_resamples=19, rng=rng).pvalue for x in samples]
    assert np.mean(pvalues) == pytest.approx(0.525, abs=0.14)  # three standard errors


def test_a_ring_and_heavy_tails_are_rejected():
    angles = G(9).uniform(0, 2 * np.pi, 500)
    ring = np.column_stack([np.cos(angles), np.sin(angles)]) + G(10).normal(0, 0.05, (500, 2))
    assert rs.gof_test(ring, "mixture", **FEW).pvalue == 0.01
    heavy, _ = clusters(G(11), 500, noise=stats.multivariate_t([0, 0], df=3).rvs(500, G(12)))
    result = rs.gof_test(heavy, "mixture", n_components=2, **FEW)
    assert result.pvalue == 0.01
    assert "heavier tails" in " ".join(str(result.summary()).split())


def test_a_series_is_stored_and_reused():
    x, which = clusters(G(13), 150)
    series = x[np.argsort(np.arange(150) // 30 + which / 2, kind="stable")]
    result = pickle.loads(pickle.dumps(rs.gof_test(series, "mixture", serial=True, **FEW)))
    drawn = np.hstack([result.null_sampler.sample(rng=seed)[:, 0] for seed in range(10)])
    assert np.corrcoef(drawn[1:], drawn[:-1])[0, 1] > 0.3
    assert rs.gof_test(series, "mixture", null=result).pvalue == result.pvalue


@pytest.mark.parametrize("logs", [False, True])
def test_quantiles_and_conditions_agree_with_plain_draws(logs):
    x, _ = clusters(G(14))
    fit = rs.fit_distribution(np.exp(x / 3) if logs else x, "mixture", n_resamples=99)
    rows = fit.simulate(1_000_000, rng=1)
    total = np.sort(rows["x1"] - 2 * rows["x2"])
    assert fit.quantile(0.95, [1, -2])["estimate"].item() == pytest.approx(total[-50_000], rel=0.01)
    assert fit.expected_shortfall(0.05, [1, -2])["estimate"].item() == pytest.approx(
        total[:50_000].mean(), rel=0.01
    )
    low, value, high = rows["x2"].quantile([0.895, 0.9, 0.905])
    given = fit.simulate(20_000, {"x2": value}, rng=2)
    assert stats.ks_2samp(rows["x1"][rows["x2"].between(low, high)], given["x1"]).pvalue > 0.001


def test_bad_numbers_of_components_are_named():
    x, _ = clusters(G(15), 30)
    for count, message in ((0, "from 1 to 50"), (1.5, "an integer"), (6, "at most 5 for 30 rows")):
        with pytest.raises(ValueError, match=message):
            rs.gof_test(x, "mixture", n_components=count)


def test_overlapping_components_have_uncertain_weights():
    x = G(16).normal(size=500) + 2 * (G(17).random(500) < 0.4)
    fit = rs.fit_distribution(x, "mixture", n_components=2, n_resamples=99)
    assert fit.bse["weight[1]"] > 2 * np.sqrt(0.24 / 500)  # twice what known labels would leave


def test_a_component_that_was_missed_is_suggested():
    x = G(18).normal(size=(300, 2)) + [2.6, 0] * (G(19).random((300, 1)) < 0.3)
    result = rs.gof_test(x, "mixture", **FEW)
    assert (result.params["n_components"], result.pvalue <= 0.05) == (1, True)
    assert "try n_components=2" in result.notes[0]
    assert rs.gof_test(x, "mixture", n_components=2, **FEW).pvalue > 0.05


@pytest.mark.parametrize(("exponent", "name"), [(2, "sqrt(x1)"), (0.5, "x1^2")])
def test_a_power_has_its_jacobian(exponent, name):
    x = np.abs(G(20).normal(3, 1, 3000)) ** exponent
    fit = rs.fit_distribution(x, "mixture", n_components=1)
    normal = stats.norm(fit.params[f"mean[1,{name}]"], fit.params[f"cov[1,{name},{name}]"] ** 0.5)
    y = x ** (1 / exponent)
    assert_allclose(fit.dist.pdf(x), normal.pdf(y) * y / x / exponent)
    assert_allclose(fit.dist.ppf(fit.dist.cdf(x)), x, rtol=1e-6)


def test_a_column_with_both_signs_may_take_its_asinh():
    x = np.sinh(G(21).normal(1, 1.5, 2000))
    dist = (fit := rs.fit_distribution(x, "mixture", n_components=1)).dist
    assert fit.params.index[2].startswith("mean[1,asinh(x1/")
    assert_allclose((dist.cdf(x + 1e-5) - dist.cdf(x - 1e-5)) / 2e-5, dist.pdf(x), rtol=1e-3)
