"""The rounding step: inferred or given, and evenly jittered."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import renyistats as rs
from benchmarks.panels import recording
from renyistats.distributions.jitter import even_places
from renyistats.inputs.ties.steps import read_column

pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
G = np.random.default_rng


def step_of(x):
    return read_column(np.asarray(x, float), np.finfo(float).eps, thorough=True).step


def rejections(test, sampler, samples=60):
    """Of a true null, so 3 are expected, and more than 8 would be a 1 in 350 event."""
    g = G(3)
    return sum(test(sampler(g), n_resamples=39, rng=g).pvalue <= 0.05 for _ in range(samples))


def test_even_jitter_gives_each_interval_its_evenly_spaced_quantiles():
    low = np.array([[0.0, 1, 0, 0, 2, 1], [5, 5, 5, 5, 5, 5]])
    places = even_places(low, low + 1, G(0).random(low.shape))
    assert_allclose(np.sort((low + places)[0]), [1 / 6, 1 / 2, 5 / 6, 1.25, 1.75, 2.5])
    assert_allclose(np.sort(places[1]), (np.arange(6) + 0.5) / 6)


@pytest.mark.parametrize("dist", ["normal", "student", "logistic"])
def test_no_seed_or_order_of_the_rows_changes_what_is_measured_in_one_column(dist):
    x = G(0).standard_t(6, 150).round(1)
    first, second = (
        rs.gof_test(G(seed).permutation(x), dist, n_resamples=9, rng=seed).components["value"]
        for seed in (1, 2)
    )
    assert_allclose(first, second, atol=1e-6)


@pytest.mark.parametrize("test", ["independence", "two samples"])
def test_a_two_by_two_table_has_the_p_value_of_fisher(test):
    table = np.array([[86, 44], [29, 30]])  # low birth weight by smoking, in MASS's birthwt
    low, smoke = np.repeat(np.indices((2, 2)).reshape(2, 4), table.ravel(), axis=1)
    for seed in range(4):
        options = {"n_resamples": 4999, "rng": seed, "serial": False}
        if test == "independence":
            result = rs.independence_test(low, smoke, **options)
        else:
            result = rs.two_sample_test(low[smoke == 0], low[smoke == 1], **options)
        assert result.pvalue == pytest.approx(stats.fisher_exact(table).pvalue, abs=0.009)
        assert "U-shaped" not in str(result.summary())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("record", "ties"),
    [
        (lambda x: 2 * np.round(x / 2), "auto"),
        (lambda x: 2 * np.round(x / 2) + 1, "auto"),
        (lambda x: 2 * np.floor(x / 2), "floor"),
    ],
)
def test_the_origin_of_a_coarse_grid_does_not_decide(record, ties):
    def test(x, **options):
        return rs.student_test(x, 3, ties=ties, **options)

    assert rejections(test, lambda g: record(g.standard_t(3, 900))) <= 8


@pytest.mark.parametrize("sizes", [(60, 60, 60), (57, 64, 41)])
def test_whole_numbers_less_their_group_means_have_the_step_one(sizes):
    for seed in range(20):
        groups = [
            each.round() for each in np.split(G(seed).normal(size=sum(sizes)), np.cumsum(sizes)[:2])
        ]
        assert step_of(np.hstack([each - each.mean() for each in groups])) == pytest.approx(1)


@pytest.mark.parametrize("unit", [1, 1000])
def test_differences_of_timestamps_keep_their_step(unit):
    t = G(0).exponential(0.01, 5000).cumsum().round(3)
    assert step_of(unit * np.diff(t + 1.7e9)) == pytest.approx(unit / 1000, rel=1e-3)
    near, far = (
        rs.gof_test(np.diff(t + by), "exponential", n_resamples=99, rng=1) for by in (0, 1.7e9)
    )
    assert far.pvalue == pytest.approx(near.pvalue, abs=0.05)


def test_values_recorded_to_25_or_50_get_the_coarser_step():
    x = G(0).normal(4200, 800, 342)
    steps = np.where(G(1).random(342) < 0.3, 25, 50)
    assert step_of(np.round(x / steps) * steps) == pytest.approx(50)


def test_a_step_at_the_limit_of_a_double():
    z = G(0).normal(size=2000)
    assert rs.shannon_entropy(z + 1e14) == pytest.approx(stats.norm.entropy(), abs=0.05)
    assert rs.kl_divergence(z + 1e14, stats.norm(1e14)) == pytest.approx(0, abs=0.05)
    result = rs.normality_test(z + 1e14, n_resamples=99, rng=1)
    assert result.pvalue > 0.05
    assert result.params["loc[x1]"] - 1e14 == pytest.approx(0, abs=0.1)
    assert np.median(result.null_sampler.sample(1)) - 1e14 == pytest.approx(0, abs=0.2)
    assert rs.fit_student(z + 1e14, "mle").params["loc[x1]"] - 1e14 == pytest.approx(0, abs=0.1)


def test_a_given_step_overrules_the_inference_and_is_named():
    x = pd.DataFrame(G(0).normal(size=(200, 2)).round(1), columns=["a", "b"])
    inferred = rs.normality_test(x, n_resamples=9, rng=1)
    assert "pass step=" in inferred.notes[0]
    assert rs.normality_test(x, step=0.1, n_resamples=9, rng=1).statistic == pytest.approx(
        inferred.statistic
    )
    for step in ([0.5, None], {"a": 0.5}):
        (note,) = rs.normality_test(x, step=step, n_resamples=9).notes
        assert note.index("step 0.5") < note.index("step 0.1")


def test_with_a_step_of_zero_ties_are_evidence():
    x = G(0).normal(size=400).round(1)
    assert rs.normality_test(x, n_resamples=99, rng=1).pvalue > 0.05
    assert rs.normality_test(x, step=0, n_resamples=99, rng=1).pvalue == 0.01


@pytest.mark.parametrize("step", [-1, np.inf, [1, 2, 3], {"c": 1}, "fine"])
def test_a_bad_step_is_refused(step):
    with pytest.raises((ValueError, TypeError), match="step"):
        rs.shannon_entropy(G(0).normal(size=(50, 2)), step=step)


def test_steps_are_of_the_columns_that_the_user_gave():
    parts = G(0).dirichlet([9, 9, 9], 100).round(2)
    parts[:, 2] = 1 - parts[:, :2].sum(axis=1)
    assert "step 0.01" in rs.gof_test(parts, "dirichlet", step=[0.01] * 3, n_resamples=9).notes[0]
    frame = pd.DataFrame(parts[:50, :2], columns=["p", "q"])
    assert rs.kl_divergence(frame, parts[50:, :2], step={"p": 0.02}) == rs.kl_divergence(
        frame, parts[50:, :2], step=[0.02, None]
    )


def test_significant_digits_are_not_taken_for_several_grids():
    for seed in range(20):
        x = recording.significant(G(seed).lognormal(size=1000), 2)
        column = read_column(x, np.finfo(float).eps, thorough=True)
        decades = 10 ** np.floor(np.log10(column.levels.values) + 1e-9)
        bulk = column.levels.values > 0.1
        assert_allclose(column.steps[bulk], decades[bulk] / 10)
