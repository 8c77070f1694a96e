"""Rows that depend on each other."""

import json
import pickle
import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from arch import arch_model
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats
from statsmodels.tsa.arima_process import arma_acf, arma_pacf

import renyistats as rs
from benchmarks.panels import processes
from benchmarks.panels.processes import GARCH, autoregression, slow_mixing
from renyistats.cli.main import main
from renyistats.distributions.elliptical import Elliptical, Normal, PearsonII, Student
from renyistats.sampling.series import describe
from renyistats.sampling.series.autoregression import Autoregression

G = np.random.default_rng
FEW = {"n_resamples": 39, "rng": 1}
AR = autoregression(0.8)(G(1), 400, 2)
DAYS = pd.date_range("2020-01-01", periods=400)
quiet = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")


def test_an_autoregression_is_that_of_statsmodels_from_its_first_value():
    polynomial = [1, -1.1, 0.5, -0.2]
    model = Autoregression.of(arma_pacf(polynomial, [1], 4)[1:])
    expected = arma_acf(polynomial, [1], 8)
    assert_allclose(model.correlations(7), expected[1:], atol=1e-10)
    series = model.draw(G(0), (100_000, 8))
    assert_allclose(np.cov(series.T)[0], expected, atol=0.015)
    assert_allclose(series.var(axis=0), 1, atol=0.02)


@pytest.mark.parametrize("law", [Normal(2), Student(2, 1.5), PearsonII(2, 2.0)])
def test_replicates_have_the_nulls_margin(law):
    dependence = describe(slow_mixing(0.95, 0.7)(G(2), 500, 2)).shortened(3)
    first = dependence.draw(Elliptical.standard(law), G(3), 20_000, 3)[:, 0]
    assert stats.kstest((first**2).sum(axis=1), law.radial_cdf).pvalue > 0.001
    assert stats.kstest(np.arctan2(*first.T), stats.uniform(-np.pi, 2 * np.pi).cdf).pvalue > 0.001


def test_replicates_have_each_columns_persistence_and_the_named_laws_margin():
    x = processes.unequal_columns(G(4), 5000, 3)
    drawn = rs.normality_test(x, serial=True, n_resamples=1).null_sampler.sample(rng=1)
    assert_allclose([pd.Series(each).autocorr() for each in drawn.T], [0.9, 0, -0.5], atol=0.06)
    shares = stats.beta(2, 5).ppf(stats.norm.cdf(AR))[:, :1] * [1, 0] + [0, 1e-3] * G(5).random(
        (400, 2)
    )
    for x, name, known, margin in (
        (np.exp(AR[:, 0]), "gamma", {"a": 0.4, "scale": 1}, stats.gamma(0.4)),
        (shares, "dirichlet", {"alpha": [2, 0.5, 3]}, stats.beta(0.5, 5)),
    ):
        sampler = rs.gof_test(x, name, serial=True, **known, **FEW).null_sampler
        values = [sampler.sample(rng=seed)[7, -1] for seed in range(500)]
        assert stats.kstest(values, margin.cdf).pvalue > 0.001


@pytest.mark.parametrize("missing", [0, 0.3])
def test_the_summary_gives_the_effective_sample_size(missing):
    x = autoregression(0.8)(G(6), 20_000, 1)
    x[G(7).random(20_000) < missing] = np.nan
    result = rs.normality_test(x, serial=True, nan_policy="omit", n_resamples=1)
    worth = result.nobs / (1 + 2 * (1 - missing) * 0.8 / 0.2)
    said = (
        result.notes[-1]
        .split("positive autocorrelation, and have an effective sample size of about ")[1]
        .split()[0]
    )
    assert float(said.replace(",", "")) == pytest.approx(worth, rel=0.15)
    assert (
        "volatility clustering"
        in rs.student_test(GARCH(G(8), 2000, 1), serial=True, **FEW).notes[0]
    )


@quiet
@pytest.mark.parametrize(("persistence", "short"), [(0.97, True), (0.7, False)])
def test_a_series_that_is_short_for_its_memory_says_so(persistence, short):
    samples = [autoregression(persistence)(G(seed), 1000, 1) for seed in range(20)]
    notes = [rs.normality_test(x, serial=True, n_resamples=1).notes for x in samples]
    said = sum(
        "short relative to its serial" in each[-1] or "non-stationary" in each[-1] for each in notes
    )
    assert said >= 16 if short else said <= 2  # they are worth 15 and 176 rows


@pytest.mark.slow
@quiet
@pytest.mark.parametrize(
    ("test", "process", "blocks"),
    [
        (rs.normality_test, autoregression(0.9), 1),
        (partial(rs.student_test, df=5), processes.student(slow_mixing(0.95, 0.5), 5), 1),
        (partial(rs.gof_test, dist="gamma"), processes.gamma(autoregression(0.9), 2), 1),
        (rs.independence_test, autoregression(0.9), 2),
        (rs.two_sample_test, autoregression(0.9), 2),
    ],
)
def test_true_nulls_are_rejected_far_too_often_unless_serial(test, process, blocks):
    rng = G(10)
    samples = [[process(rng, 300, 2) for _ in range(blocks)] for _ in range(80)]
    naive, serial = (
        sum(test(*data, serial=flag, n_resamples=39, rng=rng).pvalue <= 0.05 for data in samples)
        for flag in (False, True)
    )
    assert serial <= 11 < naive  # 12 of 80 would be a 1 in 200 event at a size of 7%


def test_real_departures_are_still_found():
    x, noise = AR.T
    heavy = processes.student(autoregression(0.8), 3)(G(11), 600, 2)
    options = {"serial": True, "n_resamples": 199, "rng": 1}
    assert rs.normality_test(heavy, **options).pvalue <= 0.01
    assert rs.independence_test(x, x + noise, **options).pvalue <= 0.02
    assert rs.two_sample_test(x, noise + 2, **options).pvalue <= 0.02


@pytest.mark.slow
@quiet
@pytest.mark.parametrize("process", [autoregression(0.9), slow_mixing(0.9)])
def test_intervals_cover(process):
    rng, covered = G(12), []
    entropy = rs.exact_renyi_entropy(stats.t(5), 1)
    for _ in range(40):
        x = processes.student(process, 5)(rng, 600, 1)
        ends = rs.fit_student(x, "mle", serial=True, n_resamples=99, rng=rng).conf_int().values[:3]
        ends = [*ends, rs.entropy_confint(x, serial=True)]
        truths = 5, 0, 1, entropy
        covered.append(
            [low <= each <= high for (low, high), each in zip(ends, truths, strict=True)]
        )
    assert np.sum(covered, axis=0).min() >= 33  # fewer would be a 1 in 100 event at 92%


def test_a_serial_fit_keeps_its_likelihood_estimate_and_widens_its_intervals():
    x = processes.student(slow_mixing(0.97), 5)(G(13), 1000, 2)
    for fit, method in ((rs.fit_student, "mle"), (rs.fit_pearson2, "mle")):
        plain, serial = (fit(x, method, serial=flag, n_resamples=99) for flag in (False, True))
        assert_array_equal(plain.params, serial.params)
        assert serial.conf_int().iloc[0, 0] < plain.conf_int().iloc[0, 0]
        assert (plain.serial, serial.serial) == (False, True)


@pytest.mark.parametrize(
    ("index", "declared"),
    [
        (DAYS, True),
        (DAYS[::-1], True),
        (DAYS.tz_localize("UTC"), True),
        (DAYS.to_period("D"), True),
        (DAYS.date, True),
        (DAYS[G(0).permutation(400)], False),
        (DAYS[:200].repeat(2), False),
        (range(400), False),
    ],
)
def test_only_dates_in_order_declare_a_series(index, declared):
    x = pd.DataFrame(AR, index)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert rs.normality_test(x, **FEW).serial is declared
        assert rs.fit_student(x, "mle", n_resamples=99).serial is declared
    assert [each.filename for each in caught] == ([] if declared else [__file__] * 2)
    assert not rs.normality_test(x, serial=False, **FEW).serial


@pytest.mark.parametrize(
    ("x", "sign"),
    [
        (AR, "lag-1 autocorrelation is 0.[78]"),
        (GARCH(G(14), 2000, 1), "large values come in clusters"),
        (np.sort(AR[:, 0]), "in order of size"),
        (G(15).normal(size=90) + np.repeat([0, 2, 4], 30), "correlation"),
        (AR.cumsum(axis=0), "returns or differences"),
    ],
)
def test_undeclared_rows_get_one_warning(x, sign):
    for call in (partial(rs.normality_test, **FEW), rs.entropy_confint):
        with pytest.warns(rs.RenyiStatsWarning, match=sign) as caught:
            call(x)
        assert len(caught) == 1


def test_one_series_does_not_spoil_a_test_of_independence():
    assert rs.independence_test(AR[:, 0], G(16).normal(size=400), **FEW).notes == ()
    with pytest.warns(rs.RenyiStatsWarning, match="serial=True"):
        rs.independence_test(AR, **FEW)


@pytest.mark.parametrize(
    "drift", [G(17).normal(size=400).cumsum(), np.arange(400) / 100 + AR[:, 0]]
)
def test_a_series_that_wanders_or_trends_is_warned_of(drift):
    with pytest.warns(rs.RenyiStatsWarning, match="column 'price' of x looks non-stationary"):
        rs.student_test(pd.DataFrame({"a": AR[:, 1], "price": drift}, DAYS), **FEW)


def test_an_earlier_null_decides():
    noise = G(18).normal(size=(400, 2))
    independent, serial = (
        rs.normality_test(x, serial=s, **FEW) for x, s in ((noise, False), (AR, True))
    )
    assert not rs.normality_test(pd.DataFrame(noise, DAYS), null=independent).serial
    again = rs.normality_test(AR, null=serial)
    assert (again.serial, tuple(again)) == (True, tuple(serial))
    with pytest.raises(ValueError, match="simulated with serial=False"):
        rs.normality_test(AR, null=independent, serial=True)
    with pytest.warns(rs.RenyiStatsWarning, match="more dependent than those of the test in null="):
        rs.normality_test(AR, null=rs.normality_test(noise, serial=True, **FEW))


@pytest.mark.parametrize("test", [rs.student_test, rs.independence_test, rs.two_sample_test])
def test_one_seed_gives_one_result_and_the_sampler_follows(test):
    data = (AR,) if test is rs.student_test else tuple(AR.T)
    result = test(*data, serial=True, n_resamples=199, rng=1, n_jobs=1)
    other = test(*data, serial=True, n_resamples=199, rng=1, n_jobs=2, batch=7)
    assert_array_equal(result.null_distribution, other.null_distribution)
    more = pickle.loads(pickle.dumps(result)).null_sampler.rvs(199, rng=2)
    assert stats.ks_2samp(more, result.null_distribution).pvalue > 0.001


def test_plot_envelopes_follow_the_dependence():
    def width(serial):
        figure = rs.normality_test(AR, serial=serial, **FEW).plot(
            "spectrum", ax=Figure().subplots()
        )
        x, y = figure.axes[0].collections[0].get_paths()[0].vertices.T
        return np.ptp(y[x == x.min()])

    assert width(True) > 1.2 * width(False)


def test_a_fitted_model_stands_for_its_residuals():
    x = pd.DataFrame(AR, DAYS, ["a", "b"])
    y, weights = G(19).normal(size=400), G(20).uniform(1, 9, 400)
    garch = arch_model(GARCH(G(21), 800, 1), mean="AR", lags=2).fit(disp="off")
    arima = sm.tsa.ARIMA(1000 + x["a"].cumsum(), order=(1, 1, 0)).fit()
    ols, wls = sm.OLS(y, AR).fit(), sm.WLS(y, AR, weights).fit()
    var = sm.tsa.VAR(x).fit(1)
    for model, residuals in (
        (ols, y - AR @ ols.params),
        (wls, (y - AR @ wls.params) * np.sqrt(weights)),
        (arima, arima.standardized_forecasts_error[0, 1:]),
        (var, var.resid),
        (garch, (garch.resid / garch.conditional_volatility)[2:]),
    ):
        result = rs.normality_test(model, **FEW)
        plain = rs.normality_test(residuals, **FEW)
        assert_allclose(result.components["value"], plain.components["value"], atol=1e-6)
        assert "of the fitted" in result.notes[0]
    assert rs.fit_student(garch, "mle").nobs == 798


@pytest.mark.parametrize(
    ("dates", "flags", "serial"),
    [
        (DAYS.strftime("%Y-%m-%d"), [], True),
        (DAYS.strftime("%d/%m/%Y"), [], True),
        (DAYS.strftime("%m/%d/%y")[::-1], [], True),
        (DAYS.strftime("%Y%m%d"), [], True),
        (DAYS.strftime("%d %b %Y"), [], True),
        (pd.period_range("1900Q1", periods=400, freq="Q"), [], True),
        (range(1600, 2000), [], True),
        (range(43831, 44631, 2), [], True),
        (DAYS, ["--no-serial"], False),
        (DAYS[G(0).permutation(400)], [], False),
        ([f"plot {i}" for i in range(400)], [], False),
        ([f"plot {i}" for i in range(400)], ["--serial"], True),
    ],
)
def test_a_file_with_dates_in_order_is_a_series(dates, flags, serial, tmp_path, capsys):
    pd.DataFrame({"date": dates, "a": AR[:, 0]}).to_csv(tmp_path / "a.csv", index=False)
    for command in ("test", "fit"):
        assert main([command, str(tmp_path / "a.csv"), "--json", "--n-resamples=99", *flags]) == 0
        assert json.loads(capsys.readouterr().out)["serial"] is serial
