"""Fitting any distribution, and using the fit."""

import json
import pickle

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import special, stats

import renyistats as rs
from benchmarks.panels import processes, registry_samples
from renyistats.cli.main import main
from renyistats.distributions.registry import FAMILIES

G = np.random.default_rng
pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
FEW = {"n_resamples": 99}
SCALE = np.array([[2, 0.6, -0.3], [0.6, 1, 0.2], [-0.3, 0.2, 0.5]])
RETURNS = pd.DataFrame(
    stats.multivariate_t([1, 2, 3], SCALE, 4).rvs(500, G(1)), columns=list("abc")
)
FLOODS = stats.genextreme(-0.2, 100, 30).rvs(150, random_state=1)


def estimate(table):
    return table["estimate"].item()


@pytest.mark.parametrize("name", FAMILIES)
def test_every_family_gives_a_whole_fit(name):
    x, held = registry_samples.sample(name, G(1), 120, False, False, 0), registry_samples.held(name)
    fit = rs.fit_distribution(x, name, **FEW, **held)
    row = rs.compare_laws(x, [(name, held)], n_resamples=1).iloc[0]
    assert (fit.aic, fit.bic) == pytest.approx((row["aic"], row["bic"]), abs=0.01)
    assert fit.dist.logpdf(x).sum() == pytest.approx(fit.llf)
    assert_allclose(np.diag(fit.cov_params()), fit.bse**2)

    weights = -np.arange(1.0, 1 + x.shape[1])
    total = np.sort(fit.simulate(100_000, rng=1) @ weights)
    low, high = fit.quantile([0.05, 0.95], weights).to_numpy()
    assert_allclose(np.searchsorted(total, [low[0], high[0]]), [5000, 95_000], atol=300)
    assert low[1] <= low[0] <= low[2] < high[1] <= high[0] <= high[2]
    assert low[1] < low[2]
    error = np.std(np.minimum(total, total[5000])) * 20 / np.sqrt(len(total))
    assert estimate(fit.expected_shortfall(0.05, weights)) == pytest.approx(
        total[:5000].mean(), abs=5 * error
    )

    stored = pickle.dumps(fit)
    assert b"renyistats.distributions" not in stored
    assert str(pickle.loads(stored).summary()) == str(fit.summary())


@pytest.mark.parametrize(
    ("name", "truth", "fixed"),
    [
        ("gev", stats.genextreme, {}),
        ("gamma", stats.gamma, {"floc": 0}),
        ("normal", stats.norm, {}),
    ],
)
def test_one_column_has_the_parameters_of_scipy(name, truth, fixed):
    fit = rs.fit_distribution(FLOODS, name)
    theirs = truth.fit(
        FLOODS, *fit.params[:-2], **fixed, **({} if name != "gev" else {"loc": 90, "scale": 25})
    )
    assert_allclose(fit.params, theirs, rtol=1e-3)
    assert estimate(fit.quantile(0.99)) == pytest.approx(fit.dist.ppf(0.99))
    tail = fit.dist.expect(lb=fit.dist.ppf(0.99), conditional=True)
    assert estimate(fit.expected_shortfall(0.99)) == pytest.approx(tail, rel=1e-5)


def test_the_intervals_of_a_normal_fit_are_the_exact_ones():
    x, n = G(2).normal(5, 2, 30), 30
    fit, error = rs.fit_distribution(x, "normal", n_resamples=9999), x.std(ddof=1) / np.sqrt(30)
    tolerance_limits = x.mean() + error * stats.nct(n - 1, special.ndtri(0.99) * np.sqrt(n)).ppf(
        [0.025, 0.975]
    )
    assert_allclose(fit.quantile(0.99).iloc[0, 1:], tolerance_limits, rtol=0.01)
    assert_allclose(fit.bse, x.std() / np.sqrt([n, 2 * n]), rtol=0.05)
    assert_allclose(
        fit.conf_int().loc["scale"],
        x.std() * np.sqrt(n / stats.chi2(n - 1).isf([0.025, 0.975])),
        rtol=0.08,
    )


def test_an_end_of_the_support_has_its_interval_beyond_the_data():
    x = G(3).uniform(2, 5, 100)
    low, high = rs.fit_distribution(x, "uniform").conf_int().loc["loc"]
    assert low == pytest.approx(x.min() + np.ptp(x) * np.log(0.025) / 100, abs=0.02)
    assert high <= x.min()


def test_the_summary_gives_the_usual_shape_of_extremes():
    fit = rs.fit_distribution(FLOODS, "gev", **FEW)
    assert fit.params["c"] < 0
    for result in (fit, rs.gof_test(FLOODS, "gev", n_resamples=9)):
        assert f"xi = -c = {-fit.params['c']:.3g}"[:-1] in " ".join(str(result.summary()).split())


@pytest.mark.parametrize(
    "fit", [rs.fit_student(RETURNS, "mle"), rs.fit_distribution(RETURNS, "student", df=4, **FEW)]
)
def test_a_student_portfolio_has_its_closed_forms(fit):
    df, loc, scale, w = fit.dist.df, fit.dist.loc, fit.dist.shape, np.array([0.5, -1, 2])
    centre, spread, t = w @ loc, np.sqrt(w @ scale @ w), stats.t(df).ppf(0.01)
    assert estimate(fit.quantile(0.01, w)) == pytest.approx(centre + spread * t)
    beyond = stats.t(df).pdf(t) / 0.01 * (df + t * t) / (df - 1)
    found = fit.expected_shortfall([0.01, 0.99], pd.Series({"c": 2, "a": 0.5, "b": -1}))
    assert_allclose(found["estimate"], centre + spread * beyond * np.array([-1, 1]), rtol=1e-6)

    rows, gap = fit.simulate(200_000, {"b": -4}, rng=1), -4 - loc[1]
    assert list(rows) == ["a", "b", "c"]
    rest = scale[0, 0] - scale[0, 1] ** 2 / scale[1, 1]
    width = np.sqrt(rest * (df + gap**2 / scale[1, 1]) / (df + 1))
    conditional = stats.t(df + 1, loc[0] + scale[0, 1] / scale[1, 1] * gap, width)
    assert stats.kstest(rows["a"], conditional.cdf).pvalue > 0.001


def test_a_tail_without_a_mean_has_an_infinite_shortfall():
    x = stats.genpareto(1.5).rvs(300, random_state=1)
    found = rs.fit_distribution(x, "gpd", loc=0, **FEW).expected_shortfall([0.01, 0.99])
    assert np.isfinite(found.iloc[0]).all()
    assert list(found.iloc[1, [0, 2]]) == [np.inf, np.inf]
    joint = rs.fit_distribution(
        np.column_stack([x, FLOODS.repeat(2)]), "normal-copula", margins=["gpd", "smooth"], **FEW
    )
    assert estimate(joint.expected_shortfall(0.01, [-1, 1])) == -np.inf


@pytest.mark.parametrize("fit", [rs.fit_student, rs.fit_pearson2])
@pytest.mark.parametrize("x", [G(4).standard_t(4, 300), G(4).beta(3, 3, 300)])
def test_one_column_has_the_same_methods_at_any_shape(fit, x):
    result = fit(x, "mle")
    dist, p = result.dist, np.array([0.01, 0.7])
    assert_allclose(dist.ppf(p), result.quantile(p)["estimate"])
    assert_allclose(dist.sf(dist.ppf(p)), 1 - p)
    assert dist.cdf(dist.median()) == pytest.approx(0.5, abs=0.01)
    assert getattr(dist, result.params.index[0]) == result.params.iloc[0]


def test_counts():
    x = G(5).poisson(3, 200)
    fit, values = rs.fit_distribution(x, "poisson"), np.arange(60)
    assert (fit.params["mu"], fit.bse["mu"]) == pytest.approx(
        (x.mean(), np.sqrt(x.mean() / 200)), rel=0.1
    )
    q = fit.dist.ppf(0.9)
    assert estimate(fit.quantile(0.9)) == q
    tail = q + np.maximum(values - q, 0) @ fit.dist.pmf(values) / 0.1
    assert estimate(fit.expected_shortfall(0.9)) == pytest.approx(tail)


def test_censored_values_have_their_likelihood_and_its_errors():
    lives, limits = G(6).exponential(5, 400), G(7).uniform(0, 8, 400)
    seen, data = lives <= limits, np.minimum(lives, limits)
    fit = rs.fit_distribution(stats.CensoredData.right_censored(data, ~seen), "exponential")
    assert fit.params["scale"] == pytest.approx(mean := data.sum() / seen.sum(), rel=1e-4)
    assert fit.bse["scale"] == pytest.approx(mean / np.sqrt(seen.sum()), rel=0.12)


@pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
def test_a_coarsely_rounded_fit_with_a_free_shape_has_intervals():
    from sklearn.datasets import load_iris

    setosa = load_iris().data[:50]
    fit = rs.fit_distribution(setosa, "generalized-normal", n_resamples=199, rng=0)
    _, low, high = fit.quantile([0.5], [1, 0, 0, 0]).iloc[0]
    half_width = 1.96 * setosa[:, 0].std(ddof=1) / np.sqrt(50)
    assert_allclose([low, high], setosa[:, 0].mean() + half_width * np.r_[-1, 1], atol=0.04)


def test_coarse_rounding_does_not_widen_a_fit():
    x = (G(8).normal(size=(5000, 2)) @ [[1, 0.6], [0, 0.8]]).round()
    assert_allclose(rs.fit_distribution(x, "normal").params[2:], [1, 0.6, 1], atol=0.06)
    assert rs.fit_distribution(x[:, 0], "normal").params["scale"] == pytest.approx(1, abs=0.03)


@pytest.mark.parametrize(
    ("name", "options", "labels", "truths"),
    [
        ("normal-copula", {"margins": "normal"}, ["corr[x1,x2]", "scale[x1]"], [0.8, 1]),
        ("mixture", {"n_components": 1}, ["cov[1,x1,x2]", "cov[1,x1,x1]"], [0.8, 1]),
    ],
)
def test_the_intervals_of_rounded_data_hold_the_truth(name, options, labels, truths):
    x = (G(15).normal(size=(3000, 2)) @ [[1, 0.8], [0, 0.6]]).round()
    fit = rs.fit_distribution(x, name, n_resamples=199, **options)
    assert_allclose((fit.params[labels] - truths) / fit.bse[labels], 0, atol=3)
    assert_allclose(
        (fit.conf_int().mean(axis=1) - fit.params)[labels] / fit.bse[labels], 0, atol=0.7
    )


@pytest.mark.parametrize(
    ("x", "name", "shape"),
    [(G(1).poisson(3, 100), "nbinom", "n"), (G(3).uniform(size=(80, 12)).sum(1), "t", "df")],
)
def test_an_interval_leaves_the_limit_of_a_family(x, name, shape):
    fit = rs.fit_distribution(x, name, n_resamples=199)
    assert fit.conf_int().loc[shape, 0] < 20 < 1000 < fit.params[shape]


def test_shorter_replicates_allow_an_infinite_df():
    x = stats.multivariate_t([0, 0], df=60).rvs(20_000, G(16))
    fit = rs.fit_distribution(x, "student-copula", margins="normal", **FEW)
    assert fit.conf_int().loc["df", 0] < 60 < fit.conf_int().loc["df", 1]


def test_a_composition_is_fitted_as_it_is_compared():
    x = G(17).dirichlet([2, 3, 4], 100)
    fit = rs.fit_distribution(x, "normal", **FEW)
    assert fit.aic == pytest.approx(rs.compare_laws(x, n_resamples=1).loc["normal", "aic"])
    assert "'x3', is redundant" in fit.notes[0]
    assert_allclose(rs.fit_distribution(x, "dirichlet").simulate(5, {"x3": 0.5}).sum(axis=1), 1)


def test_missing_cells_are_fitted_as_the_test_fits_them():
    x = RETURNS.mask(G(9).random(RETURNS.shape) < 0.2)
    fit = rs.fit_distribution(x, "normal", nan_policy="available", **FEW)
    assert_allclose(fit.params, rs.normality_test(x, nan_policy="available", n_resamples=1).params)


def test_a_series_widens_the_intervals_and_is_said_to_describe_the_long_run():
    x = np.exp(processes.autoregression(0.8)(G(10), 1000, 1)[:, 0])
    plain, dated = (
        rs.fit_distribution(x, "lognormal", serial=s, n_resamples=399) for s in (False, True)
    )
    assert dated.params.equals(plain.params)
    assert dated.bse["scale"] / plain.bse["scale"] == pytest.approx(
        3, rel=0.4
    )  # the root of 1.8 / 0.2
    with pytest.warns(rs.RenyiStatsWarning, match="marginal distribution and is not a forecast"):
        assert "not a forecast" in dated.quantile(0.99).attrs["notes"][0]
    assert plain.quantile(0.99).attrs["notes"] == []


def test_long_data_get_the_errors_of_their_own_length():
    fit = rs.fit_distribution(G(11).exponential(2, 80_000), "exponential")
    assert "replicates of 5,000 rows" in fit.notes[-1]
    assert fit.bse["scale"] == pytest.approx(2 / np.sqrt(80_000), rel=0.1)


def test_values_far_from_zero_keep_their_place():
    near, far = (rs.fit_distribution(FLOODS + shift, "gumbel", **FEW) for shift in (0, 1e12))
    assert_allclose(far.quantile(0.99) - 1e12, near.quantile(0.99), rtol=1e-3)


def test_the_plots():
    fit = rs.fit_distribution(FLOODS, "gev", **FEW)
    line, points = fit.plot("return-levels", ax=Figure().subplots()).axes[0].lines
    assert_allclose(line.get_ydata(), fit.dist.isf(10 ** -line.get_xdata()))
    assert points.get_ydata().max() == FLOODS.max()
    assert fit.plot(ax=Figure().subplots()).axes[0].lines[-1].get_ydata().min() == FLOODS.min()
    several = rs.fit_student(RETURNS, "mle").plot(
        "return-levels", ax=Figure().subplots(), weights={"a": -1}
    )
    assert several.axes[0].lines[1].get_ydata().max() == pytest.approx(-RETURNS["a"].min())


@pytest.mark.parametrize(
    ("use", "error", "message"),
    [
        (lambda fit: fit.quantile(0.9), ValueError, "weights= must say"),
        (lambda fit: fit.quantile(99, [1, 1, 1]), ValueError, "p must be between 0 and 1"),
        (lambda fit: fit.quantile(0.9, [1, 1]), ValueError, "weights must hold 3"),
        (lambda fit: fit.quantile(0.9, {"z": 1}), ValueError, "not among the columns a, b, c"),
        (lambda fit: fit.simulate(0), ValueError, "n must be from 1"),
        (lambda fit: fit.simulate(5, [1]), TypeError, "must map column names to values"),
        (lambda fit: fit.simulate(5, dict.fromkeys("abc", 0)), ValueError, "at least one column"),
        (lambda fit: fit.membership, AttributeError, "has no membership"),
        (lambda fit: rs.fit_distribution(FLOODS, "gev", margins="t"), TypeError, "for a copula"),
        (lambda fit: rs.fit_distribution(FLOODS, len), TypeError, "dist must be a name"),
    ],
)
def test_bad_uses_are_named(use, error, message):
    with pytest.raises(error, match=message):
        use(rs.fit_student(RETURNS, "mle"))


def test_the_divergence_is_that_of_the_true_distribution_from_each_fit():
    x = G(12).laplace(size=20_000)
    true, wrong = rs.compare_laws(x, ["normal", "laplace"], n_resamples=19)["divergence"]
    assert true == pytest.approx(0, abs=0.01)  # three standard errors
    entropies = [family(*family.fit(x)).entropy() for family in (stats.norm, stats.laplace)]
    assert wrong - true == pytest.approx(entropies[0] - entropies[1])


def test_when_nothing_fits_the_closest_is_named():
    table = rs.compare_laws(G(13).lognormal(size=1000), ["normal", "gamma"], n_resamples=99, rng=1)
    assert (
        f"closest is 'gamma', with a divergence of {table['divergence'].min():.2g}"
        in table.attrs["notes"][-1]
    )


def test_the_usual_candidates_include_the_copulas_and_the_mixture():
    table = rs.compare_laws(RETURNS[:150], n_resamples=19, rng=1)
    assert table.loc[["normal-copula", "student-copula", "mixture"], "bic"].notna().all()
    assert table.index[0] == "student"


def test_the_command_line(tmp_path, capsys):
    RETURNS.to_csv(file := str(tmp_path / "x.csv"), index=False)
    flags = "--dist normal-copula --margins normal,t,smooth --n-resamples 99 --seed 1 --json"
    uses = f"--quantile 0.05 --weights -1,0,0 --simulate 7 --given b=-4 -o {tmp_path / 'out.csv'}"
    assert main(["fit", file, *flags.split(), *uses.split()]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["margins"] == {"a": "normal", "b": "t", "c": "smooth"}
    expected = stats.norm(-RETURNS["a"].mean(), RETURNS["a"].std(ddof=0)).ppf(0.05)
    assert found["quantile"][0]["estimate"] == pytest.approx(expected)
    assert pd.read_csv(tmp_path / "out.csv")["b"].tolist() == [-4] * 7
    assert main(["fit", file, "--dist", "gev", "--method", "maxent", "--columns", "a"]) == 1
    assert "by maximum likelihood" in capsys.readouterr().err


def test_a_report_on_counts(tmp_path):
    pd.DataFrame({"visits": G(14).poisson(3, 200)}).to_csv(tmp_path / "x.csv", index=False)
    flags = ["-o", str(tmp_path / "r.html"), "--n-resamples", "99"]
    assert main(["report", str(tmp_path / "x.csv"), *flags]) == 0
    assert "consistent with the Poisson distribution" in (tmp_path / "r.html").read_text()
