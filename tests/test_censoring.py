"""Censored values, against SciPy's fits. `make validate` compares them with survreg's."""

import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import renyistats as rs
from benchmarks.panels.recording import censored, follow_up
from renyistats.cli.main import main
from renyistats.recording.censored import Limits

pytestmark = pytest.mark.filterwarnings("ignore::renyistats.RenyiStatsWarning")
G = np.random.default_rng
FEW = {"n_resamples": 99, "rng": 1}


@pytest.mark.parametrize("side", [-1, 1])
@pytest.mark.parametrize(
    ("name", "dist", "held"),
    [
        ("weibull", stats.weibull_min(1.5, scale=30), {"floc": 0}),
        ("gamma", stats.gamma(2, scale=0.01), {"floc": 0}),
        ("gumbel_r", stats.gumbel_r(100, 7), {}),
    ],
)
def test_fits_and_likelihoods_are_scipy_s(name, dist, held, side):
    data = censored(G(0), dist, 200, side, 0.35, random=True)
    theirs = dist.dist.fit(data, **held)
    assert_allclose(rs.gof_test(data, name, n_resamples=1).params, theirs, rtol=2e-4)
    fitted, parts = dist.dist(*theirs), vars(data)
    llf = fitted.logpdf(parts["_uncensored"]).sum()
    llf += fitted.logcdf(parts["_left"]).sum() + fitted.logsf(parts["_right"]).sum()
    assert rs.compare_laws(data, [name], n_resamples=1)["aic"].item() == pytest.approx(4 - 2 * llf)


def test_an_elliptical_family_reports_the_censored_fit_in_its_own_terms():
    data = censored(G(0), stats.lognorm(0.9, scale=5), 200, -1, 0.4, random=False)
    s, _, scale = stats.lognorm.fit(data, floc=0)
    assert_allclose(rs.gof_test(data, "lognormal", **FEW).params, [np.log(scale), s**2], rtol=2e-4)


def test_limits_follow_the_reversed_kaplan_meier_estimate():
    g = G(0)
    x, limits = g.exponential(size=80), g.exponential(size=80)
    times = np.minimum(x, limits)
    found = Limits.of(times, (x > limits).astype(int), 1)
    theirs = stats.ecdf(stats.CensoredData.right_censored(times, x <= limits)).cdf
    assert_allclose(found.cumulative, theirs.evaluate(found.values[:-1]))


@pytest.mark.slow
def test_a_censored_lognormal_passes_and_is_told_from_a_weibull():
    samples = [follow_up(G(seed), stats.lognorm(0.9), 300) for seed in range(30)]
    own, other = (
        sum(rs.gof_test(x, name, n_resamples=39, rng=1).pvalue <= 0.05 for x in samples)
        for name in ("lognormal", "weibull")
    )
    assert own <= 5
    assert other >= 22


def test_a_result_pickles_plots_and_is_not_reused_for_other_limits():
    data = follow_up(G(0), stats.weibull_min(1.5), 120)
    result = rs.gof_test(data, "weibull", **FEW)
    again = pickle.loads(pickle.dumps(result))
    assert str(again.summary()) == str(result.summary())
    assert_allclose(again.null_sampler.rvs(3, rng=1), result.null_sampler.rvs(3, rng=1))
    assert result.plot("qq").axes[0].has_data()
    exponential = rs.gof_test(G(1).exponential(size=120), "exponential", **FEW)
    assert "New replicates" in rs.gof_test(data, "exponential", null=exponential, **FEW).notes[-1]


def test_without_a_censored_value_the_data_are_plain():
    x = G(0).gamma(2, size=80)
    assert tuple(rs.gof_test(stats.CensoredData(x), "gamma", **FEW)) == tuple(
        rs.gof_test(x, "gamma", **FEW)
    )


@pytest.mark.parametrize(
    "call",
    [
        rs.shannon_entropy,
        rs.fit_student,
        rs.pearson2_test,
        rs.ModifiedHistogram,
        lambda x: rs.two_sample_test(x, x),
        lambda x: rs.kl_divergence(G(0).random(50), x),
        lambda x: rs.gof_test(x, lambda n, rng: rng.random(n)),
        lambda x: rs.gof_test(x, "gamma", serial=True),
        lambda x: rs.gof_test(stats.CensoredData([1, 2, 3, 4, 5], interval=[[1, 2]]), "gamma"),
        lambda x: rs.gof_test(stats.CensoredData([1, 2], right=[3] * 30), "gamma"),
    ],
)
def test_what_cannot_use_censored_values_says_so(call):
    with pytest.raises((TypeError, ValueError), match=r"(?i)censored"):
        call(follow_up(G(0), stats.gamma(2), 60))


def test_cells_of_a_file_are_censored(tmp_path, capsys):
    x = G(0).lognormal(size=150)
    cells = ["<0.5" if v < 0.5 else ">= 4" if v > 4 else repr(float(v)) for v in x]
    path = tmp_path / "lead.csv"
    path.write_text("lead,zinc\n" + "".join(f"{c},{G(i).random()}\n" for i, c in enumerate(cells)))
    assert main(["test", str(path), "--columns", "lead", "--dist", "gamma", "--json"]) == 0
    data = stats.CensoredData(
        x[(x >= 0.5) & (x <= 4)], left=[0.5] * sum(x < 0.5), right=[4] * sum(x > 4)
    )
    found = json.loads(capsys.readouterr().out)["params"]
    assert_allclose(list(found.values()), stats.gamma.fit(data, floc=0), rtol=2e-4)
    for command in (["test"], ["entropy", "--columns", "lead"]):
        assert main([command[0], str(path), *command[1:]]) != 0
        assert "censored" in capsys.readouterr().err


@pytest.mark.parametrize(("ties", "cut"), [("floor", np.floor), ("ceil", np.ceil)])
def test_limits_are_rounded_as_the_values_are(ties, cut):
    x, limits = 10 * G(0).weibull(1.5, 5000), G(1).uniform(3, 20, 5000)
    data = stats.CensoredData.right_censored(3 * cut(np.minimum(x, limits) / 3), x > limits)
    found = rs.gof_test(data, "weibull", ties=ties, n_resamples=1).params["scale"]
    assert found == pytest.approx(10, abs=0.3)
