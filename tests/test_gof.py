"""Goodness of fit for named and SciPy families."""

import pickle

import naive
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import renyistats as rs
from renyistats.tests_hyp.charts import chart_of_test
from renyistats.tests_hyp.result import outcome_of

METHODS = pytest.mark.parametrize("method", ["classic", "adaptive"])
FAMILIES = [
    ("laplace", stats.laplace(3, 2), {}),
    ("Exponential", stats.expon(0, 5), {"floc": 0}),
    ("GAMMA", stats.gamma(0.3, 0, 4), {"floc": 0}),
    ("gamma", stats.gamma(40), {"floc": 0}),
    ("beta", stats.beta(0.4, 3), {"floc": 0, "fscale": 1}),
    ("uniform", stats.uniform(2, 5), {}),
    ("logistic", stats.logistic(-1, 3), {}),
    ("weibull", stats.weibull_min(0.7, 0, 9), {"floc": 0}),
    ("chi2", stats.chi2(3), {"floc": 0, "fscale": 1}),
    (stats.gumbel_r, stats.gumbel_r(1, 2), {}),
]


@pytest.mark.parametrize(("name", "law", "held"), FAMILIES)
def test_classic_statistic_is_the_likelihood_less_the_entropy(name, law, held):
    x = law.rvs(201, random_state=1)
    result = rs.gof_test(x, name, method="classic", k=4, n_resamples=1)
    ours, theirs = (law.dist.logpdf(x, *p).mean() for p in (result.params, law.dist.fit(x, **held)))
    assert ours >= theirs - 1e-10
    assert result.statistic == pytest.approx(-ours - naive.renyi(x[:, None], 1, 4), abs=1e-9)


@pytest.mark.slow
@METHODS
@pytest.mark.parametrize(
    ("name", "law"),
    [
        *((name, law) for name, law, _ in FAMILIES[:-1]),
        ("dirichlet", stats.dirichlet([0.5, 2, 4])),
        ("dirichlet", stats.dirichlet([0.1, 0.1, 0.1])),
        ("lognormal", stats.lognorm(2)),
        (stats.cauchy(1, 2), stats.cauchy(1, 2)),
    ],
)
def test_size(name, law, method):
    options = {"dist": name, "method": method, "n_resamples": 99, "rng": 1, "n_jobs": 1}
    study = rs.simulate_power(rs.gof_test, law, 40, 0.2, n_simulations=200, **options)
    assert study["power"].item() == pytest.approx(0.2, abs=0.11)  # 3.3 standard errors


@pytest.mark.parametrize(("name", "law", "held"), FAMILIES)
def test_a_gap_is_rejected_and_the_sampler_is_in_the_datas_units(name, law, held):
    u = np.random.default_rng(2).random(600)
    result = rs.gof_test(law.ppf(u[np.abs(u - 0.5) > 0.1]), name, n_resamples=99, rng=1)
    assert result.pvalue <= 0.02
    drawn = pickle.loads(pickle.dumps(result)).null_sampler.sample(rng=1)[:, 0]
    assert stats.kstest(drawn, law.dist(*result.params).cdf).pvalue > 0.001
    assert "is rejected" in str(result.summary())
    assert len(chart_of_test(outcome_of(result), "qq").layers) == 3


def test_parameters_are_held_by_keyword_or_by_freezing():
    x = stats.gamma(2, 1, 3).rvs(100, random_state=3)
    options = {"n_resamples": 49, "rng": 1}
    frozen = rs.gof_test(x, stats.gamma(2, 1, scale=3), **options)
    assert tuple(frozen) == tuple(rs.gof_test(x, "gamma", a=2, loc=1, scale=3, **options))
    assert rs.gof_test(x, stats.gamma, a=2, loc=1, **options).params["scale"] == pytest.approx(
        (x.mean() - 1) / 2
    )
    assert rs.gof_test(x, "exponential", loc=None, **options).params["loc"] == x.min()
    assert rs.gof_test(x, "normal", loc=0, **options).params["scale"] == pytest.approx(
        np.mean(x**2) ** 0.5
    )


def test_multivariate_names_are_the_elliptical_tests():
    x, options = np.random.default_rng(4).lognormal(size=(80, 3)), {"n_resamples": 49, "rng": 1}
    assert tuple(rs.gof_test(x, "lognormal", **options)) == tuple(
        rs.normality_test(np.log(x), **options)
    )
    assert tuple(rs.gof_test(x, "Student", df=4, **options)) == tuple(
        rs.student_test(x, 4, **options)
    )
    assert tuple(rs.gof_test(x, "pearson2", **options)) == tuple(rs.pearson2_test(x, **options))


def test_dirichlet_takes_all_parts_or_all_but_one():
    rng = np.random.default_rng(5)
    x = rng.dirichlet([1, 2, 3], 300)
    whole, leading = (rs.gof_test(y, "dirichlet", n_resamples=99, rng=1) for y in (x, x[:, :2]))
    search = optimize.minimize(lambda a: -stats.dirichlet.logpdf(x.T, a).sum(), [1, 2, 3])
    assert_allclose(whole.params, search.x, rtol=1e-5)
    assert whole.pvalue == leading.pvalue
    assert whole.null_sampler.sample().shape == (300, 3)
    linked = np.exp(rng.normal(size=(300, 3)) @ [[1, 0.9, 0], [0, 0.3, 0], [0, 0, 0.5]])
    assert (
        rs.gof_test(linked / linked.sum(axis=1, keepdims=True), "dirichlet", rng=1).pvalue == 0.001
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::renyistats.TiesWarning")
@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("exponential", stats.expon()),
        ("gamma", stats.gamma(0.5)),
        ("uniform", stats.uniform()),
        ("lognormal", stats.lognorm(1.2, 0, 0.4)),
        ("dirichlet", stats.dirichlet([2, 3, 4])),
    ],
)
def test_rounded_data_with_zeros_keep_their_size(name, law):
    samples = [
        law.rvs(300, random_state=seed).round(2 if name == "dirichlet" else 1) for seed in range(60)
    ]
    assert sum(rs.gof_test(x, name, n_resamples=99, rng=1).pvalue <= 0.05 for x in samples) <= 9


@pytest.mark.parametrize("name", ["gamma", "beta", "logistic", "weibull"])
def test_batches_change_nothing(name):
    x = stats.beta(2, 3).rvs(50, random_state=6)
    results = [rs.gof_test(x, name, n_resamples=99, rng=1, batch=batch) for batch in (1, None)]
    assert_array_equal(*(result.null_distribution for result in results))


@pytest.mark.parametrize(
    ("dist", "known", "message"),
    [
        ("gamma", {}, "2 of 6 values of x are outside the support of the gamma distribution"),
        ("beta", {}, "5 of 6 values"),
        ("lognormal", {}, "2 of 6 values"),
        ("dirichlet", {}, "2 of 6 values"),
        (stats.uniform(0, 3), {}, "3 of 6 values"),
        ("gauss", {}, "dist must be one of normal, student"),
        (stats.poisson(2), {}, "integer values"),
        ("laplace", {"df": 3}, "no parameter 'df'; it has loc, scale"),
        (stats.t, {"df": -1}, "not valid"),
        (stats.norm(), {"loc": 1}, "frozen"),
    ],
)
def test_faults_are_named(dist, known, message):
    with pytest.raises((ValueError, TypeError), match=message):
        rs.gof_test([-1.3, -0.2, 0.5, 1.7, 2.9, 4.1], dist, **known)


def test_finely_rounded_compositions_may_hold_zeros():
    x = np.random.default_rng(7).dirichlet([0.5] * 3, 300).round(3)
    with pytest.warns(rs.TiesWarning):
        assert_allclose(rs.gof_test(x, "dirichlet", n_resamples=9).params, 0.5, atol=0.1)
