"""What every entry of the registry must do, on every kind of rows."""

import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import renyistats as rs
from benchmarks.panels import registry_samples
from renyistats.cli.main import main
from renyistats.distributions.registry import FAMILIES
from renyistats.tests_hyp.result import outcome_of

pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
G = np.random.default_rng
N, PERSISTENCE = 80, 0.8  # dependence that so few rows are sure to show
CROSSINGS = [
    pytest.param(name, serial, rounded, id=f"{name}-{rows}-{values}")
    for name in FAMILIES
    for serial, rows in ((False, "independent"), (True, "serial"))
    for rounded, values in ((False, "exact"), (True, "rounded"))
]
every_crossing = pytest.mark.parametrize(("name", "serial", "rounded"), CROSSINGS)
every_name = pytest.mark.parametrize("name", FAMILIES)


def run(x, name, serial, **others):
    options = {"n_resamples": 19, "rng": 1, **registry_samples.held(name), **others}
    return rs.gof_test(x, name, serial=serial, **options)


@cache
def data_and_result(name, serial, rounded):
    x = registry_samples.sample(name, G(1), N, serial, rounded, PERSISTENCE)
    return x, run(x, name, serial)


@every_crossing
def test_the_replicates_are_sampled_and_recorded_as_the_data_were(name, serial, rounded):
    x, result = data_and_result(name, serial, rounded)
    drawn = np.array([result.null_sampler.sample(rng=seed) for seed in range(30)])
    assert drawn.shape == (30, *x.shape)
    ranks = stats.rankdata(drawn[..., 0], axis=1) - (N + 1) / 2
    autocorrelation = (ranks[:, 1:] * ranks[:, :-1]).sum() / (ranks**2).sum()
    assert autocorrelation > 0.2 if serial else abs(autocorrelation) < 0.1
    # Once it is rounded, a replicate no longer shows a tiny change of its values.
    plan = outcome_of(result).plan
    stack = plan.distribution.draw(G(2), 1, N)
    first, second = (
        plan.recording.record(each, plan.distribution, G(3)) for each in (stack, stack * (1 + 1e-7))
    )
    assert (np.mean(first == second) > 0.9) == rounded


@every_crossing
def test_a_shift_and_a_change_of_units_move_nothing_that_the_family_leaves_free(
    name, serial, rounded
):
    x, result = data_and_result(name, serial, rounded)
    fitted = set(result.params.index) - set(outcome_of(result).subject.given)
    moved = x
    if any(label.startswith("scale") for label in fitted):
        moved = moved * 1024.0 ** np.arange(1, 1 + x.shape[1])
    if (
        any(label.startswith("loc") for label in fitted)
        and FAMILIES[name].usual_for(-x) is not None
    ):
        moved = moved - 1000
    # A family that holds both has only the order of its rows left to ignore.
    moved = moved if moved is not x or serial or rounded else x[::-1]
    # A fit's last digits can swap two ranks, which among 19 replicates is a large step in p.
    result, again = (run(each, name, serial, n_resamples=59) for each in (x, moved))
    assert_allclose(again.components["value"], result.components["value"], atol=0.02)
    assert again.pvalue == pytest.approx(result.pvalue, abs=0.051)


@every_crossing
def test_a_result_is_stored_whole_and_its_replicates_are_reused(name, serial, rounded):
    x, result = data_and_result(name, serial, rounded)
    stored = pickle.dumps(result)
    assert b"renyistats.distributions" not in stored
    again = pickle.loads(stored)
    assert str(again.summary()) == str(result.summary())
    assert_array_equal(again.null_sampler.rvs(2, rng=2), result.null_sampler.rvs(2, rng=2))
    reusing = run(x, name, None, null=again, n_resamples=999)
    assert_array_equal(reusing.null_distribution, result.null_distribution)
    assert (reusing.pvalue, reusing.serial) == (result.pvalue, serial)
    with pytest.raises(ValueError, match="null cannot be reused"):
        run(x[1:], name, serial, null=again)


@every_crossing
def test_the_summary_and_each_plot(name, serial, rounded):
    x, result = data_and_result(name, serial, rounded)
    text = " ".join(result.summary().as_text().split())
    assert f"p = {result.pvalue:.4g}" in text
    assert ("treated as a time series" in text) == serial
    assert ("Jittered" in text) == rounded
    assert len(result.columns) in (0, x.shape[1])
    for kind in ("null", "components", *outcome_of(result).plan.diagnostics.plots):
        (axes,) = result.plot(kind, ax=Figure().subplots()).axes
        assert np.isfinite(axes.dataLim.get_points()).all(), kind
        assert axes.has_data(), kind


@every_name
def test_draws_follow_the_density_and_the_map_from_the_normal_gives_the_same(name):
    distribution = registry_samples.member(name)
    stack = distribution.draw(G(3), 1, 20_000)
    (x,) = distribution.to_data(stack)
    (mapped,) = distribution.to_data(
        distribution.from_normal(G(4).normal(size=(1, *x.shape)), G(5))
    )
    for each in np.eye(x.shape[1]), np.ones((1, x.shape[1])):
        for weights in each:
            assert stats.ks_2samp(x @ weights, mapped @ weights).pvalue > 1e-4
    assert_allclose(distribution.to_standard(distribution.to_data(stack)), stack, atol=1e-9)
    # The entropy is minus the mean log-density only if the density is that of the draws.
    logpdf = distribution.likelihood(stack[0, :2000]).logpdf
    inside = logpdf(x)[np.isfinite(logpdf(x))]
    assert len(inside) > 0.99 * len(x)
    assert -inside.mean() == pytest.approx(rs.shannon_entropy(x), abs=0.03)


@every_name
def test_it_is_in_the_comparison_and_on_the_command_line(name, tmp_path, capsys):
    x, result = data_and_result(name, False, False)
    table = rs.compare_laws(x, {"it": (name, registry_samples.held(name))}, n_resamples=19, rng=1)
    assert table.loc["it", "pvalue"] == result.pvalue
    assert np.isfinite(table.loc["it", "bic"])
    assert FAMILIES[name].in_plain_words
    pd.DataFrame(x).add_prefix("v").to_csv(tmp_path / "x.csv", index=False)
    flags = ["--dist", name, "--n-resamples", "19", "--seed", "1", "--no-serial"]
    assert main(["test", str(tmp_path / "x.csv"), *flags]) == 0
    expected = rs.gof_test(x, name, n_resamples=19, rng=1, serial=False)
    assert f"p = {expected.pvalue:.4g}" in " ".join(capsys.readouterr().out.split())
