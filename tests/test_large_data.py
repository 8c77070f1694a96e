"""Long data, which are measured in parts, and wide data, which are searched in cells."""

import pickle

import naive
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import renyistats as rs
from benchmarks.panels import panel, processes
from benchmarks.simulations import large
from renyistats.cli.main import main
from renyistats.fitting import likelihood
from renyistats.sampling import Independent, series
from renyistats.sampling.subsamples import count_subsamples, rows_of_subsamples
from renyistats.tests_hyp.statistics.elliptical import leaves

LONG = 20_000
FEW = {"n_resamples": 99, "rng": 1}


def sample(sampler, n, m, seed=1):
    return panel.correlated(sampler(np.random.default_rng(seed), n, m))


def is_approximate(result):
    return any("p-value is approximate" in note for note in result.notes)


@pytest.fixture(scope="module")
def long_null():
    return rs.normality_test(sample(panel.normal, 100_000, 2), n_resamples=199, rng=1)


@pytest.mark.slow
def test_only_the_default_test_of_long_data_is_approximate_and_it_says_so():
    x, options = sample(panel.normal, LONG, 1), {"n_resamples": 9}
    assert is_approximate(rs.normality_test(x, **options))
    assert is_approximate(rs.gof_test(np.exp(x), "lognormal", **options))
    assert not is_approximate(rs.normality_test(x[:9999], **options))
    assert not is_approximate(rs.student_test(x, exact=True, **options))
    assert not is_approximate(rs.gof_test(x, "pearson2", exact=True, **options))
    assert not is_approximate(rs.normality_test(x, method="invariant", **options))
    assert "approximate" in rs.compare_laws(x, ["normal"], **options).attrs["notes"][0]
    assert not rs.compare_laws(x, ["normal"], exact=True, **options).attrs["notes"]
    assert not is_approximate(rs.normality_test(x, k=500, **options))  # too many for a part
    assert "approximate" in rs.fit_student(x, n_resamples=200, rng=1).notes[0]
    assert "approximate" not in str(rs.fit_student(x, n_resamples=200, exact=True, rng=1).notes)
    with pytest.raises(TypeError, match="exact"):
        rs.normality_test(x, exact="yes")


def test_the_command_line_names_its_own_flag(tmp_path, capsys):
    pd.DataFrame({"a": sample(panel.normal, LONG, 1)[:, 0]}).to_csv(tmp_path / "x.csv", index=False)
    for command in (["test"], ["compare", "--laws", "normal"]):
        for flags in ([], ["--exact"]):
            main([command[0], str(tmp_path / "x.csv"), *command[1:], "--n-resamples", "9", *flags])
            assert ("--exact." in capsys.readouterr().out) == (not flags)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("test", "sampler"),
    [
        (rs.normality_test, panel.normal),
        (lambda x, **options: rs.student_test(x, 3, **options), panel.student(3)),
        (lambda x, **options: rs.pearson2_test(x, 1, **options), panel.pearson2(1)),
    ],
)
def test_short_replicates_have_the_law_of_the_components_of_whole_samples(test, sampler):
    null = test(sample(sampler, 30_000, 2), n_resamples=499, rng=1)
    samples = (sample(sampler, 30_000, 2, seed) for seed in range(2, 102))
    results = [test(x, null=null, serial=False) for x in samples]
    assert stats.kstest([each.pvalue for each in results], "uniform").pvalue > 0.001
    pvalues = pd.DataFrame([each.components["pvalue"] for each in results[:60]])
    assert (pvalues <= 0.05).sum().max() <= stats.binom(60, 0.05).isf(0.001)


@pytest.mark.slow
def test_a_departure_that_only_a_million_rows_show_is_found_and_named():
    x = sample(panel.student(100), 1_000_000, 2)
    assert rs.normality_test(x[:5000], **FEW).pvalue > 0.05
    result = rs.normality_test(x, **FEW)
    assert result.pvalue == 0.01
    assert result.components.loc["tails", "departure"] == "heavier tails"


def test_a_slight_skew_adds_up_over_the_parts(long_null):
    rng = np.random.default_rng(2)
    x = np.column_stack([rng.normal(size=100_000), rng.gamma(1000, size=100_000)])
    result = rs.normality_test(x, null=long_null)  # its skewness is 8 standard errors
    assert result.pvalue == 0.005
    assert result.columns["departure"].iloc[1] != ""
    assert result.columns["pvalue"].iloc[0] > 0.05


def test_the_farthest_row_is_judged_among_all_the_rows(long_null):
    x = np.random.default_rng(3).normal(size=(100_000, 2))
    x[-1] = [4.8, 0]  # beyond 95% of the parts' farthest rows, and usual for the whole's
    assert rs.normality_test(x, null=long_null).outliers.empty
    x[-1] = [8, 0]
    result = rs.normality_test(x, null=long_null)
    assert (result.pvalue, result.outliers.index.tolist()) == (0.005, [99_999])


@pytest.mark.slow
@pytest.mark.parametrize(("n", "m"), [(LONG + 3, 2), (901, 9)])
def test_neither_the_order_of_the_rows_nor_the_units_nor_the_threads_matter(n, m):
    x = sample(panel.student(6), n, m)
    y = x[np.argsort(x[:, 0]), ::-1] * -(10.0 ** np.arange(m)) + 5
    options = {"serial": False, **FEW}
    first, second = rs.student_test(x, n_jobs=1, **options), rs.student_test(y, n_jobs=2, **options)
    assert_allclose(first.components["value"], second.components["value"], atol=1e-6)
    assert first.pvalue == second.pvalue
    y = y @ np.random.default_rng(1).normal(size=(m, m))
    options["n_resamples"] = 200
    fits = [rs.fit_student(each, **options).params["df"] for each in (x, y)]
    assert fits[0] == pytest.approx(fits[1], rel=1e-6)


def test_a_result_in_parts_is_stored_whole_and_draws_whole_samples(long_null):
    again = pickle.loads(pickle.dumps(long_null))
    assert str(again.summary()) == str(long_null.summary())
    assert again.null_sampler.sample(rng=1).shape == (100_000, 2)
    drawn = again.null_sampler.rvs(200, rng=1)
    assert stats.ks_2samp(drawn, long_null.null_distribution).pvalue > 0.001
    with pytest.raises(ValueError, match=r"in 20 subsamples \(exact=False\)"):
        rs.normality_test(sample(panel.normal, 100_000, 2), null=again, exact=True)


def test_a_series_is_cut_only_into_parts_that_outlast_its_memory():
    def parts(persistence):
        z = processes.autoregression(persistence)(np.random.default_rng(1), 100_000, 1)
        return count_subsamples(100_000, 1, 10, series.describe(z, None))

    assert parts(0.5) == 20
    assert 1 < parts(0.9) < 20
    assert parts(0.999) == 1


@pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
@pytest.mark.parametrize("serial", [False, True])
@pytest.mark.parametrize("test", [rs.normality_test, rs.student_test])
def test_a_stale_stretch_longer_than_a_part_is_a_point_mass(test, serial):
    x = sample(panel.student(5), 60_000, 2)
    x[10_000:26_000] = 0
    result = test(x, serial=serial, n_resamples=19, rng=1)
    assert result.pvalue == 0.05
    assert "point mass" in result.components.index


@pytest.mark.slow
def test_a_change_between_the_periods_of_a_series_is_not_fitted_away():
    x = np.random.default_rng(0).normal(size=(40_003, 2))
    x[:, 1] = 0.6 * x[:, 1] + np.where(np.arange(len(x)) < 20_000, 0.8, -0.8) * x[:, 0]
    result = rs.normality_test(x, serial=True, **FEW)
    assert is_approximate(result)
    assert result.components.loc["anisotropy", "pvalue"] == result.pvalue == 0.01
    fits = [rs.fit_student(x, serial=serial, n_resamples=400, rng=1) for serial in (True, False)]
    assert fits[0].params["df"] == pytest.approx(fits[1].params["df"], abs=fits[1].bse["df"])


@pytest.mark.parametrize("is_series", [False, True])
def test_every_row_is_in_one_part(is_series):
    z = sample(panel.normal, 10_007, 2)
    parts = rows_of_subsamples(z, 12, series.describe(z) if is_series else Independent())
    assert sorted(np.concatenate(parts)) == list(range(10_007))
    assert {len(part) for part in parts} == {833, 834}


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
@pytest.mark.parametrize(
    ("test", "sampler", "unit"),
    [
        (rs.normality_test, panel.normal, 1),
        (rs.student_test, panel.student(3), 1),
        (rs.pearson2_test, panel.pearson2(5), 0.2),
    ],
)
def test_coarse_rounding_of_long_data_is_not_a_reason_to_reject(test, sampler, unit):
    samples = (np.round(sampler(np.random.default_rng(s), LONG, 2) / unit) for s in range(8))
    pvalues = np.array([test(x, n_resamples=19, rng=1).pvalue for x in samples])
    assert (pvalues <= 0.05).sum() <= stats.binom(8, 0.05).isf(0.001)


def test_a_tiny_df_runs_in_parts():
    result = rs.student_test(sample(panel.normal, LONG, 2), 0.03, n_resamples=19, rng=1)
    assert np.isfinite(result.null_distribution).all()


def test_entropy_within_leaves_equals_the_naive_one():
    z, pieces = np.random.default_rng(4).normal(size=(1003, 8)), []
    for half in np.split(z[np.argsort(z[:, 0])], [501, 502])[::2]:
        pieces += np.split(half[np.argsort(half[:, 1])], [250, 251])[::2]
    volumes = [naive.volumes(piece, 3) * 1002 / 249 for piece in pieces]
    found = leaves.entropies_within_leaves(z[None], (3,))
    assert found.item() == pytest.approx(np.log(volumes).mean() - special.digamma(3))


@pytest.mark.parametrize(
    ("sampler", "component"),
    [(large.clusters(300, 1.5), "entropy, k=3"), (large.stepped_factors, "leading entropy, k=5")],
)
def test_local_structure_is_seen_among_many_columns(sampler, component):
    result = rs.normality_test(sampler(np.random.default_rng(5), 2000, 20), **FEW)
    assert result.components.loc[component, "pvalue"] == 0.01


@pytest.mark.slow
@pytest.mark.parametrize(("n", "m"), [(2000, 10), (40_000, 1)])
def test_the_default_fit_of_large_data_agrees_with_the_likelihood(n, m):
    x = sample(panel.student(8), n, m)
    fit, best = rs.fit_student(x, n_resamples=400, rng=1), rs.fit_student(x, "mle")
    assert abs(fit.params["df"] - best.params["df"]) < 2 * best.bse["df"]
    assert 0.8 < fit.bse["df"] / best.bse["df"] < 1.5
    published = rs.fit_student(x, k=10, n_resamples=99, bias_correction=False)
    assert_allclose(fit.profile, published.profile, rtol=1e-7)


def test_the_likelihood_is_profiled_once_and_only_when_it_is_asked_for(monkeypatch):
    calls, profile = [], likelihood.profile
    monkeypatch.setattr(likelihood, "profile", lambda *given: calls.append(1) or profile(*given))
    fit = rs.fit_student(sample(panel.student(5), 300, 2), "mle")
    assert np.isfinite([*fit.params, fit.aic]).all()
    assert not calls
    stored = pickle.loads(pickle.dumps(fit))
    assert stored.conf_int().equals(fit.conf_int())
    assert stored.profile.equals(fit.profile)
    assert len(calls) == 1
