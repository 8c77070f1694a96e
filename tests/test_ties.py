"""Rounded values. Point masses and copies are in test_masses.py."""

import warnings
from functools import partial

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import renyistats as rs
from benchmarks.panels import panel, recording
from renyistats.inputs import Preparer
from renyistats.inputs.ties.steps import read_column

quiet = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")


def normal(n, m, seed=1):
    return np.random.default_rng(seed).normal(size=(n, m))


def rounded(x, step):
    return np.round(x / step) * step


def prepared(x, ties="auto"):
    return Preparer("raise", ties, np.random.default_rng(0)).one(x)


@pytest.mark.slow
@quiet
@pytest.mark.parametrize("step", [0.1, 0.25, 0.5])
@pytest.mark.parametrize("m", [1, 2, 3])
def test_rounding_hardly_moves_the_entropy(step, m):
    samples = [normal(1000, m, seed) for seed in range(30)]
    errors = [
        rs.renyi_entropy(rounded(x, step), [0.8, 1, 2]) - rs.renyi_entropy(x, [0.8, 1, 2])
        for x in samples
    ]
    assert np.abs(np.mean(errors, axis=0)).max() < 0.03 * m


@pytest.mark.parametrize(
    ("convert", "step"),
    [
        (lambda x: x, 0.1),
        (lambda x: x * 2.54 + 1000, 0.254),
        (lambda x: np.round(x * 2.54, 2), 0.254),
        (lambda x: (x * 1.8 + 32).astype("float32"), 0.18),
        (lambda x: np.diff(np.round(np.cumsum(x) + 5000, 1)), 0.1),
        (lambda x: np.append(x, [0.123, 0.5678, x.mean(), x.mean()]), 0.1),
        (lambda x: x * 1e-150, 1e-151),
        (lambda x: x[:25], 0.1),
        (lambda x: recording.celsius(60 + 10 * x), 5 / 9),
        (lambda x: np.round(25.4 * x), 2.54),
    ],
)
def test_the_step_is_found_in_any_units(convert, step):
    column = convert(rounded(normal(1000, 1)[:, 0], 0.1))
    found = read_column(column.astype(float), np.finfo(column.dtype).eps, thorough=False)
    assert found.step == pytest.approx(step, rel=0.02)


@quiet
@pytest.mark.parametrize("m", [1, 2])
def test_uneven_grids_are_treated_too(m):
    x = np.exp(normal(3000, m) + 3)
    two_digits = np.vectorize(lambda value: float(f"{value:.2g}"))(x)
    assert rs.shannon_entropy(two_digits) == pytest.approx(rs.shannon_entropy(x), abs=0.03 * m)
    logged = np.log(np.round(x + 10))
    assert rs.shannon_entropy(logged) == pytest.approx(
        rs.shannon_entropy(np.log(x + 10)), abs=0.03 * m
    )


@quiet
def test_a_change_of_units_shifts_the_entropy_of_rounded_data_exactly():
    x = rounded(normal(500, 2), 0.25)
    assert rs.shannon_entropy(x * 2.54) == pytest.approx(
        rs.shannon_entropy(x) + 2 * np.log(2.54), abs=1e-9
    )


@pytest.mark.slow
@quiet
@pytest.mark.parametrize("rho", [0, 0.98])
@pytest.mark.parametrize("step", [0.01, 0.1, 1])
def test_honest_rounding_loses_no_row(rho, step):
    rng = np.random.default_rng(2)
    for n, m in ((30, 1), (30, 2), (300, 1), (300, 3), (5000, 2)):
        for _ in range(10):
            sample = prepared(rounded(panel.correlated(panel.student(3)(rng, n, m), rho), step))
            assert len(np.unique(sample.values, axis=0)) == n


def test_untied_and_finely_rounded_data_are_left_exactly_alone():
    for x in (
        normal(2000, 1),
        normal(2000, 3).round(4),
        np.random.default_rng(1).gamma(0.05, size=(500, 1)),
    ):
        assert_array_equal(prepared(x).values, x)


@quiet
def test_estimates_repeat_unless_rng_is_passed():
    x = rounded(normal(300, 1), 0.1)
    before = x.copy()
    assert rs.shannon_entropy(x) == rs.shannon_entropy(x)
    assert rs.shannon_entropy(x, rng=1) != rs.shannon_entropy(x, rng=2)
    assert_array_equal(x, before)


@quiet
def test_the_other_policies():
    x = np.vstack([normal(100, 2), np.zeros((10, 2))])
    assert prepared(x, "drop").n == 100
    assert len(np.unique(prepared(x, "dither").values, axis=0)) == 110
    grid = rounded(normal(100, 1), 0.1)
    assert_array_equal(np.sort(prepared(grid, "drop").values, axis=0), np.unique(grid, axis=0))
    for tied in (x, grid):
        with pytest.raises(ValueError, match='ties="raise"'):
            prepared(tied, "raise")
    with pytest.raises(ValueError, match="too few distinct rows"):
        prepared([0, 1] * 20, "drop")


def test_few_distinct_values_warn_that_the_method_is_for_continuous_data():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert np.isfinite(rs.shannon_entropy(np.random.default_rng(1).integers(5, size=200)))
    assert "only 5 distinct values in x; the method is for continuous" in str(caught[0].message)


@pytest.mark.slow
@quiet
def test_coarse_rounding_alone_does_not_reject_a_large_sample():
    samples = [
        rounded(panel.pearson2(2)(np.random.default_rng(s), 5000, 1), 0.2) for s in range(20)
    ]
    pvalues = [rs.pearson2_test(x, 2, n_resamples=99, rng=1).pvalue for x in samples]
    assert np.sum(np.less_equal(pvalues, 0.05)) <= 4


def test_likelihood_uses_mildly_rounded_values_as_they_are():
    x = rounded(np.random.default_rng(1).standard_t(4, 500), 0.1)
    with pytest.warns(rs.TiesWarning, match="as they are"):
        fit = rs.fit_student(x, "mle")
    assert fit.llf == pytest.approx(fit.dist.logpdf(x).sum())


def tick_returns(z, volatility):
    return (
        np.diff(np.log((20 * np.exp(np.cumsum(volatility * np.append(0, z)))).round(2)))
        / volatility
    )


@pytest.mark.slow
@quiet
@pytest.mark.parametrize(
    "record",
    [
        lambda z: np.append(z[:500].round(1), z[500:].round(2)),
        lambda z: tick_returns(z, 0.002),
        lambda z: tick_returns(z, 0.01),
    ],
)
def test_mixed_precision_and_tick_sizes(record):
    samples = [normal(1000, 1, seed)[:, 0] for seed in range(20)]
    errors = [rs.shannon_entropy(record(z)) - rs.shannon_entropy(z) for z in samples]
    assert abs(np.mean(errors)) < 0.03
    assert (
        sum(rs.normality_test(record(z), n_resamples=99, rng=1).pvalue <= 0.05 for z in samples)
        <= 4
    )


@quiet
def test_float32_with_an_offset_is_as_good_as_its_float64_copy():
    x = np.float32(52.5 + 0.01 * normal(2000, 1))
    assert prepared(x).n == 2000
    assert rs.shannon_entropy(x) == pytest.approx(rs.shannon_entropy(x.astype(float)), abs=0.01)


@quiet
def test_thin_neighbouring_cells_do_not_make_a_point_mass():
    counts = [2, 1, 20, 5, 22, 34, 35, 33, 37, 47, 60, 44, 47, 29, 31, 20, 15, 10, 6, 2]
    assert prepared(np.repeat(np.arange(20.0), counts)).n == 500


def rejections(test, sampler, samples=100, **options):
    """Of a true null, so 5 in 100 are expected, and more than 12 would be a 1 in 700 event."""
    rng, count = np.random.default_rng(3), 0
    for _ in range(samples):
        x = sampler(rng)
        result = test(x, n_resamples=39, rng=rng, **options)
        assert result.nobs == len(x)
        count += result.pvalue <= 0.05
    return count


@pytest.mark.slow
@quiet
@pytest.mark.parametrize("design", recording.DESIGNS)
@pytest.mark.parametrize(("step", "n"), [(0.1, 150), (0.25, 60), (0.25, 300)])
def test_residuals_of_rounded_data_keep_their_size(design, step, n):
    assert rejections(rs.normality_test, partial(recording.residuals, design, step, n, 1)) <= 12


@pytest.mark.slow
@quiet
@pytest.mark.parametrize(
    ("name", "ties", "sampler"),
    [
        ("exponential", "ceil", lambda rng: np.ceil(rng.exponential(10, 500))),
        ("gamma", "floor", lambda rng: np.floor(rng.gamma(2, 3, 500))),
        ("gamma", "auto", lambda rng: rng.gamma(0.2, size=500).round(3)),
        ("lognormal", "auto", lambda rng: recording.significant(rng.lognormal(size=1000), 2)),
        ("normal", "auto", lambda rng: recording.significant(rng.normal(100, 15, 1000), 2)),
        ("normal", "auto", lambda rng: recording.celsius(rng.normal(60, 10, 1000))),
    ],
)
def test_uneven_and_one_sided_rounding_keep_their_size(name, ties, sampler):
    assert rejections(rs.gof_test, sampler, dist=name, ties=ties) <= 12


@quiet
def test_the_direction_of_rounding_is_mentioned_only_where_it_matters():
    x = np.ceil(np.random.default_rng(0).exponential(10, 500))
    few = {"n_resamples": 99, "rng": 1}
    assert 'pass ties="floor" or ties="ceil"' in rs.gof_test(x, "exponential", **few).notes[-1]
    for result in (rs.normality_test(x, **few), rs.gof_test(x, "exponential", ties="ceil", **few)):
        assert "nearest" not in " ".join(result.notes)


@quiet
@pytest.mark.parametrize("method", ["mle", "maxent"])
@pytest.mark.parametrize(("ties", "record"), [("floor", np.floor), ("ceil", np.ceil)])
def test_a_fit_undoes_one_sided_rounding(method, ties, record):
    x = 10 + 4 * np.random.default_rng(4).standard_t(5, 2000)
    exact, fit = (
        rs.fit_student(y, method, ties=ties, n_resamples=99, rng=1) for y in (x, record(x))
    )
    assert fit.params["loc[x1]"] == pytest.approx(exact.params["loc[x1]"], abs=0.05)


@quiet
def test_real_clusters_are_not_taken_for_rounding():
    rng = np.random.default_rng(5)
    x = (rng.normal(size=3000) + 20 * rng.integers(40, size=3000)).round(2)
    truth = np.log(40) + np.log(2 * np.pi * np.e) / 2
    assert rs.shannon_entropy(x) == pytest.approx(truth, abs=0.06)


def test_dropping_copies_does_not_make_a_reused_null_an_error():
    x = np.random.default_rng(1).normal(size=(200, 3))
    null = rs.normality_test(x, n_resamples=19, rng=1)
    x[-20:] = x[:20]
    with pytest.warns(rs.TiesWarning, match="Dropped 20 of 200"):
        result = rs.normality_test(x, null=null, rng=1)
    assert (result.nobs, result.n_resamples) == (180, 19)
