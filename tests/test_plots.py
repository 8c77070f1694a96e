"""Plots show the numbers of their result."""

import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure
from scipy import stats

import renyistats as rs
from benchmarks.panels import panel
from renyistats.tests_hyp.charts import chart_of_test
from renyistats.tests_hyp.result import outcome_of
from renyistats.tests_hyp.statistics.order_statistics import spaced_ranks

pyplot.switch_backend("agg")
X = panel.student(4)(np.random.default_rng(1), 300, 2) * 10


def test_null_plot_marks_the_observed_value_on_the_given_axes():
    result, ax = rs.student_test(X, 4, n_resamples=99, rng=1), Figure().subplots()
    assert result.plot(ax=ax) is ax.figure
    assert [line.get_xdata()[0] for line in ax.lines] == [result.critical_value(), result.statistic]


def test_profile_marks_the_estimate():
    fit = rs.fit_student(X, "mle")
    curve, mark = fit.plot().axes[0].lines
    assert (
        mark.get_xdata()[0] == curve.get_xdata()[curve.get_ydata().argmin()] == 1 / fit.params["df"]
    )


@pytest.mark.parametrize("kind", ["qq", "spectrum"])
@pytest.mark.parametrize(("df", "fits"), [(4, True), (np.inf, False)])
def test_data_stay_in_the_envelope_only_under_the_right_law(kind, df, fits):
    result = rs.student_test(X, df, n_resamples=9)
    band, _, data = chart_of_test(outcome_of(result), kind).layers
    assert (np.mean((band.y <= data.y) & (data.y <= band.top)) > 0.8) == fits
    assert isinstance(result.plot(kind), Figure)


def test_spectrum_is_in_the_units_of_the_data():
    x = panel.pearson2(3)(np.random.default_rng(2), 3000, 1) * 10
    for result in (rs.fit_pearson2(x, "mle"), rs.pearson2_test(x, 3, n_resamples=9)):
        exact, data = result.plot("spectrum").axes[0].lines
        truth = rs.exact_renyi_entropy(rs.multivariate_pearson2(0, 100, 3), data.get_xdata())
        np.testing.assert_allclose([exact.get_ydata(), data.get_ydata()], [truth, truth], atol=0.06)


def test_the_default_fits_curve_is_least_at_its_estimate_and_df_rises_to_the_right():
    fit = rs.fit_student(X, n_resamples=199, rng=1)
    ax = fit.plot(ax=Figure().subplots()).axes[0]
    curve, mark = ax.lines
    least = curve.get_xdata()[curve.get_ydata().argmin()]
    assert least == pytest.approx(mark.get_xdata()[0], rel=0.02)
    ticks = sorted(ax.get_xticklabels(), key=lambda t: ax.transData.transform(t.get_position())[0])
    shapes = [float(tick.get_text()) for tick in ticks]
    assert shapes == sorted(shapes)
    assert len(shapes) >= 4


FEW = {"n_resamples": 19, "rng": 1}
DEPTHS = pd.Series(stats.gamma(6, scale=100).rvs(200, random_state=1), name="depth")
RANKS = spaced_ranks(200, 300)  # those that are drawn


@pytest.mark.parametrize(
    "call",
    [
        lambda x: rs.normality_test(x, **FEW),
        lambda x: rs.normality_test(x, method="classic", **FEW),
        lambda x: rs.student_test(x, 5, **FEW),
        lambda x: rs.student_test(x, **FEW),
        lambda x: rs.pearson2_test(x, 8, **FEW),
        lambda x: rs.gof_test(x, "lognormal", **FEW),
        lambda x: rs.gof_test(x, "gamma", **FEW),
        lambda x: rs.gof_test(x, "gumbel_r", **FEW),
        lambda x: rs.gof_test(x, "mixture", **FEW),
        lambda x: rs.fit_student(x, "mle"),
        lambda x: rs.fit_pearson2(x, "mle"),
    ],
)
def test_the_qq_plot_of_one_column_shows_its_values_under_its_name(call):
    ax = call(DEPTHS).plot("qq", ax=Figure().subplots()).axes[0]
    expected, shown = ax.lines[1].get_data()
    assert shown == pytest.approx(np.sort(DEPTHS)[RANKS])
    assert np.median(expected) == pytest.approx(DEPTHS.median(), rel=0.1)
    assert np.ptp(expected[50:150]) == pytest.approx(np.ptp(shown[50:150]), rel=0.25)
    assert all("depth" in text for text in (ax.get_title(), ax.get_xlabel(), ax.get_ylabel()))


def test_the_expected_values_of_a_normal_qq_plot_are_its_quantiles():
    expected = rs.normality_test(DEPTHS, **FEW).plot("qq").axes[0].lines[1].get_xdata()
    quantiles = stats.norm(DEPTHS.mean(), DEPTHS.std()).ppf((RANKS + 0.5) / 200)
    assert expected == pytest.approx(quantiles, abs=0.1 * DEPTHS.std())


def test_outliers_at_either_end_are_named_where_they_lie():
    x = pd.Series(np.random.default_rng(1).normal(size=200)).rename("day {}".format)
    x.iloc[[3, 8]] = -7, 6
    texts = rs.normality_test(x, n_resamples=199, rng=1).plot("qq").axes[0].texts
    found = {text.get_text().strip("'"): text.xy[1] for text in texts}
    assert found == pytest.approx({"day 3": -7, "day 8": 6})


def test_groups_of_one_column_are_plotted_with_their_signs():
    groups = np.arange(200) % 2
    result = rs.normality_test(DEPTHS + 5000 * groups, by=groups, serial=False, **FEW)
    scores = DEPTHS.groupby(groups).transform(lambda x: (x - x.mean()) / x.std())
    shown = result.plot("qq").axes[0].lines[1].get_ydata()
    assert shown == pytest.approx(np.sort(scores)[RANKS], abs=0.02)


@pytest.mark.parametrize("kind", ["null", "components", "qq", "spectrum"])
def test_titles_name_the_columns_if_the_user_did(kind):
    named = rs.normality_test(pd.DataFrame(X, columns=["height", "weight"]), **FEW)
    assert chart_of_test(outcome_of(named), kind).title.endswith("\nheight, weight")
    assert "\n" not in chart_of_test(outcome_of(rs.normality_test(X, **FEW)), kind).title
