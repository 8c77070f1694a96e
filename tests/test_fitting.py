"""Shape estimation."""

import pickle
from functools import partial

import naive
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import renyistats as rs
from benchmarks.panels import panel
from renyistats.core import student

FITS = [(rs.fit_student, method) for method in ("maxent", "varentropy", "mle")]
FITS += [(rs.fit_pearson2, method) for method in ("maxent", "varentropy", "moments", "mle")]
EVERY_FIT = pytest.mark.parametrize(("fit", "method"), FITS)
FAST = {"n_resamples": 199, "rng": 1}


def suited_to(fit, n, m, seed=1):
    sampler = panel.student(4) if fit is rs.fit_student else panel.pearson2(3)
    return panel.correlated(sampler(np.random.default_rng(seed), n, m)) + 2


@EVERY_FIT
def test_recovers_the_truth(fit, method):
    x = suited_to(fit, 3000, 2)
    result = fit(pd.DataFrame(x, columns=["a", "b"]), method, **FAST)
    shape = {"df": 4} if fit is rs.fit_student else {"eta": 3}
    labels = ["loc[a]", "loc[b]", "scale[a,a]", "scale[a,b]", "scale[b,b]"]
    truth = pd.Series(shape | dict(zip(labels, [2, 2, 1, 0.6, 1], strict=True)))
    assert list(result.params.index) == list(truth.index)
    assert (abs(result.params - truth) < 3.5 * result.bse).all()
    assert (result.bse < 0.2 * truth).all()
    intervals = result.conf_int()
    assert ((intervals[0] < result.params) & (result.params < intervals[1])).all()
    assert_allclose(intervals[1] - intervals[0], 3.92 * result.bse, rtol=0.2)
    assert result.converged
    assert result.llf == pytest.approx(result.dist.logpdf(x).sum(), abs=1e-7)
    assert result.aic == pytest.approx(12 - 2 * result.llf)
    assert result.bic == pytest.approx(6 * np.log(3000) - 2 * result.llf)
    assert str(pickle.loads(pickle.dumps(result)).summary()) == str(result.summary())


@EVERY_FIT
def test_is_affine_equivariant_and_repeatable(fit, method):
    x, matrix = suited_to(fit, 400, 2), np.array([[1e-9, 2e9], [-1e-9, 1e9]])
    plain, mapped = fit(x, method, n_jobs=1, **FAST), fit(x @ matrix, method, n_jobs=2, **FAST)
    assert mapped.params.iloc[0] == pytest.approx(plain.params.iloc[0], rel=1e-5)
    assert mapped.llf == pytest.approx(plain.llf - 400 * np.log(3), abs=1e-5)


@pytest.mark.parametrize(
    ("fit", "w", "bounds"),
    [(rs.fit_student, naive.w_student, (2.1, 50)), (rs.fit_pearson2, naive.w_pearson2, (0.5, 50))],
)
def test_uncorrected_estimate_is_the_published_minimiser(fit, w, bounds):
    x = suited_to(fit, 500, 3)
    result = fit(x, bias_correction=False, k=5, **FAST)
    expected = optimize.minimize_scalar(partial(w, x, k=5), bounds=bounds)
    assert result.params.iloc[0] == pytest.approx(expected.x, rel=1e-4)
    assert result.profile.idxmin() == pytest.approx(result.params.iloc[0])
    assert result.profile.min() == pytest.approx(expected.fun, abs=1e-9)


@pytest.mark.slow
def test_correction_removes_the_bias():
    samples = [suited_to(rs.fit_student, 400, 3, seed) for seed in range(25)]
    raw, corrected = (
        np.median([rs.fit_student(x, bias_correction=on, **FAST).params["df"] for x in samples])
        for on in (False, True)
    )
    assert raw > 6
    assert corrected == pytest.approx(4, rel=0.1)


@pytest.mark.parametrize("df", [0.3, 1, 4, 30])
def test_student_likelihood_is_no_lower_than_scipys(df):
    x = stats.t(df, 3, 2).rvs(500, random_state=2)
    theirs = stats.t.logpdf(x, *stats.t.fit(x, df, loc=3, scale=2)).sum()
    assert rs.fit_student(x, "mle").llf >= theirs - 1e-6


def test_pearson2_likelihood_equals_a_symmetric_betas():
    x = stats.beta(3, 3, 1, 4).rvs(500, random_state=3)
    search = optimize.minimize(
        lambda p: -stats.beta.logpdf(x, p[0], p[0], p[1], p[2]).sum(),
        [3, 0.9, 4.2],
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-10},
    )
    result = rs.fit_pearson2(x, "mle")
    assert result.llf == pytest.approx(-search.fun, abs=1e-6)
    assert result.params["eta"] == pytest.approx(search.x[0] - 1, rel=1e-3)


def test_likelihood_interval_ends_where_the_deviance_reaches_its_quantile():
    x = stats.t(3).rvs(800, random_state=4)
    result = rs.fit_student(x, "mle")
    for df in result.conf_int().loc["df"]:
        search = optimize.minimize(lambda p, df=df: -stats.t.logpdf(x, df, *p).sum(), [0, 1])
        assert 2 * (result.llf + search.fun) == pytest.approx(3.84, abs=0.03)


@pytest.mark.slow
def test_standard_errors_match_the_spread_of_estimates():
    fits = [rs.fit_student(suited_to(rs.fit_student, 1000, 2, s), "mle") for s in range(150)]
    spread = np.std([fit.params for fit in fits], axis=0)
    assert_allclose(np.mean([fit.bse for fit in fits], axis=0), spread, rtol=0.2)


def test_a_stack_is_fitted_as_its_samples_are():
    rng = np.random.default_rng(5)
    stack = np.array([panel.student(df)(rng, 100, 3) for df in (0.5, 2, 9, np.inf)])
    fit = partial(student.fit, df=4.0, free=True, tolerance=1e-8, max_steps=500)
    assert fit(stack).converged.all()
    assert_array_equal(fit(stack).df, [fit(sample[None]).df[0] for sample in stack])


@EVERY_FIT
def test_data_beyond_the_normal_give_an_infinite_shape_and_a_one_sided_interval(fit, method):
    x = suited_to(rs.fit_pearson2 if fit is rs.fit_student else rs.fit_student, 500, 2)
    result = fit(x, method, **FAST)
    low, high = result.conf_int().iloc[0]
    assert result.params.iloc[0] == high == np.inf
    assert 4 < low < np.inf
    assert "infinite" in result.notes[-1]
    assert result.llf == pytest.approx(result.dist.logpdf(x).sum())


@pytest.mark.parametrize("method", ["maxent", "varentropy"])
@pytest.mark.parametrize("corrected", [False, True])
def test_data_without_a_covariance_point_to_mle(method, corrected):
    x = panel.student(1)(np.random.default_rng(6), 500, 2)
    with pytest.warns(rs.RenyiStatsWarning, match='df <= 2.*method="mle"'):
        result = rs.fit_student(x, method, bias_correction=corrected, **FAST)
    assert not result.converged
    assert "mle" in str(result.summary())


def test_a_fit_that_runs_away_says_so():
    x = panel.student(1)(np.random.default_rng(7), 300, 2)
    x[:280, 1] = x[:280, 0]
    with pytest.warns(rs.RenyiStatsWarning, match="did not converge"):
        assert not rs.fit_student(x, "mle").converged


@pytest.mark.slow
@pytest.mark.parametrize("method", ["classic", "invariant", "adaptive"])
@pytest.mark.parametrize(
    ("test", "fit", "name"),
    [(rs.student_test, rs.fit_student, "df"), (rs.pearson2_test, rs.fit_pearson2, "eta")],
)
def test_tests_of_unknown_shape(test, fit, name, method):
    x = suited_to(fit, 300, 2)
    result = test(x, method=method, **FAST)
    alike = fit(x, "mle" if name == "df" else "moments", bias_correction=False, **FAST)
    assert result.params[name] == pytest.approx(alike.params[name], rel=1e-6)
    linear = [[0, 2e6], [-3, 0]] if method == "adaptive" else [[1, 2e6], [3, -1e6]]
    mapped = test(x @ linear + 5, method=method, **FAST)
    assert mapped.statistic == pytest.approx(result.statistic, abs=1e-8)
    assert (
        test(panel.lattice(np.random.default_rng(8), 300, 2), method=method, **FAST).pvalue < 0.02
    )
    pvalues = [
        test(suited_to(fit, 80, 2, seed), method=method, n_resamples=99, rng=seed).pvalue
        for seed in range(100)
    ]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.001


def test_noise_in_the_calibration_does_not_move_an_estimate_off_the_normal():
    x = suited_to(rs.fit_student, 120, 3)
    assert {rs.fit_pearson2(x, n_resamples=99, rng=s).params["eta"] for s in range(25)} == {np.inf}
