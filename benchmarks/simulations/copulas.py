"""Size and power of the tests of copulas and of mixtures."""

from collections.abc import Callable
from functools import partial
from itertools import product

import numpy as np
from scipy import special, stats

import renyistats as rs
from benchmarks.common import header, main, pooled_size, repeat, require, row
from benchmarks.panels import copula_samples, processes
from benchmarks.panels.copula_samples import elliptical

SAMPLES, REPLICATES = 500, 19
TAUS = 0.25, 0.5
AGAINST = {
    "t4": partial(elliptical, df=4),
    "Clayton": copula_samples.clayton,
    "Gumbel": copula_samples.gumbel,
    "Frank": copula_samples.frank,
}
# The mean power of a trial of the plain recipe, by null and number of columns.
TO_BEAT = {("normal", 2): 0.428, ("student", 2): 0.415, ("normal", 4): 0.813, ("student", 4): 0.735}


def rate(sampler: Callable, dist: object, samples: int = SAMPLES, **options: object) -> float:
    def rejects(rng: np.random.Generator) -> bool:
        own = {"n_resamples": REPLICATES, "serial": False} | options
        return rs.gof_test(sampler(rng), dist, rng=rng, **own).pvalue <= 0.05

    return float(repeat(rejects, samples).mean())


def sizes(
    label: str, rates: dict[str, Callable], samples: int = SAMPLES, most: float = 0.075
) -> None:
    """One row of a table. Each of `rates` takes a number of samples."""
    row(
        label,
        *(pooled_size(each, samples, 0, most, f"{label}, {key}") for key, each in rates.items()),
    )


def graded(u: np.ndarray) -> np.ndarray:
    """Five grades in every column."""
    return np.digitize(u, [0.1, 0.3, 0.6, 0.85]).astype(float)


def with_zeros(u: np.ndarray) -> np.ndarray:
    return np.maximum(special.ndtri(u) + 0.5, 0).round(1)


def copula_size() -> None:
    recordings = {"exact": np.asarray, "five grades": graded, "31% zeros, rounded": with_zeros}
    header("Size of the copula tests", "null, n x m, tau", *recordings)
    cases = [(60, 2, 0.25), (150, 2, 0.7), (150, 4, 0.5)]
    for (name, df), (n, m, tau) in product((("normal", np.inf), ("student", 5)), cases):
        rates = {
            key: partial(
                rate, lambda rng, f=f, a=(n, m, tau, df): f(elliptical(rng, *a)), f"{name}-copula"
            )
            for key, f in recordings.items()
        }
        sizes(f"{name}, {n} x {m}, {tau}", rates)


def ranks_with_a_model() -> None:
    from statsmodels.distributions.copula.api import ClaytonCopula

    def ranks(rng: np.random.Generator, recorded: Callable) -> np.ndarray:
        return stats.rankdata(recorded(copula_samples.clayton(rng, 100, 2, 0.5)), axis=0) / 101

    recordings = {"exact": np.asarray, "rounded": partial(np.round, decimals=1)}
    header("Ranks against their own copula, as a model", "case", *recordings)
    rates = {
        key: partial(rate, partial(ranks, recorded=f), ClaytonCopula(2))
        for key, f in recordings.items()
    }
    sizes("Clayton, 100 x 2", rates, 1000)


def copula_power() -> None:
    header("Power at n = 150, for tau = 0.25 / 0.5", "null", "m", *AGAINST, "mean")
    for (name, m), least in TO_BEAT.items():
        table = {
            label: [
                rate(partial(sampler, n=150, m=m, tau=tau), f"{name}-copula", 200, n_resamples=199)
                for tau in TAUS
            ]
            for label, sampler in AGAINST.items()
            if (name, label) != ("student", "t4")
        }
        mean = float(np.mean(list(table.values())))
        row(
            name,
            m,
            *(" / ".join(f"{p:.2f}" for p in table.get(label, ())) for label in AGAINST),
            mean,
        )
        require(mean >= least, f"mean power of the {name} copula in {m} columns")
        require((name, m) != ("normal", 2) or min(table["Frank"]) >= 0.15, "power against Frank")


def clusters(
    rng: np.random.Generator, n: int, m: int, gap: float, count: int = 2, df: float = np.inf
) -> np.ndarray:
    """Of unequal sizes and spreads, `gap` standard deviations apart."""
    which = rng.choice(count, n, p=np.arange(2, count + 2) / (count * (count + 3) / 2))
    x = rng.normal(size=(n, m)) * (1.2 - 0.2 * which[:, None])
    x /= np.sqrt(rng.chisquare(df, (n, 1)) / df) if np.isfinite(df) else 1
    return x + gap * np.eye(m + 1, m, -1)[which % (m + 1)] + gap * 2 * (which > m)[:, None]


def mixture_size() -> None:
    header(
        "Size of the mixture test", "n x m, components, gap", "chosen", "held", "chosen, step 0.25"
    )
    for n, m, count, gap in ((100, 1, 2, 4), (200, 2, 1, 0), (300, 3, 3, 5)):
        sampler = partial(clusters, n=n, m=m, gap=gap, count=count)
        rates = {
            "chosen": partial(rate, sampler, "mixture"),
            "held": partial(rate, sampler, "mixture", n_components=count),
            "rounded": partial(rate, lambda rng, f=sampler: np.round(4 * f(rng)) / 4, "mixture"),
        }
        sizes(f"{n} x {m}, {count}, {gap}", rates)
    # Too few components are often chosen here, and that smaller mixture is rightly rejected.
    overlapping = partial(clusters, n=300, m=2, gap=2.5)
    found = [rate(overlapping, "mixture", 200, n_components=count) for count in (None, 2)]
    row("300 x 2, 2, 2.5", *(f"{100 * each:.1f}" for each in found), "")


def mixture_power() -> None:
    def ring(rng: np.random.Generator, noise: float) -> np.ndarray:
        angles = rng.uniform(0, 2 * np.pi, 500)
        return np.column_stack([np.cos(angles), np.sin(angles)]) + rng.normal(0, noise, (500, 2))

    header("Power of the mixture test, 500 x 2", "data", "power")
    cases = {
        "a ring of width 0.05": (partial(ring, noise=0.05), None, 0.8),
        "a ring of width 0.1": (partial(ring, noise=0.1), None, 0.8),
        "a ring of width 0.2": (partial(ring, noise=0.2), None, 0),
        "two t3 clusters, held to two": (partial(clusters, n=500, m=2, gap=6, df=3), 2, 0.8),
    }
    for label, (sampler, count, least) in cases.items():
        power = rate(sampler, "mixture", 50, n_resamples=99, n_components=count)
        row(label, power)
        require(power >= least, f"power against {label}")


def series() -> None:
    def correlated(process: processes.Process, rng: np.random.Generator) -> np.ndarray:
        return process(rng, 300, 2) @ [[1, 0.6], [0, 0.8]]

    def two_states(process: processes.Process, rng: np.random.Generator) -> np.ndarray:
        """The component is as persistent as the values are."""
        x = process(rng, 300, 3)
        return x[:, :2] + [4, 0] * (x[:, 2:] > 0.3)

    header("Size on series, 300 x 2", "process", "normal copula", "Student copula", "mixture")
    for label in ("AR(1) 0.8", "volatility 0.95, levels 0.5"):
        process = processes.PROCESSES[label]
        samplers = {
            "normal-copula": partial(correlated, process),
            "student-copula": partial(correlated, processes.student(process, 5)),
            "mixture": partial(two_states, process),
        }
        rates = {name: partial(rate, each, name, serial=True) for name, each in samplers.items()}
        sizes(label, rates, 300, 0.09)


if __name__ == "__main__":
    main([copula_size, ranks_with_a_model, copula_power, mixture_size, mixture_power, series])
