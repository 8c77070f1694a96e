"""The table of the information of many pairs."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats
from sklearn.feature_selection import SelectKBest
from statsmodels.stats.multitest import multipletests

import renyistats as rs
from benchmarks.panels.processes import autoregression
from benchmarks.simulations.information import returns

G = np.random.default_rng
DAYS = pd.date_range("2020-01-01", periods=500)


def mixed(seed=0, n=500):
    z = G(seed).normal(size=(n, 5))
    return pd.DataFrame(
        {
            "a": z[:, 0],
            "wave": np.sin(5 * z[:, 0]) + z[:, 1] / 3,
            "label": np.where(np.abs(z[:, 0]) + z[:, 2] > 1, "far", "near"),
            "amount": np.maximum(z[:, 3], 0),
            "count": stats.poisson.ppf(stats.norm.cdf(z[:, 4]), 8),
        }
    )


@pytest.mark.filterwarnings("ignore::renyistats.TiesWarning")
def test_each_row_is_the_estimate_of_its_pair_and_the_links_are_found():
    data = mixed()
    table = rs.pairwise_information(data, rng=1)
    assert list(table) == ["x", "y", "lag", "information", "pvalue", "qvalue"]
    pairs = list(itertools.combinations(data, 2))
    assert list(zip(table.x, table.y, strict=True)) == pairs
    each = [rs.mutual_information(data[x], data[y]) for x, y in pairs]
    assert table.information.tolist() == pytest.approx(each)
    assert table.query("pvalue == 0.001").y.tolist() == ["wave", "label"]
    assert table.qvalue.tolist() == pytest.approx(multipletests(table.pvalue, method="fdr_bh")[1])
    alone = rs.pairwise_information(data, n_resamples=0, base=2)
    assert alone.information.tolist() == pytest.approx(np.divide(each, np.log(2)))
    assert alone[["pvalue", "qvalue"]].isna().all(axis=None)
    assert rs.pairwise_information(data, rng=1, n_jobs=2).equals(table)


def test_a_constant_column_is_skipped_and_keeps_its_place_for_scikit_learn():
    def score(x, y):
        table = rs.pairwise_information(x, y, rng=1)
        return table["information"], table["pvalue"]

    x = G(0).normal(size=(300, 5))
    x[:, 1] = 7
    with pytest.warns(rs.RenyiStatsWarning, match="Skipped 1 constant column: 'x2'"):
        selector = SelectKBest(score, k=2).fit(x, x[:, 2] ** 2 + x[:, 4] > 1)
    assert selector.get_support(indices=True).tolist() == [2, 4]


def test_a_lag_is_of_time_whatever_the_order_and_the_gaps():
    z = G(0).normal(size=(503, 2))
    data = pd.DataFrame({"lead": z[3:, 0], "follow": z[:-3, 0] + z[3:, 1]}, DAYS)
    table = rs.pairwise_information(data, lags=4, rng=1)
    assert len(table) == 1 + 4 * 4
    (link,) = table.query("qvalue <= 0.05").itertuples()
    assert (link.x, link.y, link.lag) == ("lead", "follow", 3)
    assert link.information == pytest.approx(np.log(2) / 2, abs=0.08)
    assert rs.pairwise_information(data[::-1], lags=4, rng=1).equals(table)
    data.iloc[::7] = np.nan
    gaps = rs.pairwise_information(data.lead, data.follow, lags=[-3, 3], nan_policy="omit", rng=1)
    assert gaps.information.tolist() == pytest.approx([0, np.log(2) / 2], abs=0.08)


def test_what_is_given_is_allowed_for():
    z, u, v, w = G(0).normal(size=(4, 500))
    x = pd.DataFrame({"confounded": z * z + u, "linked": z * z + w + v, "flag": u + z > 0})
    assert (rs.pairwise_information(x, z * z + z + v, rng=1).pvalue < 0.01).all()
    table = rs.pairwise_information(x, z * z + z + v, given=z, rng=1)
    assert (table.pvalue < 0.01).tolist() == [False, True, False]
    assert table.information.tolist() == pytest.approx([0, np.log(2) / 2, 0], abs=0.08)


@pytest.mark.parametrize("record", [lambda z: G(1).poisson(np.exp(z)), lambda z: z.clip(1)])
def test_counts_and_zeros_that_follow_what_is_given_are_not_linked(record):
    z = G(0).normal(size=(1000, 9))
    x = record(1.5 * z[:, :1] + z[:, 1:] / 2)
    table = rs.pairwise_information(x, given=z[:, 0], n_resamples=199, rng=1)
    assert np.mean(table.pvalue <= 0.05) < 0.2


@pytest.mark.parametrize("process", [returns, autoregression(0.9)])
def test_unrelated_series_are_not_called_linked(process):
    data = pd.DataFrame(process(G(0), 500, 20), DAYS)
    assert np.mean(rs.pairwise_information(data, rng=1, n_resamples=199).pvalue <= 0.05) < 0.1
    with pytest.warns(rs.RenyiStatsWarning, match="serial=True"):
        plain = rs.pairwise_information(data.to_numpy(), rng=1, n_resamples=199)
    assert not any("treated as a time series" in note for note in plain.attrs["notes"])


def test_pvalues_of_independent_columns_of_every_kind_are_uniform():
    tables = (rs.pairwise_information(mixed(s, 100), mixed(s + 50, 100), rng=s) for s in range(8))
    pvalues = np.concatenate([table.pvalue for table in tables])
    assert stats.kstest(pvalues, "uniform").statistic < 0.15


def test_too_few_replicates_for_a_lone_link_are_named():
    x = G(0).normal(size=(200, 30))
    table = rs.pairwise_information(x, x[:, 0] + G(1).normal(size=200), n_resamples=199, rng=1)
    assert "pass n_resamples=1199" in table.attrs["notes"][0]


def test_the_heat_map_shows_the_table():
    from matplotlib.figure import Figure

    ax = Figure().subplots()
    table = rs.pairwise_information(mixed(), plot=ax, rng=1)
    assert [label.get_text() for label in ax.get_xticklabels()] == list(mixed())
    assert ax.collections[0].get_array().max() == table.information.max()
    assert len(ax.lines[0].get_xdata()) == 2 * np.sum(table.qvalue <= 0.05)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"lags": -1}, "lags must be from 0"),
        ({"lags": 495}, "lags must be from 0 to 490"),
        ({"lags": []}, "at least one lag"),
        ({"lags": 1, "serial": False}, "order of time"),
        ({"x": mixed().set_axis(DAYS).sample(frac=1, random_state=0), "lags": 1}, "in order"),
        ({"y": np.arange(9)}, "same number of rows"),
        ({"x": np.arange(500)}, "x has one column"),
    ],
)
def test_faults_are_named(options, message):
    with pytest.raises(ValueError, match=message):
        rs.pairwise_information(**{"x": mixed()} | options)


@pytest.mark.parametrize("spell", [1, 30])
def test_a_spread_that_goes_with_a_given_label_is_no_link_in_a_series(spell):
    crisis = np.repeat(G(1).random(600 // spell) < 0.2, spell)
    x = G(2).normal(size=(600, 14)) * np.where(crisis, 3, 1)[:, None]
    table = rs.pairwise_information(x, given=crisis, serial=True, n_resamples=99, rng=1)
    assert np.sum(table["pvalue"] <= 0.05) <= stats.binom.isf(0.01, len(table), 0.05)


def test_a_link_within_given_labels_is_found_in_a_series():
    x = G(2).normal(size=(600, 2)) @ [[1, 0.3], [0, 1]]
    crisis = np.repeat(G(1).random(20) < 0.2, 30)
    assert rs.pairwise_information(x, given=crisis, serial=True, rng=1)["pvalue"].item() <= 0.005


def test_with_lags_a_row_that_repeats_the_last_is_a_time_of_its_own():
    held = np.maximum.accumulate(np.arange(600) * (G(1).random(600) < 0.5))
    x = G(2).normal(size=(600, 2))[held]
    table = rs.pairwise_information(x, lags=[1], n_resamples=99, rng=1).set_index(["x", "y"])
    assert table.loc[("x1", "x1"), "information"] > 0.5
    assert table.loc[("x1", "x1"), "pvalue"] == 0.01


def test_too_few_rows_for_the_labels_are_named():
    labels = pd.DataFrame(G(1).integers(200, size=(600, 2)).astype(str), columns=["a", "b"])
    with pytest.warns(rs.RenyiStatsWarning, match="unique combination"):
        rs.pairwise_information(labels.assign(c=G(2).normal(size=600)), n_resamples=0)
    groups = G(2).permutation(600) // 3
    x = G(3).normal(size=(200, 2))[groups] + G(4).normal(size=(600, 2)) @ [[0.3, 0.3], [0, 0.1]]
    with pytest.warns(rs.RenyiStatsWarning, match="too few for the given labels"):
        rs.pairwise_information(x, given=groups, n_resamples=0)


@pytest.mark.parametrize("rare", [1, 3, 8])
def test_a_short_series_may_have_a_rare_given_label(rare):
    x = G(1).normal(size=(60, 2)) @ [[1, 1], [0, 0.3]]
    table = rs.pairwise_information(
        x, given=np.arange(60) < rare, serial=True, n_resamples=99, rng=1
    )
    assert table["pvalue"].item() <= 0.05
