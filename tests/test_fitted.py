"""Fitted models: their residuals, and the check of a model against itself."""

import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
import statsmodels.formula.api as smf
import xarray as xr
from arch import arch_model
from numpy.testing import assert_allclose
from scipy import integrate, special, stats

import renyistats as rs
from benchmarks.panels import fitted_samples as samples
from benchmarks.panels.processes import GARCH
from renyistats.models import recognised, responses
from renyistats.models.quantile_residuals import QuantileResiduals
from renyistats.models.responses import PoissonResponse

pytestmark = pytest.mark.filterwarnings("ignore")
G = np.random.default_rng
FEW = {"n_resamples": 199, "rng": 1}


def text(result):
    return " ".join(str(result.summary()).split())


@pytest.mark.parametrize("name", samples.REFITTED_BY_US)
def test_our_refit_of_a_stack_is_that_of_statsmodels(name):
    fit = samples.REFITTED_BY_US[name](G(1))
    model = recognised(fit, "x").model()
    stack = model.simulate(G(2), 3)
    means = model.refit(stack).response.mean
    used = slice(None) if model.data.rows is None else model.data.rows
    for y, mean in zip(stack, means, strict=True):
        x, kind = fit.model.exog[used], type(fit.model)
        if kind is sm.GLM:
            trials = model.family.weights if model.family.name == "binomial" else np.ones(len(y))
            theirs = trials * sm.GLM(y / trials, x, fit.model.family, var_weights=trials).fit().mu
        elif kind in (sm.OLS, sm.WLS):
            theirs = sm.WLS(y, x, model.family.weights).fit().fittedvalues
        else:
            theirs = kind(y, x).fit(disp=0, maxiter=200).predict()
        assert_allclose(mean, theirs, rtol=3e-3, atol=1e-3)


MEAN = np.array([[0.3, 2.0, 6.0]])


@pytest.mark.parametrize(
    ("response", "theirs"),
    [
        (responses.PoissonResponse(MEAN), stats.poisson(MEAN)),
        (responses.BinomialResponse(MEAN, 8), stats.binom(8, MEAN / 8)),
        (responses.NegativeBinomialResponse(MEAN, 1.5), stats.nbinom(1.5, 1.5 / (1.5 + MEAN))),
        (responses.GammaResponse(MEAN, 0.4), stats.gamma(2.5, scale=0.4 * MEAN)),
        (responses.InverseGaussianResponse(MEAN, 0.4), stats.invgauss(0.4 * MEAN, scale=2.5)),
        (
            responses.TabulatedResponse.of(stats.poisson(MEAN[..., None]).pmf(range(60))),
            stats.poisson(MEAN),
        ),
    ],
)
def test_each_response_is_scipy_s(response, theirs):
    y = np.array([[1.0, 3.0, 4.0]])
    assert_allclose(response.cdf(y), theirs.cdf(y))
    assert_allclose(response.variance, theirs.var())
    assert_allclose(response.atom(y), theirs.pmf(y) if response.is_discrete else 0)


@pytest.mark.parametrize(
    "response",
    [responses.TweedieResponse(MEAN, 1.3, 1.4), responses.NegativeBinomialResponse(MEAN, 1.5)],
)
def test_quantile_residuals_are_standard_normal(response):
    residuals = QuantileResiduals.of(response.draw(G(0), (5000, 3)), response)
    assert stats.kstest(residuals.randomized(G(1)).ravel(), "norm").pvalue > 0.001


def test_hermite_means_are_the_integrals_over_the_interval():
    residuals = QuantileResiduals.of(np.array([[0.0, 3.0, 9.0]]), responses.PoissonResponse(MEAN))
    for degree, found in enumerate(residuals.hermite(4), 1):
        for low, high, own in zip(residuals.low[0], residuals.high[0], found[0], strict=True):
            area = integrate.quad(
                lambda z, k=degree: special.eval_hermitenorm(k, z) * stats.norm.pdf(z), low, high
            )
            assert own == pytest.approx(area[0] / (special.ndtr(high) - special.ndtr(low)))


def poisson_fit(fault):
    g = G(3)
    data = pd.DataFrame(g.normal(size=(600, 2)), pd.Index(range(1000, 1600)), ["age", "dose"])
    data["y"] = fault(g, np.exp(1 + 0.4 * data.age), data)
    return smf.poisson("y ~ age + dose", data).fit(disp=0)


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda g, mean, _: samples.overdispersed(g, mean, 4), "overdispersion"),
        (lambda g, mean, _: g.poisson(mean) * (g.random(600) > 0.08), "too many zeros"),
        (lambda g, mean, d: g.poisson(mean * np.exp(0.12 * d.dose**2)), "nonlinearity in 'dose'"),
        (
            lambda g, mean, d: g.poisson(mean * np.exp(0.2 * d.dose * d.age)),
            "an omitted interaction of 'age' and 'dose'",
        ),
        (
            lambda g, mean, d: g.poisson(mean) + 20 * (d.index == 1007),
            "outliers. Row 1007",
        ),
    ],
)
def test_the_summary_says_what_is_wrong(fault, words):
    assert f"The data show {words}" in text(rs.gof_test(poisson_fit(fault), **FEW))


def test_changing_spread_is_named_with_its_regressor():
    data = pd.DataFrame(G(4).normal(size=(300, 3)), columns=["e", "age", "dose"])
    fit = smf.ols("I(age + e * np.exp(0.3 * dose)) ~ age + dose", data).fit()
    assert "heteroscedasticity along 'dose'" in text(rs.gof_test(fit, **FEW))


@pytest.mark.parametrize("name", ["GLM, Poisson", "Logit", "NegativeBinomial", "OLS"])
def test_true_models_pass_and_their_results_are_whole(name):
    fits = [samples.REFITTED_BY_US[name](G(seed)) for seed in range(30)]
    results = [rs.normality_test(fit, n_resamples=39, rng=1) for fit in fits]
    assert sum(result.pvalue <= 0.05 for result in results) <= 6
    assert results[0].params.index.tolist() == ["loc[x1]", "scale[x1,x1]"]
    result = rs.gof_test(fits[0], **FEW)
    again = pickle.loads(pickle.dumps(result))
    assert text(again) == text(result)
    assert_allclose(again.null_sampler.rvs(2, rng=1), result.null_sampler.rvs(2, rng=1))
    assert all(again.plot(kind).axes[0].has_data() for kind in ("residuals", "qq"))
    assert "New replicates" in rs.gof_test(fits[1], null=result, **FEW).notes[-1]


@pytest.mark.slow
@pytest.mark.parametrize("name", samples.REFITTED_BY_THEM)
def test_models_that_their_library_refits(name):
    result = rs.gof_test(samples.REFITTED_BY_THEM[name](G(1)), n_resamples=19, rng=1)
    assert len(result.notes) == 1
    assert len(np.unique(result.null_distribution)) > 15
    assert text(pickle.loads(pickle.dumps(result))) == text(result)


@pytest.mark.slow
def test_arch_is_checked_against_its_own_innovations():
    y = samples.garch(G(2)).model.y
    normal, student = (arch_model(y, "AR", lags=1, dist=d).fit(disp="off") for d in ("normal", "t"))
    assert "heavier tails" in text(rs.gof_test(normal, n_resamples=39, rng=1))
    assert rs.gof_test(student, n_resamples="auto", rng=1).n_resamples < 999


def test_a_mixed_model_s_conditional_means_are_statsmodels():
    fit = samples.mixed(G(5))
    assert_allclose(recognised(fit, "x").model().fitted.response.mean[0], fit.fittedvalues)


@pytest.mark.slow
@pytest.mark.parametrize("name", samples.OF_RESIDUALS)
def test_the_residuals_of_true_models_keep_their_size(name):
    fits = (samples.OF_RESIDUALS[name](G(seed)) for seed in range(50))
    assert sum(rs.normality_test(fit, n_resamples=39, rng=2).pvalue <= 0.05 for fit in fits) <= 8


def test_replicates_of_least_squares_residuals_are_residuals():
    fit = samples.ols(G(6), 40, 60)
    drawn = rs.normality_test(fit, **FEW).null_sampler.sample(rng=1)
    assert_allclose(fit.model.exog.T @ drawn, 0, atol=1e-9)


def test_a_coarse_response_is_rounded_before_it_is_projected():
    x = sm.add_constant(np.arange(120) % 10)
    fits = (sm.OLS(np.round(0.37 * x[:, 1] + G(s).normal(size=120)), x).fit() for s in range(40))
    assert sum(rs.normality_test(fit, n_resamples=39, rng=2).pvalue <= 0.05 for fit in fits) <= 7


def test_rows_without_weight_or_forecast_are_left_out():
    fit = samples.wls(G(7))
    assert rs.normality_test(fit, **FEW).nobs == np.count_nonzero(fit.model.weights)
    assert rs.normality_test(samples.arima(G(7), 1, 0.5, d=1, gap=True), **FEW).nobs == 198


def test_a_vecm_and_a_list_of_fits_are_columns_of_residuals():
    days = pd.date_range("2020-01-01", periods=400)
    frame = pd.DataFrame(GARCH(G(8), 400, 2), days, ["a", "b"])
    vecm = sm.tsa.VECM(frame.cumsum(), k_ar_diff=1).fit()
    assert rs.normality_test(vecm, **FEW).columns.index.tolist() == ["a", "b"]
    fits = [
        arch_model(frame["a"][10:]).fit(disp="off"),
        arch_model(frame["b"][:-5]).fit(disp="off"),
    ]
    both = pd.concat({"a": fits[0].std_resid, "b": fits[1].std_resid}, axis=1).dropna()
    assert_allclose(
        rs.fit_student(fits, "mle", serial=False).params,
        rs.fit_student(both, "mle", serial=False).params,
    )


def test_fits_are_paired_by_their_labels_and_plain_data_by_position():
    u = G(9).normal(size=300)
    data = pd.DataFrame(u[:, None] + 0.2 * G(10).normal(size=(300, 2)), columns=["a", "b"])
    data.loc[:4, "a"], data.loc[295:, "b"] = np.nan, np.nan
    expected = rs.mutual_information(data.a[5:295], data.b[5:295])
    a, b = (smf.ols(f"{name} ~ 1", data).fit() for name in "ab")
    assert rs.mutual_information(a, b) == pytest.approx(expected, abs=1e-3)
    arrays = [sm.OLS(data[name].to_numpy(), np.ones(300), missing="drop").fit() for name in "ab"]
    assert rs.mutual_information(*arrays) == pytest.approx(expected, abs=1e-3)
    assert rs.mutual_information(a, u) == pytest.approx(
        rs.mutual_information(data.a[5:], u[5:]), abs=1e-3
    )
    for first, second in [
        (data.a[5:], data.b[:295]),
        (xr.DataArray(data.a[5:]), xr.DataArray(data.b[:295])),
    ]:
        with pytest.warns(rs.RenyiStatsWarning, match="paired by position"):
            assert rs.mutual_information(first, second) < 0.1


def test_what_cannot_be_checked_says_what_to_do():
    x = samples.design(G(11))
    y = G(12).poisson(3, 200)
    quasi = sm.GLM(y, x, samples.F.Poisson()).fit(scale="X2")
    with pytest.raises(ValueError, match="quasi-likelihood model; fit a negative binomial"):
        rs.gof_test(quasi)
    with pytest.warns(rs.RenyiStatsWarning, match="follow no known distribution"):
        rs.normality_test(quasi, **FEW)
    with pytest.raises(ValueError, match="normality_test"):
        rs.gof_test(samples.gee(G(0)))
    with pytest.raises(TypeError, match="dist is needed"):
        rs.gof_test(y)
    with pytest.raises(TypeError, match="MNLogit model, which has no continuous residuals"):
        rs.normality_test(sm.MNLogit(y % 3, x).fit(disp=0))
    with pytest.raises(ValueError, match="exactly"):
        rs.normality_test(sm.OLS(x[:, 1] + x[:, 2], x).fit())
    with pytest.warns(rs.RenyiStatsWarning, match="penalised or constrained"):
        rs.gof_test(sm.GLM(y, x, samples.F.Poisson()).fit_constrained("x1 = 0.3"), **FEW)


def test_a_sorted_frame_is_paired_with_arrays_by_position_and_with_series_by_label():
    data = pd.DataFrame(G(13).normal(size=(120, 3)), columns=["x", "z", "e"])
    data["y"], data["g"] = data.x + data.e, np.arange(120) // 40
    ordered = data.sort_values("z")
    fit = smf.ols("y ~ z", ordered).fit()
    expected = rs.mutual_information(fit.resid.to_numpy(), ordered.x.to_numpy())
    assert rs.mutual_information(fit, ordered.x.to_numpy()) == pytest.approx(expected)
    assert rs.mutual_information(fit, data.x) == pytest.approx(expected)
    assert tuple(rs.normality_test(fit, by=data.g, **FEW)) == tuple(
        rs.normality_test(fit, by=ordered.g, **FEW)
    )


def test_a_level_without_events_leaves_the_check_its_power():
    data = pd.DataFrame({"x": G(14).normal(size=120), "g": np.arange(120) // 40})
    data["c"] = samples.overdispersed(G(15), 4 * np.exp(0.3 * data.x)) * (data.g > 0)
    result = rs.gof_test(smf.glm("c ~ x + C(g)", data, family=samples.F.Poisson()).fit(), **FEW)
    assert (result.pvalue, len(result.notes)) == (0.005, 1)


def test_awkward_fits_still_have_residuals():
    walk, x = 3000 * G(16).normal(size=150).cumsum(), samples.design(G(17))
    assert (
        rs.normality_test(sm.tsa.UnobservedComponents(walk, "llevel").fit(disp=0), **FEW).nobs
        == 149
    )
    assert (
        rs.normality_test(
            sm.tsa.ARIMA(walk / 3000, order=(1, 1, 0)).fit(low_memory=True), **FEW
        ).nobs
        == 149
    )
    exposure = G(18).uniform(1, 5, 200)
    counts = sm.GeneralizedPoisson(G(19).poisson(2 * exposure), x, exposure=exposure).fit(disp=0)
    assert_allclose(
        recognised(counts, "x").model().fitted.response.mean[0], counts.predict(), rtol=1e-6
    )
    assert len(rs.gof_test(counts, n_resamples=5, rng=1).notes) == 1
    visits = sm.add_constant(np.arange(200) % 2)
    slopes = sm.MixedLM(G(20).normal(size=200), visits, np.arange(200) // 2, visits).fit()
    assert "conditional residuals" in rs.normality_test(slopes, **FEW).notes[0]
    assert (
        rs.normality_test(
            sm.OLS(G(21).normal(size=200).round(1), x).fit(), ties="raise", **FEW
        ).nobs
        == 200
    )


@pytest.mark.parametrize("level", [0.01, 2, 40, 1e6])
def test_poisson_probabilities_are_scipys(level):
    rng = np.random.default_rng(0)
    mean = level * rng.lognormal(size=(3, 200))
    response = PoissonResponse(mean)
    for y in (rng.poisson(mean) + 0.0, rng.integers(12, size=200) + 0.0, np.zeros((1, 1))):
        assert response.cdf(y) == pytest.approx(stats.poisson.cdf(y, mean), rel=1e-6)
        assert response.atom(y) == pytest.approx(stats.poisson.pmf(y, mean), rel=1e-6)
