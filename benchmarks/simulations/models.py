"""Size and power of the test of a model, and how often compare_laws finds the true law."""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy import special, stats
from sklearn.mixture import GaussianMixture

import renyistats as rs
from benchmarks.common import header, main, rejection_rate, repeat, require, row

Rng = np.random.Generator
CORRELATION = np.full((3, 3), 0.5) + 0.5 * np.eye(3)
CENTRES = 3 * np.column_stack([f(np.arange(6) * np.pi / 3) for f in (np.cos, np.sin)])


class Ring:
    """Six normals on a circle."""

    def rvs(self, n: int, rng: Rng, sd: float = 0.7, df: float = 0, **odd: float) -> np.ndarray:
        first = odd.get("first", 1 / 6)
        noise = sd * rng.normal(size=(n, 2))
        if df:
            noise *= np.sqrt((df - 2) / rng.chisquare(df, (n, 1)))
        noise[:, 0] += odd.get("split", 0) * rng.choice([-1, 1], n)
        return CENTRES[rng.choice(6, n, p=[first, *[(1 - first) / 5] * 5])] + noise

    def logpdf(self, x: np.ndarray) -> np.ndarray:
        return special.logsumexp(stats.norm.logpdf(x[:, None], CENTRES, 0.7).sum(2), 1) - np.log(6)


class Banana:
    def rvs(self, n: int, rng: Rng, bend: float = 1, width: float = 0.5) -> np.ndarray:
        x = rng.normal(size=(n, 3))
        x[:, 1] = width * x[:, 1] + bend * (x[:, 0] ** 2 - 1)
        return x

    def logpdf(self, x: np.ndarray) -> np.ndarray:
        bent = stats.norm.logpdf(x[:, 1], x[:, 0] ** 2 - 1, 0.5)
        return bent + stats.norm.logpdf(x[:, ::2]).sum(1)


class Lognormal:
    def rvs(self, n: int, rng: Rng, copula: str = "normal") -> np.ndarray:
        z = rng.multivariate_normal(np.zeros(3), CORRELATION, n)
        if copula == "t4":
            z = special.ndtri(special.stdtr(4, z / np.sqrt(rng.chisquare(4, (n, 1)) / 4)))
        if copula == "clayton":
            z = special.ndtri(1 / (1 + rng.exponential(size=(n, 3)) / rng.exponential(size=(n, 1))))
        return np.exp(z)

    def logpdf(self, x: np.ndarray) -> np.ndarray:
        return stats.multivariate_normal.logpdf(np.log(x), cov=CORRELATION) - np.log(x).sum(1)


ALTERNATIVES = {
    Ring: [{"df": 5}, {"sd": 0.63}, {"first": 0.25}, {"split": 0.6, "sd": 0.55}],
    Banana: [{"bend": 0.9}, {"width": 0.62}],
    Lognormal: [{"copula": "t4"}, {"copula": "clayton"}],
}


def fixed() -> None:
    header("A fixed model, n = 200", "model", "data", "rejected")
    powers = []
    for kind, alternatives in ALTERNATIVES.items():
        test = partial(rs.gof_test, dist=kind(), n_resamples=499, serial=False)
        for changes in [{}, *alternatives]:
            sampler = partial(kind().rvs, 200, **changes)
            rate = rejection_rate(test, sampler, 400 if changes else 1500, reuse=50)
            row(kind.__name__, changes or "the model", rate)
            if changes:
                powers.append(rate)
            else:
                require(0.035 <= rate <= 0.065, f"size of {kind.__name__}")
    row("mean power", "", float(np.mean(powers)))
    require(np.mean(powers) >= 0.55, "mean power")


def two_normals(rng: Rng, n: int = 200) -> np.ndarray:
    return rng.normal(size=(n, 2)) * [1, 0.6] + np.outer(rng.random(n) < 0.4, [3, 2])


def refitted() -> None:
    header("A refitted mixture of two normals, n = 200, 19 replicates", "size")
    test = partial(rs.gof_test, dist=None, fit=GaussianMixture(2).fit, n_resamples=19, serial=False)
    row(size := rejection_rate(test, two_normals, 600))
    require(0.025 <= size <= 0.075, "size of a refitted mixture")


TRUE_LAWS = {
    "normal": stats.norm(10, 2),
    "student": stats.t(4),
    "logistic": stats.logistic(),
    "laplace": stats.laplace(),
    "uniform": stats.uniform(2, 3),
    "skewnorm": stats.skewnorm(-4),
    "norminvgauss": stats.norminvgauss(1, 0.5),
    "gumbel_r": stats.gumbel_r(),
    "genextreme": stats.genextreme(-0.2),
    "exponential": stats.expon(),
    "gamma": stats.gamma(2.5),
    "weibull": stats.weibull_min(1.7),
    "lognormal": stats.lognorm(0.7),
    "loglogistic": stats.fisk(3),
    "genpareto": stats.genpareto(0.3),
    "beta": stats.beta(2, 4),
}
TRUE_IN_THREE = {
    "normal": stats.multivariate_normal(cov=CORRELATION),
    "student": stats.multivariate_t(shape=CORRELATION, df=6),
    "pearson2": rs.multivariate_pearson2(shape=CORRELATION, eta=3),
    "dirichlet": stats.dirichlet([2, 3, 5]),
}


def place(name: str, draw: Callable, rng: Rng) -> int:
    table = rs.compare_laws(draw(size=500, random_state=rng), n_resamples=99, rng=rng, serial=False)
    return table.index.get_loc(name)


def comparison() -> None:
    header("compare_laws, n = 500, 99 replicates", "true law", "first", "first or second")
    shares = []
    for name, law in [*TRUE_LAWS.items(), *TRUE_IN_THREE.items()]:
        places = repeat(partial(place, name, law.rvs), 12)
        shares.append(np.mean(places < 2))
        row(name, float(np.mean(places == 0)), float(shares[-1]))
    row("mean", "", float(np.mean(shares)))
    require(np.mean(shares) >= 0.85, "the true law first or second")


if __name__ == "__main__":
    main([fixed, refitted, comparison])
