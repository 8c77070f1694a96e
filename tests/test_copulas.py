"""The tests of copulas, on ranks, and the joint distributions that are fitted with them."""

import pickle

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, special, stats
from statsmodels.distributions.copula.api import ClaytonCopula, StudentTCopula

import renyistats as rs
from benchmarks.panels import copula_samples
from benchmarks.panels.copula_samples import clayton, elliptical
from renyistats.distributions.ranks import are_ranks
from renyistats.distributions.smooth import Smooth
from renyistats.tests_hyp.statistics.copula import pairs

G = np.random.default_rng
pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
FEW = {"n_resamples": 99, "rng": 1}
both = pytest.mark.parametrize("name", ["normal-copula", "student-copula"])


def shares(n=600, seed=1):
    u = elliptical(G(seed), n, 3, 0.4, 4)
    margins = stats.gamma(2), stats.logistic(1, 2), stats.lognorm(0.5)
    return pd.DataFrame(
        {name: own.ppf(p) for name, own, p in zip("abc", margins, u.T, strict=True)}
    )


@both
@pytest.mark.parametrize("digits", [12, 1])
def test_neither_the_margins_nor_the_order_of_the_rows_nor_the_seed_matter(name, digits):
    x = special.ndtri(elliptical(G(1), 150, 3, 0.4, 6)).round(digits)
    first = rs.gof_test(x, name, **FEW)
    moved = np.column_stack([np.exp(9 * x[:, 0]), x[:, 1] ** 3, x[:, 2] + 5])[::-1]
    second = rs.gof_test(moved, name, n_resamples=9, rng=2)
    assert_allclose(second.components["value"], first.components["value"], atol=0.02)
    assert_allclose(second.params, first.params, rtol=0.02)


def test_the_fit_maximises_the_pseudo_likelihood_of_statsmodels():
    x = elliptical(G(2), 800, 2, 0.4, 4)
    u = stats.rankdata(x, axis=0) / 801
    best = optimize.minimize(
        lambda p: -StudentTCopula(p[1], p[0]).logpdf(u).sum(), [4, 0.5], method="Nelder-Mead"
    )
    found = rs.gof_test(x, "student-copula", n_resamples=1).params
    assert_allclose(found, best.x, rtol=0.03)


def test_ties_do_not_weaken_the_fitted_correlation():
    grades = np.digitize(elliptical(G(3), 2000, 2, 0.5, np.inf), [0.3, 0.8])
    assert np.corrcoef(grades.T)[0, 1] < 0.62
    found = rs.gof_test(grades, "normal-copula", n_resamples=1).params
    assert found.item() == pytest.approx(np.sin(np.pi / 4), abs=0.04)  # 2.5 standard errors


def test_replicates_have_the_values_and_the_ties_of_the_data():
    x = np.maximum(special.ndtri(elliptical(G(4), 100, 2, 0.5, 5)), 0).round(1)
    result = rs.gof_test(x, "student-copula", **FEW)
    drawn = result.null_sampler.sample(rng=1)
    assert_array_equal(np.sort(drawn, axis=0), np.sort(x, axis=0))
    assert not np.array_equal(drawn, x)
    assert result.nobs == 100
    assert "same ties" in result.notes[0]


@both
def test_the_size_with_ties(name):
    rng = G(5)
    samples = (np.floor(5 * elliptical(rng, 80, 2, 0.5, np.inf)) for _ in range(60))
    pvalues = [rs.gof_test(x, name, n_resamples=19, rng=rng, serial=False).pvalue for x in samples]
    assert np.sum(np.array(pvalues) <= 0.05) <= stats.binom(60, 0.05).isf(0.002)
    assert np.mean(pvalues) == pytest.approx(0.525, abs=0.12)  # three standard errors


def test_the_measures_of_a_pair_are_those_of_its_sum_and_difference():
    x = G(6).gamma(3, size=(50, 3)) @ G(7).normal(size=(3, 3))
    found = pairs.measures(x[None], stats.rankdata(x, axis=0).astype(int)[None] - 1)[0, :, 1]
    a, c = stats.zscore(x)[:, [0, 2]].T
    s, d, rho = stats.zscore(a + c), stats.zscore(a - c), np.mean(a * c)
    centre = np.sign(rho) * (stats.spearmanr(a, c)[0] - 6 / np.pi * np.arcsin(rho / 2))
    assert_allclose(
        found, [np.mean(s * d * d), np.mean(d * s * s), np.mean((s * s + d * d) ** 2), centre]
    )


@pytest.mark.parametrize(
    ("sampler", "signs", "words"),
    [
        (clayton, [1, 1], "stronger dependence on 'd' in the lower tail"),
        (clayton, [-1, -1], "stronger dependence on 'd' in the upper tail"),
        (clayton, [-1, 1], "stronger dependence on 'd' where it is high and 'd' is low"),
        (copula_samples.frank, [1, -1], "weaker dependence on 'd' in the tails"),
        (lambda *a: elliptical(*a, 2), [1, 1], "more joint extremes with 'd'"),
    ],
)
def test_the_summary_names_the_worst_pair_and_its_departure(sampler, signs, words):
    x = pd.DataFrame(G(8).normal(size=(1000, 4)), columns=list("abcd"))
    x[["b", "d"]] = sampler(G(9), 1000, 2, 0.5) * signs
    result = rs.gof_test(x, "normal-copula", n_resamples=199, rng=1)
    text = " ".join(str(result.summary()).split())
    assert f"In particular, column 'b' has {words}." in text
    assert list(result.columns.query("pvalue <= 0.05").index) == ["b", "d"]


@both
def test_a_stored_result_serves_as_a_null(name):
    x = shares(80).round(1)
    result = pickle.loads(pickle.dumps(rs.gof_test(x, name, serial=True, **FEW)))
    assert rs.gof_test(x, name, null=result).pvalue == result.pvalue
    with pytest.raises(ValueError, match="null cannot be reused"):
        rs.gof_test(shares(80, 2), name, null=result)


def test_long_data_are_tested_in_subsamples():
    good, bad = elliptical(G(10), 20_000, 2, 0.3, 6), elliptical(G(10), 20_000, 2, 0.3, 30)
    results = (
        rs.gof_test(good.round(2), "student-copula", **FEW),
        rs.gof_test(bad, "normal-copula", **FEW),
    )
    assert all("subsamples" in result.notes[-1] for result in results)
    assert results[0].pvalue > 0.01 == results[1].pvalue


def test_ranks_against_a_model_are_calibrated():
    rng = G(11)
    samples = (stats.rankdata(clayton(rng, 100, 2, 0.5), axis=0) / 101 for _ in range(24))
    results = [rs.gof_test(u, ClaytonCopula(2), n_resamples=19, rng=rng) for u in samples]
    assert "The columns are ranks" in results[0].notes[0]
    assert np.mean([result.pvalue for result in results]) == pytest.approx(0.525, abs=0.18)


def test_ranks_are_recognised_in_their_usual_forms():
    x = G(12).normal(size=(200, 2))
    ranks, tied = stats.rankdata(x, axis=0), stats.rankdata(x.round(1), axis=0)
    forms = (
        ranks / 201,
        (ranks / 200).round(4),
        (ranks - 0.5) / 200,
        tied / 201,
        special.ndtri(ranks / 201),
    )
    assert all(map(are_ranks, forms))
    assert not any(map(are_ranks, (x, special.ndtr(x), special.ndtr(x).round(1))))


@pytest.mark.parametrize(
    ("x", "held", "message"),
    [
        (np.arange(30.0), {}, "two columns or more"),
        (np.arange(1.0, 31)[:, None] ** [1, 3], {}, "in its ranks, column 1 of x .* is collinear"),
        (np.arange(1.0, 31)[:, None] ** [1, 0], {}, "constant"),
        (G(1).normal(size=(30, 2)), {"df": 0.5}, "df must be at least 1"),
        (G(1).normal(size=(30, 2)).round(), {"ties": "raise"}, "tied values"),
    ],
)
def test_bad_input_is_named(x, held, message):
    with pytest.raises(ValueError, match=message):
        rs.gof_test(x, "student-copula", **held)


@pytest.fixture(scope="module")
def fit():
    return rs.fit_distribution(shares(), "student-copula", n_resamples=99)


def test_the_joint_density_is_the_copula_of_statsmodels_times_the_margins(fit):
    assert fit.margins.to_dict() == {"a": "gamma", "b": "logistic", "c": "log-normal"}
    p, x = fit.params, shares()
    margins = (
        stats.gamma(p["a[a]"], 0, p["scale[a]"]),
        stats.logistic(p["loc[b]"], p["scale[b]"]),
        stats.lognorm(p["s[c]"], 0, p["scale[c]"]),
    )
    ab, ac, bc = p.filter(like="corr")
    copula = StudentTCopula([[1, ab, ac], [ab, 1, bc], [ac, bc, 1]], p["df"], 3)
    columns = list(zip(margins, x.to_numpy().T, strict=True))
    expected = copula.logpdf(np.column_stack([own.cdf(v) for own, v in columns]))
    expected += sum(own.logpdf(v) for own, v in columns)
    assert_allclose(fit.dist.logpdf(x[["c", "a", "b"]]), expected, rtol=1e-7)
    assert fit.aic == pytest.approx(2 * 10 - 2 * expected.sum())
    row = rs.compare_laws(x, ["student-copula"], n_resamples=1).iloc[0]
    assert (row["aic"], row["bic"]) == pytest.approx((fit.aic, fit.bic))


def test_the_tail_dependence_is_that_of_the_simulated_rows(fit):
    rows = fit.simulate(1_000_000, rng=1)
    beyond = rows > rows.quantile(0.999)
    together = (beyond["a"] & beyond["c"]).sum() / 1000
    assert fit.tail_dependence.loc["a", "c"] == pytest.approx(together, abs=0.06)  # a limit
    assert "tail dependence is strongest" in " ".join(str(fit.summary()).split())


def test_a_portfolio_and_a_condition_agree_with_plain_draws(fit):
    rows, weights = fit.simulate(1_000_000, rng=2), {"a": 1, "b": -0.5}
    total = rows["a"] - 0.5 * rows["b"]
    estimate, lower, upper = fit.quantile(0.02, weights).iloc[0]
    assert lower < estimate < upper
    assert estimate == pytest.approx(total.quantile(0.02), rel=0.02)
    near, given = rows[rows["b"].between(-4.1, -3.9)], fit.simulate(20_000, {"b": -4}, rng=3)
    assert (given["b"] == -4).all()
    assert stats.ks_2samp(near["a"], given["a"]).pvalue > 0.001


def test_margins_can_be_named():
    x = shares(200)
    named = rs.fit_distribution(x, "normal-copula", margins={"a": "smooth", "b": stats.t})
    assert list(named.margins[:2]) == ["smooth", "t"]
    assert set(rs.fit_distribution(x, "normal-copula", margins="normal").margins) == {"normal"}
    for margins, message in (
        ({"z": "normal"}, "'z', which is not a column"),
        (["normal"] * 2, "one for each column"),
        ("gamma", "margin of column 'b'.*outside the support"),
        ("poisson", "continuous distribution of one column"),
    ):
        with pytest.raises(ValueError, match=message):
            rs.fit_distribution(x, "normal-copula", margins=margins)


def test_a_column_that_no_family_fits_is_smooth_and_allows_new_records():
    x = shares(400).assign(
        a=G(13).normal(size=400) + 6 * G(14).integers(2, size=400), b=G(15).random(400) + 3
    )
    found = rs.fit_distribution(x, "normal-copula")
    assert found.margins["a"] == "smooth"
    assert np.isfinite(found.dist.logpdf([[x["a"].max() + 3, 4.01, 1], [-8, 2.99, 1]])).all()


@pytest.mark.parametrize("truth", [stats.t(3), stats.lognorm(1), stats.beta(0.7, 2)])
def test_the_smooth_estimate_is_one_distribution_near_the_truth(truth):
    (low, high), p = truth.support(), np.linspace(0.0005, 0.9995, 2000)
    smooth = Smooth.of(
        truth.rvs(20_000, random_state=1), is_positive=low == 0, is_below_1=high == 1
    )
    x = smooth.ppf(p)
    assert_allclose(smooth.cdf(x), p, atol=1e-4)
    step = 1e-5 * np.gradient(x)
    slopes = (smooth.cdf(x + step) - smooth.cdf(x - step)) / 2 / step
    assert_allclose(np.exp(smooth.logpdf(x[:, None])), slopes, rtol=1e-3)
    assert np.abs(special.ndtri(truth.cdf(x)) - special.ndtri(p)).max() < 0.2


def test_uniform_margins_leave_room_and_a_condition_beyond_all_reach_is_refused():
    x = 10 * elliptical(G(16), 400, 2, 0.3, np.inf) - 5
    found = rs.fit_distribution(x[:200], "normal-copula")
    assert found.dist.logpdf(x[200:]).mean() > -4.8  # the truth has -4.5
    with pytest.raises(ValueError, match="a value in given must be from"):
        found.simulate(5, {"x1": -500})


def test_ranks_do_not_excuse_a_model_with_other_margins():
    scores = special.ndtri(stats.rankdata(elliptical(G(17), 200, 2, 0.5, np.inf), axis=0) / 201)
    model = stats.multivariate_normal([1, 1], [[4, 2.8], [2.8, 4]])
    assert rs.gof_test(scores, model, **FEW).pvalue == 0.01


@pytest.mark.parametrize("name", ["normal-copula", "mixture"])
def test_a_fit_allows_the_zeros_that_it_has_excluded(name):
    x = np.exp(special.ndtri(elliptical(G(18), 300, 2, 0.3, np.inf)) / 2 + 3)
    x[:12, 0] = 0
    found = rs.fit_distribution(x, name, serial=False)
    assert found.nobs == 288
    assert np.isfinite(found.dist.logpdf(x)).all()
