"""Labels and point masses as discrete parts of a law, and the conditional test."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import integrate, signal, special, stats

import renyistats as rs
from benchmarks.simulations.conditional import data

FEW = {"n_resamples": 99, "rng": 1, "serial": False}
FORMS = {
    "codes": lambda g: g,
    "text": lambda g: np.array([f"g{each}" for each in g]),
    "list": lambda g: [f"g{each}" for each in g],
    "category": lambda g: pd.Series(g).astype("category"),
    "strings": lambda g: pd.DataFrame({"g": pd.Series(g).astype(str)}),
    "polars": lambda g: pl.Series(g.astype(str)).cast(pl.Categorical),
}
ignoring_ties = pytest.mark.filterwarnings("ignore::renyistats.TiesWarning")


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_shared_group_mean_is_no_information_given_the_group(form):
    rng, found = np.random.default_rng(1), []
    for _ in range(10):
        g = rng.integers(10, size=500)
        x, y = 2 * rng.normal(size=10)[g] + rng.normal(size=(2, 500))
        found.append(rs.mutual_information(x, y, given=form(g)))
    assert np.mean(found) == pytest.approx(0, abs=0.03)
    assert rs.independence_test(x, y, **FEW).pvalue == 0.01
    assert rs.independence_test(x, y, given=form(g), **FEW).pvalue > 0.01


@pytest.mark.parametrize("method", ["kraskov", "classic"])
def test_information_of_labels(method):
    rng = np.random.default_rng(2)
    flag = rng.random(5000) < 0.5
    mixture = integrate.quad(lambda x: special.entr(stats.norm.pdf(x, [0, 2]).mean()), -9, 11)
    found = rs.mutual_information(flag, rng.normal(2 * flag), method=method)
    assert found == pytest.approx(mixture[0] - stats.norm.entropy(), abs=0.03)
    noisy = np.where(flag ^ (rng.random(5000) < 0.1), "yes", "no")
    exact = np.log(2) - stats.entropy([0.1, 0.9])
    assert rs.mutual_information(flag, noisy, method=method) == pytest.approx(exact, abs=0.02)


@ignoring_ties
def test_point_masses_are_part_of_the_law():
    rng = np.random.default_rng(3)
    x, y = (rng.gamma(2, size=4000) * (rng.random(4000) > zeros) for zeros in (0.8, 0.1))
    p, q = np.array([0.8, 0.2]), np.array([0.1, 0.9])
    exact = [stats.entropy(p, q), np.log((p * p / q).sum())]
    assert rs.renyi_divergence(x, y, [1, 2]) == pytest.approx(exact, abs=0.1)
    shannon = stats.entropy((p + q) / 2) - (stats.entropy(p) + stats.entropy(q)) / 2
    assert rs.jensen_difference(x, y, 1) == pytest.approx(shannon, abs=0.03)
    assert rs.bregman_divergence(x, y, 1) == pytest.approx(rs.kl_divergence(x, y))
    assert rs.kl_divergence(x, y, ties="drop") == pytest.approx(0, abs=0.05)
    together = (x > 0) * rng.gamma(2, size=4000)
    assert rs.mutual_information(x, together) == pytest.approx(stats.entropy(p), abs=0.03)
    assert rs.mutual_information(x, y) == pytest.approx(0, abs=0.02)


def test_divergence_of_labels_is_that_of_their_shares():
    x, y = list("aab" * 2000 + "c" * 500), list("bbcad" * 900)
    exact = stats.entropy([40, 20, 5, 0], [9, 18, 9, 9])
    assert rs.kl_divergence(x, y) == pytest.approx(exact, abs=0.005)
    assert rs.kl_divergence(x, y, metric="euclidean") == pytest.approx(exact)
    with pytest.warns(rs.RenyiStatsWarning, match="the other lacks"):
        rs.kl_divergence(y, x)


def test_tests_of_labels_agree_with_those_made_for_them():
    rng = np.random.default_rng(4)
    g = rng.integers(12, size=400)
    labels, y = FORMS["text"](g), rng.normal(0.8 * (g % 2))
    assert stats.f_oneway(*(y[g == each] for each in range(12))).pvalue < 0.005
    result = rs.independence_test(labels, y, **FEW)
    assert result.pvalue <= 0.02
    assert "The data show differences between groups." in " ".join(str(result.summary()).split())
    other = rng.choice(12, 400, p=np.tile([0.11, 1 / 6 - 0.11], 6))
    exact = stats.chi2_contingency([np.bincount(g), np.bincount(other)]).pvalue
    result = rs.two_sample_test(labels, FORMS["text"](other), rng=1)
    error = np.sqrt(exact / 999) + 1e-3
    assert result.components.loc["shares", "pvalue"] == pytest.approx(exact, abs=3 * error)
    result = rs.two_sample_test(labels, FORMS["text"](other // 2 * 2), **FEW)
    assert "The data show different proportions of the labels" in " ".join(
        str(result.summary()).split()
    )


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        (
            [f"{each}.5" for each in range(50)],
            [f"{each}.5" for each in range(25, 75)],
            "75 different texts",
        ),
        (list("ab" * 25), np.arange(50.0), "both hold text, or both numbers"),
        (["a", "b", None] * 20, list("ab" * 25), "missing"),
    ],
)
def test_faults_are_named(x, y, message):
    with pytest.raises((TypeError, ValueError), match=message):
        rs.two_sample_test(x, y)


@pytest.mark.slow
@pytest.mark.parametrize(("confounding", "m"), [("curved", 0), ("linear", 1), ("wavy", 3)])
def test_the_conditional_test_keeps_its_size(confounding, m):
    rng = np.random.default_rng(5)
    samples = (data(confounding, m, None, rng) for _ in range(60))
    pvalues = [rs.independence_test(x, y, given=z, **FEW).pvalue for x, y, z in samples]
    assert np.mean(np.array(pvalues) <= 0.2) == pytest.approx(0.2, abs=0.16)  # 3 standard errors


@pytest.mark.parametrize(
    ("link", "words"),
    [
        (lambda u, z: u, "monotone trend"),
        (lambda u, z: u * u, "U-shaped"),
        (lambda u, z: u * z, "an interaction with the given"),
    ],
)
def test_the_conditional_test_finds_and_names_a_link(link, words):
    z, u, v = np.random.default_rng(6).normal(size=(3, 300))
    given = pd.DataFrame({"z": z, "sex": np.where(np.arange(300) % 2, "f", "m")})
    result = rs.independence_test(z * z + u, z + v + 0.5 * link(u, z), given=given, **FEW)
    assert result.pvalue == 0.01
    assert words in " ".join(str(pickle.loads(pickle.dumps(result)).summary()).split())


def test_the_conditional_test_takes_labels_and_series():
    rng = np.random.default_rng(7)
    z, noise = rng.normal(size=(2, 400))
    treated = rng.random(400) < stats.norm.cdf(z)
    assert rs.independence_test(treated, z + noise, given=z, **FEW).pvalue > 0.05
    assert rs.independence_test(treated, z + noise + treated, given=z, **FEW).pvalue == 0.01
    series = signal.lfilter([1], [1, -0.9], rng.normal(size=(25, 3, 300)))
    options = FEW | {"serial": True}
    pvalues = [rs.independence_test(w + u, w + v, given=w, **options).pvalue for u, v, w in series]
    assert np.mean(pvalues) > 0.33  # 3 standard errors
    with pytest.raises(ValueError, match="function of the given"):
        rs.independence_test(2 * z, noise, given=z)


@pytest.mark.parametrize("seed", [None, 5])
def test_the_jitter_is_independent_of_data_from_the_same_seed(seed):
    x = np.random.default_rng(seed or 0).binomial(1, 0.3, 600)
    expected = stats.entropy(np.bincount(x))
    with pytest.warns(rs.RenyiStatsWarning):
        assert rs.shannon_entropy(x, rng=seed) == pytest.approx(expected, abs=0.06)


def test_a_bare_categorical_is_declared():
    rng = np.random.default_rng(1)
    codes = rng.integers(250, size=1000)
    y, declared = rng.normal(size=250)[codes] + 0.3 * rng.normal(size=1000), pd.Categorical(codes)
    assert rs.mutual_information(declared, y) == rs.mutual_information(pd.Series(declared), y) > 1


def test_a_small_batch_may_hold_most_labels_once():
    labels = pd.Series(np.random.default_rng(1).integers(50, size=2060).astype(str))
    batch, reference = labels[:60], labels[60:]
    assert abs(rs.kl_divergence(batch, reference)) < 0.15
    assert rs.two_sample_test(batch, reference, n_resamples=99, rng=1).pvalue > 0.05


def test_a_column_may_be_named_categories():
    frame = pd.DataFrame(
        np.random.default_rng(1).normal(size=(100, 2)), columns=["a", "categories"]
    )
    assert rs.shannon_entropy(frame) == rs.shannon_entropy(frame.to_numpy())


def test_a_divergence_is_right_for_data_from_the_default_seed():
    x, y = np.floor(np.random.default_rng(0).random((2, 1000)) * [[50], [100]])
    assert rs.kl_divergence(x, y) == pytest.approx(np.log(2), abs=0.1)


def test_declared_categories_are_named_though_they_are_numbers():
    x, y = (pd.Series(pd.Categorical(each * 30)) for each in ([10, 20, 30], [10, 20, 40]))
    x, y = (
        pd.DataFrame({"site": each, "v": np.random.default_rng(i).normal(size=90)})
        for i, each in enumerate((x, y))
    )
    found = rs.two_sample_test(x, y, **FEW).columns.loc["site", "departure"]
    assert "30 is only in x" in found
    assert "40 is only in y" in found


@pytest.mark.filterwarnings("ignore::renyistats.TiesWarning")
def test_a_permutation_test_may_share_its_seed_with_one_sample():
    def pvalue(seed):
        x, y = (np.floor(30 * np.random.default_rng(seed + i).random(300)) for i in (0, 50))
        return rs.two_sample_test(x, y, n_resamples=99, rng=seed).pvalue

    assert np.median([pvalue(seed) for seed in range(5)]) > 0.05
