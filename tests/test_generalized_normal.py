"""The generalized normal, against SciPy, quadrature and a general-purpose optimiser."""

import json

import naive
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, special, stats

import renyistats as rs
from benchmarks.simulations.conformance import exponential_power
from renyistats.cli.main import main
from renyistats.distributions.elliptical import Normal, Spherical, Student
from renyistats.distributions.elliptical.generalized_normal import GeneralizedNormal

G = np.random.default_rng
NAME, FEW = "generalized-normal", {"n_resamples": 99, "rng": 1}
BETAS = [0.1, 0.8, 2, 3, 100]


@pytest.mark.parametrize("beta", BETAS)
def test_one_column_is_scipys_gennorm(beta):
    ours, theirs = GeneralizedNormal(1, beta), stats.gennorm(beta)
    p = np.array([0.501, 0.6, 0.9, 0.9999])
    x = ours.margin_ppf(p)
    assert_allclose(theirs.cdf(x), p)
    assert_allclose(ours.logpdf(x**2), theirs.logpdf(x))
    assert_allclose(ours.radial_cdf(x**2), 2 * p - 1)
    assert_allclose([ours.variance, ours.renyi_entropy(1)], [theirs.var(), theirs.entropy()])
    assert stats.kstest(ours.draw(G(1), 1, 5000).ravel(), theirs.cdf).pvalue > 0.001


@pytest.mark.parametrize("beta", [0.8, 3])
@pytest.mark.parametrize("q", [0.7, 2])
def test_the_renyi_entropy_in_three_columns_is_the_integral(beta, q):
    ours = GeneralizedNormal(3, beta)
    total, power = (
        integrate.quad(lambda r, t=t: 4 * np.pi * r**2 * np.exp(t * ours.logpdf(r**2)), 0, np.inf)[
            0
        ]
        for t in (1, q)
    )
    assert total == pytest.approx(1)
    assert ours.renyi_entropy(q) == pytest.approx(np.log(power) / (1 - q))


@pytest.mark.parametrize("spherical", [Normal(3), Student(4, 6.0)])
def test_what_a_new_family_inherits_agrees_with_the_closed_forms(spherical):
    p, q = np.array([0.02, 0.4, 0.9, 0.9999]), np.array([0.8, 1, 2])
    assert_allclose(Spherical.margin_ppf(spherical, p), spherical.margin_ppf(p), rtol=0.01)
    assert_allclose(Spherical.renyi_entropy(spherical, q), spherical.renyi_entropy(q), atol=0.002)


@pytest.mark.parametrize("beta", [1.2, 3])
def test_the_fit_in_one_column_is_scipys(beta):
    x = stats.gennorm(beta, 5, 2).rvs(2000, random_state=2)
    shape, loc, scale = stats.gennorm.fit(x)
    assert_allclose(rs.gof_test(x, NAME, **FEW).params, [shape, loc, scale**2], rtol=2e-3)


@pytest.mark.parametrize("beta", [0.8, 3])
def test_no_optimiser_improves_on_the_fit_in_two_columns(beta):
    x = exponential_power(G(3), 500, 2, beta)

    def cost(params):
        shape, *loc, a, b, c = params
        r2 = ((x - loc) @ np.linalg.inv([[a, b], [b, c]]) * (x - loc)).sum(axis=1)
        log_peak = -np.log(np.pi * special.gamma(2 / shape + 1)) - np.log(a * c - b * b) / 2
        return (r2 ** (shape / 2) - log_peak).sum()

    ours = rs.gof_test(x, NAME, **FEW).params.to_numpy()
    assert cost(ours) - optimize.minimize(cost, ours, method="Nelder-Mead").fun < 0.05
    aic = rs.compare_laws(x, [NAME], **FEW).loc[NAME, "aic"]
    assert aic == pytest.approx(2 * cost(ours) + 12, abs=1e-3)


def test_the_classic_statistic_is_the_largest_entropy_less_the_estimate():
    beta, m, k = 1.5, 2, 5
    x = exponential_power(G(4), 200, m, beta)
    result = rs.gof_test(x, NAME, beta=beta, method="classic", **FEW)
    _, *loc, a, b, c = result.params
    z = np.linalg.solve(np.linalg.cholesky([[a, b], [b, c]]), (x - loc).T).T
    moment = np.mean(np.linalg.norm(z, axis=1) ** beta)
    largest = m / beta * np.log(np.e * beta * moment / m) + np.log(
        np.pi * special.gamma(m / beta + 1)
    )
    estimate = np.log(naive.volumes(z, k)).mean() - special.digamma(k)
    assert result.statistic == pytest.approx(largest - estimate, abs=1e-3)


@pytest.mark.parametrize(("beta", "tails"), [(4, "heavier tails"), (0.8, "lighter tails")])
def test_normal_data_are_rejected_under_another_beta(beta, tails):
    result = rs.gof_test(G(5).normal(size=(300, 2)), NAME, beta=beta, **FEW)
    assert (result.pvalue, result.components.loc["tails", "departure"]) == (0.01, tails)


@pytest.mark.parametrize(
    "x", [G(6).gamma(2, size=(300, 2)), stats.multivariate_t([0, 0], df=2).rvs(1000, 6)]
)
def test_skewed_data_and_power_tails_are_rejected_under_any_beta(x):
    assert rs.gof_test(x, NAME, **FEW).pvalue == 0.01


@pytest.mark.slow
@pytest.mark.parametrize("beta", [0.8, 3.5])
def test_the_comparison_puts_it_first_on_its_own_data(beta):
    assert rs.compare_laws(exponential_power(G(7), 3000, 3, beta), rng=1).index[0] == NAME


@pytest.mark.parametrize("beta", [0.1, 100])
def test_the_ends_of_the_range_give_finite_statistics(beta):
    x = GeneralizedNormal(2, beta).draw(G(8), 1, 100)[0]
    assert np.isfinite(rs.gof_test(x, NAME, beta=beta, serial=False, **FEW).null_distribution).all()


@pytest.mark.parametrize("beta", [0, 0.05, 101, np.inf, np.nan])
def test_a_beta_out_of_range_is_named(beta):
    with pytest.raises(ValueError, match=r"beta must be from 0\.1 to 100"):
        rs.gof_test(G(9).normal(size=50), NAME, beta=beta)


def test_one_column_can_hold_its_location_too():
    x = G(10).laplace(size=(100, 2))
    assert rs.gof_test(x[:, 0], NAME, loc=0, **FEW).params["loc"] == 0
    with pytest.raises(ValueError, match="one column only"):
        rs.gof_test(x, NAME, loc=0)


def test_the_command_line_holds_beta(tmp_path, capsys):
    x = exponential_power(G(11), 100, 2, 1.0)
    pd.DataFrame(x, columns=["a", "b"]).to_csv(tmp_path / "x.csv", index=False)
    main(["test", str(tmp_path / "x.csv"), "--dist", NAME, "--beta", "1", "--seed", "1", "--json"])
    answer = json.loads(capsys.readouterr().out)
    assert answer["params"]["beta"] == 1
    assert answer["pvalue"] == rs.gof_test(x, NAME, beta=1, rng=1).pvalue


def test_one_wild_row_is_a_rejection_and_no_error():
    x = np.r_[G(12).normal(size=(100, 3)), [[1e9] * 3]]
    assert rs.gof_test(x, NAME, beta=2.5, **FEW).pvalue == 0.01


def test_a_fit_at_the_end_of_the_range_says_so():
    result = rs.gof_test(G(13).random(100), NAME, **FEW)
    assert result.params["beta"] == 100
    assert "beta is on the boundary of its range" in result.notes[0]


@pytest.mark.parametrize("seed", range(5))
def test_power_tails_are_not_called_lighter_than_those_of_the_fit(seed):
    result = rs.gof_test(stats.t(4).rvs(1500, seed), NAME, **FEW)
    assert result.components.loc["tails", "departure"] != "lighter tails"
