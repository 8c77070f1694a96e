"""Fitted models of statsmodels and arch that are right for their data, and some that are not."""

import numpy as np
import pandas as pd
import statsmodels.api as sm
from arch import arch_model
from scipy import signal, special, stats
from statsmodels.discrete.truncated_model import HurdleCountModel

N = 200
F = sm.families
LOG = F.links.Log()


def design(rng, p=2, n=N):
    return sm.add_constant(rng.normal(size=(n, p)))


def with_mean(draw, model, level=0.5, **options):
    """`draw` takes a generator and the means, which are log-linear."""

    def fitted(rng):
        x = design(rng)
        return model(draw(rng, np.exp(level + 0.5 * x[:, 1])), x).fit(**options)

    return fitted


def with_probability(inverse, model, **options):
    def fitted(rng):
        x = design(rng)
        return model(rng.random(N) < inverse(0.3 + x[:, 1]), x).fit(**options)

    return fitted


def glm(family):
    return lambda y, x: sm.GLM(y.astype(float), x, family)


def poisson(rng, mean):
    return rng.poisson(mean)


def overdispersed(rng, mean, size=2):
    return rng.poisson(mean * rng.gamma(size, 1 / size, len(mean)))


def inflated(rng, mean):
    return rng.poisson(mean) * (rng.random(len(mean)) > 0.25)


def tweedie(rng, mean):
    return rng.gamma(rng.poisson(2 * np.sqrt(mean)), np.sqrt(mean) / 2)


def ols(rng, p=2, n=N):
    x = design(rng, p, n)
    return sm.OLS(x[:, 1] + rng.normal(size=n), x).fit()


def wls(rng):
    """A tenth of the weights are 0."""
    x, weights = design(rng), rng.uniform(0.2, 5, N)
    y = x[:, 1] + rng.normal(size=N) / np.sqrt(weights)
    return sm.WLS(y, x, weights * (rng.random(N) > 0.1)).fit()


def trials(rng):
    x, count = design(rng), rng.integers(2, 15, N)
    successes = rng.binomial(count, special.expit(x[:, 1]))
    return sm.GLM(np.column_stack([successes, count - successes]), x, F.Binomial()).fit()


def mixed(rng, effects=None, slopes=0.0, curve=0.0, spreads=0.0):
    x, groups = design(rng, 1), np.arange(N) // 8
    count = groups.max() + 1
    effects = rng.normal(size=count) if effects is None else effects(rng, count)
    y = (
        effects[groups]
        + (1 + slopes * rng.normal(size=count)[groups]) * x[:, 1]
        + curve * x[:, 1] ** 2
    )
    y += rng.normal(size=N) * np.exp(spreads * rng.normal(size=count))[groups]
    return sm.MixedLM(y, x, groups).fit()


def garch(rng, dist="t"):
    errors = rng.standard_t(6, 700) / np.sqrt(1.5) if dist == "t" else rng.normal(size=700)
    y, variance = np.zeros(700), 1.0
    for t in range(1, 700):
        variance = 0.1 + 0.12 * y[t - 1] ** 2 + 0.78 * variance
        y[t] = np.sqrt(variance) * errors[t]
    return arch_model(y[200:], dist=dist).fit(disp="off", show_warning=False)


def arima(rng, lag=1, coefficient=0.99, d=0, gap=False):
    polynomial = np.append(1, np.append(np.zeros(lag - 1), -coefficient))
    y = signal.lfilter([1], polynomial, rng.normal(size=N + 2000))[2000:]
    y = 5000 + y.cumsum() if d else y
    y[0] = np.nan if gap else y[0]
    orders = {"order": (1, d, 0)} if lag == 1 else {"seasonal_order": (1, 0, 0, lag)}
    return sm.tsa.ARIMA(y, **orders).fit()


def gee(rng):
    x, groups = design(rng), np.arange(N) // 5
    normal = np.sqrt(0.5) * (rng.normal(size=N) + rng.normal(size=N // 5)[groups])
    y = stats.poisson.ppf(special.ndtr(normal), np.exp(0.5 * x[:, 1]))
    return sm.GEE(y, x, groups, family=F.Poisson(), cov_struct=sm.cov_struct.Exchangeable()).fit()


def quantile_regression(rng):
    x = design(rng, 10)
    return sm.QuantReg(x[:, 1] + rng.normal(size=N), x).fit()


def pairs(rng):
    """Thirty pairs of three columns, with a level for each pair."""
    x = pd.get_dummies(np.arange(60) // 2, dtype=float).to_numpy()
    return sm.OLS(x @ rng.normal(size=(30, 3)) + rng.normal(size=(60, 3)), x).fit()


QUIET = {"disp": 0, "maxiter": 200}
REFITTED_BY_US = {
    "OLS": ols,
    "WLS, with zero weights": wls,
    "GLM, Poisson": with_mean(poisson, glm(F.Poisson()), level=-0.5),
    "GLM, logistic": with_probability(special.expit, glm(F.Binomial())),
    "GLM, binomial": trials,
    "GLM, negative binomial": with_mean(overdispersed, glm(F.NegativeBinomial(alpha=0.5))),
    "GLM, gamma": with_mean(lambda rng, mean: rng.gamma(3, mean / 3), glm(F.Gamma(LOG))),
    "GLM, inverse Gaussian": with_mean(
        lambda rng, mean: rng.wald(mean, 8), glm(F.InverseGaussian(LOG))
    ),
    "GLM, Tweedie": with_mean(tweedie, glm(F.Tweedie(var_power=1.5))),
    "GLM, Gaussian with a log link": with_mean(
        lambda rng, mean: rng.normal(mean, 0.4), glm(F.Gaussian(LOG)), level=1.5
    ),
    "Logit": with_probability(special.expit, lambda y, x: sm.Logit(y + 0, x), **QUIET),
    "Probit": with_probability(special.ndtr, lambda y, x: sm.Probit(y + 0, x), **QUIET),
    "Poisson": with_mean(poisson, sm.Poisson, **QUIET),
    "NegativeBinomial": with_mean(overdispersed, sm.NegativeBinomial, **QUIET),
}
REFITTED_BY_THEM = {
    "ZeroInflatedPoisson": with_mean(inflated, sm.ZeroInflatedPoisson, level=1, **QUIET),
    "HurdleCountModel": with_mean(poisson, HurdleCountModel, **QUIET),
    "GeneralizedPoisson": with_mean(poisson, sm.GeneralizedPoisson, level=1.5, **QUIET),
    "MixedLM": mixed,
    "arch, GARCH with t errors": garch,
}
# Those whose residuals are tested as data.
OF_RESIDUALS = {
    "OLS, 40 regressors of 60 rows": lambda rng: ols(rng, 40, 60),
    "WLS, with zero weights": wls,
    "30 pairs of 3 columns": pairs,
    "QuantReg, 10 regressors": quantile_regression,
    "GEE, Poisson": gee,
    "ARIMA, AR(1) of 0.99": arima,
    "ARIMA, seasonal AR": lambda rng: arima(rng, 4, 0.95),
    "ARIMA, first value missing": lambda rng: arima(rng, 1, 0.5, d=1, gap=True),
    "MixedLM": mixed,
}
