"""Estimators on laws far from the normal, whose right values are known."""

import numpy as np
import pytest
from scipy import stats

import renyistats as rs
from benchmarks.panels.hard_panel import PANEL
from benchmarks.panels.information_tasks import HELD_OUT, TUNED

NORMAL = np.log(2 * np.pi * np.e) / 2
HARD = [
    PANEL["clusters"]["20 in a line, m = 5"],
    PANEL["clusters"]["40 in a slanted plane, m = 5"],
    PANEL["bananas"]["m = 5"],
    PANEL["rings and spirals"]["spiral, m = 3"],
    PANEL["funnels"]["m = 3"],
    PANEL["curves and sheets"]["waves, m = 3"],
]


@pytest.mark.slow
@pytest.mark.parametrize("law", HARD)
def test_entropy_is_near_the_truth_in_any_units(law):
    x = law.draw(np.random.default_rng(1), 2000)
    found = rs.entropy_confint(x)
    assert found.estimate == pytest.approx(law.entropy(), abs=0.15)
    assert found.low < law.entropy() < found.high
    units = np.array([-1e-6, 1e4, 3, 1, 1])[: x.shape[1]]
    moved = rs.shannon_entropy(x * units) - np.log(np.abs(units)).sum()
    assert moved == pytest.approx(found.estimate, abs=1e-8)


def test_a_grid_of_clusters():
    rng = np.random.default_rng(0)
    x = rng.normal(size=(2000, 5))
    x[:, :2] += 20 * rng.integers(6, size=(2000, 2))
    low, high = rs.entropy_confint(x)
    assert low < 5 * NORMAL + np.log(36) < high < low + 0.4


@pytest.mark.slow
@pytest.mark.parametrize("q", [0.7, 2, 3])
def test_intervals_cover_at_other_orders(q):
    truth = rs.exact_renyi_entropy(stats.multivariate_normal([0, 0]), q)
    samples = np.random.default_rng(2).normal(size=(150, 500, 2))
    ends = np.array([list(rs.entropy_confint(x, q, serial=False)) for x in samples])
    assert np.mean((ends[:, 0] < truth) & (truth < ends[:, 1])) >= 0.89


@pytest.mark.slow
@pytest.mark.parametrize(
    "draw", [*(law.draw for law in HARD), lambda r, n: r.standard_t(3, (n, 8))]
)
def test_equal_laws_have_no_divergence(draw):
    rng = np.random.default_rng(3)
    found = [rs.renyi_divergence(draw(rng, 2000), draw(rng, 2000), [1, 2]) for _ in range(3)]
    assert (np.abs(np.median(found, axis=0)) < [0.05, 0.15]).all()


@pytest.mark.slow
def test_unequal_clustered_laws_do_about_as_well_as_under_the_best_plain_metric():
    rng = np.random.default_rng(4)
    x, y = (HARD[0].draw(rng, 3000) for _ in range(2))
    y[:, 0] += 1
    ours, plain = (abs(rs.kl_divergence(x, y, metric=m) - 0.5) for m in ("auto", "euclidean"))
    assert ours < 1.5 * plain


@pytest.mark.parametrize(
    "task", [TUNED["two pairs, 10 + 10"], TUNED["t3, 5 + 5"], HELD_OUT["one pair, 1 + 20"]]
)
def test_idle_columns_do_not_hide_information(task):
    x, y = task.draw(np.random.default_rng(5), 5000)
    assert rs.mutual_information(x, y) == pytest.approx(task.truth, abs=0.08)
    assert rs.mutual_information(x, y[::-1]) == pytest.approx(0, abs=0.03)


@pytest.mark.slow
def test_the_sum_of_entropies_holds_on_an_even_design_and_on_a_swiss_roll():
    rng = np.random.default_rng(6)
    noise = rng.normal(size=1000)
    assert abs(rs.mutual_information(np.arange(1000.0), noise, method="classic")) < 0.06
    x, y = rng.multivariate_normal([0, 0], [[1, 0.75], [0.75, 1]], 3000).T
    angle = 1.5 * np.pi * (1 + 2 * stats.norm.cdf(x))
    roll = np.column_stack([angle * np.cos(angle), angle * np.sin(angle)])
    with pytest.warns(rs.RenyiStatsWarning, match="curve or a surface"):
        assert rs.mutual_information(roll, y, method="classic") == pytest.approx(0.413, abs=0.06)


@pytest.mark.slow
def test_a_mixture_gains_nothing_from_the_outliers_of_heavy_tails():
    law = stats.multivariate_t(np.zeros(8), df=1)
    for seed in range(5):
        x = law.rvs(200, random_state=seed)
        x[:, 0] += 200 * (np.arange(200) % 2)  # two clusters, so that a mixture is tried
        assert rs.shannon_entropy(x) > -law.logpdf(law.rvs(200, random_state=seed)).mean() - 0.3
