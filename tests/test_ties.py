"""Rounded values and repeated rows."""

import warnings

import numpy as np
import panel
import pytest
from numpy.testing import assert_array_equal

import renyistats as rs
from renyistats.inputs import Preparer
from renyistats.inputs.rounding import find_levels

quiet = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")


def normal(n, m, seed=1):
    return np.random.default_rng(seed).normal(size=(n, m))


def rounded(x, step):
    return np.round(x / step) * step


def prepared(x, ties="auto"):
    return Preparer("raise", ties, np.random.default_rng(0)).one(x)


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
    ],
)
def test_the_step_is_found_in_any_units(convert, step):
    column = convert(rounded(normal(1000, 1)[:, 0], 0.1))
    levels = find_levels(column.astype(float), np.finfo(column.dtype).eps)
    assert levels.typical_step == pytest.approx(step, rel=0.02)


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


@quiet
@pytest.mark.parametrize("decimals", [None, 6, 3])
@pytest.mark.parametrize("m", [1, 3])
def test_point_masses_are_thinned_and_rounding_is_not(decimals, m):
    x = normal(800, m) if decimals is None else normal(800, m).round(decimals)
    assert prepared(x).n == 800
    assert prepared(np.vstack([x, np.zeros((40, m))])).n in (800, 801)
    if (decimals, m) != (3, 1):
        assert prepared(np.vstack([x, x])).n < 810  # rounding explains a pair in adjacent cells


@quiet
@pytest.mark.parametrize("rho", [0, 0.98])
@pytest.mark.parametrize("step", [0.01, 0.1, 1])
def test_honest_rounding_loses_no_row(rho, step):
    rng = np.random.default_rng(2)
    for n, m in ((30, 1), (30, 2), (300, 1), (300, 3), (5000, 2)):
        for _ in range(10):
            sample = prepared(rounded(panel.correlated(panel.student(3)(rng, n, m), rho), step))
            assert len(np.unique(sample.values, axis=0)) == n


def test_one_warning_with_counts_and_a_note():
    x = np.vstack([rounded(normal(500, 2), 0.1), np.full((100, 2), 2.0)])
    with pytest.warns(rs.TiesWarning) as caught:
        result = rs.normality_test(x, n_resamples=9)
    assert [str(warning.message) for warning in caught] == [" ".join(result.notes)]
    assert caught[0].filename == __file__
    assert "Dropped 99 of 600 rows" in result.notes[0]
    assert "step 0.1" in result.notes[1]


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
    assert prepared(x, "drop").n == 101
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
    assert "Only 5 distinct values are in x; the method is for continuous" in str(caught[0].message)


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


def test_a_point_mass_in_one_column_warns():
    x = normal(200, 2)
    x[:80, 1] = 0
    with pytest.warns(rs.TiesWarning, match="80 values of column 1 .* are 0"):
        assert prepared(x).n == 200


def tick_returns(z, volatility):
    return (
        np.diff(np.log((20 * np.exp(np.cumsum(volatility * np.append(0, z)))).round(2)))
        / volatility
    )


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
