"""Estimates from a persistent series, whose rows near in time are no neighbours."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special, stats

import renyistats as rs
from benchmarks.panels.processes import autoregression
from renyistats.estimators.theiler import Window

G = np.random.default_rng
DAYS = pd.date_range("2020-01-01", periods=1000)


def slow(seed, coefficient=0.98, m=2):
    return pd.DataFrame(autoregression(coefficient)(G(seed), 1000, m), DAYS)


def all_distances(points, norm, periods=None):
    gaps = np.abs(points[:, None] - points)
    if periods is not None:
        gaps[..., 0] = np.minimum(gaps[..., 0] % periods[0], -gaps[..., 0] % periods[0])
    return gaps.max(axis=-1) if norm == "chebyshev" else np.linalg.norm(gaps, axis=-1)


@pytest.mark.parametrize("norm", ["euclidean", "chebyshev"])
@pytest.mark.parametrize("periods", [None, np.array([1.5, 0])])
def test_the_window_is_that_of_a_brute_force_search(norm, periods):
    times = np.sort(G(0).choice(400, 300, replace=False))
    points, window = slow(1).values[times], Window(times, 12)
    distances, inside = all_distances(points, norm, periods), np.abs(times[:, None] - times) <= 12
    found = window.distances(points, [1, 5], n_threads=1, metric=norm, period=periods)
    assert_allclose(found, np.sort(np.where(inside, np.inf, distances))[:, [0, 4]])
    assert_array_equal(window.sizes, inside.sum(axis=1))
    counts = window.counts(points, np.full(300, 0.4), norm, periods)
    assert_array_equal(counts, (inside & (distances < 0.4)).sum(axis=1) - 1)


@pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
def test_unrelated_series_share_no_information_and_related_ones_keep_theirs():
    pairs = [(slow(seed), slow(seed + 100)) for seed in range(10)]
    assert np.mean([rs.mutual_information(x, y, serial=False) for x, y in pairs]) > 0.8
    assert abs(np.mean([rs.mutual_information(x, y) for x, y in pairs])) < 0.1
    linked = np.mean([rs.mutual_information(x, x + y) for x, y in pairs])
    assert linked == pytest.approx(np.log(2), rel=0.2)


@pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
def test_persistent_labels_share_no_information():
    def regimes(seed):
        runs = np.cumsum(G(seed).random(1000) < 1 / 25)
        return pd.Series(G(seed + 1000).integers(6, size=1000)[runs], DAYS, "category")

    pairs = [(regimes(seed), regimes(seed + 100)) for seed in range(10)]
    plain, serial = (
        np.mean([rs.mutual_information(*pair, serial=flag) for pair in pairs])
        for flag in (False, None)
    )
    assert plain > 0.2
    assert abs(serial) < 0.1
    x, y = (slow(seed, 0.9, 1) for seed in (1, 2))
    assert abs(rs.mutual_information(x > 0, y)) < 0.05
    assert rs.mutual_information(x > 0, x) == pytest.approx(np.log(2), abs=0.05)


@pytest.mark.parametrize("metric", ["auto", "mahalanobis"])
def test_entropy_and_divergence_of_persistent_series(metric):
    pairs = [(slow(seed, 0.9, 4), slow(seed + 100, 0.9, 4)) for seed in range(8)]
    entropies = [rs.shannon_entropy(x, metric=metric) for x, _ in pairs]
    assert np.mean(entropies) == pytest.approx(4 * stats.norm.entropy(), abs=0.15)
    assert abs(np.mean([rs.kl_divergence(x, y, metric=metric) for x, y in pairs])) < 0.15
    assert abs(np.mean([rs.jensen_difference(x, y, 1, metric=metric) for x, y in pairs])) < 0.05
    x = pairs[0][0]
    assert rs.entropy_confint(x, metric=metric).estimate == pytest.approx(entropies[0])
    assert rs.shannon_entropy(x, metric=metric, serial=False) < entropies[0] - 0.2


def test_dates_do_not_move_an_estimate_from_rows_without_memory():
    x, y = (slow(seed, 0) for seed in (1, 2))
    assert rs.shannon_entropy(x) == rs.shannon_entropy(x.values)
    assert rs.mutual_information(x, y) == rs.mutual_information(x.values, y.values)
    assert rs.kl_divergence(x, y) == rs.kl_divergence(x.values, y.values)


def test_undeclared_series_are_warned_of_and_sorted_tables_are_not():
    x, y = (slow(seed, 0.95).values for seed in (1, 2))
    with pytest.warns(rs.RenyiStatsWarning, match="serial=True"):
        rs.mutual_information(x, y)
    rs.mutual_information(x, G(3).normal(size=1000))
    even = special.ndtri(np.linspace(0.001, 0.999, 1000))
    rs.mutual_information(even, even + G(4).normal(size=1000) / 3)


def test_a_calendar_label_keeps_its_information():
    days = pd.date_range("2000", periods=3650)
    season = 10 * np.sin(2 * np.pi * np.arange(3650) / 365.25)
    heat = pd.Series(season + 3 * G(0).normal(size=3650), days)
    month = pd.Series(days.month_name(), days, "category")
    plain = rs.mutual_information(heat, month, serial=False)  # unbiased, as the noise has no memory
    assert rs.mutual_information(heat, month) == pytest.approx(plain, rel=0.2)


def test_information_given_the_year():
    x, years = slow(1, 0.9, 1), pd.Series(DAYS.year.astype(str), DAYS, "category")
    found = rs.mutual_information(x, x + slow(2, 0.9, 1), years)
    assert found == pytest.approx(np.log(2) / 2, abs=0.15)


def test_a_series_with_clusters_keeps_the_richer_models():
    x = slow(0, 0.9)
    truth = 2 * (stats.norm.entropy() + np.log(0.1))  # each half of a normal is only moved
    assert rs.shannon_entropy(0.1 * x + 3 * np.sign(x)) == pytest.approx(truth, abs=0.4)


@pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
def test_divergence_of_series_that_overlap_or_are_not_both_dated():
    x, y = slow(1), slow(2)
    assert rs.kl_divergence(x, x) == pytest.approx(0)
    assert rs.kl_divergence(x.values, y) == rs.kl_divergence(x, y)
