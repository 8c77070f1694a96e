"""Series with many columns, and differences between series that anyone can see."""

import re

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from sklearn.datasets import load_iris
from statsmodels.stats.sandwich_covariance import S_hac_simple

import renyistats as rs
from benchmarks.panels import processes, wide_panel
from benchmarks.panels.processes import GARCH, autoregression
from renyistats.sampling.series import describe

G = np.random.default_rng
pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")


def rejections(test, process, n, m, blocks=1, samples=60):
    rng = G(0)
    results = (
        test(*(process(rng, n, m) for _ in range(blocks)), serial=True, n_resamples=19, rng=rng)
        for _ in range(samples)
    )
    return sum(result.pvalue <= 0.05 for result in results)


@pytest.mark.parametrize(
    ("coefficient", "n", "m"), [(0.5, 120, 30), (0.7, 250, 20), (0.9, 120, 20)]
)
def test_whitening_hides_no_persistence(coefficient, n, m):
    (factors,) = describe(autoregression(coefficient)(G(1), n, m)).factors
    assert np.median(factors.partials[:, 0]) == pytest.approx(coefficient, abs=0.04)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("test", "process", "n", "m", "blocks"),
    [
        (rs.normality_test, autoregression(0.5), 120, 30, 1),
        (rs.normality_test, autoregression(0.95), 120, 20, 1),
        (rs.normality_test, processes.unequal_columns, 120, 20, 1),
        (rs.two_sample_test, processes.slow_mixing(0.95), 200, 5, 2),
        (rs.two_sample_test, autoregression(0.9), 200, 1, 2),
        (rs.independence_test, autoregression(0.9), 200, 1, 2),
        (rs.independence_test, lambda rng, n, m: rng.normal(0, 25, n).cumsum() % 360, 200, 1, 2),
    ],
)
def test_size(test, process, n, m, blocks):
    assert rejections(test, process, n, m, blocks) <= 10  # 11 would be 1 in 300 at a size of 7%


def test_replicates_have_a_volatility_in_each_column_if_the_data_do():
    def own_memory(x):
        """A column's size against its own the day before, less that against another's."""
        sizes = np.abs(x)
        return np.subtract(*np.corrcoef([sizes[1:, 0], sizes[:-1, 0], sizes[:-1, 1]])[0, 1:])

    found = []
    for process in (processes.own_volatilities, GARCH):
        sampler = rs.normality_test(process(G(2), 6000, 3), serial=True, n_resamples=1).null_sampler
        found.append(np.mean([own_memory(sampler.sample(rng=seed)) for seed in range(20)]))
    assert found[0] > 0.05  # the standard error is 0.005
    assert abs(found[1]) < 0.015


def test_too_few_rows_for_the_columns_are_noted():
    notes = rs.normality_test(G(3).normal(size=(100, 20)), serial=True, n_resamples=1).notes
    assert "fewer than 6 rows for each column" in notes[-1]


@pytest.mark.parametrize("m", [1, 5])
def test_a_calm_year_differs_from_a_wild_one(m):
    calm, wild = GARCH(G(4), 250, m), processes.slow_mixing(0.97)(G(5), 250, m)
    pvalues = [rs.two_sample_test(calm, f * wild, serial=True, rng=1).pvalue for f in (6, 6000)]
    assert pvalues[0] <= 0.02
    assert pvalues[1] <= 0.005


@pytest.mark.parametrize("m", [1, 2])
def test_independence_goes_below_one_over_the_rows(m):
    x, noise = GARCH(G(6), 250, m), GARCH(G(7), 250, m)
    result = rs.independence_test(x, x + noise / 2, serial=True, n_resamples=1999, rng=1)
    assert result.pvalue <= 0.001


def test_a_shared_volatility_is_dependence():
    x, y = processes.student(processes.slow_mixing(0.95), 4)(G(8), 1250, 2).T
    assert rs.independence_test(x[:-1], y[1:], serial=True, n_resamples=199, rng=1).pvalue <= 0.05


@pytest.mark.parametrize(
    ("fit", "method"),
    [(rs.fit_student, "maxent"), (rs.fit_student, "varentropy"), (rs.fit_pearson2, "moments")],
)
def test_dates_widen_an_interval_and_leave_the_estimate(fit, method):
    margin = processes.student if fit is rs.fit_student else processes.pearson2
    x = margin(processes.slow_mixing(0.95), 5)(G(9), 400, 1)
    dated = pd.DataFrame(x, pd.date_range("2020", periods=400))
    plain, serial = (fit(each, method, n_resamples=99, rng=1) for each in (x, dated))
    assert serial.params.tolist() == plain.params.tolist()
    (low, high), (lower, higher) = (each.conf_int().values[0] for each in (plain, serial))
    assert lower < low < high <= higher


@pytest.mark.parametrize("name", ["realgdp", "realcons", "realinv"])
def test_effective_sample_sizes_are_near_newey_and_wests(name):
    growth = np.diff(np.log(sm.datasets.macrodata.load_pandas().data[name].values))
    note = rs.normality_test(growth, serial=True, n_resamples=1).notes[-1]
    said = re.search(r"about (\d+) for the means and (\d+) for the variances", note).groups()
    for size, values in zip(said, (growth, (growth - growth.mean()) ** 2), strict=True):
        centred = values - values.mean()
        theirs = len(values) * (centred @ centred) / S_hac_simple(centred).item()
        assert 1 / 2.5 < int(size) / theirs < 2.5


@pytest.mark.parametrize("serial", [None, True])
def test_only_a_walk_gets_the_advice_about_prices(serial):
    groups = np.repeat(np.arange(10) * 8, 20) + G(10).normal(size=200)
    for x in (load_iris().data, groups):
        note = rs.normality_test(x, serial=serial, n_resamples=1).notes[-1]
        assert "sorted" in note
        assert "returns" not in note
    prices = np.exp(G(17).normal(size=400).cumsum() / 100)
    assert "returns" in rs.normality_test(prices, serial=serial, n_resamples=1).notes[-1]


def test_losses_that_outweigh_gains_in_every_column_are_found():
    rng = G(12)
    samples = (wide_panel.heavier_losses(rng, 400, 12) for _ in range(20))
    results = [rs.student_test(x, n_resamples=99, rng=rng) for x in samples]
    assert sum(result.pvalue <= 0.05 for result in results) >= 9  # fewer: 1 in 50 at 0.65


def test_the_semivariances_are_those_of_the_columns():
    x = rs.multivariate_pearson2([0, 0, 0], eta=2).rvs(200, rng=1) @ G(13).normal(size=(3, 3))
    d = x - x.mean(axis=0)
    gaps = (np.maximum(d, 0) ** 2 - np.minimum(d, 0) ** 2).sum(axis=0) / (d**2).sum(axis=0)
    found = rs.student_test(x, 1e4, n_resamples=9).components.loc["semivariances", "value"]
    assert found == pytest.approx(np.sqrt(np.mean(gaps**2)), rel=0.01)  # it is all but normal


@pytest.mark.parametrize(
    ("test", "process", "shape", "component"),
    [
        (rs.independence_test, autoregression(0.9), (90, 15), "smoothness"),
        (rs.two_sample_test, processes.filtered(np.ones(10)), (200, 30), "divergence, k=3"),
    ],
)
def test_cutting_a_series_of_many_columns_does_not_lower_its_replicates(
    test, process, shape, component
):
    rng = G(14)
    pairs = ((process(rng, *shape), process(rng, *shape)) for _ in range(12))
    results = [test(*pair, serial=True, n_resamples=19, rng=rng) for pair in pairs]
    pvalues = [result.components.loc[component, "pvalue"] for result in results]
    assert np.mean(pvalues) > 0.27  # three standard errors below a half; it is 0.1 uncorrected
