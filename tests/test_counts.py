"""Discrete distributions by name."""

import pickle

import numpy as np
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import special, stats

import renyistats as rs
from benchmarks.panels.processes import autoregression

pytestmark = pytest.mark.filterwarnings("ignore")
G = np.random.default_rng
FEW = {"n_resamples": 199, "rng": 1}


@pytest.mark.parametrize("mean", [0.4, 12, 80_000])
def test_fits_are_the_closed_form_and_statsmodels(mean):
    x = stats.nbinom(0.5, 0.5 / (0.5 + mean)).rvs(400, random_state=G(0))
    assert rs.gof_test(x, "poisson", n_resamples=1).params["mu"] == pytest.approx(
        x.mean(), rel=1e-6
    )
    theirs = sm.NegativeBinomial(x, np.ones(400)).fit(gtol=1e-9, maxiter=500, disp=0)
    assert rs.gof_test(x, "nbinom", n_resamples=1).params["n"] == pytest.approx(
        1 / theirs.params[1], rel=1e-3
    )


def test_the_table_has_counts_on_the_same_likelihood():
    x = stats.nbinom(0.4, 0.08).rvs(500, random_state=G(1))
    table = rs.compare_laws(x, rng=1)
    assert table.index[0] == "nbinom"
    assert "overdispersion" in table.loc["poisson", "departure"]
    assert table.loc["poisson", "aic"] == pytest.approx(
        2 - 2 * stats.poisson(x.mean()).logpmf(x).sum()
    )
    assert {"normal", "gamma"} < set(table.index)


def test_a_continuous_row_has_the_probabilities_of_its_intervals():
    x = G(2).poisson(30, 500)
    cells = np.diff(stats.norm(x.mean(), x.std()).cdf([x - 0.5, x + 0.5]), axis=0)
    assert rs.compare_laws(x, ["normal", "poisson"], rng=1).loc["normal", "aic"] == pytest.approx(
        4 - 2 * np.log(cells).sum(), abs=0.5
    )


def test_frozen_held_and_own_distributions():
    x = G(3).binomial(10, 0.3, 300)
    assert rs.gof_test(x, stats.binom(10, 0.3), **FEW).pvalue > 0.05
    assert "larger values" in str(rs.gof_test(x, stats.binom(10, 0.26), **FEW).summary())
    assert_allclose(rs.gof_test(x, "binom", n=10, **FEW).params, [10, x.mean() / 10, 0], rtol=1e-5)
    die = stats.rv_discrete(values=(range(1, 7), np.full(6, 1 / 6)))
    loaded = G(4).choice(np.arange(1, 7), 600, p=[0.12, 0.22, 0.12, 0.22, 0.12, 0.2])
    assert rs.gof_test(loaded, die, **FEW).pvalue == 0.005


def test_a_result_pickles_and_plots():
    result = rs.gof_test(G(5).poisson(2, 100), "nbinom", **FEW)
    again = pickle.loads(pickle.dumps(result))
    assert str(again.summary()) == str(result.summary())
    assert again.plot("qq").axes[0].has_data()


def test_a_series_of_counts_keeps_its_size():
    series = (
        stats.poisson.ppf(special.ndtr(autoregression(0.8)(G(s), 300, 1)), 4) for s in range(30)
    )
    options = {"serial": True, "n_resamples": 39, "rng": 1}
    assert sum(rs.gof_test(x, "poisson", **options).pvalue <= 0.05 for x in series) <= 6


@pytest.mark.parametrize(
    ("x", "dist", "message"),
    [
        ([0.5, 1, 2, 3], "poisson", "integer values"),
        ([0, 1, 2, 3], "binom", "must be fixed"),
        ([0, 1, 2, 3], "geom", "loc"),
    ],
)
def test_bad_counts_are_named(x, dist, message):
    with pytest.raises(ValueError, match=message):
        rs.gof_test(x, dist)
