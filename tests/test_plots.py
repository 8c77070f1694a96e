"""Plots show the numbers of their result."""

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.figure import Figure

import renyistats as rs
from benchmarks.panels import panel
from renyistats.tests_hyp.charts import chart_of_test
from renyistats.tests_hyp.result import outcome_of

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
