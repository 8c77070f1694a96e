"""One result of every kind, and what can be read from each through the public interface.

Run with a release installed, this stores them as that release does:

    python tests/stored_samples.py tests/stored/format-3

If that pickle is there already, it is kept, and only what is read from it is written again.
"""

import json
import pickle
import sys
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels.api as sm
from matplotlib.figure import Figure
from scipy import stats

import renyistats as rs
from renyistats.tests_hyp.result import outcome_of
from renyistats.tests_hyp.statistics.order_statistics import spaced_ranks

X = np.random.default_rng(1).beta(2, 3, (40, 2)) / 2
FEW = {"n_resamples": 39, "rng": 1}
CLASSIC = {"method": "classic", **FEW}
DRAWS = "draws of "  # such readings are samples, and agree only in their distribution


HEAVY = np.random.default_rng(2).standard_t(3, (60, 2))
NAMED = pd.DataFrame(X, columns=["a", "größe"])
DATED = pd.DataFrame(HEAVY + np.roll(HEAVY, 1, axis=0), pd.date_range("2020", periods=60))


def calls():
    """Of the tests, so that each can be run again with its stored result as `null`."""
    named, heavy, dated, column = NAMED, HEAVY, DATED, X[:, 0]
    long = np.random.default_rng(3).standard_t(5, 20_000)
    zeros = np.append(column, np.zeros(10))
    normal = stats.multivariate_normal([0, 0], [[3, 1], [1, 3]])
    found = {
        "student, fitted df, rounded": partial(rs.student_test, heavy.round(1), **FEW),
        "student, df 4": partial(rs.student_test, named, 4, **FEW),
        "student, classic": partial(rs.student_test, X, 5, **CLASSIC),
        "pearson2, fitted eta": partial(rs.pearson2_test, X, **FEW),
        "pearson2, eta 2": partial(rs.pearson2_test, X, 2, **FEW),
        "normal": partial(rs.normality_test, heavy, **FEW),
        "normal, one column": partial(rs.normality_test, column, **FEW),
        "lognormal": partial(rs.gof_test, X, "lognormal", **FEW),
        "dirichlet": partial(rs.gof_test, X, "dirichlet", **FEW),
        "dirichlet, rounded": partial(rs.gof_test, X.round(2), "dirichlet", alpha=[3, 3, 9], **FEW),
        "gamma": partial(rs.gof_test, column, "gamma", **FEW),
        "gumbel, classic": partial(rs.gof_test, column, stats.gumbel_r, **CLASSIC),
        "frozen beta": partial(rs.gof_test, column, stats.beta(2, 3, scale=0.5), **FEW),
        "independence of columns": partial(rs.independence_test, X, **FEW),
        "independence of blocks": partial(rs.independence_test, X, heavy[:40, 0], **FEW),
        "independence, classic": partial(rs.independence_test, X, **CLASSIC),
        "two samples": partial(rs.two_sample_test, X[:15], X[15:] + 0.1, **FEW),
        "two samples, classic": partial(rs.two_sample_test, column[:20], column[20:], **CLASSIC),
        "series": partial(rs.student_test, dated, **FEW),
        "series with a point mass": partial(rs.gof_test, zeros, "gamma", serial=True, **FEW),
        "series, few rows": partial(rs.student_test, heavy.reshape(20, 6), 4, serial=True, **FEW),
        "series, independence": partial(
            rs.independence_test, dated.assign(c=heavy[:, 0] ** 2), **FEW
        ),
        "series, two samples": partial(rs.two_sample_test, dated[:30], dated[30:], **FEW),
        "extreme values": partial(rs.gof_test, column, "genextreme", **FEW),
        "model, rounded": partial(
            rs.gof_test, heavy.round(), stats.multivariate_t([0, 0], df=3), **FEW
        ),
        "independence of labels": partial(rs.independence_test, column > 0.2, X[:, 1], **FEW),
        "independence, given": partial(rs.independence_test, *X.T, given=heavy[:40], **FEW),
        "two samples of labels": partial(
            rs.two_sample_test, list("aab" * 9), list("abc" * 9), **FEW
        ),
        "long, coarsely rounded": partial(rs.student_test, long.round(), **FEW),
        "wide": partial(rs.normality_test, np.random.default_rng(4).normal(size=(401, 8)), **FEW),
        "gamma, rounded": partial(rs.gof_test, column.round(2), "gamma", **FEW),
        "normal model": partial(rs.gof_test, heavy, normal, **FEW),
        "series, given": partial(rs.independence_test, *X.T, given=heavy[:40], serial=True, **FEW),
        "long pearson2": partial(rs.pearson2_test, np.tanh(long / 3), 2, **FEW),
        "stopped early": partial(rs.normality_test, column, n_resamples="auto", rng=1),
    }
    if "generalized-normal" in rs.gof_test.__doc__:
        found["generalized normal"] = partial(rs.gof_test, heavy, "generalized-normal", **FEW)
        found |= _since_format_3()
    return found


def _since_format_3():
    counts, labels = np.random.default_rng(5).poisson(3, 40), np.arange(40) // 4
    glm = sm.GLM(counts, sm.add_constant(X), sm.families.Poisson()).fit()
    censored = stats.CensoredData.right_censored(np.minimum(X[:, 0], 0.3), X[:, 0] > 0.3)
    gaps = np.where(np.arange(120).reshape(60, 2) % 11 == 0, np.nan, HEAVY)
    noise = pd.DataFrame(HEAVY, DATED.index)
    return {
        "counts": partial(rs.gof_test, counts, "poisson", **FEW),
        "fitted model": partial(rs.gof_test, glm, **FEW),
        "residuals": partial(rs.normality_test, sm.OLS(HEAVY[:40, 0], X).fit(), **FEW),
        "censored": partial(rs.gof_test, censored, "weibull", **FEW),
        "missing cells": partial(rs.student_test, gaps, 4, nan_policy="available", **FEW),
        "groups": partial(rs.normality_test, X, by=labels // 5, **FEW),
        "clusters, independence": partial(rs.independence_test, *X.T, cluster=labels, **FEW),
        "clusters, pairs": partial(rs.two_sample_test, *X.T, cluster=(labels, labels), **FEW),
        "series, drawn pairings": partial(rs.independence_test, noise, **FEW),
        "series, many columns": partial(
            rs.independence_test, np.cumsum(HEAVY.reshape(30, 4), axis=0), serial=True, **FEW
        ),
        "copula": partial(rs.gof_test, HEAVY.round(1), "student-copula", **FEW),
        "mixture": partial(rs.gof_test, HEAVY + np.arange(60)[:, None] % 2 * 9, "mixture", **FEW),
        "series, drawn divisions": partial(rs.two_sample_test, DATED[0], DATED[1], **FEW),
    }


def _any_fits():
    if not hasattr(rs, "fit_distribution"):
        return {}
    fit = partial(rs.fit_distribution, n_resamples=99)
    return {
        "fit of extremes": fit(X[:, 0], "gev"),
        "fit of a copula": fit(NAMED, "student-copula", margins=["beta", "smooth"]),
        "fit of a mixture": fit(NAMED, "mixture"),
    }


def samples():
    named, heavy, dated, column = NAMED, HEAVY, DATED, X[:, 0]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", rs.RenyiStatsWarning)
        return (
            {name: call() for name, call in calls().items()}
            | _any_fits()
            | {
                "series fit": rs.fit_student(dated, "mle", n_resamples=99),
                "null sampler": rs.student_test(X, 4, **FEW).null_sampler,
                "student fit": rs.fit_student(heavy, n_resamples=99, rng=1),
                "student fit at the normal": rs.fit_student(named, "mle"),
                "pearson2 fit": rs.fit_pearson2(X, "moments", n_resamples=99, rng=1),
                "histogram": rs.ModifiedHistogram(named),
                "histogram, given reference": rs.ModifiedHistogram(column, 4, stats.expon(0, 0.2)),
                "pearson2 law": rs.multivariate_pearson2([0, 0], [[2, 1], [1, 3]], 1.5),
                "pearson2 family": rs.multivariate_pearson2,
                "entropy interval": rs.entropy_confint(X),
            }
        )


def readings(result):
    """Numbers and texts by name. Random ones are seeded."""
    if isinstance(result, rs.EntropyInterval):
        return {"figures": [*result, result.estimate, result.se, result.bias]}
    found = {}
    if hasattr(result, "summary"):
        found |= {"summary": str(result.summary()), "repr": repr(result), "nobs": [result.nobs]}
    if isinstance(result, rs.TestResult):
        found |= _of_test(result) | _of_sampler(result.null_sampler)
    elif isinstance(result, rs.FitResult):
        found |= _of_fit(result)
    elif hasattr(result, "logpdf"):
        found |= _of_distribution(result)
    else:
        found |= _of_sampler(result)
    return found


def _of_test(result):
    found = {
        "figures": [*result, result.critical_value(), *result.params],
        "components": _flat(result.components[["value", "pvalue"]]),
        "null distribution": _flat(result.null_distribution),
        "null plot": _plotted(result, "null", "5% critical value", axis=0),
    }
    if len(result.params) and not result.params.index[0].startswith("alpha"):
        found["qq plot"] = _qq(result)
    if any(name.startswith("loc[") for name in result.params.index):
        found["spectrum plot"] = _plotted(result, "spectrum", "data")
    return found


def _of_sampler(sampler):
    """Each data set gives one value, from the products of its first and its last column."""
    products = []
    for seed in range(60):
        drawn = sampler.sample(rng=seed)
        first, *_, last = drawn if isinstance(drawn, tuple) else (drawn, drawn)
        n = min(len(first), len(last))
        products.append(np.mean(np.arcsinh(first[:n, 0] * last[:n, -1])))
    return {
        f"{DRAWS}the statistic": _flat(sampler.rvs(100, rng=2).round(3)),
        f"{DRAWS}the data": [float(f"{each:.4g}") for each in products],
    }


def _of_fit(fit):
    if not hasattr(fit, "profile"):
        m = fit.simulate(1).shape[1]
        return {
            "figures": [fit.llf, fit.aic, *fit.params, *_flat(fit.conf_int(0.1))],
            "density": _flat(fit.dist.logpdf(X[:3, :m])),
            "quantile": _flat(fit.quantile(0.9, np.eye(m)[-1])),
        }
    return {
        "figures": [fit.llf, fit.aic, *fit.params, *fit.bse, *_flat(fit.conf_int(0.1))],
        "profile": _flat(fit.profile[::8]),
        "density": _flat(fit.dist.logpdf(X[:3])),
        "profile plot": [len(fit.plot(ax=Figure().subplots()).axes)],
        "qq plot": _qq(fit),
        "spectrum plot": _plotted(fit, "spectrum", "data"),
    }


def _of_distribution(dist):
    found = {
        "density": _flat(dist.logpdf(X[:3, : getattr(dist, "dim", 1)])),
        "draws": _flat(dist.rvs(size=3, random_state=1)),
        "entropy": [dist.entropy()],
    }
    if isinstance(dist, rs.ModifiedHistogram):
        found["map"] = [*dist.bins, *_flat(dist.A), *dist.b, *(g.std() for g in dist.reference)]
        found["plot"] = _plotted(dist, None, "cell edges", axis=0)
    return found


def _qq(result):
    """The stored readings of one column are of its residuals, which its plot no longer shows."""
    plotted = _plotted(result, "qq", "data")
    if not isinstance(result, rs.TestResult) or len(outcome_of(result).subject.names) > 1:
        return plotted
    outcome = outcome_of(result)
    residuals = np.sort(outcome.plan.diagnostics.residuals(outcome.observed[None])[0])
    shown = residuals[spaced_ranks(len(residuals), 300)]
    return _flat(shown[:: len(shown) // 5 + 1])


def _plotted(result, kind, label, axis=1):
    """Some of the coordinates of the line whose label starts so."""
    figure = result.plot(*([kind] if kind else []), ax=Figure().subplots())
    (line,) = [line for line in figure.axes[0].lines if line.get_label().startswith(label)]
    values = np.asarray(line.get_data()[axis], dtype=float)
    values = values[np.isfinite(values)]
    return _flat(values[:: len(values) // 5 + 1])


def _flat(values):
    return np.ravel(values).tolist()


if __name__ == "__main__":
    stem = Path(sys.argv[1])
    if not stem.with_suffix(".pickle").exists():
        stem.with_suffix(".pickle").write_bytes(pickle.dumps(samples(), protocol=4))
    made = pickle.loads(stem.with_suffix(".pickle").read_bytes())
    lines = [f"{json.dumps(name)}: {json.dumps(readings(each))}" for name, each in made.items()]
    stem.with_suffix(".json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
