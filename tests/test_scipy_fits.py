"""Fits of SciPy's families: right, free of units, and honest when they fail."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import optimize, stats

import renyistats as rs
from benchmarks.panels.law_panel import LAWS, UNBOUNDED
from renyistats.distributions.univariate import ScipyFamily, fit_sample, fit_stack
from renyistats.distributions.univariate.formulas import LOG_DENSITIES

FEW = {"n_resamples": 19, "rng": 1, "serial": False}
needs_random_variables = pytest.mark.skipif(not hasattr(stats, "Normal"), reason="SciPy 1.15")


@pytest.mark.parametrize("name", [name for name in LAWS if LAWS[name].dist.name in LOG_DENSITIES])
def test_quick_forms_are_scipys(name):
    law = LAWS[name]
    family, p = ScipyFamily(law.dist), np.linspace(0.002, 0.998, 30)
    x, shapes = law.ppf(p), dict(zip(family.shapes, law.args, strict=True))
    assert_allclose(family.logpdf(x, **shapes), law.logpdf(x), atol=1e-10)
    assert_allclose(family.cdf(x, **shapes), p, atol=1e-5)
    assert_allclose(family.ppf(p, **shapes), x, atol=1e-5)


@pytest.mark.parametrize("name", sorted(LAWS.keys() - UNBOUNDED))
def test_no_search_from_the_fit_or_from_the_truth_does_better(name):
    law = LAWS[name]
    x = law.rvs(200, random_state=1)
    fitted = list(fit_sample(ScipyFamily(law.dist), x, {}, name).values.values())
    for start in (fitted, [*law.args, 0, 1]):
        with np.errstate(all="ignore"):
            other = optimize.minimize(law.dist.nnlf, start, (x,), method="Nelder-Mead")
        assert law.dist.nnlf(fitted, x) <= other.fun + 1e-3


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(LAWS.keys() - UNBOUNDED))
def test_replicates_are_fitted_as_well_as_the_data(name):
    law, family = LAWS[name], ScipyFamily(LAWS[name].dist)
    stack = law.rvs((3, 200), random_state=2)
    truth = dict(zip(family.shapes, law.args, strict=True), loc=0, scale=1)
    quick = family.logpdf(stack, **fit_stack(family, stack, truth, tuple(truth))).sum(axis=1)
    careful = [family.logpdf(x, **fit_sample(family, x, {}, name).values).sum() for x in stack]
    assert_allclose(quick, careful, atol=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("name", LAWS)
def test_units_change_neither_the_p_value_nor_the_shapes(name):
    law = LAWS[name]
    x = law.rvs(150, random_state=3)
    first, *others = (rs.gof_test(s * (x + 20), law.dist, **FEW) for s in (1, 1e-6, 1e6))
    for other in others:
        assert other.pvalue == first.pvalue
        assert_allclose(other.params[:-2], first.params[:-2], rtol=1e-4)


@pytest.mark.parametrize("held", [{"loc": 2}, {"scale": 3}, {"loc": 2, "scale": 3}, {"c": 0.2}])
@pytest.mark.parametrize("dist", [stats.genextreme, stats.genpareto])
def test_any_parameters_may_be_held(dist, held):
    x = dist.rvs(0.2, 2, 3, 300, random_state=4)
    ours = rs.gof_test(x, dist, **held, **FEW).params.tolist()
    with np.errstate(all="ignore"):
        theirs = dist.fit(x, 0.2, **{f"f{name}": value for name, value in held.items()})
    assert dist.nnlf(ours, x) <= min(dist.nnlf(theirs, x), dist.nnlf([0.2, 2, 3], x)) + 1e-3


@pytest.mark.parametrize("dist", [stats.gamma, stats.weibull_min, stats.fisk])
def test_a_threshold_with_a_pole_gives_a_sensible_shape_and_a_note(dist):
    result = rs.gof_test(dist.rvs(0.7, 10, 5, 400, random_state=5), dist, **FEW)
    assert_allclose(result.params, [0.7, 10, 5], rtol=0.2)
    assert "likelihood is unbounded" in result.notes[0]


def test_a_fit_that_fails_is_not_tested():
    x = np.random.default_rng(6).normal(size=50)
    with pytest.raises(ValueError, match="could not be fitted"):
        rs.gof_test(x, "triang", scale=0.1)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["genextreme", "skewnorm", "gennorm", "lognorm"])
def test_batches_change_nothing(name):
    x = stats.gamma(4).rvs(50, random_state=7)
    results = [rs.gof_test(x, name, batch=batch, **FEW) for batch in (1, None)]
    assert_array_equal(*(result.null_distribution for result in results))


def test_angles_are_wrapped_about_their_location():
    angles = np.random.default_rng(0).vonmises(2, 2, 200)
    result = rs.gof_test(angles, "vonmises", rng=1)
    assert result.pvalue > 0.05
    assert_allclose(result.params, stats.vonmises.fit(angles, fscale=1), rtol=1e-6)
    assert rs.gof_test(angles % (2 * np.pi), "vonmises", rng=1).pvalue == result.pvalue
    degrees = np.degrees(angles)
    assert rs.gof_test(degrees, "vonmises", scale=180 / np.pi, rng=1).pvalue == result.pvalue
    assert rs.gof_test(angles, stats.vonmises(2, 2), rng=1).pvalue > 0.05
    with pytest.warns(rs.RenyiStatsWarning, match="degrees"):
        rs.gof_test(degrees, "vonmises", **FEW)


def test_a_shape_named_k_is_held_by_fk():
    x = stats.mielke(3, 4).rvs(80, random_state=8)
    assert rs.gof_test(x, "mielke", fk=3, **FEW).params["k"] == 3
    with pytest.warns(rs.RenyiStatsWarning, match="fk=3"):
        assert rs.gof_test(x, "mielke", k=3, **FEW).k == 3
    with pytest.raises(ValueError, match=r"fk=2\.5"):
        rs.gof_test(x, "mielke", k=2.5)


def test_two_laws_of_the_users_own_are_told_apart():
    edges = np.linspace(0, 1, 4)
    first, second = (stats.rv_histogram((c, edges), density=False) for c in ([1, 2, 1], [3, 1, 1]))
    x = first.rvs(size=100, random_state=9)
    result = rs.gof_test(x, first, **FEW)
    assert result.params.tolist() == [0, 1]
    assert rs.gof_test(x, first(), null=result).pvalue == result.pvalue
    with pytest.raises(ValueError, match="cannot be reused"):
        rs.gof_test(x, second, null=result)


@needs_random_variables
def test_scipys_random_variables_serve_wherever_a_distribution_does():
    x = stats.gamma(3).rvs(200, random_state=10)
    normal, classic = stats.Normal(mu=3, sigma=2), stats.norm(3, 2)
    gamma = stats.make_distribution(stats.gamma)(a=3)
    assert tuple(rs.gof_test(x, normal, **FEW)) == tuple(rs.gof_test(x, classic, **FEW))
    assert tuple(rs.gof_test(x, stats.Normal, **FEW)) == tuple(rs.normality_test(x, **FEW))
    assert rs.gof_test(x, gamma, rng=1).pvalue > 0.05 > rs.gof_test(x, gamma * 2, rng=1).pvalue
    assert rs.cross_entropy(x, gamma) == pytest.approx(-stats.gamma(3).logpdf(x).mean())
    assert rs.exact_renyi_entropy(normal, 1) == pytest.approx(classic.entropy())
    assert np.isfinite(rs.ModifiedHistogram(x, 4, gamma, None).entropy())
    study = rs.simulate_power(rs.normality_test, gamma, 200, n_simulations=5, **FEW)
    assert study["power"].item() == 1

    mixture = stats.Mixture([stats.Normal(), normal])
    result = rs.gof_test(x, mixture, **FEW)
    restored = pickle.loads(pickle.dumps(result))
    assert_array_equal(restored.null_sampler.rvs(3, 1), result.null_sampler.rvs(3, 1))


def test_a_kernel_estimate_and_a_dirichlet_law_serve_in_a_divergence():
    rng = np.random.default_rng(11)
    x, law = rng.normal(size=(300, 2)), stats.dirichlet([2, 3, 4])
    kde, parts = stats.gaussian_kde(rng.normal(size=(2, 400))), law.rvs(2000, rng)
    assert rs.cross_entropy(x, kde) == pytest.approx(-kde.logpdf(x.T).mean())
    assert rs.cross_entropy(parts, law) == pytest.approx(-law.logpdf(parts.T).mean())
    assert rs.kl_divergence(parts, law) == pytest.approx(0, abs=0.05)
