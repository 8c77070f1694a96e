"""Departures in one column of many, and saying where they are."""

import json
import pickle
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import stored_samples
from matplotlib import pyplot
from numpy.testing import assert_allclose
from scipy import stats
from statsmodels.datasets import statecrime

import renyistats as rs
from benchmarks.panels import panel, wide_panel
from renyistats.cli.main import main
from renyistats.core import shapiro
from renyistats.tests_hyp.permutation.shares import ColumnShares

pyplot.switch_backend("agg")
G = np.random.default_rng
FEW = {"n_resamples": 199, "rng": 1, "serial": False}
TESTS = [rs.normality_test, rs.student_test, partial(rs.pearson2_test, eta=30)]


def text(result):
    return " ".join(str(result.summary()).split())


def table(seed=1, index=None, **columns):
    x = pd.DataFrame(G(seed).normal(size=(250, 20)), index).add_prefix("c")
    return x.assign(**columns)


@pytest.mark.parametrize("n", [6, 20, 500])
def test_the_column_score_is_shapiro_and_wilks(n):
    x = G(0).gamma(3, size=(4, n))
    w = 1 - np.exp(shapiro.shape_of(x).log_misfit) / n
    assert_allclose(w, [stats.shapiro(row).statistic for row in x], atol=1e-6)


@pytest.mark.parametrize(
    ("column", "words"),
    [
        (G(2).exponential(size=250), "is skewed to the right"),
        (-G(2).exponential(size=250), "is skewed to the left"),
        (G(2).standard_t(2, 250), "has heavier tails"),
        (G(2).random(250), "has lighter tails"),
        (G(2).normal(size=250) + 6 * G(3).integers(2, size=250), "looks bimodal"),
        (np.append(G(2).normal(size=249), 9), "has outliers"),
    ],
)
@pytest.mark.parametrize("test", TESTS)
def test_one_bad_column_of_twenty_is_found_and_named(test, column, words):
    result = test(table(c7=column), **FEW)
    assert result.pvalue <= 0.01
    assert f"column 'c7' {words}" in text(result)
    assert result.columns["pvalue"].idxmin() == "c7"
    assert result.columns.loc["c7", "departure"] == words


@pytest.mark.parametrize(
    ("index", "named", "marked"),
    [
        (pd.date_range("1987-10-02", periods=250), "1987-10-19", "1987-10-19"),
        (
            pd.date_range("1987-10-02", periods=250, tz="Asia/Tokyo"),
            "1987-10-19 00:00:00+09:00",
            "1987-10-19 00:00:00+09:00",
        ),
        (pd.period_range("1990Q1", periods=250, freq="Q"), "1994Q2", "1994Q2"),
        (pd.Index([f"firm {i}" for i in range(250)]), "'firm 17'", "firm 17"),
        (pd.MultiIndex.from_product([range(25), list("abcdefghij")]), "(1, 'h')", "(1, 'h')"),
        (pd.RangeIndex(250), "17", "row 17"),
    ],
)
def test_a_far_row_keeps_its_label_when_others_are_omitted(index, named, marked):
    x = table(index=index)
    x.iloc[17] += 2.2
    x.iloc[3, 0] = np.nan
    result = pickle.loads(pickle.dumps(rs.normality_test(x, nan_policy="omit", **FEW)))
    assert result.outliers.index.tolist() == [index[17]]
    assert f"Row {named} is an outlier." in text(result)
    centred = x.dropna() - x.dropna().mean()
    distance = np.sqrt(centred.iloc[16] @ np.linalg.solve(centred.cov(), centred.iloc[16]))
    assert result.outliers["radius"].item() == pytest.approx(distance)
    assert [name.get_text() for name in result.plot("qq").axes[0].texts] == [marked]
    pyplot.close()


@pytest.mark.slow
def test_nothing_is_flagged_more_often_than_the_level():
    rng, flagged = G(4), 0
    for _ in range(300):
        x = panel.correlated(rng.normal(size=(40, 6)))
        result = rs.normality_test(x, n_resamples=19, serial=False, rng=rng)
        flagged += len(result.outliers) > 0 or result.columns["pvalue"].min() <= 0.05
    assert 5 <= flagged <= 27  # 15 are expected


@pytest.mark.parametrize("n", [20, 100])
@pytest.mark.parametrize("test", [*TESTS, rs.pearson2_test])
def test_units_signs_and_order_of_the_columns_change_nothing(test, n):
    x = panel.correlated(G(5).standard_t(6, (n, 4)))
    result, other = (test(y, **FEW) for y in (x, x[:, [2, 0, 3, 1]] * [1, -5, 1e6, -1e-3] + 3))
    assert tuple(other) == pytest.approx(tuple(result))
    assert_allclose(other.columns["pvalue"], result.columns["pvalue"].iloc[[2, 0, 3, 1]])


def test_invariant_is_the_statistic_of_format_1():
    stored = json.loads((Path(__file__).parent / "stored/format-1.json").read_text())
    x, options = stored_samples.X, {"method": "invariant", **stored_samples.FEW}
    for name, result in {
        "student, df 4": rs.student_test(x, 4, **options),
        "pearson2, fitted eta": rs.pearson2_test(x @ [[1, 5], [-2, 3]], **options),
        "lognormal": rs.gof_test(x, "lognormal", **options),
    }.items():
        assert result.method == "invariant"
        assert_allclose(result.null_distribution, stored[name]["null distribution"])
        assert result.statistic == pytest.approx(stored[name]["figures"][0])
    for call in (partial(rs.gof_test, x[:, 0], "gamma"), partial(rs.independence_test, x)):
        with pytest.raises(ValueError, match="invariant"):
            call(method="invariant")


@pytest.mark.parametrize(("before", "after"), [(0, 0.95), (0.95, 0)])
def test_a_reused_null_is_carried_over_to_other_correlations(before, after):
    first, x = (panel.correlated(G(6).normal(size=(60, 12)), rho) for rho in (before, after))
    earlier = rs.normality_test(first, n_resamples=2999, rng=1)
    reused, new = rs.normality_test(x, null=earlier), rs.normality_test(x, n_resamples=2999, rng=2)
    tied = ["worst column", "flattest column", "all columns"]
    assert_allclose(
        reused.components.loc[tied, "pvalue"], new.components.loc[tied, "pvalue"], atol=0.08
    )


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
def test_size_with_hardly_more_rows_than_columns():
    study = rs.simulate_power(
        rs.student_test,
        partial(panel.student(5), m=15),
        20,
        n_simulations=150,
        n_resamples=19,
        rng=1,
    )
    assert study["low"].item() < 0.1  # replicates from the likelihood's df gave 0.55


def test_a_skew_t_is_found_among_twenty_columns():
    samples = [wide_panel.skew_t(G(seed), 250, 20) for seed in range(10)]
    assert sum(rs.student_test(x, n_resamples=39, rng=1).pvalue <= 0.05 for x in samples) >= 5


def test_the_permutation_tests_name_their_columns():
    x, y = table(7).iloc[:, :8], table(8).iloc[:, :8]
    result = rs.two_sample_test(x, y.assign(c2=y["c2"] + 0.7, c5=2 * y["c5"]), **FEW)
    flagged = result.columns.query("pvalue <= 0.01")["departure"].to_dict()
    assert flagged == {"c2": "is lower in x", "c5": "has less spread in x"}
    result = rs.independence_test(x, y.assign(c4=y["c4"] - x["c1"] / 2).add_prefix("y"), **FEW)
    flagged = result.columns.query("pvalue <= 0.01")["departure"].to_dict()
    assert flagged == {"c1": "falls with 'yc4'", "yc4": "falls with 'c1'"}
    assert "column 'c1' falls with 'yc4'" in text(result)
    assert result.outliers.empty


def batch(rng, n):
    columns = {
        "sex": rng.choice(["F", "M"], n),
        "town": rng.choice([f"town {i}" for i in range(40)], n),
        "grade": rng.integers(1, 8, n),
        "smokes": rng.random(n) < 0.2,
        "spent": rng.lognormal(size=n) * (rng.random(n) > 0.1),
        "age": rng.normal(60, 8, n).round(),
        "height": rng.normal(size=n),
    }
    return pd.DataFrame(columns)


def flagged_columns(result):
    return result.columns.query("pvalue <= 0.02")["departure"].to_dict()


@pytest.mark.parametrize(
    ("column", "value", "rows", "words"),
    [
        *(("sex", new, 12, f"'{new}' is only in y (3.0% of its rows)") for new in "AGX"),
        ("sex", "F", 400, "'M' is only in x"),
        ("town", "town 17", 35, "'town 17' is more common in y"),
        ("town", [f"typo {i}" for i in range(24)], 24, "a group of 24 rare labels is only in y"),
        ("grade", 4, 70, "the value 4 is more common in y"),
        ("spent", 0.0, 60, "the value 0 is more common in y"),
        ("age", 60.0, 50, "the value 60 is more common in y"),
        ("height", 0.25, 12, "the value 0.25 is only in y (3.0% of its rows)"),
    ],
)
@pytest.mark.filterwarnings("ignore::renyistats.TiesWarning")
def test_a_column_with_other_shares_is_named(column, value, rows, words):
    x, y = batch(G(1), 800), batch(G(2), 400)
    y.loc[: rows - 1, column] = value
    result = pickle.loads(pickle.dumps(rs.two_sample_test(x, y[y.columns[::-1]], **FEW)))
    assert list(flagged_columns(result)) == [column]
    assert f"column {column!r} has different proportions: {words}" in text(result)
    if column != "age":  # alone, it has no labels and no point mass
        assert words in text(rs.two_sample_test(x[column], y[column], **FEW))


@pytest.mark.filterwarnings("ignore::renyistats.TiesWarning")
def test_a_shift_beside_labels_is_called_a_shift():
    x, y = batch(G(1), 800), batch(G(2), 400)
    y = y.assign(age=y["age"] + 4, height=y["height"] - 0.5, spent=2 * y["spent"])
    found = flagged_columns(rs.two_sample_test(x, y, **FEW))
    assert {name: words.partition(" and")[0] for name, words in found.items()} == {
        "spent": "is lower in x",
        "age": "is lower in x",
        "height": "is higher in x",
    }


def test_the_names_of_the_samples_do_not_enter_a_label():
    old = pd.Series(["scan", "none"] * 50, name="old")
    new = pd.Series(["scan", "none", "chest x ray"] * 30, name="new")
    assert "'chest x ray' is only in 'new'" in text(rs.two_sample_test(old, new, **FEW))


@pytest.mark.parametrize(("n", "total", "in_x"), [(40, 9, 1), (5000, 2000, 700), (5000, 30, 30)])
def test_the_score_of_two_labels_is_that_of_fishers_mid_p_value(n, total, in_x):
    in_first = np.arange(n) < n // 4
    labels = np.zeros(n, int)
    labels[:in_x] = labels[n - total + in_x :] = 1
    counts = stats.hypergeom(n, total, n // 4)
    mid_p = 2 * min(counts.cdf(in_x), counts.sf(in_x - 1)) - counts.pmf(in_x)
    shares = ColumnShares(0, labels, ("a", "b"), is_ordered=False, has_masses=False)
    assert shares.scores(in_first[None]) == pytest.approx(stats.norm.isf(mid_p), abs=0.05)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
def test_shares_are_flagged_no_more_often_than_the_level():
    rng, options = G(4), {"n_resamples": 19, "serial": False}
    results = (
        rs.two_sample_test(batch(rng, 150), batch(rng, 90), rng=rng, **options) for _ in range(300)
    )
    assert sum(each.columns["pvalue"].min() <= 0.05 for each in results) <= 25  # 15 are expected


@pytest.mark.parametrize("m", [1, 2])
def test_fast_oscillation_is_dependence(m):
    x, noise = G(9).uniform(-1, 1, (300, m)), G(10).normal(size=300)
    y = np.sin(8 * np.pi / m**2 * x).prod(axis=1) + noise / m**2
    for pair in ((x, y), (y, x)):
        assert rs.independence_test(*pair, **FEW).components.loc["smoothness", "pvalue"] == 0.005


def test_the_new_plots_show_the_results_numbers():
    result = rs.normality_test(table(c7=G(2).exponential(size=250)), **FEW)
    worst = result.plot("columns").axes[0]
    assert worst.get_title() == "c7 (p = 0.005)"
    assert_allclose(
        worst.lines[-1].get_ydata().max(), stats.zscore(G(2).exponential(size=250), ddof=1).max()
    )
    bars = result.plot("components").axes[0].patches
    assert_allclose([10 ** -bar.get_width() for bar in bars], result.components["pvalue"])
    lines = result.plot().axes[0].lines  # the statistic is off the scale, so no line stands for it
    assert [line.get_marker() for line in lines] == ["None", ">"]
    pyplot.close("all")


def test_the_command_line_names_columns_and_rows(tmp_path, capsys):
    x = table(c1=G(2).exponential(size=250)).iloc[:, :3]
    x.iloc[17, 0] = 12
    x.to_csv(tmp_path / "a.csv", index=False)
    assert main(["test", str(tmp_path / "a.csv"), "--dist=normal", "--json", "--seed=1"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["column_tests"]["c1"]["departure"] == "is skewed to the right"
    assert found["outliers"][0]["row"] == 18


def test_a_component_that_the_fit_holds_fixed_is_not_scored_by_its_rounding_error():
    """In one column, eta is fitted to the very kurtosis that `flattest column` measures."""
    for x in G(1).beta(30, 30, (10, 300)):
        first, second = (rs.pearson2_test(each, rng=1, n_resamples=199) for each in (x, 3 * x + 1))
        assert_allclose(first.null_distribution, second.null_distribution, atol=1e-9)
        assert tuple(first) == pytest.approx(tuple(second))


def test_a_dependent_pair_is_named_once():
    x = pd.DataFrame(np.random.default_rng(1).normal(size=(100, 3)), columns=list("abc"))
    x["b"] += x["a"]
    assert text(rs.independence_test(x, **FEW)).count("rises with") == 1


def test_a_skewed_column_with_an_outlier_is_not_called_clusters():
    states = statecrime.load_pandas().data[["violent", "poverty"]]
    with pytest.warns(rs.TiesWarning):
        words = text(rs.normality_test(states, rng=1))
    assert "'violent' is skewed to the right" in words
    assert "clusters" not in words
