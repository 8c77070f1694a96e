"""The Student, Pearson II and normality tests with a given shape."""

import naive
import numpy as np
import pytest
from scipy import stats

import renyistats as rs
from benchmarks.panels import panel

METHODS = pytest.mark.parametrize("method", ["classic", "adaptive"])
NULLS = {
    "t0.3": (rs.student_test, 0.3, panel.student(0.3)),
    "t2": (rs.student_test, 2, panel.student(2)),
    "t5": (rs.student_test, 5, panel.student(5)),
    "normal": (rs.student_test, np.inf, panel.normal),
    "pearson2": (rs.pearson2_test, 2, panel.pearson2(2)),
    "flat": (rs.pearson2_test, 0.3, panel.pearson2(0.3)),
}


@pytest.mark.parametrize("m", [1, 2, 6])
@pytest.mark.parametrize("k", [3, 7])
def test_classic_statistic_equals_the_naive_one(m, k):
    x = panel.correlated(panel.student(6)(np.random.default_rng(1), 150, m)) + 3
    options = {"method": "classic", "k": k, "n_resamples": 1}
    for result, expected in (
        (rs.student_test(x, 5, **options), naive.w_student(x, 5, k)),
        (rs.student_test(x, 2.1, **options), naive.w_student(x, 2.1, k)),
        (rs.pearson2_test(x, 2, **options), naive.w_pearson2(x, 2, k)),
        (rs.normality_test(x, **options), naive.w_normal(x, k)),
        (rs.student_test(x, np.inf, **options), naive.w_normal(x, k)),
        (rs.pearson2_test(x, 1e12, **options), naive.w_normal(x, k)),
    ):
        assert result.statistic == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("method", ["classic", "invariant"])
@pytest.mark.parametrize("null", NULLS)
def test_statistics_are_affine_invariant(null, method):
    rng = np.random.default_rng(2)
    test, shape, _ = NULLS[null]
    x = panel.student(4)(rng, 120, 3)
    mixed = x @ rng.normal(size=(3, 3))
    thin = x @ np.array([[1, 1, 0], [1, 1 + 1e-5, 0], [0, 0, -1]])
    expected = test(x, shape, method=method, n_resamples=99, rng=1)
    for y in (mixed * [1e-9, 1, 1e9], mixed + 1e6 * mixed.std(axis=0), thin, x * 1e150, x / 1e150):
        result = test(y, shape, method=method, null=expected)
        assert result.statistic == pytest.approx(expected.statistic, abs=1e-8)
        assert result.pvalue == expected.pvalue


@pytest.mark.slow
@METHODS
@pytest.mark.parametrize("null", NULLS)
def test_p_values_are_uniform_under_the_null(null, method):
    rng = np.random.default_rng(3)
    test, shape, sampler = NULLS[null]
    samples = [panel.correlated(sampler(rng, 25, 2)) + 5 for _ in range(250)]
    first = test(samples[0], shape, method=method, n_resamples=2999, rng=rng)
    pvalues = [test(x, shape, method=method, null=first).pvalue for x in samples]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.001


@pytest.mark.parametrize(
    ("alternative", "words"),
    [
        ("t3", "show heavier tails"),
        ("Pearson II, eta 2", "show lighter tails"),
        ("gamma(8)", "show skew"),
        ("crossed", "non-elliptical contours"),
    ],
)
def test_summary_names_the_departure(alternative, words):
    x = panel.ALTERNATIVES[alternative](np.random.default_rng(4), 1000, 2)
    result = rs.normality_test(x, n_resamples=199, rng=1)
    assert result.pvalue == 1 / 200
    assert words in " ".join(str(result.summary()).split())


def test_fine_clusters_are_seen_by_entropy_alone():
    rng = np.random.default_rng(5)
    x = np.round(rng.normal(size=(400, 2)) * 3) + rng.normal(scale=0.1, size=(400, 2))
    result = rs.normality_test(x, rng=1)
    assert result.pvalue == 0.001
    assert "local structure" in " ".join(str(result.summary()).split())


def test_extreme_outliers_reject_with_a_finite_statistic():
    x = np.random.default_rng(6).normal(size=(100, 2))
    x[0] = 1e12
    for result in (rs.normality_test(x, rng=1), rs.pearson2_test(x, 2, method="classic", rng=1)):
        assert np.isfinite(result.statistic)
        assert result.pvalue == 0.001
    x[0] = 1e37
    with pytest.raises(ValueError, match="code for a missing value"):
        rs.normality_test(x)


def test_the_classic_pearson2_test_keeps_q_in_range():
    x = panel.pearson2(0.1)(np.random.default_rng(7), 60, 2)
    assert rs.pearson2_test(x, 0.1, method="classic", n_resamples=9).k == 22
    with pytest.raises(ValueError, match=r"below k \+ 1 = 6; got q = 11"):
        rs.pearson2_test(x, 0.1, method="classic", k=5)
    with pytest.warns(rs.RenyiStatsWarning, match="consistent only for k >= 22"):
        rs.pearson2_test(x, 0.1, method="classic", k=15, n_resamples=9)


@METHODS
@pytest.mark.parametrize("df", [1e-3, 0.05, 1e6])
def test_any_positive_df_runs(df, method):
    x = np.random.default_rng(8).normal(size=(50, 2))
    assert np.isfinite(
        rs.student_test(x, df, method=method, n_resamples=19).null_distribution
    ).all()
