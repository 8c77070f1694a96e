"""Any model as the null hypothesis, and the comparison of laws."""

import copy
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal, stats
from sklearn.mixture import GaussianMixture
from sklearn.neighbors import KernelDensity
from statsmodels.distributions.copula.api import ClaytonCopula, CopulaDistribution

import renyistats as rs
from benchmarks.simulations.models import Banana, Ring, two_normals
from renyistats.inputs import models

FEW = {"n_resamples": 39, "rng": 1, "serial": False}
X = two_normals(np.random.default_rng(1))
MODELS = {
    "normal": stats.multivariate_normal([0, 1], [[2, 1], [1, 2]]),
    "student in 8": stats.multivariate_t(np.zeros(8), df=3),
    "dirichlet": stats.dirichlet([1, 2, 3]),
    "sphere": stats.vonmises_fisher([0, 0, 1], 4),
    "counts": stats.multinomial(12, [0.2, 0.3, 0.5]),
    "fitted": rs.fit_student(X, "mle").dist,
    "mixture": GaussianMixture(2, random_state=0).fit(X),
    "kernel, SciPy": stats.gaussian_kde(X.T),
    "kernel, scikit-learn": KernelDensity(bandwidth=0.3).fit(X[:30]),
    "copula": ClaytonCopula(2),
    "joint": CopulaDistribution(ClaytonCopula(2), [stats.norm(), stats.expon()]),
    "zeros": lambda n, rng: rng.gamma(2, size=n) * (rng.random(n) < 0.6),
    "unseeded": lambda n: np.random.normal(size=(n, 2)),  # noqa: NPY002
}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
@pytest.mark.parametrize("name", MODELS)
def test_a_models_own_draws_keep_the_size_and_one_seed_gives_one_result(name):
    model, rng = MODELS[name], np.random.default_rng(2)
    samples = [models.draw(model, 60, rng) for _ in range(8)]
    first = rs.gof_test(samples[0], model, **FEW)
    again = rs.gof_test(samples[0], model, **FEW, batch=7, n_jobs=2)
    assert_allclose(again.null_distribution, first.null_distribution)
    pvalues = [rs.gof_test(x, model, **FEW | {"rng": rng}).pvalue for x in samples]
    assert 0.2 < np.mean(pvalues) < 0.85  # 3 standard errors


@pytest.mark.parametrize(
    ("model", "changes", "words"),
    [(Ring(), {"sd": 0.5}, "density is high"), (Banana(), {"width": 0.8}, "density is low")],
)
def test_a_departure_is_found_and_named(model, changes, words):
    result = rs.gof_test(model.rvs(200, np.random.default_rng(3), **changes), model, rng=1)
    assert result.pvalue < 0.01
    assert words in " ".join(str(result.summary()).split())
    for kind in ("null", "components", "qq", "columns"):
        assert result.plot(kind, ax=Figure().subplots()).axes[0].has_data()


def test_columns_are_matched_by_name_and_the_odd_one_is_named():
    frame = pd.DataFrame(X, columns=["a", "b"])
    model = GaussianMixture(2, random_state=0).fit(frame)
    assert rs.gof_test(frame[["b", "a"]], model, **FEW).pvalue > 0.1
    found = rs.gof_test(frame.assign(b=frame["b"] + 1)[["b", "a"]], model, **FEW).columns
    assert found["departure"].to_dict() == {"b": "is larger than under the model", "a": ""}


@pytest.mark.slow
def test_a_refitted_mixture_is_seeded_stored_and_left_unchanged():
    model = GaussianMixture(2).fit(X[:50])
    before, state = copy.deepcopy(model), np.random.get_state()[1]  # noqa: NPY002
    result = rs.gof_test(X, model, fit=model.fit, **FEW)
    again = rs.gof_test(X, model, fit=lambda data: model.fit(data), **FEW, n_jobs=2)
    assert result.pvalue > 0.05
    assert_array_equal(result.null_distribution, again.null_distribution)
    assert_array_equal(model.means_, before.means_)
    assert_array_equal(np.random.get_state()[1], state)  # noqa: NPY002
    restored = pickle.loads(pickle.dumps(result))
    assert_array_equal(restored.null_sampler.rvs(2, 1), result.null_sampler.rvs(2, 1))
    assert rs.gof_test(X, None, fit=GaussianMixture(1).fit, **FEW).pvalue == 1 / 40


def test_fits_that_fail_on_replicates_are_counted():
    def fussy(data):
        if data[0] > 1:
            raise ValueError("too large")
        return stats.norm(data.mean(), data.std())

    with pytest.warns(rs.RenyiStatsWarning, match="fit failed on"):
        rs.gof_test(np.append(0, np.random.default_rng(4).normal(size=60)), None, fit=fussy, **FEW)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
def test_rounded_data_and_series_keep_the_size():
    model, rng = stats.multivariate_normal([0, 0]), np.random.default_rng(5)
    rounded = [rs.gof_test(model.rvs(1000, rng).round(), model, **FEW).pvalue for _ in range(6)]
    assert np.mean(rounded) > 0.2
    series = signal.lfilter([0.6], [1, -0.8], rng.normal(size=(8, 400, 2)), axis=1)[:, 100:]
    allowed, ignored = (
        np.mean([rs.gof_test(x, model, **FEW | {"serial": flag}).pvalue for x in series])
        for flag in (True, False)
    )
    assert allowed > 0.25 > 0.1 > ignored


def test_replicates_serve_the_same_model_only():
    model, rng = MODELS["normal"], np.random.default_rng(6)
    x = model.rvs(80, rng)
    first = rs.gof_test(x, model, **FEW)
    assert tuple(rs.gof_test(x, model, null=first)) == tuple(first)
    with pytest.raises(ValueError, match="cannot be reused"):
        rs.gof_test(x, stats.multivariate_normal([0, 0]), null=first)


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (MODELS["dirichlet"], {}, "draws 3 columns, and x has 2"),
        (MODELS["copula"], {}, "outside the support of the model"),
        (MODELS["normal"], {"df": 3}, "are already fixed"),
        (X, {}, "a model with a method rvs or sample"),
        (None, {"fit": lambda data: 3}, "what fit returns"),
        (lambda n: np.zeros(5), {}, "one row for each draw"),
    ],
)
def test_faults_are_named(model, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        rs.gof_test(X, model, **options)


def test_auto_stops_early_only_when_the_p_value_is_large():
    rng = np.random.default_rng(7)
    results = [rs.normality_test(x, n_resamples="auto", rng=rng) for x in rng.normal(size=(60, 40))]
    assert np.mean([result.n_resamples for result in results]) < 999 / 4
    assert all(result.n_resamples == 999 for result in results if result.pvalue <= 0.05)
    assert stats.kstest([result.pvalue for result in results], "uniform").pvalue > 0.001


def test_a_comparison_has_each_laws_test_and_likelihood_best_first():
    x = stats.gamma(3, scale=1e4).rvs(300, random_state=8)
    laws = ["normal", "beta", "lognormal", "gamma", "student", stats.gamma(3, scale=1e4)]
    table = rs.compare_laws(x, laws, plot=Figure().subplots(1, 2), **FEW)
    assert table.index[[0, 1, -1]].tolist() == ["gamma (2)", "gamma", "beta"]
    assert table.loc["gamma", "pvalue"] == rs.gof_test(x, "gamma", **FEW).pvalue
    assert "outside the support" in table.loc["beta", "departure"]
    assert "skew" in table.loc["normal", "departure"]
    for name, dist in {
        "normal": stats.norm,
        "gamma": stats.gamma,
        "lognormal": stats.lognorm,
    }.items():
        fitted = dist.fit(x, **({} if name == "normal" else {"floc": 0}))
        assert table.loc[name, "aic"] == pytest.approx(2 * dist.nnlf(fitted, x) + 4)
    assert table.loc["student", "aic"] == pytest.approx(rs.fit_student(x, "mle").aic)


@pytest.mark.parametrize(
    ("name", "x"),
    [
        ("weibull", stats.weibull_min(1.6).rvs(500, random_state=9)),
        ("student", stats.multivariate_t([0, 0], df=4).rvs(500, random_state=9)),
        ("lognormal", np.exp(np.random.default_rng(9).normal(size=(500, 2)))),
        ("dirichlet", stats.dirichlet([1, 2, 6]).rvs(500, random_state=9)),
    ],
)
def test_the_default_list_suits_the_data(name, x):
    table = rs.compare_laws(x, **FEW)
    assert table.index[0] == name
    assert table.notna().all(axis=None)


def test_a_comparison_of_rounded_data_warns_once_and_uses_the_cells():
    x = stats.expon(scale=3).rvs(400, random_state=10).round()
    with pytest.warns(rs.TiesWarning) as warned:
        table = rs.compare_laws(x, ["exponential", "normal", "lognormal"], **FEW)
    assert len([each for each in warned if "Jittered" in str(each.message)]) == 1
    law = stats.expon(scale=3)
    cells = np.log(law.cdf(x + 0.5) - law.cdf(x - 0.5)).sum()
    assert table.loc["exponential", "aic"] == pytest.approx(2 - 2 * cells, abs=5)


@pytest.mark.filterwarnings("ignore::renyistats.TiesWarning")
def test_the_aic_of_rounded_lognormal_columns_is_near_that_of_the_true_cells():
    x = np.random.default_rng(0).lognormal(size=(300, 2)).round()
    cells = np.log(stats.lognorm(1).cdf(x + 0.5) - stats.lognorm(1).cdf(x - 0.5)).sum()
    aic = rs.compare_laws(x, ["normal", "lognormal"], **FEW).loc["lognormal", "aic"]
    assert aic == pytest.approx(2 * 5 - 2 * cells, rel=0.05)
