"""Bootstrap samples and Markov chains."""

import numpy as np
import pytest
from scipy import stats

import renyistats as rs
from benchmarks.panels.recording import chain

pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
G = np.random.default_rng
FEW = {"n_resamples": 99, "rng": 1}
NORMAL = stats.norm.entropy()


def bootstrap(seed, n, m):
    return G(seed + 100).choice(G(seed).normal(size=(n, m)), n)


@pytest.mark.parametrize("m", [1, 2])
def test_a_test_keeps_one_copy_of_a_bootstrap_sample(m):
    x = bootstrap(0, 500, m)
    once = x[np.sort(np.unique(x, axis=0, return_index=True)[1])]
    result = rs.normality_test(x, **FEW)
    assert tuple(result) == tuple(rs.normality_test(once, **FEW))
    assert "One copy was kept" in result.notes[0]


def test_tied_residuals_of_rounded_data_are_no_copies():
    rng, x = G(0), np.arange(60) % 10
    for _ in range(40):
        y = np.round(4 * (0.3 * x + rng.normal(size=60))) / 4
        residuals = y - np.polyval(np.polyfit(x, y, 1), x)
        assert rs.normality_test(residuals, n_resamples=1, serial=False).nobs == 60


def test_copies_are_no_dependence_and_no_difference():
    x, y = bootstrap(1, 300, 2), bootstrap(2, 300, 2)
    assert rs.independence_test(x, **FEW).nobs == len(np.unique(x, axis=0))
    assert rs.two_sample_test(x, y, **FEW).nobs == len(np.unique(np.vstack([x, y]), axis=0))


def test_values_that_two_samples_share_are_no_copies():
    atoms = G(0).normal(size=50)
    assert rs.two_sample_test(G(1).choice(atoms, 200), G(2).choice(atoms, 200), **FEW).nobs == 400


def test_a_test_thins_a_chain():
    x = chain(G(0), 4000, 3, 1.4)
    result = rs.normality_test(x, **FEW)
    assert "thinned" in result.notes[0]
    assert 100 < result.nobs < 500
    assert result.pvalue > 0.05


def test_sorted_rounded_values_are_no_chain():
    assert (
        rs.normality_test(np.sort(G(0).normal(size=400).round(1)), serial=False, **FEW).nobs == 400
    )


@pytest.mark.parametrize("seed", range(8))
def test_the_entropy_of_a_chain_and_of_a_bootstrap_sample(seed):
    assert rs.shannon_entropy(chain(G(seed), 4000, 3, 1.4)) == pytest.approx(3 * NORMAL, abs=0.25)
    assert rs.shannon_entropy(bootstrap(seed, 2000, 2)) == pytest.approx(2 * NORMAL, abs=0.12)


def test_the_weights_undo_a_sample_that_is_too_wide():
    g = G(0)
    proposals = g.normal(0, 2, (6000, 2))
    weights = np.exp(-3 / 8 * (proposals**2).sum(axis=1))
    x = g.choice(proposals, 12_000, p=weights / weights.sum())
    assert rs.shannon_entropy(np.unique(x, axis=0)) > 2 * NORMAL + 0.2
    assert rs.shannon_entropy(x) == pytest.approx(2 * NORMAL, abs=0.06)


def test_divergence_and_information_of_chains():
    x, y = chain(G(1), 6000, 2, 1.7), chain(G(2), 6000, 2, 1.7)
    assert rs.kl_divergence(x, y) == pytest.approx(0, abs=0.08)
    assert rs.kl_divergence(x, y + np.array([1, 0])) == pytest.approx(0.5, abs=0.15)
    assert rs.jensen_difference(x, y, 1) == pytest.approx(0, abs=0.05)
    assert rs.mutual_information(x[:, 0], x.sum(axis=1)) == pytest.approx(np.log(2) / 2, abs=0.08)
    low, high = rs.entropy_confint(x)
    assert low < 2 * NORMAL < high


def test_a_chain_that_was_saved_to_three_decimals():
    x = chain(G(3), 3000, 1, 2.4).round(3)
    assert rs.shannon_entropy(x) == pytest.approx(NORMAL, abs=0.1)
    assert "thinned" in rs.normality_test(x, **FEW).notes[0]


def test_of_two_samples_only_the_chain_is_thinned():
    x, y = G(0).normal(size=(3000, 1)), chain(G(1), 1500, 1, 2.4)
    assert "x (3,000 rows)" in str(rs.two_sample_test(x, y, **FEW).summary())
    assert rs.two_sample_test(x, y, **FEW).nobs == 3000 + rs.normality_test(y, **FEW).nobs


@pytest.mark.parametrize("copy", [lambda x: np.tile(x, 2), lambda x: G(1).choice(x, 2000)])
def test_censored_rows_lose_their_copies_too(copy):
    x = copy(G(0).lognormal(size=2000))
    data = stats.CensoredData.right_censored(np.minimum(x, 1.5), x > 1.5)
    assert rs.gof_test(data, "lognormal", **FEW).params.tolist() == pytest.approx([0, 1], abs=0.15)


def test_copies_with_gaps_are_of_whole_rows():
    x = G(0).normal(size=(500, 3)).round(2)
    x[:20, 0] = np.nan
    drawn = G(1).integers(500, size=500)
    assert rs.normality_test(x[drawn], nan_policy="available", **FEW).nobs == len(set(drawn))
