"""Missing cells under nan_policy="available"."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import renyistats as rs
from benchmarks.panels import panel
from benchmarks.panels.recording import with_gaps

pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
G = np.random.default_rng
AVAILABLE = {"nan_policy": "available"}
FEW = {"n_resamples": 99, "rng": 1, **AVAILABLE}


def naive_llf(x, parameters):
    """Each row's density is that of the columns that it has."""
    df, loc, scale = parameters[0], parameters[1:4], np.zeros((3, 3))
    scale[np.triu_indices(3)] = parameters[4:]
    scale, total = scale + np.triu(scale, 1).T, 0
    for known in np.unique(~np.isnan(x), axis=0):
        rows = x[(~np.isnan(x) == known).all(axis=1)][:, known]
        if known.any():
            total += np.sum(
                stats.multivariate_t(loc[known], scale[np.ix_(known, known)], df).logpdf(rows)
            )
    return total


@pytest.mark.parametrize("kind", ["cells", "late"])
def test_the_fit_is_the_maximum_and_its_errors_are_the_curvature(kind):
    x = with_gaps(G(0), panel.student(4), (1500, 3), kind) * [1, 10, 0.1] + [0, 5, -1]
    fit = rs.fit_student(x, "mle", **AVAILABLE)
    best, errors = fit.params.to_numpy(), fit.bse.to_numpy()
    assert fit.llf == pytest.approx(naive_llf(x, best))

    def slope(moves):
        return optimize.approx_fprime(moves, lambda u: naive_llf(x, best + u * errors), 1e-4)

    assert_allclose(slope(np.zeros(10)), 0, atol=0.01)
    curvature = optimize.approx_fprime(np.zeros(10), slope, 1e-2)
    assert_allclose(np.sqrt(np.diag(np.linalg.inv(-curvature))), 1, rtol=0.08)
    assert_allclose(np.diag(fit.cov_params()), errors**2)


def test_the_normal_fit_of_a_late_column_is_anderson_s():
    x = with_gaps(G(1), lambda rng, n, m: rng.normal(size=(n, m)), (200, 2), "late")
    both = x[~np.isnan(x[:, 1])]
    slope, intercept = np.polyfit(*both.T, 1)
    result = rs.normality_test(x, **FEW)
    assert result.nobs == 200
    assert result.params["loc[x2]"] == pytest.approx(intercept + slope * x[:, 0].mean(), abs=1e-4)
    assert result.params["scale[x1,x2]"] == pytest.approx(slope * x[:, 0].var(), rel=1e-3)
    assert "missing at random" in result.notes[0]


def test_the_rows_that_omit_loses_can_show_a_departure():
    x = with_gaps(G(2), lambda rng, n, m: rng.normal(size=(n, m)), (300, 3), "late")
    x[:200, 0] = G(3).standard_t(3, 200)
    assert rs.normality_test(x, **FEW).pvalue == 0.01
    assert rs.normality_test(x, **FEW | {"nan_policy": "omit"}).pvalue > 0.05


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["cells", "late"])
def test_true_nulls_keep_their_size_on_rounded_values_too(kind):
    samples = [with_gaps(G(seed), panel.student(5), (150, 3), kind).round(1) for seed in range(60)]
    options = {"n_resamples": 39, "rng": G(0), **AVAILABLE}
    assert sum(rs.student_test(x, **options).pvalue <= 0.05 for x in samples) <= 8


def test_results_pickle_and_the_table_has_the_fit_s_likelihood():
    x = with_gaps(G(4), panel.student(4), (300, 3), "cells")
    before = x.copy()
    fit = rs.fit_student(x, "mle", **AVAILABLE)
    for result in (fit, rs.fit_student(x, **FEW), rs.student_test(x, **FEW)):
        assert str(pickle.loads(pickle.dumps(result)).summary()) == str(result.summary())
        assert result.plot("qq").axes[0].has_data()
    table = rs.compare_laws(x, **FEW)
    assert table.index.tolist() == ["student", "normal"]
    assert table.loc["student", "aic"] == pytest.approx(fit.aic)
    assert_allclose(x, before)


def test_complete_data_are_tested_as_ever():
    x = G(5).normal(size=(80, 2))
    assert tuple(rs.normality_test(x, **FEW)) == tuple(rs.normality_test(x, n_resamples=99, rng=1))


@pytest.mark.parametrize(
    "call", [rs.shannon_entropy, rs.fit_pearson2, rs.pearson2_test, rs.independence_test]
)
def test_other_functions_refuse_the_policy(call):
    with pytest.raises(ValueError, match='cannot use nan_policy="available"'):
        call(with_gaps(G(6), panel.student(4), (80, 2), "cells"), **AVAILABLE)


def test_columns_that_cannot_be_fitted_are_named():
    x = G(7).normal(size=(100, 3))
    x[:50, 0], x[50:, 1] = np.nan, np.nan
    with pytest.raises(ValueError, match=r"column 0 .* and column 1 .* share only 0 values"):
        rs.normality_test(x, **FEW)
    x = G(7).normal(size=(100, 3))
    x[:, 2], x[:10, 0] = x[:, 0] + x[:, 1], np.nan
    with pytest.raises(ValueError, match="collinear"):
        rs.fit_student(x, "mle", **AVAILABLE)


def test_rows_that_all_have_a_gap_are_no_composition():
    x = G(8).normal(10, 1, (150, 3))
    x[np.arange(150), np.arange(150) % 3] = np.nan
    assert "150 are missing" in rs.compare_laws(x, **FEW).attrs["notes"][0]
