"""The cost of the tests of SciPy's families, fitted models, copulas and series."""

import time
from functools import partial

import numpy as np
import statsmodels.api as sm
from scipy import special, stats

import renyistats as rs
from benchmarks.common import best_times, header, main, require, row, within
from benchmarks.panels import copula_samples, processes
from benchmarks.panels import fitted_samples as samples
from benchmarks.panels.copula_samples import elliptical
from benchmarks.panels.law_panel import LAWS
from benchmarks.panels.processes import slow_mixing
from benchmarks.simulations import conditional
from benchmarks.simulations.series import NULLS
from benchmarks.timings.scale import measured
from renyistats.presentation.notes import gathering_warnings

TIMES_SCIPY = {"genextreme(-0.1)": 30, "genpareto(0.2)": 30} | dict.fromkeys(
    ["skewnorm(3)", "t(4)", "norminvgauss(1.5, 0.5)", "fisk(4)", "burr12(3, 2)", "burr(4, 1.5)"], 10
)
TIMES_SCIPY |= dict.fromkeys(["gamma(3)", "weibull_min(2)", "lognorm(0.6)"], 10)


def scipy_families() -> None:
    header("Milliseconds a replicate, n = 500, one thread", "law", "ours", "SciPy", "ratio")
    for name, target in TIMES_SCIPY.items():
        law = LAWS[name]
        x = law.rvs(500, random_state=1)
        start = time.perf_counter()
        rs.gof_test(x, law.dist, rng=1, n_jobs=1)
        ours, start = (time.perf_counter() - start) / 1000, time.perf_counter()
        count = 2 if law.dist.name == "norminvgauss" else 19  # it takes seconds for each
        with np.errstate(all="ignore"):
            stats.goodness_of_fit(law.dist, x, n_mc_samples=count, random_state=1)
        theirs = (time.perf_counter() - start) / (count + 1)
        row(name, 1000 * ours, 1000 * theirs, theirs / ours)
        within(theirs / ours, name, low=target)


def fitted_models() -> None:
    rng = np.random.default_rng(0)
    x = samples.design(rng, 5, 1000)
    predictor = 0.5 + 0.5 * x[:, 1]
    responses = {
        "Poisson": rng.poisson(np.exp(predictor)),
        "Binomial": rng.binomial(1, special.expit(predictor)),
    }
    header("A check at 1,000 x 5, over 999 refits by statsmodels", "model", "one thread", "default")
    for name, y in responses.items():
        family, own = getattr(samples.F, name)(), sm.Poisson if name == "Poisson" else sm.Logit
        fits = {
            f"GLM, {name}": lambda y=y, f=family: sm.GLM(y, x, f).fit(),
            own.__name__: lambda y=y, c=own: c(y, x).fit(disp=0),
        }
        for label, fit in fits.items():
            calls = [partial(rs.gof_test, fit(), rng=1, n_jobs=jobs) for jobs in (1, None)]
            *ours, theirs = best_times(*calls, lambda fit=fit: [fit() for _ in range(111)])
            within(ours[1] / (9 * theirs), label, high=0.1)
            row(label, *(each / (9 * theirs) for each in ours))


def conditional_test() -> None:
    header("Seconds for 499 replicates", "given", "ours", "CMIknn", "ratio")
    for m in (1, 3):
        sampler, times = partial(conditional.data, "linear", m, None), []
        for test in (conditional.ours, conditional.theirs):
            test(sampler, np.random.default_rng(0), 5)  # CMIknn compiles on its first call
            start = time.perf_counter()
            test(sampler, np.random.default_rng(0), 499)
            times.append(time.perf_counter() - start)
        row(m, *times, times[1] / times[0])
        require(times[1] >= 10 * times[0], "speed")


def copulas() -> None:
    rng = np.random.default_rng(1)
    header("Time over student_test's", "call", "ratio")
    three, five = (stats.t(4).ppf(elliptical(rng, 500, m, 0.4, 4)) for m in (3, 5))
    skewed = stats.gamma([1, 2, 3, 5, 9]).ppf(copula_samples.clayton(rng, 500, 5, 0.4))
    cases = {
        "Student copula, 500 x 3": (partial(rs.gof_test, dist="student-copula"), three, 6),
        "compare_laws, Student, 500 x 5": (rs.compare_laws, five, 30),
        "compare_laws, all rejected, 500 x 5": (rs.compare_laws, skewed, 30),
    }
    for label, (call, x, most) in cases.items():
        with gathering_warnings():
            ratio = np.divide(*best_times(*(partial(f, x, rng=1) for f in (call, rs.student_test))))
        row(label, ratio)
        require(ratio <= most, label)


def series() -> None:
    process, rng = processes.student(slow_mixing(0.95, 0.5), 5), np.random.default_rng(1)
    sizes = [(300, 1), (1500, 1), (1500, 3), (2500, 10)]
    header(
        "Time of a serial test over an independent one", "test", *(f"{n} x {m}" for n, m in sizes)
    )
    for name, (test, _, blocks) in NULLS.items():
        ratios = []
        for n, m in sizes:
            data = [process(rng, n, m) for _ in range(blocks)]
            data = [np.exp(np.arcsinh(data[0][:, 0]))] if name == "gamma" else data
            calls = [partial(test, *data, serial=serial, n_jobs=1) for serial in (True, False)]
            with gathering_warnings():
                ratios.append(np.divide(*best_times(*calls)))
        row(name, *ratios)
        within(max(ratios), name, high=2)

    header("Peak memory at 1,000,000 x 2 (MB)", "replicates", "serial=False", "serial=True")
    for count in (9, 39):
        call = "x[1:] += 0.8 * x[:-1]; rs.normality_test(x, n_resamples={}, serial={})"
        peaks = [measured(call.format(count, serial), (10**6, 2))[1] for serial in (False, True)]
        row(count, *map(round, peaks))
        require(peaks[1] <= 1.5 * peaks[0], "memory")


if __name__ == "__main__":
    main([scipy_families, fitted_models, conditional_test, copulas, series])
