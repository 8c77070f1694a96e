"""Point masses, codes for missing values, and rows that were entered twice."""

import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import renyistats as rs
from benchmarks.panels import recording

pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
G = np.random.default_rng
FEW = {"n_resamples": 99, "rng": 1}


def text(result):
    return " ".join(str(result.summary()).split())


def zero_inflated(g):
    return np.where(g.random(200) < 0.4, 0, g.normal(3, 1, 200))


@pytest.mark.parametrize("method", ["adaptive", "classic"])
@pytest.mark.parametrize("decimals", [15, 1])
@pytest.mark.parametrize(
    "test",
    [rs.normality_test, rs.student_test, rs.pearson2_test, partial(rs.gof_test, dist="logistic")],
)
def test_a_large_mass_is_kept_and_is_the_reason_for_rejecting(test, decimals, method):
    result = test(zero_inflated(G(1)).round(decimals), method=method, **FEW)
    assert (result.pvalue, result.nobs) == (0.01, 200)
    assert result.statistic > result.null_distribution.max()
    assert "The data show a point mass: 80 rows equal to 0." in text(result)
    assert result.components.loc["point mass", "value"] == 0.4
    assert text(pickle.loads(pickle.dumps(result))) == text(result)


def test_drop_fits_and_entropies_reach_the_continuous_part():
    x = zero_inflated(G(1))
    rest = x[x != 0]
    dropped = rs.normality_test(x, ties="drop", **FEW)
    assert tuple(dropped) == tuple(rs.normality_test(rest, **FEW))
    fit = rs.fit_student(x, "mle")
    assert (fit.nobs, fit.llf) == (120, rs.fit_student(rest, "mle").llf)
    assert "describes the other 120 rows" in fit.notes[0]
    with pytest.warns(rs.TiesWarning, match="Excluded 80 rows equal to 0"):
        assert rs.shannon_entropy(x) == rs.shannon_entropy(rest)
    assert rs.normality_test(x.round(1), ties="drop", **FEW).nobs == 120


def test_a_mass_at_the_end_rejects_only_under_both_of_its_readings():
    pvalues = []
    for seed in range(20):
        x = G(seed).lognormal(size=200)
        result = rs.gof_test(np.where(x < 0.4, 0.2, x), "lognormal", **FEW)
        assert f"At the end of the range are {np.sum(x < 0.4)} rows equal to 0.2." in text(result)
        assert "scipy.stats.CensoredData" in result.notes[-1]
        pvalues.append(result.pvalue)
    assert np.sum(np.less_equal(pvalues, 0.05)) <= 3
    unrelated = np.append(G(0).normal(5, 1, 240), [1.0] * 160)
    assert "point mass: 160 rows equal to 1." in text(rs.normality_test(unrelated, **FEW))


@pytest.mark.parametrize("m", [1, 3])
def test_a_few_non_detects_do_not_reject(m):
    samples = [recording.half_the_limit(G(seed), 600, m, 0.035) for seed in range(12)]
    assert sum(rs.gof_test(x, "lognormal", **FEW).pvalue <= 0.05 for x in samples) <= 2


def test_the_table_takes_a_large_mass_at_the_end_as_censored():
    x = recording.half_the_limit(G(1), 400, 1, 0.2)[:, 0]
    seen = x > x.min()
    declared = stats.CensoredData(x[seen], left=np.full(np.sum(~seen), x[seen].min()))
    tables = [rs.compare_laws(each, ["lognormal", "gamma"], rng=1) for each in (x, declared)]
    assert tables[0].index[0] == "lognormal"
    assert tables[0]["aic"].tolist() == pytest.approx(tables[1]["aic"].tolist())


def stale_returns(share):
    return np.where(G(2).random(3000) < share, 0, G(1).standard_t(3, 3000))


@pytest.mark.parametrize("share", [0.02, 0.13])
def test_a_fit_and_the_table_keep_zero_returns(share):
    x = stale_returns(share)
    fit, (df, *others) = rs.fit_student(x, "mle"), stats.t.fit(x)
    assert fit.nobs == 3000
    assert fit.params["df"] == pytest.approx(df, rel=1e-3)
    aic = 6 - 2 * stats.t.logpdf(x, df, *others).sum()
    assert rs.compare_laws(x, ["student"], rng=1)["aic"].item() == pytest.approx(aic, rel=2e-3)
    assert rs.fit_student(x, "mle", ties="drop").nobs == np.count_nonzero(x)


def test_one_column_s_zero_costs_the_others_no_row():
    x = np.column_stack([stale_returns(0.13), G(3).standard_t(3, (3000, 2))])
    assert rs.fit_student(x, "mle").nobs == 3000


def test_a_mass_on_which_the_likelihood_degenerates_is_excluded():
    x = stale_returns(0.55)
    fit = rs.fit_student(x, "mle")
    assert (fit.nobs, fit.converged) == (np.count_nonzero(x), True)


@pytest.mark.parametrize("decimals", [15, 1])
@pytest.mark.parametrize("count", [3, 15])
def test_a_code_gives_the_clean_verdict_and_is_named(decimals, count):
    clean = G(2).normal(size=300 - count).round(decimals)
    with pytest.warns(rs.TiesWarning) as caught:
        result = rs.normality_test(np.insert(clean, 7, [-999] * count), **FEW)
    assert [str(warning.message) for warning in caught] == [" ".join(result.notes)]
    assert caught[0].filename == __file__
    assert tuple(result) == tuple(rs.normality_test(clean, **FEW))
    assert result.nobs == len(clean)
    assert f"a normal distribution, excluding {count} rows equal to -999." in text(result)


def test_a_code_in_one_of_several_columns_is_named_with_its_column():
    x = pd.DataFrame(G(3).normal(size=(300, 3)), columns=["a", "age", "c"])
    x.loc[:11, "age"] = -999
    result = rs.student_test(x, **FEW)
    assert tuple(result) == tuple(rs.student_test(x[12:], **FEW))
    assert "excluding 12 rows where column 'age' of x is -999." in text(result)
    x.loc[:59, "age"] = -999
    assert "point mass: 60 rows where column 'age' of x is -999" in text(rs.student_test(x, **FEW))


@pytest.mark.parametrize("decimals", [15, 2])
def test_holidays_are_set_aside_and_stale_prices_are_left_in(decimals):
    x = G(4).normal(size=(2000, 4)).round(decimals)
    x[G(5).random(x.shape) < 0.03] = 0
    x[:26] = 0
    result = rs.normality_test(x, n_resamples=9)
    assert result.nobs == 1974
    assert "excluding 26 rows equal to 0." in text(result)
    assert result.notes[-1].startswith("Kept")
    assert "each value is rare" in result.notes[-1]


@pytest.mark.parametrize("name", ["gamma", "weibull", "exponential", "lognormal"])
@pytest.mark.parametrize("decimals", [15, 2])
def test_dry_days_are_named(name, decimals):
    wet = G(0).gamma(2, 5, 147).round(decimals)
    rain = np.append(np.zeros(153), wet)
    assert "point mass: 153 rows equal to 0." in text(rs.gof_test(rain, name, **FEW))
    dropped = rs.gof_test(rain, name, ties="drop", **FEW)
    assert tuple(dropped) == tuple(rs.gof_test(wet, name, **FEW))


def test_a_value_outside_the_support_is_named():
    with pytest.raises(ValueError, match=r"40 of 240 values .* 40 of them are -999"):
        rs.gof_test(np.append(G(0).gamma(2, size=200), [-999] * 40), "gamma")


def test_two_equal_values_cost_no_row():
    x = G(6).standard_t(4, 2780)
    x[:2] = 0
    assert rs.student_test(x, n_resamples=9).nobs == 2780


def test_zeros_with_a_handful_of_measurements_are_a_mass():
    x = np.append(np.zeros(95), G(7).normal(3, 1, 6))
    assert "point mass: 95 rows equal to 0." in text(rs.normality_test(x, **FEW))


def test_two_or_three_values_are_no_rounded_normal():
    for values in (2, 3):
        assert rs.normality_test(G(7).binomial(values - 1, 0.5, 40), **FEW).pvalue == 0.01


@pytest.mark.parametrize("decimals", [15, 3, 1])
@pytest.mark.parametrize("m", [1, 3])
def test_a_doubled_file_is_caught(decimals, m):
    x = G(8).normal(size=(200, m)).round(decimals)
    doubled = G(9).permutation(np.vstack([x, x]))
    with pytest.warns(rs.TiesWarning, match="entered twice"):
        assert rs.normality_test(doubled, **FEW).nobs == 200
    with pytest.warns(rs.TiesWarning, match="entered twice"):
        assert rs.independence_test(doubled, doubled**2, **FEW).nobs == 200


def test_some_copied_rows_are_dropped_but_a_counter_is_whole():
    x = G(10).normal(size=(200, 3)).round(2)
    assert rs.normality_test(np.vstack([x, x[:30]]), **FEW).nobs == 200
    assert rs.normality_test(np.tile(np.arange(31), 5), **FEW).nobs == 155


def test_an_earlier_null_is_no_error_when_rows_are_set_aside():
    x = G(11).normal(size=300)
    first = rs.normality_test(x, **FEW)
    x[:10] = -999
    assert rs.normality_test(x, null=first, rng=1).n_resamples == 99


def test_nothing_but_masses_is_an_error_that_names_them():
    x = G(12).normal(size=(100, 2))
    x[:50, 0], x[48:, 1] = 9, 9
    with pytest.raises(ValueError, match=r"apart from 52 rows where column 1 .* is 9"):
        rs.fit_student(x, "mle")


@pytest.mark.parametrize("share", [0.04, 0.2])
def test_non_detects_keep_both_readings_beside_gaps_and_censoring(share):
    with_gaps, with_limits = [], []
    for seed in range(8):
        x = recording.half_the_limit(G(seed), 600, 2, share)
        seen = stats.CensoredData.right_censored(np.minimum(x[:, 0], 3), x[:, 0] > 3)
        with_limits.append(rs.gof_test(seen, "lognormal", **FEW).pvalue)
        x[:3, 1] = np.nan
        with_gaps.append(rs.normality_test(np.log(x), nan_policy="available", **FEW).pvalue)
    assert np.sum(np.less_equal([with_gaps, with_limits], 0.05), axis=1).max() <= 2
