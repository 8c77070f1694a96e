"""Information and divergence in tables of labels, codes and zeros, and their intervals."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from sklearn import datasets

import renyistats as rs
from benchmarks.panels.mixed_tasks import batches, classes, confounded, logistic, table, zeros

G = np.random.default_rng
ANES = sm.datasets.anes96.load_pandas().data
ANSWERS = ANES[["TVnews", "selfLR", "ClinLR", "DoleLR", "PID", "educ"]].astype(int)
pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")


def near(value, tolerance=0.05):
    return pytest.approx(value, abs=tolerance)


def test_digits():
    pixels, digit = datasets.load_digits(return_X_y=True)
    twelve = pixels[:, np.argsort(-pixels.var(axis=0))[:12]]
    for x in (twelve, pixels):
        assert rs.mutual_information(x, G(0).permutation(digit)) == near(0)
        assert 1.7 < rs.mutual_information(x, digit) < np.log(10)


def test_many_labels_share_nothing_and_the_rows_are_called_too_few():
    x, y = G(0).integers(50, size=(2, 1000)).astype(str)
    with pytest.warns(rs.RenyiStatsWarning, match="1,000 rows are too few for the"):
        assert rs.mutual_information(x, y) == near(0)
    codes = G(1).permutation(50)[x.astype(int)]
    entropy = stats.entropy(np.bincount(codes))
    assert rs.mutual_information(x, codes) == near(entropy)
    assert rs.shannon_entropy(x) == near(entropy)


def test_the_type_of_the_labels_and_the_order_of_the_arguments_do_not_matter():
    found = rs.mutual_information(ANSWERS, ANES.vote)
    renamed = ANSWERS.map(lambda code: "cgafhbed"[code])
    for x in (ANSWERS.astype("category"), renamed):
        for y in (ANES.vote > 0, ANES.vote.astype(str)):
            assert rs.mutual_information(x, y) == near(found, 1e-9)
            assert rs.mutual_information(y, x) == near(found, 1e-9)
    assert found > max(rs.mutual_information(ANSWERS[name], ANES.vote) for name in ANSWERS)
    assert rs.mutual_information(ANSWERS, G(0).permutation(ANES.vote)) == near(0)


@pytest.mark.parametrize("name", ["popul", "income", "age"])
def test_no_monotone_map_moves_uneven_ties(name):
    x, y = ANES[name], np.exp(ANES.educ + ANES.age / 20).round(1)
    found = rs.mutual_information(x, y)
    for mapped in (np.log1p(x), x.rank(), -(x**3)):
        assert rs.mutual_information(mapped, y) == near(found, 1e-9)
        assert rs.mutual_information(1 / y, mapped) == near(found, 1e-9)


def test_heaped_values_are_no_copies():
    rng = G(0)
    ratio = rng.integers(1, 40, 2000) / rng.integers(40, 60, 2000)
    assert rs.mutual_information(ratio, rng.random(2000) < 0.1) == near(0, 0.02)


@pytest.mark.parametrize(
    "task",
    [classes(np.arange(3.0)[:, None], 4), table(8, 0.4), zeros(0.6, 0.7), logistic([1, 1, 0.5])],
)
def test_information_of_mixed_columns_is_near_the_truth(task):
    assert rs.mutual_information(*task.draw(G(0), 4000)) == near(task.truth)


def test_two_columns_that_tell_only_together_are_found_among_idle_ones():
    x = G(0).normal(size=(2000, 12))
    y = x[:, 3] * x[:, 7] + 0.3 * G(1).normal(size=2000)
    assert rs.mutual_information(x, y) == near(rs.mutual_information(x[:, [3, 7]], y), 0.01)


@pytest.mark.parametrize("noise", [G(0).normal(size=(569, 3)), G(0).integers(6, size=(569, 3))])
def test_idle_given_variables_cost_nothing(noise):
    x, y = datasets.load_breast_cancer().data[:, [0, 3]].T
    assert rs.mutual_information(x, y, noise) == near(rs.mutual_information(x, y))
    for nothing in ([], noise[:, :0], pd.DataFrame(noise)[[]]):
        assert rs.mutual_information(x, y, nothing) == rs.mutual_information(x, y)


@pytest.mark.parametrize("task", [confounded(3, 0, 6), confounded(3, 0), confounded(2, 1, 3)])
def test_information_given_several_confounders(task):
    found = [rs.mutual_information(*task.draw(G(seed), 1000)) for seed in range(5)]
    assert np.mean(found) == near(task.truth, 0.03)


def test_whole_numbers_that_name_many_small_groups_are_labels():
    group = G(0).integers(280, size=1000)
    x, y = 2 * G(1).normal(size=280)[group] + G(2).normal(size=(2, 1000))
    assert rs.mutual_information(x, y, group) == near(0)


def test_zeros_that_follow_a_given_measurement_share_nothing():
    z, u, v = G(0).normal(size=(3, 2000))
    x, y = np.maximum(2 * z + [u, v] - 2, 0)
    assert rs.mutual_information(x, y, z) == near(0, 0.03)


def test_given_ratings_that_leave_rows_alone_are_warned_of():
    ratings, (u, v) = G(0).integers(6, size=(1000, 5)), G(1).normal(size=(2, 1000))
    x = ratings.sum(axis=1) / 2 + u
    with pytest.warns(rs.RenyiStatsWarning, match="too few for the given labels"):
        assert rs.information_confint(x, x + v, ratings).high == np.inf


def test_copies_of_whole_numbers_are_found():
    rows = G(0).permutation(np.repeat(np.arange(300), 6))
    assert rs.mutual_information(*G(1).integers(100_000, size=(2, 300))[:, rows]) == near(0)


@pytest.mark.parametrize("seed", range(3))
def test_a_parity_among_idle_flags(seed):
    flags = G(seed).integers(2, size=(1000, 10))
    assert rs.mutual_information(flags, flags[:, 0] ^ flags[:, 1]) == near(np.log(2), 0.02)


def test_a_given_variable_that_only_the_pair_explains_is_kept():
    x, y = G(0).random((2, 2000)) < 0.5
    given = np.column_stack([x ^ y, G(1).normal(size=2000)])
    assert rs.mutual_information(x, y, given) == near(np.log(2), 0.02)


@pytest.mark.filterwarnings("error::renyistats.RenyiStatsWarning")
@pytest.mark.parametrize("seed", range(4))
def test_random_halves_do_not_diverge_and_give_no_warning(seed):
    shuffled = ANES.sample(frac=1, random_state=seed)
    halves = shuffled[::2], shuffled[1::2]
    assert rs.renyi_divergence(*halves, [0.5, 1, 2]) == near(0)
    assert rs.divergence_confint(*halves).low == 0


def test_the_other_divergences_of_a_table_agree_at_order_one():
    x, y = batches(0.7, 0.55, 0.7).draw(G(0), 2000)
    found = rs.kl_divergence(x, y)
    assert found == near(batches(0.7, 0.55, 0.7).truth, 0.1)
    assert rs.bregman_divergence(x, y, 1) == pytest.approx(found)
    assert rs.jensen_difference(ANES[::2].iloc[:, :9], ANES[1::2].iloc[:, :9], 1) == near(0)


def test_a_column_that_is_constant_in_one_batch():
    x, y = (pd.DataFrame(each, columns=["a", "flag"]) for each in G(0).normal(size=(2, 2000, 2)))
    x["flag"], y["flag"] = 0.0, (y["flag"] > 0).astype(float)
    assert rs.kl_divergence(x, y) == near(np.log(2))
    with pytest.warns(rs.RenyiStatsWarning, match=r"the other lacks, in 'flag'"):
        assert rs.divergence_confint(y, x).high == np.inf


def test_a_sample_within_another_is_not_its_own_neighbour():
    rows = G(0).normal(size=(1000, 1))
    assert rs.kl_divergence(rows[:500], rows, k=3) == near(0)


def test_entropy_of_labels_with_measurements():
    label = G(0).choice(3, 4000, p=[0.6, 0.3, 0.1])
    x = pd.DataFrame({"label": label.astype(str), "z": G(1).normal(0, 1 + label)})
    of_labels = stats.entropy([0.6, 0.3, 0.1])
    within = stats.norm(scale=[1, 2, 3]).entropy() @ [0.6, 0.3, 0.1]
    assert rs.shannon_entropy(x) == near(of_labels + within)
    assert rs.renyi_entropy(x["label"], 2) == near(-np.log(0.46), 0.03)
    assert rs.shannon_entropy(list("abc" * 50)) == pytest.approx(np.log(3))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("function", "task"),
    [
        (rs.information_confint, table(6, 0)),
        (rs.information_confint, zeros(0.3, 0.6)),
        (rs.information_confint, confounded(1, 0)),
        (rs.divergence_confint, batches(0, 0.3, 0)),
        (rs.divergence_confint, batches(0.5, 0.3, 0.5)),
    ],
)
def test_intervals_cover_and_are_of_use(function, task):
    low, high = np.array([list(function(*task.draw(G(seed), 500))) for seed in range(30)]).T
    assert np.mean((low <= task.truth + 1e-9) & (task.truth <= high)) > 0.85
    assert np.median(high - low) < 0.1 + task.truth * 2


def test_an_interval_holds_its_estimate_in_any_base_and_is_open_at_the_ceiling():
    x, noise = G(0).normal(size=(2, 500))
    nats, bits = (rs.information_confint(x, x + noise, base=base) for base in (None, 2))
    assert nats.low < nats.estimate == rs.mutual_information(x, x + noise) < nats.high
    assert list(bits) == pytest.approx(np.divide(list(nats), np.log(2)))
    assert rs.information_confint(x, x + noise, alpha=0.5).low > nats.low
    assert rs.information_confint(x, np.exp(x)).high == np.inf
    assert rs.divergence_confint(x, x + 50).high == np.inf
    assert rs.divergence_confint(x, np.zeros(100)).high == np.inf
    with pytest.raises(ValueError, match="too few rows for an interval"):
        rs.information_confint(x[:30], noise[:30])


@pytest.mark.filterwarnings("ignore::renyistats.TiesWarning")
def test_a_rounded_measurement_keeps_a_lower_limit_above_zero():
    """Two normals one standard deviation apart tell 0.111 nats about their label."""
    rng = np.random.default_rng(1)
    label = rng.random(2000) < 0.5
    found = rs.information_confint(np.round(150 * (rng.normal(size=2000) + label)), label)
    assert 0 < found.low < 0.111 < found.high
