"""Groups with parameters of their own, and rows that come in clusters."""

import itertools
import pickle

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose

import renyistats as rs
from renyistats.sampling.clusters import ClusterDivisions, rows_of_like_clusters

pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
G = np.random.default_rng
FEW = {"n_resamples": 199, "rng": 1}


def text(result):
    return " ".join(str(result.summary()).split())


def three_groups(seed=0):
    data = pd.DataFrame(G(seed).normal(size=(210, 2)), columns=["a", "b"])
    data["kind"] = G(seed).permutation(np.repeat(["low", "mid", "high"], 70))
    data[["a", "b"]] = data[["a", "b"]].mul(data.kind.map({"low": 1, "mid": 2, "high": 6}), axis=0)
    return data


def test_each_group_has_its_own_parameters():
    data = three_groups()
    result = rs.normality_test(data, by="kind", **FEW)
    assert result.pvalue > 0.05 > rs.normality_test(data[["a", "b"]], **FEW).pvalue
    assert result.pvalue == rs.gof_test(data[["a", "b"]], "normal", by=data.kind, **FEW).pvalue
    assert result.params["high: loc[a]"] == pytest.approx(data.a[data.kind == "high"].mean())
    assert result.groups["nobs"].to_dict() == {"low": 70, "mid": 70, "high": 70}
    again = pickle.loads(pickle.dumps(result))
    assert text(again) == text(result)
    assert_allclose(again.null_sampler.rvs(2, rng=1), result.null_sampler.rvs(2, rng=1))
    assert again.plot("qq").axes[0].has_data()
    assert rs.normality_test(three_groups(), by="kind", null=result).n_resamples == 199


def test_the_group_that_departs_is_named():
    data = three_groups()
    data.loc[data.kind == "mid", "a"] = G(1).exponential(size=70)
    result = rs.normality_test(data, by="kind", **FEW)
    assert "group 'mid' shows" in text(result)
    assert result.groups.index[result.groups["adjusted"] <= 0.05].tolist() == ["mid"]


def test_small_departures_of_many_groups_add_up():
    result = rs.normality_test(G(2).gamma(3, size=300), by=np.arange(300) // 15, **FEW)
    assert result.pvalue == 0.005
    assert result.groups["pvalue"].median() > 0.05


def test_unequal_spreads_are_not_called_heavy_tails():
    data = three_groups()
    found = text(rs.normality_test(smf.ols("a ~ kind", data).fit(), **FEW))
    assert "The data show unequal variances across groups." in found
    data["a"] = G(3).standard_t(2, 210)
    assert "The data show heavier tails" in text(
        rs.normality_test(smf.ols("a ~ kind", data).fit(), **FEW)
    )


@pytest.mark.parametrize(
    ("by", "message"),
    [
        ("sort", "name of a column"),
        ([1, 2], "one label for each"),
        ([0] * 208 + [1] * 2, "group 1: .* too few rows"),
        ([None] + [1] * 209, "lacks a label"),
    ],
)
def test_bad_groups_are_named(by, message):
    with pytest.raises(ValueError, match=message):
        rs.normality_test(three_groups()[["a", "b"]], by=by)


def test_divisions_are_the_whole_clusters_and_the_flips_of_pairs():
    clusters = np.array([0, 0, 1, 2, 2, 2, 3, 3])
    in_first = np.array([1, 1, 0, 0, 0, 0, 1, 0], bool)
    drawn = ClusterDivisions(clusters, in_first).draw(None, G(0), 3000, 8)
    found, counts = np.unique(drawn, axis=0, return_counts=True)
    expected = [
        (clusters == whole) | (np.arange(8) == pair)
        for whole, pair in itertools.product(range(3), (6, 7))
    ]
    assert found.tolist() == np.unique(expected, axis=0).tolist()
    assert_allclose(counts, 500, atol=70)


def test_clusters_are_shortened_only_where_their_size_is_rare():
    sizes = [4] * 6 + [9, 10, 11, 12, 30]
    clusters = np.repeat(range(11), sizes)
    assert np.bincount(clusters[rows_of_like_clusters(clusters)]).tolist() == [4] * 6 + [9] * 5


def visits(seed, sizes=4):
    subjects = np.repeat(range(50), sizes)
    return subjects, 2 * G(seed).normal(size=(50, 2))[subjects] + G(seed + 99).normal(
        size=(len(subjects), 2)
    )


@pytest.mark.parametrize("sizes", [4, 1 + np.arange(50) % 7])
def test_clusters_keep_the_size_that_plain_permutations_lose(sizes):
    rejected = np.zeros(4)
    for seed in range(30):
        subjects, x = visits(seed, sizes)
        first, options = subjects < 25, {"n_resamples": 39, "rng": seed}
        results = [
            rs.two_sample_test(
                x[first], x[~first], cluster=(subjects[first], subjects[~first]), **options
            ),
            rs.independence_test(*x.T, cluster=subjects, **options),
            rs.two_sample_test(x[first], x[~first], **options),
            rs.independence_test(*x.T, **options),
        ]
        rejected += [result.pvalue <= 0.05 for result in results]
    assert rejected[:2].max() <= 6 < rejected[2:].min()
    assert "pass cluster=" in results[2].notes[0]


def test_dependence_within_and_between_clusters_is_found():
    subjects, x = visits(0)
    result = rs.independence_test(x[:, 0], x.sum(axis=1), cluster=subjects, **FEW)
    assert result.pvalue == 0.005
    assert text(pickle.loads(pickle.dumps(result))) == text(result)


def test_the_paired_test_sees_a_small_shift_and_names_the_samples():
    before, after = 3 * G(4).normal(size=40) + 0.3 * G(5).normal(size=(2, 40))
    before, after = pd.Series(before, name="before"), pd.Series(after + 0.5, name="after")
    assert rs.two_sample_test(before, after, **FEW).pvalue > 0.2
    paired = rs.two_sample_test(before, after, cluster=(range(40), range(40)), **FEW)
    assert "'before' (40 rows) and 'after' (40 rows)" in text(paired)
    assert "The data show a shift" in text(paired)
    with pytest.raises(TypeError, match="must be a pair"):
        rs.two_sample_test(before, after, cluster=range(40))
    with pytest.raises(ValueError, match="not both"):
        rs.two_sample_test(before, after, cluster=(range(40), range(40)), serial=True)


def test_clusters_by_name_with_a_missing_label_and_a_third_sample():
    subjects, x = visits(1)
    frame = pd.DataFrame({"a": x[:, 0], "b": x[:, 1], "id": np.where(subjects, subjects, np.nan)})
    assert rs.independence_test(frame, cluster="id", nan_policy="omit", **FEW).nobs == 196
    assert (
        rs.two_sample_test(frame[:100], frame[100:], cluster="id", nan_policy="omit", **FEW).nobs
        == 196
    )
    with pytest.raises(TypeError, match=r"independence_test\(values, labels\)"):
        rs.two_sample_test(x, x, x)
